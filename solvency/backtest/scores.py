"""Scores of forecasts against outcomes."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import betaincinv

from solvency.arrays import Indices, Mask, Vector
from solvency.backtest.predict import Forecast
from solvency.backtest.windows import Window
from solvency.results.backtest import SIZES, Accuracy, Horizon, HorizonTest, Score, Slice, size_band
from solvency.results.method import LEVEL

Case = tuple[Window, Forecast]

_RESAMPLES = 2_000


def pinball_loss(excess: Vector) -> float:
    """`excess` is the outcome less the 99.5% point. Idle capital costs 1/199 of a shortfall."""
    return float(np.maximum(LEVEL * excess, (LEVEL - 1) * excess).mean())


def ks_distance(percentiles: Vector) -> float:
    """The largest gap between the percentiles' empirical distribution and the uniform one."""
    ordered = np.sort(percentiles)
    steps = np.linspace(0, 1, len(ordered) + 1)
    return float(max((steps[1:] - ordered).max(), (ordered - steps[:-1]).max()))


def breach_interval(
    breached: Mask, companies: Indices, separate: float = 1.0
) -> tuple[float, float] | None:
    """A 95% interval that resamples whole companies, numbered from 0, since windows overlap.

    Resampling cannot see breaches that did not occur, and would give 0% to 0% for none. So the
    interval is never narrower than the exact binomial one, which takes windows as independent.
    `separate` is the share of them that are: four quarter ends test much the same year.
    """
    windows, breaches = np.bincount(companies), np.bincount(companies, breached)
    if len(windows) < 2:
        return None
    drawn = np.random.default_rng(0).integers(len(windows), size=(_RESAMPLES, len(windows)))
    rates = breaches[drawn].sum(axis=1) / windows[drawn].sum(axis=1)
    low, high = np.quantile(rates, [0.025, 0.975])
    hits, misses = separate * breached.sum(), separate * (~breached).sum()
    return (
        float(min(low, betaincinv(hits, misses + 1, 0.025))) if hits else 0.0,
        float(max(high, betaincinv(hits + 1, misses, 0.975))) if misses else 1.0,
    )


def score(cases: Sequence[Case], horizon: Horizon) -> Score | Accuracy:
    reserves = np.array([window.reserve for window, _ in cases])
    outcomes = np.array([window.outcomes[horizon] for window, _ in cases])
    estimates = np.array([forecast.estimate for _, forecast in cases])
    names, companies = np.unique([window.company for window, _ in cases], return_inverse=True)
    errors = estimates - outcomes
    accuracy = Accuracy(
        windows=len(cases),
        companies=len(names),
        median_error=float(np.median(errors / reserves)),
        mean_absolute_error=float(np.abs(errors / reserves).mean()),
        error_cv=np.hypot.reduce(np.abs(errors)) / estimates.sum() if estimates.sum() > 0 else None,
    )
    if cases[0][1].quantile is None:
        return accuracy
    quantiles = np.array([forecast.quantile for _, forecast in cases])
    breached, percentiles = outcomes > quantiles, _percentiles(cases)
    line_years = {(window.company, window.line, window.year) for window, _ in cases}
    return Score(
        **accuracy.model_dump(),
        breaches=int(breached.sum()),
        breach_rate=float(breached.mean()),
        breach_interval=breach_interval(breached, companies, len(line_years) / len(cases)),
        median_capital=float(np.median(quantiles / reserves - 1)),
        pinball_loss=pinball_loss((outcomes - quantiles) / reserves),
        ks_distance=ks_distance(percentiles) if len(percentiles) else None,
    )


def score_horizon(cases: Sequence[Case], horizon: Horizon) -> HorizonTest:
    def sliced(label: Callable[[Window], str], order: Sequence[str] = ()) -> tuple[Slice, ...]:
        groups: dict[str, list[Case]] = {}
        for case in cases:
            groups.setdefault(label(case[0]), []).append(case)
        names = [name for name in order or sorted(groups) if name in groups]
        return tuple(Slice(label=name, score=score(groups[name], horizon)) for name in names)

    percentiles = _percentiles(cases)
    levels = np.arange(1, 101) / 100 if len(percentiles) else np.empty(0)
    years = sorted({window.year for window, _ in cases})
    return HorizonTest(
        overall=score(cases, horizon),
        by_line=sliced(lambda window: window.line),
        by_size=sliced(_size, list(SIZES)),
        by_year=sliced(lambda window: str(window.year), [str(year) for year in years]),
        calibration_curve=tuple(float((percentiles <= level).mean()) for level in levels),
    )


def _percentiles(cases: Sequence[Case]) -> Vector:
    return np.array([each.percentile for _, each in cases if each.percentile is not None])


def _size(window: Window) -> str:
    return size_band(window.reserve * window.book.unit)
