"""The text in the editor as a case, and the part of it that is in view."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.case.case import Case, beside, case_in
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.text import decode
from pmcd_ot.workbench.case_file import inside
from pmcd_ot.workbench.work.worker import Tell

Stamp = tuple[int, int, int] | None


def stamp(path: Path) -> Stamp:
    """Return what changes when a file does, or None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


@dataclass(frozen=True)
class FilesRead:
    """The tables and drawings that a draft names, each as it was just before it was read."""

    stamps: dict[Path, Stamp]


@dataclass(frozen=True)
class Draft:
    """A case as it would be if it were saved now. `epoch` rises each time that a file it names changes."""

    path: Path
    data: bytes = field(repr=False)
    folder: Path
    plugins: tuple[str, ...] = ()
    epoch: int = 0

    def says_the_same(self, other: Draft) -> bool:
        """Return whether only the file's name or its folder differ, as they may once it is saved."""
        return self.data == other.data and self.epoch == other.epoch

    def case(self, tell: Tell) -> Case:
        """Read the case, and tell which files to watch, even if it has faults."""
        outcome, files = _read(self)
        tell(files)
        if isinstance(outcome, InputError):
            raise outcome
        return outcome


@lru_cache(maxsize=1)
def _read(draft: Draft) -> tuple[Case | InputError, FilesRead]:
    files = FilesRead({path: stamp(path) for path in map(Path, draft.plugins) if path.suffix == ".py"})

    def refusal(name: str, cause: str) -> InputError:
        lines = enumerate(decode(draft.data, str(draft.path)).splitlines(), 1)
        line = next((number for number, text in lines if name in text and not text.lstrip().startswith("#")), None)
        return InputError(Fault(f"'{name}' {cause}", str(draft.path), line))

    def locate(name: str) -> Path:
        path = beside(draft.folder, name)
        if not inside(draft.folder, path):
            raise refusal(name, "lies outside the case's folder, and the workbench reads only within it; copy it there")
        if files.stamps.setdefault(path, stamp(path)) is None:
            raise refusal(name, "is not a file in the case's folder")
        return path

    try:
        return case_in(draft.data, draft.path, locate, draft.plugins), files
    except InputError as error:
        return error, files


@dataclass(frozen=True)
class View:
    """A monolith and a situation. A formula case has no monolith."""

    monolith: str | None = None
    situation: str | None = None

    def within(self, problems: ProblemSet) -> View:
        """Return this view, with the first monolith or situation in place of one that the case does not have."""
        monoliths = monoliths_of(problems)
        situations = list(problems.situations)
        if not situations:
            needs = "".join(f"; situation {i.situation} needs {i.needs}" for i in problems.not_assessed if i.requested)
            raise problems.case.error(["situations"], f"no situation can be assessed{needs}")
        return View(
            self.monolith if self.monolith in monoliths else next(iter(monoliths), None),
            self.situation if self.situation in situations else situations[0],
        )


def monoliths_of(problems: ProblemSet) -> list[str]:
    return list(dict.fromkeys(name.monolith for name in problems.names if name.monolith is not None))
