"""The facts about a case that decide which conditions apply. `catalogue/conditions.yaml` names them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from pmcd_ot.assessment.conformity import drains, foundation, quantities, situations
from pmcd_ot.assessment.conformity.classes import has_bolts, is_high_class
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.catalogue.conditions import figure_of
from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.catalogue.priors import ice_thickness
from pmcd_ot.dam.dam import Dam
from pmcd_ot.dam.failure_modes.rock_joint import joints_of
from pmcd_ot.dam.keys import keys_of, normal_tailwater
from pmcd_ot.dam.levels import SAME_LEVEL
from pmcd_ot.dam.loads.anchors import AnchorKeys
from pmcd_ot.dam.loads.backfill import FillKeys
from pmcd_ot.dam.monolith import numbered
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.dam.uplift.gauges import PiezometerKeys
from pmcd_ot.dam.uplift.keys import UpliftKeys
from pmcd_ot.dam.uplift.relief import has_monitored_relief
from pmcd_ot.notices.place import short_series
from pmcd_ot.results.records import Result

# Each fact that holds, with a sentence for the reviewer where there is something to add.
Facts = dict[str, str]
# The facts that only the results can tell.
OF_RESULTS = {"has_beta", "has_alpha", "sampled", "near_zero", "near_zero_checked", "target_missed", "crest_missed"}
# The parts of a name in the catalogue's `rock_types` that make it a granite or a gneiss.
GRANITE_OR_GNEISS = ("granite", "granodiorite", "pegmatite", "gneiss")
_OF_UPLIFT = re.compile(r".*uplift_(force_|moment_)?factor|.*drain_(residual|efficiency)|grout_efficiency")


def _holding(**truths: object) -> Facts:
    return {fact: "" for fact, holds in truths.items() if holds}


def _of_any_case(problems: ProblemSet) -> Facts:
    declarations = [declaration for scope in problems.scopes() for declaration in scope.declarations.values()]
    is_dam = isinstance(problems, DamProblems)
    is_averaged = any(variable.patch for _, _, model in problems.models() for variable in model.random)
    return _holding(
        always=True,
        dam=is_dam,
        has_class=problems.consequence_class,
        high_class=(is_dam or problems.consequence_class) and is_high_class(problems),
        updated=is_averaged or any(declaration.is_tested for declaration in declarations),
        own_loads=not is_dam and problems.consequence_class,
    )


def _of_ice(dam: Dam) -> Facts:
    ice = dam.situations.ice
    if ice is None:
        return _holding(no_ice=True)
    closures = [situation for situation in dam.situations.assessed.values() if situation.closed]
    facts = _holding(
        ice=True,
        asymmetrical_ice=ice.asymmetrical_share,
        ice_reduced=any(situation.ice == "none" for situation in closures),
    )
    thickness = ice_thickness(dam.case.catalogue, ice.region, ice.thickness)
    if thickness > max(region["thickness"] for region in load_catalogue()["ice_regions"].data.values()):
        facts["thick_ice"] = f"The ice is {thickness:g} m thick, so the model is extrapolated."
    return facts


def _of_floods(dam: Dam) -> Facts:
    flood = dam.flood
    water = dam.spec.water
    assessed = dam.situations.assessed.values()
    has_normal_tailwater = any(normal_tailwater(dam.spec, own) is not None for own in dam.spec.monoliths)
    in_flood = [situation for situation in assessed if situation.tailwater == "flow"]
    states_tailwater = any(situation.spec.tailwater_level for situation in in_flood)
    facts = _holding(
        flood=flood,
        no_flood=flood is None and not situations.leaves_out_crest(dam),
        flood_tailwater=in_flood,
        tailwater_rating=water.tailwater_rating and not states_tailwater,
        no_tailwater=not (has_normal_tailwater or water.tailwater_rating or states_tailwater),
    )
    if flood and any(situation.water == "flood" for situation in assessed):
        facts |= _holding(
            flood_assessed=True,
            scaled_floods=flood.spec.q100,
            previous_pool=flood.spec.previous_pool,
        )
        if period := flood.design_flood_return_period:
            facts["design_flood"] = f"The design flood gets {period:.0f} years."
    if situations.simulates_gates(dam):
        facts["gates_simulated"] = ""
    if situations.analyses_gates(dam):
        facts["gates_in_flood"] = "The floods include gates that fail to open (II:3.2.2)."
    return facts


def _is_low_before_floods(dam: Dam) -> bool:
    """Return whether the assessed floods may find the reservoir below the retention level."""
    pool = dam.flood.spec.previous_pool if dam.flood else None
    if pool is None or not situations.models_high_water(dam):
        return False
    return any(share > 0 and level < dam.spec.water.retention_level - SAME_LEVEL for level, share in pool.levels)


def _of_situations(dam: Dam) -> Facts:
    facts = _holding(
        heel_stress="heel_stress" in dam.limit_states,
        stop_logs=any(gate.stop_log_x is not None for monolith in dam.spec.monoliths for gate in monolith.gates),
        gates=any(monolith.gates for monolith in dam.spec.monoliths),
        lower_crest=situations.states_lower_crest(dam),
        full_reservoir=not any(situations.below_retention(dam)) and not _is_low_before_floods(dam),
    )
    if situations.leaves_out_crest(dam):
        facts["crest_left_out"] = "Situation 5 is left out."
    weighted = [name for name, situation in dam.situations.assessed.items() if situation.spec.occurrence is not None]
    if weighted:
        facts["own_probabilities"] = f"The case gives that of situation {short_series(weighted)}."
    return facts


def _of_age(problems: DamProblems) -> Facts:
    dam = problems.dam
    survival = problems.case.spec.survival
    concretes = [monolith.concrete or dam.spec.concrete for monolith in dam.spec.monoliths]
    ages = [concrete.age or 0.0 for concrete in concretes]
    age = max(*ages, survival.years if survival else 0.0)
    strengths = [concrete.characteristic_strength for concrete in concretes if concrete.characteristic_strength]
    facts = {}
    if age >= figure_of("old_concrete", "years"):
        facts["old_concrete"] = f"The concrete is {age:g} years old."
    elif strengths and min(strengths) < figure_of("old_concrete", "strength"):
        facts["old_concrete"] = f"The concrete has a characteristic strength of {min(strengths):g} MPa."
    has_been_in_service = age > figure_of("new_dam", "years") or survival or _has_readings(dam)
    if not has_been_in_service:
        facts["may_be_new"] = "Nothing in the case shows that the dam is an existing one."
    return facts


def _has_readings(dam: Dam) -> bool:
    return keys_of(dam.spec, PiezometerKeys).piezometers is not None


def _is_rough(built: MonolithModel) -> bool:
    """Return whether the contact has more dilation than a smooth one, by whichever key."""
    means = built.model.means
    smooth = load_catalogue()["contacts"]["smooth"]
    return "total_friction_angle" not in means and means["tan_dilation"] > smooth["mean"] + smooth["sd"]


def _has_tested_uplift(built: MonolithModel) -> bool:
    """Return whether readings under the key `update` give a factor on the uplift, or the relief of a line."""
    declarations = built.monolith.declarations
    return any(declarations[name].is_tested for name in declarations if _OF_UPLIFT.fullmatch(name))


def _weighs_rock(built: MonolithModel) -> bool:
    """Return whether the unit weight of the rock is a variable. A fill with the name `rock` has its namesake."""
    fills = [numbered("fill", index, fill.name) for index, fill in enumerate(built.monolith.keys(FillKeys).backfill)]
    return "rock_unit_weight" in built.model.by_name and "rock" not in fills


def _has_other_rock(built: MonolithModel) -> bool:
    rock = built.monolith.spec.rock_type
    if rock is None or not _weighs_rock(built):
        return False
    row = built.monolith.catalogue["rock_types"].key(rock)
    return not any(word in row for word in GRANITE_OR_GNEISS)


def _of_model(problems: DamProblems, built: MonolithModel) -> Facts:
    monolith = built.monolith
    uplift = monolith.keys(UpliftKeys)
    joints = joints_of(monolith.spec)
    is_credited = uplift.is_monitored and monolith.situation.drains
    has_own_random_load = any(v.stated and v.renewed for v in built.model.random)
    return _holding(
        relief_credited=has_monitored_relief(monolith.spec) and monolith.situation.drains,
        curtain_credited=uplift.grout_curtain and uplift.grout_curtain.monitored and monolith.situation.drains,
        efficient_drains=drains.needs_foundation_tests(built),
        undrained=uplift.drains is None,
        crack_at_mean=built.crack == "at_mean",
        rough_contact=_is_rough(built),
        rock_joint=joints,
        drained_joint=is_credited and any(joint.drained for joint in joints),
        passive_wedge=any(joint.passive_wedge for joint in joints),
        sloping_rock=foundation.downstream_slope(monolith.geometry),
        buttress=monolith.spec.type == "buttress",
        rock_weight=_weighs_rock(built),
        other_rock=_has_other_rock(built),
        fill=monolith.keys(FillKeys).backfill,
        bolts=has_bolts(built),
        anchors=monolith.keys(AnchorKeys).anchors,
        own_loads=has_own_random_load,
        reduced_scatter=any(map(quantities.needs_tests, quantities.lost_scatter(problems, built))),
    )


def _of_monoliths(problems: DamProblems) -> Facts:
    """Return what holds for any monolith, and for which if it is not for all."""
    dam = problems.dam
    monoliths_of: dict[str, dict[str, None]] = {}
    for built in dam.models():
        for fact in _of_model(problems, built):
            monoliths_of.setdefault(fact, {})[built.monolith.name] = None
    facts = {}
    for fact, names in monoliths_of.items():
        facts[fact] = "" if len(names) == len(dam.monoliths) else f"This concerns {short_series(list(names))}."
    return facts


def _of_whole_dam(dam: Dam) -> Facts:
    """Return what must hold for every monolith to meet a condition."""
    models = list(dam.models())
    specs = {name: dam.spec.monoliths[index] for name, index in dam.monoliths.items()}
    jointless = [name for name, spec in specs.items() if not joints_of(spec)]
    rocks = [built.monolith.declarations["rock_unit_weight"] for built in models if _has_other_rock(built)]
    facts = _holding(
        level_rock=not any(foundation.downstream_slope(dam.geometry(name)) for name in dam.monoliths),
        buttress_joints=all(specs[name].type != "buttress" for name in jointless),
        usual_k0=not any(any(quantities.unusual_earth_pressures(built)) for built in models),
        weakest_wedge=not any(any(foundation.strong_wedge(built)) for built in models),
        rock_tested=all(rock.is_tested for rock in rocks),
        measured_uplift=_has_readings(dam) or any(map(_has_tested_uplift, models)),
    )
    if len(jointless) == len(specs):
        facts["joints"] = "No rock joint is assessed."
    elif jointless:
        facts["joints"] = f"No rock joint is assessed under {short_series(jointless)}."
    else:
        facts["joints"] = "The joints that the case describes are assessed."
    if len(specs) >= figure_of("large_system", "monoliths"):
        facts["many_monoliths"] = f"The dam has {len(specs)} monoliths."
    return facts


def case_facts(problems: ProblemSet) -> Facts:
    """Return the facts that are known before the analysis."""
    facts = _of_any_case(problems)
    if isinstance(problems, DamProblems):
        dam = problems.dam
        facts |= _of_ice(dam)
        facts |= _of_floods(dam)
        facts |= _of_situations(dam)
        facts |= _of_age(problems)
        facts |= _of_monoliths(problems)
        facts |= _of_whole_dam(dam)
    return facts


def _missed(problems: ProblemSet, results: Iterable[Result]) -> Iterator[Result]:
    return (r for r in results if r.verdict in ("fail", "borderline") and problems.is_ultimate(r.limit_state))


def result_facts(problems: ProblemSet, results: Sequence[Result], combinations: Sequence[Result]) -> Facts:
    """Return the facts that the results of the single situations and of their sums tell."""
    with_beta = [result for result in results if result.beta is not None]
    approximate = [result for result in with_beta if result.cov is None and not result.samples]
    first_order = [result for result in approximate if result.method not in ("sorm", "ot.SORM")]
    near = figure_of("beta_near_zero", "near")
    follows_code = isinstance(problems, DamProblems) or problems.consequence_class
    facts = _holding(
        has_beta=with_beta,
        has_alpha=all(result.alpha for result in with_beta),
        near_zero=any(abs(result.beta or 0.0) < near for result in with_beta),
        near_zero_checked=all(abs(result.beta or 0.0) >= near for result in first_order),
        target_missed=follows_code and any(_missed(problems, [*results, *combinations])),
    )
    if with_beta and not approximate:
        facts["sampled"] = "Every β that is reported is sampled."
    if isinstance(problems, DamProblems):
        assessed = problems.dam.situations.assessed
        if any(assessed[result.situation].row == "5" for result in _missed(problems, results)):
            facts["crest_missed"] = "Situation 5 misses its target."
    return facts
