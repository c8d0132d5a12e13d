"""An insurer's lines at one valuation, joined as a run joins them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
from scipy.special import ndtri
from scipy.stats import spearmanr

from solvency.arrays import Vector
from solvency.backtest.formula import correlations
from solvency.backtest.predict import SCORES, Forecast
from solvency.backtest.scores import Case
from solvency.results.backtest import Horizon, RankCorrelation
from solvency.results.method import LEVEL
from solvency.risk.copula import Copula

_DRAWS = 50_000
_FEWEST_PAIRS = 30


def total_case(lines: Sequence[Case], horizon: Horizon) -> Case:
    windows, forecasts = zip(*lines, strict=True)
    outcome = math.fsum(window.outcomes[horizon] for window in windows)
    total = replace(
        windows[0],
        company=windows[0].insurer,
        line="Total",
        reserve=math.fsum(window.reserve for window in windows),
        outcomes={horizon: outcome},
    )
    estimate = math.fsum(forecast.estimate for forecast in forecasts)
    if forecasts[0].quantile is None:
        return total, Forecast(estimate=estimate)
    if not forecasts[0].curve:
        return total, Forecast(estimate=estimate, quantile=total.reserve + _by_formula(lines))
    draws = _joined(lines)
    return total, Forecast(
        estimate=estimate,
        quantile=float(np.quantile(draws, LEVEL)),
        percentile=float((draws <= outcome).mean()),
    )


def _by_formula(lines: Sequence[Case]) -> float:
    capital = np.array([(one.quantile or 0.0) - window.reserve for window, one in lines])
    return math.sqrt(capital @ correlations([str(window.segment) for window, _ in lines]) @ capital)


def _joined(lines: Sequence[Case]) -> Vector:
    """A segment's lines move as one, so their quantiles add up."""
    curves: dict[str, Vector] = defaultdict(lambda: np.zeros(len(SCORES)))
    for window, forecast in lines:
        curves[str(window.segment)] += forecast.curve
    copula, draws = _copula(tuple(sorted(curves))), np.zeros(_DRAWS)
    for segment, curve in curves.items():
        draws += np.interp(_even_scores(), SCORES, curve)[copula.ranks(segment, _DRAWS)]
    return draws


@cache
def _even_scores() -> Vector:
    return np.asarray(ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS))


@cache
def _copula(segments: tuple[str, ...]) -> Copula:
    return Copula(names=segments, correlations=correlations(segments), seed=1, draws=_DRAWS)


def rank_correlations(portfolios: Iterable[Sequence[Case]]) -> Iterator[RankCorrelation]:
    """Of the percentiles at which two lines' outcomes fell, which is what a copula joins."""
    pairs: dict[bool, list[tuple[float, float]]] = {True: [], False: []}
    for lines in portfolios:
        for (first, one), (second, another) in combinations(lines, 2):
            if one.percentile is not None and another.percentile is not None:
                pairs[first.segment == second.segment].append((one.percentile, another.percentile))
    for within, found in pairs.items():
        if len(found) >= _FEWEST_PAIRS and np.ptp(found):
            # Neither line of a pair comes first, so each pair counts both ways round.
            correlation = spearmanr(np.vstack([found, np.fliplr(found)])).statistic
            yield RankCorrelation(within_segment=within, pairs=len(found), correlation=correlation)
