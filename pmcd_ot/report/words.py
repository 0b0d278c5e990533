"""What the templates of the report and of the workbench call as `words.<name>`."""

from __future__ import annotations

from pmcd_ot.report.assessments.borderline import borderline_sentence
from pmcd_ot.report.assessments.conclusion import (
    conclusion,
    convention_note,
    failing_line,
    governing_line,
    tally,
    unestablished_once,
    verdict_tone,
)
from pmcd_ot.report.assessments.conformity import conformity_line, without_bolts_line
from pmcd_ot.report.assessments.constants import constant_note, constant_text, is_constant
from pmcd_ot.report.assessments.joints import joint_depths_table
from pmcd_ot.report.assessments.notices import method_caution, missing, not_assessed
from pmcd_ot.report.assessments.selection import governing_results, in_reading_order, leading, results_and_sums
from pmcd_ot.report.assessments.systems import left_out_note, top_systems
from pmcd_ot.report.formats import beta_phrase, beta_text, fixed, general, probability, span

__all__ = [
    "beta_phrase",
    "beta_text",
    "borderline_sentence",
    "conclusion",
    "conformity_line",
    "constant_note",
    "constant_text",
    "convention_note",
    "failing_line",
    "fixed",
    "general",
    "governing_line",
    "governing_results",
    "in_reading_order",
    "is_constant",
    "joint_depths_table",
    "leading",
    "left_out_note",
    "method_caution",
    "missing",
    "not_assessed",
    "probability",
    "results_and_sums",
    "span",
    "tally",
    "top_systems",
    "unestablished_once",
    "verdict_tone",
    "without_bolts_line",
]
