"""The studies of a life: `lifetime`, `risk`, `fragility` and `measures`."""

from pmcd_ot.notices.notice import Code

STUDY_IS_EXTENSION = Code(
    "study-is-extension",
    "assumption",
    "This study is an extension of the model code. It does not change the model code's verdict, which the command run "
    "gives.",
    "Give the verdict of `run` beside the study.",
)
CREDIT_FOR_SURVIVAL = Code(
    "credit-for-survival",
    "assumption",
    "The credit for survival is only as good as the assumption that nothing has weakened since, beyond what the "
    "case describes. It is also overstated if the model has larger loads or less help than the structure really had.",
    "Describe what wears, and compare with the values without credit.",
)
NOTHING_RENEWED = Code(
    "nothing-renewed",
    "warning",
    "No variable is renewed, so every year brings the same loads and later years look too safe. "
    "Mark the loads that vary from year to year with `renewed: yearly`.",
    "State `renewed: yearly` for each load that is an annual maximum.",
)
NO_YEARLY_LOAD = Code(
    "no-yearly-load",
    "warning",
    "No variable is renewed, so every year brings the same loads and later years look too safe. "
    "This dam has no ice, flood or earthquake that is drawn anew each year.",
    "Describe the ice and the floods, if the dam has them.",
)
LOAD_DRAWN_ONCE = Code(
    "load-drawn-once",
    "warning",
    "The variable {name} is read by a load, but is drawn once for life, because it has no key renewed. If it varies "
    "from year to year, later years look too safe.",
    "State `renewed: yearly` for an annual maximum, or `renewed: never` for a load that stays the same.",
)
ASSUMED_LASTING = Code(
    "assumed-lasting",
    "assumption",
    "These variables are drawn once for life, because they have no key renewed: {names}.",
    "State `renewed: yearly` for an annual maximum, or `renewed: never` to confirm.",
)
RENEWED_IN_PART = Code(
    "renewed-in-part",
    "warning",
    "The variable {name} is renewed yearly in some monoliths or situations and not in others, so a life takes it as "
    "two independent variables.",
    "State the same `renewed` wherever the variable is given.",
)
TESTS_APART = Code(
    "tests-apart",
    "assumption",
    "The variable {name} is independent between the monoliths, though they have the same tests. What the tests leave "
    "unknown is really common to them, and would give a correlation of {correlation:.2f}.",
    "This errs on the safe side for the whole dam. To count it, give that value under the key `monolith_correlations`.",
)
CARRIED_VARIABLE_APART = Code(
    "carried-variable-apart",
    "warning",
    "Carried load {number} gives the lasting variable {name} a distribution of its own. It is taken as independent of "
    "{name} in other years, so this load gives that variable no credit.",
    "If it is a load, state `renewed: yearly`. If it is the same resistance, give only the parameters that differed.",
)
CARRIED_ABOVE_HIGHEST = Code(
    "carried-above-highest",
    "warning",
    "Carried load {highest} is stated to be the highest, but carried load {number} has a higher {name}. Both are "
    "credited, so the credit is too large if the higher one is a mistake.",
    "Correct the size, or move the key `highest` to the higher load.",
)
NO_CREDIT_FOR_YEARS = Code(
    "no-credit-for-years",
    "warning",
    "The years in service give no credit, as neither situation 1 nor 4 is assessed.",
    "Add situation 1 or 4, or state the loads that were carried under the key `survival.loads`.",
)
SURPRISING_SURVIVAL = Code(
    "surprising-survival",
    "warning",
    "By the model, the structure had only a probability of {probability:.2g} of surviving its past. Check the model "
    "and the carried loads before trusting the credit.",
    "The model is probably too severe, and the credit is then too large.",
)
RELIEF_HELPED = Code(
    "relief-may-have-helped",
    "warning",
    "Drains or a grout curtain are not credited, but may have helped in the past. "
    "The credit for survival is then overstated.",
    "Use the values without credit, or credit the drains if they are monitored.",
)
NO_LOSS_COUNTED = Code(
    "no-loss-counted",
    "warning",
    "{consequence}: no loss is counted for {names}.",
    "Give each its loss in the mapping `failure`, which may be 0.",
)
LOSS_TABLE_BELOW_BASE = Code(
    "loss-table-below-base",
    "warning",
    "{consequence}: the table of water_level ends at {last:g} m, which is not above the dam's base at {base:g} m. So "
    "only the table's last loss is ever used.",
    "Give levels in the table, in the datum of the retention level, and not depths.",
)
FAILURE_COSTS_LESS = Code(
    "failure-costs-less",
    "warning",
    "{consequence}: some failures cost less than no failure. The key `failure` is the whole loss, not the excess.",
    "Add the loss without failure to the formula of `failure`.",
)
CURVE_EXTRAPOLATED = Code(
    "curve-extrapolated",
    "warning",
    "{share:.0%} of Pf comes from beyond the curve's last point, {last:g}{unit}, where it is extrapolated.",
    "Extend the curve to rarer loads.",
)
CURVE_STARTS_HIGH = Code(
    "curve-starts-high",
    "warning",
    "Earthquakes below {first:g} g are left out but may matter; start the curve lower.",
    "Add points with smaller accelerations to the key `earthquake.hazard`.",
)
MEASURES_TIMING = Code(
    "measures-timing",
    "assumption",
    "A measure is paid for and takes effect at once. Annual costs and losses fall at the end of each year. "
    "A structure that fails is not rebuilt.",
    "Discount the cost of a measure that is taken later yourself.",
)
STUDY_NOTE = Code("study-note", "assumption", "{note}", "This is the study's own remark under the key `notes`.")
SURVIVED_WITHOUT_MEASURE = Code(
    "survived-without-measure",
    "assumption",
    "The structure has survived its past without the measure. Parts that the measure adds or replaces get no credit.",
    "List the variables of replaced parts under the key `replaces`.",
)
CONSEQUENCE_LEFT_OUT = Code(
    "consequence-left-out",
    "unused",
    "The consequence {name} is neither money nor lives, and is left out.",
    "Name it under the key `money` or `lives`, or add its value to the consequence that counts money.",
)
RATE_ACTS_ON_PAST = Code(
    "rate-acts-on-past",
    "warning",
    "the new {name} acts on the years that have passed too, so the loss so far is not that of the case. That is right "
    "only if the measure renews the part, or itself says what is left of it.",
    "For a new part, list its variables under the key `replaces`. Otherwise, in a dam, change only the rate. In a "
    "formula, write the loss so far with `min(year, n)`, where n is the years in service.",
)
LOSS_SO_FAR_KEPT = Code(
    "loss-so-far-kept",
    "assumption",
    "the new {name} acts from now on, and what has been lost so far stays lost.",
    "If the measure renews the part, list its variables under the key `replaces`. In a dam, also give the part a new "
    "`from_year`, or the drains a new age under the key `years`.",
)
CHANGED_PART_KEEPS_CREDIT = Code(
    "changed-part-keeps-credit",
    "warning",
    "The measure changes {names}. The part is taken to be the same one, so it keeps its credit for survival. If it is "
    "new, list its variables under the key replaces.",
    "List the variables of new parts under the key `replaces`.",
)
REPLACED_IN_ALL_MONOLITHS = Code(
    "replaced-in-all-monoliths",
    "warning",
    "The key replaces takes the credit for survival from {names} in {monoliths} too, where the measure changes "
    "nothing. If the part is new in one monolith only, name it as in {example}.",
    "Under the key `replaces`, write the monolith's name and a point before the variable.",
)
LIST_ADDED_TO = Code(
    "list-added-to",
    "assumption",
    "With the measure, the key {key} has {count} entries, where the case has {before}. The new entries are added, "
    "and replace none of the old ones. To change an old one, use the key inputs.",
    "To change an entry, use the key `inputs`, or give it the same `name` in the case and in the measure.",
    decisive=True,
)
LIST_REPLACED = Code(
    "list-replaced",
    "assumption",
    "The measure's list under the key {key} replaces that of the case. This leaves out {left_out}.",
    "Repeat in the measure all entries that are to stay.",
    decisive=True,
)
CORRELATIONS_KEPT = Code(
    "correlations-kept",
    "assumption",
    "Beside the measure's correlations, those of the case still hold for {pairs}.",
    "To end a correlation, give its pair the coefficient 0 in the measure.",
    decisive=True,
)
CURVE_BEYOND_LINE = Code(
    "curve-beyond-line",
    "warning",
    "The line '{line}' ends at a loss of {end:g}, but the F-N curve of {consequence} goes on beyond it, with an annual "
    "probability of {probability:.1e}. These greater losses are not judged.",
    "Give the line a point at the greatest loss that can occur.",
)
MEASURE_WITHOUT_EFFECT = Code(
    "measure-without-effect",
    "unused",
    "The measure {name} changes no β and no loss.",
    "Check that it changes an input which a limit state or a loss reads.",
)
NO_FAILURE_SAMPLED = Code(
    "no-failure-sampled",
    "warning",
    "no failure was sampled, so its risk is taken as zero.",
    "The risk is small beside those of the other alternatives. Use `risk` on the changed case for its size.",
)
MISSES_TARGET_AT_END = Code(
    "misses-target-at-end",
    "warning",
    "{label} meets the target now, but not in the final year.",
    "With the key `target_until_end`, only measures that last are chosen.",
)
LEAST_AT_END_OF_RANGE = Code(
    "least-at-end-of-range",
    "warning",
    "the least total cost lies at the end of the range of sizes.",
    "Widen the range under the key `size`, if such sizes can be built.",
)
TOTALS_TOO_CLOSE = Code(
    "totals-too-close",
    "warning",
    "The total cost of {label} is within the sampling error of the least.",
    "Draw more samples, or choose between the two on other grounds.",
)
LIVES_NOT_VALUED = Code(
    "lives-not-valued",
    "warning",
    "Lives are not counted in the net benefit or the total cost, because the key value_of_life is not given.",
    "Give the key `value_of_life`, or compare the measures by their cost per life saved.",
)
