"""Dams from drawings and monolith tables. Each is compared with the same dam typed out, or with a hand calculation."""

from pathlib import Path

import ezdxf
import openpyxl
import pytest
import yaml
from pytest import approx
from support import command, dam

import pmcd_ot
from pmcd_ot.errors import InputError

SECTION = [[0, 0], [11, 0], [2, 12], [0, 12]]
GALLERY = [[1, 2], [3, 2], [3, 5], [1, 5]]
DRAINS = {"distance": 2, "monitored": True}


def draw(name="dam.dxf", moved=lambda x, z: (x, z), **layers):
    """A drawing in millimetres."""
    document = ezdxf.new(units=4)
    for layer, corners in layers.items():
        points = [[1000 * value for value in moved(*corner)] for corner in corners]
        document.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": layer})
    document.saveas(name)


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


def case_file(monolith, table=None, **keys):
    if table:
        write("table.csv", table)
        monolith = {"table": "table.csv", "section": SECTION, **monolith}
    write("dam.yaml", yaml.safe_dump(dam(monolith, **keys), sort_keys=False))
    return "dam.yaml"


def statics(case):
    forces = command("forces", case, "--json").json["forces"]
    return {f["monolith"]: [f["vertical"], f["horizontal"], f["moment"], f["base_length"]] for f in forces}


def monoliths(table, **typical):
    return pmcd_ot.load_case(case_file(typical, table)).spec.monoliths


def refusal(table, **typical):
    with pytest.raises(InputError) as error:
        pmcd_ot.load_case(case_file(typical, table))
    return str(error.value)


def warnings_of(case):
    return " ".join(command("check", case, "--json").json["warnings"])


def test_a_drawn_section_has_the_forces_of_the_typed_one():
    typed = statics(case_file({"section": SECTION, "voids": [{"section": GALLERY}], "width": 3}))
    draw(concrete=SECTION, gallery=GALLERY)
    assert statics(case_file({"section": {"DXF": "dam.dxf"}, "width": 3}))["M1"] == approx(typed["M1"])
    assert typed["M1"][0] == approx(3 * (24 * (78 - 6) - 100 * 11 / 2))


@pytest.mark.parametrize(
    "table",
    [
        "name;section.at\nM1;1000 8000\nM2;[30500, 4000]\n",
        'name,section at\nM1,"1000,8000"\nM2,30500.5; 4000\n',
        "name;section.at.x;section.at.y\nM1;1000;8000\nM2;30500;4000\n",
    ],
)
def test_a_table_picks_the_section_of_each_monolith_from_one_drawing(table):
    draw(high=SECTION, low=[[30 + x / 2, z] for x, z in SECTION], gallery=GALLERY)
    high, low = monoliths(table, section={"dxf": "dam.dxf"})
    assert sorted(map(list, high.section)) == sorted(SECTION) and len(high.voids) == 1
    assert max(x for x, _ in low.section) == 35.5 and not low.voids


def test_a_body_is_picked_by_a_point_and_a_bad_point_is_refused():
    pillar = [[20, 0], [23, 0], [23, 14], [20, 14]]
    draw(section=SECTION, pillar=pillar)
    body = {"section": {"dxf": "dam.dxf", "at": [21000, 100]}, "width": 2}
    (monolith,) = monoliths(None, section={"dxf": "dam.dxf", "at": [500, 500]}, width=5, bodies=[body])
    assert sorted(map(list, monolith.bodies[0].section)) == sorted(pillar)
    assert "is not a point" in refusal(None, section={"dxf": "dam.dxf", "at": "heel"})
    assert "needs both x and y" in refusal("name;section.at.x\nM1;5\n", section={"dxf": "dam.dxf"})


def test_a_drawing_is_mirrored_and_moved_with_its_bodies():
    pillar = [[0, 0], [11, 0], [11, 3], [4, 14], [0, 14]]
    typed = statics(case_file({"section": SECTION, "width": 5, "bodies": [{"section": pillar, "width": 2}]}))
    draw(moved=lambda x, z: (700 - x, z - 50), sill=SECTION, pillar=pillar)
    section = {"dxf": "dam.dxf", "layer": "sill", "lower_left": [0, 0]}
    drawn = {"section": section, "width": 5, "bodies": [{"section": {"dxf": "dam.dxf", "layer": "pillar"}, "width": 2}]}
    assert "The key `mirrored` says" in warnings_of(case_file(drawn))
    section["mirrored"] = True
    assert statics(case_file(drawn))["M1"] == approx(typed["M1"])
    assert "dam.dxf" not in warnings_of("dam.yaml")


