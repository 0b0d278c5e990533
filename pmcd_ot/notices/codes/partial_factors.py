"""Partial factors."""

from pmcd_ot.notices.notice import Code

MEMBERS_NOT_REDESIGNED = Code(
    "members-not-redesigned",
    "warning",
    "{count} of the members could not be sized by the partial factors.",
    "Widen the range of their `size`. The β after the redesign is that of the other members.",
)
FACTORS_NOT_OPTIMISED = Code(
    "factors-not-optimised",
    "warning",
    "Partial factors are optimised only over members that can be sized and have a design point.",
    "Add a family, or a case with a `size`, and use a method that finds design points.",
)
FACTORS_MISS_TARGET = Code(
    "factors-miss-target",
    "warning",
    "The partial factors miss their target: on average, the members that they size lie {distance:.2f} {side} it in β.",
    "Free a fixed factor, split a group, round to a finer step, or widen the range of `size`.",
)
MEMBERS_FAR_BELOW_TARGET = Code(
    "members-far-below-target",
    "warning",
    "The partial factors leave {count} of the members more than {limit:g} below the target β. The lowest lies "
    "{distance:.2f} below it.",
    "Use `penalty: lind`, give `characteristic` values, or calibrate the different kinds of member separately.",
)
OTHER_MODE_BELOW_TARGET = Code(
    "other-mode-below-target",
    "warning",
    "The partial factors do not check {name} in situation {situation}. It misses the target in {count} of the members "
    "that they size, with β down to {beta:.2f}.",
    "Add it to `limit_state` and `situations` under `partial_factors`, or keep another rule for it beside the factors.",
)
MEMBERS_BEYOND_FACTORS = Code(
    "members-beyond-factors",
    "warning",
    "{count} of the members are stronger than the partial factors require, in their whole range of sizes.",
    "Widen the range of their `size`. Their β is that at the end of the range, and says nothing of the factors.",
)
MEMBERS_WITHOUT_SIZE = Code(
    "members-without-size",
    "assumption",
    "The partial factors leave out {count} of the members, which have no size to set.",
    "Give their group a `size` if they are to count.",
)
FACTORS_NOT_SETTLED = Code(
    "factors-not-settled",
    "warning",
    "The search for partial factors had not settled when it ended. This set gives the β shown, but is not the best.",
    "Fix or group some factors, or use FORM if sampling makes β uneven.",
)
FACTORS_NOT_UNIQUE = Code(
    "factors-not-unique",
    "assumption",
    "Other values of the factors on {names} fit as well. Those nearest to the design points are given.",
    "Choose among the sets with `fixed`. Where a resistance stands against a load, only the product of their factors "
    "matters.",
)
FACTOR_UNUSED = Code(
    "factor-unused",
    "unused",
    "The entry for {name} under the key partial_factors is not used: {cause}.",
    "Remove it, or check that it is the variable and the limit state that you mean.",
)
ADDITIVE_MARGIN = Code(
    "additive-margin",
    "assumption",
    "The variable {name} lies near zero or changes its sign, so it gets an additive margin in place of a factor.",
    "To have a factor, give it a `characteristic` fractile that lies well away from zero.",
)
FIXED_AS_MARGIN = Code(
    "fixed-as-margin",
    "warning",
    "The variable {name} lies near zero or changes its sign, so its fixed value of {value:g} is taken as a margin, not "
    "as a factor.",
    "List it under `additive` if a margin is meant. A margin of 0 leaves the value as it is.",
)
MARGIN_OUT_OF_GROUP = Code(
    "margin-out-of-group",
    "unused",
    "The variable {name} needs an additive margin, so it does not share the factor of the group '{group}'.",
    "Take it out of the group, or give it a `characteristic` fractile that lies well away from zero.",
)
ACTS_BOTH_WAYS = Code(
    "acts-both-ways",
    "warning",
    "The variable {name} helps in some results and harms in others, but has one partial factor, which treats it as a "
    "{role}.",
    "Calibrate those limit states or members separately, or use `by_situation` if it is the situation that decides.",
)
FAVOURABLE_FRACTILE = Code(
    "favourable-fractile",
    "warning",
    "The characteristic value of {name} is its {fractile} fractile, although {side} values are the unsafe ones.",
    "A fractile is the probability of a lower value: 0.05 is usual for a resistance, and 0.95 or 0.98 for a load.",
)
FAVOURABLE_FACTOR = Code(
    "favourable-factor",
    "warning",
    "The variable {name} helps, so it is divided by its fixed factor of {factor}, which makes it greater. To multiply "
    "it by {factor}, give {inverse}.",
    "Give the inverse of a factor that your code multiplies a resistance or a favourable load by.",
)
FACTOR_FAR_BELOW_ONE = Code(
    "factor-far-below-one",
    "warning",
    "The factor of {name} is {factor:.2f}, where the design points give {own:.2f}. It only offsets other factors in "
    "these members, and may be unsafe for any other structure.",
    "Give it a value under the key `fixed`, such as 1, and calibrate the other factors again.",
)
OWN_TARGET_REPLACED = Code(
    "own-target-replaced",
    "assumption",
    "The partial factors aim at β = {target:g}, and not at the {own:g} that the case gives their limit state.",
    "Give `target` under `partial_factors` to aim at another β.",
)
NO_BETA_FOR_FACTORS = Code(
    "no-beta-for-factors",
    "warning",
    "The partial factors have no β for this member: {reason}.",
    "Widen the range of its `size`, or check that its limit states have a value at the design values.",
)
