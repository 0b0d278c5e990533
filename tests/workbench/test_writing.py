"""The text that New dam and Add write, and what the editor offers. The expected texts are written out by hand."""

from collections import Counter
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CASES, command, written

import pmcd_ot
from pmcd_ot.errors import Fault, InputError
from pmcd_ot.reading.key_tree import Key
from pmcd_ot.workbench.work.vocabulary import CaseWords, vocabulary
from pmcd_ot.workbench.writing.additions import NAME, Addition, Form, additions
from pmcd_ot.workbench.writing.completion import completions, explanation
from pmcd_ot.workbench.writing.new_dam import DIMENSIONS, LEVELS, new_dam_text
from pmcd_ot.workbench.writing.rewriting import data_of, rewritten
from pmcd_ot.workbench.writing.yaml_text import on_one_line

DAM = """\
# Älvkarleby 😀
format: 1
water: {retention_level: 10}   # from the permit

# The blocks
monoliths:
  - name: A
    section: [[0, 0], [9, 0], [0, 12]]  # as built
    # the next one
  - {name: B, section: [[0, 0], [8, 0], [0, 12]]}
"""


@cache
def keys(*plugins, is_dam=True):
    told = []
    vocabulary(told.append, plugins, CaseWords(is_dam, variables=("tan_dilation",)))
    return told[-1]


def form_for(title, *monoliths, root=None, situations=()):
    offered = additions(root or keys())
    addition = next(own for own in offered if own.title == title and own.of_monolith == bool(monoliths))
    return Form(addition, monoliths or (0,), situations)


def added(text, form, **texts):
    """Fill in a form. `a__0__b` is the field at the path (a, 0, b)."""
    group = form.group(data_of(text))
    paths = {tuple(int(s) if s.isdigit() else s for s in name.split("__")): value for name, value in texts.items()}
    paths = {{("NAME",): NAME, ("VALUE",): ()}.get(path, path): value for path, value in paths.items()}
    assert paths.keys() <= {field.path for field in group.fields}
    return form.added(text, group, paths)


def test_a_constant_with_a_scatter_is_refused_in_the_words_of_the_form():
    with pytest.raises(InputError, match="Horizontal: a constant has no scatter"):
        added(DAM, form_for("Point loads", 0), horizontal__value="500", horizontal__sd="100")


def test_the_form_of_the_flood_shows_the_crests():
    groups = form_for("Flood").group(data_of(DAM)).groups
    assert [group.title for group in groups if group.is_usual] == ["Spillways: add one", "Crests: add one"]


def test_an_addition_goes_to_its_place_and_leaves_all_else_as_it_is():
    drains = added(DAM, form_for("Drains", 0), distance="2,5", monitored="true")
    assert drains.text == DAM.replace("built\n", "built\n    drains: {distance: 2.5, monitored: true}\n")
    assert drains.line == 9
    anchor = added(DAM, form_for("Anchors", 1), force="1 500", x="1").text
    assert anchor == DAM.replace("12]]}", "12]], anchors: [{force: 1500, x: 1}]}")
    ice = added(DAM, form_for("Ice"), region="norrland").text
    assert ice == DAM.replace("permit\n", "permit\nice: {region: norrland}\n")
    flood = added(
        DAM, form_for("Flood"), quantiles="100\t40,5\n1000; 60\n", crests__0__level="12", crests__0__length="9"
    )
    lines = "flood:\n  quantiles: [[100, 40.5], [1000, 60]]\n  crests:\n    - {level: 12, length: 9}\n"
    assert flood.text == DAM.replace("permit\n", "permit\n" + lines)
    both = data_of(added(DAM, form_for("Bond", 0, 1), cohesion__mean="400", cohesion__sd="80").text)["monoliths"]
    assert [monolith["bond"] for monolith in both] == [{"cohesion": {"mean": "400", "sd": "80"}}] * 2


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Ice: {Thickness: '0,6', reduction: yes}  # why", "Ice: {reduction: yes, region: svealand}  # why"),
        ("ice:\n  thickness: 0.6 # why\n  reduction: yes", "ice:\n  # why\n  reduction: yes\n  region: svealand"),
        ("ice:\n\tthickness: 0.6", "ice:\n\tregion: svealand"),
        ("ice:   # to come", "ice: {region: svealand}   # to come"),
        ("ice: {}", "ice: {region: svealand}"),
    ],
)
def test_an_entry_that_is_there_is_changed_in_place(before, after):
    assert added(DAM + before, form_for("Ice"), region="svealand", thickness="").text == DAM + after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a:\n- x: 1 # c\nb: 2\n", "a:\n- x: 1 # c\n- {x: 2}\nb: 2\n"),
        ("a: &k\n    -   x: 1\n", "a: &k\n    -   x: 1\n    - {x: 2}\n"),
        ("a: [{x: 1},  # c\n ]\n", "a: [{x: 1}, {x: 2},  # c\n ]\n"),
        ("a: {x: 1}\n", "a: [{x: 1}, {x: 2}]\n"),
        ("a:\n  x: 1 # c\n", "a:\n  - x: 1 # c\n  - {x: 2}\n"),
        ("b: &k [{x: 1}]\na: *k\n", "b: &k [{x: 1}]\na: [{x: 1}, {x: 2}]\n"),
        ("b: |\n  text\n\n# end\n", "b: |\n  text\na:\n  - {x: 1}\n  - {x: 2}\n\n# end\n"),
        ("{b: 1}", "{b: 1, a: [{x: 1}, {x: 2}]}"),
    ],
)
def test_a_list_grows_in_the_style_that_it_has(before, after):
    assert rewritten(before, ["a"], [{"x": "1"}, {"x": "2"}]) == after


