"""One line of business, read and checked, with the reserve that needs no simulation."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, cast

from solvency.errors import InputError, NotApplicable
from solvency.messages import Message
from solvency.portfolio.listing.listing import Listed
from solvency.portfolio.provisions.new_origin import average_discount
from solvency.regulation.curves import Curve
from solvency.regulation.inputs import LineInputs
from solvency.regulation.line import RegulatoryLine
from solvency.regulation.segments import Segment
from solvency.reserving.blend.additions import with_additions
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.judgement import ByTriangle
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.reserve import Reserve
from solvency.results.line import Reinsurance
from solvency.risk.line import apply_method
from solvency.triangles.triangle import Triangle

# A book's triangles, by role, as its files give them at an earlier date. May raise `InputError`.
Rereader = Callable[[date], dict[str, Triangle]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Line:
    """Alter it with `dataclasses.replace`: everything derived is then worked out afresh."""

    name: str
    segment: Segment
    book: Book | None = None  # None for a line with no triangle
    net_book: Book | None = None  # modelled in the same way, for the like-for-like figures
    reinsurance: Reinsurance = "none"
    retained: float = 1.0  # net over gross, for a quota share or a ratio
    reinsurance_reason: str | None = None
    expense_share: float = 0.0  # claims handling, on gross future payments
    expense_reason: str | None = None
    ceded_value: float = 0.0  # where `book` is the net one: how much more the gross one is worth
    curve: Curve | None = None  # its own or the portfolio's, as its books hold it
    currency: str | None = None  # of its data, where that is not the portfolio's
    exchange_rate: float = 1.0  # that every amount here has been divided by
    unconverted: "Line | None" = None  # with its amounts as they were given
    listed: Listed | None = None
    booked: float | None = None
    estimator: str | None = None  # the method of the best estimate, in place of the chain ladder
    scale_to_booked: bool = False
    fixed_scale: float | None = None  # in place of the one that the booked amount would give
    selected_method: str | None = None
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by method
    inputs: LineInputs = field(default_factory=LineInputs)
    by_triangle: ByTriangle = field(default_factory=ByTriangle)  # `factors`, as they were typed
    sources: Mapping[str, str] = field(default_factory=dict)  # of each triangle, by role
    reread: Rereader | None = None  # of `net_book` where there is one
    messages: tuple[Message, ...] = ()  # on the line as it was read
    commentary: str | None = None

    @cached_property
    def reserve(self) -> Reserve | None:
        """None with no triangle, or where a factor that is needed is undefined."""
        return _fitted(self.book)

    @cached_property
    def net_reserve(self) -> Reserve | None:
        """The reserve behind the like-for-like figures, which are `retained` times its own."""
        return _fitted(self.net_book) if self.net_book else self.reserve

    @cached_property
    def net_value(self) -> float | None:
        """The reserve with its expenses, net and discounted as far as the line says how."""
        gross, net = self.reserve, self.net_reserve
        if net is None:
            return None
        handled = (gross or net).present_value + self.ceded_value
        return self.retained * net.present_value + self.expense_share * handled

    @cached_property
    def loading(self) -> float:
        """From `net_reserve` to the like-for-like figures: the share retained, and expenses.

        Expenses are no share of a net reserve that is not above zero, so their rate stands in.
        """
        with suppress(NotApplicable):
            if self.expense_share and (own := self.net_claims.present_value) > 0:
                return self.retained + self.expenses / own
        return self.retained + self.expense_share

    @cached_property
    def estimate(self) -> Estimate | None:
        """The reserve by `estimator`, before additions. May raise `NotApplicable`."""
        return self._estimated(self.net_book or self.book)

    @cached_property
    def gross_claims(self) -> Reserve:
        """The claims of the best estimate, before reinsurance. May raise `NotApplicable`."""
        return self._chosen(self.book, self._estimated(self.book), self.reserve)

    @cached_property
    def net_claims(self) -> Reserve:
        """The same, of which `retained` is net."""
        return self._chosen(self.net_book or self.book, self.estimate, self.net_reserve)

    @cached_property
    def expenses(self) -> float:
        """Their present value, which is the same gross and net. May raise `NotApplicable`."""
        share = self.expense_share
        return share and share * (self.gross_claims.present_value + self.ceded_value)

    @cached_property
    def best_estimate(self) -> float:
        if self.booked is not None:
            return self.booked
        if self.book is None:
            raise InputError("a line with no triangle needs an amount here.", key="best_estimate")
        try:
            return self.retained * self.net_claims.present_value + self.expenses
        except NotApplicable as reason:
            source = self.estimator or "the chain ladder"
            text = f"give an amount here, as {source} has none. {reason}"
            if self.listed and self.book.triangle.elapsed[-1] < 1:
                text += " If only the newest origin needs it, `select` `expected_loss` there."
            raise InputError(text, key="best_estimate") from None

    @cached_property
    def regulatory(self) -> RegulatoryLine:
        book, flows = self.net_book or self.book, self.net_reserve and self.net_reserve.cash_flows
        unearned = self.inputs.unearned
        return RegulatoryLine(
            name=self.name,
            segment=self.segment,
            best_estimate=self.best_estimate,
            inputs=self.inputs,
            gross_best_estimate=self._gross_best_estimate(),
            paid=book.paid.whole if book and book.paid else None,
            retained=self.retained,
            cash_flows=tuple(flows.by_year.tolist()) if flows else (),
            unearned_discount=average_discount(self.reserve, self.curve) if unearned else 1.0,
        )

    def _gross_best_estimate(self) -> float | None:
        if self.inputs.gross_best_estimate is not None:
            return self.inputs.gross_best_estimate
        # A booked amount is net, and says nothing sure of the gross one.
        if self.reinsurance == "none" or self.booked is not None:
            return None
        try:
            return self.gross_claims.present_value + self.expenses
        except NotApplicable:  # the line's provisions give the reason
            return None

    def shortfall(self, reserve: float | None) -> float:
        """How far a booked amount is below a reserve on its own basis."""
        return 0.0 if self.booked is None or reserve is None else max(0.0, reserve - self.booked)

    def net_alone(self) -> "Line":
        """With only what the headline rests on: a net book takes the place of the gross one."""
        if self.net_book is None:
            return self
        ceded = 0.0
        with suppress(NotApplicable):  # the best estimate is then booked
            if self.expense_share:
                ceded = self.gross_claims.present_value - self.net_claims.present_value
        listed = self.listed if self.listed and self.listed.treaty else None
        return replace(self, book=self.net_book, net_book=None, ceded_value=ceded, listed=listed)

    def discounted_on(self, curve: Curve | None) -> "Line":
        book, net = (one and replace(one, discount=curve) for one in (self.book, self.net_book))
        return replace(self, curve=curve, book=book, net_book=net)

    def _estimated(self, book: Book | None) -> Estimate | None:
        if (name := self.estimator) is None or book is None:
            return None
        return cast(Estimate, apply_method(book, name, self.settings.get(name, {})))

    @staticmethod
    def _chosen(book: Book | None, estimate: Estimate | None, own: Reserve | None) -> Reserve:
        if book is None:
            raise NotApplicable("The line has no triangle.")
        return with_additions(estimate, book) if estimate else own or reserve_of(book)


def _fitted(book: Book | None) -> Reserve | None:
    try:
        return reserve_of(book) if book else None
    except NotApplicable:  # each method gives the reason
        return None
