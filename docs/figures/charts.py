"""The charts: the flood's level, standard normal space, and β through the years."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

import pmcd_ot
from figures.example import dam_case
from figures.sketch import GREY, INK, LOAD, REACTION, WATER
from pmcd_ot.hazards.frequency import through_levels
from pmcd_ot.hazards.rating import Rating, Tailwater
from pmcd_ot.hazards.routing import HYDROGRAPHS
from pmcd_ot.mechanics.hydraulics import drowned_orifice, drowned_weir, weir_flow


def flood() -> Figure:
    retention, crest = 18.0, 19.0
    outlets = {"spillways": [{"level": 12, "width": 14, "count": 3}], "crests": [{"level": crest, "length": 300}]}
    case = dam_case({}, retention, flood={"q100": 900, **outlets}, situations=[4.2])
    record = pmcd_ot.assess(case, method="taylor").flood
    assert record is not None
    rise, discharge, period = np.array([(row.rise, row.discharge, row.return_period) for row in record.levels]).T
    figure = Figure(figsize=(6.6, 2.9), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    left.plot(discharge, rise, color=WATER)
    left.set(xlabel="discharge $Q$ [m³/s]", ylabel="rise $d_e$ [m]", ylim=(0, rise[-1]))
    right.semilogx(1 / period, rise, color=WATER)
    right.set(xlabel="annual probability of a greater rise")
    right.plot(record.probability, 0, "o", color=LOAD, clip_on=False, zorder=5)
    right.annotate(
        "$P(d_e > 0)$", (record.probability, 0), (-22, 4), textcoords="offset points", ha="right", color=LOAD
    )
    for axes, x, side in ((left, 0.98, "right"), (right, 0.03, "left")):
        axes.axhline(crest - retention, color=GREY, lw=0.7, ls="--")
        axes.text(x, crest - retention + 0.04, "crest", color=GREY, ha=side, transform=axes.get_yaxis_transform())
    return figure


def flood_tables() -> Figure:
    figure = Figure(figsize=(6.6, 2.7), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    rating = Rating([(16, 250), (18, 500), (19, 660), (20, 1100)], 18.0)
    levels = np.linspace(15, 21, 61)
    left.plot(rating.outflow(levels), levels, ":", color=WATER)
    left.plot(rating.outflows, rating.levels, "o-", color=WATER, ms=4)
    left.set(xlabel="outflow $Q_o$ [m³/s]", ylabel="level $z_w$ [m]", ylim=(15, 21))
    rows = [(10, 17.6), (100, 18.0), (1000, 18.7), (10_000, 19.6)]
    periods = np.geomspace(1.001, 3e5, 100)
    right.semilogx(periods, through_levels(rows).from_standard(-ndtri(1 / periods)), ":", color=WATER)
    right.semilogx(*np.transpose(rows), "o-", color=WATER, ms=4)
    right.set(xlabel="return period $T$ [years]")
    return figure


def flood_routing() -> Figure:
    figure = Figure(figsize=(6.6, 2.7), layout="constrained")
    left, right = figure.subplots(1, 2)
    hours = np.linspace(0, 48, 481)
    start = 14.0
    holding = weir_flow(start - 13, 20, 0.6)
    for (name, shape), colour in zip(HYDROGRAPHS.items(), (WATER, LOAD), strict=True):
        inflows = np.maximum(700 * np.interp(hours / 48, *np.transpose(shape)), holding)
        levels = [start]
        for inflow in inflows[:-1]:
            levels.append(levels[-1] + (inflow - weir_flow(levels[-1] - 13, 20, 0.6)) * 360 / 1e7)
        left.plot(hours, inflows, color=colour, label=name)
        right.plot(hours, levels, color=colour)
    left.set(xlabel="time $t$ [hours]", ylabel="inflow [m³/s]", ylim=(0, 750))
    left.legend(loc="lower center")
    right.axhline(18, color=GREY, lw=0.7, ls="--")
    right.text(0, 18.1, "retention level", color=GREY)
    right.set(xlabel="time $t$ [hours]", ylabel="level $z_w$ [m]")
    return figure


def flood_submergence() -> Figure:
    figure = Figure(figsize=(4.4, 2.7), layout="constrained")
    axes = figure.subplots()
    shares = np.linspace(0, 1, 400)
    axes.plot(shares, drowned_weir(1.0, shares), color=WATER, label="over a sill, $k_s$")
    axes.plot(shares, drowned_orifice(1.0, shares), "--", color=LOAD, label="pressurised")
    axes.set(xlabel="submergence $h_t / h_o$", ylabel="share of the free discharge", xlim=(0, 1), ylim=(0, 1.05))
    axes.legend()
    return figure


def flood_tailwater() -> Figure:
    figure = Figure(figsize=(6.0, 2.7), layout="constrained")
    axes = figure.subplots()
    rises = np.linspace(0, 2.5, 100)
    tailwater = Tailwater([(0, 1), (400, 3), (1500, 5)])
    for gates, colour in ((2, WATER), (1, REACTION), (0, LOAD)):
        passed = gates * weir_flow(6 + rises, 14, 0.6) + weir_flow(rises - 1, 150, 0.5)
        axes.plot(rises, tailwater.level(passed), color=colour, label=f"{gates} of 2 gates open")
    axes.set(xlabel="rise $d_e$ [m]", ylabel="tailwater $z_d$ [m]")
    figure.legend(loc="outside right upper")
    return figure


def design_point() -> Figure:
    standard = {"distribution": "normal", "mean": 0, "sd": 1}
    margin = "3 - 0.8 * u1 - 0.6 * u2 + 0.09 * (0.6 * u1 - 0.8 * u2) ^ 2"
    case = pmcd_ot.load_case(
        {"format": 1, "variables": {"u1": standard, "u2": standard}, "limit_states": {"g": margin}}
    )
    g, result = pmcd_ot.problem(case, "g").g, pmcd_ot.assess(case, method="form").results[0]
    point = np.array(list(result.design_point.values()), dtype=float)
    figure = Figure(figsize=(4.9, 4.3), layout="constrained")
    axes = figure.subplots()
    u1, u2 = np.meshgrid(np.linspace(-2.5, 6, 60), np.linspace(-2.5, 5, 60))
    margins = g({"u1": u1, "u2": u2})
    axes.contourf(u1, u2, margins, [-99, 0], colors=[LOAD], alpha=0.1)
    axes.contour(u1, u2, margins, [0], colors=LOAD)
    axes.contour(u1, u2, np.hypot(u1, u2), [1, 2], colors=GREY, linewidths=0.5)
    axes.axline(tuple(point), (point[0] - point[1], point[1] + point[0]), color=INK, lw=0.8, ls="--")
    sample = point + np.random.default_rng(1).standard_normal((150, 2))
    fails = np.asarray(g({"u1": sample[:, 0], "u2": sample[:, 1]})) <= 0
    axes.scatter(sample[:, 0], sample[:, 1], s=4, c=np.where(fails, LOAD, GREY), alpha=0.6, lw=0)
    axes.plot([0, point[0]], [0, point[1]], "o-", color=INK, ms=4, lw=1.3)
    leader = {"arrowstyle": "-", "lw": 0.5}
    ground = {"fc": "white", "ec": "none", "pad": 1}
    axes.text(0.75, 0.95, r"$\beta$", bbox=ground)
    axes.annotate(r"design point $\mathbf{u}^*$", tuple(point), (3.2, 3.95), ha="center", arrowprops=leader)
    axes.text(3.9, 4.6, r"failure, $g \leq 0$", color=LOAD)
    axes.text(-2.3, 2.6, "safe, $g > 0$")
    axes.text(4.6, -2.1, "FORM's plane", ha="right")
    axes.set(xlabel="$u_1$", ylabel="$u_2$", aspect="equal", xlim=(-2.5, 6), ylim=(-2.5, 5))
    return figure


def lifetime() -> Figure:
    variables = {
        "R": {"distribution": "lognormal", "mean": 300, "sd": 60},
        "S": {"distribution": "gumbel", "mean": 100, "sd": 10, "renewed": "yearly"},
    }
    carried = {"year": 25, "variables": {"S": 140}}
    keys = {"limit_states": {"g": "R * (1 - 0.003 * year) - S"}, "survival": {"years": 30, "loads": [carried]}}
    case = pmcd_ot.load_case({"format": 1, "variables": variables, **keys})
    years = pmcd_ot.lifetime(case, 40, samples=20_000).lifetimes[0].years
    figure = Figure(figsize=(5.6, 3), layout="constrained")
    axes = figure.subplots()
    for key, label, colour, style in (
        ("beta_annual", r"annual, $\beta_t$", REACTION, "-"),
        ("beta_annual_without_credit", "annual, without credit", GREY, "--"),
        ("beta_cumulative", r"cumulative, $\beta_{\leq t}$", WATER, "-"),
    ):
        axes.plot([year.year for year in years], [getattr(year, key) for year in years], style, c=colour, label=label)
    axes.set(xlabel="year of service $t$", ylabel=r"$\beta$")
    axes.legend()
    return figure


FIGURES = flood, flood_tables, flood_routing, flood_submergence, flood_tailwater, design_point, lifetime
