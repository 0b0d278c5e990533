"""What a reader needs beside the terms of g, where g is not simply the formula of its limit state."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from pmcd_ot.mechanics import equilibrium
from pmcd_ot.results.records import Result

Terms = Mapping[str, float | None]

# The second ways to fail, by the term that has the margin of each.
_SECOND_MARGINS = {
    equilibrium.UPSTREAM_MARGIN: "tipping upstream",
    equilibrium.DOWNSTREAM_MARGIN: "tipping downstream",
    equilibrium.FLOATING_MARGIN: "floating",
    equilibrium.MEAN_STRESS: "floating",
}
_NORMALS_OF_FRICTION = (equilibrium.NORMAL_ON_PLANE, equilibrium.NORMAL_ON_BOND, equilibrium.NORMAL_ON_JOINT)


def _notes(terms: Terms, where: str) -> Iterator[str]:
    g = terms.get("g")
    weight = equilibrium.SECOND_MARGIN_WEIGHT
    for name, way in _SECOND_MARGINS.items():
        margin = terms.get(name)
        if g is not None and margin is not None and math.isclose(weight * margin, g, rel_tol=1e-6, abs_tol=1e-6):
            yield (
                f"{where} the margin against {way} governs, and g is {weight:g} times that margin. "
                "The factor lets it govern only where it is close to zero or negative."
            )
            break
    if any((terms.get(name) or 0.0) < 0 for name in _NORMALS_OF_FRICTION):
        yield f"{where} N′ is negative, so the monolith floats. N′ itself then takes the place of the friction."


def term_notes(result: Result) -> list[str]:
    """Return the sentences without which the terms of a monolith's g do not give that g."""
    return [
        *_notes(result.terms_at_mean, "At the mean values"),
        *_notes(result.terms_at_design_point, "At the design point"),
    ]
