"""The variables of a life. Those that are one, in whatever monolith, situation or period, have one axis."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import product

from pmcd_ot.assessment.problem_set import Mode
from pmcd_ot.catalogue.copulas import refuse_copulas
from pmcd_ot.dam.lift_joints import with_joint_factors
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.lifetime.life import Response
from pmcd_ot.reliability.model import Model, Variable
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.reliability.scores import ScoreNames
from pmcd_ot.studies.life.structure import Structure


def _as_new(name: str) -> str:
    """Return the name under which a variable of a new part gets its score, apart from the old part's."""
    return f"{name} (new)"


def replaced_in(monolith: str | None, replaced: Collection[str]) -> set[str]:
    """Return the variables that are new in a monolith. A name such as `M1.a_force` holds for that monolith alone."""
    places = (name.rpartition(".") for name in replaced)
    return {name for place, _, name in places if place in ("", monolith)}


class Axes:
    """Gives each random variable its axis in a life: first those of the past, and then those of the years ahead.

    Args:
        structure: The structure as it will be.
        past: The structure as it has been.
        replaced: The lasting variables of parts that are new, as for `replaced_in`. After the past they get axes of
            their own.
        is_one_monolith: Whether the life is that of one monolith.

    Attributes:
        renewed: The axes that are drawn anew each year.
    """

    def __init__(self, structure: Structure, past: Structure, replaced: Collection[str], is_one_monolith: bool) -> None:
        self._structure = structure
        self._past = past
        self._case = structure.case
        self._replaced = replaced
        self._has_past = False
        # A monolith that a measure takes out of play has still survived with variables of its own.
        monoliths = {monolith for own in (past, structure) for monolith, _ in own.problems.placed_limit_states}
        self._several_monoliths = len(monoliths) > 1 and not is_one_monolith
        self._scores = ScoreNames(self._several_monoliths, self._between_monoliths(), over_years=True)
        self._variables: dict[str, Variable] = {}
        self._axes_of: dict[tuple[str | None, str], dict[str, None]] = {}
        self.renewed: set[str] = set()

    def end_past(self, has_survived: bool) -> None:
        """Note that the past has its axes. If nothing has been survived, only the structure as it will be counts."""
        self._has_past = has_survived
        if not has_survived:
            between = self._structure.problems.monolith_correlations
            self._scores = ScoreNames(self._several_monoliths, between, over_years=True)

    def _is_gone(self, monolith: str | None, name: str) -> bool:
        """Return whether a variable of the past belongs to a part that a measure removes or replaces."""
        if self._past is self._structure:
            return False
        return name in replaced_in(monolith, self._replaced) or name not in self._structure.variable_names

    def _name_ahead(self, monolith: str | None, name: str) -> str:
        """Return the name under which a lasting variable of the years ahead gets its score."""
        return _as_new(name) if self._has_past and name in replaced_in(monolith, self._replaced) else name

    def _between_monoliths(self) -> dict[str, float]:
        """Return the correlations between the monoliths. What is gone keeps those that it had."""
        ahead = self._structure.problems.monolith_correlations
        before = self._past.problems.monolith_correlations
        between = {name: rho for name, rho in before.items() if self._is_gone(None, name)}
        for name, rho in ahead.items():
            between[_as_new(name)] = rho
            if not self._is_gone(None, name):
                between[name] = rho
        return between

    def _within(self, monolith: str | None) -> list[tuple[str, str, float]]:
        """Return the correlations of two variables in one monolith. What is gone keeps those that it had."""
        pairs = []
        for first, second, pearson in with_joint_factors(self._past.case.spec.correlations):
            if self._has_past and (self._is_gone(monolith, first) or self._is_gone(monolith, second)):
                pairs.append((first, second, pearson))
        for first, second, pearson in with_joint_factors(self._case.spec.correlations):
            pairs.append((self._name_ahead(monolith, first), self._name_ahead(monolith, second), pearson))
        return pairs

    def _axis(self, monolith: str | None, variable: Variable) -> str:
        if not variable.renewed:
            variable = replace(variable, name=self._name_ahead(monolith, variable.name))
        axis = self._scores.name_of(monolith, variable)
        self._axes_of.setdefault((monolith, variable.name), {})[axis] = None
        if variable.renewed:
            self.renewed.add(axis)
        return axis

    def response(self, name: str, monolith: str | None, problem: Problem, own: Mapping[str, str]) -> Response:
        """Return a g or a loss among the life's variables. `own` has the axes that belong to one carried load."""
        refuse_copulas(self._case, problem.model)
        axes = {}
        for variable in problem.model.random:
            if variable.name != YEAR:
                axis = own.get(variable.name) or self._axis(monolith, variable)
                self._variables.setdefault(axis, replace(variable, name=axis, limit=None))
                axes[variable.name] = axis
        return Response(name, problem, axes, ages=YEAR in problem.model.axis)

    def of_mode(self, mode: Mode, own: Mapping[str, str]) -> Response:
        """Return a failure mode among the life's variables."""
        response = self.response(mode.name, mode.monolith, mode.problem, own)
        return replace(response, ultimate=mode.ultimate, monolith=mode.monolith, limit_states=mode.limit_states)

    def model(self) -> Model:
        """Return the model of all axes given so far, with their correlations."""
        within = {monolith: self._within(monolith) for monolith in dict.fromkeys(own for own, _ in self._axes_of)}
        pairs = self._scores.correlations(dict.fromkeys(pair for own in within.values() for pair in own))
        for monolith, own in within.items():
            for first, second, pearson in own:
                both = product(self._axes_of.get((monolith, first), ()), self._axes_of.get((monolith, second), ()))
                pairs |= dict.fromkeys(both, pearson)
        model = Model(tuple(self._variables.values()), pairs)
        try:
            _ = model.cholesky
        except ValueError as error:
            raise self._case.error(["correlations"], f"over all situations, {error}") from None
        return model
