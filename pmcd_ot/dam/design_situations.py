"""The design situations of a dam: Table PI-7-1, the earthquake and the user's own."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.statements import Statement
from pmcd_ot.dam.keys import DamSpec, SituationSpec, keys_of
from pmcd_ot.dam.loads.earthquake import AftermathKeys, EarthquakeKeys, EarthquakeSpec
from pmcd_ot.dam.loads.ice import IceKeys
from pmcd_ot.dam.loads.point_loads import EventLoadKeys
from pmcd_ot.dam.monolith import ACCELERATION, Situation
from pmcd_ot.dam.uplift.relief import has_monitored_relief
from pmcd_ot.errors import Faults, suggestion
from pmcd_ot.hazards.bands import Band, flood_parts
from pmcd_ot.hazards.flood import Flood
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.situations import (
    ANOTHER_EARTHQUAKE,
    CHANGED_EARTHQUAKE,
    NO_OCCURRENCE,
    NOT_THE_AFTERMATH,
    SAME_EARTHQUAKE,
    SHAKEN_AT_LOWER_LEVEL,
    SHAKEN_UNDER_OWN_LOADS,
)
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reading.text import fold

EARTHQUAKE = "earthquake"
AFTER_EARTHQUAKE = "after_earthquake"
# The keys of a situation that change neither its loads nor its variables.
_NO_LOADS = {"name", "description", "occurrence", "load_class", "crack", EARTHQUAKE, AFTER_EARTHQUAKE}
# The row of the table for a situation of the user's own.
_OWN: dict[str, Any] = {
    "water": "retention",
    "ice": "none",
    "drains": True,
    "tailwater": "normal",
    "closed": 0.0,
    "occurrence": "given",
    "load_class": "exceptional",
    "needs": "nothing",
}
_NEEDS = {
    "stop_logs": "a gate with stop_log_x",
    "flood": "flood, with q100 and the spillways",
    "monitoring": "the probability (occurrence) that monitored drains or a monitored grout curtain fail",
    "asymmetrical_ice": "ice, with asymmetrical_share",
    "event": "an entry in situations with occurrence, and water_level or point_loads",
    "water_level": "an entry in situations with occurrence and water_level",
    "earthquake": "earthquake, with its acceleration and return period",
}


class LeftOut(NamedTuple):
    """A situation that is not assessed, what it needs, and whether the case asks for it."""

    situation: str
    needs: str
    requested: bool
    unlisted: bool


@cache
def _plain(kind: type[SituationSpec], name: str) -> SituationSpec:
    return kind(name=name)


def _is_another_earthquake(earthquake: EarthquakeSpec, situation: SituationSpec) -> bool:
    """Return whether a situation has an acceleration of another size. Its scatter and its direction may differ."""
    own = situation.variables.get(ACCELERATION)
    if own is None or not Statement(own).hides("mean"):
        return False
    if earthquake.horizontal is None:
        return True
    sizes = [given.mean if given.value is None else given.value for given in (own, earthquake.horizontal)]
    if sizes[0] is None or sizes[1] is None:
        return own.parameters != earthquake.horizontal.parameters
    return not math.isclose(abs(sizes[0]), abs(sizes[1]))


def _equipment(spec: DamSpec) -> tuple[bool, bool]:
    """All that the situations need to know of the monoliths: whether any has stop logs, and any is monitored."""
    stop_logs = any(gate.stop_log_x is not None for monolith in spec.monoliths for gate in monolith.gates)
    return stop_logs, any(map(has_monitored_relief, spec.monoliths))


def _has_elastic_monolith(spec: DamSpec) -> bool:
    return any(getattr(monolith, "finite_elements", None) for monolith in spec.monoliths)


def _is_aftermath(situation: Situation) -> bool:
    return keys_of(situation.spec, AftermathKeys).after_earthquake


def _own_keys(given: SituationSpec) -> dict[str, Any]:
    """Return the loads and the variables that a situation states, by their keys."""
    return {key: value for key, value in given if key not in _NO_LOADS and value not in (None, [], {})}


def design_situations(
    case: CaseData, spec: DamSpec, kind: type[SituationSpec], flood: Flood | None, bands: list[Band]
) -> DesignSituations:
    """Return the situations, which are those of a related case if all that they are made from is the same."""
    loads = spec.water, flood, keys_of(spec, IceKeys).ice, keys_of(spec, EarthquakeKeys).earthquake
    inputs = spec.situations, case.adds_situations, loads, _equipment(spec), _has_elastic_monolith(spec), case.catalogue
    return case.reused("situations", inputs, partial(DesignSituations, case, spec, kind, flood, bands))


class DesignSituations:
    """The situations that a case is assessed in, and those that it lacks the data for."""

    def __init__(
        self, case: CaseData, spec: DamSpec, kind: type[SituationSpec], flood: Flood | None, bands: list[Band]
    ) -> None:
        self.case = case
        self.spec = spec
        self.flood = flood
        self.bands = bands
        self._parts = flood_parts(flood, bands) if flood else []
        self._equipment = _equipment(spec)
        self.ice = keys_of(spec, IceKeys).ice
        self.earthquake = keys_of(spec, EarthquakeKeys).earthquake
        self.table = dict(case.catalogue["situations"].data)
        self.table[EARTHQUAKE] = _OWN | {
            "title": "Earthquake (extension)",
            "load_class": "accidental",
            "needs": EARTHQUAKE,
        }
        self._keys = {fold(key): key for key in self.table}
        self.assessed: dict[str, Situation] = {}
        self.not_assessed: list[LeftOut] = []
        self.notices: list[Notice] = []
        self._rows_met: set[str] = set()
        faults = Faults()
        listed = [list(self._expanded(given)) for given in spec.situations or []]
        listed_alone = {fold(singles[0].name) for singles in listed if len(singles) == 1}
        for index, singles in enumerate(listed):
            is_part = len(singles) > 1
            with faults:
                for single in singles:
                    # A plain 4 beside one of its parts asks for the other part.
                    if is_part and single.model_fields_set <= {"name"} and fold(single.name) in listed_alone:
                        continue
                    self._add(single, ["situations", index], requested=True, is_part=is_part)
        faults.check()
        for name in self.table:
            if name not in self._rows_met and (name != EARTHQUAKE or self.earthquake):
                self._add(_plain(kind, name), [], requested=False)
        for aftermath in filter(_is_aftermath, self.assessed.values()):
            self.notices += self._loads_while_shaking(aftermath)

    def _expanded(self, given: SituationSpec) -> Iterator[SituationSpec]:
        name = re.sub(r"(?<=\d),(?=\d)", ".", given.name)
        if whole := re.fullmatch(r"4 ?([ab]?)", name.lower()):
            yield from (given.model_copy(update={"name": part + whole[1]}) for part in ("4.1", "4.2"))
        elif fold(name) == AFTER_EARTHQUAKE and AFTER_EARTHQUAKE not in given.model_fields_set:
            cause = self._why_not_the_aftermath(given)
            if cause:
                self.notices.append(NOT_THE_AFTERMATH(name=name, cause=cause))
            yield given.model_copy(update={AFTER_EARTHQUAKE: cause is None})
        else:
            yield given.model_copy(update={"name": name})

    def _why_not_the_aftermath(self, given: SituationSpec) -> str | None:
        """Return why a situation with the name `after earthquake` is one of the user's own, or None if it is not."""
        if given.model_fields_set <= {"name"}:
            return None
        if self.earthquake is None:
            return "the case has no earthquake"
        if given.earthquake is not None:
            return f"its key earthquake says that the shaking {'acts' if given.earthquake else 'is left out'}"
        if _has_elastic_monolith(self.spec):
            return "that crack is found only if all monoliths are rigid"
        return None

    def _level(self, situation: Situation) -> float | None:
        """Return the reservoir's level [m], if that is the retention level or is stated by its value or its mean."""
        if level := situation.spec.water_level:
            return level.mean if level.value is None else level.value
        return self.spec.water.retention_level if situation.water == "retention" else None

    def _loads_while_shaking(self, aftermath: Situation) -> Iterator[Notice]:
        """Say that an aftermath is shaken under its own loads, if the earthquake is not assessed under those."""
        shaken = [other for other in self.assessed.values() if other.earthquake and not _is_aftermath(other)]
        own = _own_keys(aftermath.spec)
        usual = [_own_keys(other.spec) for other in shaken] or [{}]
        if own in usual:
            return
        differing = sorted(key for key in own | usual[0] if own.get(key) != usual[0].get(key))
        yield SHAKEN_UNDER_OWN_LOADS(name=aftermath.name, keys=", ".join(differing))
        level = self._level(aftermath)
        levels = [known for known in map(self._level, shaken) if known is not None]
        usual_level = min(levels, default=self.spec.water.retention_level)
        if level is not None and level < usual_level:
            yield SHAKEN_AT_LOWER_LEVEL(name=aftermath.name, level=level, usual=usual_level)

    def _row(self, given: SituationSpec, path: KeyPath) -> tuple[str | None, str]:
        """The table's row and the variant a or b; no row for a situation of the user's own."""
        name = fold(given.name)
        if name in self._keys:
            return self._keys[name], ""
        if name[-1] in "ab" and name[:-1].rstrip("_") in self._keys:
            return self._keys[name[:-1].rstrip("_")], name[-1]
        if given.model_fields_set <= {"name"} or re.fullmatch(r"[\d.]+[a-z]?", given.name):
            near = suggestion(given.name, self.table)
            advice = "one of your own needs a word as its name, and its loads"
            raise self.case.error(path, f"Table PI-7-1 has no situation '{given.name}' ({advice}){near}")
        return None, ""

    def _lacks(self, needs: str, given: SituationSpec, requested: bool) -> str | None:
        stop_logs, monitored = self._equipment
        has = {
            "nothing": True,
            "stop_logs": stop_logs,
            "flood": self.flood is not None,
            "monitoring": monitored and requested,
            "asymmetrical_ice": bool(self.ice and self.ice.asymmetrical_share),
            "event": bool(given.water_level or keys_of(given, EventLoadKeys).point_loads or given.variables),
            "water_level": given.water_level is not None,
            "earthquake": self.earthquake is not None,
        }
        if needs == "flood" and self.flood and not self.flood.can_rise:
            return "a flood that can raise the level: these spillways pass any flood"
        return None if has[needs] else _NEEDS[needs]

    def _usual(self, rule: str) -> float | None:
        rises = 0.0
        if self.flood and rule in ("flood", "no_flood"):
            rises = sum(band.occurrence for band in self.bands) if self.bands else self.flood.exceedance(0.0)
        return {"certain": 1.0, "flood": rises, "no_flood": max(1 - rises, 1e-12)}.get(rule)

    def _earthquake_occurrence(self, earthquake: EarthquakeSpec) -> float:
        """Return the annual probability of the case's earthquake, which its own situation may state."""
        for given in self.spec.situations or []:
            if fold(given.name) == EARTHQUAKE and given.occurrence and not _is_another_earthquake(earthquake, given):
                return given.occurrence
        return earthquake.occurrence

    def is_the_earthquake(self, situation: Situation) -> bool:
        """Return whether a situation occurs when the case's earthquake does, and only then."""
        if not (situation.earthquake and self.earthquake and situation.occurrence):
            return False
        if situation.spec.occurrence is None:
            return True
        return situation.row == EARTHQUAKE and not _is_another_earthquake(self.earthquake, situation.spec)

    def _occurrence(self, rule: str, given: SituationSpec, name: str, earthquake: bool) -> float | None:
        if given.occurrence is not None:
            return given.occurrence
        if earthquake and self.earthquake:
            if not _is_another_earthquake(self.earthquake, given):
                occurrence = self._earthquake_occurrence(self.earthquake)
                if "vertical_acceleration" in given.variables and name != EARTHQUAKE:
                    self.notices.append(SAME_EARTHQUAKE(name=name, occurrence=occurrence))
                return occurrence
            if name != EARTHQUAKE:
                self.notices.append(ANOTHER_EARTHQUAKE(name=name))
                return None
            self.notices.append(CHANGED_EARTHQUAKE(occurrence=self.earthquake.occurrence))
            return self.earthquake.occurrence
        if rule == "given":
            self.notices.append(NO_OCCURRENCE(name=name))
        return self._usual(rule)

    def _ice(self, rule: str, given: SituationSpec, path: KeyPath) -> str:
        if given.ice and not self.ice:
            raise self.case.error([*path, "ice"], "the case has no ice; give its region or thickness")
        if rule == "unless_reduced":
            rule = "none" if self.ice and self.ice.reduction else "full"
        if given.ice is None and given.water_level and rule != "none" and self.ice:
            level = given.water_level.value
            if level is None or level > self.spec.water.retention_level:
                raise self.case.error(
                    path, "ice is not combined with high water (I:7.2.4); give `ice: true` or `ice: false`"
                )
        if not self.ice or given.ice is False:
            return "none"
        if given.ice and rule == "none":
            return "full"
        return rule

    def _left_out(self, name: str, needs: str, variant: str, given: SituationSpec, requested: bool) -> LeftOut | None:
        """Return why a situation is not assessed, or None if it is."""
        lacks = self._lacks(needs, given, requested)
        asks_for_drains = variant == "a" or (needs == "monitoring" and requested)
        if asks_for_drains and self._lacks("monitoring", given, True):
            lacks = "monitored drains or grout curtain"
        if given.earthquake and not self.earthquake:
            lacks = _NEEDS[EARTHQUAKE]
        if lacks:
            return LeftOut(situation=name, needs=lacks, requested=requested, unlisted=False)
        only_listed = bool(self.spec.situations) and not self.case.adds_situations
        if only_listed and not requested:
            return LeftOut(situation=name, needs="to be listed in situations", requested=False, unlisted=True)
        return None

    def _add(self, given: SituationSpec, path: KeyPath, requested: bool, is_part: bool = False) -> None:
        """Add a situation, or note what it lacks. `is_part` is true if its keys are those of the whole situation 4."""
        key, variant = self._row(given, path)
        row: dict[str, Any] = self.table[key] if key else _OWN | {"title": "Own situation"}
        name = key + variant if key else given.name
        if keys_of(given, AftermathKeys).after_earthquake:
            if given.earthquake is False:
                raise self.case.error(
                    path, "the key after_earthquake needs the earthquake; leave out earthquake: false"
                )
            given = given.model_copy(update={"earthquake": True})
            row = row if key else row | {"title": "After an earthquake (extension)", "load_class": "accidental"}
        self._rows_met.add(key or "")
        if name in self.assessed or any(f"{name} {part.suffix}" in self.assessed for part in self._parts):
            advice = " (4 stands for both 4.1 and 4.2)" if row["occurrence"] in ("flood", "no_flood") else ""
            raise self.case.error(path, f"situation {name} is listed twice{advice}")
        left_out = self._left_out(name, row["needs"], variant, given, requested)
        if left_out:
            self.not_assessed.append(left_out)
            return
        earthquake = key == EARTHQUAKE if given.earthquake is None else given.earthquake
        if row["water"] == "flood" and (given.water_level or (self.bands and given.occurrence)):
            raise self.case.error(path, "this situation takes its level from the flood; make one of your own instead")
        occurrence = self._occurrence(row["occurrence"], given, name, earthquake)
        # Situation 4 is the sum of 4.1 and 4.2, so they share its probability as they share the year.
        is_shared = is_part and (given.occurrence is not None or earthquake)
        if is_shared and occurrence is not None:
            occurrence *= self._usual(row["occurrence"]) or 0.0
        title = row["title"] + {"a": ", drains working", "b": ", drains not working", "": ""}[variant]
        drains = given.drains
        if drains is None:
            drains = row["drains"] and variant != "b"
        situation = Situation(
            name=name,
            title=given.description or title,
            spec=given,
            path=path,
            water="given" if given.water_level else row["water"],
            ice=self._ice(row["ice"], given, path),
            drains=drains,
            tailwater=row["tailwater"],
            closed=row["closed"],
            earthquake=earthquake,
            load_class=given.load_class or row["load_class"],
            occurrence=occurrence,
            family="4" + variant if row["occurrence"] in ("flood", "no_flood") else None,
            row=key,
            usual_occurrence=None if row["occurrence"] == "given" else self._usual(row["occurrence"]),
        )
        if situation.water == "flood" and self._parts:
            self._add_flood_parts(situation, is_shared)
        else:
            self.assessed[name] = situation

    def _add_flood_parts(self, situation: Situation, is_shared: bool) -> None:
        """Add a flood situation once for each band of levels, or each state of the gates."""
        # The states of the gates share a probability that the case gives the situation.
        scale = 1.0
        if (is_shared or not self.bands) and situation.occurrence is not None:
            scale = situation.occurrence / sum(part.band.occurrence for part in self._parts)
        for part in self._parts:
            label = f"{situation.name} {part.suffix}"
            title = f"{situation.title}, {part.title}"
            occurrence = scale * part.band.occurrence
            self.assessed[label] = replace(situation, name=label, title=title, occurrence=occurrence, band=part.band)

    @cached_property
    def combinations(self) -> dict[str, dict[str, float]]:
        """The situations that are sums of others, such as 4 and 4.2, each with its parts' annual probabilities."""
        groups: dict[str, dict[str, float]] = {}
        for situation in self.assessed.values():
            if not situation.occurrence:
                continue
            if situation.band:
                whole = re.split(" band | state ", situation.name)[0]
                groups.setdefault(whole, {})[situation.name] = situation.occurrence
            if situation.family:
                groups.setdefault(situation.family, {})[situation.name] = situation.occurrence
        # Of two sums with the same parts, the name of the first is kept.
        name_by_parts = {tuple(weights): name for name, weights in reversed(groups.items())}
        sums = sorted((parts for parts in name_by_parts if len(parts) > 1), key=len)
        return {name_by_parts[parts]: groups[name_by_parts[parts]] for parts in sums}
