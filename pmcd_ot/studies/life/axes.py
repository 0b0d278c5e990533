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


class Axes:
    """Gives each random variable its axis in a life.

    Attributes:
        replaced: The lasting variables of parts that are new. From now on they get axes of their own.
        renewed: The axes that are drawn anew each year.
    """

    def __init__(self, structure: Structure, several_monoliths: bool) -> None:
        self._case = structure.case
        self._scores = ScoreNames(several_monoliths, structure.problems.monolith_correlations, over_years=True)
        self._variables: dict[str, Variable] = {}
        self._axes_of: dict[tuple[str | None, str], dict[str, None]] = {}
        self.replaced: Collection[str] = ()
        self.renewed: set[str] = set()

    def _axis(self, monolith: str | None, variable: Variable) -> str:
        if variable.name in self.replaced and not variable.renewed:
            variable = replace(variable, owner="the new part")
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
        pairs = self._scores.correlations(self._case.spec.correlations)
        monoliths = dict.fromkeys(monolith for monolith, _ in self._axes_of)
        for monolith, (first, second, pearson) in product(monoliths, with_joint_factors(self._case.spec.correlations)):
            both = product(self._axes_of.get((monolith, first), ()), self._axes_of.get((monolith, second), ()))
            pairs |= dict.fromkeys(both, pearson)
        model = Model(tuple(self._variables.values()), pairs)
        try:
            _ = model.cholesky
        except ValueError as error:
            raise self._case.error(["correlations"], f"over all situations, {error}") from None
        return model
