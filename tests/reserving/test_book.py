"""Books are equal by content, and every kind of reserve answers the same questions."""

from dataclasses import replace

import numpy as np
import pytest

from solvency import NotApplicable
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.judgement import Tail
from solvency.reserving.methods.munich import Munich
from solvency.reserving.reserve import Block
from tests.support import triangle


def book(**changes):
    paid, incurred = (replace(triangle(f"mcl_{role}")) for role in ("paid", "incurred"))
    return replace(Book(paid=paid, incurred=incurred, premium=np.full(7, 5000.0)), **changes)


def test_books_with_the_same_content_are_one_key():
    assert len({book(), book()}) == 1


@pytest.mark.parametrize(
    "other",
    [
        book(premium=np.full(7, 5001.0)),
        book(premium=None),
        book(basis="incurred"),
        book(unit=1000),
        book(discount=np.ones_like),
        book(paid=triangle("mcl_incurred")),
        book().judged(tail=Tail(factor=1.01)),
    ],
)
def test_any_difference_makes_another_book(other):
    assert len({book(), other}) == 2


def test_an_estimate_is_paid_and_discounted_on_the_chain_ladders_pattern():
    plain = reserve_of(book(discount=lambda years: 1.05**-years))

    munich = Munich(plain, Munich.Settings())

    flows = munich.cash_flows
    assert flows.amounts.sum() == pytest.approx(munich.total)
    assert munich.present_value == pytest.approx(flows.amounts @ 1.05**-flows.times)
    ratios = [each.discounted_by_origin[1:] / each.by_origin[1:] for each in (munich, plain)]
    assert ratios[0] == pytest.approx(ratios[1])
    with pytest.raises(NotApplicable, match="cannot be applied again"):
        munich.again(Block(payments=plain.expected[:, None]))


def test_a_year_that_goes_as_expected_leaves_the_reserve_where_it_is():
    reserve = reserve_of(book(discount=lambda years: 1.05**-years))

    run_off = reserve.again(Block(payments=reserve.expected[:, None].copy()))

    assert run_off.one_year[:, 0] == pytest.approx(reserve.by_origin)
    assert run_off.discounted[:, 0] == pytest.approx([reserve.present_value] * 2)
