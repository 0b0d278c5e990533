"""Commands that run studies and comparisons."""

import math
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from pmcd_ot import limits
from pmcd_ot.cli import options
from pmcd_ot.cli.options import CaseFile, Jobs, Json, Method, Monolith, Outputs, Samples, Scheduler, Seed, Situation
from pmcd_ot.errors import InputError
from pmcd_ot.files import check_outputs, write_atomically

LimitState = Annotated[str | None, typer.Option(help="Only this limit state.")]
System = Annotated[str | None, typer.Option(help="Look at this system instead, such as 'whole dam'.")]
Plot = Annotated[Path | None, typer.Option(help="Draw the plot to a .png, .svg or .pdf file.")]
Resume = Annotated[
    Path | None,
    typer.Option(help="Keep finished tasks in this file. By default NAME.progress is used, and removed at the end."),
]


class _Outlet:
    """Where a study's results go. It is checked before the study starts."""

    def __init__(
        self,
        inputs: list[Path],
        outputs: list[Path] | None,
        as_json: bool,
        plot: Path | None = None,
        resume: Path | None = None,
    ) -> None:
        from pmcd_ot.report.export import PLOT_SUFFIXES, SUFFIXES, check_suffix

        self.outputs, self.as_json, self.plot, self.keep = outputs or [], as_json, plot, resume is not None
        self.resume = resume or (Path(f"{inputs[0].stem}.progress") if os.access(".", os.W_OK) else None)
        check_outputs([*self.outputs, plot, self.resume], inputs)
        for path in self.outputs:
            check_suffix(path, SUFFIXES)
        if plot:
            check_suffix(plot, PLOT_SUFFIXES)

    @contextmanager
    def running(self, scheduler: str | None, jobs: int) -> Iterator[dict[str, Any]]:
        """The arguments that say where a study runs."""
        from pmcd_ot.report.terminal import progress_bar

        resumed = bool(self.resume and self.resume.exists())
        try:
            with options.dask_client(scheduler) as client, progress_bar("Analysing") as progress:
                yield {"jobs": jobs, "client": client, "resume": self.resume, "progress": progress}
        except KeyboardInterrupt:
            if self.resume:
                print(f"Stopped. The same command goes on from {self.resume}.", file=sys.stderr)
            raise
        except InputError:
            self._tidy(not resumed)
            raise

    def _tidy(self, wanted: bool) -> None:
        if wanted and self.resume and not self.keep:
            with suppress(OSError):
                self.resume.unlink()

    def finish(self, study: Any, show: Callable[[Any], None], plot: str = "", missed: bool = False) -> None:
        from pmcd_ot.report.export import export

        if self.as_json:
            print(study.to_json())
        else:
            show(study)
        for path in self.outputs:
            export(study, path)
        if self.plot:
            from pmcd_ot.report import plots
            from pmcd_ot.report.figures import save_figure

            save_figure(getattr(plots, plot)(study), self.plot)
        self._tidy(bool(plot))
        raise typer.Exit(options.MISSED if missed else 0 if study.established else options.NOT_ESTABLISHED)


def _varied(text: str, form: str) -> tuple[str, list[float], bool]:
    """The name and the numbers of NAME=..., and whether colons made them a range."""
    name, equals, rest = text.rpartition("=")
    if not (equals and name.strip() and rest):
        raise InputError(f"--vary takes {form}, not '{text}'")
    separator = next((sign for sign in ":;" if sign in rest), ",")
    return name.strip(), [options.number(part, "--vary") for part in rest.split(separator)], separator == ":"


def _values(text: str) -> tuple[str, list[float]]:
    name, numbers, is_range = _varied(text, "NAME=FROM:TO:COUNT or NAME=A,B,C")
    if not is_range:
        return name, numbers
    if len(numbers) != 3 or numbers[2] != int(numbers[2]) or not 2 <= numbers[2] <= limits.TASKS:
        raise InputError(f"a range is FROM:TO:COUNT, with a count from 2 to the limit of {limits.TASKS}; not '{text}'")
    start, stop, count = numbers
    return name, [float(f"{start + (stop - start) * index / (count - 1):.12g}") for index in range(int(count))]


