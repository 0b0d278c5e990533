"""Where the time of a sweep, a long dam and the calibration goes, through the public functions on one core."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from pkgutil import resolve_name
from typing import Any
from unittest import mock

import numpy as np
from scale import CASES, in_new_folder, long_dam

import pmcd_ot

METHODS = "pmcd_ot.reliability.methods"
# The time within each of these functions belongs to its step, unless it is within another of them too.
STEPS = {
    "build the monoliths": ("pmcd_ot.dam.dam:Dam.model", "pmcd_ot.case.case:Case.with_inputs"),
    "search from the origin": (f"{METHODS}.form:find_regions", f"{METHODS}.auto:find_regions"),
    "search for other regions": (f"{METHODS}.regions:_scan", f"{METHODS}.regions:_follow"),
    "importance sampling": tuple(f"{METHODS}.importance:ImportanceSampler.{name}" for name in ("adapt", "run")),
    "independent sample": (f"{METHODS}.auto:crude_check",),
    "subset cross-check": (f"{METHODS}.auto:subset_points",),
    "systems": ("pmcd_ot.assessment.analysis:analyse_system",),
}


def show_shares(label: str, work: Callable[[], object]) -> None:
    seconds, steps, since = Counter[str](), ["the rest"], time.process_time()

    def book() -> None:
        nonlocal since
        now = time.process_time()
        seconds[steps[-1]], since = seconds[steps[-1]] + now - since, now

    def timed(step: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            book()
            steps.append(step)
            try:
                return function(*arguments, **keywords)
            finally:
                book()
                steps.pop()

        return call

    with ExitStack() as undo:
        for step, names in STEPS.items():
            for name in names:
                module, _, path = name.partition(":")
                owner, _, attribute = path.rpartition(".")
                holder = resolve_name(f"{module}:{owner}")
                undo.enter_context(mock.patch.object(holder, attribute, timed(step, getattr(holder, attribute))))
        since = time.process_time()
        work()
        book()
    print(f"  {label}: " + ", ".join(f"{step} {taken / seconds.total():.0%}" for step, taken in seconds.most_common()))


@in_new_folder
def main(folder: Path) -> None:
    print("Shares of the processor time")
    demo, dam = pmcd_ot.load_case(CASES / "gravity-dam.yaml"), pmcd_ot.load_case(long_dam(folder, 60))
    pmcd_ot.assess(demo)  # this makes the late imports
    lengths = {"base_length": np.linspace(13, 19, 500)}
    show_shares("the sweep", lambda: pmcd_ot.sweep(demo, lengths, situation=1, limit_state="sliding", method="form"))
    show_shares("60 monoliths", lambda: pmcd_ot.assess(dam))
    show_shares("the calibration", lambda: pmcd_ot.calibrate(CASES / "studies" / "calibration-class-b.yaml"))
