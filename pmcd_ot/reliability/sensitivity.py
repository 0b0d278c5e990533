"""How β depends on each variable, to first order at the design point."""

from dataclasses import replace

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.derived import truncated_score
from pmcd_ot.reliability.estimate import DesignPoint, Estimate
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Problem

SURROGATE_CHECK_SAMPLES = 20_000


def score_slopes(model: Model, alpha: Array) -> Array:
    """Change of β with the normal score of each variable."""
    return alpha if model.cholesky is None else np.asarray(np.linalg.solve(model.cholesky.T, alpha), dtype=float)


def importance_factors(model: Model, estimate: Estimate) -> dict[str, float]:
    """Signed α, positive for a resistance. With correlation it does not depend on the variables' order."""
    if estimate.alpha is not None:
        slopes = estimate.alpha
    elif estimate.design_points:
        slopes = score_slopes(model, estimate.design_points[0].alpha)
    elif estimate.rare_scores is not None and estimate.beta:
        slopes = -np.sign(estimate.beta) * estimate.rare_scores.mean(axis=0).astype(float)
        slopes = slopes if model.correlation is None else np.linalg.solve(model.correlation, slopes)
    else:
        return {}
    return dict(zip(model.names, (slopes / np.linalg.norm(slopes) + 0.0).tolist(), strict=True))


def moment_derivatives(model: Model, found: DesignPoint) -> dict[str, tuple[float, float]]:
    """dβ/d(mean) and dβ/d(sd) of each variable, by FORM, with the correlation of the scores held."""
    scores = model.scores(found.point[None])[0]
    values = model.values_at(found.point)
    derivatives = {}
    with np.errstate(all="ignore"):
        for variable, score, slope in zip(model.random, scores, score_slopes(model, found.alpha), strict=True):
            marginal = variable.marginal
            mean, sd = marginal.stated_moments
            step = 1e-4 * sd
            try:
                moves = [(step, 0.0), (-step, 0.0), (0.0, step), (0.0, -step)]
                trials = [(marginal.with_moments(mean + m, sd + s), score) for m, s in moves]
            except ValueError:  # at the edge of what the family allows
                continue
            moved = []
            for trial, at in [*trials, (marginal, score + 1e-4), (marginal, score - 1e-4)]:
                if variable.limit:
                    at = truncated_score(at, -np.inf, trial.to_standard(values[variable.limit]))
                moved.append(np.float64(trial.from_standard(np.float64(at))))
            per_value = slope * 1e-4 / (moved[4] - moved[5])
            pair = (float(per_value * (moved[0] - moved[1]) / step), float(per_value * (moved[2] - moved[3]) / step))
            if np.isfinite(pair).all():
                derivatives[variable.name] = pair
    return derivatives


def stand_in(problem: Problem, estimate: Estimate) -> Problem:
    """Return the problem with the estimate's surrogate as its g, or unchanged if there is none."""
    if estimate.surrogate is None:
        return problem
    return Problem(problem.name, problem.model, estimate.surrogate, check_samples=SURROGATE_CHECK_SAMPLES)


def beta_with_half_sd(problem: Problem, name: str) -> float | None:
    """FORM's β if the standard deviation of one variable were halved."""
    marginal = problem.model.by_name[name].marginal
    mean, sd = marginal.stated_moments
    try:
        model = problem.model.with_marginal(name, marginal.with_moments(mean, sd / 2))
        estimate = analyse(replace(problem, model=model), "form")
    except ValueError:  # the narrower variable may not allow its correlations or limits
        return None
    return estimate.beta_form
