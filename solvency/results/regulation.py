"""What the law makes of a portfolio. Amounts are in the portfolio's unit; rates are decimals.

"Article" and "Annex" mean those of Delegated Regulation (EU) 2015/35.
"""

from datetime import date
from typing import Literal

from solvency.results.backtest import ComparableRecord
from solvency.results.stored import Exhibit, Stored

Module = Literal["non_life", "health"]
Evidence = Literal["confirmed", "single_source", "unverified", "user"]
Basis = Literal["standard_formula", "usp", "model"]
USP_METHODS = {
    "method_1": "reserve method 1",
    "method_2": "reserve method 2",
    "premium": "the premium method",
}
BASIS_LABELS: dict[Basis, str] = {
    "standard_formula": "Standard formula",
    "usp": "With USPs (not approved)",
    "model": "With model capital (illustration)",
}


class Source(Stored):
    """One group of legal figures that this run used, and how well it has been checked."""

    title: str
    reference: str
    evidence: Evidence  # confirmed: by two sources or the legal text; user: from a rule file
    note: str | None = None


class RulesUsed(Stored):
    name: str
    title: str
    valid_from: date | None
    valid_to: date | None
    sources: tuple[Source, ...]
    caveats: tuple[str, ...]  # a sentence for each source short of confirmed: show them all


class LineStandardFormula(Stored):
    """Reserve risk alone, for the line by itself."""

    sigma: float  # as applied, after any override and adverse development cover
    volume: float  # the best estimate, floored at 0
    capital: float
    segment_name: str
    module: Module
    standard_sigma: float  # as the Annex gives it
    overridden: bool = False  # its reserve sigma
    premium_overridden: bool = False  # its premium sigma or non-proportional factor
    div: float = 1.0  # Annex III: the volume counts at 0.75 + 0.25 x div
    premium_volume: float = 0.0
    record: ComparableRecord | None = None  # the formula's, on lines like this one

    @property
    def as_prescribed(self) -> bool:
        return not (self.overridden or self.premium_overridden)


class Condition(Stored):
    """One of the data conditions of Annex XVII. `unknown` is for the actuary to confirm."""

    condition: str
    status: Literal["met", "not_met", "unknown"]
    detail: str


class UspEstimate(Stored):
    """An estimate of an undertaking-specific parameter. Using one needs supervisory approval."""

    sigma: float  # after credibility
    credibility: float
    own_sigma: float  # from the data alone
    standard_sigma: float
    years: int
    capital: float | None = None  # the line's reserve risk alone at `sigma`; None for premium
    workings: dict[str, float] = {}
    conditions: tuple[Condition, ...] = ()


class Usp(Stored):
    """Those of the line's segment, from the summed data of its lines."""

    method_1: UspEstimate | None = None
    method_2: UspEstimate | None = None
    premium: UspEstimate | None = None
    reserve_method: Literal["method_1", "method_2"] | None = None  # the one behind "with USPs"
    unavailable: dict[str, str] = {}  # why a method gives no estimate


class SegmentResult(Stored):
    """One segment, with all its lines added together (Articles 116 and 117)."""

    segment: str
    name: str
    lines: tuple[str, ...]
    premium_given: bool  # False: no line gives a premium volume, so it counts as 0
    premium_volume: float
    reserve_volume: float
    div: float
    volume: float
    premium_sigma: float  # after the non-proportional factor
    reserve_sigma: float
    sigma: float
    non_proportional_factor: float
    adverse_development_factor: float = 1.0
    usp_premium_sigma: float | None = None  # only where a USP replaces the standard parameter
    usp_premium_basis: Literal["gross", "net"] | None = None
    usp_reserve_sigma: float | None = None


class ModuleResult(Stored):
    """Non-life or NSLT health. A module with no lines has zeros and no segments."""

    reserve: float
    premium_and_reserve: float
    volume: float  # volume and sigma are those of premium and reserve risk
    sigma: float
    segments: tuple[SegmentResult, ...]


class TotalStandardFormula(Stored):
    capital: float  # reserve risk alone, non-life and health joined at correlation 0
    volume: float  # the segments' reserve volumes
    undiversified: float  # the lines' capital added up
    contributions: dict[str, float]  # by line, adding up to `capital`
    non_life: ModuleResult
    health: ModuleResult
    record: ComparableRecord | None = None  # the formula's, on portfolios like this one


