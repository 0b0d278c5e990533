"""Horizontal joints in the concrete, on which the part above can slide or tip."""

from __future__ import annotations

from collections.abc import Callable
from operator import itemgetter

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue.priors import Prior, from_entry
from pmcd_ot.dam.keys import LiftJointSpec
from pmcd_ot.dam.monolith import Derived, MonolithInSituation
from pmcd_ot.dam.uplift.diagram import usual_factors
from pmcd_ot.mechanics.equilibrium import total_friction
from pmcd_ot.mechanics.geometry import Geometry


def least_crack(convention: float | str, above: Geometry) -> float:
    """Return the length [m] of a joint that is open under any loads, given the key `crack` and the part above it.

    A fixed length is chosen with the base in mind, so it does not keep the crack of a joint from growing.
    """
    if isinstance(convention, str):
        return 0.0
    return min(convention, above.base.length)


def _own_uplift_factors(monolith: MonolithInSituation) -> dict[str, Callable[[Values], Real] | None]:
    """Gauges in the contact narrow its C and C_m, but say nothing of a joint, which keeps the model code's."""
    if not monolith.seepage.measured:
        return {}
    factors: dict[str, Callable[[Values], Real] | None] = {}
    for name, usual in usual_factors(monolith).items():
        ungauged = monolith.preview(name, usual, shared=True)
        prior = Prior(origin=ungauged.origin, marginal=ungauged.marginal)
        factors[name] = itemgetter(monolith.declare(f"lift_joint_{name}", prior, shared=True))
    return factors


def declare_lift_joint(monolith: MonolithInSituation, name: str, index: int, spec: LiftJointSpec) -> Derived:
    """Declare the joint's variables, and return them under the names that the failure modes read for the base."""
    at = monolith.at("lift_joints", index)
    prior = from_entry(monolith.catalogue["tan_basic_friction"], binding=False)
    friction = itemgetter(monolith.declare(f"{name}_tan_friction", prior, spec.tan_friction, [*at, "tan_friction"]))
    cohesion = None
    if spec.cohesion:
        prior = Prior({"distribution": "lognormal"}, "kPa")
        cohesion = itemgetter(monolith.declare(f"{name}_cohesion", prior, spec.cohesion, [*at, "cohesion"]))
    return _own_uplift_factors(monolith) | {
        "contact friction": lambda values: total_friction(friction(values), 0.0),
        "plain friction": friction,
        "tan_basic_friction": friction,
        "tan_internal_friction": friction,
        "tan_dilation": lambda values: 0.0,
        "rock_strength": itemgetter("concrete_strength"),
        "cohesion": cohesion,
        "bond cohesion": cohesion,
        "bonded_share": lambda values: 1.0,
        "bond_in_series": lambda values: False,
    }
