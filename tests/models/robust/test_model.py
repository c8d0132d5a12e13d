"""The robust model as a user meets it."""

import pickle

import numpy as np
import pytest

from solvency import InputError, NotApplicable, Triangle, assess
from solvency.models.base import Part
from solvency.models.robust import model
from solvency.models.robust.settings import RobustSettings
from solvency.reserving.book import Book
from solvency.risk.line import assess_book
from solvency.sampling.pool import open_pool
from solvency.sampling.streams import Stream
from tests.support import fitted, simulated_triangle, triangle


@pytest.fixture(autouse=True)
def short_chains(monkeypatch):
    monkeypatch.setattr(model, "FEWEST_SWEEPS", 200)


def robust(paid, simulations=2_000, **settings):
    paid = triangle(paid) if isinstance(paid, str) else paid
    return assess(paid, "robust", simulations=simulations, **settings)


def square(size=10, noise=0.08, break_at=None):
    """Increments, future ones included, that peak in the second year and then decay."""
    rows, columns = np.indices((size, size))
    logs = 7 + 0.04 * rows - 0.6 * np.abs(columns - 1)
    if break_at is not None:
        logs += (rows >= break_at) * (0.3 * columns - 0.4)
    return np.exp(logs + noise * np.random.default_rng(4).normal(size=logs.shape))


def upper(increments):
    rows, columns = np.indices(increments.shape)
    known = rows + columns < max(increments.shape)
    return Triangle.from_array(np.where(known, increments.cumsum(axis=1), np.nan))


def test_it_converges_and_gives_a_median_with_no_moments(monkeypatch):
    monkeypatch.undo()
    result = robust("taylor_ashe", 20_000)
    assert result.diagnostics["converged"]
    assert "not_converged" not in result.flags
    assert result.ultimate.cdf(result.reserve) == pytest.approx(0.5, abs=1e-3)
    assert result.reserve == pytest.approx(result.opening_reserve, rel=0.15)
    for risk in (result.ultimate, result.one_year):
        assert (risk.mean, risk.sd, risk.tail_value_at_risk) == (None, None, None)
    assert 0 < result.one_year.value_at_risk < result.ultimate.value_at_risk


def test_short_chains_say_that_they_have_not_converged():
    assert "not_converged" in robust("taylor_ashe", 100).flags


def test_it_finds_a_planted_changepoint():
    result = robust(upper(square(14, break_at=8)), changepoint={"earliest": 6, "latest": 11})
    assert result.diagnostics["changepoint_probabilities"]["9"] > 0.95
    titles = {exhibit.title for exhibit in result.exhibits}
    assert titles >= {"Changepoint", "Consumption path", "Calendar effect", "Degrees of freedom"}


def test_an_outlier_hardly_moves_the_reserve():
    clean, spoilt = square(), square()
    spoilt[7, 2] *= 8
    before, after = robust(upper(clean)), robust(upper(spoilt))
    assert after.opening_reserve > 1.3 * before.opening_reserve
    assert after.reserve == pytest.approx(before.reserve, rel=0.12)
    assert before.reserve == pytest.approx(clean.sum() - upper(clean).latest_amounts.sum(), rel=0.1)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_results_scale_with_the_amounts(unit):
    plain, scaled = robust(upper(square())), robust(upper(square() * unit))
    assert scaled.reserve == pytest.approx(unit * plain.reserve, rel=1e-9)
    assert scaled.one_year.quantile == pytest.approx(unit * plain.one_year.quantile, rel=1e-9)


def test_workers_change_nothing():
    results = []
    for workers in (1, 2):
        with open_pool(workers) as pool:
            book = Book(paid=triangle("raa"))
            results.append(assess_book(book, "robust", {}, simulations=400, seed=3, pool=pool))
    assert results[0].result == results[1].result


def test_it_travels_to_a_worker():
    built = model.Robust(fitted("auto_bi"), RobustSettings())
    assert pickle.loads(pickle.dumps(built)).futures.ceiling == built.futures.ceiling


@pytest.mark.parametrize(
    "judgement", [{"exclude": [{"cell": {"origin": 2, "development": 3}}]}, {"latest_years": 5}]
)
def test_a_cell_left_out_has_no_say(judgement):
    changed = square()
    changed[1, 2] *= 3
    reserves = [robust(upper(cells), **judgement).reserve for cells in (square(), changed)]
    assert reserves[0] == pytest.approx(reserves[1], rel=1e-6)