def sweep(
    case_file: CaseFile,
    vary: Annotated[list[str], typer.Option(help="NAME=FROM:TO:COUNT or NAME=A,B,C; once or twice.")],
    monolith: Monolith = None,
    situation: Situation = None,
    limit_state: LimitState = None,
    system: System = None,
    method: Method = "auto",
    seed: Seed = 0,
    samples: Samples = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    resume: Resume = None,
    as_json: Json = False,
    outputs: Outputs = None,
    plot: Plot = None,
) -> None:
    """Find β over a range of one or two inputs."""
    from pmcd_ot.assessment.lookup import load_case, planned
    from pmcd_ot.report.study_tables import show_sweep
    from pmcd_ot.studies.sweep import sweep as run

    case, inputs = load_case(case_file), dict(map(_values, vary))
    if len(inputs) < len(vary):
        raise InputError("--vary names the same input twice")
    outlet = _Outlet(list(case.digests), outputs, as_json, plot, resume)
    chosen: dict[str, Any] = {
        "monolith": monolith,
        "situation": situation,
        "limit_state": limit_state,
        "system": system,
    }
    with outlet.running(
        scheduler, options.job_count(jobs, planned(case).size * math.prod(map(len, inputs.values())))
    ) as where:
        found = run(
            case, inputs, method=method.lower(), seed=seed, samples=options.sample_count(samples), **chosen, **where
        )
    outlet.finish(found, show_sweep, "plot_sweep")


def solve(
    case_file: CaseFile,
    vary: Annotated[str, typer.Option(help="NAME=FROM:TO, the input and the range to search.")],
    target: Annotated[float | None, typer.Option(help="This annual β, in place of each result's own target.")] = None,
    monolith: Monolith = None,
    situation: Situation = None,
    limit_state: LimitState = None,
    system: System = None,
    method: Method = "auto",
    seed: Seed = 0,
    samples: Samples = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    resume: Resume = None,
    as_json: Json = False,
    outputs: Outputs = None,
    plot: Plot = None,
) -> None:
    """Find the value of an input at which the target is just met."""
    from pmcd_ot.assessment.lookup import load_case, planned
    from pmcd_ot.report.study_tables import show_solution
    from pmcd_ot.studies.solve import GRID
    from pmcd_ot.studies.solve import solve as run

    case, (name, ends, _) = load_case(case_file), _varied(vary, "NAME=FROM:TO")
    if len(ends) != 2:
        raise InputError(f"--vary takes NAME=FROM:TO, not '{vary}'")
    outlet = _Outlet(list(case.digests), outputs, as_json, plot, resume)
    chosen: dict[str, Any] = {
        "monolith": monolith,
        "situation": situation,
        "limit_state": limit_state,
        "system": system,
        "target": target,
    }
    with outlet.running(scheduler, options.job_count(jobs, planned(case).size * GRID)) as where:
        found = run(
            case,
            name,
            ends[0],
            ends[1],
            method=method.lower(),
            seed=seed,
            samples=options.sample_count(samples),
            **chosen,
            **where,
        )
    outlet.finish(found, show_solution, "plot_solution")


def calibrate(
    study: Annotated[Path, typer.Argument(help="A study file (YAML).")],
    method: Method = "form",
    seed: Seed = 0,
    samples: Samples = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    resume: Resume = None,
    as_json: Json = False,
    outputs: Outputs = None,
    plot: Plot = None,
) -> None:
    """Derive a target β and partial factors from a population."""
    from pmcd_ot.report.study_tables import show_calibration
    from pmcd_ot.studies.calibration import Setup
    from pmcd_ot.studies.calibration import calibrate as run

    setup = Setup(study)
    outlet = _Outlet(setup.files, outputs, as_json, plot, resume)
    with outlet.running(scheduler, options.job_count(jobs, 2 * setup.population.count)) as where:
        found = run(study, method=method.lower(), seed=seed, samples=options.sample_count(samples), **where)
    outlet.finish(found, show_calibration, "plot_calibration")


def crosscheck(
    case_file: CaseFile,
    table: Annotated[
        Path | None, typer.Option(help="The other program's results, CSV or xlsx; else the case's.")
    ] = None,
    seed: Seed = 0,
    as_json: Json = False,
    outputs: Outputs = None,
) -> None:
    """Compare with another program's results; exit with 1 if they differ."""
    from pmcd_ot.assessment.lookup import load_case
    from pmcd_ot.report.study_tables import show_comparison
    from pmcd_ot.studies.crosscheck import crosscheck as run

    case = load_case(case_file)
    outlet = _Outlet([*case.digests, *filter(None, [table])], outputs, as_json)
    comparison = run(case, table, seed=seed)
    outlet.finish(comparison, show_comparison, missed=not comparison.agrees)


def validate(
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write the page to this .md file.")] = None,
) -> None:
    """Rerun the published cases and print the validation page."""
    from pmcd_ot.report.export import check_suffix
    from pmcd_ot.report.validation import validation_page

    if output:
        check_outputs([output], [])
        check_suffix(output, (".md",))
    page, explained = validation_page()
    if output:
        write_atomically(output, page)
    else:
        print(page)
    raise typer.Exit(0 if explained else options.MISSED)
