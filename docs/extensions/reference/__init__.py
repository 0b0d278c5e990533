"""Makes the tables of the reference from the code.

A page marks each such part with `<!-- generated: NAME -->` and `<!-- end -->`. The build fills the parts anew, so the
manual cannot drift. `make generated` also stores them in the pages, for those who read the Markdown.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from extensions.reference import api, catalogue, clauses, commands, keys, notices

FOLDER = Path(__file__).parents[2] / "reference"
PAGES = [*sorted(FOLDER.glob("*.md")), FOLDER.parent / "theory" / "clauses.md"]
MARKED = re.compile(r"(<!-- generated: ([\w ]+) -->\n).*?(<!-- end -->)", re.DOTALL)
PARTS: dict[str, Callable[[], str]] = {
    "keys of every case": keys.of_every_case,
    "keys of a dam": keys.of_a_dam,
    "keys of a formula case": keys.of_a_formula_case,
    "keys of a variable": keys.of_a_variable,
    "keys of any table": keys.of_any_table,
    "keys of a calibration": keys.of_a_calibration,
    "keys of measures": keys.of_measures,
    "commands": commands.overview,
    "shared options": commands.shared_options,
    "each command": commands.each_command,
    "distributions": catalogue.distributions,
    "entries": catalogue.entries,
    "conditions": clauses.conditions,
    "implemented clauses": clauses.implemented,
    "clauses left out": clauses.left_out,
    "notices": notices.every_code,
    "public names": api.overview,
}


def filled(page: str) -> str:
    """Return the text of a page with each marked part made from the code."""
    return MARKED.sub(lambda found: f"{found[1]}\n{PARTS[found[2]]()}\n\n{found[3]}", page)


def _fill(app: Any, name: str, source: list[str]) -> None:
    if name.startswith("reference/") or name == "theory/clauses":
        source[0] = filled(source[0]) + (api.details() if name == "reference/api" else "")


def setup(app: Any) -> dict[str, Any]:
    app.connect("source-read", _fill)
    return {"parallel_read_safe": True}