def test_the_tail_continues_the_decay_and_enters_the_opening_reserve():
    paid = upper(square(noise=0.02))
    plain, tailed = robust(paid), robust(paid, tail_years=3)
    tail = np.exp(7 + 0.04 * np.arange(10)[:, None] - 0.6 * np.arange(9, 12)).sum()
    assert tailed.opening_reserve - plain.opening_reserve == pytest.approx(tail, rel=0.1)
    assert tailed.by_origin[0].reserve == pytest.approx(
        np.exp(7 - 0.6 * np.arange(9, 12)).sum(), 0.1
    )
    assert robust(paid, tail_years=3, seed=2).opening_reserve == tailed.opening_reserve


def test_the_lines_own_tail_and_inflation_are_added():
    paid = upper(square())
    plain = robust(paid).reserve
    assert robust(paid, tail={"factor": 1.05}).reserve > 1.1 * plain
    assert robust(paid, inflation={"future_rate": 0.1}).reserve > 1.1 * plain


@pytest.mark.parametrize(
    "both",
    [
        {"tail": {"factor": 1.05}, "tail_years": 2},
        {"inflation": {"future_rate": 0.03}, "inflation_rate": 0.03},
    ],
)
def test_double_counting_is_refused(both):
    with pytest.raises(NotApplicable, match="twice"):
        robust("taylor_ashe", **both)


def test_zeros_and_negatives_are_missing_and_late_zeros_thin_the_future():
    cells = square()
    cells[:, 7:], cells[4, 3] = 0, -5
    result = robust(upper(cells))
    assert any("treated as missing: 7 of 55" in warning for warning in result.warnings)
    assert result.by_origin[2].reserve < 0.1 * square()[2, 8:].sum()


def test_an_origin_with_no_claims_stays_at_zero_and_says_so():
    cells = square()
    cells[5] = 0
    result = robust(upper(cells))
    assert result.by_origin[5].ultimate.quantile == 0
    assert any("projected at zero, with no risk: 6" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "paid",
    [
        upper(square(6)),
        upper(square(12)[:, :5]),
        upper(square(12)[:5]),
        upper(square(8, noise=0)),
        simulated_triangle(12, 3, 3),
        simulated_triangle(5, 12, 3, cut=1),
    ],
    ids=["small", "more origins", "more columns", "exact", "quarterly", "annual by quarter"],
)
def test_odd_triangles_give_figures_near_the_chain_ladder(paid):
    result = robust(paid, 800)
    assert result.reserve == pytest.approx(result.opening_reserve, rel=0.2)
    assert result.ultimate.quantile > result.reserve


def test_too_little_data_is_not_applicable():
    with pytest.raises(NotApplicable, match="at least 18 positive increments"):
        robust(upper(square(5)))


def test_a_percentile_set_by_the_ceiling_is_refused():
    with pytest.raises(NotApplicable, match=r"no usable 99\.5% point"):
        robust("auto_bi", skew_range=(0, 0), coefficient_sd=100, scale_until=18, tail_years=5)


def test_amounts_that_only_add_up_to_the_ceiling_are_refused_too():
    built = model.Robust(fitted("raa"), RobustSettings())
    part = Part(stream=Stream((1,)), number=0, first=0, count=400, block_size=400)
    record = {**next(built.simulate(part)).record, "capped": 0}
    with pytest.raises(NotApplicable, match=r"no usable 99\.5% point"):
        built.diagnose([[record]], [np.linspace(1, 1.1 * built.futures.ceiling, 400)])


def test_draws_at_the_ceiling_are_counted():
    result = robust("raa", 10_000, skew_range=(0, 0), scale_until=3)
    assert 0 < result.diagnostics["capped_draws"] < 50
    assert any("was held at" in warning for warning in result.warnings)
    assert "unstable" in result.flags


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"changepoint": {"earliest": 2, "latest": 6}}, "between 5 and 7"),
        ({"changepoint": {"earliest": 7, "latest": 6}}, "Swap them"),
        ({"changepoint": {"earliest": 5, "latest": 1999}}, "no origin '1999'"),
        ({"skew_range": (1, 2)}, "skew_range"),
        ({"index_weight": 0.5}, "needs an inflation_index"),
        ({"inflation_index": {1: 100}, "inflation_rate": 0.02}, "no weight"),
    ],
)
def test_bad_settings_name_the_fix(settings, message):
    with pytest.raises(InputError, match=message):
        robust(upper(square()), **settings)
