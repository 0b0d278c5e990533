"""Horizontal joints in the concrete, on which the part above can slide or tip."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter

from pmcd_ot.arrays import Real, Values
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior, from_entry
from pmcd_ot.dam.keys import LiftJointSpec
from pmcd_ot.dam.monolith import Derived, MonolithInSituation
from pmcd_ot.dam.uplift.diagram import has_scatter_of_drains, usual_factors
from pmcd_ot.dam.uplift.outlet import outlet_caveats
from pmcd_ot.dam.uplift.relief import declare_drains
from pmcd_ot.mechanics.contact.seepage import Seepage
from pmcd_ot.mechanics.equilibrium import total_friction
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import uplift as codes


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


def with_joint_factors(correlations: Sequence[tuple[str, str, float]]) -> list[tuple[str, str, float]]:
    """Return a case's correlations, with that of C and C_m repeated for the factors that joints keep beside gauges."""
    factors = {"uplift_force_factor", "uplift_moment_factor"}
    of_joints = {f"lift_joint_{name}" for name in factors}
    found = list(correlations)
    if any(of_joints & {first, second} for first, second, _ in correlations):
        return found
    for first, second, pearson in correlations:
        if {first, second} == factors:
            found.append((f"lift_joint_{first}", f"lift_joint_{second}", pearson))
    return found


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


def declare_joint_uplift(
    monolith: MonolithInSituation, name: str, index: int, above: Geometry
) -> tuple[Seepage, Derived]:
    """Return the seepage in a joint, and the factors C and C_m that replace the monolith's if it has drains."""
    undrained = monolith.seepage_under(above)
    drains = monolith.spec.lift_joints[index].drains
    if drains is None:
        return undrained, {}
    at = monolith.at("lift_joints", index, "drains")
    if drains.distance >= above.base.length:
        raise monolith.case.error([*at, "distance"], f"lies beyond the joint, which is {above.base.length:g} m long")
    ratio = undrained.full_moment_ratio if monolith.spec.type == "buttress" else priors.GRAVITY_MOMENT_RATIO
    wide = {
        "uplift_force_factor": priors.uplift_force_factor(monolith.catalogue, True),
        "uplift_moment_factor": priors.uplift_moment_factor(monolith.catalogue, True, ratio),
    }
    factors = {key: itemgetter(monolith.declare(f"{name}_{key}", prior, shared=True)) for key, prior in wide.items()}
    relief = declare_drains(monolith, drains, at, f"{name}_drain")
    if drains.monitored and monolith.situation.drains:
        return monolith.seepage_under(above, [relief]), factors
    return undrained, factors


def joint_drain_caveats(monolith: MonolithInSituation, index: int, seepage: Seepage, means: Values) -> Iterator[Notice]:
    """Yield what must be said of the drains of one joint, given its seepage and its mean values."""
    drains = monolith.spec.lift_joints[index].drains
    if drains is None:
        if has_scatter_of_drains(monolith):
            yield codes.LIFT_JOINT_WIDE_SCATTER()
        return
    yield codes.LIFT_JOINT_DRAINS()
    subject = f"The drains of lift joint {index + 1} are"
    if not drains.monitored:
        yield codes.RELIEF_NOT_MONITORED(subject=subject)
    if all(drains.distance >= path.outlet for path in seepage.paths):
        yield codes.RELIEF_BEHIND_UPLIFT(subject=subject)
    if drains.rule is None:
        yield codes.NO_DRAIN_RULE()
    if drains.ageing:
        yield codes.DRAINS_AGE()
    key = f"lift_joints.{index + 1}.drains"
    yield from outlet_caveats(monolith.geometry, seepage, means, drains, monolith.situation.name, key)
