"""The load of standing waves on a steep upstream face, by linear wave theory.

A wave of height H that is fully reflected raises the surface at the wall by H. Under that crest the
added pressure is γ H cosh(k y) / cosh(k h) at the height y above the bed, with h the depth and
k = 2π / wavelength. Above the still level it is hydrostatic. A lift joint is taken for the bed,
which errs on the safe side for a joint under water.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from pydantic import PositiveFloat

from pmcd_ot.plugins import (
    Force,
    Keys,
    Load,
    LoadModel,
    MonolithInSituation,
    Plugin,
    Prior,
    Quantity,
    Real,
    SlidingPlane,
)


class Waves(Keys):
    height: Quantity
    """The height of the year's highest incoming wave, in m."""
    wavelength: PositiveFloat
    """In m."""


class CaseKeys(Keys):
    waves: Waves | None = None


def wave_thrust(height: Real, wavelength: float, depth: Real) -> tuple[Real, Real]:
    """Return the force [m²] and its moment about the bed [m³], per metre of dam and unit weight of water."""
    k = 2 * np.pi / wavelength
    below = np.tanh(k * depth) / k
    moment = depth * below - np.tanh(k * depth / 2) * below / k
    return height * below + height**2 / 2, height * moment + height**2 / 2 * (depth + height / 3)


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    if not (waves := monolith.keys(CaseKeys).waves):
        return
    # The height is the greatest of a year, so a life draws it anew each year.
    prior = Prior({"distribution": "gumbel", "cov": 0.3}, "m", "the waves plug-in", renewed=True)
    monolith.declare("wave_height", prior, waves.height, at=["waves", "height"], shared=True)

    def force(values: Mapping[str, Real]) -> Force:
        (x, bed), level = plane.heel, values["head_level"]
        height = np.maximum(values["wave_height"], 0.0) * (level > bed)
        thrust, moment = wave_thrust(height, waves.wavelength, np.maximum(level - bed, 0.0))
        push = values["water_unit_weight"] * plane.width * thrust
        return plane.force(x, bed + moment / np.maximum(thrust, 1e-12), horizontal=push)

    if not monolith.has_ice:  # a frozen reservoir has no waves
        yield Load("waves", force)


plugin = Plugin("waves", parts=[LoadModel(name="waves", clause="linear wave theory", case_keys=CaseKeys, loads=loads)])
