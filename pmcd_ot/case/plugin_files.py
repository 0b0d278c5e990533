"""The files that plug-ins have opened in this process, so that a saved task is not taken after one has changed.

Python reports each file that it opens to an audit hook. The record is never cleared, because a plug-in may keep what it
has read for later tasks.
"""

from __future__ import annotations

import hashlib
import os
import stat
import sys
import sysconfig
import threading
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any, NamedTuple

from pmcd_ot.reliability.expensive.fingerprint import is_in_library

_LISTING_EVENTS = {"os.listdir", "os.scandir"}
_EVENTS = {"open", "sqlite3.connect", *_LISTING_EVENTS}
_PROGRAM_FOLDERS = (Path(sysconfig.get_path("stdlib")), Path(__file__).parents[1])
# A plug-in that reads a new file at every call is followed no further, and its tasks are not taken again.
_MOST_FILES = 1000
_NOT_FOLLOWED = "not followed"


class ReadFile(NamedTuple):
    """A file or a folder as a plug-in has named it, with a hash of what it held then."""

    plugin: str
    path: str
    digest: str

    def is_unchanged(self) -> bool:
        return _digest(self.path) == self.digest


# By the name of a plug-in and then by path, the hash at the last reading.
_read: dict[str, dict[str, str]] = {}
# The records of the plug-ins that are running now. All threads share it, as a plug-in may start its own.
_running: dict[object, dict[str, str]] = {}
_thread = threading.local()


@lru_cache(maxsize=_MOST_FILES)
def _content_digest(path: str, _stamp: tuple[int, ...]) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _digest(path: str) -> str:
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            names = sorted(entry.name for entry in Path(path).iterdir())
            return hashlib.sha256(repr(names).encode()).hexdigest()
        if not status.st_size:  # also a device or a pipe, which must not be read here
            return "empty"
        return _content_digest(path, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    except (OSError, ValueError):
        return "missing"


def _path_read(event: str, arguments: tuple[Any, ...], caller: str) -> str | None:
    """Return the user's file or folder that an event reads, if any. `caller` is the file of the code that causes it."""
    if isinstance(arguments[0], int):  # a file that is open already
        return None
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
        return None
    path = os.fsdecode(arguments[0] or ".")
    if "importlib" in caller:
        if event in _LISTING_EVENTS:  # the search for a module
            return None
        with suppress(ValueError):
            path = source_from_cache(path)
    if is_in_library(Path(path)) or any(map(Path(path).is_relative_to, _PROGRAM_FOLDERS)):
        return None
    return path


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    if not _running or event not in _EVENTS or getattr(_thread, "is_noting", False):
        return
    _thread.is_noting = True  # taking the hash opens the file too
    try:
        if path := _path_read(event, arguments, sys._getframe(1).f_code.co_filename):
            for files in list(_running.values()):
                if path in files or len(files) < _MOST_FILES:
                    files[path] = _digest(path)
                else:
                    files[""] = _NOT_FOLLOWED
    except (TypeError, ValueError):  # it is no path, which the plug-in's own call will report
        pass
    finally:
        _thread.is_noting = False


@cache
def _listen() -> None:
    """A hook cannot be removed, so only a process that runs a plug-in gets it."""
    sys.addaudithook(_note)


def files_of(plugin: str) -> dict[str, str]:
    """Return the record of the plug-in with this name: the hash of each file that it has read, by path."""
    return _read.setdefault(plugin, {})


class NotingFiles:
    """Within this context, each file that is read is noted in `files`."""

    def __init__(self, files: dict[str, str]) -> None:
        self._files = files

    def __enter__(self) -> dict[str, str]:
        _listen()
        _running[self] = self._files
        return self._files

    def __exit__(self, *_: object) -> None:
        del _running[self]


def files_read() -> list[ReadFile]:
    """Return all that plug-ins have read in this process so far."""
    return [ReadFile(plugin, *entry) for plugin, files in _read.copy().items() for entry in files.copy().items()]


def are_unchanged(files: Iterable[Iterable[str]]) -> bool:
    """Return whether files, each given by the fields of a `ReadFile`, still hold what was read."""
    return all(ReadFile(*fields).is_unchanged() for fields in files)
