"""Which entries of the catalogue an overlay has changed for a case."""

from __future__ import annotations

from collections.abc import Iterator

from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.dam.failure_modes.sliding import ContactKeys
from pmcd_ot.dam.keys import DamSpec, keys_of
from pmcd_ot.dam.loads.backfill import FillKeys
from pmcd_ot.dam.loads.ice import IceKeys
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.inputs import CHANGED_CATALOGUE
from pmcd_ot.reading.text import fold


def _named_rows(spec: DamSpec) -> dict[str, list[str | None]]:
    """Return the rows that a dam takes from each entry whose rows are chosen by name."""
    ice = keys_of(spec, IceKeys).ice
    soils = [fill.soil for monolith in spec.monoliths for fill in keys_of(monolith, FillKeys).backfill]
    return {
        "targets": [spec.consequence_class],
        "ice_regions": [ice.region] if ice else [],
        "rock_types": [monolith.rock_type for monolith in spec.monoliths],
        "contacts": [keys_of(monolith, ContactKeys).contact or "smooth" for monolith in spec.monoliths],
        "cements": [(monolith.concrete or spec.concrete).cement for monolith in spec.monoliths],
        "soils": soils,
        "cohesive_soils": soils,
    }


def changed_entries(problems: ProblemSet) -> Iterator[Notice]:
    """Yield a departure for each entry that an overlay changes, unless the dam uses none of the rows that differ."""
    named = _named_rows(problems.dam.spec) if isinstance(problems, DamProblems) else {}
    for entry in problems.case.catalogue.entries.values():
        if not entry.overlay:
            continue
        if entry.name in named:
            shipped = load_catalogue()[entry.name].data
            changed = {fold(key) for key, row in entry.data.items() if row != shipped.get(key)}
            if not any(word and fold(word) in changed for word in named[entry.name]):
                continue
        yield CHANGED_CATALOGUE(name=entry.name, origin=entry.origin)
