"""Checks that a wrong acceptance ratio, Jacobian or proposal density would fail."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import gammaln, logsumexp

from solvency.models.convergence import effective_size
from solvency.models.rjmcmc.chain import States
from solvency.models.rjmcmc.curves import CURVES, parameters, positions
from solvency.models.rjmcmc.poisson import draw_counts
from solvency.models.rjmcmc.posterior import Posterior
from solvency.models.rjmcmc.target import Target
from solvency.sampling.streams import Stream

SIZE = 6
NUMBERS = np.arange(SIZE)
UPPER = NUMBERS[:, None] + NUMBERS < SIZE
SIZES, SHARES = np.full(SIZE, 200.0), np.array([0.4, 0.25, 0.15, 0.1, 0.06, 0.04])

# As printed in section 3.1 (the power curve corrected), with each prior and its lower bounds.
PAPER = {
    "exponential": (lambda a, b, j: np.exp(a - j * b), (-1, 0.5), (-np.inf, -np.inf)),
    "power": (lambda a, b, j: np.expm1(b**j * np.log(a)), (1.5, 0.5), (1, 0)),
    "inverse_power": (lambda a, b, j: a / j**b, (0.5, 1.5), (0, -np.inf)),
    "weibull": (lambda a, b, j: 1 / np.expm1(a * j**b), (1, 0.5), (0, -np.inf)),
}


def curve_priors(curve):
    _, means, bounds = PAPER[curve]
    return [
        stats.truncnorm((bound - mean) / 10, np.inf, mean, 10)
        for mean, bound in zip(means, bounds, strict=True)
    ]


def posterior_of(curve, cells, used, row_shape=4.0):
    columns = used.shape[1]
    return Posterior(
        used=used.astype(float),
        row_counts=(cells * used).sum(axis=1).astype(float),
        column_counts=(cells * used).sum(axis=0).astype(float),
        lumps=np.zeros(columns, dtype=np.int64),
        imputed=np.zeros(columns),
        row_shape=row_shape,
        row_rates=row_shape / SIZES,
        column_rates=1 / SHARES[:columns],
        ranks=NUMBERS[:columns] - 1,
        models=columns - 1,
        curve=CURVES[curve],
        positions=positions(CURVES[curve], columns),
        must_decay=False,
    )


def sampled(posterior, draws, seed=1):
    return Target.of(posterior, SIZES).chain(Stream((seed,))).draw(draws)


def assert_frequency(happened, chance):
    draws = effective_size([happened.astype(float)])
    assert happened.mean() == pytest.approx(chance, abs=4 * np.sqrt(chance * (1 - chance) / draws))


@pytest.mark.parametrize("curve", ["exponential", "inverse_power"])
def test_with_the_likelihood_off_the_prior_comes_back(curve):
    """The other two curves' priors reach shares beyond any float; quadrature checks them below."""
    states = sampled(posterior_of(curve, np.zeros((SIZE, SIZE)), np.zeros_like(UPPER)), 60_000)

    for model in range(SIZE - 1):
        assert_frequency(states.models == model, 1 / (SIZE - 1))
    drawn = np.array([parameters(CURVES[curve], *line)[:2] for line in states.lines.T])
    marginals = [*zip(drawn.T, curve_priors(curve), strict=True)]
    marginals += [
        (states.sizes[0], stats.gamma(4, scale=50)),
        (states.shares[0], stats.expon(0, 0.4)),
    ]
    for values, prior in marginals:
        for level in (0.1, 0.5, 0.9):
            assert_frequency(values < prior.ppf(level), level)


def log_evidence(curve, index, totals, exposures):
    """Of one truncation index, with the sizes known: closed form, and a grid over the curve."""
    formula, _, bounds = PAPER[curve]
    axes, log_prior = [], 0.0
    for prior, bound, shape in zip(curve_priors(curve), bounds, [(-1, 1), (1, -1)], strict=True):
        if bound == -np.inf:
            edges = 0.5 * np.sinh(np.linspace(-5, 5, 901))
        else:
            edges = bound + np.geomspace(1e-7, 60, 901)
        axes.append(((edges[1:] + edges[:-1]) / 2).reshape(shape))
        log_prior = log_prior + (prior.logpdf(axes[-1]) + np.log(np.diff(edges)).reshape(shape))
    with np.errstate(all="ignore"):
        for j in range(index, len(totals)):
            shares = formula(*axes, float(j))
            log_prior = log_prior + totals[j] * np.log(shares) - exposures[j] * shares
    count, rates = totals[:index], 1 / SHARES[:index]
    free = np.log(rates) + gammaln(count + 1) - (count + 1) * np.log(rates + exposures[:index])
    return free.sum() + logsumexp(log_prior[np.isfinite(log_prior)])


