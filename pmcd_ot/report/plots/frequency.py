"""The annual floods on probability paper."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from pmcd_ot.errors import InputError
from pmcd_ot.report.plots.figures import GREY, INK, LOAD, WATER, new_figure, styled
from pmcd_ot.results.assessment import Assessment

_TICKS = (1.01, 2, 5, 10, 100, 1000, 10_000, 100_000)


def _reduced(return_periods: Any) -> Any:
    """Returns Gumbel's reduced variate, against which a Gumbel distribution is a straight line."""
    return -np.log(-np.log1p(-1 / np.asarray(return_periods, dtype=float)))


@styled
def plot_flood_frequency(assessment: Assessment) -> Figure:
    """Plot the annual maxima on probability paper, with the fit, its confidence band and the design flood.

    Args:
        assessment: One whose flood comes from `annual_maxima`, `quantiles` or `level_quantiles`.

    Returns:
        The figure. The observations stand at Gringorten's plotting positions.

    Raises:
        InputError: The assessment has no such flood.
    """
    if assessment.flood is None or assessment.flood.frequency is None:
        raise InputError("the assessment has no flood from annual_maxima or quantiles")
    curve = assessment.flood.frequency
    record = assessment.flood.record
    figure = new_figure(3.6)
    axes = figure.subplots()
    rows = curve.quantiles
    places = _reduced([row.return_period for row in rows])
    fitted = [row.fitted for row in rows]
    shown = list(fitted)
    if curve.confidence:
        lower, upper = np.array([(row.lower, row.upper) for row in rows], dtype=float).T
        label = f"{100 * curve.confidence:g} % confidence band"
        axes.fill_between(places, lower, upper, color=WATER, alpha=0.15, lw=0, label=label)
    if given := [row for row in curve.given if row[0] > 1]:
        inside = (places >= _reduced(given[0][0])) & (places <= _reduced(given[-1][0]))
        axes.plot(places[inside], np.array(fitted)[inside], color=WATER, lw=1.8)
        axes.plot(places, fitted, color=WATER, lw=1, ls=":", label="extended")
        axes.plot(_reduced([row[0] for row in given]), [row[1] for row in given], "s", color=INK, ms=4, label="given")
    else:
        axes.plot(places, fitted, color=WATER, lw=1.8, label="fit")
    if rows[0].predictive is not None:
        predicted = np.array([row.predictive for row in rows], dtype=float)
        axes.plot(places, predicted, color=LOAD, lw=1.5, ls="--", label="predictive, used for β")
        shown.append(min(predicted[-2], 1.2 * fitted[-1]))
    if record:
        observed = curve.peak_factor * np.sort(record.maxima)[::-1]
        periods = (len(observed) + 0.12) / (np.arange(len(observed)) + 0.56)
        label = f"{len(observed)} annual maxima"
        if curve.peak_factor != 1:
            label += f" × {curve.peak_factor:g}"
        axes.plot(_reduced(periods), observed, "o", color=INK, ms=3, label=label, rasterized=len(observed) > 2000)
        shown += [observed[0], observed[-1]]
    if curve.design_flood:
        axes.axhline(curve.design_flood, color=GREY, ls="-.", lw=1, label=f"design flood, {curve.design_flood:g} m³/s")
        shown.append(curve.design_flood)
    # The far end of a wide band would flatten the observations.
    span = max(shown) - min(shown)
    is_level = curve.unit == "m"
    axes.set_ylim(min(shown) - 0.05 * span if is_level else 0, min(axes.get_ylim()[1], max(shown) + 0.4 * span))
    axes.set_xticks(_reduced(_TICKS), [f"{period:,}".replace(",", " ") for period in _TICKS])
    axes.set(xlabel="return period [years], on Gumbel paper")
    axes.set(ylabel=f"annual maximum {'level' if is_level else 'discharge'} [{curve.unit}]")
    axes.grid(True)
    axes.legend(loc="upper left", frameon=True, edgecolor="none", framealpha=0.9)
    return figure
