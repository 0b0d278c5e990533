"""Which results a report works through load by load, and which of those it prints."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from pmcd_ot.report.assessments.selection import by_key
from pmcd_ot.report.chapters.governing import Governing, forces_at_mean, plane_name, single_behind, weakest_of
from pmcd_ot.report.formats import fixed, general
from pmcd_ot.report.plots.section import plane_words
from pmcd_ot.report.ranking import weakest_first
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Forces, LoadRecord, Result
from pmcd_ot.results.verdict import worst_verdict

# Of a dam with no more monoliths than this, each is printed with all its limit states.
FEW_MONOLITHS = 3
# Of a longer dam, so many of the monoliths that do not pass are printed.
MOST_MONOLITHS = 6
# Of a dam with no more monoliths than this, each is drawn on paper.
MOST_DRAWN = 12
# A dam with no more monoliths and situations than this is drawn in each of them.
MOST_DRAWINGS = 6


@dataclass(frozen=True)
class PlaneLoads:
    """The base or a lift joint, with the situations in which it is drawn and the results that are printed under it."""

    name: str
    drawn: list[str]
    printed: list[Result]


@dataclass(frozen=True)
class MonolithLoads:
    """A monolith in the annex of loads, or the whole of a formula case.

    Attributes:
        weakest: Its governing result, which may be a sum.
        printed: The results that are worked through on paper.
        folded: Those that the page has too, but prints only if the reader unfolds them.
        planes: Its drawings, each with the printed results that have the loads on that plane.
        has_weakest: Whether its governing result is among those printed here.
        stand_in: If it is not, the result with the same figures that is printed elsewhere, if there is one.
        is_printed: Whether anything of it is on paper, if only its drawing.
    """

    name: str | None
    weakest: Result
    verdict: str
    printed: list[Result]
    folded: list[Result]
    planes: list[PlaneLoads]
    has_weakest: bool
    stand_in: Result | None
    is_printed: bool


def _figures(assessment: Assessment, result: Result) -> Hashable:
    """Return what a worked result shows. Monoliths of one shape have the same on a lift joint."""
    forces = forces_at_mean(assessment, result)
    loads = [fixed(load.moment, 1) for load in forces.loads] if forces else []
    terms = [general(term) for term in result.terms_at_mean.values()]
    return result.limit_state, result.situation, fixed(result.beta_form), *loads, *terms


def _printed(assessment: Assessment, governing: Sequence[Governing]) -> list[Result]:
    """Return the results whose loads are printed unless all are asked for."""
    chosen = [own.single for own in governing]
    if len(assessment.drawings) <= FEW_MONOLITHS:
        groups = by_key(assessment.results, lambda result: (result.monolith, result.limit_state))
        return chosen + [weakest_of(group) for group in groups.values()]
    monoliths = by_key(assessment.all_results, lambda result: result.monolith)
    missing = weakest_first(weakest_of(results) for results in monoliths.values() if worst_verdict(results) != "pass")
    seen = {_figures(assessment, result) for result in chosen}
    for weakest in missing[:MOST_MONOLITHS]:
        others = [result for result in monoliths[weakest.monolith] if result.verdict in ("fail", "borderline")]
        for candidate in [weakest, *weakest_first(others)]:
            single = single_behind(assessment, candidate)
            if any(single is result for result in chosen):
                break
            if (figures := _figures(assessment, single)) not in seen:
                seen.add(figures)
                chosen.append(single)
                break
    return chosen


def _planes(printed: Sequence[Result], weakest: Result, situations: Sequence[str]) -> list[PlaneLoads]:
    """Return the planes of the printed results, or else that of the weakest result.

    Each is drawn in the situation of its weakest result. The weakest plane is drawn in all `situations`, if any.
    """
    planes = []
    for name, results in by_key(printed or [weakest], plane_name).items():
        drawn = [weakest_of(results).situation]
        if name == plane_name(weakest):
            drawn = list(situations) or drawn
        planes.append(PlaneLoads(name, drawn, results if printed else []))
    return planes


def monolith_loads(assessment: Assessment, governing: Sequence[Governing], all_loads: bool) -> list[MonolithLoads]:
    """Return the annex of loads. It leaves out the result that governs the case, which the main part has."""
    in_main_part = governing[0].single if governing else None
    on_paper = assessment.results if all_loads else _printed(assessment, governing)
    printed_ids = {id(result) for result in on_paper}
    by_figures = {} if all_loads else {_figures(assessment, result): result for result in reversed(on_paper)}
    draws_all = len(assessment.drawings) * len(assessment.situations) <= MOST_DRAWINGS
    parts = []
    for name, results in by_key(assessment.all_results, lambda result: result.monolith).items():
        weakest = weakest_of(results)
        singles = [result for result in results if not result.parts and result is not in_main_part]
        printed = [result for result in singles if id(result) in printed_ids]
        single = single_behind(assessment, weakest)
        situations = list(dict.fromkeys(result.situation for result in results if not result.parts))
        planes = _planes(printed, single, situations if draws_all else [])
        for plane in planes:
            if name is None:
                plane.drawn.clear()
            elif in_main_part and (name, plane.name) == (in_main_part.monolith, plane_name(in_main_part)):
                plane.drawn[:] = [situation for situation in plane.drawn if situation != in_main_part.situation]
        stand_in = single if id(single) in printed_ids else by_figures.get(_figures(assessment, single))
        has_weakest = any(single is result for result in printed)
        is_drawn = any(plane.drawn for plane in planes)
        part = MonolithLoads(
            name=name,
            weakest=weakest,
            verdict=worst_verdict(results),
            printed=printed,
            folded=[result for result in singles if id(result) not in printed_ids],
            planes=planes,
            has_weakest=has_weakest,
            stand_in=None if has_weakest else stand_in,
            is_printed=bool(printed) or (is_drawn and len(assessment.drawings) <= MOST_DRAWN),
        )
        if singles:
            parts.append(part)
    return parts


def choice_sentence(assessment: Assessment, parts: Sequence[MonolithLoads]) -> str:
    """Return which results are printed, and how to get the others."""
    total = len(assessment.results)
    left_out = sum(len(part.folded) for part in parts)
    if not left_out:
        return "Every result of a single situation is worked through."
    chosen = "what governs each limit state"
    if len(assessment.drawings) > FEW_MONOLITHS:
        chosen += f", and one result for each of the weakest monoliths that do not pass, {MOST_MONOLITHS} at most"
    elif len(assessment.drawings) > 1:
        chosen += " of each monolith"
    others = f"The other {left_out}"
    if len(assessment.drawings) > MOST_DRAWN:
        others += ", and the drawings of the other monoliths,"
    return (
        f"On paper, {total - left_out} of the {total} results of single situations are worked through: {chosen}. "
        f"{others} are folded away in the HTML file, and the option `--all-loads` prints them too."
    )


def plane_of(assessment: Assessment, forces: Forces) -> str:
    """Return the words for the plane on which these forces act."""
    drawing = next(own for own in assessment.drawings if own.monolith == forces.monolith)
    return plane_words(drawing, forces.plane)


def paired(
    at_mean: list[LoadRecord], at_design_point: list[LoadRecord]
) -> list[tuple[LoadRecord, LoadRecord | None, LoadRecord | None]]:
    """Return each load, with its records at the mean values and at the design point."""
    first = {load.name: load for load in at_mean}
    second = {load.name: load for load in at_design_point}
    return [(load, first.get(name), second.get(name)) for name, load in (first | second).items()]
