"""What the terminal and the report say about the studies of a life."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import singledispatch

from pmcd_ot.reliability.status import Status
from pmcd_ot.report.words import NONE, beta_or_bound, fixed, general, percent, probability
from pmcd_ot.results.records import Interval
from pmcd_ot.studies.life.fragility import Fragilities, Fragility
from pmcd_ot.studies.life.lifetime import Lifetime, Lifetimes, Year
from pmcd_ot.studies.life.measures import LEAST_TOTAL, Alternative, Measures
from pmcd_ot.studies.life.risk import Line, Risk, Risks

SHOWN_YEARS = 12
MOST_SHARES = 8


@dataclass(frozen=True)
class Table:
    """A header that starts with `>` marks a column of numbers. A `detail` is left out of the terminal."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    detail: bool = False

    @property
    def filled(self) -> list[int]:
        """The columns that are not empty throughout."""
        return [index for index in range(len(self.headers)) if any(row[index] not in ("", NONE) for row in self.rows)]


@dataclass(frozen=True)
class Content:
    kind: str
    conclusions: list[str]
    tables: list[Table]
    unestablished: list[str] = field(default_factory=list)


@singledispatch
def content_of(study: object) -> Content:
    """Return the conclusions and tables of a study."""
    raise TypeError(f"there is no report of a {type(study).__name__}")


def _span(interval: Interval, text: Callable[[float | None], str] = fixed) -> str:
    return NONE if None in interval else f"{text(interval[0])} to {text(interval[1])}"


def _beta(beta: float | None, interval: Interval, status: str = Status.OK) -> str:
    if beta is None and status == Status.CANNOT_FAIL:
        return "cannot fail"
    return beta_or_bound(beta, interval, status)


def _annual(year: Year) -> str:
    return _beta(year.beta_annual, year.beta_annual_interval, year.status)


def _cumulative(year: Year) -> str:
    return _beta(year.beta_cumulative, year.beta_cumulative_interval)


def _unestablished(statuses: dict[str, str]) -> list[str]:
    return [f"{label}: {status}" for label, status in statuses.items() if status not in (Status.OK, Status.CANNOT_FAIL)]


def weakest_lifetimes(study: Lifetimes) -> list[Lifetime]:
    """Return the lifetimes that have a β, with the lowest against its target first."""

    def margin(lifetime: Lifetime) -> float:
        return ((lifetime.lowest and lifetime.lowest.beta_annual) or 0.0) - (lifetime.target or 0.0)

    return sorted((lifetime for lifetime in study.lifetimes if lifetime.lowest), key=margin)


def _missed(lifetime: Lifetime, year: int | None) -> str:
    if lifetime.target is None:
        return ""
    return (
        f"year {year}" if year else "never" if lifetime.status in (Status.OK, Status.CANNOT_FAIL) else "not established"
    )


def _year_table(lifetime: Lifetime, every_year: bool) -> Table:
    years = lifetime.years
    if not every_year and len(years) > SHOWN_YEARS:
        step = next(step for step in (2, 5, 10, 20, 50, 100) if len(years) / step <= SHOWN_YEARS - 2)
        marks = {years[0].year, years[1].year, years[-1].year, lifetime.first_missed}
        years = [year for year in years if year.year in marks or year.year % step == 0]
    headers = (
        ">Year",
        ">Annual β",
        ">95 % interval",
        ">Annual Pf",
        ">Annual, no credit",
        ">Cumulative β",
        ">95 % interval",
        ">Cumulative, no credit",
        "Status",
    )
    rows = [
        [
            str(year.year),
            _annual(year),
            _span(year.beta_annual_interval),
            probability(year.pf_annual),
            fixed(year.beta_annual_without_credit),
            _cumulative(year),
            _span(year.beta_cumulative_interval),
            fixed(year.beta_cumulative_without_credit),
            "" if year.status == Status.OK else year.status,
        ]
        for year in years
    ]
    return Table(f"Year by year: {lifetime.label}", headers, rows, detail=every_year)


def _lifetime_conclusions(study: Lifetimes) -> list[str]:
    weakest = next(iter(weakest_lifetimes(study)), None)
    if weakest and weakest.lowest:
        lines = [f"Lowest annual β: {_annual(weakest.lowest)} in year {weakest.lowest.year} ({weakest.label})."]
    else:
        cannot = all(lifetime.status == Status.CANNOT_FAIL for lifetime in study.lifetimes)
        bounded = "No failure was sampled, so each β has only a lower bound."
        lines = ["Nothing can fail." if cannot else bounded if study.established else "No β could be established."]
    if missing := [lifetime for lifetime in study.lifetimes if lifetime.first_missed]:
        first = min(missing, key=lambda lifetime: lifetime.first_missed or 0)
        lines.append(f"The target of {first.target:g} is first missed in year {first.first_missed} ({first.label}).")
    elif weakest and weakest.target is not None and study.established:
        close = any(
            y.against(own.target) != "pass" for own in study.lifetimes if own.target is not None for y in own.years
        )
        lines.append(f"The target is met in every year studied{', in some only within the sampling error' * close}.")
    if weakest and (start := weakest.years[0]).beta_annual_without_credit is not None:
        before = fixed(start.beta_annual_without_credit)
        lines.append(
            f"In year {start.year}, credit for survival takes β from {before} to {_annual(start)} ({weakest.label})."
        )
    return lines


