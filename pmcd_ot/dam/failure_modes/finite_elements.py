"""`finite_elements`: the failure modes of the base read an elastic section on springs, after Hovde et al."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any
from weakref import WeakKeyDictionary

from pydantic import Field

from pmcd_ot.catalogue.priors import Prior, from_entry
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.dam.keys import keys_of
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.dam.part import Part
from pmcd_ot.dam.trial import Exemption, Modes, Shape, Trial, Twin, either_way
from pmcd_ot.mechanics.equilibrium import KILOPASCAL
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.statics import Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import elastic_sections as codes
from pmcd_ot.reading.schema import NonNegative, Positive, Spec, choice

if TYPE_CHECKING:
    from pmcd_ot.mechanics.elastic.section import ElasticSection

MOST_MONOLITHS = 200
# Bodies without an outline are warned of past this share of the drawn volume.
MOST_UNDRAWN_SHARE = 0.2
# From this k L / E on, the pressure at the ends of the contact keeps changing as the mesh is refined.
STIFF_SPRINGS_RATIO = 30.0
# A mean modulus [MPa] outside this range was most likely given in GPa or in kPa.
PLAUSIBLE_MODULI = (1e3, 2e5)


class FiniteElementsSpec(Spec):
    """An elastic section in plane strain, in place of the rigid body."""

    foundation_stiffness: Quantity
    """The stiffness of the springs across the base, in kN/m³. A variable is lognormal unless it says otherwise."""
    shear_ratio: Annotated[Positive, Field(ge=1e-3, le=1e3)] = 1 / 2.4
    """The stiffness of the springs along the base, divided by their stiffness across it."""
    poisson: Annotated[NonNegative, Field(le=0.45)] = 0.2
    """Poisson's ratio of the concrete, at most 0.45."""
    springs: Annotated[str, choice("no_tension", "linear")] = "no_tension"
    """Whether the springs open under tension, or are linear."""
    element_size: Positive | None = None
    """The side of an element at the base in m, from 1/128 to 1/4 of the base; by default 1/32 of it. Higher up, the
    elements grow to twice that."""


class FiniteElementsKeys(Spec):
    finite_elements: FiniteElementsSpec | None = None
    """An elastic section on springs, in place of the rigid body. This is an extension of the model code."""


_sections: WeakKeyDictionary[Geometry, dict[object, ElasticSection]] = WeakKeyDictionary()


def section_of(monolith: MonolithInSituation, finer: bool = False, no_tension: bool = False) -> ElasticSection | None:
    """Return the monolith's elastic section, or None if it is rigid. Situations share it where they can.

    `finer` halves the elements, and `no_tension` overrules linear springs.
    """
    if not (spec := monolith.keys(FiniteElementsKeys).finite_elements):
        return None
    from pmcd_ot.mechanics.elastic.section import ElasticSection

    corners = tuple(sorted(monolith.seepage.corners))
    linear = spec.springs == "linear" and not no_tension
    arguments = corners, spec.poisson, spec.shear_ratio, linear, spec.element_size, finer
    made = _sections.setdefault(monolith.geometry, {})
    if arguments not in made:
        try:
            made[arguments] = ElasticSection(monolith.geometry, *arguments)
        except ValueError as error:
            raise monolith.case.error(monolith.at("finite_elements"), str(error)) from None
    return made[arguments]


def declare(monolith: MonolithInSituation) -> None:
    if not (spec := monolith.keys(FiniteElementsKeys).finite_elements):
        return
    if sum(bool(keys_of(m, FiniteElementsKeys).finite_elements) for m in monolith.dam.monoliths) > MOST_MONOLITHS:
        raise monolith.case.error(["monoliths"], f"at most {MOST_MONOLITHS} monoliths can have finite_elements")
    at = monolith.at("finite_elements", "foundation_stiffness")
    monolith.declare(
        "foundation_stiffness", Prior({"distribution": "lognormal"}, "kN/m³"), spec.foundation_stiffness, at
    )
    monolith.declare("elastic_modulus", from_entry(monolith.catalogue["elastic_modulus"], binding=False))
    for name, path in (("foundation_stiffness", at), ("elastic_modulus", monolith.at("finite_elements"))):
        if (mean := monolith.variables[name].marginal.moments[0]) <= 0:
            raise monolith.case.error(path, f"{name} must be positive, not {mean:g}")


