"""The statics at the mean values, with the gates in the state that governs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pmcd_ot.assessment.analysis import Settings, verify
from pmcd_ot.assessment.dam_records import forces_at
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.results.records import Forces, Result
from pmcd_ot.results.verdict import governing


def _governing_gates(
    problems: ProblemSet, dam: Dam, built: MonolithModel, plane: str, known: dict[ProblemName, Result]
) -> str | None:
    """Return the state of the gates in the plane's governing result. FORM stands in for a result that is not known."""
    monolith = built.monolith
    results = []
    for limit_state in dam.limit_states_of(monolith.name):
        name = ProblemName(monolith.name, monolith.situation.name, limit_state)
        if dam.limit_states[limit_state][0] != plane:
            continue
        if name in known:
            results.append(known[name])
        elif limit_state not in problems.case.models:
            results.append(verify(problems.verification(name), Settings("form"))[0])
    with_state = [result for result in results if result.gates]
    if not with_state:
        return None
    return (governing(with_state) or with_state[0]).gates


def mean_forces(
    problems: ProblemSet, dam: Dam, models: Iterable[MonolithModel], results: Sequence[Result] = ()
) -> list[Forces]:
    """Return the statics of each plane of these monoliths in their situations, given the results that there are."""
    known = {ProblemName(result.monolith, result.situation, result.limit_state): result for result in results}
    forces = []
    for built in models:
        for plane in built.planes:
            gates = _governing_gates(problems, dam, built, plane, known) if built.other_states else None
            forces.append(forces_at(built.in_state(gates), {}, plane))
    return forces
