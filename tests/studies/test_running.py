"""Whatever runs a study, and whatever happens to it on the way, the table is the same."""

import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from unittest import mock

import psutil
import pytest
from support import CASES, command, dam, heed_ctrl_c, written

import pmcd_ot
from pmcd_ot.studies import points
from pmcd_ot.studies.driver import fingerprint
from pmcd_ot.tasks import Failure, Workers

SWEEP = ["sweep", CASES / "margin.yaml", "--vary", "R.mean=250:350:30", "--method", "importance", "--json"]
SWEEP += ["--limit-state", "margin"]
posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture(scope="module")
def undisturbed():
    values = [float(f"{250 + 100 * i / 29:.12g}") for i in range(30)]
    case = pmcd_ot.load_case(CASES / "margin.yaml")
    return pmcd_ot.sweep(case, {"R.mean": values}, limit_state="margin", method="importance").to_json() + "\n"


def saved():
    with suppress(sqlite3.Error), closing(sqlite3.connect("file:margin.progress?mode=ro", uri=True)) as connection:
        return connection.execute("SELECT count(*) FROM tasks").fetchone()[0]
    return 0


def started_and_midway(*options):
    arguments = [sys.executable, "-m", "pmcd_ot", *map(str, SWEEP), *options]
    process = subprocess.Popen(
        arguments,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=heed_ctrl_c,
    )
    while saved() < 6:
        assert process.poll() is None
        time.sleep(0.01)
    return process


@posix
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
@pytest.mark.soak
def test_a_study_stopped_midway_resumes_to_the_same_table(undisturbed, stop, monkeypatch):
    process = started_and_midway("--jobs", "2")
    os.killpg(process.pid, getattr(signal, stop))
    errors = process.communicate(timeout=60)[1]
    if stop == "SIGINT":
        assert process.returncode == 130 and "Traceback" not in errors
    done = saved()
    counted = mock.Mock(wraps=points.evaluation_at)
    monkeypatch.setattr(points, "evaluation_at", counted)
    assert 0 < done < 30
    assert command(*SWEEP, "--jobs", "1").out == undisturbed
    assert counted.call_count == 30 - done and not Path("margin.progress").exists()


@posix
@pytest.mark.soak
def test_a_killed_worker_loses_nothing(undisturbed):
    process = started_and_midway("--jobs", "2")
    workers = [child for child in psutil.Process(process.pid).children() if "popen_loky" in " ".join(child.cmdline())]
    workers[0].kill()
    assert (process.communicate(timeout=120)[0], process.returncode) == (undisturbed, 0)


@pytest.mark.soak
def test_a_real_dask_cluster_gives_the_same_table(undisturbed):
    distributed = pytest.importorskip("distributed")
    settings = {
        "n_workers": 2,
        "threads_per_worker": 2,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": None,
    }
    with distributed.LocalCluster(**settings) as cluster:
        assert command(*SWEEP, "--scheduler", cluster.scheduler_address).out == undisturbed
        with distributed.Client(cluster) as client:
            case = pmcd_ot.load_case(CASES / "margin.yaml")
            assert pmcd_ot.assess(case, method="subset", client=client) == pmcd_ot.assess(case, method="subset")


def test_a_task_that_kills_its_worker_is_the_only_one_lost():
    outcomes = dict(Workers(2).run(lambda n: os._exit(1) if n == 3 else 1 / n, ((n, n) for n in range(6))))
    assert outcomes[0] == Failure("ZeroDivisionError: division by zero")
    assert "worker was lost" in outcomes[3].reason
    assert [outcomes[n] for n in (1, 2, 4, 5)] == [1, 0.5, 0.25, 0.2]


def test_a_changed_input_never_reuses_a_saved_result():
    def run(sd, results, **options):
        written(results, "tests.csv")
        variables = {"R": {"update": {"table": "tests.csv", "sd": sd}}, "S": 1}
        case = pmcd_ot.load_case(written({"format": 1, "variables": variables, "limit_states": {"g": "R - S"}}))
        return pmcd_ot.sweep(case, {"S": [2]}, resume="saved.progress", **options).rows[0].beta

    betas = [run(1, "5\n6"), run(2, "5\n6"), run(1, "5\n7"), run(1, "5\n6", seed=1), run(1, "5\n6", method="form")]
    assert len(set(betas)) == 5 and run(1, "5\n6") == betas[0]


def test_what_an_overlay_says_of_sharing_is_part_of_the_saved_case():
    def fingerprint_with(shared):
        written({"format": 1, "variables": {"concrete_unit_weight": {"shared": shared}}}, "overlay.yaml")
        case = pmcd_ot.load_case(written(dam(catalogue=["overlay.yaml"])))
        # Without the digests of its files, only the catalogue tells the two cases apart.
        return fingerprint(replace(case, digests={}))

    assert fingerprint_with(True) == fingerprint_with(True) != fingerprint_with(False)


def test_a_foreign_file_is_not_used_for_progress():
    notes = written("My notes, long enough to be taken for a database header or not.\n" * 5, "notes.txt")
    outcome = command(*SWEEP, "--resume", notes)
    assert outcome.status == 2 and notes.read_text().startswith("My notes")
