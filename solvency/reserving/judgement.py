"""The actuary's own choices, as typed in the portfolio file or passed to `assess`."""

from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from solvency.schema import Count, Label, Number, Rate, Schema

TailShape = Literal["exponential", "inverse_power", "weibull"]
Choice = Literal["exclude", "latest_years", "selected_factors", "tail", "exposure", "inflation"]
CHOICES: tuple[Choice, ...] = get_args(Choice)


class Reasoned(Schema):
    reason: str | None = None


def _two(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("give two ages in months, as [12, 24]")
    return value


def _rising(ages: tuple[int, int]) -> tuple[int, int]:
    if not 0 <= ages[0] < ages[1]:
        raise ValueError("give two ages in months, the younger first, as [12, 24]")
    return ages


Months = Annotated[Count, Field(ge=1)]  # months from the start of the origin period
AgeSpan = Annotated[tuple[Count, Count], BeforeValidator(_two), AfterValidator(_rising)]


class Placed(Schema):
    """A stretch of development: between two `ages`, or by its number in this triangle, from 1."""

    development: Annotated[Count, Field(ge=1)] | None = None
    ages: AgeSpan | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.development is None) == (self.ages is None):
            raise ValueError("give either ages in months, as [12, 24], or development")
        return self


class CellRef(Placed):
    origin: Label


class OriginSpan(Schema):
    """The `latest` years of origins; or those `from` one `to` another, with either end open."""

    latest: Annotated[Count, Field(ge=1)] | None = None
    first: Label | None = Field(None, alias="from")
    last: Label | None = Field(None, alias="to")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.latest is None) == (self.first is None and self.last is None):
            raise ValueError("give either {latest: 2} or {from: 2022, to: 2024}")
        return self


def _origins_kind(value: object) -> str:
    return "<span>" if isinstance(value, dict | OriginSpan) else "<list>"


NamedOrigins = Annotated[
    Annotated[tuple[Label, ...], Tag("<list>")] | Annotated[OriginSpan, Tag("<span>")],
    Discriminator(_origins_kind),
]


class Exclusion(Reasoned):
    """One link ratio, one cell, or one diagonal: on other ages, all that overlap it.

    A cell is the amount that arose in that period, and takes with it the link ratio leading to it.
    A diagonal is a year (all its periods), a valuation date, or for undated origins a number.
    """

    link_ratio: CellRef | None = None
    cell: CellRef | None = None
    diagonal: Label | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if [self.link_ratio, self.cell, self.diagonal].count(None) != 2:
            raise ValueError("give exactly one of link_ratio, cell and diagonal")
        return self


class LatestYears(Reasoned):
    """Factors rest on the latest `years` of diagonals. A bare number is read as `years`."""

    years: Annotated[Count, Field(ge=1)]

    @model_validator(mode="before")
    @classmethod
    def _bare_number(cls, value: object) -> object:
        return {"years": value} if isinstance(value, int | float | str) else value


class SelectedFactor(Placed, Reasoned):
    """The factor from one of `ages` to the other, or from `development` to the next period."""

    factor: Annotated[Number, Field(gt=0)]


class Tail(Reasoned):
    """Development beyond the last column: a given `factor`, or a fitted `curve`."""

    factor: Annotated[Number, Field(gt=0)] | None = None
    curve: TailShape | None = None
    standard_error: Annotated[Number, Field(ge=0)] | None = None  # of the factor
    sigma: Annotated[Number, Field(ge=0)] | None = None  # Mack's sigma for the whole tail
    years: Annotated[Count, Field(ge=1, le=100)] | None = None  # length of the tail
    fit_from: Months | None = None  # the first age that a curve is fitted to
    from_age: Months | None = None  # where a given factor starts, if not at the last column

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.factor is None) == (self.curve is None):
            raise ValueError("give either factor or curve")
        if self.curve and self.standard_error is not None:
            raise ValueError("a curve's error comes from its fit: remove standard_error")
        if self.curve and self.from_age is not None:
            raise ValueError("a curve starts at the last column: remove from_age, or use fit_from")
        if not self.curve and self.fit_from is not None:
            raise ValueError("only a curve is fitted: remove fit_from")
        return self


class Exposure(Reasoned):
    """Reserve some origins (default: all) on earned premium instead of their own amounts."""

    method: Literal["bornhuetter_ferguson", "cape_cod"]
    origins: NamedOrigins | None = None
    loss_ratio: Annotated[Rate, Field(gt=0)] | dict[Label, Annotated[Rate, Field(gt=0)]] | None = (
        None
    )
    # Bornhuetter-Ferguson: of one error shared by the origins. Cape Cod: of each origin's own.
    loss_ratio_cv: Annotated[Rate, Field(ge=0, le=1)] | None = None

    @model_validator(mode="after")
    def _loss_ratio_fits_method(self) -> Self:
        if self.method == "bornhuetter_ferguson" and self.loss_ratio is None:
            raise ValueError("bornhuetter_ferguson needs a loss_ratio")
        if self.method == "cape_cod" and self.loss_ratio is not None:
            raise ValueError("cape_cod estimates its own loss ratio: remove loss_ratio")
        return self


class Inflation(Reasoned):
    """Restate past payments by a price `index` (by year), and grow future ones by a yearly rate."""

    index: dict[Count, Annotated[Number, Field(gt=0)]] | None = None
    future_rate: Annotated[Rate, Field(gt=-0.5, lt=1)]


class Elapsed(Reasoned):
    """The `share` of the newest origin's claims that has occurred. It may be given bare."""

    share: Annotated[Rate, Field(gt=0, le=1)]

    @model_validator(mode="before")
    @classmethod
    def _bare_share(cls, value: object) -> object:
        return {"share": value} if isinstance(value, int | float | str) else value


class Judgement(Schema):
    """Everything the actuary may decide for a line. Each field is a key of that line."""

    exclude: tuple[Exclusion, ...] = ()
    latest_years: LatestYears | None = None
    selected_factors: tuple[SelectedFactor, ...] = ()
    tail: Tail | None = None
    exposure: Exposure | None = None
    inflation: Inflation | None = None
    last_sigma: Literal["mack", "log_linear"] = "mack"
    elapsed: Elapsed | None = None

    @property
    def choices(self) -> frozenset[Choice]:
        """The choices actually made, which a method must honour or refuse."""
        return frozenset(name for name in CHOICES if getattr(self, name))
