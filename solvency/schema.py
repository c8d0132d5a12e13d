"""Building blocks for everything a user types: the portfolio file and keyword settings."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from solvency.errors import InputError
from solvency.refusals import explain, refusal

MOST_SIMULATIONS = 10_000_000
LARGEST_AMOUNT = 1e18


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("give a number, not true or false")
    return value


def _rate(value: object) -> object:
    if isinstance(value, str) and value.strip().endswith("%"):
        try:
            return float(value.strip()[:-1].strip().replace(",", ".")) / 100
        except ValueError:
            raise ValueError(f"{value!r} is not a percentage: write it as 9% or 0.09") from None
    return _number(value)


def _label(value: object) -> object:
    return str(value) if isinstance(value, int | date) and not isinstance(value, bool) else value


def keyword(value: object) -> object:
    """A keyword in any letter case, with spaces or hyphens for its underscores."""
    return re.sub(r"[ -]", "_", value.strip().lower()) if isinstance(value, str) else value


def _text(text: str) -> str:
    if not text.strip():
        raise ValueError("give some text")
    return text.strip()


def _name(text: str) -> str:
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", text):
        raise ValueError("a name is one line of text, with no control characters")
    return text


Number = Annotated[float, BeforeValidator(_number)]
Count = Annotated[int, BeforeValidator(_number)]
Rate = Annotated[float, BeforeValidator(_rate)]  # 0.09 or "9%"
Label = Annotated[str, BeforeValidator(_label)]  # 2019 or "2019Q3"
Text = Annotated[Label, AfterValidator(_text)]
Name = Annotated[Text, AfterValidator(_name)]
Money = Annotated[Number, Field(ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT)]


class Schema(BaseModel):
    """Frozen, checked input. An unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, values: Mapping[str, Any], where: str = "") -> Self:
        """Validate keyword arguments, raising `InputError` with every problem."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            problems = (refusal(where, *found) for found in explain(cls, values, error))
            raise InputError(*problems) from None


class Sectioned(Schema):
    """A section whose entries are all commented out is as good as absent."""

    @model_validator(mode="before")
    @classmethod
    def _without_empty(cls, value: object) -> object:
        if not isinstance(value, dict) or all(item is not None for item in value.values()):
            return value
        sections = {
            key
            for key, field in cls.model_fields.items()
            if isinstance(field.get_default(call_default_factory=True), tuple | dict | Schema)
        }
        return {key: item for key, item in value.items() if item is not None or key not in sections}
