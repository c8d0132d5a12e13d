"""Figures that follow from the inputs but would mislead without a word of warning."""

from dataclasses import replace

import numpy as np
import pytest

from solvency import Triangle
from solvency.messages import sentences
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.errors.mack import mack_errors
from solvency.reserving.judgement import Judgement
from tests.support import fitted, simulated_triangle, triangle

_ = np.nan
PRIOR = {"method": "bornhuetter_ferguson", "loss_ratio": 0.7, "loss_ratio_cv": 0.1}
NEWEST = {"origins": [9, 10]}


def said(reserve):
    return " ".join(sentences(reserve.messages))


@pytest.mark.parametrize("exposure", [PRIOR, PRIOR | NEWEST, {"method": "cape_cod"}])
def test_plausible_premium_draws_no_warning(exposure):
    assert not fitted("taylor_ashe", [8e6] * 10, exposure=exposure).messages


def test_cape_cod_leaves_claims_with_no_premium_out_of_its_loss_ratio():
    premium = np.array([0.0] * 5 + [8e6] * 5)
    reserve = fitted("taylor_ashe", premium, exposure={"method": "cape_cod"} | NEWEST)
    plain = fitted("taylor_ashe")
    developed = plain.paid / plain.ultimates
    ratio = plain.paid[5:].sum() / (premium @ developed)

    assert reserve.by_origin[8:] == pytest.approx(ratio * 8e6 * (1 - developed[8:]))
    assert "Origin 1, 2, 3, 4, 5 has claims but no earned premium" in said(reserve)


def test_an_origin_reserved_on_no_premium_is_named():
    reserve = fitted("taylor_ashe", [0] + [8e6] * 8 + [0], exposure=PRIOR | NEWEST)

    assert reserve.by_origin[-1] == 0
    assert "Origin 10 has claims but no earned premium" in said(reserve)


@pytest.mark.parametrize(("premium", "word"), [(8e3, "more"), (8e9, "less")])
def test_premium_in_another_unit_is_noticed(premium, word):
    assert f"times {word} than" in said(fitted("taylor_ashe", [premium] * 10, exposure=PRIOR))


@pytest.mark.parametrize("cut", [1, 2, 3])
def test_a_whole_years_premium_for_a_part_elapsed_origin_is_noticed(cut):
    paid, whole = simulated_triangle(6, 12, 3, cut=cut), np.full(6, 1.4e6)

    assert "origin 6 is grossed up" in said(fitted(paid, whole, exposure=PRIOR))
    assert not fitted(paid, whole * paid.elapsed, exposure=PRIOR).messages


def test_a_part_elapsed_origin_that_has_paid_more_than_its_share_is_named():
    values = np.array([[60, 100, 101], [65, 104, _], [62, _, _]])
    reserve = fitted(Triangle(values=values, origins=("a", "b", "c"), first_age=6))

    assert reserve.by_origin[-1] < 0 < reserve.whole.reserves[-1]
    assert "Origin c has paid more than the elapsed share" in said(reserve)


def test_a_reserve_that_macks_rule_makes_certain_is_pointed_out():
    rows = [[100, 150, 150, 150, 200], [110, 170, 170, 170, _], [120, 160, 160, _, _]]
    reserve = fitted(Triangle.from_array(rows))

    assert (reserve.total, mack_errors(reserve).total) == pytest.approx((110, 0))
    assert "sigma is zero at development 4, so" in said(reserve)


def test_a_tail_with_no_error_is_pointed_out():
    certain = {"factor": 1.1, "sigma": 0, "standard_error": 0}

    assert "sigma is zero in the tail" in said(fitted("taylor_ashe", tail=certain))


def test_case_reserves_past_the_last_column_are_pointed_out_until_a_tail_gives_them_risk():
    incurred = triangle("taylor_ashe")
    book = Book(
        incurred=incurred,
        basis="incurred",
        paid_to_date=incurred.latest_amounts - np.eye(10)[0] * 2e6,
    )
    tail = Judgement.checked({"tail": {"factor": 1, "sigma": 50}}, "test")
    bare, tailed = reserve_of(book), reserve_of(replace(book, judgement=tail))

    assert mack_errors(bare).by_origin[0] == 0 < mack_errors(tailed).by_origin[0]
    assert "reached the last column" in said(bare)
    assert not tailed.messages


@pytest.mark.parametrize(
    ("tail", "cut_off"),
    [
        ({"curve": "inverse_power"}, True),
        ({"curve": "inverse_power", "years": 20}, False),
        ({"curve": "exponential"}, False),
    ],
)
def test_a_curve_that_depends_on_the_default_length_says_so(tail, cut_off):
    assert ("is cut off after 100" in said(fitted("taylor_ashe", tail=tail))) == cut_off