def test_monoliths_that_are_copies_of_each_other():
    text = (CASES / "gated-spillway.yaml").read_text(encoding="utf-8")
    assert "changes P2 too" in added(text, form_for("Lift joints", 0), level="120").remark
    copy = added(text, form_for("Anchors", 1), force="100", x="3")
    assert [len(monolith.get("anchors", ())) for monolith in data_of(copy.text)["monoliths"]] == [1, 2, 0]
    every = added(text, form_for("Anchors", 0, 1, 2), force="100", x="3")
    assert [len(monolith["anchors"]) for monolith in data_of(every.text)["monoliths"]] == [2, 2, 1]
    assert (copy.remark, every.remark) == ("", "")


def test_the_first_situation_that_is_listed_does_not_drop_the_others():
    form = form_for("Situations", situations=["1", "5", "6"])
    listed = data_of(added(DAM, form, name="6", occurrence="0,01").text)["situations"]
    assert listed == ["1", "5", {"name": "6", "occurrence": "0.01"}]
    with pytest.raises(pmcd_ot.InputError, match="Correct the errors"):
        added(DAM, form_for("Situations"), name="6")


def stated_values(data, path=()):
    """Count each value with the keys above it. A list and its only item, and a name and its long form, are the same."""
    if isinstance(data, dict):
        parts = [stated_values(value, (*path, key)) for key, value in data.items()]
    elif isinstance(data, list):
        parts = [stated_values(item, path) for item in data]
    else:
        return Counter([(tuple(key for key in path if key not in ("name", "value", "file", "date")), data)])
    return sum(parts, Counter())


def all_groups(group):
    """Those that give a key in another way are left out, since they are meant to replace it."""
    yield group
    for inner in group.groups:
        if not inner.is_alternative and inner.title != "In another way":
            yield from all_groups(inner)


def one_more_value(form, text, number):
    """Type into the first empty field of the form's group with this number."""
    group = form.group(data_of(text))
    rows = [row for inner in list(all_groups(group))[number : number + 1] for row in inner.rows]
    empty = [own for row in rows if not row.key.keys or row.key.is_variable for own in row.fields if not own.text]
    new = str(len(text))  # another value at each use
    texts = {own.path: f"7 {new}" if own.key.takes_pair or own.key.takes_pairs else new for own in empty[:1]}
    texts |= {NAME: f"name_{new}"} if form.addition.kind == "named" else {}
    texts |= {("width",): "7"} if form.addition.is_monolith else {}
    texts |= {("name",): "1"} if form.addition.title == "Situations" and form.addition.kind == "item" else {}
    return form.added(text, group, texts).text


