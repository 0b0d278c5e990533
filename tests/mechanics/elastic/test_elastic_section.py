"""The elastic section against closed forms and an independent calculation."""

from functools import cache

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely.affinity import rotate

from pmcd_ot.mechanics.contact.seepage import seepage_under
from pmcd_ot.mechanics.contact.uplift import Diagram
from pmcd_ot.mechanics.elastic.field import solve_field
from pmcd_ot.mechanics.elastic.loading import nodal_forces
from pmcd_ot.mechanics.elastic.mesh import Layer, make_mesh
from pmcd_ot.mechanics.elastic.response import ElasticResponse
from pmcd_ot.mechanics.elastic.section import ElasticSection
from pmcd_ot.mechanics.elastic.water import Water
from pmcd_ot.mechanics.forces import force_at, total
from pmcd_ot.mechanics.geometry import Body, founded
from pmcd_ot.mechanics.section import Base
from pmcd_ot.mechanics.spreads import FacePressure, LineOfAction, PointForce

WIDTH, MODULUS = 3.0, 34e6
OUTLINE = shapely.Polygon([(0, 0), (16, 0), (2.5, 17), (2.5, 20), (0, 20)])
DAM = founded([Body("dam", OUTLINE, WIDTH)])


def water(geometry, level=-100.0):
    values = {"water_unit_weight": 9.81, "head_level": level, "tail_level": -200.0}
    return Water(Diagram(seepage_under(geometry), values | {"uplift_force_factor": 1.0, "uplift_moment_factor": 1.0}))


@cache
def section(linear=False):
    return ElasticSection(DAM, linear=linear)


def loaded(stiffness, line_load, level=19.0, modulus=MODULUS, linear=False, located=True):
    weight = force_at(DAM.base, *OUTLINE.centroid.coords[0], vertical=24 * WIDTH * OUTLINE.area)
    push = force_at(DAM.base, 0.0, level - 0.25, WIDTH * line_load)
    applied = total([weight, DAM.upstream.fluid(level)[0].times(9.81), push])
    point = PointForce(0.0, level - 0.25, WIDTH * line_load) if located else LineOfAction(push)
    spreads = [FacePressure(DAM.upstream, level, 9.81, 9.81), point]
    return ElasticResponse(section(linear), applied, spreads, water(DAM, level), modulus, stiffness, np.size(line_load))


# From an independent model of quadratic triangles graded to 0.03 m. The first two rows are also a closed form.
@pytest.mark.parametrize(
    ("stiffness", "line_load", "crack", "peak", "crest"),
    [
        (100, 150, 1.796, 323.2, None),
        (100, 300, 10.478, 538.4, None),
        (1e6, 0, 0, 221.1, 0.667),
        (1e6, 150, 3.741, 280.5, 1.311),
        (1e6, 300, 10.576, 526.9, 3.716),
        (1e7, 0, 1.897, 213.3, 0.176),
        (1e7, 150, 5.732, 259.1, 0.497),
        (1e7, 300, 10.974, 485.2, 1.099),
    ],
)
def test_reference_table(stiffness, line_load, crack, peak, crest):
    response = loaded(stiffness, line_load)
    (found,) = response.crack_length()
    field = solve_field(response, found)
    assert found == pytest.approx(crack, abs=0.1 if crest else 0.001)
    assert field.pressures.max() == pytest.approx(peak, rel=0.015)
    if crest:
        assert 1000 * field.crest_displacement == pytest.approx(crest, rel=0.015)
        assert 1000 * response.crest_displacement(found)[0] == pytest.approx(crest, rel=0.015)


def test_equilibrium_ends_where_the_closed_form_says():
    cracks = loaded(1e7, np.array([395.0, 396.0])).crack_length()
    assert cracks[0] < 16 == cracks[1]


def test_the_crack_grows_smoothly_through_the_elements():
    steps = np.diff(loaded(1e7, np.linspace(50, 350, 601)).crack_length())
    assert steps.min() > 0
    assert np.abs(steps[1:] / steps[:-1] - 1).max() < 0.15


@pytest.mark.parametrize("linear", [False, True])
def test_many_samples_agree_with_a_direct_solution_of_each(linear):
    generator, count = np.random.default_rng(0), 2500
    inputs = {
        "stiffness": generator.uniform(1e6, 1e7, count),
        "line_load": generator.uniform(0, 250, count),
        "level": generator.uniform(17, 19.3, count),
        "modulus": generator.uniform(25e6, 40e6, count),
    }
    many = loaded(**inputs, linear=linear)
    cracks = many.crack_length()
    crests, edges = many.crest_displacement(cracks), many.edge_pressure(cracks)
    assert 0.2 < np.mean(cracks > 0) < 0.9
    for index in range(0, count, 207):
        field = solve_field(
            loaded(**{key: value[index] for key, value in inputs.items()}, linear=linear), cracks[index]
        )
        assert crests[index] == pytest.approx(field.crest_displacement, rel=3e-3)
        assert edges[index] == pytest.approx(field.pressures[-1], rel=3e-3)
        if cracks[index]:
            tip, behind = np.interp(cracks[index] + np.array([1e-5, 0.25]), field.distances, field.pressures)
            assert abs(0.25 * tip / (behind - tip)) < 0.05  # the pressure is zero within 5 cm of the tip


