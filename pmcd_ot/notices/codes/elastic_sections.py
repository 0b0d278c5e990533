"""Elastic sections."""

from pmcd_ot.notices.notice import Code

ELASTIC_SECTION = Code(
    "elastic-section",
    "departure",
    "Extension: the monolith is an elastic section in plane strain on {springs}, not a rigid body.",
    "Compare with a run without `finite_elements`, which is the model code's.",
)
SPRINGS_TAKE_TENSION = Code(
    "springs-take-tension",
    "assumption",
    "The springs take tension. The length in tension counts as the crack, and has its water.",
    "Give `springs: no_tension` unless the contact is bonded.",
)
HEEL_STRESS_OF_SPRINGS = Code(
    "heel-stress-of-springs",
    "assumption",
    "The limit state heel_stress is the springs' pressure at the heel, which on stiff springs lies far below Navier's "
    "stress. Its target is still the model code's, which is meant for Navier's stress.",
    "Judge `heel_stress` on the rigid body.",
)
LIFT_JOINTS_RIGID = Code(
    "lift-joints-rigid",
    "assumption",
    "On a lift joint the concrete is still a rigid body.",
    "You need not do anything. The elastic section holds for the base alone.",
)
CONCRETE_WITHOUT_STIFFNESS = Code(
    "concrete-without-stiffness",
    "warning",
    "{volume:g} m³ of concrete is given by volume and centroid, so it has weight but no stiffness. Draw what carries "
    "load.",
    "Give those bodies a `section` and a `width`.",
)
MODULUS_IMPLAUSIBLE = Code(
    "modulus-implausible",
    "doubtful",
    "The variable {name} is {modulus:g} MPa, but concrete has about 30000. Check its unit.",
    "Give the modulus in MPa, not in GPa or kPa.",
)
SPRINGS_STIFF = Code(
    "springs-stiff",
    "warning",
    "The springs are stiff compared with the concrete (k L / E = {ratio:.0f}), so the crack and the pressure at the "
    "heel depend on the mesh.",
    "Check that `foundation_stiffness` is in kN/m³, and try a smaller `element_size`.",
)
_LIFTS = (
    "the base also lifts away from its crack, and the springs there hold it with {tension:.0f} kN. Only one crack, "
    "from the heel or from the toe, is followed."
)
_SECOND_CRACK = "β may be too high. Look at the contact pressure in the report, and compare with the rigid body."
BASE_LIFTS_AT_MEANS = Code(
    "base-lifts-at-means",
    "warning",
    "In {situations} at the mean values, " + _LIFTS,
    _SECOND_CRACK,
)
BASE_LIFTS_AT_DESIGN_POINT = Code(
    "base-lifts-at-design-point",
    "warning",
    "At the design point, " + _LIFTS,
    _SECOND_CRACK,
)
MESH_CHECK_OVER_BUDGET = Code(
    "mesh-check-over-budget",
    "warning",
    "The mesh was not checked: the budget does not leave the {needed} evaluations for it.",
    "Allow more evaluations, or compare with a run with half the `element_size`.",
)
FINER_MESH_TOO_LARGE = Code(
    "finer-mesh-too-large",
    "warning",
    "The mesh was not checked: one with elements of half the size is too large.",
    "Compare with a run with twice the `element_size`.",
)
_FINER = "Halve `element_size` until β settles."
MESH_MATTERS = Code(
    "mesh-matters",
    "warning",
    "The result depends on the mesh. With elements of half the size, β changes by {change:+.3f} at the design point. "
    "Try a smaller element_size.",
    _FINER,
)
MESH_MATTERS_MUCH = Code(
    "mesh-matters-much",
    "warning",
    "The result depends on the mesh. With elements of half the size, β changes by more than {reach:g} at the design "
    "point. Try a smaller element_size.",
    _FINER,
)
_NO_TENSION = "Give `springs: no_tension` unless the contact is shown to take tension."
TENSION_MATTERS = Code(
    "tension-matters",
    "warning",
    "On springs that take no tension, β changes by {change:+.3f} at the design point.",
    _NO_TENSION,
)
TENSION_MATTERS_MUCH = Code(
    "tension-matters-much",
    "warning",
    "On springs that take no tension, β changes by more than {reach:g} at the design point.",
    _NO_TENSION,
)
