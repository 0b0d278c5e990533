"""Small cases and ways of running them, shared by the tests."""

import contextlib
import io
import json
import signal
import sys
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import pytest
import yaml

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import case_notices
from pmcd_ot.cli import main
from pmcd_ot.files import shipped
from pmcd_ot.notices import WARNING_KINDS
from pmcd_ot.reliability.estimate import Options
from pmcd_ot.reliability.methods import analyse

ROOT = Path(__file__).parents[1]
CASES = shipped("cases")
STANDARD = {"distribution": "normal", "mean": 0, "sd": 1}
BLOCK = [[0, 0], [10, 0], [10, 12], [0, 12]]
SLOPED = [[0, 0], [10, 0], [2, 12], [0, 12]]
FLOOD = {"q100": 400, "spillways": [{"level": 5, "width": 24}], "crests": [{"level": 12, "length": 100}]}


def normal(mean, sd):
    return {"distribution": "normal", "mean": mean, "sd": sd}


def formula_case(g, variables=2, **keys):
    """`variables` is a mapping, or the number of standard normal variables x1, x2, ..."""
    if isinstance(variables, int):
        variables = {f"x{i + 1}": STANDARD for i in range(variables)}
    return {"format": 1, "variables": variables, "limit_states": g if isinstance(g, dict) else {"g": g}, **keys}


def problem_of(g, variables=2, **keys):
    return pmcd_ot.problem(pmcd_ot.load_case(formula_case(g, variables, **keys)), "g")


def estimate(g, variables=2, method="auto", seed=0, samples=None, **keys):
    return analyse(problem_of(g, variables, **keys), method, Options(seed, samples))


def assess(data, **options):
    return pmcd_ot.assess(pmcd_ot.load_case(data), **options)


def given(keys):
    return {key: value for key, value in keys.items() if value is not None}


def dam(monolith=None, water=None, variables=None, **keys):
    """A block 10 m long and 12 m high holding 10 m of water, with round unit weights and C = C_m = 1."""
    constants = {"concrete_unit_weight": 24, "uplift_force_factor": 1, "uplift_moment_factor": 1}
    return {
        "format": 1,
        "consequence_class": "B",
        "water": {"retention_level": 10, "unit_weight": 10, **(water or {})},
        "monoliths": [given({"section": BLOCK, "contact": "blasted", **(monolith or {})})],
        "situations": [1],
        "variables": {name: value for name, value in (constants | (variables or {})).items() if value is not None},
        **keys,
    }


def forces(*arguments, **keys):
    return pmcd_ot.forces(pmcd_ot.load_case(dam(*arguments, **keys)))[0]


def load(entry, name):
    """Horizontal force, vertical force and moment of all loads whose name starts so."""
    found = [item for item in entry.loads if item.name.startswith(name)]
    assert found, [item.name for item in entry.loads]
    return tuple(sum(getattr(item, part) for item in found) for part in ("horizontal", "vertical", "moment"))


def g_of(data, limit_state, situation=None, **values):
    problem = pmcd_ot.problem(pmcd_ot.load_case(data), limit_state, situation)
    return float(problem.g(problem.model.means | values))


def warnings(data):
    """The warnings that `pmcd-ot check` gives about the input, as one text."""
    return " ".join(notice.text for notice in notices(data) if notice.kind in WARNING_KINDS)


def notices(case, kind=None):
    """The notices that a case has before it is analysed."""
    case = case if isinstance(case, pmcd_ot.Case) else pmcd_ot.load_case(case)
    return [notice for notice in case_notices(problems_of(case)) if kind in (None, notice.kind)]


def refusal(source):
    with pytest.raises(pmcd_ot.InputError) as caught:
        pmcd_ot.load_case(source)
    return str(caught.value)


def written(content, name="case.yaml"):
    path = Path(name)
    text = yaml.safe_dump(json.loads(json.dumps(content)), sort_keys=False) if isinstance(content, dict) else content
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return path


def heed_ctrl_c():
    """For `preexec_fn`. A shell starts a background job with SIGINT ignored, and every child inherits that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def command(*arguments):
    """Run the command in this process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["pmcd-ot", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as stopped,
    ):
        main()
    assert "Traceback" not in err.getvalue(), err.getvalue()
    return Outcome(stopped.value.code, out.getvalue(), err.getvalue())
