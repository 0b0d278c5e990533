"""A cache repeats no finished call, and never answers for a model that has changed."""

import argparse
import collections
import functools
import json
import os
import subprocess
import sys
import threading
from fractions import Fraction
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse
from support import problem_of

from pmcd_ot import InputError
from pmcd_ot.reliability.expensive import CallCache, ExpensiveModel, ModelCalls
from pmcd_ot.reliability.expensive.fingerprint import fingerprint, not_followed
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.problem import Problem


def run(function, **keys):
    calls = ModelCalls(ExpensiveModel("g", function, ["x1", "x2"], **keys), cache=CallCache("calls.jsonl"))
    return calls.noted(analyse(Problem("g", problem_of("x1 + x2").model, calls, expensive=True), "form"))


def test_a_stopped_run_goes_on_without_repeating_a_call():
    finished, stops = [], [5]

    def g(values):
        if stops and len(finished) == stops[0] and stops.pop():
            raise KeyboardInterrupt
        finished.append(tuple(values.values()))
        return 3 - values["x1"] - 0.1 * (values["x2"] - 1) ** 2

    with pytest.raises(KeyboardInterrupt):
        run(g)
    with Path("calls.jsonl").open("a") as stream:
        stream.write('{"model": "g@')  # as a kill would leave it
    resumed = run(g)
    assert len(set(finished)) + 1 == len(finished) == resumed.evaluations > 5  # one is repeated as a check
    again = run(g)
    assert (again.beta, len(finished)) == (resumed.beta, resumed.evaluations + 1)
    assert f"answered {again.evaluations - 1} of the {again.evaluations} calls" in again.steps[-1]


def test_equal_rows_share_one_call():
    made = []
    calls = ModelCalls(ExpensiveModel("g", lambda v: made.append(v) or v["x"], ["x"]), cache=CallCache("calls.jsonl"))
    assert calls({"x": np.array([1.0, 2.0, 1.0])}).tolist() == [1, 2, 1]
    assert (len(made), calls.cached) == (2, 1)


def test_a_changed_model_is_called_again_unless_its_version_says_otherwise():
    def model(strength):
        return lambda values: strength - values["x1"]

    assert [round(run(model(strength)).beta, 6) for strength in (3, 4)] == [3, 4]
    assert [round(run(model(strength), version="1").beta, 6) for strength in (3, 4)] == [3, 3]


def reads_a_file(values):
    """β is the number in the file, which no digest follows."""
    with Path("made").open("a") as made:
        made.write(".")
    return float(Path("strength").read_text()) - values["x1"]


def run_with(strength, **keys):
    """Return the estimate, and the number of calls that were really made."""
    Path("strength").write_text(str(strength))
    Path("made").write_text("")
    return run(reads_a_file, **keys), len(Path("made").read_text())


def test_a_change_that_the_digest_misses_withdraws_the_stored_calls_for_good():
    run_with(4)
    changed, _ = run_with(2)
    assert changed.beta == pytest.approx(2) and any("The model has changed" in step for step in changed.steps)
    again, made = run_with(2)
    assert (again.beta, made) == (changed.beta, 1)
    assert run_with(4)[0].beta == pytest.approx(4)


def test_a_change_that_leaves_g_at_the_medians_is_seen():
    def g(values):
        return 4 - float(Path("slope").read_text()) * values["x1"]

    for slope in (1, 2):
        Path("slope").write_text(str(slope))
        assert run(g).beta == pytest.approx(4 / slope)


def test_noise_in_the_last_digits_keeps_the_stored_calls():
    run_with(4)
    assert run_with(4 + 1e-7)[1] == 1


def test_a_version_vouches_for_the_stored_calls():
    run_with(4, version="1")
    assert run_with(4, version="1")[1] == 0


def test_a_check_that_fails_neither_trusts_nor_loses_the_stored_calls():
    run_with(4)
    broken, _ = run_with("no licence")
    assert broken.beta is None and "cache-not-checked" in [notice.code for notice in broken.notices]
    assert run_with(4)[1] == 1


def test_a_cache_of_failed_calls_does_not_outlast_their_cause():
    run_with("no licence")
    assert run_with(3)[0].beta == pytest.approx(3)


def test_a_cache_that_an_editor_saved_is_used():
    run_with(4)
    path = Path("calls.jsonl")
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n").rstrip())
    assert [run_with(4)[1], run_with(4)[1]] == [1, 1]


def test_the_steps_name_what_the_digest_leaves_out():
    lock = threading.Lock()
    limit = 3.0

    class Beam:
        @property
        def allowed(self):
            return float(os.environ.get("NO_SUCH_LIMIT", "0"))

    def g(values):
        with lock:
            job = Beam()
            job.limit = limit
            return job.limit + job.allowed - values["x1"]

    assert not_followed(g) == ["`limit`", "an object of the class lock", "the property `allowed`"]
    assert not_followed(lambda values: os.getenv("LIMIT")) == ["environment variables"]
    assert not_followed(reads_a_file) == ["files that it opens"]
    assert not_followed(lambda values: subprocess.check_call(["solver"])) == ["programs that it runs"]
    assert not_followed(lambda values: 3 - values["x1"]) == []
    assert any("does not follow `limit`" in step for step in run(g).steps)
    assert any(notice.code == "cache-checked-once" for notice in run(g).warnings)


