"""Synthetic quarters keep the real years, and part years keep the claims that had occurred."""

from dataclasses import replace

import numpy as np
import pytest

from solvency.backtest.calendars import in_part_years, in_quarters
from solvency.backtest.windows import Filing, cut, measured
from solvency.triangles.valuation_years import ValuationYears
from tests.models.calibrated.books import by_month, laid_out

PAID, _ = by_month()


def annual():
    square = np.random.default_rng(0).gamma(25, 4e4 * 0.6 ** np.arange(8), (8, 8)).cumsum(axis=1)
    return measured(cut(Filing(company="A", line="B", first_month=24_000, paid=square), 0, 8))


def test_the_quarters_of_a_year_add_up_to_it():
    window = annual()

    split = in_quarters(window)

    quarters = split.book.paid
    years = ValuationYears.of(quarters).regrouped(quarters)
    assert (quarters.values.shape, quarters.origins[-1]) == ((32, 32), "2007Q4")
    assert years.values == pytest.approx(window.book.paid.values, nan_ok=True)
    assert split.outcomes["ultimate"] == pytest.approx(window.outcomes["ultimate"])


def test_a_synthetic_part_year_is_valued_before_the_year_end():
    window = in_part_years(annual())

    assert window.month in (3, 6, 9)
    assert (window.year, window.book.paid.first_age) == (2007, window.month)
    assert window.book.paid.values.shape == (8, 8)


@pytest.mark.parametrize("first", [0, 2])
def test_real_quarters_regroup_to_calendar_years_that_no_later_claim_enters(first):
    quarters = laid_out(PAID, 3, 3, 150).values
    filing = Filing(company="A", line="B", first_month=24_000, months=3, paid=quarters)
    later_claims = np.where(np.arange(50)[:, None] > 37, 9e9, quarters)

    window, other = (
        in_part_years(cut(replace(filing, paid=one), first, 38 - first))
        for one in (quarters, later_claims)
    )

    direct = laid_out(PAID, 12, 12, 114, first=12 * bool(first))
    assert window.book.paid.values == pytest.approx(direct.values, nan_ok=True)
    assert window.outcomes == other.outcomes


def test_a_year_end_has_no_part_year():
    quarters = laid_out(PAID, 3, 3, 150).values
    filing = Filing(company="A", line="B", first_month=24_000, months=3, paid=quarters)

    assert in_part_years(cut(filing, 0, 40)) is None
