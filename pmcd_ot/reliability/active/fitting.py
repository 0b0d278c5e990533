"""Choosing the surrogate's form and correlation lengths by OpenTURNS's likelihood of a Gaussian process."""

from dataclasses import dataclass, replace

import numpy as np
import openturns as ot
from scipy.optimize import minimize
from scipy.special import log_ndtr

from pmcd_ot.arrays import Array, Mask, Values
from pmcd_ot.reliability.active.surrogate import FittedMargin, Inputs, Process, Surrogate, central_differences
from pmcd_ot.reliability.standard_space import StandardSpace

# Correlation lengths, in standard deviations. With few points the likelihood alone runs to the bounds
# and claims too much, so the lengths have a lognormal prior.
LENGTHS = (0.3, 300.0)
USUAL_LENGTH = 10.0
LENGTH_SCATTER = 1.5
NUGGETS = (1e-11, 0.1)
# The unit of a compressed g as a share of its typical size, and whether the correlation is Gaussian.
SHAPES = ((None, False), (None, True), (1.0, False), (1.0, True), (0.1, False))
# Forms whose log-likelihood is further than this behind the best are refitted only now and then.
REFIT_SCORE_GAP = 6.0
MANY_CALLS = 80
# Turned axes are fitted to the same calls, which flatters their log-likelihood by about this much a variable.
TURNED_AXES_PENALTY = 1.5


@dataclass(eq=False)
class _Form:
    """One way to fit g, with the logarithms of the lengths and the nugget that suited it last."""

    inputs: Inputs
    compression: float | None
    parameters: Array
    smooth: bool = False
    score: float = 0.0

    def response(self, size: float) -> FittedMargin:
        return FittedMargin(size * (self.compression or 1.0), self.compression is not None)

    def process(self, rows: Array, responses: Array) -> Process:
        return Process(rows, responses, np.exp(self.parameters[:-1]), float(np.exp(self.parameters[-1])), self.smooth)

    def tune(self, space: StandardSpace, values: Values, margins: Array, size: float, afresh: bool) -> None:
        """Maximise the posterior density of the parameters, whose logarithm becomes the score."""
        rows = self.inputs(values)
        response = self.response(size)
        count, dimension = rows.shape
        unit = [1.0] * dimension
        kernel = ot.SquaredExponential(unit, [1.0]) if self.smooth else ot.MaternModel(unit, [1.0], 2.5)
        kernel.setActiveParameter(list(range(dimension + 2)))
        # An exactly linear g would have an infinite likelihood.
        responses = response(margins) + 1e-7 * np.sin(np.arange(count) ** 2)
        # The function points into the fitter, and crashes the interpreter if that is freed first.
        fitter = ot.GaussianProcessFitter(rows, responses[:, None], kernel, ot.LinearBasisFactory(dimension).build())
        likelihood = fitter.getReducedLogLikelihoodFunction()

        def cost(parameters: Array) -> float:
            prior = np.sum((parameters[:-1] - np.log(USUAL_LENGTH)) ** 2) / (2 * LENGTH_SCATTER**2)
            value = np.inf
            with space.calling_openturns():
                value = prior + 0.2 * parameters[-1] - likelihood(np.exp(parameters).tolist())[0]
            return float(value) if abs(value) < 1e10 else 1e10

        starts = [self.parameters]
        if afresh:
            starts += [_parameters(dimension, length, nugget) for length in (2, 10, 50) for nugget in (1e-9, 1e-4)]
        bounds = np.log([LENGTHS] * dimension + [NUGGETS])
        settings = {"maxiter": 12 if afresh else 6, "eps": 1e-3, "ftol": 1e-4, "maxls": 6}
        found = minimize(cost, min(starts, key=cost), method="L-BFGS-B", bounds=bounds, options=settings)
        self.parameters = found.x
        self.score = float(response.log_slope(margins).sum() - found.fun)


def _parameters(dimension: int, length: float, nugget: float) -> Array:
    return np.log([length] * dimension + [nugget])


def exact(margins: Array) -> Mask:
    """Which margins are true values of g. The others, failed calls and plateaus, only bound it."""
    usable = np.abs(margins) < 1e100
    if usable.any():
        for extreme, sign in ((margins[usable].min(), -1), (margins[usable].max(), 1)):
            tied = margins == extreme
            if tied.sum() > 1 and (extreme > 0) == (sign > 0):
                usable &= ~tied
    return usable


def _beyond(mean: Array, deviation: Array, sign: Array) -> Array:
    """The mean of normal variables that are known to have this sign."""
    score = np.clip(sign * mean / deviation, -30, 30)
    hazard = np.exp(-(score**2) / 2 - log_ndtr(score)) / np.sqrt(2 * np.pi)
    return sign * np.maximum(sign * mean + deviation * hazard, deviation / 30)


