"""What a user may state about a file. Whatever is left out is worked out, or asked for."""

import codecs
import re
from contextlib import suppress
from datetime import date, datetime
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from solvency.errors import InputError
from solvency.schema import Count, Label, Schema

PERIOD_MONTHS = {"year": 12, "half_year": 6, "quarter": 3, "month": 1}
_SPELLINGS = {"annual": "year", "annually": "year", "half": "half_year"}
_CELL = r"[A-Z]{1,3}[1-9][0-9]{0,6}"


def period_name(value: object) -> object:
    if not isinstance(value, str):
        return value
    word = re.sub(r"[ -]", "_", value.strip().lower())
    return _SPELLINGS.get(word, word.removesuffix("ly").removesuffix("s"))


def _lower(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _wanted(value: object) -> object:
    """Cells are compared as text, and several values may be wanted from one column."""
    values = value if isinstance(value, list | tuple) else [value]
    return tuple(str(each) if isinstance(each, bool | float) else each for each in values)


Layout = Literal["wide", "long", "calendar"]
PeriodName = Literal["year", "half_year", "quarter", "month"]
Wanted = Annotated[tuple[Label, ...], BeforeValidator(_wanted), Field(min_length=1)]


class Columns(Schema):
    """The headings of a long file's columns."""

    origin: Label | None = None
    development: Label | None = None
    valuation: Label | None = None
    value: Label | None = None
    claim: Label | None = None  # claim numbers, so that different claims' amounts to date add up

    @model_validator(mode="after")
    def _one_time_column(self) -> Self:
        if self.development is not None and self.valuation is not None:
            raise ValueError("give development or valuation, not both")
        return self


class FileOptions(Schema):
    """Where a table is in its file, and how its cells are written."""

    sheet: Label | None = None
    range: str | None = None  # C6:K14, or C6 for the table whose top left corner is there
    where: dict[Label, Wanted] = Field(default_factory=dict)
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None  # whether 01/02/2024 is 1 February
    encoding: str | None = None
    separator: str | None = None
    year_end: Annotated[Count, Field(ge=1, le=12)] | None = None  # last month of a fiscal year

    @field_validator("range")
    @classmethod
    def _cells(cls, value: str | None) -> str | None:
        if value is None:
            return None
        cells = re.sub(r"[$\s]", "", value).upper()
        if not re.fullmatch(f"{_CELL}(:{_CELL})?", cells):
            raise ValueError(f"{value!r} is not a range: write C6:K14, or C6 for its first cell")
        return cells

    @field_validator("encoding")
    @classmethod
    def _codec(cls, value: str | None) -> str | None:
        try:
            if value is not None:
                "a".encode(codecs.lookup(value).name)
        except (LookupError, ValueError):
            raise ValueError(f"{value!r} is not an encoding: try utf-8 or cp1252") from None
        return value

    @field_validator("separator")
    @classmethod
    def _character(cls, value: str | None) -> str | None:
        if value is None:
            return None
        character = {"tab": "\t", "\\t": "\t", "space": " "}.get(value.lower(), value)
        if len(character) != 1 or character in '"\r\n':
            raise ValueError("give one character, such as ';', or tab or space")
        return character


class ReadOptions(FileOptions):
    """How to read a triangle."""

    cumulative: bool
    layout: Annotated[Layout, BeforeValidator(_lower)] | None = None
    columns: Columns | None = None
    origin_period: Annotated[PeriodName, BeforeValidator(period_name)] | None = None
    development_period: Annotated[PeriodName, BeforeValidator(period_name)] | None = None
    first_age: Annotated[Count, Field(ge=1, le=12)] | None = None  # months, of the first column
    # Every diagonal is at a year end but the latest, which is at the valuation date.
    last_diagonal: Annotated[Literal["partial"], BeforeValidator(_lower)] | None = None
    regroup_to_years: bool = False
    ratio_to: Label | None = (
        None  # the heading of the premium that the cells are ratios to, or none
    )

    @model_validator(mode="after")
    def _one_reading(self) -> Self:
        if self.last_diagonal and self.first_age not in (None, 12):
            raise ValueError(
                "give `last_diagonal: partial` if the earlier diagonals are at year ends, or "
                f"`first_age: {self.first_age}` if all are at one time of year, but not both"
            )
        return self

    @property
    def premium(self) -> str | None:
        """The heading under `ratio_to`, unless that only confirms that the cells are money."""
        return None if _lower(self.ratio_to) == "none" else self.ratio_to


def checked_date(value: object, where: str) -> date | None:
    """The keyword `valuation_date`, which is a date or ISO text."""
    if isinstance(value, str):
        with suppress(ValueError):
            return date.fromisoformat(value.strip())
    if isinstance(value, datetime) and value == value:  # pandas' missing date equals nothing
        value = value.date()
    if value is None or type(value) is date:
        return value
    raise InputError(f"{where}: valuation_date: {value!r} is not a date. Write it as 2026-03-31.")


class SeriesOptions(FileOptions):
    """How to read one amount a period, such as earned premium or a price index."""

    column: Label | None = None  # the heading of the amounts, where there are several
