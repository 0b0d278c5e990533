"""The options that all studies share, and where a study's results go."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from pmcd_ot.cli import options
from pmcd_ot.cli.decimals import DecimalComma
from pmcd_ot.cli.outputs import OutputFiles
from pmcd_ot.errors import InputError
from pmcd_ot.operating_system import can_write_in


@dataclass
class Narrowing:
    monolith: options.Monolith = None
    situation: options.Situation = None
    limit_state: options.LimitState = None
    system: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Analyse this system, such as 'whole dam', in place of single limit states."),
    ] = None


@dataclass
class StudyOptions:
    seed: options.Seed = 0
    samples: options.Samples = None
    jobs: options.Jobs = None
    scheduler: options.Scheduler = None
    resume: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Keep finished tasks in this file. By default NAME.progress is used, and removed at the end.",
        ),
    ] = None
    as_json: options.Json = False
    outputs: options.Outputs = None
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the plot to a .png, .svg or .pdf file.")] = (
        None
    )
    decimal_comma: DecimalComma = False
    plugins: options.Plugins = None
    # Tells this study from others of the same case; `with_options` sets it.
    identity: str = field(default="", init=False)


_NO_PART_OF_IDENTITY = {"jobs", "scheduler", "resume", "as_json", "outputs", "plot", "decimal_comma"}


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer each field of a dataclass parameter as an option of its own, as it has no groups of options."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {name: one.annotation for name, one in own.items() if is_dataclass(one.annotation)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    parameters = [parameter for name, parameter in own.items() if name not in groups]
    for of_group in members.values():
        parameters += of_group.values()

    @wraps(command)
    def run(**given: Any) -> None:
        defining = [(name, value) for name, value in sorted(given.items()) if name not in _NO_PART_OF_IDENTITY]
        filled = {}
        for name, group in groups.items():
            filled[name] = group(**{key: given.pop(key) for key in members[name]})
            if group is StudyOptions:
                filled[name].identity = repr([command.__name__, *defining])
        command(**given, **filled)

    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


class Delivery:
    """Where a study's results go. It is checked before the study starts."""

    def __init__(
        self, inputs: list[Path], study: StudyOptions, page: Path | None = None, cache: Path | None = None
    ) -> None:
        self.study = study
        self._has_run = False
        self.resume = study.resume
        if self.resume is None and can_write_in(Path()):
            self.resume = Path(f"{inputs[0].stem}.progress")
        self.files = OutputFiles(study.outputs or [], study.plot, page, study.decimal_comma)
        self.files.check(inputs, self.resume, cache)

    @contextmanager
    def running(self, problems: int) -> Iterator[dict[str, Any]]:
        """Yield the arguments that say how and where a study of this many problems runs."""
        from pmcd_ot.report.terminal.console import progress_bar
        from pmcd_ot.studies.store import Store

        self._has_run = True
        study = self.study
        settings: dict[str, Any] = {
            "seed": study.seed,
            "samples": options.sample_count(study.samples),
            "jobs": options.job_count(study.jobs, problems),
            "resume": self.resume,
        }
        with closing(Store(self.resume)) as store:
            resumed = store.begin(study.identity)
        try:
            with options.dask_client(study.scheduler) as client, progress_bar("Analysing") as progress:
                yield settings | {"client": client, "progress": progress}
        except KeyboardInterrupt:
            if self.resume:
                options.tell(
                    f"Stopped. Give the same command again to go on; the finished tasks are in {self.resume}.",
                    error=True,
                )
            raise
        except InputError:
            if not resumed:
                self._remove_progress()
            raise

    def _remove_progress(self) -> None:
        """Remove the default file of progress, unless another study of the case still needs it."""
        from pmcd_ot.studies.store import Store

        if self.study.resume or self.resume is None or not self.resume.exists():
            return
        with suppress(OSError, InputError):
            with closing(Store(self.resume)) as store:
                is_unused = store.end(self.study.identity)
            if is_unused:
                self.resume.unlink()

    def finish(self, study: Any, show: Callable[[Any], None], plot: str = "", missed: bool = False) -> None:
        """Write the files, then show the study, and end with its status. `plot` names a function in `report.plots`."""
        from pmcd_ot.notices.codes.results import CONSTANT_G
        from pmcd_ot.report.terminal.console import show_readings
        from pmcd_ot.report.terminal.notices import warn_of

        with self.files.written(study, plot):
            if self.study.as_json:
                warn_of([notice for notice in study.notices if not notice.has(CONSTANT_G)])
                print(study.to_json())
            else:
                show_readings(study.readings, "brief")
                show(study)
            if study.plugins:
                options.tell(f"Plug-ins used: {', '.join(study.plugins)}.", error=self.study.as_json)
        if self._has_run:
            self._remove_progress()
        if missed:
            raise typer.Exit(options.MISSED)
        raise typer.Exit(0 if study.established else options.NOT_ESTABLISHED)
