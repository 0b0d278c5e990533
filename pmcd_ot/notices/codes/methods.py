"""Reliability methods."""

from pmcd_ot.notices.notice import Code

_DEFINE_G = (
    "Look for a root or a logarithm of a negative number, or a division by zero. Bound the variable, or define g there."
)
_USE_AUTO = "Run it again with `--method auto`, which looks for every failure region and samples them."
_MORE_SAMPLES = "Raise `--samples`, or leave the number of samples to `--method auto`."

# Any method
G_UNDEFINED = Code("g-undefined", "warning", "g is not a number at {point}.", _DEFINE_G)
CONSTANT_G_UNDEFINED = Code("constant-g-undefined", "warning", "g is not a number.", _DEFINE_G)
G_RARELY_UNDEFINED = Code(
    "g-rarely-undefined",
    "warning",
    "g is not a number at {point}. Such points make up {share:.1g} of the probability.",
    "They count as failures, and are too few to change β much. Check that g is right close to them.",
)
BUDGET_SPENT = Code(
    "budget-spent",
    "warning",
    "After {calls:.0f} of {budget} calls, the next step needed {needed:.0f} more.",
    "Raise `--budget`, or use `--method active`, which needs the fewest calls.",
)
NO_FINITE_BETA = Code(
    "no-finite-beta",
    "warning",
    "{method} gave no finite β.",
    "Use another method. A plug-in's method must give a finite β, or a status that says why it cannot.",
)
UNRESOLVED_TAIL = Code(
    "unresolved-tail",
    "warning",
    "Give {variable} as one of the built-in distributions, which hold to β = 37.",
    "The result lies further out than this distribution of OpenTURNS or scipy is accurate. Use a built-in one.",
)
DISCRETE_VARIABLE = Code(
    "discrete-variable",
    "warning",
    "{variable} is not continuous, so g has steps, which neither a design point nor a surrogate describes.",
    "Use a method that samples g itself: `auto`, or for an expensive model `importance` or `monte-carlo`.",
)
TAYLOR_AND_COPULA = Code(
    "taylor-and-copula",
    "warning",
    "The Taylor series knows only Pearson correlations, so it cannot use the copula of {names}.",
    "Use another method.",
)
COPULA_TAIL = Code(
    "copula-tail",
    "warning",
    "This β is approximate. Failure lies beyond {reach:g} standard deviations in the copula of {names}, and OpenTURNS "
    "is not known to be accurate there.",
    "Read the result as a β of at least that many standard deviations. The Normal, Student, Clayton, Gumbel and Frank "
    "copulas hold up to 6.5, and a Pearson correlation has no such limit.",
)
NO_VARIANCE = Code(
    "no-variance",
    "warning",
    "{variable} has no finite standard deviation, which the Taylor series needs.",
    "Use another method, or truncate the variable.",
)

# The search for design points
SINGLE_SEARCH = Code(
    "single-search",
    "warning",
    "To save calls, only one search was made: another failure region would have been missed.",
    "If g can fail in more than one way, write each way as a limit state of its own, or use `--method active`.",
)
SEARCH_AT_LIMIT = Code(
    "search-at-limit",
    "warning",
    "The search stopped at its limit with {regions:.0f} failure regions, and there may be more.",
    "Do not rely on FORM or SORM here. Check β with `--method monte-carlo` or `--method subset`.",
)
LIMIT_STATE_NOT_REACHED = Code(
    "limit-state-not-reached",
    "warning",
    "No search reached the limit state, out to 37 standard deviations.",
    "Check that g can change its sign, and that the bounds of the variables are meant.",
)

# One class of OpenTURNS alone
OPENTURNS_ALONE = Code(
    "openturns-alone",
    "warning",
    "{method} ran alone from the origin, so other failure regions were not looked for.",
    "β may be too high. Use it as a second opinion, or to compare with another program. Decide with `--method auto`.",
)
NOT_THE_NEAREST_POINT = Code(
    "not-the-nearest-point",
    "warning",
    "The search stopped at β = {beta:.2f}, but the limit state passes nearer to the origin than that.",
    _USE_AUTO,
)
SIMULATION_GAVE_UP = Code(
    "simulation-gave-up",
    "warning",
    "A run of the simulation did not reach the limit state: g may be flat, unable to fail, or too far from failing.",
    _USE_AUTO,
)
RUNS_DISAGREE = Code(
    "runs-disagree",
    "warning",
    "The {runs:.0f} runs of the simulation scatter too much to give a β.",
    "Raise `--samples`, or use `--method auto`.",
)

