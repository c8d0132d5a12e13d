"""What a reserving method must give: today's reserve, and the same method's a year on."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvency.arrays import Mask, Matrix, Vector
from solvency.errors import NotApplicable
from solvency.messages import Message
from solvency.reserving.book import Book
from solvency.reserving.development import Development
from solvency.reserving.valuation import CashFlows

Record = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Block:
    """Consecutive draws of a model, one to a column."""

    # A row for each of `fit.cells`, or for each of `fit.future` once it has a tail.
    payments: Matrix
    factors: Matrix | None = None  # each draw's development factors, for refitting a tail curve
    record: Record = field(default_factory=dict)  # small summaries or thinned traces, all kept
    partner: "Block | None" = None  # the same draws of a blend's second triangle


class PriorRule(NamedTuple):
    """A prior and its weight in each origin, as plain numbers for the compiled kernels."""

    amounts: Vector  # ultimates; for Cape Cod, premium
    own: Vector  # the weight of the chain ladder
    benktander: Vector
    cape_cod: bool
    levels: Vector  # Cape Cod's trend
    decay: float  # from one origin to the next


@dataclass(frozen=True, eq=False)
class RunOff:
    """Today's outstanding amount as it will look later. Draws are the last axis."""

    estimates: Matrix  # by year and origin, at the year's end
    one_year: Matrix  # by origin
    discounted: Matrix | None  # the total's present value after one year, then at ultimate
    curves_kept: int  # refits that did not decay, where the previous tail was kept


class Reserve(ABC):
    """One book's outstanding claims by one method. It never changes once it is made."""

    added = 0.0  # the part of the total that belongs to no origin

    def __init__(self, book: Book, fit: Development) -> None:
        self.book, self.fit, self.triangle = book, fit, fit.triangle
        # With no payments known, the reserve is what is still to be incurred.
        self.paid = book.triangle.latest_amounts if book.payments is None else book.payments
        self.elapsed = book.elapsed
        self.covered = np.ones(len(self.paid)) if book.covered is None else book.covered

    @property
    @abstractmethod
    def rests_on(self) -> "Reserve":
        """The simpler reserve that it starts from. They all lead to a chain ladder."""

    @property
    def fitted(self) -> "Reserve":
        """The same method on the whole diagonals, where its risk is measured."""
        return self

    @property
    def at_risk(self) -> "Reserve":
        """The reserve whose loss this one has: without what is typed, or cannot be re-reserved."""
        return self

    @cached_property
    def on_premium(self) -> Mask:
        """The origins that do not develop their own amounts."""
        return np.zeros(len(self.paid), dtype=np.bool_)

    @cached_property
    def unseen(self) -> Vector:
        """By origin, what the tail has brought since the last column, and the data do not show."""
        return np.zeros(len(self.paid))

    @cached_property
    def priors(self) -> Vector:
        """By origin, the ultimate whose undeveloped share is to come, before future inflation."""
        return self.ultimates

    @cached_property
    def messages(self) -> tuple[Message, ...]:
        return ()

    @property
    @abstractmethod
    def ultimates(self) -> Vector:
        """By origin, for whole origin periods."""

    @property
    @abstractmethod
    def cash_flows(self) -> CashFlows | None:
        """None where the data do not tell when claims are paid."""

    def outstanding(self, ultimates: Vector) -> Vector:
        """The elapsed share of each ultimate, less paid."""
        return self.covered * (self.elapsed * ultimates - self.paid)

    @cached_property
    def by_origin(self) -> Vector:
        return self.outstanding(self.ultimates)

    @cached_property
    def discounted_by_origin(self) -> Vector | None:
        """None without rates or cash flows."""
        flows, discount = self.cash_flows, self.book.discount
        return flows.dated @ discount(flows.times) if flows and discount else None

    @property
    def is_discounted(self) -> bool:
        return self.discounted_by_origin is not None

    @property
    def total(self) -> float:
        return float(self.by_origin.sum())

    @property
    def present_value(self) -> float:
        """The total, discounted where it can be."""
        discounted = self.discounted_by_origin
        return self.total if discounted is None else float(discounted.sum())

    def again(self, block: Block) -> RunOff:
        """The actuary in the box: this method applied after each year of these draws."""
        raise NotApplicable("This method cannot be applied again to a simulated year.")


class Adjusted(Reserve):
    """Another reserve with typed amounts laid over it, which have no risk of their own."""

    def __init__(self, inner: Reserve) -> None:
        super().__init__(inner.book, inner.fit)
        self.inner, self.triangle = inner, inner.triangle

    @abstractmethod
    def around(self, inner: Reserve) -> Reserve:
        """The same amounts over another reserve."""

    @property
    def rests_on(self) -> Reserve:
        return self.inner

    @cached_property
    def fitted(self) -> Reserve:
        return self if self.inner.fitted is self.inner else self.around(self.inner.fitted)

    @property
    def at_risk(self) -> Reserve:
        return self.inner.at_risk

    @property
    def ultimates(self) -> Vector:
        return self.inner.ultimates

    @cached_property
    def by_origin(self) -> Vector:
        return self.inner.by_origin

    @cached_property
    def priors(self) -> Vector:
        return self.inner.priors

    @cached_property
    def on_premium(self) -> Mask:
        return self.inner.on_premium

    @cached_property
    def unseen(self) -> Vector:
        return self.inner.unseen

    @cached_property
    def messages(self) -> tuple[Message, ...]:
        return self.inner.messages
