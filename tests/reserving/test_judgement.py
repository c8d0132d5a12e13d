"""Judgement, bases and cash flows on triangles small enough to work by hand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from solvency import InputError, NotApplicable, Triangle
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.errors.mack import mack_errors
from tests.support import fitted, simulated_triangle, triangle

_ = np.nan
SMALL = Triangle(
    values=np.array([[100, 200, 220, 231], [100, 150, 180, _], [200, 320, _, _], [300, _, _, _]]),
    origins=("2020", "2021", "2022", "2023"),
    start=date(2020, 1, 1),
)


@pytest.mark.parametrize(
    ("judgement", "factors"),
    [
        ({}, [670 / 400, 400 / 350, 1.05]),
        ({"latest_years": 2}, [470 / 300, 400 / 350, 1.05]),
        ({"exclude": [{"diagonal": 2022}]}, [520 / 300, 180 / 150, 1.05]),
        ({"exclude": [{"diagonal": date(2022, 12, 31)}]}, [520 / 300, 180 / 150, 1.05]),
        ({"exclude": [{"cell": {"origin": 2020, "development": 1}}]}, [470 / 300, 400 / 350, 1.05]),
        ({"selected_factors": [{"development": 2, "factor": 1.3}]}, [670 / 400, 1.3, 1.05]),
    ],
)
def test_factors_follow_the_judgement(judgement, factors):
    assert fitted(SMALL, **judgement).fit.factors == pytest.approx(factors)


@pytest.mark.parametrize(
    ("judgement", "words"),
    [
        ({"exclude": [{"link_ratio": {"origin": 1999, "development": 1}}]}, "no origin '1999'"),
        ({"exclude": [{"link_ratio": {"origin": 2022, "development": 2}}]}, "from 1 to 1"),
        ({"exclude": [{"cell": {"origin": 2020, "development": 24}}]}, "not months"),
        ({"exclude": [{"diagonal": 2031}]}, "to 2023-12-31"),
        ({"exclude": [{"diagonal": 2023}]}, "No link ratio is left at development 3"),
        ({"selected_factors": [{"development": 4, "factor": 1.1}]}, "or give a tail"),
        ({"selected_factors": [{"development": 1, "factor": 1.1}] * 2}, "twice"),
        ({"exposure": {"method": "cape_cod"}}, "needs earned premium"),
        ({"inflation": {"index": {2020: 1}, "future_rate": 0}}, "2021, 2022, 2023"),
    ],
)
def test_judgement_that_does_not_fit_the_data_is_refused(judgement, words):
    with pytest.raises(InputError, match=words):
        fitted(SMALL, **judgement)


def test_a_loss_ratio_typed_without_its_percent_sign_is_refused():
    with pytest.raises(InputError, match="Write 65%"):
        fitted(SMALL, [500] * 4, exposure={"method": "bornhuetter_ferguson", "loss_ratio": 65})


def test_an_undefined_factor_matters_only_to_an_origin_that_needs_it():
    rows = [[0, 10, 12], [0, 20, _]]
    assert fitted(Triangle.from_array([*rows, [0, _, _]])).total == pytest.approx(4)
    with pytest.raises(NotApplicable, match="origin 3 needs it"):
        fitted(Triangle.from_array([*rows, [5, _, _]]))


@pytest.mark.parametrize("months", [12, 3])
def test_steady_inflation_taken_out_and_put_back_gives_the_chain_ladder(months):
    """Verbeek's identity: a constant calendar trend is absorbed by the factors."""
    count = 12
    rows, columns = np.indices((count, count))
    amounts = (50.0 + rows) * 0.6**columns * 1.08 ** ((rows + columns) * months / 12)
    paid = Triangle(
        values=np.where(rows + columns < count, amounts.cumsum(axis=1), _),
        origins=tuple(map(str, range(count))),
        origin_months=months,
        development_months=months,
        first_age=months,
        start=date(2010, 1, 1),
    )
    index = {year: 1.08 ** (year - 2000) for year in range(2010, 2022)}

    adjusted = fitted(paid, inflation={"index": index, "future_rate": "8%"})

    assert adjusted.by_origin == pytest.approx(fitted(paid).by_origin)
    assert adjusted.fit.factors[0] == pytest.approx(1.6)


def test_weibull_curve_is_recovered_from_its_own_factors():
    factors = 1 / -np.expm1(-0.5 * np.arange(1, 108) ** 0.8)
    row = 100 * np.cumprod([1, *factors[:7]])
    paid = Triangle.from_array(np.where(np.add.outer(range(8), range(8)) < 8, row, _))

    reserve = fitted(paid, tail={"curve": "weibull"})

    assert reserve.fit.factors[7:].prod() == pytest.approx(factors[7:].prod())


def test_a_curve_that_does_not_decay_is_refused():
    with pytest.raises(InputError, match=r"Give tail\.factor"):
        fitted("usaa_incurred", tail={"curve": "exponential"})


def test_a_part_elapsed_origin_leaves_out_the_claims_yet_to_occur():
    reserve = fitted(simulated_triangle(5, 12, 3, cut=1))
    errors = mack_errors(reserve)

    assert reserve.by_origin[-1] == pytest.approx(0.75 * reserve.ultimates[-1] - reserve.paid[-1])
    assert reserve.whole.reserve == pytest.approx((reserve.ultimates - reserve.paid).sum())
    assert errors.by_origin[-1] == pytest.approx(
        0.75 * mack_errors(reserve, reserve.whole).by_origin[-1]
    )
    assert mack_errors(reserve, reserve.whole).total > errors.total
    assert reserve.cash_flows.amounts.sum() == pytest.approx(reserve.total)


def test_cash_flows_are_the_future_diagonals_discounted_from_mid_year():
    reserve = fitted(SMALL, discount=lambda years: 1.1**-years)
    a, b, c = reserve.fit.factors
    flows = [
        180 * (c - 1) + 320 * (b - 1) + 300 * (a - 1),
        320 * b * (c - 1) + 300 * a * (b - 1),
        300 * a * b * (c - 1),
    ]

    assert reserve.cash_flows.by_year == pytest.approx(flows)
    assert reserve.discounted.reserve == pytest.approx(flows @ 1.1 ** -np.array([0.5, 1.5, 2.5]))


def test_incurred_basis_is_ultimate_less_paid_on_the_paid_pattern():
    paid, incurred = triangle("usaa_paid"), triangle("usaa_incurred")
    book = Book(paid=paid, incurred=incurred, basis="incurred", discount=lambda years: 1.05**-years)
    reserve, on_paid = reserve_of(book), fitted(paid)

    assert reserve.by_origin == pytest.approx(fitted(incurred).ultimates - paid.latest_amounts)
    flows, inside = reserve.cash_flows, reserve.cash_flows.shares[-1, :9]
    assert inside / inside.sum() == pytest.approx(on_paid.cash_flows.shares[-1])
    assert reserve.discounted.reserve == pytest.approx(flows.amounts @ 1.05**-flows.times)

    alone = reserve_of(replace(book, paid=None))
    assert alone.cash_flows is None
    assert alone.discounted is None
    assert "leaves out case reserves" in alone.messages[0].text
