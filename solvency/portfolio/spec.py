"""The keys of the portfolio file."""

import re
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    Tag,
    ValidationInfo,
    field_validator,
    model_validator,
)

from solvency.messages import nearest
from solvency.models.registry import METHODS
from solvency.portfolio.listing.spec import LineClaims, ListingSpec, Treaty
from solvency.readers.options import ReadOptions, SeriesOptions
from solvency.regulation.inputs import Discount, LineInputs, PortfolioInputs
from solvency.reserving.judgement import (
    Benchmark,
    ByTriangle,
    Inflation,
    Judgement,
    OneShare,
    OwnChoices,
    Reasoned,
)
from solvency.schema import (
    MOST_SIMULATIONS,
    Count,
    Label,
    Money,
    Name,
    Number,
    Rate,
    Schema,
    Sectioned,
    Text,
    keyword,
)

FEWEST_SIMULATIONS = 100
MOST_OUTCOMES = 40_000_000  # simulations times lines: each is held until the total is measured
MOST_LINES = 200

Page = Literal[
    "summary",
    "reserves",
    "change",
    "range",
    "lines",
    "standard_formula",
    "horizon",
    "sensitivity",
    "backtest",
    "provisions",
    "regulatory",
    "reliance",
]


def _method(name: str) -> str:
    if name not in METHODS:
        raise ValueError(f"{name!r} is not a method. {nearest(name, METHODS)}")
    return name


def _listed(value: object) -> object:
    return value.split(",") if isinstance(value, str) else value


def _some_once_each(names: tuple[str, ...]) -> tuple[str, ...]:
    if not names:
        raise ValueError("name at least one method")
    return tuple(dict.fromkeys(names))


def _day(value: object) -> object:
    # A bare number would be read as seconds since 1970.
    if isinstance(value, date) or re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
        return value
    raise ValueError(f"write {str(value)!r} as year-month-day, such as 2026-12-31")


def _simulations(count: int) -> int:
    if not FEWEST_SIMULATIONS <= count <= MOST_SIMULATIONS:
        raise ValueError(f"give from {FEWEST_SIMULATIONS} to the limit of {MOST_SIMULATIONS:,}")
    return count


