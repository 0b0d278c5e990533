"""The states of a dam's elastic sections that the report draws, with the keys of the results."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.monolith import BASE
from pmcd_ot.dam.monolith_model import MonolithModel


def _state(built: MonolithModel, limit_state: str | None, point: Mapping[str, Any]) -> dict[str, Any]:
    from pmcd_ot.mechanics.elastic.field import rigid_pressures

    values = built.model.means | dict(point)
    statics = built.planes[BASE].statics(values)
    rigid = built.with_section(None).statics(values)
    state = {
        "situation": built.monolith.situation.name,
        "limit_state": limit_state,
        "crack_length": float(statics.crack_length),
        "rigid_crack_length": float(rigid.crack_length),
        "rigid_pressures": rigid_pressures(rigid).round(3).tolist(),
    }
    if (field := statics.field()) is None:
        return state
    return state | {
        "crest_displacement": field.crest_displacement,
        "displacements": field.displacements.round(8).tolist(),
        "stresses": field.stresses.round(1).tolist(),
        "pressures": np.column_stack([field.distances, field.pressures]).round(3).tolist(),
    }


def elastic_states(
    dam: Dam, chosen: Iterable[tuple[str, str, str, str | None, Mapping[str, Any]]]
) -> Iterator[dict[str, Any]]:
    """Yield each mesh with its states: at the mean values and at the design point of each of the `chosen`.

    Each of those has a monolith, a situation, a limit state, the state of the gates, and the design point, which may
    be empty.
    """
    states: dict[tuple[str, Any], dict[tuple[str, str | None], dict[str, Any]]] = {}
    for monolith, situation, name, gates, point in chosen:
        built = dam.model(monolith, situation).in_state(gates)
        plane, mode = dam.limit_states[name]
        if (section := built.planes[plane].section) is None:
            continue
        own = states.setdefault((monolith, section), {})
        with np.errstate(all="ignore"):
            if (situation, None) not in own:
                own[situation, None] = _state(built, None, {})
            if point and None not in point.values() and mode.feels_crack in ("fixed", "yes"):
                own[situation, name] = _state(built, name, point)
    for (monolith, section), own in states.items():
        yield {
            "monolith": monolith,
            "base_length": section.base.length,
            "points": section.points.round(4).tolist(),
            "triangles": section.concrete.mesh.triangles.tolist(),
            "states": list(own.values()),
        }
