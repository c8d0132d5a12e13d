"""The shape of a rule file: groups of legal figures, each with its reference and evidence."""

from datetime import date
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from solvency.messages import nearest
from solvency.regulation.inputs import Amount, LifeObligations, Positive, Share, Undertaking
from solvency.regulation.segments import Segment, segments
from solvency.results.regulation import Evidence
from solvency.schema import Count, Number, Schema


def _segment_key(key: str) -> str:
    if key not in segments():
        raise ValueError(f"{key!r} is not a segment. {nearest(key, segments())}")
    return key


def _correlations(rows: dict[str, tuple[float, ...]]) -> dict[str, tuple[float, ...]]:
    if any(len(row) != len(rows) for row in rows.values()):
        raise ValueError(f"the rows are {', '.join(rows)}, and each needs {len(rows)} entries")
    matrix = np.array(list(rows.values()))
    if not np.array_equal(matrix, matrix.T) or (np.diag(matrix) != 1).any():
        raise ValueError("a correlation matrix is symmetric, with 1 on its diagonal")
    if np.linalg.eigvalsh(matrix)[0] < -1e-10:
        raise ValueError("these correlations contradict one another (not positive semi-definite)")
    return rows


SegmentKey = Annotated[str, AfterValidator(_segment_key)]
Correlations = Annotated[dict[str, tuple[Number, ...]], AfterValidator(_correlations)]
Credibility = Annotated[tuple[Share, ...], Field(min_length=1)]


class Cited(Schema):
    reference: str
    evidence: Evidence
    note: str | None = None


class FormulaRules(Cited):
    multiplier: Positive | None
    lognormal_level: Annotated[Number, Field(gt=0.5, lt=1)] | None = None
    premium_reserve_correlation: Share
    geographic_weight: Share

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.multiplier is None) == (self.lognormal_level is None):
            raise ValueError("give either multiplier or lognormal_level, and null for the other")
        return self


class FuturePremium(Cited):
    long_contract_weight: Share


class SegmentSigmas(Schema):
    premium: Annotated[Share, Field(gt=0)]
    reserve: Annotated[Share, Field(gt=0)]


class Sigmas(Cited):
    segments: dict[SegmentKey, SegmentSigmas]


class NonProportional(Cited):
    needs_cover: bool
    factors: dict[SegmentKey, Share]


class Geographic(Cited):
    no_credit: tuple[SegmentKey, ...]


class CorrelationRules(Cited):
    matrix: Correlations


class CoverRules(Cited):
    stress_sigmas: Positive
    attachment_limit_sigmas: Amount
    prudence: Share


class UspRules(Cited):
    minimum_years: Annotated[Count, Field(ge=4)]
    long_tail_segments: tuple[SegmentKey, ...]
    long_tail_credibility: Credibility
    credibility: Credibility


class Aggregation(Cited):
    non_life: Correlations
    health_nslt: Correlations
    health: Correlations
    bscr: Correlations
    intangible_factor: Share


class OperationalRules(Cited):
    bscr_cap: Share
    growth_threshold: Positive
    premium: Share
    provisions: Share
    life_premium: Share
    life_provisions: Share
    unit_linked_expenses: Share


class LifeFactors(LifeObligations):
    discretionary: Number = 0.0


class McrRules(Cited):
    floor: Share
    cap: Share
    life: LifeFactors

    @model_validator(mode="after")
    def _corridor(self) -> Self:
        if self.floor > self.cap:
            raise ValueError("the floor is above the cap")
        return self


class McrFactor(Schema):
    provisions: Share
    premium: Share


class McrFactors(Cited):
    segments: dict[SegmentKey, McrFactor]


class McrFloors(Cited):
    currency: str
    amounts: dict[Undertaking, Amount]


class OwnFundsRules(Cited):
    restricted_share_of_tier_1: Annotated[Share, Field(lt=1)]
    scr_lower_tiers: Share
    scr_tier_3: Share
    mcr_tier_2: Share


class MarginRules(Cited):
    cost_of_capital: Share
    time_factor: Share
    time_factor_floor: Share


class Rules(Schema):
    """One version of the law. A group is None where that version does not hold it."""

    name: str
    title: str
    valid_from: date | None
    valid_to: date | None
    caveat: str | None = None
    formula: FormulaRules = Field(title="Premium and reserve risk formula")
    future_premium: FuturePremium = Field(title="Weight of future premium on long contracts")
    non_life_sigmas: Sigmas = Field(title="Non-life standard deviations")
    health_sigmas: Sigmas = Field(title="Health standard deviations")
    non_proportional: NonProportional = Field(title="Non-proportional reinsurance factors")
    geographic: Geographic = Field(title="Segments without geographic credit")
    non_life_correlation: CorrelationRules = Field(title="Non-life segment correlations")
    health_correlation: CorrelationRules = Field(title="Health segment correlations")
    adverse_development_cover: CoverRules | None = Field(None, title="Adverse development covers")
    usp: UspRules | None = Field(title="Undertaking-specific parameters")
    aggregation: Aggregation | None = Field(title="Module correlations")
    operational: OperationalRules | None = Field(title="Operational risk factors")
    mcr: McrRules | None = Field(title="MCR formula")
    mcr_factors: McrFactors | None = Field(title="MCR factors")
    mcr_floors: McrFloors | None = Field(title="MCR absolute floors")
    own_funds: OwnFundsRules | None = Field(title="Own funds limits")
    risk_margin: MarginRules = Field(title="Risk margin parameters")

    @model_validator(mode="after")
    def _segments_in_their_modules(self) -> Self:
        for module in ("non_life", "health"):
            keys = [key for key, segment in segments().items() if segment.module == module]
            sigmas: Sigmas = getattr(self, f"{module}_sigmas")
            matrix: CorrelationRules = getattr(self, f"{module}_correlation")
            if set(sigmas.segments) != set(keys) or set(matrix.matrix) != set(keys):
                raise ValueError(
                    f"{module}_sigmas and {module}_correlation take exactly {', '.join(keys)}"
                )
        return self

    def sigmas(self, segment: Segment) -> SegmentSigmas:
        table = self.health_sigmas if segment.module == "health" else self.non_life_sigmas
        return table.segments[segment.key]

    def correlation(self, first: Segment, second: Segment) -> float:
        """Annex IV or XV within a module (so 1 within a segment), and 0 between the modules."""
        if first.module != second.module:
            return 0.0
        table = self.health_correlation if first.module == "health" else self.non_life_correlation
        return table.matrix[first.key][list(table.matrix).index(second.key)]
