"""An elastic section: its stresses on the deformed shape, and its contact pressure beside the rigid body's."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from pmcd_ot.errors import InputError
from pmcd_ot.report.plots.figures import GREY, INK, LOAD, RESISTANCE, new_figure, plain, styled
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.elastic import ElasticDrawing, ElasticState

# The largest displacement is drawn as this share of the section's size.
DRAWN_MOVEMENT = 0.07
# Colours end at this percentile, so that a peak in a corner does not hide the rest.
COLOURED = 99


def _outline(drawing: ElasticDrawing) -> LineCollection:
    sides = np.sort(np.array(drawing.triangles)[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    sides, counts = np.unique(sides, axis=0, return_counts=True)
    return LineCollection(list(np.array(drawing.points)[sides[counts == 1]]), colors=INK, linewidths=0.6)


def _stresses(pair: tuple[Axes, Axes], drawing: ElasticDrawing, state: ElasticState) -> None:
    points = np.array(drawing.points)
    for axes in pair:
        axes.add_collection(_outline(drawing))
        axes.set(aspect="equal")
        axes.autoscale_view()
        axes.set_axis_off()
    if not state.stresses:
        pair[1].text(0.5, -0.02, "cracked through: no equilibrium", transform=pair[1].transAxes, ha="center", va="top")
        return
    moved = np.array(state.displacements)
    greatest, least = np.array(state.stresses).T
    scale = float(f"{DRAWN_MOVEMENT * np.ptp(points, axis=0).max() / max(np.abs(moved).max(), 1e-9):.1g}")
    x, z = (points + scale * moved).T
    mesh = Triangulation(x, z, drawing.triangles)
    corners = mesh.triangles.ravel()
    floor = 1.0
    fields = (greatest, "Blues", "compression"), (-least, "Reds", "tension")
    for axes, (stress, colours, name) in zip(pair, fields, strict=True):
        at_points = np.bincount(corners, np.repeat(stress, 3)) / np.bincount(corners)
        most = max(float(np.percentile(at_points, COLOURED)), floor)
        levels = MaxNLocator(8).tick_values(0, most)
        shown = axes.tricontourf(mesh, at_points.clip(1e-6), levels, cmap=colours, extend="max", zorder=0)
        axes.figure.colorbar(shown, ax=axes, shrink=0.85, label=f"principal {name} [kPa]")
        # Tension that is trifling beside the compression must not look alarming.
        floor = most / 10
    crest = 1000 * (state.crest_displacement or 0.0)
    note = f"crest {crest:.3g} mm, drawn × {scale:g}"
    pair[0].text(0.5, -0.02, note, transform=pair[0].transAxes, ha="center", va="top", fontsize=7.5)


def _pressures(axes: Axes, drawing: ElasticDrawing, state: ElasticState) -> None:
    for name, pressures, crack, colour, dashes in (
        ("elastic", state.pressures, state.crack_length, RESISTANCE, "-"),
        ("rigid", state.rigid_pressures, state.rigid_crack_length, LOAD, "--"),
    ):
        label = f"{name}, crack {crack:.2f} m" if pressures else f"{name}, cracked through"
        axes.plot(*np.reshape(pressures, (-1, 2)).T, color=colour, ls=dashes, lw=1.3, label=label)
    axes.axhline(0, color=GREY, lw=0.6, zorder=0)
    axes.set(xlim=(0, drawing.base_length), xlabel="distance from the heel [m]", ylabel="contact pressure [kPa]")
    if not state.pressures and not state.rigid_pressures:
        axes.set_yticks([])
    axes.legend(fontsize=7.5, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, labelspacing=0.2)


@styled
def plot_elastic_state(drawing: ElasticDrawing, state: ElasticState) -> Figure:
    """Return the figure of one state."""
    figure = new_figure(2.7)
    left, middle, right = figure.subplots(1, 3, width_ratios=(1, 1, 1.1), gridspec_kw={"wspace": 0.08})
    _stresses((left, middle), drawing, state)
    _pressures(right, drawing, state)
    where = f"the design point of {state.limit_state}" if state.limit_state else "the mean values"
    title = plain(f"{drawing.monolith}, situation {state.situation}, at {where}", 100)
    figure.suptitle(title, x=0.01, ha="left", fontsize=9.5)
    return figure


def plot_elastic(assessment: Assessment, monolith: str | None = None, limit_state: str | None = None) -> Figure:
    """Draw a monolith that has `finite_elements`.

    Args:
        assessment: The results.
        monolith: Its name; by default the first that has an elastic section.
        limit_state: The failure mode at whose governing design point it is drawn; by default the mean values.

    Returns:
        The principal stresses on the deformed shape, and the contact pressure beside the rigid body's.

    Raises:
        InputError: The assessment has no such section or design point.
    """
    for drawing in assessment.elastic_sections:
        for state in drawing.states:
            if monolith in (None, drawing.monolith) and state.limit_state == limit_state:
                return plot_elastic_state(drawing, state)
    raise InputError("the assessment has no such monolith with finite_elements, or no such design point")
