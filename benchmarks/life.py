"""How near lifetime and risk come to quadrature, and what a dam's lifetime costs beside its assessment."""

import time

import numpy as np
from scipy import stats
from scipy.special import ndtr, ndtri

import pmcd_ot
from pmcd_ot.files import shipped

SEEDS = range(5)
SCORES = np.linspace(-9, 11, 40001)
WEIGHTS = stats.norm.pdf(SCORES) / stats.norm.pdf(SCORES).sum()
MODES = {"m3": (150, 20, 10), "m5": (160, 15, 8), "m1": (140, 30, 5), "m2": (160, 10, 3), "m4": (130, 35, 2)}


def lifetime_error(rate: float) -> float:
    """Return the greatest error in an annual or cumulative β of R (1 - rate × year) - S over 100 years."""
    variables = {
        "R": {"distribution": "lognormal", "mean": 300, "sd": 60},
        "S": {"distribution": "gumbel", "mean": 100, "sd": 10, "renewed": "yearly"},
    }
    case = pmcd_ot.load_case(
        {"format": 1, "variables": variables, "limit_states": {"g": f"R * (1 - {rate} * year) - S"}}
    )
    resistances, scale = 300 / np.sqrt(1.04) * np.exp(np.sqrt(np.log(1.04)) * SCORES), 10 * np.sqrt(6) / np.pi
    alive, failed, exact = WEIGHTS, 0.0, []
    for year in range(1, 101):
        failing = stats.gumbel_r.sf(resistances * (1 - rate * year), 100 - np.euler_gamma * scale, scale)
        failed += alive @ failing
        exact.append((-ndtri(alive @ failing / alive.sum()), -ndtri(failed)))
        alive = alive * (1 - failing)
    runs = (pmcd_ot.lifetime(case, 100, seed=seed).lifetimes[0].years for seed in SEEDS)
    return float(
        np.abs([[(y.beta_annual, y.beta_cumulative) for y in years] for years in runs] - np.array(exact)).max()
    )


def risk_error(stronger: float) -> tuple[float, float]:
    """Return the Pf of RMC-TotalRisk's five modes made stronger, and the greatest relative error of the risk."""
    variables = {n: {"distribution": "normal", "mean": mean + stronger, "sd": sd} for n, (mean, sd, _) in MODES.items()}
    failure = {f"g{name}": f"{factor} * loss" for name, (_, _, factor) in MODES.items()}
    case = pmcd_ot.load_case(
        {
            "format": 1,
            "variables": variables | {"stage": {"distribution": "lognormal", "mean": 85, "sd": 20}},
            "definitions": {"loss": "interpolate(stage, 60, 0, 100, 1, 140, 10, 200, 100, 250, 150)"},
            "limit_states": {f"g{name}": f"{name} - stage" for name in MODES},
            "consequences": {"damage": {"no_failure": "loss", "failure": failure}},
        }
    )
    spread = np.sqrt(np.log(1 + (20 / 85) ** 2))
    stages = 85 * np.exp(spread * SCORES - spread**2 / 2)
    losses, standing, excess = np.interp(stages, [60, 100, 140, 200, 250], [0, 1, 10, 100, 150]), WEIGHTS, 0.0
    for mean, sd, factor in MODES.values():  # the worst first
        fails = ndtr((stages - mean - stronger) / sd)
        standing, excess = standing * (1 - fails), excess + standing @ (fails * (factor - 1) * losses)
    exact = np.array([1 - standing.sum(), WEIGHTS @ losses, excess])
    runs = [pmcd_ot.risk(case, seed=seed).risks[0] for seed in SEEDS]
    return exact[0], float(np.abs([(r.pf, r.background, r.excess) for r in runs] / exact - 1).max())


def main() -> None:
    print(f"Lifetime and risk against quadrature, the greatest error of {len(SEEDS)} seeds")
    for rate in (0.0, 0.003):
        print(f"  β over 100 years, R losing {rate:.1%} a year: {lifetime_error(rate):.3f}")
    for stronger in (0, 165):
        print("  Pf, background and excess at Pf = {:.2g}: {:.1%}".format(*risk_error(stronger)))
    case, start = pmcd_ot.load_case(shipped("cases") / "gravity-dam.yaml"), time.process_time()
    pmcd_ot.assess(case)
    middle = time.process_time()
    pmcd_ot.lifetime(case, 100)
    seconds = time.process_time() - middle
    print(f"  gravity-dam.yaml over 100 years: {seconds:.1f} s, {seconds / (middle - start):.1f} times its assessment")
