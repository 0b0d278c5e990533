"""Options that take or write decimal commas."""

from typing import Annotated, Any

import typer

DecimalComma = Annotated[
    bool, typer.Option("--decimal-comma", help="Write CSV with decimal commas and semicolons, for a Nordic Excel.")
]


def _number(text: str) -> float:
    from pmcd_ot.reading.numbers import parse_number

    try:
        return parse_number(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def number_option(description: str) -> Any:
    """Return an option for a number, which may have a decimal point or a decimal comma."""
    return typer.Option(help=description, parser=_number, metavar="NUMBER")
