"""The rates of ageing that a measure changes. It acts from now on, and gives back nothing that is lost already."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from pmcd_ot.arrays import Values
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.formula_problems import FormulaProblems
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.case.formulas.losses import loss_formulas
from pmcd_ot.case.formulas.model import FormulaModel
from pmcd_ot.case.formulas.program import compile_formulas
from pmcd_ot.case.formulas.rates import NoSplit, RateSplitter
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
from pmcd_ot.studies.life.axes import replaced_in
from pmcd_ot.studies.life.measures.past_loss import (
    Ageing,
    acts_through_loss,
    at_common_scores,
    gives_back,
    restored_problems,
)

# The keys by which a measure may itself say what is left of an anchor or a bolt.
_STATE_KEYS = ("force", "test_force", "loss", "immediate_loss", "long_term_loss", "diameter")
# The variable of an anchor and of a bolt that is new if the part is, by the key of its wear.
_MAIN_VARIABLES = {"loss_over_time": "force", "corrosion": "yield_strength"}
# A new formula may add any gain beside the loss that it gives back, so a small share of that gain is enough.
_SHARE_IN_NEW_FORMULA = 0.01


@dataclass
class RateChanges:
    """What a measure does to the rates of ageing.

    Attributes:
        split: The rates whose old values hold for the years that have passed.
        on_past: The names of what acts on those years too, because the loss so far cannot be told apart.
        touched: The monoliths in which it changes a part that ages. None stands for a formula case.
        renewed: Those in which such a part is new.
    """

    split: dict[RatePlace, ChangedRate] = field(default_factory=dict)
    on_past: list[str] = field(default_factory=list)
    touched: set[str | None] = field(default_factory=set)
    renewed: set[str | None] = field(default_factory=set)

    def notices(self, before: ProblemSet, after: ProblemSet) -> Iterator[Notice]:
        """Yield what is said of the rates, and of any other way in which the measure gives back a loss.

        Args:
            before: The problems of the case as it is, with the year left open.
            after: Those with the measure and its split rates, with the year left open too.
        """
        for name in dict.fromkeys(name for _, _, name in self.split):
            yield LOSS_SO_FAR_KEPT(name=name)
        for name in dict.fromkeys(self.on_past or self._restored(before, after)):
            yield RATE_ACTS_ON_PAST(name=name)

    def _restored(self, before: ProblemSet, after: ProblemSet) -> Iterator[str]:
        # New drains shorten the crack of a worn anchor, and so its loss in g. That gives nothing back.
        doubted = self.touched - self.renewed
        names = [name for name in before.names if name.monolith in doubted]
        for name in restored_problems(before, after, names):
            yield f"ageing of {name.monolith or name.limit_state}"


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


def _touches_wear(before: MonolithInSituation, after: MonolithInSituation, problems: DamProblems) -> bool:
    """Return whether a measure changes a key or a variable of a part that ages, or puts that part out of use."""
    new_wear = _wear_of(after)
    for name, old in _wear_of(before).items():
        if new_wear.get(name) != old or not problems.is_read(after.name, after.situation.name, name):
            return True
        prefix = name.removesuffix("rate").removesuffix(f"{old.key}_")
        of_part = [own for own in before.variables if own.startswith(prefix) and own in after.variables]
        if any(_differ(before.variables[own], after.variables[own]) for own in of_part):
            return True
    return False


def _add_monolith(
    changes: RateChanges,
    before: MonolithInSituation,
    after: MonolithInSituation,
    replaced: Collection[str],
    last_year: int,
) -> None:
    """Add each wear that is changed after it has acted."""
    new_wear = _wear_of(after)
    for name, old in _wear_of(before).items():
        new = new_wear.get(name)
        if not old.has_begun(last_year):
            continue
        are_drains = isinstance(old.spec, DrainAgeing)
        if new is None:
            if are_drains and any(own.startswith(name.removesuffix("rate")) for own in after.variables):
                changes.on_past.append("rule for the drains")
            continue
        rate = ChangedRate(before.variables[name], after.variables[name], last_year)
        main_variable = name.removesuffix(f"{old.key}_rate") + _MAIN_VARIABLES.get(old.key, "")
        has_new_rate = _differ(rate.old, rate.new)
        is_restarted = new.start != old.start
        is_postponed = new.start > last_year + 1
        is_restated = any(getattr(old.part, key, None) != getattr(new.part, key, None) for key in _STATE_KEYS)
        if name in replaced or main_variable in replaced or (is_restarted and are_drains):
            changes.renewed.add(after.name)
            # A new part has lost nothing, unless its wear is still counted from the old start.
            if has_new_rate and rate.new.marginal.moments[0] and not is_restarted:
                changes.on_past.append(name)
        elif not (has_new_rate or is_restarted):
            continue
        elif is_restated or (is_restarted and not is_postponed):
            changes.on_past.append(name if has_new_rate else f"start of {name.removesuffix('_rate')}")
        elif is_restarted:
            changes.split[after.name, after.situation.name, name] = replace(rate, old_from_year=int(old.start))
        else:
            changes.split[after.name, after.situation.name, name] = rate


def _of_dam(before: DamProblems, after: DamProblems, replaced: Collection[str], last_year: int) -> RateChanges:
    changes = RateChanges()
    for built in after.dam.models():
        monolith = built.monolith.name
        situation = built.monolith.situation.name
        if monolith not in before.dam.monoliths:
            continue
        old = before.dam.model(monolith, situation if situation in before.situations else next(iter(before.situations)))
        _add_monolith(changes, old.monolith, built.monolith, replaced_in(monolith, replaced), last_year)
        if _touches_wear(old.monolith, built.monolith, after):
            changes.touched.add(monolith)
    return changes


def _open_g(formulas: FormulaModel, situation: str, limit_state: str) -> Function:
    """Return a g that reads the constants too from its values."""
    if limit_state in formulas.case.own_limit_states:
        return formulas.problem(situation, limit_state).g
    node = parse(formulas.spec.limit_states[limit_state].formula)
    return compile_formulas([node], formulas.definitions(situation), formulas.model(situation).by_name, {})


def _is_rate(g: Function, values: Values, changed: Values, last_year: int) -> bool:
    """Return whether the change of a variable acts through the years that have passed, for better or for worse."""
    old = Ageing.of(g, values, last_year)
    new = Ageing.of(g, {**values, **changed}, last_year)
    return acts_through_loss(old, new)


def _restores(old_g: Function, new_g: Function, values: Values, replaced: Collection[str], last_year: int) -> bool:
    """Return whether a new formula gives back a loss that is not one of a replaced part."""
    old = Ageing.of(old_g, values, last_year)
    other_parts = {name: 1.1 * values[name] for name in replaced if name in values}
    with_other_parts = Ageing.of(old_g, {**values, **other_parts}, last_year)
    if not np.allclose(old.loss, with_other_parts.loss, rtol=1e-6, atol=0.0, equal_nan=True):
        return False
    return gives_back(old, Ageing.of(new_g, values, last_year), _SHARE_IN_NEW_FORMULA)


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
    changes = RateChanges(touched={None}, renewed={None} if replaced else set())
    # A limit state with a new name may stand for any that the measure removes.
    removed = [name for name in before.limit_states if name not in after.limit_states]
    for situation in after.situations:
        old_situation = situation if situation in before.situations else next(iter(before.situations))
        old_model = before.model(old_situation)
        new_model = after.model(situation)
        old_values, new_values = at_common_scores(old_model, new_model)
        values = new_values | old_values
        rates = {}
        for limit_state in after.limit_states:
            for old_name in [limit_state] if limit_state in before.limit_states else removed:
                old_g = _open_g(before, old_situation, old_name)
                is_formula = limit_state not in before.case.own_limit_states
                if is_formula and _restores(old_g, _open_g(after, situation, limit_state), values, replaced, last_year):
                    changes.on_past.append(f"formula of {limit_state}")
                for new in new_model.variables:
                    old = old_model.by_name.get(new.name)
                    if old is None or new.name == YEAR or old.renewed or not _differ(old, new):
                        continue
                    if _is_rate(old_g, values, {new.name: new_values[new.name]}, last_year):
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
