"""The analysis of systems."""

from pmcd_ot.notices.notice import Code

_SAMPLE_IT = "Use `--method auto`, which samples the limit states themselves."
_ONE_MODEL = "Write one model whose g is that of the whole system, and analyse it as a limit state."

COMPONENT_WITHOUT_RESULT = Code(
    "component-without-result",
    "warning",
    "No result for {components}.",
    "See the status of these components, and remove its cause.",
)
FEW_SURVIVALS = Code(
    "few-survivals",
    "warning",
    "Few samples survived, so β is rough.",
    "The system nearly always fails. Check the inputs of the components with the lowest β.",
)
NO_JOINT_DESIGN_POINT = Code(
    "no-joint-design-point",
    "warning",
    "Without a joint design point, β of a parallel system can be far wrong. Use the method auto.",
    _SAMPLE_IT,
)
PLANES_FIT_POORLY = Code(
    "planes-fit-poorly", "warning", "The tangent planes fit the limit states poorly. Use the method auto.", _SAMPLE_IT
)
SURROGATES_UNSURE = Code(
    "surrogates-unsure",
    "warning",
    "Write the system as one model, so that its surrogate is learnt where the system fails.",
    f"The surrogates of the members leave β of the system too uncertain. {_ONE_MODEL}",
)
SURROGATES_NOT_VERIFIED_TOGETHER = Code(
    "surrogates-not-verified-together",
    "warning",
    "The surrogates were verified for each member, but not where the members fail together.",
    _ONE_MODEL,
)
