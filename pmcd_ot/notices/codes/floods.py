"""Flow records, the distribution of the annual flood, and flood bands."""

from pmcd_ot.notices.notice import Code

USGS_PEAK_QUALIFIED = Code(
    "usgs-peak-qualified",
    "warning",
    "The peak in line {lines} is {meaning} (USGS code {usgs_code}), but is counted. "
    "The key keep_lines confirms it, and skip_lines leaves it out.",
    "Decide whether the peak belongs in a plain fit, and list its line under `keep_lines` or `skip_lines`.",
)
USGS_RIVER_CHANGED = Code(
    "usgs-river-changed",
    "warning",
    "The record mixes two kinds of flood: {change} starts in {year}, in line {line}, and affects {count} of its "
    "{total} peaks. The keys first_line and last_line choose the years.",
    "Use the years in which the river was as it is at the dam today.",
)
MAY_BE_LEVELS = Code(
    "may-be-levels",
    "doubtful",
    "The values are taken as discharges, but {reason}. If they are levels, give `of: level`. Otherwise give their "
    "unit, such as `unit: m3/s`.",
    "Give `of: level` for water levels, or the key `unit` for discharges. The key `where` chooses rows of one kind.",
)
ROWS_TAKEN_AS_PEAKS = Code(
    "rows-taken-as-peaks",
    "doubtful",
    "The largest value of each year is taken, although {reason}. Give rows: peaks to confirm it.",
    "Give `rows: peaks` if each value is the largest of its period. Means and samples miss the floods between them.",
)
SHORT_YEARS_COUNTED = Code(
    "short-years-counted",
    "doubtful",
    "{short} of the {count} years lack a part of their values, but all are counted. "
    "The key coverage says what share of a year is enough.",
    "Give `coverage`, such as 0.5 for a gauge that is only read in the season of floods.",
)
NEGATIVE_PEAKS_LEFT_OUT = Code(
    "negative-peaks-left-out",
    "doubtful",
    "The negative discharges {values} are taken for missing values. List them under the key missing to confirm it.",
    "List the file's codes for a missing value under the key `missing`.",
)
DAILY_MINIMA = Code(
    "daily-minima",
    "doubtful",
    "These are the minima of days or months, which understate floods greatly.",
    "Use the station's annual peaks, or its daily maxima or means.",
)
STATIONS_JOINED = Code(
    "stations-joined",
    "warning",
    "The column '{column}' has {count} stations ({stations}) that follow each other and are read as one. "
    "The key station picks one.",
    "Check that the stations measure the same flow, or choose one with the key `station`.",
)
VALUE_WITHOUT_DATE = Code(
    "value-without-date",
    "warning",
    "The row in line {lines} has a value but no date, and is left out.",
    "Add the date, or list the line under `skip_lines`.",
)
DATED_LINE_LEFT_OUT = Code(
    "dated-line-left-out",
    "warning",
    "The dated row in line {lines} is separated from the series, and its date does not fit the order. It is left out. "
    "The key skip_lines confirms it, and keep_lines counts it.",
    "List the line under `keep_lines` if it is a flow, or under `skip_lines` if it is not.",
)
FIRST_ROW_APART = Code(
    "first-row-apart",
    "doubtful",
    "The row in line {line} stands apart above a list without headings, but is counted as a flood. "
    "The key first_line says where the floods start.",
    "Give `first_line`, so that a line of the title block is not read.",
)
HEADING_OF_OTHER_QUANTITY = Code(
    "heading-of-other-quantity",
    "doubtful",
    "The values are taken as {quantity}, although their heading says otherwise. The key `of` says which they are.",
    "Give `of: level` for water levels, and leave that key out for discharges.",
)
HEADING_OF_MEANS = Code(
    "heading-of-means",
    "doubtful",
    "The heading or the title names means or minima, but the values are taken as annual maxima.",
    "Name the column of the maxima with the key `column`.",
)
PART_OF_FLOW = Code(
    "part-of-flow",
    "warning",
    "The heading names the flow through the turbines or the spillways alone, but the values are taken as the whole "
    "flood. If water also passes another way, the floods are too small.",
    "Give a column with the sum of all outflows, or with the inflow. If this one is that, add `total` to its heading.",
)
PART_OF_YEAR_READ = Code(
    "part-of-year-read",
    "doubtful",
    "The table has a column for each {part}, but only '{name}' is read. Leave out the key column to read them all.",
    "Leave out the key `column`, so that the largest value of each whole year is taken.",
)
MAXIMA_MAY_BE_QUANTILES = Code(
    "maxima-may-be-quantiles",
    "doubtful",
    "The rows are taken as annual maxima, although the table has return periods. "
    "Floods by return period go in the key quantiles.",
    "If the rows are floods by return period, give them as `flood.quantiles`.",
)
LARGE_FLOOD_LOST = Code(
    "large-flood-lost",
    "warning",
    "A large flood is lost with the incomplete year {years}. A lower value of the key coverage keeps it.",
    "Lower the key `coverage` if the year's largest flood is among the days that it has.",
)
GAPS_MAY_HIDE_FLOOD = Code(
    "gaps-may-hide-flood",
    "warning",
    "The maximum of the year {years} is low, and gaps or zeros may hide its flood. "
    "Give missing: [0] or a higher coverage to leave the year out.",
    "Check the year in the record, and leave it out if its flood was not measured.",
)
GAP_IN_FLOOD = Code(
    "gap-in-flood",
    "doubtful",
    "The record has a gap at the high water of {days}, so that year's maximum may be too low. "
    "Fill the gap with an estimate of the peak.",
    "Gauges often fail in the largest floods. Ask the station's owner for the peak, and write it into the record. "
    "To leave the year out also understates the floods.",
)
LESSER_PEAKS_LEFT_OUT = Code(
    "lesser-peaks-left-out",
    "warning",
    "Some years have several values, and only the largest of each counts{years}.",
    "Check that the years start in the right month, which the key `year_starts` sets.",
)
YEARS_STAND_TWICE = Code(
    "years-stand-twice",
    "warning",
    "Some years appear twice, and both values count. The key skip_lines leaves one out.",
    "This is right if the values are the peaks of water years. Otherwise list the lesser under `skip_lines`.",
)
UNDATED_VALUES = Code(
    "undated-values",
    "doubtful",
    "{count} values without dates are taken as one annual maximum each. Give rows: peaks to confirm it.",
    "Add a column of dates if the values are a series, or give `rows: peaks`.",
)
FEW_ANNUAL_MAXIMA = Code(
    "few-annual-maxima",
    "warning",
    "The flood distribution is fitted to only {count} annual maxima.",
    "Use a longer record, or give `predictive: true` to carry the uncertainty of the fit into β.",
)
FLOOD_BOUNDED = Code(
    "flood-bounded",
    "warning",
    "The fitted flood distribution allows nothing above {bound:.5g} {unit}. Such a bound is seldom real, "
    "and makes β too high; give predictive: true, or another distribution.",
    "Give `predictive: true`, or a distribution without an upper bound, such as `gumbel`.",
)
MAXIMA_OF_DAILY_VALUES = Code(
    "maxima-of-daily-values",
    "warning",
    "The annual maxima are of daily values, and daily means understate a flood's peak{remedy}.",
    "Use a record of peaks. For discharges, the key `peak_factor` raises daily means to peaks.",
)
QUANTILES_EXTENDED_UP = Code(
    "quantiles-extended-up",
    "warning",
    "The table of return periods is extended: beyond its last row, {last_period:g} years, each tenfold period adds "
    "{slope:.4g} m³/s, which gives {flood:.5g} m³/s at {period} years. "
    "A river with a heavier tail has larger floods; add a row for a rare one.",
    "Add the flood of 10 000 years to the key `quantiles`.",
)
QUANTILES_EXTENDED_DOWN = Code(
    "quantiles-extended-down",
    "warning",
    "Below its first row, the table of return periods is extended to {flood:.4g} m³/s at 2 years, which "
    "decides how often the retention level is exceeded; add a row for a common flood.",
    "Add a flood of 2 to 10 years to the key `quantiles`.",
)
QUANTILES_FLATTEN = Code(
    "quantiles-flatten",
    "warning",
    "The last stretch of the table of return periods is much flatter than the one before it, "
    "and all rarer floods follow it; check the last two rows.",
    "Check the last two pairs of the key `quantiles`.",
)
FLOODS_UNDERESTIMATED = Code(
    "floods-underestimated",
    "warning",
    "The design flood gets a {period_name} of {period:.5g} years, outside {least:g} to {greatest:g}: the flood model "
    "probably underestimates floods, which is unsafe (II:3.2.1).",
    "Check the floods against `design_flood`. A table of `quantiles` can pass through both.",
)
FLOODS_OVERESTIMATED = Code(
    "floods-overestimated",
    "warning",
    "The design flood gets a {period_name} of {period:.5g} years, outside {least:g} to {greatest:g}: the flood model "
    "probably overestimates floods (II:3.2.1).",
    "Check the floods against `design_flood`. A table of `quantiles` can pass through both.",
)
RETENTION_OFTEN_EXCEEDED = Code(
    "retention-often-exceeded",
    "warning",
    "The retention level is exceeded most years; check the spillways' levels and widths.",
    "A spillway's `level` is that of its sill, and its `width` that of one opening.",
)
RATING_TABLE = Code(
    "rating-table",
    "assumption",
    "The outflow follows the table flood.rating. Beyond its last row, {level:g} m, the last stretch continues: each "
    "metre adds {slope:.4g} m³/s.{turbines}",
    "Check that the table has all that passes the dam, with the flow over the crest and without the turbines.",
)
RATING_EXTENDED_DOWN = Code(
    "rating-extended-down",
    "warning",
    "The table flood.rating starts at {first:g} m. Its first stretch is continued down to {level:g} m, "
    "where it gives {outflow:.4g} m³/s.",
    "Add rows down to the retention level, or to the lowest level of `previous_pool`.",
)
RATING_FALLS = Code(
    "rating-falls",
    "warning",
    "The outflow in flood.rating falls as the level rises above {level:g} m, so the level jumps there.",
    "Check the rows. A fall is right only where the flow under a gate becomes pressurised.",
)
LEVEL_TABLE = Code(
    "level-table",
    "departure",
    "Extension: the flood's level follows the table flood.level_quantiles. Beyond its last row, {last_period:g} years, "
    "each tenfold period adds {slope:.3g} m. The first stretch continues down to one year.",
    "Check that the levels allow for gates that fail, if that matters, since the table is used as it is.",
)
FLOOD_TABLE_IMPLAUSIBLE = Code(
    "flood-table-implausible",
    "doubtful",
    "The table {key} reaches the level {level:g} m, which is {rise:.4g} m above the retention level. "
    "Check the order of its columns, its unit and its datum.",
    "A pair of `rating` is a level and an outflow. A pair of `level_quantiles` is a return period and a level.",
)
FLOOD_LEVEL_BELOW_DAM = Code(
    "flood-level-below-dam",
    "doubtful",
    "The key {key} gives the level {level:g} m, which is {depth:.4g} m below the lowest base. It is a level, not "
    "{slip}.",
    "Give the level in the coordinates of the section's corners.",
)
FLOOD_LEVEL_ABOVE_DAM = Code(
    "flood-level-above-dam",
    "doubtful",
    "The key {key} gives the level {level:g} m, which is {rise:.4g} m above the retention level. Check that it is "
    "{meant}.",
    "Give levels in m, in the coordinates of the section's corners. A gate's `opening` is a height over its sill.",
)
FLOOD_TOO_SMALL = Code(
    "flood-too-small",
    "doubtful",
    "By the key {key}, the flood of {period} years is only {flood:.3g} m³/s, but the outlets pass {capacity:.4g} m³/s "
    "at {level:.5g} m. Check that the floods are discharges in m³/s, and the sizes of the outlets.",
    "Check the unit and the column of the floods, and that they are this river's. `pmcd-ot flood` shows them.",
)
FLOOD_TOO_LARGE = Code(
    "flood-too-large",
    "doubtful",
    "By the key {key}, the flood of {period} years is {flood:.4g} m³/s, but the outlets pass only {capacity:.4g} m³/s "
    "at {level:.5g} m. Check that the floods are in m³/s, not in l/s or ft³/s, and the sizes of the outlets.",
    "Check the unit and the column of the floods, and that they are this river's. `pmcd-ot flood` shows them.",
)
OVERFLOW_BELOW_RETENTION = Code(
    "overflow-below-retention",
    "doubtful",
    "The key {key} gives the level {level:g} m, so water would always flow over it, {depth:.4g} m deep. It is a level, "
    "not a height.",
    "Give the level in the coordinates of the section's corners. An opening with gates belongs under `spillways`.",
)
WEIR_COEFFICIENT_HIGH = Code(
    "weir-coefficient-high",
    "doubtful",
    "The key {key} is {value:g}. No straight weir passes that much: a well rounded one has about 0.75. The flood "
    "levels may be too low.",
    "Give μ of Q = ⅔ μ b √(2g) h^1.5. For a labyrinth weir, give the flood's `rating` in place of its spillways.",
)
FLOODS_BELOW_RETENTION = Code(
    "floods-below-retention",
    "doubtful",
    "By the key {key}, the flood of {period} years reaches only {level:.5g} m, which is {depth:.4g} m below the "
    "retention level. Give levels in the dam's datum, not rises or the readings of a gauge.",
    "Add the retention level to rises, or the level of the gauge's zero to its readings.",
)
TAILWATER_RATING_SWAPPED = Code(
    "tailwater-rating-swapped",
    "doubtful",
    "The columns of water.tailwater_rating seem to be swapped: its levels run from {lowest:g} to {highest:g} m. "
    "Each pair is the discharge, then the level.",
    "Put the discharge first. The order is the reverse of that in `flood.rating`.",
)
TAILWATER_RATING_TOO_LOW = Code(
    "tailwater-rating-too-low",
    "doubtful",
    "The table water.tailwater_rating ends at {level:g} m, which is {depth:.4g} m below {what}. "
    "It takes levels in the dam's datum, not depths or rises.",
    "Add the level of the river's bed to depths, or the normal level of the tailwater to rises.",
)
TAILWATER_RATING_STARTS_HIGH = Code(
    "tailwater-rating-starts-high",
    "doubtful",
    "The table water.tailwater_rating has the level {level:g} m at {discharge:g} m³/s, which is {rise:.3g} m above the "
    "normal tailwater. It may have another datum.",
    "Give the levels of the rating and the key `tailwater_level` in the dam's datum.",
)
TAILWATER_RATING_TOO_HIGH = Code(
    "tailwater-rating-too-high",
    "doubtful",
    "By the table water.tailwater_rating, {discharge:.4g} m³/s lifts the tailwater to {level:.5g} m, above the "
    "reservoir at {reservoir:.5g} m. The reservoir's level is taken on both sides, which makes β too high. Check the "
    "table's datum and units, and that each pair starts with the discharge.",
    "Correct the table. If the dam is drowned, give `flood.submergence`, or a `flood.rating` that allows for it.",
)
TAILWATER_RATING_TOO_WIDE = Code(
    "tailwater-rating-too-wide",
    "doubtful",
    "The table water.tailwater_rating runs to {discharge:g} m³/s, but the flood of {period} years passes only "
    "{passed:.4g} m³/s. Check that its discharges are in m³/s, not in l/s.",
    "Give the discharges in m³/s.",
)
TAILWATER_RATING_BELOW_BASE = Code(
    "tailwater-rating-below-base",
    "assumption",
    "By the table water.tailwater_rating, the tailwater stays below every base, even in the flood of {period} years.",
    "This is right for monoliths on an abutment. Otherwise check the table's datum.",
    decisive=True,
)
RISES_BEYOND_TABLE = Code(
    "rises-beyond-table",
    "warning",
    "The table {key} ends at {level:g} m, and {percent:.0f} % of the floods that exceed the retention level rise "
    "higher. They follow its last stretch; add rows for higher levels.",
    "Add rows for higher levels.",
)
FAILURE_BEYOND_TABLE = Code(
    "failure-beyond-table",
    "warning",
    "About {percent:.0f} % of Pf comes from levels above {level:g} m, where the table {key} ends, so β depends on how "
    "the table is extended.",
    "Add rows that reach well above the level of the design point.",
)
FLOOD_ROUTED = Code(
    "flood-routed",
    "departure",
    "Extension: the flood is routed through a level pool, as a {shape} inflow that lasts {duration:g} hours. "
    "The gates that work are open from its start.",
    "Check that the gates are opened while the pool still fills. If they are not, leave out `previous_pool`.",
)
SILL_DROWNED = Code(
    "sill-drowned",
    "warning",
    "The tailwater stands {depth:.2f} m over the sill of {name} when the reservoir is at {level:.2f} m, but the flow "
    "is taken as free, which makes β too high. A drowned sharp crest passes {percent:.0f} % of the free flow. The key "
    "flood.submergence allows for that.",
    "Give `submergence: true` under `flood`, or a `rating` that allows for the tailwater.",
)
SUBMERGENCE = Code(
    "submergence",
    "departure",
    "Extension: a tailwater over a sill reduces its discharge, by Villemonte's factor for a sharp crest.",
    "If the drowned discharge is known from a model test, give it as `flood.rating`.",
)
TAILWATER_BY_STATE = Code(
    "tailwater-by-state",
    "departure",
    "Extension of II:3.2.2: the tailwater depends on which gates and turbines work, so situation 4.2 is the sum of "
    "{count} states ({states}). Situation 4.1 has the tailwater of the state that passes the most.",
    "Read the sum, which has the name 4.2. Each state is listed with its own probability.",
)
BAND_RISE_TOO_LOW = Code(
    "band-rise-too-low",
    "warning",
    "The rise of flood band {number} is too low for the case's own flood: {percent:.0f} % of the floods in that band "
    "rise above {rise:.2f} m, and the band has far fewer. So β may be too high.",
    "Leave out the band's `rise`, so that it is fitted, or leave out the key `bands`.",
)
BAND_RISE_CONSTANT = Code(
    "band-rise-constant",
    "departure",
    "Flood band {number} has a constant rise of {rise:g} m, where II:3.2 has a random one.",
    "Give the band's `rise` a distribution, or leave it out. A constant at the band's `upper` end is on the safe side.",
)
FLOODS_ABOVE_BANDS = Code(
    "floods-above-bands",
    "warning",
    "The flood bands end {rise:.2f} m above the retention level, which is exceeded with an annual probability of "
    "{probability:.1e}. The higher floods are left out of β.",
    "Add a band that reaches higher, or leave out the key `bands`.",
)
FLOOD_KEY_UNUSED = Code(
    "flood-key-unused",
    "unused",
    "The key {key} has no effect on β, because {reason}.",
    "Remove the key, or add what it needs to act.",
)
NO_FLOW_OVER_CLOSED_GATE = Code(
    "no-flow-over-closed-gate",
    "assumption",
    "No water flows over a gate of {key} that fails to open, however high the reservoir rises.",
    "This gives higher flood levels. If water can flow over the closed gate, give the level of its top as the "
    "spillway's `closed_level`.",
    decisive=True,
)
