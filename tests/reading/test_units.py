"""Every unit that a table may have, against its definition in SI units."""

import math

import pytest
from pytest import approx

from pmcd_ot.reading import units
from pmcd_ot.reading.units import factor

# These four are exact by international agreement.
FOOT = 0.3048
INCH = 0.0254
POUND = 0.45359237
GRAVITY = 9.80665
POUND_FORCE = POUND * GRAVITY
# The acre-foot is that of the US survey foot, of 1200/3937 m.
ACRE_FOOT = 43560 * (1200 / 3937) ** 3

# By the unit that they are converted to: the spellings of each unit, and its size.
WORDS = {
    "m": {
        "m meter meters metre metres metro metros": 1,
        "mm millimeter millimeters millimetre millimetres": 1e-3,
        "cm centimeter centimeters centimetre centimetres": 1e-2,
        "dm": 0.1,
        "hm": 100,
        "km": 1000,
        "ft foot feet": FOOT,
        "in inch inches": INCH,
    },
    "s": {
        "s sec sek seg second seconds sekund sekunde seconde segundo": 1,
        "min minute": 60,
        "h hr hour": 3600,
        "d day days": 86400,
        "yr year years": 365.25 * 86400,
    },
    "mwc": {"cmwc": 0.01, "mmwc": 0.001, "ftwc": FOOT},
    "m3": {
        "l liter liters litre litres": 1e-3,
        "ML megaliter megaliters megalitre megalitres": 1e3,
        "GL gigaliter gigaliters gigalitre gigalitres": 1e6,
        "af acft acre-ft acre-feet": ACRE_FOOT,
    },
    "N": {
        "N": 1,
        "mN millinewton": 1e-3,
        "kN": 1e3,
        "MN": 1e6,
        "kp kgf": GRAVITY,
        "tf": 1000 * GRAVITY,
        "lbf": POUND_FORCE,
        "kip kips": 1000 * POUND_FORCE,
    },
    "kg": {"g": 1e-3, "kg": 1, "t tonne tonnes": 1000, "lb lbs": POUND},
    "N/m2": {
        "Pa": 1,
        "mPa millipascal": 1e-3,
        "hPa mbar": 100,
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "bar": 1e5,
        "psi": POUND_FORCE / INCH**2,
        "ksi": 1000 * POUND_FORCE / INCH**2,
        "psf": POUND_FORCE / FOOT**2,
        "mvp mwc mca mWS mH2O": 1000 * GRAVITY,
    },
    "N/m3": {"pcf lb/ft3": POUND_FORCE / FOOT**3, "t/m3 ton/m3 g/cm3": 1000 * GRAVITY},
    "m3/s": {
        "cumec cumecs cms m3s m3ps cbm/s cbm/sek": 1,
        "cfs cusec cusecs ft3s": FOOT**3,
        "kcfs": 1000 * FOOT**3,
        "lps l/s": 1e-3,
        "ML/d": 1000 / 86400,
    },
    "degrees": {"° deg degree degrees grader graus": 1, "gon": 0.9, "rad radian radians": 180 / math.pi},
    "-": {"% percent procent prosent pct": 0.01},
}
PHRASES = [
    ("cubic feet per second", "m³/s", FOOT**3),
    ("thousands of cfs", "m³/s", 1000 * FOOT**3),
    ("10^6 m3", "m³", 1e6),
    ("1000 acre feet", "m³", 1000 * ACRE_FOOT),
    ("Mm³", "m³", 1e6),
    ("mm³", "m³", 1e-9),
    ("Mg/m3", "kg/m³", 1000),
    ("sq ft", "m²", FOOT**2),
    ("kips/ft", "kN/m", POUND_FORCE / FOOT),
    ("ft NAVD88", "m", FOOT),
    ("m a.s.l.", "mm", 1000),
    ("per cent", "-", 0.01),
]


@pytest.mark.parametrize("wanted", WORDS)
def test_each_spelling_has_the_size_of_its_definition(wanted):
    sizes = {word: size for words, size in WORDS[wanted].items() for word in words.split()}
    assert {word: factor(word, wanted) for word in sizes} == approx(sizes, rel=1e-12)


@pytest.mark.parametrize(("given", "wanted", "size"), PHRASES)
def test_a_phrase_has_the_size_of_its_definition(given, wanted, size):
    assert factor(given, wanted) == approx(size, rel=1e-12)


def test_no_spelling_is_left_without_a_definition():
    defined = {word.lower() for sizes in WORDS.values() for words in sizes for word in words.split()}
    assert set(units._NAMES) <= defined
