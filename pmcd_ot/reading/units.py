"""Units as engineers and hydrologists spell them. Pint converts them, and is loaded only if two of them differ."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from pmcd_ot.reading.numbers import MINUS_SIGNS
from pmcd_ot.reading.text import fold

# A unit is a scale and the powers of Pint's names.
Unit = tuple[float, tuple[tuple[str, int], ...]]

# Only these spellings count as units. Pint alone would take the label `1A` for amperes and `(dag)` for decagrams.
_SPELLINGS = {
    "meter": "m meter meters metre metres metro metros",
    "millimeter": "mm millimeter millimeters millimetre millimetres",
    "centimeter": "cm centimeter centimeters centimetre centimetres",
    "decimeter": "dm",
    "kilometer": "km",
    "hectometer": "hm",
    "foot": "ft foot feet",
    "inch": "in inch inches",
    "second": "s sec sek seg second seconds sekund sekunde seconde segundo",
    "minute": "min minute",
    "hour": "h hr hour",
    "day": "d day days",
    "year": "yr year years",
    "liter": "l liter liters litre litres",
    "megaliter": "ml megaliter megaliters megalitre megalitres",
    "gigaliter": "gl gigaliter gigaliters gigalitre gigalitres",
    "acre_foot": "af acft",
    "newton": "n",
    "millinewton": "millinewton",
    "kilonewton": "kn",
    "meganewton": "mn",
    "force_kilogram": "kp kgf",
    "force_metric_ton": "tf",
    "force_pound": "lbf",
    "kip": "kip kips",
    "gram": "g",
    "kilogram": "kg",
    "metric_ton": "t tonne tonnes",
    "pound": "lb lbs",
    "pascal": "pa",
    "millipascal": "millipascal",
    "hectopascal": "hpa",
    "kilopascal": "kpa",
    "megapascal": "mpa",
    "gigapascal": "gpa",
    "bar": "bar",
    "millibar": "mbar",
    "psi": "psi",
    "ksi": "ksi",
    "meter_H2O": "mvp mwc mca mws",
    "centimeter_H2O": "cmwc",
    "millimeter_H2O": "mmwc",
    "foot_H2O": "ftwc",
    "degree": "° deg degree degrees grader graus",
    "gon": "gon",
    "radian": "rad radian radians",
    "percent": "% percent procent prosent pct",
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_ANGLES = {"degree", "gon", "radian"}
# The case of a prefix is all that tells these from other units. Hydrologists write Mm³ for a million m³.
_BY_CASE = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^Mm(?=\^?[3³])", "10^6 m"),
        (r"\bmN\b", "millinewton"),
        (r"\bmPa\b", "millipascal"),
        (r"\bMg\b", "tonne"),
    )
]
# Millilitres are not megalitres, and MM3 may be mm³ or Mm³.
_UNCLEAR_CASE = re.compile(r"m[lL]\b|MM\^?[3³]")
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"per cent", "%"),
        (r"^(.+?) ?[x×*] ?(10{1,9}|10\^\d)$", r"x\2 \1"),
        (r"^dam\^?3", "1000 m3"),
        (r"\+?\b(m|ft)\.? ?(o ?\.? ?h|a ?\.? ?s ?\.? ?l|a ?\.? ?o ?\.? ?d|u\.? ?(m|nn|nhn)|s\.?n\.?m)\b\.?", r"\1"),
        (r"\b(m|ft) (rh ?\d+|nn ?\d+|navd ?88|ngvd ?29)|\+(m)\b", r"\1\3"),
        (r"(m|ft) ?(h2o|wc|of water)\b", r"\1wc"),
        (r"\b(cumecs?|cms|m3s|m3 s|m3ps|cbm/s(e[ck])?)$", "m3/s"),
        (r"\b(cfs|cusecs?|ft3s|ft3 s)$", "ft3/s"),
        (r"\bton/m(?=\^?[23])", "t/m"),
        (r"\b(m?bar|psi|[km]pa) ?\(?g\)?$", r"\1"),
        (r"\bkcfs$", "1000 ft3/s"),
        (r"\blps$", "l/s"),
        (r"\bpcf$", "lbf/ft3"),
        (r"\bpsf$", "lbf/ft2"),
        (r"\bac(re)? ?(ft|foot|feet)", "acft"),
        (r"\b(?:cubic |cu\.? ?|kubik+)([a-z]+)", r"\g<1>3"),
        (r"\b(?:square |sq\.? ?)([a-z]+)", r"\g<1>2"),
        (r"\bthousands?( of)?", "1000"),
        (r"^(millions?|mill?\.?|mio\.?|milj\.?)( of)? ", "10^6 "),
        (r" (per|por|pro|par) ", "/"),
        (r"/ ?(dag|dygn|dogn|tag|dia|jour)$", "/d"),
    )
]
_SCALE = re.compile(r"[x×*]? ?(?:10\^(\d)|1e(\d)|1( ?0{2,9}|(?<=[x×*]1)0|(?<=[x×*] 1)0))[ *·]*")
_SMALL_SCALE = re.compile(r"[x×*]? ?10\^?[-−⁻]([1-9¹²³⁶])[ *·]+(?=\D)")
_TERM = re.compile(r" ?([/*·.]?) ?([a-z]+|[°%])\^?(-?[1-3])?")
_PURE_NUMBER = ("-", "1", "dimensionless")


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """Returns the unit that `text` spells, such as `m3/s`, `m³ s⁻¹` or `1000 cfs`, or None if it is not known."""
    text = text.strip().replace("º", "°").replace("10³", "10^3").replace("10⁶", "10^6").replace("**", "^")
    if text.translate(MINUS_SIGNS) in _PURE_NUMBER:
        return 1.0, ()
    if len(text) > 50 or _UNCLEAR_CASE.match(text):
        return None
    scale = 1.0
    if small := _SMALL_SCALE.match(text):
        scale = 10.0 ** -unicodedata.digit(small[1])
        text = text[small.end() :]
    for pattern, replacement in _BY_CASE:
        text = pattern.sub(replacement, text)
    text = fold(re.sub(r"[-−⁻](?=[1-3¹²³]\b)", "~", text)).replace("_", " ").replace("~", "-")
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    position = 0
    if found := _SCALE.match(text):
        scale *= 10.0 ** int(found[1] or found[2] or found[3].count("0"))
        position = found.end()
    powers: dict[str, int] = {}
    while term := _TERM.match(text, position):
        if term[2] not in _NAMES or (term[1] and not powers):
            return None
        name = _NAMES[term[2]]
        position = term.end()
        powers[name] = powers.get(name, 0) + int(term[3] or 1) * (-1 if term[1] == "/" else 1)
    return (scale, tuple(sorted(powers.items()))) if powers and position == len(text) else None


def is_unit(text: str) -> bool:
    """Returns whether `text` spells a known unit."""
    return parse_unit(text) is not None


def is_angle(text: str) -> bool:
    """Returns whether `text` spells a unit of angle."""
    return any(name in _ANGLES for name, _ in (parse_unit(text) or (1.0, ()))[1])


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("gon = 0.9 * degree")
    if "meter_H2O" not in registry:  # pint has it from its version 0.25
        registry.define("meter_H2O = 9806.65 * pascal")
    return registry


def is_rare_unit(word: str) -> bool:
    """Returns whether a word that `parse_unit` does not know is a unit all the same, as `gallons` is."""
    return len(word) > 4 and word.isascii() and word.isalpha() and word.lower() in _registry()


def is_other_size(text: str, wanted: str) -> bool:
    """Returns whether text that `parse_unit` does not know is surely not the wanted unit, as `bbl/d` is not m³/s."""
    per = re.search(r"/ ?([a-zA-Z]+)$", text)
    if per and converts(wanted, "m3/s") and converts(per[1], "s") and not math.isclose(factor(per[1], "s"), 1):
        return True
    if len(text) > 50 or not re.fullmatch(r"[A-Za-z]+[23]?(/[A-Za-z]+[23]?)?", text):
        return False
    registry = _registry()
    scale, powers = parse_unit(wanted) or (1.0, ())
    try:
        ratio = registry.Quantity(1 / scale, re.sub(r"([23])", r"**\1", text))
        for name, power in powers:
            ratio = ratio / registry.Quantity(1.0, name) ** power
        return bool(powers and ratio.dimensionless and not math.isclose(ratio.m_as("dimensionless"), 1))
    except (AttributeError, TypeError, ValueError):  # Pint's errors for what it does not know or cannot divide
        return False


def is_slip_for(given: str, wanted: str) -> bool:
    """Returns whether a unit is the wanted one but for a lost power or divisor, as `kN` is for kN/m and `m3` for m³/s.

    A length is never taken for a discharge, nor the other way round.
    """
    if converts(given, "m") or converts(wanted, "m") or wanted == "-":
        return False
    bare = re.sub(r"\^?[23²³]", "", given)
    top, slash, bottom = bare.partition("/")
    powers = ("", "2", "3")
    mended = [f"{top}{a}{slash}{bottom}{b if slash else ''}" for a in powers for b in powers]
    mended += [f"{given}/m", f"{given}/s", given.rpartition("/")[0]]
    return any(converts(unit, wanted) and factor(unit, wanted) == 1 for unit in mended)


def factor(given: str, wanted: str) -> float:
    """Returns the number that turns a value in one unit into a value in another.

    A mass becomes a weight by standard gravity, so that a density can be read as a unit weight.

    Args:
        given: The unit that the value has.
        wanted: The unit that it is to have.

    Raises:
        ValueError: If a unit is not known, or the two measure different things.
    """
    source = parse_unit(given)
    target = parse_unit(wanted)
    if source is None or target is None:
        if given.strip() == wanted.strip():
            return 1.0
        raise ValueError(f"the unit '{(given if source is None else wanted)[:40]}' is not known")
    if source[1] == target[1]:
        return source[0] / target[0]
    if is_angle(given) == is_angle(wanted):  # to Pint, an angle is a pure number
        registry = _registry()
        ratio = registry.Quantity(source[0] / target[0])
        for sign, (_, powers) in ((1, source), (-1, target)):
            for name, power in powers:
                ratio = ratio * registry.Quantity(1.0, name) ** (sign * power)
        for candidate in (ratio, ratio * registry.Quantity(1.0, "standard_gravity")):
            if candidate.dimensionless:
                return float(f"{candidate.m_as('dimensionless'):.14g}")
    raise ValueError(f"{given} cannot be converted to {'a pure number' if wanted == '-' else wanted}")


def converts(given: str, wanted: str) -> bool:
    """Returns whether `factor` can convert the one unit to the other."""
    try:
        factor(given, wanted)
    except ValueError:
        return False
    return True
