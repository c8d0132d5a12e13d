"""The copula and the totals, against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from solvency.capital.cascade_total import CascadeTotal
from solvency.capital.dependence import Margin, join, outcomes
from solvency.risk.copula import Copula
from solvency.risk.measures import measure
from solvency.sampling.distributions import Draws, Lognormal, Normal, Shifted

Z = stats.norm.ppf(0.995)
MATRIX = np.array([[1, 0.5, 0.25], [0.5, 1, -0.2], [0.25, -0.2, 1]])
SDS = np.array([10.0, 20.0, 5.0])


def copula(matrix, draws=100_000, seed=1, names="abc", **keys):
    matrix = np.array(matrix, dtype=float)
    return Copula(
        names=tuple(names[: len(matrix)]), correlations=matrix, seed=seed, draws=draws, **keys
    )


def margins(*laws):
    return {
        name: Margin(distribution=law, opening_reserve=100.0)
        for name, law in zip("abc", laws, strict=False)
    }


def normals():
    return margins(*(Normal(100.0, sd) for sd in SDS))


@pytest.mark.parametrize(
    "matrix",
    [MATRIX, [[1, 1, 0.5], [1, 1, 0.5], [0.5, 0.5, 1]], 1.5 * np.eye(3) - 0.5],
    ids=["regular", "two lines of one segment", "singular"],
)
def test_normal_lines_give_the_square_root_formula_and_its_euler_shares(matrix):
    joined = join(normals(), copula(matrix))

    sd = math.sqrt(SDS @ matrix @ SDS)
    assert joined.value_at_risk == pytest.approx(Z * sd, abs=4 * joined.distribution.error)
    assert joined.independent == pytest.approx(Z * math.hypot(*SDS), rel=0.025)  # 4 errors
    shares = [joined.contributions[name] for name in "abc"]
    # Each is a mean of 400 draws whose spread is below the line's own.
    assert (
        np.abs(shares - Z * SDS * (matrix @ SDS) / sd) < 4 * (SDS / 20 + joined.distribution.error)
    ).all()
    assert sum(shares) == pytest.approx(joined.value_at_risk)


def test_student_t_lines_under_their_own_copula_add_up_to_a_student_t():
    grid = stats.t.ppf((np.arange(100_000) + 0.5) / 100_000, 4)
    lines = margins(*(Shifted(Draws(grid), 100.0, sd) for sd in SDS))

    joined = join(lines, copula(MATRIX, degrees_of_freedom=4))

    expected = stats.t.ppf(0.995, 4) * math.sqrt(SDS @ MATRIX @ SDS)
    assert joined.value_at_risk == pytest.approx(expected, abs=4 * joined.distribution.error)


@pytest.mark.parametrize("freedom", [None, 3])
def test_ranks_have_the_kendall_tau_of_an_elliptical_copula(freedom):
    joint = copula(MATRIX, draws=20_000, degrees_of_freedom=freedom)
    tau = stats.kendalltau(joint.ranks("a", 20_000), joint.ranks("b", 20_000)).statistic
    assert tau == pytest.approx(2 / math.pi * math.asin(0.5), abs=0.02)  # 4 errors


def test_lines_that_move_as_one_add_their_measures_exactly():
    laws = Lognormal(100.0, 10.0), Normal(100.0, 3.0)
    total = measure(join(margins(*laws), copula(np.ones((2, 2)))).distribution, 200.0)

    each = [measure(law, 100.0) for law in laws]
    assert total.value_at_risk == pytest.approx(sum(one.value_at_risk for one in each))
    assert total.tail_value_at_risk == pytest.approx(sum(one.tail_value_at_risk for one in each))


def _simulated(seed):
    generator = np.random.default_rng(seed)
    return [Draws(100 * generator.lognormal(0, spread, 8000)) for spread in (0.1, 0.2, 0.15)]


def _sticky(seed):
    """A chain that stays eight steps in each place, beside a small line."""
    values = 100 * np.random.default_rng(seed).lognormal(0, 0.2, 1000).repeat(8)
    return [Draws(values, chains=4), Normal(100.0, 8.0), Normal(100.0, 2.0)]


@pytest.mark.parametrize(
    "laws",
    [_simulated, _sticky, lambda _: [Lognormal(100.0, sd) for sd in (30.0, 3.0, 2.0)]],
    ids=["draws", "markov chain", "formulas"],
)
def test_the_stated_error_is_the_spread_over_seeds(laws):
    totals = [join(margins(*laws(seed)), copula(MATRIX, 8000, seed)) for seed in range(80)]

    spread = np.std([total.value_at_risk for total in totals], ddof=1)
    stated = math.sqrt(np.mean([total.distribution.error**2 for total in totals]))
    assert stated / spread == pytest.approx(1, abs=0.32)  # 4 errors of a spread over 80 seeds


@given(st.permutations(range(3)))
def test_the_order_of_the_lines_changes_no_digit(order):
    names = ["abc"[place] for place in order]
    lines = {name: normals()[name] for name in names}

    shuffled = join(lines, copula(MATRIX[np.ix_(order, order)], 500, names=names))

    plain = join(normals(), copula(MATRIX, 500))
    assert (shuffled.value_at_risk, shuffled.distribution.error) == (
        plain.value_at_risk,
        plain.distribution.error,
    )
    assert shuffled.contributions == plain.contributions


def test_each_line_keeps_its_own_draws():
    lines, joint = margins(*_simulated(0)), copula(MATRIX, 8000)

    by_line = outcomes(lines, joint)

    assert all(
        np.array_equal(np.sort(by_line[name]), lines[name].distribution.ordered) for name in lines
    )
    assert sum(by_line.values()) == pytest.approx(join(lines, joint).distribution.values)


@pytest.mark.parametrize("correlation", [0.5, 1])
def test_an_infinite_mean_stays_infinite(correlation):
    heavy = Draws(_simulated(0)[0].values, finite_mean=False)
    joint = copula([[1, correlation], [correlation, 1]], 8000)

    total = measure(join(margins(heavy, Normal(100.0, 5.0)), joint).distribution, 200.0)

    assert (total.mean, total.sd, total.tail_value_at_risk) == (None, None, None)
    assert total.value_at_risk > 0


def test_certain_amounts_have_no_risk_and_no_error():
    joined = join(margins(Normal(100.0, 0.0), Normal(100.0, 0.0)), copula(np.eye(2), 100))
    assert (joined.value_at_risk, joined.distribution.error, joined.contributions) == (
        0,
        0,
        {"a": 0, "b": 0},
    )


def test_every_later_year_has_the_correlation():
    generator = np.random.default_rng(1)
    cascade = CascadeTotal(copula(MATRIX[:2, :2], 50_000))
    cascade.add("a", [Draws(generator.normal(0, sd, 50_000)) for sd in (3, 2)])
    cascade.add("b", [Normal(0.0, sd) for sd in (4.0, 1.0, 0.5)])

    sds, losses = zip(*cascade.measures(), strict=True)

    assert sds == pytest.approx([math.sqrt(37), math.sqrt(7), 0.5], rel=0.013)  # 4 errors
    assert losses[2] == pytest.approx(0.5 * Z)


def test_merged_lines_take_the_correlation_of_their_sum():
    merged = copula(MATRIX).merged({"a": 1.0, "b": 2.0})
    assert merged.names == ("a", "c")
    assert merged.correlations[0, 1] == pytest.approx((0.25 - 0.4) / math.sqrt(1 + 4 + 2))
