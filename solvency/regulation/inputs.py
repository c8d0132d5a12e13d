"""The regulatory keys of the portfolio file. Amounts are in the portfolio's unit."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from solvency.schema import Count, Number, Rate, Schema

Signed = Annotated[Number, Field(gt=-1e18, lt=1e18)]  # so that no square can overflow
Amount = Annotated[Signed, Field(ge=0)]
Positive = Annotated[Signed, Field(gt=0)]
Share = Annotated[Rate, Field(ge=0, le=1)]
Relief = Annotated[Signed, Field(le=0)]
Undertaking = Literal[
    "non_life", "non_life_classes_10_to_15", "life", "reinsurance", "captive_reinsurance"
]
SHARE_TOLERANCE = 1e-6


class Premium(Schema):
    """The parts of the premium volume (Article 116(3)), all net of reinsurance."""

    next_year: Amount  # earned in the next twelve months
    last_year: Amount  # earned in the last twelve months
    future_existing: Amount = 0.0  # present value earned later, on existing contracts
    future_short: Amount = 0.0  # likewise, on new contracts of up to a year
    future_long: Amount = 0.0  # likewise, on longer new contracts, before any weight
    capped: bool = False  # Article 116(4): the board caps premium, so last_year does not count


class Sigma(Schema):
    """Replacements for the standard parameters, shown as such in the report."""

    reserve: Share | None = None
    premium: Share | None = None  # gross: the non-proportional factor still applies
    non_proportional_factor: Share | None = None


class RegionShare(Schema):
    """A region's share of the line. A bare share stands for both."""

    premium: Share
    reserve: Share

    @model_validator(mode="before")
    @classmethod
    def _bare_share(cls, value: object) -> object:
        bare = isinstance(value, int | float | str)
        return {"premium": value, "reserve": value} if bare else value


class AdverseDevelopmentCover(Schema):
    """A cover on the line's whole segment (Article 117(4)): its terms, or the `factor` itself."""

    nominal_best_estimate: Positive | None = None  # the segment's, net and undiscounted
    attachment: Amount | None = None
    cover_size: Positive | None = None
    cession_share: Share = 1.0
    additional_premium: Amount = 0.0
    factor: Annotated[Rate, Field(ge=0, le=2)] | None = None

    @model_validator(mode="after")
    def _terms_or_factor(self) -> Self:
        terms = (self.nominal_best_estimate, self.attachment, self.cover_size)
        others = any(terms) or self.cession_share < 1 or self.additional_premium > 0
        if None in terms if self.factor is None else others:
            raise ValueError(
                "give nominal_best_estimate, attachment and cover_size, or give factor alone"
            )
        return self


class History(Schema):
    """Consecutive years, oldest first.

    Reserve method 1: the opening best estimate of each financial year, and that year's payments
    plus the closing best estimate for the same claims. Premium method: each accident year's
    earned premium, and its payments plus best estimate after the first development year.
    """

    volumes: tuple[Positive, ...]
    outcomes: tuple[Positive, ...]

    @model_validator(mode="after")
    def _same_years(self) -> Self:
        if len(self.volumes) != len(self.outcomes):
            raise ValueError(
                f"there are {len(self.volumes)} volumes but {len(self.outcomes)} outcomes: "
                "give one of each for every year"
            )
        return self


class PremiumHistory(History):
    basis: Literal["gross", "net"]


class UspInputs(Schema):
    """Data for undertaking-specific parameters, and what only the actuary can confirm."""

    reserve_history: History | None = None
    premium_history: PremiumHistory | None = None
    reserve_method: Literal[1, 2] | None = None  # default: the one with the larger sigma
    representative: bool | None = None
    net_of_reinsurance: bool | None = None
    includes_expenses: bool | None = None


class Unearned(Schema):
    """The gross premium that is still to be earned on contracts in force, and what it will cost."""

    premium: Amount
    loss_ratio: Annotated[Rate, Field(ge=0, le=10)]
    expense_ratio: Share = 0.0
    receivable: Signed = 0.0  # premium that has yet to fall due
    ceded: Share | None = None  # of the claims, after reinsurance premium still due
    reason: str | None = None

    @property
    def claims(self) -> float:
        """Gross and undiscounted."""
        return self.premium * self.loss_ratio

    @property
    def expenses(self) -> float:
        return self.premium * self.expense_ratio

    @property
    def net_premium(self) -> float:
        return self.premium * (1 - (self.ceded or 0.0))


