"""Commands that follow a structure over its life."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pmcd_ot.cli import options
from pmcd_ot.cli.assess import Report
from pmcd_ot.cli.options import CaseFile
from pmcd_ot.cli.study_options import Delivery, Narrowing, StudyOptions, with_options


def _finish(delivery: Delivery, found: Any, plot: str) -> None:
    from pmcd_ot.report.terminal.life import show_life_study

    delivery.finish(found, show_life_study, plot)


@with_options
def lifetime(
    case_file: CaseFile,
    narrowing: Narrowing,
    study: StudyOptions,
    years: Annotated[
        int | None,
        typer.Option(metavar="N", help="Look this many years ahead. The default is the rest of the service life."),
    ] = None,
    page: Report = None,
) -> None:
    """Find β year by year, with credit for what has been survived."""
    from pmcd_ot.assessment.loading import load_case, problems_of
    from pmcd_ot.studies.life.lifetime import lifetime as run

    case = load_case(case_file, plugins=study.plugins or [])
    delivery = Delivery(list(case.digests), study, page)
    with delivery.running(5 * problems_of(case).size) as settings:
        found = run(case, years, **vars(narrowing), **settings)
    _finish(delivery, found, "plot_lifetime")


@with_options
def fragility(
    case_file: CaseFile,
    study: StudyOptions,
    variable: Annotated[
        str, typer.Option(metavar="NAME", help="Plot Pf against this random load.")
    ] = "horizontal_acceleration",
    monolith: options.Monolith = None,
    situation: options.Situation = None,
    limit_state: options.LimitState = None,
    page: Report = None,
) -> None:
    """Find which sizes of an earthquake, or of another load, drive Pf."""
    from pmcd_ot.assessment.loading import load_case, problems_of
    from pmcd_ot.studies.life.fragility import fragility as run

    case = load_case(case_file, plugins=study.plugins or [])
    delivery = Delivery(list(case.digests), study, page)
    with delivery.running(2 * problems_of(case).size) as settings:
        found = run(case, variable, monolith=monolith, situation=situation, limit_state=limit_state, **settings)
    _finish(delivery, found, "plot_fragility")


@with_options
def risk(
    case_file: CaseFile,
    study: StudyOptions,
    credit: Annotated[
        bool, typer.Option(help="Take credit for the years and the loads under the case's key survival.")
    ] = True,
    page: Report = None,
) -> None:
    """Find the expected annual losses, their causes and the F-N curve."""
    from pmcd_ot.assessment.loading import load_case
    from pmcd_ot.studies.life.risk import risk as run

    case = load_case(case_file, plugins=study.plugins or [])
    delivery = Delivery(list(case.digests), study, page)
    with delivery.running(1) as settings:
        found = run(case, credit=credit, **settings)
    _finish(delivery, found, "plot_risk")


@with_options
def measures(
    study_file: Annotated[
        Path, typer.Argument(metavar="STUDY", help="The study file, in YAML, that lists the measures.")
    ],
    study: StudyOptions,
    page: Report = None,
) -> None:
    """Compare measures by β, risk and cost, and find their best sizes."""
    from pmcd_ot.studies.life.measures import measures as run
    from pmcd_ot.studies.life.measures.alternatives import Alternatives

    alternatives = Alternatives(study_file, plugins=study.plugins or [])
    delivery = Delivery(alternatives.files, study, page)
    with delivery.running(50 * len(alternatives.spec.measures)) as settings:
        found = run(study_file, case=alternatives.case, **settings)
    _finish(delivery, found, "plot_measures")