SOURCE = """
import numpy as np
LOAD, TABLE, SETTINGS, calls, count, seen = 2.0, np.ones(3), {"mesh": 1}, [], 0, {}
def helper(x):
    return 3 * x
class Solver:
    def __init__(self):
        self.width, self.runs = 5, 0
    def solve(self, x):
        self.runs += 1
        return self.width * x
solver = Solver()
def g(values, factor=7):
    global count
    count += 1
    calls.append(values)
    seen[count] = values
    return helper(values["x"]) * factor - LOAD * TABLE.sum() * SETTINGS["mesh"] + solver.solve(9)
"""


def compiled(source):
    exec(source, namespace := {"__name__": "__main__"})
    return namespace["g"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2.0", "2.1"),
        ("ones", "zeros"),
        (": 1", ": 2"),
        ("3 * x", "3 + x"),
        ("5, 0", "6, 0"),
        ("=7", "=8"),
        ("(9)", "(1)"),
    ],
)
def test_the_fingerprint_follows_code_and_constants(old, new):
    assert fingerprint(compiled(SOURCE)) != fingerprint(compiled(SOURCE.replace(old, new)))


def test_the_fingerprint_ignores_layout_and_what_the_model_counts():
    g = compiled("\n# a comment\n" + SOURCE)
    g({"x": np.float64(1)})
    assert fingerprint(g) == fingerprint(compiled(SOURCE))
    assert fingerprint(partial(g, factor=1)) != fingerprint(partial(g, factor=2))


def test_the_fingerprint_is_that_of_stored_caches():
    """Release 0.2 gives this digest. It holds no bytecode, which would differ between versions of Python."""
    data = {"b": (1, 2.5), "a": [None, "x", {3, 2}]}
    model = partial(json.JSONDecoder, data, np.arange(3.0), settings=SimpleNamespace(mesh=3))
    assert fingerprint(model) == "3a29eaa2c01f32a7"


def test_another_file_is_left_alone():
    Path("case.yaml").write_text("format: 1\n")
    with pytest.raises(InputError, match="not a cache"):
        CallCache("case.yaml")
    assert Path("case.yaml").read_text() == "format: 1\n"
    with pytest.raises(InputError, match="cannot be written"):
        CallCache("no/such/folder")


class Slotted:
    __slots__ = ("factor",)

    def __init__(self, factor):
        self.factor = factor


@pytest.mark.parametrize(
    "hold",
    [
        Slotted,
        Fraction,
        lambda factor: SimpleNamespace(factor=factor),
        lambda factor: argparse.Namespace(factor=factor),
        lambda factor: collections.deque([factor]),
        lambda factor: sparse.csr_matrix([[factor]]),
        lambda factor: functools.lru_cache(lambda: factor),
        lambda factor: np.vectorize(lambda load: factor * load),
    ],
)
def test_the_fingerprint_follows_a_parameter_wherever_it_is_held(hold):
    def digest(factor):
        held = hold(factor)
        return fingerprint(lambda values: held)

    assert digest(1.25) == digest(1.25) != digest(1.5)


@pytest.mark.parametrize(
    "returned, g",
    [(np.inf, None), (np.ma.masked, None), (np.complex128(2 + 1j), None), (np.ones(2), None), (np.array([2.5]), 2.5)],
)
def test_only_one_real_number_short_of_infinity_is_a_result(returned, g):
    assert ExpensiveModel("g", lambda values: returned, ["x"]).call({"x": 0.3}).g == g


def inheriting(factor):
    base = type("Base", (), {"factor": factor, "scaled": staticmethod(lambda load: load)})
    return type("Model", (base,), {"__call__": lambda self, values: self.factor})()


def with_attribute(factor):
    def g(values):
        return g.factor

    g.factor = factor
    return g


@pytest.mark.parametrize("make", [inheriting, with_attribute])
def test_the_fingerprint_follows_a_base_class_and_the_attributes_of_a_function(make):
    assert fingerprint(make(1.25)) == fingerprint(make(1.25)) != fingerprint(make(1.5))


@pytest.mark.parametrize(
    "body",
    [
        "import own_solver.core; return own_solver.core.g()",
        "from own_solver import core; return core.g()",
        "from own_solver.core import g; return g()",
    ],
)
def test_the_fingerprint_follows_a_module_that_is_imported_within_the_model(body, monkeypatch):
    def digest(factor):
        Path("own_solver/core.py").write_text(f"def g(): return {factor}")
        found = fingerprint(model)
        del sys.modules["own_solver"], sys.modules["own_solver.core"]
        return found

    Path("own_solver").mkdir()
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    model = compiled(f"def g(values): {body}")
    assert digest(1.25) == digest(1.25) != digest(1.5)


def test_an_import_that_cannot_be_followed_is_named_and_that_of_a_library_is_not():
    assert not_followed(compiled("def g(values): import no_such_solver")) == ["the module no_such_solver"]
    assert not_followed(compiled("def g(values): import scipy.odr, json")) == []
