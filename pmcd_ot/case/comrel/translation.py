"""Translating a COMREL script and its variable table into a formula case."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from pmcd_ot import limits
from pmcd_ot.case.comrel.script import Script, Statement
from pmcd_ot.case.comrel.variables import VariableTable, read_variables
from pmcd_ot.case.formulas.functions import FUNCTIONS
from pmcd_ot.case.formulas.program import compile_formulas
from pmcd_ot.case.formulas.syntax import NAME, NUMBER, Call, FormulaError, Node, cycles, names, parse
from pmcd_ot.errors import Fault, InputError, nearest
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import comrel as codes
from pmcd_ot.reading.record import Reading, listed
from pmcd_ot.reading.text import fold, read_text
from pmcd_ot.reading.units import converts, factor
from pmcd_ot.version import FORMAT

Variables = Mapping[str, Mapping[str, Any]]

_PLAIN_FUNCTIONS = ("exp", "sin", "cos")
_TRUNCATIONS = {("itruncm", 3.0): "truncated_lognormal", ("itruncp", 13.0): "truncated_trapezoidal"}
_TOKEN = re.compile(
    rf"(?i:FUNC)\s*\(\s*(?P<func>[0-9]{{1,9}})\s*\)|(?P<truncation>(?i:itrunc[mp]))\s*\(\s*(?P<type>{NUMBER})\s*,"
    rf"|(?P<call>{NAME})\s*\(|(?P<number>{NUMBER})|(?P<name>{NAME})|(?P<sign>\S)"
)
_STANDARD_NORMAL = {"distribution": "normal", "mean": 0, "sd": 1}


@dataclass(frozen=True)
class Translation:
    """`text` is the YAML of the case, and `reading` the record of the table of variables."""

    text: str
    notices: list[Notice]
    reading: Reading | None = None


class _Translator:
    def __init__(self, script: Script, variables: Variables) -> None:
        self.script = script
        self.variables = variables
        self.statements: dict[str, Statement] = {}
        self.names: dict[str, str] = {}
        self.noted: set[str] = set()
        taken = {*variables, *FUNCTIONS, "pi"}
        for statement in script.statements:
            if first := self.statements.get(statement.name):
                self.fault(statement.line, f"{statement.name} is defined twice, first on line {first.line}")
                continue
            name = re.sub(r"[^a-z0-9]+", "_", fold(statement.label))[:40].strip("_")
            name = name if name[:1].isalpha() else f"func{statement.number}"
            while name in taken:
                name += f"_{statement.number}"
            self.statements[statement.name] = statement
            self.names[statement.name] = f"flim{statement.number}" if statement.kind == "FLIM" else name
            taken.add(name if statement.kind == "FUNC" else "")

    def fault(self, line: int, cause: str) -> None:
        self.script.faults.append(Fault(cause, self.script.name, line))

    def variable(self, word: str, line: int) -> str:
        if word in self.variables:
            return word
        if word == "PI" or (word.upper() == "PI" and "pi" not in map(str.lower, self.variables)):
            return "3.141592653589793" if "pi" in self.variables else "pi"
        alike = [name for name in self.variables if name.lower() == word.lower()]
        if len(alike) == 1 and word not in self.noted:
            self.script.doubts.append((line, codes.NAME_IN_OTHER_CASE(word=word, name=alike[0])))
        elif len(alike) != 1 and word not in self.noted and self.variables:
            advice = ""
            if alike:
                advice = f"; it could be {' or '.join(alike)}"
            elif near := nearest(word, list(self.variables)[:500]):
                advice = f"; did you mean '{near}'?"
            self.fault(line, f"'{word}' is not in the variable table{advice}")
        self.noted.add(word)
        return alike[0] if len(alike) == 1 else word

    def word(self, token: re.Match[str], line: int) -> str:
        if token["func"]:
            if (name := f"FUNC({int(token['func'])})") not in self.names:
                self.fault(line, f"{name} is not defined")
            return self.names.get(name, "undefined")
        if token["truncation"]:
            function = _TRUNCATIONS.get((token["truncation"].lower(), float(token["type"])))
            if function is None:
                cause = "is not supported; use itruncm with type 3 or itruncp with type 13"
                self.fault(line, f"{token['truncation']} with type {token['type']} {cause}")
            return "max(" if function is None else "max(" + function + ", "
        if token["call"]:
            if token["call"].lower() in _PLAIN_FUNCTIONS:
                return token["call"].lower() + "("
            self.fault(
                line, f"unknown function '{token['call']}'; the known ones are FUNC, itruncm, itruncp, exp, sin and cos"
            )
            return "max("
        return self.variable(token["name"], line) if token["name"] else token[0]

    def formula(self, statement: Statement) -> Node | None:
        """Returns the statement's formula in the words of a case, or None after noting its fault."""
        text = ""
        lines: list[int] = []  # the script's line for each character of the text
        for token in _TOKEN.finditer(statement.text.rstrip("; ")):
            line = statement.lines[token.start()]
            if token["sign"] and token["sign"] not in "+-*/^(),":
                self.fault(line, f"{statement.name}: {token['sign']!r} has no meaning here")
                return None
            word = self.word(token, line) + " "
            text += word
            lines += [line] * len(word)
        try:
            return _with_truncations(parse(text), self, statement.line)
        except FormulaError as error:
            if error.position < len(text):
                self.fault(lines[error.position], f"{statement.name}: {error.cause}")
            else:
                self.fault(statement.lines[-1], f"{statement.name}: {error.cause}; the line seems cut off")
            return None


