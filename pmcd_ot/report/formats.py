"""Numbers in words, the same in the terminal, the reports and the workbench."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pmcd_ot.notices.place import series
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.records import Check, Interval, Reliability, Result

NONE = "–"
MOST_DECIMALS = 5
CHECK_NAMES = {
    "shear_ratio": "H/N′",
    "sliding": "sliding factor",
    "overturning": "overturning factor",
    "resultant": "resultant from toe / base",
}


def fixed(value: float | None, digits: int = 2) -> str:
    """Return the number with this many decimals."""
    if value is None:
        return NONE
    return f"{round(value, digits) + 0.0:.{digits}f}"  # adding zero turns -0.0 into 0.0


def general(value: float | None, digits: int = 4) -> str:
    """Return the number with this many significant digits, and without an exponent for the sizes that forces have."""
    if value is None:
        return NONE
    if 10**digits - 0.5 <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}".replace("e-0", "e-")


def against_limits(value: float, least: float | None, most: float | None = None) -> str:
    """Return the number with two decimals, or with more if rounding would carry it across one of its limits."""

    def is_within(number: float) -> bool:
        return (least is None or number >= least) and (most is None or number <= most)

    digits = 2
    while digits < MOST_DECIMALS and is_within(round(value, digits)) != is_within(value):
        digits += 1
    return fixed(value, digits)


def probability(value: float | None) -> str:
    """Return a probability with three digits, as in 0.0568 or 1.61e-3."""
    if value is None:
        return NONE
    if value >= 0.01 or value == 0:
        return f"{value:.3g}"
    return f"{value:.2e}".replace("e-0", "e-")


def percent(value: float | None, digits: int = 1) -> str:
    """Return a ratio in per cent."""
    return NONE if value is None else f"{fixed(100 * value, digits)} %"


def span(interval: Interval | None, number: Callable[[float | None], str] = fixed) -> str:
    """Return an interval as "4.20 to 4.31", if both its ends are known."""
    if interval is None or None in interval:
        return NONE
    return f"{number(interval[0])} to {number(interval[1])}"


def beta_or_bound(beta: float | None, interval: Interval, status: str) -> str:
    """Return β, in brackets unless it is established, or else the bound that is known in its place."""
    if beta is not None:
        return fixed(beta) if status == Status.OK else f"({fixed(beta)})"
    low, high = interval
    if low is not None:
        return f"> {fixed(low)}"
    if high is not None:
        return f"< {fixed(high)}"
    return NONE


def beta_text(result: Reliability, annual: bool = False) -> str:
    """Return a result's β, or the bound that is known in its place."""
    beta = result.beta_annual if annual else result.beta
    is_judged = annual or not is_weighted(result)
    if isinstance(result, Result) and result.status == Status.OK and beta is not None and is_judged:
        return against_limits(beta, result.target)
    if annual:
        return beta_or_bound(result.beta_annual, result.beta_annual_interval, result.status)
    return beta_or_bound(result.beta, result.beta_interval, result.status)


def unless_ok(status: str) -> str:
    """Return the status; empty if it is ok."""
    return "" if status == Status.OK else status


def is_weighted(result: Reliability) -> bool:
    """Return whether the annual β differs from β, because the situation does not arise every year."""
    return result.occurrence not in (None, 1)


def beta_phrase(result: Reliability) -> str:
    """Return the β that meets the target, as in "annual β = 5.46" or "β < 1.20"."""
    symbol = "annual β" if is_weighted(result) else "β"
    figure = beta_text(result, annual=True)
    is_bound = result.beta_annual is None and result.beta_annual_interval != (None, None)
    return f"{symbol} {figure}" if is_bound else f"{symbol} = {figure}"


def check_figure(check: Check) -> str:
    """Return the figure of a deterministic check, which never seems to lie on the wrong side of a limit."""
    if check.value is None:
        return NONE
    # A range such as the middle third is shown rounded, and the figure is read against that.
    is_in_doubt = any(limit is not None and fixed(limit) == fixed(check.value) for limit in (check.least, check.most))
    if check.least is not None and check.most is not None and is_in_doubt:
        return fixed(check.value, 4)
    return against_limits(check.value, check.least, check.most)


def criterion(check: Check) -> str:
    """Return the limits of a deterministic check."""
    if check.least is not None and check.most is not None:
        return f"{check.least:.4g} to {check.most:.4g}"
    if check.least is not None:
        return f"≥ {check.least:g}"
    if check.most is not None:
        return f"≤ {check.most:g}"
    return NONE


def noun_for(count: int, singular: str) -> str:
    """Return the noun, in the plural unless the count is one."""
    return singular if count == 1 else f"{singular}s"


def counted(count: int, singular: str) -> str:
    """Return words such as "1 measure" or "3 measures"."""
    return f"{count} {noun_for(count, singular)}"


def situations_text(names: Sequence[str]) -> str:
    """Return the names as "situation 1" or "situations 1 and 5"."""
    return f"{noun_for(len(names), 'situation')} {series(names)}"


def capitalised(text: str) -> str:
    """Return the text with a capital first letter, and the other letters as they are."""
    return text[:1].upper() + text[1:]