@pytest.mark.parametrize("curve", CURVES)
def test_truncation_probabilities_match_quadrature(curve):
    used = UPPER[:, :5]
    cells = used * np.array([9, 2, 3, 1, 0.5])

    states = sampled(posterior_of(curve, cells, used, row_shape=1e8), 60_000)

    evidence = [log_evidence(curve, k, cells.sum(axis=0), SIZES @ used) for k in range(1, 5)]
    for model, chance in enumerate(np.exp(evidence - logsumexp(evidence))):
        assert_frequency(states.models == model, chance)


@pytest.mark.parametrize("count", [12, 300])
def test_a_lump_of_everything_leaves_the_pattern_to_its_prior(count):
    """One origin known only in total: however it is dealt out, three like columns stay alike."""
    used = np.zeros((SIZE, 3), dtype=bool)
    used[0] = True
    even = np.full(3, count / 3)
    posterior = posterior_of("exponential", used * even, used)._replace(
        lumps=np.array([0, 0, count]),
        imputed=even,
        column_rates=np.full(3, 600 / count),
        ranks=np.full(3, -1),
        models=1,
    )

    shares = sampled(posterior, 200_000).shares

    for share in shares / shares.sum(axis=0):
        assert_frequency(share < stats.beta(1, 2).median(), 0.5)


def squares_from_the_prior(curve, random):
    """Those with sensible observed amounts. Selecting on the data leaves calibration exact."""
    alphas, betas = (prior.rvs(100_000, random) for prior in curve_priors(curve))
    for alpha, beta in zip(alphas, betas, strict=True):
        index = random.integers(1, SIZE)
        with np.errstate(all="ignore"):
            tied = PAPER[curve][0](alpha, beta, NUMBERS[index:].astype(float))
        shares = np.concatenate([random.exponential(SHARES[:index]), tied])
        if shares.max() < 1e6:
            means = np.outer(random.gamma(4, 50, SIZE), shares)
            square = random.poisson(means)
            if square[UPPER].max() < 2_000 and square[0, -1] > 0:
                yield square, means[~UPPER].sum(), index


@pytest.mark.parametrize("curve", ["exponential", "weibull"])
def test_intervals_cover_the_truth_at_their_stated_rate(curve):
    squares, levels, surprises = squares_from_the_prior(curve, np.random.default_rng(3)), [], []
    for seed in range(200):
        square, reserve, index = next(squares)
        states = sampled(posterior_of(curve, square, UPPER), 600, seed)
        levels.append((states.expected(~UPPER).sum(axis=0) < reserve).mean())
        surprises.append(index - (states.models.mean() + 1))

    for width in (0.5, 0.9):
        covered = int((np.abs(np.array(levels) - 0.5) < width / 2).sum())
        assert stats.binomtest(covered, len(levels), width).pvalue > 0.001
    assert stats.kstest(levels, "uniform").pvalue > 0.001
    assert stats.ttest_1samp(surprises, 0).pvalue > 0.001


@pytest.mark.parametrize("mean", [0.02, 1.0, 17.0, 119.0, 121.0, 5_000.0])
def test_counts_are_poisson(mean):
    draws, cell = 50_001, np.zeros(1, dtype=np.int64)
    sizes = np.where(np.arange(draws) % 2, mean, mean / 3)[None]
    states = States(sizes, np.ones((1, draws)), np.empty((2, draws)), np.empty(draws, dtype=int))

    counts = draw_counts(states, cell, cell, np.random.default_rng(4))[0]

    law, within = stats.poisson(sizes[0]), np.random.default_rng(5).random(draws)
    assert stats.kstest(law.cdf(counts) - within * law.pmf(counts), "uniform").pvalue > 0.001