def _with_truncations(node: Node, translator: _Translator, line: int) -> Node:
    """COMREL's truncations always take eight arguments, so they are parsed as `max` and rebuilt here."""
    if not isinstance(node, Call):
        return node
    arguments = tuple(_with_truncations(argument, translator, line) for argument in node.arguments)
    if node.function != "max" or arguments[0] not in _TRUNCATIONS.values():
        return Call(node.function, arguments, node.inverted)
    function = str(arguments[0])
    count = FUNCTIONS[function].arity or 0
    if len(arguments) != 8 or any(extra != 0 for extra in arguments[1 + count :]):
        translator.fault(line, "a truncation takes eight arguments, of which a lognormal's last two are 0")
        return 0.0
    driver = translator.variables.get(arguments[1]) if isinstance(arguments[1], str) else None
    if driver and any(driver.get(key) != value for key, value in _STANDARD_NORMAL.items()):
        translator.fault(line, f"'{arguments[1]}' drives a truncation, and so must be normal with mean 0 and sd 1")
    return Call(function, arguments[1 : 1 + count])


def _written(node: Node, context: int = 0) -> str:
    """The formula as text, with the brackets that it needs."""
    if not isinstance(node, Call):
        return node if isinstance(node, str) else repr(node).removesuffix(".0")
    if node.function == "^":
        text = "^".join(_written(argument, 4) for argument in node.arguments)
        rank = 3
    elif node.inverted:
        signs = "+-" if node.function == "sum" else "*/"
        rank = 1 if node.function == "sum" else 2
        parts = [
            f"{signs[flag]} {_written(term, rank + 1)}"
            for term, flag in zip(node.arguments, node.inverted, strict=True)
        ]
        text = ("-" if node.inverted[0] else "") + " ".join(parts)[2:]
    else:
        return f"{node.function}({', '.join(map(_written, node.arguments))})"
    return f"({text})" if rank < context else text


def _line(key: str, value: Any, comment: str = "") -> str:
    text = yaml.safe_dump(
        {key: value},
        default_flow_style=None if isinstance(value, dict) else False,
        sort_keys=False,
        allow_unicode=True,
        width=10**9,
    )
    printable = "".join(filter(str.isprintable, comment))
    return f"  {text.strip()}  # {printable}" if comment else f"  {text.strip()}"


def _unread(variables: Variables, limit_states: Iterable[Node], definitions: Mapping[str, Node]) -> list[str]:
    """Returns the variables that no limit state reads, either itself or through the definitions."""
    read: set[str] = set()
    waiting = list(limit_states)
    while waiting:
        new = set(names(waiting.pop())) - read
        read |= new
        waiting += [definitions[name] for name in new if name in definitions]
    return [name for name in variables if name not in read]