def _currency(code: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", code):
        raise ValueError(f"give the three-letter code, such as EUR, not {code!r}")
    return code.upper()


Currency = Annotated[Name, AfterValidator(_currency)]
MethodName = Annotated[str, BeforeValidator(keyword), AfterValidator(_method)]
Methods = Annotated[
    tuple[MethodName, ...], BeforeValidator(_listed), AfterValidator(_some_once_each)
]
Simulations = Annotated[Count, AfterValidator(_simulations)]
Seed = Annotated[Count, Field(ge=0, lt=2**63)]
MethodSettings = dict[MethodName, dict[str, Any] | None]
Correlation = Annotated[Rate, Field(ge=-1, le=1)]


class TriangleFile(ReadOptions):
    file: Name

    @model_validator(mode="before")
    @classmethod
    def _not_bare(cls, value: object) -> object:
        if isinstance(value, str):
            raise ValueError(
                f"say whether the amounts are cumulative, as {{file: {value}, cumulative: true}}"
            )
        return value


class BalancesFile(TriangleFile):
    """Amounts held at each date, which are read as they stand."""

    cumulative: bool = True

    @model_validator(mode="before")
    @classmethod
    def _not_bare(cls, value: object) -> object:
        return {"file": value} if isinstance(value, str) else value

    @field_validator("cumulative")
    @classmethod
    def _as_they_stand(cls, value: bool) -> bool:
        # "Not cumulative" could mean balances or their movements, and the two differ vastly.
        if not value:
            raise ValueError("give the balance at each date, not its movement, and remove this key")
        return value


class SeriesFile(SeriesOptions):
    file: Name

    @model_validator(mode="before")
    @classmethod
    def _bare_path(cls, value: object) -> object:
        return {"file": value} if isinstance(value, str) else value


def _series_kind(value: object) -> str:
    if isinstance(value, dict):
        # Every period's label has a digit, and no key of a file has.
        return "<periods>" if any(re.search(r"\d", str(key)) for key in value) else "<file>"
    return "<file>" if isinstance(value, str | SeriesFile) else "<list>"


# One amount a period: oldest first, by the period's label, or in a file.
SeriesSpec = Annotated[
    Annotated[tuple[Money, ...], Tag("<list>")]
    | Annotated[dict[Label, Money], Tag("<periods>")]
    | Annotated[SeriesFile, Tag("<file>")],
    Discriminator(_series_kind),
]


class InflationSpec(Inflation):
    index: SeriesSpec | None = None  # type: ignore[assignment]


class PatternFile(SeriesFile, Reasoned):
    pass


def _pattern_kind(value: object) -> str:
    named = isinstance(value, str | PatternFile) or (isinstance(value, dict) and "file" in value)
    return "<file>" if named else "<ages>"


PatternSpec = Annotated[
    Annotated[Benchmark, Tag("<ages>")] | Annotated[PatternFile, Tag("<file>")],
    Discriminator(_pattern_kind),
]


class OwnChoicesSpec(OwnChoices):
    pattern: PatternSpec | None = None  # type: ignore[assignment]


class FactorsSpec(ByTriangle):
    paid: OwnChoicesSpec = Field(default_factory=OwnChoicesSpec)
    incurred: OwnChoicesSpec = Field(default_factory=OwnChoicesSpec)


class Claims(Schema):
    """The data of a line, gross or net."""

    paid: TriangleFile | None = None
    incurred: TriangleFile | None = None
    case_reserves: BalancesFile | None = None  # in place of incurred, which is paid plus these
    paid_to_date: SeriesSpec | None = None  # for the incurred basis with no paid triangle
    earned_premium: SeriesSpec | None = None


class Net(Claims, Reasoned):
    """From gross to net: the share ceded, net over gross, a treaty by claim, or net triangles."""

    quota_share: Annotated[Rate, Field(ge=0, le=1)] | None = None
    ratio: Annotated[Rate, Field(ge=0, le=1)] | None = None
    excess_of_loss: Treaty | None = None

    @model_validator(mode="before")
    @classmethod
    def _none(cls, value: object) -> object:
        return {"quota_share": 0} if keyword(value) == "none" else value

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        triangles = self.paid or self.incurred or self.case_reserves
        if [self.quota_share, self.ratio, self.excess_of_loss, triangles].count(None) != 3:
            raise ValueError("give one of quota_share, ratio, excess_of_loss, and net triangles")
        premium = self.earned_premium and not self.excess_of_loss
        if not triangles and (premium or self.paid_to_date):
            raise ValueError("earned_premium and paid_to_date go with net triangles: remove them")
        return self


class LineSpec(Claims, Judgement, LineInputs):
    name: Name
    segment: Label
    claims: LineClaims | None = None
    currency: Currency | None = None
    basis: Annotated[Literal["paid", "incurred"], BeforeValidator(keyword)] = "paid"
    best_estimate: Money | MethodName | None = None
    scale_to_booked: bool = False
    net: Net | None = None
    expenses: OneShare | None = None  # claims handling, on gross future payments
    discount: Discount | None = None  # in place of the portfolio's
    inflation: InflationSpec | None = None
    pattern: PatternSpec | None = None  # type: ignore[assignment]
    factors: FactorsSpec = Field(default_factory=FactorsSpec)
    selected_method: MethodName | None = None
    settings: MethodSettings = Field(default_factory=dict)
    commentary: Text | None = None

    @field_validator("best_estimate", mode="before")
    @classmethod
    def _amount_or_estimator(cls, value: object) -> object:
        names = [name for name, entry in METHODS.items() if not entry.has_risk]
        words = isinstance(value, str) and not re.fullmatch(r"[-+]?\d+(\.\d+)?", value.strip())
        if words and keyword(value) not in names:
            raise ValueError(f"give an amount with no thousands separator, or {' or '.join(names)}")
        return value


def _matrix_kind(value: object) -> str:
    return "<all>" if isinstance(value, int | float | str) else "<rows>"


class DependenceSpec(Reasoned):
    copula: Annotated[Literal["gaussian", "student_t"], BeforeValidator(keyword)] = "gaussian"
    degrees_of_freedom: Annotated[Number, Field(ge=1, le=1000)] | None = None
    # One figure for every pair, or a row for each line, with columns in the order of the rows.
    correlations: (
        Annotated[
            Annotated[Correlation, Tag("<all>")]
            | Annotated[dict[Name, tuple[Correlation, ...]], Tag("<rows>")],
            Discriminator(_matrix_kind),
        ]
        | None
    ) = None
    synchronous: bool = False

    @model_validator(mode="after")
    def _freedom_fits_copula(self) -> Self:
        if (self.copula == "student_t") != (self.degrees_of_freedom is not None):
            raise ValueError("give degrees_of_freedom with `copula: student_t`, and only with it")
        return self


class ReportSpec(Schema):
    title: Name | None = None
    author: Name | None = None
    purpose: Text | None = None
    decision: Text | None = None
    status: Annotated[Literal["draft", "final"], BeforeValidator(keyword)] = "draft"
    locale: str = "en_GB"
    colour: str | None = None
    logo: Name | None = None
    commentary: dict[Page, Text] = Field(default_factory=dict)
    templates: Name | None = None

    @field_validator("commentary", mode="before")
    @classmethod
    def _bare_text(cls, value: object) -> object:
        return {"summary": value} if isinstance(value, str) else value

    @field_validator("colour", mode="before")
    @classmethod
    def _hexadecimal(cls, value: object) -> str:
        # Unquoted, # starts a comment and leaves the key empty.
        digits = re.fullmatch(r"#?([0-9a-f]{6})|#([0-9a-f]{3})", str(value).strip().lower())
        if not digits:
            raise ValueError('give six hexadecimal digits in quotes, such as "#0b3c5d"')
        return "#" + (digits[1] or "".join(2 * digit for digit in digits[2]))

    @field_validator("locale")
    @classmethod
    def _known_locale(cls, value: str) -> str:
        from babel import Locale, UnknownLocaleError

        try:
            return str(Locale.parse(value.strip().replace("-", "_")))
        except (UnknownLocaleError, ValueError):
            raise ValueError(f"{value!r} is not a locale: try en_GB, de_DE or fr_FR") from None


class Overrides(Schema):
    """What the command line or `solvency.run` may change in the file."""

    simulations: Simulations | None = None
    seed: Seed | None = None
    methods: Methods | None = None
    rules: Name | None = None


class PortfolioSpec(PortfolioInputs, Sectioned):
    name: Name
    valuation_date: Annotated[date, BeforeValidator(_day)] | None = None
    currency: Currency | None = None
    # Of each other currency, what 1 of the portfolio's buys at the valuation date.
    exchange_rates: dict[Currency, Annotated[Number, Field(ge=1e-9, le=1e9)]] = Field(
        default_factory=dict
    )
    claims: ListingSpec | None = None
    unit: Annotated[Number, Field(gt=0, le=1e12)] = 1.0
    rules: Name | None = None
    simulations: Simulations = 100_000
    seed: Seed = 1
    methods: Methods | None = None
    selected_method: MethodName | None = None
    scale_other_methods: bool = False
    settings: MethodSettings = Field(default_factory=dict)
    dependence: DependenceSpec = Field(default_factory=DependenceSpec)
    report: ReportSpec = Field(default_factory=ReportSpec)
    # Each is checked as a LineSpec by itself, so that one bad line hides nothing in another.
    lines: tuple[Any, ...]

    @field_validator("exchange_rates")
    @classmethod
    def _own_is_one(cls, rates: dict[str, float], info: ValidationInfo) -> dict[str, float]:
        if rates.get(own := info.data.get("currency", ""), 1) != 1:
            raise ValueError(f"{own} is the portfolio's own currency: remove its rate")
        return rates

    @field_validator("lines")
    @classmethod
    def _some_lines(cls, lines: tuple[Any, ...]) -> tuple[Any, ...]:
        if not 1 <= len(lines) <= MOST_LINES:
            raise ValueError(f"give from 1 line of business to the limit of {MOST_LINES}")
        return lines
