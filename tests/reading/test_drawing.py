"""Drawings as CAD programs and their users make them. Expected areas are closed forms."""

import math
import re
import time
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.addons import r12writer
from ezdxf.math import BSpline, fit_points_to_cad_cv
from hypothesis import given, settings
from hypothesis import strategies as st

from pmcd_ot import limits
from pmcd_ot.case.monoliths.drawn_sections import Drawings
from pmcd_ot.errors import InputError
from pmcd_ot.reading.document import parse_document
from pmcd_ot.reading.drawings import dxf
from pmcd_ot.reading.drawings.drawing import outline_in
from pmcd_ot.reading.drawings.outline import Pick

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

    def read(self, *layers, unit=None, fmt="asc", at=None):
        self.document.saveas(self.path, fmt=fmt)
        return read_outline(self.path, layers, unit, (), at and Pick(at))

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
    assert "18 m high. State the unit" in outline.doubts[0].text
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
        (lambda data: data.replace(b"\n115.0\n", b"\nnan\n"), "far too large"),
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


def codes_of(outline):
    return [doubt.code for doubt in outline.doubts]


def farthest(curve, corners):
    """The greatest distance of a curve's points from an outline."""
    return shapely.distance(shapely.points(np.array(curve)[:, :2]), shapely.LinearRing(corners)).max()


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
@pytest.mark.parametrize("as_hatch", [False, True])
def test_a_spline_with_repeated_knots_keeps_its_corners(sheet, degree, as_hatch):
    points = [DAM[0], *(tuple(point) for ends in edges(DAM) for point in np.linspace(*ends, degree + 1)[1:])]
    knots = [7, *np.repeat([7, 8, 8.001, 20, 21, 30], degree), 30]
    if as_hatch:
        sheet.space.add_hatch().paths.add_edge_path().add_spline(None, points, knots, degree=degree)
    else:
        sheet.space.add_open_spline(points, degree, knots)
    assert is_dam(sheet.read())


def test_a_small_curve_in_a_joined_spline_has_the_tolerance_of_its_own_size(sheet):
    """The second span is the parabola z = 20 - x² / 0.2, up to x = 0.2."""
    points = [(0, 0), (0, 10), (0, 20), (0.1, 20), (0.2, 19.8), (7.6, 9.9), (15, 0)]
    sheet.space.add_open_spline(points, 2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 3])
    outline = sheet.lines([((15, 0), (0, 0))]).read()
    assert farthest([(x, 20 - x**2 / 0.2) for x in np.linspace(0, 0.2, 200)], outline.outer) < 1e-4 * 0.2


@pytest.mark.parametrize("degree", [2, 3, 4, 7])
def test_a_weighted_spline_lies_within_the_tolerance_of_the_points_that_ezdxf_computes(sheet, degree):
    random = np.random.default_rng(degree)
    points = np.column_stack([np.linspace(0, 12, 9), [20, *random.uniform(3, 20, 7), 0]]).tolist()
    knots = [0] * (degree + 1) + sorted(random.uniform(0, 1, 8 - degree)) + [1] * (degree + 1)
    weights = random.uniform(0.2, 8, 9).tolist()
    sheet.space.add_rational_spline(points, weights, degree, knots)
    outline = sheet.lines([((0, 20), (-1, 0)), ((-1, 0), (12, 0))]).read()
    assert farthest(list(BSpline(points, degree + 1, knots, weights).approximate(2000)), outline.outer) < 1e-4 * 20


@pytest.mark.parametrize("tangents", [None, [(1, 0, 0), (3, -1, 0)]])
def test_a_spline_of_fit_points_is_the_curve_that_ezdxf_gives_for_cad_programs(sheet, tangents):
    points = [(0, 20), (3, 19), (7, 9), (14, 0)]
    spline = sheet.space.add_spline(points)
    if tangents:
        spline.dxf.start_tangent, spline.dxf.end_tangent = tangents
    outline = sheet.lines([((0, 20), (0, 0)), ((0, 0), (14, 0))]).read()
    assert farthest(list(fit_points_to_cad_cv(points, tangents).approximate(500)), outline.outer) < 1e-4 * 20


