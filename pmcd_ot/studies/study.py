"""What all studies share: their record, their saved progress, and running their tasks."""

from __future__ import annotations

import hashlib
import json
import os
import sqlite3
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pmcd_ot import limits
from pmcd_ot.case.case import Case
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.files import shipped
from pmcd_ot.reading.record import Reading
from pmcd_ot.results.records import Record
from pmcd_ot.tasks import Failure, Progress, Workers
from pmcd_ot.version import FORMAT

if TYPE_CHECKING:
    import pandas as pd

_APPLICATION = 0x706D6364


class Study(Record):
    format: int = FORMAT
    name: str
    warnings: list[str] = []
    readings: list[Reading] = []
    plugins: dict[str, str] = {}

    @abstractmethod
    def table(self) -> list[dict[str, Any]]: ...

    def sheets(self) -> dict[str, list[dict[str, Any]]]:
        """Return the rows of each sheet of the workbook."""
        return {"results": self.table()}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.table())

    def to_json(self) -> str:
        return json.dumps(self.model_dump(mode="json"), indent=1, allow_nan=False)

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(na_rep="", float_format="{:.4g}".format, classes="tex2jax_ignore mathjax_ignore")


@cache
def _program() -> str:
    """Changes with the code, the catalogue and the numerical libraries."""
    digest = hashlib.sha256(str([metadata.version(name) for name in ("openturns", "numpy", "scipy")]).encode())
    for path in sorted([*Path(__file__).parents[1].rglob("*.py"), *shipped("catalogue").glob("*.yaml")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def fingerprint(case: Case) -> str | None:
    """Return a hash of all that a case's results depend on; None if that includes outside code."""
    if case.own_loads or case.own_limit_states or case.own_marginals or case.plugins:
        return None
    overlaid = [entry for entry in case.catalogue.entries.values() if entry.overlay]
    files = [digest for path, digest in case.digests.items() if path != Path(case.document.name)]
    return hashlib.sha256(repr((case.document.data, files, overlaid)).encode()).hexdigest()


class Store:
    """Finished tasks in an SQLite file, each under a hash of its whole input."""

    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        self._connection: sqlite3.Connection | None = None
        if path is None:
            return
        try:
            connection = sqlite3.connect(path, timeout=30, isolation_level=None)
            tables = connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]
            if tables and connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
                raise sqlite3.DatabaseError("it holds something else")
            connection.execute(f"PRAGMA application_id = {_APPLICATION}")
            connection.execute("PRAGMA synchronous = OFF")
            connection.execute("CREATE TABLE IF NOT EXISTS tasks (key TEXT PRIMARY KEY, result TEXT)")
            connection.execute("CREATE TABLE IF NOT EXISTS unfinished (study TEXT PRIMARY KEY)")
        except sqlite3.Error as error:
            raise InputError(Fault(f"cannot be used to save progress: {error}", str(path))) from None
        self._connection = connection

    # Saving is a convenience: a full disk or a removed file must not end the study.
    def get(self, key: str | None) -> Any:
        if self._connection and key:
            with suppress(sqlite3.Error, ValueError):
                row = self._connection.execute("SELECT result FROM tasks WHERE key = ?", (key,)).fetchone()
                return row and json.loads(row[0])
        return None

    def put(self, key: str | None, result: Any) -> None:
        if self._connection and key:
            with suppress(sqlite3.Error):
                self._connection.execute("INSERT OR REPLACE INTO tasks VALUES (?, ?)", (key, json.dumps(result)))

    def begin(self, study: str) -> bool:
        """Note that a study keeps its progress here. Return whether it had begun before."""
        if self._connection:
            with suppress(sqlite3.Error):
                return not self._connection.execute("INSERT OR IGNORE INTO unfinished VALUES (?)", (study,)).rowcount
        return False

    def end(self, study: str) -> bool:
        """Note that a study is done with the file. Return whether no other needs it."""
        if self._connection:
            with suppress(sqlite3.Error):
                self._connection.execute("DELETE FROM unfinished WHERE study = ?", (study,))
                return not self._connection.execute("SELECT count(*) FROM unfinished").fetchone()[0]
        return False

    def close(self) -> None:
        if self._connection:
            self._connection.close()


@dataclass(frozen=True)
class Task:
    """`identity` tells this task's input from any other; None means that it is never saved."""

    argument: Any
    identity: object


def check_task_count(count: int, file: str) -> None:
    if count > limits.TASKS:
        raise InputError(Fault(f"{count} tasks; the limit is {limits.TASKS}", file))


@dataclass(frozen=True)
class Runner:
    workers: Workers
    resume: str | os.PathLike[str] | None = None
    progress: Progress | None = None

    def run(self, function: Callable[[Any], Any], tasks: Iterable[Task], count: int) -> list[Any]:
        """Each task's result, which must be plain JSON data, or its `Failure`; in the tasks' order."""
        store, results, done = Store(self.resume), [None] * count, 0

        def finish(index: int, result: Any) -> None:
            nonlocal done
            results[index], done = result, done + 1
            if self.progress:
                self.progress(done, count)

        def unfinished() -> Iterator[tuple[tuple[int, str | None], Any]]:
            for index, task in enumerate(tasks):
                key = None
                if self.resume and task.identity is not None:
                    key = hashlib.sha256(repr((_program(), task.identity)).encode()).hexdigest()
                if (saved := store.get(key)) is not None:
                    finish(index, saved)
                else:
                    yield (index, key), task.argument

        try:
            batch = min(max(count // (20 * self.workers.count), 1), 16)
            for (index, key), result in self.workers.run(function, unfinished(), batch):
                if not isinstance(result, Failure):
                    store.put(key, result)
                finish(index, result)
        finally:
            store.close()
        return results
