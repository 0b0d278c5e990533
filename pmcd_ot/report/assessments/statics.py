"""The statics of a monolith, load by load."""

from __future__ import annotations

from collections.abc import Sequence

from pmcd_ot.notices import Notice
from pmcd_ot.notices.grouping import CaseNames
from pmcd_ot.reading.record import Reading
from pmcd_ot.report.assessments.selection import by_key
from pmcd_ot.report.blocks import Section, Table, Text
from pmcd_ot.report.formats import CHECK_NAMES, check_figure, criterion, fixed
from pmcd_ot.report.notices import MOST_LINES, basis_groups, doubt_sentence, remarks_of
from pmcd_ot.report.readings import readings_section
from pmcd_ot.results.records import Check, Forces

SIGNS = "H is positive downstream and V downward; M is about the toe, positive where it holds the monolith back."


def _title(forces: Forces) -> str:
    where = forces.monolith if forces.plane == "base" else f"{forces.monolith}, {forces.plane}"
    tailwater = "no tailwater" if forces.tailwater_level is None else f"tailwater {fixed(forces.tailwater_level)} m"
    gates = f", gates {forces.gates}" if forces.gates else ""
    return f"{where}, situation {forces.situation}: water {fixed(forces.water_level)} m, {tailwater}{gates}"


def _loads_table(forces: Forces) -> Table:
    rows = []
    for load in forces.loads:
        name = load.name
        if load.extension:
            name += " (extension)"
        if load.passive:
            name += " (passive)"
        figures = [fixed(load.horizontal, 1), fixed(load.vertical, 1), fixed(load.arm, 3), fixed(load.moment, 1)]
        rows.append([name, *figures, load.source])
    sums = [fixed(forces.horizontal, 1), fixed(forces.vertical, 1), "", fixed(forces.moment, 1)]
    rows.append(["H, N′ and M on the plane", *sums, ""])
    return Table(("Load", ">H [kN]", ">V [kN]", ">Arm [m]", ">M [kNm]", "Source"), rows, _title(forces))


def _contact_lines(forces: Forces) -> list[str]:
    crack = "cracked right through" if forces.cracked_through else f"crack {fixed(forces.crack_length)} m"
    if forces.toe_crack_length > 0:
        crack += f" ({fixed(forces.toe_crack_length)} m from the toe)"
    lines = [
        f"Base {fixed(forces.base_length)} m, {crack}, resultant {fixed(forces.resultant_from_toe)} m from the toe.",
        f"Stress on the uncracked base: heel {fixed(forces.heel_stress, 1)} kPa, "
        f"toe {fixed(forces.toe_stress, 1)} kPa.",
    ]
    if forces.crest_displacement is not None:
        lines.append(
            f"Elastic section: the crest moves {fixed(1000 * forces.crest_displacement, 3)} mm downstream; "
            f"the greatest contact pressure is {fixed(forces.peak_pressure, 1)} kPa."
        )
    return lines


def _check_text(check: Check) -> str:
    text = f"{CHECK_NAMES[check.quantity]} {check_figure(check)}"
    if check.met is None:
        return text
    return f"{text} ({criterion(check)}: {'met' if check.met else 'NOT met'})"


def _plane_section(forces: Forces, checks: Sequence[Check]) -> Section:
    """Return the loads on one plane, the state of its contact, and the deterministic checks."""
    lines = _contact_lines(forces)
    for (criteria, values_used), own in by_key(checks, lambda check: (check.criteria, check.values_used)).items():
        lines.append(f"Criteria {criteria}, with {values_used}: {', '.join(map(_check_text, own))}.")
    return [_loads_table(forces), *map(Text, lines)]


def statics_sections(
    planes: Sequence[Forces],
    checks: Sequence[Check],
    readings: Sequence[Reading],
    notices: Sequence[Notice],
    names: CaseNames,
) -> list[Section]:
    """Return the statics of each plane, and what they rest on. The warnings and the gaps are not among them."""
    checks_by_base = by_key(checks, lambda check: (check.monolith, check.situation, "base"))
    sections: list[Section] = [[Text(doubt_sentence(notices), "warning", is_strong=True)]]
    sections.append(readings_section(readings, "brief"))
    for forces in planes:
        own_checks = checks_by_base.get((forces.monolith, forces.situation, forces.plane), [])
        sections.append(_plane_section(forces, own_checks))
    return [*sections, remarks_of(basis_groups(notices, names), MOST_LINES), [Text(SIGNS)]]
