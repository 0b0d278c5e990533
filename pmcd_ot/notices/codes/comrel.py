"""COMREL scripts and their tables of variables. The place of each notice is the file and its line."""

from pmcd_ot.notices.notice import Code

LINE_TAKEN_FOR_COMMENT = Code(
    "line-taken-for-comment",
    "warning",
    "This line is taken as the rest of a comment: '{text}'.",
    "Put // before the line if it is a comment. Otherwise join it to its statement.",
)
WORD_JOINED = Code(
    "word-joined",
    "warning",
    "A word broken over two lines is read as '{word}'.",
    "Join the two lines in the script, or add the operator that is missing between them.",
)
NAME_IN_OTHER_CASE = Code(
    "name-in-other-case",
    "warning",
    "'{word}' is taken as '{name}'.",
    "Spell the name in the script as in the table of variables.",
)
LARGE_COV = Code(
    "large-cov",
    "doubtful",
    "The CoV {cov:g} is taken as {per_cent:g} %. Add % if it is in per cent.",
    "Write the coefficient of variation with a % sign, or give the standard deviation.",
)
BOUNDS_TRUNCATE = Code(
    "bounds-truncate",
    "warning",
    "The variable is truncated from {lower:g} to {upper:g}. The mean and SD are taken as those before truncation.",
    "Empty the cells of the bounds if they are not meant to cut off the distribution.",
)
COLUMN_NOT_KNOWN = Code(
    "column-not-known",
    "unused",
    "The column '{name}' is not used, because its heading is not known.",
    "Give the column a heading that is known, such as Mean, SD, CoV, Lower or Upper, or remove it. Mean and SD are "
    "always read as the moments of the variable itself. Add any correlations to the case.",
)
SHEET_NOT_READ = Code(
    "sheet-not-read",
    "unused",
    "The sheet '{name}' is not used. Only the table of variables is read.",
    "If the sheet has correlations, add them to the case.",
)
ROW_OF_VARIABLES_DOUBTED = Code(
    "row-of-variables-doubted",
    "warning",
    "The row in line {lines} {finding}. If that is wrong, correct the table.",
    "Give the table one row for each variable that counts, and delete the other rows.",
)
SCATTER_WITHOUT_PER_CENT = Code(
    "scatter-without-per-cent",
    "doubtful",
    "The mean is in per cent and is taken as {mean:g}, but the {name} has no % sign and is taken as {value:g}.",
    "Write % in all cells of the row, or in none.",
)
DEGREES_TAKEN_AS_RADIANS = Code(
    "degrees-taken-as-radians",
    "doubtful",
    "The table gives {names} in degrees, but sin and cos take radians, and the script does not convert the angle.",
    "Multiply the angle by PI/180 in the script, or correct the unit in the table.",
)
NUMBER_READ_ONE_WAY = Code(
    "number-read-one-way",
    "doubtful",
    "'{text}' is read as {value:g}, but its mark may stand either before decimals or between thousands.",
    "Write the number with no mark between its thousands, or with more or fewer than three decimals.",
)
VARIABLE_NOT_IN_SCRIPT = Code(
    "variable-not-in-script",
    "unused",
    "No FLIM reads {names}, either itself or through a FUNC.",
    "Check that the script is complete, or remove the rows from the table.",
)
