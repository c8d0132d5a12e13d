"""Ultimates that the actuary states, in place of those of any method."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from solvency.arrays import Vector
from solvency.messages import Message
from solvency.reserving.reserve import Adjusted, Reserve
from solvency.reserving.valuation import CashFlows


class Stated(Adjusted):
    """`amounts` are by row, each for the claims that have occurred."""

    def __init__(self, inner: Reserve, amounts: Mapping[int, float]) -> None:
        super().__init__(inner)
        self.amounts, rows = amounts, range(len(self.paid))
        self._stated = np.array([row in amounts for row in rows])
        self._whole = np.array([amounts.get(row, 0.0) for row in rows]) / self.elapsed

    def around(self, inner: Reserve) -> Reserve:
        return Stated(
            inner, {row: one for row, one in self.amounts.items() if row < len(inner.paid)}
        )

    @property
    def ultimates(self) -> Vector:
        return np.where(self._stated, self._whole, self.inner.ultimates)

    @cached_property
    def priors(self) -> Vector:
        return np.where(self._stated, self._whole, self.inner.priors)

    @cached_property
    def by_origin(self) -> Vector:
        return np.where(self._stated, self.outstanding(self._whole), self.inner.by_origin)

    @cached_property
    def cash_flows(self) -> CashFlows | None:
        if (flows := self.inner.cash_flows) is None:
            return None
        own = self.by_origin[:, None] * flows.shares
        return replace(flows, dated=np.where(self._stated[:, None], own, flows.dated))

    @cached_property
    def messages(self) -> tuple[Message, ...]:
        needless = "prior_from_year_before" if self._stated[-1] else None
        return tuple(one for one in self.inner.messages if one.code != needless)
