"""What one method says about one line. Amounts are in the line's unit; a loss is positive."""

import math
from numbers import Real
from typing import Literal, Protocol

from pydantic import JsonValue, PrivateAttr

from solvency.errors import InputError
from solvency.results.backtest import Horizon
from solvency.results.stored import Exhibit, Stored

LEVEL = 0.995  # the confidence level of Directive 2009/138/EC, Article 101(3)
# What each flag says of a method.
FLAGS = {
    "not_converged": "did not converge",
    "unstable": "is unstable",
    "outside_calibration": "is outside its fitted range",
}


class _Cumulative(Protocol):
    def cdf(self, amount: float) -> float: ...


class Risk(Stored):
    """The outstanding amount over one horizon. Moments are None where they are infinite."""

    mean: float | None
    sd: float | None
    quantile: float
    value_at_risk: float  # quantile less the opening reserve
    tail_value_at_risk: float | None  # mean beyond the quantile, less the opening reserve
    simulation_error: float  # standard error of value_at_risk

    _distribution: _Cumulative | None = PrivateAttr(default=None)

    def cdf(self, amount: float) -> float:
        """The probability of an outcome at or below `amount`."""
        if self._distribution is None:
            raise InputError("This result keeps percentiles, not draws: `cdf` needs `assess`.")
        if not isinstance(amount, Real) or math.isnan(amount):
            raise InputError(f"cdf takes one amount, not {amount!r:.60}.")
        return self._distribution.cdf(float(amount))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Risk) and self.__dict__ == other.__dict__


class Percentiles(Stored):
    """The outstanding amount in enough detail to draw it and to place an outcome in it."""

    levels: tuple[float, ...]  # 0.1%, 0.5%, every whole percent, 99.5%, 99.9%
    quantiles: tuple[float, ...]
    edges: tuple[float, ...]  # of a histogram from the first quantile to the last
    probabilities: tuple[float, ...]


class Horizons(Stored):
    """Both horizons on one basis."""

    opening_reserve: float
    ultimate: Risk
    one_year: Risk


class OriginResult(Stored):
    origin: str
    reserve: float
    opening_reserve: float | None = None
    ultimate: Risk | None = None
    one_year: Risk | None = None
    cdr_sd_by_year: tuple[float | None, ...] = ()


class Fan(Stored):
    """Percentiles of one origin's future cumulative amounts, on the triangle as projected."""

    origin: str
    ages: tuple[int, ...]  # months
    quantiles: dict[str, tuple[float, ...]]  # by level: "0.005", "0.25", "0.5", "0.75", "0.995"


class MethodResult(Stored):
    status: Literal["ok", "not_applicable", "failed"] = "ok"
    reason: str | None = None
    warnings: tuple[str, ...] = ()
    flags: tuple[Literal["unstable", "not_converged", "outside_calibration"], ...] = ()
    reserve: float | None = None
    opening_reserve: float | None = None
    ultimate: Risk | None = None
    one_year: Risk | None = None
    cdr_sd_by_year: tuple[float | None, ...] = ()  # None where infinite
    cdr_value_at_risk_by_year: tuple[float, ...] = ()  # 99.5% loss of each future year
    cascade_variance_ratio: float | None = None  # yearly variances over the ultimate variance
    discounted: Horizons | None = None  # present values at the valuation date
    by_origin: tuple[OriginResult, ...] = ()
    distributions: dict[Horizon, Percentiles] = {}
    fans: tuple[Fan, ...] = ()
    # Under `scale_other_methods`: what the loss on the paid triangle was multiplied by.
    scaled_by: float | None = None
    simulations: int = 0
    diagnostics: dict[str, JsonValue] = {}
    exhibits: tuple[Exhibit, ...] = ()
