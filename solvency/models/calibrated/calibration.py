"""The fitted parameters, and the distributions that they make of a triangle's signals."""

import math
from functools import cache

from solvency.bundled import CONFIGS, read_config
from solvency.models.calibrated.johnson import JohnsonSu
from solvency.models.calibrated.signals import Data, Reading, Signals
from solvency.results.backtest import Horizon
from solvency.sampling.distributions import Shifted
from solvency.schema import Schema

CALIBRATION = CONFIGS / "backtest" / "calibration.yaml"


class Parameters(Schema):
    """For one horizon and one kind of data."""

    weights: dict[str, float]  # the share of each view's pull by which the median moves
    loadings: dict[str, float]  # on each spread signal; the products add in squares
    skew: float
    tail: float
    widest: float  # the largest scale of any fitted triangle, as a share of its size

    def scale(self, signals: Signals) -> float:
        return math.hypot(*(each * signals.spreads[name] for name, each in self.loadings.items()))

    def drift(self, signals: Signals) -> float:
        return sum(weight * signals.pulls[name] for name, weight in self.weights.items())


class Calibration(Schema):
    windows: int
    companies: int
    last_valuation: int
    parameters: dict[Data, dict[Horizon, Parameters]]

    def losses(self, reading: Reading) -> dict[Horizon, Shifted]:
        """The outcome less the opening reserve. The scale is zero if nothing is outstanding."""
        losses = {}
        for horizon, fitted in self.parameters[reading.data].items():
            signals, shape = reading.signals[horizon], JohnsonSu(fitted.skew, fitted.tail)
            losses[horizon] = Shifted(shape, fitted.drift(signals), fitted.scale(signals))
        # The horizons are fitted apart. The years after the first must add some variance, and
        # are given at least what Mack's model gives them.
        least = math.hypot(losses["one_year"].sd or 0.0, *reading.errors.by_year[1:])
        ultimate = losses["ultimate"]
        scale = max(ultimate.scale, least / (ultimate.base.sd or 1.0))
        return {**losses, "ultimate": Shifted(ultimate.base, ultimate.shift, scale)}


@cache
def shipped_calibration() -> Calibration:
    return Calibration.model_validate(read_config(CALIBRATION))
