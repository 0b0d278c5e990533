"""An expensive model as a vectorised g: calls side by side, through a cache, with failures recorded."""

import pickle
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array, Values
from pmcd_ot.content import Opaque
from pmcd_ot.errors import InputError
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import active_learning as codes
from pmcd_ot.notices.codes.inputs import TRUE_OR_FALSE
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.expensive.cache import CallCache
from pmcd_ot.reliability.expensive.fingerprint import not_followed
from pmcd_ot.reliability.expensive.model import Call, ExpensiveModel
from pmcd_ot.reliability.expensive.recheck import agrees, call_to_repeat
from pmcd_ot.surroundings import ordinary_interrupts
from pmcd_ot.tasks import Failure, Parcel, Workers


def _call(parcel: Parcel, inputs: dict[str, Any]) -> Call:
    return parcel.open()[1].call(inputs)


def _g_in_words(call: Call) -> str:
    return "no number" if call.g is None else f"g = {call.g:.8g}"


@dataclass(eq=False)
class ModelCalls(Opaque):
    """The g of an expensive model. A failed call gives NaN, which no method counts as safe.

    Attributes:
        model: The model.
        workers: Where the calls run. By default they run in turn in this process.
        cache: Answers calls that were made before, and stores each new one as soon as it has finished.
        on_call: Called after each call, for a progress bar.
        inputs_of: Gives the model's inputs from the problem's variables.
        plugins: What another process must load before it can find the model's function.
        notes: Sentences for the steps of the result.
        place: The names of the monolith and the situation, for a model that asks for them beside its numbers.
        failed: The calls that gave no number, in the order in which they were asked for.
        cached: The number of calls that the cache answered.
        checks: The number of calls that were made only to check the cache.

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
    place: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.identity = self.model.identity() if self.cache else ""
        if self.cache and self.identity in self.cache.set_aside:
            self.cache = None
        stored = self.cache.identities if self.cache else set()
        self.changed = self.identity not in stored and any(name.startswith(f"{self.model.name}@") for name in stored)
        self.failed: list[Call] = []
        self._results: set[float] = set()
        self.cached = 0
        self.checks = 0
        self._cache_steps: list[str] = []
        self._check_notices: list[Notice] = []
        self._unchecked: list[Call] = []
        self._not_followed = ""
        if self.cache and self.model.version is None:
            self._unchecked = [call for call in self.cache.unchecked(self.identity) if call.place == self.place]
            self._not_followed = ", ".join(not_followed(self.model.function))
            if self._not_followed:
                self._cache_steps.append(f"The model's digest in the cache does not follow {self._not_followed}.")
        self._parcel = Parcel((self.plugins, self.model))
        try:
            _ = self.workers.in_process or pickle.dumps(self._parcel)
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"model '{self.model.name}' cannot be sent to other processes: {error}") from None

    def left_of(self, budget: int | None) -> int | None:
        """Return the calls of a budget that are left for the method, beside the one that checks the cache."""
        return budget - 1 if budget and self._unchecked else budget

    def _check(self, cache: CallCache) -> None:
        """Repeat one stored call, and stop using the stored calls unless the model gives the same again."""
        stored = self._unchecked
        old = call_to_repeat(stored, self.model.function)
        [(_, outcome)] = self.workers.run(partial(_call, self._parcel), [(0, dict(old.inputs))])
        new = Call(old.inputs, None, outcome.reason) if isinstance(outcome, Failure) else outcome
        self.checks += 1
        self.on_call()
        self._unchecked = []
        cache.mark_checked(self.identity, stored)
        if agrees(old, new, stored):
            self._cache_steps.append("One stored call was repeated to check the cache, and gave the same.")
            if self._not_followed:
                self._check_notices.append(codes.CACHE_CHECKED_ONCE(gaps=self._not_followed))
        elif new.g is None:
            # The cause may pass, as with a licence server that is down, so the stored calls stay in the file.
            cache.set_aside.add(self.identity)
            self.cache = None
            self._cache_steps.append("One stored call was repeated to check the cache, and failed.")
            self._check_notices.append(codes.CACHE_NOT_CHECKED(error=new.reason))
        else:
            cache.withdraw(self.identity)
            cache.store(self.identity, new)
            self._cache_steps.append(
                f"One stored call was repeated to check the cache, and gave {_g_in_words(new)} in place of "
                f"{_g_in_words(old)}. The model has changed, so its stored calls were not used."
            )

    @ordinary_interrupts()
    def __call__(self, values: Values) -> Array:
        if self.cache and self._unchecked:
            self._check(self.cache)
        values = self.inputs_of(values)
        names = [name for name in self.model.inputs if name not in self.place]
        columns = np.broadcast_arrays(*(np.asarray(values[name], dtype=float) for name in names))
        rows = [dict(zip(names, row, strict=True), **self.place) for row in np.c_[*map(np.ravel, columns)].tolist()]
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
        self._results.update(call.g for call in ordered if call.g is not None)
        return np.array([call.g for call in ordered], dtype=float).reshape(columns[0].shape)

    def noted(self, estimate: Estimate) -> Estimate:
        """Return the estimate with what the user should know about its calls."""
        steps = [*estimate.steps, *self.notes, *self._cache_steps]
        evaluations = estimate.evaluations + self.checks
        if self.cached:
            steps.append(f"The cache answered {self.cached} of the {evaluations} calls.")
        if self.changed:
            steps.append("The cache holds calls of another version of this model, which were not used.")
        estimate = replace(estimate, steps=tuple(steps), evaluations=evaluations).warned(*self._check_notices)
        if self._results == {0.0, 1.0}:
            estimate = estimate.warned(TRUE_OR_FALSE(name=self.model.name))
        if not self.failed:
            return estimate
        first = self.failed[0]
        point = ", ".join(f"{name} = {value:.6g}" for name, value in list(first.numbers.items())[:8])
        return estimate.warned(codes.MODEL_FAILED(failed=float(len(self.failed)), point=point, error=first.reason))
