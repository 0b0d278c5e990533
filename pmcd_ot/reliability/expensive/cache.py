"""A file of finished calls, from which a run that was stopped goes on."""

import codecs
import json
import os
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pmcd_ot import limits
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reliability.expensive.model import Call, Inputs

HEADER = b'{"pmcd-ot": "calls", "format": 1}\n'


def _input(stored: Any) -> float | str:
    return stored if isinstance(stored, str) else float(stored)


def _key(identity: str, inputs: Inputs) -> tuple[object, ...]:
    return identity, *sorted(inputs.items())


class CallCache:
    """Calls by model and inputs, one line of JSON each. The file is only ever added to.

    A line with the key `outdated` withdraws the calls of its model that stand above it.

    Args:
        path: The file, which is made if it does not exist.

    Attributes:
        identities: The models that have calls in the file.
        set_aside: The models whose stored calls could not be checked, and which this run does not use the file for.

    Raises:
        InputError: The file cannot be read or written, or it is some other kind of file.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.identities: set[str] = set()
        self._calls: dict[tuple[object, ...], Call] = {}
        self.set_aside: set[str] = set()
        # An editor may have added a byte-order mark, and changed the ends of the lines.
        content = self._read().removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")
        if HEADER.startswith(content):
            self._append(HEADER[len(content) :])
        elif not content.startswith(HEADER):
            raise self._error("this is not a cache of calls, and will not be changed; choose another name")
        elif not content.endswith(b"\n"):
            self._append(b"\n")
        for line in content.splitlines()[1:]:
            try:
                entry = json.loads(line)
                if entry.get("outdated"):
                    self._forget(str(entry["model"]))
                    continue
                inputs = {name: _input(value) for name, value in entry["inputs"].items()}
                g = entry["g"]
                call = Call(inputs, None if g is None else float(g), str(entry["reason"]), str(entry["log"]))
                self._note(str(entry["model"]), call)
            except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
                continue  # a line that a killed run left unfinished; that call is made again
        self._unchecked = dict(self._calls)

    def unchecked(self, identity: str) -> list[Call]:
        """Return the calls of a model that earlier runs stored and this run has not checked, the oldest first."""
        return [call for key, call in self._unchecked.items() if key[0] == identity]

    def mark_checked(self, identity: str, calls: Iterable[Call]) -> None:
        """Note that these calls need no further check in this run."""
        for call in calls:
            self._unchecked.pop(_key(identity, call.inputs), None)

    def withdraw(self, identity: str) -> None:
        """Mark the stored calls of a model as outdated, for this run and for later ones."""
        self._append(json.dumps({"model": identity, "outdated": True}).encode() + b"\n")
        self.mark_checked(identity, self.unchecked(identity))
        self._forget(identity)

    def get(self, identity: str, inputs: Inputs) -> Call | None:
        """Return the stored call of this model with exactly these inputs, if there is one."""
        return self._calls.get(_key(identity, inputs))

    def store(self, identity: str, call: Call) -> None:
        """Add a call, and return once it is on the disk."""
        self._append(json.dumps({"model": identity, **asdict(call)}).encode() + b"\n")
        self._note(identity, call)

    def _note(self, identity: str, call: Call) -> None:
        self.identities.add(identity)
        self._calls[_key(identity, call.inputs)] = call

    def _forget(self, identity: str) -> None:
        self._calls = {key: call for key, call in self._calls.items() if key[0] != identity}

    def _error(self, cause: str) -> InputError:
        return InputError(Fault(cause, str(self.path)))

    def _read(self) -> bytes:
        try:
            if not self.path.exists():
                return b""
            if not self.path.is_file():
                raise self._error("a cache must be a regular file")
            if self.path.stat().st_size > limits.RESULTS_BYTES:
                raise self._error(f"the cache is past the limit of {limits.RESULTS_BYTES} bytes")
            return self.path.read_bytes()
        except OSError as error:
            raise self._error(f"cannot be read: {error.strerror or error}") from None

    def _append(self, content: bytes) -> None:
        try:
            with self.path.open("ab") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise self._error(f"cannot be written: {error.strerror or error}") from None
