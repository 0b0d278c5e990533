"""What takes the place of a variable in a monolith that describes the same thing by other keys."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from pmcd_ot.dam.monolith import ITEM_STEMS, MonolithInSituation, numbered

# Each row has the ways to describe one thing, and each way has the endings of the names of its variables.
ALTERNATIVES = (
    (("tan_basic_friction", "tan_dilation"), ("total_friction_angle",)),
    (("drain_residual",), ("drain_efficiency",), ("drain_initial", "drain_rate", "drain_level_slope", "drain_scatter")),
    (("_tan_friction",), ("_k0",)),
    (("_loss",), ("_immediate_loss", "_long_term_loss")),
)
# The lists of a monolith whose items may have names, with the name that the first item has by default.
NAMED_ITEMS = {key: ITEM_STEMS[key] for key in ("anchors", "bolts", "backfill")}


def _other_ways(name: str) -> Iterator[str]:
    """Yield the names of the variables that describe the same thing as this one."""
    for ways in ALTERNATIVES:
        endings = [ending for way in ways for ending in way if name.endswith(ending)]
        if endings:
            own = max(endings, key=len)
            stem = name.removesuffix(own)
            yield from (stem + ending for way in ways if own not in way for ending in way)


def _under_other_names(monolith: MonolithInSituation, name: str) -> Iterator[str]:
    """Yield the like variables of a monolith's items, if `name` is that of a first item and none has its name."""
    for key, stem in NAMED_ITEMS.items():
        items = [numbered(stem, index, item.name) for index, item in enumerate(getattr(monolith.spec, key))]
        if name.startswith((f"{stem}_", f"{stem}.")) and stem not in items:
            for item in items:
                renamed = item + name.removeprefix(stem)
                yield from (renamed, *_other_ways(renamed))


def stand_ins(monolith: MonolithInSituation, is_read: Callable[[str], bool], name: str) -> list[str]:
    """Return the variables that do the work of the variable `name`; none if the monolith has no such part.

    `is_read` says whether a limit state reads a variable in this monolith and situation.
    """
    others = [*_other_ways(name), *_under_other_names(monolith, name)]
    return [other for other in others if other in monolith.declarations and is_read(other)]
