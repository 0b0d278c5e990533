"""Field types for the file formats, and validation that reports every fault with its line."""

from __future__ import annotations

import ast
import inspect
import numbers
import textwrap
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    PydanticUserError,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from pmcd_ot.errors import Fault, InputError, suggestion
from pmcd_ot.reading.document import Document
from pmcd_ot.reading.key_tree import key_tree, places_of
from pmcd_ot.reading.numbers import parse_flag, parse_number
from pmcd_ot.reading.text import fold
from pmcd_ot.version import FORMAT


def _text(value: object) -> str:
    if not isinstance(value, str | numbers.Real):
        raise ValueError("text is needed here; put it in quotes if it holds brackets, commas or colons")
    text = str(value).strip()
    if not text or any(not c.isprintable() and c not in "\n\t" for c in text):
        raise ValueError("the text is empty or holds control characters")
    return text


def _whole(value: object) -> int:
    number = parse_number(value)
    if number != int(number):
        raise ValueError(f"{number:g} is not a whole number")
    return int(number)


def _listed(value: object) -> object:
    return [value] if isinstance(value, str | numbers.Real | Mapping) else value


def as_pair(value: Any) -> Any:
    if not hasattr(value, "__len__") or isinstance(value, str | Mapping) or len(value) != 2:
        raise ValueError("a pair of two numbers is needed, such as [4.5, 100]; write decimals with a point")
    return tuple(value)


def _format(value: int) -> int:
    if value != FORMAT:
        raise ValueError(f"this version reads format {FORMAT}, not {value}")
    return value


def choice(*words: str) -> BeforeValidator:
    """Accept any of these words, in any letter case and with any accents."""
    known = {fold(word): word for word in words}

    def pick(value: object) -> str:
        if fold(_text(value)) not in known:
            raise ValueError(f"'{str(value)[:40]}' is not known{suggestion(str(value), words)}")
        return known[fold(str(value))]

    return BeforeValidator(pick, json_schema_input_type=Literal[words])


_number = BeforeValidator(lambda value: parse_number(value))
Number = Annotated[float, _number]
Positive = Annotated[float, Field(gt=0), _number]
NonNegative = Annotated[float, Field(ge=0), _number]
Fraction = Annotated[float, Field(ge=0, le=1), _number]
Probability = Annotated[float, Field(gt=0, le=1), _number]
Angle = Annotated[float, Field(gt=-90, lt=90), _number]
Count = Annotated[int, Field(gt=0, le=10**9), BeforeValidator(_whole)]
Whole = Annotated[int, Field(ge=0, le=10**9), BeforeValidator(_whole)]
Flag = Annotated[bool, BeforeValidator(parse_flag)]
Text = Annotated[str, BeforeValidator(_text, json_schema_input_type=str | float)]
Pair = Annotated[tuple[Number, Number], BeforeValidator(as_pair)]
Format = Annotated[int, BeforeValidator(_whole), AfterValidator(_format)]


class _OneOrMany(BeforeValidator):
    """A list that may be written as its only item."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        many = handler(schema)
        return {"anyOf": [many, many["items"]]}


one_or_many = _OneOrMany(_listed)
Texts = Annotated[list[Text], one_or_many]


@cache
def _key_docstrings(kind: type) -> dict[str, str]:
    """Return the string that stands under each key in the source of a class."""
    if not (issubclass(kind, Spec) and inspect.get_annotations(kind)):
        return {}
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(kind))).body
    except (OSError, TypeError, SyntaxError):  # a class that was put together from others has no source
        return {}
    return {
        ast.unparse(key.target): inspect.cleandoc(text.value.value)
        for key, text in pairwise(getattr(definition, "body", ()))
        if isinstance(key, ast.AnnAssign) and isinstance(text, ast.Expr) and isinstance(text.value, ast.Constant)
        if isinstance(text.value.value, str)
    }


class Spec(BaseModel):
    """A part of a file. Unknown keys are errors; letter case in a key is not."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def __pydantic_init_subclass__(cls, **keywords: Any) -> None:
        # A plug-in's class may go to a worker whole, and an older pydantic cannot unpickle one that is not yet built.
        if not cls.__module__.startswith("pmcd_ot."):
            cls.model_rebuild(raise_errors=False)

    @classmethod
    def expanded(cls, data: Any) -> Any:
        """The full form of a part that may be written as a single value."""
        return data

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        # pydantic's `use_attribute_docstrings` would parse the source of every class at each start.
        full = handler(schema)
        described = {key: text for kind in reversed(cls.__mro__) for key, text in _key_docstrings(kind).items()}
        for key, field in handler.resolve_ref_schema(full).get("properties", {}).items():
            if key in described:
                field.setdefault("description", described[key])
        return full

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        data = cls.expanded(data)
        if not isinstance(data, Mapping):
            return data
        fields = cls.model_fields
        known = {}
        for key, value in data.items():
            name = key if key in fields else fold(str(key))
            if name not in fields:
                # The advice rides on the value, since pydantic's error does not say which model it is from.
                known[str(key)] = suggestion(str(key), fields)
            elif name in known:
                raise ValueError(f"the key '{name}' is given twice")
            elif value is None and fields[name].default is None:
                known[name] = ""  # a key left blank is a slip, not a wish for the default
            else:
                known[name] = value
        return known


