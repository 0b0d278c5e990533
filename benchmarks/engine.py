"""FORM and Monte Carlo on the model code's example, and a checked β, beside other ways of doing it."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import openturns as ot
from scale import CASES, sliding_example
from scipy import special

import pmcd_ot
from pmcd_ot.assessment.analysis import Settings, verify
from pmcd_ot.assessment.loading import problems_of

NORMALS = {"weight": (23.5, 0.8), "friction": (0.7, 0.035), "force": (540, 40.5), "loss": (54, 16.2)}
NORMALS |= {"factor": (1, 0.05), "limit": (250, 25), "driver": (0, 1)}
SPREAD = np.sqrt(np.log(2))
CENTRE = np.log(80) - SPREAD**2 / 2
SAMPLES = 5_000_000
# A β is right if it lies this near to the reference.
RIGHT = 0.05


def sliding(
    weight: Any, friction: Any, force: Any, loss: Any, factor: Any, limit: Any, driver: Any, dilation: Any
) -> Any:
    """The same g as a script would have it, with the constants worked out by hand."""
    below = special.log_ndtr(driver) + special.log_ndtr((np.log(limit) - CENTRE) / SPREAD)
    ice = np.exp(CENTRE + SPREAD * special.ndtri_exp(below))
    normal = 108.1 * weight + force - loss - 34 - factor * 170 * (21 + 4.25 * 8.3) / 11.7
    return normal * (friction + dilation) / (1 - friction * dilation) - 1445 - ice


def plain_openturns() -> float:
    marginals = [ot.Normal(*moments) for moments in NORMALS.values()]
    distribution = ot.JointDistribution([*marginals, ot.LogNormalMuSigma(0.268, 0.0524).getDistribution()])
    function = ot.PythonFunction(8, 1, lambda point: [sliding(*point)])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(distribution)), ot.Less(), 0.0)
    solver = ot.Cobyla()
    solver.setStartingPoint(distribution.getMean())
    form = ot.FORM(solver, event)
    form.run()
    return form.getResult().getGeneralisedReliabilityIndex()


def with_pystra() -> float:
    import pystra  # only this comparison needs it

    model = pystra.StochasticModel()
    for name, moments in NORMALS.items():
        model.addVariable(pystra.Normal(name, *moments))
    model.addVariable(pystra.Lognormal("dilation", 0.268, 0.0524))
    form = pystra.Form(stochastic_model=model, limit_state=pystra.LimitState(sliding))
    form.run()
    return float(form.getBeta())


def numpy_loop() -> float:
    rng, failures, chunk = np.random.default_rng(0), 0, 10_000
    spread = np.sqrt(np.log1p((0.0524 / 0.268) ** 2))
    for _ in range(SAMPLES // chunk):
        *scores, last = rng.standard_normal((8, chunk))
        values = [mean + sd * score for (mean, sd), score in zip(NORMALS.values(), scores, strict=True)]
        failures += np.count_nonzero(sliding(*values, 0.268 * np.exp(spread * last - spread**2 / 2)) <= 0)
    return float(-special.ndtri(failures / SAMPLES))


def side_by_side(runs: dict[str, Callable[[], float | None]], rounds: int) -> None:
    """Median times, with the contenders taking turns; each is set against the first."""
    times: dict[str, list[float]] = {name: [] for name in runs}
    betas = {}
    for _ in range(rounds):
        for name, run in runs.items():
            for _ in range(2):  # the second is timed, with warm caches
                start = time.perf_counter()
                betas[name] = run()
            times[name].append(time.perf_counter() - start)
    ours = np.median(next(iter(times.values())))
    for name, taken in times.items():
        print(f"  {name:44} {1000 * np.median(taken):9.1f} ms {np.median(taken) / ours:6.2f} ×   β = {betas[name]:.4f}")


def plain_sampling(event: ot.ThresholdEvent) -> float:
    """Return the β of FORM from the means and importance sampling to a CoV of 3 %; NaN if OpenTURNS gives up."""
    ot.RandomGenerator.SetSeed(0)
    solver = ot.Cobyla()
    solver.setStartingPoint(event.getAntecedent().getDistribution().getMean())
    solver.setMaximumCallsNumber(10_000)
    try:
        form = ot.FORM(solver, event)
        form.run()
        sampling = ot.PostAnalyticalImportanceSampling(form.getResult())
        sampling.setMaximumCoefficientOfVariation(0.03)
        sampling.setBlockSize(1000)
        sampling.setMaximumOuterSampling(100)
        sampling.run()
    except (RuntimeError, TypeError, ValueError):
        return math.nan
    return float(-special.ndtri(sampling.getResult().getProbabilityEstimate()))


def beside_a_plain_script(label: str, cases: list[pmcd_ot.Case]) -> None:
    """Compare processor times. The reference is the published β, or else ours from another seed."""
    our_time = 0.0
    script_time = 0.0
    our_errors = []
    script_errors = []
    for case in cases:
        references = [result.beta for result in pmcd_ot.assess(case, seed=1).results]
        if case.spec.crosscheck:
            references = [case.spec.crosscheck[0].beta]
        problems = problems_of(case)
        for name, reference in zip(problems.names, references, strict=True):
            verification = problems.verification(name)
            event = verification.problem.event
            start = time.process_time()
            our_errors.append(verify(verification, Settings())[0].beta - reference)
            middle = time.process_time()
            script_errors.append(plain_sampling(event) - reference)
            script_time += time.process_time() - middle
            our_time += middle - start
    print(f"  {label}: {our_time:.2f} s against {script_time:.2f} s, {our_time / script_time:.3f} of the script's time")
    for who, errors in (("pmcd-ot", our_errors), ("the script", script_errors)):
        right = np.count_nonzero(np.abs(errors) <= RIGHT)
        print(f"    {who}: {right} of {len(errors)} right within {RIGHT}, and no β for {np.isnan(errors).sum()}")


def checked_beta() -> None:
    print("A checked β beside a plain OpenTURNS script of FORM and importance sampling")
    ot.Log.Show(ot.Log.NONE)
    beside_a_plain_script("the demo dam", [pmcd_ot.load_case(CASES / "gravity-dam.yaml")])
    # The script's FORM is so slow with the 100 variables of RP63 that the sum would say nothing of the others.
    public = [path for path in sorted((CASES / "benchmarks").glob("*.yaml")) if path.stem != "rp63"]
    beside_a_plain_script("the public problems", [pmcd_ot.load_case(path) for path in public])


def main() -> None:
    checked_beta()
    case = pmcd_ot.load_case(sliding_example())
    print("FORM")
    contenders = {
        "plain OpenTURNS script": plain_openturns,
        "Pystra": with_pystra,
        "pmcd_ot.assess": lambda: pmcd_ot.assess(case, method="form").results[0].beta,
    }
    side_by_side(contenders, 30)
    print(f"Monte Carlo, {SAMPLES} samples: so few fail that β is rough")

    def sampled() -> float | None:
        return pmcd_ot.assess(case, method="monte-carlo", samples=SAMPLES).results[0].beta

    side_by_side({"hand-written numpy loop": numpy_loop, "pmcd_ot.assess": sampled}, 3)
