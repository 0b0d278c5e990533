"""Uplift, drains and grout curtains."""

from pmcd_ot.notices.notice import Code

RELIEF_NOT_MONITORED = Code(
    "relief-not-monitored",
    "warning",
    "{subject} not monitored, and so not credited (I:7.2.4).",
    "Give `monitored: true` if the relief is measured and maintained, and then assess situation 6.",
)
DIAGRAM_RELIEF_NOT_MONITORED = Code(
    "diagram-relief-not-monitored",
    "warning",
    "{subject} not monitored, so the key uplift_diagram must not count on any relief (I:7.2.4).",
    "State a diagram without the relief, or give `monitored: true` if it is measured and maintained.",
)
RELIEF_BEHIND_UPLIFT = Code(
    "relief-behind-uplift",
    "warning",
    "{subject} behind the part of the base that has uplift, and without effect.",
    "Check `distance`, which is measured from the heel.",
)
NO_DRAIN_RULE = Code(
    "no-drain-rule",
    "assumption",
    "No rule is given for the drains, so that of a gallery in the dam body is used.",
    "Give the drains their `residual`, `efficiency` or `gallery`.",
)
UNCREDITED_DRAINS_SCATTER = Code(
    "uncredited-drains-scatter",
    "assumption",
    "Drains that are not credited still give the uplift the wide scatter of a drained base (II:5.2.1). So β can be "
    "much lower than without any drains.",
    "Give `monitored: true` if the drains are measured and maintained. Compare with a run without `drains`.",
    decisive=True,
)
DRAIN_EFFICIENCY_HIGH = Code(
    "drain-efficiency-high",
    "warning",
    "The drain efficiency is above what II:5.1.1 accepts.",
    "Lower `efficiency`, or support it with piezometer readings.",
)
DRAINS_AGE = Code(
    "drains-age",
    "departure",
    "Extension: the drains age by Pereira et al., eq. 3 to 5.",
    "Support the parameters with readings from this dam.",
)
DRAIN_OUTLET = Code(
    "drain-outlet",
    "departure",
    "Extension: where the drains' outlet lies above the tailwater, it takes the tailwater's place in their rule.",
    "The model code has no outlet. This never gives less uplift than its rule does.",
)
DRAINS_BELOW_GALLERY = Code(
    "drains-below-gallery",
    "doubtful",
    "The head at the drains comes out at the level {head:.2f}, below the floor of the gallery at {floor:.2f}. Drains "
    "cannot lower it below their outlet, so the uplift is too low. Check {name}.outlet_level.",
    "Give the level at which the drains discharge as `outlet_level`, or raise a stated `uplift_diagram`. If they are "
    "pumped or led out below the floor, acknowledge this notice.",
)
GALLERY_ABOVE_ROCK = Code(
    "gallery-above-rock",
    "doubtful",
    "The key {name}.gallery says on_rock, but the floor of the gallery lies {height:.3g} m above the plane that it "
    "drains. Such a gallery gives less relief (II:5.1.1), so the uplift is too low.",
    "Give `gallery: in_body`, or check the level of the gallery. A floor of up to 1 m counts as on the rock.",
)
OUTLET_NOT_REACHED = Code(
    "outlet-not-reached",
    "assumption",
    "With the key {name}.outlet_level, the drains leave as much pressure as there is without them, unless a crack "
    "raises it.",
    "This is right for an outlet that lies high. Otherwise check its level.",
)
DRAINS_ADD_NO_RELIEF = Code(
    "drains-add-no-relief",
    "assumption",
    "The rule under the key {name} leaves as much pressure as there is without the drains, whatever their outlet is, "
    "unless a crack raises it.",
    "This is right behind a curtain that leaves less than the drains' residual. Otherwise check their rule.",
)
OUTLET_ABOVE_WATER = Code(
    "outlet-above-water",
    "doubtful",
    "The key {name} gives {level:g} m, which is above the retention level, so the drains give no relief. Check that "
    "level.",
    "Give the level at which the drains discharge, which is often the floor of their gallery.",
)
UNUSED_OUTLET = Code(
    "unused-outlet",
    "unused",
    "The key {name} has no effect: {level:g} lies below {what}.",
    "Check that it is a level, and not a height above the base. Otherwise leave it out.",
)
LIFT_JOINT_DRAINS = Code(
    "lift-joint-drains",
    "departure",
    "Extension: the drains of a lift joint follow the rules for the base, with their wide scatter of C and C_m.",
    "Check that the drains cross the joint, and that they are kept open.",
)
LIFT_JOINT_WIDE_SCATTER = Code(
    "lift-joint-wide-scatter",
    "assumption",
    "A lift joint without drains takes the wide scatter of the uplift that the drains give the base. That is on the "
    "safe side, and can lower the joint's β a great deal.",
    "Before a joint is strengthened, assess it in a copy of the monolith without the drains of the base, where it has "
    "the narrow scatter.",
    decisive=True,
)
SITUATION_DIAGRAM_RAISED = Code(
    "situation-diagram-raised",
    "warning",
    "The uplift_diagram of {situations} is raised to the straight line, because the drains are out of action there.",
    "Give `drains: true` in the situation if its diagram is to hold as it is stated.",
)
UNUSED_UNDER_SITUATION_DIAGRAMS = Code(
    "unused-under-situation-diagrams",
    "unused",
    "The key {name} has no effect: every situation has an uplift_diagram of its own.",
    "Leave out either this key or the diagram of a situation.",
)
UPLIFT_FACTORS_INDEPENDENT = Code(
    "uplift-factors-independent",
    "assumption",
    "The variables uplift_force_factor (C) and uplift_moment_factor (C_m) are independent, so a pair of values may "
    "give more moment than any water pressure could. That moment is limited only while a crack is sought.",
    "To tie them, list `uplift_force_factor` and `uplift_moment_factor` under `correlations`.",
)
OWN_UPLIFT_DIAGRAM = Code(
    "own-uplift-diagram",
    "departure",
    "The uplift diagram is the case's own, in place of those of II:5.1.",
    "Say in your report where the diagram comes from.",
)
DIAGRAM_BELOW_LINE = Code(
    "diagram-below-line",
    "warning",
    "The key uplift_diagram gives less uplift than the straight line, but the monolith has no drains. If drains give "
    "that relief, add them under the key drains. They bring a wider scatter of C and C_m, and situation 6.",
    "Add the drains or the curtain that give the relief, or raise the diagram.",
)
MEASURED_BELOW_LINE = Code(
    "measured-below-line",
    "warning",
    "The piezometers give less uplift than the straight line, but the monolith has no drains. If drains give that "
    "relief, add them under the key drains. They bring a wider scatter of C and C_m, and situation 6.",
    "Add the drains or the curtain that give the relief, and check each gauge's `monolith`. Otherwise compare with a "
    "run without `piezometers`, since nothing shows that the relief will last (II:5.1.5).",
)
LEVEL_NEAR_READINGS = Code(
    "level-near-readings",
    "assumption",
    "In {situations} the mean water level, {level:.2f} m, lies a little beyond the piezometer readings, which span "
    "{lowest:.2f} to {highest:.2f} m. Uplift is extrapolated in proportion to the head difference.",
    "You need not do anything. The level is within a tenth of the head difference from the readings.",
)
DIAGRAM_TOO_SHORT = Code(
    "diagram-too-short",
    "warning",
    "The key uplift_diagram does not span the base. It is continued to 1 at the heel and 0 at the toe.",
    "Give a point at the heel and one at the toe. Distances are in m, not shares of the base.",
)
UNUSED_RELIEF_IN_CRACK = Code(
    "unused-relief-in-crack",
    "unused",
    "The key {name} lowers no uplift: in every situation, the fixed crack reaches past that line.",
    "Check `crack` and `distance`, which are both measured from the heel.",
)
UNUSED_RELIEF_RULE = Code(
    "unused-relief-rule",
    "unused",
    "The key {name} has no effect: the key uplift_diagram replaces the rules for drains and curtains.",
    "Leave out either the rule or `uplift_diagram`.",
)
UNUSED_DRAINS_OF_SITUATION = Code(
    "unused-drains-of-situation",
    "unused",
    "The key {name} of {situations} has no effect: no monolith has drains or a grout curtain.",
    "Give the monolith its `drains`, also if `uplift_diagram` has their relief. Otherwise leave out the key.",
)
BUTTRESS_WITHOUT_OUTLET = Code(
    "buttress-without-outlet",
    "warning",
    "The contact of this buttress has the same width from heel to toe, so no water can escape between pillars. It has "
    "the uplift of a gravity dam (II:5.1.6).",
    "Give the front plate under `bodies`, with its own width.",
)
PILLAR_NEARLY_AS_WIDE = Code(
    "pillar-nearly-as-wide",
    "warning",
    "The pillar is nearly as wide as the front plate. Check that water can escape beside it (II:5.1.6).",
    "Give `type: gravity` if it cannot.",
)
