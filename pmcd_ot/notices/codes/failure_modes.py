"""Failure modes, their resistances and the deterministic criteria."""

from pmcd_ot.notices.notice import Code

TOTAL_FRICTION_ANGLE = Code(
    "total-friction-angle",
    "departure",
    "The contact has the case's total friction angle, in place of the basic friction and dilation.",
    "Say in your report which tests the angle comes from.",
)
TESTED_FRICTION_ANGLE = Code(
    "tested-friction-angle",
    "assumption",
    "The contact has the total friction angle of the case's tests, in place of the basic friction and dilation.",
    "The tests must represent the contact at its full scale. Say so under `confirmed`, as `updating`.",
    decisive=True,
)
_BEYOND_PLANES = "The model code has only plane bases. The terms of g give the slope at the design point too."
SLIDES_ON_CREDITED_SLOPE = Code(
    "slides-on-credited-slope",
    "departure",
    "At the mean values in {situations}, the plane of sliding has the slope that the underside is credited "
    "with, {slope:+.1f}°.",
    _BEYOND_PLANES,
)
SLIDES_ON_ONE_FACET = Code(
    "slides-on-one-facet",
    "departure",
    "At the mean values in {situations}, the monolith slides along the facet from x = {start:g} to {end:g}, which "
    "slopes {slope:+.1f}°.",
    _BEYOND_PLANES,
)
SLIDES_ON_TWO_FACETS = Code(
    "slides-on-two-facets",
    "departure",
    "At the mean values in {situations}, the monolith turns as it slides on two facets: at x = {first_x:g} on a "
    "slope of {first_slope:+.1f}°, and at x = {second_x:g} on one of {second_slope:+.1f}°. That needs as much friction "
    "as a plane of {slope:+.1f}°.",
    _BEYOND_PLANES,
)
BASIC_FRICTION_HIGH = Code(
    "basic-friction-high",
    "doubtful",
    "A basic friction angle of {basic:.0f}° is implausibly high, and {dilation:.0f}° of dilation is added to it. If "
    "tests gave the total angle, give it as the monolith's friction_angle.",
    "The variable `tan_basic_friction` is the tangent of the angle without dilation, such as 0.7 for 35°.",
)
DEGREES_FOR_TANGENT = Code(
    "degrees-for-tangent",
    "doubtful",
    "The variable {name} is {tangent:g}, which is the tangent of {angle:.0f}°. It may have been given in degrees.",
    "Give the tangent, such as 0.7 for 35°.",
)
NO_CONTACT = Code(
    "no-contact",
    "warning",
    "No contact is given, so it is taken as smooth (III:3).",
    "Give the monolith's `contact`. A blasted surface has more dilation, and so a higher β.",
)
NO_ROCK_STRENGTH = Code(
    "no-rock-strength",
    "assumption",
    "No rock strength is given, so it is taken as {strength:g} MPa.",
    "Give `rock_strength` if the rock mass is weaker, or if overturning governs.",
)
NO_CONCRETE_CLASS = Code(
    "no-concrete-class",
    "assumption",
    "No concrete class is given, so its characteristic strength is taken as {strength:g} MPa.",
    "Give `concrete.characteristic_strength`.",
)
UNUSED_CEMENT = Code(
    "unused-cement",
    "unused",
    "The key {name} has no effect: it sets the gain in strength with age, and the concrete has no age.",
    "Give the concrete its `age`, or leave out `cement`.",
)
UNUSED_STRENGTH_KEY = Code(
    "unused-strength-key",
    "unused",
    "The key {name} has no effect: it sets the concrete's compressive strength, which no limit state of the case "
    "reads.",
    "Add `overturning` to `limit_states`, or leave out the key.",
)
UNUSED_DAM_CONCRETE = Code(
    "unused-dam-concrete",
    "unused",
    "The case's key {name} has no effect: every monolith has its own, which replaces it whole.",
    "Give each monolith all keys of its `concrete`, and leave out the case's.",
)
UNUSED_ROCK_TYPE = Code(
    "unused-rock-type",
    "unused",
    "The key {name} has no effect: it sets only the rock's unit weight, and the monolith has no bolts or rock_joint.",
    "State the rock's resistance with `contact`, `friction_angle` or `rock_strength`.",
)
COHESION_COUNTED = Code(
    "cohesion-counted",
    "departure",
    "Cohesion is counted; the targets were calibrated without it (III:3).",
    "Support the bond with cores, and compare with a run without it.",
)
BOND_IN_SERIES = Code(
    "bond-in-series",
    "departure",
    "The monolith slides if either the bonded or the unbonded contact fails, as eq. PI.7-10 is printed.",
    "A bond can then only lower β. Leave out `system` if it is to add resistance.",
)
UNUSED_BOND_SYSTEM = Code(
    "unused-bond-system",
    "unused",
    "The key {name} has no effect: it applies only to sliding, which neither the key limit_states nor the criteria "
    "check.",
    "Add `sliding` to `limit_states`, or leave out `system`.",
)
REINFORCEMENT_ON_ROCK_JOINT = Code(
    "reinforcement-on-rock-joint",
    "assumption",
    "Anchors are fixed below the rock joint; bolts are not counted on it.",
    "Check that any anchors reach past the joint. If they do not, assess the joint without them.",
)
ROCK_JOINT_VERY_DEEP = Code(
    "rock-joint-very-deep",
    "doubtful",
    "The rock joint lies {depth:g} m below the base of a monolith that is {height:g} m high. The key rock_joint.depth "
    "is a depth in m, not a level.",
    "Give the joint's depth below the lowest point of the base. A deeper joint gives a higher β.",
)
ROCK_JOINT_DIPS = Code(
    "rock-joint-dips",
    "departure",
    "Extension: a rock joint dips. Its depth is taken where it is closest to the base, and the rock is taken as level "
    "beyond the heel and the toe.",
    "Check the joint in the drawing of the section. The key `dip` is the apparent dip along the flow.",
)
ROCK_JOINT_COHESION = Code(
    "rock-joint-cohesion",
    "departure",
    "Extension: a rock joint has cohesion, which acts on its whole area together with the friction. The model code "
    "gives a joint friction alone (III:4).",
    "Support it with tests, and reduce it for any part of the joint that is open or in tension.",
)
WEDGE_ON_FALLING_ROCK = Code(
    "wedge-on-falling-rock",
    "warning",
    "The rock and the joint both fall downstream, and the passive wedge takes the rock to be level beyond the toe. "
    "If it goes on falling, the wedge resists less, and the joint may come out in the slope. Check "
    "{name}.passive_wedge.",
    "Give `passive_wedge: false` unless the rock in front of the toe is level or rises. Then acknowledge this notice.",
)
UNUSED_WEDGE_ANGLE = Code(
    "unused-wedge-angle",
    "unused",
    "The key {name} has no effect: the key passive_wedge is false.",
    "Leave out one of the two keys.",
)
UNUSED_WEDGE_WITHOUT_DEPTH = Code(
    "unused-wedge-without-depth",
    "unused",
    "The key {name} has no effect: the joint lies at the rock's surface, so there is no wedge.",
    "Check the joint's `depth`, or leave out `wedge_angle`.",
)
CRITERIA_ON_BUTTRESS = Code(
    "criteria-on-buttress",
    "warning",
    "The deterministic criteria are those of gravity dams; on a buttress the middle third does not rule out tension. "
    "β is not affected.",
    "Judge tension by the limit state `heel_stress`. Give `criteria: []` to leave the checks out.",
)
