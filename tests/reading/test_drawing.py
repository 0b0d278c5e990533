"""Drawings as CAD programs and their users make them. Expected areas are closed forms."""

import math
from itertools import pairwise

import ezdxf
import pytest
import shapely
from ezdxf.addons import r12writer
from hypothesis import given, settings
from hypothesis import strategies as st

from pmcd_ot import limits
from pmcd_ot.errors import InputError
from pmcd_ot.reading.drawings import dxf
from pmcd_ot.reading.drawings.drawing import outline_in

DAM = [(0, 100), (17, 100), (5, 115), (5, 118), (0, 118)]
AREA = 5 * 18 + 12 * 15 / 2
GALLERY = [(2, 102), (4, 102), (4, 105), (2, 105)]
FRAME = [(-20, 80), (60, 80), (60, 150), (-20, 150)]


def read_outline(path, *options):
    return outline_in(dxf.read_dxf(path), *options)


def on(layer):
    return {"dxfattribs": {"layer": layer}}


def scaled(points, factor, dx=0, dy=0):
    return [(x * factor + dx, y * factor + dy) for x, y in points]


def edges(points):
    return list(pairwise([*points, points[0]]))


class Sheet:
    def __init__(self, folder, units=6, version="R2010"):
        self.path, self.document = folder / "section.dxf", ezdxf.new(version, units=units)
        self.space = self.document.modelspace()

    def loop(self, points, layer="0"):
        self.space.add_lwpolyline(points, format="xyb", close=True, **on(layer))
        return self

    def lines(self, pairs, layer="0"):
        for start, end in pairs:
            self.space.add_line(start, end, **on(layer))
        return self

    def read(self, *layers, unit=None, fmt="asc"):
        self.document.saveas(self.path, fmt=fmt)
        return read_outline(self.path, layers, unit)

    def refusal(self, *layers, **options):
        with pytest.raises(InputError, match=r"section\.dxf") as error:
            self.read(*layers, **options)
        return str(error.value)


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


def area(points):
    return shapely.Polygon(points).area


def is_dam(outline, voids=0):
    return sorted(outline.outer) == sorted(DAM) and len(outline.inner) == voids


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_inner_loops_are_found_among_text_dimensions_and_hatches(sheet, fmt):
    sheet.loop(DAM, "Betong").loop(GALLERY, "Galleri")
    sheet.space.add_circle((8, 104), 0.75, **on("Betong"))
    sheet.space.add_text("M1").set_placement((30, 130))
    sheet.space.add_linear_dim((0, 97), (0, 100), (17, 100)).render()
    sheet.space.add_hatch().paths.add_polyline_path([(-5, 100), (25, 100), (25, 95), (-5, 95)])
    sheet.document.layout("Layout1").add_lwpolyline(FRAME, close=True)
    outline = sheet.read(fmt=fmt)
    assert is_dam(outline, voids=2) and outline.doubts == []
    assert [area(loop) for loop in outline.inner] == pytest.approx([6, math.pi * 0.75**2], rel=5e-4)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.randoms(use_true_random=False), st.sampled_from([(6, 1), (4, 1000), (5, 100)]), st.sampled_from([0, 6.5e6]))
def test_loose_lines_read_alike_in_any_order_direction_unit_and_place(tmp_path_factory, random, unit, far):
    code, factor = unit
    pairs = [pair for loop in (DAM, GALLERY) for pair in edges(scaled(loop, factor, far * factor))]
    pairs += random.sample(pairs, 3)
    random.shuffle(pairs)
    pairs = [pair[:: random.choice([1, -1])] for pair in pairs]
    outline = Sheet(tmp_path_factory.mktemp("loose"), code).lines(pairs).read()
    assert sorted(outline.outer) == sorted(scaled(DAM, 1, far)) and outline.doubts == []
    assert [area(loop) for loop in outline.inner] == [6]


def test_slips_of_the_hand_are_mended(sheet):
    sheet.lines([((-0.1, 100), (17.2, 100)), ((17, 100), (5, 115)), ((5.001, 115.001), (5, 118))])
    sheet.lines([((5, 118), (0, 118)), ((0, 118), (0, 100.002)), ((13, 105), (9, 110)), ((3, 118), (3, 118))])
    outline = sheet.read()
    assert area(outline.outer) == pytest.approx(AREA, rel=1e-4) and outline.doubts == []


