"""The actuary's own choices, as typed in the portfolio file or passed to `assess`."""

import math
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from solvency.messages import nearest
from solvency.reserving.uses import USES
from solvency.schema import Count, Label, Money, Name, Number, Rate, Schema, Sectioned, keyword

TailShape = Literal["exponential", "inverse_power", "weibull"]
Choice = Literal[
    "exclude",
    "latest_years",
    "selected_factors",
    "average",
    "drop",
    "pattern",
    "tail",
    "exposure",
    "inflation",
    "select",
]
CHOICES: tuple[Choice, ...] = get_args(Choice)
# Choices on factors that name no cell, age or amount, and so hold at any date and on any layout.
FACTOR_RULES = ("latest_years", "average", "drop", "last_sigma")
Mean = Literal["volume", "simple", "geometric", "regression"]
MEANS: tuple[Mean, ...] = get_args(Mean)
_ROUNDING = 1e-6  # of weights and shares that must come to 100%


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
    """The prior that earned premium gives. With no `select`, `origins` are reserved on it."""

    method: Literal["bornhuetter_ferguson", "cape_cod"] | None = None
    origins: NamedOrigins | None = None
    loss_ratio: Annotated[Rate, Field(gt=0)] | dict[Label, Annotated[Rate, Field(gt=0)]] | None = (
        None
    )
    # Bornhuetter-Ferguson: of one error shared by the origins. Cape Cod: of each origin's own.
    loss_ratio_cv: Annotated[Rate, Field(ge=0, le=1)] | None = None
    trend: Annotated[Rate, Field(gt=-0.5, lt=1)] = 0.0  # of the loss ratio, from year to year
    decay: Annotated[Rate, Field(ge=0, le=1)] = 1.0  # the weight of an origin one year away

    @model_validator(mode="after")
    def _loss_ratio_fits_method(self) -> Self:
        if self.method is None and self.loss_ratio is None:
            raise ValueError("give a loss_ratio, or method: cape_cod to estimate one")
        if self.method != "cape_cod" and (self.trend or self.decay != 1):
            raise ValueError(
                "trend and decay belong to method: cape_cod. Remove them, or give a loss_ratio for "
                "each origin"
            )
        if self.method == "bornhuetter_ferguson" and self.loss_ratio is None:
            raise ValueError("bornhuetter_ferguson needs a loss_ratio")
        if self.method == "cape_cod" and self.loss_ratio is not None:
            raise ValueError("cape_cod estimates its own loss ratio: remove loss_ratio")
        return self


class Inflation(Reasoned):
    """Restate past payments by a price `index` (by year), and grow future ones by a yearly rate."""

    index: dict[Count, Annotated[Number, Field(gt=0)]] | None = None
    future_rate: Annotated[Rate, Field(gt=-0.5, lt=1)]


class OneShare(Reasoned):
    """A choice of one `share`, which may be given bare."""

    share: Annotated[Rate, Field(ge=0, le=1)]

    @model_validator(mode="before")
    @classmethod
    def _bare_share(cls, value: object) -> object:
        return {"share": value} if isinstance(value, int | float | str) else value


class Elapsed(OneShare):
    """The share of the newest origin's claims that has occurred."""

    share: Annotated[Rate, Field(gt=0, le=1)]


class _Worded(Reasoned):
    """A choice of one word, which may be given bare."""

    @model_validator(mode="before")
    @classmethod
    def _bare_word(cls, value: object) -> object:
        return {"use": value} if isinstance(value, str) else value


class Average(_Worded):
    use: Annotated[Mean, BeforeValidator(keyword)]


class Drop(_Worded):
    use: Annotated[Literal["high", "low", "high_low"], BeforeValidator(keyword)]


class Benchmark(Reasoned):
    """The share of the ultimate that is developed, by age in months. They may be given bare."""

    shares: dict[Months, Annotated[Rate, Field(gt=0)]]

    @model_validator(mode="before")
    @classmethod
    def _bare_shares(cls, value: object) -> object:
        if not isinstance(value, dict) or "shares" in value:
            return value
        shares = {age: share for age, share in value.items() if age != "reason"}
        return {"shares": shares, "reason": value.get("reason")}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.shares:
            raise ValueError("give the share developed by each age, as {12: 55%, 24: 100%}")
        if abs((last := self.shares[max(self.shares)]) - 1) > _ROUNDING:
            raise ValueError(
                f"a pattern ends at 100%, and this one at {100 * last:g}%. Give the share of the "
                "ultimate that is developed by each age, written 55% or 0.55, up to the age at "
                "which it is complete"
            )
        if (most := max(self.shares.values())) > 5:
            raise ValueError(
                f"a share of {most:g} is {most:.0%}. Write {most:g}% or {most / 100:g}"
            )
        return self


