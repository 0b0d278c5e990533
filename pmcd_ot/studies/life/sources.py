"""A dam case and a formula case as the studies of a life see them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array, Real, Recording, Values
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.formula_problems import FormulaProblems
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.case.case import Case
from pmcd_ot.case.formulas.names import named_members
from pmcd_ot.catalogue.service import CarriedLoad
from pmcd_ot.dam.dam import WHOLE_DAM
from pmcd_ot.dam.keys import SituationSpec, keys_of
from pmcd_ot.dam.loads.uplift import UpliftKeys
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.part import with_keys
from pmcd_ot.errors import suggestion
from pmcd_ot.hazards.flood_trend import FLOOD_RISE, FloodTrend
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.systems import Component, Group, System
from pmcd_ot.studies.life.source import ACCELERATION, CARRIED, Chance, Mode, Source

# A limit state of a formula case whose own target is below this, while the case's is not, is one of serviceability.
LEAST_ULTIMATE_TARGET = 3.0
# The situations that a dam in service has surely met. It may never have had stop logs or failed drains.
_MET_IN_SERVICE = re.compile(r"(1|4\.[12])a?( band \d+)?")


class DamSource(Source):
    is_dam = True

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert isinstance(self._problems, DamProblems)
        self._dam, flood = self._problems.dam, self._problems.dam.flood
        self._trend = FloodTrend(flood, self.present) if flood and flood.spec.trend and flood.can_rise else None

    def at_present(self) -> Source:
        # The flood as it is given is that of the present year.
        return DamSource(self.case.with_inputs({"flood.trend": 0.0})) if self._trend else self

    def chances(self, situation: str | None, years: Array) -> dict[str, Chance]:
        chances, details = super().chances(situation, years), self._dam.situations.assessed
        # Situations that take their probability from the earthquake are one event.
        shaken = [
            n
            for n, own in chances.items()
            if details[n].earthquake and details[n].spec.occurrence is None and own.group == n
        ]
        return chances | {name: replace(chances[name], group=shaken[0]) for name in shaken}

    def _occurrence(self, situation: str, present: float, years: Array) -> Array:
        details = self._dam.situations.assessed[situation]
        if self._trend is None or details.family is None or details.earthquake:
            return np.full(len(years), present)
        now, then = self._trend.occurrence(np.array([self.present]))[0], self._trend.occurrence(years)
        share = then / now if details.water == "flood" else (1 - then) / max(1 - now, 1e-12)
        return np.minimum(present * share, 1.0)

    def _aged(self, problem: Problem) -> Problem:
        if self._trend is None or FLOOD_RISE not in problem.model.axis:
            return problem
        if problem.model.by_name[FLOOD_RISE].origin != "II:3.2":
            raise self.case.error(["flood", "trend"], f"a trend cannot act on a {FLOOD_RISE} that the case overrides")
        return self._trend.applied(problem)

    def is_met_in_service(self, situation: str) -> bool:
        return bool(_MET_IN_SERVICE.fullmatch(situation))

    def system_modes(self, situation: str, name: str, whole: bool = False) -> list[Mode]:
        own = [state for state in self.limit_states if name in (WHOLE_DAM, state[0]) and self.is_ultimate(state[1])]
        return [self.mode(situation, *state) for state in own]

    def failure_modes(self, situation: str) -> list[Mode]:
        return self.system_modes(situation, WHOLE_DAM)

    def shared_names(self) -> tuple[dict[tuple[str | None, str], str], dict[tuple[str, str], float]]:
        found: dict[tuple[str | None, str], str] = {}
        correlations: dict[tuple[str, str], float] = {}
        monoliths = {ProblemName(monolith, "", name).component: monolith for monolith, name in self.limit_states}
        for situation in self._problems.situations:
            for system in (system for monolith, system in self._problems.systems(situation) if monolith is None):
                correlations |= system.model.correlations
                for component in system.components:
                    for own, name in component.names.items():
                        found.setdefault((monoliths[component.name], own), name)
        return found, correlations

    def uncredited_relief(self) -> list[str]:
        keys = {name: keys_of(self._dam.spec.monoliths[i], UpliftKeys) for name, i in self._dam.monoliths.items()}
        return [n for n, own in keys.items() if any(x and not x.monitored for x in (own.drains, own.grout_curtain))]

    def _keys_under(self, load: CarriedLoad, path: KeyPath) -> dict[str, Any]:
        if load.situation:
            raise self.case.error([*path, "situation"], "in a dam case, give water_level or variables instead")
        if load.water_level and self._dam.spec.water.tailwater_rating and not load.tailwater_level:
            raise self.case.error(path, "the tailwater rises with floods, so give the tailwater_level of that day too")
        if FLOOD_RISE in load.variables:
            raise self.case.error([*path, "variables", FLOOD_RISE], "give the flood as water_level")
        keys: dict[str, Any] = {
            key: level for key in ("water_level", "tailwater_level") if (level := getattr(load, key))
        }
        keys |= {"ice": "ice_load" in load.variables, "variables": load.variables}
        keys["earthquake"] = ACCELERATION in load.variables and self._dam.situations.earthquake is not None
        kind = with_keys(SituationSpec, self.case.parts, "situation_keys")
        return {"situations": [kind(name=CARRIED, occurrence=1.0, **keys)]}

    def loss(self, situation: str, formula: str, path: KeyPath) -> Problem:
        built = self._dam.model(next(iter(self._dam.monoliths)), situation)
        program = self._compiled(formula, path, {"year": YEAR}, ["water_level", YEAR], {})

        def loss(values: Values) -> Real:
            derived = built.planes[BASE].statics(values).values
            return program({name: derived[YEAR if name == YEAR else "head_level"] for name in program.inputs})

        with np.errstate(all="ignore"):
            loss(recording := Recording(built.model.means))
        return self._aged(Problem("loss", built.model.restricted(recording.read), loss))


class FormulaSource(Source):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert isinstance(self._problems, FormulaProblems)
        self._formulas = self._problems.formulas
        self._joined: dict[tuple[str, str], Mode] = {}

    def is_ultimate(self, limit_state: str) -> bool:
        own = self.target_of(limit_state)
        return own is None or self.target is None or not own < LEAST_ULTIMATE_TARGET <= self.target

    def system_modes(self, situation: str, name: str, whole: bool = False) -> list[Mode]:
        system = next(system for system in self._formulas.systems(situation) if system.name == name)

        def as_one(group: Group, label: str) -> Mode:
            if (situation, label) not in self._joined:
                model = system.model.restricted({own for component in group.components() for own in component.names})
                states = tuple(dict.fromkeys(component.name for component in group.components()))
                self._joined[situation, label] = Mode(label, None, states, System(label, model, group).as_problem())
            return self._joined[situation, label]

        def members(member: Component | Group) -> Iterator[Mode]:
            if isinstance(member, Component):
                yield self.mode(situation, None, member.name)
            elif member.kind == "series" or len(member.members) == 1:
                yield from (mode for part in member.members for mode in members(part))
            else:
                yield as_one(member, member.fold(lambda c: c.name, "({} or {})".format, "({} and {})".format)[1:-1])

        modes = [as_one(system.group, name)] if whole else members(system.group)
        return list({mode.name: mode for mode in modes}.values())

    def failure_modes(self, situation: str) -> list[Mode]:
        inner = {name for member in self._formulas.spec.systems.values() for name in named_members(member)}
        modes = [mode for name in self.systems if name not in inner for mode in self.system_modes(situation, name)]
        modes += [self.mode(situation, None, name) for _, name in self.limit_states if name not in inner]
        return list({mode.name: mode for mode in modes if any(map(self.is_ultimate, mode.limit_states))}.values())

    def _keys_under(self, load: CarriedLoad, path: KeyPath) -> dict[str, Any]:
        situations = self._formulas.situations
        if load.water_level or load.tailwater_level:
            raise self.case.error(path, "a formula case has no water_level; give the load under variables")
        if load.situation is None and len(situations) > 1:
            raise self.case.error(path, f"give the situation in which it acted: {', '.join(situations)}")
        name = load.situation or next(iter(situations))
        if name not in situations:
            raise self.case.error([*path, "situation"], f"there is no situation '{name}'{suggestion(name, situations)}")
        update = {"occurrence": 1.0, "variables": situations[name].variables | load.variables}
        return {"situations": {CARRIED: situations[name].model_copy(update=update)}, "combinations": {}}

    def loss(self, situation: str, formula: str, path: KeyPath) -> Problem:
        model, definitions = self._formulas.model(situation), self._formulas.definitions(situation)
        program = self._compiled(formula, path, definitions, list(model.by_name), model.constants)
        return Problem("loss", model.restricted(program.inputs), program)


def source_of(case: Case) -> Source:
    """Return the source of a case. Raises `InputError` if it is faulty, or has an expensive model."""
    problems = problems_of(case)
    if not problems.names:
        raise case.error(["situations"], "no situation can be assessed")
    for name in problems.select(situation=problems.names[0].situation):
        if problems.problem(name).expensive:
            raise case.error([], f"{name.limit_state} is an expensive model, and this study needs millions of calls")
    return DamSource(case) if isinstance(problems, DamProblems) else FormulaSource(case)
