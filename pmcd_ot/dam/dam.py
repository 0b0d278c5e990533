"""A whole dam: its monoliths in its design situations, each built when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from pmcd_ot.catalogue.case_data import CaseData
from pmcd_ot.catalogue.joint import checked_correlations
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.service import ServiceKeys, present_year
from pmcd_ot.catalogue.variables import Declaration
from pmcd_ot.dam.criteria import criteria_caveats
from pmcd_ot.dam.design_situations import design_situations
from pmcd_ot.dam.drawing_caveats import drawing_caveats, reaches_another_monolith
from pmcd_ot.dam.gaps import find_gaps
from pmcd_ot.dam.gate_states import MOST_STATES, GateState, gate_states, too_many_states
from pmcd_ot.dam.key_slips import unusual_numbers, unusual_places
from pmcd_ot.dam.keys import DamSpec, SituationSpec, keys_of, normal_tailwater, own_tailwater
from pmcd_ot.dam.levels import Levels
from pmcd_ot.dam.loads.point_loads import unknown_monoliths
from pmcd_ot.dam.monolith import BASE, MonolithInSituation, Situation
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.dam.part import (
    FailureMode,
    Outline,
    Part,
    with_keys,
)
from pmcd_ot.dam.shape import make_geometry, outlines, with_stop_logs
from pmcd_ot.errors import Faults, InputError, suggestion
from pmcd_ot.hazards.bands import Band, flood_notices, make_bands
from pmcd_ot.hazards.flood import Flood
from pmcd_ot.hazards.flood_keys import FloodSpec
from pmcd_ot.hazards.flood_trend import FLOOD_RISE, flood_of_year
from pmcd_ot.hazards.level_slips import level_slips
from pmcd_ot.hazards.rating import Tailwater
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.section import ON_BASE
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.failure_modes import CRITERIA_ON_BUTTRESS
from pmcd_ot.notices.codes.gates import TOO_MANY_GATE_STATES
from pmcd_ot.notices.codes.inputs import LIFT_JOINTS
from pmcd_ot.notices.codes.loads import NO_TAILWATER, NO_TAILWATER_ANYWHERE, OWN_TAILWATER_BELOW_BASE
from pmcd_ot.notices.codes.own_code import REPLACED_ALONE, STATICS_OF_BASE
from pmcd_ot.notices.codes.situations import DESIGN_FLOOD_OVERTOPS, NO_OVERFLOW, WATER_AT_CREST, WATER_AT_CREST_CHOSEN
from pmcd_ot.reading.document import KeyPath
from pmcd_ot.reading.text import fold
from pmcd_ot.reliability.model import Variable

WHOLE_DAM = "whole dam"
# An override of these is let through, as an unused input, where the case does not bring them into play.
_OCCASIONAL = ("ice_load", "ice_load_limit", FLOOD_RISE)


# In m. Less water over the crest would be printed as none.
LEAST_OVERTOPPING = 0.005


class Dam:
    """`parts` are its load models and failure modes, and `priors` replace theirs by a variable's name."""

    def __init__(self, case: CaseData, spec: DamSpec, parts: Sequence[Part], priors: Mapping[str, Prior]) -> None:
        self.case = case
        self.spec = spec
        self.parts = parts
        self.priors = priors
        self.monoliths = {monolith.name or f"M{index + 1}": index for index, monolith in enumerate(spec.monoliths)}
        self._modes = {part.name: part for part in parts if isinstance(part, FailureMode)}
        # Without the limit states from Python, which may have the name of one of these.
        self._stated_modes = {part.name: part for part in parts if isinstance(part, FailureMode) and not part.always}
        self._geometries: dict[tuple[str, float], Geometry] = {}
        self._opened_geometries: dict[tuple[str, float, GateState], Geometry] = {}
        self._models: dict[tuple[str, str], MonolithModel] = {}
        self._made: dict[Any, tuple[Declaration, Variable]] = {}
        _check_keys(case, spec, self._modes)
        tailwater = Tailwater(spec.water.tailwater_rating or (), spec.water.tailwater_level)
        flood = spec.flood, spec.water.retention_level, tailwater
        present = present_year(keys_of(spec, ServiceKeys))
        inputs = flood, present, case.year, case.catalogue
        self.flood, self.bands = case.reused("flood", inputs, partial(_flood, case, *flood, present))
        kind = with_keys(SituationSpec, parts, "situation_keys")
        self.situations = design_situations(case, spec, kind, self.flood, self.bands)

    def geometry(self, monolith: str, closed: float = 0.0) -> Geometry:
        if (monolith, closed) not in self._geometries:
            index = self.monoliths[monolith]
            spec = self.spec.monoliths[index]
            if closed:
                geometry = with_stop_logs(spec, self.geometry(monolith), closed)
                try:
                    _ = geometry.wetted
                except ValueError as error:
                    raise self.case.error(["monoliths", index, "gates"], f"with stop logs, {error}") from None
            else:
                geometry = make_geometry(self.case, spec, ["monoliths", index])
            self._check_holds_water(monolith, geometry)
            self._geometries[monolith, closed] = geometry
        return self._geometries[monolith, closed]

    def _check_holds_water(self, monolith: str, geometry: Geometry) -> None:
        """Refuse a base above the retention level, unless the dam has a deeper monolith: a flood may reach an end."""
        index = self.monoliths[monolith]
        spec = self.spec.monoliths[index]
        level = self.spec.water.retention_level
        heel = geometry.base.heel[1]
        if reaches_another_monolith(self.spec, spec, level):
            return
        if spec.rock_level is not None and level <= spec.rock_level:
            cause = f"{spec.rock_level:g} is not below the retention level, so {monolith} holds no water; leave it out"
            raise self.case.error(["monoliths", index, "rock_level"], cause)
        if level <= heel:
            cause = f"{level:g} is not above the base of {monolith}, at {heel:g}; give a level, not a depth"
            raise self.case.error(["water", "retention_level"], cause)

    @cached_property
    def crest_level(self) -> tuple[float, str]:
        """The reservoir's level in situation 5, and where it comes from."""
        water = self.spec.water
        if water.crest_level is not None:
            return water.crest_level, "as the case states"
        return self.lowest_top

    def _crest_candidates(self) -> dict[str, float]:
        """Return the tops [m] above the retention level: of the monoliths without gates, or else of the gated ones."""
        tops = {name: self.geometry(name).crest for name in self.monoliths}
        tops = {name: top for name, top in tops.items() if top > self.spec.water.retention_level + ON_BASE}
        closed = {name: top for name, top in tops.items() if not self.spec.monoliths[self.monoliths[name]].gates}
        return closed or tops

    @cached_property
    def lowest_top(self) -> tuple[float, str]:
        """The level of the dam's crest as its monoliths show it, and where it comes from."""
        tops = self._crest_candidates()
        if not tops:
            return self.spec.water.retention_level, "the retention level, as no monolith reaches above it"
        lowest = min(tops, key=tops.__getitem__)
        all_tops = [self.geometry(name).crest for name in self.monoliths]
        above_water = [top for top in all_tops if top > self.spec.water.retention_level + ON_BASE]
        if len(above_water) > 1 and max(above_water) == min(above_water):
            return tops[lowest], "the top of the monoliths"
        is_gated = self.spec.monoliths[self.monoliths[lowest]].gates
        kind = "monolith that reaches above the retention level" if is_gated else "non-overflow monolith"
        return tops[lowest], f"the top of {lowest}, the lowest {kind}"

    def _situation(self, name: str) -> Situation:
        situation = self.situations.assessed[name]
        return replace(situation, crest_level=self.crest_level[0]) if situation.water == "crest" else situation

    def model(self, monolith: str, situation: str) -> MonolithModel:
        """Return a monolith in a situation. Its `states` has it in every state that its gates can have there."""
        if (monolith, situation) not in self._models:
            details = self._situation(situation)
            spec = self.spec.monoliths[self.monoliths[monolith]]
            states = gate_states(spec, self.geometry(monolith), details, self.spec.water.retention_level)
            first = self._build(monolith, details, states[0] if states else None)
            first.other_states = [self._build(monolith, details, state) for state in states[1:]]
            self._models[monolith, situation] = first
        return self._models[monolith, situation]

    def _build(self, monolith: str, situation: Situation, gates: GateState | None) -> MonolithModel:
        index = self.monoliths[monolith]
        geometry = self.geometry(monolith, situation.closed)
        if gates and gates.open_numbers:
            geometry = self._opened(monolith, situation.closed, gates)
        inputs = MonolithInSituation(
            self.case, self.spec, index, geometry, situation, self.flood, self.priors, self._made
        )
        return MonolithModel(inputs, self.parts, gates)

    def _opened(self, monolith: str, closed: float, gates: GateState) -> Geometry:
        """Return the geometry with these gates open, and with stop logs on the share `closed` of their width."""
        if (monolith, closed, gates) not in self._opened_geometries:
            geometry = gates.applied(self.geometry(monolith))
            if closed:
                geometry = with_stop_logs(self.spec.monoliths[self.monoliths[monolith]], geometry, closed)
            self._opened_geometries[monolith, closed, gates] = geometry
        return self._opened_geometries[monolith, closed, gates]

    def models(self) -> Iterator[MonolithModel]:
        return (
            self.model(monolith, situation) for monolith in self.monoliths for situation in self.situations.assessed
        )

    def built(self) -> list[MonolithModel]:
        """Return the models asked for so far, which are all of them once the dam is checked."""
        return list(self._models.values())

    def _placed(self, modes: Mapping[str, FailureMode]) -> dict[str, tuple[str, FailureMode]]:
        """Return the limit states that these failure modes give: on the base, for further items and on lift joints."""
        states = {name: (BASE, mode) for name, mode in modes.items()}
        for mode in modes.values():
            for item, further in mode.further_items(self.spec.monoliths).items():
                states[item] = (BASE, further)
        for plane in self._joints:
            for name, mode in self._stated_modes.items():
                if mode.on_lift_joints and name in modes:
                    states[f"{plane}_{name}"] = (plane, mode)
        return states

    @property
    def _joints(self) -> list[str]:
        most = max(len(monolith.lift_joints) for monolith in self.spec.monoliths)
        return [f"lift_joint_{number}" for number in range(1, most + 1)]

    @cached_property
    def possible_limit_states(self) -> dict[str, tuple[str, FailureMode]]:
        """Every limit state that the built-in parts and the plug-ins offer, whether the case lists it or not."""
        return self._placed(self._stated_modes)

    @cached_property
    def limit_states(self) -> dict[str, tuple[str, FailureMode]]:
        """Every limit state in use by its name, with its plane and its failure mode.

        One from Python takes the place and the plane of the limit state of its name, and leaves all others alone.
        """
        states = self._placed(self._chosen_modes())
        for name, mode in self._modes.items():
            if not mode.always:
                continue
            if name in self._stated_modes:
                states.pop(name, None)  # the user's own modes are listed last
            plane, _ = self.possible_limit_states.get(name, (BASE, mode))
            states[name] = (plane, mode)
        return states

    def _chosen_modes(self) -> dict[str, FailureMode]:
        """Return the failure modes that the case lists, or else the default ones, without those from Python."""
        modes = self._stated_modes
        if not self.spec.limit_states:
            return {name: mode for name, mode in modes.items() if mode.default}
        by_word = {fold(name): name for name in modes}
        names = [by_word[fold(word)] for word in self.spec.limit_states if fold(word) in by_word]
        return {name: modes[name] for name in names}

    def _own_mode_notices(self) -> Iterator[Notice]:
        """Yield a notice for each limit state from Python whose name suggests more planes, or another, than it has."""
        for name, (plane, mode) in self.limit_states.items():
            if not mode.always:
                continue
            others = [other for other, (_, kept) in self.limit_states.items() if kept.name == name and other != name]
            if others:
                yield REPLACED_ALONE(name=name, others=", ".join(others))
            names_joint = any(name == joint or name.startswith(f"{joint}_") for joint in self._joints)
            if names_joint and plane == BASE and mode.reads_statics:
                yield STATICS_OF_BASE(name=name)

    def limit_states_of(self, monolith: str) -> list[str]:
        spec = self.spec.monoliths[self.monoliths[monolith]]
        planes = [BASE, *(f"lift_joint_{number + 1}" for number in range(len(spec.lift_joints)))]
        return [name for name, (plane, mode) in self.limit_states.items() if plane in planes and mode.applies_to(spec)]

    def outlines(self, monolith: str) -> list[Outline]:
        spec = self.spec.monoliths[self.monoliths[monolith]]
        geometry = self.geometry(monolith)
        return [*outlines(spec, geometry), *(line for part in self.parts for line in part.outlines(spec, geometry))]

    @property
    def levels(self) -> Levels:
        return Levels(list(self.monoliths), list(map(self._situation, self.situations.assessed)), self.model)

    def gaps(self) -> list[Notice]:
        not_assessed = self.situations.not_assessed
        return list(find_gaps(self.spec, self.levels, not_assessed, self.limit_states, self.flood, self.bands))

    def _unknown_overrides(self) -> Iterator[tuple[KeyPath, str, set[str]]]:
        """Yield each override of a variable that does not exist there, with those that do."""
        declared: dict[str, set[str]] = {}
        for built in self.models():
            declared.setdefault(built.monolith.name, set()).update(built.model.by_name)
        everywhere = set().union(*declared.values())
        scopes: list[tuple[KeyPath, Iterable[str], set[str]]] = [
            ([key], getattr(self.spec, key), everywhere) for key in ("variables", "monolith_correlations")
        ]
        for name, index in self.monoliths.items():
            scopes.append((["monoliths", index, "variables"], self.spec.monoliths[index].variables, declared[name]))
        for situation in self.situations.assessed.values():
            scopes.append(([*situation.path, "variables"], situation.spec.variables, everywhere))
        for path, names, known in scopes:
            for name in names:
                if name not in known:
                    yield [*path, name], name, known

    def check(self) -> None:
        """Build every monolith in every situation, and raise all faults of the input together."""
        faults = Faults()
        for monolith in self.monoliths:
            with faults:
                self.geometry(monolith)
                for situation in self.situations.assessed:
                    self.model(monolith, situation)
        faults.check()
        if not self.situations.assessed:
            return
        for path, name, known in self._unknown_overrides():
            if name not in _OCCASIONAL:
                cause = f"there is no variable '{name}' here{suggestion(name, sorted(known))}"
                faults.found.append(self.case.document.fault(path, cause))
        names = {name for built in self.built() for name in built.model.by_name}
        with faults:
            checked_correlations(self.case, self.spec, sorted(names))
        faults.check()

    def _crest_notice(self) -> Notice:
        level, origin = self.crest_level
        water = self.spec.water
        if water.crest_level is not None:
            return WATER_AT_CREST(level=level, origin=origin)
        # Where the tops differ, the choice of one of them must not be overlooked.
        tops_differ = any(top - level > ON_BASE for top in self._crest_candidates().values())
        if tops_differ or level == water.retention_level:
            return WATER_AT_CREST_CHOSEN(level=level, origin=origin)
        return WATER_AT_CREST(level=level, origin=origin)

    def caveats(self) -> Iterator[Notice]:
        """Yield what the reader must be told about the models that are built."""
        yield from _by_monolith(self, self.built())
        yield from unusual_numbers(self.case.catalogue, self.spec)
        if any(plane != BASE for plane, _ in self.limit_states.values()):
            yield LIFT_JOINTS()
        yield from self._own_mode_notices()
        yield from self.situations.notices
        if any(built.monolith.situation.water == "crest" for built in self.built()):
            yield self._crest_notice()
        if self.flood:
            yield from flood_notices(self.flood, self.bands)
            yield from self._flood_slips()
            yield from self._overtopping(self.flood)

    def _overtopping(self, flood: Flood) -> Iterator[Notice]:
        """Yield a notice if the design flood rises above the crest."""
        if flood.law is None:  # bands that the case states have no design flood
            return
        try:
            crest, _ = self.crest_level
        except InputError:  # a study may spoil a monolith that it does not assess
            return
        if self.spec.water.crest_level is None and crest <= flood.retention:  # a weir is meant to be overflowed
            return
        depth = flood.retention + flood.design_rise - crest
        if depth >= LEAST_OVERTOPPING:
            yield DESIGN_FLOOD_OVERTOPS(flood=flood.design_flood_words, crest=crest, depth=depth)
            if flood.of_discharges and not (flood.spec.crests or flood.spec.rating):
                yield NO_OVERFLOW()

    def _flood_slips(self) -> list[Notice]:
        """Return the doubts about levels of the flood and of the tailwater's rating that do not fit this dam."""
        if self.flood is None:
            return []
        levels = []
        for monolith in self.monoliths:
            with suppress(InputError):  # a study may spoil a monolith that it does not assess
                base = self.geometry(monolith).base
                levels += [base.heel[1], base.toe[1]]
        return list(level_slips(self.flood, min(levels))) if levels else []