class Fitter:
    """Fits surrogates to a growing set of calls, starting each fit from the last."""

    def __init__(self, space: StandardSpace) -> None:
        model = space.problem.model
        self.space = space
        self.model = model
        inputs = [Inputs.of(model, logarithms) for logarithms in (False, True)]
        start = _parameters(len(model.names), USUAL_LENGTH, 1e-9)
        self.forms = [
            _Form(chosen, compression, start, smooth)
            for chosen in inputs[: 1 + inputs[1].logarithmic.any()]
            for compression, smooth in SHAPES
        ]
        self.chosen = self.forms[0]
        self.turned: _Form | None = None
        self.size = 0.0
        # The numbers of calls at the last fit of the best forms, and of all forms.
        self.tuned = self.surveyed = 0

    def _values(self, points: Array) -> Values:
        with np.errstate(all="ignore"):
            return self.model.values(self.model.scores(points))

    def fit(self, points: Array, margins: Array, hasty: bool) -> Surrogate | None:
        """The likeliest surrogate, or None if too few margins are exact to fit one.

        A `hasty` fit of many calls keeps the last parameters until the calls have grown by a fifth.
        """
        known = exact(margins)
        dimension = points.shape[1]
        count = int(known.sum())
        if count < dimension + 3 or not np.ptp(margins[known]):
            return None
        if hasty and MANY_CALLS < count < 1.2 * self.tuned:
            return self.update(points, margins)
        self.tuned = count
        values = self._values(points[known])
        sizes = np.abs(margins[known])
        self.size = self.size or float(np.quantile(sizes[sizes > 0], 0.3))
        afresh = count >= 1.4 * self.surveyed
        self.surveyed = count if afresh else self.surveyed
        best = max(form.score for form in self.forms)
        tried = [form for form in self.forms if afresh or form.score > best - REFIT_SCORE_GAP]
        for form in self.forms:
            form.score = -np.inf
        for form in tried:
            form.tune(self.space, values, margins[known], self.size, afresh)
        chosen = max(tried, key=lambda form: form.score)
        if dimension > 1 and count >= 3 * dimension + 10:
            self.turned = self._turn(chosen, values, margins[known], afresh)
            if self.turned.score - TURNED_AXES_PENALTY * dimension > chosen.score:
                chosen = self.turned
        self.chosen = chosen
        return self.update(points, margins)

    def _turn(self, plain: _Form, values: Values, margins: Array, afresh: bool) -> _Form:
        """The form with axes that follow the changes of g's gradient, as across an oblique kink.

        Each fit sharpens the axes of the one before.
        """
        form = self.turned if self.turned and self.turned.score > plain.score and not afresh else plain
        if afresh and self.turned and self.turned.score > plain.score:
            form = replace(self.turned, compression=plain.compression, smooth=plain.smooth)
        for _ in range(2):
            rows = form.inputs(values)
            gradients = central_differences(form.process(rows, form.response(self.size)(margins)).mean, rows)
            axes = np.linalg.svd(gradients - gradients.mean(axis=0), full_matrices=False)[2].T
            lengths = -np.log(np.exp(-2 * form.parameters[:-1]) @ axes**2) / 2
            rotation = axes if form.inputs.rotation is None else form.inputs.rotation @ axes
            inputs = replace(form.inputs, rotation=rotation)
            form = _Form(inputs, form.compression, np.append(lengths, form.parameters[-1]), form.smooth)
            form.tune(self.space, values, margins, self.size, False)
        return form

    def update(self, points: Array, margins: Array) -> Surrogate:
        """The surrogate of these calls, with the form and the parameters of the last fit.

        Where only the sign of g is known, it goes on smoothly with that sign.
        """
        form = self.chosen
        known = exact(margins)
        response = form.response(self.size)
        rows = form.inputs(self._values(points))
        responses = response(np.where(known, margins, 0.0))
        process = form.process(rows[known], responses[known])
        taken = known.copy()
        for index in np.flatnonzero(~known):
            mean, deviation = process.predict(rows[index : index + 1])
            sign = np.where(margins[index] > 0, 1.0, -1.0)
            # A failed call far on the safe side says nothing about g. It is followed up by itself.
            stray = np.isnan(margins[index]) and mean[0] > 3 * deviation[0]
            if sign * mean[0] < 3 * deviation[0] and not stray:
                responses[index] = _beyond(mean, deviation, sign)[0]
                taken[index] = True
                variance = process.variance
                process = form.process(rows[taken], responses[taken])
                process.variance = max(process.variance, variance)
        return Surrogate(form.inputs, response, process)
