"""How fast a pattern dies away, for carrying it past the last column."""

import numpy as np

from solvency.arrays import Matrix, Vector

# A value counts in full down to a tenth of what the larger ones lead one to expect, and not at all
# below a thirtieth. The ramp between them keeps a fit from jumping when a cell moves by one unit.
_IN_FULL, _NOT_AT_ALL = np.log(1 / 10), np.log(1 / 30)
# A factor that adds a thousandth is real development, whatever the others are.
_REAL, _UNREAL = np.log(1e-3), np.log(3e-4)
_RECENT_YEARS = 3
SLOWEST = 0.1  # the least share of what is left that a year is taken to bring


def log_weights(values: Matrix, *, of_factors: bool = True) -> Matrix:
    """By step and scenario, how far each value counts in a fit to logarithms: from 0 to 1.

    Zero has no logarithm and is left out, so what is next to zero must be left out too. Each value
    is set against the next larger one, or the trend of all the larger ones where that is lower, so
    a pattern that dies away fast keeps all its steps. The two largest always count.
    With `of_factors`, the values are factors less 1.
    """
    positive = values > 0
    order = np.argsort(-values, axis=0, kind="stable")
    x, y = order.astype(np.float64), np.log(np.where(positive, values, 1.0))
    y = np.take_along_axis(y, order, axis=0)
    count = np.arange(2.0, max(len(values), 2))[:, None]
    mean_x, mean_y, mean_xx, mean_xy = (
        terms.cumsum(axis=0)[1:-1] / count for terms in (x, y, x * x, x * y)
    )
    slope = (mean_xy - mean_x * mean_y) / (mean_xx - mean_x**2)
    expected = np.minimum(mean_y + slope * (x[2:] - mean_x), y[1:-1])
    ramp, weights = np.ones(values.shape), np.empty(values.shape)
    ramp[2:] = ((y[2:] - expected - _NOT_AT_ALL) / (_IN_FULL - _NOT_AT_ALL)).clip(0, 1)
    if of_factors:
        ramp = np.maximum(ramp, ((y - _UNREAL) / (_REAL - _UNREAL)).clip(0, 1))
    np.put_along_axis(weights, order, np.minimum.accumulate(ramp), axis=0)
    return np.asarray(weights * positive)


def log_line(values: Vector, factors: Vector | None = None) -> tuple[float, float] | None:
    """Intercept and slope, by step, of the logarithms; None with fewer than two values above zero.

    For sigmas or errors, give their `factors`: a small one is then left out only where next to
    nothing arose in its step, and not where the ratios happen to agree.
    """
    weights = log_weights(values[:, None], of_factors=factors is None)[:, 0]
    if factors is not None:
        weights = np.maximum(weights, log_weights(np.abs(factors - 1)[:, None])[:, 0])
        order = np.argsort(-values, kind="stable")  # one carried on from such a step goes with it
        weights[order] = np.minimum.accumulate(weights[order])
    if (steps := np.flatnonzero(weights * (values > 0))).size < 2:
        return None
    weights, logs = weights[steps], np.log(values[steps])
    centre = np.average(steps, weights=weights)
    spread = weights * (steps - centre)
    slope = float((spread * logs).sum() / (spread * (steps - centre)).sum())
    return float(np.average(logs, weights=weights) - slope * centre), slope


def closing_pace(amounts: Vector, left: float, periods_per_year: int) -> tuple[float, bool]:
    """The share of what was still to come that each of the last periods brought, on average.

    `left` is what comes after all of `amounts`. Also says whether the pace was raised to `SLOWEST`.
    """
    recent = amounts[::-1][: _RECENT_YEARS * periods_per_year].clip(min=0)
    to_come = (left + recent.cumsum()).sum()
    seen = float(recent.sum() / to_come) if to_come else 0.0
    least = 1 - (1 - SLOWEST) ** (1 / periods_per_year)
    return max(seen, least), seen < least
