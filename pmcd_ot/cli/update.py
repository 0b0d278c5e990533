"""The command that updates a variable with test results."""

import re
from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pmcd_ot.cli import options
from pmcd_ot.cli.decimals import number_option
from pmcd_ot.cli.options import Json
from pmcd_ot.errors import Fault, InputError, Remedy

if TYPE_CHECKING:
    from pmcd_ot.reliability.updating import Posterior


def _show_posterior(found: "Posterior") -> None:
    from pmcd_ot.report.terminal.console import say

    say(f"{found.tests} tests with mean {found.test_mean:.5g}.")
    say(f"Posterior of the mean: expectation {found.mean:.5g}, variance {found.variance:.4g}.")
    say(
        f"Scatter: inherent {found.inherent_sd:.4g}, statistical {found.variance**0.5:.4g}, "
        f"measurement {found.measurement_sd:.4g}, transformation {found.transformation_sd:.4g}."
    )
    say(f"The assessment would use {found.marginal.describe()}. In a case file, give the variable as:\n")


def _show_entry(tests: Iterable[float], settings: dict[str, Any]) -> None:
    """Show the variable as a case file has it."""
    import yaml

    from pmcd_ot.report.terminal.console import say

    entry = {"values": [float(f"{value:.12g}") for value in tests], **settings}
    text = yaml.safe_dump({"update": entry}, default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**6)
    # YAML in braces may be broken at any space, so the lines can be pasted as they are.
    say("  " + text.rstrip(), indent="    ")


def _filters(pairs: Iterable[str]) -> dict[str, list[str]]:
    """Return the key `where` from its options."""
    filters: dict[str, list[str]] = {}
    for pair in pairs:
        column, sign, value = pair.partition("=")
        if not sign:
            raise InputError(f"--where: write COLUMN=VALUE, not '{pair[:40]}'")
        filters.setdefault(column, []).append(value)
    return filters


def _as_options(remedy: Remedy) -> str:
    parts = []
    for key, stated in remedy.items():
        values = stated if isinstance(stated, list) else [stated]
        if isinstance(stated, dict):
            lists = {column: own if isinstance(own, list) else [own] for column, own in stated.items()}
            values = [f"{column}={value}" for column, own in lists.items() for value in own]
        # Double quotes are understood by the shells of Windows too.
        words = [text if re.fullmatch(r"[\w./=-]+", text) else f'"{text}"' for text in map(str, values)]
        parts += [f"--{key.replace('_', '-')} {word}" for word in words]
    return " ".join(parts)


def _with_options(fault: Fault) -> Fault:
    """Return the fault with its remedies as options, since this command has no case to put keys in."""
    choices = list(filter(None, map(_as_options, fault.remedies)))
    advice = "\n  To settle it, add to the command:\n    " + "\n  or\n    ".join(choices) if choices else ""
    return replace(fault, cause=fault.cause + advice, remedies=())