def _stiffness_caveats(statics: Statics) -> Iterator[Notice]:
    modulus = float(statics.values["elastic_modulus"])
    least, greatest = PLAUSIBLE_MODULI
    if not least <= modulus <= greatest:
        yield codes.MODULUS_IMPLAUSIBLE(name="elastic_modulus", modulus=modulus)
        return
    ratio = statics.values["foundation_stiffness"] * statics.base.length / (KILOPASCAL * modulus)
    if ratio > STIFF_SPRINGS_RATIO:
        yield codes.SPRINGS_STIFF(ratio=ratio)


def caveats(monolith: MonolithInSituation, statics: Statics) -> Iterator[Notice]:
    spec = monolith.keys(FiniteElementsKeys).finite_elements
    if spec is None:
        return
    if spec.springs == "linear":
        yield codes.ELASTIC_SECTION(springs="linear springs")
        yield codes.SPRINGS_TAKE_TENSION()
    else:
        yield codes.ELASTIC_SECTION(springs="springs that take no tension")
    yield codes.HEEL_STRESS_OF_SPRINGS()
    if monolith.spec.lift_joints:
        yield codes.LIFT_JOINTS_RIGID()
    undrawn = sum(body.volume or 0.0 for body in monolith.spec.bodies)
    if undrawn > MOST_UNDRAWN_SHARE * sum(mass.volume for mass in monolith.geometry.masses):
        yield codes.CONCRETE_WITHOUT_STIFFNESS(volume=undrawn)
    yield from _stiffness_caveats(statics)
    if spec.springs != "linear" and (tension := tension_left(statics)) is not None:
        yield codes.BASE_LIFTS_AT_MEANS(tension=tension).at(situations=monolith.situation.name)


def tension_left(statics: Statics) -> float | None:
    """Return the pull [kN] of the springs beside the one crack, if it is over 1 % of N′ and the crack is not fixed."""
    if statics.monolith.cracks is not None:
        return None
    field = statics.field()
    if field is None or field.tension <= 0.01 * statics.normal:
        return None
    return field.tension


PART = Part(
    name="finite elements",
    clause="Hovde et al., section 2.2",
    monolith_keys=FiniteElementsKeys,
    declare=declare,
    caveats=caveats,
    extension=True,
    order=90,
)


def _springs(dam: Shape, stiffness: float) -> dict[str, Any]:
    keys = {"foundation_stiffness": stiffness, "shear_ratio": 0.4, "poisson": 0.2, "element_size": dam.length / 6}
    return {"finite_elements": keys}


_REDISTRIBUTES = Exemption(
    "stiffness redistributes",
    "Stiffness and the mesh move pressure along the contact, and add no force.",
    Modes.CONTACT,
)
_WHOLE_ELEMENTS = Exemption("whole elements", "A mesh has a whole number of elements.", jumps=True, idle=True)

TRIALS = (
    Trial(
        "elastic section",
        lambda dam: _springs(dam, 1e7 / dam.length),
        {
            "finite_elements.foundation_stiffness": either_way(_REDISTRIBUTES),
            "finite_elements.shear_ratio": either_way(_REDISTRIBUTES),
            "finite_elements.poisson": either_way(_REDISTRIBUTES),
            "finite_elements.element_size": either_way(_REDISTRIBUTES, _WHOLE_ELEMENTS),
        },
        twins=(
            Twin(
                "a rigid section, and one on soft springs", lambda dam: _springs(dam, 10 / dam.length), tolerance=1e-3
            ),
        ),
    ),
)
