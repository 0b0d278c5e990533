"""The inputs of a dam that no result reads, other than what is stated of its variables."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from pmcd_ot.arrays import Recording
from pmcd_ot.catalogue.service import ServiceKeys
from pmcd_ot.catalogue.unused import Scope, unread_key
from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.failure_modes.sliding import ContactKeys
from pmcd_ot.dam.keys import keys_of
from pmcd_ot.dam.loads.earthquake import EarthquakeKeys
from pmcd_ot.dam.monolith import ACCELERATION, BASE, MonolithInSituation
from pmcd_ot.dam.monolith_model import DerivedValues, MonolithModel
from pmcd_ot.dam.part import AssessedDam, FailureMode
from pmcd_ot.dam.uplift.keys import UpliftKeys
from pmcd_ot.hazards.flood_trend import FLOOD_RISE
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.unused import IDLE_LOAD, LEVEL_LEAVES_OUT, UNREAD_VARIABLE
from pmcd_ot.notices.notice import distinct
from pmcd_ot.reading.document import KeyPath


def why_unread(monolith: MonolithInSituation, name: str) -> str:
    """Return a sentence on the usual causes. Whether a variable is read is found from g, and not here."""
    if name in ("ice_load", "ice_load_limit") and not monolith.has_ice:
        return "Ice acts only in a situation with ice; one of your own needs `ice: true`."
    if name in (ACCELERATION, "vertical_acceleration") and not monolith.situation.earthquake:
        return "An earthquake acts only in a situation with `earthquake: true`."
    if name in ("tan_basic_friction", "tan_dilation") and monolith.keys(ContactKeys).friction_angle:
        return "The key friction_angle replaces it; the variable is then total_friction_angle."
    drains = monolith.keys(UpliftKeys).drains
    if name in ("drain_efficiency", "drain_residual") and drains and not drains.monitored:
        return "Drains are credited only with `monitored: true`."
    if name in ("water_level", "tailwater_level"):
        return f"A level is a variable only in a situation that has the key {name}."
    if name in ("bond_share", "bonded_share", "intact_fraction", "bolt_intact_fraction"):
        return "The variables of these shares are bond.share and bolt.intact_fraction."
    return ""


def _loads_of_no_situation(dam: Dam) -> Iterator[Notice]:
    situations = dam.situations.assessed.values()
    survival = keys_of(dam.spec, ServiceKeys).survival
    carried = {name for load in (survival.loads if survival else ()) for name in load.variables}
    water = dam.spec.water
    if dam.situations.ice and "ice_load" not in carried and all(own.ice == "none" for own in situations):
        yield unread_key(dam.case, ["ice"], "no situation has ice; add situation 1")
    if dam.situations.earthquake and ACCELERATION not in carried and not any(own.earthquake for own in situations):
        reason = "no situation has the earthquake; add the situation named earthquake, or give one earthquake: true"
        yield unread_key(dam.case, ["earthquake"], reason)
    sets_level = any(own.water == "flood" for own in situations)
    sets_tailwater = water.tailwater_rating and any(own.tailwater == "flow" for own in situations)
    # That no flood can raise the level is a result, and it is why situation 4.2 is left out.
    if dam.flood and dam.flood.can_rise and not (sets_level or sets_tailwater):
        yield unread_key(dam.case, ["flood"], "no situation takes its water level from the flood; add situation 4")
    if water.crest_level is not None and all(own.water != "crest" for own in situations):
        yield unread_key(dam.case, ["water", "crest_level"], "situation 5 is not assessed")


def _lift_joints(dam: Dam) -> Iterator[Notice]:
    if any(plane != BASE for plane, _ in dam.limit_states.values()):
        return
    modes = [part.name for part in dam.parts if isinstance(part, FailureMode) and part.on_lift_joints]
    for index, monolith in enumerate(dam.spec.monoliths):
        if monolith.lift_joints:
            reason = f"the key limit_states has none of the modes of a lift joint, which are {', '.join(modes)}"
            yield unread_key(dam.case, ["monoliths", index, "lift_joints"], reason)


def _contacts(dam: Dam) -> Iterator[Notice]:
    """A typical monolith may give the contact for the others, so it is unused only if all have a total angle."""
    keys = [keys_of(monolith, ContactKeys) for monolith in dam.spec.monoliths]
    if all(own.friction_angle for own in keys):
        for index, own in enumerate(keys):
            if own.contact:
                reason = "the key friction_angle replaces the dilation that it sets"
                yield unread_key(dam.case, ["monoliths", index, "contact"], reason)


def _bases(dam: Dam) -> Iterator[Notice]:
    """The rows of a table share the key of their typical monolith, so it is unused only if all of them are cut."""
    is_idle: dict[Notice, bool] = {}
    for index, monolith in enumerate(dam.spec.monoliths):
        if monolith.base:
            notice = unread_key(dam.case, ["monoliths", index, "base"], "the cut at the rock_level becomes the base")
            is_idle[notice] = is_idle.get(notice, True) and monolith.rock_level is not None
    yield from (notice for notice, idle in is_idle.items() if idle)


def _idle_sharing(dam: Dam, scopes: Sequence[Scope]) -> Iterator[Notice]:
    """Yield a notice for each key `shared` that another key replaces, or that has no second monolith."""
    if len(dam.monoliths) < 2:
        return
    sharing: dict[str, set[str | None]] = {}
    for scope in scopes:
        for variable in scope.model.random:
            if variable.shared:
                sharing.setdefault(variable.name, set()).add(scope.monolith)
    for scope in scopes:
        for name, declaration in scope.declarations.items():
            for statement in declaration.statements:
                shared = statement.quantity.shared
                if shared is None or not (statement.path or statement.from_python):
                    continue
                path = [*(statement.path or [name]), "shared"]
                between = dam.spec.monolith_correlations.get(name)
                if between is not None and (between == 1) != shared:
                    yield unread_key(dam.case, path, f"the key monolith_correlations decides that for {name}")
                elif shared and between is None and len(sharing.get(name, ())) == 1:
                    yield unread_key(dam.case, path, f"no other monolith shares {name}")


def _load_classes(dam: Dam) -> Iterator[Notice]:
    if dam.spec.criteria:
        return
    for situation in dam.situations.assessed.values():
        if situation.spec.load_class:
            reason = "it chooses among the deterministic criteria, and the case lists none"
            yield unread_key(dam.case, [*situation.path, "load_class"], reason)


def _cracks(dam: Dam) -> Iterator[Notice]:
    replacing = [situation.spec.crack for situation in dam.situations.assessed.values()]
    # A load that the dam has carried is a situation too, and has the monolith's crack.
    survival = keys_of(dam.spec, ServiceKeys).survival
    if None in replacing or (survival and survival.loads):
        return
    for index, monolith in enumerate(dam.spec.monoliths):
        if "crack" in monolith.model_fields_set and monolith.crack not in replacing:
            yield unread_key(dam.case, ["monoliths", index, "crack"], "every situation has a crack of its own")


def _replaces_prior(scope: Scope, name: str) -> bool:
    """Return whether the file leaves neither the mean nor the scatter of a variable's prior."""
    statements = [statement for statement in scope.declarations[name].statements if not statement.from_python]
    return all(any(statement.hides(parameter) for statement in statements) for parameter in ("mean", "cov"))