def test_closed_splines_are_voids(sheet):
    """A uniform quadratic B-spline takes 5/6 of its square. One through many points of a circle is that circle."""
    sheet.loop(DAM).space.add_open_spline([*GALLERY, *GALLERY[:2]], 2, range(9))
    circle = [(8 + math.cos(angle), 104 + math.sin(angle)) for angle in np.linspace(0, math.tau, 25)[:-1]]
    sheet.space.add_spline(circle).closed = True
    assert [area(loop) for loop in sheet.read().inner] == pytest.approx([5, math.pi], rel=4e-4)


@pytest.mark.parametrize("bulge", [0.01, 0.3, 1, 4, -0.2])
def test_the_chords_of_a_bulge_stay_within_a_ten_thousandth_of_its_size(sheet, bulge):
    outline = sheet.loop([(0, 0, 0), (40, 0, 0), (21, 30, bulge), (19, 30, 0)]).read()
    radius = (1 / bulge + bulge) / 2
    half = 2 * math.atan(bulge)
    angles = np.linspace(-half, half, 999)
    arc = np.column_stack([20 + radius * np.sin(angles), 30 + bulge - radius + radius * np.cos(angles)])
    assert farthest(arc, outline.outer) < 1e-4 * min(abs(radius), np.ptp(arc, axis=0).max()) + 1e-6
    assert max(z for _, z in outline.outer) == pytest.approx(30 + max(bulge, 0), abs=1e-6)


@pytest.mark.parametrize("clockwise", [False, True])
@pytest.mark.parametrize("mirrored", [False, True])
def test_the_edges_of_a_hatch_run_either_way_in_a_stretched_block(sheet, clockwise, mirrored):
    """Half a circle of radius 2 on a sector of an ellipse, which is a b t / 2 with tan t = (a / b) tan 45°."""
    hatch = sheet.document.blocks.new("wall").add_hatch()
    path = hatch.paths.add_edge_path()
    tip = 8 / math.sqrt(20)
    path.add_ellipse((0, 0), (4, 0), 0.5, 0, 45, ccw=not clockwise)
    path.add_line((tip, tip), (0, 0))
    path.add_arc((2, 0), 2, 180, 360, ccw=not clockwise)
    if clockwise:
        path.edges.reverse()
    hatch.paths.add_polyline_path([(1, -1), (2, -1), (2, 0)], flags=8)  # the box around a text is no void
    placing = {"xscale": 3, "yscale": 0.5, "rotation": 30, "extrusion": (0, 0, -1 if mirrored else 1)}
    sheet.space.add_blockref("wall", (50, 0), placing)
    outline = sheet.read()
    assert area(outline.outer) == pytest.approx(1.5 * (2 * math.pi + 4 * math.atan(2)), rel=2e-4)
    assert (-50 if mirrored else 50, 0) in outline.outer and not outline.inner


def test_a_block_in_millimetres_gets_no_more_chords_than_it_needs(sheet):
    sheet.loop(DAM).document.blocks.new("pipe").add_circle((0, 0), 500)
    sheet.space.add_blockref("pipe", (2, 102), {"xscale": 0.001, "yscale": 0.001}).grid((5, 1), (2, 0))
    outline = sheet.read()
    assert len(outline.inner) == 5 and all(222 <= len(loop) <= 230 for loop in outline.inner)  # π / acos(1 - 1e-4)


def test_a_rotated_array_is_placed_as_ezdxf_places_it(sheet):
    sheet.loop(scaled(DAM, 4, dy=-400)).document.blocks.new("pipe", base_point=(1, 2)).add_circle((2, 2), 0.5)
    insert = sheet.space.add_blockref("PIPE", (12, 12), {"xscale": -2, "rotation": 20}).grid((2, 3), (9, 5))
    centres = sorted(copy.matrix44().transform((2, 2)).xyz[:2] for copy in insert.multi_insert())
    found = sorted(shapely.Polygon(loop).centroid.coords[0] for loop in sheet.read().inner)
    assert np.array(found) == pytest.approx(np.array(centres), abs=1e-4)


