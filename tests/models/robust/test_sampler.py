"""Checks that would expose a wrong acceptance ratio, Jacobian or conditional law."""

import numpy as np
import pytest
from scipy import stats

from solvency.models.convergence import effective_size
from solvency.models.robust.chain import advance, run_chain, scattered_start
from solvency.models.robust.linear import log_evidence
from solvency.models.robust.noise import draw_latent
from solvency.models.robust.problem import pose, scale_moves
from solvency.models.robust.settings import RobustSettings
from solvency.models.robust.state import SMALLEST_SCALE
from tests.support import fitted, simulated_triangle

SIZE = 9
KNOT_PRIOR = stats.nbinom(3, 6 / 7)  # a Poisson whose mean is Gamma(3, 6)


@pytest.fixture(scope="module")
def problem():
    """Two regimes, with priors narrow enough to simulate from."""
    settings = RobustSettings(
        changepoint={"earliest": "5", "latest": "6", "prior": (2, 1)},
        skew_range=(-3, 3),
        coefficient_sd=1,
        scale_until=5,
        calendar_ar=True,
    )
    posed, _ = pose(fitted(simulated_triangle(SIZE)).fit, settings, np.zeros(SIZE))
    return posed._replace(largest_sd=0.5)


@pytest.fixture(scope="module")
def prior(problem):
    """A chain with the likelihood off: it is given no cells."""
    none = np.empty(0, dtype=np.int64)
    blind = problem._replace(
        rows=none,
        columns=none,
        diagonals=none,
        logs=np.empty(0),
        scale_moves=scale_moves(np.zeros(2)),
    )
    return run_chain(
        blind, burn_in=500, sweeps=20_000, kept=10_000, random=np.random.default_rng(1)
    )


def assert_share(happened, expected):
    """Within four standard errors, allowing for autocorrelation."""
    size = effective_size([happened.astype(float)])
    assert size > 400
    assert happened.mean() == pytest.approx(
        expected, abs=4 * (expected * (1 - expected) / size) ** 0.5
    )


@pytest.mark.parametrize("regime", [0, 1])
def test_knot_count_returns_its_prior(problem, prior, regime):
    limit = problem.knot_limit[regime]
    assert prior.knot_counts[:, regime].max() <= limit
    for count in range(4):
        expected = KNOT_PRIOR.pmf(count) / KNOT_PRIOR.cdf(limit)
        assert_share(prior.knot_counts[:, regime] == count, expected)


def test_knot_position_returns_its_prior(problem, prior):
    """A lone knot is where the path's first and last segments meet."""
    paths = prior.paths[prior.knot_counts[:, 0] == 1, 0]
    straight_to_third = np.abs(paths[:, 0] - 2 * paths[:, 1] + paths[:, 2]) < 1e-9
    assert_share(straight_to_third, stats.beta(1, 2).sf(2 / problem.knot_span[0]))


def test_changepoint_returns_its_prior(prior):
    assert_share(prior.changepoint == 4, 0.25)


@pytest.mark.parametrize("level", [0.2, 0.5, 0.8])
def test_other_parameters_return_their_priors(prior, level):
    laws = [
        (prior.shape[:, 0], stats.chi2(8), 4, 50),
        (prior.shape[:, 1], stats.t(2.1, scale=2**0.5), -3, 3),
        (prior.shape[:, 2], stats.gamma(5, scale=2), 0, np.inf),
        (np.exp(prior.log_variances[:, 1] / 2), stats.uniform(), SMALLEST_SCALE, 0.5),
        (prior.walks[:, 0, 0], stats.uniform(), 0, 0.5),
        (prior.walks[:, 1, 1], stats.beta(1, 1.5), 0, 1),
        (prior.growth, stats.norm(), -np.inf, np.inf),
    ]
    for draws, law, low, high in laws:
        point = law.ppf(law.cdf(low) + level * (law.cdf(high) - law.cdf(low)))
        assert_share(draws < point, level)


def level_covariance(length, sd, persistence, drift=0.0):
    steps = np.arange(length - 1)
    of_steps = sd**2 * persistence ** np.abs(steps[:, None] - steps) / (1 - persistence**2) + drift
    summing = np.tri(length, length - 1, -1)
    return summing @ of_steps @ summing.T


def hinges(knots, columns):
    return np.column_stack([columns**0, *(np.maximum(columns - knot, 0) for knot in [0, *knots])])


def test_evidence_is_the_multivariate_normal_density(problem):
    random, rows, gaps = np.random.default_rng(2), problem.rows, []
    latent = random.uniform(0.05, 0.5, len(rows))
    for _ in range(5):
        state = scattered_start(problem, random)._replace(latent=latent)
        state.shape[1] = -0.7
        covariance = np.diag(latent)
        covariance += level_covariance(SIZE, *state.walks[0], drift=1.0)[np.ix_(rows, rows)]
        covariance += level_covariance(SIZE, *state.walks[1])[np.ix_(*[problem.diagonals] * 2)]
        for regime in (0, 1):
            own = (rows >= problem.candidates[state.candidate[0]]) == regime
            knots = state.knots[regime, : state.knot_counts[regime]]
            design = hinges(knots, problem.columns) * own[:, None]
            covariance += design @ design.T
        exact = stats.multivariate_normal(-0.7 * latent, covariance).logpdf(problem.logs)
        gaps.append(log_evidence(problem, state, True) - exact)
    assert np.ptp(gaps) < 1e-8