def _flood(
    case: CaseData, spec: FloodSpec | None, level: float, tailwater: Tailwater, present: int
) -> tuple[Flood | None, list[Band]]:
    if spec is None:
        return None, []
    flood = flood_of_year(Flood(case, spec, level, tailwater), present)
    return flood, make_bands(flood)


def _is_drawn_to_tailwater(spec: DamSpec) -> bool:
    """Return whether a section that is cut at its rock level was drawn down to its tailwater, which is then a level."""
    for monolith in spec.monoliths:
        tailwater = normal_tailwater(spec, monolith)
        is_cut = monolith.rock_level is not None
        if is_cut and tailwater is not None and tailwater >= min(z for _, z in monolith.section):
            return True
    return False


def _by_monolith(whole: Dam, models: Sequence[MonolithModel]) -> Iterator[Notice]:
    """Yield each caveat once, with the monoliths that it holds for unless that is all of them."""
    found: dict[Notice, dict[str, None]] = {}
    seen: set[str] = set()
    for built in models:
        monolith = built.monolith
        dam = built.monolith.dam
        with np.errstate(all="ignore"):
            caveats = [caveat for state in built.states for caveat in state.caveats()]
        closed = whole.geometry(monolith.name)
        if built.other_states and too_many_states(monolith.spec, closed, monolith.situation, dam.water.retention_level):
            caveats.append(TOO_MANY_GATE_STATES(most=MOST_STATES))
        for name in dam.criteria:
            caveats += criteria_caveats(monolith, name)
        if monolith.name not in seen:
            caveats[:0] = [
                *drawing_caveats(dam, monolith.spec, closed),
                *unusual_places(dam, monolith.spec, closed),
                *unusual_numbers(monolith.catalogue, monolith.spec),
            ]
            if monolith.spec.type == "buttress" and dam.criteria:
                caveats.append(CRITERIA_ON_BUTTRESS())
        seen.add(monolith.name)
        for caveat in caveats:
            found.setdefault(caveat, {})[monolith.name] = None
    below_base = (caveat for caveat in found if caveat.has(NO_TAILWATER) or caveat.has(OWN_TAILWATER_BELOW_BASE))
    dry = {name for caveat in below_base for name in found[caveat]}
    # No tailwater is ordinary for an abutment; for the whole dam it suggests a depth given for a level.
    suggests_depth = len(dry) == len(whole.monoliths) and not _is_drawn_to_tailwater(whole.spec)
    for caveat, names in found.items():
        if caveat.has(NO_TAILWATER) and suggests_depth:
            yield NO_TAILWATER_ANYWHERE(name="water.tailwater_level")
        elif caveat.has(OWN_TAILWATER_BELOW_BASE) and suggests_depth:
            yield NO_TAILWATER_ANYWHERE(name="monoliths.tailwater_level")
        elif len(names) < len(whole.monoliths):
            yield caveat.at(monoliths=list(names))
        else:
            yield caveat


