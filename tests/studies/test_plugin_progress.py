"""Studies with plug-ins resume like the others, and take no task that was saved before the plug-in changed."""

import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest
from support import ROOT, dam, written

import pmcd_ot
from pmcd_ot.case import plugin_files, plugins
from pmcd_ot.plugins import Load, LoadModel, Plugin
from pmcd_ot.studies import points
from pmcd_ot.studies.plugin_digest import plugin_digests

PUSH = """
import os
from pathlib import Path
from pmcd_ot.plugins import Load, LoadModel, Plugin

HERE = Path(__file__).parent
LOG = HERE / "calls.txt"
NAME = "early"
EARLY = float((HERE / f"{NAME}.txt").read_text())

def loads(monolith, plane):
    import push_helper
    with LOG.open("a") as log:
        log.write("called")
    size = 10 + EARLY + push_helper.SIZE + float((HERE / "late.txt").read_text()) + float(os.environ["PUSH"])
    yield Load("push", lambda values: plane.force(0, 5, horizontal=size))

plugin = Plugin("push", parts=[LoadModel(name="push", clause="none", loads=loads)])
"""


@pytest.fixture
def sweep(monkeypatch):
    """Gives a sweep as a new process would run it, which returns β and the number of analyses."""
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PUSH", "1")
    monkeypatch.setattr(plugin_files, "_read", {})
    for name, text in {"push.py": PUSH, "push_helper.py": "SIZE = 1", "early.txt": "1", "late.txt": "1"}.items():
        written(text, name)
    analyses = mock.Mock(wraps=points.evaluation_at)
    monkeypatch.setattr(points, "evaluation_at", analyses)

    def run(plugin="push.py", **keys):
        plugins._from_text.cache_clear()
        sys.modules.pop("push_helper", None)
        analyses.reset_mock()
        case = pmcd_ot.load_case(dam(limit_states=["sliding"], **keys), plugins=[plugin])
        found = pmcd_ot.sweep(case, {"retention_level": [10]}, method="form", resume="saved")
        return found.rows[0].beta, analyses.call_count

    yield run
    sys.modules.pop("push_helper", None)


@pytest.mark.parametrize(
    "change",
    [
        lambda: written(PUSH.replace("10 +", "90 +"), "push.py"),
        lambda: written("SIZE = 81", "push_helper.py"),
        lambda: written("81", "early.txt"),
        lambda: written("81", "late.txt"),
        lambda: os.environ.update(PUSH="81"),
    ],
    ids=["source", "helper", "file read on loading", "file read on calling", "environment"],
)
def test_tasks_are_taken_again_until_the_plugin_changes(sweep, change):
    beta, count = sweep()
    assert count == 1 and sweep() == (beta, 0)
    change()
    lower, count = sweep()
    assert count == 1 and lower < beta - 0.1


READER = """
import os
from functools import cache
from pathlib import Path
import numpy as np
import openturns as ot
from pmcd_ot.plugins import Keys, Load, LoadModel, Plugin

class CaseKeys(Keys):
    site: str = ""

NAME = "da" + "ta/si" + "te.txt"

def with_default():
    if not Path("data/site.txt").exists():
        Path("data/site.txt").write_text("1")
    return unseen("data/site.txt")

def unseen(name):
    return ot.Sample.ImportFromTextFile(str(name))[0, 0]

@cache
def once():
    return float(Path(NAME).read_text())

def loads(monolith, plane):
    size = 10 + SIZE
    yield Load("push", lambda values: plane.force(0, 5, horizontal=size))

plugin = Plugin("reader", parts=[LoadModel(name="push", clause="none", case_keys=CaseKeys, loads=loads)])
"""


@pytest.mark.parametrize(
    "size",
    [
        "float(np.loadtxt(NAME))",
        "once()",
        "sum(float(Path('da' + 'ta', name).read_text()) for name in os.listdir('da' + 'ta'))",
        "with_default()",
        "unseen(Path(__file__).parent / 'data' / 'site.txt')",
        "unseen(monolith.keys(CaseKeys).site)",
    ],
    ids=["name put together", "read once", "folder", "written if missing", "in a folder", "named by the case"],
)
def test_a_task_is_run_again_after_a_file_of_the_plugin_has_changed(sweep, size):
    Path("data").mkdir()
    written("1", "data/site.txt")
    source = READER if "default" in size else READER.replace('"data/site.txt"', "NAME")
    written(source.replace("SIZE", size), "reader.py")
    keys = {"site": "data/site.txt"} if "CaseKeys" in size else {}
    beta, count = sweep("reader.py", **keys)
    assert count == 1 and sweep("reader.py", **keys) == (beta, 0)
    written("81", "data/more.txt" if "listdir" in size else "data/site.txt")
    lower, count = sweep("reader.py", **keys)
    assert count == 1 and lower < beta - 0.1


def test_an_object_from_python_is_known_by_its_values_unless_it_keeps_a_state(sweep):
    def pushing(size, counts=False):
        """As in a notebook, the functions have no file."""
        names = {"__name__": "notebook", "Load": Load, "size": size, "calls": []}
        count = "calls.append(plane)" if counts else "pass"
        load = "Load('push', lambda values: plane.force(0, 5, horizontal=size))"
        exec(f"def loads(monolith, plane):\n    {count}\n    yield {load}", names)
        return Plugin("push", parts=[LoadModel(name="push", clause="none", loads=names["loads"])])

    assert [sweep(pushing(size))[1] for size in (10, 10, 90)] == [1, 0, 1]
    assert plugin_digests([pushing(10, counts=True)]) is None


def test_an_installed_plugin_that_is_edited_without_a_new_version_is_another(monkeypatch):
    Path("own_waves-1.dist-info").mkdir()
    written("Metadata-Version: 2.1\nName: own-waves\nVersion: 1\n", "own_waves-1.dist-info/METADATA")
    written("[pmcd_ot.plugins]\nown = own_waves:plugin\n", "own_waves-1.dist-info/entry_points.txt")
    source = (ROOT / "examples/waves/pmcd_ot_waves.py").read_text(encoding="utf-8")
    written(source, "own_waves.py")
    monkeypatch.syspath_prepend(Path.cwd())
    plugins.installed.cache_clear()
    try:
        before = plugin_digests([plugins.by_name("own")])
        written(source.replace('"cov": 0.3', '"cov": 0.4'), "own_waves.py")
        assert None is not before != plugin_digests([plugins.by_name("own")])
    finally:
        plugins.installed.cache_clear()
        sys.modules.pop("own_waves", None)


@pytest.mark.soak
def test_the_hash_of_a_plugin_is_the_same_in_every_process():
    priors = 'plugin = Plugin("waves", plugin.parts, {"ice_load": Prior({"value": 1})})'
    written((ROOT / "examples/waves/pmcd_ot_waves.py").read_text(encoding="utf-8") + priors, "waves.py")
    imports = "from pmcd_ot.case.plugins import load_plugins; from pmcd_ot.studies.plugin_digest import plugin_digests"
    arguments = [sys.executable, "-c", f"{imports}; print(plugin_digests(load_plugins('waves.py')))"]
    first, second = (subprocess.check_output(arguments, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12")
    assert first == second and b"None" not in first
