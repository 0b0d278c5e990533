"""Results and their verdicts."""

from pmcd_ot.notices.notice import Code

CRACK_CONVENTION = Code(
    "crack-convention",
    "warning",
    "The verdict depends on the crack convention. With the crack fixed at the mean values (IV:2.1), the annual β is "
    "{fixed:.2f}, against {iterated:.2f} with the crack iterated.",
    "Decide which convention holds for this dam, and state it with the key `crack`. The iterated crack is on the safe "
    "side.",
)
FORM_OVERESTIMATES = Code(
    "form-overestimates",
    "warning",
    "FORM overestimates β by {excess:.0%} of the target, more than I:5.2.1 allows; the sampled β is used.",
    "The result is right. Do not use FORM alone for this limit state.",
)
FORM_FAR_FROM_SAMPLING = Code(
    "form-far-from-sampling",
    "warning",
    "FORM gives β = {beta_form:.2f}, far from the sampled value, which is used.",
    "The result is right. The design point and α describe the failures only roughly.",
)
CONSTANT_G = Code(
    "constant-g",
    "warning",
    "g depends on no random variable; it is {g:.6g}.",
    "Give at least one input a distribution to get a β.",
)
