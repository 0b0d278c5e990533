"""Notices in spreadsheets: a sheet of them all, and their codes beside the results that they bear on."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pmcd_ot.notices import WARNING_KINDS, Notice, Place
from pmcd_ot.notices.case_names import gathered
from pmcd_ot.notices.codes import lives
from pmcd_ot.notices.notice import KINDS
from pmcd_ot.report.notices import of_kind

NAMING_A_MEASURE = (lives.MISSES_TARGET_AT_END.name, lives.TOTALS_TOO_CLOSE.name)


@dataclass(frozen=True)
class RowScope:
    """What a row of a table is about. A name that is missing stands for all, as a system has all limit states.

    Attributes:
        situations: Its situation, and those that it is the sum of.
        variants: The names of its measure, its member or its values of the inputs.
        own: The notices that its record has itself.
    """

    monolith: str | None = None
    situations: Collection[str] = ()
    limit_state: str | None = None
    variants: Collection[str] = ()
    own: Sequence[Notice] = ()

    def lies_in(self, place: Place) -> bool:
        """Return whether a notice at this place bears on the row."""
        if place.variant is not None and place.variant not in self.variants:
            return False
        if place.systems and self.limit_state not in (None, *place.systems):
            return False
        if place.situations and self.situations and set(self.situations).isdisjoint(place.situations):
            return False
        if place.limit_states and self.limit_state not in (None, *place.limit_states):
            return False
        return not place.monoliths or self.monolith in (None, *place.monoliths)


def _gravest_first(notices: Iterable[Notice]) -> list[Notice]:
    return sorted(notices, key=lambda notice: KINDS.index(notice.kind))


def notice_rows(notices: Iterable[Notice]) -> list[dict[str, Any]]:
    """Return a row for each notice, with its place in columns that can be filtered."""
    return [
        {
            "kind": notice.kind,
            "code": notice.code,
            "text": notice.text,
            "acknowledged": notice.acknowledged,
            "monoliths": "; ".join(notice.place.monoliths),
            "situations": "; ".join(notice.place.situations),
            "limit_states": "; ".join(notice.place.limit_states),
            "systems": "; ".join(notice.place.systems),
            "variant": notice.place.variant,
            "source": notice.place.source,
            "key": notice.place.key,
            "line": notice.place.line,
        }
        for notice in _gravest_first(notices)
    ]


def _place_of(notice: Notice) -> Place:
    """Return the place of a notice, with the measure as its variant where the sentence itself names that."""
    if notice.code in NAMING_A_MEASURE:
        return notice.place.model_copy(update={"variant": notice.values.get("label")})
    return notice.place


def with_codes(
    rows: Sequence[Mapping[str, Any]], scopes: Sequence[RowScope], notices: Iterable[Notice]
) -> list[dict[str, Any]]:
    """Return the rows with the column `notices`, which has the codes of the warnings and gaps that bear on each.

    A code that bears on no row in particular is given on all, so that a CSV file loses none.
    """
    alerts = of_kind(notices, *WARNING_KINDS, "gap")
    # A dam may have hundreds of monoliths, each with notices of its own.
    by_monolith = gathered((name, notice) for notice in alerts for name in notice.place.monoliths or (None,))
    of_rows = []
    for scope in scopes:
        candidates: Sequence[Notice] = alerts
        if scope.monolith:
            candidates = by_monolith.get(None, ()) + by_monolith.get(scope.monolith, ())
        placed = [notice for notice in candidates if scope.lies_in(_place_of(notice))]
        of_rows.append(placed + of_kind(scope.own, *WARNING_KINDS))
    given = {notice.code for own in of_rows for notice in own}
    others = {notice.code: notice for notice in alerts if notice.code not in given}
    coded = []
    for row, own in zip(rows, of_rows, strict=True):
        codes = dict.fromkeys(notice.code for notice in _gravest_first([*own, *others.values()]))
        coded.append({**row, "notices": "; ".join(codes)})
    return coded
