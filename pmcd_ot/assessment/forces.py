"""The statics of a monolith, load by load, for a check by hand."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from pmcd_ot.arrays import Values
from pmcd_ot.assessment.records import Forces, LoadRecord
from pmcd_ot.assessment.structure import BASE, Structure
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.statics import Statics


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
        if any(abs(part) > 1e-9 for part in force):
            yield _record(load.name, force, load.source, load.extension, load.passive)
    (lift, shear, tipping), base = statics.uplift, statics.base
    force = Force(shear * base.cos - lift * base.sin, -lift * base.cos - shear * base.sin, -tipping)
    yield _record("uplift", force, "II:5")


def forces_at(structure: Structure, values: Values, plane: str = BASE) -> Forces:
    """The statics at these values, with every other variable at its mean."""
    statics = structure.planes[plane].statics(structure.model.means | dict(values))
    base = statics.base
    with np.errstate(all="ignore"):
        crack, normal, moment = float(statics.crack_length), float(statics.normal), float(statics.moment)
        head, tail = float(statics.values["head_level"]), float(statics.values["tail_level"])
        diagrams = [statics.diagram.outline(path, statics.cracks) for path in statics.monolith.seepage.paths]
        return Forces(
            monolith=structure.site.name,
            situation=structure.site.situation.name,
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
            gates_at=sorted({gate.x for gate in statics.monolith.geometry.gates}),
            loads=list(_loads(statics)),
            uplift_diagram=diagrams,
            toe_crack_length=float(statics.cracks.toe),
            contact=[(base.length - far, base.length - near, w) for w, near, far in statics.footprint.rectangles],
        )
