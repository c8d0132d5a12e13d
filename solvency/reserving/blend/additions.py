"""Reserves for claims that are in no triangle."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from solvency.reserving.book import Book
from solvency.reserving.reserve import Adjusted, Reserve
from solvency.reserving.valuation import CashFlows, payment_shares

_ONE_SIGN = 0.5  # of the sizes of the cash flows: what their sum must be, to be followed as it is


class WithAdditions(Adjusted):
    """They belong to no origin, so they count in the totals alone."""

    def __init__(self, inner: Reserve, amount: float) -> None:
        super().__init__(inner)
        self.added = amount

    def around(self, inner: Reserve) -> Reserve:
        return WithAdditions(inner, self.added)

    @cached_property
    def cash_flows(self) -> CashFlows | None:
        if (flows := self.inner.cash_flows) is None:
            return None
        amounts = flows.amounts
        if amounts.sum() > _ONE_SIGN * np.abs(amounts).sum():
            shares = amounts / amounts.sum()
        else:  # recoveries nearly cancel the payments, and a share of their sum could be anything
            shares = payment_shares(amounts[None], flows.periods_per_year)[0]
        return replace(flows, added=self.added * shares)

    @property
    def total(self) -> float:
        return self.inner.total + self.added

    @property
    def present_value(self) -> float:
        flows, discount = self.cash_flows, self.book.discount
        return float(flows.amounts @ discount(flows.times)) if flows and discount else self.total


def with_additions(reserve: Reserve, book: Book) -> Reserve:
    """With those of this book, if it has any."""
    amounts = [one.amount for one in book.additions]
    return WithAdditions(reserve, math.fsum(amounts)) if amounts else reserve