@pytest.mark.soak
@pytest.mark.parametrize(
    "path", [*sorted(CASES.glob("*.yaml")), CASES / "owner-dam" / "dam.yaml"], ids=lambda p: p.stem
)
def test_no_form_takes_a_stated_value_away_when_something_is_added(path):
    """Each part of each form is used twice, so that the second use meets what the first has written."""
    original = path.read_text(encoding="utf-8")
    uses = 0
    for addition in additions(keys(is_dam="monoliths" in data_of(original))):
        form = Form(addition, situations=["1"])
        for number, _ in enumerate(all_groups(form.group(data_of(original)))):
            text = original
            for _ in range(2):
                try:
                    longer = one_more_value(form, text, number)
                except InputError:
                    break
                assert not stated_values(data_of(text)) - stated_values(data_of(longer)), addition.title
                text = longer
                uses += 1
    assert uses >= 20


def test_a_listed_situation_gets_a_further_load_and_keeps_its_values():
    text = DAM + "situations:\n  - {name: 4.2, occurrence: 0.001, point_loads: [{x: 0, z: 9, horizontal: 140}]}\n"
    form = form_for("Situations")
    crane = {"point_loads__0__x": "2", "point_loads__0__vertical__value": "20"}
    longer = added(text, form, name="4,2", occurrence="1e-3", **crane).text
    assert longer == text.replace("140}]", "140}, {x: 2, vertical: 20}]")
    with pytest.raises(InputError, match=r"Situation 4.2 has “occurrence: 0.001” already"):
        added(text, form, name="4.2", occurrence="0,01")


def test_the_situation_after_an_earthquake_keeps_its_earthquake_when_it_gets_keys():
    text = added(
        DAM + "situations: [after_earthquake]", form_for("Situations"), name="after_earthquake", ice="true"
    ).text
    assert data_of(text)["situations"] == [{"name": "after_earthquake", "after_earthquake": "true", "ice": "true"}]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("  - {water_level: 11}  # 1968\n", "  - {water_level: 11, year: 2}  # 1968\n  - {water_level: 12}\n"),
        ("    water_level: 11  # 1968\n", "    - water_level: 11  # 1968\n      year: 2\n    - {water_level: 12}\n"),
    ],
)
def test_the_carried_loads_are_shown_and_kept(before, after):
    start = DAM + "survival:\n  loads:\n"
    form = form_for("Survival")
    groups = form.group(data_of(start + before)).groups
    assert [group.title for group in groups] == ["Loads, no. 1", "Loads: add one"]
    assert added(start + before, form, loads__0__year="2", loads__1__water_level__value="12").text == start + after


def test_a_name_in_another_spelling_is_not_written_over():
    with pytest.raises(InputError, match="already"):
        added(DAM + "variables: {Tan_dilation: 0.2}", form_for("Variables"), NAME="tan_dilation", value="0,1")


def test_a_form_says_what_it_replaces_where_its_field_was_empty():
    drained = added(DAM, form_for("Drains", 1), distance="2").text
    assert "“Distance” replaces what B had" in added(drained, form_for("Drains", 0, 1), distance="3").remark
    assert added(drained, form_for("Drains", 0, 1), monitored="true").remark == ""
    assert added(drained, form_for("Drains", 1), distance="3").remark == ""
    assert "replaces what A had" in added(DAM, form_for("Section", 0), dxf="a.dxf").remark
    assert "Section" not in [row.title for row in form_for("Other values", 0).group(data_of(DAM)).rows]


def test_a_form_for_every_monolith_adds_after_the_items_that_each_has():
    """No part of the product has a list within an entry of a monolith, but that of a plug-in may."""
    strut = {"type": "object", "properties": {"x": {"type": "number"}}}
    props = Key("props", {"type": "object", "properties": {"struts": {"type": "array", "items": strut}}}, {})
    text = DAM.replace("name: B,", "name: B, props: {struts: [{x: 1}]},")
    longer = added(text, Form(Addition(props, "entry", of_monolith=True), (0, 1)), struts__0__x="2").text
    struts = [monolith["props"]["struts"] for monolith in data_of(longer)["monoliths"]]
    assert struts == [[{"x": "2"}], [{"x": "1"}, {"x": "2"}]]


def test_the_yearly_loss_of_an_anchor_is_not_in_mm():
    assert keys().at(["monoliths", 0, "anchors", 0, "loss_over_time", "rate"]).unit == ""


