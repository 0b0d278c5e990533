"""The problems and systems of a dam case."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.bands import band_warnings, make_bands
from pmcd_ot.assessment.dam_remarks import remark_on
from pmcd_ot.assessment.dam_systems import WHOLE_DAM, series_system
from pmcd_ot.assessment.flood import Flood
from pmcd_ot.assessment.forces import forces_at
from pmcd_ot.assessment.gaps import find_gaps
from pmcd_ot.assessment.loads import bolt_capacities
from pmcd_ot.assessment.plan import Faults, Key, Plan, Remarks
from pmcd_ot.assessment.records import Forces, LimitStateRecord, SituationRecord
from pmcd_ot.assessment.shapes import make_geometry, with_stop_logs
from pmcd_ot.assessment.site import Site, numbered
from pmcd_ot.assessment.situations import Situations
from pmcd_ot.assessment.structure import BASE, Structure
from pmcd_ot.case.case import Case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.variables import checked_correlations
from pmcd_ot.errors import suggestion
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.limit_states import LIMIT_STATES, LimitState
from pmcd_ot.mechanics.section import ON_BASE
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reading.text import fold
from pmcd_ot.reliability.model import Model, Variable
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.systems import System

# An override of these is let through, with a warning, where the case does not bring them into play.
_OCCASIONAL = ("ice_load", "ice_load_limit", "flood_rise")


def _as_balance(g: Callable[[Statics], Real], statics: Statics) -> tuple[Real, Real]:
    return g(statics), 0.0


class DamPlan(Plan):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert isinstance(case.spec, DamCaseSpec)
        spec = self.spec = case.spec
        self.monoliths = {monolith.name or f"M{index + 1}": index for index, monolith in enumerate(spec.monoliths)}
        self._geometries: dict[tuple[str, float], Geometry] = {}
        self._structures: dict[tuple[str, str], Structure] = {}
        self._problems: dict[Key, Problem] = {}
        self._made: dict[Any, Variable] = {}
        self._check_case()
        self.flood = Flood(case, spec) if spec.flood else None
        self.bands = make_bands(self.flood) if self.flood else []
        self._situations = Situations(case, spec, self.flood, self.bands)
        self.situations = {
            name: SituationRecord(name=name, description=situation.title, occurrence=situation.occurrence)
            for name, situation in self._situations.assessed.items()
        }
        self.combinations, self.not_assessed = self._situations.combinations, self._situations.not_assessed

    def _check_case(self) -> None:
        spec, water = self.spec, self.spec.water
        found: list[tuple[KeyPath, str]] = []
        if self.ultimate_target is None:
            found.append((["consequence_class"], "a dam needs its consequence_class (A, B, C or U), or a target"))
        for index, monolith in enumerate(spec.monoliths):
            name = monolith.name or f"M{index + 1}"
            if self.monoliths[name] != index or name == WHOLE_DAM:
                found.append((["monoliths", index], f"the name '{name}' is used twice"))
        if water.tailwater_level is not None and water.tailwater_level > water.retention_level:
            found.append((["water", "tailwater_level"], "lies above the retention level"))
        if water.crest_level is not None and water.crest_level < water.retention_level:
            found.append((["water", "crest_level"], "lies below the retention level"))
        if rating := water.tailwater_rating:
            steps = np.diff(sorted(rating), axis=0)
            if (steps[:, 0] <= 0).any() or (steps[:, 1] < 0).any():
                found.append((["water", "tailwater_rating"], "the level must rise with the discharge"))
            if not (spec.flood and (spec.flood.spillways or spec.flood.crests)):
                found.append((["water", "tailwater_rating"], "needs flood, with the spillways that give the discharge"))
        for key, words, known in (
            ("limit_states", spec.limit_states, LIMIT_STATES),
            ("criteria", spec.criteria, self.case.catalogue["criteria"].data),
        ):
            unknown = [word for word in words or [] if fold(word) not in map(fold, known)]
            found += [([key], f"'{word}' is not known{suggestion(word, known)}") for word in unknown]
        for word in spec.limit_states or []:
            needs = fold(word) in LIMIT_STATES and LIMIT_STATES[fold(word)].needs
            if needs and not any(getattr(monolith, needs) for monolith in spec.monoliths):
                found.append((["limit_states"], f"{word} needs a monolith with {needs}"))
        faults = Faults()
        faults.found = [self.case.document.fault(*fault) for fault in found]
        faults.check()

    def geometry(self, monolith: str, closed: float = 0.0) -> Geometry:
        if (monolith, closed) not in self._geometries:
            index = self.monoliths[monolith]
            spec, level = self.spec.monoliths[index], self.spec.water.retention_level
            if closed:
                geometry = with_stop_logs(spec, self.geometry(monolith), closed)
                try:
                    _ = geometry.wetted
                except ValueError as error:
                    raise self.case.error(["monoliths", index, "gates"], f"with stop logs, {error}") from None
            else:
                geometry = make_geometry(self.case, spec, ["monoliths", index])
            if level <= geometry.base.heel[1]:
                cause = (
                    f"{level:g} is not above the base of {monolith}, at "
                    f"{geometry.base.heel[1]:g}; give a level, not a depth"
                )
                raise self.case.error(["water", "retention_level"], cause)
            self._geometries[monolith, closed] = geometry
        return self._geometries[monolith, closed]

    @cached_property
    def crest_level(self) -> tuple[float, str]:
        """The reservoir's level in situation 5, and where it comes from."""
        water = self.spec.water
        if water.crest_level is not None:
            return water.crest_level, "as the case states"
        tops = {name: self.geometry(name).crest for name in self.monoliths}
        tops = {name: top for name, top in tops.items() if top > water.retention_level + ON_BASE}
        closed = {name: top for name, top in tops.items() if not self.spec.monoliths[self.monoliths[name]].gates}
        if not tops:
            return water.retention_level, "the retention level, as no monolith reaches above it"
        lowest = min(closed or tops, key=tops.__getitem__)
        kind = "non-overflow monolith" if closed else "monolith that reaches above the retention level"
        return tops[lowest], f"the top of {lowest}, the lowest {kind}"

    def structure(self, monolith: str | None, situation: str) -> Structure:
        assert monolith is not None
        if (monolith, situation) not in self._structures:
            details = self._situations.assessed[situation]
            if details.water == "crest":
                details = replace(details, crest_level=self.crest_level[0])
            geometry = self.geometry(monolith, details.closed)
            site = Site(self.case, self.monoliths[monolith], geometry, details, self.flood, self._made)
            self._structures[monolith, situation] = Structure(site)
        return self._structures[monolith, situation]

    def structures(self) -> Iterator[Structure]:
        return (self.structure(monolith, situation) for monolith in self.monoliths for situation in self.situations)

    @cached_property
    def _states(self) -> dict[str, tuple[str, LimitState]]:
        """Every limit state in use, with the plane that it is checked on."""
        chosen = [fold(word) for word in self.spec.limit_states or [n for n, s in LIMIT_STATES.items() if s.default]]
        states = {name: (BASE, LIMIT_STATES[name]) for name in chosen}
        for number in range(1, 1 + max(len(monolith.lift_joints) for monolith in self.spec.monoliths)):
            for name in ("sliding", "overturning"):
                if name in chosen:
                    states[f"lift_joint_{number}_{name}"] = f"lift_joint_{number}", LIMIT_STATES[name]
        for name, own in self.case.own_limit_states.items():
            state = LimitState(partial(_as_balance, own.function), "Python", "a Python function", extension=True)
            states[name] = BASE, replace(state, ultimate=own.target is None)
        return states

    def built(self) -> list[Structure]:
        """The structures asked for so far: all of them once the plan is checked."""
        return list(self._structures.values())

    def _applying(self, monolith: str) -> list[str]:
        spec = self.spec.monoliths[self.monoliths[monolith]]
        planes = [BASE, *(f"lift_joint_{number + 1}" for number in range(len(spec.lift_joints)))]
        return [
            n
            for n, (plane, state) in self._states.items()
            if plane in planes and (not state.needs or getattr(spec, state.needs))
        ]

    @cached_property
    def keys(self) -> list[Key]:
        return [
            Key(m, situation, name)
            for m in self.monoliths
            for situation in self.situations
            for name in self._applying(m)
        ]

    @property
    def size(self) -> int:
        return len(self.situations) * sum(len(self._applying(monolith)) for monolith in self.monoliths)

    def is_ultimate(self, limit_state: str) -> bool:
        return self._states[limit_state][1].ultimate

    def target(self, limit_state: str) -> float | None:
        if self.is_ultimate(limit_state):
            return self.ultimate_target
        own = self.case.own_limit_states.get(limit_state)
        return own.target if own else self.case.catalogue["heel_stress_target"]["beta"]

    def problem(self, key: Key) -> Problem:
        if key not in self._problems:
            plane, state = self._states[key.limit_state]
            structure = self.structure(key.monolith, key.situation)
            self._problems[key] = structure.problem(key.limit_state, structure.planes[plane], state.balance)
        return self._problems[key]

    def with_crack_at_mean(self, key: Key) -> Problem | None:
        structure, (name, state) = self.structure(key.monolith, key.situation), self._states[key.limit_state]
        if (plane := structure.planes[name]).monolith.cracks is not None:
            return None
        fixed = structure.at_mean(plane)
        unmoved = key.limit_state == "heel_stress" and not any(fixed.monolith.cracks or ())
        if unmoved or key.limit_state == "rock_joint":
            return self.problem(key)
        return structure.problem(key.limit_state, fixed, state.balance)

    def gaps(self) -> list[str]:
        situations, modes = list(self._situations.assessed.values()), set(self._states)
        return list(find_gaps(self.spec, situations, self.not_assessed, modes, self.flood))

    def models(self) -> Iterator[tuple[str | None, str, Model]]:
        return ((s.site.name, s.site.situation.name, s.model) for s in self.built())

    def explain(self, key: Key, values: Values) -> tuple[dict[str, float], Forces | None]:
        structure, (plane, state) = self.structure(key.monolith, key.situation), self._states[key.limit_state]
        statics = structure.planes[plane].statics(structure.model.means | dict(values))
        resistance, action = state.balance(statics)
        terms = dict(statics.terms)
        for index, bolt in enumerate(structure.site.spec.bolts if "passive" in vars(statics) and plane == BASE else []):
            name = numbered("bolt", index, bolt.name)
            capacities = bolt_capacities(structure.site, name, bolt, statics.values)
            terms |= {f"one {name}, {mode} [kN]": force for mode, force in capacities.items()}
        terms |= {"resistance": resistance, "action": action} if np.any(action) else {}
        terms["g"] = resistance - action
        return {name: float(value) for name, value in terms.items()}, forces_at(
            structure, values, plane
        ) if values else None

    def _parts(self, monolith: str, situation: str) -> tuple[Structure, dict[Key, Problem]]:
        keys = [Key(monolith, situation, name) for name in self._applying(monolith) if self.is_ultimate(name)]
        return self.structure(monolith, situation), {key: self.problem(key) for key in keys}

    def systems(self, situation: str) -> Iterable[tuple[str | None, System]]:
        parts = [part for monolith in self.monoliths if (part := self._parts(monolith, situation))[1]]
        yield from ((part[0].site.name, series_system(part[0].site.name, [part], {})) for part in parts)
        if parts:
            yield None, series_system(WHOLE_DAM, parts, self.spec.monolith_correlations)

    def limit_states(self) -> list[LimitStateRecord]:
        used = {key.limit_state for key in self.keys}
        return [
            LimitStateRecord(name=name, formula=state.formula, source=state.source, extension=state.extension)
            for name, (_, state) in self._states.items()
            if name in used
        ]

    def _overrides(self) -> Iterator[tuple[KeyPath, str, set[str]]]:
        """Each name that the case overrides, with the variables that exist where it does so."""
        declared = {(s.site.name, s.site.situation.name): set(s.model.by_name) for s in self.structures()}
        everywhere = set().union(*declared.values())
        for key in ("variables", "monolith_correlations"):
            yield from (([key, name], name, everywhere) for name in getattr(self.spec, key))
        for monolith, index in self.monoliths.items():
            for name in self.spec.monoliths[index].variables:
                own = set().union(*(declared[monolith, situation] for situation in self.situations))
                yield ["monoliths", index, "variables", name], name, own
        for situation in self._situations.assessed.values():
            yield from (([*situation.path, "variables", n], n, everywhere) for n in situation.spec.variables)

    def check(self) -> None:
        self.check_size()
        faults = Faults()
        for monolith in self.monoliths:
            with faults:
                self.geometry(monolith)
                for situation in self.situations:
                    self.structure(monolith, situation)
        faults.check()
        if not self.situations:
            return
        for path, name, known in self._overrides():
            if name not in known and name not in _OCCASIONAL:
                faults.found.append(
                    self.case.document.fault(
                        path, f"there is no variable '{name}' here{suggestion(name, sorted(known))}"
                    )
                )
        with faults:
            checked_correlations(self.case, sorted({name for _, _, model in self.models() for name in model.by_name}))
        faults.check()
        if (self.spec.monolith_correlations or self.spec.correlations) and len(self.monoliths) > 1:
            for situation in self.situations:
                try:
                    _ = [system.model.cholesky for monolith, system in self.systems(situation) if monolith is None]
                except ValueError as error:
                    key = "monolith_correlations" if self.spec.monolith_correlations else "correlations"
                    raise self.case.error([key], f"over all monoliths, {error}") from None

    def remarks(self) -> Remarks:
        remarks = remark_on(self.built())
        remarks.warnings += self._situations.warnings
        if any(structure.site.situation.water == "crest" for structure in self.built()):
            level, origin = self.crest_level
            # Where the tops differ, the choice of one of them must not be overlooked.
            differing = any(abs(structure.site.geometry.crest - level) > ON_BASE for structure in self.built())
            doubtful = differing or level == self.spec.water.retention_level
            kind = remarks.warnings if doubtful and self.spec.water.crest_level is None else remarks.assumptions
            advice = " Give water.crest_level for another level." * (kind is remarks.warnings)
            kind.append(f"Situation 5 has the water at {level:g} m, {origin}.{advice}")
        if self.flood:
            remarks.warnings += self.flood.warnings() + band_warnings(self.flood, self.bands)
        for _, name, known in (
            self._overrides() if len(self._structures) == len(self.monoliths) * len(self.situations) > 0 else ()
        ):
            if name not in known:
                remarks.warnings.append(f"The override of {name} has no effect: the case has no such load.")
        return remarks
