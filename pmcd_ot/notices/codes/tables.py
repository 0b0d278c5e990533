"""Tables of test results, of piezometer readings and of monoliths. The place of each notice is the file."""

from pmcd_ot.notices.notice import Code

_KEEP_OR_SKIP = "List the line under `keep_lines` if it is data, or under `skip_lines` if it is not."
_SETTLED = "The key keep_lines confirms it, and skip_lines leaves it out."

ROW_TAKEN_FOR_COMMENT = Code(
    "row-taken-for-comment",
    "warning",
    "The row in line {lines} starts with # and is taken for a comment. If it is data, list it under the key "
    "keep_lines.",
    _KEEP_OR_SKIP,
)
SECOND_TABLE = Code(
    "second-table",
    "doubtful",
    "There is a second table, '{title}', which starts in line {line} and is read with the first. "
    "The key skip_lines leaves out its rows.",
    "Put each table on a sheet of its own, or list the rows of the second under `skip_lines`.",
)
ROW_STRUCK_THROUGH = Code(
    "row-struck-through",
    "doubtful",
    "The row in line {lines} is struck through, but is read. " + _SETTLED,
    _KEEP_OR_SKIP,
)
ROW_LACKS_CELL = Code(
    "row-lacks-cell",
    "doubtful",
    "The row in line {lines} lacks a cell, and is read as if that were the last one. " + _SETTLED,
    "Write `-` in the empty cell, or divide the columns with semicolons or tabs.",
)
ROW_HIDDEN = Code(
    "row-hidden",
    "warning",
    "The hidden row {lines} is read too. The key skip_lines leaves it out.",
    "Show the row in the workbook if it is data, or list it under `skip_lines`.",
)
ROW_SEEMS_REJECTED = Code(
    "row-seems-rejected",
    "doubtful",
    "The row in line {lines} seems rejected, but is counted. " + _SETTLED,
    _KEEP_OR_SKIP,
)
ROW_REPEATED = Code(
    "row-repeated",
    "doubtful",
    "The row in line {lines} repeats an earlier one with the same name, and is counted again. " + _SETTLED,
    _KEEP_OR_SKIP,
)
UNLIKE_GROUPS = Code(
    "unlike-groups",
    "doubtful",
    "The values for '{low_group}' ({low:g}) and '{high_group}' ({high:g}) in the column '{column}' lie far apart, "
    "but are read as one sample. The key where chooses the rows that belong together.",
    "Check that all rows are results of one kind, and choose them with `where` or list the others under `skip_lines`.",
)
SEVERAL_KINDS = Code(
    "several-kinds",
    "doubtful",
    "The column '{column}' has several kinds ({names}), but the rows are read as one sample. "
    "Name the kinds that are meant with the key where.",
    "Choose the rows with `where`. If all kinds belong to the sample, list them all there.",
)
VALUES_AT_A_LIMIT = Code(
    "values-at-a-limit",
    "doubtful",
    "{count} of the {total} values that are used are exactly {value:g}. If that is the limit of the instrument or of "
    "its rating, the true values are higher.",
    "Check the range of the instrument, and put estimates in place of the values that were cut off.",
)
HEADING_OF_OTHER_READING = Code(
    "heading-of-other-reading",
    "doubtful",
    "The values are taken as {taken}, although the heading speaks of {quantity}. {remedy}",
    "Give the table a column of levels, or of pressures with their unit. If the values are right, change the heading.",
)
TESTS_OF_OTHER_KIND = Code(
    "tests-of-other-kind",
    "doubtful",
    "The values update {name}, although their heading speaks of {other}.",
    "Give the tests to the variable that they measure. If the values are right, change the heading.",
)
VALUE_FAR_FROM_MEDIAN = Code(
    "value-far-from-median",
    "doubtful",
    "The value in line {lines} lies far from the median, {median:g}, but is counted. "
    "The key missing or skip_lines leaves it out.",
    "Check the value and its unit in the file.",
)
ROW_ODDLY_LABELLED = Code(
    "row-oddly-labelled",
    "warning",
    "The row in line {lines} has an odd label, but is counted. " + _SETTLED,
    _KEEP_OR_SKIP,
)
ROW_FOLLOWS_SUMMARY = Code(
    "row-follows-summary",
    "warning",
    "The row in line {lines} follows a summary, but is counted. " + _SETTLED,
    _KEEP_OR_SKIP,
)
ROW_EQUALS_STATISTIC = Code(
    "row-equals-statistic",
    "warning",
    "The value in line {line} equals the {statistic} of the rows above, but is counted. " + _SETTLED,
    _KEEP_OR_SKIP,
)
ROW_TAKEN_FOR_SUMMARY = Code(
    "row-taken-for-summary",
    "warning",
    "The row in line {lines} is left out as a summary. The key skip_lines confirms it, and keep_lines counts it.",
    _KEEP_OR_SKIP,
)
READ_AS_THOUSANDS = Code(
    "read-as-thousands",
    "doubtful",
    "'{example}' is read as {whole}, since it stands beside {largest:g}. "
    "Give decimal: {other_mark} to confirm it, or decimal: {mark} if it is a decimal.",
    "State the file's decimal mark with the key `decimal`.",
)
READ_AS_DECIMAL = Code(
    "read-as-decimal",
    "warning",
    "'{example}' is read as a decimal, but may mean {whole}. "
    "Give decimal: point to confirm it, or decimal: comma if the dots stand between thousands.",
    "State the file's decimal mark with the key `decimal`.",
)
VALUE_TAKEN_AS_MISSING = Code(
    "value-taken-as-missing",
    "warning",
    "{value} is taken for a missing-value code. Give missing: [{value}] to confirm it, "
    "or missing: [] if it is a value.",
    "List the file's codes for a missing value under the key `missing`.",
)
VALUE_MAY_BE_MISSING = Code(
    "value-may-be-missing",
    "doubtful",
    "{value} is counted, but may be a missing-value code. The key missing lists the codes.",
    "List the file's codes for a missing value under the key `missing`, or give `missing: []` if it has none.",
)
UNITS_DIFFER = Code(
    "units-differ",
    "warning",
    "The unit {used} from {used_source} is used, but {other_source} says {other}.",
    "Check which unit is right, and correct the other.",
)
UNIT_NOT_RECOGNISED = Code(
    "unit-not-recognised",
    "warning",
    "'{label}' in {source} is not taken for the unit, so the values are taken as {unit}. To settle it, {remedy}.",
    "Check the unit of the values, and state it.",
)
UNIT_ASSUMED = Code(
    "unit-assumed",
    "doubtful",
    "The values are taken as {unit}, although {reason}. To settle it, {remedy}.",
    "Check the unit of the values, and state it with the key `unit`.",
)
COLUMN_ASSUMED = Code(
    "column-assumed",
    "doubtful",
    "The column '{name}' is read, although {reason}. Name it with the key column to confirm it.",
    "Give the whole heading of the column that is meant under the key `column`.",
)
SHEET_ASSUMED = Code(
    "sheet-assumed",
    "doubtful",
    "The sheet '{sheet}' is read, although {others} may hold values too. Name it with the key sheet to confirm it.",
    "Name the sheet with the key `sheet`.",
)
SHEET_PASSED_OVER = Code(
    "sheet-passed-over",
    "doubtful",
    "The sheet {others} is not read, although it has similar numbers. If they belong to this table, put all rows on "
    "one sheet. Otherwise name the sheet that is read with the key sheet.",
    "Put all rows of the table on one sheet, or name the sheet with the key `sheet`.",
)
BLOCK_PASSED_OVER = Code(
    "block-passed-over",
    "doubtful",
    "Only column {read} is read, although column {others} seems to continue it. If the table is printed in blocks side "
    "by side, put them one below the other. Otherwise give each column a heading of its own.",
    "Put the blocks of the table one below the other, or give each column a heading of its own.",
)
HEADING_NOT_UNDERSTOOD = Code(
    "heading-not-understood",
    "warning",
    "The words '{words}' in the heading are not understood, so the values are used as they stand. If that is right, "
    "shorten the heading or name the column by its whole heading.",
    "Check that the column has the quantity that is wanted. To confirm it, give its whole heading under the key that "
    "names the column, such as `column`, `level_column` or `columns`.",
)
COLUMN_HIDDEN = Code(
    "column-hidden",
    "warning",
    "The column '{name}' is hidden in the workbook, but is read.",
    "Show the column in the workbook if its values hold, or delete it if they do not.",
)
CURVE_OF_TAILWATER = Code(
    "curve-of-tailwater",
    "doubtful",
    "The levels are taken as the reservoir's, although '{title}' speaks of the tailwater. "
    "Name the column with the key level_column to confirm it.",
    "Give the table of the reservoir's levels, or name the column with the key `level_column`.",
)
TURBINES_COUNTED_TWICE = Code(
    "turbines-counted-twice",
    "doubtful",
    "The outflow may include the turbines, as the table has the heading '{heading}', and the power station's discharge "
    "is added to it. Name the column of the outflow without the turbines with the key discharge_column.",
    "With the key `power_station`, the rating must have only what passes the spillways and the crests.",
)
UNIT_ELSEWHERE = Code(
    "unit-elsewhere",
    "doubtful",
    "The column has no unit, so the values are taken as {unit}, but {source} has {other}. To settle it, {remedy}.",
    "Check the unit of the values, and state it with the key `unit`.",
)
TAILWATER_COLUMN_NOT_READ = Code(
    "tailwater-column-not-read",
    "doubtful",
    "The column '{name}' is not read, so the normal level of the tailwater is used. If the column has the tailwater's "
    "level, name it with the key tailwater.",
    "Name the column with the key `tailwater`, or remove it if it holds something else.",
)
TYPICAL_VALUE_REPLACED = Code(
    "typical-value-replaced",
    "unused",
    "The key {name} of the typical monolith has no effect, because the column '{column}' replaces it in every row.",
    "Change the value in the table, or empty the cells that are to take the typical one. Otherwise remove the key.",
)
ROW_HAS_ONLY_NAME = Code(
    "row-has-only-name",
    "warning",
    "The row in line {lines} has only a name, and is taken for a typical monolith. The key skip_lines leaves it out.",
    "Fill in the row if it is a monolith, or list it under `skip_lines` if it is a title or a remark.",
)
MONOLITH_SIZE_MISSING = Code(
    "monolith-size-missing",
    "doubtful",
    "The cell in line {lines} is empty, and the typical monolith has no value either, so it is {taken}.",
    "Fill in the cell, or give the typical monolith a value.",
)
CELL_WITHOUT_NUMBER = Code(
    "cell-without-number",
    "warning",
    "The cell in line {lines} has no number, so the typical one is used.",
    "Fill in the number, or empty the cell to confirm the typical value.",
)
EMPTY_CELL_KEEPS_PART = Code(
    "empty-cell-keeps-part",
    "warning",
    "The column '{name}' is empty in line {lines}, so that monolith has the typical one's {part}. "
    "An empty cell does not mean no.",
    "Fill in the cell. If the monolith lacks the part, write `none` in a column that is headed with the part's key.",
)
COLUMN_REMOVES_SCATTER = Code(
    "column-removes-scatter",
    "doubtful",
    "A plain number makes {key} a constant. Head the column {key}.mean to keep its scatter.",
    "Add `.mean` to the heading. If a constant is meant, give the typical monolith a plain number too.",
)
TABLE_KEY_UNUSED = Code(
    "table-key-unused",
    "unused",
    "The key {key} has no effect, because {reason}.",
    "Remove the key, or check that the file is read as you meant. The command `check` shows how it is read.",
)
KEY_NEEDS_TABLE = Code(
    "key-needs-table",
    "unused",
    "The key {key} of {owner} has no effect, because it acts on a file and the values are written in place.",
    "Remove the key. All of `values` count, so take out those that are not measurements.",
)
KEPT_LINE_UNUSED = Code(
    "kept-line-unused",
    "unused",
    "Line {lines} in keep_lines has no effect, because {reason}.",
    "Check the numbers of the lines. They count from the top of the file, with its titles and its header.",
)
COLUMN_EMPTY = Code(
    "column-empty",
    "unused",
    "The column '{name}' has no effect, because it is empty. It sets {key} for no monolith.",
    "Fill in the column or remove it. To keep it empty, give it as `ignore` under the key `columns`.",
)
CELL_OVERRULED = Code(
    "cell-overruled",
    "unused",
    "The column '{name}' has no effect in line {lines}, because the column '{other}' replaces or removes its value.",
    "Empty one of the two cells.",
)
WHOLE_PART_REMOVED = Code(
    "whole-part-removed",
    "doubtful",
    "In line {lines}, `none` in the column '{name}' removes all of {part}. If that is meant, write it in a column "
    "with the heading {part}.",
    "To keep the part, give the cell a value, or leave it empty for that of the typical monolith.",
)
ITEM_RENUMBERED = Code(
    "item-renumbered",
    "doubtful",
    "In line {line}, an earlier item of {key} is removed, so item {old} becomes item {new}. The case names the "
    "variable {name}, which there follows the new numbers.",
    "State the values in the items themselves, or list the item that is removed last.",
)
