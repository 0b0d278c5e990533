"""A structure's life: the situations that it meets year by year, in the past and in the future."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pmcd_ot.arrays import Array, Indices, Mask
from pmcd_ot.notices import Notice
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.marginal import Constant
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Problem

# One way to fail: the names of a situation and of a failure mode.
Cause = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Response:
    """A function of some of a life's variables: the g of a failure mode, or a loss.

    Attributes:
        name: The failure mode, or the consequence.
        problem: The function with its own variables.
        axes: The life's name for each random variable of the problem.
        ages: Whether the problem has the variable `YEAR`, which has no axis.
        ultimate: Whether the failure of this mode ends the life. Any other can recur year after year.
        monolith: The monolith of a failure mode, in a dam.
        limit_states: The limit states that make up a failure mode. Without them, `name` is taken to be one.
    """

    name: str
    problem: Problem
    axes: Mapping[str, str]
    ages: bool = False
    ultimate: bool = True
    monolith: str | None = None
    limit_states: tuple[str, ...] = ()

    def placed(self, notice: Notice, situation: str) -> Notice:
        """Return the notice as one about this failure mode in a situation."""
        limit_states = self.limit_states or (self.name,)
        return notice.at(monoliths=self.monolith, situations=situation, limit_states=limit_states)

    @cached_property
    def marginal_models(self) -> dict[str, Model]:
        """For each random variable, the model of that variable and of its upper limit, if it has one."""
        return {name: self.problem.model.restricted([name]) for name in self.axes}

    @cached_property
    def value_keys(self) -> dict[str, frozenset[object]]:
        """For each random variable, all that its values follow from. A frozen set works out its hash only once."""
        keys = {}
        for name, model in self.marginal_models.items():
            axes = [self.axes[own] for own in model.names]
            marginals = [variable.marginal for variable in model.variables]
            keys[name] = frozenset[object]({(*axes, *marginals)})
        return keys

    def in_year(self, year: float) -> Problem:
        """Return the problem of one year."""
        if not self.ages:
            return self.problem
        return replace(self.problem, model=self.problem.model.with_marginal(YEAR, Constant(float(year))))


@dataclass(frozen=True, eq=False)
class Loss:
    """One consequence in one situation. `failure` has the loss of each failure mode that counts."""

    no_failure: Response
    failure: Mapping[str, Response]


@dataclass(frozen=True, eq=False)
class Exposure:
    """A situation that the structure may meet in each year of a period. Any of its modes is a failure.

    Every year, each `group` draws one number between 0 and 1. The situation occurs if that number lies
    from `offset` to `offset + occurrence`. So situations of one group can exclude each other or occur
    together, and those of different groups are independent.

    Attributes:
        occurrence: The annual probability, for each year of the period.
        offset: For each year of the period, or one number for all.
        losses: By consequence.
    """

    name: str
    modes: tuple[Response, ...]
    occurrence: Array
    group: str
    offset: Array | float = 0.0
    losses: Mapping[str, Loss] = field(default_factory=dict)

    def occurs(self, draws: Array, years: slice | Indices = slice(None)) -> Mask:
        """Return whether the situation occurs. The last axis of the group's `draws` runs over `years`."""
        start = self._offsets[years]
        return (draws >= start) & (draws < start + self.occurrence[years])

    def occurring(self, draws: Array, years: slice | Indices = slice(None)) -> Array:
        """Turn numbers between 0 and 1 into numbers of the group at which this situation occurs."""
        return self._offsets[years] + draws * self.occurrence[years]

    @property
    def _offsets(self) -> Array:
        return np.broadcast_to(self.offset, self.occurrence.shape)

    def loss_axes(self, mode: str) -> Iterator[str]:
        """Yield the variables on which the losses of a failure mode depend."""
        for loss in self.losses.values():
            if mode in loss.failure:
                yield from (*loss.no_failure.axes.values(), *loss.failure[mode].axes.values())


@dataclass(frozen=True, eq=False)
class Period:
    """Years of service with their situations. A load that was carried once is a period of one year."""

    years: Array
    exposures: tuple[Exposure, ...]

    @property
    def modes(self) -> list[Response]:
        """The failure modes of all situations."""
        return [mode for exposure in self.exposures for mode in exposure.modes]

    def keeping(self, wanted: Callable[[Exposure, Response], bool]) -> Period:
        """Return the period with only the wanted failure modes, and the situations that have any."""
        exposures = []
        for exposure in self.exposures:
            modes = tuple(mode for mode in exposure.modes if wanted(exposure, mode))
            if modes:
                exposures.append(replace(exposure, modes=modes))
        return Period(self.years, tuple(exposures))

    @cached_property
    def ultimate(self) -> Period:
        """The period with only the failure modes that end a life."""
        return self.keeping(lambda _, mode: mode.ultimate)

    def made_ultimate(self) -> Period:
        """Return the period in which every failure mode ends a life."""
        exposures = []
        for exposure in self.exposures:
            modes = tuple(replace(mode, ultimate=True) for mode in exposure.modes)
            exposures.append(replace(exposure, modes=modes))
        return Period(self.years, tuple(exposures))


