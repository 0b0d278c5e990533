"""Plots of an assessment."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pmcd_ot.errors import InputError
from pmcd_ot.report.assessments.selection import in_reading_order
from pmcd_ot.report.formats import beta_text
from pmcd_ot.report.plots.figures import (
    GREY,
    INK,
    LOAD,
    RESISTANCE,
    VERDICTS,
    WATER,
    new_figure,
    plain,
    styled,
)
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Result, SystemResult

# No triangle and no cross, which mark a β above the scale and a missing one.
_PLAIN_MARKERS = "osDP*pdh"

MOST_ROWS = 40
# So many letters fit along the axis of a panel.
LETTERS_ACROSS = 95
MOST_PANELS = 8
MOST_BARS = 12
ABOVE_TARGET = 7.0


def _errors(result: Result) -> list[list[float]]:
    beta = result.beta_annual or 0.0
    return [[0.0 if end is None else abs(end - beta)] for end in result.beta_annual_interval]


def _ceiling(results: Sequence[Result]) -> float:
    """Very large β are drawn at the edge, to leave room where the target is."""
    betas = [result.beta_annual for result in results if result.beta_annual is not None]
    targets = [result.target for result in results if result.target is not None]
    return min(max(betas + targets, default=5.0), max([*targets, min(betas, default=0.0)]) + ABOVE_TARGET) + 0.5


def _rows(results: Sequence[Result], many: bool) -> Figure:
    figure = new_figure(1.0 + 0.2 * len(results))
    axes = figure.subplots()
    ceiling = _ceiling(results)
    for row, result in enumerate(results):
        colour, marker = VERDICTS[result.verdict]
        if result.target is not None:
            axes.plot([result.target] * 2, [row - 0.5, row + 0.5], color=INK, lw=1.4, solid_capstyle="butt")
        if result.beta_annual is None:
            axes.text(0.01, row, plain(result.status), color=colour, va="center", transform=axes.get_yaxis_transform())
        elif result.beta_annual > ceiling:
            axes.plot(ceiling, row, ">", color=colour, ms=5)
        else:
            axes.errorbar(
                result.beta_annual, row, xerr=_errors(result), fmt=marker, color=colour, ms=4.5, capsize=3.5, lw=0.8
            )
        axes.text(
            1.01, row, beta_text(result, annual=True), va="center", color=colour, transform=axes.get_yaxis_transform()
        )
    labels = [
        ", ".join(filter(None, (r.monolith if many else "", r.limit_state, f"situation {r.situation}")))
        for r in results
    ]
    axes.set_yticks(range(len(results)), [plain(label, 50) for label in labels])
    axes.set(ylim=(len(results) - 0.5, -0.5), xlabel="annual β", xlim=(min(axes.get_xlim()[0], 0), ceiling + 0.2))
    axes.grid(True)
    present = {result.verdict for result in results if result.target is not None}
    handles = [
        Line2D([], [], color=c, marker=m, ls="", label=name) for name, (c, m) in VERDICTS.items() if name in present
    ]
    if present:
        handles.append(Line2D([], [], color=INK, marker="|", ms=10, mew=1.4, ls="", label="target"))
        figure.legend(handles=handles, loc="outside upper right", ncols=5)
    return figure


def _panel(axes: Axes, results: Sequence[Result], across: str, by: str, series: Sequence[str]) -> None:
    places = {name: index for index, name in enumerate(dict.fromkeys(getattr(r, across) for r in results))}
    ceiling = _ceiling(results)
    for number, name in enumerate(series):
        own = [r for r in results if str(getattr(r, by)) == name]
        x = np.array([places[getattr(r, across)] for r in own]) + 0.5 * ((number + 0.5) / len(series) - 0.5)
        betas = np.array([r.beta_annual for r in own], dtype=float)
        errors = np.array([_errors(r) for r in own]).reshape(-1, 2).T
        errors = np.where(betas <= ceiling, errors, 0.0)
        style: dict[str, Any] = {"color": f"C{number % 10}", "ms": 3.5, "lw": 0.7}
        axes.errorbar(
            x,
            np.where(betas > ceiling, np.nan, betas),
            errors,
            fmt=_PLAIN_MARKERS[number % len(_PLAIN_MARKERS)],
            label=plain(name, 20),
            **style,
        )
        axes.plot(x[betas > ceiling], np.full(int((betas > ceiling).sum()), ceiling), "^", mfc="none", **style)
        axes.plot(
            x[np.isnan(betas)],
            np.full(int(np.isnan(betas).sum()), 0.05),
            "x",
            transform=axes.get_xaxis_transform(),
            **style,
        )
    targets = {places[getattr(r, across)]: r.target for r in results if r.target is not None}
    axes.hlines(
        list(targets.values()),
        np.array(list(targets)) - 0.5,
        np.array(list(targets)) + 0.5,
        color=INK,
        lw=1.2,
        label="target",
    )
    floor = min([axes.get_ylim()[0], *(target - 1 for target in targets.values())])
    axes.bar(
        list(targets), np.array(list(targets.values())) - floor, 1.0, floor, color=VERDICTS["fail"][0], alpha=0.07, lw=0
    )
    ticks = list(places)[:: math.ceil(len(places) / 20)]
    labels = [plain(name, 16) for name in ticks]
    # The ticks are evenly spaced, so the longest name decides whether they fit side by side.
    is_crowded = (max(map(len, labels)) + 1) * len(labels) > LETTERS_ACROSS
    slanted: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    axes.set_xticks([places[name] for name in ticks], labels, **slanted)
    axes.set(ylabel="annual β", xlim=(-0.5, len(places) - 0.5))
    axes.grid(True, axis="y")


def _without_repeated_names(panels: Sequence[Axes]) -> None:
    """Leave slanted names, which take much room, to the lowest panel if all panels have the same."""
    names = {tuple(label.get_text() for label in axes.get_xticklabels()) for axes in panels}
    if len(names) == 1 and panels[-1].get_xticklabels()[0].get_rotation():
        for axes in panels[:-1]:
            axes.tick_params(labelbottom=False)


@styled
def plot_betas(assessment: Assessment) -> Figure:
    """Plot every annual β against its target, with its 95 % sampling interval.

    Args:
        assessment: The results.

    Returns:
        A matplotlib figure.
    """
    states = list(dict.fromkeys(result.limit_state for result in assessment.results))
    order = {name: index for index, name in enumerate(states)}
    results = sorted(in_reading_order(assessment), key=lambda r: order[r.limit_state])
    monoliths = len(assessment.drawings)
    if len(results) <= MOST_ROWS:
        return _rows(results, monoliths > 1)
    if len(states) > MOST_PANELS and monoliths < 2:
        panels = {"": results}
        across = "limit_state"
        by = "situation"
    else:
        panels = {name: [r for r in results if r.limit_state == name] for name in states}
        across, by = ("monolith", "situation") if monoliths > 6 else ("situation", "monolith")
    series = list(dict.fromkeys(str(getattr(result, by)) for result in results))
    figure = new_figure(min(0.6 + 1.75 * max(len(panels), 2), 9.0))
    for axes, (name, own) in zip(figure.subplots(len(panels), squeeze=False)[:, 0], panels.items(), strict=True):
        _panel(axes, own, across, by, series)
        axes.set_title(plain(name))
    _without_repeated_names(figure.axes)
    axes.set_xlabel(across.replace("_", " ") + "   (△ above the scale, × no result)")
    handles = {
        label: handle
        for handle, label in zip(*figure.axes[0].get_legend_handles_labels(), strict=True)
        if label != "None"
    }
    figure.legend(
        list(handles.values())[:24],
        list(handles)[:24],
        loc="outside upper right",
        ncols=8,
        title=by if len(series) > 1 else None,
    )
    return figure


def _bars(values: dict[str, float], colours: list[str], title: str, form: str) -> tuple[Figure, Axes]:
    figure = new_figure(0.85 + 0.21 * max(len(values), 1))
    axes = figure.subplots()
    bars = axes.barh(range(len(values)), list(values.values()), color=colours, height=0.65)
    axes.bar_label(bars, [form.format(value) for value in values.values()], padding=3)
    axes.set_yticks(range(len(values)), [plain(name, 40) for name in values])
    axes.invert_yaxis()
    axes.set_title(plain(title, 80))
    return figure, axes


@styled
def plot_alpha(result: Result) -> Figure:
    """Plot the signed α of one result, with resistances to the right and loads to the left.

    Args:
        result: A result of an assessment.

    Returns:
        A matplotlib figure.
    """
    alphas = sorted(((n, a) for n, a in result.alpha.items() if a and abs(a) >= 0.005), key=lambda item: -abs(item[1]))
    shown = dict(alphas[:MOST_BARS])
    figure, axes = _bars(
        shown, [RESISTANCE if alpha > 0 else LOAD for alpha in shown.values()], result.label, "{:+.2f}"
    )
    axes.axvline(0, color=INK, lw=0.8)
    axes.set(xlim=(-1.15, 1.15), xlabel="← load        α        resistance →")
    return figure


@styled
def plot_shares(system: SystemResult) -> Figure:
    """Plot each component's share of a system's probability of failure.

    Args:
        system: One of an assessment's `systems`.

    Returns:
        A matplotlib figure.
    """
    ranked = sorted(((name, 100 * (share or 0)) for name, share in system.shares.items()), key=lambda item: -item[1])
    shown = dict(ranked[:MOST_BARS])
    if rest := ranked[MOST_BARS:]:
        shown[f"{len(rest)} others"] = sum(share for _, share in rest)
    figure, axes = _bars(
        shown,
        [RESISTANCE] * min(len(ranked), MOST_BARS) + [GREY],
        f"{system.name}, situation {system.situation}",
        "{:.1f} %",
    )
    axes.set(xlim=(0, 1.15 * max(shown.values(), default=100)), xlabel="share of the probability of failure [%]")
    return figure


@styled
def plot_flood(assessment: Assessment) -> Figure:
    """Plot the annual probability of exceeding each water level [m].

    Args:
        assessment: The results of a dam with a flood.

    Returns:
        A matplotlib figure.
    """
    flood = assessment.flood
    if flood is None:
        raise InputError("the assessment has no flood")
    figure = new_figure(2.9)
    axes = figure.subplots()
    levels = [row for row in flood.levels if row.return_period]
    axes.plot(
        [row.level for row in levels],
        [1 / (row.return_period or 1) for row in levels],
        color=WATER,
        lw=1.8,
        label="exact",
    )
    if flood.bands:
        exceeded = np.cumsum([band.occurrence for band in flood.bands][::-1])[::-1]
        axes.plot(
            [flood.retention_level + band.lower for band in flood.bands],
            exceeded,
            "o",
            color=LOAD,
            label="start of a band",
        )
        axes.legend()
    if flood.rating and levels and flood.rating[-1][0] < levels[-1].level:
        axes.axvspan(flood.rating[-1][0], levels[-1].level, color=GREY, alpha=0.15, lw=0, label="beyond the rating")
        axes.legend()
    crests = {round(max(z for s in d.shapes if s.kind == "body" for _, z in s.points), 2) for d in assessment.drawings}
    for level, name in (
        (flood.retention_level, "retention level"),
        (min(crests), "lowest crest" if len(crests) > 1 else "crest"),
    ):
        axes.axvline(level, color=GREY, ls="--", lw=0.8)
        axes.text(
            level,
            0.03 if name == "retention level" else 0.11,
            f" {name}",
            color=INK,
            transform=axes.get_xaxis_transform(),
        )
    axes.set(yscale="log", xlabel="water level [m]", ylabel="annual probability of exceedance")
    axes.grid(True)
    return figure
