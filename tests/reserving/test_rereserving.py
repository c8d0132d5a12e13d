"""The running sums against the plain way: add the diagonals, and fit everything again."""

from dataclasses import replace

import numpy as np
import pytest

from solvency.reserving.errors.closed_form import closed_form_errors
from solvency.reserving.errors.shocks import shocked_errors
from solvency.reserving.reserve import Block
from solvency.triangles.triangle import Triangle
from tests.support import fitted, simulated_triangle, triangle

SHAPES = {
    "square": lambda: triangle("taylor_ashe"),
    "trapezoid": lambda: Triangle.from_array(triangle("taylor_ashe").values[:, :7]),
    "closed book": lambda: Triangle.from_array(triangle("taylor_ashe").values[:7]),
    "quarterly": lambda: simulated_triangle(14, 3, 3),
    "years by quarter": lambda: simulated_triangle(6, 12, 3),
}
JUDGEMENTS = {
    "none": {},
    "exclusion": {"exclude": [{"link_ratio": {"origin": 2, "development": 3}}]},
    "latest years": {"latest_years": 2},
    "bornhuetter-ferguson": {
        "exposure": {"method": "bornhuetter_ferguson", "loss_ratio": 0.7, "origins": [5, 6]}
    },
    "cape cod": {"exposure": {"method": "cape_cod"}},
}


def scenario(reserve):
    noise = np.random.default_rng(1).lognormal(sigma=0.4, size=len(reserve.fit.future))
    return reserve.expected * noise


def after(reserve, increments, years):
    """The triangle with that many years of the scenario added."""
    values, cells = reserve.triangle.values.copy(), reserve.fit.cells
    for cell in np.flatnonzero(cells.years < years):
        row, column = cells.rows[cell], cells.columns[cell]
        values[row, column] = values[row, column - 1] + increments[cell]
    return replace(reserve.triangle, values=values)


@pytest.mark.parametrize("judgement", JUDGEMENTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_year_equals_a_full_refit(shape, judgement):
    paid, choices = SHAPES[shape](), JUDGEMENTS[judgement]
    premium = np.linspace(5e6, 7e6, len(paid.origins))
    reserve = fitted(paid, premium=premium, **choices)
    increments = scenario(reserve)

    estimates = reserve.again(Block(payments=increments[:, None])).estimates[..., 0]

    for year, estimate in enumerate(estimates):
        later = after(reserve, increments, year + 1)
        refit = fitted(later, premium=premium, **choices)
        assert estimate == pytest.approx(refit.ultimates - reserve.paid, rel=1e-9, abs=1e-6)


def test_a_tail_curve_is_refitted_on_the_new_factors():
    tail = {"curve": "inverse_power", "years": 6}
    reserve = fitted("taylor_ashe", tail=tail)
    increments = scenario(reserve)

    first_year = reserve.again(Block(payments=increments[:, None])).estimates[0, :, 0]

    refit = fitted(after(reserve, increments, 1), tail=tail)
    assert first_year[1:] == pytest.approx((refit.ultimates - reserve.paid)[1:])


def test_inflation_is_applied_to_next_years_payments_and_to_the_closing_reserve():
    reserve = fitted("taylor_ashe", inflation={"future_rate": 0.07})
    increments = scenario(reserve)

    first_year = reserve.again(Block(payments=increments[:, None])).estimates[0].sum()

    closing = fitted(after(reserve, increments, 1), inflation={"future_rate": 0.07}).total
    paid = increments[reserve.fit.future.years == 0].sum()
    assert first_year == pytest.approx(1.07**0.5 * paid + 1.07 * closing)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_closed_form_is_the_derivative_of_re_reserving(shape):
    reserve = fitted(
        SHAPES[shape](),
        discount=lambda years: 1.04**-years,
        tail={"factor": 1.03, "years": 3},
        inflation={"future_rate": 0.05},
        selected_factors=[{"development": 4, "factor": 1.2}],
    )
    closed, shocked = (
        closed_form_errors(reserve, reserve.nominal),
        shocked_errors(reserve, reserve.nominal),
    )
    for name in ("process", "parameter", "by_origin", "by_year", "by_origin_year"):
        assert getattr(shocked, name) ** 2 == pytest.approx(
            getattr(closed, name) ** 2, rel=1e-6, abs=1e-3
        )

    closed, shocked = (
        way(reserve, reserve.discounted) for way in (closed_form_errors, shocked_errors)
    )
    assert shocked.by_year[0] ** 2 == pytest.approx(closed.by_year[0] ** 2, rel=1e-6)
    assert shocked.by_origin**2 == pytest.approx(closed.by_origin**2, rel=1e-6)
