"""The problems and systems of a formula case."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import product
from typing import Any

from pmcd_ot.assessment.problem_set import Mode, ProblemName, ProblemSet, Standing, Verification
from pmcd_ot.assessment.year import YearModel
from pmcd_ot.case.case import Case
from pmcd_ot.case.formulas.losses import compiled_loss, loss_formulas
from pmcd_ot.case.formulas.model import FormulaModel, system_of
from pmcd_ot.case.formulas.names import named_members
from pmcd_ot.case.formulas.spec import FormulaCaseSpec
from pmcd_ot.case.formulas.unused import names_in, unused_in_formulas
from pmcd_ot.catalogue.copulas import check_copula_names, unused_copulas
from pmcd_ot.catalogue.service import CARRIED, CarriedLoad
from pmcd_ot.catalogue.unused import Scope, unused_correlations, unused_statements
from pmcd_ot.errors import Faults, suggestion
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.averaging import IDLE_CORRELATION_LENGTH
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.reads import names_read
from pmcd_ot.reliability.systems import Component, Group, System
from pmcd_ot.results.records import (
    LimitStateRecord,
    Result,
    SituationRecord,
)


class FormulaProblems(ProblemSet):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert isinstance(case.spec, FormulaCaseSpec)
        self.spec = case.spec
        self.formulas = FormulaModel(case, case.spec)
        self._joined: dict[tuple[str, str], Mode] = {}
        self.check_size()
        self.formulas.check()
        self.year = YearModel(
            occurrences={name: situation.occurrence for name, situation in self.formulas.situations.items()},
            combinations={name: self.formulas.weights(name) for name in self.spec.combinations},
        )
        self.situations = {
            name: SituationRecord(name=name, description=own.description or "", occurrence=self.year.probability(name))
            for name, own in self.formulas.situations.items()
        }

    @property
    def size(self) -> int:
        return len(self.formulas.situations) * len(self.formulas.limit_states)

    @cached_property
    def names(self) -> list[ProblemName]:
        return [ProblemName(None, *names) for names in product(self.situations, self.formulas.limit_states)]

    def _described(self, limit_state: str) -> Standing:
        spec = self.spec.limit_states.get(limit_state)
        return Standing(spec.target, spec.ultimate) if spec else Standing()

    def _verification(self, name: ProblemName) -> Verification:
        _, situation, state = name
        return Verification(
            name,
            self.formulas.problem(situation, state),
            self.target_of(state),
            self.situations[situation].occurrence,
            self.allowed_overestimate,
            lambda values: (self.formulas.terms(situation, state, values), None),
        )

    def models(self) -> Iterator[tuple[str | None, str, Model]]:
        return ((None, situation, self.formulas.model(situation)) for situation in self.situations)

    def systems(self, situation: str) -> Iterable[tuple[str | None, System]]:
        return ((None, self._without_serviceability(system)) for system in self.formulas.systems(situation))

    def _ends_life(self, member: Component | Group) -> bool:
        """A system names its members, so only one that is stated not to be ultimate is taken out of it."""
        if isinstance(member, Component):
            return self.standing(member.name).ultimate is not False
        return any(map(self._ends_life, member.members))

    def _ultimate_part(self, group: Group) -> Group:
        """A parallel group stays whole: its failure may well need a crack, which alone ends no life."""
        if group.kind == "parallel":
            return group
        members = filter(self._ends_life, group.members)
        return Group("series", tuple(self._ultimate_part(m) if isinstance(m, Group) else m for m in members))

    def _without_serviceability(self, system: System) -> System:
        if not self._ends_life(system.group):  # then it is a system of serviceability alone
            return system
        return system_of(system.name, system.model, self._ultimate_part(system.group))

    @property
    def system_names(self) -> dict[str, str | None]:
        return dict.fromkeys(self.spec.systems)

    def _as_written(self, situation: str, name: str) -> System:
        return next(system for system in self.formulas.systems(situation) if system.name == name)

    def left_out_of(self, system: str) -> list[str]:
        written = self._as_written(next(iter(self.situations)), system)
        kept = {component.name for component in self._without_serviceability(written).components}
        return [component.name for component in written.components if component.name not in kept]

    def _as_one_mode(self, situation: str, label: str, group: Group) -> Mode:
        if (situation, label) not in self._joined:
            states = tuple(dict.fromkeys(component.name for component in group.components()))
            problem = system_of(label, self.formulas.model(situation), group).as_problem()
            self._joined[situation, label] = Mode(label, None, states, problem, any(map(self.is_ultimate, states)))
        return self._joined[situation, label]

    def _modes_of(self, situation: str, member: Component | Group) -> Iterator[Mode]:
        if isinstance(member, Component):
            yield self.mode(situation, None, member.name)
        elif member.kind == "series" or len(member.members) == 1:
            for part in member.members:
                yield from self._modes_of(situation, part)
        else:
            in_brackets = member.fold(lambda part: part.name, "({} or {})".format, "({} and {})".format)
            yield self._as_one_mode(situation, in_brackets[1:-1], member)

    def system_modes(self, situation: str, system: str) -> list[Mode]:
        group = self._without_serviceability(self._as_written(situation, system)).group
        return list(dict.fromkeys(self._modes_of(situation, group)))

    def failure_modes(self, situation: str) -> list[Mode]:
        inner = {name for member in self.spec.systems.values() for name in named_members(member)}
        modes = [mode for name in self.spec.systems if name not in inner for mode in self.system_modes(situation, name)]
        modes += [self.mode(situation, None, name) for name in self.formulas.limit_states if name not in inner]
        return [mode for mode in dict.fromkeys(modes) if mode.ultimate]

    def priced_modes(self, situation: str) -> dict[Mode, list[str]]:
        collapses = self.failure_modes(situation)

        def priced(mode: Mode, ways: list[Mode]) -> Mode:
            """A loss ends no life that would go on without it, as after one member of a parallel system."""
            ends_life = all(way in collapses for way in ways)
            return mode if mode.ultimate == ends_life else replace(mode, ultimate=ends_life)

        keys = {}
        for name in self.formulas.limit_states:
            mode = self.mode(situation, None, name)
            keys[priced(mode, [mode])] = [name]
        mappings = [own.failure for own in self.spec.consequences.values() if not isinstance(own.failure, str)]
        for _, system in self.systems(situation):
            if any(system.name in mapping for mapping in mappings):
                mode = self._as_one_mode(situation, system.name, system.group)
                keys[priced(mode, self.system_modes(situation, system.name))] = [system.name]
        return keys

    def loss(self, situation: str, formula: str, path: KeyPath) -> Problem:
        model = self.formulas.model(situation)
        definitions = self.formulas.definitions(situation)
        program = compiled_loss(self.case, formula, path, definitions, list(model.by_name), model.constants)
        return Problem("loss", model.restricted(program.inputs), program)

    def keys_under(self, load: CarriedLoad, path: KeyPath) -> dict[str, Any]:
        situations = self.formulas.situations
        if load.water_level or load.tailwater_level:
            raise self.case.error(path, "a formula case has no key water_level; give the load under the key variables")
        if load.gates:
            raise self.case.error([*path, "gates"], "a formula case has no gates; leave this key out")
        if load.situation is None and len(situations) > 1:
            raise self.case.error(path, f"give the situation in which it acted: {', '.join(situations)}")
        name = load.situation or next(iter(situations))
        if name not in situations:
            raise self.case.error([*path, "situation"], f"there is no situation '{name}'{suggestion(name, situations)}")
        update = {"occurrence": 1.0, "variables": load.variables_over(situations[name].variables)}
        return {"situations": {CARRIED: situations[name].model_copy(update=update)}, "combinations": {}}

    def _read_by(self, name: ProblemName) -> set[str]:
        texts = list(loss_formulas(self.case))
        if name.limit_state in self.case.own_limit_states:
            return names_read(self.problem(name)) | names_in(self.formulas, name.situation, texts)
        texts.append(self.spec.limit_states[name.limit_state].formula)
        return names_in(self.formulas, name.situation, texts)

    def _model_of(self, name: ProblemName) -> Model:
        return self.formulas.model(name.situation)

    def scopes(self) -> list[Scope]:
        return [
            Scope(
                None,
                name,
                self.formulas.model(name),
                self.formulas.all_statements(name),
                partial(self.is_read, None, name),
            )
            for name in self.situations
        ]

    def unused(self) -> Iterable[Notice]:
        scopes = self.scopes()
        yield from unused_statements(self.case, scopes, needs_variables=True)
        yield from unused_correlations(self.case, self.spec.correlations, scopes)
        yield from unused_copulas(self.case, scopes)
        for name in dict.fromkeys(v.name for scope in scopes for v in scope.model.variables if v.correlation_length):
            yield IDLE_CORRELATION_LENGTH(name=name, reason="a formula case has no contact to average over")
        yield from unused_in_formulas(self.formulas, scopes)

    def particulars(self, results: Sequence[Result]) -> dict[str, Any]:
        return super().particulars(results) | {"definitions": self.spec.definitions}

    def check(self) -> None:
        faults = Faults()
        for name in self.names:
            with faults:
                self.problem(name)
        faults.check()
        check_copula_names(self.case, map(self.formulas.model, self.situations))
        list(self.systems(next(iter(self.situations))))

    def limit_states(self) -> list[LimitStateRecord]:
        records = []
        for name in self.formulas.limit_states:
            if own := self.case.own_limit_states.get(name):
                record = LimitStateRecord(name=name, formula=own.formula, extension=True)
            else:
                spec = self.spec.limit_states[name]
                record = LimitStateRecord(name=name, formula=spec.formula, source=spec.description or "")
            records.append(record.model_copy(update={"ultimate": self.is_ultimate(name)}))
        return records
