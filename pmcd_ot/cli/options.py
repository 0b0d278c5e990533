"""Options and exit statuses that several commands share."""

from __future__ import annotations

import gc
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from pmcd_ot.errors import InputError
from pmcd_ot.version import FORMAT

MISSED = 1
BAD_INPUT = 2
NOT_ESTABLISHED = 3
INTERNAL_ERROR = 70
INTERRUPTED = 130

# Below this many problems, starting processes takes longer than it saves.
WORTH_PROCESSES = 100
MOST_DEFAULT_JOBS = 8


def _method_name(typed: str) -> str:
    """Return the name of a method in the letter case that it has, however it was typed."""
    name = typed.lower()
    if not name.startswith("ot."):
        return name
    from pmcd_ot.reliability.methods import METHODS

    return next((known for known in METHODS if known.lower() == name), typed)


CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file, in YAML.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Method = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        callback=_method_name,
        help="Use monte-carlo, importance, subset, form, sorm, taylor, active or auto to find β. ot.FORM, ot.SORM, "
        "ot.SubsetSampling, ot.DirectionalSampling and ot.NAIS run that class of OpenTURNS alone.",
    ),
]
Seed = Annotated[int, typer.Option(metavar="N", help="Start all sampling from this seed.")]
Samples = Annotated[
    str | None, typer.Option(metavar="N", help="Draw this many samples. For the method auto, this is an upper limit.")
]
Budget = Annotated[
    int | None, typer.Option(metavar="N", help="Call each model or limit state at most this many times.")
]
Cache = Annotated[Path | None, typer.Option(metavar="FILE", help="Keep the calls of expensive models in this file.")]
Jobs = Annotated[
    int | None,
    typer.Option(metavar="N", help="Use this many local processes. The default is one, or up to eight for large work."),
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
Outputs = Annotated[
    list[Path] | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a .json, .csv or .xlsx file. This may be repeated."),
]
Plugins = Annotated[
    list[str] | None, typer.Option("--plugin", metavar="FILE.py", help="Use this plug-in. This may be repeated.")
]
Monolith = Annotated[str | None, typer.Option(metavar="NAME", help="Analyse only this monolith.")]
Situation = Annotated[str | None, typer.Option(metavar="NAME", help="Analyse only this situation.")]
LimitState = Annotated[str | None, typer.Option(metavar="NAME", help="Analyse only this limit state.")]


def number(text: str, option: str) -> float:
    from pmcd_ot.reading.numbers import parse_number

    try:
        return parse_number(text)
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None


def sample_count(text: str | None) -> int | None:
    return None if text is None else int(number(text, "--samples"))


def import_engine() -> None:
    """Import what every case needs, out of sight of the garbage collector.

    These modules live as long as the process. To search them again and again is a fifth of a small command's time.
    """
    if "pmcd_ot.assessment.loading" in sys.modules or not gc.isenabled():
        return
    gc.disable()
    try:
        import_module("pmcd_ot.assessment.loading")
        gc.freeze()
    finally:
        gc.enable()


def job_count(jobs: int | None, problems: int) -> int:
    """Return the number of processes that was asked for, or else one that suits so many problems."""
    if jobs is not None:
        return jobs
    if problems < WORTH_PROCESSES:
        return 1
    from loky import cpu_count

    return min(cpu_count(), MOST_DEFAULT_JOBS)


@contextmanager
def dask_client(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: install the extra, as in pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client


def print_json(**parts: Any) -> None:
    document = {"format": FORMAT, **parts}
    print(json.dumps(document, indent=1, allow_nan=False, default=lambda record: record.model_dump(mode="json")))


def tell(text: str, error: bool = False) -> None:
    """Write a message that fits the terminal, to standard output or standard error."""
    from pmcd_ot.report.terminal.console import say

    say(text, stream=sys.stderr if error else sys.stdout)
