"""One FORM search with as few calls as possible, for a g that is expensive and may be rounded.

It is the Hasofer-Lind step with a line search. OpenTURNS's Abdo-Rackwitz halves steps that land exactly on the limit
state, and on a rounded g it may stop half way.
"""

import numpy as np

from pmcd_ot.reliability.estimate import DesignPoint
from pmcd_ot.reliability.marginal import FARTHEST
from pmcd_ot.reliability.standard_space import StandardSpace

# Long enough for a program that prints six digits. Its error tilts the gradient, which moves β only to second order.
STEP = 0.01
TOLERANCE = 0.02
MOST_ITERATIONS = 25
MOST_HALVINGS = 6


def single_search(space: StandardSpace, side: int) -> DesignPoint | None:
    """Return the design point that a search from the origin reaches, if g changes sign there."""
    point = np.zeros(space.dimension)
    margin = space.at_origin
    last = np.zeros(space.dimension)
    for _ in range(MOST_ITERATIONS):
        with np.errstate(all="ignore"):
            gradient = (space.g(point + STEP * np.eye(space.dimension)) - margin) / STEP
        steepness = float(np.hypot.reduce(np.abs(gradient)))
        if not 0 < steepness < np.inf:
            return None
        alpha = gradient / steepness
        beta = margin / steepness - float(alpha @ point)
        move = -np.clip(beta, -FARTHEST, FARTHEST) * alpha - point
        if np.linalg.norm(move) < 2.5 * TOLERANCE:
            below, above = space.g(np.outer([-beta - TOLERANCE, -beta + TOLERANCE], alpha))
            return DesignPoint(-beta * alpha, beta, alpha) if below <= 0 < above and side * beta > -TOLERANCE else None
        penalty = 2 * max(float(np.linalg.norm(point)), abs(beta)) / steepness
        # On a curved limit state the steps swing from side to side; this goes to the middle of the swing.
        swing = float(move @ last / (last @ last)) if last.any() else 0.0
        move /= 1 - swing if swing < -0.3 else 1
        for halvings in range(MOST_HALVINGS):
            trial = point + move / 2**halvings
            there = float(space.g(trial[None])[0])
            if trial @ trial / 2 + penalty * abs(there) < point @ point / 2 + penalty * abs(margin):
                last = trial - point
                point = trial
                margin = there
                break
        else:
            return None
    return None
