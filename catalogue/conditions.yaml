# The conditions that Parts I to III set, in this project's words. No overlay changes them.
#
# condition   The sentence. {entry[key]} is a number of the catalogue, and {name} is one of its own `figures`.
# applies     The facts about a case of which any makes it apply; by default `dam`. See assessment/conformity/facts.py.
# notices     The codes of the notices that show it not to be met.
# departures_but  Every departure shows it not to be met, except those with these codes.
# variables   The variables whose distribution it sets. It is not met if one is overridden or loses its scatter.
# despite_tests   Whether test results for one of these variables are an override too.
# entries     The entries of the catalogue that hold its numbers. It is not met if an overlay changes one.
# confirm     Whether only the engineer can say that it is met, under the case's key `confirmed`.
# met_by      A fact that meets it without a confirmation.
# assumed     Thresholds that the model code leaves open, and this project has chosen.
format: 1

# Part I: basis of design.

working_life:
  clause: I:1.1
  condition: >-
    The design working life is specified. That of a dam is usually {working_life[category_5][to]:g} years, which is
    taken unless the case gives another.
  entries: [working_life]
durability:
  clause: I:1.2, I:7.2.2, III:2
  condition: >-
    Leaching, frost and alkali reactions do not impair the concrete within its working life. Where it is badly leached,
    its weight is tested.
  confirm: true
robustness:
  clause: I:1.3.1
  condition: In consequence classes A and B, the scenarios that lead to collapse are studied in a robustness assessment.
  applies: [high_class]
  confirm: true
documentation:
  clause: I:1.4
  condition: The site data, tests, inspections, repairs and assumptions behind the assessment are documented.
  applies: [dam, has_class]
  confirm: true
structural_certificate:
  clause: I:1.4
  condition: In consequence classes A and B, the owner keeps a structural certificate up to date.
  applies: [high_class]
  confirm: true
foreseeable_situations:
  clause: I:2.3, Table PI-7-1
  condition: >-
    The situations cover all that can be foreseen. Where they are relevant, that includes closure with stop logs,
    one-sided ice, the building phase, gates that fail, a slide into the reservoir and sabotage.
  confirm: true
  notices: [situation-lacks-data]
sources_of_uncertainty:
  clause: I:3.2, I:4
  condition: All main sources of uncertainty are identified, those of the model and of the geometry included.
  applies: [always]
  confirm: true
series_system:
  clause: I:5.1
  condition: The failure modes and the monoliths are analysed as a series system.
  notices: [outside-the-system]
sensitivities:
  clause: I:5.2.1
  condition: The method gives the importance of each uncertain variable.
  applies: [has_beta]
  confirm: true
  met_by: has_alpha
accuracy:
  clause: I:5.2.1
  condition: An approximate method overestimates β by no more than {accuracy[overestimate]:.0%} of the target.
  applies: [has_beta]
  confirm: true
  met_by: sampled
  entries: [accuracy]
beta_near_zero:
  clause: I:5.2.2
  condition: Where β is close to zero, taken as within {near:g}, FORM is checked by SORM or by sampling.
  assumed: {near: 1}
  applies: [near_zero]
  met_by: near_zero_checked
  confirm: true
code_models:
  clause: I:6, I:6.3
  condition: >-
    The targets are used with the model code's own physical and statistical models, on which they were calibrated.
  departures_but: [
    # These are about the targets and the situations, which have conditions of their own.
    condition-not-met, own-target, target-below-class, heel-target-low, outside-the-system, water-below-crest,
    water-below-retention, tailwater-not-normal, ice-left-out, ice-at-other-level, gates-not-closed, gates-as-stated,
    # These add what the model code has no model for, and change none of its own.
    extra-limit-state, lift-joints, lift-joint-drains, rock-joint-dips, bolt-formulas, crack-after-earthquake]
large_system:
  clause: I:6.1
  condition: >-
    The targets hold for one failure mode of one monolith. For a dam of many monoliths, taken as {monoliths:g} or more,
    a higher class is considered, preferably after a risk analysis.
  assumed: {monoliths: 10}
  applies: [many_monoliths]
  confirm: true