def test_an_outline_drawn_three_times_is_no_void(sheet):
    assert is_dam(sheet.loop(DAM).loop(DAM[::-1]).lines(edges(DAM)).read())


@pytest.mark.parametrize("far", [0, 6.5e9])
@pytest.mark.parametrize("kind", ["bulge", "arc", "mirrored arc", "mirrored bulge", "ellipse", "rational spline"])
def test_a_rounded_crest_lies_on_the_right_side(tmp_path, kind, far):
    """A wall of 6 m by 10 m under a quarter circle, in millimetres."""
    sheet, mirror = Sheet(tmp_path, 4), {"extrusion": (0, 0, -1)}
    corners = scaled([(0, 16), (0, 0), (6, 0), (6, 10)], 1000, far)
    centre, bulges = (far, 10000), [0, 0, 0, math.tan(math.pi / 8)]
    if kind == "bulge":
        sheet.loop([(*corner, bulge) for corner, bulge in zip(corners, bulges, strict=True)])
    elif kind == "mirrored bulge":
        points = [(-x, y, -bulge) for (x, y), bulge in zip(corners, bulges, strict=True)]
        sheet.space.add_lwpolyline(points, format="xyb", close=True, dxfattribs=mirror)
    else:
        sheet.space.add_lwpolyline(corners)
    if kind == "arc":
        sheet.space.add_arc(centre, 6000, 0, 90)
    elif kind == "mirrored arc":
        sheet.space.add_arc((-far, 10000), 6000, 90, 180, dxfattribs=mirror)
    elif kind == "ellipse":
        sheet.space.add_ellipse(centre, (6000, 0), 1, 0, math.pi / 2)
    elif kind == "rational spline":
        sheet.space.add_rational_spline([corners[3], (far + 6000, 16000), corners[0]], [1, math.sqrt(0.5), 1], 2)
    shape = shapely.Polygon(sheet.read().outer)
    assert shape.area == pytest.approx(60 + 9 * math.pi, rel=2e-4)
    assert shape.centroid.x - far / 1000 == pytest.approx((60 * 3 + 6**3 / 3) / (60 + 9 * math.pi), abs=1e-3)


def test_a_parabolic_spline_encloses_two_thirds_of_its_box(sheet):
    sheet.space.add_open_spline([(0, 12), (4.5, 12), (9, 0)], degree=2)
    outline = sheet.lines([((0, 12), (0, 0)), ((0, 0), (9, 0))]).read()
    assert area(outline.outer) == pytest.approx(2 / 3 * 9 * 12, rel=3e-4)


def test_the_control_points_of_a_smoothed_polyline_are_not_corners(sheet):
    polyline = sheet.space.add_polyline2d(DAM, close=True)
    polyline.append_vertices([(40, 140), (-9, 90)], dxfattribs={"flags": 16})
    assert is_dam(sheet.read())


def test_blocks_are_placed_scaled_mirrored_nested_and_repeated(sheet):
    blocks = sheet.document.blocks
    blocks.new("pipe").add_circle((0, 0), 1)
    section = blocks.new("section", base_point=(100, 0))
    section.add_lwpolyline([(100 - 10 * x, 10 * (y - 100)) for x, y in DAM], close=True)
    section.add_blockref("pipe", (70, 30), {"xscale": 5, "yscale": 10}).grid(size=(2, 1), spacing=(40, 0))
    sheet.space.add_blockref("section", (0, 100), {"xscale": -0.1, "yscale": 0.1, "layer": "Dam"})
    outline = sheet.read("dam")
    assert is_dam(outline, voids=2)
    pipes = [shapely.Polygon(loop) for loop in outline.inner]
    assert [pipe.area for pipe in pipes] == pytest.approx([math.pi * 0.5] * 2, rel=1e-3)
    assert sorted((round(pipe.centroid.x, 3), round(pipe.centroid.y, 3)) for pipe in pipes) == [(3, 103), (3, 107)]


