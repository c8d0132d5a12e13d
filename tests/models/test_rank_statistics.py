"""Our R-hat and effective sample size are those of arviz-stats, to rounding."""

import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy.signal import lfilter

from solvency.models.rank_statistics import halves, normal_scores, sample_size, scale_reduction

SHAPES = {
    "normal": lambda draws: draws,
    "heavy tailed": lambda draws: np.sinh(draws) ** 3,
    "mostly ties": np.round,
    "apart": lambda draws: draws + np.arange(len(draws))[:, None],
    "drifting": lambda draws: draws + np.linspace(0, 4, draws.shape[1]),
    "overflowing": lambda draws: np.where(draws > 1, np.inf, draws),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("memory", [-0.9, 0, 0.5, 0.99])
@pytest.mark.parametrize("size", [(2, 8), (4, 9), (3, 11), (2, 14), (4, 61), (4, 2000)])
def test_both_agree_with_arviz(size, memory, shape):
    for seed in range(8):
        noise = np.random.default_rng(seed).normal(size=size)
        chains = SHAPES[shape](lfilter([1], [1, -memory], noise))

        scores = normal_scores(halves(chains))

        with np.errstate(divide="ignore", invalid="ignore"):  # a short chain can be all ties
            expected = [array_stats.rhat(chains, method="z_scale"), array_stats.ess(chains)]
        found = [scale_reduction(scores), sample_size(scores)]
        assert found == pytest.approx(list(map(float, expected)), rel=1e-10, nan_ok=True)


def test_a_draw_that_is_no_number_gives_no_statistic():
    chains = np.random.default_rng(1).normal(size=(4, 100))
    chains[2, 7] = np.nan

    scores = normal_scores(halves(chains))

    assert np.isnan([scale_reduction(scores), sample_size(scores)]).all()
