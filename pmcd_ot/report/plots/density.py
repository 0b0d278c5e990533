"""A variable's density as a drawing the size of a word, for a table with one on each row."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from pmcd_ot.arrays import Array
from pmcd_ot.report.plots.figures import INK, LOAD

WIDTH = 120
HEIGHT = 30
MARGIN = 5
SHOWN_SCORE = 3.0


def density_svg(scores: Array, values: Array, mark: float | None) -> str:
    """Draw a density, with a pointer at one value.

    Args:
        scores: Rising standard normal scores.
        values: The variable's value at each score, in its own unit.
        mark: The value to point at. The drawing is widened to take it in.

    Returns:
        The markup of an SVG element, or nothing if the variable has no spread.
    """
    ends = [*np.interp([-SHOWN_SCORE, SHOWN_SCORE], scores, values), *([] if mark is None else [mark])]
    low = min(ends)
    high = max(ends)
    if not 0 < high - low < np.inf:
        return ""
    # The probability in each of many equal steps is a density that stays finite at a jump or a bound.
    edges = np.linspace(low, high, WIDTH // 2 + 1)
    finite = np.isfinite(values)
    masses = np.diff(ndtr(np.interp(edges, values[finite], scores[finite])))
    x = np.linspace(MARGIN, WIDTH - MARGIN, len(masses))
    floor = HEIGHT - MARGIN
    y = floor - (floor - 2) * masses / max(masses.max(), 1e-300)
    points = " ".join(f"{a:.1f},{b:.1f}" for a, b in [(x[0], floor), *zip(x, y, strict=True), (x[-1], floor)])
    curve = f'<polygon points="{points}" fill="#dce6f0" stroke="{INK}" stroke-width="0.7"/>'
    if mark is not None:
        at = np.interp(mark, [low, high], [x[0], x[-1]])
        curve += f'<path d="M{at:.1f},6V{floor}l4,5h-8l4,-5" fill="{LOAD}" stroke="{LOAD}" stroke-width="1.2"/>'
    return f'<svg aria-hidden="true" viewBox="0 0 {WIDTH} {HEIGHT}">{curve}</svg>'
