"""Draws the pictures of the tutorials from the tutorials' own cases. `make generated` runs it."""

import re
from pathlib import Path
from typing import Any

import matplotlib
import yaml
from matplotlib.figure import Figure

import pmcd_ot
from pmcd_ot.files import shipped
from pmcd_ot.report import plots
from pmcd_ot.report.plots.figures import INK, WATER

HERE = Path(__file__).parent
ROCK, CONCRETE, ANCHOR = "#6d5b45", "#cfd2d6", "#7a3fa0"


def first_case() -> dict[str, Any]:
    page = (HERE / "first-dam.md").read_text(encoding="utf-8")
    return yaml.safe_load(re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)[0])


def labelled_section(case: dict[str, Any]) -> Figure:
    """Draw the first dam as its case describes it, with the coordinates of each corner."""
    monolith, level = case["monoliths"][0], case["water"]["retention_level"]
    corners, anchor = monolith["section"], monolith["anchors"][0]
    (heel, rock), toe, left, right = corners[0], corners[1][0], -7, 12
    figure = Figure(figsize=(6.4, 4.6), layout="constrained")
    axes = figure.subplots()
    axes.fill_between([left, right], rock - 2.5, rock, color=ROCK, alpha=0.2, lw=0)
    axes.plot([left, right], [rock, rock], color=ROCK)
    axes.text(right - 0.3, rock - 2.1, f"{monolith['contact']} rock", color=ROCK, ha="right")
    axes.fill_between([left, heel], rock, level, color=WATER, alpha=0.18, lw=0)
    axes.fill_between([left, heel], level - 0.7, level + 0.1, fc="white", ec=WATER, hatch="///", lw=0.5)
    axes.text(left + 0.2, level + 0.3, f"retention level {level:g}", color=WATER)
    axes.text(
        left / 2, level - 0.3, "ice", color=WATER, ha="center", va="center", bbox={"fc": "white", "lw": 0, "pad": 1}
    )
    axes.fill(*zip(*corners, strict=True), fc=CONCRETE, ec=INK)
    axes.plot([anchor["x"]] * 2, [rock - 2, rock + 5], color=ANCHOR, ls="-.")
    axes.text(anchor["x"] + 0.3, rock + 2, f"anchor\n{anchor['force']} kN at x = {anchor['x']:g}", color=ANCHOR)
    for x, z in corners:
        name = {(heel, rock): "heel ", (toe, rock): "toe "}.get((x, z), "")
        side, up = (-1 if x == heel else 1), (-12 if z == rock else 4)
        axes.plot(x, z, "o", color=INK, ms=4)
        where: dict[str, Any] = {"textcoords": "offset points", "ha": "left" if side > 0 else "right"}
        axes.annotate(f"{name}[{x:g}, {z:g}]", (x, z), (4 * side, up), **where)
    axes.set(xlim=(left, right), ylim=(rock - 2.5, rock + 11.5), aspect="equal", xticks=range(-6, 13, 2))
    axes.set(xlabel="x [m], positive downstream", ylabel="level z [m]")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def main() -> None:
    matplotlib.rcParams["svg.hashsalt"] = "pmcd-ot"  # the same picture then gives the same file
    svg: dict[str, Any] = {"metadata": {"Date": None}, "bbox_inches": "tight"}
    labelled_section(first_case()).savefig(HERE / "first-dam.svg", **svg)
    first = pmcd_ot.assess(pmcd_ot.load_case(first_case()), method="form")
    plots.plot_monolith(first, "M1", situation=1).savefig(HERE / "first-dam-loads.svg", **svg)
    whole = pmcd_ot.assess(pmcd_ot.load_case(shipped("cases") / "owner-dam" / "dam.yaml"), method="form")
    plots.plot_elevation(whole).savefig(HERE / "elevation.png", dpi=150)


if __name__ == "__main__":
    main()
