"""Whether a measure gives back what ageing has taken. This is told from the values of g, whatever its form."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from pmcd_ot.arrays import Array, Real, Values
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet
from pmcd_ot.catalogue.service import present_year
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import Function
from pmcd_ot.reliability.reads import PROBES, probing_scores

# A lower load or a shorter crack also makes the loss a little smaller, but most of its gain is there from the start.
# So a measure gives back a loss only if that is more than this share of its gain.
CLEAR_SHARE = 0.15
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Ageing:
    """The values of g at some points, when the structure was new and after its years in service."""

    at_start: Array
    so_far: Array

    @classmethod
    def of(cls, g: Function, values: Values, last_year: int) -> Ageing:
        """Return the ageing of a g at these values of its variables, until the end of `last_year`."""

        def in_year(year: int) -> Array:
            try:
                with np.errstate(all="ignore"):
                    found = np.broadcast_to(g({**values, YEAR: np.float64(year)}), PROBES)
            except Exception:  # a user's g may refuse these far points; the analysis reports what is really wrong
                return np.full(PROBES, np.nan)
            return np.where(np.isfinite(found), found, np.nan)

        at_start = in_year(0)
        # A formula such as sqrt(year - 1) has no value in year 0.
        return cls(in_year(1) if np.isnan(at_start).all() else at_start, in_year(last_year))

    @property
    def loss(self) -> Array:
        """What g has lost at each point. Rounding errors count as no loss."""
        loss = self.at_start - self.so_far
        return np.where(np.abs(loss) < _ROUNDING * np.abs(self.at_start), 0.0, loss)

    @property
    def scatter(self) -> float:
        """The distance between the quartiles of g at the start."""
        known = self.at_start[~np.isnan(self.at_start)]
        return float(np.ptp(np.quantile(known, [0.25, 0.75]))) if known.size else 0.0


def _share_given_back(old: Ageing, new: Ageing, least_share: float) -> float:
    """Return the share of the points, among those with a loss and a change, at which a smaller loss raises g."""
    # A stronger part shrinks the whole of a g such as 1 - S / R, and its loss with it.
    scale = new.scatter / old.scatter if old.scatter else 1.0
    given_back = np.minimum(old.loss, scale * old.loss) - new.loss
    gain = new.so_far - old.so_far
    is_changed = np.abs(gain) > _ROUNDING * np.abs(old.so_far)
    counts = is_changed & (np.abs(old.loss) + np.abs(new.loss) > 0)
    if not counts.any():
        return 0.0
    # Only the weaker half counts. Far from failure, a stronger part may hand over to another branch of a `min`.
    weakest = np.minimum(old.so_far, new.so_far)
    counts &= weakest <= np.median(weakest[counts])
    is_given_back = counts & (gain > 0) & (given_back > least_share * gain)
    return float(is_given_back.sum() / counts.sum())


def gives_back(old: Ageing, new: Ageing, least_share: float = CLEAR_SHARE) -> bool:
    """Return whether a change raises g by making the loss so far smaller, at most points.

    Args:
        old: The ageing without the change.
        new: That with the change, at the same points.
        least_share: The share of the rise of g that must come from the smaller loss.
    """
    return _share_given_back(old, new, least_share) > 0.5


def acts_through_loss(old: Ageing, new: Ageing) -> bool:
    """Return whether a change moves g through the loss so far, up or down. A new scatter of a rate does both."""
    return _share_given_back(old, new, CLEAR_SHARE) + _share_given_back(new, old, CLEAR_SHARE) > 0.5


def at_common_scores(old: Model, new: Model) -> tuple[dict[str, Real], dict[str, Real]]:
    """Return values of the variables of two models, with one normal score for each name."""
    names = list(dict.fromkeys([*old.names, *new.names]))
    scores = probing_scores(len(names))

    def values_of(model: Model) -> dict[str, Real]:
        with np.errstate(all="ignore"):
            return model.values(scores[:, [names.index(name) for name in model.names]])

    return values_of(old), values_of(new)


def restored_problems(before: ProblemSet, after: ProblemSet, names: Iterable[ProblemName]) -> Iterator[ProblemName]:
    """Yield those of the problems in which a measure gives back a loss. Both sets have the year left open."""
    kept = set(after.names)
    last_year = present_year(before.case.spec) - 1
    for name in names if last_year else ():
        old = before.problem(name)
        if name not in kept or YEAR not in old.model.axis:
            continue
        new = after.problem(name)
        old_values, new_values = at_common_scores(old.model, new.model)
        # A yearly load has no past that a measure could undo.
        old_values |= {own.name: new_values[own.name] for own in new.model.variables if own.renewed}
        if gives_back(Ageing.of(old.g, old_values, last_year), Ageing.of(new.g, new_values, last_year)):
            yield name
