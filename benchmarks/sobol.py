"""The errors of Sobol' indices against the closed forms and the quadrature of the tests."""

import sys
from pathlib import Path

import numpy as np

import pmcd_ot

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import sobol_references as references

SEEDS = range(20)
KINDS = ("first", "total", "failure_first", "failure_total")
# A reference from quadrature is this exact.
ROUNDING = 1e-6
CASES = {
    "Linear in three normal variables": (references.linear(), {}),
    "The same, with even odds": (references.linear(0.1), {}),
    "Two failure regions in one g": (references.two_regions(), {}),
    "The same as a series system": (references.series(), {"system": "either"}),
    "Lognormal less Gumbel": (references.lognormal_less_gumbel(), {}),
    "A product of lognormals, one with a CoV of 1": (references.skewed(), {}),
    "A correlated pair and a third variable": (references.correlated(), {}),
    "A discrete load": (references.discrete(), {}),
    "The same as a sum over situations": (references.sum_of_situations(), {"situation": "flood"}),
    "Ishigami's function": (references.ishigami(), {}),
}


def compared(data: dict, reference: dict, options: dict) -> list[tuple[bool, float, bool]]:
    """Return, for each known index and seed, whether it is of failure, its error, and whether its interval held."""
    case = pmcd_ot.load_case(data)
    rows = []
    for seed in SEEDS:
        for index in pmcd_ot.sensitivity(case, seed=seed, **options).indices:
            for kind, expected in zip(KINDS, reference[index.variable], strict=True):
                if expected is None:
                    continue
                low, high = getattr(index, f"{kind}_interval")
                held = low - ROUNDING <= expected <= high + ROUNDING
                rows.append((kind in KINDS[2:], abs(getattr(index, kind) - expected), held))
    return rows


def main() -> None:
    print(f"Sobol' indices: the largest errors over {len(SEEDS)} seeds")
    print("| Case | Error for g | Error for failure |\n| --- | --: | --: |")
    everything = []
    for title, ((data, reference), options) in CASES.items():
        rows = compared(data, reference, options)
        everything += rows
        cells = []
        for wanted in (False, True):
            errors = [error for of_failure, error, _ in rows if of_failure == wanted]
            cells.append(f"{max(errors):.3f}" if errors else "")
        print(f"| {title} | {' | '.join(cells)} |", flush=True)
    for wanted, subject in ((False, "g"), (True, "failure")):
        held = [held for of_failure, _, held in everything if of_failure == wanted]
        print(f"  {np.sum(held)} of {len(held)} intervals held for the indices of {subject}")


if __name__ == "__main__":
    main()
