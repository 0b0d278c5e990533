"""β year by year, in words and tables."""

from __future__ import annotations

from dataclasses import dataclass, replace

from pmcd_ot.reliability.status import Status
from pmcd_ot.report.blocks import Table
from pmcd_ot.report.formats import fixed, probability, span, unless_ok
from pmcd_ot.report.ranking import rank
from pmcd_ot.report.studies.content import MOST_DETAILED, SETTLED, Content, life_beta, unestablished
from pmcd_ot.results.records import Interval
from pmcd_ot.studies.life.lifetime import Lifetime, Lifetimes, Year

SHOWN_YEARS = 12


@dataclass(frozen=True)
class _JudgedYear:
    """A year with the target of its lifetime, as the margin needs it."""

    status: str
    beta_annual: float | None
    beta_annual_interval: Interval
    target: float | None
    occurrence: float | None = None


def weakest_lifetimes(study: Lifetimes) -> list[Lifetime]:
    """Return the lifetimes that have a β, with the lowest against its target first."""
    ranked = []
    for lifetime in study.lifetimes:
        if year := lifetime.lowest:
            judged = _JudgedYear(year.status, year.beta_annual, year.beta_annual_interval, lifetime.target)
            ranked.append((rank(judged), lifetime))
    return [lifetime for _, lifetime in sorted(ranked, key=lambda pair: pair[0])]


def _annual(year: Year) -> str:
    return life_beta(year.beta_annual, year.beta_annual_interval, year.status)


def _cumulative(year: Year) -> str:
    return life_beta(year.beta_cumulative, year.beta_cumulative_interval)


def _missed(lifetime: Lifetime, year: int | None) -> str:
    if lifetime.target is None:
        return ""
    if year:
        return f"year {year}"
    return "never" if lifetime.status in SETTLED else "not established"


def _telling_years(lifetime: Lifetime) -> list[Year]:
    """Return the first two years, the last, the first that misses the target, and round years between them."""
    years = lifetime.years
    if len(years) <= SHOWN_YEARS:
        return years
    step = next(step for step in (2, 5, 10, 20, 50, 100) if len(years) / step <= SHOWN_YEARS - 2)
    marks = {years[0].year, years[1].year, years[-1].year, lifetime.first_missed}
    return [year for year in years if year.year in marks or year.year % step == 0]


def _past_note(first_year: int) -> str:
    """Return what the columns without past credit leave out, which is less than `run` does."""
    return (
        f"'No past credit' gives no credit for what was survived before year {first_year}. "
        "It still counts survival from that year on, which the command run does not."
    )


def _year_table(lifetime: Lifetime, years: list[Year]) -> Table:
    headers = [">Year", ">Annual β", ">95 % interval", ">Annual Pf", ">Annual β, no past credit"]
    headers += [">Cumulative β", ">95 % interval", ">Cumulative β, no past credit", "Status"]
    rows = [
        [
            str(year.year),
            _annual(year),
            span(year.beta_annual_interval),
            probability(year.pf_annual),
            fixed(year.beta_annual_without_credit),
            _cumulative(year),
            span(year.beta_cumulative_interval),
            fixed(year.beta_cumulative_without_credit),
            unless_ok(year.status),
        ]
        for year in years
    ]
    return Table(headers, rows, f"Year by year: {lifetime.label}")


def _lowest_line(study: Lifetimes, weakest: Lifetime | None) -> str:
    if weakest and weakest.lowest:
        return f"Lowest annual β: {_annual(weakest.lowest)} in year {weakest.lowest.year} ({weakest.label})."
    if all(lifetime.status == Status.CANNOT_FAIL for lifetime in study.lifetimes):
        return "Nothing can fail."
    if study.established:
        return "No failure was sampled, so each β has only a lower bound."
    return "No β could be established."


def _target_line(study: Lifetimes, weakest: Lifetime | None) -> str:
    if missing := [lifetime for lifetime in study.lifetimes if lifetime.first_missed]:
        first = min(missing, key=lambda lifetime: lifetime.first_missed or 0)
        if first.first_missed == study.first_year:
            when = f"in year {study.first_year}, the first year studied"
            return f"The target of {first.target:g} is already missed {when} ({first.label})."
        return f"The target of {first.target:g} is first missed in year {first.first_missed} ({first.label})."
    if weakest is None or weakest.target is None or not study.established:
        return ""
    verdicts = {year.against(own.target) for own in study.lifetimes if own.target is not None for year in own.years}
    if verdicts == {"pass"}:
        return "The target is met in every year studied."
    return "The target is met in every year studied, in some only within the sampling error."


def _credit_line(weakest: Lifetime | None) -> str:
    if weakest is None or weakest.years[0].beta_annual_without_credit is None:
        return ""
    start = weakest.years[0]
    before = fixed(start.beta_annual_without_credit)
    return f"In year {start.year}, credit for survival takes β from {before} to {_annual(start)} ({weakest.label})."


def _subject(lifetime: Lifetime) -> str:
    if lifetime.limit_state:
        return lifetime.limit_state
    return "system" if lifetime.system == lifetime.monolith else f"system {lifetime.system}"


def _summary(study: Lifetimes) -> Table:
    lifetimes = [lifetime for lifetime in study.lifetimes if lifetime.years]
    last = max((lifetime.years[-1].year for lifetime in lifetimes), default=study.first_year)
    headers = ["Monolith", "Limit state", "Situation", f">Annual β, year {study.first_year}", ">β, no past credit"]
    headers += [f">Annual β, year {last}", f">Cumulative β, year {last}"]
    headers += [">Target", "First missed", "First missed, no past credit"]
    rows: list[list[str]] = [
        [
            own.monolith or "",
            _subject(own),
            own.situation,
            _annual(own.years[0]),
            fixed(own.years[0].beta_annual_without_credit),
            _annual(own.years[-1]),
            _cumulative(own.years[-1]),
            fixed(own.target),
            _missed(own, own.first_missed),
            "" if own.past_survival is None else _missed(own, own.first_missed_without_credit),
        ]
        for own in lifetimes
    ]
    note = "The annual β assumes that the structure has survived until that year. "
    note += f"The cumulative β counts from year {study.first_year}."
    if any(own.past_survival is not None for own in lifetimes):
        note += f" {_past_note(study.first_year)}"
    if study.evidence and any(own.past_survival is None for own in study.lifetimes):
        note += " A row without such a value takes no credit, because nothing that was survived affects it."
    if any(own.years[-1].status == Status.CANNOT_FAIL and own.status != Status.CANNOT_FAIL for own in lifetimes):
        note += " A structure that has carried a constant load cannot fail under that load in a later year."
    return Table(headers, rows, "Summary", note)


def lifetime_content(study: Lifetimes) -> Content:
    """Return the conclusions and the tables of `lifetime`."""
    ranked = weakest_lifetimes(study)
    weakest = ranked[0] if ranked else None
    tables = [_summary(study)]
    if weakest:
        tables.append(_year_table(weakest, _telling_years(weakest)))
    tables += [replace(_year_table(own, own.years), is_detail=True) for own in ranked[:MOST_DETAILED]]
    lines = [_lowest_line(study, weakest), _target_line(study, weakest), _credit_line(weakest)]
    statuses = {lifetime.label: lifetime.status for lifetime in study.lifetimes}
    return Content("Lifetime reliability", [line for line in lines if line], tables, unestablished(statuses))
