"""What a member costs at each size, and which size it gets for a target."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from pmcd_ot.arrays import Array
from pmcd_ot.studies.calibration.economic.spec import EconomicSpec
from pmcd_ot.studies.calibration.population import Member
from pmcd_ot.studies.economics import formula_value

# β is interpolated at this many sizes in each step of its curve.
_PER_STEP = 32
# The formulas are tried at this many sizes before the study starts.
_TRIAL_SIZES = 65


def _priced(formula: str | None, member: Member, sizes: Array) -> Array:
    value = 0.0 if formula is None else formula_value(formula, {**member.dimensions, "size": sizes})
    return np.broadcast_to(np.asarray(value, dtype=float), sizes.shape)


def _fault_of(key: str, formula: str, member: Member) -> str | None:
    assert member.size is not None
    sizes = np.linspace(member.size.lower, member.size.upper, _TRIAL_SIZES)
    try:
        values = _priced(formula, member, sizes)
    except ValueError as error:
        return f"in the group '{member.group}', {error}"
    is_bad = ~np.isfinite(values) | (values < 0)
    if is_bad.any():
        return f"is negative or not a number for '{member.name}' at a size of {sizes[is_bad][0]:g}"
    if key == "cost" and not np.ptp(values):
        return "must change with the size, or the safest size is always the cheapest"
    return None


def economic_faults(spec: EconomicSpec, members: Iterable[Member]) -> Iterator[tuple[list[str], str]]:
    """Yield the path and the cause of the first fault of each formula."""
    formulas = {key: getattr(spec, key) for key in ("cost", "failure_cost", "lives") if getattr(spec, key)}
    has_size = False
    for member in members:
        if member.size is None:
            continue
        has_size = True
        for key, formula in list(formulas.items()):
            if cause := _fault_of(key, formula, member):
                del formulas[key]
                yield [key], cause
    if not has_size:
        yield [], "needs members that can be sized: a family, or a case with a size"


class Costs(NamedTuple):
    """What is built and what is at stake each year, for each of some targets. Weighted members add up to a population.

    Attributes:
        building: The cost C.
        rebuilding: C Pf.
        losses: H Pf.
        lives: N Pf.
    """

    building: Array
    rebuilding: Array
    losses: Array
    lives: Array


class Designs:
    """The sizes of a member that are worth building: each is the cheapest that reaches its β."""

    def __init__(self, spec: EconomicSpec, member: Member, sizes: Sequence[float], betas: Sequence[float]) -> None:
        from scipy.interpolate import PchipInterpolator

        self.member = member
        self._spec = spec
        steps = np.arange((len(sizes) - 1) * _PER_STEP + 1) / _PER_STEP
        all_sizes = np.interp(steps, np.arange(len(sizes)), sizes)
        all_betas = PchipInterpolator(sizes, betas)(all_sizes)
        costs = _priced(spec.cost, member, all_sizes)
        # The cheapest first, and of those that cost the same, the safest.
        order = np.lexsort((-all_betas, costs))
        safest_so_far = np.maximum.accumulate(all_betas[order])
        is_safer = np.diff(safest_so_far, prepend=-np.inf) > 0
        kept = order[is_safer]
        self.betas = all_betas[kept]
        self._sizes = all_sizes[kept]
        # Where β dips between two designs, the sizes between them are no designs. The safer one then holds at once.
        for index in np.flatnonzero(np.abs(np.diff(kept)) > 1)[::-1]:
            self.betas = np.insert(self.betas, index + 1, np.nextafter(self.betas[index], np.inf))
            self._sizes = np.insert(self._sizes, index + 1, self._sizes[index + 1])

    def size_for(self, targets: Array | float) -> Array:
        """Return the size for each target. Where the range does not reach one, it is the nearest that there is."""
        return np.asarray(np.interp(targets, self.betas, self._sizes))

    def beta_for(self, targets: Array | float) -> Array:
        """Return the β that the member has at that size."""
        return np.asarray(np.clip(targets, self.betas[0], self.betas[-1]))

    def costs(self, targets: Array) -> Costs:
        """Return the costs when the member is sized to each target."""
        sizes = self.size_for(targets)
        pf = ndtr(-self.beta_for(targets))
        building = _priced(self._spec.cost, self.member, sizes)
        losses = _priced(self._spec.failure_cost, self.member, sizes)
        lives = _priced(self._spec.lives, self.member, sizes)
        return Costs(building, building * pf, losses * pf, lives * pf)
