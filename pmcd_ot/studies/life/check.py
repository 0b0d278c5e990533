"""Checking the keys of a case that only the studies of its life read."""

from __future__ import annotations

from pmcd_ot.case.case import Case
from pmcd_ot.notices import Notice
from pmcd_ot.studies.life.assembly import Subject, make_life
from pmcd_ot.studies.life.evidence import evidence_notices
from pmcd_ot.studies.life.notices import uncounted_losses
from pmcd_ot.studies.life.structure import structure_of


def check_life(case: Case) -> list[Notice]:
    """Return the warnings about `consequences` and `survival`. Raises `InputError` for a fault in them."""
    if not (case.spec.consequences or case.spec.survival):
        return []
    structure = structure_of(case)
    notices = []
    if case.spec.consequences:
        notices = uncounted_losses(structure)
        make_life(structure, Subject(), 1, structure)
    elif structure.year.situations:
        monolith, limit_state = structure.problems.placed_limit_states[0]
        make_life(structure, Subject(monolith, limit_state), 1, structure)
    return [*notices, *evidence_notices(structure)]
