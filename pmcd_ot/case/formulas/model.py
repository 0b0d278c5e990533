"""The variables, problems and systems of a formula case."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from operator import itemgetter

import numpy as np

from pmcd_ot import limits
from pmcd_ot.arrays import Real, Values
from pmcd_ot.case.case import Case
from pmcd_ot.case.formulas.names import name_faults, year_alias, year_variables
from pmcd_ot.case.formulas.program import Program, compile_formulas
from pmcd_ot.case.formulas.rates import RateSplitter
from pmcd_ot.case.formulas.spec import FormulaCaseSpec, FormulaSituation, Member
from pmcd_ot.case.formulas.syntax import Call, Node, names, parse
from pmcd_ot.catalogue.changed_rates import ChangedRate
from pmcd_ot.catalogue.joint import checked_correlations, make_model
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.service import present_year
from pmcd_ot.catalogue.statements import Statement
from pmcd_ot.catalogue.variables import Declaration, resolve, statements_of
from pmcd_ot.errors import Faults, InputError, suggestion
from pmcd_ot.given import USERS_YEAR, GivenValues, Source
from pmcd_ot.reliability.expensive import ExpensiveModel, ModelCalls
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Function, OutsideFunction, Problem
from pmcd_ot.reliability.systems import Component, Group, System

MOST_TERMS_SHOWN = 80
_NO_PRIOR = Prior(unit="", assumed=("renewed",))


def system_of(name: str, model: Model, group: Group) -> System:
    """Return the system of a group, with those variables of the model that its components use."""
    used = {variable for component in group.components() for variable in component.names}
    return System(name, model.restricted(used), group)


class FormulaModel:
    """The variables, problems and systems of a formula case, each made when it is first asked for."""

    def __init__(self, case: Case, spec: FormulaCaseSpec) -> None:
        self.case = case
        self.spec = spec
        self.situations = spec.situations or {"1": FormulaSituation()}
        self.limit_states = list(dict.fromkeys([*spec.limit_states, *case.own_limit_states]))
        self._models: dict[str, Model] = {}
        self._definitions: dict[str, dict[str, Node]] = {}
        self._problems: dict[tuple[str, str], Problem] = {}

    def check(self) -> None:
        """Raise all faults in the names and the variables together."""
        collected = Faults()
        collected.found = name_faults(self.case, self.spec)
        for label in self.situations:
            with collected:
                self.model(label)
        collected.check()

    def weights(self, name: str) -> dict[str, float]:
        """Return the probabilities of the situations in a combination."""
        parts = self.spec.combinations[name]
        weights = {label: weight or self.situations[label].occurrence for label, weight in parts.items()}
        if sum(weights.values()) > 1.005:
            cause = (
                f"the probabilities add up to {sum(weights.values()):g}, so these situations cannot exclude each other"
            )
            raise self.case.error(["combinations", name], cause)
        return weights

    def definitions(self, situation: str) -> dict[str, Node]:
        if situation not in self._definitions:
            texts = self.spec.definitions | self.situations[situation].definitions
            self._definitions[situation] = year_alias(self.case, self.spec) | {n: parse(t) for n, t in texts.items()}
        return self._definitions[situation]

    def declarations(self, situation: str) -> dict[str, Declaration]:
        """Return what is stated of each variable in a situation."""
        scopes = [(self.spec.variables, []), (self.situations[situation].variables, ["situations", situation])]
        declarations = {}
        for name in dict.fromkeys([*self.spec.variables, *self.case.python_variables]):
            in_file = [Statement(scope[name], [*path, "variables", name]) for scope, path in scopes if name in scope]
            declarations[name] = Declaration(_NO_PRIOR, statements_of(self.case, name, in_file))
        return declarations

    def all_statements(self, situation: str) -> dict[str, Declaration]:
        """Return the declarations, and what Python or an overlay states of names that are no variables."""
        declarations = self.declarations(situation)
        for name in [*(change.name for change in self.case.variable_changes), *self.case.catalogue.traits]:
            declarations.setdefault(name, Declaration(_NO_PRIOR, statements_of(self.case, name, ())))
        return declarations

    def _changed_rates(self, situation: str) -> dict[str, ChangedRate]:
        return {name: rate for (_, own, name), rate in self.case.changed_rates.items() if own == situation}

    def model(self, situation: str) -> Model:
        if situation not in self._models:
            declarations = self.declarations(situation)
            faults = Faults()
            variables = []
            for name, declaration in declarations.items():
                with faults:
                    variables.append(resolve(self.case, name, declaration, ["variables", name]))
            rates = self._changed_rates(situation)
            variables = [rates[own.name].variable if own.name in rates else own for own in variables]
            variables += year_variables(self.case, self.spec)
            with faults:
                correlations = checked_correlations(self.case, self.spec, declarations)
            faults.check()
            self._models[situation] = make_model(self.case, variables, correlations)
        return self._models[situation]

    def _compile(self, situation: str, name: str, nodes: list[Node]) -> Program:
        model = self.model(situation)
        try:
            return compile_formulas(nodes, self.definitions(situation), model.by_name, model.constants)
        except ValueError as error:
            raise self.case.error(["limit_states", name], str(error)) from None

    def _factor_of_safety(self, situation: str, node: Node) -> Function | None:
        """The terms of g that are positive at the means, over those that are negative."""
        definitions = self.definitions(situation)
        while isinstance(node, str) and node in definitions:
            node = definitions[node]
        if not (isinstance(node, Call) and node.function == "sum"):
            return None
        terms: list[Node] = [
            Call("sum", (term,), (minus,)) for term, minus in zip(node.arguments, node.inverted, strict=True)
        ]
        model = self.model(situation)

        def factor(values: Values) -> Real:
            program = compile_formulas(terms, definitions, model.by_name, model.constants)
            helps = [term > 0 for term in program.run(model.means)]
            pairs = list(zip(program.run(values), helps, strict=True))
            return np.divide(sum(t for t, good in pairs if good), -sum(t for t, good in pairs if not good))

        return factor

    def problem(self, situation: str, name: str) -> Problem:
        if (situation, name) not in self._problems:
            model = self.model(situation)
            if own := self.case.own_limit_states.get(name):
                self._problems[situation, name] = self._own_problem(name, own.function, situation)
            else:
                node = parse(self.spec.limit_states[name].formula)
                if rates := self._changed_rates(situation):
                    node = RateSplitter(rates, self.definitions(situation), model).split(node)
                program = self._compile(situation, name, [node])
                factor = self._factor_of_safety(situation, node)
                self._problems[situation, name] = Problem(name, model.restricted(program.inputs), program, factor)
        return self._problems[situation, name]

    def _year(self, model: Model) -> dict[str, Source]:
        """Return the source of `year` for a user's code, unless the case gives that name another meaning."""
        if not year_alias(self.case, self.spec):
            return {}
        present = float(present_year(self.spec))
        return {USERS_YEAR: itemgetter(YEAR) if YEAR in model.by_name else lambda values: present}

    def _own_problem(self, name: str, function: Function | ExpensiveModel, situation: str) -> Problem:
        model = self.model(situation)
        year = self._year(model)
        if not isinstance(function, ExpensiveModel):
            return Problem(name, model, OutsideFunction(lambda values: function(GivenValues(values, year))))
        place = {"situation": situation} if "situation" in set(function.inputs) - set(model.by_name) else {}
        variables = [given for given in function.inputs if given not in place and given not in year]
        if not variables:
            raise InputError(f"model '{name}': its inputs must include a variable")
        if unknown := next((given for given in variables if given not in model.by_name), None):
            raise InputError(f"model '{name}': there is no variable '{unknown}'{suggestion(unknown, model.by_name)}")
        if USERS_YEAR in function.inputs and year and YEAR in model.by_name:
            variables.append(YEAR)
        calls = ModelCalls(
            function, inputs_of=partial(GivenValues, sources=year), plugins=self.case.plugins, place=place
        )
        return Problem(name, model.restricted(variables), calls, expensive=True)

    def terms(self, situation: str, name: str, values: Values) -> dict[str, float]:
        if self.problem(situation, name).expensive:
            return {}
        definitions = self.definitions(situation)
        values = self.model(situation).means | dict(values)
        shown: dict[str, None] = {}
        if name not in self.case.own_limit_states:
            pending = list(names(parse(self.spec.limit_states[name].formula)))
            while pending and len(shown) < MOST_TERMS_SHOWN:
                if (used := pending.pop(0)) in definitions and used not in shown:
                    shown[used] = None
                    pending += names(definitions[used])
        terms = dict(zip(shown, self._compile(situation, name, list(shown)).run(values), strict=True))
        return {term: float(value) for term, value in (terms | {"g": self.problem(situation, name).g(values)}).items()}

    def systems(self, situation: str) -> Iterator[System]:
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
                problem = self.problem(situation, member.name)
                components[member.name] = Component(member.name, problem, {n: n for n in problem.model.names})
            return components[member.name]

        for name, member in self.spec.systems.items():
            root = build(member, name, 0)
            group = root if isinstance(root, Group) else Group("series", (root,))
            yield system_of(name, self.model(situation), group)