def _weights(value: object) -> object:
    if isinstance(value, list | tuple):
        raise ValueError("give one method, or each one's weight, as {paid: 50%, incurred: 50%}")
    if not isinstance(value, dict):
        return {keyword(value): 1.0} if value is not None else None
    if len(weights := {keyword(name): weight for name, weight in value.items()}) < len(value):
        raise ValueError("a method is named twice. Keep one")
    return weights


def _adding_up(weights: dict[str, float]) -> dict[str, float]:
    for name in weights:
        if name not in USES:
            raise ValueError(f"{name!r} is not a method to use. {nearest(name, USES)}")
    if abs((total := math.fsum(weights.values())) - 1) > _ROUNDING:
        raise ValueError(f"the weights add up to {100 * total:g}%. Make them add up to 100%")
    return {name: weight / total for name, weight in weights.items() if weight}


def _all_or_named(value: object) -> object:
    if isinstance(value, str | int) and keyword(value) != "all":
        raise ValueError(f"give all, a list such as [{value}], {{latest: 3}} or {{from: , to: }}")
    if isinstance(value, list | tuple) and not value:
        raise ValueError("name at least one origin")
    return "all" if isinstance(value, str) else value


def _scope_kind(value: object) -> str:
    return "<all>" if value == "all" else _origins_kind(value)


Weights = Annotated[
    dict[str, Annotated[Rate, Field(ge=0, le=1)]],
    BeforeValidator(_weights),
    AfterValidator(_adding_up),
]


class Selection(Reasoned):
    """The methods that some origins `use`, by weight; or one origin's stated `ultimate`."""

    origins: Annotated[
        Annotated[Literal["all"], Tag("<all>")]
        | Annotated[tuple[Label, ...], Tag("<list>")]
        | Annotated[OriginSpan, Tag("<span>")],
        Discriminator(_scope_kind),
        BeforeValidator(_all_or_named),
    ]
    use: Weights | None = None
    ultimate: Money | None = None  # of the claims that have occurred

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.use is None) == (self.ultimate is None):
            raise ValueError("give either use or ultimate")
        return self


class Addition(Reasoned):
    """A reserve for claims that are in no triangle."""

    name: Name
    amount: Money


class FactorChoices(Sectioned):
    """What decides one triangle's factors."""

    exclude: tuple[Exclusion, ...] = ()
    latest_years: LatestYears | None = None
    selected_factors: tuple[SelectedFactor, ...] = ()
    average: Average | None = None
    drop: Drop | None = None
    pattern: Benchmark | None = None
    pattern_weight: Annotated[Rate, Field(ge=0, le=1)] | None = None  # None is all of it
    tail: Tail | None = None
    last_sigma: Literal["mack", "log_linear"] = "mack"

    @property
    def made(self) -> dict[str, object]:
        """Those that are not left at their defaults."""
        fields = FactorChoices.model_fields.items()
        return {key: one for key, field in fields if (one := getattr(self, key)) != field.default}

    @property
    def mean(self) -> Mean:
        return self.average.use if self.average else "volume"

    @property
    def benchmark_weight(self) -> float:
        if self.pattern is None:
            return 0.0
        return 1.0 if self.pattern_weight is None else self.pattern_weight


class OwnChoices(FactorChoices, Reasoned):
    """One triangle's, under `factors`. Its `reason` serves those that give none."""


class ByTriangle(Sectioned, Reasoned):
    paid: OwnChoices = Field(default_factory=OwnChoices)
    incurred: OwnChoices = Field(default_factory=OwnChoices)


class Judgement(FactorChoices):
    """Everything the actuary may decide for a line. Each field is a key of that line.

    The choices on factors are those of the basis. A checked book keeps all of those here, so that
    its `factors` hold only the other triangle's.
    """

    exposure: Exposure | None = None
    inflation: Inflation | None = None
    elapsed: Elapsed | None = None
    factors: ByTriangle = Field(default_factory=ByTriangle)
    select: tuple[Selection, ...] = ()
    additions: tuple[Addition, ...] = ()

    @property
    def uses(self) -> frozenset[str]:
        """The methods that `select` names, even in an entry that is overridden."""
        return frozenset(name for entry in self.select for name in entry.use or ())

    @property
    def choices(self) -> frozenset[Choice]:
        """The choices actually made, which a method must honour or refuse."""
        idle = {"average": self.mean == "volume", "pattern": not self.benchmark_weight}
        return frozenset(name for name in CHOICES if getattr(self, name) and not idle.get(name))
