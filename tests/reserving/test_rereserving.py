"""The running sums against the plain way: add the diagonals, and fit everything again."""

from dataclasses import replace

import numpy as np
import pytest

from solvency.reserving.rereserving import Box
from solvency.reserving.shocks import shocked_variances
from solvency.reserving.variances import closed_form_variances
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


def scenario(fit):
    noise = np.random.default_rng(1).lognormal(sigma=0.4, size=len(fit.future))
    return fit.expected * noise


def after(fit, increments, years):
    """The triangle with that many years of the scenario added."""
    values, cells = fit.triangle.values.copy(), fit.cells
    for cell in np.flatnonzero(cells.years < years):
        row, column = cells.rows[cell], cells.columns[cell]
        values[row, column] = values[row, column - 1] + increments[cell]
    return replace(fit.triangle, values=values)


@pytest.mark.parametrize("judgement", JUDGEMENTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_year_equals_a_full_refit(shape, judgement):
    paid, choices = SHAPES[shape](), JUDGEMENTS[judgement]
    premium = np.linspace(5e6, 7e6, len(paid.origins))
    fit = fitted(paid, premium=premium, **choices)
    increments = scenario(fit)

    estimates = Box(fit, fit.nominal).run(increments[:, None]).estimates[..., 0]

    for year, estimate in enumerate(estimates):
        later = after(fit, increments, year + 1)
        refit = fitted(later, premium=premium, **choices)
        assert estimate == pytest.approx(refit.ultimates - fit.paid, rel=1e-9, abs=1e-6)


def test_a_tail_curve_is_refitted_on_the_new_factors():
    tail = {"curve": "inverse_power", "years": 6}
    fit = fitted("taylor_ashe", tail=tail)
    increments = scenario(fit)

    first_year = Box(fit, fit.nominal).run(increments[:, None]).estimates[0, :, 0]

    refit = fitted(after(fit, increments, 1), tail=tail)
    assert first_year[1:] == pytest.approx((refit.ultimates - fit.paid)[1:])


def test_inflation_is_applied_to_next_years_payments_and_to_the_closing_reserve():
    fit = fitted("taylor_ashe", inflation={"future_rate": 0.07})
    increments = scenario(fit)

    first_year = Box(fit, fit.nominal).run(increments[:, None]).estimates[0].sum()

    closing = fitted(after(fit, increments, 1), inflation={"future_rate": 0.07}).reserve
    assert first_year == pytest.approx(1.07 * (increments[fit.future.years == 0].sum() + closing))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_closed_form_is_the_derivative_of_re_reserving(shape):
    fit = fitted(
        SHAPES[shape](),
        discount=lambda years: 1.04**-years,
        tail={"factor": 1.03, "years": 3},
        inflation={"future_rate": 0.05},
        selected_factors=[{"development": 4, "factor": 1.2}],
    )
    closed, shocked = closed_form_variances(fit, fit.nominal), shocked_variances(fit, fit.nominal)
    for name in ("process", "parameter", "by_origin", "by_year", "by_origin_year"):
        assert getattr(shocked, name) == pytest.approx(getattr(closed, name), rel=1e-6, abs=1e-3)

    closed, shocked = (
        way(fit, fit.discounted) for way in (closed_form_variances, shocked_variances)
    )
    assert shocked.by_year[0] == pytest.approx(closed.by_year[0], rel=1e-6)
    assert shocked.by_origin == pytest.approx(closed.by_origin, rel=1e-6)
