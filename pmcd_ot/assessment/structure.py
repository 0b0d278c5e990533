"""One monolith in one situation, fully built: its variables, its planes and their limit states."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.loads import LOADS
from pmcd_ot.assessment.plan import Faults
from pmcd_ot.assessment.resistances import declare_contact, declare_lift_joint, declare_rock_joint
from pmcd_ot.assessment.site import Completed, Derived, Place, Site
from pmcd_ot.assessment.water import declare_levels, declare_uplift, seepage
from pmcd_ot.case.variables import make_model
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.mechanics.forces import Force, Load
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.limit_states import Balance, tipping_moments
from pmcd_ot.mechanics.seepage import Seepage
from pmcd_ot.mechanics.statics import Monolith, Recording, Statics
from pmcd_ot.mechanics.uplift import CrackPressure, Cracks
from pmcd_ot.reliability.problem import Problem

BASE = "base"


@dataclass(frozen=True)
class Plane:
    """The base or a lift joint, with all that stands on it."""

    monolith: Monolith
    derived: Derived

    def statics(self, values: Values) -> Statics:
        return Statics(self.monolith, Completed(values, self.derived))

    def changed(self, **fields: Any) -> Plane:
        return replace(self, monolith=replace(self.monolith, **fields))


def _fixed(force: Force, values: Values) -> Force:
    return force


class Structure:
    def __init__(self, site: Site) -> None:
        self.site, spec, case, faults = site, site.spec, site.case, Faults()
        under = seepage(site, site.geometry)
        self.planes: dict[str, Plane] = {}
        with faults:
            declare_levels(site)
        with faults:
            under = declare_uplift(site)
        with faults:
            declare_contact(site)
        if spec.rock_joint:
            with faults:
                declare_rock_joint(site, spec.rock_joint, under.reliefs)
        self._add_plane(BASE, site.geometry, under, {}, faults)
        for index, joint in enumerate(spec.lift_joints):
            with faults:
                try:
                    above = site.geometry.above(joint.level)
                    _ = above.wetted
                except ValueError as error:
                    raise case.error(site.at("lift_joints", index, "level"), str(error)) from None
                name = f"lift_joint_{index + 1}"
                self._add_plane(name, above, seepage(site, above), declare_lift_joint(site, name, index, joint), faults)
        faults.check()
        for name in case.own_marginals:
            site.declare(name, Prior({"value": 0.0}), shared=True)
        pairs = {(first, second): pearson for first, second, pearson in site.dam.correlations}
        self.model = make_model(case, site.variables.values(), pairs)
        self._settle()

    def _add_plane(self, name: str, geometry: Geometry, under: Seepage, own: Derived, faults: Faults) -> None:
        site, loads = self.site, []
        width = float(geometry.width_at(site.dam.water.retention_level))
        for builder in LOADS:
            with faults:
                loads += list(builder(site, Place(site.name, site.situation.name, name, geometry, width)))
        names = [load.name for load in loads]
        if twice := next((n for n in names if names.count(n) > 1), None):
            faults.found.append(site.case.document.fault(site.path, f"two loads are named '{twice}'"))
        quake = site.dam.earthquake if site.situation.earthquake else None
        monolith = Monolith(
            geometry, tuple(loads), under, crack_pressure=cast(CrackPressure, quake.crack_pressure) if quake else None
        )
        self.planes[name] = Plane(monolith, site.derived | dict(own))

    @property
    def crack(self) -> float | str:
        """The convention in force: the situation's, or else the monolith's."""
        own = self.site.situation.spec.crack
        return self.site.spec.crack if own is None else own

    def _settle(self) -> None:
        """Fix the cracks that the case fixes, and note which way the mean loads act."""
        site, crack, length = self.site, self.crack, self.site.geometry.base.length
        if not isinstance(crack, str) and crack > length:
            path = site.path if site.situation.spec.crack is None else site.situation.path
            raise site.case.error([*path, "crack"], f"longer than the base of {site.name}, which is {length:g} m")
        for name, plane in self.planes.items():
            if name == BASE and not isinstance(crack, str):
                plane = plane.changed(cracks=Cracks(crack), cracks_before=Cracks(crack))
            with np.errstate(all="ignore"):
                plane = self.at_mean(plane) if crack == "at_mean" else plane
                statics = plane.statics(self.model.means)
                moments = (tipping_moments(statics, 0.0, upstream) for upstream in (False, True))
                (holding, driving), (holding_upstream, driving_upstream) = moments
            self.planes[name] = plane.changed(
                pushed_upstream=bool(statics.applied.horizontal < -1e-6),
                tips_upstream=bool(holding_upstream * driving < (1 - 1e-9) * holding * driving_upstream),
            )

    def at_mean(self, plane: Plane) -> Plane:
        """The plane with its cracks held at their lengths at the mean values (PMCD IV:2.1)."""
        with np.errstate(all="ignore"):
            statics = plane.statics(self.model.means)
            cracks, before = (Cracks(*map(float, pair)) for pair in (statics.cracks, statics.cracks_before))
        return plane.changed(cracks=cracks, cracks_before=before)

    def _quick(self, plane: Plane) -> Plane:
        """The same plane with the loads that no random variable touches worked out beforehand."""
        loads: list[Load] = []
        for load in plane.monolith.loads:
            recording = Recording(self.model.means)
            force = load.force(Completed(recording, plane.derived))
            if recording.read & self.model.axis.keys():
                loads.append(load)
            elif any(force):
                loads.append(replace(load, force=partial(_fixed, Force(*map(float, force)))))
        # Constants first, so that they are added up as plain numbers.
        loads.sort(key=lambda load: getattr(load.force, "func", None) is not _fixed)
        return plane.changed(loads=tuple(loads))

    def problem(self, name: str, whole: Plane, balance: Balance) -> Problem:
        with np.errstate(all="ignore"):
            plane = self._quick(whole)

            def g(values: Values) -> Real:
                resistance, action = balance(plane.statics(values))
                return resistance - action

            g(recording := Recording(self.model.means))

        def factor_of_safety(values: Values) -> Real:
            return np.divide(*balance(plane.statics(values)))

        return Problem(name, self.model.restricted(recording.read), g, factor_of_safety, check_samples=40_000)
