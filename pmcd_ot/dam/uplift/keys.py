"""The keys of drains, grout curtains and stated diagrams."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pmcd_ot import limits
from pmcd_ot.catalogue.quantity import Quantity
from pmcd_ot.reading.numbers import parse_number
from pmcd_ot.reading.schema import Flag, NonNegative, Number, Positive, Spec, Text, as_pair, at_most_one

DRAIN_RULES = ("residual", "efficiency", "gallery", "ageing")


# A distance from the heel in m, and the share there.
Corner = tuple[float, float | Quantity]


def _share(value: Any) -> float | Quantity:
    return Quantity.model_validate(value) if isinstance(value, Mapping | Quantity) else parse_number(value)


def _diagram(points: list[Corner]) -> list[Corner]:
    for distance, share in points:
        if isinstance(share, Quantity):
            if distance < 0:
                raise ValueError(f"{distance:g} is not a distance from the heel")
        elif distance < 0 or not 0 <= share <= 1:
            raise ValueError(f"[{distance:g}, {share:g}] is not a distance from the heel and a share from 0 to 1")
    if any(later[0] < earlier[0] for earlier, later in pairwise(points)):
        raise ValueError("the distances must not fall; list the points from the heel to the toe")
    return points


_Corner = Annotated[tuple[Number, Annotated[Number | Quantity, BeforeValidator(_share)]], BeforeValidator(as_pair)]
StatedDiagram = Annotated[
    list[_Corner], Field(min_length=1, max_length=limits.SECTION_POINTS), AfterValidator(_diagram)
]


class DrainAgeing(Spec):
    """The share of pressure left at the drains is initial × exp(rate × years) + level_slope × ΔH + scatter."""

    initial: Quantity
    """The share of the pressure that new drains leave."""
    rate: Quantity
    """The rate at which that share grows, in 1/year."""
    years: NonNegative
    """The drains' age in years, in the year that is assessed. In a lifetime study it grows from there."""
    level_slope: Quantity | None = None
    """The change of the share with the reservoir's level above the crest, in 1/m; by default 0."""
    scatter: Quantity | None = None
    """A term that is added to the share; by default 0."""


class DrainSpec(Spec):
    distance: Positive
    """The distance of the drains from the heel, in m."""
    residual: Quantity | None = None
    """The share of the head difference that is left at the drains."""
    efficiency: Quantity | None = None
    """The drains' efficiency by eq. PII.5-1, from 0 to 1."""
    gallery: Text | None = None
    """Where the gallery lies, which sets the residual: `on_rock` or `in_body`. Without any rule it is `in_body`."""
    ageing: DrainAgeing | None = None
    """A share that grows with the drains' age: `initial` × exp(`rate` × `years`) + `level_slope` × (level − crest) +
    `scatter`."""
    outlet_level: Number | None = None
    """The level in m at which the drains discharge, such as the floor of their gallery. Where it lies above the
    tailwater, the rule acts only on the head above it. By default they discharge at the tailwater or the base."""
    monitored: Flag = False
    """Whether the drains are monitored. They are credited only if they are."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        at_most_one(self, *DRAIN_RULES)
        return self

    @property
    def rule(self) -> str | None:
        """The key that says how much pressure the drains leave, if one is given."""
        return next((key for key in DRAIN_RULES if getattr(self, key) is not None), None)


class JointDrainAgeing(DrainAgeing):
    """The ageing of a lift joint's drains."""


class JointDrainSpec(DrainSpec):
    distance: Positive
    """The distance of the drains from the joint's upstream end, in m."""
    ageing: JointDrainAgeing | None = None
    """A share that grows with the drains' age, as for the drains of the base."""


class GroutSpec(Spec):
    distance: Positive
    """The distance of the curtain from the heel, in m."""
    efficiency: Quantity | None = None
    """The curtain's efficiency, from 0 to 1; by default 0.5."""
    monitored: Flag = False
    """Whether the curtain is monitored. It is credited only if it is."""


class UpliftKeys(Spec):
    drains: DrainSpec | None = None
    """A line of drains. Give at most one of the rules `residual`, `efficiency`, `gallery` and `ageing`."""
    grout_curtain: GroutSpec | None = None
    """A grout curtain."""
    uplift_diagram: StatedDiagram | None = None
    """Pairs of a distance from the heel in m and the share of the head difference that is left above the tailwater. It
    replaces the rules for drains, curtains and buttresses. A repeated distance is a step. A share may be a
    distribution, which is normal by default."""

    @property
    def is_monitored(self) -> bool:
        """Whether drains or a curtain may be credited (I:7.2.4)."""
        return any(line and line.monitored for line in (self.drains, self.grout_curtain))


class SituationUpliftKeys(Spec):
    uplift_diagram: StatedDiagram | None = None
    """The uplift under every monolith in this situation, in place of its own diagram, rules and piezometers. It has
    pairs of a distance from the heel in m and the share of the head difference that is left above the tailwater.
    A share may be a distribution."""
