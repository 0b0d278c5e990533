"""The keys that say what a failure costs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainValidator

from pmcd_ot.case.formulas.syntax import checked_formula
from pmcd_ot.reading.schema import Pair, Spec, Text

MOST_CONSEQUENCES = 20

Formula = Annotated[Text, AfterValidator(checked_formula)]


def _tolerability_line(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if not all(loss > 0 and 0 < probability <= 1 for loss, probability in points):
        raise ValueError("each point is a loss above 0 and an annual probability above 0 and at most 1")
    if [loss for loss, _ in points] != sorted(loss for loss, _ in points) or points[0][0] == points[-1][0]:
        raise ValueError("the losses must rise along the line")
    return points


def _one_or_by_mode(value: Any) -> str | dict[str, str]:
    def formula(text: Any, place: str = "") -> str:
        if text is None or isinstance(text, Mapping | list):
            raise ValueError(f"{place}a number or a formula is needed here")
        try:
            return checked_formula(str(text))
        except ValueError as error:
            raise ValueError(f"{place}{error}") from None

    if isinstance(value, Mapping) and value:
        return {str(mode): formula(text, f"{mode}: ") for mode, text in value.items()}
    return formula(value)


class Consequence(Spec):
    """One kind of loss, such as money or lives."""

    unit: Text = ""
    """The unit of the loss, as any text."""
    failure: Annotated[
        str | dict[str, str],
        PlainValidator(_one_or_by_mode, json_schema_input_type=str | float | dict[str, str | float]),
    ]
    """The whole loss with failure: a number, a formula, or a mapping by limit state. In a mapping the worst that fails
    counts, and one that is left out costs nothing."""
    no_failure: Formula = "0.0"
    """The loss that the same loads cause without failure."""
    lines: Annotated[
        dict[Text, Annotated[list[Pair], Field(min_length=2, max_length=100), AfterValidator(_tolerability_line)]],
        Field(max_length=10),
    ] = {}
    """Tolerability lines for the F-N curve by name, each as pairs of a loss and an annual probability. None is built
    in."""


Consequences = Annotated[dict[Text, Consequence], Field(max_length=MOST_CONSEQUENCES)]