def _bare_angles(node: Node, definitions: Mapping[str, Node], is_angle: bool = False) -> Iterator[str]:
    """Yields the names that reach a sine or a cosine alone or in a sum, and so with no factor that converts them."""
    if isinstance(node, Call):
        are_angles = node.function in ("sin", "cos") or (is_angle and node.function == "sum")
        for argument in node.arguments:
            yield from _bare_angles(argument, definitions, are_angles)
    elif is_angle and isinstance(node, str):
        yield node
        if node in definitions:
            others = {
                name: other for name, other in definitions.items() if name != node and not isinstance(other, Call)
            }
            yield from _bare_angles(definitions[node], others, True)


def _is_in_degrees(variable: Mapping[str, Any]) -> bool:
    unit = variable.get("unit", "")
    return bool(unit) and converts(unit, "deg") and factor(unit, "deg") == 1


def translate(text: str, name: str, variables: Variables, faults: list[Fault] | None = None) -> Translation:
    """The YAML of the case. Every fault in the script is reported at once, after those given."""
    script = Script(text, name)
    if len(script.statements) > limits.LIMIT_STATES:
        raise InputError(Fault(f"more than the limit of {limits.LIMIT_STATES} statements", name))
    translator = _Translator(script, variables)
    formulas = {id(statement): translator.formula(statement) for statement in script.statements}
    nodes = {key: node for key, s in translator.statements.items() if (node := formulas[id(s)]) is not None}
    definitions = {translator.names[key]: node for key, node in nodes.items() if key.startswith("FUNC")}
    keys = {own: key for key, own in translator.names.items() if key.startswith("FUNC")}
    for cycle in cycles({own: [n for n in names(node) if n in definitions] for own, node in definitions.items()}):
        translator.fault(
            translator.statements[keys[cycle[0]]].line,
            f"these definitions refer to each other in a circle: {' → '.join(keys[n] for n in cycle[:12])}",
        )
    if not any(key.startswith("FLIM") for key in translator.statements):
        script.faults.append(Fault("the script has no FLIM", name))
    constants = {key: entry["value"] for key, entry in variables.items() if "value" in entry}
    for key, node in nodes.items() if not (faults or script.faults) else ():
        try:
            if "truncated_" in _written(node):
                compile_formulas([node], definitions, variables, constants)
        except ValueError as error:
            translator.fault(translator.statements[key].line, str(error))
    if faults or script.faults:
        raise InputError(*faults or [], *sorted(script.faults, key=lambda fault: fault.line or 0))
    lines = ["# Imported from a COMREL script. Add consequence_class or target to get verdicts.", f"format: {FORMAT}"]
    lines += [_line("name", Path(name).stem).strip(), "variables:"]
    for key, entry in variables.items():
        lines.append(
            _line(key, entry["value"], entry.get("description", "")) if "value" in entry else _line(key, dict(entry))
        )
    for heading, kind in (("definitions:", "FUNC"), ("limit_states:", "FLIM")):
        entries = [
            _line(translator.names[key], _written(node), f"{key} {translator.statements[key].label}".strip())
            for key, node in nodes.items()
            if key.startswith(kind)
        ]
        lines += [heading, *entries] if entries else []
    notices = script.notices
    limit_states = [node for key, node in nodes.items() if key.startswith("FLIM")]
    if unread := _unread(variables, limit_states, definitions):
        notices.append(codes.VARIABLE_NOT_IN_SCRIPT(names=listed(unread, 50)).at(source=name))
    angles = {angle for node in nodes.values() for angle in _bare_angles(node, definitions)}
    if degrees := [key for key, entry in variables.items() if key in angles and _is_in_degrees(entry)]:
        notices.append(codes.DEGREES_TAKEN_AS_RADIANS(names=listed(degrees)).at(source=name))
    return Translation("\n".join(lines) + "\n", notices)


def import_comrel(script: Path, table: Path) -> Translation:
    """Translates a COMREL script and its variable table.

    Args:
        script: A text file of FLIM and DEFFUNC lines.
        table: A CSV or xlsx file of variables.

    Raises:
        InputError: With every fault of both files.
    """
    text = read_text(script)
    try:
        found = read_variables(table)
    except InputError as error:
        found = VariableTable({}, list(error.faults), [])
    translation = translate(text, str(script), found.variables, found.faults)
    return Translation(translation.text, [*found.notices, *translation.notices], found.reading)