def test_a_slip_in_the_keys_of_a_drawing_has_its_line():
    message = refusal(None, section={"dxf": "dam.dxf", "layers": "a"})
    assert "line 9, monoliths[1].section.layers: unknown key; did you mean 'layer'" in message
    assert "is written {dxf: dam.dxf}" in refusal(None, section="dam.dxf")


@pytest.mark.parametrize(("level", "gallery"), [(1, 6), (6, 0)])
def test_rock_level_cuts_the_section_and_its_gallery(level, gallery):
    case = case_file({"section": SECTION, "voids": [{"section": GALLERY}], "width": 3, "rock_level": level})
    base, head = 11 - 0.75 * level, 10 - level
    vertical, horizontal, _, length = statics(case)["M1"]
    assert vertical == approx(3 * (24 * ((base + 2) / 2 * (12 - level) - gallery) - 10 * head * base / 2))
    assert (horizontal, length) == approx((3 * 5 * head**2, base))


def test_a_cut_through_a_gallery_and_a_body_is_the_dam_drawn_so():
    def plate(level):
        return [{"section": [[0, level], [0.8, level], [0.8, 12], [0, 12]], "width": 4}]

    cut = statics(case_file({"section": SECTION, "voids": [{"section": GALLERY}], "bodies": plate(0), "rock_level": 4}))
    upper = {"section": [[0, 4], [8, 4], [2, 12], [0, 12]], "voids": [{"section": [[1, 4], [3, 4], [3, 5], [1, 5]]}]}
    assert cut["M1"] == approx(statics(case_file(upper | {"bodies": plate(4)}))["M1"])


def test_rows_override_the_typical_monolith():
    table = (
        "Lamellförteckning\n\n"
        "Monolith;Width [mm];Rock level (m a.s.l.);Drains;drains.efficiency [%];Anchors force [MN];Note\n"
        "A;8500;1,5;;40;1,2;wet\nB;;2,25;none;;none;\nTotal;8500;;;;;\n"
    )
    first, second = monoliths(table, width=6, drains=DRAINS, anchors=[{"x": 1}])
    assert (first.name, first.width, first.rock_level, first.anchors[0].force) == ("A", 8.5, 1.5, 1200)
    assert (first.drains.distance, first.drains.efficiency.value, first.anchors[0].x) == (2, approx(0.4), 1)
    assert (second.name, second.width, second.rock_level, second.drains, second.anchors) == ("B", 6, 2.25, None, [])


def test_a_workbook_may_have_headings_of_its_own_and_choose_the_drawn_layer():
    draw(low=SECTION, high=[[0, 0], [14, 0], [2, 15], [0, 15]])
    book = openpyxl.Workbook()
    for row in (["Lamell", "B", "Year", "section.layer"], [1, 7.5, 1951, "low"], [2, 9, 1953, "high"]):
        book.active.append(row)
    book.save("table.xlsx")
    table = {"file": "table.xlsx", "columns": {"Lamell": "name", "B": "width", "Year": "ignore"}}
    found = statics(case_file({"table": table, "section": {"dxf": "dam.dxf"}}))
    assert found["1"][0] == approx(7.5 * (24 * 78 - 550)) and found["2"][0] == approx(9 * (24 * 120 - 700))


def test_columns_reach_variables_and_named_items():
    anchors = [{"name": "up", "x": 1, "force": 10}, {"name": "down", "x": 3, "force": 20}]
    typical = {"anchors": anchors, "variables": {"tan_basic_friction": {"mean": 0.7, "cov": 0.1}}}
    (monolith,) = monoliths("name,anchors.down.force,variables.tan_basic_friction.sd\nA,55,0.04\n", **typical)
    assert [anchor.force for anchor in monolith.anchors] == [10, 55]
    assert monolith.variables["tan_basic_friction"].parameters == {"mean": 0.7, "sd": 0.04}
    assert "has 2 of these" in refusal("name,anchors.force\nA,55\n", **typical)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (
            "name,widht\nA,3\n",
            "line 1, widht: 'widht' is not a key of a monolith that a cell can hold; did you mean 'width'",
        ),
        ("name,Width [m]\nA,3\nB,-4\n", "line 3, Width [m]: must be greater than 0"),
        ("name,width\nA,3\nB,about 4\n", "line 3, width:"),
        ("name,width [kg]\nA,3\n", "kg cannot be converted to m"),
        ("name,width,Bredd\nA,3,4\n", "the column 'width' holds width too"),
        ("name,width\nA,3\n,4\n", "line 3, name: the monolith has no name"),
        ("name,type\nA,arch\n", "line 2, type: 'arch' is not known"),
        ("name,drains\nA,3\n", "line 2, drains: only yes, no or none can stand here"),
        ("name,anchors.x,anchors.force\nA,1,50\nB,1,\n", "line 3, anchors.force: this key is required"),
    ],
)
def test_a_fault_names_the_row_and_the_column(table, words):
    message = refusal(table)
    assert message.startswith("table.csv") and words in message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,Rock level\nA,1\nB,-2\n", "table.csv, line 3, Rock level: the rock at -2 lies below the section"),
        ("name,width\nA,1\nA,2\n", "the name 'A' is used twice"),
        ("name,rock_level\nA,1\nB,9\n", "(first met at B, line 3 of table.csv)"),
    ],
)
def test_a_fault_that_only_the_models_see_names_the_row(table, words):
    outcome = command("check", case_file({"drains": {"distance": 5}}, table))
    assert outcome.status == 2 and words in " ".join(outcome.err.split()) and "table.csv" in outcome.err


