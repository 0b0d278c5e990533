"""An expensive model as a vectorised g: calls side by side, through a cache, with failures recorded."""

import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from pmcd_ot.arrays import Array, Values
from pmcd_ot.errors import InputError
from pmcd_ot.notices.codes import active_learning as codes
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.expensive.cache import CallCache
from pmcd_ot.reliability.expensive.model import Call, ExpensiveModel
from pmcd_ot.tasks import Failure, Parcel, Workers


def _call(parcel: Parcel, inputs: dict[str, float]) -> Call:
    return parcel.open()[1].call(inputs)


@dataclass(eq=False)
class ModelCalls:
    """The g of an expensive model. A failed call gives NaN, which no method counts as safe.

    Attributes:
        model: The model.
        workers: Where the calls run. By default they run in turn in this process.
        cache: Answers calls that were made before, and stores each new one as soon as it has finished.
        on_call: Called after each call, for a progress bar.
        inputs_of: Gives the model's inputs from the problem's variables.
        plugins: What another process must load before it can find the model's function.
        notes: Sentences for the steps of the result.
        failed: The calls that gave no number, in the order in which they were asked for.
        cached: The number of calls that the cache answered.

    Raises:
        InputError: The model cannot be sent to the workers.
    """

    model: ExpensiveModel
    workers: Workers = field(default_factory=Workers)
    cache: CallCache | None = None
    on_call: Callable[[], None] = lambda: None
    inputs_of: Callable[[Values], Values] = lambda values: values
    plugins: Sequence[object] = ()
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        self.identity = self.model.identity() if self.cache else ""
        stored = self.cache.identities if self.cache else set()
        self.changed = self.identity not in stored and any(name.startswith(f"{self.model.name}@") for name in stored)
        self.failed: list[Call] = []
        self.cached = 0
        self._parcel = Parcel((self.plugins, self.model))
        try:
            _ = self.workers.in_process or pickle.dumps(self._parcel)
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"model '{self.model.name}' cannot be sent to other processes: {error}") from None

    def __call__(self, values: Values) -> Array:
        values = self.inputs_of(values)
        columns = np.broadcast_arrays(*(np.asarray(values[name], dtype=float) for name in self.model.inputs))
        rows = [dict(zip(self.model.inputs, row, strict=True)) for row in np.c_[*map(np.ravel, columns)].tolist()]
        calls: dict[int, Call] = {}
        # Under a cache, rows with the same inputs share one call.
        first: dict[tuple[float, ...], int] = {}
        sources = [first.setdefault(tuple(row.values()), i) if self.cache else i for i, row in enumerate(rows)]
        for index, inputs in enumerate(rows):
            if self.cache and (stored := self.cache.get(self.identity, inputs)):
                calls[index] = stored
            if index in calls or sources[index] != index:
                self.cached += 1
                self.on_call()
        wanted = [(index, rows[index]) for index in dict.fromkeys(sources) if index not in calls]
        for index, outcome in self.workers.run(partial(_call, self._parcel), wanted) if wanted else ():
            lost = isinstance(outcome, Failure)
            calls[index] = Call(rows[index], None, outcome.reason) if lost else outcome
            if self.cache and not lost:  # a lost worker may say nothing about these inputs
                self.cache.store(self.identity, calls[index])
            self.on_call()
        ordered = [calls[index] for index in sources]
        self.failed += [call for call in ordered if call.g is None]
        return np.array([call.g for call in ordered], dtype=float).reshape(columns[0].shape)

    def noted(self, estimate: Estimate) -> Estimate:
        """Return the estimate with what the user should know about its calls."""
        steps = [*estimate.steps, *self.notes]
        if self.cached:
            steps.append(f"The cache answered {self.cached} of the {estimate.evaluations} calls.")
        if self.changed:
            steps.append("The cache holds calls of another version of this model, which were not used.")
        estimate = replace(estimate, steps=tuple(steps))
        if not self.failed:
            return estimate
        first = self.failed[0]
        point = ", ".join(f"{name} = {value:.6g}" for name, value in list(first.inputs.items())[:8])
        return estimate.warned(codes.MODEL_FAILED(failed=float(len(self.failed)), point=point, error=first.reason))
