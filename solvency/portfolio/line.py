"""One line of business, read and checked, with the reserve that needs no simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from solvency.errors import InputError, NotApplicable
from solvency.portfolio.spec import Estimator
from solvency.regulation.inputs import LineInputs
from solvency.regulation.line import RegulatoryLine
from solvency.regulation.segments import Segment
from solvency.reserving.book import Book
from solvency.reserving.chain_ladder import ChainLadder, chain_ladder
from solvency.results.line import Reinsurance
from solvency.results.method import MethodResult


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
    booked: float | None = None
    estimator: Estimator | None = None  # of the best estimate, in place of the chain ladder
    scale_to_booked: bool = False
    fixed_scale: float | None = None  # in place of the one that the booked amount would give
    selected_method: str | None = None
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by method
    inputs: LineInputs = field(default_factory=LineInputs)
    sources: Mapping[str, str] = field(default_factory=dict)  # of each triangle, by role
    warnings: tuple[str, ...] = ()
    commentary: str | None = None

    @cached_property
    def fit(self) -> ChainLadder | None:
        """None with no triangle, or where a factor that is needed is undefined."""
        return _fitted(self.book)

    @cached_property
    def net_fit(self) -> ChainLadder | None:
        """The fit behind the like-for-like figures, which are `retained` times its own."""
        return _fitted(self.net_book) if self.net_book else self.fit

    @cached_property
    def net_reserve(self) -> float | None:
        """The chain ladder's reserve, net and discounted as far as the line says how."""
        return self.retained * _present_value(self.net_fit) if self.net_fit else None

    @cached_property
    def best_estimate(self) -> float:
        if self.booked is not None:
            return self.booked
        book = self.net_book or self.book
        if book is None:
            raise InputError("a line with no triangle needs an amount here.")
        try:
            fit = self.net_fit or chain_ladder(book)
            return self.retained * self._outstanding(fit)
        except NotApplicable as reason:
            source = self.estimator or "the chain ladder"
            raise InputError(f"give an amount here, as {source} has none. {reason}") from None

    @cached_property
    def regulatory(self) -> RegulatoryLine:
        book, flows = self.net_book or self.book, self.net_fit and self.net_fit.cash_flows
        # A booked or estimated amount is net, and says nothing sure of the gross one.
        own_gross = self.reinsurance != "none" and self.booked is None and not self.estimator
        return RegulatoryLine(
            name=self.name,
            segment=self.segment,
            best_estimate=self.best_estimate,
            inputs=self.inputs,
            gross_best_estimate=_present_value(self.fit) if own_gross and self.fit else None,
            paid=book.paid if book else None,
            cash_flows=tuple(flows.by_year.tolist()) if flows else (),
        )

    @cached_property
    def estimate(self) -> MethodResult | None:
        """What `estimator` says, with its warnings. May raise `NotApplicable`."""
        book = self.net_book or self.book
        if self.estimator is None or book is None:
            return None
        from solvency.risk.assess import assess_book
        from solvency.risk.pool import Inline

        settings = self.settings.get(self.estimator, {})
        found = assess_book(book, self.estimator, settings, simulations=1000, seed=0, pool=Inline())
        return found.result

    def shortfall(self, reserve: float | None) -> float:
        """How far a booked amount is below a reserve on its own basis."""
        return 0.0 if self.booked is None or reserve is None else max(0.0, reserve - self.booked)

    def _outstanding(self, fit: ChainLadder) -> float:
        if self.estimate is None:
            return _present_value(fit)
        reserves = [origin.reserve for origin in self.estimate.by_origin]
        if fit.discounted is None or fit.cash_flows is None or fit.book.discount is None:
            return sum(reserves)
        # These methods give no dates, so each origin is paid as the chain ladder would pay it.
        factors = fit.cash_flows.average_discount(fit.book.discount)
        return float(factors @ reserves)


def _fitted(book: Book | None) -> ChainLadder | None:
    try:
        return chain_ladder(book) if book else None
    except NotApplicable:  # each method gives the reason
        return None


def _present_value(fit: ChainLadder) -> float:
    return (fit.discounted or fit.nominal).reserve
