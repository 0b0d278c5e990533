"""Checking the keys of a case that only the studies of its life read."""

from __future__ import annotations

from pmcd_ot.case.case import Case
from pmcd_ot.studies.life.assembly import Subject, make_life
from pmcd_ot.studies.life.risk import uncounted_warnings
from pmcd_ot.studies.life.sources import source_of


def check_life(case: Case) -> list[str]:
    """Return the warnings about `consequences`. Raises `InputError` for a fault in them or in `survival`."""
    if not (case.spec.consequences or case.spec.survival):
        return []
    source = source_of(case)
    warnings = uncounted_warnings(source) if case.spec.consequences else []
    if source.situations:
        monolith, limit_state = source.limit_states[0]
        make_life(source, Subject() if case.spec.consequences else Subject(monolith, limit_state), 1, source)
    return warnings
