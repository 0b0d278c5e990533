"""Plots of the studies."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pmcd_ot.report.plots.figures import GREY, INK, LOAD, MARKERS, RESISTANCE, new_figure, plain, styled
from pmcd_ot.report.ranking import drawn_margin, rank
from pmcd_ot.studies.evaluation import Row
from pmcd_ot.studies.solve import Solution
from pmcd_ot.studies.sweep import Sweep

MOST_CURVES = 12


def _targets(axes: Axes, rows: list[Row]) -> None:
    for target in sorted({row.target for row in rows if row.target is not None})[:4]:
        axes.axhline(target, color=INK, ls="--", lw=0.9)
        axes.text(0.005, target, f"target {target:g}", va="bottom", transform=axes.get_yaxis_transform())


def _margin(row: Row) -> float:
    """Return the margin to the target; NaN where it is not known."""
    margin = drawn_margin(row)
    return np.nan if margin is None else margin


def _draw_curves(betas: Axes, sweep: Sweep, fragility: Axes | None = None) -> int:
    """Draw β of the weakest results against the one input, with the targets. Returns how many results there are."""
    name = sweep.inputs[0]
    curves: dict[str, list[Row]] = {}
    for row in sorted(sweep.rows, key=lambda row: row.inputs[name]):
        if row.limit_state:
            curves.setdefault(row.label, []).append(row)
    # A certain failure has no β to draw, so it does not choose the curves.
    lowest = {
        label: min((rank(row) for row in rows if row.beta_annual is not None), default=np.inf)
        for label, rows in curves.items()
    }
    weakest = sorted(curves, key=lambda label: lowest[label])[:MOST_CURVES]
    for number, label in enumerate(label for label in curves if label in weakest):
        x, beta, pf = np.array([[row.inputs[name], row.beta_annual, row.pf] for row in curves[label]], dtype=float).T
        style: dict[str, Any] = {
            "marker": MARKERS[number] if len(x) < 40 else "",
            "ms": 3.5,
            "lw": 1.2,
            "color": f"C{number % 10}",
        }
        betas.plot(x, beta, label=plain(label), **style)
        if fragility:
            fragility.plot(x, np.where(pf > 0, pf, np.nan), **style)
    _targets(betas, sweep.rows)
    return len(curves)


def _curves_legend(figure: Figure, count: int) -> None:
    if count:
        title = f"the {MOST_CURVES} weakest" if count > MOST_CURVES else None
        longest = max(map(len, figure.axes[0].get_legend_handles_labels()[1]))
        figure.legend(loc="outside lower center", ncols=3 if longest <= 34 else 2, title=title)


def _curves(sweep: Sweep) -> Figure:
    name = sweep.inputs[0]
    figure = new_figure(3.6, 9.0)
    betas, fragility = figure.subplots(1, 2)
    count = _draw_curves(betas, sweep, fragility)
    figure.set_figheight(3.6 + 0.09 * min(count, MOST_CURVES))
    lowest = fragility.dataLim.y0
    if np.isfinite(lowest) and lowest > 0:
        fragility.set_yscale("log")
        fragility.set_ylim(max(lowest / 3, min(1e-12, fragility.dataLim.y1 * 1e-6)), min(3 * fragility.dataLim.y1, 1.5))
    betas.set(ylabel="annual β", title=plain(sweep.name))
    fragility.set(ylabel="Pf given the situation", title="fragility")
    for axes in (betas, fragility):
        axes.set_xlabel(plain(name))
        axes.grid(True)
    _curves_legend(figure, count)
    return figure


@styled
def plot_what_if(sweep: Sweep, name: str, present: float | None, solution: float | None) -> Figure:
    """Plot β against the input `name`, with its `present` value and the `solution` that just meets the target."""
    figure = new_figure(3.3, 8.0)
    axes = figure.subplots()
    count = _draw_curves(axes, sweep)
    low, high = axes.get_xlim()
    for value, words, colour, dashes in ((present, "now", GREY, ":"), (solution, "target just met", INK, "-")):
        if value is not None and low <= value <= high:
            axes.axvline(value, color=colour, ls=dashes, lw=1.4, label=f"{words}: {value:.5g}")
    axes.set(xlabel=plain(name), ylabel="annual β by FORM")
    axes.grid(True)
    _curves_legend(figure, count)
    return figure


def _map(sweep: Sweep) -> Figure:
    x_name, y_name = sweep.inputs
    x = sorted({row.inputs[x_name] for row in sweep.rows})
    y = sorted({row.inputs[y_name] for row in sweep.rows})
    grid = np.full((len(y), len(x)), np.inf)
    for row in sweep.rows:
        cell = (np.searchsorted(y, row.inputs[y_name]), np.searchsorted(x, row.inputs[x_name]))
        grid[cell] = np.minimum(grid[cell], _margin(row))
    # A certain outcome has an infinite margin, and gets the colour at that end of the scale.
    reach = float(np.abs(grid[np.isfinite(grid)]).max(initial=0.1))
    grid = np.clip(grid, -reach, reach)
    judged = any(row.target is not None for row in sweep.rows)
    figure = new_figure(4.4)
    axes = figure.subplots()
    colours: dict[str, Any] = {"cmap": "RdBu", "vmin": -reach, "vmax": reach} if judged else {"cmap": "viridis"}
    mesh = axes.pcolormesh(x, y, grid, shading="nearest", **colours)
    figure.colorbar(mesh, label="governing annual β less its target" if judged else "lowest annual β")
    if judged and min(grid.shape) > 1 and (grid < 0).any() and (grid > 0).any():
        axes.clabel(axes.contour(x, y, grid, [0.0], colors=INK), fmt={0.0: "target"})
    axes.set(xlabel=plain(x_name), ylabel=plain(y_name), title=plain(sweep.name))
    return figure


@styled
def plot_sweep(sweep: Sweep) -> Figure:
    """Plot β and Pf against one input, or a map of the governing margin over two.

    Args:
        sweep: The result of `sweep`.

    Returns:
        A matplotlib figure.
    """
    return _curves(sweep) if len(sweep.inputs) == 1 else _map(sweep)


@styled
def plot_solution(solution: Solution) -> Figure:
    """Plot the governing β less its target at each value tried, and the solution.

    Args:
        solution: The result of `solve`.

    Returns:
        A matplotlib figure.
    """
    figure = new_figure(3.4)
    axes = figure.subplots()
    axes.plot(
        [row.inputs[solution.input] for row in solution.rows],
        [_margin(row) for row in solution.rows],
        "o-",
        color=RESISTANCE,
        ms=4,
    )
    axes.axhline(0, color=INK, ls="--", lw=0.9)
    for value in {solution.value, *(crossing.value for crossing in solution.crossings)}:
        if value is not None:
            axes.axvline(value, color=LOAD, lw=1.2)
    outcome = f"{solution.input} = {solution.value:.5g}" if solution.established else solution.status
    axes.set(
        xlabel=plain(solution.input),
        ylabel="governing annual β less its target",
        title=plain(f"{solution.name}: {outcome}", 100),
    )
    axes.grid(True)
    return figure
