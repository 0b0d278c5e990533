"""Piezometers."""

from pmcd_ot.notices.notice import Code

MEASURED_UPLIFT = Code(
    "measured-uplift",
    "departure",
    "Extension: piezometers give the uplift diagram, and update C and C_m by I:8. II:5.1.5 advises against this unless "
    "the drains and the grout curtain are shown to last.",
    "Compare with a run without `piezometers`, and show that the relief will last.",
)
_SHOWS = (
    "Gauge {gauge}, {distance:g} m from the heel, shows {mean:.3f} of the head difference, with an sd of {sd:.3f}, in "
    "{readings} readings"
)
GAUGE_SUMMARY = Code(
    "gauge-summary",
    "assumption",
    _SHOWS + ".",
    "Check that the share is what you know of this gauge.",
)
GAUGE_SUMMARY_WITH_GAPS = Code(
    "gauge-summary-with-gaps",
    "assumption",
    _SHOWS
    + ". Another {left_out} are left out: they have no water level, or less than {least:.0%} of the greatest head "
    "difference.",
    "Check that the share is what you know of this gauge. Fill in the water levels if more readings are to count.",
)
GAUGE_DRIFTS = Code(
    "gauge-drifts",
    "warning",
    "Gauge {gauge} drifts from {first:.2f} to {last:.2f} of the head difference between the first and the last third "
    "of its readings. Uplift is taken as steady; check the drains and the gauge.",
    "If the change is real, use only the readings that hold today.",
)
GAUGE_JUMPS = Code(
    "gauge-jumps",
    "warning",
    "Gauge {gauge} has risen from {before:.2f} to {last:.2f} of the head difference in its last reading, in line "
    "{line}. The mean is used, and understates the uplift if the rise lasts.",
    "Read the gauge again. If the rise lasts, use only the readings after it.",
)
GAUGE_PEAKS = Code(
    "gauge-peaks",
    "warning",
    "Gauge {gauge} reads up to {highest:.2f} of the head difference in line {lines}, against a mean of {mean:.2f}. "
    "This counts as scatter; if it comes with ice or floods, use those rows alone.",
    "Look up what happened at those readings.",
)
GAUGE_DIPS = Code(
    "gauge-dips",
    "warning",
    "Gauge {gauge} reads down to {lowest:.2f} of the head difference in line {lines}, against a median of "
    "{median:.2f}. This lowers the mean and counts as scatter.",
    "Look up what happened at those readings, and empty their cells if the gauge was out of order.",
)
_CHECK_GAUGE = "Check the gauge. Leave it out if it is blocked or broken, since it then understates the uplift."
GAUGE_READS_NOTHING = Code(
    "gauge-reads-nothing",
    "warning",
    "Gauge {gauge} never reads above the tailwater or the base; check that it works.",
    _CHECK_GAUGE,
)
GAUGE_STANDS_STILL = Code(
    "gauge-stands-still",
    "warning",
    "Gauge {gauge} does not change while the reservoir moves {movement:.1f} m; check that it works.",
    _CHECK_GAUGE,
)
GAUGE_READINGS_LEFT_OUT = Code(
    "gauge-readings-left-out",
    "warning",
    "Gauge {gauge} reads far below the tailwater or above the reservoir in line {lines}. That reading is left out.",
    "Correct or remove those readings in the table.",
)
GAUGE_ZEROS_LEFT_OUT = Code(
    "gauge-zeros-left-out",
    "warning",
    "Gauge {gauge} reads exactly 0 in line {lines}, far below its other readings. That is taken as an outage, and is "
    "left out.",
    "Empty those cells to confirm it. If the pressure was really zero, write a small number such as 0.001.",
)
GAUGE_RISES_WITH_WATER = Code(
    "gauge-rises-with-water",
    "warning",
    "Gauge {gauge} shows a greater share of the head difference the higher the water stands. Only its {readings} "
    "readings from {level:.2f} m up are used, and the uplift at higher levels may be greater still.",
    "The heel may open at high water. Do not count on these readings in a flood.",
)
RESERVOIR_READINGS_LEFT_OUT = Code(
    "reservoir-readings-left-out",
    "warning",
    "The piezometers' line {lines} has the reservoir far too high, and is left out.",
    "Correct or remove those rows in the table.",
)
RESERVOIR_READINGS_HIGH = Code(
    "reservoir-readings-high",
    "doubtful",
    "Half of the piezometers' readings have the reservoir at {level:.2f} m or above, but the retention level is "
    "{retention:g} m. The column may have another datum, and the uplift is then wrong.",
    "Give the levels of the reservoir and of the gauges in the dam's datum.",
)
MEASURED_RELIEF_NOT_MONITORED = Code(
    "measured-relief-not-monitored",
    "warning",
    "The piezometers count on relief from drains or a curtain that is not monitored (I:7.2.4).",
    "Give `monitored: true` if the relief is watched and maintained, and then assess situation 6.",
)
READINGS_WITHOUT_RELIEF = Code(
    "readings-without-relief",
    "assumption",
    "In {situations} the piezometers count only where they show more than linear uplift.",
    "You need not do anything. The drains are out of action there, so readings with working drains do not hold.",
)
READINGS_WITH_OTHER_RELIEF = Code(
    "readings-with-other-relief",
    "assumption",
    "In {situations} the drains or the curtain have other values than when the piezometers were read. The readings "
    "can only raise the uplift there, and C and C_m have the model code's scatter.",
    "You need not do anything. The situation's `variables` say how the drains and the curtain work in it.",
)
READINGS_WITH_AGEING = Code(
    "readings-with-ageing",
    "warning",
    "The uplift grows from the piezometer readings as the drains age, but C and C_m keep the narrow scatter of "
    "today's readings in every year. That holds only while the piezometers go on being read.",
    "Compare with a run without `piezometers`, which has the model code's scatter in every year.",
)
READINGS_WITH_OTHER_TAILWATER = Code(
    "readings-with-other-tailwater",
    "doubtful",
    "The table of the piezometers has a tailwater of about {level:.2f} m, but the case gives this monolith {normal}. "
    "The uplift then differs from the readings. Check the key tailwater_level.",
    "Give the normal `tailwater_level` that the readings were taken with.",
)
LEVEL_BEYOND_READINGS = Code(
    "level-beyond-readings",
    "warning",
    "In {situations} the mean water level, {level:.2f} m, lies beyond the piezometer readings, which span {lowest:.2f} "
    "to {highest:.2f} m. Uplift is extrapolated in proportion to the head difference.",
    "Add readings at such levels, or compare with a run without `piezometers`.",
)
CRACK_PASSES_GAUGE = Code(
    "crack-passes-gauge",
    "warning",
    "In {situations} the crack passes the piezometer {gauges} at the mean values. The crack has full pressure, and the "
    "readings may not hold beyond it.",
    "Compare with a run without `piezometers`.",
)
