"""The notices of a command whose results have no place for them."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from pmcd_ot.notices import Notice
from pmcd_ot.notices.grouping import CaseNames
from pmcd_ot.report.notices import LABELS, alert_groups, line_of
from pmcd_ot.report.terminal.console import say


def warn_of(notices: Sequence[Notice], names: CaseNames | None = None) -> None:
    """Write the doubtful and unused inputs, the warnings and the gaps to standard error, unless acknowledged."""
    for group in alert_groups(notices, names):
        label = "" if group.kind == "warning" else f"{LABELS[group.kind]}: "
        say(f"warning: {label}{line_of(group)}", stream=sys.stderr)
