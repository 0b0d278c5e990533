"""The workbench in Chromium. Every expected number is what the command line gives for the same text."""

import io
import json
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from browsing import choose, downloaded, expect_betas, expect_fault, press, results_of, tab, text_in, type_over
from playwright.sync_api import expect
from support import CASES, written

# The base slopes and the width is not 1, and the file is as Notepad saves it.
DAM = """\
# Dammen vid Älvkarleby
format: 1
name: Test dam
consequence_class: B
water: {retention_level: 61.0, tailwater_level: 51.5}   # from the permit
ice: {region: svealand}
monoliths:
  - name: North
    width: 9
    section: [[0, 50], [10.4, 50.4], [3, 60], [3, 62], [0, 62]]
    contact: blasted
    drains: {distance: 2.0, gallery: in_body, monitored: true}
  - name: South
    width: 7
    section: [[0, 53], [7, 53], [2.5, 62], [0, 62]]
    contact: blasted
    anchors: [{x: 1.0, force: 900}]
situations: [1, 5]
"""
HOSTILE = "<img src=x onerror=alert(1)></script>${alert(2)}`{{ 7 * 7 }}"
PLUGIN = """
import os, time, numpy
from pmcd_ot.plugins import FailureMode, Plugin

def balance(statics):
    level = numpy.max(statics.values["head_level"])
    if level == 60.25:
        os._exit(1)
    if level == 60.75:
        time.sleep(600)
    return statics.normal, statics.shear

mode = FailureMode(name="moody", clause="-", formula="N - H", balance=balance, always=True)
plugin = Plugin(name="moody", version="1", parts=[mode])
"""


def notepad(text):
    return b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode()


@pytest.mark.soak
def test_editing_assessing_and_saving_a_dam(serve, page):
    file, server = written(notepad(DAM), "dam.yaml"), serve("dam.yaml")
    page.goto(server.address)
    expect(page.locator(".banner")).to_contain_text("Governing")
    choose(page, "Monolith", "North")
    choose(page, "Situation", "1:")
    expect_betas(page, results_of(DAM, "--method", "form"), "North", "1")
    expect(page.locator(".kind")).to_contain_text("Preliminary")
    assert page.evaluate(
        "document.documentElement.scrollWidth <= innerWidth && document.body.scrollHeight <= innerHeight"
    )

    # An edit redraws the section and changes β.
    edited = DAM.replace("10.4, 50.4", "7.2, 50.4")
    type_over(page, "10.4", "7.2", delay=20)
    expect_betas(page, quick := results_of(edited, "--method", "form"), "North", "1")
    forces = quick["forces"][0]
    expect(page.locator(".current svg")).to_contain_text(f"crack, {forces['crack_length']:.2f} m")
    expect(page.locator(".current .sum")).to_contain_text(f"{forces['horizontal']:.0f}{forces['vertical']:.0f}")
    expect(page.locator(".current svg")).to_contain_text(re.compile("ice.*drain.*uplift.*contact"))
    assert file.read_bytes() == notepad(DAM)

    # An error stands at its line while β is withheld. Keys typed as the marks come and go are not lost.
    type_over(page, "blasted", "blsted", delay=60)
    expect(page.locator(".faulty-line")).to_have_text("contact: blsted")
    expect_fault(page, re.compile("did you mean 'blasted'"))
    expect(page.locator(".messages")).to_contain_text("Line 11")
    expect(page.locator(".card .beta")).to_have_text(["–"] * 3)
    expect(page.locator(".stamp")).to_have_text("Out of date: the case has errors")
    type_over(page, "blsted", "blasted", delay=130)
    expect(page.locator(".faulty-line")).to_have_count(0)
    assert text_in(page) == edited

    choose(page, "Monolith", "South")
    choose(page, "Situation", "5:")
    expect_betas(page, quick, "South", "5")
    expect(page.locator(".current svg")).to_contain_text("anchor")
    tab(page, "Elevation")
    expect(page.locator(".elevation svg")).to_contain_text(re.compile("North.*South"))

    # The checked assessment and its downloads are those of the command line.
    page.keyboard.press("Control+Enter")
    checked = results_of(edited)
    expect(page.locator(".kind")).to_contain_text("Checked")
    judged = (result for result in checked["results"] if result["beta_annual"] is not None)
    weakest = min(judged, key=lambda result: result["beta_annual"] - result["target"])
    expect_betas(page, checked, weakest["monolith"], weakest["situation"])
    choose(page, "Monolith", "South")
    choose(page, "Situation", "5:")
    expect_betas(page, checked, "South", "5")
    name, content = downloaded(page, "JSON")
    assert name == "dam.json" and json.loads(content)["results"] == checked["results"]
    assert json.loads(content)["run"]["input"] == edited
    sheet = openpyxl.load_workbook(io.BytesIO(downloaded(page, "Workbook")[1]))["results"]
    assert [row[5] for row in sheet.values][1:] == pytest.approx([result["beta"] for result in checked["results"]])
    assert "<h1>Test dam</h1>" in downloaded(page, "Report")[1].decode()

    page.locator(".assessment table").last.get_by_role("button", name="sliding").first.click()
    expect(page.locator(".why h2")).to_contain_text("South, situation 1, sliding")
    first = expect_betas(page, checked, "South", "1")[0]
    row = page.locator(".variables tr", has_text="concrete_unit_weight")
    expect(row).to_contain_text(f"{first['alpha']['concrete_unit_weight']:+.2f}")
    expect(row).to_contain_text(re.compile(f"{first['design_point']['concrete_unit_weight']:.4g}.*normal.*PIII", re.S))
    expect(page.locator(".why .sum")).to_contain_text(f"{first['forces_at_design_point']['vertical']:.0f}")

    # A result of an older text is withheld, and comes back with that text.
    link = page.get_by_role("link", name="JSON").evaluate("link => link.href")
    type_over(page, "61.0", "61.5")
    tab(page, "Assessment")
    expect(page.locator(".assessment")).to_contain_text("out of date")
    expect(page.locator(".kind")).to_contain_text("Preliminary")
    expect(page.get_by_role("link", name="JSON")).to_be_disabled()
    assert page.request.get(link).status == 409
    page.keyboard.press("Control+z")
    expect(page.locator(".banner")).to_contain_text("Test dam")

    # A reload keeps what is not saved, and saving changes nothing but the edit.
    page.reload()
    expect(page.locator(".state")).to_have_text("● Not saved")
    page.keyboard.press("Control+s")
    expect(page.locator(".state")).to_have_text("✓ Saved")
    assert file.read_bytes() == notepad(edited)

    # Another editor's change is picked up, and is never overwritten.
    file.write_bytes(notepad(DAM))
    expect(page.locator(".cm-content")).to_contain_text("10.4, 50.4")
    expect(page.locator(".kind")).to_contain_text("Preliminary")
    type_over(page, "Test dam", "My dam")
    expect(page.locator(".state")).to_have_text("● Not saved")
    file.write_bytes(theirs := notepad(DAM.replace("Test dam", "Their dam")))
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".q-notification")).to_contain_text("has changed on disk")
    assert file.read_bytes() == theirs
    page.get_by_role("button", name="Keep my text as a copy").click()
    expect(page.locator(".cm-content")).to_contain_text("Their dam")
    assert Path("dam-copy.yaml").read_bytes() == notepad(DAM.replace("Test dam", "My dam"))
    assert {path.name for path in Path().iterdir()} == {"dam.yaml", "dam-copy.yaml", "expected.yaml"}