def _strength_keys(dam: Dam, scopes: Sequence[Scope]) -> Iterator[Notice]:
    """Yield the keys that only shape the prior of the concrete's strength, if that is replaced wherever it is read."""
    name = "concrete_strength"
    reason = f"the case states the distribution of {name} itself"
    # The rows of a table share the key of their typical monolith, and so its notice.
    is_idle: dict[Notice, bool] = {}
    for scope in scopes:
        if not scope.is_read(name):
            continue
        monolith = dam.model(scope.monolith or "", scope.situation).monolith
        concrete = monolith.concrete
        owner = monolith.at() if monolith.spec.concrete else []
        keys = [key for key in ("cov", "age") if getattr(concrete, key) is not None]
        if concrete.age is not None and "cement" in concrete.model_fields_set:
            keys.append("cement")
        for key in keys:
            notice = unread_key(dam.case, [*owner, "concrete", key], reason)
            is_idle[notice] = is_idle.get(notice, True) and _replaces_prior(scope, name)
    yield from (notice for notice, idle in is_idle.items() if idle)


def _keys_behind_prior(dam: Dam, scope: Scope, name: str) -> list[KeyPath]:
    """Return the keys of the case from which the built-in prior of a variable is made."""
    monolith = dam.model(scope.monolith or "", scope.situation).monolith
    if name == ACCELERATION:
        earthquake = monolith.keys(EarthquakeKeys).earthquake
        return [["earthquake", "hazard"]] if earthquake and earthquake.hazard else []
    if name == FLOOD_RISE:
        return [["flood"]]
    if name == "tan_dilation":
        return [monolith.at("contact")] if monolith.keys(ContactKeys).contact else []
    if name == "concrete_strength":
        owner = monolith.at() if monolith.spec.concrete else []
        keys = ("characteristic_strength", "cov", "age", "cement")
        return [[*owner, "concrete", key] for key in keys if key in monolith.concrete.model_fields_set]
    key = scope.declarations[name].prior_key
    return [key] if key else []