def test_many_fillets_are_thinned_within_the_tolerance_and_keep_their_corners(sheet):
    """Each of 45 steps of 1 m loses a square of 0.2 m less a quarter circle."""
    quarter = math.tan(math.pi / 8)
    steps = [[(45 - i, i + 0.8, quarter), (44.8 - i, i + 1, 0), (44 - i, i + 1, 0)] for i in range(45)]
    outline = sheet.loop([(0, 0, 0), (45, 0, 0), *(point for step in steps for point in step)]).read()
    assert area(outline.outer) == pytest.approx(45 * 46 / 2 - 45 * 0.04 * (1 - math.pi / 4), abs=2e-3)
    assert len(outline.outer) <= limits.SECTION_POINTS and {(44 - i, i + 1) for i in range(45)} < set(outline.outer)
    assert "was thinned" in outline.notes[0] and outline.doubts == []


@pytest.mark.soak
def test_thinning_beyond_the_tolerance_is_warned_of(sheet):
    teeth = [(10 + 0.01 * (i % 2), i / 110) for i in range(2201)]
    outline = sheet.loop([(0, 20), (0, 0), *teeth]).read()
    assert codes_of(outline) == ["outline-thinned"] and area(outline.outer) == pytest.approx(200.1, abs=0.11)


@pytest.mark.parametrize("width", [0, 4e-9, 1e-5, 1e-3])
@pytest.mark.parametrize("to_gallery", [False, True])
def test_a_hairline_slit_is_closed(sheet, width, to_gallery):
    end = [(2, 105), (4, 105), (4, 102), (2, 102)] if to_gallery else []
    outline = sheet.loop([*DAM, (0, 103 + width), (2, 103 + width), *end, (2, 103), (0, 103)]).read()
    assert is_dam(outline, voids=int(to_gallery)) and outline.doubts == [] and "slit" in outline.notes[0]
    assert [area(loop) for loop in outline.inner] == pytest.approx([6] if to_gallery else [])


def test_a_narrow_joint_and_a_sharp_notch_are_no_slits(sheet):
    outline = sheet.loop([*DAM, (0, 110.2), (4, 110.1), (0, 110), (0, 103.02), (2, 103.02), (2, 103), (0, 103)]).read()
    assert area(outline.outer) == pytest.approx(AREA - 0.4 - 0.04) and outline.notes == []


@pytest.mark.parametrize("kind", ["REGION", "SOLID", "TRACE", "3DFACE", "3DSOLID", "EXTRUDEDSURFACE", "MESH"])
def test_what_cannot_be_read_is_named_on_any_visible_layer(sheet, kind):
    sheet.loop(DAM, "Dam").space.new_entity(kind, {"layer": "Other"})
    if kind in ("REGION", "3DSOLID", "EXTRUDEDSURFACE"):
        sheet.space[-1].sat = ["400 0 1 0"]
    if kind == "MESH":
        with sheet.space[-1].edit_data() as mesh:
            mesh.add_face([(0, 0, 0), (1, 0, 0), (0, 1, 0)])
    for layers in ([], ["Dam"]):
        assert f"The {kind} on layer 'Other'" in sheet.read(*layers).doubts[0].text
    sheet.document.layers.add("other").freeze()
    assert sheet.read().doubts == []


def test_unknown_entities_references_and_faulty_splines_are_named_also_in_a_refusal(sheet):
    sheet.document.add_xref_def("survey.dwg", "survey")
    sheet.space.add_blockref("survey", (0, 0), {"layer": "Survey"})
    assert "external reference on layer 'Survey'" in sheet.refusal()
    sheet.loop(DAM).space.add_point((0, 0))
    sheet.space.add_open_spline(GALLERY).knots = [0, 0, 0, 0, 0, 0, 0, 0]
    sheet.read()
    sheet.path.write_bytes(sheet.path.read_bytes().replace(b"\nPOINT\n", b"\nAEC_WALL\n"))
    named = {doubt.values["entity"] for doubt in read_outline(sheet.path).doubts}
    assert named == {"AEC_WALL", "faulty SPLINE", "external reference"}


