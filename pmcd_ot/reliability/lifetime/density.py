"""Importance sampling densities over named variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmcd_ot.arrays import Array
from pmcd_ot.reliability.lifetime.sample import Streams
from pmcd_ot.reliability.methods.mixture import Gaussian, Mixture, around, fit


@dataclass(frozen=True, eq=False)
class Density:
    """A Gaussian mixture in the standard space of the variables `names`."""

    names: tuple[str, ...]
    mixture: Mixture

    @classmethod
    def plain(cls, names: Sequence[str], spreads: Sequence[float] = (1.0,)) -> Density:
        """Return normals around the origin. With the default spread this is crude sampling."""
        parts = [Gaussian(np.zeros(len(names)), spread) for spread in spreads]
        return cls(tuple(names), Mixture(parts, np.ones(len(parts))))

    @classmethod
    def fitted(cls, names: Sequence[str], points: Array, weights: Array, centres: Sequence[Array]) -> Density:
        """Return a fit to weighted points, with one group of points for each of `centres`."""
        mixture = fit(points, np.log(weights / weights.max() + 1e-300), centres)
        return cls(tuple(names), mixture.joined(around(centres), 0.15))

    @classmethod
    def pooled(cls, densities: Sequence[Density], shares: Sequence[float]) -> Density:
        """Return a mixture of densities, over all the variables that any of them has."""
        names = tuple(dict.fromkeys(name for density in densities for name in density.names))
        mixtures = [density.over(names).mixture for density in densities]
        weights = [share * m.shares / m.shares.sum() for m, share in zip(mixtures, shares, strict=True)]
        return cls(names, Mixture([part for m in mixtures for part in m.parts], np.concatenate(weights)))

    def over(self, names: Sequence[str]) -> Density:
        """Return this density among more variables, which it leaves at the origin."""
        embedding = np.zeros((len(names), len(self.names)))
        embedding[[names.index(name) for name in self.names], np.arange(len(self.names))] = 1
        parts = [
            Gaussian(embedding @ p.centre, p.spread, None if p.axes is None else embedding @ p.axes, p.spreads)
            for p in self.mixture.parts
        ]
        return Density(tuple(names), Mixture(parts, self.mixture.shares))

    def draw(self, streams: Streams, size: int) -> Array:
        """Return independent points in no order."""
        rng = streams.generator("density")
        return rng.permutation(self.mixture.draw(rng, size)[0])

    def weights(self, points: Array) -> Array:
        """Return the standard normal density over this one."""
        return np.exp(self.mixture.log_weights(points, np.einsum("ij,ij->i", points, points)))

    def to_data(self) -> dict[str, Any]:
        """Return the density as plain data, which can be saved as JSON."""
        parts = [
            [p.centre.tolist(), p.spread, *(None if a is None else a.tolist() for a in (p.axes, p.spreads))]
            for p in self.mixture.parts
        ]
        return {"names": list(self.names), "parts": parts, "shares": self.mixture.shares.tolist()}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Density:
        parts = [
            Gaussian(np.array(centre), spread, *(None if a is None else np.array(a) for a in (axes, spreads)))
            for centre, spread, axes, spreads in data["parts"]
        ]
        return cls(tuple(data["names"]), Mixture(parts, np.array(data["shares"])))
