"""Time and memory of whole commands, as a user would run them."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import yaml

from pmcd_ot.files import shipped

CASES = shipped("cases")


def measured(label: str, folder: Path, *arguments: object) -> tuple[float, float]:
    """Wall time [s], and the peak memory [MB] of the command with its workers."""
    start, peak = time.perf_counter(), 0.0
    process = psutil.Popen(
        [sys.executable, "-m", "pmcd_ot", *map(str, arguments)], cwd=folder, stdout=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(part.memory_info().rss for part in (process, *process.children())) / 1e6)
        time.sleep(0.1)
    seconds = time.perf_counter() - start
    print(f"  {label:44} {seconds:9.1f} s {peak:7.0f} MB   exit {process.returncode}", flush=True)
    return seconds, peak


def long_dam(folder: Path, count: int) -> Path:
    """The demo dam with monoliths from 10 to 18 m high, every other one drained."""
    data = yaml.safe_load((CASES / "gravity-dam.yaml").read_text(encoding="utf-8"))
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
