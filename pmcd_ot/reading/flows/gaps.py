"""Gaps in a series that may have cut off the peak of a flood."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pmcd_ot.arrays import Array

# Shares of the way from the usual value up to the year's maximum. A gap is doubted beside a value near the maximum,
# and beside one in flood that rises towards the gap.
NEAR_MAXIMUM = 0.9
IN_FLOOD = 0.5
# Zeros are gaps in a record that has fewer than this share of them, since its river does not run dry.
RARE_ZEROS = 0.01
# A day is cut short if it has under this share of the values of the days on both sides.
SHORT_DAY = 0.9


def _starts_year(days: NDArray[np.datetime64], first_month: int) -> NDArray[np.bool_]:
    months = days.astype("datetime64[M]")
    return (days == months) & (months.astype(np.int64) % 12 + 1 == first_month)


def days_beside_gaps(
    days: NDArray[np.datetime64], values: Array, maxima: Array, first_month: int
) -> NDArray[np.datetime64]:
    """Returns the days of high water that have a gap before them, after them or within them.

    Args:
        days: The day of each value. A day may have several.
        values: Discharges or levels, without the missing ones.
        maxima: For each value, the maximum of its year in the same unit.
        first_month: The month in which the year starts. A gap in another year takes nothing from this one.
    """
    usual = float(np.median(values))
    is_measured = (values != 0) | (np.mean(values == 0) >= RARE_ZEROS)
    different, first, index, counts = np.unique(
        days[is_measured], return_index=True, return_inverse=True, return_counts=True
    )
    steps = np.diff(different).astype(np.int64)
    if len(steps) < 2 or np.median(steps) > 1:
        return different[:0]
    highest = np.full(len(different), -np.inf)
    np.maximum.at(highest, index, values[is_measured])
    rise = highest - usual
    greatest_rise = maxima[is_measured][first] - usual
    is_near_maximum = rise > NEAR_MAXIMUM * np.abs(greatest_rise)
    is_in_flood = rise > IN_FLOOD * np.abs(greatest_rise)
    gap_before = np.append(False, steps > 1) & ~_starts_year(different, first_month)
    gap_after = np.append(steps > 1, False) & ~_starts_year(different + 1, first_month)
    has_risen = np.append(False, np.diff(highest) > 0)
    will_fall = np.append(np.diff(highest) < 0, False)
    is_short = np.pad(counts[1:-1] < SHORT_DAY * np.minimum(counts[:-2], counts[2:]), 1)
    at_the_top = is_near_maximum & (gap_before | gap_after | is_short)
    on_a_flank = is_in_flood & ((gap_after & has_risen) | (gap_before & will_fall))
    return different[at_the_top | on_a_flank]
