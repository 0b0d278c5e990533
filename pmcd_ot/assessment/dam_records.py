"""A dam's statics, checks, drawings and flood as records for the results."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from pmcd_ot.arrays import Values
from pmcd_ot.dam.criteria import deterministic_checks
from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.hazards.bands import Band, flood_notices
from pmcd_ot.hazards.flood import Flood
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.slip import mechanism
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.results.records import (
    Check,
    Drawing,
    FloodBand,
    FloodLevel,
    FloodRecord,
    Forces,
    LoadRecord,
    Shape,
)

TABLE_RETURN_PERIOD = 1e7


def _record(name: str, force: Force, source: str, extension: bool = False, passive: bool = False) -> LoadRecord:
    horizontal, vertical, moment = (float(part) + 0.0 for part in force[:3])
    size = math.hypot(horizontal, vertical)
    return LoadRecord(
        name=name,
        horizontal=horizontal,
        vertical=vertical,
        moment=moment,
        arm=abs(moment) / size if size else None,
        source=source,
        extension=extension,
        passive=passive,
    )


def _loads(statics: Statics) -> Iterator[LoadRecord]:
    for load in statics.monolith.loads:
        force = load.force(statics.values)
        if any(abs(float(part)) > 1e-9 for part in force):
            yield _record(load.name, force, load.source, load.extension, load.passive)
    lift, shear, tipping = statics.uplift
    base = statics.base
    force = Force(shear * base.cos - lift * base.sin, -lift * base.cos - shear * base.sin, -tipping)
    yield _record("uplift", force, "II:5")


def forces_at(built: MonolithModel, values: Values, plane: str = BASE) -> Forces:
    """The statics at these values, with every other variable at its mean."""
    statics = built.planes[plane].statics(built.model.means | dict(values))
    base = statics.base
    with np.errstate(all="ignore"):
        crack = float(statics.crack_length)
        normal = float(statics.normal)
        moment = float(statics.moment)
        head = float(statics.values["head_level"])
        tail = float(statics.values["tail_level"])
        diagrams = [statics.diagram.outline(path, statics.cracks) for path in statics.monolith.seepage.paths]
        field = statics.field()
        sliding = mechanism(statics)
        return Forces(
            monolith=built.monolith.name,
            situation=built.monolith.situation.name,
            plane=plane,
            water_level=head,
            tailwater_level=tail if tail > base.toe[1] else None,
            vertical=normal,
            horizontal=float(statics.shear),
            moment=moment,
            uplift=float(statics.uplift[0]),
            resultant_from_toe=moment / normal if normal > 0 else None,
            base_length=base.length,
            crack_length=crack,
            cracked_through=crack >= statics.footprint.length,
            heel_stress=float(statics.heel_stress),
            toe_stress=float(statics.toe_stress),
            gates_at=sorted({gate.x for gate in statics.monolith.geometry.gates if not gate.is_open}),
            gates=built.gates.words if built.gates else None,
            open_gates=built.gates.open_numbers if built.gates else [],
            loads=list(_loads(statics)),
            uplift_diagram=diagrams,
            toe_crack_length=float(statics.cracks.toe),
            contact=[(base.length - far, base.length - near, w) for w, near, far in statics.footprint.rectangles],
            crest_displacement=field.crest_displacement if field else None,
            peak_pressure=float(field.pressures.max()) if field else None,
            sliding_plane=sliding.line if sliding else None,
            sliding_contacts=[contact.point for contact in sliding.contacts] if sliding else [],
        )


def checks_of(built: MonolithModel) -> list[Check]:
    monolith = built.monolith
    known = built.monolith.catalogue["criteria"]
    return [
        Check(monolith=monolith.name, situation=monolith.situation.name, criteria=known.key(name), **found._asdict())
        for name in monolith.dam.criteria
        for found in deterministic_checks(built, name)
    ]


def drawing(dam: Dam, monolith: str) -> Drawing:
    geometry = dam.geometry(monolith)
    return Drawing(
        monolith=monolith,
        chainage=dam.spec.monoliths[dam.monoliths[monolith]].chainage,
        width=float(geometry.width_at(dam.spec.water.retention_level)),
        base=(geometry.base.heel, geometry.base.toe),
        shapes=[Shape(**outline._asdict()) for outline in dam.outlines(monolith)],
        underside=geometry.underside,
    )


def flood_level(flood: Flood, rise: float) -> FloodLevel:
    """One row of the equivalent of Table E-1."""
    flows = [float(flow) for flow in flood.outlets.flows(rise)]
    annual = flood.exceedance(rise)
    return FloodLevel(
        rise=rise,
        level=flood.retention + rise,
        discharges=list(flows),
        discharge=sum(flows) if flows else None,
        return_period=1 / annual if annual else None,
        exceedance=annual / flood.exceedance(0.0) if flood.can_rise else None,
        tailwater_level=float(flood.tailwater(rise)) if flood.tailwater_rating else None,
    )


def flood_record(flood: Flood, bands: list[Band], step: float = 0.125) -> FloodRecord:
    spec = flood.spec
    rating = flood.outlets.rating
    levels = []
    if flood.law is not None:
        highest = max(flood.rise_at(max(TABLE_RETURN_PERIOD, 100 / max(flood.exceedance(0.0), 1e-100))), 4 * step)
        if flood.source and flood.source.may_be_heavy:  # its rarest floods stand far above any dam
            highest = min(highest, max(flood.rise_at(10_000), 5.0))
        levels = [flood_level(flood, row * step) for row in range(min(math.ceil(highest / step), 2000) + 1)]
    return FloodRecord(
        procedure=flood.procedure,
        retention_level=flood.retention,
        probability=sum(band.occurrence for band in bands) if bands else flood.exceedance(0.0),
        outlets=flood.outlets.names,
        levels=levels,
        bands=[
            FloodBand(lower=b.lower, upper=b.upper, occurrence=b.occurrence, distribution=b.rise.describe())
            for b in bands
        ],
        rating=list(zip(rating.levels, rating.outflows, strict=True)) if rating else [],
        design_flood_return_period=flood.design_flood_return_period,
        notices=flood_notices(flood, bands),
        **(flood.source.records(spec.design_flood) if flood.source else {}),
    )
