"""Results as a notebook shows them."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from pmcd_ot.notices import WARNING_KINDS, Notice
from pmcd_ot.notices.grouping import grouped

if TYPE_CHECKING:
    import pandas as pd

# A user's names are text, and no mathematics.
_PLAIN = "tex2jax_ignore mathjax_ignore"


def notebook_html(table: pd.DataFrame, notices: Iterable[Notice]) -> str:
    """Return the table under the warnings and the gaps that the case has not acknowledged."""
    shown = [own for own in notices if own.kind in (*WARNING_KINDS, "gap") and own.acknowledged is None]
    items = [
        f"<li>{group.kind.capitalize()}: {escape(group.text)} [{escape(group.code)}]</li>" for group in grouped(shown)
    ]
    remarks = f'<ul class="{_PLAIN}">{"".join(items)}</ul>' if items else ""
    return remarks + table.to_html(na_rep="", float_format="{:.4g}".format, classes=_PLAIN)
