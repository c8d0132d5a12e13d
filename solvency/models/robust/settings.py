"""What the actuary may set for the robust model."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solvency.schema import Count, Label, Number, Rate, Schema

_LowestSkew = Annotated[Number, Field(ge=-20, le=0)]
_HighestSkew = Annotated[Number, Field(ge=0, le=20)]
_BetaShape = Annotated[Number, Field(ge=0.5, le=20)]


class Changepoint(Schema):
    """The origins between which a new pattern of development is thought to have begun."""

    earliest: Label
    latest: Label
    prior: tuple[_BetaShape, _BetaShape] = (2.0, 2.0)  # a beta, stretched over those origins


class RobustSettings(Schema):
    # Skew above zero gives even the log of a payment a power tail, which swamps the 99.5% point.
    skew_range: tuple[_LowestSkew, _HighestSkew] = (-5.0, 0.0)
    # Of the spline's coefficients: the larger, the more evidence a knot needs.
    coefficient_sd: Annotated[Number, Field(ge=1, le=1_000)] = 3.0
    exposure_ar: bool = True
    calendar_ar: bool = False
    # The scale stays level after this development period, counted from 1. By default it follows
    # the data only as far as they are thick enough to show a trend.
    scale_until: Annotated[Count, Field(ge=1)] | None = None
    changepoint: Changepoint | None = None
    # Expected inflation: a yearly rate, a price index by year, or a weighted mean of the two.
    inflation_rate: Annotated[Rate, Field(gt=-0.5, lt=1)] = 0.0
    inflation_index: dict[Count, Annotated[Number, Field(gt=0)]] | None = None
    index_weight: Annotated[Rate, Field(gt=0, le=1)] = 1.0
    tail_years: Annotated[Count, Field(ge=0, le=100)] = 0

    @model_validator(mode="after")
    def _inflation_is_used(self) -> Self:
        if self.inflation_index is None and self.index_weight < 1:
            raise ValueError("index_weight needs an inflation_index")
        if self.inflation_index is not None and self.inflation_rate and self.index_weight == 1:
            raise ValueError(
                "inflation_rate has no weight beside inflation_index: remove one of them, or "
                "give an index_weight below 1"
            )
        return self
