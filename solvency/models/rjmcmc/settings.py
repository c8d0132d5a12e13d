"""What the actuary may set for the RJMCMC."""

from typing import Annotated, Literal

from pydantic import Field

from solvency.schema import Count, Label, Number, Rate, Schema

_Ultimate = Annotated[Number, Field(gt=0)]


class RjmcmcSettings(Schema):
    tail_curve: Literal["exponential", "power", "inverse_power", "weibull", "auto"] = "exponential"
    # Years for which the curve runs on past the triangle's last column.
    tail_years: Annotated[Count, Field(ge=0, le=100)] = 0
    row_prior_cv: Annotated[Rate, Field(ge=0.001, le=10)] = 1.0
    # One for every origin: oldest first, or by label.
    prior_ultimates: tuple[_Ultimate, ...] | dict[Label, _Ultimate] | None = None
    negatives: Literal["signed", "random_signs"] = "signed"
    rereserve: Literal["chain_ladder", "model"] = "chain_ladder"
