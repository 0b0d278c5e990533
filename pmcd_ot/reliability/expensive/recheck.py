"""Whether a model still gives what a cache holds for it. No digest of its code can settle that."""

import math
from collections.abc import Sequence

from pmcd_ot.reliability.expensive.model import Call
from pmcd_ot.reliability.expensive.program import ExternalProgram

# A solver on several threads does not repeat its last digits. This is the share of g's size that may differ.
TOLERANCE = 1e-6
# A g within so many tolerances of 0 would not show a change of its unit or scale.
_CLEAR_OF_ZERO = 100


def _allowed_difference(stored: Sequence[Call]) -> float:
    """Return the tolerance in the unit of g. A run's first call is at the medians, and gives the size of g."""
    sizes = (abs(call.g) for call in stored if call.g and math.isfinite(call.g))
    return TOLERANCE * next(sizes, 0.0)


def call_to_repeat(stored: Sequence[Call], function: object) -> Call:
    """Return a stored call next to the limit state, where a change of the model's function moves β most."""
    least = _CLEAR_OF_ZERO * _allowed_difference(stored)
    if isinstance(function, ExternalProgram):
        stored = [call for call in stored if call.g is not None and function.may_have_misread(call.numbers)] or stored

    def rank(call: Call) -> tuple[bool, float]:
        if call.g is None:
            return True, math.inf
        return abs(call.g) < least, abs(call.g)

    return min(stored, key=rank)


def agrees(old: Call, new: Call, stored: Sequence[Call]) -> bool:
    """Return whether a repeated call gave what it gave before. `stored` holds the calls that `old` was taken from."""
    if old.g is None or new.g is None:
        return old.g is new.g
    return math.isclose(old.g, new.g, rel_tol=0.0, abs_tol=_allowed_difference(stored))
