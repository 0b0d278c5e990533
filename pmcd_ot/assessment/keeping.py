"""Workers whose estimates are kept in the process that asked for them, since that is the one that lives on."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pmcd_ot.reliability.kept import Shelf, current_shelf, kept_on, only_kept
from pmcd_ot.tasks import Failure, Workers

Task = tuple[Any, Any]
# Work of less processor time than this is not worth starting processes for.
START_SECONDS = 4.0


def _with_estimates(function: Callable[[Any], Any], argument: Any) -> tuple[Any, dict[str, bytes]]:
    """Return the outcome of a task, and the estimates that it has found."""
    shelf = Shelf()
    with kept_on(shelf):
        return function(argument), shelf.entries


def _without_keeping(function: Callable[[Any], Any], argument: Any) -> Any:
    with kept_on(None):
        return function(argument)


def _done_here(function: Callable[[Any], Any], tasks: Iterable[Task]) -> Generator[Task, None, list[Task]]:
    """Yield the outcomes that are kept, and if most are, those that are quickly found. Return the other tasks."""
    left = []
    kept = 0
    for key, argument in tasks:
        try:
            with only_kept():
                outcome = function(argument)
        except Exception:  # a fault comes again where the task is run, and is reported there
            left.append((key, argument))
            continue
        kept += 1
        yield key, outcome
    if len(left) < kept:
        end = time.process_time() + START_SECONDS
        while left and time.process_time() < end:
            yield from Workers().run(function, [left.pop(0)])
    return left


@dataclass
class _Outlook:
    """Whether an assessment is done without other processes. Its first tasks, which are the problems, decide that."""

    needs_no_processes: bool | None = None


@dataclass(frozen=True)
class KeepingWorkers(Workers):
    """The local processes of one assessment. They get only the problems that this process has not solved.

    If little is left, no process is started: that, the systems and all else are done here.

    Attributes:
        keeps: Whether the estimates of other processes are kept at all.
    """

    keeps: bool = True
    _outlook: _Outlook = field(default_factory=_Outlook)

    def run(
        self, function: Callable[[Any], Any], tasks: Iterable[tuple[Any, Any]], batch: int = 1
    ) -> Iterator[tuple[Any, Any]]:
        shelf = current_shelf()
        if self.in_process or self._outlook.needs_no_processes:
            yield from Workers().run(function, tasks)
            return
        # A cluster's workers may have another release, whose estimates are not this one's.
        if shelf is None or self.client is not None or not self.keeps:
            yield from super().run(partial(_without_keeping, function), tasks, batch)
            return
        if self._outlook.needs_no_processes is None:
            tasks = yield from _done_here(function, tasks)
            self._outlook.needs_no_processes = not tasks
            if not tasks:
                return
        for key, outcome in super().run(partial(_with_estimates, function), tasks, batch):
            if not isinstance(outcome, Failure):
                outcome, estimates = outcome
                shelf.add(estimates)
            yield key, outcome
