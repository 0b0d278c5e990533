"""The cost of the elastic section beside the rigid body's, measured in one run."""

import time

import numpy as np
import yaml

import pmcd_ot
from pmcd_ot.files import shipped


def seconds(work, repeats=1):
    start = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - start) / repeats


def measure(springs):
    """Return the seconds of a whole assessment, of one evaluation alone, and of one among 20 000."""
    data = yaml.safe_load((shipped("cases") / "gravity-dam.yaml").read_text(encoding="utf-8"))
    data["monoliths"][0] |= {"finite_elements": {"foundation_stiffness": springs}} if springs else {}
    whole = seconds(lambda: pmcd_ot.assess(pmcd_ot.load_case(data)))
    problem = pmcd_ot.problem(pmcd_ot.load_case(data), "sliding", 1)
    cracked = problem.model.means | {"concrete_unit_weight": 20.0, "ice_load": 250.0}
    many = problem.model.values(2 * np.random.default_rng(0).standard_normal((20_000, len(problem.model.names))))
    problem.g(cracked), problem.g(many)
    return whole, seconds(lambda: problem.g(cracked), 100), seconds(lambda: problem.g(many), 3) / 20_000


def main() -> None:
    print("Elastic section: gravity-dam.yaml, processor time, and its ratio to the rigid body's")
    rigid = measure(None)
    for name, springs in (("k = 5e6", 5e6), ("k random", {"mean": 5e6, "cov": 0.4})):
        whole, alone, among = found = measure(springs)
        ratios = np.divide(found, rigid)
        print(
            f"  {name:10} assessment {whole:.1f} s ({ratios[0]:.1f}), one cracked sample {alone * 1e3:.2f} ms "
            f"({ratios[1]:.1f}), one of many {among * 1e6:.1f} µs ({ratios[2]:.1f})"
        )


if __name__ == "__main__":
    main()