@content_of.register
def _lifetimes(study: Lifetimes) -> Content:
    last = max((lifetime.years[-1].year for lifetime in study.lifetimes if lifetime.years), default=study.first_year)
    headers = (
        *("Monolith", "Limit state", "Situation", f">Annual β, year {study.first_year}", ">Without credit"),
        *(
            f">Annual β, year {last}",
            f">Cumulative β, year {last}",
            ">Target",
            "First missed",
            "First missed, no credit",
        ),
    )
    rows = [
        [
            own.monolith or "",
            own.limit_state or (f"system {own.system}" if own.system != own.monolith else "system"),
            own.situation,
            _annual(own.years[0]),
            fixed(own.years[0].beta_annual_without_credit),
            _annual(own.years[-1]),
            _cumulative(own.years[-1]),
            fixed(own.target),
            _missed(own, own.first_missed),
            "" if own.past_survival is None else _missed(own, own.first_missed_without_credit),
        ]
        for own in study.lifetimes
        if own.years
    ]
    note = f"The annual β is given survival until that year. The cumulative β counts from year {study.first_year}."
    if study.evidence and any(own.past_survival is None for own in study.lifetimes):
        note += " Where 'Without credit' is empty, no credit is taken: nothing that was survived bears on that row."
    if any(own.years[-1].status == Status.CANNOT_FAIL != own.status for own in study.lifetimes if own.years):
        note += " What has carried a load that never changes cannot fail under it in a later year."
    weakest = weakest_lifetimes(study)
    tables = [Table("Summary", headers, rows, note), *(_year_table(own, False) for own in weakest[:1])]
    tables += [_year_table(own, True) for own in weakest[:40]]
    statuses = {lifetime.label: lifetime.status for lifetime in study.lifetimes}
    return Content("Lifetime reliability", _lifetime_conclusions(study), tables, _unestablished(statuses))


def _line_sentence(risk: Risk, line: Line) -> str:
    if line.exceeded is None:
        return f"{risk.name}: the F-N curve is not known far enough to be compared with the line '{line.name}'."
    if not line.exceeded:
        return f"{risk.name}: the F-N curve stays below the line '{line.name}'."
    where = f"by a factor of {general(line.ratio, 2)} at {general(line.at_loss, 3)} {risk.unit}".strip()
    return f"{risk.name}: the F-N curve exceeds the line '{line.name}', {where}."


@content_of.register
def _risks(study: Risks) -> Content:
    headers = (
        "Consequence",
        "Unit",
        ">Annual Pf",
        ">Excess loss",
        ">95 % interval",
        ">Loss of failures",
        ">Background",
    )
    rows = [
        [
            *(risk.name, risk.unit, probability(risk.pf), general(risk.excess)),
            *(_span(risk.excess_interval, general), general(risk.failure_loss), general(risk.background)),
        ]
        for risk in study.risks
    ]
    note = (
        "Losses are expected values a year. The background is the loss if nothing failed. "
        "The excess is the loss of failures, less what the same loads would have cost anyway."
    )
    tables, conclusions = [Table(f"Risk in year {study.first_year}", headers, rows, note)], []
    for risk in study.risks:
        groups = [
            [share for share in risk.shares if share.of == kind] for kind in ("monolith", "limit_state", "situation")
        ]
        shares = [
            [share.of.replace("_", " "), share.name, percent(share.pf), percent(share.excess)]
            for group in groups
            if len(group) > 1
            for share in group[:MOST_SHARES]
        ]
        tables += [Table(f"Shares of {risk.name}", ("By", "Name", ">Of Pf", ">Of the excess loss"), shares)] * bool(
            shares
        )
        if risk.excess is not None:
            loss = f"{general(risk.excess, 3)} {risk.unit}".strip()
            conclusions.append(f"{risk.name}: annual Pf {probability(risk.pf)}, expected excess loss {loss} a year.")
        conclusions += [_line_sentence(risk, line) for line in risk.lines]
    return Content("Risk", conclusions, tables, _unestablished({risk.name: risk.status for risk in study.risks}))


def weakest_fragilities(study: Fragilities) -> list[Fragility]:
    """Return the fragilities that have a curve, the highest annual Pf first."""
    return sorted((own for own in study.fragilities if own.levels), key=lambda own: -(own.pf_annual or 0.0))


