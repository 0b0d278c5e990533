"""Correlation lengths and spatial averaging."""

from pmcd_ot.notices.notice import Code

AVERAGED = Code(
    "averaged",
    "assumption",
    "The variable {name} is averaged over the contact. Its correlation length of {length:g} m reduces its inherent "
    "variance by Γ² = {reduction:.3g} (eq. PI.8-2).",
    "The stated scatter must be that from point to point, and tests must support the length (III:3.1).",
    decisive=True,
)
NOT_AVERAGED = Code(
    "not-averaged",
    "assumption",
    "The key correlation_length of {name} correlates the monoliths, but does not reduce its scatter, because {reason}.",
    "For a property of the contact, state the scatter from point to point to have it averaged.",
)
BRITTLE_BOND_AVERAGED = Code(
    "brittle-bond-averaged",
    "warning",
    "The variable {name} is averaged over the contact, but a bond is brittle. Its weak spots break first, so it holds "
    "less than its average, and β may be too high.",
    "Leave out the correlation length, or lower the mean for the weak spots (Krounis, Johansson and Larsson 2015).",
)
IDLE_CORRELATION_LENGTH = Code(
    "idle-correlation-length",
    "unused",
    "The key correlation_length of {name} has no effect, because {reason}.",
    "Remove the key. It acts on a random resistance of which each monolith of a dam has its own.",
)
LENGTH_TIES_NO_MONOLITHS = Code(
    "length-ties-no-monoliths",
    "unused",
    "The key correlation_length of {name} gives no correlation with other monoliths, because {reason}.",
    "Give each monolith its `chainage`, and leave the variable out of `monolith_correlations`.",
)
MONOLITHS_OVERLAP = Code(
    "monoliths-overlap",
    "warning",
    "By its chainage, another monolith starts within this one. The key correlation_length then correlates the two too "
    "strongly, and the β of the whole dam is too high.",
    "Give each monolith the `chainage` at which it starts, and its `width`.",
)
