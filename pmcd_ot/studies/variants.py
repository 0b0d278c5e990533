"""The notices of a study that analyses many variants of a case, such as the points of a sweep."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from pmcd_ot.notices import WARNING_KINDS, Notice, distinct
from pmcd_ot.notices.codes.results import CONSTANT_G
from pmcd_ot.notices.codes.studies import WARNING_IN_MANY_VARIANTS

# A code that arises in more variants than this is not listed for each.
MOST_VARIANTS = 24


def variant_name(inputs: Mapping[str, float]) -> str:
    """Return the values of the inputs as "retention_level = 109, base_length = 16"."""
    return ", ".join(f"{name} = {value:g}" for name, value in inputs.items())


def in_variant(notices: Iterable[Notice], variant: str) -> list[Notice]:
    """Return the notices as those of one variant. An empty name stands for the case as it is."""
    if not variant:
        return list(notices)
    return [notice.at(variant=variant) for notice in notices]


def packed(notices: Iterable[Notice]) -> list[dict[str, Any]]:
    """Return the notices as the plain data that a task returns."""
    return [notice.model_dump(exclude_defaults=True) for notice in distinct(notices)]


def unpacked(data: Iterable[Mapping[str, Any]]) -> list[Notice]:
    """Return the notices that a task has packed."""
    return [Notice.model_validate(notice) for notice in data]


def _variants(notices: Iterable[Notice]) -> set[str]:
    return {notice.place.variant for notice in notices if notice.place.variant}


def _first_and_last(notices: Sequence[Notice]) -> list[Notice]:
    """Return, of the notices of one code, the first and the last that say one thing about one place."""
    by_place: dict[Hashable, dict[Hashable, list[Notice]]] = {}
    for notice in notices:
        place = notice.place.model_copy(update={"variant": None})
        names = tuple(value for value in notice.values.values() if isinstance(value, str))
        by_place.setdefault(place, {}).setdefault(names, []).append(notice)
    kept = []
    for by_names in by_place.values():
        series = list(by_names.values())
        # A name may itself follow the input, as the description of a distribution does.
        if len(series) > MOST_VARIANTS:
            series = [series[0], series[-1]]
        for alike in series:
            kept += [alike[0], alike[-1]]
    return distinct(kept)


def abridged(notices: Iterable[Notice]) -> list[Notice]:
    """Return the notices in a number that does not grow with that of the variants.

    No code and no place is lost. Where variants of a warning are left out, one more warning says how many there are.
    """
    by_code: dict[str, list[Notice]] = {}
    for notice in distinct(notices):
        by_code.setdefault(notice.code, []).append(notice)
    kept = []
    for code, of_code in by_code.items():
        count = len(_variants(of_code))
        listed = of_code if count <= MOST_VARIANTS else _first_and_last(of_code)
        kept += listed
        # A constant g is a result, which the rows have, and nothing to be warned of again.
        is_warning = of_code[0].kind in WARNING_KINDS and not of_code[0].has(CONSTANT_G)
        if is_warning and len(_variants(listed)) < count:
            remark = WARNING_IN_MANY_VARIANTS(warning=code, count=count, listed=len(_variants(listed)))
            if all(notice.acknowledged for notice in of_code):
                remark = remark.model_copy(update={"acknowledged": of_code[0].acknowledged})
            kept.append(remark)
    return kept
