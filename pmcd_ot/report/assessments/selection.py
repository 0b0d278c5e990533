"""Which results of an assessment are shown, and in what order."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from pmcd_ot.reliability.status import Status
from pmcd_ot.report.assessments.constants import fails, is_constant, random_results, weakest_constant
from pmcd_ot.report.formats import counted
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Result
from pmcd_ot.results.verdict import governing, worst_verdict

# A variable with a smaller α is not called leading.
LEAST_ALPHA = 0.1

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)


def by_key(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """Return the items of each key, in their order."""
    groups: dict[K, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def _by_limit_state(results: Iterable[Result]) -> Iterable[list[Result]]:
    return by_key(results, lambda result: (result.monolith, result.limit_state)).values()


def leading(result: Result, count: int = 3) -> list[tuple[str, float]]:
    """Return the variables with the largest α."""
    alphas = [(name, alpha) for name, alpha in result.alpha.items() if alpha and abs(alpha) >= LEAST_ALPHA]
    return sorted(alphas, key=lambda item: -abs(item[1]))[:count]


def leading_text(result: Result) -> str:
    """Return the two variables with the largest α, as in "ice_load -0.70, concrete_unit_weight +0.53"."""
    return ", ".join(f"{name} {alpha:+.2f}" for name, alpha in leading(result, 2))


def is_part_of(result: Result, total: Result) -> bool:
    """Return whether a sum over situations holds the result, which may itself be a smaller sum."""
    if (result.monolith, result.limit_state) != (total.monolith, total.limit_state):
        return False
    return result.situation in total.parts or (bool(result.parts) and set(result.parts) < set(total.parts))


def worse_sums(results: Sequence[Result]) -> list[Result]:
    """Return the sums over situations that have a worse verdict than all their parts. The others tell nothing new."""
    found = []
    for group in _by_limit_state(results):
        for total in group:
            parts = [result for result in group if is_part_of(result, total)]
            if parts and total.target is not None and worst_verdict([total, *parts]) != worst_verdict(parts):
                found.append(total)
    return found


def results_and_sums(assessment: Assessment) -> str:
    """Return words such as "12 results and their 3 sums"."""
    results = counted(len(assessment.results), "result")
    if not assessment.combinations:
        return results
    return f"{results} and their {counted(len(assessment.combinations), 'sum')}"


def in_reading_order(assessment: Assessment) -> list[Result]:
    """Return all results by monolith, with each sum after the last of its situations."""
    monoliths = dict.fromkeys(result.monolith for result in assessment.results)
    monolith_order = {name: index for index, name in enumerate(monoliths)}
    situation_order = {situation.name: float(index) for index, situation in enumerate(assessment.situations)}
    for total in assessment.combinations:
        last = max(situation_order[part] for part in total.parts)
        situation_order.setdefault(total.situation, last + 0.5)
    return sorted(assessment.all_results, key=lambda r: (monolith_order[r.monolith], situation_order[r.situation]))


def governing_results(assessment: Assessment) -> list[Result]:
    """Return the governing result of each monolith and limit state.

    A result that has a worse verdict than that one, or no β, comes after it, so that it cannot hide behind a pass.
    Results without a random input are left out.
    """
    found = []
    for group in _by_limit_state(random_results(assessment)):
        shown = [governing(group) or group[0]]
        worst = worst_verdict(group)
        if shown[0].verdict != worst:
            shown += [result for result in group if result.verdict == worst][:1]
        if all(result.status == Status.OK for result in shown):
            shown += [result for result in group if result.status != Status.OK][:1]
        found += shown
    return found


def governing_constants(assessment: Assessment) -> list[Result]:
    """Return the results without a random input that fail, and the weakest of each monolith and limit state."""
    found = [result for result in assessment.results if is_constant(result)]
    weakest = {id(weakest_constant(group)) for group in _by_limit_state(found)}
    return [result for result in found if id(result) in weakest or fails(result)]
