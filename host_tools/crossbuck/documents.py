"""TOML files that people type: their value types, and errors that name the key and the fix."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from . import units
from .errors import Refusal, quoted, suggest
from .files import read_text
from .toml_text import parse_toml

MOST_BYTES = 1_000_000
LONGEST_SETTING_MS = 7 * units.DAY_MS
LONGEST_NAME = 64
Key = tuple[str | int, ...]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)


class BadKey(Exception):
    """A value that is well formed, but contradicts the rest of the file."""

    def __init__(self, key: Key, message: str) -> None:
        super().__init__(message)
        self.key = key


def read_length(text: object) -> float:
    length_m = units.LENGTH.read(text)
    if not 0.001 <= length_m <= 100_000:
        raise ValueError(f"{quoted(text)} is out of range. Give a length from 1 mm to 100 km.")
    return length_m


def read_speed(text: object) -> float:
    speed_mps = units.SPEED.read(text)
    if not 0.001 <= speed_mps <= 500 / 3.6:
        raise ValueError(f"{quoted(text)} is out of range. Give a speed above 0, up to 500 km/h.")
    return speed_mps


def time_from(least_ms: int) -> Callable[[object], int]:
    def read(text: object) -> int:
        time_ms = round(units.TIME.read(text))
        if not least_ms <= time_ms <= LONGEST_SETTING_MS:
            least = units.setting(least_ms)
            raise ValueError(f"{quoted(text)} is out of range. Give a time from {least} to 7 days.")
        return time_ms

    return read


def read_name(text: object) -> str:
    if not isinstance(text, str):
        raise ValueError(f'{quoted(text)} is not a name. Write a name in quotes, as "1WT".')
    # The first character keeps a spreadsheet from taking a name in a trace for a formula.
    if not (text[:1].isalnum() or text[:1] == "_") or text != text.strip():
        raise ValueError(
            f"{quoted(text)} must start with a letter or digit, and not end in a space."
        )
    if len(text) > LONGEST_NAME or not text.isprintable():
        raise ValueError(f"a name is one line of {LONGEST_NAME} characters at most. Shorten it.")
    return text


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


Name = Annotated[str, BeforeValidator(read_name)]
Length = Annotated[float, BeforeValidator(read_length)]
Speed = Annotated[float, BeforeValidator(read_speed)]
Time = Annotated[int, BeforeValidator(time_from(1))]
TimeOrZero = Annotated[int, BeforeValidator(time_from(0))]
OneOrMore = BeforeValidator(_as_list)

Document = TypeVar("Document", bound=Table)


def read_document(path: Path, what: str, schema: type[Document]) -> Document:
    data = parse_toml(path, *read_text(path, what, MOST_BYTES))
    if not data:
        raise Refusal(f"{path}: the {what} is empty. It must start with: format = 1")
    if data.get("format") == "1":
        data["format"] = 1
    if data.get("format", 1) != 1:
        raise Refusal(
            f"{path}: format: this crossbuck reads format = 1, not {data['format']!r:.20}."
            " Correct it, or upgrade crossbuck."
        )
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        # A misspelt key also makes the right one missing. The misspelling is the cause.
        problems = sorted(error.errors(), key=lambda problem: problem["type"] == "missing")
        lines = [refusal(path, p["loc"], explain(p, schema)).args[0] for p in problems[:10]]
        raise Refusal("\n".join(lines)) from None


def refusal(path: Path, key: Key, message: str) -> Refusal:
    parts = (
        f"[{part + 1}]" if isinstance(part, int) else "." + _bare(part)
        for part in key
        if part != "[key]"
    )
    return Refusal(f"{path}: {''.join(parts).lstrip('.')}: {message}")


def _bare(part: str) -> str:
    return part if re.fullmatch(r"[\w-]{1,64}", part) else quoted(part)


_EXPECTED = {
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "int_type": "a whole number",
    "list_type": "a list in [ ], or tables headed with [[double brackets]]",
    "dict_type": "a table of key = value",
    "model_type": "a table, such as { key = value }",
}


def explain(problem: ErrorDetails, schema: type[Table]) -> str:
    kind, key = problem["type"], problem["loc"]
    if kind == "extra_forbidden":
        return "unknown key. " + suggest(str(key[-1]), _fields(schema, key[:-1]))
    if kind == "missing":
        example = _fields(schema, key[:-1])[str(key[-1])].description
        return f"this key is missing. Add it, as: {example}"
    if kind == "value_error":
        return str(problem["ctx"]["error"])
    if kind in _EXPECTED:
        return f"expected {_EXPECTED[kind]}, not {quoted(problem['input'])}."
    if kind == "too_short":
        return "this is empty. Give at least one."
    if kind == "too_long":
        return f"there may be {problem['ctx']['max_length']} of these at most. Split the file."
    return problem["msg"].replace("Input should be", "use") + "."


def _fields(schema: type[Table], key: Key) -> dict[str, Any]:
    """The keys that the table at `key` may have."""
    fields = {field.alias or name: field for name, field in schema.model_fields.items()}
    if not key:
        return fields
    inner, depth = _inner_table(fields[str(key[0])].annotation)
    assert inner is not None
    return _fields(inner, key[1 + depth :])


def _inner_table(annotation: Any) -> tuple[type[Table] | None, int]:
    """The table type inside an annotation, and how many lists and dicts stand around it."""
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return annotation, 0
    for argument in get_args(annotation):
        inner, depth = _inner_table(argument)
        if inner is not None:
            return inner, depth + (getattr(annotation, "__origin__", None) in (list, dict))
    return None, 0
