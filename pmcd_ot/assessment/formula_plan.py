"""The problems and systems of a formula case."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from pmcd_ot import limits
from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.plan import Combination, Faults, Key, Plan
from pmcd_ot.assessment.records import Forces, LimitStateRecord, SituationRecord
from pmcd_ot.case.case import Case
from pmcd_ot.case.formula import CONSTANTS, Call, Node, cycles, names, parse
from pmcd_ot.case.formula_spec import FormulaCaseSpec, FormulaSituation, Member
from pmcd_ot.case.program import Program, compile_formulas
from pmcd_ot.case.variables import Given, checked_correlations, make_model, make_variable
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.errors import suggestion
from pmcd_ot.mechanics.statics import Recording
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Function, Problem
from pmcd_ot.reliability.systems import Component, Group, System

MOST_TERMS_SHOWN = 80


class FormulaPlan(Plan):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert isinstance(case.spec, FormulaCaseSpec)
        self.spec = case.spec
        self._situations = self.spec.situations or {"1": FormulaSituation()}
        self.situations = {
            name: SituationRecord(name=name, description=situation.description or "", occurrence=situation.occurrence)
            for name, situation in self._situations.items()
        }
        self.not_assessed = []
        self._names = list(dict.fromkeys([*self.spec.limit_states, *case.own_limit_states]))
        self._models: dict[str, Model] = {}
        self._definitions: dict[str, dict[str, Node]] = {}
        self._problems: dict[Key, Problem] = {}
        self.check_size()
        self._check_names()
        self.combinations = [self._combination(name, parts) for name, parts in self.spec.combinations.items()]

    @property
    def size(self) -> int:
        return len(self._situations) * len(self._names)

    def _check_names(self) -> None:
        spec = self.spec
        faults: list[tuple[KeyPath, str]] = []
        variables = dict.fromkeys([*spec.variables, *self.case.own_marginals])
        known = variables | dict.fromkeys([*spec.definitions, *CONSTANTS])

        def check(name: str, among: Iterable[str], path: KeyPath, kind: str) -> None:
            if name not in among and len(faults) < 100:
                faults.append((path, f"there is no {kind} '{name}'{suggestion(name, among)}"))

        formulas: list[tuple[KeyPath, str]] = [(["definitions", n], text) for n, text in spec.definitions.items()]
        formulas += [(["limit_states", name], state.formula) for name, state in spec.limit_states.items()]
        for label, situation in spec.situations.items():
            for name in situation.variables:
                check(name, variables, ["situations", label, "variables", name], "variable")
            for name, text in situation.definitions.items():
                check(name, spec.definitions, ["situations", label, "definitions", name], "definition")
                formulas.append((["situations", label, "definitions", name], text))
        for path, text in formulas:
            for name in dict.fromkeys(names(parse(text))):
                check(name, known, path, "variable or definition")
        faults += [(["definitions", n], "a variable has this name too") for n in spec.definitions if n in variables]
        for label in self._situations:
            definitions = self.definitions(label)
            needs = {name: [n for n in names(node) if n in definitions] for name, node in definitions.items()}
            faults += [(["definitions", c[0]], f"defined in a circle: {' → '.join(c[:12])}") for c in cycles(needs)]
        for name, parts in spec.combinations.items():
            for label in parts:
                check(label, self._situations, ["combinations", name], "situation")
            if name in self._situations:
                faults.append((["combinations", name], "a situation has this name too"))
        members = {name: list(_named(member)) for name, member in spec.systems.items()}
        parts_known = dict.fromkeys([*self._names, *members])
        for name, used in members.items():
            for part in used:
                check(part, parts_known, ["systems", name], "limit state or system")
            if name in spec.limit_states:
                faults.append((["systems", name], "a limit state has this name too"))
        nested = {name: [part for part in used if part in members] for name, used in members.items()}
        faults += [(["systems", c[0]], f"contains itself: {' → '.join(c[:12])}") for c in cycles(nested)]
        collected = Faults()
        collected.found = [self.case.document.fault(*fault) for fault in faults]
        for label in self._situations:
            with collected:
                self.model(label)
        collected.check()

    def _combination(self, name: str, parts: dict[str, float | None]) -> Combination:
        weights = {label: weight or self._situations[label].occurrence for label, weight in parts.items()}
        if sum(weights.values()) > 1.005:
            cause = (
                f"the probabilities add up to {sum(weights.values()):g}, so these situations cannot exclude each other"
            )
            raise self.case.error(["combinations", name], cause)
        return Combination(name, weights)

    def definitions(self, situation: str) -> dict[str, Node]:
        if situation not in self._definitions:
            texts = self.spec.definitions | self._situations[situation].definitions
            self._definitions[situation] = {name: parse(text) for name, text in texts.items()}
        return self._definitions[situation]

    def model(self, situation: str) -> Model:
        if situation not in self._models:
            own, faults, variables = self._situations[situation].variables, Faults(), []
            everything = list(dict.fromkeys([*self.spec.variables, *self.case.own_marginals]))
            for name in everything:
                givens = [Given(self.spec.variables[name], ["variables", name])] if name in self.spec.variables else []
                if name in own:
                    givens.append(Given(own[name], ["situations", situation, "variables", name]))
                with faults:
                    variables.append(make_variable(self.case, name, Prior(unit=""), givens, ["variables", name]))
            with faults:
                correlations = checked_correlations(self.case, everything)
            faults.check()
            self._models[situation] = make_model(self.case, variables, correlations)
        return self._models[situation]

    def models(self) -> Iterator[tuple[str | None, str, Model]]:
        return ((None, label, self.model(label)) for label in self.situations)

    @cached_property
    def keys(self) -> list[Key]:
        return [Key(None, situation, name) for situation in self.situations for name in self._names]

    def target(self, limit_state: str) -> float | None:
        own = (self.case.own_limit_states.get(limit_state) or self.spec.limit_states[limit_state]).target
        return self.ultimate_target if own is None else own

    def _compile(self, key: Key, nodes: list[Node]) -> Program:
        model = self.model(key.situation)
        try:
            return compile_formulas(nodes, self.definitions(key.situation), model.by_name, model.constants)
        except ValueError as error:
            raise self.case.error(["limit_states", key.limit_state], str(error)) from None

    def _factor_of_safety(self, key: Key, node: Node) -> Function | None:
        """The terms of g that are positive at the means, over those that are negative."""
        definitions = self.definitions(key.situation)
        while isinstance(node, str) and node in definitions:
            node = definitions[node]
        if not (isinstance(node, Call) and node.function == "sum"):
            return None
        terms: list[Node] = [
            Call("sum", (term,), (minus,)) for term, minus in zip(node.arguments, node.inverted, strict=True)
        ]

        def factor(values: Values) -> Real:
            program = self._compile(key, terms)
            helps = [term > 0 for term in program.run(self.model(key.situation).means)]
            pairs = list(zip(program.run(values), helps, strict=True))
            return np.divide(sum(t for t, good in pairs if good), -sum(t for t, good in pairs if not good))

        return factor

    def problem(self, key: Key) -> Problem:
        if key not in self._problems:
            model = self.model(key.situation)
            if own := self.case.own_limit_states.get(key.limit_state):
                own.function(recording := Recording(model.means))
                self._problems[key] = Problem(key.limit_state, model.restricted(recording.read), own.function)
            else:
                node = parse(self.spec.limit_states[key.limit_state].formula)
                program = self._compile(key, [node])
                factor = self._factor_of_safety(key, node)
                self._problems[key] = Problem(key.limit_state, model.restricted(program.inputs), program, factor)
        return self._problems[key]

    def explain(self, key: Key, values: Values) -> tuple[dict[str, float], Forces | None]:
        definitions, values = self.definitions(key.situation), self.model(key.situation).means | dict(values)
        shown: dict[str, None] = {}
        if key.limit_state not in self.case.own_limit_states:
            pending = list(names(parse(self.spec.limit_states[key.limit_state].formula)))
            while pending and len(shown) < MOST_TERMS_SHOWN:
                if (name := pending.pop(0)) in definitions and name not in shown:
                    shown[name] = None
                    pending += names(definitions[name])
        terms = dict(zip(shown, self._compile(key, list(shown)).run(values), strict=True))
        return {name: float(value) for name, value in (terms | {"g": self.problem(key).g(values)}).items()}, None

    def systems(self, situation: str) -> Iterable[tuple[str | None, System]]:
        components: dict[str, Component] = {}
        size = 0

        def build(member: Member, system: str, depth: int) -> Component | Group:
            nonlocal size
            size += 1
            if depth > limits.YAML_DEPTH or size > 10 * limits.LIMIT_STATES:
                cause = f"past the limit of {limits.YAML_DEPTH} levels or {10 * limits.LIMIT_STATES} members"
                raise self.case.error(["systems", system], cause)
            if member.name is None:
                parts = tuple(build(part, system, depth + 1) for part in member.series or member.parallel or [])
                return Group("series" if member.series else "parallel", parts)
            if member.name in self.spec.systems:
                return build(self.spec.systems[member.name], system, depth + 1)
            if member.name not in components:
                problem = self.problem(Key(None, situation, member.name))
                components[member.name] = Component(member.name, problem, {n: n for n in problem.model.names})
            return components[member.name]

        for name, member in self.spec.systems.items():
            root = build(member, name, 0)
            group = root if isinstance(root, Group) else Group("series", (root,))
            used = {variable for component in group.components() for variable in component.names}
            yield None, System(name, self.model(situation).restricted(used), group)

    def check(self) -> None:
        super().check()
        list(self.systems(next(iter(self.situations))))

    def limit_states(self) -> list[LimitStateRecord]:
        states = self.spec.limit_states
        return [
            LimitStateRecord(name=name, formula="a Python function", extension=True)
            if name in self.case.own_limit_states
            else LimitStateRecord(name=name, formula=states[name].formula, source=states[name].description or "")
            for name in self._names
        ]


def _named(member: Member) -> Iterator[str]:
    if member.name is not None:
        yield member.name
    for part in member.series or member.parallel or []:
        yield from _named(part)