class MarginEstimate(Stored):
    """The cost of holding reserve-risk capital until the last claim is paid."""

    capital: Literal["standard_formula", "model"]
    run_off: Literal["best_estimate", "cascade"]
    amount: float  # under the run's rules
    by_rules: dict[str, float]  # the same capital under each version's risk margin formula
    capital_by_year: tuple[float, ...]  # held from the start of each year
    by_line: dict[str, float] = {}  # allocated by contribution, where that is known

    @property
    def label(self) -> str:
        capital = "Model" if self.capital == "model" else "Standard formula"
        pattern = "cascaded CDRs" if self.run_off == "cascade" else "best estimate"
        return f"{capital}, run off with the {pattern}"


class RiskMargin(Stored):
    cost_of_capital: float
    discounted: bool
    estimates: tuple[MarginEstimate, ...]
    notes: tuple[str, ...]


class RiskAdjustment(Stored):
    """IFRS 17: the selected methods' quantile at `confidence`, less the opening reserve."""

    confidence: float
    horizon: Literal["ultimate", "one_year"]
    amount: float
    opening_reserve: float
    by_line: dict[str, float]  # each line by itself
    notes: tuple[str, ...]


class Scr(Stored):
    """From sub-modules to the requirement. Diversification and adjustments are not positive."""

    non_life_premium_and_reserve: float
    non_life_catastrophe: float
    non_life_lapse: float
    non_life_diversification: float
    non_life: float
    health_premium_and_reserve: float
    health_lapse: float
    health_nslt_diversification: float
    health_nslt: float
    health_slt: float
    health_catastrophe: float
    health_diversification: float
    health: float
    market: float
    default: float
    life: float
    diversification: float
    intangible: float
    bscr: float
    operational: float
    technical_provisions_adjustment: float
    deferred_tax_adjustment: float
    before_add_on: float
    capital_add_on: float
    total: float


class ProvisionsMargin(Stored):
    """The risk margin of the technical provisions as calculated, before any booked amount."""

    amount: float
    scr: Scr  # of the reference undertaking (Article 38)
    scale: float  # that SCR over the standard formula's capital for reserve risk alone
    by_rules: dict[str, float]  # the same capital under each version's risk margin formula
    capital_by_year: tuple[float, ...]  # held from the start of each year
    by_line: dict[str, float]
    notes: tuple[str, ...]
    workings: tuple[Exhibit, ...] = ()


class McrSegment(Stored):
    segment: str
    best_estimate: float  # net claims and premium provisions, floored at 0
    written_premium: float


class McrLife(Stored):
    """The volumes of Article 251, as they were given."""

    guaranteed: float
    discretionary: float
    unit_linked: float
    other: float
    capital_at_risk: float


class Mcr(Stored):
    segments: tuple[McrSegment, ...]
    linear_non_life: float
    linear_life: float | None  # None where no life obligations were given
    linear: float
    floor: float
    cap: float
    combined: float
    absolute_floor: float
    total: float
    life: McrLife | None = None


class Cover(Stored):
    eligible_own_funds: float
    ratio: float | None  # None where the requirement is 0


class Position(Stored):
    """The solvency position on one basis. Only `standard_formula` may be reported as it stands."""

    basis: Basis
    label: str  # says that USPs are not approved and that the model basis is an illustration
    scr: Scr | None  # None where `last_scr` stands in for it
    mcr: Mcr | None
    scr_cover: Cover | None  # None without own funds, or without `scr`
    mcr_cover: Cover | None
    last_scr: float | None = None  # as it was given, with any add-on


class Provisions(Stored):
    """One segment's provisions, as far as they are known. None is unknown, not zero."""

    segment: str
    claims_gross: float | None
    claims_net: float
    premium_net: float | None
    premium_gross: float | None = None
    risk_margin: float | None = None


class Regulation(Stored):
    """Everything regulatory beyond the lines' and the total's `standard_formula`."""

    rules: RulesUsed
    scope: str  # a sentence on what the figures cover
    premium_risk: bool  # whether any line has a premium volume
    with_usp: TotalStandardFormula | None = None  # estimates, not approved
    with_model: TotalStandardFormula | None = None  # an illustration
    risk_margin: RiskMargin | None = None  # on reserve risk alone
    provisions_margin: ProvisionsMargin | None = None  # the lines' `unavailable` says why not
    risk_adjustment: RiskAdjustment | None = None
    positions: tuple[Position, ...] = ()  # empty without `solvency_position`
    provisions: tuple[Provisions, ...] = ()
    discount: str | None = None  # the rate curves in words
    workings: tuple[Exhibit, ...] = ()  # by article
    warnings: tuple[str, ...] = ()
