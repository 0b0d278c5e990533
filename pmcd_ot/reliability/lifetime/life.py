"""A structure's life: the situations that it meets year by year, in the past and in the future."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pmcd_ot.arrays import Array, Mask
from pmcd_ot.notices import Notice
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.marginal import Constant
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Problem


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

    def occurs(self, draws: Array, years: slice = slice(None)) -> Mask:
        """Return whether the situation occurs, for the group's `draws` with a column for each of `years`."""
        start = np.broadcast_to(self.offset, self.occurrence.shape)[years]
        return (draws >= start) & (draws < start + self.occurrence[years])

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

    def keeping(self, wanted: Callable[[Exposure, Response], bool]) -> Period:
        """Return the period with only the wanted failure modes."""
        kept = (replace(e, modes=tuple(mode for mode in e.modes if wanted(e, mode))) for e in self.exposures)
        return Period(self.years, tuple(exposure for exposure in kept if exposure.modes))


@dataclass(frozen=True, eq=False)
class Life:
    """The years to be assessed, given that the structure has survived all of `past`.

    Attributes:
        model: All random variables, with their correlations. Only their normal scores are used: each
            response turns them into values with its own distributions.
        renewed: The variables that are drawn anew each year. The others are drawn once.
    """

    model: Model
    renewed: frozenset[str]
    future: Period
    past: tuple[Period, ...] = ()

    def is_renewed(self, response: Response) -> bool:
        return not self.renewed.isdisjoint(response.axes.values())

    @property
    def repeats_itself(self) -> bool:
        """Whether all years ahead are the same, so that the structure fails in the first one or never."""
        return all(
            (exposure.occurrence == 1).all() and not (mode.ages or self.is_renewed(mode))
            for exposure in self.future.exposures
            for mode in exposure.modes
        )

    def of_mode(self, name: str) -> Life:
        """Return the life of one failure mode alone, in all situations."""

        def wanted(_: Exposure, mode: Response) -> bool:
            return mode.name == name

        future, past = self.future.keeping(wanted), tuple(period.keeping(wanted) for period in self.past)
        exposures = [exposure for period in (future, *past) for exposure in period.exposures]
        used = {axis for e in exposures for axis in (*e.modes[0].axes.values(), *e.loss_axes(name))}
        return Life(self.model.restricted(used), self.renewed & used, future, past)

    def of_consequences(self, names: Sequence[str]) -> Life:
        """Return the life with only these consequences, and in its future only the modes that count for them."""
        future = self.future.keeping(lambda e, mode: any(mode.name in e.losses[name].failure for name in names))
        exposures = tuple(replace(e, losses={name: e.losses[name] for name in names}) for e in future.exposures)
        return replace(self, future=Period(future.years, exposures))

    @cached_property
    def renewal(self) -> tuple[list[str], list[str], Array, Array] | None:
        """How yearly scores are drawn where they are correlated; None where they are not.

        Returns the yearly variables, the lasting ones, the regression of the first on the second, and
        the Cholesky factor of what is left.
        """
        names, matrix = np.array(self.model.names), self.model.correlation
        yearly = np.isin(names, list(self.renewed))
        if matrix is None or np.count_nonzero(matrix[yearly]) == yearly.sum():
            return None
        across = matrix[np.ix_(yearly, ~yearly)]
        slopes = np.linalg.solve(matrix[np.ix_(~yearly, ~yearly)], across.T).T
        rest = np.linalg.cholesky(matrix[np.ix_(yearly, yearly)] - slopes @ across.T)
        return names[yearly].tolist(), names[~yearly].tolist(), slopes.astype(float), rest.astype(float)
