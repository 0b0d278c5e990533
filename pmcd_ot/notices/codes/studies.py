"""Sweeps, searches and calibrations."""

from pmcd_ot.notices.notice import Code

NO_BETA_CHANGES = Code(
    "no-beta-changes",
    "unused",
    "No β changes when {name} is varied: the input is overridden, or plays no part in these results.",
    "Check that this is the input that you mean, and that it acts in the situations and limit states that you chose.",
)
VARIED_INPUT_OVERRIDDEN = Code(
    "varied-input-overridden",
    "unused",
    "The input {name} does not change where the case overrides it: {overrides}.",
    "Vary the monolith's or the situation's own value by its full name, or remove the override.",
)
WARNING_IN_MANY_VARIANTS = Code(
    "warning-in-many-variants",
    "warning",
    "The warning '{warning}' arises in {count} variants, of which only {listed} are named here.",
    "Follow the advice for that warning. The rows in the JSON of a sweep have it at every point where it arises.",
)
NO_BETA_AT_VALUES = Code(
    "no-beta-at-values",
    "warning",
    "There is no β at {values}: {status}.",
    "Narrow the range, or give the case one of these values to see the cause.",
)
SEVERAL_CROSSINGS = Code(
    "several-crossings",
    "warning",
    "The target is crossed more than once in the range; this is the lowest crossing.",
    "Read `crossings`, which has them all. To have another confirmed by simulation, solve in a range around it.",
)
SEARCH_CUT_SHORT = Code(
    "search-cut-short",
    "warning",
    "β bends so often near the target that the search stopped after {count} values; it may have missed a crossing.",
    "Solve in narrower ranges. If it is sampling that makes β uneven, use more samples or FORM.",
)
BETA_JUMPS = Code(
    "beta-jumps",
    "warning",
    "β jumps past the target here; the value is on the safe side of the jump.",
    "Find what changes at this value, such as a crack that opens, and keep a distance from it.",
)
RANGE_PARTLY_UNKNOWN = Code(
    "range-partly-unknown",
    "warning",
    "Some values in the range gave no β; see the table.",
    "The target is not known to be met at those values. Read their status, or narrow the range.",
)
MEMBERS_WITHOUT_BETA = Code(
    "members-without-beta",
    "warning",
    "{count} of the members, {share:.1%} of the weight, have no β; the means are over the rest.",
    "Read their status in the rows. If they are the weakest or the strongest members, the target is biased.",
)
MEMBERS_OFF_CRITERIA = Code(
    "members-off-criteria",
    "warning",
    "{count} of the members miss the criteria, or exceed them even at the end of their range of sizes.",
    "Give these members a `size`, or a wider range of it, so that they just meet the criteria.",
)
BUTTRESS_BY_GRAVITY_CRITERIA = Code(
    "buttress-by-gravity-criteria",
    "warning",
    "The buttress dams are sized by the criteria '{criteria}', which are those of gravity dams.",
    "Read the statistics of the buttress dams separately, or state their criteria in a case of your own.",
)
