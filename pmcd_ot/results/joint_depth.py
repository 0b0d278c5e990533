"""The depth down to which joints in the rock must be looked for."""

from __future__ import annotations

from pmcd_ot.results.records import Maybe, Record


class JointDepth(Record):
    """The depth below which a joint like a described one meets the target in every situation (PMCD I:7.2.3).

    Attributes:
        limit_state: That of the described joint, whose dip, strength and drains are kept.
        status: `ok`, or why there is no depth.
        depth: In m, measured as the key `depth` is. It is 0 if the target is met at every depth that was tried.
        lowest_level: The lowest level [m] that a joint at this depth has under the monolith.
        situation: The situation that governs at this depth.
        searched_to: The greatest depth [m] that was tried.
        method: The reliability method that the depth holds for.
    """

    monolith: str
    limit_state: str
    status: str
    depth: Maybe = None
    lowest_level: Maybe = None
    situation: str | None = None
    searched_to: float
    method: str
