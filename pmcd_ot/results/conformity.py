"""How a case stands to one condition of the model code."""

from __future__ import annotations

from typing import Literal

from pmcd_ot.results.records import Record

Outcome = Literal["met", "not met", "not applicable", "to confirm"]


class Conformity(Record):
    """One condition of the model code, and its outcome for a case.

    Attributes:
        name: The name under which a case confirms it.
        finding: What was found in the case, where there is something to say.
        codes: The codes of the notices that show it not to be met.
        confirmed: The reason with which the case confirms it.
    """

    name: str
    clause: str
    condition: str
    outcome: Outcome
    finding: str = ""
    codes: list[str] = []
    confirmed: str | None = None