class LineInputs(Schema):
    """The regulatory keys of a line, beside its `segment` and `best_estimate`."""

    premium_volume: Amount | None = None
    premium: Premium | None = None
    sigma: Sigma = Field(default_factory=Sigma)
    regions: dict[Annotated[Count, Field(ge=1, le=18)], RegionShare] | None = None  # Annex III
    non_proportional_cover: bool = False
    adverse_development_cover: AdverseDevelopmentCover | None = None
    usp: UspInputs = Field(default_factory=UspInputs)
    written_premium: Signed | None = None  # net, last twelve months: for the MCR
    premium_provision: Signed | None = None  # booked net best estimate
    unearned: Unearned | None = None
    gross_best_estimate: Signed | None = None  # this and the next two are booked amounts
    gross_premium_provision: Signed | None = None
    risk_margin: Amount | None = None

    @property
    def yearly_premium(self) -> float:
        """The premium volume without what is earned in later years."""
        parts = self.premium
        return max(parts.next_year, parts.last_year) if parts else self.premium_volume or 0.0

    @field_validator("regions")
    @classmethod
    def _whole_line(cls, regions: dict[int, RegionShare] | None) -> dict[int, RegionShare] | None:
        for part in ("reserve", "premium") if regions is not None else ():
            total = math.fsum(getattr(share, part) for share in (regions or {}).values())
            if abs(total - 1) > SHARE_TOLERANCE:
                raise ValueError(f"the {part} shares add up to {total * 100:g}%: make them 100%")
        return regions

    @model_validator(mode="after")
    def _one_premium(self) -> Self:
        if self.premium_volume is not None and self.premium is not None:
            raise ValueError("give premium_volume or its parts under premium, not both")
        return self


class Discount(Schema):
    """A flat yearly `rate` (a bare rate will do), or a `file`: one's own curve or EIOPA's."""

    rate: Annotated[Rate, Field(gt=-0.1, lt=0.5)] | None = None
    file: str | None = None
    curve: str | None = None  # the column's heading, such as Euro
    volatility_adjustment: bool = False  # EIOPA's workbook only; never used for the risk margin

    @model_validator(mode="before")
    @classmethod
    def _bare_rate(cls, value: object) -> object:
        return {"rate": value} if isinstance(value, int | float | str) else value

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.rate is None) == (self.file is None):
            raise ValueError("give either rate or file")
        if self.file is None and (self.curve is not None or self.volatility_adjustment):
            raise ValueError("curve and volatility_adjustment choose from a file: remove them")
        return self


class RiskAdjustmentInputs(Schema):
    confidence: Annotated[Rate, Field(ge=0.5, le=0.999)] = 0.75
    horizon: Literal["ultimate", "one_year"] = "ultimate"


class NonLifeModules(Schema):
    catastrophe: Amount = 0.0
    lapse: Amount = 0.0


class HealthModules(NonLifeModules):
    slt: Amount = 0.0


class Operational(Schema):
    """Article 204. All gross of reinsurance; life amounts leave out unit-linked business."""

    earned_premium: Amount  # non-life, last twelve months
    prior_earned_premium: Amount  # the twelve months before those
    technical_provisions: Signed  # non-life claims and premium provisions, without risk margin
    life_earned_premium: Amount = 0.0
    life_prior_earned_premium: Amount = 0.0
    life_technical_provisions: Signed = 0.0
    unit_linked_expenses: Amount = 0.0


class OwnFunds(Schema):
    tier_1: Signed  # unrestricted
    tier_1_restricted: Amount = 0.0
    tier_2: Amount = 0.0  # basic own funds
    tier_2_ancillary: Amount = 0.0
    tier_3: Amount = 0.0


class LifeObligations(Schema):
    """The volumes of the life MCR (Article 251), such as annuities from non-life claims."""

    guaranteed: Amount = 0.0
    discretionary: Amount = 0.0
    unit_linked: Amount = 0.0
    other: Amount = 0.0
    capital_at_risk: Amount = 0.0


class McrInputs(Schema):
    """The law's floor for the `undertaking` is in euros; in another currency give the amount."""

    undertaking: Undertaking | None = None
    absolute_floor: Amount | None = None
    life: LifeObligations | None = None

    @model_validator(mode="after")
    def _one_floor(self) -> Self:
        if (self.undertaking is None) == (self.absolute_floor is None):
            raise ValueError("give either undertaking or absolute_floor")
        return self


class PositionInputs(Schema):
    """The parts of the SCR that are calculated elsewhere, or `last_scr` in place of them all."""

    market: Amount
    default: Amount
    life: Amount = 0.0
    non_life: NonLifeModules = Field(default_factory=NonLifeModules)
    health: HealthModules = Field(default_factory=HealthModules)
    intangible_assets: Amount = 0.0
    operational: Operational
    technical_provisions_adjustment: Relief = 0.0
    deferred_tax_adjustment: Relief = 0.0
    capital_add_on: Amount = 0.0
    mcr: McrInputs | None = None
    own_funds: OwnFunds | None = None
    last_scr: Positive | None = None  # with any add-on. The modules are then 0, and are not read

    @model_validator(mode="before")
    @classmethod
    def _last_scr_or_modules(cls, value: object) -> object:
        if not isinstance(value, dict) or value.get("last_scr") is None:
            return value
        modules = cls.model_fields.keys() - {"last_scr", "mcr", "own_funds"}
        if given := [key for key in value if key in modules]:
            raise ValueError(
                "last_scr is the whole SCR, with any add-on, and replaces its parts. Remove "
                f"{', '.join(given)}; or remove last_scr, for a new SCR"
            )
        volumes = {"earned_premium": 0, "prior_earned_premium": 0, "technical_provisions": 0}
        return {"market": 0, "default": 0, "operational": volumes} | value


class PortfolioInputs(Schema):
    """The regulatory keys of the portfolio, beside its `rules` and `valuation_date`."""

    discount: Discount | None = None
    risk_adjustment: RiskAdjustmentInputs = Field(default_factory=RiskAdjustmentInputs)
    solvency_position: PositionInputs | None = None
