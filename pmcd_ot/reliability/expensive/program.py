"""An outside program as a model.

`openturns.coupling_tools` is not used: its `execute` is deprecated in favour of `subprocess`, and on a time-out it
leaves the program's children running unless psutil happens to be installed.
"""

import contextlib
import hashlib
import math
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path, PurePath
from string import Template
from typing import Literal

from pmcd_ot.errors import Fault, InputError
from pmcd_ot.operating_system import kill_group, start_in_own_group
from pmcd_ot.reliability.expensive.fingerprint import mentions
from pmcd_ot.reliability.expensive.model import LOG_CHARACTERS, Inputs, ModelError
from pmcd_ot.stopping import is_stopped

LOG_NAME = "program.log"
# CalculiX and Abaqus read 20 characters of a number, and drop the rest without a word. One is left for a sign that the
# template puts in front.
NUMBER_WIDTH = 19
_SECONDS_BETWEEN_LOOKS = 0.2


class _Template(Template):
    """A template whose names in braces may be any variable's, such as `${bond.share}` or `${φ}`."""

    braceidpattern = r"\w[\w. -]*"


class ExternalProgram:
    """A function of a mapping of floats that runs a program, in a new folder for each call, and returns g.

    Args:
        command: The program and its arguments. No shell is involved. The program is looked for from the current
            folder and on the PATH; give other files by their absolute paths.
        templates: The input files to write, by name. Each is a text or the `Path` of one, in which `${name}` stands
            for an input and `$$` for a dollar sign, or a function of the inputs that returns the whole text.
            A file is read once, here. A number takes at most 19 characters, so that it fits the fields of Fortran
            programs.
        read: Takes the call's folder and the inputs, and returns g. The program's output is in `program.log` there.
        timeout: The time limit of one call, in s. The program and its children are then killed.
        folder: Where the calls' folders are made; by default the system's temporary folder.
        keep: Which calls' folders are left for inspection: "failed", "all" or "none".

    Raises:
        InputError: The program or a template is not found, or an argument is not as described.
    """

    def __init__(
        self,
        command: Sequence[str | os.PathLike[str]],
        *,
        templates: Mapping[str, str | Path | Callable[[Inputs], str]],
        read: Callable[[Path, Inputs], float],
        timeout: float = 3600.0,
        folder: str | os.PathLike[str] | None = None,
        keep: Literal["failed", "all", "none"] = "failed",
    ) -> None:
        if isinstance(command, str | os.PathLike) or not command:
            raise InputError(f"the command must be a list of the program and its arguments, not {command!r}")
        program, *arguments = (os.fspath(word) for word in command)
        if not (found := shutil.which(program)):
            raise InputError(f"the program '{program}' was not found, or may not be run")
        if not 0 < timeout < math.inf:
            raise InputError(f"the timeout must be a positive number of seconds, not {timeout}")
        if keep not in ("failed", "all", "none"):
            raise InputError(f"keep must be 'failed', 'all' or 'none', not {keep!r}")
        self.command = [str(Path(found).absolute()), *arguments]
        self.templates = {name: _checked_template(name, template) for name, template in templates.items()}
        self._files = {name: path.absolute() for name, path in templates.items() if isinstance(path, Path)}
        self.read = read
        self.timeout = timeout
        self.keep = keep
        self.folder = None if folder is None else Path(folder).absolute()

    def cache_identity(self) -> object:
        """Return what decides the result: the command, the scripts that it names, the templates and the reader."""
        return [_file_digest(word) or word for word in self.command], self.templates, self.read

    def edited_templates(self) -> list[Path]:
        """Return the files of templates that now hold another text than was read from them."""
        edited = []
        for name, path in self._files.items():
            with contextlib.suppress(OSError):  # a temporary file may well be gone
                if _text_of(path) != self.templates[name]:
                    edited.append(path)
        return edited

    def unused_inputs(self, inputs: Iterable[str]) -> list[str]:
        """Return the inputs that neither a template nor the reader names. A function as a template may use any."""
        written: set[str] = set()
        for template in self.templates.values():
            if not isinstance(template, str):
                return []
            written.update(_Template(template).get_identifiers())
        return [name for name in inputs if name not in written and not mentions(self.read, name)]

    def may_have_misread(self, numbers: Mapping[str, float]) -> bool:
        """Return whether release 0.2, which wrote every digit, may have had the exponent of an input cut off."""
        if not any(isinstance(template, str) for template in self.templates.values()):
            return False
        return any("e" in text and len(text) > NUMBER_WIDTH + 1 for text in map(repr, numbers.values()))

    def __call__(self, inputs: Inputs) -> float:
        """Run the program once and return g.

        Raises:
            ModelError: The program crashed, passed its time limit, or left no number to read.
        """
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix="call-", dir=self.folder))
        kept = self.keep == "all"
        try:
            self._write(folder, inputs)
            self._run(folder)
            if math.isnan(g := float(self.read(folder, inputs))):
                raise ModelError("the result is not a number")
            return g
        except Exception as error:
            kept = self.keep != "none"
            reason = str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
            if kept:
                reason += f" (see {folder})"
            raise ModelError(reason, _end_of(folder / LOG_NAME)) from error
        finally:
            if not kept:
                shutil.rmtree(folder, ignore_errors=True)

    def _write(self, folder: Path, inputs: Inputs) -> None:
        texts = {name: value if isinstance(value, str) else number_text(value) for name, value in inputs.items()}
        for name, template in self.templates.items():
            if isinstance(template, str) and (unknown := set(_Template(template).get_identifiers()) - set(inputs)):
                raise ModelError(f"the template of {name} has ${{{min(unknown)}}}, which is not among the inputs")
            text = _Template(template).substitute(texts) if isinstance(template, str) else template(inputs)
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8", errors="surrogateescape")

    def _wait(self, process: subprocess.Popen[bytes]) -> int:
        """Return the program's status when it has ended."""
        deadline = time.monotonic() + self.timeout
        while (left := deadline - time.monotonic()) > 0:
            if is_stopped():
                raise ModelError("the run was stopped")
            with contextlib.suppress(subprocess.TimeoutExpired):
                return process.wait(min(left, _SECONDS_BETWEEN_LOOKS))
        raise ModelError(f"the program passed its time limit of {self.timeout:g} s")

    def _run(self, folder: Path) -> None:
        with (folder / LOG_NAME).open("wb") as log:
            process = start_in_own_group(self.command, folder, log)
        try:
            code = self._wait(process)
        finally:
            if process.returncode is None:  # also on Ctrl-C
                kill_group(process)
        if code:
            raise ModelError(
                f"the program ended with status {code}" if code > 0 else f"signal {-code} ended the program"
            )


