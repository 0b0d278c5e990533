"""The problems and systems of a dam case."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from pmcd_ot.arrays import Real, Recording, Values
from pmcd_ot.assessment.conformity.classes import is_high_class, without_bolts
from pmcd_ot.assessment.dam_records import checks_of, drawing, flood_record, forces_at
from pmcd_ot.assessment.elastic_records import elastic_drawings, with_section_checked
from pmcd_ot.assessment.flood_checks import with_tables_checked
from pmcd_ot.assessment.mean_forces import mean_forces
from pmcd_ot.assessment.own_code import OwnCode, forces_outside, in_dam, loads_without_statics
from pmcd_ot.assessment.problem_set import Mode, ProblemName, ProblemSet, Standing, Verification
from pmcd_ot.assessment.worst_state import over_states
from pmcd_ot.assessment.year import YearModel
from pmcd_ot.case.case import Case
from pmcd_ot.case.dam_spec import DamCaseSpec
from pmcd_ot.case.formulas.losses import compiled_loss
from pmcd_ot.catalogue.copulas import check_copula_names, unused_copulas
from pmcd_ot.catalogue.joint import check_copulas_of
from pmcd_ot.catalogue.service import CarriedLoad
from pmcd_ot.catalogue.unused import Scope, unused_correlations, unused_statements
from pmcd_ot.dam.dam import WHOLE_DAM, Dam
from pmcd_ot.dam.expensive import doubtful_inputs, knows_gates, model_problem
from pmcd_ot.dam.failure_modes.rock_joint import joints_of
from pmcd_ot.dam.gate_states import was_carried
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.dam.part import FailureMode
from pmcd_ot.dam.service import FloodYears, is_met_in_service, situations_under
from pmcd_ot.dam.stand_ins import stand_ins
from pmcd_ot.dam.systems import copula_caveats, series_system
from pmcd_ot.dam.unused import unused_in_dam, why_unread
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.gates import MODEL_IGNORES_GATES
from pmcd_ot.notices.codes.own_code import REPLACED_LOAD
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import OutsideFunction, Problem
from pmcd_ot.reliability.reads import names_read
from pmcd_ot.reliability.systems import System
from pmcd_ot.results.elastic import ElasticDrawing
from pmcd_ot.results.records import LimitStateRecord, NotAssessed, Result, SituationRecord


def _with_crack_at_mean(built: MonolithModel, plane: str, mode: FailureMode, problem: Problem) -> Problem | None:
    if problem.expensive or built.planes[plane].monolith.cracks is not None:
        return None
    fixed = built.at_mean(built.planes[plane])
    unmoved = mode.feels_crack == "no" or (mode.feels_crack == "fixed" and not any(fixed.monolith.cracks or ()))
    if mode.feels_crack == "drained":
        unmoved = not joints_of(built.monolith.spec)[mode.item].drained
    return problem if unmoved else built.problem(problem.name, fixed, mode)


def _reviewed(
    built: MonolithModel, mode: FailureMode, problem: Problem, result: Result, estimate: Estimate, budget: int | None
) -> Result:
    result = with_section_checked(built, mode, problem, result, estimate, budget)
    return with_tables_checked(built.monolith, problem, result)


def _number(number: float, values: Values) -> float:
    return number


class DamProblems(ProblemSet):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert isinstance(case.spec, DamCaseSpec)
        self.dam = Dam(case, case.spec, case.parts, case.priors)
        situations = self.dam.situations
        self.situations = {
            name: SituationRecord(name=name, description=situation.title, occurrence=situation.occurrence)
            for name, situation in situations.assessed.items()
        }
        self.floods = FloodYears(self.dam)
        self.year = YearModel(
            occurrences={name: situation.occurrence for name, situation in situations.assessed.items()},
            combinations=situations.combinations,
            one_event={name for name, own in situations.assessed.items() if situations.is_the_earthquake(own)},
            never_met={name for name, situation in situations.assessed.items() if not is_met_in_service(situation)},
            trend=self.floods.occurrence,
        )

    @property
    def not_assessed(self) -> list[NotAssessed]:
        return [NotAssessed(**item._asdict()) for item in self.dam.situations.not_assessed]

    @cached_property
    def names(self) -> list[ProblemName]:
        names = []
        for monolith in self.dam.monoliths:
            limit_states = self.dam.limit_states_of(monolith)
            for situation in self.situations:
                names += [ProblemName(monolith, situation, limit_state) for limit_state in limit_states]
        return names

    @property
    def size(self) -> int:
        return len(self.situations) * sum(len(self.dam.limit_states_of(name)) for name in self.dam.monoliths)

    def _described(self, limit_state: str) -> Standing:
        _, mode = self.dam.possible_limit_states.get(limit_state) or self.dam.limit_states[limit_state]
        target = self.case.catalogue[mode.target_entry]["beta"] if mode.target_entry else mode.target
        return Standing(target, mode.ultimate)

    def _verification(self, name: ProblemName) -> Verification:
        built = self.dam.model(name.monolith or "", name.situation)
        if self._is_blind_to_gates(name.limit_state, built):
            return replace(self._in_one_state(name, built), gates=None)
        states = [self._in_one_state(name, state) for state in built.states]
        return over_states(states, built.model, was_carried(built.monolith.situation))

    def with_fixed(self, name: ProblemName, numbers: Mapping[str, float]) -> Verification:
        """Return a verification in which these numbers replace those that the parts have fixed for g."""
        built = self.dam.model(name.monolith or "", name.situation)
        plane, mode = self.dam.limit_states[name.limit_state]
        fixed = {key: partial(_number, number) for key, number in numbers.items()}
        states = []
        for state in built.states:
            changed = replace(state.planes[plane], derived={**state.planes[plane].derived, **fixed})
            problem = state.problem(name.limit_state, changed, mode)
            states.append(replace(self._in_one_state(name, state), problem=problem))
        return over_states(states, built.model, was_carried(built.monolith.situation))

    def _is_blind_to_gates(self, limit_state: str, built: MonolithModel) -> bool:
        model = self.case.models.get(limit_state)
        return model is not None and built.gates is not None and not knows_gates(model, built)

    def _in_one_state(self, name: ProblemName, built: MonolithModel) -> Verification:
        plane, mode = self.dam.limit_states[name.limit_state]
        if model := self.case.models.get(name.limit_state):
            problem = model_problem(model, built, name.situation, self.dam.models(), self.case.plugins)
        else:
            problem = built.problem(name.limit_state, built.planes[plane], mode)
        return Verification(
            name,
            problem,
            self.target_of(name.limit_state),
            built.monolith.situation.occurrence,
            self.allowed_overestimate,
            lambda values: (
                {} if model else built.terms(plane, mode, values),
                forces_at(built, values, plane) if values else None,
            ),
            partial(_with_crack_at_mean, built, plane, mode, problem),
            lambda: without_bolts(built, plane, mode, problem) if is_high_class(self) else None,
            reviewed=partial(_reviewed, built, mode, problem),
            gates=built.gates.words if built.gates else None,
        )

    def models(self) -> Iterator[tuple[str | None, str, Model]]:
        return ((built.monolith.name, built.monolith.situation.name, built.model) for built in self.dam.built())

    def systems(self, situation: str) -> Iterable[tuple[str | None, System]]:
        members = []
        for monolith in self.dam.monoliths:
            names = [ProblemName(monolith, situation, state) for state in self.dam.limit_states_of(monolith)]
            if problems := {n.component: self.problem(n) for n in names if self.is_ultimate(n.limit_state)}:
                members.append((self.dam.model(monolith, situation), problems))
                yield monolith, series_system(monolith, members[-1:], {})
        if members:
            yield None, series_system(WHOLE_DAM, members, self.monolith_correlations)

    @property
    def monolith_correlations(self) -> Mapping[str, float]:
        return self.dam.spec.monolith_correlations

    @cached_property
    def system_names(self) -> dict[str, str | None]:
        names: dict[str, str | None] = {}
        for monolith, limit_state in self.placed_limit_states:
            if monolith and self.is_ultimate(limit_state):
                names[monolith] = monolith
        return names | {WHOLE_DAM: None} if names else {}

    def _members(self, system: str) -> list[tuple[str | None, str]]:
        return [(monolith, state) for monolith, state in self.placed_limit_states if system in (WHOLE_DAM, monolith)]

    def left_out_of(self, system: str) -> list[str]:
        return list(dict.fromkeys(state for _, state in self._members(system) if not self.is_ultimate(state)))

    def over_the_years(self, problem: Problem) -> Problem:
        return self.floods.applied(problem)

    def system_modes(self, situation: str, system: str) -> list[Mode]:
        members = self._members(system)
        return [self.mode(situation, monolith, state) for monolith, state in members if self.is_ultimate(state)]

    def failure_modes(self, situation: str) -> list[Mode]:
        return self.system_modes(situation, WHOLE_DAM)

    def priced_modes(self, situation: str) -> dict[Mode, list[str]]:
        keys = {}
        for monolith, limit_state in self.placed_limit_states:
            mode = self.mode(situation, monolith, limit_state)
            keys[mode] = [mode.name, limit_state]
            if monolith and mode.ultimate:
                keys[mode].append(monolith)
        return keys

    def loss(self, situation: str, formula: str, path: KeyPath) -> Problem:
        built = self.dam.model(next(iter(self.dam.monoliths)), situation)
        program = compiled_loss(self.case, formula, path, {"year": YEAR}, ["water_level", YEAR], {})

        def loss(values: Values) -> Real:
            derived = built.planes[BASE].statics(values).values
            return program({name: derived[YEAR if name == YEAR else "head_level"] for name in program.inputs})

        recording = Recording(built.model.means)
        with np.errstate(all="ignore"):
            loss(recording)
        return self.over_the_years(Problem("loss", built.model.restricted(recording.read), loss))

    def keys_under(self, load: CarriedLoad, path: KeyPath) -> dict[str, Any]:
        return {"situations": situations_under(self.dam, load, path)}

    def _read_by(self, name: ProblemName) -> set[str]:
        problem = self.problem(name)
        if problem.expensive or isinstance(problem.g, OutsideFunction):
            return names_read(problem)
        states = self.dam.model(name.monolith or "", name.situation).states
        return set().union(*(state.read_by(*self.dam.limit_states[name.limit_state]) for state in states))

    def _model_of(self, name: ProblemName) -> Model:
        return self.dam.model(name.monolith or "", name.situation).model

    def scopes(self) -> list[Scope]:
        scopes = []
        for built in self.dam.built():
            monolith = built.monolith
            place = monolith.name, monolith.situation.name
            is_read = partial(self.is_read, *place)
            why = partial(why_unread, monolith)
            instead = partial(stand_ins, monolith, is_read)
            scopes.append(Scope(*place, built.model, monolith.all_statements(), is_read, why, instead))
        return scopes

    def unused(self) -> Iterable[Notice]:
        if not list(self.dam.models()):
            return
        scopes = self.scopes()
        changed = {name.removeprefix("variables.").partition(".")[0] for name in self.case.changes}
        yield from unused_statements(self.case, scopes, changed)
        yield from unused_correlations(self.case, self.case.spec.correlations, scopes)
        yield from unused_copulas(self.case, scopes)
        yield from unused_in_dam(self.dam, scopes, self.case.own_loads)
        yield from loads_without_statics(self.dam)
        yield from (REPLACED_LOAD(name=name) for name in sorted(self.case.replaced_loads))

    def own_code(self) -> Iterator[OwnCode]:
        return in_dam(self.dam)

    def limit_states(self) -> list[LimitStateRecord]:
        used = {name.limit_state for name in self.names}
        return [
            LimitStateRecord(
                name=name,
                formula=mode.formula,
                source=mode.clause,
                extension=mode.extension,
                ultimate=self.is_ultimate(name),
            )
            for name, (_, mode) in self.dam.limit_states.items()
            if name in used
        ]

    def gaps(self) -> list[Notice]:
        return self.dam.gaps()

    def caveats(self) -> Iterable[Notice]:
        yield from self.dam.caveats()
        yield from super().caveats()
        yield from dict.fromkeys(notice for built in self.dam.built() for notice in forces_outside(built))
        if self.case.copulas and len(self.dam.monoliths) > 1:
            for built in self.dam.built():
                yield from copula_caveats(built.model, self.dam.spec.monolith_correlations)
        for name, model in self.case.models.items():
            for built in self.dam.models():
                yield from doubtful_inputs(model, built)
            if any(self._is_blind_to_gates(name, built) for built in self.dam.built()):
                yield MODEL_IGNORES_GATES(name=name)

    def elastic_sections(self, results: Sequence[Result]) -> list[ElasticDrawing]:
        return elastic_drawings(self.dam, [r for r in results if r.limit_state not in self.case.models])

    def particulars(self, results: Sequence[Result]) -> dict[str, Any]:
        dam = self.dam
        return super().particulars(results) | {
            "forces": mean_forces(self, dam, dam.models(), results),
            "checks": [check for built in dam.models() for check in checks_of(built)],
            "flood": flood_record(dam.flood, dam.bands) if dam.flood else None,
            "drawings": [drawing(dam, name) for name in dam.monoliths],
        }

    def _check_copulas(self) -> None:
        if not self.case.copulas:
            return
        check_copula_names(self.case, (built.model for built in self.dam.models()))
        for situation in self.situations:
            for _, system in self.systems(situation):
                # The correlations that a system adds are between monoliths, and a copula takes those.
                check_copulas_of(replace(system.model, correlations={}))

    def check(self) -> None:
        self.check_size()
        self.dam.check()
        _ = [self.problem(name) for name in self.names if name.limit_state in self.case.models]
        spec = self.dam.spec
        self._check_copulas()
        has_fields = any(variable.patch for built in self.dam.built() for variable in built.model.random)
        is_correlated = spec.monolith_correlations or spec.correlations or has_fields
        for situation in self.situations if is_correlated and spec.monoliths[1:] else ():
            try:
                _ = [system.model.cholesky for monolith, system in self.systems(situation) if monolith is None]
            except ValueError as error:
                key = "monolith_correlations" if spec.monolith_correlations else "correlations"
                if has_fields:
                    cause = f"over all monoliths, with their correlation_length, {error}"
                    advice = "; give variables that are correlated with each other the same length"
                    raise self.case.error([key] if getattr(spec, key) else [], cause + advice) from None
                raise self.case.error([key], f"over all monoliths, {error}") from None
