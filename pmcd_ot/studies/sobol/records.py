"""The result of `sensitivity`."""

from __future__ import annotations

from typing import Any

from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Interval, Maybe, Record, Run
from pmcd_ot.studies.study import Study

KINDS = ("first", "total", "failure_first", "failure_total")


class SobolIndex(Record):
    """The indices of one input, each with its 95 % interval. An index that is not established is None.

    Attributes:
        variable: The name of the variable, or the names of a group with " + " between them.
        members: The variables of the input. Those that depend on each other are one input.
        first: The share of the variance of g that this input causes by itself.
        total: The share that it causes by itself and together with others.
        failure_first: As `first`, for the event g ≤ 0.
        failure_total: As `total`, for that event.
    """

    variable: str
    members: list[str]
    first: Maybe = None
    total: Maybe = None
    failure_first: Maybe = None
    failure_total: Maybe = None
    first_interval: Interval = (None, None)
    total_interval: Interval = (None, None)
    failure_first_interval: Interval = (None, None)
    failure_total_interval: Interval = (None, None)


class SobolIndices(Study):
    """Sobol' indices of one limit state or system.

    Attributes:
        limit_state: Its name, which for a system is that of the system.
        candidates: The number of results that were selected. The indices are of the one that governs.
        status: "ok", or why g has no indices.
        failure_status: "ok", or why failure has none.
        beta: As `assess` gives it, given the situation.
        beta_annual: The same with the probability of the situation, which is what meets the target.
        indices: One for each input, with the most important for failure first.
        steps: What was done, in full sentences.
    """

    monolith: str | None = None
    situation: str
    limit_state: str
    is_system: bool = False
    candidates: int = 1
    status: str
    failure_status: str
    beta: Maybe = None
    pf: Maybe = None
    beta_annual: Maybe = None
    indices: list[SobolIndex] = []
    steps: list[str] = []
    run: Run

    @property
    def established(self) -> bool:
        settled = (Status.OK, Status.CANNOT_FAIL, Status.ALWAYS_FAILS)
        return self.status == Status.OK and self.failure_status in settled

    def table(self) -> list[dict[str, Any]]:
        place = {"monolith": self.monolith, "situation": self.situation, "limit_state": self.limit_state}
        statuses = {"status": self.status, "failure_status": self.failure_status}
        rows = []
        for index in self.indices:
            row: dict[str, Any] = {"variable": index.variable} | {kind: getattr(index, kind) for kind in KINDS}
            for kind in KINDS:
                row[f"{kind}_low"], row[f"{kind}_high"] = getattr(index, f"{kind}_interval")
            rows.append(row | place | statuses)
        return rows or [place | statuses]

    def sheets(self) -> dict[str, list[dict[str, Any]]]:
        names = {"monolith", "situation", "limit_state", "status", "failure_status", "beta", "pf", "beta_annual"}
        return super().sheets() | {"summary": [self.model_dump(include=names)]}