risk_analysis:
  clause: I:6.1, I:6.3 note 3
  condition: >-
    With high consequences, it is considered whether a risk analysis of all modes together is needed. With extreme
    ones, in the upper part of class A, a higher target is considered.
  applies: [high_class]
  confirm: true
consequence_class:
  clause: I:6.2
  condition: The consequence class is the one that Table PI-6-1 gives for the consequences of a failure.
  applies: [has_class]
  confirm: true
targets:
  clause: I:6.3, Table PI-6-2
  condition: >-
    Each ultimate limit state is compared with an annual β of at least {targets[A][beta]:g}, {targets[B][beta]:g},
    {targets[C][beta]:g} or {targets[U][beta]:g}, in class A, B, C or U.
  applies: [dam, has_class]
  confirm: true
  met_by: has_class
  notices: [target-below-class]
heel_stress_target:
  clause: I:6.3
  condition: Tension at the heel is compared with a β of {heel_stress_target[beta]:g}.
  applies: [heel_stress]
  notices: [heel-target-low]
  entries: [heel_stress_target]
new_dam:
  clause: I:6.3 note 6
  condition: A new dam is designed for the next higher class, unless that is shown to be unnecessary.
  assumed: {years: 1}
  applies: [may_be_new]
  confirm: true
cost_benefit:
  clause: I:6.3 note 5
  condition: Where an existing structure misses its target, further measures are weighed in a cost-benefit analysis.
  applies: [target_missed]
  confirm: true
annual_maxima:
  clause: I:6.5, II:1.2
  condition: The distributions that the case gives for variable loads are those of the greatest value in one year.
  applies: [own_loads]
  confirm: true
limit_states:
  clause: I:6.3 note 1, I:7.2.3
  condition: Sliding, adjusted overturning and tension at the heel are assessed, and so is a rock joint that is described.
  notices: [limit-state-missing, replaced-limit-state]
rock_mass:
  clause: I:7.2.2, III:6
  condition: >-
    The rock mass does not fail as a whole, as it may where poor rock carries high loads. Its compressive strength is
    estimated for the site.
  confirm: true
other_failure_modes:
  clause: I:7.2.2
  condition: >-
    Other ways to fail are analysed where they are relevant, such as too little capacity of the concrete, piping,
    jacking by grout, movement, leakage and the lifting of a light structure.
  confirm: true
rock_joints:
  clause: I:7.2.3
  condition: >-
    The depth is found at which a horizontal joint in the rock would be safe, and the rock is investigated down to it.
    Any persistent joint that is found is assessed.
  applies: [joints]
  confirm: true
level_rock:
  clause: I:7.2.3
  condition: >-
    A horizontal joint is not relied on where the rock's surface falls downstream, taken as by more than {degrees:g}°.
    Joints that dip downstream may govern there, and the rock may have to be investigated deeper.
  assumed: {degrees: 1}
  applies: [rock_joint, sloping_rock]
  confirm: true
  met_by: level_rock
  notices: [joint-under-sloping-rock]
passive_wedge:
  clause: I:7.2.3
  condition: >-
    The rock in front of a joint gives way on its weakest plane. A wedge that resists more, taken as by over
    {excess:.0%}, is supported by an investigation of the rock.
  assumed: {excess: 0.1}
  applies: [passive_wedge]
  confirm: true
  met_by: weakest_wedge
  notices: [wedge-not-weakest]
joint_under_buttress:
  clause: I:7.2.3
  condition: Under a buttress, a joint is not so shallow that its uplift lifts the rock between the pillars.
  applies: [buttress]
  confirm: true
  met_by: buttress_joints
  notices: [joint-lifts-rock]
drain_monitoring:
  clause: I:7.2.4, II:5.1.5
  condition: Drains and grouting are credited only if the uplift is monitored continuously.
  applies: [relief_credited]
  confirm: true
  notices: [diagram-relief-not-monitored, measured-relief-not-monitored, diagram-below-line, measured-below-line]
drain_maintenance:
  clause: I:7.2.4
  condition: Drains and grouting are credited only if the drainage has a maintenance programme.
  applies: [relief_credited]
  confirm: true