class Shorthand(Spec):
    """A part that may be written as the value of its first key alone."""

    @classmethod
    def expanded(cls, data: Any) -> Any:
        return data if data is None or isinstance(data, Mapping | list | Spec) else {next(iter(cls.model_fields)): data}

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        full = super().__get_pydantic_json_schema__(schema, handler)
        handler.resolve_ref_schema(full)["type"] = ["object", "number", "string"]
        return full


def at_most_one(spec: Spec, *keys: str) -> None:
    given = [key for key in keys if getattr(spec, key) is not None]
    if len(given) > 1:
        raise ValueError(f"give only one of {' and '.join(given)}")


MOST_PLACES = 3
_CAUSES = {
    "missing": "this key is required",
    "greater_than": "must be greater than {gt:g}, not {input}",
    "greater_than_equal": "must be at least {ge:g}, not {input}",
    "less_than": "must be less than {lt:g}, not {input}",
    "less_than_equal": "must be at most {le:g}, not {input}",
    "too_short": "needs at least {min_length} item(s)",
    "too_long": "has {actual_length} items; the limit is {max_length}",
    "value_error": "{error}",
    "extra_forbidden": "unknown key{input}",
    "model_type": "expected keys with values here",
    "dict_type": "expected keys with values here",
    "list_type": "expected a list here",
    "tuple_type": "expected a list here",
}


def _elsewhere(model: type[BaseModel], path: Sequence[str | int]) -> str:
    """Return the end of the message on an unknown key that belongs in another place; empty for any other."""
    try:
        places = places_of(key_tree(model), str(path[-1]), path[:-1])
    except PydanticUserError:  # a plug-in's key may have a type that no JSON Schema describes
        return ""
    words = [f"under '{place[-1]}'" if place else "at the top of the file" for place in places[:MOST_PLACES]]
    return f" here; it belongs {' or '.join(words)}" if words else ""


def _or_misspelt(model: type[BaseModel], path: Sequence[str | int]) -> str:
    """Return a question if a key of this place has the unknown one in its name, as `crest_level` has `level`."""
    owner = key_tree(model).at(path[:-1])
    known = list(owner.entry.keys) if owner and owner.entry else []
    word = fold(str(path[-1]))
    singular = word.removesuffix("s")
    alike = [name for name in known if word in name.split("_") or singular == name.removesuffix("s")]
    return f". Or did you mean {' or '.join(map(repr, alike[:MOST_PLACES]))}?" if alike else ""


def _fault(model: type[BaseModel], document: Document, error: ErrorDetails, unknown_key_advice: str) -> Fault:
    cause = _CAUSES.get(error["type"], "{message}")
    cause = cause.format(**error.get("ctx", {}), input=error["input"], message=error["msg"])
    if error["type"] == "extra_forbidden":
        if elsewhere := _elsewhere(model, error["loc"]):
            cause = f"unknown key{elsewhere}{_or_misspelt(model, error['loc'])}"
        cause += unknown_key_advice
    elif error["input"] is None or str(error["input"])[:1] == "":
        cause = "a value is missing"
    return document.fault([step for step in error["loc"] if step != "[key]"], cause)


S = TypeVar("S", bound=BaseModel)


def validate(model: type[S], document: Document, unknown_key_advice: str = "") -> S:
    """Return the document's data as a model, or raise all its faults. The advice follows each unknown key."""
    try:
        return model.model_validate(document.data)
    except ValidationError as error:
        details = error.errors(include_url=False)[:1000]
        faults = (_fault(model, document, detail, unknown_key_advice) for detail in details)
        raise InputError(*sorted(faults, key=lambda fault: fault.line or 0)) from None
