"""Building blocks for everything a user types: the portfolio file and keyword settings."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from solvency.errors import InputError
from solvency.refusals import explain, refusal

MOST_SIMULATIONS = 10_000_000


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


Number = Annotated[float, BeforeValidator(_number)]
Count = Annotated[int, BeforeValidator(_number)]
Rate = Annotated[float, BeforeValidator(_rate)]  # 0.09 or "9%"
Label = Annotated[str, BeforeValidator(_label)]  # 2019 or "2019Q3"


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
