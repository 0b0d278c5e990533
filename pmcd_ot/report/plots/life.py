"""Plots of lifetime reliability, fragility, risk and measures."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from pmcd_ot.arrays import Array
from pmcd_ot.report.formats import fixed, probability
from pmcd_ot.report.plots.figures import (
    GREY,
    INK,
    LOAD,
    RESISTANCE,
    VERDICTS,
    WATER,
    new_figure,
    plain,
    staggered,
    styled,
)
from pmcd_ot.report.studies.fragility import weakest_fragilities
from pmcd_ot.report.studies.lifetime import weakest_lifetimes
from pmcd_ot.report.studies.measures import shortlist
from pmcd_ot.studies.life.fragility import Fragilities
from pmcd_ot.studies.life.lifetime import Lifetime, Lifetimes
from pmcd_ot.studies.life.measures.records import CHEAPEST, LEAST_TOTAL, Alternative, Measures
from pmcd_ot.studies.life.risk import Risk, Risks

MOST_CURVES = 6
PANELS_IN_ROW = 3
MOST_PANELS = 4
MOST_BARS = 5
WIDTH = 9.0


def _column(records: Iterable[object], name: str) -> Array:
    """Return one field of the records, with NaN for what is missing."""
    return np.array([getattr(record, name) for record in records], dtype=float)


def _unit(label: str, unit: str) -> str:
    return plain(f"{label} [{unit}]" if unit else label)


def _target(axes: Axes, target: float) -> None:
    axes.axhline(target, color=INK, ls="--", lw=0.9)
    axes.text(0.995, target, f"target {target:g}", va="bottom", ha="right", transform=axes.get_yaxis_transform())


def _nothing(figure: Figure) -> Figure:
    figure.text(0.5, 0.5, "Nothing was established that could be drawn.", ha="center")
    return figure


def _life_panel(axes: Axes, lifetime: Lifetime, first_year: int) -> None:
    years = _column(lifetime.years, "year")
    kinds = {
        "annual": (RESISTANCE, "annual β, given survival until then"),
        "cumulative": (LOAD, f"cumulative β from year {first_year}"),
    }
    for kind, (colour, label) in kinds.items():
        betas = _column(lifetime.years, f"beta_{kind}")
        low, high = _column(lifetime.years, f"beta_{kind}_interval").T
        marker = "o" if np.isfinite(betas).sum() < 4 else ""
        axes.plot(years, betas, color=colour, lw=1.8, marker=marker, ms=3, label=label)
        axes.fill_between(years, low, high, color=colour, alpha=0.2, lw=0)
        uncredited = _column(lifetime.years, f"beta_{kind}_without_credit")
        if np.isfinite(uncredited).any():
            axes.plot(
                years,
                uncredited,
                color=INK,
                lw=1.0,
                ls=":",
                label=f"without credit for the time before year {first_year}",
            )
    if lifetime.first_missed:
        beta = lifetime.years[lifetime.first_missed - first_year].beta_annual
        axes.plot(
            [lifetime.first_missed], np.array([beta], dtype=float), "X", color=INK, ms=6, label="target first missed"
        )
    if lifetime.target is not None:
        axes.axhline(lifetime.target, color=GREY, ls="--", lw=1.0, label="target of the annual β")
    axes.set_title(textwrap.fill(plain(lifetime.label, 70), 36), fontsize=8.5)
    axes.set_xlabel("year of service")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes.grid(True)


@styled
def plot_lifetime(study: Lifetimes) -> Figure:
    """Draw the annual and the cumulative β of the weakest lifetimes against the year, with their intervals.

    Lifetimes often coincide, as a system does with its weakest part, so each has a panel of its own.

    Args:
        study: The result of `pmcd_ot.lifetime`.

    Returns:
        The figure.
    """
    weakest = weakest_lifetimes(study)
    shown = weakest[:MOST_CURVES]
    rows = 1 if len(shown) <= PANELS_IN_ROW else 2
    figure = new_figure(1.2 + 2.2 * rows)
    if not shown:
        return _nothing(figure)
    columns = math.ceil(len(shown) / rows)
    entries: dict[str, Artist] = {}
    for index, lifetime in enumerate(shown):
        axes = figure.add_subplot(rows, columns, index + 1)
        _life_panel(axes, lifetime, study.first_year)
        if index % columns == 0:
            axes.set_ylabel("β")
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    choice = f": the {MOST_CURVES} weakest of {len(weakest)}" if len(weakest) > MOST_CURVES else ""
    figure.suptitle(plain(study.name, 50) + choice, x=0.01, ha="left", fontsize=9.5)
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=3)
    return figure


@styled
def plot_fragility(study: Fragilities) -> Figure:
    """Draw the hazard and the fragility of the weakest limit states, and below them what drives Pf.

    Args:
        study: The result of `pmcd_ot.fragility`.

    Returns:
        The figure.
    """
    ranked = weakest_fragilities(study)
    figure = new_figure(5.8)
    if not ranked:
        return _nothing(figure)
    fragility, shares = figure.subplots(2, 1, sharex=True, height_ratios=[3, 2])
    hazard = fragility.twinx()
    shown = ranked[:MOST_PANELS]
    for number, own in enumerate(shown):
        loads = _column(own.levels, "load")
        colour = f"C{number}"
        label = f"{plain(own.label, 50)}: Pf {probability(own.pf_annual)}"
        style = staggered(number, len(shown))
        fragility.plot(loads, _column(own.levels, "fragility"), color=colour, lw=1.4, label=label, **style)
        hazard.plot(loads, _column(own.levels, "exceedance"), color=INK, lw=1.1, label=None if number else "hazard")
        below = np.append(0.0, _column(own.levels, "share").cumsum()[:-1])
        shares.plot(loads, 100 * below, color=colour, lw=1.4, **style)
    for axes in (fragility, shares):
        axes.axvspan(
            *shown[0].driving_loads,
            color="C0",
            alpha=0.1,
            lw=0,
            label="loads behind 90 % of the first curve's Pf" if axes is shares else None,
        )
        axes.grid(True)
    if shown[0].extrapolated_above is not None:
        fragility.axvline(shown[0].extrapolated_above, color=GREY, ls=":", label="the hazard is extrapolated from here")
    loads = _column(shown[0].levels, "load")
    if 0 < 3 * loads[0] < loads[-1]:
        shares.set_xscale("log")
        shares.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        shares.xaxis.set_major_formatter("{x:g}")
        shares.xaxis.set_minor_formatter(NullFormatter())
    hazard.set(yscale="log", ylabel="annual probability of exceedance")
    hazard.spines["right"].set_visible(True)
    fragility.set(ylabel="Pf under this load", ylim=(0, None), title=plain(study.name))
    shares.set(xlabel=_unit(study.variable, study.unit), ylabel="Pf from smaller loads [%]", ylim=(0, 102))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _exceedance(axes: Axes, risk: Risk) -> None:
    lines = [np.array(line.points) for line in risk.lines]
    curves = {"loss with failure": np.array(risk.curve), "excess loss": np.array(risk.excess_curve)}
    losses = np.concatenate([points[:, 0] for points in (*curves.values(), *lines)])
    top = max(losses.max(), 1e-300) if losses.max() > 0 else 1.0
    left = max(losses[losses > 0].min(initial=top), top * 1e-4) / 2
    for (label, curve), style in zip(curves.items(), ("-", "--"), strict=True):
        if style == "-" or risk.curve != risk.excess_curve:
            x = np.append(curve[:, 0], curve[-1, 0])
            y = np.append(curve[:, 1], 1e-300)
            axes.step(np.maximum(x, left), y, where="pre", color=RESISTANCE, ls=style, lw=1.4, label=label)
    for number, (line, points) in enumerate(zip(risk.lines, lines, strict=True)):
        axes.plot(*points.T, color=(LOAD, "#b06f00", GREY)[number % 3], lw=1.1, label=plain(line.name, 30))
    highest = max(points[:, 1].max() for points in (curves["loss with failure"], *lines))
    lowest = min([(risk.pf or 0.0) / 1000, *(points[:, 1].min() for points in lines)])
    axes.set(xscale="log", yscale="log", xlim=(left, 2 * top), ylim=(lowest / 2, min(3 * highest, 1.5)))
    axes.set(xlabel=_unit("loss", risk.unit), ylabel="annual probability of at least this loss", title=plain(risk.name))
    axes.grid(True)
    axes.legend(loc="lower left")


def _shares(axes: Axes, risk: Risk) -> None:
    place = 0.0
    places = []
    labels = []
    for kind, colour in (("monolith", GREY), ("limit_state", RESISTANCE), ("situation", WATER)):
        shares = [share for share in risk.shares if share.of == kind][:MOST_BARS]
        for share in shares if len(shares) > 1 or kind == "limit_state" else []:
            bars = axes.barh(place, 100 * (share.excess or 0.0), color=colour, height=0.7)
            axes.bar_label(bars, fmt="%.0f", padding=2)
            places.append(place)
            labels.append(plain(f"situation {share.name}" if kind == "situation" else share.name, 28))
            place += 1
        if places:
            place += 0.5
    axes.set_yticks(places, labels)
    axes.set(xlabel="share of the excess loss [%]", xlim=(0, 108), ylim=(max(place - 0.8, 6), -0.7))


@styled
def plot_risk(study: Risks) -> Figure:
    """Draw each consequence's F-N curve with its tolerability lines, and the shares of its excess loss.

    Args:
        study: The result of `pmcd_ot.risk`.

    Returns:
        The figure.
    """
    risks = [risk for risk in study.risks if risk.curve][:MOST_PANELS]
    figure = new_figure(3.3 * max(len(risks), 1), WIDTH)
    if not risks:
        return _nothing(figure)
    for risk, (curve, shares) in zip(
        risks, figure.subplots(len(risks), 2, squeeze=False, width_ratios=[3, 2]), strict=True
    ):
        _exceedance(curve, risk)
        _shares(shares, risk)
    return figure


def _totals(axes: Axes, study: Measures) -> None:
    shown = [alternative for alternative in shortlist(study) if alternative.total_cost is not None]
    cost, risk, total = (_column(shown, name) for name in ("cost", "risk", "total_cost"))
    places = np.arange(len(shown))
    axes.barh(places, cost, color=RESISTANCE, label="cost of the measure")
    axes.barh(places, risk, left=cost, color=LOAD, label="risk in money")
    if study.value_of_life:
        axes.barh(
            places,
            study.value_of_life * _column(shown, "lives"),
            left=cost + risk,
            color="#e8a87c",
            label="risk to life, valued",
        )
    ends = cost + risk + (study.value_of_life * _column(shown, "lives") if study.value_of_life else 0.0)
    if not np.allclose(total, ends, rtol=0.01):
        axes.plot(total, places, "D", color=INK, ms=4, label="total, with the change in losses without failure")
    ends = np.maximum(ends, total)
    for place, a in zip(places, shown, strict=True):
        text = f"\N{NO-BREAK SPACE}\N{NO-BREAK SPACE}β {fixed(a.beta)}"
        if a.target is not None:
            text += f", {a.verdict}"
        axes.text(float(ends[place]), float(place), text, va="center", color=VERDICTS[a.verdict][0])
    axes.set_yticks(places, [plain(alternative.label, 44) for alternative in shown])
    axes.set(
        xlabel=_unit("present value", study.money_unit),
        title=plain(study.name),
        xlim=(1.1 * total.min(initial=0.0), 1.22 * ends.max(initial=1e-300)),
    )
    axes.invert_yaxis()
    axes.legend(loc="upper center", bbox_to_anchor=(0.4, 0), borderaxespad=3.8, ncols=2)


def _sizes(costs: Axes, betas: Axes, sizes: list[Alternative], unit: str) -> None:
    x, cost, total = (_column(sizes, name) for name in ("size", "cost", "total_cost"))
    costs.plot(x, cost, color=RESISTANCE, lw=1.0, label="cost")
    costs.plot(x, total - cost, color=LOAD, lw=1.0, label="risk")
    costs.plot(x, total, color=INK, lw=1.5, label="total")
    betas.plot(x, _column(sizes, "beta"), color=INK, lw=1.3, label="now")
    if any(size.beta_at_end is not None for size in sizes):
        betas.plot(x, _column(sizes, "beta_at_end"), color=GREY, lw=1.1, label="in the final year")
    for role, marker, colour in ((CHEAPEST, "s", VERDICTS["pass"][0]), (LEAST_TOTAL, "o", LOAD)):
        if chosen := [size for size in sizes if role in size.chosen_as]:
            costs.plot(_column(chosen, "size"), _column(chosen, "total_cost"), marker, color=colour, ms=5.5)
            betas.plot(_column(chosen, "size"), _column(chosen, "beta"), marker, color=colour, ms=5.5, label=role)
    for target in {size.target for size in sizes if size.target is not None}:
        _target(betas, target)
    if np.isfinite(total).any():
        least = np.nanmin(total)
        top = max(min(np.nanmax(total), max(3 * least, 1.1 * cost.max())), cost.max())
        if least >= 0 and top > 0:
            costs.set_ylim(0, 1.08 * top)
    costs.set(ylabel=_unit("present value", unit), title=plain(sizes[0].measure))
    betas.set(ylabel="governing annual β")
    for axes in (costs, betas):
        axes.set_xlabel(_unit(sizes[0].size_name, sizes[0].size_unit))
        axes.grid(True)
        axes.legend()


@styled
def plot_measures(study: Measures) -> Figure:
    """Draw the total cost of each alternative, and the costs and β of each measure against its size.

    Args:
        study: The result of `pmcd_ot.measures`.

    Returns:
        The figure.
    """
    sized: dict[str, list[Alternative]] = {}
    for alternative in study.alternatives:
        if alternative.size is not None:
            sized.setdefault(alternative.measure, []).append(alternative)
    heights = [1.4 + 0.3 * len(shortlist(study)), *[2.8] * min(len(sized), MOST_PANELS)]
    figure = new_figure(sum(heights), WIDTH)
    parts = figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0]
    _totals(parts[0].subplots(), study)
    for part, sizes in zip(parts[1:], sized.values(), strict=False):
        costs, betas = part.subplots(1, 2)
        _sizes(costs, betas, sizes, study.money_unit)
    return figure
