"""The dam in elevation, each monolith coloured by its margin to the target."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from pmcd_ot.errors import InputError
from pmcd_ot.report.plots.figures import INK, PAGE_WIDTH, new_figure, plain, styled
from pmcd_ot.report.ranking import drawn_margin
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Drawing, Result
from pmcd_ot.results.verdict import governing, worst_verdict

# The upper end of each class of margin, with its colour. Red and blue stay apart for colour-blind readers.
CLASSES = (
    (-1.0, "#dd5f52", "below −1"),
    (-0.5, "#f0997c", "−1 to −0.5"),
    (0.0, "#f9cdb6", "−0.5 to 0"),
    (0.5, "#dcebf4", "0 to 0.5"),
    (1.0, "#a9cfe4", "0.5 to 1"),
    (math.inf, "#6aaad2", "above 1"),
)
NO_MARGIN = "#e4e4e4"
ROCK = "#d9d2c5"
MOST_LABELS = 60
# In inches: the figure without the names above the dam, and the part of it that the dam fills.
HEIGHT = 2.8
DAM_HEIGHT = 1.7
# As a share of the size of the type.
LETTER_WIDTH = 0.6


@dataclass(frozen=True)
class _Block:
    """One monolith in elevation. `margin` is None where there is no β, and −inf for a failure without one."""

    name: str
    start: float
    width: float
    bottom: float
    top: float
    margin: float | None
    in_doubt: bool


def _margin(results: list[Result]) -> float | None:
    if any(result.verdict == "fail" and result.beta_annual is None for result in results):
        return -math.inf
    weakest = governing(results)
    if weakest is None or weakest.target is None:
        return None
    return drawn_margin(weakest)


def _blocks(drawings: Sequence[Drawing], all_results: Sequence[Result]) -> list[_Block]:
    results = defaultdict(list)
    for result in all_results:
        results[result.monolith].append(result)
    blocks = []
    start = 0.0
    for drawing in drawings:
        own = results[drawing.monolith]
        start = start if drawing.chainage is None else drawing.chainage
        top = max(z for shape in drawing.shapes if shape.kind == "body" for _, z in shape.points)
        in_doubt = bool(own) and worst_verdict(own) in ("borderline", "undetermined")
        bottom = min(z for _, z in drawing.base)
        blocks.append(_Block(drawing.monolith, start, drawing.width, bottom, top, _margin(own), in_doubt))
        start += drawing.width
    return sorted(blocks, key=lambda block: block.start)


def _colour(margin: float | None) -> str:
    return NO_MARGIN if margin is None else next(colour for upper, colour, _ in CLASSES if margin < upper)


def _label(axes: Axes, block: _Block, inches: float, size: float, assessed: bool) -> float:
    """Write the name above a block that is drawn `inches` wide, and the margin within it.

    Returns:
        The height of the name, in inches.
    """
    margin = "no β"
    if block.margin is not None:
        margin = "fails" if math.isinf(block.margin) else f"{block.margin:+.2f}"
    # Long names often differ only at their ends.
    short = block.name if len(block.name) <= 16 else f"{block.name[:7]}…{block.name[-8:]}"
    name = plain(short)
    middle = block.start + block.width / 2
    style: dict[str, Any] = {"ha": "center", "fontsize": size, "color": INK}
    upright = 90 if inches < 0.075 * len(name) else 0
    axes.annotate(name, (middle, block.top), (0, 3), textcoords="offset points", va="bottom", rotation=upright, **style)
    height = LETTER_WIDTH * size * len(short) / 72 if upright else size / 72
    if not assessed:
        return height
    backing = {"facecolor": _colour(block.margin), "edgecolor": "none", "pad": 0.6} if block.in_doubt else None
    level = (block.top + block.bottom) / 2
    turned = 90 if inches < 0.4 else 0
    axes.text(middle, level, margin.replace("-", "−"), va="center", rotation=turned, bbox=backing, **style)
    return height


@styled
def plot_elevation(assessment: Assessment) -> Figure:
    """Draw the monoliths side by side, each coloured by its governing annual β less the target.

    Args:
        assessment: The results of a dam case. A monolith without a chainage follows the one before it.

    Returns:
        The figure. Its levels and its lengths have different scales.

    Raises:
        InputError: The results have no monoliths.
    """
    if not assessment.drawings:
        raise InputError("these results have no monoliths to draw")
    return draw_elevation(assessment.drawings, assessment.all_results)


@styled
def draw_elevation(drawings: Sequence[Drawing], results: Sequence[Result], chosen: str | None = None) -> Figure:
    """Draw the monoliths side by side, with their margins if there are results, and a mark under the `chosen` one."""
    blocks = _blocks(drawings, results)
    figure = new_figure(HEIGHT)
    axes = figure.subplots()
    left = blocks[0].start
    right = max(block.start + block.width for block in blocks)
    bottom = min(block.bottom for block in blocks)
    top = max(block.top for block in blocks)
    floor = bottom - 0.1 * (top - bottom)
    few = len(blocks) <= MOST_LABELS
    name_heights = [0.0]
    for block in blocks:
        below = Rectangle((block.start, floor), block.width, block.bottom - floor, color=ROCK, lw=0.3)
        concrete = Rectangle((block.start, block.bottom), block.width, block.top - block.bottom, zorder=2)
        concrete.set(facecolor=_colour(block.margin), edgecolor=INK, lw=0.6 if few else 0.0, label=block.name)
        concrete.set_hatch("///" if block.in_doubt else "")
        axes.add_artist(below)
        axes.add_artist(concrete)
        inches = 0.88 * PAGE_WIDTH * block.width / (right - left)
        if few and inches > 0.07:
            name_heights.append(_label(axes, block, inches, 7.5 if len(blocks) <= 25 else 6, bool(results)))
        if block.name == chosen:
            concrete.set(lw=2.0, zorder=3)
            axes.plot(block.start + block.width / 2, (floor + bottom) / 2, "^", color=INK, ms=7)
    room = 0.01 * (right - left)
    # The figure grows by the room for the names, so that they stay under the legend.
    headroom = max(name_heights) + 0.1
    figure.set_figheight(HEIGHT + headroom)
    axes.set(xlim=(left - room, right + room), ylim=(floor, top + (top - floor) * headroom / DAM_HEIGHT))
    axes.set(xlabel="distance along the dam [m]", ylabel="level [m]")
    if not results:
        return figure
    handles = [Patch(facecolor=colour, edgecolor=INK, lw=0.5, label=label) for _, colour, label in CLASSES]
    if any(block.in_doubt for block in blocks):
        handles.append(Patch(facecolor="white", edgecolor=INK, lw=0.5, hatch="////", label="not settled"))
    title = "Margin: the governing annual β minus its target"
    figure.legend(
        handles=handles, loc="outside upper center", ncols=7, title=title, columnspacing=1.0, handlelength=1.3
    )
    return figure
