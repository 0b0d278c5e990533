"""Calls and errors of `active`, beside FORM and subset simulation.

The figures are in docs/theory/active-learning.md.
Usage: python benchmarks/active.py [SEEDS]
"""

import os

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
import time
from dataclasses import replace

import numpy as np

import pmcd_ot
from pmcd_ot.files import shipped
from pmcd_ot.reliability.estimate import Options
from pmcd_ot.reliability.methods import analyse

CASES = shipped("cases")
SMOOTH = "r-s axial-stressed-beam rp8 rp14 rp22 rp28 rp31 rp53 rp75 rp107 undamped-oscillator"
OTHERS = "four-branch rp25 rp57 rp110 rp54 rp63"
DAMS = (
    ("published/pmcd-example", "sliding", "1"),
    ("published/pmcd-example", "overturning", "1"),
    ("published/pmcd-example", "heel_stress", "band 3"),
    ("gravity-dam", "sliding", "1"),
    ("gravity-dam", "sliding", "4.2"),
    ("gravity-dam", "overturning", "1"),
    ("buttress-dam", "rock_joint", "1"),
)


def variable(mean, sd, distribution="normal"):
    return {"distribution": distribution, "mean": mean, "sd": sd}


def formula(g, variables):
    """`variables` are x1, x2, ...; a number stands for so many standard normal ones."""
    variables = [variable(0, 1)] * variables if isinstance(variables, int) else variables
    named = {f"x{number}": entry for number, entry in enumerate(variables, 1)}
    return pmcd_ot.problem(pmcd_ot.load_case({"format": 1, "variables": named, "limit_states": {"g": g}}), "g")


def standard(function, dimension):
    problem = formula(" + ".join(f"x{i + 1}" for i in range(dimension)), dimension)
    return replace(problem, g=lambda values: function(np.array([values[name] for name in problem.model.names])))


def diagonal(u):
    return u.sum(axis=0) / np.sqrt(len(u))


def reference_problems():
    bowl = "3 + 0.1*(x1 - x2)^2 - abs(x1 + x2)/sqrt(2)"
    yield "four-branch, k = 6", formula(f"min({bowl}, 6/sqrt(2) - abs(x1 - x2))", 2)
    moments = ((1, 0.05), (1, 0.1), (0.1, 0.01), (0.5, 0.05), (1, 0.2), (1, 0.2))
    oscillator = "3*x4 - abs(2*x5/(x2 + x3)*sin(sqrt((x2 + x3)/x1)*x6/2))"
    yield "oscillator", formula(oscillator, [variable(*pair) for pair in moments])
    # Unit weight, uplift factor, tan φ, tan i, ice load and a factor on the water load of a 168 m² section.
    block = [variable(23.5, 0.8), variable(1, 0.05), variable(0.7, 0.031), variable(0.268, 0.0524, "lognormal")]
    block += [variable(80, 50, "lognormal"), variable(1, 0.02)]
    yield "sliding block", formula("(168*x1 - 1490*x2)*(x3 + x4)/(1 - x3*x4) - 1250*x6 - x5", block)


def public_problems(names):
    for name in names.split():
        yield name, pmcd_ot.problem(pmcd_ot.load_case(CASES / "benchmarks" / f"{name}.yaml"), "g")


def dam_problems():
    for file, limit_state, situation in DAMS:
        problem = pmcd_ot.problem(pmcd_ot.load_case(CASES / f"{file}.yaml"), limit_state, situation)
        yield f"{file.split('/')[-1]}, {limit_state}, {situation}", problem


def awkward_problems():
    yield "flat once failed", standard(lambda u: np.maximum(3.5 - diagonal(u) + 0.05 * u[0] ** 2, 0), 4)
    yield "jump", standard(lambda u: 4 - u[0] - 6 * (u[1] > 2.8), 2)
    yield "steep second mode", standard(lambda u: np.minimum(5 - diagonal(u[:4]), 50 * (4.3 + u[5])), 8)
    yield "island", standard(lambda u: np.minimum(4 - u[0], 3 * ((u[0] + 2) ** 2 + (u[1] - 2) ** 2 - 0.6)), 2)
    yield "noise", standard(lambda u: 3.5 - diagonal(u) + 0.3 * np.sin(1e4 * u[0] + 3e3 * u[1]), 3)
    yield "crash once failed", standard(lambda u: np.where(diagonal(u) < 3.5, 3.5 - diagonal(u), np.nan), 4)
    yield "crash while safe", standard(lambda u: np.where(u[3] + u[4] < -5.3, np.nan, 4.5 - diagonal(u[:3])), 6)


def beside(estimate, beta):
    return f"{estimate.evaluations} ({estimate.beta - beta:+.2f})" if estimate.ok else "flagged"


def row(name, problem, seeds):
    """Print one line, and return the error of each run that was ok, and whether its interval held."""
    failing_where_undefined = replace(problem, g=lambda values: np.nan_to_num(problem.g(values), nan=-1.0))
    beta = analyse(failing_where_undefined, "importance", Options(samples=1_000_000)).beta
    start = time.process_time()
    runs = [analyse(problem, "active", Options(seed)) for seed in range(seeds)]
    seconds = (time.process_time() - start) / seeds
    outcomes = [(abs(run.beta - beta), run.interval[0] <= beta <= run.interval[1]) for run in runs if run.ok]
    calls = [run.evaluations for run in runs]
    cells = [name, len(problem.model.names), f"{beta:.2f}", f"{min(calls)}–{max(calls)}", len(outcomes)]
    cells += [f"{max(outcomes)[0]:.3f}" if outcomes else "", f"{seconds:.1f}"]
    cells.append(beside(analyse(replace(problem, expensive=True), "form"), beta))
    cells.append(beside(analyse(replace(problem, expensive=True), "subset", Options(samples=5000)), beta))
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return outcomes


def main(seeds: int = 10) -> None:
    groups = {
        "Reference problems": reference_problems(),
        "Smooth public problems": public_problems(SMOOTH),
        "Other public problems": public_problems(OTHERS),
        "Dams": dam_problems(),
        "Awkward functions": awkward_problems(),
    }
    print("| Problem | Variables | β | Calls | Runs ok | Worst error | Time [s] | FORM | Subset |")
    print("| --- |" + " --: |" * 8)
    outcomes = []
    for title, problems in groups.items():
        print(f"| **{title}** |" + " |" * 8)
        for name, problem in problems:
            outcomes += row(name, problem, seeds)
    errors, held = np.array(outcomes).T
    print(
        f"{len(errors)} runs were ok: {(errors > 0.05).sum()} erred by over 0.05, and {held.sum():.0f} intervals held."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