drain_action_plan:
  clause: I:7.2.4
  condition: Drains and grouting are credited only if there is a plan for acting quickly when they give trouble.
  applies: [relief_credited]
  confirm: true
normal_situation:
  clause: Table PI-7-1
  condition: The retention level is assessed with closed gates and the normal tailwater, as in situation 1.
  notices: [no-normal-situation]
ice_situation:
  clause: Table PI-7-1
  condition: The retention level is assessed with ice in situation 1, and the other situations have the table's ice.
  applies: [ice]
  notices: [no-ice-situation, ice-left-out]
ice_and_high_water:
  clause: I:7.2.4
  condition: Ice is not combined with high water. It acts at the retention level.
  applies: [ice]
  notices: [ice-at-other-level]
stop_log_situations:
  clause: Table PI-7-1
  condition: A closure with stop logs is assessed in situations 2 and 3.
  applies: [stop_logs]
  notices: [no-stop-log-situation]
ice_reduction:
  clause: Table PI-7-1
  condition: Situations 2 and 3 are without ice only if there are means to keep the ice off the dam.
  applies: [ice_reduced]
  confirm: true
flood_situation:
  clause: Table PI-7-1, II:3.1
  condition: Floods are assessed in situation 4, at the retention level and above it, each with its probability.
  applies: [flood]
  notices: [no-flood-situation]
floods_below_crest:
  clause: Table PI-7-1, II:3.1
  condition: Where no flood is described, situation 5 stands in for situation 4. No flood that matters rises above it.
  applies: [no_flood]
  confirm: true
crest_situation:
  clause: I:7.2.4, Table PI-7-1
  condition: >-
    Situation 5 has the water at the crest, and is compared with the target unweighted. It is left out only if the
    gates' reliability is analysed and the levels above the retention level are modelled.
  notices: [no-high-water, no-crest-situation, water-below-crest, crest-not-assessed, crest-made-rare]
lower_crest:
  clause: Table PI-7-1
  condition: A stated crest that is lower than any in the case is that of a part of the dam which the case leaves out.
  applies: [lower_crest]
  confirm: true
gate_reliability:
  clause: I:7.2.4, Table PI-7-1 note 4
  condition: >-
    Where situation 5 is left out or misses its target, the spillway system and the reliability of its gates are
    analysed.
  applies: [crest_left_out, crest_missed]
  confirm: true
  met_by: gates_in_flood
  notices: [no-crest-situation]
drain_failure_situation:
  clause: Table PI-7-1
  condition: Where drains or grouting are credited, full uplift is assessed in situation 6.
  applies: [relief_credited]
  notices: [no-drain-failure]
asymmetrical_ice_situation:
  clause: Table PI-7-1
  condition: Ice on one side is assessed in situation 7.
  applies: [asymmetrical_ice]
  notices: [no-asymmetrical-ice]
situation_probabilities:
  clause: Table PI-7-1 note 1
  condition: Only floods and accidents are weighted by their probability. No situation is rarer than the table makes it.
  notices: [situation-made-rare, band-made-rare]
  entries: [situations]
event_probabilities:
  clause: Table PI-7-1 note 1
  condition: The annual probability that the case gives to an accident or another event is founded on the site.
  applies: [own_probabilities]
  confirm: true
normal_tailwater:
  clause: Table PI-7-1 note 2
  condition: With the gates closed, the tailwater stands at its normal level.
  notices: [tailwater-not-normal, groundwater-as-tailwater]
spillway_gates:
  clause: Table PI-7-1
  condition: The spillways are closed, except in a flood, where the gates have their most unfavourable combination.
  applies: [gates]
  notices: [gates-not-closed, closed-gates-not-assessed, gates-as-stated]
updating:
  clause: I:8
  condition: >-
    Tests that update a variable are representative, and its inherent scatter is known. The scatter is reduced for
    averaging only as far as the spatial correlation is known.
  applies: [updated]
  confirm: true

# Part II: load models.

ice_load:
  clause: II:2.2
  condition: >-
    The annual greatest ice load is lognormal, with a mean and an sd of {ice[mean_per_metre]:g} kN/m for each metre of
    ice, and is cut off at the buckling load. It acts a third of the ice's thickness below the water.
  applies: [ice]
  variables: [ice_load, ice_load_limit]
  despite_tests: true
  entries: [ice, ice_regions]