@pytest.mark.parametrize(
    ("state", "inner_layer", "voids"),
    [("freeze", "0", 0), ("freeze", "Dam", 0), ("off", "0", 0), ("off", "Dam", 1), ("invisible", "Dam", 0)],
)
def test_a_block_is_hidden_as_in_autocad(sheet, state, inner_layer, voids):
    blocks = sheet.document.blocks
    blocks.new("inner").add_lwpolyline(GALLERY, close=True, **on(inner_layer))
    blocks.new("outer").add_blockref("inner", (0, 0))
    sheet.loop(DAM, "Dam").space.add_blockref("outer", (0, 0), {"layer": "OLD", "invisible": state == "invisible"})
    layer = sheet.document.layers.add("Old")
    if state != "invisible":
        getattr(layer, state)()
    for layers in ([], ["Dam"]):
        outline = sheet.read(*layers)
        assert is_dam(outline, voids) and outline.doubts == []


def test_a_clipped_block_is_pointed_out(sheet):
    from ezdxf.xclip import XClip

    sheet.document.blocks.new("dam").add_lwpolyline(DAM, close=True)
    XClip(sheet.space.add_blockref("dam", (0, 0))).set_block_clipping_path([(0, 110), (20, 120)])
    assert codes_of(sheet.read()) == ["block-clipped"]


@pytest.mark.parametrize(
    ("encoding", "layer"),
    [("cp1251", "Бетон"), ("cp1250", "Hráz těleso"), ("cp932", "堤体表"), ("gbk", "图"), ("cp1252", "Bärande Ω")],
)
@pytest.mark.parametrize(("version", "fmt"), [("R2000", "asc"), ("R2000", "bin"), ("R2018", "asc")])
def test_layers_are_named_in_the_code_page_of_the_drawing(tmp_path, encoding, layer, version, fmt):
    sheet = Sheet(tmp_path, version=version).loop(DAM, layer)
    sheet.document.encoding = encoding
    assert sheet.read(layer, fmt=fmt).layers == [layer]


def test_a_line_separator_in_a_note_does_not_end_the_line(sheet):
    sheet.loop(DAM).space.add_mtext("one\u2028two\u2029three\x85four\x0c")
    assert is_dam(sheet.read())


def offered(message):
    return [tuple(map(float, point)) for point in re.findall(r"  at: \[(\S+), (\S+)\]", message)]


@pytest.mark.parametrize("framed", [False, True])
def test_the_refusal_of_two_sections_gives_the_point_that_picks_each(sheet, framed):
    sheet.lines(edges(DAM)).loop(GALLERY).loop(scaled(DAM, 0.6, 30, 40))
    if framed:
        sheet.loop(FRAME)
    large, small = (sheet.read(at=point) for point in offered(sheet.refusal()))
    assert is_dam(large, voids=1) and area(small.outer) == pytest.approx(0.36 * AREA)
    assert large.doubts == small.doubts == [] and not small.inner
    assert is_dam(sheet.read(at=(3, 103)), voids=1)
    assert len(offered(sheet.refusal(at=(500, 0)))) == 2


def test_a_point_passes_over_open_lines_elsewhere_but_not_over_its_own_gap(sheet):
    sheet.loop(DAM).loop(scaled(GALLERY, 1, 30)).space.add_lwpolyline([*scaled(DAM, 1, 30), (30, 100.5)])
    assert is_dam(sheet.read(at=offered(sheet.refusal())[0]))
    assert "gap of 0.5" in sheet.refusal(at=(31, 110)) and "gap of 0.5" in sheet.refusal(at=(33, 103))


def test_a_point_never_silently_takes_a_part_of_the_section(sheet, tmp_path):
    sheet.lines([*edges(DAM), ((0, 110), (9, 110))])
    assert codes_of(sheet.read(at=(1, 101))) == ["neighbour-left-out"]
    levelled = Sheet(tmp_path).lines(edges(DAM), "Dam").lines([((-3, 110), (20, 110))], "Levels").read(at=(1, 101))
    assert is_dam(levelled) and codes_of(levelled) == ["layers-left-out"]
    zoned = Sheet(tmp_path).loop(DAM).loop([(1, 101), (9, 101), (1, 110)]).read(at=(2, 102))
    assert codes_of(zoned) == ["outline-within-another"]