def _keys_under_plugin_priors(dam: Dam, scopes: Sequence[Scope]) -> Iterator[Notice]:
    for name in dam.priors:
        reason = f"the prior of a plug-in replaces the distribution of {name} that comes from this key"
        for scope in scopes:
            if scope.is_read(name):
                yield from (unread_key(dam.case, path, reason) for path in _keys_behind_prior(dam, scope, name))


def _gives_force(built: MonolithModel, name: str) -> bool:
    for plane in (plane for state in built.states for plane in state.planes.values()):
        recording = Recording(built.model.means)
        loads = [load for load in plane.all_loads if load.name == name]
        with np.errstate(all="ignore"):
            forces = [load.force(DerivedValues(recording, plane.derived)) for load in loads]
        if any(map(any, forces)) or recording.read & built.model.axis.keys():
            return True
    return False


def _monolith_correlations(dam: Dam, scopes: Sequence[Scope]) -> Iterator[Notice]:
    for name in dam.spec.monolith_correlations:
        monoliths = {scope.monolith for scope in scopes if scope.varies(name)}
        if len(monoliths) < 2:
            reason = f"{name} is a random variable of a limit state in fewer than two monoliths"
            yield unread_key(dam.case, ["monolith_correlations", name], reason)


def _overridden_levels(dam: Dam, scopes: Sequence[Scope]) -> Iterator[Notice]:
    """Yield a notice for a level that is overridden for all situations, but is a variable in only some of them."""
    for name in ("water_level", "tailwater_level"):
        if name not in dam.spec.variables and all(name not in own.variables for own in dam.spec.monoliths):
            continue
        reached = {scope.situation for scope in scopes if scope.is_read(name)}
        others = dict.fromkeys(scope.situation for scope in scopes if scope.situation not in reached)
        if reached and others:
            yield LEVEL_LEAVES_OUT(name=name).at(situations=list(others))


def _keys_of_parts(dam: Dam, scopes: Sequence[Scope]) -> Iterator[Notice]:
    def is_read(name: str) -> bool:
        return any(scope.is_read(name) for scope in scopes)

    assessed = AssessedDam(dam.spec, dam.case.catalogue, list(dam.situations.assessed.values()), is_read)
    for part in dam.parts:
        yield from part.unused_keys(assessed)


def unused_in_dam(dam: Dam, scopes: Sequence[Scope], own_loads: Collection[str]) -> Iterator[Notice]:
    """Yield a notice for each load, joint, correlation and prior of a plug-in that reaches no result."""
    yield from _loads_of_no_situation(dam)
    yield from _keys_of_parts(dam, scopes)
    yield from _overridden_levels(dam, scopes)
    yield from _lift_joints(dam)
    yield from _contacts(dam)
    yield from _bases(dam)
    yield from _idle_sharing(dam, scopes)
    yield from distinct([*_load_classes(dam), *_cracks(dam)])
    yield from _strength_keys(dam, scopes)
    yield from distinct(list(_keys_under_plugin_priors(dam, scopes)))
    yield from _monolith_correlations(dam, scopes)
    for name in own_loads:
        if not any(_gives_force(built, name) for built in dam.models()):
            yield IDLE_LOAD(name=name)
    for name in dam.priors:
        if not any(scope.is_read(name) for scope in scopes):
            yield UNREAD_VARIABLE(input="The prior of a plug-in", name=name, where="", hint=".")