@pytest.mark.parametrize(("spread", "degrees", "skew"), [(0.3, 5.0, -0.5), (40.0, 4.0, 8.0)])
def test_latent_variance_is_generalised_inverse_gaussian(spread, degrees, skew):
    random = np.random.default_rng(3)
    draws = np.array([draw_latent(spread, degrees, skew, random) for _ in range(10_000)])
    law = stats.geninvgauss(
        -(degrees + 1) / 2, abs(skew) * spread**0.5, scale=spread**0.5 / abs(skew)
    )
    for level in (0.05, 0.5, 0.95):
        error = (level * (1 - level) / len(draws)) ** 0.5
        assert law.cdf(np.quantile(draws, level)) == pytest.approx(level, abs=4 * error)


def drawn(draw, valid):
    while not valid(value := draw()):
        pass
    return value


def simulate_scales(random):
    values = list(2 * np.log(random.uniform(0, 0.5, 2)))
    for bend in random.normal(0, random.gamma(5, 2) ** -0.5, 3):
        values.append(2 * values[-1] - values[-2] + bend)
    return np.array(values)


def simulate_path(problem, state, regime, random):
    limit, span = problem.knot_limit[regime], problem.knot_span[regime]
    count = drawn(lambda: random.poisson(random.gamma(3, 1 / 6)), lambda n: n <= limit)
    knots = span * random.beta(1, problem.knot_taper[regime], count)
    state.knot_counts[regime], state.knots[regime, :count] = count, knots
    return hinges(knots, np.arange(SIZE)) @ random.normal(size=count + 2)


def simulate_from_prior(problem, random):
    """Log amounts from the model as its paper states it; the state and the values behind them."""
    state = scattered_start(problem, random)
    degrees = drawn(lambda: random.chisquare(8), lambda x: 4 < x < 50)
    skew = drawn(lambda: 2**0.5 * random.standard_t(2.1), lambda x: abs(x) < 3)
    scales = drawn(lambda: simulate_scales(random), lambda x: x.min() > 2 * np.log(SMALLEST_SCALE))
    sds, persistences = random.uniform(1e-4, 0.5, 2), random.beta(1, 1.5, 2)
    exposure, calendar = (
        np.r_[0, np.linalg.cholesky(level_covariance(SIZE, *walk)[1:, 1:]) @ random.normal(size=8)]
        for walk in zip(sds, persistences, (1.0, 0.0), strict=True)
    )
    paths = np.array([simulate_path(problem, state, regime, random) for regime in (0, 1)])
    state.candidate[0] = random.random() > 0.25
    newer = problem.rows >= 4 + state.candidate[0]
    variances = np.exp(scales)[np.minimum(problem.columns, 4)]
    variances *= degrees / random.chisquare(degrees, len(newer))
    logs = paths[newer.astype(int), problem.columns] + exposure[problem.rows]
    logs += calendar[problem.diagonals] + random.normal(skew * variances, variances**0.5)
    state.shape[:2], state.log_variances[:], state.latent[:] = (degrees, skew), scales, variances
    state.walks[:] = np.column_stack([sds, persistences])
    newest = paths[1, 3] + exposure[-1] + calendar[-1]
    truth = [degrees, skew, scales[0], scales[-1], *sds, persistences[1], paths[0, 6], newest]
    return logs, state, truth


def plausible(problem, random):
    """Choosing by the data alone leaves every posterior as it is, and drops absurd amounts."""
    logs, state, truth = drawn(
        lambda: simulate_from_prior(problem, random), lambda made: np.ptp(made[0]) < 25
    )
    return problem._replace(logs=logs), state, truth


def quantities(trace):
    """A row a state, in the order of `simulate_from_prior`'s values."""
    newest = trace.paths[:, 1, 3] + trace.exposure[:, -1] + trace.calendar[:, -1]
    noise = (trace.shape[:, :2], trace.log_variances[:, [0, -1]])
    walks = (trace.walks[:, :, 0], trace.walks[:, 1, 1])
    return np.column_stack([*noise, *walks, trace.paths[:, 0, 6], newest])


def drifts(problem, count, sweeps):
    """The truth is an exact posterior draw, so however they mix, sweeps must leave its law alone.

    Returns the change in each quantity's location and spread, in standard errors.
    """
    random, before, after = np.random.default_rng(6), [], []
    for _ in range(count):
        posed, state, truth = plausible(problem, random)
        before.append([*truth, *state.knot_counts, state.candidate[0]])
        last = quantities(advance(posed, state, sweeps, 1, random))[0]
        after.append([*last, *state.knot_counts, state.candidate[0]])
    ranks = stats.rankdata(before + after, axis=0) / (2 * count) - 0.5
    features = np.hstack([ranks, ranks**2])
    changes = features[count:] - features[:count]
    return changes.mean(axis=0) / stats.sem(changes)


def test_sweeps_leave_the_posterior_unchanged(problem):
    assert np.abs(drifts(problem, count=800, sweeps=12)).max() < 4


def ranks_of_truth(problem, seed, sweeps=300):
    random = np.random.default_rng(seed)
    posed, _, truth = plausible(problem, random)
    trace = run_chain(posed, burn_in=sweeps // 2, sweeps=sweeps, kept=sweeps, random=random)
    return (quantities(trace) < truth).mean(axis=0)


def test_intervals_cover_the_truth_at_their_stated_rate(problem):
    ranks = np.array([ranks_of_truth(problem, seed) for seed in range(120)])
    for rate in (0.5, 0.9):
        covered = (np.abs(ranks - 0.5) < rate / 2).mean(axis=0)
        assert covered == pytest.approx(rate, abs=3.5 * (rate * (1 - rate) / len(ranks)) ** 0.5)
    assert ranks.mean(axis=0) == pytest.approx(0.5, abs=3.5 * (12 * len(ranks)) ** -0.5)