def test_refusals_give_the_layer_and_the_unit_to_paste(sheet):
    sheet.loop(DAM, "Dam #1").loop(scaled(DAM, 1, 30), "M2")
    assert sheet.refusal().endswith('    layer: "Dam #1"\n  or\n    layer: M2')
    assert sheet.refusal("concrete").endswith("    layer: M2")
    assert "18 m in m" in sheet.refusal("M2", unit="mm") and "    unit: m\n" in sheet.refusal("M2", unit="mm")


def concrete(outline):
    return area(outline.outer) - sum(map(area, outline.inner))


CREST_BLOCK = [(0, 115), (5, 115), (5, 118), (0, 118)]
ON_ROCK = [(2, 100), (2, 103), (4, 103), (4, 100)]


@pytest.mark.parametrize(
    ("loop", "layer", "removed", "codes"),
    [
        (CREST_BLOCK, "Dam", 0, ["loop-taken-as-concrete"]),
        ([(0, 100), (5, 100), (5, 110), (0, 110)], "Facing", 0, ["loop-taken-as-concrete"]),
        (CREST_BLOCK, "Openings", 15, []),
        ([(0, 108), (1, 108), (1, 110), (0, 110)], "Dam", 2, ["void-at-edge"]),
        ([(6, 100), (12, 100), (9, 103)], "Dam", 9, ["void-at-edge"]),
        (scaled(ON_ROCK, 1, 5), "Dam", 6, []),
    ],
)
def test_a_loop_on_the_edge_is_never_silently_cut_out_unless_it_is_a_gallery(sheet, loop, layer, removed, codes):
    outline = sheet.loop(DAM, "Dam").loop(GALLERY, "Dam").loop(loop, layer).read("Dam", layer)
    assert concrete(outline) == pytest.approx(AREA - 6 - removed) and codes_of(outline) == codes


def test_a_gallery_against_a_step_of_the_base_is_a_void(sheet):
    stepped = [(0, 100), (4, 100), (4, 102), (15, 102), (0, 118)]
    outline = sheet.loop(stepped).loop([(2, 100), (4, 100), (4, 102), (2, 102)]).read()
    assert concrete(outline) == pytest.approx(8 + 15 * 16 / 2 - 4) and outline.doubts == []


@pytest.mark.parametrize(("words", "letters", "codes"), [("C30", 2, 1), ("Gallery", 2, 0), ("G1", 0.3, 0)])
def test_the_box_of_a_label_is_pointed_out(sheet, words, letters, codes):
    tag = sheet.loop(DAM).document.blocks.new("tag")
    tag.add_lwpolyline(scaled(GALLERY, 10), close=True)
    tag.add_text(words, height=10 * letters).set_placement((22, 1025))
    sheet.space.add_blockref("tag", (0, 0), {"xscale": 0.1, "yscale": 0.1})
    assert codes_of(sheet.read()) == ["void-around-text"] * codes


@pytest.mark.parametrize("of_single_lines", [False, True])
@pytest.mark.parametrize("overshoot", [0, 0.05])
def test_walls_and_a_roof_on_the_rock_are_a_gallery(sheet, of_single_lines, overshoot):
    sheet.lines(edges(DAM), "Dam") if of_single_lines else sheet.loop(DAM, "Dam")
    sheet.lines(pairwise([(2, 100 - overshoot), *ON_ROCK[1:]]), "Inner")
    outline = sheet.read("Dam", "Inner")
    assert is_dam(outline, voids=1) and concrete(outline) == pytest.approx(AREA - 6) and outline.doubts == []
    assert codes_of(sheet.read("Dam")) == ["open-loop-not-read"]


