"""The basis, the criteria and the economic target of a calibration."""

from pmcd_ot.notices.notice import Code

IDLE_STUDY_KEY = Code(
    "idle-study-key",
    "unused",
    "The key {name} has no effect: {reason}.",
    "Remove the key, or add the members that it is meant for.",
)
ALTERNATIVE_HIDES_INPUT = Code(
    "alternative-hides-input",
    "warning",
    "The alternative '{alternative}' replaces each member's own value of {name}. Its shift includes that change.",
    "State only the parameters that are to change. A `distribution` without parameters keeps each member's mean and "
    "scatter.",
)
YEARS_OF_LIFE = Code(
    "years-of-life",
    "assumption",
    "The life is that of years {first} to {last} of service, with no credit for survival.",
    "A life starts after the years under the key `survival`. For a new design, leave that key out of the case.",
    decisive=True,
)
NOT_SIZED_BY_CRITERIA = Code(
    "not-sized-by-criteria",
    "warning",
    "{share:.1%} of the weight is not sized by the criteria, and so has the same β under every set.",
    "Read the comparison by group, or give these members a `size` without a `factor_of_safety`.",
)
TABLE_KEEPS_BASIS = Code(
    "table-keeps-basis",
    "warning",
    "The members from tables count with their lowest annual β as it is given, and not with that of their {basis}.",
    "Give each of them one row, with its annual β on that basis.",
)
WEIGHT_MISSING = Code(
    "weight-missing",
    "warning",
    "These members have no weight though others have one, and each counts with a weight of 1: {names}.",
    "Give every member of the table a weight, in at least one of its rows.",
)
WEIGHTS_DIFFER = Code(
    "weights-differ",
    "warning",
    "These members have different weights in their rows, and each counts with its first: {names}.",
    "Give each member one weight. If the rows are different members, give them different names.",
)
ROWS_WITHOUT_NAME = Code(
    "rows-without-name",
    "warning",
    "The name is missing in {count} of the rows, and each such row counts as a member of its own.",
    "Repeat the name of a member in each of its rows.",
)
ALTERNATIVE_DROPS_BOUND = Code(
    "alternative-drops-bound",
    "warning",
    "The alternative '{alternative}' takes away the truncation of {name}. Its shift includes that change.",
    "State the whole distribution in the alternative, with the key `truncate_below` or `truncate_above`.",
)
OPTIMUM_AT_EDGE = Code(
    "optimum-at-edge",
    "warning",
    "The total cost is least at β = {beta:.2f}, which is an end of the range from {low:.2f} to {high:.2f} that was "
    "searched. The true optimum may lie beyond it.",
    "Widen the range of `size`, and check the costs and their unit.",
)
LIVES_BEYOND_RANGE = Code(
    "lives-beyond-range",
    "warning",
    "Even at β = {beta:.2f}, the end of the range, a life is saved for less than its value. The value of a life "
    "therefore calls for a higher β.",
    "Widen the range of `size`, and check that `value_of_life` has the unit of `cost`.",
)
MEMBERS_HELD_AT_END = Code(
    "members-held-at-end",
    "warning",
    "{count} of the members cannot be sized to β = {beta:.2f}, and count with the nearest β that they can have. The "
    "first is '{name}'.",
    "Widen the range of their `size`, unless its ends are real limits.",
)
NO_TARGET_IN_RANGE = Code(
    "no-target-in-range",
    "warning",
    "There is no economic target: a higher cost gives no member a higher β in the range from {low:g} to {high:g}.",
    "Check the input and the range under `size`, and that `cost` rises towards the safer sizes.",
)
MEMBERS_WITHOUT_CURVE = Code(
    "members-without-curve",
    "warning",
    "β could not be followed over the sizes of {count} of the members; the economic target is that of the rest.",
    "Read their status under `economic.members`, and narrow the range of their `size`.",
)
ECONOMIC_LEAVES_OUT = Code(
    "economic-leaves-out",
    "warning",
    "The economic target leaves out the members that have no size, such as those from tables.",
    "Give a case its `size` to have it counted.",
)