class CorrelatedRenewal(NamedTuple):
    """How the normal scores of the yearly variables are drawn, given those of the lasting ones.

    Attributes:
        slopes: The regression of the yearly scores on the lasting ones.
        scatter: The Cholesky factor of the covariance that the regression leaves.
    """

    yearly: list[str]
    lasting: list[str]
    slopes: Array
    scatter: Array


@dataclass(frozen=True, eq=False)
class Life:
    """The years to be assessed, given that the structure has survived all of `past`.

    Attributes:
        model: All random variables, with their correlations. Only their normal scores are used: each
            response turns them into values with its own distributions.
        renewed: The variables that are drawn anew each year. The others are drawn once.
        past: Only its ultimate failure modes are kept, as a structure that stands may have had any other failure.
    """

    model: Model
    renewed: frozenset[str]
    future: Period
    past: tuple[Period, ...] = ()

    def __post_init__(self) -> None:
        survived = tuple(period.ultimate for period in self.past if period.ultimate.exposures)
        object.__setattr__(self, "past", survived)

    def is_renewed(self, response: Response) -> bool:
        return not self.renewed.isdisjoint(response.axes.values())

    @property
    def can_end(self) -> bool:
        """Whether any failure mode ahead is ultimate."""
        return bool(self.future.ultimate.exposures)

    def counts_in_pf(self, mode: Response) -> bool:
        """Return whether a year's Pf and β include this mode. They are those of the ultimate ones, if there are any."""
        return mode.ultimate or not self.can_end

    @property
    def past_years(self) -> int:
        """The number of years and carried loads that were survived."""
        return sum(len(period.years) for period in self.past)

    @property
    def past_axes(self) -> list[str]:
        """The names of the variables that the failure modes of the past read, in the order in which they are met."""
        modes = [mode for period in self.past for mode in period.modes]
        return list(dict.fromkeys(axis for mode in modes for axis in mode.axes.values()))

    @property
    def consequences(self) -> list[str]:
        return list(self.future.exposures[0].losses)

    @property
    def repeats_itself(self) -> bool:
        """Whether all years ahead are the same, so that the life ends in the first one or never."""
        ultimate = self.future.ultimate
        always_met = all((exposure.occurrence == 1).all() for exposure in ultimate.exposures)
        changes = any(mode.ages or self.is_renewed(mode) for mode in ultimate.modes)
        return self.can_end and always_met and not changes

    def of_mode(self, name: str) -> Life:
        """Return the life of one failure mode alone, in all situations."""

        def wanted(_: Exposure, mode: Response) -> bool:
            return mode.name == name

        future = self.future.keeping(wanted)
        past = tuple(period.keeping(wanted) for period in self.past)
        used: set[str] = set()
        for period in (future, *past):
            for exposure in period.exposures:
                used.update(exposure.modes[0].axes.values(), exposure.loss_axes(name))
        return Life(self.model.restricted(used), self.renewed & used, future, past)

    def of_consequences(self, names: Sequence[str]) -> Life:
        """Return the life with only these consequences, and in its future only the modes that bear on them."""

        def wanted(exposure: Exposure, mode: Response) -> bool:
            # An ultimate failure without a loss of its own still ends the losses of all later years.
            ends_losses = mode.ultimate and len(self.future.years) > 1
            return ends_losses or any(mode.name in exposure.losses[name].failure for name in names)

        exposures = tuple(
            replace(exposure, losses={name: exposure.losses[name] for name in names})
            for exposure in self.future.keeping(wanted).exposures
        )
        return replace(self, future=Period(self.future.years, exposures))

    def until_first_failure(self) -> Life:
        """Return the life that any failure ahead would end, without its losses."""
        exposures = tuple(replace(exposure, losses={}) for exposure in self.future.exposures)
        return replace(self, future=Period(self.future.years, exposures).made_ultimate())

    @cached_property
    def renewal(self) -> CorrelatedRenewal | None:
        """How the yearly scores are drawn; None if they are correlated with nothing."""
        names = np.array(self.model.names)
        matrix = self.model.correlation
        yearly = np.isin(names, list(self.renewed))
        if matrix is None or np.count_nonzero(matrix[yearly]) == yearly.sum():
            return None
        across = matrix[np.ix_(yearly, ~yearly)]
        slopes = np.linalg.solve(matrix[np.ix_(~yearly, ~yearly)], across.T).T.astype(float)
        scatter = np.linalg.cholesky(matrix[np.ix_(yearly, yearly)] - slopes @ across.T).astype(float)
        return CorrelatedRenewal(names[yearly].tolist(), names[~yearly].tolist(), slopes, scatter)