def test_a_slip_in_the_typical_monolith_is_reported_once():
    message = refusal("name,width\nA,1\nB,2\nC,3\n", contakt="smooth")
    assert message.count("did you mean 'contact'") == 1 and message.startswith("dam.yaml, line ")


def test_doubtful_cells_get_a_warning():
    bond = {"cohesion": {"distribution": "lognormal", "mean": 300, "cov": 0.3}}
    found = warnings_of(case_file({"bond": bond}, "name,width,bond.cohesion\nA,,250\nB,4,200\nLevels in RH2000\n"))
    assert "line 2, 4 is empty, and the typical monolith has no value either, so it is 1 m" in found
    assert "bond.cohesion.mean" in found and "line 4 has only a name" in found


@pytest.mark.parametrize("names", [("A", "B"), ("M1", "M12"), ("M2", "M3"), ("L", "R")])
def test_a_row_that_keeps_all_typical_values_is_a_monolith_without_a_warning(names):
    table = "name,width\n{},\n{},4\n".format(*names)
    assert [(monolith.name, monolith.width) for monolith in monoliths(table, width=5)] == [(names[0], 5), (names[1], 4)]
    assert warnings_of(case_file({"width": 5}, table)) == ""


def test_a_row_of_units_may_have_a_word_under_the_names():
    assert [(monolith.name, monolith.width) for monolith in monoliths("name,width\nnr,mm\nM1,4000\n")] == [("M1", 4)]


def test_a_typical_value_that_every_row_replaces_is_unused():
    found = warnings_of(case_file({"width": 5}, "name,width\nA,3\nB,4\n"))
    assert "The key width of the typical monolith has no effect" in found


def test_a_sweep_changes_one_row_and_cuts_anew():
    draw(concrete=SECTION)
    case = case_file({"section": {"dxf": "dam.dxf"}}, "name,rock_level\nA,1\nB,2\n", limit_states=["sliding"])
    changed = pmcd_ot.assess(pmcd_ot.load_case(case).with_inputs({"B.rock_level": 4}), method="form")
    assert [forces.base_length for forces in changed.forces] == approx([10.25, 8])
    assert {file.name for file in changed.run.files} == {"dam.yaml", "dam.dxf", "table.csv"}


def test_chainages_and_columns_of_yes_and_no_are_read():
    found = monoliths("Block;Chainage;Drains\nA;0+004;ja\nB;1+250,5;no\n", drains=DRAINS)
    assert [(monolith.chainage, bool(monolith.drains)) for monolith in found] == [(4, True), (1250.5, False)]
    assert "has no drains to keep" in refusal("name,drains\nA,yes\n")


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ({"anchors": [{"x": 1, "force": 9}, {"x": 9, "force": 9}]}, r"anchors\[2\]: lies in what rock_level 6 cuts"),
        ({"point_loads": [{"x": 1, "z": 5, "vertical": 9}]}, r"point_loads\[1\]: lies in what"),
        ({"bodies": [{"volume": 3, "centroid": [2, 1]}]}, r"bodies\[1\]: lies in what"),
        ({"lift_joints": [{"level": 6}]}, r"lift_joints\[1\]: lies in what"),
        ({"rock_level": 11}, "rock_level: 11 is not below the retention level"),
    ],
)
def test_what_the_cut_removes_is_not_counted(keys, place):
    with pytest.raises(InputError, match=place):
        pmcd_ot.load_case(dam({"section": SECTION, "rock_level": 6} | keys))


def test_a_drawing_in_other_coordinates_than_the_case_is_pointed_out():
    draw(moved=lambda x, z: (x + 3, z - 100), concrete=SECTION)
    found = warnings_of(case_file({"section": {"dxf": "dam.dxf"}, "point_loads": [{"x": 1, "z": -88, "vertical": 9}]}))
    assert "far below the water at 10. The key `lower_left`" in found and "a point load lies beside it" in found
    assert "above the water at 10; `lower_left`" in refusal(None, section={"dxf": "dam.dxf", "lower_left": [0, 50]})