def update(
    values: Annotated[list[str] | None, typer.Argument(help="The test results, unless --table has them.")] = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Read the test results from this CSV or xlsx file.")
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="Read this column, if the table has several.")
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="Read this sheet, if the column does not tell which.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="The results are in this unit, if the table states none.")
    ] = None,
    to: Annotated[
        str | None, typer.Option(metavar="UNIT", help="Convert the results to this unit. The prior must be in it too.")
    ] = None,
    header_line: Annotated[
        int | None, typer.Option(metavar="N", help="The line that has the headings, or 0 if there are none.")
    ] = None,
    first_line: Annotated[int | None, typer.Option(metavar="N", help="The results start in this line.")] = None,
    last_line: Annotated[int | None, typer.Option(metavar="N", help="The results end in this line.")] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help="Read only the rows that have this value. This may be repeated."),
    ] = None,
    delimiter: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The columns are divided by comma, semicolon, tab, bar, space or none."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The table has this encoding, such as cp1250.")
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="The table's decimal mark is point or comma.")
    ] = None,
    missing: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE",
            help="A code for a missing value, or none if the table has no such code. This may be repeated.",
        ),
    ] = None,
    value_flags: Annotated[
        list[str] | None,
        typer.Option(metavar="MARK", help="Read numbers without this mark, such as E in 38 E. This may be repeated."),
    ] = None,
    skip_lines: Annotated[
        list[int] | None, typer.Option(metavar="N", help="Leave out this line. This may be repeated.")
    ] = None,
    keep_lines: Annotated[
        list[int] | None, typer.Option(metavar="N", help="Take this line as a result. This may be repeated.")
    ] = None,
    prior_mean: Annotated[float | None, number_option("The expected value of the mean before the tests.")] = None,
    prior_sd: Annotated[float | None, number_option("The standard deviation of the mean before the tests.")] = None,
    sd: Annotated[
        float | None, number_option("The standard deviation of single results. It is estimated if left out.")
    ] = None,
    sd_weight: Annotated[
        float | None, number_option("Treat --sd as an estimate with this many degrees of freedom.")
    ] = None,
    measurement_cov: Annotated[float, number_option("The CoV of the measurement error of one test.")] = 0.0,
    transformation_cov: Annotated[
        float, number_option("The CoV of the error in deriving the property from the tests.")
    ] = 0.0,
    variance_reduction: Annotated[
        float, number_option("Averaging over the failure plane reduces the variance by this factor, Γ².")
    ] = 1.0,
    as_json: Json = False,
) -> None:
    """Update a variable with test results (I:8)."""
    from pmcd_ot.catalogue.measurements import Update
    from pmcd_ot.reading.document import Document
    from pmcd_ot.reading.schema import validate
    from pmcd_ot.reading.units import is_unit
    from pmcd_ot.reliability.updating import posterior
    from pmcd_ot.report.terminal.console import say, show_readings
    from pmcd_ot.report.terminal.notices import warn_of

    if bool(values) == bool(table):
        raise InputError("give the test results, or --table")
    source = {
        "table": table and str(table),
        "values": values,
        "column": column,
        "sheet": sheet,
        "unit": unit,
        "first_line": first_line,
        "last_line": last_line,
        "where": _filters(where or []),
        "delimiter": delimiter,
        "encoding": encoding,
        "decimal": decimal,
        "missing": missing,
        "value_flags": value_flags,
        "skip_lines": skip_lines,
        "keep_lines": keep_lines,
    }
    figures = {
        "prior_mean": prior_mean,
        "prior_sd": prior_sd,
        "sd": sd,
        "sd_weight": sd_weight,
        "measurement_cov": measurement_cov,
        "transformation_cov": transformation_cov,
        "variance_reduction": variance_reduction,
    }
    stated: dict[str, Any] = {key: value for key, value in source.items() if value}
    stated |= {key: value for key, value in (figures | {"header_line": header_line}).items() if value is not None}
    spec = validate(Update, Document(stated, "update"))
    try:
        if to and not is_unit(to):
            raise ValueError(f"--to: the unit '{to}' is not known")
        read = spec.read(table).converted(to) if table else None
        tests = read.numbers if read else spec.given_values(to)
        found = posterior(tests, **spec.settings)
    except InputError as error:
        raise InputError(*map(_with_options, error.faults)) from None
    except ValueError as error:
        raise InputError(Fault(str(error), str(table) if table else None)) from None
    readings = [read.reading] if read else []
    notices = read.reading.notices if read else []
    warn_of(notices)
    if as_json:
        warnings = [notice.text for notice in notices]
        options.print_json(**asdict(found), readings=readings, warnings=warnings, notices=notices)
        return
    show_readings(readings)
    _show_posterior(found)
    _show_entry(tests, spec.model_dump(exclude_defaults=True, include=set(spec.settings)))
    own_unit = read.reading.unit if read else unit
    if own_unit and not to:
        say(f"These numbers are in {own_unit}. If the variable has another unit, give that with --to.")