def _check_keys(case: CaseData, spec: DamSpec, modes: Mapping[str, FailureMode]) -> None:
    water = spec.water
    names = {WHOLE_DAM}
    found: list[tuple[KeyPath, str]] = []
    if spec.target is None and not spec.consequence_class:
        found.append((["consequence_class"], "a dam needs its consequence_class (A, B, C or U), or a target"))
    for index, monolith in enumerate(spec.monoliths):
        name = monolith.name or f"M{index + 1}"
        if name in names:
            found.append((["monoliths", index], f"the name '{name}' is used twice"))
        names.add(name)
        tailwater = own_tailwater(monolith)
        if tailwater is not None and tailwater > water.retention_level:
            found.append((["monoliths", index, "tailwater_level"], "lies above the retention level"))
    found += unknown_monoliths(spec)
    if water.tailwater_level is not None and water.tailwater_level > water.retention_level:
        found.append((["water", "tailwater_level"], "lies above the retention level"))
    if water.crest_level is not None and water.crest_level < water.retention_level:
        found.append((["water", "crest_level"], "lies below the retention level"))
    if rating := water.tailwater_rating:
        steps = np.diff(sorted(rating), axis=0)
        if (steps[:, 0] <= 0).any() or (steps[:, 1] < 0).any():
            found.append((["water", "tailwater_rating"], "the level must rise with the discharge"))
        if not (spec.flood and spec.flood.has_outlets):
            found.append((["water", "tailwater_rating"], "needs flood, with the spillways or their rating"))
    for key, words, known in (
        ("limit_states", spec.limit_states, modes),
        ("criteria", spec.criteria, case.catalogue["criteria"].data),
    ):
        unknown = [word for word in words or [] if fold(word) not in map(fold, known)]
        found += [([key], f"'{word}' is not known{suggestion(word, known)}") for word in unknown]
    for name, mode in modes.items():
        if fold(name) in map(fold, spec.limit_states or []) and not any(map(mode.applies_to, spec.monoliths)):
            found.append((["limit_states"], f"{name} needs a monolith with {mode.needs}"))
    if found:
        raise InputError(*(case.document.fault(*fault) for fault in found))