@pytest.mark.parametrize(
    ("points", "count"),
    [([*GALLERY, (2, 102.05)], 1), ([(2, 100), (2, 101), (8, 101), (8, 100)], 1), ([(0, 110), (4, 111), (9, 110)], 0)],
)
def test_open_lines_on_another_layer_are_named_if_they_may_be_a_gallery(sheet, points, count):
    outline = sheet.loop(DAM, "Dam").lines(pairwise(points), "Other").read("Dam")
    assert codes_of(outline) == ["open-loop-not-read"] * count


def test_other_layers_past_a_limit_do_not_cost_the_section(sheet, monkeypatch):
    monkeypatch.setattr(limits, "DRAWING_POINTS", 1000)
    for index in range(20):
        sheet.space.add_circle((40 + index, 104), 0.2, **on("Trees"))
    assert sheet.loop(DAM, "Dam").read("Dam").doubts == []
    for index in range(20):
        sheet.space.add_circle((1, 101 + index / 2), 0.2, **on("Bars"))
    (doubt,) = sheet.read("Dam").doubts
    assert doubt.code == "layers-not-searched" and doubt.values["layers"] == "layer 'Bars'"


def test_a_tilted_section_and_parallel_planes_are_pointed_out(sheet, tmp_path):
    sheet.space.add_polyline3d([(x, 0.8 * y, 0.6 * y) for x, y in DAM], close=True)
    (doubt,) = sheet.read().doubts
    assert doubt.code == "section-tilted" and doubt.values["share"] == pytest.approx(0.8)
    upright = Sheet(tmp_path)
    for loop, depth in ((DAM, 0), (GALLERY, -5)):
        upright.space.add_polyline3d([(x, depth, z) for x, z in loop], close=True)
    outline = upright.read()
    assert is_dam(outline, voids=1) and codes_of(outline) == ["parallel-planes"]


def pasted_results(sheet, keys):
    """The concrete [m²] and the doubts that each block of a refusal gives, when it is pasted into the case."""

    def expanded(lines):
        text = "water: {retention_level: 117}\nsection:\n    dxf: section.dxf\n" + lines
        document = parse_document(text, "case.yaml")
        return Drawings(lambda name: sheet.path).expand(document.data, document, [])

    sheet.document.saveas(sheet.path)
    with pytest.raises(InputError, match="To settle it") as error:
        expanded("".join(f"    {key}\n" for key in keys))
    for block in str(error.value).partition("in the case:\n")[2].split("\n  or\n"):
        monolith = expanded(block)
        voids = sum(area(void["section"]) for void in monolith.data.get("voids", []))
        yield round(area(monolith.data["section"]) - voids, 3), [doubt.code for doubt in monolith.readings[0].doubted]


def test_the_first_keys_offered_for_lift_joints_give_the_whole_section_with_its_gallery(sheet):
    joints = [((0, 110), (9, 110)), ((0, 104), (13.8, 104))]
    whole, *lifts = pasted_results(sheet.lines([*edges(DAM), *edges(GALLERY), *joints]), [])
    assert whole == (AREA - 6, [])
    assert len(lifts) == 3 and all("neighbour-left-out" in codes for _, codes in lifts)


@pytest.mark.parametrize(
    ("loops", "keys", "areas"),
    [
        ({"1.10": DAM, "null": scaled(DAM, 0.5, 30, 60)}, [], [AREA, AREA / 4] * 2),
        ({"Dam": DAM, "Frame": FRAME}, [], [AREA, AREA]),
        ({"Dam": DAM, "Gallery": GALLERY}, ["layer: [Dam, galery]"], [AREA - 6]),
        ({"Dam": DAM}, ["at: [90, 0]"], [AREA]),
        ({"Dam": DAM}, ["unit: mm"], [AREA, AREA / 100, round(AREA * 0.3048**2, 3), round(AREA * 0.0254**2, 3)]),
        ({"Dam": scaled(DAM, 1, 0, 50)}, [], [AREA]),
    ],
)
def test_every_key_that_a_refusal_offers_can_be_pasted(sheet, loops, keys, areas):
    for layer, loop in loops.items():
        sheet.loop(loop, layer)
    assert [found for found, _ in pasted_results(sheet, keys)] == areas


