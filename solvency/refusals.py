"""The schema library's errors in plain words, for a file and for keyword arguments alike."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from solvency.messages import closest, nearest

Location = tuple[str | int, ...]  # the keys and list positions that lead to a value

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


def explain(
    schema: type[BaseModel], data: object, error: ValidationError
) -> Iterator[tuple[Location, str]]:
    """Each place in `data` that is wrong, once, with its fix."""
    details = error.errors()
    places = [_place(data, detail) for detail in details]
    unknown = {
        (*place[:-1], meant(str(place[-1]), _owner(schema, detail["loc"][:-1])))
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
            yield place, _message(schema, detail)


def refusal(where: str, loc: Location, fix: str) -> str:
    """Such as "portfolio.yaml, line 9: lines[0].tail: give either factor or curve."."""
    key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in loc)
    return ": ".join(filter(None, (where, key.removeprefix("."), fix)))


def meant(key: str, schema: type[BaseModel]) -> str:
    """The schema's key that a mistyped one stands for, where that can be told."""
    key = key.partition(":")[0]
    return closest(key, _keys(schema)) or key


def _place(data: Any, detail: ErrorDetails) -> Location:
    """The error's location without the steps that only the schema has."""
    place: list[str | int] = []
    for step in detail["loc"]:
        if isinstance(data, dict) and (step in data or str(step) in data):
            place.append(str(step))
            data = data[step if step in data else str(step)]
        elif isinstance(data, list | tuple) and isinstance(step, int):
            place.append(step)
            data = data[step]
    return (*place, detail["loc"][-1]) if detail["type"] == "missing" else tuple(place)


def _message(schema: type[BaseModel], detail: ErrorDetails) -> str:
    kind, given = detail["type"], detail["input"]
    if kind == "extra_forbidden":
        key, keys = str(detail["loc"][-1]), _keys(_owner(schema, detail["loc"][:-1]))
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


def _hint(schema: type[BaseModel], detail: ErrorDetails) -> str:
    given, limits = detail["input"], detail.get("ctx", {})
    if detail["type"] == "model_type":
        keys = _keys(_owner(schema, detail["loc"]))
        return f" The keys are: {', '.join(keys)}."
    most = limits.get("le", limits.get("lt"))
    if isinstance(given, int | float) and most is not None and 0 < given / 100 <= most <= 1:
        return f" For a percentage, write {given:g}%."
    return ""


def _keys(schema: type[BaseModel]) -> list[str]:
    """As the user types them."""
    return [field.alias or name for name, field in schema.model_fields.items()]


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
