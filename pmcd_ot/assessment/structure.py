"""One monolith in one situation, fully built: its variables, its planes and their limit states."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pmcd_ot.arrays import Real, Values
from pmcd_ot.assessment.loads import LOADS
from pmcd_ot.assessment.plan import Faults
from pmcd_ot.assessment.resistances import declare_contact, declare_lift_joint, declare_rock_joint
from pmcd_ot.assessment.site import Completed, Derived, Place, Site
from pmcd_ot.assessment.water import declare_levels, declare_uplift, paths_under
from pmcd_ot.case.variables import make_model
from pmcd_ot.catalogue.priors import Prior
from pmcd_ot.mechanics.forces import Force, Load
from pmcd_ot.mechanics.geometry import Geometry
from pmcd_ot.mechanics.limit_states import Balance
from pmcd_ot.mechanics.statics import Monolith, Recording, Statics
from pmcd_ot.mechanics.uplift import Relief
from pmcd_ot.reliability.problem import Problem

BASE = "base"


@dataclass(frozen=True)
class Plane:
    """The base or a lift joint, with all that stands on it."""

    monolith: Monolith
    derived: Derived

    def statics(self, values: Values) -> Statics:
        return Statics(self.monolith, Completed(values, self.derived))


def _fixed(force: Force, values: Values) -> Force:
    return force


class Structure:
    def __init__(self, site: Site) -> None:
        self.site, spec, case, faults = site, site.spec, site.case, Faults()
        reliefs: tuple[Relief, ...] = ()
        self.planes: dict[str, Plane] = {}
        with faults:
            declare_levels(site)
        with faults:
            reliefs = declare_uplift(site)
        with faults:
            declare_contact(site)
        if spec.rock_joint:
            with faults:
                declare_rock_joint(site, spec.rock_joint, reliefs)
        self._add_plane(BASE, site.geometry, reliefs, {}, faults)
        for index, joint in enumerate(spec.lift_joints):
            with faults:
                try:
                    above = site.geometry.above(joint.level)
                    _ = above.wetted
                except ValueError as error:
                    raise case.error(site.at("lift_joints", index, "level"), str(error)) from None
                name = f"lift_joint_{index + 1}"
                self._add_plane(name, above, (), declare_lift_joint(site, name, index, joint), faults)
        faults.check()
        for name in case.own_marginals:
            site.declare(name, Prior({"value": 0.0}), shared=True)
        pairs = {(first, second): pearson for first, second, pearson in site.dam.correlations}
        self.model = make_model(case, site.variables.values(), pairs)
        self._set_crack()

    def _add_plane(
        self, name: str, geometry: Geometry, reliefs: tuple[Relief, ...], own: Derived, faults: Faults
    ) -> None:
        site, loads = self.site, []
        for builder in LOADS:
            with faults:
                loads += list(builder(site, Place(site.name, site.situation.name, name, geometry)))
        names = [load.name for load in loads]
        if twice := next((n for n in names if names.count(n) > 1), None):
            faults.found.append(site.case.document.fault(site.path, f"two loads are named '{twice}'"))
        self.planes[name] = Plane(
            Monolith(geometry, tuple(loads), paths_under(site, geometry), reliefs), site.derived | dict(own)
        )

    def _set_crack(self) -> None:
        crack, length = self.site.spec.crack, self.site.geometry.base.length
        if not isinstance(crack, str) and crack > length:
            raise self.site.case.error(self.site.at("crack"), f"longer than the base, which is {length:g} m")
        for name, plane in self.planes.items():
            fixed = crack if name == BASE and not isinstance(crack, str) else None
            if crack == "at_mean":
                with np.errstate(all="ignore"):
                    fixed = float(plane.statics(self.model.means).crack_length)
            self.planes[name] = replace(plane, monolith=replace(plane.monolith, crack=fixed))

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
        return replace(plane, monolith=replace(plane.monolith, loads=tuple(loads)))

    def problem(self, name: str, plane_name: str, balance: Balance) -> Problem:
        with np.errstate(all="ignore"):
            plane = self._quick(self.planes[plane_name])

            def g(values: Values) -> Real:
                resistance, action = balance(plane.statics(values))
                return resistance - action

            g(recording := Recording(self.model.means))

        def factor_of_safety(values: Values) -> Real:
            return np.divide(*balance(plane.statics(values)))

        return Problem(name, self.model.restricted(recording.read), g, factor_of_safety)
