"""The studies of a life in a terminal."""

from __future__ import annotations

from pmcd_ot.report.studies.life import life_sections
from pmcd_ot.report.terminal.console import show
from pmcd_ot.studies.life.basis import LifeStudy


def show_life_study(study: LifeStudy) -> None:
    """Show the result of `lifetime`, `risk`, `fragility` or `measures`."""
    show(life_sections(study))
