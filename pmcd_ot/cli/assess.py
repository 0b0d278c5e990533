"""Commands that assess a case."""

from pathlib import Path
from typing import Annotated

import typer

from pmcd_ot.cli import options
from pmcd_ot.cli.decimals import DecimalComma, number_option
from pmcd_ot.cli.options import (
    CaseFile,
    Jobs,
    Json,
    Method,
    Monolith,
    Outputs,
    Plugins,
    Samples,
    Scheduler,
    Seed,
    Situation,
)
from pmcd_ot.cli.outputs import OutputFiles
from pmcd_ot.errors import Fault, InputError

Report = Annotated[
    Path | None, typer.Option("--report", metavar="FILE.html", help="Write the report, as one HTML page.")
]
AllLoads = Annotated[
    bool,
    typer.Option("--all-loads", help="Print the loads of every result in the report, not only of those that govern."),
]
Everything = Annotated[
    bool, typer.Option("--all", help="Show every result and every notice, not only those that govern.")
]


def run(
    case_file: CaseFile,
    method: Method = "auto",
    seed: Seed = 0,
    samples: Samples = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    everything: Everything = False,
    as_json: Json = False,
    page: Report = None,
    all_loads: AllLoads = False,
    outputs: Outputs = None,
    decimal_comma: DecimalComma = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if a result fails or is borderline.")] = False,
    require_complete: Annotated[
        bool,
        typer.Option("--require-complete", help="Exit with 1 if something that the model code demands is missing."),
    ] = False,
    plugins: Plugins = None,
    budget: options.Budget = None,
    cache: options.Cache = None,
) -> None:
    """Find β of every limit state in every situation."""
    options.import_engine()
    from pmcd_ot.assessment.loading import load_case, problems_of
    from pmcd_ot.assessment.run import assess
    from pmcd_ot.reliability.kept import kept_on
    from pmcd_ot.report.terminal.assessment import show_assessment, warn_of_assessment
    from pmcd_ot.report.terminal.console import progress_bar

    case = load_case(case_file, plugins=plugins or [])
    files = OutputFiles(outputs or [], page=page, decimal_comma=decimal_comma, all_loads=all_loads)
    files.check(case.digests, cache)
    # The command solves each problem once and ends, so to keep the estimates would only cost time and memory.
    with options.dask_client(scheduler) as client, progress_bar("Analysing") as progress, kept_on(None):
        assessment = assess(
            case,
            method=method,
            seed=seed,
            samples=options.sample_count(samples),
            jobs=options.job_count(jobs, problems_of(case).size),
            client=client,
            progress=progress,
            budget=budget,
            cache=cache,
        )
    with files.written(assessment):
        if as_json:
            warn_of_assessment(assessment)
            print(assessment.to_json())
        else:
            show_assessment(assessment, everything)
    missed = strict and any(result.verdict in ("fail", "borderline") for result in assessment.all_results)
    if missed or (require_complete and assessment.gaps):
        raise typer.Exit(options.MISSED)
    raise typer.Exit(0 if assessment.established else options.NOT_ESTABLISHED)


def report(
    results: Annotated[Path, typer.Argument(help="A results file saved by run.")],
    everything: Everything = False,
    page: Report = None,
    all_loads: AllLoads = False,
    outputs: Outputs = None,
    decimal_comma: DecimalComma = False,
) -> None:
    """Show saved results again, or write their report or exports."""
    from pmcd_ot.report.terminal.assessment import show_assessment
    from pmcd_ot.results.assessment import load_results

    assessment = load_results(results)
    files = OutputFiles(outputs or [], page=page, decimal_comma=decimal_comma, all_loads=all_loads)
    files.check([results])
    try:
        with files.written(assessment):
            show_assessment(assessment, everything)
    except (InputError, OSError):
        raise
    except Exception as error:  # each part has been checked, but an edited file's parts may not fit each other
        cause = f"the results are damaged: their parts do not fit together ({type(error).__name__}); run the case again"
        raise InputError(Fault(cause, str(results))) from None


def forces(
    case_file: CaseFile,
    monolith: Monolith = None,
    situation: Situation = None,
    as_json: Json = False,
    plugins: Plugins = None,
) -> None:
    """Print the statics at the mean values, load by load."""
    from pmcd_ot.assessment.dam_records import checks_of
    from pmcd_ot.assessment.loading import dam_problems, load_case
    from pmcd_ot.assessment.mean_forces import mean_forces
    from pmcd_ot.assessment.notices import case_notices
    from pmcd_ot.notices.grouping import CaseNames
    from pmcd_ot.report.assessments.statics import statics_sections
    from pmcd_ot.report.notices import notice_keys
    from pmcd_ot.report.terminal.console import show
    from pmcd_ot.report.terminal.notices import warn_of

    problems = dam_problems(load_case(case_file, plugins=plugins or []))
    selected = problems.select(monolith, situation)
    planes = []
    checks = []
    for model in dict.fromkeys(problems.dam.model(name.monolith or "", name.situation) for name in selected):
        planes += mean_forces(problems, problems.dam, [model])
        checks += checks_of(model)
    notices = case_notices(problems)
    names = CaseNames.among(problems.names, problems.situations)
    readings = problems.case.all_readings
    warn_of(notices, names)
    if as_json:
        options.print_json(forces=planes, checks=checks, readings=readings, **notice_keys(notices))
    else:
        show(statics_sections(planes, checks, readings, notices, names))


def flood(
    case_file: CaseFile,
    step: Annotated[float, number_option("The step between the water levels of the table, in m.")] = 0.125,
    as_json: Json = False,
    plugins: Plugins = None,
) -> None:
    """Print discharge and return period for each water level."""
    from pmcd_ot.assessment.dam_records import flood_record
    from pmcd_ot.assessment.loading import dam_problems, load_case
    from pmcd_ot.assessment.notices import acknowledged, case_notices
    from pmcd_ot.notices.grouping import CaseNames
    from pmcd_ot.report.assessments.flood import flood_sections
    from pmcd_ot.report.notices import notice_keys
    from pmcd_ot.report.terminal.console import show
    from pmcd_ot.report.terminal.notices import warn_of

    problems = dam_problems(load_case(case_file, plugins=plugins or []))
    if problems.dam.flood is None:
        raise problems.case.error(["flood"], "the case has no flood; give q100 and the spillways")
    if not 0.001 <= step <= 100:
        raise InputError("--step must be from 0.001 to 100 m")
    record = flood_record(problems.dam.flood, problems.dam.bands, step)
    notices = acknowledged(problems.case, [*record.notices, *case_notices(problems)])
    names = CaseNames.among(problems.names, problems.situations)
    readings = problems.case.all_readings
    if as_json:
        warn_of(notices, names)
        options.print_json(flood=record, readings=readings, **notice_keys(notices))
    else:
        show(flood_sections(record, readings, notices, names))
