"""Distributions from named parameters, as case files and the catalogue write them."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np

from pmcd_ot.errors import suggestion
from pmcd_ot.reliability.derived import Tabulated, Tangent, Truncated
from pmcd_ot.reliability.discrete import Discrete, discrete
from pmcd_ot.reliability.families import GEV, Beta, Gamma, Gumbel, Lognormal, Normal, Student, Trapezoidal, Weibull
from pmcd_ot.reliability.foreign import Foreign
from pmcd_ot.reliability.marginal import Constant, Marginal

Parameters = Mapping[str, Any]


def _tabulated(exceedance: Sequence[tuple[float, float]]) -> Marginal:
    values, probabilities = np.array(sorted(exceedance), dtype=float).reshape(-1, 2).T
    if not np.all((probabilities > 0) & (probabilities <= 1)):
        raise ValueError("each exceedance probability must be above 0 and at most 1")
    return Tabulated(values, np.log(probabilities))


def _discrete(probabilities: Sequence[tuple[float, float]]) -> Marginal:
    values, shares = np.array(probabilities, dtype=float).reshape(-1, 2).T
    return discrete(values, shares)


def _exponential(mean: float) -> Marginal:
    if mean <= 0:
        raise ValueError(f"mean of an exponential variable must be positive, not {mean:g}")
    return Weibull(mean, 1.0)


# Each family's ways of being given; the parameter names are those of the functions.
FAMILIES: dict[str, tuple[Callable[..., Marginal], ...]] = {
    "constant": (Constant,),
    "normal": (Normal,),
    "lognormal": (Lognormal,),
    "gumbel": (Gumbel,),
    "weibull": (Weibull.of_moments, Weibull),
    "gamma": (Gamma,),
    "beta": (Beta, Beta.of_moments),
    "uniform": (lambda lower, upper: Trapezoidal(lower, lower, upper, upper),),
    "exponential": (_exponential,),
    "triangular": (lambda lower, mode, upper: Trapezoidal(lower, mode, mode, upper),),
    "trapezoidal": (Trapezoidal,),
    "gev": (GEV, GEV.of_moments),
    "student": (Student, Student.of_moments),
    "tabulated": (_tabulated,),
    "discrete": (_discrete,),
}
MODIFIERS = ("truncate_below", "truncate_above", "degrees")
# The parameters that give way where a mean or an sd amends a family that was given without them.
_REPLACED_BY_MOMENTS = {
    "weibull": {"shape", "scale"},
    "beta": {"shape_a", "shape_b"},
    "gev": {"location", "scale"},
    "student": {"location", "scale"},
}
# Classes of OpenTURNS that are one of the families above if they start at zero.
_FROM_ZERO = {"LogNormal": "lognormal", "Gamma": "gamma", "WeibullMin": "weibull"}


@cache
def _keys(form: Callable[..., Marginal]) -> tuple[list[str], set[str]]:
    parameters = inspect.signature(form).parameters
    return [name for name, p in parameters.items() if p.default is p.empty], set(parameters)


def _parent(family: str, given: dict[str, Any]) -> Marginal:
    if family not in FAMILIES:
        raise ValueError(f"unknown distribution '{family}'{suggestion(family, FAMILIES)}")
    stated = list(given)
    if "cov" in given and "mean" in given:
        if "sd" in given:
            raise ValueError("give sd or cov, not both")
        given["sd"] = given.pop("cov") * abs(given["mean"])
    if "sd" in given and not given["sd"] > 1e-100:
        raise ValueError(f"sd must be positive, not {given['sd']:g}; a constant is written as a plain number")
    for form in FAMILIES[family]:
        required, allowed = _keys(form)
        if set(required) <= given.keys() <= allowed:
            return form(**given)
    if family == "constant" and "value" in given:
        others = ", ".join(key for key in stated if key != "value")
        raise ValueError(f"a constant takes no {others}. Give either the constant alone, or a distribution")
    if "cov" in given and any("sd" in _keys(form)[0] for form in FAMILIES[family]):
        raise ValueError(f"this {family} variable has the key cov, but lacks the key mean")
    forms = " or ".join(", ".join(_keys(form)[0]) for form in FAMILIES[family])
    bounds = {"lower", "upper"} & given.keys() and "lower" not in forms
    advice = "; to truncate it, use truncate_below and truncate_above" if bounds else ""
    raise ValueError(f"a {family} variable takes {forms}, but has {', '.join(stated) or 'no parameter'}{advice}")


def modified(marginal: Marginal, parameters: Parameters) -> Marginal:
    """Apply truncation at fixed values, and then the change from degrees to a tangent."""
    lower = parameters.get("truncate_below", -math.inf)
    upper = parameters.get("truncate_above", math.inf)
    upper = math.inf if isinstance(upper, str) else upper
    is_cut = math.isfinite(lower) or math.isfinite(upper)
    if is_cut and isinstance(marginal, Discrete):
        marginal = marginal.between(lower, upper)
        is_cut = False
    if isinstance(marginal, Constant):
        if not lower <= marginal.value <= upper:
            raise ValueError(f"the constant {marginal.value:g} lies outside its truncation")
        return Constant(math.tan(math.radians(marginal.value))) if parameters.get("degrees") else marginal
    if is_cut:
        marginal = Truncated(marginal, lower, upper)
    return Tangent(marginal) if parameters.get("degrees") else marginal


def make_marginal(parameters: Parameters) -> Marginal:
    """Return the distribution. Equal parameters give the same object, which works out its moments only once."""
    items = tuple(parameters.items())
    return (_marginal if all(isinstance(value, float | str) for _, value in items) else _marginal.__wrapped__)(items)


def _no_distribution(given: Parameters) -> str:
    """Return the words for a variable that names no distribution, and has no default one."""
    if given.keys() == {"mean"}:
        return (
            "a mean alone is not enough, because this variable has no default scatter. "
            "Give a standard deviation and a distribution too, such as normal, or give a constant in place of the mean"
        )
    return f"this variable has no default distribution, so choose one of {', '.join(FAMILIES)}"


@lru_cache(maxsize=1024)
def _marginal(items: tuple[tuple[str, Any], ...]) -> Marginal:
    parameters = dict(items)
    given = {key: value for key, value in parameters.items() if key not in (*MODIFIERS, "distribution")}
    if "distribution" not in parameters and "value" not in given:
        raise ValueError(_no_distribution(given))
    try:
        return modified(_parent(parameters.get("distribution", "constant"), given), parameters)
    except ArithmeticError:
        raise ValueError("the parameters are too large or too small to work with") from None


def parameters_of(marginal: Marginal) -> dict[str, Any] | None:
    """Return the keys that describe a distribution of OpenTURNS, if shifting and scaling it would leave its family."""
    if not isinstance(marginal, Foreign):
        return None
    distribution = marginal.distribution
    family = _FROM_ZERO.get(distribution.getImplementation().getClassName())
    if family is None or distribution.getRange().getLowerBound()[0] != 0:
        return None
    return {"distribution": family, "mean": distribution.getMean()[0], "sd": distribution.getStandardDeviation()[0]}


def laid_over(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    """A distribution or a constant replaces what was there; single parameters amend it."""
    if {"distribution", "value"} & over.keys():
        return over
    if over.get("degrees") and not under.get("degrees"):
        return {"distribution": under.get("distribution", "normal")} | over
    under = dict(under)
    if "value" in under and over.keys() - MODIFIERS:
        if not {"sd", "cov"} & over.keys():
            return {"value": over["mean"]} if over.keys() == {"mean"} else over
        under = {"distribution": "normal", "mean": under["value"]}
    replaced = _REPLACED_BY_MOMENTS.get(under.get("distribution", ""), set())
    if {"mean", "sd", "cov"} & over.keys() and replaced & under.keys():
        mean, sd = make_marginal(under).stated_moments
        under = {key: value for key, value in under.items() if key not in replaced}
        under |= {"mean": mean, "sd": sd}
    if {"sd", "cov"} & over.keys():
        under = {key: value for key, value in under.items() if key not in ("sd", "cov")}
    return under | over
