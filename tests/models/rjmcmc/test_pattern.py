"""The exhibit of the curve against the development pattern."""

import numpy as np
import pytest

import solvency
from solvency import Triangle
from tests.support import fitted, triangle


def series(paid, **settings):
    result = solvency.assess(paid, "rjmcmc", simulations=4_000, **settings)
    (chart,) = (one for one in result.exhibits if one.title.startswith("The curve against"))
    return result, *np.array(chart.rows, dtype=float).T[1:]


def test_the_unsmoothed_pattern_is_the_chain_ladders_and_the_curve_starts_at_the_index():
    paid = triangle("taylor_ashe")
    result, own, curve, model = series(paid)

    developed = np.cumprod([1, *fitted(paid).fit.factors])
    assert own == pytest.approx(np.diff(developed, prepend=0) / developed[-1])
    assert model.sum() == pytest.approx(1)
    assert np.isnan(curve).sum() == result.diagnostics["modal_truncation_index"]


def test_a_known_decay_is_recovered_and_carried_into_the_tail():
    shares = np.exp(-0.5 * np.arange(12))
    shares /= shares[:10].sum()
    counts = np.random.default_rng(1).poisson(1e5 * shares[:10], (10, 10))
    known = np.add.outer(range(10), range(10)) < 10
    paid = Triangle.from_array(np.where(known, counts.cumsum(axis=1), np.nan))

    _, own, curve, _ = series(paid, tail_years=2)

    # The thinnest column has about 440 counts, so even alone it is known to 5%.
    drawn = ~np.isnan(curve)
    assert curve[drawn] == pytest.approx(shares[drawn], rel=0.05)
    assert drawn[10:].all()
    assert np.isnan(own[10:]).all()