thick_ice:
  clause: II:2.2, Table PII-2-1
  condition: >-
    The ice model is given for ice up to {ice_regions[norrland][thickness]:g} m thick. The load of thicker ice is
    supported by other data.
  applies: [thick_ice]
  confirm: true
no_ice:
  clause: II:2, Table PI-7-1
  condition: A dam is assessed without ice only if no ice presses on it.
  applies: [no_ice]
  confirm: true
low_reservoir:
  clause: II:3.1, II:3.1.1
  condition: >-
    The reservoir reaches the retention level every year. A lower level is used only with proof that the year's highest
    is usually lower.
  confirm: true
  met_by: full_reservoir
  notices: [water-below-retention]
flood_level:
  clause: II:3.2, PII.3-8
  condition: The rise above the retention level is random, follows from the floods and the outlets, and covers all floods.
  applies: [flood_assessed]
  notices: [bands-end-low, band-rise-too-low, band-rise-constant, floods-assessed-low]
  variables: [flood_rise]
  despite_tests: true
flood_check:
  clause: II:3.2.1
  condition: >-
    The flood model is checked against the design flood, which must get a return period of
    {flood[least_return_period]:.0f} to {flood[greatest_return_period]:.0f} years.
  applies: [flood_assessed]
  confirm: true
  met_by: design_flood
  notices: [flood-model-rejected]
  entries: [flood]
hydrological_study:
  clause: II:3.2.1
  condition: >-
    Floods scaled from the 100-year flood can be too small where rain governs the runoff. There, and where β is
    sensitive to the flood, a full hydrological study is made.
  applies: [scaled_floods]
  confirm: true
gates_and_tailwater:
  clause: II:3.2
  condition: Gates that may fail are simulated only where the tailwater of a flood does not act on the dam.
  applies: [gates_simulated]
  confirm: true
  met_by: no_tailwater
previous_pool:
  clause: II:3.2.2
  condition: In a large regulating reservoir, the simulation includes the level before the flood.
  applies: [gates_simulated]
  confirm: true
  met_by: previous_pool
flood_tailwater:
  clause: II:4, Table PI-7-1 note 3
  condition: In a flood the tailwater follows the discharge, or is assumed on the safe side.
  applies: [flood_tailwater]
  confirm: true
  met_by: tailwater_rating
uplift_diagram:
  clause: II:5.1.1, II:5.1.6, II:5.1.7
  condition: >-
    The uplift falls linearly from the headwater to the tailwater, apart from credited relief. Under a buttress it ends
    behind the front plate, or half a pillar's thickness further on if that is at least {uplift[thin_pillar]:g} m.
  notices: [own-uplift-diagram, measured-below-line]
  entries: [uplift]
drain_relief:
  clause: II:5.1.1
  condition: >-
    Drains leave at least {drain_galleries[on_rock][residual]:.0%} of the head difference, or have an efficiency of at
    most {uplift[greatest_drain_efficiency]:.0%}. A grout curtain takes off about {uplift[grout_efficiency]:.0%}.
  applies: [relief_credited]
  notices: [drain-relief-too-great, drain-efficiency-high, gallery-above-rock]
  variables: [grout_efficiency]
  despite_tests: true
  entries: [drain_galleries]
regrouting:
  clause: II:5.1.1
  condition: A grout curtain is credited only if it is grouted again at intervals that are set beforehand.
  applies: [curtain_credited]
  confirm: true
drain_tests:
  clause: II:5.1.1
  condition: A drain efficiency above {efficiency:.0%} is supported by tests of the foundation.
  figures: {efficiency: 0.5}
  applies: [efficient_drains]
  confirm: true
measured_uplift:
  clause: II:5.1.5
  condition: >-
    Readings of the uplift are used for stability only if the drains and the grout curtain are shown to be kept so that
    it will not rise.
  applies: [measured_uplift]
  confirm: true
drained_joint:
  clause: II:5.1.7
  condition: The uplift on a rock joint is reduced only if the drains reach it and have enough capacity.
  applies: [drained_joint]
  confirm: true
