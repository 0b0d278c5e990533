"""Checking that every name in a formula case stands for something, and for one thing only."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pmcd_ot.case.case import Case
from pmcd_ot.case.formulas.spec import FormulaCaseSpec, Member
from pmcd_ot.case.formulas.syntax import CONSTANTS, Node, cycles, names, parse
from pmcd_ot.catalogue.service import year_prior
from pmcd_ot.catalogue.variables import Declaration, resolve
from pmcd_ot.errors import Fault, suggestion
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.model import Variable


def named_members(member: Member) -> Iterator[str]:
    if member.name is not None:
        yield member.name
    for part in member.series or member.parallel or []:
        yield from named_members(part)


def year_alias(case: Case, spec: FormulaCaseSpec) -> dict[str, Node]:
    """Return the definition of `year` as the year of service, unless the case defines that name."""
    return {} if "year" in {*spec.variables, *spec.definitions, *case.python_variables} else {"year": YEAR}


def year_variables(case: Case, spec: FormulaCaseSpec) -> list[Variable]:
    """Return the year of service as a variable, if a formula uses it or a study follows the case through the years."""
    texts = [*spec.definitions.values(), *(state.formula for state in spec.limit_states.values())]
    texts += [text for situation in spec.situations.values() for text in situation.definitions.values()]
    is_used = year_alias(case, spec) and any("year" in text and "year" in names(parse(text)) for text in texts)
    if not (is_used or case.year):
        return []
    return [resolve(case, YEAR, Declaration(year_prior(spec), ()), [])]


def name_faults(case: Case, spec: FormulaCaseSpec) -> list[Fault]:
    """Return a fault for each name that is unknown, given twice or defined in a circle."""
    faults: list[tuple[KeyPath, str]] = []
    variables = dict.fromkeys([*spec.variables, *case.python_variables])
    known = variables | dict.fromkeys([*spec.definitions, *CONSTANTS, "year"])

    def check(name: str, among: Iterable[str], path: KeyPath, kind: str) -> None:
        if name not in among and len(faults) < 100:
            faults.append((path, f"there is no {kind} '{name}'{suggestion(name, among)}"))

    formulas: list[tuple[KeyPath, str]] = [(["definitions", n], text) for n, text in spec.definitions.items()]
    formulas += [(["limit_states", name], state.formula) for name, state in spec.limit_states.items()]
    for label, situation in spec.situations.items():
        for name in situation.variables:
            check(name, variables, ["situations", label, "variables", name], "variable")
        for name, text in situation.definitions.items():
            check(name, spec.definitions, ["situations", label, "definitions", name], "definition")
            formulas.append((["situations", label, "definitions", name], text))
    for path, text in formulas:
        for name in dict.fromkeys(names(parse(text))):
            check(name, known, path, "variable or definition")
    faults += [(["definitions", n], "a variable has this name too") for n in spec.definitions if n in variables]
    for own in [situation.definitions for situation in spec.situations.values()] or [{}]:
        definitions = {name: parse(text) for name, text in (spec.definitions | own).items()}
        needs = {name: [n for n in names(node) if n in definitions] for name, node in definitions.items()}
        faults += [
            (["definitions", c[0]], f"these definitions refer to each other in a circle: {' → '.join(c[:12])}")
            for c in cycles(needs)
        ]
    for name, parts in spec.combinations.items():
        for label in parts:
            check(label, (spec.situations or ["1"]), ["combinations", name], "situation")
        if name in (spec.situations or ["1"]):
            faults.append((["combinations", name], "a situation has this name too"))
    members = {name: list(named_members(member)) for name, member in spec.systems.items()}
    parts_known = dict.fromkeys([*spec.limit_states, *case.own_limit_states, *members])
    for name, used in members.items():
        for part in used:
            check(part, parts_known, ["systems", name], "limit state or system")
        if name in spec.limit_states:
            faults.append((["systems", name], "a limit state has this name too"))
    nested = {name: [part for part in used if part in members] for name, used in members.items()}
    faults += [(["systems", c[0]], f"contains itself: {' → '.join(c[:12])}") for c in cycles(nested)]
    return [case.document.fault(*fault) for fault in faults]
