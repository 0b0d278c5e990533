"""The search for the set of factors with the least penalty.

A member's β depends on the factors only through its size. Each round sizes and analyses the members, and the slopes
that it finds give a cheap model of every β, in which the next set is chosen (a Gauss-Newton search). OpenTURNS gives
every β; it has no optimiser that can use this structure.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from pmcd_ot.arrays import Array
from pmcd_ot.studies.calibration.factors.outcomes import Outcome
from pmcd_ot.studies.calibration.factors.scheme import NUDGE, Scheme, Unknown, uses_by_slot

# Lind's penalty is k d + exp(−k d) − 1 for a β that lies d above its target. The manual gives the source of this k.
LIND_STEEPNESS = 4.35
# Many sets fit equally well. Each squared standard deviation from the design points' factors costs this much penalty.
PULL_TO_DESIGN_POINTS = 3e-4
MOST_ROUNDS = 12
# The first round moves no factor further than this, and the search ends below the other. Both are standard deviations.
LONGEST_STEP = 2.0
SHORTEST_STEP = 0.002
# From a minimum, the search looks for a lower one by moving each factor this many standard deviations, this many times.
OTHER_STARTS = (-2.0, 2.0, 4.0)
MOST_RESTARTS = 3
# A round that is worse than the last by less than this is gone on from: a curved valley cannot be followed otherwise.
SLIGHT_LOSS = 4e-4
# A combination of factors is left open if moving it by one standard deviation changes β by less than this.
LEAST_EFFECT = 0.02
# Rounding tries both neighbours of this many factors, and takes the nearest value for the rest.
MOST_ROUNDED_BOTH_WAYS = 8
MARGIN_DIGITS = 2
# The margins are fitted anew to this many of the ways to round the factors.
MOST_REFITTED = 32


def penalties(excess: Array, penalty: str) -> Array:
    """Return the penalty for each β that lies `excess` above its target. Near the target both kinds are excess²."""
    if penalty == "squared":
        return excess**2
    scaled = LIND_STEEPNESS * np.maximum(excess, -40.0)
    return np.maximum(scaled + np.expm1(-scaled), 0.0) * 2 / LIND_STEEPNESS**2


class _MemberModel:
    """A member's β as a function of the factors. Its size follows whichever design check needs most."""

    def __init__(self, outcome: Outcome, count: int) -> None:
        self.excess = np.array([standing.excess for standing in outcome.standings])
        self.is_held = outcome.is_held
        self.gains = np.zeros(len(self.excess))
        self.needs = np.zeros(1)
        self.need_slopes = np.zeros((1, count))
        if not outcome.checks:
            return
        # Sizes are counted in the direction that helps the tightest check.
        tightest = min(outcome.checks, key=lambda check: check.g / abs(check.slope))
        direction = math.copysign(1.0, tightest.slope)
        checks = [check for check in outcome.checks if check.slope * direction > 0]
        self.gains = direction * np.array([standing.slope for standing in outcome.standings])
        self.needs = np.array([-check.g / abs(check.slope) for check in checks])
        self.need_slopes = np.array([-np.array(check.changes) / NUDGE / abs(check.slope) for check in checks])
        if not outcome.is_held:
            self.needs -= self.needs.max()

    def deciding_check(self, step: Array) -> int:
        """Return the place of the design check that sets the size after this change of the coordinates."""
        return int((self.needs + self.need_slopes @ step).argmax())

    def excess_after(self, step: Array) -> float:
        """Return how far the weakest β lies above its target after this change of the coordinates."""
        growth = float((self.needs + self.need_slopes @ step).max())
        if self.is_held:
            growth = max(growth, 0.0)
        return float((self.excess + self.gains * growth).min())


