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
from functools import cache, partial
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import ndtr

from pmcd_ot.arrays import Real, Values, some
from pmcd_ot.catalogue import priors
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.catalogue.families import make_marginal
from pmcd_ot.dam.keys import keys_of
from pmcd_ot.dam.monolith import BASE, MonolithInSituation, SlidingPlane
from pmcd_ot.dam.part import AssessedDam, LoadModel
from pmcd_ot.dam.trial import Modes, Trial, Twin, harms, helps
from pmcd_ot.mechanics.forces import Force, force_at
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.section import ON_BASE
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import loads as codes
from pmcd_ot.reading.schema import Flag, NonNegative, Positive, Probability, Spec, Text

# A limit that cuts off more of the load's distribution than this is warned of.
MOST_CUT_OFF = 0.15
# Under thin ice the model code's own limit cuts off more. A case may then add this share to it.
FURTHER_CUT_OFF = 0.02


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
    is_steady = isinstance(level, float)  # numpy is slow on single numbers
    level = min(level, geometry.top_level) if is_steady else np.minimum(level, geometry.top_level)
    width = geometry.width_at(level)
    reaches = level > geometry.heel[1]
    loaded_width = share * width if is_steady and reaches else np.where(reaches, share * width, 0.0)
    push = np.maximum(load, 0.0) * loaded_width
    force = force_at(geometry.base, geometry.base.heel[0], level, horizontal=push)
    return force if share == 1 else force._replace(torque=push * (1 - share) * width / 2)


def upper_part(reach: Real) -> tuple[Real, Real]:
    """Return the share of the ice load in the upper part of the sheet, and the depth at which that part acts.

    The pressure falls linearly from the surface to the underside, which puts the whole load at a third of the
    thickness. `reach` is how far down the part goes. It and the depth are shares of the thickness.
    """
    reach = np.clip(reach, 0.0, 1.0)
    return reach * (2 - reach), reach * (1 - 2 * reach / 3) / (2 - reach)


def _force(plane: SlidingPlane, thickness: float, depth: float, share: float, values: Values) -> Force:
    """Return the force of a sheet of this `thickness` [m], whose whole load acts `depth` [m] below the surface."""
    load = values["ice_load"]
    surface = values["head_level"]
    above_plane = surface - plane.geometry.heel[1]
    # The base takes the whole load as long as that acts above the heel, as in the model code.
    is_cut = above_plane <= (depth if plane.plane == BASE else thickness)
    if not some(is_cut):
        return ice_force(plane.geometry, load, surface - depth, share)
    part, part_depth = upper_part(above_plane / thickness)
    load = np.where(is_cut, part * load, load)
    level = surface - np.where(is_cut, part_depth * thickness, depth)
    return ice_force(plane.geometry, load, level, share)


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    if not (ice := monolith.keys(IceKeys).ice):
        return
    for name, prior in (("ice_load_limit", priors.ice_load_limit), ("ice_load", priors.ice_load)):
        # Each winter has its own load, but the limit belongs to the site.
        found = replace(monolith.looked_up(["ice"], prior, ice.region, ice.thickness), renewed=name == "ice_load")
        monolith.declare(name, found, shared=True)
    # The load acts a third of the ice's thickness below the surface.
    catalogue = monolith.catalogue
    thickness = priors.ice_thickness(catalogue, ice.region, ice.thickness)
    depth = catalogue["ice"]["depth_share"] * thickness
    share = 1.0
    if monolith.situation.ice == "asymmetrical" and ice.asymmetrical_share:
        share = ice.asymmetrical_share
    if monolith.has_ice:
        yield Load("ice" if share == 1 else "ice on one side", partial(_force, plane, thickness, depth, share))


def unused_keys(dam: AssessedDam) -> Iterator[Notice]:
    ice = keys_of(dam.spec, IceKeys).ice
    if ice is None:
        return
    table = dam.catalogue["situations"].data
    # A situation that says `ice: true` or `ice: false` has left the table's rule.
    rules = [table[s.row]["ice"] for s in dam.situations if s.row and s.row in table and s.spec.ice is None]
    if ice.reduction and "unless_reduced" not in rules:
        yield codes.UNUSED_ICE_REDUCTION(name="ice.reduction")
    if ice.asymmetrical_share and all(situation.ice != "asymmetrical" for situation in dam.situations):
        yield codes.UNUSED_ICE_SHARE(name="ice.asymmetrical_share")
    if ice.design_load is not None and not dam.spec.criteria:
        yield codes.UNUSED_ICE_DESIGN_LOAD(name="ice.design_load")


def _is_at_retention_level(monolith: MonolithInSituation, statics: Statics) -> bool:
    water = monolith.situation.water
    if water == "retention":
        return True
    if water == "flood" or (water == "given" and monolith.variables["water_level"].is_random):
        return False
    return abs(float(statics.values["head_level"]) - monolith.dam.water.retention_level) < ON_BASE


@cache
def _usual_cut_off(thickness: float) -> float:
    """Return the share of the load's distribution that the model code's limit cuts off at a `thickness` [m]."""
    catalogue = load_catalogue()
    load = make_marginal(priors.ice_load(catalogue, None, thickness).parameters)
    limit = priors.ice_load_limit(catalogue, None, thickness).parameters["mean"]
    return float(ndtr(-load.to_standard(limit)))


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    ice = monolith.keys(IceKeys).ice
    if ice is None:
        yield codes.NO_ICE()
        return
    load = monolith.variables["ice_load"]
    if load.limit:
        cut_off = float(ndtr(-load.marginal.to_standard(statics.values[load.limit])))
        thickness = priors.ice_thickness(monolith.catalogue, ice.region, ice.thickness)
        if cut_off > MOST_CUT_OFF and cut_off > _usual_cut_off(thickness) + FURTHER_CUT_OFF:
            yield codes.ICE_LOAD_CUT_OFF(name=load.limit, share=cut_off)
    situation = monolith.situation
    if monolith.has_ice and not _is_at_retention_level(monolith, statics):
        yield codes.ICE_AT_OTHER_LEVEL().at(situations=situation.name)
    if situation.ice == "asymmetrical":
        yield codes.ICE_TORSION()


PART = LoadModel(
    name="ice", clause="II:2", case_keys=IceKeys, loads=loads, caveats=caveats, unused_keys=unused_keys, order=20
)


TRIALS = (
    Trial(
        "ice",
        lambda dam: {
            "ice": {"thickness": 0.6, "asymmetrical_share": 0.5, "design_load": 100.0},
            "situations": [{"name": "7"}],
        },
        {
            "ice.thickness": harms(Modes.ALL),
            "ice.asymmetrical_share": harms(Modes.ALL),
            "ice.design_load": harms(Modes.NONE),
            "ice.reduction": helps(Modes.ALL, to=True),
        },
        twins=(Twin("ice of next to no thickness", lambda dam: {"ice": {"thickness": 1e-6}}),),
    ),
)
