"""The driver of all studies: it runs their tasks, resumes them, and words a failure."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import Any

from pmcd_ot import limits
from pmcd_ot.case.case import Case
from pmcd_ot.case.plugin_files import ReadFile, are_unchanged, files_read
from pmcd_ot.case.plugins import Plugin
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.files import shipped
from pmcd_ot.studies.plugin_digest import files_under_keys, plugin_digests, plugins_at_work
from pmcd_ot.studies.store import Store
from pmcd_ot.tasks import Failure, Parcel, Progress, Workers

# Tasks travel to the workers in batches, which are small enough to keep all of them busy until the end.
_BATCHES_PER_WORKER = 20
_LARGEST_BATCH = 16


def failed_status(failure: Failure) -> str:
    """Return the status of a result whose task failed."""
    return f"failed: {failure.reason}"


def check_task_count(count: int, file: str) -> None:
    """Refuse a study of too many tasks, before any is made."""
    if count > limits.TASKS:
        raise InputError(Fault(f"{count} tasks; the limit is {limits.TASKS}", file))


def fingerprint(case: Case) -> str | None:
    """Return a hash of all that a case's results depend on; None if that includes code whose changes cannot be seen."""
    plugins = None if case.has_python_parts else plugin_digests(case.plugins)
    named_files = files_under_keys(case.plugins, case.document)
    if plugins is None or named_files is None:
        return None
    overlaid = [entry for entry in case.catalogue.entries.values() if entry.overlay]
    files = [digest for path, digest in case.digests.items() if path != Path(case.document.name)]
    return _digest((case.document.data, files, overlaid, case.catalogue.traits, plugins, named_files))


def _digest(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()


@cache
def _program() -> str:
    """Return a hash that changes with the code, the catalogue and the numerical libraries."""
    libraries = [metadata.version(name) for name in ("openturns", "numpy", "scipy")]
    digest = hashlib.sha256(str(libraries).encode())
    for path in sorted([*Path(__file__).parents[1].rglob("*.py"), *shipped("catalogue").glob("*.yaml")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _with_shared(function: Callable[..., Any], parcel: Parcel, options: tuple[Any, ...], argument: Any) -> Any:
    return function(parcel.open(), *options, argument)


@dataclass(frozen=True)
class Identity:
    """All that a task's result depends on: its `inputs`, and the files that its `plugins` turn out to read."""

    inputs: object
    plugins: Sequence[Plugin] = field(repr=False)


@dataclass(frozen=True)
class _Finished:
    """A task's result, with the files that plug-ins had read in its process by then."""

    result: Any
    files: list[ReadFile]


def _with_files(function: Callable[[Any], Any], argument: Any) -> _Finished:
    return _Finished(function(argument), files_read())


def _to_save(finished: _Finished, identity: object) -> dict[str, Any]:
    """What this process has read may have gone into the task too. Only an `Identity` rules out any plug-in."""
    files = {*finished.files, *files_read()}
    if isinstance(identity, Identity):
        names = {plugin.name for plugin in plugins_at_work(identity.plugins)}
        files = {file for file in files if file.plugin in names}
    return {"result": finished.result, "files": sorted(files)}


@dataclass
class Driver:
    """Runs the tasks of a study. A task returns plain JSON data; one that raises gives a `Failure` in its place.

    Attributes:
        jobs: The number of local processes.
        client: A `dask.distributed.Client` to run on instead.
        resume: A file in which finished tasks are saved, and from which they are taken.
        progress: Is called with the number of tasks done and their total.
    """

    jobs: int = 1
    client: Any = None
    resume: str | os.PathLike[str] | None = None
    progress: Progress | None = None
    _workers: Workers = field(init=False, repr=False)
    _parcel: Parcel | None = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        self._workers = Workers(self.jobs, self.client)

    def run_on_case(
        self,
        case: Case,
        function: Callable[..., Any],
        arguments: Sequence[Any],
        *,
        shared: Any = None,
        options: tuple[Any, ...] = (),
        describe: Callable[[Any], object] | None = None,
    ) -> list[Any]:
        """Return `function(shared, *options, argument)` for each argument, in their order.

        A result is saved under the function's name, the case, and the `repr` of the options and the argument.

        Args:
            case: The case that all tasks are about. If it has parts from Python, nothing is saved.
            function: The work of one task.
            arguments: What differs from task to task.
            shared: What was made from the case for all tasks; by default the case itself. It is packed only once.
            options: What is the same for all tasks.
            describe: Takes an argument, and returns what is to stand for it and the options in the saved progress.
        """
        case_digest = fingerprint(case) if self.resume else None

        def identify(argument: Any) -> object:
            if case_digest is None:
                return None
            inputs = describe(argument) if describe else (options, argument)
            return Identity((function.__module__, function.__qualname__, case_digest, inputs), case.plugins)

        parcel = self._packed(case if shared is None else shared)
        return self.run(partial(_with_shared, function, parcel, options), arguments, len(arguments), identify)

    def run(
        self, function: Callable[[Any], Any], arguments: Iterable[Any], count: int, identify: Callable[[Any], object]
    ) -> list[Any]:
        """Return `function(argument)` for each argument, in their order. This is for tasks on different cases.

        Args:
            function: The work of one task.
            arguments: What differs from task to task. They are drawn as they are needed.
            count: How many arguments there are.
            identify: Takes an argument, and returns all that its result depends on, or None if it is never to be saved.
        """
        results: list[Any] = [None] * count
        identities: dict[int, object] = {}
        done = 0

        def finish(index: int, result: Any) -> None:
            nonlocal done
            results[index] = result
            done += 1
            if self.progress:
                self.progress(done, count)

        def unfinished(store: Store) -> Iterator[tuple[tuple[int, str | None], Any]]:
            for index, argument in enumerate(arguments):
                identity = identify(argument) if self.resume else None
                key = None if identity is None else _digest((_program(), identity))
                saved = store.get(key)
                if saved and are_unchanged(saved["files"]):
                    finish(index, saved["result"])
                else:
                    identities[index] = identity
                    yield (index, key), argument

        batch = count // (_BATCHES_PER_WORKER * self._workers.count)
        batch = min(max(batch, 1), _LARGEST_BATCH)
        with closing(Store(self.resume)) as store:
            for (index, key), outcome in self._workers.run(partial(_with_files, function), unfinished(store), batch):
                identity = identities.pop(index)
                result = outcome if isinstance(outcome, Failure) else outcome.result
                if key and not isinstance(result, Failure):
                    store.put(key, _to_save(outcome, identity))
                finish(index, result)
        return results

    def _packed(self, shared: Any) -> Parcel:
        """A search runs many rounds of tasks on one object, which the workers then need not unpack anew."""
        if self._parcel is None or self._parcel.open() is not shared:
            self._parcel = Parcel(shared)
        return self._parcel
