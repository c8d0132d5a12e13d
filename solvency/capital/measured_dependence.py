"""The headline's lines, joined as loosely as real lines have moved together."""

import math
from dataclasses import replace

import numpy as np

from solvency.arrays import Matrix
from solvency.bundled import CONFIGS, read_config
from solvency.capital.dependence import joined_value_at_risk
from solvency.capital.totals import Sum
from solvency.portfolio.portfolio import Portfolio
from solvency.results.total import RankCorrelations

MEASURED = CONFIGS / "backtest" / "dependence.yaml"


def measured_correlations() -> RankCorrelations:
    return RankCorrelations.model_validate(read_config(MEASURED))


def rejoined(portfolio: Portfolio, selected: Sum, ranks: RankCorrelations) -> float:
    """The one-year VaR of the same draws, with these correlations between every pair of lines.

    They replace a user's matrix and shared bootstrap draws alike. A t copula keeps its degrees of
    freedom: those are a judgement on the tail, of which the measured figures say nothing.
    """
    names = tuple(line.name for line in portfolio.lines)
    copula = replace(selected.copula, names=names, correlations=_parameters(portfolio, ranks))
    return joined_value_at_risk(selected.line_margins("one_year"), copula)


def _parameters(portfolio: Portfolio, ranks: RankCorrelations) -> Matrix:
    """Spearman's r is a Gaussian copula's 2 sin(pi r / 6), and very nearly a t copula's."""
    within, between = (
        2 * math.sin(math.pi * rank / 6) for rank in (ranks.within_segment, ranks.between_segments)
    )
    segments = np.array([line.segment.key for line in portfolio.lines])
    matrix = np.where(segments[:, None] == segments, within, between)
    np.fill_diagonal(matrix, 1.0)
    return matrix
