"""The studies of a life in a terminal."""

from __future__ import annotations

from pmcd_ot.errors import first_few
from pmcd_ot.report.life_content import content_of
from pmcd_ot.report.terminal.console import MOST_ROWS, say, show_lines, show_table
from pmcd_ot.studies.life.basis import LifeStudy
from pmcd_ot.studies.life.fragility import Fragilities

MOST_NAMES = 20


def show_life_study(study: LifeStudy) -> None:
    content = content_of(study)
    say(f"{study.name}: {content.kind.lower()} (an extension of the model code)", "bold")
    for table in content.tables:
        if table.rows and not table.detail:
            say(f"\n{table.title}", "bold")
            show_table(table.headers, table.rows[:MOST_ROWS])
            if len(table.rows) > MOST_ROWS:
                say(f"{len(table.rows) - MOST_ROWS} more rows; --output has them all.")
            if table.note:
                say(table.note)
    say()
    for label, names in (("Renewed yearly", study.renewal.yearly), ("Drawn once", study.renewal.once)):
        if names:
            say(f"{label}: {first_few(names, MOST_NAMES)}")
    # A fragility curve has a random load, but no years in which to renew it.
    if not (study.renewal.yearly or study.renewal.once or isinstance(study, Fragilities)):
        say("All inputs are constant, so failure is certain or ruled out; `pmcd-ot run` gives the factors of safety.")
    show_lines("Survived", study.evidence)
    show_lines("Assumed", study.assumptions[1:])
    show_lines("Not established", content.unestablished, "magenta")
    show_lines("Warning", study.warnings, "yellow")
    say()
    for line in content.conclusions:
        say(line, "bold")
