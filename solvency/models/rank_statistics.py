"""R-hat and the effective sample size of Vehtari and others (2021), on a row for each chain.

arviz-stats has both, and the tests hold these to it. But it takes longer to import than the
chains take to run.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from solvency.arrays import Matrix, Vector


def halves(chains: Matrix) -> Matrix:
    """Each chain as two, so that a trend shows as disagreement. An odd one loses its middle."""
    half = chains.shape[1] // 2
    return np.vstack([chains[:, :half], chains[:, -half:]])


def normal_scores(draws: Matrix) -> Matrix:
    """Each draw's rank among them all, as a normal quantile. Ties share their mean rank."""
    if np.isnan(draws).any():
        return np.full(draws.shape, np.nan)
    order = np.argsort(draws, axis=None)
    ordered = draws.ravel()[order]
    edges = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1], True])
    by_rank = _half_rank_scores(draws.size)[edges[:-1] + edges[1:] - 1]
    scores = np.empty(draws.size)
    scores[order] = np.repeat(by_rank, np.diff(edges))
    return scores.reshape(draws.shape)


@lru_cache(maxsize=1)
def _half_rank_scores(count: int) -> Vector:
    """Blom's (1958) scores of ranks 1, 1.5, 2 and so on."""
    ranks = np.arange(2, 2 * count + 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (count + 1 / 4)))


def scale_reduction(scores: Matrix) -> float:
    """R-hat: the spread of all the draws over that within a chain. Not finite for still chains."""
    length = scores.shape[1]
    between, within = scores.mean(axis=1).var(ddof=1), scores.var(axis=1, ddof=1).mean()
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.sqrt(between / within + (length - 1) / length))


def sample_size(scores: Matrix) -> float:
    """The draws over their autocorrelation time, by Geyer's (1992) initial monotone sequence."""
    if scores.min() == scores.max():
        return float(scores.size)
    correlations = _autocorrelations(scores)
    count = max(1, (len(correlations) - 1) // 2)
    pairs = correlations[: 2 * count].reshape(count, 2).sum(axis=1)
    # Noise takes over at the first pair of lags that is not positive.
    last = int(np.argmax(np.r_[pairs[:-1] <= 0, True]))
    # Half of that pair still counts, which steadies the estimate for chains that alternate.
    rest = correlations[2 * last] if pairs[last] >= 0 else max(correlations[2 * last], 0.0)
    time = 2 * np.minimum.accumulate(pairs[:last]).sum() + rest - 1
    return float(scores.size / max(time, 1 / math.log10(scores.size)))


def _autocorrelations(scores: Matrix) -> Vector:
    """By lag, over all chains: those that disagree look correlated at every lag."""
    length, means = scores.shape[1], scores.mean(axis=1)
    padded = 1 << (2 * length - 1).bit_length()  # so that no lag wraps round
    waves = np.fft.rfft(scores - means[:, None], padded)
    power = (waves.real**2 + waves.imag**2).mean(axis=0)
    covariances = np.fft.irfft(power, padded)[:length] / length
    within, whole = covariances[0] * length / (length - 1), covariances[0] + means.var(ddof=1)
    return np.asarray(np.r_[1.0, 1 - (within - covariances[1:]) / whole])
