"""The rates of ageing that a measure changes. It acts from now on, and gives back nothing that is lost already."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.formula_problems import FormulaProblems
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.case.formulas.losses import loss_formulas
from pmcd_ot.case.formulas.model import FormulaModel
from pmcd_ot.case.formulas.program import compile_formulas
from pmcd_ot.case.formulas.rates import FIRST_YEARS, NoSplit, RateSplitter
from pmcd_ot.case.formulas.syntax import parse
from pmcd_ot.case.formulas.unused import names_in
from pmcd_ot.catalogue.changed_rates import ChangedRate, RatePlace
from pmcd_ot.catalogue.service import Deterioration, present_year
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.uplift.keys import DrainAgeing
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.lives import LOSS_SO_FAR_KEPT, RATE_ACTS_ON_PAST
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.model import Variable
from pmcd_ot.reliability.problem import Function
from pmcd_ot.reliability.reads import probing_scores

# The keys by which a measure may itself say what is left of an anchor or a bolt.
_STATE_KEYS = ("force", "test_force", "loss", "immediate_loss", "long_term_loss", "diameter")
# The variable of an anchor and of a bolt that is new if the part is, by the key of its wear.
_MAIN_VARIABLES = {"loss_over_time": "force", "corrosion": "yield_strength"}


@dataclass
class RateChanges:
    """What a measure does to the rates of ageing.

    Attributes:
        split: The rates whose old values hold for the years that have passed.
        on_past: The names of what acts on those years too, because the loss so far cannot be told apart.
    """

    split: dict[RatePlace, ChangedRate] = field(default_factory=dict)
    on_past: list[str] = field(default_factory=list)

    def notices(self) -> Iterator[Notice]:
        for name in dict.fromkeys(name for _, _, name in self.split):
            yield LOSS_SO_FAR_KEPT(name=name)
        for name in dict.fromkeys(self.on_past):
            yield RATE_ACTS_ON_PAST(name=name)


def _differ(old: Variable, new: Variable) -> bool:
    return (old.marginal.describe(), old.marginal.moments) != (new.marginal.describe(), new.marginal.moments)


class _Wear(NamedTuple):
    """The keys of an anchor, a row of bolts or drains, with the key that describes its ageing and what stands there."""

    part: Any
    key: str
    spec: Deterioration | DrainAgeing

    @property
    def start(self) -> float:
        """What says when the ageing began: its first year of service, or the age of the drains."""
        return self.spec.years if isinstance(self.spec, DrainAgeing) else self.spec.from_year

    def has_begun(self, last_year: int) -> bool:
        return self.start > 0 if isinstance(self.spec, DrainAgeing) else self.start <= last_year


def _wear_of(monolith: MonolithInSituation) -> dict[str, _Wear]:
    """Return all that ages in a monolith, by the name of its rate."""
    found = {}
    for name, declaration in monolith.declarations.items():
        for path in (statement.path for statement in declaration.statements):
            if len(path) > 3 and path[-1] == "rate" and path[-2] in (*_MAIN_VARIABLES, "ageing"):
                part: Any = monolith.dam
                for step in path[:-2]:
                    part = part[step] if isinstance(step, int) else getattr(part, step)
                found[name] = _Wear(part, str(path[-2]), getattr(part, str(path[-2])))
    return found


def _of_monolith(
    before: MonolithInSituation, after: MonolithInSituation, replaced: Collection[str], last_year: int
) -> Iterator[tuple[str, ChangedRate | None]]:
    """Yield each rate that is changed after it has acted, with None if its loss so far is not kept."""
    new_wear = _wear_of(after)
    for name, old in _wear_of(before).items():
        new = new_wear.get(name)
        if not old.has_begun(last_year):
            continue
        if new is None:
            if old.key == "ageing" and any(own.startswith(name.removesuffix("rate")) for own in after.variables):
                yield "rule for the drains", None
            continue
        rate = ChangedRate(before.variables[name], after.variables[name], last_year)
        main_variable = name.removesuffix(f"{old.key}_rate") + _MAIN_VARIABLES.get(old.key, "")
        if not _differ(rate.old, rate.new):
            continue
        is_restarted = new.start != old.start
        is_restated = any(getattr(old.part, key, None) != getattr(new.part, key, None) for key in _STATE_KEYS)
        if name in replaced or main_variable in replaced or (is_restarted and old.key == "ageing"):
            # A new part has lost nothing, unless its wear is still counted from the old start.
            if rate.new.marginal.moments[0] and not is_restarted:
                yield name, None
        elif is_restarted or is_restated:
            yield name, None
        else:
            yield name, rate


def _of_dam(before: DamProblems, after: DamProblems, replaced: Collection[str], last_year: int) -> RateChanges:
    changes = RateChanges()
    for built in after.dam.models():
        monolith = built.monolith.name
        situation = built.monolith.situation.name
        if monolith not in before.dam.monoliths:
            continue
        old = before.dam.model(monolith, situation if situation in before.situations else next(iter(before.situations)))
        for name, rate in _of_monolith(old.monolith, built.monolith, replaced, last_year):
            if rate:
                changes.split[monolith, situation, name] = rate
            else:
                changes.on_past.append(name)
    return changes


def _open_g(formulas: FormulaModel, situation: str, limit_state: str) -> Function:
    """Return a g that reads the constants too from its values."""
    if limit_state in formulas.case.own_limit_states:
        return formulas.problem(situation, limit_state).g
    node = parse(formulas.spec.limit_states[limit_state].formula)
    return compile_formulas([node], formulas.definitions(situation), formulas.model(situation).by_name, {})


def _changes_only_later(old: Function, new: Function, values: Values, changed: Values, last_year: int) -> bool:
    """Return whether a change leaves g as it was at the start of the life, but not in the last year that has passed."""

    def is_same(year: float) -> bool:
        then: dict[str, Real] = {**values, YEAR: np.float64(year)}
        with np.errstate(all="ignore"):
            before, after = old(then), new({**then, **changed})
            agrees = np.allclose(before, after, rtol=1e-9, atol=0.0, equal_nan=True)
        # A formula such as sqrt(year - 1) has no value in year 0.
        return bool(agrees and np.isfinite(before).any())

    try:
        return any(map(is_same, FIRST_YEARS)) and not is_same(last_year)
    except Exception:  # a user's g may refuse these far points; the analysis reports what is really wrong with it
        return False


def _can_split(formulas: FormulaModel, situation: str, rates: dict[str, ChangedRate]) -> bool:
    if formulas.case.own_limit_states or names_in(formulas, situation, list(loss_formulas(formulas.case))) & set(rates):
        return False
    splitter = RateSplitter(rates, formulas.definitions(situation), formulas.model(situation))
    try:
        for limit_state in formulas.spec.limit_states.values():
            splitter.split(parse(limit_state.formula))
    except NoSplit:
        return False
    return True


def _of_formulas(before: FormulaModel, after: FormulaModel, replaced: Collection[str], last_year: int) -> RateChanges:
    changes = RateChanges()
    for situation in after.situations:
        old_situation = situation if situation in before.situations else next(iter(before.situations))
        old_model = before.model(old_situation)
        new_model = after.model(situation)
        new_values = new_model.values(probing_scores(len(new_model.names)))
        values = {**new_values, **old_model.values(probing_scores(len(old_model.names)))}
        rates = {}
        for limit_state in (name for name in before.limit_states if name in after.limit_states):
            old_g = _open_g(before, old_situation, limit_state)
            new_g = old_g if limit_state in before.case.own_limit_states else _open_g(after, situation, limit_state)
            if new_g is not old_g and _changes_only_later(old_g, new_g, values, {}, last_year):
                changes.on_past.append(f"formula of {limit_state}")
            for new in new_model.variables:
                old = old_model.by_name.get(new.name)
                if old is None or new.name == YEAR or old.renewed or not _differ(old, new):
                    continue
                if _changes_only_later(old_g, old_g, values, {new.name: new_values[new.name]}, last_year):
                    rates[new.name] = ChangedRate(old, new, last_year)
        # Nothing says which part a rate belongs to, so with any new part the formula is taken as it is written.
        if rates and not replaced and _can_split(after, situation, rates):
            changes.split |= {(None, situation, name): rate for name, rate in rates.items()}
        else:
            changes.on_past += rates
    return changes


def rate_changes(before: ProblemSet, after: ProblemSet, replaced: Collection[str]) -> RateChanges:
    """Return what a measure does to the rates of ageing.

    Args:
        before: The problems of the case as it is, with the year left open.
        after: Those with the measure, taken as it is written.
        replaced: The variables of the parts that are new.
    """
    last_year = present_year(before.case.spec) - 1
    if isinstance(before, DamProblems) and isinstance(after, DamProblems):
        return _of_dam(before, after, replaced, last_year)
    assert isinstance(before, FormulaProblems)
    assert isinstance(after, FormulaProblems)
    return _of_formulas(before.formulas, after.formulas, replaced, last_year) if last_year else RateChanges()