@pytest.mark.parametrize(
    "placed",
    [
        lambda x, y: (x, y, 7),
        lambda x, y: (x, y, x * y % 3),
        lambda x, y: (x, 40, y),
        lambda x, y: (-3, x, y),
        lambda x, y: (0.8 * x, 0.6 * x, y),
    ],
)
def test_a_polyline_in_space_is_seen_square_on(sheet, placed):
    sheet.space.add_polyline3d([placed(*point) for point in DAM], close=True)
    assert is_dam(sheet.read())


def test_a_hatch_serves_where_there_are_no_lines(sheet):
    paths = sheet.space.add_hatch().paths
    paths.add_polyline_path(DAM)
    paths.add_polyline_path(GALLERY, flags=0)
    assert is_dam(sheet.read(), voids=1)


@pytest.mark.parametrize(("code", "factor", "unit"), [(0, 1, "m"), (0, 1000, "mm"), (4, 1, "m"), (6, 1000, "mm")])
def test_a_missing_or_impossible_unit_is_chosen_by_size_with_a_warning(tmp_path, code, factor, unit):
    sheet = Sheet(tmp_path, code).loop(scaled(DAM, factor))
    outline = sheet.read()
    assert is_dam(outline) and outline.unit == unit
    assert "18 m high; `unit` settles it" in outline.doubts[0].text
    assert sheet.read(unit=unit).doubts == []


def test_feet_are_converted_and_a_wrong_stated_unit_is_refused(tmp_path):
    sheet = Sheet(tmp_path, 2).loop(DAM)
    outline = sheet.read()
    assert area(outline.outer) == pytest.approx(AREA * 0.3048**2) and "unit is ft" in outline.doubts[0].text
    assert "0.018 m high" in sheet.refusal(unit="mm")


def test_a_file_without_a_header_is_not_said_to_be_in_metres(tmp_path):
    with r12writer(tmp_path / "old.dxf") as writer:
        writer.add_polyline_2d(DAM, closed=True)
    outline = read_outline(tmp_path / "old.dxf")
    assert is_dam(outline) and "gives no unit" in outline.doubts[0].text


@pytest.mark.parametrize("gallery_layer", ["0", "Gallery"])
def test_an_open_outline_is_refused_at_its_gap_and_its_gallery_does_not_stand_in(sheet, gallery_layer):
    sheet.lines([*edges(DAM)[:2], ((5, 115.05), (5, 118)), *edges(DAM)[3:]]).loop(GALLERY, gallery_layer)
    message = sheet.refusal()
    assert "gap of 0.05" in message and "(5, 115)" in message and "(5, 115.05)" in message


def test_an_open_gallery_is_refused(sheet):
    sheet.loop(DAM).space.add_lwpolyline([*GALLERY, (2, 102.2)])
    assert "(2, 102.2)" in sheet.refusal()


def test_a_gallery_on_the_rock_is_a_void(sheet):
    assert is_dam(sheet.loop(DAM).loop(scaled(GALLERY, 1, dy=-2)).read(), voids=1)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (edges(DAM) + edges(scaled(DAM, 1, 30)), "separate outlines"),
        (edges(DAM) + edges(GALLERY) + edges(FRAME), "within another inner loop"),
        ([*edges(DAM), ((0, 110), (9, 110))], "cross or branch at (0, 110)|cross or branch at (9, 110)"),
        (edges([(0, 0), (8, 0), (0, 10), (8, 10)]), "cross or branch at (4, 5)"),
        ([((0, 0), (8, 0))], "no area"),
    ],
)
def test_lines_that_make_no_single_outline_are_refused(sheet, lines, words):
    message = sheet.lines(lines).refusal()
    assert any(part in message for part in words.split("|"))


def test_a_frame_is_never_silently_taken_for_the_dam(sheet, tmp_path):
    sheet.loop(DAM, "Dam").loop(FRAME, "Frame")
    assert "may be a frame" in sheet.refusal() and is_dam(sheet.read("DAM"))
    assert "frame" in Sheet(tmp_path).loop(DAM).loop(FRAME).read().doubts[0].text