def test_variables_reasons_and_single_values():
    text = added(DAM, form_for("Variables", 0), NAME="tan_dilation", value="0,1").text
    text = added(text, form_for("Confirmed"), NAME="blasted_surface", VALUE="Drawing #4: yes").text
    text = added(text, form_for("Other values"), name="No: 1", criteria="ridas\nnorway").text
    data = data_of(text)
    assert data["monoliths"][0]["variables"] == {"tan_dilation": "0.1"}
    assert data["confirmed"] == {"blasted_surface": "Drawing #4: yes"}
    assert (data["name"], data["criteria"]) == ("No: 1", ["ridas", "norway"])


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        ({"q100": "1,250"}, "may mean 1.250 or 1250"),
        ({"q100": "900 m3/s"}, "not a number"),
        ({"quantiles": "100"}, "not two numbers"),
        ({"rating": "1 2\n3 4", "rating__table": "a.csv"}, "two ways"),
    ],
)
def test_a_field_that_could_be_misread_is_refused(texts, words):
    with pytest.raises(pmcd_ot.InputError, match=words):
        added(DAM, form_for("Flood"), **texts)


def test_a_key_that_takes_several_forms_is_written_in_the_one_that_was_typed():
    texts = {"rating": "curve 2.xlsx", "bands": "fit", "previous_pool__hydrograph": "triangular"}
    flood = data_of(added(DAM, form_for("Flood"), **texts).text)["flood"]
    assert flood == {"rating": {"table": "curve 2.xlsx"}, "bands": "fit", "previous_pool": {"hydrograph": "triangular"}}
    drawn = added(DAM, form_for("Section", 0), dxf="a.dxf").text
    assert drawn == DAM.replace("[[0, 0], [9, 0], [0, 12]]", "{dxf: a.dxf}")


@settings(max_examples=60)
@given(st.text(min_size=1, max_size=12) | st.sampled_from(["null", "~", "a: b", "a #b", "- a", "1,5", "*a", "<<"]))
def test_a_user_s_text_is_read_back_as_it_was_typed(text):
    assert data_of(f"a: {on_one_line(text)}\nb: {on_one_line([text])}") == {"a": text, "b": [text]}


def test_no_form_changes_what_the_user_has_not_touched():
    text = (CASES / "owner-dam" / "dam.yaml").read_text(encoding="utf-8")
    data = data_of(text)
    forms = [Form(addition) for addition in additions(keys())]
    given_forms = [(form, group) for form in forms if (group := form.group(data)).is_given]
    assert len(given_forms) >= 9
    for form, group in given_forms:
        with pytest.raises(pmcd_ot.InputError, match="Nothing is changed"):
            form.added(text, group, {field.path: field.text for field in group.fields})
    longer = added(text, form_for("Flood"), design_flood="900").text
    assert longer == text.replace("each level\n", "each level\n  design_flood: 900\n")


def test_a_plug_in_gets_its_form_with_units():
    root = keys(str(CASES.parent / "examples" / "waves" / "pmcd_ot_waves.py"))
    form = form_for("Waves", root=root)
    assert [(row.title, row.key.unit) for row in form.group({}).rows] == [("Height", "m"), ("Wavelength", "m")]
    assert "\nwaves: {height: 0.8, wavelength: 20}\n" in added(DAM, form, height__value="0,8", wavelength="20").text


def answers(kind, **own):
    first = {question.name: question.first.get(kind, "") for question in (*LEVELS, *DIMENSIONS)}
    site = {"name": "Dam #1: north", "contact": "blasted", "region": "norrland", "consequence_class": "B"}
    return first | site | {"type": kind} | own


