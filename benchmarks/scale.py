"""Time and memory of whole commands, as a user would run them."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil
import yaml

from pmcd_ot.files import shipped

CASES = shipped("cases")


class Usage(NamedTuple):
    """What a command took, together with all the processes that it started.

    Attributes:
        wall: The time on the clock [s].
        processor: The processor time [s].
        resident: The peak of the summed resident memory [MB], in which each process counts the libraries anew.
        proportional: The memory at that peak with the shared pages counted once; 0 where the system does not tell.
        status: The exit status.
    """

    wall: float
    processor: float
    resident: float
    proportional: float
    status: int


def _ended_children_time() -> float:
    times = os.times()
    return times.children_user + times.children_system


def usage_of(line: Sequence[object], folder: Path, environment: Mapping[str, str] | None = None) -> Usage:
    """Run a command line. It must wait for its own workers as it ends, or their time is not counted."""
    start = time.perf_counter()
    spent_before = _ended_children_time()
    resident = 0.0
    proportional = 0.0
    process = psutil.Popen(list(map(str, line)), cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            parts = [process, *process.children(recursive=True)]
            now = sum(part.memory_info().rss for part in parts) / 1e6
            if now > resident:  # the shared pages are slow to count
                resident = now
                proportional = sum(getattr(part.memory_full_info(), "pss", 0) for part in parts) / 1e6
        time.sleep(0.2)
    processor = _ended_children_time() - spent_before
    return Usage(time.perf_counter() - start, processor, resident, proportional, process.returncode)


def measured(label: str, folder: Path, *arguments: object) -> tuple[float, float]:
    """Wall time [s], and the peak memory [MB] of the command with its workers."""
    usage = usage_of([sys.executable, "-m", "pmcd_ot", *arguments], folder)
    print(f"  {label:44} {usage.wall:9.1f} s {usage.resident:7.0f} MB   exit {usage.status}", flush=True)
    return usage.wall, usage.resident


def long_dam(folder: Path, count: int, cases: Path = CASES) -> Path:
    """The demo dam with monoliths from 10 to 18 m high, every other one drained."""
    data = yaml.safe_load((cases / "gravity-dam.yaml").read_text(encoding="utf-8"))
    data["monoliths"] = []
    for index in range(count):
        height = 10 + 8 * index / (count - 1)
        section = [[0, 118 - height], [0.85 * height + 1.5, 118 - height], [5, 115], [5, 118], [0, 118]]
        drains = {"drains": {"distance": 2.0, "residual": 0.3, "monitored": True}} if index % 2 else {}
        data["monoliths"].append({"section": section, "contact": "blasted", **drains})
    path = folder / f"dam-{count}.yaml"
    path.write_text(yaml.safe_dump(data))
    return path


def sliding_example() -> dict[str, Any]:
    """The model code's example, with sliding in situation 1 alone."""
    data = yaml.safe_load((CASES / "published" / "pmcd-example.yaml").read_text(encoding="utf-8"))
    only = {"limit_states": {"sliding": data["limit_states"]["sliding"]}, "situations": {1: data["situations"][1]}}
    return data | only | {"combinations": {}, "crosscheck": []}


def in_new_folder(part: Callable[[Path], None]) -> Callable[[], None]:
    def run() -> None:
        with tempfile.TemporaryDirectory() as folder:
            part(Path(folder))

    return run


@in_new_folder
def dams(folder: Path) -> None:
    print("Dams: four situations, iterated cracks, method auto, systems")
    measured("the demo dam", folder, "run", CASES / "gravity-dam.yaml")
    measured("6 monoliths, 2 jobs", folder, "run", long_dam(folder, 6), "--jobs", 2)
    measured("60 monoliths, 2 jobs", folder, "run", long_dam(folder, 60), "--jobs", 2)
    (folder / "sliding.yaml").write_text(yaml.safe_dump(sliding_example()))
    measured("Monte Carlo, 10^8 samples", folder, "run", "sliding.yaml", "--method", "monte-carlo", "--samples", "1e8")


@in_new_folder
def studies(folder: Path) -> None:
    print("Studies: FORM in situation 1, over the demo dam's base length and water level")

    def swept(label: str, lengths: int, jobs: int, *chosen: str) -> tuple[float, float]:
        grid = ["--vary", f"base_length=13:19:{lengths}", "--vary", "retention_level=115:117.5:20"]
        options = ["--situation", 1, "--method", "form", "--jobs", jobs, *chosen]
        return measured(f"{label}, {jobs} job(s)", folder, "sweep", CASES / "gravity-dam.yaml", *grid, *options)

    found = [
        swept(f"{60 * lengths} analyses, three modes", lengths, jobs) for lengths, jobs in ((17, 2), (167, 2), (167, 1))
    ]
    (few, few_memory), (many, many_memory), (serial, _) = found
    print(f"  two cores against one: {serial / many:.2f} ×")
    print(f"  ten times the work: {many / few:.1f} × the time, {many_memory / few_memory:.2f} × the memory")
    swept("10000 analyses, sliding alone", 500, 2, "--limit-state", "sliding")
