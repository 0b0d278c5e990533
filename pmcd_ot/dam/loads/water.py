"""Headwater and tailwater (PMCD II:3 and II:4).

Their keys, `water` and `flood`, are the dam's own, because the design situations are made from them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from operator import itemgetter

import numpy as np

from pmcd_ot.arrays import Real, Values, some
from pmcd_ot.catalogue.priors import Prior, from_entry
from pmcd_ot.catalogue.service import ServiceKeys
from pmcd_ot.dam.drawing_caveats import is_below_base, level_outside, reaches_another_monolith
from pmcd_ot.dam.gate_states import WATER_AT_CREST, gate_caveats, unused_gate_keys
from pmcd_ot.dam.keys import keys_of, own_tailwater
from pmcd_ot.dam.loads.backfill import groundwater_level
from pmcd_ot.dam.monolith import MonolithInSituation, SlidingPlane
from pmcd_ot.dam.part import AssessedDam, LoadModel
from pmcd_ot.dam.trial import TAILWATER, Effect, Modes, Trial, Twin, either_way, harms
from pmcd_ot.dam.uplift.gauges import PiezometerKeys
from pmcd_ot.hazards.flood_trend import FLOOD_RISE
from pmcd_ot.mechanics.face import Face
from pmcd_ot.mechanics.forces import Force, total
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.section import ON_BASE
from pmcd_ot.mechanics.spreads import FacePressure, Spread
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import loads as codes

# Stands for no water: far below any base, yet small enough to multiply by zero.
DRY = -1e9
# The places of the two parts in what `Face.fluid` returns.
HORIZONTAL = 0
VERTICAL = 1
# Each occurrence of a situation has its own levels.
_LEVEL = Prior(unit="m", renewed=True)


def _head(monolith: MonolithInSituation) -> Callable[[Values], Real]:
    situation = monolith.situation
    water = monolith.dam.water
    if situation.water == "given":
        at = [*situation.path, "water_level"]
        return itemgetter(monolith.declare("water_level", _LEVEL, situation.spec.water_level, at, shared=True))
    if situation.water == "flood":
        assert monolith.flood is not None
        rise = situation.band.rise if situation.band else monolith.flood.rise
        monolith.declare(FLOOD_RISE, Prior(unit="m", origin="II:3.2", renewed=True, marginal=rise), shared=True)
        return lambda values: water.retention_level + values[FLOOD_RISE]
    level = water.retention_level if situation.crest_level is None else situation.crest_level
    return lambda values: level


def _tail(monolith: MonolithInSituation) -> Callable[[Values], Real]:
    situation = monolith.situation
    water = monolith.dam.water
    flood = situation.band.flood if situation.band and situation.band.flood else monolith.flood
    if situation.spec.tailwater_level:
        at = [*situation.path, "tailwater_level"]
        return itemgetter(monolith.declare("tailwater_level", _LEVEL, situation.spec.tailwater_level, at, shared=True))
    normal = DRY if monolith.normal_tailwater is None else monolith.normal_tailwater
    if situation.tailwater == "flow" and water.tailwater_rating and flood:
        tailwater = flood.tailwater
        is_flood = situation.water == "flood"
        return lambda values: np.maximum(tailwater(values[FLOOD_RISE] if is_flood else 0.0), normal)
    return lambda values: normal


def _no_lower_than(ground_water: float, level: Callable[[Values], Real], values: Values) -> Real:
    return np.maximum(level(values), ground_water)


def declare_levels(monolith: MonolithInSituation) -> None:
    """Define `head_level` and `tail_level`. Groundwater in a fill raises the level on its side."""
    prior = from_entry(monolith.catalogue["water_unit_weight"], binding=False)
    monolith.declare("water_unit_weight", prior, monolith.dam.water.unit_weight, ["water", "unit_weight"], shared=True)
    for name, side, level in (
        ("head_level", "upstream", _head(monolith)),
        ("tail_level", "downstream", _tail(monolith)),
    ):
        ground = groundwater_level(monolith, side)
        monolith.derived[name] = partial(_no_lower_than, ground, level) if math.isfinite(ground) else level


def face_force(face: Face, level: str, part: int, values: Values) -> Force:
    """Return the `HORIZONTAL` or the `VERTICAL` part of the force of the water whose level has this name."""
    return face.fluid(values[level])[part].times(values["water_unit_weight"])


def crest_force(crest: Face, values: Values) -> Force:
    """Return the force of water that stands over the crest on both sides. A nappe gets no weight."""
    if not some(values["tail_level"] > crest.foot):
        return Force()
    return total(crest.fluid(np.minimum(values["head_level"], values["tail_level"]))).times(values["water_unit_weight"])


def _face_spread(face: Face, level: str, part: int, values: Values) -> list[Spread]:
    weight = values["water_unit_weight"]
    if part == HORIZONTAL:
        return [FacePressure(face, values[level], horizontal=weight, vertical=0.0)]
    return [FacePressure(face, values[level], horizontal=0.0, vertical=weight)]


def _crest_spread(crest: Face, values: Values) -> list[Spread]:
    weight = values["water_unit_weight"]
    return [FacePressure(crest, np.minimum(values["head_level"], values["tail_level"]), weight, weight)]


def loads(monolith: MonolithInSituation, plane: SlidingPlane) -> Iterator[Load]:
    geometry = plane.geometry
    sides = (
        ("head water", geometry.upstream, "head_level", "II:3"),
        ("tailwater", geometry.downstream, "tail_level", "II:4"),
    )
    for name, face, level, clause in sides:
        for part, direction in ((HORIZONTAL, "horizontal"), (VERTICAL, "vertical")):
            force = partial(face_force, face, level, part)
            spread = partial(_face_spread, face, level, part)
            yield Load(f"{name}, {direction}", force, clause, spread=spread)
    crest = geometry.top
    yield Load("water on the crest", partial(crest_force, crest), "II:4", spread=partial(_crest_spread, crest))


def _tailwater_caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    situation = monolith.situation
    water = monolith.dam.water
    normal = monolith.normal_tailwater
    has_own = own_tailwater(monolith.spec) is not None
    toe_level = statics.base.toe[1]
    if normal is not None and normal < toe_level - ON_BASE:
        yield codes.OWN_TAILWATER_BELOW_BASE(level=normal) if has_own else codes.NO_TAILWATER()
    if situation.spec.tailwater_level:
        if has_own:
            yield codes.OWN_TAILWATER_REPLACED().at(situations=situation.name)
        stated = float(statics.values["tailwater_level"])
        reservoir = float(statics.values["head_level"])
        # The normal tailwater may well stand above a reservoir that is emptied.
        if stated > max(reservoir, toe_level, DRY if normal is None else normal) + ON_BASE:
            swapped = codes.TAILWATER_ABOVE_RESERVOIR(name="tailwater_level", level=stated, reservoir=reservoir)
            yield swapped.at(situations=situation.name)
        if is_below_base(monolith.geometry, stated) and not reaches_another_monolith(
            monolith.dam, monolith.spec, stated
        ):
            yield codes.NO_TAILWATER_ANYWHERE(name="situations.tailwater_level").at(situations=situation.name)
        return
    if situation.water != "given" or situation.row == WATER_AT_CREST:
        return
    if statics.values["head_level"] > water.retention_level + ON_BASE:
        level = float(statics.values["tail_level"])
        taken = codes.TAILWATER_TAKEN(level=level) if level > toe_level else codes.NO_TAILWATER_TAKEN()
        yield taken.at(situations=situation.name)


def _groundwater_caveats(monolith: MonolithInSituation, means: Values) -> Iterator[Notice]:
    """Yield what must be said where the groundwater in a fill takes the place of a level that the case states."""
    situation = monolith.situation
    tailwater = monolith.normal_tailwater
    if situation.spec.tailwater_level:
        tailwater = float(means["tailwater_level"])
    reservoir = float(means["water_level"]) if situation.water == "given" else None
    for side, key, level in (("upstream", "water_level", reservoir), ("downstream", "tailwater_level", tailwater)):
        ground = groundwater_level(monolith, side)
        if level is None or level >= ground:
            continue
        if not getattr(situation.spec, key):
            yield codes.GROUNDWATER_GOVERNS(side=side, ground=ground, name=key, level=level)
        elif side == "downstream" and _is_idle_tailwater(monolith, ground):
            yield codes.TAILWATER_UNDER_GROUNDWATER(name=key, ground=ground).at(situations=situation.name)
        else:
            governs = codes.GROUNDWATER_GOVERNS(side=side, ground=ground, name=key, level=level)
            yield governs.at(situations=situation.name)


def _is_idle_tailwater(monolith: MonolithInSituation, ground: float) -> bool:
    """Return whether groundwater at `ground` [m] hides the situation's tailwater, and the one that this replaces."""
    is_rated = monolith.situation.tailwater == "flow" and monolith.dam.water.tailwater_rating
    if is_rated or monolith.variables["tailwater_level"].is_random:
        return False
    return monolith.normal_tailwater is None or monolith.normal_tailwater <= ground


