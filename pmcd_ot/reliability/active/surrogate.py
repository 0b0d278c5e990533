"""A Gaussian process that stands in for g.

OpenTURNS gives the likelihood that fits it. Predictions are made in numpy, because OpenTURNS's
predicted variance is several times slower and a run needs about a million of them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import solve_triangular

from pmcd_ot.arrays import Array, Mask, Real, Values
from pmcd_ot.reliability.model import Model

# Rows predicted at once: few enough for the arrays to stay in the processor's cache.
CHUNK = 512
LARGEST_INPUT = 1e4


@dataclass(frozen=True, eq=False)
class Inputs:
    """The physical variables, some as logarithms, shifted and scaled to about one standard deviation.

    A structure's g is smoother in these than in standard space, where a bounded variable levels off.
    `rotation` turns them to axes along which g bends most and least.
    """

    names: tuple[str, ...]
    logarithmic: Mask
    centre: Array
    scale: Array
    rotation: Array | None = None

    @classmethod
    def of(cls, model: Model, logarithms: bool) -> Inputs:
        """With `logarithms`, those of the positive variables that have a long upper tail."""
        scores = np.outer([-30.0, -3.0, 0.0, 3.0, 6.0], np.ones(len(model.names)))
        with np.errstate(all="ignore"):
            values = model.values(scores)
        least, low, median, high, far = np.column_stack([values[name] for name in model.names])
        chosen = logarithms & (least >= 0) & (low > 0) & (far - high > 1.1 * (median - low))
        low, median, high = (np.log(x, out=x.copy(), where=chosen) for x in (low, median, high))
        return cls(model.names, chosen, median, np.where(high > low, (high - low) / 6, 1.0))

    def __call__(self, values: Values) -> Array:
        """One row for each sample of the values."""
        columns = np.broadcast_arrays(*(np.asarray(values[name], dtype=float) for name in self.names))
        rows = np.stack(columns, axis=-1).reshape(-1, len(self.names))
        if self.logarithmic.any():
            rows[:, self.logarithmic] = np.log(np.maximum(rows[:, self.logarithmic], 1e-300))
        rows = np.clip((rows - self.centre) / self.scale, -LARGEST_INPUT, LARGEST_INPUT)
        return rows if self.rotation is None else rows @ self.rotation


@dataclass(frozen=True)
class FittedMargin:
    """The form in which g is fitted: g / `unit`, or its inverse hyperbolic sine, which tames a huge range.

    Both keep the sign of g, and so the limit state.
    """

    unit: float
    compressed: bool

    def __call__(self, margins: Array) -> Array:
        return np.arcsinh(margins / self.unit) if self.compressed else margins / self.unit

    def inverse(self, responses: Array) -> Array:
        return self.unit * (np.sinh(np.clip(responses, -200, 200)) if self.compressed else responses)

    def log_slope(self, margins: Array) -> Array:
        """Logarithm of the derivative with respect to g, which makes likelihoods comparable."""
        return -np.log(np.hypot(margins * self.compressed, self.unit))


def correlations(first: Array, second: Array, smooth: bool) -> Array:
    """Between rows that are already divided by the correlation lengths: Matérn 5/2, or Gaussian if `smooth`."""
    squares = first @ (-2 * second.T)
    squares += np.einsum("ij,ij->i", first, first)[:, None]
    squares += np.einsum("ij,ij->i", second, second)
    np.maximum(squares, 0, out=squares)
    if smooth:
        return np.exp(-0.5 * np.minimum(squares, 200, out=squares))
    distances = np.sqrt(5 * squares)
    squares *= 5 / 3
    squares += distances
    squares += 1
    squares *= np.exp(np.negative(distances, out=distances), out=distances)
    return squares


def central_differences(function: Callable[[Array], Array], points: Array) -> Array:
    """The gradient of a vectorised function at each point."""
    step = 0.01 * np.eye(points.shape[1])
    around = points[:, None, None, :] + np.stack([step, -step])
    values = function(around.reshape(-1, points.shape[1])).reshape(around.shape[:3])
    return (values[:, 0] - values[:, 1]) / 0.02


def _trend(rows: Array) -> Array:
    return np.column_stack([np.ones(len(rows)), rows])


class Process:
    """Universal kriging with a linear trend, conditioned on `responses` at `rows`.

    `nugget` is the share of the variance that is noise. It counts as uncertainty of a prediction,
    because the roughness of a deterministic g is real.
    """

    def __init__(self, rows: Array, responses: Array, lengths: Array, nugget: float, smooth: bool) -> None:
        self.lengths = lengths
        self.smooth = smooth
        self.scaled = rows / lengths
        identity = np.eye(len(rows))
        between = self._to_calls(rows)
        # Rounding can leave the matrix short of positive definite.
        self.nugget = max(nugget, -3 * float(np.linalg.eigvalsh(between)[0]))
        factor = np.linalg.cholesky(between + self.nugget * identity)
        self.whiten = solve_triangular(factor, identity, lower=True).T
        self.trend = self.whiten.T @ _trend(rows)
        unmix = np.linalg.pinv(self.trend)
        self.trend_error = np.linalg.qr(unmix.T).R.T
        self.slopes = unmix @ (responses @ self.whiten)
        residuals = responses @ self.whiten - self.trend @ self.slopes
        self.weights = self.whiten @ residuals
        self.variance = max(float(residuals @ residuals) / max(len(rows) - len(self.slopes), 1), 1e-20)

    def _to_calls(self, rows: Array) -> Array:
        return correlations(rows / self.lengths, self.scaled, self.smooth)

    def _chunks(self, rows: Array) -> list[Array]:
        return [rows[start : start + CHUNK] for start in range(0, max(len(rows), 1), CHUNK)]

    def _parts(self, rows: Array) -> tuple[Array, Array, Array]:
        """The mean, and the roots of the variance that the data remove and that the trend adds."""
        to_calls = self._to_calls(rows)
        trend = _trend(rows)
        explained = to_calls @ self.whiten
        mean = trend @ self.slopes + to_calls @ self.weights
        return mean, explained, (trend - explained @ self.trend) @ self.trend_error

    def mean(self, rows: Array) -> Array:
        local = [self._to_calls(chunk) @ self.weights for chunk in self._chunks(rows)]
        return _trend(rows) @ self.slopes + np.concatenate(local)

    def predict(self, rows: Array) -> tuple[Array, Array]:
        """Mean and standard deviation."""
        means = []
        shares = []
        for chunk in self._chunks(rows):
            mean, explained, added = self._parts(chunk)
            means.append(mean)
            shares.append(1 - np.einsum("ij,ij->i", explained, explained) + np.einsum("ij,ij->i", added, added))
        return np.concatenate(means), np.sqrt(self.variance * (np.maximum(np.concatenate(shares), 0) + self.nugget))

    def covariance(self, rows: Array) -> Array:
        _, explained, added = self._parts(rows)
        prior = correlations(rows / self.lengths, rows / self.lengths, self.smooth) + self.nugget * np.eye(len(rows))
        return self.variance * (prior - explained @ explained.T + added @ added.T)


@dataclass(frozen=True, eq=False)
class Surrogate:
    """A vectorised g of the physical values by name, with the sign and the units of the model's g."""

    inputs: Inputs
    response: FittedMargin
    process: Process
    shift: float = 0.0

    def __call__(self, values: Values) -> Real:
        rows = self.inputs(values)
        if self.shift:
            mean, deviation = self.process.predict(rows)
            responses = mean + self.shift * deviation
        else:
            responses = self.process.mean(rows)
        shape = np.broadcast_shapes(*(np.shape(values[name]) for name in self.inputs.names))
        return self.response.inverse(responses).reshape(shape)[()]

    def shifted(self, deviations: float) -> Surrogate:
        """The same g, moved towards safety by this many of its own standard deviations."""
        return replace(self, shift=deviations)


@dataclass(frozen=True, eq=False)
class View:
    """A surrogate seen in standard space. Its margins are positive on the common side of the limit state.

    `side` is 1 where failure is the rarer outcome, and -1 where survival is.
    """

    surrogate: Surrogate
    model: Model
    side: int = 1

    def _rows(self, points: Array) -> Array:
        with np.errstate(all="ignore"):
            return self.surrogate.inputs(self.model.values(self.model.scores(points)))

    def mean(self, points: Array) -> Array:
        return self.side * self.surrogate.process.mean(self._rows(points))

    def predict(self, points: Array) -> tuple[Array, Array]:
        mean, deviation = self.surrogate.process.predict(self._rows(points))
        return self.side * mean, deviation

    def covariance(self, points: Array) -> Array:
        return self.surrogate.process.covariance(self._rows(points))

    def gradient(self, points: Array) -> Array:
        return central_differences(self.mean, points)

    def observed(self, margins: Array) -> Array:
        """Values of the model's g, on the scale of `mean`."""
        return self.side * self.surrogate.response(margins)