def number_text(value: float) -> str:
    """Return a number with as many of its digits as fit in `NUMBER_WIDTH` characters, which is at least 12."""
    text = repr(float(value))
    if "." not in text:  # Fortran would put the decimal point where its format says
        text = text.replace("e", ".0e")
    decimals = 15
    while len(text) > NUMBER_WIDTH:
        text = f"{value:.{decimals}e}"
        decimals -= 1
    return text


def _text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="surrogateescape")


def _checked_template(name: str, template: str | Path | Callable[[Inputs], str]) -> str | Callable[[Inputs], str]:
    if PurePath(name).anchor or ".." in PurePath(name).parts or name in ("", LOG_NAME):
        raise InputError(f"'{name}' cannot be the name of an input file in the call's folder")
    if isinstance(template, Path):
        try:
            template = _text_of(template)
        except OSError as error:
            raise InputError(Fault(f"cannot be read: {error.strerror or error}", str(template))) from None
    if isinstance(template, str) and not _Template(template).is_valid():
        raise InputError(f"the template of {name} has a $ that starts no name; write $$ for a dollar sign")
    return template


def _file_digest(word: str) -> str | None:
    with contextlib.suppress(OSError, ValueError):
        if Path(word).is_absolute() and Path(word).is_file():
            with Path(word).open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return None


def _end_of(log: Path) -> str:
    if not log.is_file():
        return ""
    with log.open("rb") as stream:
        stream.seek(max(log.stat().st_size - LOG_CHARACTERS, 0))
        return stream.read().decode(errors="replace")