def _unused_tailwater_levels(dam: AssessedDam) -> Iterator[Notice]:
    monoliths = dam.spec.monoliths
    with_own = {spec.name or f"M{n}": spec for n, spec in enumerate(monoliths, 1) if own_tailwater(spec) is not None}
    case_has_level = dam.spec.water.tailwater_level is not None
    # The case's level also decides whether the tailwater drowns the sills of the flood's outlets.
    if case_has_level and len(with_own) == len(monoliths) and not _reaches_an_outlet(dam):
        yield codes.UNUSED_CASE_TAILWATER(name="water.tailwater_level")
    if not all(situation.spec.tailwater_level for situation in dam.situations):
        return
    survival = keys_of(dam.spec, ServiceKeys).survival
    if survival and not all(load.tailwater_level for load in survival.loads):
        return
    # The readings of a piezometer are taken against the normal tailwater of its monolith.
    piezometers = keys_of(dam.spec, PiezometerKeys).piezometers
    gauged = {gauge.monolith for gauge in piezometers.gauges} if piezometers else set()
    if case_has_level and len(with_own) < len(monoliths) and not piezometers:
        yield codes.UNUSED_TAILWATER_LEVEL(name="water.tailwater_level")
    if idle := [name for name in with_own if not gauged & {name, None}]:
        yield codes.UNUSED_TAILWATER_LEVEL(name="monoliths.tailwater_level").at(monoliths=idle)