@pytest.mark.parametrize("factor", [2, 10])
def test_a_section_that_is_drawn_too_large_is_doubted(sheet, factor):
    sheet.loop(scaled(DAM, factor, 0, 200 - 100 * factor))
    sheet.read()
    document = parse_document("{water: {retention_level: 217}, section: {dxf: section.dxf}}", "case.yaml")
    (reading,) = Drawings(lambda name: sheet.path).expand(document.data, document, []).readings
    assert [doubt.code for doubt in reading.doubted] == ["section-far-above-water"]


LINE = b"0\nLINE\n8\n0\n10\n0\n20\n0\n11\n1\n21\n1\n"
VERTEX = b"10\n0\n20\n0\n"


@pytest.mark.soak
@pytest.mark.parametrize(
    ("entities", "limit"),
    [
        (lambda: LINE * 210_000, limits.DRAWING_ENTITIES),
        (lambda: LINE * 50_000, limits.OUTLINE_POINTS),
        (lambda: b"0\nINSERT\n2\nB\n70\n900\n71\n900\n44\n1\n45\n1\n", limits.DRAWING_ENTITIES),
        (lambda: b"0\nINSERT\n2\nB\n" * 3_000, limits.DRAWING_POINTS),
    ],
)
def test_a_drawing_over_a_limit_is_refused_quickly(tmp_path, entities, limit):
    block = b"0\nSECTION\n2\nBLOCKS\n0\nBLOCK\n2\nB\n0\nLWPOLYLINE\n" + VERTEX * 1000 + b"0\nENDBLK\n0\nENDSEC\n"
    path = tmp_path / "large.dxf"
    path.write_bytes(block + b"0\nSECTION\n2\nENTITIES\n" + entities() + b"0\nENDSEC\n0\nEOF\n")
    start = time.process_time()
    with pytest.raises(InputError, match=f"limit of {limit} "):
        read_outline(path)
    assert time.process_time() - start < 5


def box(left, bottom, width, height):
    return [(left, bottom), (left + width, bottom), (left + width, bottom + height), (left, bottom + height)]


def doubts_of(outline):
    return [doubt.code for doubt in outline.doubts]


@pytest.mark.parametrize(
    ("loop", "doubts"),
    [
        (box(2, 99.3, 3, 4), ["loop-not-read"]),
        ([(1, 101), (14, 101), (4, 114), (4, 117), (1, 117)], ["loop-not-read"]),
        (shapely.Polygon(DAM).buffer(-0.05).exterior.coords[:-1], []),
        (box(-2, 97, 21, 3), []),
    ],
    ids=["into the rock", "hollow", "reinforcement", "rock"],
)
def test_a_loop_on_an_unread_layer_may_cross_the_outline_or_be_large(sheet, loop, doubts):
    assert doubts_of(sheet.loop(DAM, "C").loop(loop, "OTHER").read("C")) == doubts


def test_a_wipeout_on_the_layer_of_galleries_is_told(sheet):
    sheet.loop(DAM).space.add_wipeout(GALLERY).dxf.layer = "GALLERY"
    assert doubts_of(sheet.read()) == ["entity-unreadable"]


@pytest.mark.parametrize(
    ("mask", "text", "doubts"),
    [
        (GALLERY, None, ["wipeout-in-section"]),
        (GALLERY, "Gallery", ["wipeout-in-section"]),
        (GALLERY, "C30/37", []),
        (scaled(GALLERY, 1, 30), None, []),
    ],
)
def test_a_wipeout_in_the_concrete_is_told_unless_it_is_behind_a_text(sheet, mask, text, doubts):
    sheet.loop(DAM).space.add_wipeout(mask)
    if text:
        sheet.space.add_text(text, height=0.5).set_placement((2.2, 103))
    assert doubts_of(sheet.read()) == doubts


