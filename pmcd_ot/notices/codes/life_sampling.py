"""Sampling the years of a life."""

from pmcd_ot.notices.notice import Code

FAILURES_NOT_FOUND = Code(
    "failures-not-found",
    "warning",
    "Its failures cannot be sampled over the years, as the analysis of a single year gave no β: {status}.",
    "Analyse this limit state with `run`, and remove the cause of its status there.",
)