@dataclass(frozen=True, eq=False)
class Round:
    """The members as one set of factors sizes them. None stands for a member that could not be sized or analysed."""

    scheme: Scheme
    penalty: str
    coordinates: Array
    outcomes: Sequence[Outcome | None]
    weights: Sequence[float]

    @cached_property
    def excess(self) -> Array:
        """How far each member's weakest β lies above its target; NaN where it has none."""
        return np.array([outcome.weakest.excess if outcome else np.nan for outcome in self.outcomes])

    @cached_property
    def has_beta(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.excess)

    @cached_property
    def centre(self) -> Array:
        """The coordinates of the factors from the design points."""
        return self.scheme.from_design_points(uses_by_slot(self.outcomes, self.weights))

    @cached_property
    def _models(self) -> list[_MemberModel]:
        return [_MemberModel(outcome, len(self.coordinates)) for outcome in self.outcomes if outcome]

    def _shares(self, counted: NDArray[np.bool_]) -> Array:
        weights = np.array(self.weights)[counted]
        return weights / weights.sum()

    def _predicted(self, coordinates: Array) -> Array:
        return np.array([model.excess_after(coordinates - self.coordinates) for model in self._models])

    def _pull(self, coordinates: Array) -> Array:
        return math.sqrt(PULL_TO_DESIGN_POINTS) * (coordinates - self.centre)[self.scheme.free]

    def _residuals(self, coordinates: Array) -> Array:
        """Return numbers whose squares add up to the predicted penalty and the pull."""
        excess = self._predicted(coordinates)
        of_members = np.sign(excess) * np.sqrt(self._shares(self.has_beta) * penalties(excess, self.penalty))
        return np.concatenate([of_members, self._pull(coordinates)])

    def predicted_cost(self, coordinates: Array) -> float:
        """Return the penalty and the pull that the slopes of this round give at other coordinates."""
        return float((self._residuals(coordinates) ** 2).sum())

    def loss_to(self, other: Round) -> float:
        """Return by how much another round is worse, over the members that both could size."""
        counted = self.has_beta & other.has_beta
        if not counted.any():
            return math.inf

        def cost(of: Round) -> float:
            penalty = self._shares(counted) @ penalties(of.excess[counted], self.penalty)
            return float(penalty + (self._pull(of.coordinates) ** 2).sum())

        return cost(other) - cost(self)

    def best_nearby(self, longest_step: float) -> Array:
        """Return the coordinates with the least predicted cost."""
        return self.best_from(self.coordinates, self.scheme.free, longest_step)

    def best_elsewhere(self) -> Array:
        """Return the coordinates with the least predicted cost that are found from other starts.

        A design check that sizes no member has no slope, so nothing nearby shows what its factors could do. Each start
        therefore moves one factor so far that other checks may take over.
        """
        free = self.scheme.free
        found = []
        for place, distance in product(free, OTHER_STARTS):
            start = self.coordinates.copy()
            start[place] += distance
            if self._deciding_checks(start) != self._deciding_checks(self.coordinates):
                found.append(self.best_from(start, free, LONGEST_STEP))
        return min(found, key=self.predicted_cost, default=self.coordinates)

    def _deciding_checks(self, coordinates: Array) -> list[int]:
        return [model.deciding_check(coordinates - self.coordinates) for model in self._models]

    def best_from(self, origin: Array, places: list[int], longest_step: float) -> Array:
        """Return the coordinates with the least predicted cost that differ from `origin` only at these places."""
        from scipy.optimize import least_squares

        def moved(step: Array) -> Array:
            coordinates = origin.copy()
            coordinates[places] += step
            return coordinates

        start = np.zeros(len(places))
        bounds = (-longest_step, longest_step)
        found = least_squares(lambda step: self._residuals(moved(step)), start, bounds=bounds, gtol=1e-14, max_nfev=60)
        return moved(found.x)

    def open_combinations(self) -> tuple[int, list[int]]:
        """Return how many combinations of the free factors hardly move any β, and the places of the factors in them."""
        free = self.scheme.free
        if not free or not self.has_beta.any():
            return 0, []
        here = self._predicted(self.coordinates)
        nudges = NUDGE * np.eye(len(self.coordinates))[free]
        slopes = np.array([(self._predicted(self.coordinates + nudge) - here) / NUDGE for nudge in nudges])
        squared_effects, combinations = np.linalg.eigh(slopes * self._shares(self.has_beta) @ slopes.T)
        idle = combinations[:, squared_effects < LEAST_EFFECT**2]
        shares = (idle**2).sum(axis=1)
        return idle.shape[1], [place for place, share in zip(free, shares, strict=True) if share > 0.001]


