"""The outcome of each condition, from the facts about a case and from its notices."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from pmcd_ot.assessment.conformity.facts import OF_RESULTS, Facts
from pmcd_ot.catalogue.conditions import Condition, all_conditions, conditions_of_variable
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import conformity as codes
from pmcd_ot.notices.codes.inputs import CHANGED_CATALOGUE, OVERRIDDEN_VARIABLE
from pmcd_ot.notices.grouping import grouped
from pmcd_ot.results.conformity import Conformity, Outcome

# A finding gives this many sentences, and counts the rest.
MOST_SENTENCES = 3
_ABOUT_A_VARIABLE = (OVERRIDDEN_VARIABLE, codes.SCATTER_DROPPED, codes.SCATTER_REDUCED)


def _applies(condition: Condition, facts: Facts) -> bool:
    return any(fact in facts for fact in condition.applies)


def _changes_its_numbers(notice: Notice, condition: Condition, facts: Facts) -> bool:
    name = str(notice.values.get("name"))
    if notice.has(CHANGED_CATALOGUE):
        return name in condition.entries
    is_about_a_variable = bool(condition.variables) and any(map(notice.has, _ABOUT_A_VARIABLE))
    if not is_about_a_variable:
        return False
    return next((own for own in conditions_of_variable(name) if _applies(own, facts)), None) is condition


def _is_idle_overlay(notice: Notice, facts: Facts) -> bool:
    """Return whether an overlay changes numbers that belong only to conditions which do not apply."""
    if not notice.has(CHANGED_CATALOGUE):
        return False
    owners = [own for own in all_conditions().values() if notice.values.get("name") in own.entries]
    return bool(owners) and not any(_applies(own, facts) or OF_RESULTS.intersection(own.applies) for own in owners)


def _breaches(condition: Condition, facts: Facts, notices: Sequence[Notice]) -> list[Notice]:
    """Return the notices that show a condition not to be met."""
    if _applies(condition, facts):
        found = [n for n in notices if n.code in condition.notices or _changes_its_numbers(n, condition, facts)]
        return [notice for notice in found if not _is_idle_overlay(notice, facts)]
    # In a dam, a notice itself shows that its condition applies, as when a stated diagram counts on drains.
    return [notice for notice in notices if notice.code in condition.notices and "dam" in facts]


def _sentences(breaches: Sequence[Notice]) -> str:
    texts = [group.text for group in grouped(breaches)]
    if len(texts) > MOST_SENTENCES:
        texts[MOST_SENTENCES:] = [f"The notices have {len(texts) - MOST_SENTENCES} more."]
    return " ".join(texts)


def _judged(condition: Condition, facts: Facts, notices: Sequence[Notice], reason: str | None) -> Conformity:
    breaches = _breaches(condition, facts, notices)
    finding = " ".join(facts[fact] for fact in condition.applies if facts.get(fact))
    outcome: Outcome = "met"
    if breaches:
        outcome = "not met"
        finding = _sentences(breaches)
    elif not _applies(condition, facts):
        outcome = "not applicable"
    elif condition.met_by and condition.met_by in facts:
        finding = facts[condition.met_by]
    elif condition.confirm and reason is None:
        outcome = "to confirm"
    return Conformity(
        name=condition.name,
        clause=condition.clause,
        condition=condition.text,
        outcome=outcome,
        finding=finding,
        codes=list(dict.fromkeys(notice.code for notice in breaches)),
        confirmed=reason if outcome == "met" and condition.confirm else None,
    )


def conformity(facts: Facts, notices: Sequence[Notice], confirmed: Mapping[str, str]) -> list[Conformity]:
    """Return every condition with its outcome. `confirmed` has the case's reason by the name of a condition."""
    return [_judged(condition, facts, notices, confirmed.get(name)) for name, condition in all_conditions().items()]


def unnamed_departures(facts: Facts, notices: Sequence[Notice]) -> Iterator[Notice]:
    """Yield a departure for each condition that only a gap or a warning shows not to be met."""
    for condition in all_conditions().values():
        breaches = _breaches(condition, facts, notices)
        if breaches and all(notice.kind != "departure" for notice in breaches):
            yield codes.CONDITION_NOT_MET(clause=condition.clause, condition=condition.text)


def _why_unused(entry: Conformity) -> str:
    if entry.outcome == "not applicable":
        return "that condition does not apply to this case"
    if entry.outcome == "not met":
        return "the case itself shows that condition not to be met"
    return "that condition is checked from the case itself"


def unused_confirmations(
    facts: Facts, notices: Sequence[Notice], confirmed: Mapping[str, str], is_analysed: bool
) -> Iterator[Notice]:
    """Yield each confirmation that confirms nothing. Before the analysis, one that the results may need is spared."""
    for name, reason in confirmed.items():
        condition = all_conditions()[name]
        entry = _judged(condition, facts, notices, reason)
        may_come_to_apply = entry.outcome == "not applicable" and not OF_RESULTS.isdisjoint(condition.applies)
        if entry.confirmed is None and (is_analysed or not may_come_to_apply):
            yield codes.UNUSED_CONFIRMATION(name=name, reason=_why_unused(entry)).at(key=f"confirmed.{name}")


def next_steps(facts: Facts, confirmed: Mapping[str, str]) -> Iterator[Notice]:
    """Yield what the model code asks for once the results are known."""
    if "crest_missed" in facts and "gates_in_flood" not in facts and "gate_reliability" not in confirmed:
        yield codes.CREST_SITUATION_MISSED()
