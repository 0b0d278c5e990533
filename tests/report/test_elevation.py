"""The elevation, and the example that is made from an owner's documents."""

from pathlib import Path

from matplotlib.colors import to_hex
from pytest import approx
from support import SLOPED, assess, command, dam

from pmcd_ot.report.html.assessment import report_html
from pmcd_ot.report.plots.elevation import CLASSES, plot_elevation


def test_monoliths_stand_at_their_chainage_on_their_rock_in_the_colour_of_their_margin():
    data = dam(limit_states=["sliding"], water={"retention_level": 11.5}, target=3)
    typical = {"section": SLOPED, "contact": "blasted"}
    data["monoliths"] = [
        typical | {"name": "<b>$A$", "width": 4, "rock_level": 9.5, "chainage": 20},
        typical | {"name": "B", "width": 6, "variables": {"tan_basic_friction": {"mean": 0.3}}},
    ]
    results = assess(data, method="form")
    axes = plot_elevation(results).axes[0]
    blocks = [patch for patch in axes.patches if patch.get_zorder() == 2]
    assert [block.get_bbox().bounds for block in blocks] == [approx((20, 9.5, 4, 2.5)), approx((24, 0, 6, 12))]
    assert [to_hex(block.get_facecolor()) for block in blocks] == [CLASSES[-1][1], CLASSES[0][1]]
    assert f"{results.results[0].beta_annual - 3:+.2f}" in [text.get_text() for text in axes.texts]
    page = report_html(results)
    assert page.index('id="elevation"') < page.index('class="facts"') and "<b>$A" not in page


def test_the_owner_example_is_written_whole_or_not_at_all():
    Path("cores.csv").write_text("mine")
    assert command("new", "--example", "owner").status == 2
    assert [path.name for path in Path().iterdir()] == ["cores.csv"] and Path("cores.csv").read_text() == "mine"
    Path("valley").mkdir()
    assert command("new", "valley/own.yaml", "--example", "owner").status == 0
    forces = command("forces", "valley/own.yaml", "--situation", "1", "--json").json["forces"]
    # The downstream face slopes 0.85 to 1 from x = 5 m at level 114 m.
    assert len(forces) == 12 and forces[6]["base_length"] == approx(5 + 0.85 * (114 - 98))