@pytest.mark.parametrize(
    ("kind", "own", "volume"),
    [
        ("gravity", {}, 10 * (5 * 18 + 12 * 15 / 2)),
        ("gravity", {"neck": "0", "lean": "0,5", "tailwater_level": "101", "region": "no ice"}, 10 * 18 * (5 + 17) / 2),
        ("buttress", {}, 8 * 1.5 * 18 + 2.5 * 18 * (19.5 + 1.5) / 2),
    ],
)
def test_a_new_dam_has_no_warning_and_the_volume_that_its_answers_give(kind, own, volume):
    """The volumes are those of rectangles and triangles, and 23.5 kN/m³ is the model code's concrete."""
    path = written(new_dam_text(answers(kind, **own)))
    found = command("check", path, "--json").json
    assert (pmcd_ot.load_case(path).name, found["warnings"], found["gaps"]) == ("Dam #1: north", [], [])
    loads = pmcd_ot.assess(pmcd_ot.load_case(path), method="taylor").forces[0].loads
    weight = sum(load.vertical for load in loads if "weight" in load.name)
    assert weight == pytest.approx(23.5 * volume)


@pytest.mark.soak
@pytest.mark.parametrize("kind", ["gravity", "buttress"])
def test_the_first_answers_give_a_dam_that_is_assessed_without_a_warning(kind):
    found = command("run", written(new_dam_text(answers(kind))), "--json").json
    assert (found["warnings"], found["gaps"]) == ([], [])


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ({"retention_level": "11"}, "above the rock"),
        ({"base_length": "2"}, "The base"),
        ({"width": ""}, "give a number"),
    ],
)
def test_answers_that_make_no_dam_are_refused_in_the_form_s_words(own, words):
    with pytest.raises(pmcd_ot.InputError, match=words):
        new_dam_text(answers("gravity", **own))


@pytest.mark.parametrize(
    ("before", "offered", "withheld"),
    [
        (DAM, "ice", "water"),
        (DAM + "  - name: C\n    ", "drains", "name"),
        (DAM + "  - ", "section", "ice"),
        (DAM + "  - drains: {distance: 2, ", "monitored", "distance"),
        (DAM + "  - drains:\n      monitored: ", "true", "distance"),
        (DAM + "  - contact: ", "blasted", "name"),
        (DAM + "  - bond: {cohesion: {distribution: ", "lognormal", "mean"),
        (DAM + "criteria: [ridas, ", "norway", "ice"),
        (DAM + "limit_states:\n  - ", "shear", "ice"),
        (DAM + "variables:\n  ", "tan_dilation", "mean"),
        (DAM + "variables:\n  tan_dilation: {", "mean", "ice"),
    ],
)
def test_completion_offers_what_may_stand_at_the_cursor(before, offered, withheld):
    labels = [option["label"] for option in completions(keys(), before)]
    assert offered in labels and withheld not in labels


def test_hover_gives_the_meaning_and_the_unit_and_nothing_in_a_comment():
    key = explanation(keys(), DAM + "  - bond: {", "Cohesion")
    assert key == {"name": "cohesion", "unit": "kPa", "meaning": "The cohesion of the bonded contact, in kPa."}
    assert explanation(keys(), DAM + "  - bond: {cohesion: ", "400") == key
    assert explanation(keys(), DAM + "  - bond: {cohesion: {", "mean")["unit"] == "kPa"
    assert explanation(keys(), DAM + "# ", "ice") is None
    assert completions(keys(), DAM + "notes: about ") == completions(keys(), "a: [}\n") == []


def test_a_further_monolith_starts_as_the_last_one_and_needs_a_width():
    form = form_for("Monoliths")
    with pytest.raises(pmcd_ot.InputError, match="Width"):
        added(DAM, form, name="C")
    wide = DAM.replace("name: B,", "name: B, width: 10, rock_level: 2, contact: blasted, drains: {distance: 2},")
    _, last, new = data_of(added(wide, form, name="C").text)["monoliths"]
    assert new == {"name": "C", "section": last["section"], "width": "10", "contact": "blasted"}
    with pytest.raises(pmcd_ot.InputError, match="Width"):
        added(wide, form, name="C", width="")


def test_a_fault_of_a_form_for_every_monolith_names_the_monolith():
    fault = Fault("give only one", key="monoliths[2].drains")
    assert "(B, together with" in form_for("Drains", 0, 1).placed(fault, data_of(DAM)).cause


def test_the_flood_s_form_shows_the_spillways_and_has_the_trend_last():
    group = form_for("Flood").group(data_of(DAM))
    assert [inner.title for inner in group.groups if inner.is_usual] == ["Spillways: add one", "Crests: add one"]
    assert group.rows[-1].key.name == "trend"
