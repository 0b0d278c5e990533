"""The calls of the model that a run has made, within its budget."""

import numpy as np
from threadpoolctl import ThreadpoolController

from pmcd_ot.arrays import Array, Mask
from pmcd_ot.notices import Notice
from pmcd_ot.reliability.estimate import Progress
from pmcd_ot.reliability.standard_space import StandardSpace

# A failed call is repeated this far away, in standard deviations.
REPEAT_OFFSET = 0.02
# After this many repeats have failed too, and none has succeeded, failures are put down to their place.
MOST_FAILED_REPEATS = 3


class OutOfCalls(Exception):
    """The run needs a call that its budget does not allow."""


class Stopped(Exception):
    """The run ends without a verified result."""

    def __init__(self, status: str, notice: Notice) -> None:
        self.status = status
        self.notice = notice


class Calls:
    """Points in standard space with their values of g; NaN is a failed call.

    Only the points marked in `fitted` shape the surrogate.
    """

    def __init__(self, space: StandardSpace, most: int, rng: np.random.Generator, progress: Progress | None) -> None:
        self.space = space
        self.most = most
        self.rng = rng
        self.progress = progress
        self.points = np.empty((0, space.dimension))
        self.margins = np.empty(0)
        self.fitted: Mask = np.empty(0, dtype=bool)
        self.pools = ThreadpoolController().select(user_api="blas")
        self._users_threads = self.pools.info()
        self.failed = self.recovered = self._failed_repeats = 0

    @property
    def count(self) -> int:
        return self.space.evaluations

    @property
    def left(self) -> int:
        return max(self.most - self.count, 0)

    def _evaluate(self, points: Array) -> Array:
        with self.pools.limit(limits=self._users_threads):
            margins = np.array(self.space.g(points), dtype=float)
        self.failed += int(np.isnan(margins).sum())
        if self.progress:
            self.progress(self.count, self.most)
        return margins

    def record(self, points: Array, margins: Array, fitted: bool = True) -> None:
        self.points = np.vstack([self.points, points])
        self.margins = np.append(self.margins, margins)
        self.fitted = np.append(self.fitted, np.full(len(points), fitted))

    def rare(self, side: int) -> Mask:
        """Which calls came out on the rarer side. A failed call counts as a failure."""
        return (self.margins > 0) != (side > 0)

    def make(self, points: Array, fitted: bool = True) -> Array:
        """Call the model at the points, side by side, and return g.

        Raises:
            OutOfCalls: If the budget does not cover all points. Those that it covers are called and recorded.
        """
        allowed = points[: self.left].copy()
        margins = self._evaluate(allowed) if len(allowed) else np.empty(0)
        again = np.flatnonzero(np.isnan(margins))[: self.left]
        if len(again) and (self.recovered or self._failed_repeats < MOST_FAILED_REPEATS):
            nudges = self.rng.standard_normal(allowed[again].shape)
            allowed[again] += REPEAT_OFFSET * nudges / np.linalg.norm(nudges, axis=1)[:, None]
            margins[again] = self._evaluate(allowed[again])
            failed_again = int(np.isnan(margins[again]).sum())
            self._failed_repeats += failed_again
            self.recovered += len(again) - failed_again
        self.record(allowed, margins, fitted)
        if len(allowed) < len(points):
            raise OutOfCalls
        return margins
