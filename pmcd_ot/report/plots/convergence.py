"""How β and its interval settled as active learning called the model."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pmcd_ot.arrays import Array
from pmcd_ot.errors import InputError
from pmcd_ot.reliability.status import Status
from pmcd_ot.report.plots.figures import INK, RESISTANCE, VERDICTS, new_figure, plain, styled

# The axis reaches at most this far from the last β, so that wild first guesses do not flatten the rest.
FARTHEST = 1.5


class Converging(Protocol):
    """A result with rows of calls, β and the ends of its interval."""

    @property
    def label(self) -> str: ...
    @property
    def status(self) -> str: ...
    @property
    def convergence(self) -> Sequence[Sequence[float | None]]: ...


def _limits(betas: Array, ends: Array) -> tuple[float, float]:
    last = betas[np.isfinite(betas)][-1]
    shown = np.clip(np.append(betas, ends), last - FARTHEST, last + FARTHEST)
    return min(np.nanmin(shown), last - 0.1) - 0.05, max(np.nanmax(shown), last + 0.1) + 0.05


def _outcome(beta: float, low: float, high: float, calls: float) -> str:
    if np.isnan(beta):
        return f"no β after {calls:.0f} calls"
    interval = "" if np.isnan(low + high) else f" ({low:.2f} to {high:.2f})"
    return f"β = {beta:.2f}{interval} after {calls:.0f} calls"


@styled
def plot_convergence(result: Converging) -> Figure:
    """Plot β and its interval against the number of calls of the model.

    Args:
        result: A result of the method `active`.

    Returns:
        The figure. An end of the interval that was not known is drawn to the edge.

    Raises:
        InputError: The result has no β from active learning.
    """
    calls, betas, lows, highs = np.array(result.convergence, dtype=float).reshape(-1, 4).T
    if np.isnan(betas).all():
        raise InputError(f"{result.label} has no β from active learning, so there is no convergence to plot")
    bottom, top = _limits(betas, np.append(lows, highs))
    figure = new_figure(2.9)
    axes = figure.subplots()
    lower = np.nan_to_num(lows, nan=bottom - 1)
    upper = np.nan_to_num(highs, nan=top + 1)
    axes.fill_between(calls, lower, upper, color=RESISTANCE, alpha=0.18, lw=0, label="interval")
    axes.plot(calls, betas, "o-", color=RESISTANCE, ms=3, lw=1.1, label="β of the surrogate")
    ok = result.status == Status.OK
    colour = INK if ok else VERDICTS["fail"][0]
    outcome = _outcome(betas[-1], lows[-1], highs[-1], calls[-1]) + ("" if ok else f": {plain(result.status)}")
    axes.vlines(calls[-1], lower[-1], upper[-1], color=colour, lw=1.4)
    axes.plot(calls[-1], betas[-1], "o" if ok else "X", color=colour, ms=5.5, label=outcome)
    axes.set(xlabel="calls of the model", ylabel="β", title=plain(result.label, 80))
    axes.set(xlim=(0, 1.04 * calls[-1]), ylim=(bottom, top))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(True)
    figure.legend(loc="outside lower center", ncols=3)
    return figure
