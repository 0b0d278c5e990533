"""One monolith in one design situation, fully built: its variables, its loaded planes and their problems."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pmcd_ot.arrays import Real, Recording, Values
from pmcd_ot.catalogue.joint import make_model
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.catalogue.quantity import TRAITS
from pmcd_ot.dam.averaging import average_over_contact
from pmcd_ot.dam.failure_modes.finite_elements import section_of
from pmcd_ot.dam.gate_states import GateState
from pmcd_ot.dam.lift_joints import (
    declare_joint_uplift,
    declare_lift_joint,
    joint_drain_caveats,
    least_crack,
    with_joint_factors,
)
from pmcd_ot.dam.loads.earthquake import AftermathKeys, EarthquakeKeys
from pmcd_ot.dam.monolith import BASE, SHAKING, Derived, MonolithInSituation, SlidingPlane
from pmcd_ot.dam.part import (
    FailureMode,
    LoadModel,
    Part,
    built_in_parts,
)
from pmcd_ot.errors import Faults
from pmcd_ot.hazards.flood_trend import FLOOD_RISE, MEAN_RISE_GROWTH
from pmcd_ot.mechanics.contact.seepage import Seepage
from pmcd_ot.mechanics.contact.uplift import CrackPressure, Cracks
from pmcd_ot.mechanics.equilibrium import RESISTING_MOMENT, tipping_moments
from pmcd_ot.mechanics.forces import Force
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.load import Load
from pmcd_ot.mechanics.statics import Monolith, Statics
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes import inputs
from pmcd_ot.reliability.lifetime import YEAR
from pmcd_ot.reliability.marginal import Constant
from pmcd_ot.reliability.model import Model
from pmcd_ot.reliability.problem import OutsideFunction, Problem
from pmcd_ot.reliability.reads import probing_scores
from pmcd_ot.reliability.sampling.shared import SharedValues

if TYPE_CHECKING:
    from pmcd_ot.mechanics.elastic.section import ElasticSection

# The built-in modes hide no small regions of failure, so a small independent sample is check enough.
CHECK_SAMPLES = 40_000
# The statics at a shared sample are kept for this many planes, or states of the gates.
MOST_SHARED_PLANES = 4
_HELD = ("cracks", "cracks_before")


class DerivedValues(Mapping[str, Real]):
    """Variables together with what follows from them, such as `head_level`. None hides a name."""

    def __init__(self, values: Values, derived: Derived) -> None:
        self._values = values
        self._derived = derived
        self._known: dict[str, Real] = {}

    def __getitem__(self, name: str) -> Real:
        if name not in self._derived:
            return self._values[name]
        if name not in self._known:
            derive = self._derived[name]
            if derive is None:
                raise KeyError(name)
            self._known[name] = derive(self)
        return self._known[name]

    def __contains__(self, name: Any) -> bool:
        if name in self._derived:
            return self._derived[name] is not None
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return (name for name in {**self._values, **self._derived} if self._derived.get(name, True))

    def __len__(self) -> int:
        return sum(1 for _ in self)


@dataclass(frozen=True)
class LoadedPlane:
    """The base or a lift joint, with all that stands on it. Without a `section` that is a rigid body."""

    monolith: Monolith
    derived: Derived
    section: ElasticSection | None = None
    # Cracks that are held at the mean values, in a study in which those change from year to year.
    yearly_cracks: YearlyCracks | None = None

    @property
    def all_loads(self) -> tuple[Load, ...]:
        """The loads, and after an earthquake those that acted during it too."""
        shaken = self.monolith.shaken
        return self.monolith.loads + (shaken.loads if shaken else ())

    def statics(self, values: Values) -> Statics:
        if self.yearly_cracks:
            in_year = self.holding(self.yearly_cracks.at(values))
            return in_year.statics(dict(values) if isinstance(values, SharedValues) else values)
        if self.section is None and isinstance(values, SharedValues):
            return self._shared_statics(values)
        if self.section is None:
            return Statics(self.monolith, DerivedValues(values, self.derived))
        from pmcd_ot.mechanics.elastic.statics import ElasticStatics

        return ElasticStatics(self.monolith, DerivedValues(values, self.derived), self.section)

    def _shared_statics(self, values: SharedValues) -> Statics:
        """Return the statics with the forces, the cracks and the uplift that another mode has found at these points."""
        derived = DerivedValues(values, self.derived)
        # An entry holds its plane, so that no other plane can get the same id.
        _, earlier_values, earlier = values.kept.pop(id(self), (self, {}, None))
        if earlier is not None and _agree(values, earlier_values):
            statics: Statics = earlier.continued(derived)
            known = {**earlier_values, **values}
        else:
            statics = Statics(self.monolith, derived)
            known = dict(values)
        values.kept[id(self)] = self, known, statics
        if len(values.kept) > MOST_SHARED_PLANES:
            del values.kept[next(iter(values.kept))]
        return statics

    def changed(self, **fields: Any) -> LoadedPlane:
        return replace(self, monolith=replace(self.monolith, **fields))

    def holding(self, cracks: Mapping[str, Cracks]) -> LoadedPlane:
        """Return the plane with these `cracks` and `cracks_before`, whatever the year is."""
        return replace(self.changed(**cracks), yearly_cracks=None)


@dataclass(frozen=True)
class YearlyCracks:
    """The cracks at the mean values of each year, which `run` would hold if it assessed that year.

    Attributes:
        plane: The plane with its cracks free.
        means: The mean values of the present year.
        ages: Whether the monolith has the year as a variable.
        has_trend: Whether the flood on it grows with the years.
    """

    plane: LoadedPlane
    means: Values
    ages: bool
    has_trend: bool

    def at(self, values: Values) -> dict[str, Cracks]:
        """Return the cracks [m] for the year of each sample."""
        moving: dict[str, Real] = {}
        if self.ages:
            moving[YEAR] = values[YEAR]
        if self.has_trend:
            moving[FLOOD_RISE] = self.means[FLOOD_RISE] + values.get(MEAN_RISE_GROWTH, 0.0)
        columns = np.broadcast_arrays(*moving.values())
        # The samples are many and their years are few. The mean flood follows from the year.
        _, firsts, places = np.unique(columns[0].ravel(), return_index=True, return_inverse=True)
        years = {name: column.ravel()[firsts] for name, column in zip(moving, columns, strict=True)}

        def of_samples(lengths: Real) -> Real:
            return np.broadcast_to(lengths, firsts.shape)[places].reshape(columns[0].shape)[()]

        with np.errstate(all="ignore"):
            statics = self.plane.statics({**self.means, **years})
            return {name: Cracks(*map(of_samples, getattr(statics, name))) for name in _HELD}


def _agree(one: Values, other: Values) -> bool:
    """Return whether the variables that both have are the same arrays, or equal constants."""
    for name in one.keys() & other.keys():
        is_constant = isinstance(one[name], float) and isinstance(other[name], float)
        if one[name] is not other[name] and not (is_constant and one[name] == other[name]):
            return False
    return True


def _fixed(force: Force, values: Values) -> Force:
    return force


def _while_shaking(force: Callable[[Values], Force], values: Values) -> Force:
    return force(DerivedValues(values, {SHAKING: lambda _: 1.0}))


def _held_cracks(statics: Statics) -> dict[str, Cracks]:
    return {name: Cracks(*map(float, getattr(statics, name))) for name in _HELD}


class MonolithModel:
    """A monolith in one situation, with its gates in one state.

    Attributes:
        gates: That state; None if it has no gates, or they are closed as a matter of course.
        other_states: The same monolith in the other states that its gates can have. Only the first state lists them.
    """

    def __init__(self, monolith: MonolithInSituation, parts: Sequence[Part], gates: GateState | None = None) -> None:
        self.gates = gates
        self.other_states: list[MonolithModel] = []
        self.monolith = monolith
        self.parts = [part for part in parts if not isinstance(part, FailureMode) or part.applies_to(monolith.spec)]
        self.planes: dict[str, LoadedPlane] = {}
        self._outside_loads: set[str] = set()
        self._quick_planes: list[tuple[LoadedPlane, LoadedPlane]] = []
        self._averaging: list[Notice] = []
        self._build_planes()
        self._build_joint_model()
        self._settle()

    def _build_planes(self) -> None:
        """Declare the variables of all parts, and load the base and each lift joint. Raise all faults together."""
        monolith = self.monolith
        faults = Faults()
        for part in self.parts:
            with faults:
                monolith.plugin = part.plugin
                part.declare(monolith)
        self._add_plane(BASE, monolith.geometry, monolith.seepage, {}, faults)
        for index in range(len(monolith.spec.lift_joints)):
            with faults:
                self._add_lift_joint(index, faults)
        faults.check()
        section = section_of(monolith)
        if section:
            self.planes[BASE] = replace(self.planes[BASE], section=section)

    def _add_lift_joint(self, index: int, faults: Faults) -> None:
        monolith = self.monolith
        joint = monolith.spec.lift_joints[index]
        try:
            above = monolith.geometry.above(joint.level)
            _ = above.wetted
        except ValueError as error:
            raise monolith.case.error(monolith.at("lift_joints", index, "level"), str(error)) from None
        name = f"lift_joint_{index + 1}"
        resistances = declare_lift_joint(monolith, name, index, joint)
        seepage, uplift_factors = declare_joint_uplift(monolith, name, index, above)
        self._add_plane(name, above, seepage, {**resistances, **uplift_factors}, faults)

    def _build_joint_model(self) -> None:
        """Add the variables from Python, and make the joint distribution of all variables."""
        monolith = self.monolith
        added = [name for name in monolith.case.python_variables if name not in monolith.variables]
        for name in added:
            monolith.declare(name, Prior(assumed=TRAITS))
        self.model = self._joint_model()
        # As in the model code, a load is one for all monoliths unless it is stated otherwise, and a resistance is not.
        not_stated = [name for name in added if "shared" in monolith.variables[name].assumed]
        loads = [name for name in not_stated if name in self.read_by_outside_loads]
        for name in loads:
            monolith.variables[name] = replace(monolith.variables[name], shared=True)
        if any(variable.correlation_length for variable in self.model.variables):
            self._averaging = average_over_contact(monolith, self.read_by_outside_loads)
        if loads or self._averaging:
            self.model = self._joint_model()

    @property
    def _load_models(self) -> list[LoadModel]:
        return [part for part in self.parts if isinstance(part, LoadModel)]

    @property
    def states(self) -> list[MonolithModel]:
        """The monolith in each state that its gates can have in this situation."""
        return [self, *self.other_states]

    def in_state(self, gates: str | None) -> MonolithModel:
        """Return the monolith in the state of the gates that a result names, or in the first if it names none."""
        return next((state for state in self.states if state.gates and state.gates.words == gates), self)

    def _joint_model(self) -> Model:
        monolith = self.monolith
        correlations = monolith.dam.correlations
        if monolith.seepage.measured and monolith.spec.lift_joints:
            correlations = with_joint_factors(correlations)
        pairs = {(first, second): pearson for first, second, pearson in correlations}
        return make_model(monolith.case, monolith.variables.values(), pairs)

    @cached_property
    def read_by_outside_loads(self) -> set[str]:
        """The variables that the loads from Python and from plug-ins read."""
        plane = self.planes[BASE]
        recording = Recording(self.model.values(probing_scores(len(self.model.names))))
        with np.errstate(all="ignore"):
            for load in plane.all_loads:
                if load.name in self._outside_loads:
                    load.force(DerivedValues(recording, plane.derived))
        return recording.read

    def _add_plane(self, name: str, geometry: Geometry, under: Seepage, own: Derived, faults: Faults) -> None:
        monolith = self.monolith
        loads: list[Load] = []
        width = float(geometry.width_at(monolith.dam.water.retention_level))
        plane = SlidingPlane(monolith.name, monolith.situation.name, name, geometry, width)
        for part in self._load_models:
            with faults:
                monolith.plugin = part.plugin
                for load in part.loads(monolith, plane):
                    extension = load.extension or part.extension
                    loads.append(replace(load, source=load.source or part.clause, extension=extension))
                    if part not in built_in_parts():
                        self._outside_loads.add(load.name)
        monolith.plugin = None
        names = [load.name for load in loads]
        repeated = [load_name for load_name in names if names.count(load_name) > 1]
        if repeated:
            faults.found.append(monolith.case.document.fault(monolith.at(), f"two loads are named '{repeated[0]}'"))
        quake = monolith.keys(EarthquakeKeys).earthquake if monolith.situation.earthquake else None
        pressure = cast(CrackPressure, quake.crack_pressure) if quake else None
        least = 0.0 if name == BASE else least_crack(self.crack, geometry)
        self.planes[name] = LoadedPlane(
            Monolith(geometry, tuple(loads), under, crack_pressure=pressure, least_crack=least),
            monolith.derived | dict(own),
        )
        if monolith.keys(AftermathKeys).after_earthquake:
            calm = tuple(load for load in loads if not load.seismic)
            during = self.planes[name].changed(loads=tuple(map(self._as_shaken, loads)))
            self.planes[name] = during.changed(loads=calm, crack_pressure=None, shaken=during.monolith)

    def _as_shaken(self, load: Load) -> Load:
        """Return a load as it was during the earthquake that has ended."""
        if load.name not in self._outside_loads:
            return load
        return replace(load, force=partial(_while_shaking, load.force))

    @property
    def crack(self) -> float | str:
        """The convention in force: the situation's, or else the monolith's."""
        own = self.monolith.situation.spec.crack
        return self.monolith.spec.crack if own is None else own

    def _settle(self) -> None:
        """Fix the cracks that the case fixes, and note which way the mean loads act."""
        monolith = self.monolith
        crack = self.crack
        length = monolith.geometry.base.length
        if not isinstance(crack, str) and crack > length:
            path = monolith.at() if monolith.situation.spec.crack is None else monolith.situation.path
            raise monolith.case.error(
                [*path, "crack"], f"longer than the base of {monolith.name}, which is {length:g} m"
            )
        for name, plane in self.planes.items():
            if name == BASE and not isinstance(crack, str):
                plane = plane.changed(cracks=Cracks(crack), cracks_before=Cracks(crack))
            with np.errstate(all="ignore"):
                statics = plane.statics(self.model.means)
                held = _held_cracks(statics) if crack == "at_mean" else {}
                holding, driving = tipping_moments(statics, 0.0, False)
                holding_upstream, driving_upstream = tipping_moments(statics, 0.0, True)
            # The two factors of safety are compared crosswise, as a driving moment may be zero.
            tips_upstream = holding_upstream * driving < (1 - 1e-9) * holding * driving_upstream
            pushed_upstream = statics.applied.horizontal < -1e-6
            self.planes[name] = plane.changed(
                pushed_upstream=bool(pushed_upstream), tips_upstream=bool(tips_upstream), **held
            )
            if held:
                self.planes[name] = replace(self.planes[name], yearly_cracks=self._yearly_cracks(plane))
            if name == BASE:
                # What was settled changes none of the sums, so the caveats can use them.
                statics.monolith = self.planes[name].monolith
                self._at_means = statics

    def _yearly_cracks(self, plane: LoadedPlane) -> YearlyCracks | None:
        """Return the cracks of each year, if a study leaves the year open and the mean values change with it."""
        monolith = self.monolith
        if monolith.case.year is None or isinstance(monolith.case.year, Constant):
            return None
        ages = YEAR in self.model.axis
        has_trend = bool(monolith.flood and monolith.flood.spec.trend) and FLOOD_RISE in self.model.axis
        return YearlyCracks(plane, self.model.means, ages, has_trend) if ages or has_trend else None

    def hold_cracks_of(self, other: MonolithModel, time: Values) -> None:
        """Hold the cracks that the same monolith has at the mean values of another situation.

        Call it before any problem is made. `time` has the year of service, and the growth of the mean flood by then.
        """
        for name, plane in other.planes.items():
            cracks = _held_cracks(plane.statics({**other.model.means, **time}))
            if other.monolith.situation.earthquake and not self.monolith.situation.earthquake:
                cracks["cracks"] = cracks["cracks_before"]
            self.planes[name] = self.planes[name].holding(cracks)

    def at_mean(self, plane: LoadedPlane) -> LoadedPlane:
        """The plane with its cracks held at their lengths at the mean values (PMCD IV:2.1)."""
        with np.errstate(all="ignore"):
            return plane.changed(**_held_cracks(plane.statics(self.model.means)))

    def with_section(self, section: ElasticSection | None) -> LoadedPlane:
        """Return the base under another elastic section, or under a rigid body."""
        plane = replace(self.planes[BASE], section=section)
        return self.at_mean(plane.changed(cracks=None, cracks_before=None)) if self.crack == "at_mean" else plane

    def _quick(self, plane: LoadedPlane) -> LoadedPlane:
        """The same plane with the loads that no random variable touches worked out beforehand.

        All modes on one of the monolith's planes get the same object, by which they share their statics.
        """
        for whole, quick in self._quick_planes:
            if whole is plane:
                return quick
        loads: list[Load] = []
        for load in plane.monolith.loads:
            recording = Recording(self.model.means)
            force = load.force(DerivedValues(recording, plane.derived))
            # An elastic section needs the point of a force too, which `_fixed` would lose.
            if recording.read & self.model.axis.keys() or (plane.section and any(force)):
                loads.append(load)
            elif any(force):
                loads.append(replace(load, force=partial(_fixed, Force(*map(float, force)))))
        # Constants first, so that they are added up as plain numbers.
        loads.sort(key=lambda load: getattr(load.force, "func", None) is not _fixed)
        quick = plane.changed(loads=tuple(loads))
        if any(plane is own for own in self.planes.values()):
            self._quick_planes.append((plane, quick))
        return quick

    def problem(self, name: str, whole: LoadedPlane, mode: FailureMode) -> Problem:
        """Return the problem of a failure mode on a plane, with the variables that its g reads."""
        balance = mode.balance
        # The mode of a further item is a copy of a built-in one.
        own = () if mode.item else (mode,)
        built_in = all(part in built_in_parts() for part in (*own, *self._load_models))
        with np.errstate(all="ignore"):
            plane = self._quick(whole) if built_in else whole

            def g(values: Values) -> Real:
                resistance, action = balance(plane.statics(values))
                return resistance - action

            recording = Recording(self.model.means)
            if built_in:
                g(recording)

        def factor_of_safety(values: Values) -> Real:
            resistance, action = balance(plane.statics(values))
            # Where the loads act against the way with the least margin, a ratio means nothing.
            return np.where((resistance > 0) & (action < 0), np.inf, np.divide(resistance, action))[()]

        if not built_in:
            return Problem(name, self.model, OutsideFunction(g), factor_of_safety)
        return Problem(name, self.model.restricted(recording.read), g, factor_of_safety, CHECK_SAMPLES)

    def read_by(self, plane: str, mode: FailureMode) -> set[str]:
        """Return the variables that the g of a built-in mode reads, the constant ones too."""
        recording = Recording(self.model.means)
        with np.errstate(all="ignore"):
            mode.balance(self.planes[plane].statics(recording))
        return recording.read | self.monolith.read_beforehand

    def terms(self, plane: str, mode: FailureMode, values: Values) -> dict[str, float]:
        """Return the terms of g at these values, with the other variables at their means."""
        statics = self.planes[plane].statics(self.model.means | dict(values))
        resistance, action = mode.balance(statics)
        terms = dict(statics.terms)
        # The statics hold the passive forces only if the mode has asked for them.
        if plane == BASE and "passive" in vars(statics):
            for part in self._load_models:
                terms |= part.passive_terms(self.monolith, statics)
        if RESISTING_MOMENT in terms:
            terms["resistance"] = terms.pop(RESISTING_MOMENT)
            terms["action"] = action
            terms["resistance − action"] = terms["resistance"] - action
        elif np.any(action):
            terms["resistance"] = resistance
            terms["action"] = action
        terms["g"] = resistance - action
        return {name: float(value) for name, value in terms.items()}

    def _crack_convention(self) -> Notice:
        situation = self.monolith.situation
        where = "" if situation.spec.crack is None else f" in situation {situation.name}"
        if self.crack == "iterate":
            return inputs.CRACK_ITERATED(where=where)
        if self.crack == "at_mean":
            return inputs.CRACK_AT_MEAN(where=where)
        return inputs.CRACK_FIXED(length=self.crack, where=where)

    def caveats(self) -> Iterator[Notice]:
        situation = self.monolith.situation
        statics = self._at_means
        for part in self.parts:
            yield from part.caveats(self.monolith, statics)
        for load in self.planes[BASE].monolith.loads:
            if load.extension and (not load.seismic or any(load.force(statics.values))):
                yield inputs.EXTRA_LOAD(name=load.name, source=load.source)
        for index in range(len(self.monolith.spec.lift_joints)):
            joint = self.planes[f"lift_joint_{index + 1}"]
            means = DerivedValues(self.model.means, joint.derived)
            yield from joint_drain_caveats(self.monolith, index, joint.monolith.seepage, means)
        yield from self._averaging
        yield self._crack_convention()
        if self.monolith.spec.lift_joints and not isinstance(self.crack, str):
            yield inputs.CRACK_ON_LIFT_JOINTS()
        in_higher_band = situation.band and not situation.band.is_usual
        if statics.crack_length >= statics.base.length and not in_higher_band:
            yield inputs.CRACKED_THROUGH().at(situations=situation.name)