@pytest.mark.soak
def test_a_doubtful_input_heads_every_answer_until_it_is_acknowledged(serve, page):
    text = DAM.replace("[1, 5]", "[1]") + "variables:\n  concrete_unit_weight: {mean: 2400, sd: 80}\n"
    page.goto(serve(str(written(text, "dam.yaml"))).address)
    (doubt,) = [own for own in results_of(text, "--method", "form")["notices"] if own["kind"] == "doubtful"]
    is_doubtful = re.compile("the input concrete_unit_weight is doubtful", re.IGNORECASE)
    expect(page.locator(".messages h2")).to_contain_text(is_doubtful)
    expect(page.locator(".messages .note").first).to_have_text(f"⚠ Doubtful input: {doubt['text']} [unusual-mean]")
    expect(page.locator(".kind")).to_contain_text(is_doubtful)
    page.keyboard.press("Control+Enter")
    expect(page.locator(".banner b")).to_contain_text(is_doubtful)

    type_over(page, "variables:", f"acknowledged: {{unusual-mean: {json.dumps(HOSTILE)}}}\nvariables:")
    folded = page.locator(".messages details", has_text="Acknowledged in the case (1)")
    expect(folded.locator("p")).to_be_hidden()
    folded.locator("summary").click()
    expect(folded.locator("p")).to_be_visible()
    expect(folded).to_contain_text(f"Reason: {HOSTILE}")
    expect(page.locator(".messages h2")).not_to_contain_text(is_doubtful)
    expect(page.locator(".kind")).not_to_contain_text(is_doubtful)


