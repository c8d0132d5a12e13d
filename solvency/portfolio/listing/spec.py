"""The keys of the portfolio file that concern a claims listing."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from solvency.readers.options import PERIOD_MONTHS, FileOptions, PeriodName, Wanted, period_name
from solvency.reserving.judgement import NamedOrigins, Reasoned
from solvency.schema import Label, Money, Name, Number, Rate, Schema, Sectioned

Uplift = Annotated[Rate, Field(ge=-1, le=10)]
_Period = Annotated[PeriodName, BeforeValidator(period_name)]
_MOST_FILES = 1_000
_MOST_RULES = 100


def one_or_more(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class ListingColumns(Schema):
    origin: Label
    valuation: Label
    paid: Label
    case_movement: Label | None = None
    claim: Label | None = None


class ListingSpec(FileOptions):
    """Rows of movements, read once for all lines."""

    file: Annotated[
        tuple[Name, ...],
        BeforeValidator(one_or_more),
        Field(min_length=1, max_length=_MOST_FILES),
    ]
    unit: Annotated[Number, Field(gt=0, le=1e12)] | None = None  # None is the portfolio's
    columns: ListingColumns
    origin_period: _Period = "year"
    development_period: _Period | None = None

    @field_validator("file")
    @classmethod
    def _once_each(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if len(set(names)) < len(names):
            raise ValueError("a file is named twice, so its rows would count twice. Keep one")
        return names

    @field_validator("where")
    @classmethod
    def _of_lines(cls, _: object) -> object:
        raise ValueError("each line chooses its own rows: move this under the lines' `claims`")

    @field_validator("year_end")
    @classmethod
    def _calendar_years(cls, month: int | None) -> int | None:
        if month not in (None, 12):
            raise ValueError("a listing's origins are calendar periods: remove this key")
        return month

    @model_validator(mode="after")
    def _periods_fit(self) -> Self:
        if self.development_months > self.origin_months:
            raise ValueError("development_period is longer than origin_period: shorten it")
        return self

    @property
    def origin_months(self) -> int:
        return PERIOD_MONTHS[self.origin_period]

    @property
    def development_months(self) -> int:
        """A year, unless the origins are shorter."""
        return PERIOD_MONTHS[self.development_period or self.origin_period]


class FirstOrigin(Reasoned):
    """The oldest `origin` of the triangles. It may be given bare."""

    origin: Label
    uplift: Uplift = 0.0  # on the case reserves of the older ones

    @model_validator(mode="before")
    @classmethod
    def _bare_origin(cls, value: object) -> object:
        return value if isinstance(value, dict | FirstOrigin) else {"origin": value}


class AsideSpec(Reasoned):
    name: Name
    where: dict[Label, Wanted] = Field(default_factory=dict)
    above: Annotated[Money, Field(ge=0)] | None = None
    uplift: Uplift = 0.0

    @model_validator(mode="after")
    def _chooses(self) -> Self:
        if not self.where and self.above is None:
            raise ValueError("say which claims: give where, above, or both")
        return self


class LineClaims(Sectioned, Reasoned):
    where: dict[Label, Wanted] = Field(default_factory=dict)
    first_origin: FirstOrigin | None = None
    set_aside: Annotated[tuple[AsideSpec, ...], Field(max_length=_MOST_RULES)] = ()


class LayerSpec(Reasoned):
    """Of each claim, what is over `retention` is ceded, up to `limit`."""

    retention: Annotated[Money, Field(ge=0)]
    limit: Annotated[Money, Field(gt=0)] | None = None
    origins: NamedOrigins | None = None


Treaty = Annotated[
    tuple[LayerSpec, ...],
    BeforeValidator(one_or_more),
    Field(min_length=1, max_length=_MOST_RULES),
]
