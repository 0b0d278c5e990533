"""Series and parallel systems of problems that share some of their variables."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import product
from typing import Literal, TypeVar

import numpy as np
import openturns as ot

from pmcd_ot.arrays import Indices, Real, Values
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Problem, failure_event, physical_function


@dataclass(frozen=True, eq=False)
class Component:
    """A problem as a member of a system.

    Attributes:
        name: Its name in the system.
        problem: The variables and g.
        names: The system's name for each variable of the problem. Components share the variables of one name.
    """

    name: str
    problem: Problem
    names: Mapping[str, str]

    def g(self, values: Values) -> Real:
        model = self.problem.model
        return self.problem.g({**model.constants, **{name: values[self.names[name]] for name in model.names}})


def _of_scores(problem: Problem) -> Problem:
    """Return the problem as one of its variables' normal scores."""
    model = problem.model

    def g(scores: Values) -> Real:
        if not model.names:
            return problem.g(model.constants)
        columns = np.broadcast_arrays(*(scores[name] for name in model.names))
        margins = problem.at_scores(np.column_stack([np.ravel(column) for column in columns]))
        return margins.reshape(columns[0].shape)

    return replace(problem, model=model.in_scores(), g=g, factor_of_safety=None)


Estimates = Mapping[Component, Estimate]
Cut = tuple[Component, ...]
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Group:
    """A series group fails when any member does, a parallel group when all do."""

    kind: Literal["series", "parallel"]
    members: tuple[Component | Group, ...]

    def components(self) -> Iterator[Component]:
        for member in self.members:
            yield from member.components() if isinstance(member, Group) else [member]

    def fold(self, of: Callable[[Component], T], series: Callable[[T, T], T], parallel: Callable[[T, T], T]) -> T:
        """Combine a value of each component up through the groups, two at a time."""
        values = (m.fold(of, series, parallel) if isinstance(m, Group) else of(m) for m in self.members)
        return reduce(series if self.kind == "series" else parallel, values)

    def replaced(self, others: Mapping[Component, Component]) -> Group:
        """Return the same arrangement of other components."""
        return Group(self.kind, tuple(m.replaced(others) if isinstance(m, Group) else others[m] for m in self.members))

    @property
    def is_series(self) -> bool:
        inner = all(member.is_series for member in self.members if isinstance(member, Group))
        return inner and (self.kind == "series" or len(self.members) == 1)


@dataclass(frozen=True, eq=False)
class System:
    """Components joined in series and in parallel.

    Attributes:
        name: The name of the system.
        model: The variables of all components, under the system's names.
        group: How the components are joined.
    """

    name: str
    model: Model
    group: Group

    @cached_property
    def components(self) -> tuple[Component, ...]:
        return tuple(dict.fromkeys(self.group.components()))

    def axes(self, component: Component) -> Indices:
        """Return the positions of the component's random variables among the system's."""
        return np.array([self.model.axis[component.names[n]] for n in component.problem.model.names], dtype=int)

    def with_problems(self, problems: Mapping[Component, Problem]) -> tuple[System, dict[Component, Component]]:
        """Return the system with other problems in some components, and the new component for each old one."""
        others = {old: replace(old, problem=problems.get(old, old.problem)) for old in self.components}
        return replace(self, group=self.group.replaced(others)), others

    def _with_common_values(self) -> System:
        """Return the system with one value of each variable for all components.

        Where components give one score different distributions, the variables of that system are the scores.
        """
        if all(self._has_common_values(component) for component in self.components):
            return self
        problems = {component: _of_scores(component.problem) for component in self.components}
        return replace(self.with_problems(problems)[0], model=self.model.in_scores())

    def _has_common_values(self, component: Component) -> bool:
        for own in component.problem.model.random:
            common = self.model.by_name[component.names[own.name]]
            if own.marginal != common.marginal or component.names.get(own.limit or "", own.limit) != common.limit:
                return False
        return True

    def _scale_of(self, component: Component, rng: np.random.Generator) -> float:
        """Return the scatter of a component's g in its own unit, or else its size."""
        margins = component.problem.at_scores(rng.standard_normal((200, len(self.axes(component)))))
        margins = margins[np.isfinite(margins)]
        if len(margins) == 0:
            return 1.0
        high, low = np.quantile(margins, [0.84, 0.16])
        spread = float(high - low) / 2
        return spread or float(np.abs(margins).max()) or 1.0

    def as_problem(self) -> Problem:
        """The system as one limit state, with the components brought to a common scale."""
        if (common := self._with_common_values()) is not self:
            return common.as_problem()
        rng = np.random.default_rng(0)
        scales = {component: self._scale_of(component, rng) for component in self.components}

        lower: Callable[[Real, Real], Real] = np.minimum
        higher: Callable[[Real, Real], Real] = np.maximum

        def g(values: Values) -> Real:
            return self.group.fold(lambda c: c.g(values) / scales[c], lower, higher)

        return Problem(self.name, self.model, g, check_samples=min(c.problem.check_samples for c in self.components))

    def _in_standard_space(self) -> System:
        """Return the same system as one of independent standard normal variables."""
        standard = self.model.in_standard_space()

        def of(component: Component) -> Component:
            def g(values: Values) -> Real:
                points = np.column_stack([values[name] for name in standard.names])
                return component.problem.at_scores(self.model.scores(points)[:, self.axes(component)])

            return Component(component.name, Problem(component.name, standard, g), {n: n for n in standard.names})

        return System(self.name, standard, self.group.replaced({own: of(own) for own in self.components}))

    def _cut_sets(self) -> list[Cut]:
        """Return each set of components whose joint failure fails the system."""

        def alone(component: Component) -> list[Cut]:
            return [(component,)]

        def in_series(left: list[Cut], right: list[Cut]) -> list[Cut]:
            return left + right

        def in_parallel(left: list[Cut], right: list[Cut]) -> list[Cut]:
            return [first + second for first, second in product(left, right)]

        return self.group.fold(alone, in_series, in_parallel)

    @cached_property
    def event(self) -> ot.UnionEvent:
        """Failure as a union of intersections on one random vector, as `ot.SystemFORM` needs it.

        With a copula the vector is that of standard space, because `ot.SystemFORM` takes a normal one.
        """
        if self.model.copulas:
            return self._in_standard_space().event
        if (common := self._with_common_values()) is not self:
            return common.event
        distribution = self.model.to_openturns()
        vector = ot.RandomVector(distribution)
        events = {
            c: failure_event(physical_function(c.name, c.g, self.model, distribution), vector) for c in self.components
        }
        cuts = self._cut_sets()
        distinct = ([events[c] for c in dict.fromkeys(cut)] for cut in cuts)
        return ot.UnionEvent([cut[0] if len(cut) == 1 else ot.IntersectionEvent(cut) for cut in distinct])