@pytest.mark.soak
def test_work_that_hangs_or_dies_and_text_that_looks_like_markup(serve, page):
    text = DAM.replace("North", json.dumps(HOSTILE)).replace("Test dam", json.dumps(HOSTILE))
    Path("case").mkdir()
    written(text, "case/dam.yaml")
    page.on("dialog", lambda dialog: pytest.fail("a user's text was run as a script"))
    page.goto(serve("case/dam.yaml", "--plugin", str(written(PLUGIN, "moody.py"))).address)
    expect(page.locator(".current figcaption")).to_contain_text(HOSTILE)
    expect(page.locator(".view")).to_contain_text(HOSTILE)

    # The plug-in never returns at this level, yet the page answers, and the run can be cancelled.
    type_over(page, "61.0", "60.75")
    page.get_by_role("button", name="Run checked assessment").click()
    expect(page.locator("progress")).to_be_visible()
    tab(page, "Section")
    expect(page.locator(".current svg")).to_contain_text("60.75")
    page.get_by_role("button", name="Cancel").click()
    tab(page, "Assessment")
    expect(page.locator(".assessment")).to_contain_text("was cancelled")
    expect(page.locator("progress")).to_have_count(0)

    # At this level it ends its process.
    type_over(page, "60.75", "60.25")
    expect(page.locator(".messages")).to_contain_text("stopped unexpectedly")

    shutil.copy(CASES / "owner-dam" / "monoliths.csv", "outside.csv")
    type_over(page, "60.25", "61.0")
    type_over(page, "monoliths:\n", "monoliths:\n  - table: ../outside.csv\n")
    expect_fault(page, re.compile("outside.csv.*outside the case's folder"))
    type_over(page, "  - table: ../outside.csv\n", f"  - {json.dumps(HOSTILE)}: 1\n")
    expect(page.locator(".messages")).to_contain_text("<img src=x")
    type_over(page, text_in(page), text)
    expect(page.locator(".messages")).to_contain_text("No errors")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".banner")).to_contain_text(HOSTILE)
    page.reload()
    page.locator(".card").first.click()
    expect(page.locator(".why h2")).to_contain_text(HOSTILE)
    expect(page.locator(".workbench img")).to_have_count(0)


@pytest.mark.soak
def test_an_example_formula_case_by_keyboard_alone(serve, page):
    def tab_to(locator):
        for _ in range(40):
            if locator.evaluate("item => item === document.activeElement"):
                return
            if page.evaluate("document.activeElement.matches('.cm-content')"):
                page.keyboard.press("Escape")
            page.keyboard.press("Tab")
        pytest.fail(f"the keyboard does not reach {locator}")

    kept = written("# mine\n", "margin.yaml")
    page.goto(serve().address)
    tab_to(page.get_by_role("button", name="Formula"))
    page.keyboard.press("Enter")
    example = (CASES / "margin.yaml").read_text(encoding="utf-8")
    expect_betas(page, results_of(example, "--method", "form"), None, "1")
    expect(page.locator(".standing")).to_have_text(["✓ above target 3.8", "✕ below target 3.8"])
    expect(page.get_by_role("tab")).to_have_text(["Why", "What if", "Assessment"])

    tab_to(page.locator(".card").first)
    page.keyboard.press("Enter")
    expect(page.locator(".variables")).to_contain_text("uniform")
    expect(page.locator(".card").first).to_be_focused()

    # β = (mean - 100) / 25 reaches 3.8 at a mean of 195 (closed form).
    tab_to(page.locator(".cm-content"))
    page.keyboard.press("Control+a")
    normal = "format: 1\ntarget: 3.8\nvariables:\n  R: {distribution: normal, mean: 180, sd: 20}\n"
    page.keyboard.insert_text(
        normal := normal + "  S: {distribution: normal, mean: 100, sd: 15}\nlimit_states: {g: R - S}\n"
    )
    expect(page.locator(".card .beta")).to_have_text(["β 3.20"])
    tab_to(page.get_by_role("tab", name="Why"))
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    tab_to(page.get_by_label("Input", exact=True))
    page.keyboard.type("R, mean")
    expect(page.get_by_role("option")).to_have_text(["R, mean = 180"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator(".answer")).to_contain_text("The target is met at 195 and above.")
    expect(page.locator(".what_if svg")).to_contain_text(re.compile("target 3.8.*now: 180.*just met: 195"))
    upper = page.get_by_label("To", exact=True)
    upper.fill("")
    upper.press_sequentially("190,5")
    expect(page.locator(".answer")).to_contain_text("The target is missed in the whole range")
    expect(page.locator(".answer")).to_contain_text("190.5")
    expect(upper).to_have_value("190,5")

    page.keyboard.press("Control+s")
    expect(page.locator(".state")).to_have_text("✓ Saved")
    assert (kept.read_text(), Path("margin-2.yaml").read_text()) == ("# mine\n", normal)

    # What is typed without a connection is offered again when the page has been loaded anew.
    page.evaluate("window.socket.disconnect()")
    type_over(page, "180", "205")
    page.once("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(page.locator(".card .beta")).to_have_text(["β 4.20"])
    expect(page.locator(".state")).to_have_text("● Not saved")

    # Undo does not reach back into the former case.
    page.get_by_role("button", name="Open").click()
    page.get_by_role("button", name="Starter").click()
    press(page, "Discard the changes")
    expect(page.locator(".current svg")).to_be_visible()
    starter = text_in(page)
    page.locator(".cm-content").press("Control+z")
    assert text_in(page) == starter
