"""An assessment in a terminal."""

from __future__ import annotations

from pmcd_ot.report.assessments.notices import names_of, shown_notices
from pmcd_ot.report.assessments.summary import summary
from pmcd_ot.report.terminal.console import fits, show
from pmcd_ot.report.terminal.notices import warn_of
from pmcd_ot.results.assessment import Assessment


def show_assessment(assessment: Assessment, everything: bool = False) -> None:
    """Show the conclusion, what governs and the notices; with `everything`, every row and every line."""
    show(summary(assessment, everything, fits))


def warn_of_assessment(assessment: Assessment) -> None:
    """Write the warnings and the gaps to standard error, for a command that prints JSON."""
    warn_of(shown_notices(assessment), names_of(assessment))
