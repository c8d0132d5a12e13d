"""Our own samplers against scipy's distributions, out to the far tails."""

import decimal

import numpy as np
import pytest
from scipy import stats

from solvency.sampling import elementary, rounded, variates, ziggurat
from solvency.sampling.streams import Stream, positions

COUNT = 4_000_000
LEVELS = np.array(
    [1e-5, 1e-4, 1e-3, 0.01, *np.arange(0.05, 0.96, 0.05), 0.99, 0.999, 1 - 1e-4, 1 - 1e-5]
)


def keys(name, rows=1):
    return variates.cell_keys(Stream((name,)), np.arange(rows), np.zeros(rows, dtype=np.int64))


def normals(name, rows=1, count=COUNT, first=0):
    out = np.empty((rows, count))
    variates.normals(keys(name, rows), positions(first, count), out)
    return out


def gammas(mean, scale, count=COUNT):
    draws, means = positions(0, count), np.array([[mean]])
    return variates.gammas(keys("g"), draws, means, np.array([scale]), normals("n", count=count))[0]


def assert_follows(values, law, levels=LEVELS):
    """Counts between the law's quantiles, each and together, as chance allows 1 time in 10,000."""
    counts = np.diff(
        np.searchsorted(np.sort(values), law.ppf(levels)), prepend=0, append=len(values)
    )
    expected = np.diff(levels, prepend=0, append=1) * len(values)
    assert stats.chisquare(counts, expected).pvalue > 1e-4
    assert np.abs((counts - expected) / np.sqrt(expected)).max() < 4.7


@pytest.mark.parametrize(
    ("name", "exact", "points"),
    [
        ("log", np.log, np.r_[np.geomspace(1e-300, 1e300, 999), np.linspace(0.5, 2, 999)]),
        ("exp", np.exp, -np.geomspace(1e-9, 699, 1999)),
    ],
)
def test_elementary_functions_match_numpy(name, exact, points):
    ours = [getattr(elementary, name).py_func(point) for point in points]
    np.testing.assert_allclose(ours, exact(points), rtol=3e-13)


def test_bits_are_splitmix64():
    """The first outputs for seed 1234567 of Vigna's reference program."""
    states = np.uint64(1234567) + positions(1, 3)
    expected = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert variates._mixed(states).tolist() == expected


def test_normals_are_normal():
    assert_follows(normals("normal")[0], stats.norm)


def test_the_ziggurats_layers_have_one_area():
    widths, heights = ziggurat.WIDTHS, ziggurat.HEIGHTS
    base = ziggurat.TAIL_START * heights[1] + np.sqrt(2 * np.pi) * stats.norm.sf(widths[1])
    areas = [widths[0] * heights[1], *(widths[1:-1] * np.diff(heights)[1:])]
    np.testing.assert_allclose(areas, base, rtol=1e-9)


def test_normals_beyond_the_ziggurat_follow_the_normal_tail():
    edge, batches = ziggurat.TAIL_START, 25
    drawn = (np.abs(normals("tail", first=batch * COUNT)[0]) for batch in range(batches))
    far = np.concatenate([values[values > edge] for values in drawn])
    assert stats.binomtest(len(far), batches * COUNT, 2 * stats.norm.sf(edge)).pvalue > 1e-4
    assert stats.kstest(far, stats.truncnorm(edge, np.inf).cdf).pvalue > 1e-4


def test_normals_fill_the_ziggurats_wedges():
    """Accepting every candidate, or none outside the layer above, would fail this."""
    edges = np.r_[0, ziggurat.WIDTHS[-2:-40:-1], ziggurat.WIDTHS[40:0:-1]]
    drawn = (np.abs(normals("wedge", first=batch * COUNT)[0]) for batch in range(5))
    counts = sum(np.histogram(values, [*edges, np.inf])[0] for values in drawn)
    shares = np.diff(stats.halfnorm.cdf(edges), append=1)
    assert stats.chisquare(counts, shares * counts.sum()).pvalue > 1e-4


@pytest.mark.parametrize("shape", [0.001, 0.03, 0.4, 0.999, 1.0, 1.3, 6.0, 150.0, 1e7])
def test_gammas_are_gamma(shape):
    law = stats.gamma(shape, scale=7.0)
    # At the smallest shapes, the lower quantiles are below the smallest float.
    assert_follows(gammas(7.0 * shape, 7.0), law, LEVELS[law.ppf(LEVELS) > 1e-290])


def test_gamma_is_mirrored_below_zero_and_certain_without_variance():
    np.testing.assert_array_equal(gammas(-3.0, 2.0, 1000), -gammas(3.0, 2.0, 1000))
    assert (gammas(3.0, 0.0, 1000) == 3.0).all()
    assert (gammas(0.0, 2.0, 1000) == 0.0).all()


def test_cells_and_draws_are_independent():
    values = normals("grid", rows=40, count=50_000)
    lagged = np.vstack([values[:, 1:], values[:, :-1], values[:, 1:] ** 2])
    scores = np.corrcoef(lagged) * np.sqrt(50_000)
    # A normal and its square are uncorrelated, but the estimate has E[x²(x² - 1)²] / 2 = 5 times
    # the usual variance.
    scores[np.arange(40), 80 + np.arange(40)] /= np.sqrt(5)
    assert np.abs(scores[np.triu_indices(len(lagged), 1)]).max() < 5


def test_resampling_is_even():
    out = np.empty((1, 1_000_000))
    variates.resample(keys("pool"), positions(0, out.size), np.arange(53.0), out)
    assert stats.chisquare(np.bincount(out[0].astype(int), minlength=53)).pvalue > 1e-4


def test_a_draw_does_not_depend_on_its_block():
    np.testing.assert_array_equal(normals("a", 3, 100)[:, 37:], normals("a", 3, 63, first=37))


def test_rounded_powers_are_the_nearest_floats():
    precise = decimal.Context(prec=50)
    exponents = np.random.default_rng(1).uniform(-5, 5, 500).tolist()
    for base, log_base in [(precise.exp(1), (1.0, 0.0)), (0.3, rounded.logarithm(0.3))]:
        exact = [precise.power(decimal.Decimal(base), decimal.Decimal(x)) for x in exponents]
        assert [rounded.power(log_base, x) for x in exponents] == list(map(float, exact))
