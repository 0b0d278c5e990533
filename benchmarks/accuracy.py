"""How near `auto` comes to the public reference values, and how honest each sampler's CoV is."""

import numpy as np

import pmcd_ot
from pmcd_ot.files import shipped
from pmcd_ot.reliability.estimate import Options
from pmcd_ot.reliability.methods import analyse

FOLDER = shipped("cases") / "benchmarks"


def main() -> None:
    errors = {}
    for path in sorted(FOLDER.glob("*.yaml")):
        case = pmcd_ot.load_case(path)
        problem, reference = pmcd_ot.problem(case, "g"), case.spec.crosscheck[0].beta
        errors[case.name] = max(abs(analyse(problem, "auto", Options(seed)).beta - reference) for seed in range(10))
    worst = max(errors, key=errors.__getitem__)
    print(
        f"Accuracy of auto: {len(errors)} problems, 10 seeds; the greatest error in β is {errors[worst]:.3f} ({worst})"
    )
    print("Reported CoV over real scatter: the four-branch problem, 50 seeds")
    problem = pmcd_ot.problem(pmcd_ot.load_case(FOLDER / "four-branch.yaml"), "g")
    for method, samples in (("auto", None), ("importance", None), ("subset", 10_000), ("monte-carlo", 200_000)):
        runs = [analyse(problem, method, Options(seed, samples)) for seed in range(50)]
        scatter = np.std([run.pf for run in runs], ddof=1) / np.mean([run.pf for run in runs])
        print(f"  {method:44} {np.mean([run.cov for run in runs]) / scatter:9.2f}")
