"""Ice load (PMCD II:2).

The annual greatest load `ice_load` [kN/m] is lognormal, with a mean of 80 kN/m for each metre of ice and
an sd equal to that mean (eq. PII.2-2 as Table PII-2-1 applies it).
It is truncated at the buckling load `ice_load_limit`, which is
normal with a mean of 253 h^1.5 and a CoV of 0.1 (eq. PII.2-1). Table PII-2-1 has both for the three
regions. The numbers stand in the catalogue entries `ice` and `ice_regions`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import ndtr

from pmcd_ot.arrays import Real
from pmcd_ot.catalogue import priors
from pmcd_ot.dam.monolith import MonolithInSituation, SlidingPlane
from pmcd_ot.dam.part import Caveat, LoadModel, assumption, departure, warning
from pmcd_ot.mechanics.forces import Force, force_at
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.reading.schema import (
    Flag,
    NonNegative,
    Positive,
    Probability,
    Spec,
    Text,
)


class IceSpec(Spec):
    region: Text | None = None
    """`gotaland`, `svealand`, `norrland`, or a row that an overlay adds to `ice_regions`."""
    thickness: Annotated[Positive, Field(le=5)] | None = None
    """The greatest thickness of the ice in m, in place of `region`."""
    reduction: Flag = False
    """True if ice is kept off the dam during a temporary closure, in situations 2 and 3."""
    asymmetrical_share: Probability | None = None
    """The share of a monolith's width that has ice in situation 7."""
    design_load: NonNegative | None = None
    """The ice load of the deterministic checks in kN/m, in place of the criteria's own."""


class IceKeys(Spec):
    ice: IceSpec | None = None
    """The ice on the reservoir. Without this key there is none."""


def ice_force(geometry: Geometry, load: Real, level: Real, share: float = 1.0) -> Force:
    """Return the force of a line `load` [kN/m] at `level` [m], on this `share` of the width from one side.

    Ice above the top of the dam pushes at the top, and ice below the heel does not push.
    """
    level = np.minimum(level, geometry.top_level)
    width = geometry.width_at(level)
    push = np.maximum(load, 0.0) * (share * width * (level > geometry.heel[1]))
    force = force_at(geometry.base, geometry.base.heel[0], level, horizontal=push)
    return force if share == 1 else force._replace(torque=push * (1 - share) * width / 2)


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    if not (ice := monolith.keys(IceKeys).ice):
        return
    for name, prior in (("ice_load_limit", priors.ice_load_limit), ("ice_load", priors.ice_load)):
        # Each winter has its own load, but the limit belongs to the site.
        found = replace(monolith.looked_up(["ice"], prior, ice.region, ice.thickness), renewed=name == "ice_load")
        monolith.declare(name, found, shared=True)
    # The load acts a third of the ice's thickness below the surface.
    catalogue = monolith.catalogue
    depth = catalogue["ice"]["depth_share"] * priors.ice_thickness(catalogue, ice.region, ice.thickness)
    share = ice.asymmetrical_share or 1.0 if monolith.situation.ice == "asymmetrical" else 1.0
    if monolith.situation.ice != "none":
        yield Load(
            "ice" if share == 1 else "ice on one side",
            lambda values: ice_force(plane.geometry, values["ice_load"], values["head_level"] - depth, share),
        )


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Caveat]:
    situation = monolith.situation
    if monolith.keys(IceKeys).ice is None:
        yield assumption("There is no ice load.")
    elif (load := monolith.variables["ice_load"]).limit:
        cut = float(ndtr(-load.marginal.to_standard(statics.values[load.limit])))
        if cut > 0.15:
            yield warning(
                f"{load.limit} cuts off {cut:.0%} of the ice load's distribution; raise it if that is not meant."
            )
    if situation.ice != "none" and situation.water != "retention":
        yield departure(f"Situation {situation.name} combines ice with another level than the retention level.")
    if situation.ice == "asymmetrical":
        yield assumption("The torsion of one-sided ice adds to the shear on the base, by an elliptic interaction.")


PART = LoadModel(name="ice", clause="II:2", case_keys=IceKeys, loads=loads, caveats=caveats, order=20)
