"""Conditions on the size and the scatter of a quantity. They read the variables, whichever key gave those."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from pmcd_ot.arrays import Values
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.catalogue.conditions import figure_of
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.catalogue.priors import Prior, concrete_strength, soil_means
from pmcd_ot.dam.gaps import ROUNDED
from pmcd_ot.dam.loads.anchors import AnchorKeys
from pmcd_ot.dam.loads.backfill import FillKeys, FillSpec, at_rest
from pmcd_ot.dam.loads.point_loads import point_loads_on
from pmcd_ot.dam.monolith import BASE, numbered
from pmcd_ot.dam.monolith_model import DerivedValues, MonolithModel
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import conformity as codes

# No pressure at rest is greater: eq. PII.6-2 gives up to 1.19, under ground that rises as steeply as it can.
GREATEST_AT_REST = 1.2


def at_means(built: MonolithModel) -> Values:
    """Return the variables at their means, with the levels and all else that follows from them."""
    return DerivedValues(built.model.means, built.planes[BASE].derived)


def _scatter_of_the_code(name: str, prior: Prior) -> tuple[float, str]:
    """Return the CoV that the model code gives a variable, and the clause. The CoV is 0 if it gives none."""
    if prior.binding and prior.origin:
        parameters = prior.parameters
        if "sd" in parameters and parameters.get("mean"):
            return round(parameters["sd"] / parameters["mean"], 3), prior.origin
        return parameters.get("cov", 0.0), prior.origin
    # These are zero unless their key is given, so their prior has no scatter. `variables` can still give them a size.
    catalogue = load_catalogue()
    if re.fullmatch(r"joint(_\d+)?_dilation_angle", name):
        return catalogue["joint_dilation_angle"]["cov"], catalogue["joint_dilation_angle"].clause
    if name.endswith("_rock_cohesion"):
        return catalogue["bolts"]["bond_cov"], catalogue["bolts"].clause
    return 0.0, ""


def _least_cov(name: str, cov: float) -> float:
    """Return the least CoV that needs no tests. For a soil, that is the lower end of Table PII-6-5."""
    for ending, (least, _) in load_catalogue()["soil_scatter_ranges"].data.items():
        if name.endswith(f"_{ending}") and ending in ("unit_weight", "tan_friction"):
            cov = min(cov, least)
    return figure_of("site_scatter", "share") * cov


def _narrow_strength(problems: ProblemSet, built: MonolithModel) -> Iterator[Notice]:
    """Yield a departure if the concrete's own CoV, which III:5 lets a case give, is implausibly small without tests."""
    monolith = built.monolith
    concrete = monolith.concrete
    name = "concrete_strength"
    if concrete.cov is None or monolith.variables[name].departs or monolith.declarations[name].is_tested:
        return
    usual = concrete_strength(monolith.catalogue, concrete.characteristic_strength, None, concrete.age, concrete.cement)
    specimens = concrete_strength(monolith.catalogue, concrete.characteristic_strength).parameters["cov"]
    is_narrow = concrete.cov < figure_of(name, "share") * specimens
    if is_narrow and problems.is_read(monolith.name, monolith.situation.name, name):
        mean, sd = built.model.moments(name)
        yield codes.SCATTER_REDUCED(name=name, stated=sd / mean, cov=round(usual.parameters["cov"], 3), clause="III:5")


def _constant_point_loads(built: MonolithModel) -> float:
    """Return the downward force [kN] of the point loads without scatter, other than those of a rare event."""
    monolith = built.monolith
    is_rare = (monolith.situation.occurrence or 1.0) < ROUNDED
    force = 0.0
    for stem, load, path in point_loads_on(monolith):
        if is_rare and path[0] == "situations":
            continue
        name = f"{stem}_vertical"
        if load.vertical and not monolith.variables[name].is_random:
            force += float(built.model.means[name])
    return max(force, 0.0)


def _weight_without_scatter(built: MonolithModel) -> Iterator[Notice]:
    """Yield a departure if much of the monolith's weight does not follow the concrete's unit weight."""
    monolith = built.monolith
    bodies = [body for body in monolith.spec.bodies if body.volume]
    fixed = sum((body.volume or 0.0) * (body.unit_weight or 0.0) for body in bodies)
    fixed += sum(gate.weight or 0.0 for gate in monolith.spec.gates)
    fixed += _constant_point_loads(built)
    concrete = sum(mass.volume for mass in monolith.geometry.masses)
    concrete += sum(body.volume or 0.0 for body in bodies if not body.unit_weight)
    whole = fixed + concrete * float(built.model.means["concrete_unit_weight"])
    if fixed and fixed > figure_of("concrete_weight", "share") * whole > 0:
        yield codes.WEIGHT_WITHOUT_SCATTER(percent=100 * fixed / whole)


