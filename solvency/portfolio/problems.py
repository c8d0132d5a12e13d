"""Every problem in a portfolio file, gathered with its line and key."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from solvency.errors import InputError
from solvency.portfolio.document import Document, Location
from solvency.schema import Schema, nearest

_S = TypeVar("_S", bound=Schema)

_PLAINER = {
    "missing": "this key is required. Add it",
    "model_type": "give keys and values here",
    "dict_type": "give keys and values here",
    "tuple_type": "give a list here, as [a, b] or with a dash before each item",
    "string_type": "give text here, in quotes if need be",
    "float_parsing": "give a number, with a decimal point and no thousands separator",
    "float_type": "give a number",
    "int_parsing": "give a whole number, with no thousands separator",
    "int_from_float": "give a whole number",
    "int_type": "give a whole number",
    "bool_parsing": "give true or false",
    "bool_type": "give true or false",
}


class Problems:
    def __init__(self, document: Document) -> None:
        self.document = document
        self._found: dict[str, int] = {}  # each message, with its line in the file

    def __len__(self) -> int:
        return len(self._found)

    def add(self, loc: Location, message: str) -> None:
        where = self.document.where(loc)
        key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in loc)
        text = ": ".join(filter(None, (where, key.removeprefix("."), message)))
        self._found.setdefault(text, int(where.rpartition(" ")[2]))

    @contextmanager
    def at(self, *loc: str | int) -> Iterator[None]:
        """Note an `InputError` against a key, and carry on."""
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.add(loc, problem)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*sorted(self._found, key=self._found.__getitem__))

    def validate(
        self, schema: type[_S], data: object, loc: Location, fallback: Mapping[str, Any]
    ) -> tuple[_S | None, set[str | int]]:
        """The checked data, and the keys left out because they are wrong.

        What remains can still be looked into, with `fallback` in place of required keys.
        """
        try:
            return schema.model_validate(data), set()
        except ValidationError as error:
            details = error.errors()
        self._add_all(schema, data, loc, details)
        wrong = {detail["loc"][0] for detail in details if detail["loc"]}
        if not isinstance(data, dict):
            return None, wrong
        # A misspelt key is missing under its right name, which must not be reported again.
        meant = {_meant(str(key), schema) for key in wrong}
        sound = {key: value for key, value in data.items() if key not in wrong}
        try:
            return schema.model_validate({**fallback, **sound}), wrong | meant
        except ValidationError as error:
            self._add_all(schema, data, loc, error.errors())
            return None, wrong

    def _add_all(
        self, schema: type[Schema], data: object, loc: Location, details: list[ErrorDetails]
    ) -> None:
        places = [_place(data, detail) for detail in details]
        unknown = {
            (*place[:-1], _meant(str(place[-1]), _owner(schema, detail["loc"][:-1])))
            for place, detail in zip(places, details, strict=True)
            if detail["type"] == "extra_forbidden"
        }
        seen: set[Location] = set()
        for place, detail in zip(places, details, strict=True):
            # A value that fits no member of a union fails once for each: the deepest says most.
            deeper = any(other[: len(place)] == place != other for other in places)
            if place in seen or (deeper and detail["type"].endswith("_type")):
                continue
            if detail["type"] != "missing" or place not in unknown:
                seen.add(place)
                self.add((*loc, *place), _message(schema, detail))


def checked_arguments(schema: type[_S], given: Mapping[str, Any]) -> _S:
    """Flags or keywords that stand in for keys of the file, refused in the same words."""
    try:
        return schema.model_validate(given)
    except ValidationError as error:
        problems = (f"{one['loc'][0]}: {_message(schema, one)}" for one in error.errors())
        raise InputError(*problems) from None


def _place(data: Any, detail: ErrorDetails) -> Location:
    """The error's location without the steps that only the schema has."""
    place: list[str | int] = []
    for step in detail["loc"]:
        if isinstance(data, dict) and str(step) in data:
            place.append(str(step))
            data = data[str(step)]
        elif isinstance(data, list) and isinstance(step, int):
            place.append(step)
            data = data[step]
    return (*place, detail["loc"][-1]) if detail["type"] == "missing" else tuple(place)


def _message(schema: type[Schema], detail: ErrorDetails) -> str:
    kind, given = detail["type"], detail["input"]
    if kind == "extra_forbidden":
        key, keys = str(detail["loc"][-1]), _owner(schema, detail["loc"][:-1]).model_fields
        fix = "Put a space after the colon." if ":" in key else nearest(key, keys)
        return f"unknown key. {fix}"
    if kind == "missing" and detail["loc"][-1] == "cumulative":
        return "this key is required. Give true for totals to date, or false for increments."
    if kind == "literal_error" and (choices := re.findall(r"'(\w+)'", detail["msg"])):
        return f"{given!r} is not a choice here. {nearest(str(given), choices)}"
    text = _PLAINER.get(kind) or detail["msg"].removeprefix("Value error, ")
    text = text.replace("Input should be", "give a value", 1).replace("a value a ", "a ")
    if kind not in ("missing", "value_error") and not isinstance(given, dict | list):
        text += " (it is empty)" if given is None else f", not {given!r:.60}"
    return (text if text.endswith((".", "?")) else f"{text}.") + _hint(schema, detail)


def _hint(schema: type[Schema], detail: ErrorDetails) -> str:
    given, limits = detail["input"], detail.get("ctx", {})
    if detail["type"] == "model_type":
        keys = _owner(schema, detail["loc"]).model_fields
        return f" The keys are: {', '.join(keys)}."
    most = limits.get("le", limits.get("lt"))
    if isinstance(given, int | float) and most is not None and 0 < given / 100 <= most <= 1:
        return f" For a percentage, write {given:g}%."
    return ""


def _meant(key: str, schema: type[BaseModel]) -> str:
    key = key.partition(":")[0]
    offered = re.fullmatch(r"Did you mean '(\w+)'\?", nearest(key, schema.model_fields))
    return offered[1] if offered else key


def _owner(schema: type[BaseModel], loc: Location) -> type[BaseModel]:
    """The schema that holds the keys at `loc`."""
    for step in loc:
        if field := schema.model_fields.get(str(step)):
            schema = next(_schemas_in(field.annotation), schema)
    return schema


def _schemas_in(annotation: object) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _schemas_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
