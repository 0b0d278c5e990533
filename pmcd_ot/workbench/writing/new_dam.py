"""The short case that "New dam" writes from a few answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from pmcd_ot.errors import InputError
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.version import FORMAT
from pmcd_ot.workbench.writing.yaml_text import number_text, on_one_line

GRAVITY = "gravity"
BUTTRESS = "buttress"
NO_ICE = "no ice"
COMMENT_COLUMN = 28
Point = tuple[float, float]


@dataclass(frozen=True)
class Question:
    """A level or a dimension in m. `first` has the answer that each type of dam starts with, if it is asked there."""

    name: str
    label: str
    first: Mapping[str, str]
    is_optional: bool = False


def _both(answer: str) -> dict[str, str]:
    return {GRAVITY: answer, BUTTRESS: answer}


LEVELS = (
    Question("crest_level", "Crest level", _both("118")),
    Question("retention_level", "Retention level", _both("117")),
    Question("tailwater_level", "Tailwater level, if any", _both(""), is_optional=True),
    Question("rock_level", "Level of the rock", _both("100")),
)
DIMENSIONS = (
    Question("base_length", "Base, from heel to toe", {GRAVITY: "17", BUTTRESS: "21"}),
    Question("crest_width", "Crest width", {GRAVITY: "5", BUTTRESS: "3"}),
    Question("width", "Monolith's width along the dam", {GRAVITY: "10", BUTTRESS: "8"}),
    Question("lean", "Upstream face leans back by", {GRAVITY: "0", BUTTRESS: "6"}),
    Question("neck", "Upright part under the crest", {GRAVITY: "3"}),
    Question("plate", "Front plate's thickness", {BUTTRESS: "1.5"}),
    Question("pillar", "Pillar's thickness", {BUTTRESS: "2.5"}),
)


def _numbers(answers: Mapping[str, str]) -> dict[str, float]:
    numbers = {}
    faults = []
    for question in (*LEVELS, *DIMENSIONS):
        text = answers.get(question.name, "").strip()
        if answers["type"] not in question.first or (question.is_optional and not text):
            continue
        try:
            numbers[question.name] = parse_number(text)
        except ValueError as error:
            faults.append(f"{question.label}: {error if text else 'give a number'}.")
    if faults:
        raise InputError(*faults)
    return numbers


def _check(given: Mapping[str, float]) -> None:
    """Refuse, in the form's own words, the answers that make no section."""
    height = given["crest_level"] - given["rock_level"]
    tailwater = given.get("tailwater_level", given["rock_level"])
    sizes = [given[name] for name in ("crest_width", "width", "plate", "pillar") if name in given]
    conditions = {
        "The crest must lie above the rock.": height > 0,
        "The retention level must lie above the rock, and no higher than the crest.": (
            given["rock_level"] < given["retention_level"] <= given["crest_level"]
        ),
        "The tailwater must lie below the retention level.": tailwater < given["retention_level"],
        "Widths and thicknesses must be greater than 0.": min(sizes) > 0,
        "The upstream face cannot lean over the reservoir.": given["lean"] >= 0,
        "The base must reach at least as far downstream as the crest.": (
            given["base_length"] >= given["lean"] + given["crest_width"]
        ),
        "The upright part must be from 0 to less than the dam's height.": 0 <= given.get("neck", 0.0) < height,
        "The front plate must be thinner than the crest is wide.": given.get("plate", 0.0) < given["crest_width"],
        "The pillar must be thinner than the monolith is wide.": given.get("pillar", 0.0) < given["width"],
    }
    if broken := [sentence for sentence, holds in conditions.items() if not holds]:
        raise InputError(broken[0])


def _corners(points: list[Point]) -> str:
    distinct = dict.fromkeys((round(x, 6), round(z, 6)) for x, z in points)
    return on_one_line([[number_text(x), number_text(z)] for x, z in distinct])


def _commented(line: str, comment: str) -> str:
    return f"{line.ljust(COMMENT_COLUMN - 1)} # {comment}"


def _gravity_lines(given: Mapping[str, float]) -> list[str]:
    rock = given["rock_level"]
    crest = given["crest_level"]
    back = given["lean"] + given["crest_width"]
    corners = [(0.0, rock), (given["base_length"], rock), (back, crest - given["neck"]), (back, crest)]
    return [
        _commented(f"    width: {number_text(given['width'])}", "along the dam"),
        "    # The corners [x, z], from the heel.",
        f"    section: {_corners([*corners, (given['lean'], crest)])}",
    ]


def _buttress_lines(given: Mapping[str, float]) -> list[str]:
    rock = given["rock_level"]
    crest = given["crest_level"]
    lean = given["lean"]
    plate_foot = (given["plate"], rock)
    plate_top = (lean + given["plate"], crest)
    plate = [(0.0, rock), plate_foot, plate_top, (lean, crest)]
    pillar = [plate_foot, (given["base_length"], rock), (lean + given["crest_width"], crest), plate_top]
    return [
        f"    type: {BUTTRESS}",
        _commented(f"    width: {number_text(given['width'])}", "along the dam"),
        "    # The front plate's corners [x, z].",
        f"    section: {_corners(plate)}",
        "    bodies:",
        "      - name: pillar",
        _commented(f"        width: {number_text(given['pillar'])}", "its thickness"),
        f"        section: {_corners(pillar)}",
    ]


def new_dam_text(answers: Mapping[str, str]) -> str:
    """Return the case of one monolith.

    Args:
        answers: The text of each question, and of `name`, `type`, `contact`, `region` and `consequence_class`.

    Raises:
        InputError: An answer is no number, or the answers make no section.
    """
    given = _numbers(answers)
    _check(given)
    lines = [
        "# Lengths and levels are in m, and forces in kN.",
        "# x runs downstream, and z upward.",
        "# The model code supplies all that is left out.",
        f"format: {FORMAT}",
        f"name: {on_one_line(answers['name'].strip() or 'My dam')}",
        _commented(f"consequence_class: {on_one_line(answers['consequence_class'])}", "sets the target β"),
        "water:",
        _commented(f"  retention_level: {number_text(given['retention_level'])}", "a level, not a depth"),
    ]
    if "tailwater_level" in given:
        lines.append(f"  tailwater_level: {number_text(given['tailwater_level'])}")
    if answers["region"] != NO_ICE:
        lines.append(f"ice: {on_one_line({'region': answers['region']})}")
    lines += ["monoliths:", "  - name: M1"]
    lines += _buttress_lines(given) if answers["type"] == BUTTRESS else _gravity_lines(given)
    lines.append(_commented(f"    contact: {on_one_line(answers['contact'])}", "the rock's surface"))
    if answers["type"] == BUTTRESS:
        lines += ["# The built-in deterministic criteria are", "# those of gravity dams.", "criteria: []"]
    return "\n".join(lines) + "\n"
