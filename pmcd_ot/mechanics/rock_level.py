"""Cutting a typical section at the level where one monolith meets the rock."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

Point = tuple[float, float]

# Levels closer than this [m] are the same level.
SAME_LEVEL = 0.001


def pieces_above(corners: Sequence[Point], level: float) -> list[list[Point]]:
    """Cut a polygon along a level line.

    Args:
        corners: The corners (x, z) of a simple polygon, in m.
        level: The level of the cut, in m.

    Returns:
        The corners of each piece above the level, from upstream to downstream; none if all of it lies below.
    """
    shape = shapely.Polygon(corners)
    left, bottom, right, top = shape.bounds
    if bottom >= level:
        return [list(corners)]
    if top <= level + SAME_LEVEL:
        return []
    upper = shape.intersection(shapely.box(left - 1, level, right + 1, top + 1))
    pieces = [part for part in shapely.get_parts(upper) if part.area > 0 and part.bounds[3] > level + SAME_LEVEL]
    return [list(piece.exterior.coords[:-1]) for piece in sorted(pieces, key=lambda piece: piece.bounds)]


def section_on_rock(corners: Sequence[Point], level: float) -> list[Point]:
    """Cut a section at the rock level, which becomes its base.

    Args:
        corners: The corners (x, z) of the section as drawn, in m.
        level: The rock level, in m.

    Returns:
        The corners of what stands on the rock. A sill or an end wall that the cut parts from it is left out.

    Raises:
        ValueError: The level does not lie between the lowest point of the section and its top.
    """
    bottom = min(z for _, z in corners)
    top = max(z for _, z in corners)
    if level < bottom - SAME_LEVEL:
        raise ValueError(f"the rock at {level:g} lies below the section, which ends at {bottom:g}; draw it deeper")
    pieces = pieces_above(corners, level)
    if not pieces:
        raise ValueError(f"the rock at {level:g} is not below the top of the section, at {top:g}")
    return max(pieces, key=lambda piece: (max(z for _, z in piece), shapely.Polygon(piece).area))
