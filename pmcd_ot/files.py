"""Files that ship with the package, and safe writing of outputs."""

import os
import shutil
import uuid
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib import resources
from pathlib import Path

from pmcd_ot.errors import Fault, InputError


def shipped(folder: str) -> Path:
    """The folder `catalogue` or `cases`, in an installed package or in a checkout."""
    checkout = Path(__file__).parent.parent
    if (checkout / "setup.cfg").is_file() and (checkout / folder).is_dir():
        return checkout / folder
    return Path(str(resources.files("pmcd_ot"))) / f"_{folder}"


def _partial_beside(target: Path) -> Path:
    return target.with_name(f".{uuid.uuid4().hex}.partial")


def _try_writing(path: Path) -> None:
    """Raises OSError where writing would. Permission bits do not show a read-only disk, or a file open in Excel."""
    if path.exists():
        path.open("r+b").close()
    trial = _partial_beside(path.resolve())
    try:
        trial.write_bytes(b"\0")
    finally:
        if trial.exists():
            trial.unlink()


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    """Refuse, before any work is done, outputs that cannot be written or would replace an input."""
    sources = [path for path in inputs if path.exists()]
    seen: set[Path] = set()
    for path in filter(None, outputs):
        cause = None
        try:
            if path.is_dir():
                cause = "this is a folder; give a file name"
            elif not path.parent.is_dir():
                cause = f"the folder {path.parent} does not exist"
            elif path.exists() and any(path.samefile(source) for source in sources):
                cause = "this file is an input and will not be overwritten; choose another name"
            elif path.resolve() in seen:
                cause = "two outputs have this name"
            elif path.exists() and not path.is_file():
                cause = "cannot be written: not a regular file"
            else:
                _try_writing(path)
        except OSError as error:
            cause = f"cannot be written: {error.strerror or error}"
        if cause:
            raise InputError(Fault(cause, str(path)))
        seen.add(path.resolve())


def write_atomically(path: Path | str, content: str | bytes, last_check: Callable[[], None] = lambda: None) -> None:
    """Write all of `content`, or leave the file as it was. `last_check` may raise just before the file is replaced."""
    target = Path(path).resolve()
    data = content.encode("utf-8") if isinstance(content, str) else content
    partial = _partial_beside(target)
    try:
        if target.exists() and not target.is_file():
            raise InputError(Fault("cannot be written: not a regular file", str(path)))
        try:
            with partial.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                with suppress(OSError):  # some shared drives have no permissions to set
                    shutil.copymode(target, partial)
            last_check()
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(Fault(f"cannot be written: {error.strerror or error}", str(path))) from None
