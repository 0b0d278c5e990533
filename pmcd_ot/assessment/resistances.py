"""The variables of the planes on which a monolith can fail."""

from __future__ import annotations

from operator import itemgetter

import numpy as np

from pmcd_ot.assessment.loads import declare_rock
from pmcd_ot.assessment.site import Derived, Site
from pmcd_ot.case.monolith_spec import LiftJointSpec, RockJointSpec
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.priors import Prior, listed
from pmcd_ot.mechanics.limit_states import tangent, total_friction
from pmcd_ot.mechanics.seepage import Relief


def declare_contact(site: Site) -> None:
    spec, catalogue, concrete = site.spec, site.catalogue, site.concrete
    site.declare("tan_basic_friction", listed(catalogue["tan_basic_friction"]))
    site.declare("tan_dilation", site.looked_up(site.at("contact"), priors.tan_dilation, spec.contact or "smooth"))
    site.derived["contact friction"] = lambda v: total_friction(v["tan_basic_friction"], v["tan_dilation"])
    site.derived["plain friction"] = itemgetter("tan_basic_friction")
    if spec.friction_angle:
        prior = Prior({"distribution": "normal"}, "degrees")
        site.declare("total_friction_angle", prior, spec.friction_angle, site.at("friction_angle"))
        for name in ("contact friction", "plain friction"):
            site.derived[name] = lambda values: tangent(np.radians(values["total_friction_angle"]))
    where = [*(site.path if spec.concrete else []), "concrete", "cement"]
    details = (concrete.characteristic_strength, concrete.cov, concrete.age, concrete.cement)
    site.declare("concrete_strength", site.looked_up(where, priors.concrete_strength, *details))
    site.declare(
        "rock_strength", listed(catalogue["rock_strength"], binding=False), spec.rock_strength, site.at("rock_strength")
    )
    site.fix("least_eccentricity", catalogue["eccentricity"]["share"])
    if spec.rock_type:
        site.looked_up(site.at("rock_type"), priors.rock_unit_weight, spec.rock_type)
    if bond := spec.bond:
        site.declare(
            "cohesion", Prior({"distribution": "lognormal"}, "kPa"), bond.cohesion, site.at("bond", "cohesion")
        )
        site.fix("bonded_share", bond.share)
        site.fix("bond_in_series", bond.system == "series")
        if bond.tan_internal_friction:
            at = site.at("bond", "tan_internal_friction")
            site.declare("tan_internal_friction", Prior({"distribution": "normal"}), bond.tan_internal_friction, at)
        else:
            site.derived["tan_internal_friction"] = itemgetter("tan_basic_friction")


def declare_rock_joint(site: Site, spec: RockJointSpec, reliefs: tuple[Relief, ...]) -> None:
    catalogue = site.catalogue
    declare_rock(site)
    site.declare(
        "joint_friction_angle",
        listed(catalogue["joint_friction_angle"]),
        spec.friction_angle,
        site.at("rock_joint", "friction_angle"),
    )
    dilation = (
        listed(catalogue["joint_dilation_angle"])
        if spec.dilation_angle
        else Prior({"value": 0.0}, "degrees", "not given", binding=False)
    )
    site.declare("joint_dilation_angle", dilation, spec.dilation_angle, site.at("rock_joint", "dilation_angle"))
    site.declare("joint_uplift_factor", priors.uplift_force_factor(catalogue, spec.drained), shared=True)
    site.fix("joint_depth", spec.depth)
    if spec.passive_wedge:
        # The slope at which the wedge resists least.
        friction = min(max(site.variables["joint_friction_angle"].marginal.moments[0], 0.0), 80.0)
        site.fix("wedge_angle", spec.wedge_angle or 45 - friction / 2)
    if spec.drained and not site.spec.drains:
        raise site.case.error(site.at("rock_joint", "drained"), "the monolith has no drains")
    drains = site.spec.drains if spec.drained else None
    relief = next((relief for relief in reliefs if drains and relief.drains), None)
    if relief is not None:
        slope = 1.0 if relief.of_difference else 1 - relief.distance / site.geometry.base.length
        site.fix("joint_drain_distance", relief.distance * site.geometry.base.cos)
        site.derived["joint_drain_share"] = lambda values: slope * relief.share(values)


def declare_lift_joint(site: Site, name: str, index: int, spec: LiftJointSpec) -> Derived:
    """The joint's own variables, under the names that the limit states read for the base."""
    at = site.at("lift_joints", index)
    prior = listed(site.catalogue["tan_basic_friction"], binding=False)
    friction = itemgetter(site.declare(f"{name}_tan_friction", prior, spec.tan_friction, [*at, "tan_friction"]))
    cohesion = None
    if spec.cohesion:
        prior = Prior({"distribution": "lognormal"}, "kPa")
        cohesion = itemgetter(site.declare(f"{name}_cohesion", prior, spec.cohesion, [*at, "cohesion"]))
    return {
        "contact friction": lambda values: total_friction(friction(values), 0.0),
        "plain friction": friction,
        "tan_basic_friction": friction,
        "tan_internal_friction": friction,
        "tan_dilation": lambda values: 0.0,
        "rock_strength": itemgetter("concrete_strength"),
        "cohesion": cohesion,
        "bonded_share": lambda values: 1.0,
        "bond_in_series": lambda values: False,
    }