def _nearest_minimum(first: Round, run: Callable[[Array], Round], least_gain: float) -> tuple[Round, bool]:
    """Return the round that is reached downhill from the first, and whether the search has come to rest."""
    now = first
    longest_step = LONGEST_STEP
    for _ in range(MOST_ROUNDS):
        coordinates = now.best_nearby(longest_step)
        step = float(np.abs(coordinates - now.coordinates).max())
        cost = now.predicted_cost(now.coordinates)
        if step < SHORTEST_STEP or now.predicted_cost(coordinates) > (1 - least_gain) * cost:
            return now, True
        tried = run(coordinates)
        loss = now.loss_to(tried)
        if loss > 0:
            longest_step = step / 3
        elif step > 0.99 * longest_step:
            longest_step *= 1.5
        if loss < SLIGHT_LOSS:
            now = tried
    gain = now.predicted_cost(now.coordinates) - now.predicted_cost(now.best_nearby(longest_step))
    return now, gain < SLIGHT_LOSS


def optimised(first: Round, run: Callable[[Array], Round], least_gain: float) -> tuple[Round, bool]:
    """Return the best round, and whether the search has come to rest.

    Args:
        first: The round to start from.
        run: Makes the round of some coordinates.
        least_gain: No round is run that promises to lower the penalty by less than this share.
    """
    if not first.scheme.free or not first.has_beta.any():
        return first, True
    best, is_at_rest = _nearest_minimum(first, run, least_gain)
    for _ in range(MOST_RESTARTS):
        start = best.best_elsewhere()
        cost = best.predicted_cost(best.coordinates)
        if cost - best.predicted_cost(start) < max(least_gain * cost, SLIGHT_LOSS):
            break
        other = run(start)
        if (best.has_beta & ~other.has_beta).any():
            break
        other, other_is_at_rest = _nearest_minimum(other, run, least_gain)
        if (best.has_beta & ~other.has_beta).any() or best.loss_to(other) > -SLIGHT_LOSS:
            break
        best = other
        is_at_rest = other_is_at_rest
    return best, is_at_rest


def _neighbours(unknown: Unknown, value: float, step: float) -> list[float]:
    """Return the round values next to a factor, the nearest first. A margin has a unit, so it keeps two digits."""
    if value == 0:
        return [value]
    if unknown.is_additive:
        step = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - MARGIN_DIGITS)
    counts = {math.floor(value / step), math.ceil(value / step)}
    values = [float(f"{count * step:.12g}") for count in counts if count or unknown.is_additive]
    return sorted(values, key=lambda rounded: abs(rounded - value))


def _coordinates(best: Round, factors: Sequence[float]) -> Array:
    coordinates = best.coordinates.copy()
    for place in best.scheme.free:
        coordinates[place] = best.scheme.unknowns[place].coordinate(factors[place])
    return coordinates


def _cost(best: Round, factors: Sequence[float]) -> float:
    return best.predicted_cost(_coordinates(best, factors))


def _roundings(best: Round, values: Sequence[float], places: list[int], step: float) -> list[tuple[float, ...]]:
    """Return the sets with the values at these places rounded up or down, those with the least predicted cost first."""
    choices = [[value] for value in values]
    for place in places:
        choices[place] = _neighbours(best.scheme.unknowns[place], values[place], step)

    def effect(place: int) -> float:
        return max(_cost(best, [*values[:place], rounded, *values[place + 1 :]]) for rounded in choices[place])

    for place in sorted(places, key=effect, reverse=True)[MOST_ROUNDED_BOTH_WAYS:]:
        choices[place] = choices[place][:1]
    return sorted(product(*choices), key=partial(_cost, best))


def rounded_sets(best: Round, step: float) -> list[tuple[float, ...]]:
    """Return the ways to round the set, those with the least predicted cost first.

    The margins are rounded more finely than the factors, and so make up for the rounding of those.
    """
    scheme = best.scheme
    margins = [place for place in scheme.free if scheme.unknowns[place].is_additive]
    factors = [place for place in scheme.free if place not in margins]
    sets = _roundings(best, scheme.values(best.coordinates), factors, step)
    if not margins:
        return sets
    refitted = []
    for rounded in sets[:MOST_REFITTED]:
        fitted = scheme.values(best.best_from(_coordinates(best, rounded), margins, LONGEST_STEP))
        values = [fitted[place] if place in margins else value for place, value in enumerate(rounded)]
        refitted.append(_roundings(best, values, margins, step)[0])
    return sorted(refitted, key=partial(_cost, best))