uplift_factors:
  clause: II:5.2.1
  condition: >-
    The factors C and C_m on the uplift are normal with a CoV of {uplift_factor[sd]:g} without drains, and have the wider
    beta distributions with drains.
  variables: [uplift_force_factor, uplift_moment_factor, joint_uplift_factor, "joint_*_uplift_factor", "lift_joint_*_uplift_*_factor"]
  despite_tests: true
  entries: [uplift_factor, drained_uplift_force_factor, drained_uplift_moment_factor]
fractured_rock:
  clause: II:5.2.1
  condition: The small scatter of the uplift without drains is not used where the rock is heavily fractured.
  applies: [undrained]
  confirm: true
cracked_heel:
  clause: II:5.1.8, II:5.3
  condition: >-
    The part of the base that is not in compression has full uplift, and drains that it passes do not work. A crack that
    opens only during an earthquake keeps at least the uplift that was there.
  notices: [crack-too-short, earthquake-crack-dry]
crack_at_mean:
  clause: II:5.3, IV:2.1
  condition: >-
    A crack that is held at its length at the mean values, as in the model code's example, does not hide a longer one
    that governs.
  applies: [crack_at_mean]
  confirm: true
pressure_at_rest:
  clause: II:6.1, PII.6-1
  condition: A fill presses at rest, with K0 = 1 − sin φ, unless tests give K0. Passive pressure is not counted.
  applies: [fill]
  confirm: true
  met_by: usual_k0
  notices: [not-at-rest]
soil_properties:
  clause: II:6.3, Table PII-6-4
  condition: >-
    Without tests, a soil's unit weight has a CoV of {soil_scatter[unit_weight]:g}, and its tan φ has one of
    {soil_scatter[k0]:g}. K0 follows from φ. Where K0 is given in place of φ, it has that CoV itself.
  applies: [fill]
  variables: ["*_unit_weight", "*_tan_friction", "*_k0"]
  entries: [soils, cohesive_soils, soil_scatter]

# Part III: resistance models.

site_scatter:
  clause: II:6.3, III:4, III:7
  condition: A scatter below the model code's, taken as below {share:.0%} of it, comes from tests at the site.
  assumed: {share: 0.9}
  applies: [reduced_scatter]
  confirm: true
  notices: [scatter-reduced, weight-without-scatter]
concrete_weight:
  clause: III:2, Table PIII 2-1
  condition: >-
    Without tests, concrete weighs {concrete_unit_weight[ordinary]:g} kN/m³, or {concrete_unit_weight[strong]:g} if it is
    strong, with a CoV of {concrete_unit_weight[cov]:g} × {concrete_unit_weight[large_structure]:g}. That scatter
    acts on the whole weight; the program lets up to {share:.0%} of the weight be without it.
  assumed: {share: 0.2}
  notices: [weight-without-scatter]
  variables: [concrete_unit_weight, height_deviation, length_deviation]
  entries: [concrete_unit_weight, dimension_deviation]
rock_weight:
  clause: III:2 (rock)
  condition: >-
    Granite and gneiss have a density of {rock_density[mean]:g} t/m³ with an sd of {rock_density[sd]:g}, or that of
    their row in Tables PIII 2-3 and 2-4.
  applies: [rock_weight]
  variables: [rock_unit_weight]
  entries: [rock_density, rock_types]
other_rock:
  clause: III:2 (rock)
  condition: The density of any other rock than granite and gneiss is determined at the site.
  applies: [other_rock]
  confirm: true
  met_by: rock_tested
no_cohesion:
  clause: III:1, III:3
  condition: The bond between concrete and rock is taken as broken, and no cohesion is counted.
  notices: [cohesion-counted]
contact_friction:
  clause: III:3
  condition: >-
    Without tests, tan φ of the contact has a mean of {tan_basic_friction[mean]:g} and an sd of
    {tan_basic_friction[sd]:g}. The mean tan i is {contacts[blasted][mean]:g} on blasted rock, and otherwise
    {contacts[smooth][mean]:g}.
  notices: [total-friction-angle]
  variables: [tan_basic_friction, tan_dilation]
  entries: [tan_basic_friction, contacts]
