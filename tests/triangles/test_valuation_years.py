"""Shorter periods gathered into years, against the same claims summed by year from the start."""

from dataclasses import replace

import numpy as np
import pytest

from solvency.errors import NotApplicable
from solvency.triangles.valuation_years import ValuationYears
from tests.models.calibrated.books import by_month, laid_out

PAID, _ = by_month()


def regrouped(triangle):
    return ValuationYears.of(triangle).regrouped(triangle)


@pytest.mark.parametrize(
    ("origin_months", "step", "months", "first"),
    [
        (3, 3, 120, 0),
        (3, 3, 123, 3),  # years from April to March, without the oldest quarter
        (6, 3, 126, 6),
        (1, 1, 125, 5),
        (3, 1, 122, 3),  # the newest quarter is two months old
        (12, 3, 123, 0),  # annual origins stay calendar years
        (12, 12, 129, 0),
    ],
)
def test_the_years_are_those_that_end_at_the_valuation_date(origin_months, step, months, first):
    found = regrouped(laid_out(PAID, origin_months, step, months))

    direct = laid_out(PAID, 12, 12, months, first)
    assert found.values == pytest.approx(direct.values, nan_ok=True)
    assert found.first_age == direct.first_age


def test_a_closed_book_keeps_its_age():
    quarters, years = (laid_out(PAID, length, length) for length in (3, 12))

    found = regrouped(replace(quarters, values=quarters.values[:32], origins=quarters.origins[:32]))

    assert found.values == pytest.approx(years.values[:8], nan_ok=True)


def test_past_the_last_column_nothing_more_arises():
    quarters = laid_out(PAID, 3, 3)
    short = replace(quarters, values=quarters.values[:, :30])

    found = regrouped(short)

    assert found.values.shape == (10, 8)
    assert found.values[0, -1] == pytest.approx(short.values[range(4), [29, 29, 29, 28]].sum())
    assert found.latest.tolist() == [7, 7, 7, 6, 5, 4, 3, 2, 1, 0]


def test_diagonals_from_before_records_began_stay_missing():
    quarters, years = (laid_out(PAID, length, length) for length in (3, 12))

    found = regrouped(
        replace(quarters, values=np.where(quarters.diagonals < 9, np.nan, quarters.values))
    )

    expected = np.where(years.diagonals < 2, np.nan, years.values)
    assert found.values == pytest.approx(expected, nan_ok=True)


def test_a_yearly_link_ratio_spans_those_of_its_quarters():
    quarters = laid_out(PAID, 3, 3)
    marked = np.zeros((40, 39), dtype=bool)
    marked[4, 2] = True  # the second year's first quarter, before that year has ended
    marked[11, 4] = True  # the third year's last quarter, from 15 to 18 months

    assert np.argwhere(ValuationYears.of(quarters).spanned(marked)).tolist() == [[2, 1]]


def test_origins_longer_than_a_year_are_refused():
    with pytest.raises(NotApplicable, match="24 months"):
        ValuationYears.of(laid_out(PAID, 24, 12))