@pytest.mark.parametrize("in_style", [False, True])
@pytest.mark.parametrize(("factor", "x", "doubts"), [(0.5, 0, ["dimensions-scaled"]), (1000, 0, []), (0.5, 60, [])])
def test_dimensions_show_that_a_section_is_not_at_full_scale(sheet, in_style, factor, x, doubts):
    sheet.document.dimstyles.new("Detail", dxfattribs={"dimlfac": factor if in_style else 1})
    own = None if in_style else {"dimlfac": factor}
    sheet.loop(DAM).space.add_linear_dim((x, 98), (x, 100), (x + 17, 100), dimstyle="Detail", override=own).render()
    assert doubts_of(sheet.read()) == doubts


@pytest.mark.parametrize("layer", ["0", "GALLERY"])
def test_the_lining_of_a_gallery_is_concrete(sheet, layer):
    outline = sheet.loop(DAM).loop(box(1.5, 101.5, 3, 4), layer).loop(GALLERY, layer).read()
    assert [area(loop) for loop in outline.inner] == [2 * 3]
    assert doubts_of(outline) == ["loop-taken-as-concrete"]


@pytest.mark.parametrize("by_layer", [False, True])
def test_a_dashed_void_is_doubted(sheet, by_layer):
    sheet.document.linetypes.add("DASHED", [0.2, 0.1, -0.1])
    sheet.document.layers.add("BEYOND", linetype="DASHED" if by_layer else "Continuous")
    style = {"layer": "BEYOND", "linetype": "BYLAYER" if by_layer else "DASHED"}
    sheet.loop(DAM).space.add_lwpolyline(GALLERY, close=True, dxfattribs=style)
    assert doubts_of(sheet.read("0", "BEYOND")) == ["void-not-shown"]


@pytest.mark.parametrize(("style", "doubts"), [(0, []), (2, ["void-not-shown"])])
def test_an_island_that_its_hatch_ignores_is_doubted(sheet, style, doubts):
    hatch = sheet.space.add_hatch(dxfattribs={"hatch_style": style})
    hatch.paths.add_polyline_path(DAM)
    hatch.paths.add_polyline_path(GALLERY, flags=0)
    assert doubts_of(sheet.read()) == doubts


def expanded_with(sheet, layers, void):
    sheet.document.saveas(sheet.path)
    document = parse_document(f"{{section: {{dxf: a.dxf, layer: {layers}}}, voids: [{void}]}}", "case.yaml")
    return Drawings(lambda name: sheet.path).expand(document.data, document, [])


def test_a_void_that_is_picked_by_a_point_leaves_the_rest_of_its_layer_unread(sheet):
    void = "{section: {dxf: a.dxf, layer: G, at: [3, 103]}}"
    sheet.loop(DAM, "C").loop(GALLERY, "G")
    assert not expanded_with(sheet, "C", void).readings[0].doubted
    sheet.loop(box(7, 102, 2, 2), "G")
    assert [doubt.code for doubt in expanded_with(sheet, "C", void).readings[0].doubted] == ["loop-not-read"]


@pytest.mark.parametrize(
    ("section", "widths"),
    [
        ("{dxf: a.dxf, layer: G}", [0.3]),
        ("[[2, 102], [4, 102], [4, 105], [2, 105]]", [0.3]),
        ("[[1, 101], [5, 101], [5, 106], [1, 106]]", [0.3, None]),
    ],
)
def test_a_drawn_void_that_is_also_stated_counts_once(sheet, section, widths):
    sheet.loop(DAM, "C").loop(GALLERY, "G")
    monolith = expanded_with(sheet, "[C, G]", f"{{section: {section}, width: 0.3}}")
    assert [void.get("width") and float(void["width"]) for void in monolith.data["voids"]] == widths


@pytest.mark.parametrize(("layer", "doubts"), [("Gallery", ["loop-not-read"]), ("Sketch", [])])
def test_a_hidden_layer_is_searched_if_it_is_named_for_voids(sheet, layer, doubts):
    sheet.document.layers.add(layer).off()
    assert doubts_of(sheet.loop(DAM, "C").loop(GALLERY, layer).read("C")) == doubts


def test_a_reinforcing_bar_is_no_void(sheet):
    sheet.loop(DAM, "C").space.add_circle((2, 103), 0.0125, **on("Rebar"))
    assert doubts_of(sheet.read("C")) == []