def test_soft_linear_springs_follow_naviers_formula_with_water_in_the_length_in_tension():
    (crack,) = loaded(100, 300, linear=True).crack_length()
    full, closed = 9.81 * 19, 16 - crack
    normal = 24 * OUTLINE.area - full * (16 - closed / 2)
    moment = 24 * OUTLINE.area * (16 - OUTLINE.centroid.x) - 9.81 * 19**3 / 6 - 300 * 18.75
    moment -= full * (16**2 / 2 - closed**2 / 6)
    assert 1 < crack < 8
    assert normal / 16 + (moment - 8 * normal) * (8 - crack) / (16**3 / 12) == pytest.approx(0, abs=0.02)


def test_a_force_of_unknown_point_comes_near_to_the_same_force_at_its_point():
    known, unknown = loaded(1e7, 150), loaded(1e7, 150, located=False)
    assert unknown.crack_length() == pytest.approx(known.crack_length(), abs=0.005)
    assert unknown.crest_displacement(5.7) == pytest.approx(known.crest_displacement(5.7), rel=0.03)


@pytest.mark.parametrize("slope", [0, 12])
def test_a_column_of_two_widths_shortens_as_a_bar(slope):
    """With ν = 0 and a load along its axis, the top moves by P/(kA) + Σ P l/(EA)."""

    def turned(shape):
        return rotate(shape, slope, origin=(0, 0))

    bodies = [Body("shaft", turned(shapely.box(0, 0, 4, 30)), 2.0), Body("foot", turned(shapely.box(0, 0, 4, 10)), 5.0)]
    geometry = founded(bodies)
    base, (x, z) = geometry.base, turned(shapely.Point(2, 24)).coords[0]
    push = PointForce(x, z, 1000 * base.sin, 1000 * base.cos)
    column = ElasticSection(geometry, poisson=0.0, size=0.5)
    field = solve_field(ElasticResponse(column, force_at(base, *push), [push], water(geometry), MODULUS, 1e7), 0.0)
    shortening = 1000 / (1e7 * 20) + 1000 / MODULUS * (10 / 20 + 14 / 8)
    assert field.crest_displacement == pytest.approx(shortening * base.sin, abs=2e-3 * shortening)
    top = field.points[:, 1].argmax()
    assert field.displacements[top, 1] == pytest.approx(-shortening * base.cos, rel=2e-3)
    assert field.pressures == pytest.approx(50, rel=1e-3)
    heights = np.array([base.height(centre) for centre in field.points[field.triangles].mean(axis=1)])
    assert field.stresses[(heights > 12) & (heights < 16), 0] == pytest.approx(125, rel=5e-3)


@pytest.mark.parametrize(("power", "level"), [(1, 13.3), (1, 26.0), (0, 9.0), (0.5, 15.0)])
def test_pressure_on_a_sloping_face_has_the_resultant_of_its_integral(power, level):
    geometry = founded([Body("dam", shapely.Polygon([(0, 0), (16, 1), (8, 20), (5, 20)]), WIDTH)])
    loading = ElasticSection(geometry, size=2.0).loading
    term = loading.terms(force_at(geometry.base, 0.0, 0.0), [FacePressure(geometry.upstream, level, 4.0, 10.0, power)])[
        0
    ]
    push = WIDTH * (level ** (power + 1) - max(level - 20, 0) ** (power + 1)) / (power + 1)
    assert (term.amounts @ term.patterns.resultants[term.rows])[0, :2] == pytest.approx(
        [4 * push, 2.5 * push], rel=0.01
    )
    assert nodal_forces([term]).any()


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    length=st.floats(4, 60),
    slenderness=st.floats(0.4, 1.8),
    slope=st.floats(-20, 20),
    slip=st.sampled_from([0, 1e-7, 0.004, 0.015, 0.05]),
    floor=st.sampled_from([0, 0.005, 0.03, 0.2]),
)
def test_the_mesh_holds_all_the_concrete_and_no_void(length, slenderness, slope, slip, floor):
    height = length * slenderness
    pillar = shapely.Polygon([(0, 0), (length, 0), (length, slip), (0.4 * length, height), (0.2 * length, height)])
    plate = shapely.Polygon(
        [(slip, 0), (0.1 * length, 0), (0.3 * length, height + slip), (0.2 * length, height + slip)]
    )
    core = pillar.union(plate).difference(shapely.box(0.3 * length, floor, 0.45 * length, 0.3 * height))
    layers = [Layer(rotate(shape, slope, origin=(0, 0)), width) for shape, width in ((core, 2), (plate, 5))]
    base = Base((0, 0), rotate(shapely.Point(length, 0), slope, origin=(0, 0)).coords[0])
    mesh = make_mesh(layers, base, length / 16, np.linspace(0, length, 17))
    volume = shapely.area(shapely.polygons(mesh.points[mesh.triangles])) @ mesh.widths
    assert volume == pytest.approx(2 * core.area + 5 * plate.area, rel=0.01)
