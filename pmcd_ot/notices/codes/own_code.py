"""Loads and limit states from Python and from plug-ins."""

from pmcd_ot.notices.notice import Code

READS_IDLE_LOAD = Code(
    "reads-idle-load",
    "doubtful",
    "The {thing} '{name}' uses {variable} at its full size in {situations}, where that load does not act on the dam. "
    'Unless that is meant, multiply it by values["{condition}"].',
    "The values hold every variable in every situation. `has_ice` and `has_earthquake` are 1 where the load acts, and "
    "0 elsewhere.",
)
READS_DRY_TAILWATER = Code(
    "reads-dry-tailwater",
    "doubtful",
    "The {thing} '{name}' takes tail_level for a true level in {situations}. There is no tailwater, so it is −1e9 m.",
    "Use the greater of `tail_level` and the level of the ground, with `numpy.maximum`.",
)
NOT_REPEATABLE = Code(
    "not-repeatable",
    "doubtful",
    "The {thing} '{name}' gives another result each time for the same values. The methods need a function that does "
    "not, so β may be wrong.",
    "Draw no random numbers in the function. Add a variable for what is random, and read it from the values.",
)
FORCE_OUTSIDE = Code(
    "force-outside",
    "doubtful",
    "The load '{name}' acts at x = {x:g} m and z = {z:g} m, which is below the base or far from the section.",
    "`plane.force` takes the coordinates of the section, so z is a level and not a height above the base.",
)
REPLACED_LOAD = Code(
    "replaced-load",
    "unused",
    "The first load '{name}' from Python has no effect, because a later load with the same name replaces it.",
    "Give each load its own name if all of them are to act.",
)
LOAD_WITHOUT_STATICS = Code(
    "load-without-statics",
    "unused",
    "The load '{name}' has no effect on any β, because no limit state reads the forces on the monolith.",
    "A model from `with_model` gets variables and no forces, so it must apply the load itself.",
)
REPLACED_ALONE = Code(
    "replaced-alone",
    "assumption",
    "Your own limit state '{name}' replaces only the one of that name. These keep the built-in formula: {others}.",
    "Replace each of them under its own name if it is to change too.",
)
STATICS_OF_BASE = Code(
    "statics-of-base",
    "doubtful",
    "The limit state '{name}' is named after a lift joint, but its function gets the statics of the base.",
    "A function gets the statics of a joint only under the name of one of the joint's modes, such as "
    "`lift_joint_1_sliding`.",
)
NOT_OBSERVED = Code(
    "not-observed",
    "assumption",
    "Carried load {number} does not state your own yearly variable {name}. It is taken as {value:.3g} on that day, "
    "which is the cautious choice.",
    "If its value on that day is known, give it under the key `variables` of the carried load.",
)