# FORM, SORM and the Taylor series
SEVERAL_DESIGN_POINTS = Code(
    "several-design-points",
    "warning",
    "β is that of the nearest of {points} design points; all together may give {together:.2f}.",
    _USE_AUTO,
)
CRUDE_SAMPLE_CONTRADICTS = Code(
    "crude-sample-contradicts",
    "warning",
    "{failures:.0f} of {samples} crude samples failed, which β = {beta:.2f} cannot explain.",
    _USE_AUTO,
)
FORM_FAR_OFF = Code(
    "form-far-off",
    "warning",
    "The limit state is far from a plane: FORM gives β = {beta:.2f}, but a small sample gives about {sampled:.1f}.",
    _USE_AUTO,
)
FORM_REGION_NARROW = Code(
    "form-region-narrow",
    "warning",
    "The region beyond the design point is far smaller than FORM takes it to be: none of {samples} points lay in it.",
    _USE_AUTO,
)
DESIGN_POINT_ON_POLE = Code(
    "design-point-on-pole",
    "warning",
    "The design point lies on a pole of g, which changes sign through infinity and not through zero at {point}.",
    "Look for a divisor that passes zero, or the tangent of a right angle. Every method counts the far side by the "
    "sign of g. Write g as a difference, such as R - S for R / S - 1, or bound the variable.",
)
TOO_MANY_FOR_SORM = Code(
    "too-many-for-sorm", "warning", "SORM takes up to {most} variables. Use the method auto.", _USE_AUTO
)
STRONG_CURVATURE = Code(
    "strong-curvature",
    "warning",
    "The SORM formulas differ or break down: the curvature is strong. Check by sampling.",
    _USE_AUTO,
)
DESIGN_POINTS_ADDED = Code(
    "design-points-added",
    "warning",
    "The probabilities of {points} design points are added, ignoring any overlap.",
    "An overlap makes the true Pf smaller. `--method auto` takes it into account.",
)
TAYLOR_SERIES = Code(
    "taylor-series",
    "warning",
    "The Taylor-series method uses means and sd only, and can be far wrong at small probabilities.",
    "Use it only to compare with a calculation by hand. Decide with `--method auto`.",
)
NO_FACTOR_OF_SAFETY = Code(
    "no-factor-of-safety",
    "warning",
    "There is no positive factor of safety here, so β is the mean of g over its sd.",
    "This β takes g as normal, and changes with the way in which g is written. Decide with `--method auto`.",
)

# Sampling
LARGE_SCATTER = Code(
    "large-scatter", "warning", "The coefficient of variation is {cov:.0%}: draw more samples.", _MORE_SAMPLES
)
PRECISION_MISSED = Code(
    "precision-missed",
    "warning",
    "The coefficient of variation is {cov:.1%}, above the {wanted:.0%} aimed at.",
    "Allow more samples with `--samples`.",
)
FEW_SAMPLES_COUNT = Code(
    "few-samples-count",
    "warning",
    "Only {hits:.0f} of {samples:.0f} samples count, too few to estimate the error: draw more samples.",
    _MORE_SAMPLES,
)
NO_SAMPLE_FAILED = Code(
    "no-sample-failed",
    "warning",
    "No sample of {samples} failed: Pf is below {bound:.2g} with 95 % confidence.",
    "For a β, use `--method auto`, which samples where the failures are.",
)
ALL_SAMPLES_FAILED = Code(
    "all-samples-failed",
    "warning",
    "All {samples} samples failed: Pf is above 1 - {bound:.2g} with 95 % confidence.",
    "Check the inputs and the sign of g: failure is g ≤ 0. For a β, use `--method auto`.",
)
SAMPLES_CUT_BY_BUDGET = Code(
    "samples-cut-by-budget",
    "warning",
    "The budget allowed only {samples:.0f} of the {wanted} samples.",
    "Raise `--budget` if the interval of β is too wide.",
)
REGION_MISSED = Code(
    "region-missed",
    "warning",
    "An independent sample of {samples:.0f} points hit a region that this method missed. Use the method auto.",
    _USE_AUTO,
)
DESIGN_POINT_NOT_VISITED = Code(
    "design-point-not-visited",
    "warning",
    "The simulation hardly visited the design point at β = {beta:.2f}. Use the method auto.",
    _USE_AUTO,
)
