"""Tests that a wrong conditional or acceptance ratio would fail, under tight priors."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from solvency import Triangle
from solvency.models.loglinear import lognormal
from solvency.models.loglinear.bayes import BayesSettings
from solvency.models.loglinear.diagnostics import geweke, long_run_variance
from solvency.models.loglinear.exponential import BayesExponential
from solvency.models.loglinear.log_triangle import log_triangle
from solvency.models.loglinear.samplers import exponential_sweeps, lognormal_sweeps
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from tests.support import triangle

PRIOR_PRECISION = 4.0
SHAPE, RATE = 3.0, 2.0


def design(size):
    rows, columns = np.indices((size, size))
    paid = Triangle.from_array(np.where(rows + columns < size, columns + 1.0, np.nan))
    return log_triangle(reserve_of(Book(paid=paid)).fit)


def assert_mean(draws, expected):
    error = np.sqrt(long_run_variance(draws) / len(draws))
    assert draws.mean() == pytest.approx(expected, abs=4 * error)


def assert_normal_prior(terms):
    for term in terms:
        assert_mean(term, 0.0)
        assert_mean(term**2, 1 / PRIOR_PRECISION)


def sweep_lognormal(rng, state, data, logs, count):
    information, vectors = np.linalg.eigh(data.information)
    terms = np.linalg.solve(data.information, data.coding.T @ data.totals(logs))
    misfit = ((logs - data.fitted(data.coding @ terms)) ** 2).sum()
    draws, precisions = np.empty((count, len(terms))), np.empty(count)
    shape, rate = SHAPE + len(logs) / 2, RATE + misfit / 2
    axes = vectors.T.copy()
    lognormal_sweeps(
        rng, state, axes, information, axes @ terms, PRIOR_PRECISION, shape, rate, draws, precisions
    )
    return np.column_stack([draws, precisions])


def sweep_exponential(rng, state, data, amounts, count):
    split = len(data.origins)
    table = np.zeros((split, split))
    table[data.observed[0], data.observed[1] - split] = amounts
    effects, counts = np.empty((count, data.size)), data.totals(np.ones(len(amounts)))
    exponential_sweeps(
        rng, state[:split], state[split:], table, table.T.copy(), counts, PRIOR_PRECISION, effects
    )
    return effects


def test_lognormal_chain_returns_its_prior_with_the_likelihood_off():
    terms, precisions, nothing = np.empty((20_000, 5)), np.empty(20_000), np.zeros(5)
    axes = stats.ortho_group.rvs(5, random_state=1)
    rng, state = np.random.default_rng(1), np.ones(1)

    lognormal_sweeps(
        rng, state, axes, nothing, nothing + 7, PRIOR_PRECISION, SHAPE, RATE, terms, precisions
    )

    assert_normal_prior(terms.T)
    assert stats.kstest(precisions, stats.gamma(SHAPE, scale=1 / RATE).cdf).pvalue > 0.001


def test_exponential_chain_returns_its_prior_when_the_data_are_redrawn_from_it():
    """Geweke (2004). The proposal needs data, so they are averaged out instead of switched off."""
    data, rng = design(3), np.random.default_rng(2)
    state, effects = np.zeros(data.size), []

    for _ in range(20_000):
        amounts = rng.exponential(np.exp(data.fitted(state)))
        effects.append(sweep_exponential(rng, state, data, amounts, 1)[0])

    assert_normal_prior(np.linalg.pinv(data.coding) @ np.transpose(effects))


def lognormal_ranks(rng, data, terms):
    precision = rng.gamma(SHAPE, 1 / RATE)
    logs = rng.normal(data.fitted(data.coding @ terms), precision**-0.5)
    draws = sweep_lognormal(rng, np.ones(1), data, logs, 450)[50:]
    return (draws < [*terms, precision]).mean(axis=0)


def exponential_ranks(rng, data, terms):
    effects = data.coding @ terms
    amounts = rng.exponential(np.exp(data.fitted(effects)))
    draws = sweep_exponential(rng, np.zeros(data.size), data, amounts, 1_100)[100:]
    return (draws < effects).mean(axis=0)


@pytest.mark.parametrize("ranks_of", [lognormal_ranks, exponential_ranks])
def test_intervals_cover_the_truth_at_their_stated_rate(ranks_of):
    data, rng, runs = design(5), np.random.default_rng(3), 600
    truths = rng.normal(0, PRIOR_PRECISION**-0.5, (runs, data.size - 1))

    ranks = np.array([ranks_of(rng, data, terms) for terms in truths])

    for level in (0.5, 0.9):
        covered = (np.abs(ranks - 0.5) < level / 2).mean(axis=0)
        assert covered == pytest.approx(level, abs=3.5 * np.sqrt(level * (1 - level) / runs))


def test_uniform_priors_give_the_closed_form_posterior():
    """The precision is gamma, and an effect is Student-t around its least-squares value."""
    fit = reserve_of(Book(paid=triangle("raa")))
    model = lognormal.BayesLognormal(fit, BayesSettings(priors="uniform"))
    data = model.data
    variance = data.residuals @ data.residuals / data.freedom

    sample = model.start(np.random.default_rng(4))(40_000)

    assert variance == pytest.approx(0.753, abs=0.002)
    assert_mean(1 / sample.precision, variance)
    for place, draws in enumerate(sample.effects):
        assert_mean(draws, data.least_squares[place])
        assert_mean((draws - draws.mean()) ** 2, variance * data.covariance[place, place])


@pytest.mark.parametrize("kind", [lognormal.BayesLognormal, BayesExponential])
def test_a_chain_carries_its_state_from_block_to_block(kind):
    model = kind(reserve_of(Book(paid=triangle("raa"))), BayesSettings())
    whole, parts = (model.start(np.random.default_rng(5)) for _ in range(2))

    assert np.hstack([parts(7).effects, parts(13).effects]) == pytest.approx(whole(20).effects)


def test_geweke_scores_are_standard_normal_until_a_chain_drifts():
    noise = np.random.default_rng(6).standard_normal((400, 5_000))
    chains = lfilter([1], [1, -0.5], noise)

    assert np.std([geweke(chain) for chain in chains]) == pytest.approx(1, abs=0.15)
    assert geweke(chains[0] + 3 * np.exp(-np.arange(5_000) / 200)) > 5
    assert long_run_variance(chains.ravel()) == pytest.approx(1 / (1 - 0.5) ** 2, rel=0.12)
