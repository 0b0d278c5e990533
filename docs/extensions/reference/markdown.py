"""Pieces of Markdown that the generated pages share."""

import re
from collections.abc import Iterable, Sequence


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(_cell(text) for text in line)} |" for line in lines)


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|")


def anchor(heading: str) -> str:
    """Return the anchor that a heading gets, both in the manual and where the Markdown is shown."""
    return "#" + re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def listed(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if words[1:] else words[0]


def code(words: Iterable[object]) -> list[str]:
    return [f"`{word}`" for word in words]
