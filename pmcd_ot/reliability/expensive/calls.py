"""An expensive model as a vectorised g: calls side by side, through a cache, with failures recorded."""

from collections.abc import Callable

import numpy as np

from pmcd_ot.arrays import Array, Values
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.expensive.cache import CallCache
from pmcd_ot.reliability.expensive.model import Call, ExpensiveModel
from pmcd_ot.tasks import Failure, Workers


class ModelCalls:
    """The g of an expensive model. A failed call gives NaN, which no method counts as safe.

    Args:
        model: The model.
        workers: Where the calls run. By default they run in turn in this process.
        cache: Answers calls that were made before, and stores each new one as soon as it has finished.
        on_call: Called after each call, for a progress bar.

    Attributes:
        failed: The calls that gave no number, in the order in which they were asked for.
        cached: The number of calls that the cache answered.
    """

    def __init__(
        self,
        model: ExpensiveModel,
        workers: Workers | None = None,
        cache: CallCache | None = None,
        on_call: Callable[[], None] = lambda: None,
    ) -> None:
        self.model, self.workers, self.cache, self.on_call = model, workers or Workers(), cache, on_call
        self.identity = model.identity() if cache else ""
        stored = cache.identities if cache else set()
        self.changed = self.identity not in stored and any(name.startswith(f"{model.name}@") for name in stored)
        self.failed: list[Call] = []
        self.cached = 0

    def __call__(self, values: Values) -> Array:
        columns = np.broadcast_arrays(*(np.asarray(values[name], dtype=float) for name in self.model.inputs))
        rows = [dict(zip(self.model.inputs, row, strict=True)) for row in np.c_[*map(np.ravel, columns)].tolist()]
        calls: dict[int, Call] = {}
        for index, inputs in enumerate(rows):
            if self.cache and (stored := self.cache.get(self.identity, inputs)):
                calls[index], self.cached = stored, self.cached + 1
                self.on_call()
        wanted = [(index, inputs) for index, inputs in enumerate(rows) if index not in calls]
        for index, outcome in self.workers.run(self.model.call, wanted) if wanted else ():
            lost = isinstance(outcome, Failure)
            calls[index] = Call(rows[index], None, outcome.reason) if lost else outcome
            if self.cache and not lost:  # a lost worker may say nothing about these inputs
                self.cache.store(self.identity, calls[index])
            self.on_call()
        ordered = [calls[index] for index in range(len(rows))]
        self.failed += [call for call in ordered if call.g is None]
        return np.array([call.g for call in ordered], dtype=float).reshape(columns[0].shape)

    def noted(self, estimate: Estimate) -> Estimate:
        """Return the estimate with what the user should know about its calls."""
        steps, warnings = list(estimate.steps), []
        if self.cached:
            steps.append(f"The cache answered {self.cached} of the {estimate.evaluations} calls.")
        if self.changed:
            steps.append("The cache holds calls of another version of this model, which were not used.")
        if self.failed:
            first = self.failed[0]
            where = ", ".join(f"{name} = {value:.6g}" for name, value in list(first.inputs.items())[:8])
            warnings.append(f"{len(self.failed)} of the calls failed; the first, at {where}: {first.reason}")
        return estimate.warned(*warnings, steps=tuple(steps))
