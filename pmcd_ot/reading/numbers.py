"""Numbers and yes or no, as they are typed in Sweden, Norway and Portugal."""

from __future__ import annotations

import math
import numbers
import re

from pmcd_ot.reading.text import fold

MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_PLAIN = re.compile(r"[+-]?([0-9]+(?:\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[0-9]{1,3}([ '’][0-9]{3})+([.,][0-9]*)?")
_DOTS_AND_COMMA = re.compile(r"[+-]?[1-9][0-9]{0,2}((\.[0-9]{3})+,[0-9]+|(\.[0-9]{3}){2,})")
_COMMAS_AND_DOT = re.compile(r"[+-]?[1-9][0-9]{0,2}((,[0-9]{3})+\.[0-9]+|(,[0-9]{3}){2,})")
TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_YES = {"true", "yes", "on", "ja", "sim", "1"}
_NO = {"false", "no", "off", "nej", "nei", "nao", "0"}
LARGEST = 1e150


class AmbiguousNumberError(ValueError):
    """A number such as 1,250, whose mark may be a decimal mark or stand between thousands."""


class NotANumberError(ValueError):
    """Text that is no number. `cause` says so without advice, for a caller that has better advice."""

    def __init__(self, cause: str, advice: str = "") -> None:
        super().__init__(cause + advice)
        self.cause = cause


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this number proves its file to use, if any."""
    text = text.strip().translate(MINUS_SIGNS)
    if TWO_WAYS.fullmatch(text):
        return None
    if _DOTS_AND_COMMA.fullmatch(text) or _COMMAS_AND_DOT.fullmatch(text):
        return "," if _DOTS_AND_COMMA.fullmatch(text) else "."
    if _PLAIN.fullmatch(text.replace(" ", "").replace(",", ".")):
        return next((mark for mark in ",." if mark in text), None)
    return None


def _plain(text: str, mark: str | None, certain: bool) -> str:
    if _GROUPED.fullmatch(text):
        return re.sub("[ '’]", "", text).replace(",", ".")
    if _DOTS_AND_COMMA.fullmatch(text):
        return text.replace(".", "").replace(",", ".")
    if _COMMAS_AND_DOT.fullmatch(text):
        return text.replace(",", "")
    if TWO_WAYS.fullmatch(text) and mark != ("," if "," in text else ".") and (mark or "," in text):
        decimal = text.replace(",", ".")
        whole = re.sub("[.,]", "", text)
        if certain:
            return whole
        raise AmbiguousNumberError(
            f"'{text}' may mean {decimal} or {whole}; write {decimal}0 for the decimal, or {whole}"
        )
    return text.replace(",", ".")


def parse_number(value: object, mark: str | None = None, certain: bool = False) -> float:
    """Reads a finite number.

    Args:
        value: Text or a number.
        mark: The file's decimal mark, where its other numbers show it.
        certain: Whether the other mark is known to stand between thousands, as in `1.250` for 1250.

    Raises:
        ValueError: If it is no number, or may be read in two ways.
    """
    if isinstance(value, str):
        text = _plain(value.strip().translate(MINUS_SIGNS), mark, certain)
        if text.startswith("="):
            raise ValueError(f"the formula '{value[:40]}' has no stored value; open the file in Excel and save it")
        if not _PLAIN.fullmatch(text):
            hint = "; leave out the unit" if re.fullmatch(r"[-+0-9., ]+[^-0-9\s.,][^\s]{0,7}", value) else ""
            raise NotANumberError(f"'{value[:40]}' is not a number", hint)
        number = float(text)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
    else:
        raise ValueError("a number is needed here")
    if not (math.isfinite(number) and abs(number) < LARGEST):
        raise ValueError(f"{str(value)[:40]} is not a usable number")
    return number


def is_number(value: object) -> bool:
    """Whether it is written as a number, even as one that may be read in two ways."""
    try:
        parse_number(value, "," if isinstance(value, str) and "," in value else None)
    except ValueError:
        return False
    return True


def parse_flag(value: object) -> bool:
    word = fold(str(value))
    if word not in _YES | _NO:
        raise ValueError(f"'{str(value)[:40]}' is neither true nor false")
    return word in _YES
