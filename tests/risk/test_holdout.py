"""A line's own back-test must use nothing that was unknown at the time."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import solvency
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.judgement import Judgement
from solvency.risk.holdout import hold_out, one_year_outcome
from solvency.sampling.pool import Inline
from solvency.triangles.triangle import Triangle
from tests.support import simulated_triangle, triangle

PREMIUM = np.linspace(6e6, 8e6, 10)


def held_out(paid, method="mack", incurred=None, premium=None, **judgement):
    book = Book(paid=paid, incurred=incurred, premium=premium, judgement=Judgement(**judgement))
    return hold_out(book, method, {}, seed=1, pool=Inline())


def undated(name):
    return Triangle.from_array(triangle(name).values)


def total_ultimate(values):
    """The textbook chain ladder, written apart from the product's."""
    square = values.copy()
    for step in range(square.shape[1] - 1):
        seen = ~np.isnan(values[:, step + 1])
        factor = values[seen, step + 1].sum() / values[seen, step].sum()
        square[~seen, step + 1] = factor * square[~seen, step]
    return square[:, -1].sum()


def test_each_year_is_the_move_in_the_ultimate_against_the_range_predicted_then():
    paid = triangle("taylor_ashe")

    years = held_out(paid).years

    assert [year.years_back for year in years] == [5, 4, 3, 2, 1]
    for year in years:
        size, then = 10 - year.years_back, paid.cut_back(year.years_back)
        later = paid.cut_back(year.years_back - 1).values[:size, :size]
        predicted = solvency.assess(then, "mack")
        assert year.loss == pytest.approx(total_ultimate(later) - total_ultimate(then.values))
        assert year.quantiles["0.995"] == pytest.approx(predicted.one_year.value_at_risk)
        assert year.percentile == pytest.approx(
            predicted.one_year.cdf(predicted.reserve + year.loss)
        )


def test_the_latest_year_changes_its_own_outcome_and_no_prediction():
    paid, incurred = triangle("usaa_paid"), triangle("usaa_incurred")
    shock = 1 + 0.3 * (paid.diagonals == paid.last_diagonal)
    shocked = [replace(each, values=each.values * shock) for each in (paid, incurred)]

    before = held_out(paid, "calibrated", incurred, PREMIUM)
    after = held_out(shocked[0], "calibrated", shocked[1], PREMIUM * np.r_[np.ones(9), 3])

    assert after.years[:-1] == before.years[:-1]
    assert after.years[-1].quantiles == before.years[-1].quantiles
    assert after.years[-1].breached and not before.years[-1].breached
    assert len(before.years) == 3
    assert "at least 7 origin years" in before.notes[0]


def test_judgement_made_with_hindsight_is_set_aside_and_named():
    paid = triangle("taylor_ashe")

    found = held_out(
        paid, tail={"factor": 1.1}, selected_factors=[{"development": 1, "factor": 3.0}]
    )

    assert found.years == held_out(paid).years
    assert "selected factors, the tail" in found.notes[0]


def test_an_exclusion_cannot_excuse_its_own_year():
    paid = undated("taylor_ashe")
    exclude = [{"link_ratio": {"origin": "8", "development": 1}}]  # on the ninth diagonal

    found, plain = held_out(paid, exclude=exclude).years, held_out(paid).years

    assert found[:-1] == plain[:-1]
    assert found[-1].opening_reserve != plain[-1].opening_reserve


def test_cape_cod_moves_back_to_the_origins_that_were_as_young():
    paid = undated("taylor_ashe")
    then = solvency.assess(
        paid.cut_back(2),
        "mack",
        premium=PREMIUM[:8],
        exposure={"method": "cape_cod", "origins": ["7", "8"]},
    )

    found = held_out(paid, premium=PREMIUM, exposure={"method": "cape_cod", "origins": ["9", "10"]})

    assert found.years[-2].opening_reserve == pytest.approx(then.opening_reserve)


def test_cape_cod_origins_are_found_in_any_letter_case():
    paid = replace(undated("taylor_ashe"), origins=tuple("ABCDEFGHIJ"))

    upper, lower = (
        held_out(paid, premium=PREMIUM, exposure={"method": "cape_cod", "origins": [origin]})
        for origin in "Jj"
    )

    assert lower.years == upper.years != ()


def test_a_quarterly_triangle_goes_back_four_diagonals_a_year():
    paid = replace(simulated_triangle(16, 3, 3), start=date(2020, 1, 1))

    years = held_out(paid).years

    assert [year.label for year in years] == ["2022-12-31", "2023-12-31"]
    move = total_ultimate(paid.values[:12, :12]) - total_ultimate(paid.cut_back(4).values)
    assert years[-1].loss == pytest.approx(move)


def test_an_unfinished_origin_year_counts_only_for_the_part_that_had_elapsed():
    shape = simulated_triangle(6, 12, 3, cut=2)  # valued at 30 June
    square = np.outer(np.ones(6), np.sqrt(np.arange(1, 23) / 22))  # every ultimate is 1
    then = Book(paid=replace(shape, values=np.where(np.isnan(shape.values), np.nan, square)))
    square[-1, 2:] *= 1.1

    loss = one_year_outcome(then, square) - reserve_of(then).total

    assert loss == pytest.approx(0.1 / 2)


def test_rounding_is_not_a_breach():
    known = np.where(np.add.outer(range(8), range(8)) < 8, 1.0, np.nan)
    exact = known * np.outer(np.linspace(1e9, 3e9, 8), np.sqrt(np.arange(1, 9)))

    assert "none came" in held_out(Triangle.from_array(exact)).reason


def test_the_incurred_basis_has_the_same_losses_with_or_without_payments():
    book = Book(incurred=triangle("usaa_incurred"), basis="incurred")
    both = replace(book, paid=triangle("usaa_paid"))

    alone, paired = (hold_out(each, "mack", {}, seed=1, pool=Inline()) for each in (book, both))

    assert [year.loss for year in alone.years] == pytest.approx([y.loss for y in paired.years])
    assert "leaves out case reserves" in alone.notes[0]


def test_a_simulated_range_is_close_to_the_formulas():
    paid = triangle("mw2008")

    simulated, formula = held_out(paid, "mack_bootstrap"), held_out(paid)

    # Four standard errors of a share of 10,000 draws, and as much again for the laws' shapes.
    expected = pytest.approx([year.percentile for year in formula.years], abs=0.04)
    assert [year.percentile for year in simulated.years] == expected


def test_it_says_why_where_there_is_nothing_to_show():
    assert "Fewer than 5 diagonals" in held_out(simulated_triangle(5)).reason
    assert "7 origin years" in held_out(simulated_triangle(7), "calibrated").reason


def test_an_origin_that_was_part_elapsed_had_earned_only_part_of_its_premium():
    paid = simulated_triangle(5, 12, 3, cut=1)
    premium, exposure = 2e6 * paid.elapsed, {"method": "cape_cod"}

    latest = held_out(paid, premium=premium, exposure=exposure).years[-1]

    then = Book(paid=paid.cut_back(4), premium=premium[1:], judgement=Judgement(exposure=exposure))
    assert latest.opening_reserve == pytest.approx(reserve_of(then).total)