blasted_surface:
  clause: III:3
  condition: >-
    More dilation than that of a smooth surface is supported by measurements of the larger asperities, on the drawings
    from construction or on outcrops. Under a buttress, those that count are at least {asperity:.0%} of its height long.
  figures: {asperity: 0.05}
  applies: [rough_contact]
  confirm: true
joint_tests:
  clause: III:4
  condition: >-
    The friction of a rock joint is determined for the site by an expert, preferably from shear tests that are corrected
    for scale. That of a thickly filled joint is the filling's.
  applies: [rock_joint]
  confirm: true
joint_friction:
  clause: III:4
  condition: >-
    Without tests, a joint's friction angle has a CoV of {joint_friction_angle[cov]:g}, and its dilation angle one of
    {joint_dilation_angle[cov]:g}.
  applies: [rock_joint]
  variables: [joint_friction_angle, joint_dilation_angle, "joint_*_friction_angle", "joint_*_dilation_angle"]
  entries: [joint_friction_angle, joint_dilation_angle]
concrete_strength:
  clause: III:5
  condition: >-
    The concrete's strength is lognormal. In the structure it is {concrete_strength[in_situ_mean]:g} of that of the
    specimens, with any gain from age. A CoV far below that of an sd of {concrete_strength[sd]:g} MPa, taken as below
    {share:.0%} of it, comes from tests.
  assumed: {share: 0.5}
  variables: [concrete_strength, concrete_tensile_strength]
  entries: [concrete_strength, cements]
old_concrete:
  clause: III:5
  condition: >-
    The strength and its gain with age are used with caution for concrete that is very old, stamped or of low quality,
    taken as from {years:g} years or below {strength:g} MPa.
  assumed: {years: 50, strength: 20}
  applies: [old_concrete]
  confirm: true
bolts_by_class:
  clause: III:7
  condition: Rock bolts are not counted in a dam of high consequence, which is one of class A or B.
  applies: [bolts]
  notices: [bolts-in-high-class]
stable_without_bolts:
  clause: III:7
  condition: >-
    Rock bolts are counted only if, without them, H/N′ is below {bolts[greatest_shear_ratio]:g} and the resultant lies
    within the base.
  applies: [bolts]
  notices: [bolts-hold-sliding, bolts-hold-overturning]
bolt_capacity:
  clause: III:7, PIII.7-1
  condition: >-
    A bolt holds the least of its five capacities. The CoV is {bolts[bond_cov]:g} for bond and cohesion,
    {bolts[steel_cov]:g} for the steel, and {bolts[length_cov]:g} for the lengths and the volume of rock.
  applies: [bolts]
  variables: ["*_rock_bond", "*_steel_bond", "*_rock_cohesion", "*_yield_strength", "*_volume_factor", "*_length_in_*"]
  entries: [bolts]
bolt_bond:
  clause: III:7
  condition: The bond of the grout and the cohesion of the rock are determined for the site.
  applies: [bolts]
  confirm: true
intact_bolts:
  clause: III:7
  condition: The share of intact bolts is varied in a study. If most of them are needed, that is looked into further.
  applies: [bolts]
  confirm: true
bolts_by_sampling:
  clause: III:7
  condition: With rock bolts, FORM is checked by sampling, as several of their capacities may govern.
  applies: [bolts]
  confirm: true
  met_by: sampled
anchor_force:
  clause: III:8, Table PIII 8-1
  condition: >-
    An anchor has the greater of its jacking force and its test force, less the immediate and the long-term losses. The
    CoV is {anchors[force_cov]:g} for the force, as in the example (IV:2), and {anchors[loss_cov]:g} for the losses.
  applies: [anchors]
  notices: [no-anchor-loss]
  variables: ["*_force", "*_loss"]
  entries: [anchors]
anchor_losses:
  clause: III:8
  condition: >-
    The mean losses of prestress are estimated for these anchors, by EN 1992-1-1 or from other data. The
    {anchors[loss_share]:.0%} that is taken by default is only the example's.
  applies: [anchors]
  confirm: true
