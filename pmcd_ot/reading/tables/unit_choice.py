"""Choosing the unit of a column among all that the file and the user say of it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pmcd_ot.errors import Remedy
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import tables as codes
from pmcd_ot.reading.record import listed
from pmcd_ot.reading.tables.unit_labels import BESIDE_UNIT, UNSURE_UNITS, Origin, UnitLabel
from pmcd_ot.reading.units import (
    converts,
    factor,
    is_angle,
    is_other_size,
    is_rare_unit,
    is_slip_for,
    is_unit,
    parse_unit,
)

# No friction coefficient is larger, and no angle of friction in degrees is smaller.
LARGEST_TANGENT = 3.0
# A unit from one of these is never used, but may give a doubt.
HINTS = (Origin.MENTION, Origin.FIGURE, Origin.SHEET)


@dataclass(frozen=True)
class UnitKey:
    """How the user settles the unit of a column.

    Attributes:
        name: The key, or None if the table has none for this column.
        takes_likely: Whether an unclear unit that is probably the wanted one is taken for it, with a doubt. Release
            0.1 read these tables without any units, and what it read right must still run.
    """

    advice: str
    name: str | None = None
    takes_likely: bool = False

    def remedies(self, units: Sequence[str]) -> list[Remedy]:
        return [{self.name: unit} for unit in dict.fromkeys(units)] if self.name else []


BY_KEY = UnitKey("state the unit of the values with the key unit", "unit", takes_likely=True)
IN_HEADING = UnitKey("correct the unit in the heading")


class UnclearUnitError(ValueError):
    """The labels leave the unit open. It may be any of `units`."""

    def __init__(self, cause: str, units: Sequence[str]) -> None:
        super().__init__(cause)
        self.units = units


@dataclass(frozen=True)
class ChosenUnit:
    """The label that gives the unit, if any does, and the factor from it to the wanted unit."""

    label: UnitLabel | None = None
    scale: float = 1.0
    doubts: Sequence[Notice] = ()


def _contradictions(used: UnitLabel, others: Sequence[UnitLabel]) -> list[Notice]:
    """Returns a doubt about the first firm label that gives another unit than the one that is used."""
    for other in others:
        agrees = converts(other.text, used.text) and factor(other.text, used.text) == 1
        if other.firm and not agrees:
            return [
                codes.UNITS_DIFFER(used=used.text, used_source=used.source, other=other.text, other_source=other.source)
            ]
    return []


def _assumed(wanted: str, reason: str, key: UnitKey) -> ChosenUnit:
    return ChosenUnit(doubts=[codes.UNIT_ASSUMED(unit=wanted, reason=reason, remedy=key.advice)])


def _has_other_size(text: str, wanted: str) -> bool:
    """Returns whether one of the words of a text is another unit of the wanted quantity."""
    return any(converts(word, wanted) and factor(word, wanted) != 1 for word in text.split())


def _is_likely_wanted(unit: str, wanted: str, largest: float) -> bool:
    """Returns whether values under a unit that does not convert are probably in the wanted unit."""
    if not is_unit(unit):
        is_real = UNSURE_UNITS.intersection(re.findall("[a-z]+", unit.lower())) or is_rare_unit(unit)
        has_multiple = re.match(r"[x×*]? ?10", unit) or _has_other_size(unit, wanted)
        return not (is_real or has_multiple or is_other_size(unit, wanted))
    if is_angle(unit):
        return wanted == "-" and largest < LARGEST_TANGENT
    return is_slip_for(unit, wanted) or converts(unit, "s")  # a time is the age or the period of the values


def _likely_meant(unit: str, wanted: str) -> list[str]:
    """Returns what a unit that is surely not the wanted one may stand for, as `ML` and `ml/d` do for ML/d."""
    spellings = (unit, re.sub(r"^m[lL]", "ML", unit), re.sub(r"^MM", "Mm", unit))
    return [meant for spelling in spellings for meant in (spelling, f"{spelling}/d") if converts(meant, wanted)]


def _of_label(label: UnitLabel, wanted: str | None, key: UnitKey, largest: float) -> ChosenUnit:
    if wanted is None:
        return ChosenUnit(label)
    may_assume = key.takes_likely and label.origin is not Origin.KEY
    if may_assume and label.text == "mPa" and converts(wanted, "MPa"):
        doubt = codes.UNIT_ASSUMED(unit="MPa", reason=f"{label.source} says mPa", remedy=key.advice)
        return ChosenUnit(replace(label, text="MPa"), factor("MPa", wanted), [doubt])
    try:
        return ChosenUnit(label, factor(label.text, wanted))
    except ValueError as error:
        if not _is_likely_wanted(label.text, wanted, largest):
            raise UnclearUnitError(str(error), _likely_meant(label.text, wanted)) from None
        if not may_assume:
            raise UnclearUnitError(str(error), [wanted]) from None
    problem = "measures something else" if is_unit(label.text) else "is not a known unit"
    return _assumed(wanted, f"{label.source} says '{label.text[:40]}', which {problem}", key)


def _of_several(fitting: Sequence[UnitLabel], wanted: str, key: UnitKey) -> ChosenUnit:
    """Settles labels that give different units."""
    choices = listed(dict.fromkeys(f"{label.text} ({label.source})" for label in fitting))
    if key.takes_likely and any(factor(label.text, wanted) == 1 for label in fitting):
        return _assumed(wanted, f"the unit may be {choices}", key)
    raise UnclearUnitError(f"the unit may be {choices}", [label.text for label in fitting])


def _without_label(labels: Sequence[UnitLabel], hints: Sequence[UnitLabel], wanted: str, key: UnitKey) -> ChosenUnit:
    """Takes the values to be in the wanted unit, with a doubt if anything hints at another."""
    values = {"unit": wanted, "remedy": key.advice}
    hints = [label for label in hints if converts(label.text, wanted)]
    others = [label for label in hints if factor(label.text, wanted) != 1]
    # Figures in several units say nothing, if one of them is the wanted one.
    if len(others) < len(hints):
        others = [label for label in others if label.origin is Origin.MENTION]
    if others:
        return ChosenUnit(doubts=[codes.UNIT_ELSEWHERE(other=others[0].text, source=others[0].source, **values)])
    own = next((label for label in labels if label.is_own), None)
    if own and (_has_other_size(own.text, wanted) or ("/" in own.text and is_unit(own.text))):
        return _assumed(wanted, f"{own.source} says '{own.text[:40]}'", key)
    if own and (wanted != "-" or is_unit(own.text)):
        return ChosenUnit(doubts=[codes.UNIT_NOT_RECOGNISED(label=own.text, source=own.source, **values)])
    return ChosenUnit()


def chosen_unit(labels: Sequence[UnitLabel], wanted: str | None, key: UnitKey, largest: float) -> ChosenUnit:
    """Decides which unit a column has.

    Args:
        labels: What is said of its unit, starting with what counts most.
        wanted: The unit that the values are to have, or None for their own.
        key: How the user settles it.
        largest: The largest value, as the file has it.

    Raises:
        UnclearUnitError: If the unit is surely not the wanted one, and cannot be converted to it.
    """
    beside = [label for label in labels if label.origin in BESIDE_UNIT]
    chosen = _of_labels([label for label in labels if label not in beside], wanted, key, largest)
    if not beside or any(label.origin is Origin.KEY for label in labels):
        return chosen
    unit = chosen.label.text if chosen.label else wanted or "their unit"
    doubts = list(chosen.doubts)
    for label in beside:
        if label.origin is Origin.DIVISOR:
            doubts += _assumed(unit, f"the heading says '{label.text}', so they may not be the whole", key).doubts
    # A title may repeat the factor that the unit has already, as in `1000 cfs`.
    own_scale = (parse_unit(unit) or (1.0, ()))[0]
    factors = (label for label in beside if label.origin is Origin.FACTOR and float(label.text) != own_scale)
    if multiple := next(factors, None):
        reason = f"{multiple.source} may also mean that they have been multiplied already"
        doubts += _assumed(f"multiples of {multiple.text} {unit}", reason, key).doubts
        chosen = replace(chosen, scale=chosen.scale * float(multiple.text))
    return replace(chosen, doubts=doubts)


def _of_labels(labels: Sequence[UnitLabel], wanted: str | None, key: UnitKey, largest: float) -> ChosenUnit:
    hints = [label for label in labels if label.origin in HINTS]
    labels = [label for label in labels if label not in hints]
    if wanted not in (None, "-"):  # a dash in a row of units may only say that none is given
        labels = [label for label in labels if label.origin is Origin.KEY or parse_unit(label.text) != parse_unit("-")]
    known = [label for label in labels if is_unit(label.text)]
    if labels and labels[0].origin in (Origin.KEY, Origin.CELLS):
        chosen = _of_label(labels[0], wanted, key, largest)
        return replace(chosen, doubts=chosen.doubts or _contradictions(labels[0], known[1:]))
    fitting = [label for label in known if wanted is None or converts(label.text, wanted)]
    own = [label for label in labels if label.is_own]
    if firm := [label for label in own if label.firm and label in known]:
        # A title may complete the heading, as `ML/day` does `Flow (ML)`.
        completed = [label for label in fitting if label.text.startswith(f"{firm[0].text}/")]
        fitting = [label for label in firm if label in fitting] or completed or firm[:1]
    elif unknown := [label for label in own if label not in known and (label.firm or is_rare_unit(label.text))]:
        if wanted and any(factor(label.text, wanted) != 1 for label in fitting):
            key = replace(key, takes_likely=False)
        return _of_label(unknown[0], wanted, key, largest)
    elif near := [label for label in own if label in fitting]:
        fitting = near
    if wanted is None:
        usable = [label for label in [*fitting, *labels] if label.firm or (label in own and label in known)]
        return ChosenUnit(next(iter(usable), None))
    if len(fitting) > 1 and len({factor(label.text, wanted) for label in fitting}) > 1:
        return _of_several(fitting, wanted, key)
    if usable := fitting or [label for label in labels if label.firm]:
        return _of_label(usable[0], wanted, key, largest)
    return _without_label(labels, hints, wanted, key)


def cell_units(units: Sequence[str], labels: list[UnitLabel]) -> tuple[list[UnitLabel], dict[str, float]]:
    """Returns the labels with the cells' unit among them, and the factor from each cell's unit to the column's."""
    counts = Counter(units)
    common = next(unit for unit, _ in counts.most_common() if unit)
    own = next((x for x in labels if (x.firm or x.origin is Origin.HEADING) and converts(x.text, common)), None)
    if "" in counts and own:
        labels = [own]
        common = own.text
    elif "" in counts and (len({parse_unit(unit) for unit in counts}) > 2 or common == "%"):
        stated = [unit for unit in counts if unit]
        raise UnclearUnitError(f"some cells have a unit ({listed(stated)}) and some have none", stated)
    else:
        labels = [UnitLabel(common, Origin.CELLS), *labels]
    return labels, {unit: factor(unit, common) if unit else 1.0 for unit in counts}
