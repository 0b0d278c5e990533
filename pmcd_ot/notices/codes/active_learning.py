"""Active learning and expensive models."""

from pmcd_ot.notices.notice import Code

_MORE_CALLS = "Raise `--budget`. With `--cache`, the calls that were already made are not made again."
_NOT_SMOOTH = (
    "A surrogate needs a smooth g. Write each way of failing as a limit state of its own, and let the model give "
    "more digits; or sample the model with `--method importance`."
)
_MEND_MODEL = "Run the model at the inputs of a failed call, and remove the cause."

TOO_MANY_FOR_SURROGATE = Code(
    "too-many-for-surrogate",
    "warning",
    "g has {variables} random variables, and active learning takes {most} at most.",
    "Make the variables that matter least constant, or use `--method form`.",
)
NARROW_REGION_POSSIBLE = Code(
    "narrow-region-possible",
    "warning",
    "With {variables} variables, a narrow failure region that no call came near is not ruled out, and would make β "
    "too high. If g may have one, as at a resonance, check with other seeds or by sampling.",
    "Nothing is needed if g rises or falls steadily with each variable. Otherwise try other values of `--seed`.",
)

# Too few calls
BUDGET_BELOW_FIRST_SURROGATE = Code(
    "budget-below-first-surrogate",
    "warning",
    "A first surrogate of {variables} variables needs {needed} calls.",
    _MORE_CALLS,
)
TOO_FEW_CALLS = Code("too-few-calls", "warning", "{calls:.0f} calls are too few to fit a surrogate.", _MORE_CALLS)
SURROGATE_UNSURE = Code(
    "surrogate-unsure",
    "warning",
    "{calls:.0f} calls are too few for the surrogate to locate the limit state, so β is only a guess and has no "
    "interval.",
    _MORE_CALLS,
)
SURROGATE_NOT_VERIFIED = Code(
    "surrogate-not-verified",
    "warning",
    "{calls:.0f} calls were too few to verify the surrogate, so β is only a guess and has no interval.",
    _MORE_CALLS,
)

# A g that a surrogate does not fit
G_HARD_TO_LEARN = Code(
    "g-hard-to-learn", "warning", "g may have a jump, a sharp kink, noise or many failure regions.", _NOT_SMOOTH
)
SURROGATE_MISSES = Code(
    "surrogate-misses",
    "warning",
    "New calls still miss the surrogate's limit state by up to {error:.2f} in β.",
    _NOT_SMOOTH,
)
SURROGATE_SAMPLES_DISAGREE = Code(
    "surrogate-samples-disagree",
    "warning",
    "Two ways of sampling the surrogate disagree: the other gave β = {beta:.2f}.",
    "The surrogate probably has several failure regions. Write each way of failing as a limit state of its own.",
)
FLAT_G = Code(
    "flat-g",
    "warning",
    "g has the same value at most points. A surrogate needs a g that varies with the margin.",
    "Let the model return a margin, such as the resistance less the load, and not only whether it fails.",
)
SURROGATE_WITHOUT_LIMIT_STATE = Code(
    "surrogate-without-limit-state",
    "warning",
    "The surrogate found no limit state in {calls:.0f} calls.",
    "Check that g can change its sign, and that the model reads the inputs that it is given.",
)

# Failed calls
MODEL_FAILED = Code(
    "model-failed", "warning", "{failed:.0f} of the calls failed; the first, at {point}: {error}", _MEND_MODEL
)
CACHE_NOT_CHECKED = Code(
    "cache-not-checked",
    "warning",
    "The cache was neither read nor added to, because a stored call failed when it was repeated as a check: {error}",
    "Run again if the cause has passed. If the model has changed, give another file as the cache.",
)
CALLS_WITHOUT_NUMBER = Code(
    "calls-without-number", "warning", "{failed:.0f} of {calls:.0f} calls gave no number.", _MEND_MODEL
)
CALLS_RECOVERED = Code(
    "calls-recovered",
    "warning",
    "{recovered:.0f} of the failed calls succeeded when repeated at a point close by.",
    "The repeated calls are used. Check that the model's results are sound when it nearly breaks down.",
)
FAILED_CALLS_AS_FAILURES = Code(
    "failed-calls-as-failures",
    "warning",
    "The failed calls at or beyond the limit state are counted as failures.",
    "This is on the safe side. It is right if the model breaks down because the structure fails.",
)
FAILED_CALLS_FAR_OUT = Code(
    "failed-calls-far-out",
    "warning",
    "The failed calls on the safe side lie too far out to change β, even as failures.",
    "Nothing is needed for this result.",
)
FAILED_CALL_TOO_LIKELY = Code(
    "failed-call-too-likely",
    "warning",
    "g is not a number at {point}. This point is too likely to be ignored. β counts only the points at which g gives a "
    "failure.",
    _MEND_MODEL,
)
MODEL_GIVEN_ZERO = Code(
    "model-given-zero",
    "doubtful",
    "The model {model} was given 0 for {name}, which the case states only elsewhere. Its β holds only if the model "
    "does not use that 0.",
    "State the value for every monolith and situation, or list `monolith` and `situation` among the inputs and let "
    "the model choose.",
)
MODEL_GIVEN_BASIC_FRICTION = Code(
    "model-given-basic-friction",
    "warning",
    "The model {model} reads tan_basic_friction, which does not follow the case's key friction_angle.",
    "Let the model read `total_friction_angle`, which every monolith has.",
)
CACHE_CHECKED_ONCE = Code(
    "cache-checked-once",
    "assumption",
    "Stored calls of the model were used, and one was repeated as a check. The cache does not follow {gaps}, so a "
    "change there that acts only at other points is not seen.",
    "Give the model a `version`, and change it with the model.",
    decisive=True,
)
TEMPLATE_EDITED = Code(
    "template-edited",
    "doubtful",
    "The file {file} has changed since the ExternalProgram of the model {model} was made. The earlier text is used.",
    "To use the new text, make the `ExternalProgram` again.",
)
