"""The annual risk of a case: its probability of failure, its expected losses and their causes."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.assessment.analysis import Settings
from pmcd_ot.assessment.problem_set import Mode
from pmcd_ot.case.case import Case
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import lives as codes
from pmcd_ot.notices.noticed import Noticed
from pmcd_ot.reliability.estimate import Z_95
from pmcd_ot.reliability.lifetime.losses import Mean, RiskEstimate, analyse_risk
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Interval, Maybe, Point, Record
from pmcd_ot.studies.driver import Driver, failed_status
from pmcd_ot.studies.life import basis
from pmcd_ot.studies.life.assembly import Subject, make_life
from pmcd_ot.studies.life.notices import (
    assessment_notices,
    credit_notices,
    renewal_notices,
    uncounted_losses,
    year_notices,
)
from pmcd_ot.studies.life.structure import Structure, structure_of
from pmcd_ot.tasks import Failure, Progress


class Share(Record):
    """The part of the probability of failure, and of the excess loss, that is due to one thing."""

    of: Literal["monolith", "limit_state", "situation"]
    name: str
    pf: Maybe
    excess: Maybe


class Line(Record):
    """A tolerability line. `ratio` is the curve's largest probability over the line's, which it has at `at_loss`."""

    name: str
    points: list[Point]
    exceeded: bool | None = None
    ratio: Maybe = None
    at_loss: Maybe = None


class Risk(Record, Noticed):
    """One consequence in one year. Losses are in `unit` a year.

    Attributes:
        pf: The probability that a limit state fails which counts for this consequence.
        ultimate_pf: The same for the ultimate limit states alone, as in the first year of `lifetime`.
        background: The expected loss if nothing failed.
        excess: The expected loss of failures, less what the same loads would have cost anyway.
        failure_loss: The expected loss of failures, which is the area under `curve`.
        curve: Pairs of a loss and the probability of a failure with at least that loss (the F-N curve).
        excess_curve: The same for the excess loss.
    """

    name: str
    unit: str
    status: str
    pf: Maybe = None
    pf_interval: Interval = (None, None)
    ultimate_pf: Maybe = None
    background: Maybe = None
    background_interval: Interval = (None, None)
    excess: Maybe = None
    excess_interval: Interval = (None, None)
    failure_loss: Maybe = None
    samples: int = 0
    shares: list[Share] = []
    lines: list[Line] = []
    curve: list[Point] = []
    excess_curve: list[Point] = []


class Risks(basis.LifeStudy):
    """The result of `risk`."""

    risks: list[Risk]

    @property
    def established(self) -> bool:
        return all(risk.status in (Status.OK, Status.CANNOT_FAIL) for risk in self.risks)

    def table(self) -> list[dict[str, Any]]:
        columns = ("name", "unit", "status", "pf", "background", "excess", "failure_loss")
        return [{column: getattr(risk, column) for column in columns} for risk in self.risks]

    def sheets(self) -> dict[str, list[dict[str, Any]]]:
        return super().sheets() | {
            "shares": [{"consequence": r.name, **dict(share)} for r in self.risks for share in r.shares],
            "F-N": [{"consequence": r.name, "loss": n, "exceedance": f} for r in self.risks for n, f in r.curve],
            "lines": [
                {"consequence": r.name, **line.model_dump(exclude={"points"})} for r in self.risks for line in r.lines
            ],
        }


def judged_line(name: str, points: Sequence[Point], curve: Array, beyond_curve: float) -> Line:
    """Compare an F-N curve with a line that is straight on logarithmic axes, over the losses that the line spans.

    It stays open whether the line is exceeded if the losses beyond the curve's end are likely enough to do so.
    """
    corners, limits = np.array(points).T
    losses = np.concatenate([corners, curve[(curve[:, 0] > corners[0]) & (curve[:, 0] < corners[-1]), 0]])
    allowed = np.exp(np.interp(np.log(losses), np.log(corners), np.log(limits)))
    allowed[: len(limits)] = limits
    # The probability of at least a loss is that of the curve's next point.
    ratios = np.append(curve[:, 1], 0.0)[np.searchsorted(curve[:, 0], losses)] / allowed
    worst = int(ratios.argmax())
    if ratios[worst] <= 1 and (allowed[losses > curve[:, 0].max(initial=0.0)] < beyond_curve).any():
        return Line(name=name, points=list(points))
    return Line(
        name=name, points=list(points), exceeded=bool(ratios[worst] > 1), ratio=ratios[worst], at_loss=losses[worst]
    )


def _beyond_lines(consequence: str, lines: Sequence[Line], curve: Array) -> Iterator[Notice]:
    """Yield a warning for each line that is not exceeded, but ends before the F-N curve does."""
    for line in lines:
        end = line.points[-1][0]
        beyond = [probability for loss, probability in curve if loss > end]
        if line.exceeded is False and beyond:
            yield codes.CURVE_BEYOND_LINE(line=line.name, end=end, consequence=consequence, probability=max(beyond))


def _shares(found: RiskEstimate, modes: Mapping[str, Mode]) -> Iterator[Share]:
    for kind in ("monolith", "limit_state", "situation"):
        pf: dict[str, float] = defaultdict(float)
        excess: dict[str, float] = defaultdict(float)
        for (situation, name), part in found.pf_by_cause.items():
            monolith = modes[name].monolith
            state = modes[name].limit_states[0] if monolith else name
            if key := {"monolith": monolith, "limit_state": state, "situation": situation}[kind]:
                pf[key] += part / sum(found.pf_by_cause.values())
                excess[key] += found.excess_by_cause[situation, name] / (found.excess.value or np.inf)
        for key in sorted(pf, key=lambda key: (-excess[key], -pf[key])):
            yield Share(of=kind, name=key, pf=pf[key], excess=excess[key])


def _with_interval(name: str, mean: Mean) -> dict[str, Any]:
    return {name: mean.value, f"{name}_interval": (mean.value - Z_95 * mean.error, mean.value + Z_95 * mean.error)}


def _risk(structure: Structure, name: str, found: RiskEstimate) -> Risk:
    consequence = structure.case.spec.consequences[name]
    modes = {mode.name: mode for mode in Subject().modes(structure, structure.any_situation)}
    known = len(found.curve) or found.status == Status.CANNOT_FAIL
    notices = list(found.notices)
    if found.lowers_loss:
        notices.append(codes.FAILURE_COSTS_LESS(consequence=name))
    lines = [
        judged_line(label, points, found.curve, found.beyond_curve) if known else Line(name=label, points=points)
        for label, points in consequence.lines.items()
    ]
    notices += _beyond_lines(name, lines, found.curve)
    return Risk(
        name=name,
        unit=consequence.unit,
        status=found.status,
        **_with_interval("pf", found.pf),
        **_with_interval("background", found.background),
        **_with_interval("excess", found.excess),
        ultimate_pf=found.ultimate_pf.value,
        failure_loss=found.loss.value,
        samples=found.samples,
        shares=list(_shares(found, modes)),
        lines=lines,
        curve=found.curve.tolist(),
        excess_curve=found.excess_curve.tolist(),
        notices=notices,
    )


def _analysed(structure: Structure, settings: Settings, credit: bool, names: tuple[str, ...]) -> dict[str, Any]:
    life = make_life(structure, Subject(), 1, structure if credit else None).of_consequences(names)
    found, past_survival = analyse_risk(life, settings.seed, settings.samples)
    return {
        "risks": [_risk(structure, name, found[name]).model_dump() for name in names],
        "past_survival": past_survival,
    }


def risk(
    case: Case,
    *,
    credit: bool = True,
    seed: int = 0,
    samples: int | None = None,
    jobs: int = 1,
    client: Any = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Risks:
    """Find the annual risk of each of the case's `consequences`, in the year that the case is assessed for.

    Args:
        case: The case, from `load_case`.
        credit: Whether to credit what the case lists under `survival`.
        seed: The seed of all sampling.
        samples: The most failures to draw.
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished parts are saved, and from which they are taken.
        progress: Is called with the work done and its total.

    Returns:
        A risk for each consequence, with a status.

    Raises:
        InputError: The case has no consequences, or they name something that it lacks.
    """
    structure = structure_of(case)
    settings = Settings("auto", seed, samples)
    uncounted = uncounted_losses(structure)
    life = make_life(structure, Subject(), 1, structure if credit else None)
    # Consequences of the same modes share their sample, and so have the same Pf.
    groups: dict[frozenset[str], tuple[str, ...]] = {}
    for name, loss in life.future.exposures[0].losses.items():
        groups[frozenset(loss.failure)] = (*groups.get(frozenset(loss.failure), ()), name)
    driver = Driver(jobs, client, resume, progress)
    outcomes = driver.run_on_case(case, _analysed, list(groups.values()), shared=structure, options=(settings, credit))
    found: dict[str, Risk] = {}
    survivals = []
    for names, outcome in zip(groups.values(), outcomes, strict=True):
        if isinstance(outcome, Failure):
            units = {name: structure.case.spec.consequences[name].unit for name in names}
            found |= {name: Risk(name=name, unit=units[name], status=failed_status(outcome)) for name in names}
        else:
            found |= {risk["name"]: Risk(**risk) for risk in outcome["risks"]}
            survivals.append(outcome["past_survival"])
    risks = [found[name] for name in case.spec.consequences]
    notices = [*assessment_notices(case, seed, driver), *uncounted, *year_notices(structure)]
    if life.past:  # otherwise one year does not depend on what is renewed
        notices += renewal_notices(structure, [life])
    if credit:
        notices += credit_notices(structure, [life], survivals)
    notices += [notice for own in risks for notice in own.notices]
    return Risks(name=case.name, risks=risks, **basis.basis_of(structure, [life], notices, seed, samples))
