"""Commands that assess a case."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pmcd_ot.cli import options
from pmcd_ot.cli.options import CaseFile, Jobs, Json, Method, Monolith, Outputs, Samples, Scheduler, Seed, Situation
from pmcd_ot.errors import InputError
from pmcd_ot.files import check_outputs

if TYPE_CHECKING:
    from pmcd_ot.assessment.assessment import Assessment

Report = Annotated[Path | None, typer.Option("--report", metavar="FILE.html", help="Write the report.")]


def _check(page: Path | None, outputs: list[Path], inputs: list[Path]) -> None:
    from pmcd_ot.report.export import SUFFIXES, check_suffix

    check_outputs([page, *outputs], inputs)
    for path, suffixes in [*((path, SUFFIXES) for path in outputs), *([(page, (".html", ".htm"))] if page else [])]:
        check_suffix(path, suffixes)


def _write(assessment: "Assessment", page: Path | None, outputs: list[Path]) -> None:
    from pmcd_ot.report.export import export

    for path in outputs:
        export(assessment, path)
    if page:
        from pmcd_ot.report.html import write_report

        write_report(assessment, page)


def run(
    case_file: CaseFile,
    method: Method = "auto",
    seed: Seed = 0,
    samples: Samples = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    page: Report = None,
    outputs: Outputs = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if a result fails or is borderline.")] = False,
    require_complete: Annotated[
        bool,
        typer.Option("--require-complete", help="Exit with 1 if something that the model code demands is missing."),
    ] = False,
) -> None:
    """Find β of every limit state in every situation."""
    from pmcd_ot.assessment.lookup import load_case, planned
    from pmcd_ot.assessment.run import assess
    from pmcd_ot.report.terminal import progress_bar, show_assessment

    case = load_case(case_file)
    _check(page, outputs or [], list(case.digests))
    with options.dask_client(scheduler) as client, progress_bar("Analysing") as progress:
        count, size = options.job_count(jobs, planned(case).size), options.sample_count(samples)
        assessment = assess(
            case, method=method.lower(), seed=seed, samples=size, jobs=count, client=client, progress=progress
        )
    if as_json:
        options.warn([*assessment.warnings, *(f"Incomplete: {gap}" for gap in assessment.gaps)])
        print(assessment.to_json())
    else:
        show_assessment(assessment)
    _write(assessment, page, outputs or [])
    missed = strict and any(result.verdict in ("fail", "borderline") for result in assessment.all_results)
    if missed or (require_complete and assessment.gaps):
        raise typer.Exit(options.MISSED)
    raise typer.Exit(0 if assessment.established else options.NOT_ESTABLISHED)


def report(
    results: Annotated[Path, typer.Argument(help="A results file saved by run.")],
    page: Report = None,
    outputs: Outputs = None,
) -> None:
    """Show saved results again, or write their report or exports."""
    from pmcd_ot.assessment.assessment import load_results
    from pmcd_ot.report.terminal import show_assessment

    assessment = load_results(results)
    _check(page, outputs or [], [results])
    show_assessment(assessment)
    _write(assessment, page, outputs or [])


def forces(case_file: CaseFile, monolith: Monolith = None, situation: Situation = None, as_json: Json = False) -> None:
    """Print the statics at the mean values, load by load."""
    from pmcd_ot.assessment.checks import deterministic_checks
    from pmcd_ot.assessment.description import warnings_of
    from pmcd_ot.assessment.forces import forces_at
    from pmcd_ot.assessment.lookup import dam_plan, load_case
    from pmcd_ot.report.terminal import say, show_forces

    plan = dam_plan(load_case(case_file))
    entries = []
    for names in dict.fromkeys(key[:2] for key in plan.select(monolith, situation)):
        structure = plan.structure(*names)
        checks = [check for name in plan.spec.criteria for check in deterministic_checks(structure, name)]
        entries += [(forces_at(structure, {}, plane), checks * (plane == "base")) for plane in structure.planes]
    warnings = warnings_of(plan) + [
        f"Situation {item.situation} needs {item.needs}." for item in plan.not_assessed if item.requested
    ]
    options.warn(warnings)
    if as_json:
        options.print_json(
            forces=[e for e, _ in entries], checks=[c for _, checks in entries for c in checks], warnings=warnings
        )
        return
    for entry in entries:
        show_forces(*entry)
    say("H is positive downstream and V downward; M is about the toe, positive where it holds the monolith back.")


def flood(
    case_file: CaseFile,
    step: Annotated[float, typer.Option(help="Metres between the rows.")] = 0.125,
    as_json: Json = False,
) -> None:
    """Print discharge and return period for each water level."""
    from pmcd_ot.assessment.bands import flood_record
    from pmcd_ot.assessment.lookup import dam_plan, load_case
    from pmcd_ot.report.terminal import show_flood

    plan = dam_plan(load_case(case_file))
    if plan.flood is None:
        raise plan.case.error(["flood"], "the case has no flood; give q100 and the spillways")
    if not 0.001 <= step <= 100:
        raise InputError("--step must be from 0.001 to 100 m")
    record = flood_record(plan.flood, plan.bands, step)
    if as_json:
        options.print_json(flood=record)
    else:
        show_flood(record)