def _reaches_an_outlet(dam: AssessedDam) -> bool:
    flood = dam.spec.flood
    level = dam.spec.water.tailwater_level
    if flood is None or level is None:
        return False
    sills = [spillway.level for spillway in flood.spillways] + [crest.level for crest in flood.crests]
    return any(level > sill for sill in sills)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    situation = monolith.situation
    water = monolith.dam.water
    flood = monolith.flood
    yield from _tailwater_caveats(monolith, statics)
    yield from _groundwater_caveats(monolith, statics.values)
    if situation.tailwater == "flow" and not water.tailwater_rating and not situation.spec.tailwater_level:
        yield codes.TAILWATER_DOES_NOT_RISE()
    if situation.water == "flood" and flood and flood.spec.q100 and not flood.spec.design_flood:
        yield codes.NO_DESIGN_FLOOD()
    level = float(statics.values["head_level"])
    yield from gate_caveats(monolith, level)
    if situation.water in ("given", "crest") and level > statics.base.heel[1]:
        key = "water_level" if situation.water == "given" else "water.crest_level"
        yield from (doubt.at(situations=situation.name) for doubt in level_outside(monolith.geometry, key, level))
    if situation.water == "given" and level < statics.base.heel[1] - ON_BASE:
        if reaches_another_monolith(monolith.dam, monolith.spec, level):
            yield codes.WATER_BELOW_MONOLITH().at(situations=situation.name)
        else:
            yield codes.WATER_BELOW_DAM(name="water_level").at(situations=situation.name)


def unused_keys(dam: AssessedDam) -> Iterator[Notice]:
    water = dam.spec.water
    with_usual_tailwater = [situation for situation in dam.situations if not situation.spec.tailwater_level]
    if water.tailwater_rating and all(situation.tailwater != "flow" for situation in with_usual_tailwater):
        yield codes.UNUSED_TAILWATER_RATING(name="water.tailwater_rating")
    yield from _unused_tailwater_levels(dam)
    has_stop_logs = any(gate.stop_log_x is not None for monolith in dam.spec.monoliths for gate in monolith.gates)
    if has_stop_logs and not any(situation.closed for situation in dam.situations):
        yield codes.UNUSED_STOP_LOGS(name="gates.stop_log_x")
    survival = keys_of(dam.spec, ServiceKeys).survival
    yield from unused_gate_keys(dam, survival.loads if survival else [])


PART = LoadModel(
    name="water",
    clause="II:3, II:4",
    declare=declare_levels,
    loads=loads,
    caveats=caveats,
    unused_keys=unused_keys,
    order=1,
)


TRIALS = (
    Trial(
        "tailwater",
        lambda dam: {"water": {"tailwater_level": dam.z(0.2), "unit_weight": 9.9}},
        {
            # A flood rises above a higher retention level less often.
            "water.retention_level": Effect(harms=Modes.ALL, helps=Modes.OCCURRENCE),
            "water.tailwater_level": either_way(TAILWATER),
            "water.unit_weight": harms(Modes.ALL),
        },
        twins=(Twin("tailwater below the base", lambda dam: {"water": {"tailwater_level": dam.z(-0.25)}}),),
    ),
    Trial(
        "own tailwater",
        lambda dam: {"tailwater_level": dam.z(0.25)},
        {"tailwater_level": either_way(TAILWATER)},
        twins=(
            Twin(
                "the tailwater of the only monolith and of the case",
                lambda dam: {"tailwater_level": dam.z(0.25)},
                lambda dam: {"water": {"tailwater_level": dam.z(0.25)}},
            ),
        ),
    ),
    Trial(
        "high water",
        lambda dam: {"water": {"crest_level": dam.z(0.98)}, "situations": [{"name": "5"}]},
        {"water.crest_level": harms(Modes.ALL)},
    ),
)