@content_of.register
def _fragilities(study: Fragilities) -> Content:
    unit = f" [{study.unit}]" * bool(study.unit)
    headers = (
        "Monolith",
        "Limit state",
        "Situation",
        ">Annual Pf",
        ">Annual β",
        ">Target",
        f">Median load{unit}",
        ">90 % of Pf from",
    )
    rows = [
        [
            *(own.monolith or "", own.limit_state, own.situation, probability(own.pf_annual)),
            *(_beta(own.beta_annual, own.beta_annual_interval, own.status), fixed(own.target)),
            *(general(own.median_load, 3), _span(own.driving_loads, lambda load: general(load, 3))),
        ]
        for own in study.fragilities
    ]
    ranked = weakest_fragilities(study)
    note = "The median load is that of the failures. The report and the exports give Pf for each size of the load."
    tables = [Table("Summary", headers, rows, note)] + [
        Table(
            own.label,
            (f">{study.variable}{unit}", ">Annual exceedance", ">Pf under this load", ">Share of Pf up to the next"),
            [
                [general(v.load), probability(v.exceedance), probability(v.fragility), percent(v.share)]
                for v in own.levels
            ],
            detail=True,
        )
        for own in ranked[:40]
    ]
    conclusions = [
        f"{own.label}: annual Pf {probability(own.pf_annual)}; nine tenths of it come from {study.variable} of "
        f"{_span(own.driving_loads, lambda load: general(load, 3))} {study.unit}".strip()
        + "."
        for own in ranked[:1]
    ]
    return Content(
        "Fragility", conclusions, tables, _unestablished({own.label: own.status for own in study.fragilities})
    )


def shortlist(study: Measures) -> list[Alternative]:
    """Return no measure, each measure without a size, and the sizes that stand out."""
    return [alternative for alternative in study.alternatives if alternative.size is None or alternative.chosen_as]


def _measure_tables(study: Measures, alternatives: list[Alternative], title: str, detail: bool) -> list[Table]:
    reliability = [
        [
            *(a.label, fixed(a.beta), fixed(a.target), a.verdict if a.target is not None else "", fixed(a.beta_at_end)),
            *(fixed(a.beta_system), fixed(a.beta_life), " and ".join(a.chosen_as)),
        ]
        for a in alternatives
    ]
    money = [
        [
            *(
                a.label,
                general(a.cost),
                general(a.risk),
                general(a.lives, 3),
                general(a.background_change or None),
                general(a.background_lives_change or None, 3),
                general(a.total_cost),
                general(a.net_benefit),
            ),
            *(_span(a.net_benefit_interval, general), general(a.cost_per_life_saved, 3)),
            _span(a.cost_per_life_saved_interval, general) if any(a.cost_per_life_saved_interval) else NONE,
        ]
        for a in alternatives
    ]
    return [
        Table(
            f"{title}: reliability",
            (
                "Measure",
                ">β",
                ">Target",
                "Verdict",
                f">β in year {study.first_year + study.years - 1}",
                ">System β" + ", with credit" * bool(study.evidence),
                f">System β, {study.years} years",
                "Size chosen as",
            ),
            reliability,
            "β and the verdict are the model code's, for the governing result, with no credit for survival. "
            "The system's β is for any failure in any situation, and takes the same credit as the risk.",
            detail,
        ),
        Table(
            f"{title}: costs{f' [{study.money_unit}]' * bool(study.money_unit)}",
            (
                "Measure",
                ">Cost",
                ">Risk",
                ">Lives",
                ">Change without failure",
                ">Change in lives without failure",
                ">Total cost",
                ">Net benefit",
                ">95 % interval",
                ">Cost per life saved",
                ">95 % interval",
            ),
            money,
            f"Present values over {study.years} years at {100 * study.discount_rate:g} % a year, also of lives."
            + f" The total cost counts a life as {general(study.value_of_life)}." * bool(study.value_of_life),
            detail,
        ),
    ]


@content_of.register
def _measures(study: Measures) -> Content:
    conclusions, unit = [], f" {study.money_unit}".rstrip()
    meets = "meets the target" + " to the end" * study.target_until_end
    if own := study.cheapest:
        conclusions.append(
            f"Cheapest that {meets}: {own.label}, at {general(own.cost)}{unit}, with β = {fixed(own.beta)}."
        )
    elif any(alternative.target is not None for alternative in study.alternatives):
        conclusions.append(f"No alternative {meets}.")
    if own := study.least_total:
        against = "" if own.target is None else f", against the target of {own.target:g}"
        best = "the economically best" if LEAST_TOTAL in own.chosen_as else "its"
        total = f"{general(own.total_cost)}{unit}"
        conclusions.append(f"Least total cost: {own.label}, at {total}; {best} β is {fixed(own.beta)}{against}.")
    tables = _measure_tables(study, shortlist(study), "Measures", False)
    if sized := [alternative for alternative in study.alternatives if alternative.size is not None]:
        tables += _measure_tables(study, sized, "All sizes tried", True)
    statuses = {
        a.label: "its verdict is undetermined"
        if a.verdict == "undetermined" and a.target is not None and a.status == Status.OK
        else a.status
        for a in study.alternatives
    }
    return Content("Comparison of measures", conclusions, tables, _unestablished(statuses))