def lost_scatter(problems: ProblemSet, built: MonolithModel) -> Iterator[Notice]:
    """Yield all that has less scatter than the model code gives it."""
    yield from _narrow_variables(problems, built)
    yield from _narrow_strength(problems, built)
    yield from _weight_without_scatter(built)


def needs_tests(notice: Notice) -> bool:
    """Return whether a notice is of a small scatter that tests at the site can support."""
    return notice.has(codes.SCATTER_REDUCED) or notice.has(codes.WEIGHT_WITHOUT_SCATTER)


def _narrow_variables(problems: ProblemSet, built: MonolithModel) -> Iterator[Notice]:
    """Yield each variable that has less scatter than the model code gives it, unless it is a departure already."""
    monolith = built.monolith
    for name, declaration in monolith.declarations.items():
        variable = monolith.variables[name]
        is_changed = variable.stated or variable.patch is not None
        if not is_changed or variable.departs or declaration.is_tested:
            continue
        cov, clause = _scatter_of_the_code(name, declaration.prior)
        if not cov:
            continue
        # The model code gives the CoV of the ice load before its own limit cuts it off.
        mean, sd = variable.marginal.moments if variable.limit == declaration.prior.limit else built.model.moments(name)
        # A CoV of a mean of zero is no scatter, so nothing is lost.
        if not mean or sd >= _least_cov(name, cov) * abs(mean):
            continue
        if not problems.is_read(monolith.name, monolith.situation.name, name):
            continue
        if variable.is_random:
            yield codes.SCATTER_REDUCED(name=name, stated=sd / abs(mean), cov=cov, clause=clause)
        else:
            yield codes.SCATTER_DROPPED(name=name, cov=cov, clause=clause)


class EarthPressure(NamedTuple):
    """A fill's mean coefficient of earth pressure under level ground, and the range of that at rest."""

    side: str
    k0: float
    least: float
    greatest: float


def _range_at_rest(built: MonolithModel, fill: FillSpec) -> tuple[float, float]:
    """Return K0 of the fill's soil, give or take one sd. Without a soil, return its range over the code's soils."""
    catalogue = load_catalogue()
    if fill.soil:
        k0 = float(at_rest(soil_means(built.monolith.catalogue, fill.soil)[2]))
        cov = catalogue["soil_scatter"]["k0"]
        return k0 * (1 - cov), k0 * (1 + cov)
    soils = [*catalogue["soil_ranges"].data.values(), *catalogue["cohesive_soils"].data.values()]
    angles = [math.radians(angle) for soil in soils for angle in soil["friction_angle"]]
    return 1 - math.sin(max(angles)), 1 - math.sin(min(angles))


def unusual_earth_pressures(built: MonolithModel) -> Iterator[EarthPressure]:
    """Yield each fill that resists more or pushes less than at rest, or has a passive pressure on either side."""
    means = built.model.means
    for index, fill in enumerate(built.monolith.keys(FillKeys).backfill):
        name = numbered("fill", index, fill.name)
        k0 = float(means[f"{name}_k0"] if fill.k0 else at_rest(means[f"{name}_tan_friction"]))
        least, greatest = _range_at_rest(built, fill)
        is_favourable = k0 > greatest if fill.side == "downstream" else k0 < least
        if is_favourable or k0 > GREATEST_AT_REST:
            yield EarthPressure(fill.side, k0, least, greatest)


def not_at_rest(built: MonolithModel, is_confirmed: bool) -> Iterator[Notice]:
    """Yield a departure for each unusual earth pressure. Tests can support one, but not a passive pressure."""
    for pressure in unusual_earth_pressures(built):
        if not is_confirmed or pressure.k0 > GREATEST_AT_REST:
            yield codes.NOT_AT_REST(**pressure._asdict())


def anchors_without_loss(built: MonolithModel) -> Iterator[Notice]:
    """Yield a departure for each anchor whose mean losses are zero."""
    means = built.model.means
    for index, anchor in enumerate(built.monolith.keys(AnchorKeys).anchors):
        name = numbered("anchor", index, anchor.name)
        losses = [means.get(f"{name}_{key}", 0.0) for key in ("loss", "immediate_loss", "long_term_loss")]
        if sum(losses) <= 0:
            yield codes.NO_ANCHOR_LOSS(name=name)