def test_a_loop_of_reinforcement_is_not_silently_a_void(sheet):
    bars = shapely.Polygon(DAM).buffer(-0.1).exterior.coords[:-1]
    assert "If they are not voids" in sheet.loop(DAM).loop(bars).read().doubts[0].text


def test_what_is_left_out_is_named(sheet):
    sheet.loop(DAM, "Dam").loop(GALLERY, "Gallery").lines([((-9, 117), (0, 117))], "Water")
    sheet.space.add_region(**on("Water"))
    assert "on layer 'Gallery' lies within the outline" in sheet.read("Dam").doubts[0].text
    assert sheet.read("Dam", "Gallery").doubts == []
    assert "(-9, 117)" in sheet.read().doubts[0].text
    assert "did you mean 'Gallery'" in sheet.refusal("galery")


def test_the_only_layer_with_an_outline_is_used_with_a_warning(sheet):
    outline = sheet.lines(edges(DAM), "Dam").lines([((-3, 110), (20, 110))], "Levels").read()
    assert is_dam(outline) and "'Levels' was left out" in outline.doubts[0].text


def test_hidden_layers_are_read_only_by_name(sheet):
    sheet.document.layers.add("Äldre förslag").off()
    sheet.loop(DAM).loop(scaled(DAM, 2), "Äldre förslag")
    assert is_dam(sheet.read())
    assert area(sheet.read("aldre forslag").outer) == 4 * AREA


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda data: data[: data.index(b"AcDbPolyline") + 60], "damaged"),
        (lambda data: data.replace(b"\n115.0\n", b"\n11x5.0\n"), "damaged"),
        (lambda data: data.replace(b"\n115.0\n", b"\nnan\n"), "out of all range"),
        (lambda data: b"AC1032" + bytes(50), "DWG"),
        (lambda data: b"", "not a DXF file"),
    ],
)
def test_a_damaged_file_is_refused(sheet, damage, words):
    sheet.loop(DAM).read()
    sheet.path.write_bytes(damage(sheet.path.read_bytes()))
    with pytest.raises(InputError, match=words):
        read_outline(sheet.path)


def test_blocks_without_end_are_refused(sheet, tmp_path):
    sheet.document.blocks.new("self").add_blockref("self", (0, 0))
    sheet.space.add_blockref("self", (0, 0))
    assert f"limit of {limits.BLOCK_DEPTH} levels" in sheet.refusal()
    sheet = Sheet(tmp_path)
    sheet.document.blocks.new("line").add_line((0, 0), (1, 1))
    sheet.space.add_blockref("line", (0, 0)).grid(size=(1000, 1000), spacing=(2, 2))
    assert f"limit of {limits.DRAWING_ENTITIES} entities" in sheet.refusal()


def test_an_exploded_cross_hatch_is_refused_and_does_not_hinder_a_named_layer(sheet):
    grid = [pair for i in range(1, 40) for pair in (((0, 100 + i / 9), (5, 100 + i / 9)), ((i / 9, 100), (i / 9, 105)))]
    sheet.loop(DAM, "Dam").lines(grid, "Hatch")
    assert "limit of 500 times" in sheet.refusal("Dam", "Hatch") and is_dam(sheet.read("Dam"))


def test_spaces_and_line_ends_from_an_editor_change_nothing(sheet):
    sheet.loop(DAM, "Dam").read()
    sheet.path.write_bytes(sheet.path.read_text().replace("\n", " \r\n").encode("utf-8-sig"))
    assert is_dam(read_outline(sheet.path, ["Dam"]))


def test_a_box_on_another_layer_and_an_island_in_a_hatch_are_pointed_out(sheet, tmp_path):
    sheet.loop(DAM).loop(GALLERY, "Text")
    assert "layer 'Text' is taken as a void" in sheet.read().doubts[0].text and sheet.read("0", "Text").doubts == []
    hatched = Sheet(tmp_path).loop(DAM)
    paths = hatched.space.add_hatch().paths
    paths.add_polyline_path(DAM)
    paths.add_polyline_path(GALLERY, flags=0)
    assert "loop of a hatch" in hatched.read().doubts[0].text and hatched.loop(GALLERY).read().doubts == []
