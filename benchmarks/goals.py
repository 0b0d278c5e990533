"""Whole commands beside a plain OpenTURNS run, beside release 0.1, and beside a tenth of their own work."""

import compileall
import statistics
import subprocess
import sys
import time
from pathlib import Path

from engine import plain_openturns
from scale import CASES, in_new_folder, long_dam, measured

RELEASE = "66e9de8216546c3c157cf98719f57ea4f57cd26e"
ROUNDS = 3
SLIDING = ("--situation", 1, "--limit-state", "sliding", "--method", "form", "--jobs", 1)


def _swept(folder: Path, sections: int) -> float:
    vary = ("--vary", f"base_length=13:19:{sections}")
    return measured(f"a sweep of {sections} sections", folder, "sweep", CASES / "gravity-dam.yaml", *vary, *SLIDING)[0]


def _plain_form(runs: int = 200) -> float:
    plain_openturns()
    start = time.perf_counter()
    for _ in range(runs):
        plain_openturns()
    return (time.perf_counter() - start) / runs


def one_more_section(folder: Path) -> None:
    """The difference between a long and a short sweep leaves out the start-up."""
    rounds = [(_swept(folder, 200), _plain_form(), _swept(folder, 2000)) for _ in range(ROUNDS)]
    short, plain, long = map(statistics.median, zip(*rounds, strict=True))
    section = (long - short) / 1800
    print(f"  one more section: {1000 * section:.2f} ms; plain OpenTURNS FORM: {1000 * plain:.2f} ms")
    print(f"  ratio: {section / plain:.2f} (goal 0.5 at most)")
    print(f"  ten times the sections: {long / short:.1f} × the time (goal 11 at most)")


def _release(folder: Path) -> Path | None:
    """Unpack release 0.1 from the history. A command that starts in that folder imports the release."""
    (release := folder / "release").mkdir()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=Path(__file__).parents[1], capture_output=True)
    if archive.returncode:
        print("  This clone lacks release 0.1, so nothing is compared with it.")
        return None
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=release, check=True)
    compileall.compile_dir(release / "pmcd_ot", quiet=1)
    version = subprocess.check_output([sys.executable, "-m", "pmcd_ot", "--version"], cwd=release, text=True)
    assert "0.1.0" in version, f"the release's folder gives {version}"
    return release


def beside_the_release(folder: Path) -> None:
    if not (release := _release(folder)):
        return
    commands = {
        "60 monoliths": lambda cases: ("run", long_dam(folder, 60)),
        "the shipped calibration": lambda cases: ("calibrate", cases / "studies" / "calibration-class-b.yaml"),
        # Today's study has a fixed crack and one more alternative, so this is the same input for both.
        "the calibration of 0.1": lambda cases: ("calibrate", release / "cases/studies/calibration-class-b.yaml"),
    }
    for label, command in commands.items():
        rounds = [
            (
                measured(f"{label}, release 0.1", release, *command(release / "cases"), "--jobs", 2)[0],
                measured(f"{label}, now", folder, *command(CASES), "--jobs", 2)[0],
            )
            for _ in range(ROUNDS)
        ]
        before, now = map(statistics.median, zip(*rounds, strict=True))
        print(f"  {label}: {before:.1f} s against {now:.1f} s, {before / now:.2f} × as fast")


def ten_times_the_monoliths(folder: Path) -> None:
    few, many = (measured(f"{n} monoliths", folder, "run", long_dam(folder, n), "--jobs", 2)[0] for n in (60, 600))
    print(f"  ten times the monoliths: {many / few:.1f} × the time (goal 11 at most)")


@in_new_folder
def main(folder: Path) -> None:
    print("Goals: the contenders take turns, and medians are given")
    for part in (one_more_section, beside_the_release, ten_times_the_monoliths):
        part(folder)
