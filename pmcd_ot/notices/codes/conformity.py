"""Conditions of the model code that a case does not meet."""

from pmcd_ot.notices.notice import Code

CONDITION_NOT_MET = Code(
    "condition-not-met",
    "departure",
    "This condition of {clause} is not met: {condition}",
    "A gap or a warning says what is wrong, and the terminal shows only that.",
)
UNUSED_CONFIRMATION = Code(
    "unused-confirmation",
    "unused",
    "The confirmation of {name} has no effect, because {reason}.",
    "Take it out of the key `confirmed`. The report's table of conditions shows which are to be confirmed.",
)
TARGET_BELOW_CLASS = Code(
    "target-below-class",
    "departure",
    "An ultimate limit state has a target of {target:g}, where Table PI-6-2 gives class {name} {least:g}.",
    "Leave out the target, or state the class that it belongs to.",
)
HEEL_TARGET_LOW = Code(
    "heel-target-low",
    "departure",
    "Tension at the heel has a target of {target:g}, where I:6.3 gives {least:g}.",
    "Give the limit state the model code's target.",
)
OUTSIDE_THE_SYSTEM = Code(
    "outside-the-system",
    "departure",
    "The limit state {name} is left out of the systems, though I:5.1 has it in series with the other failure modes.",
    "Leave out its `target` and `ultimate`, or give it `ultimate=True`.",
)
CORRELATED_VARIABLES = Code(
    "correlated-variables",
    "departure",
    "The variables {first} and {second} depend on each other, but the model code takes them as independent.",
    "The targets were calibrated without this dependence. Give the evidence for it under `notes`.",
)
NO_FLOOD_SITUATION = Code(
    "no-flood-situation",
    "gap",
    "The case describes its floods, but situation {name} is not assessed (Table PI-7-1); add situation 4.",
    "Add situation 4 to the key `situations`.",
)
NO_CREST_SITUATION = Code(
    "no-crest-situation",
    "gap",
    "Situation 5 may be left out only after a reliability analysis of the gates, with the floods modelled (I:7.2.4). "
    "Add situation 5, or list gate_reliability under the key confirmed. If the dam has gates, you can give the "
    "availability of every gate instead.",
    "Add situation 5. Or assess situation 4, and give each gated spillway its `availability` or name the analysis of "
    "the gates under `confirmed`, as `gate_reliability`. For a dam without gates, say there why its spillways cannot "
    "be blocked.",
)
WATER_BELOW_CREST = Code(
    "water-below-crest",
    "departure",
    "Situation {name} has the water at {level:g} m, but Table PI-7-1 has it at the crest, {crest:g} m.",
    "Leave out the level. If the dam has a lower crest than the case shows, give it as `water.crest_level` and confirm "
    "`lower_crest`.",
)
CREST_NOT_ASSESSED = Code(
    "crest-not-assessed",
    "gap",
    "No situation has the water at the crest, {crest:g} m, as situation 5 must (Table PI-7-1).",
    "Assess situation 5 without a level of its own.",
)
CREST_SITUATION_MISSED = Code(
    "crest-situation-missed",
    "warning",
    "Situation 5 misses its target. Note 4 of Table PI-7-1 then asks for an analysis of the spillway system and of the "
    "reliability of the gates.",
    "Situation 5 may be left out once situation 4 is assessed with the `availability` of each gated spillway, or "
    "once an analysis of the gates is named under `confirmed`, as `gate_reliability`.",
)
WATER_BELOW_RETENTION = Code(
    "water-below-retention",
    "departure",
    "Situation {name} has the water at {level:g} m, but Table PI-7-1 has it at the retention level.",
    "Leave out the level. If the year's highest level is proved to be lower, confirm `low_reservoir`.",
)
TAILWATER_NOT_NORMAL = Code(
    "tailwater-not-normal",
    "departure",
    "Situation {name} has the tailwater at {level:g} m, but Table PI-7-1 has it at its normal level.",
    "Give the normal level as `water.tailwater_level`, and leave out that of the situation.",
)
ICE_LEFT_OUT = Code(
    "ice-left-out",
    "departure",
    "Situation {name} has no ice, though Table PI-7-1 gives it ice.",
    "Leave out `ice: false`. For situations 2 and 3, `ice.reduction` says that the ice is kept off the dam.",
)
GATES_NOT_CLOSED = Code(
    "gates-not-closed",
    "departure",
    "Situation {name} has open gates, but Table PI-7-1 has the spillways closed.",
    "Leave out the situation's `gates`. To see the open state too, add a situation of your own.",
)
CLOSED_GATES_NOT_ASSESSED = Code(
    "closed-gates-not-assessed",
    "gap",
    "Situation {name} is not assessed with the spillways closed (Table PI-7-1); leave out its key gates.",
    "Leave out the situation's `gates`, or give it `gates: closed`.",
)
WEIGHT_WITHOUT_SCATTER = Code(
    "weight-without-scatter",
    "departure",
    "{percent:.0f} % of the monolith's weight is given as plain numbers, and so lacks the scatter of III:2.",
    "Leave out the `unit_weight` of a body of concrete, and give a point load its scatter. If the weight is "
    "measured, confirm `site_scatter`.",
)
WEDGE_NOT_WEAKEST = Code(
    "wedge-not-weakest",
    "warning",
    "At a wedge_angle of {angle:g}°, the passive wedge resists {ratio:.3g} times as much as on the weakest plane, at "
    "{weakest:.0f}°. So β of the rock joint may be too high.",
    "Leave out `wedge_angle`. If the rock is shown to have no weaker plane, confirm `passive_wedge`.",
)
SCATTER_DROPPED = Code(
    "scatter-dropped",
    "departure",
    "The variable {name} is a constant, which drops the CoV of {cov:g} that {clause} gives it. Write its value as "
    "{{mean: ...}} to keep that.",
    "A plain number is a constant. Give the mean alone, and the variable keeps the model code's scatter.",
)
SCATTER_REDUCED = Code(
    "scatter-reduced",
    "departure",
    "The variable {name} has a CoV of {stated:.2g}, below the {cov:g} of {clause}.",
    "Give the mean alone, or the test results under `update`. If tests gave this scatter, confirm `site_scatter`.",
)
NOT_AT_REST = Code(
    "not-at-rest",
    "departure",
    "The {side} fill has an earth pressure coefficient of {k0:.2f}, which is not at rest (II:6.1): 1 − sin φ gives "
    "{least:.2f} to {greatest:.2f}.",
    "Give the soil or its friction in place of `k0`. If tests gave a K0 at rest, confirm `pressure_at_rest`.",
)
CRACK_TOO_SHORT = Code(
    "crack-too-short",
    "departure",
    "In {situations} the crack is held at {length:g} m, but a longer one opens with more than the target's "
    "probability. II:5.3 puts full uplift in the whole crack, so β may be too high.",
    "Leave out the key `crack`, so that the crack is found for every sample.",
)
DRAIN_RELIEF_TOO_GREAT = Code(
    "drain-relief-too-great",
    "departure",
    "The drains or the grout curtain leave {residual:.2f} of the head difference, and the least that II:5.1.1 accepts "
    "there is {least:.2f}.",
    "Give the drains their `gallery` or a greater `residual`, or raise the `uplift_diagram` there. If piezometers "
    "show this relief, compare with a run without them.",
)
JOINT_UNDER_SLOPING_ROCK = Code(
    "joint-under-sloping-rock",
    "warning",
    "The rock slopes downstream by {slope:.1f}°, where a horizontal rock joint is not a valid check (I:7.2.3). A joint "
    "that dips downstream may have a lower β, and may lie deeper.",
    "Investigate the rock for joints that dip downstream, and assess any that is found.",
)
JOINT_LIFTS_ROCK = Code(
    "joint-lifts-rock",
    "warning",
    "The rock joint is too shallow for a buttress (I:7.2.3): above a depth of {least:.1f} m, its uplift can lift the "
    "rock between the pillars. That is not assessed.",
    "Assess the lifting of the rock separately, or relieve the joint with drains.",
)
NO_ANCHOR_LOSS = Code(
    "no-anchor-loss",
    "departure",
    "{name} loses none of its prestress, though III:8 deducts the immediate and the long-term losses.",
    "Give the jacking force as `force`, and the losses as `loss`.",
)
