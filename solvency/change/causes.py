"""The portfolios between two runs. Each takes one more cause from the new run."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from solvency.change.data import BookPair, changed, data_of
from solvency.change.listed import ListedPair, UnderRules
from solvency.errors import InputError
from solvency.portfolio.currencies.convert import at_rate
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.readers.to_origins import SPREAD
from solvency.regulation.inputs import LineInputs
from solvency.reserving.book import Book

# In the order in which they are taken.
CAUSES = {
    "closed_lines": "Lines that left",
    "restated": "Restated history",
    "run_off": "Experience and run-off",
    "new_origins": "New origins",
    "new_lines": "New lines",
    "judgement": "Judgement",
    "method": "Method and its settings",
    "rates": "Interest rates",
    "reinsurance": "Reinsurance",
    "booked": "Booked best estimates",
    "formula_inputs": "Segments and formula inputs",
    "exchange_rates": "Exchange rates",
    "rules": "Rules",
    "dependence": "Dependence",
    "simulation": "Seed and simulation count",
}
_OF_METHOD = ("currency", "settings", "scale_other_methods")  # what a book holds of the method


def like_for_like(portfolio: Portfolio) -> Portfolio:
    """With only what the headline rests on."""
    return replace(portfolio, lines=tuple(map(_plain, portfolio.lines)))


def _plain(line: Line) -> Line:
    keys = {key: getattr(line.inputs, key) for key in LineInputs.model_fields}
    return replace(line.net_alone(), inputs=LineInputs.model_construct(**keys))


@dataclass(frozen=True, eq=False)
class LinePair:
    """A line that both runs have. Each cause is a method that takes the line as it stands."""

    old: Line
    closing: Line

    @cached_property
    def new(self) -> Line:
        """At the old exchange rate, so that a move in it is in no cause but its own."""
        old, closing = self.old, self.closing
        if old.currency != closing.currency or old.exchange_rate == closing.exchange_rate:
            return closing
        return _plain(at_rate(closing, old.exchange_rate))

    @cached_property
    def listings(self) -> ListedPair | None:
        return ListedPair.of(self.old, self.new)

    @property
    def _rules(self) -> tuple[UnderRules, UnderRules] | None:
        return self.listings.steps if self.listings else None

    @cached_property
    def books(self) -> BookPair | None:
        """None where the two runs do not model the same claims."""
        old, new = self.old, self.new
        if old.book is None or new.book is None or self.swaps_gross_and_net:
            return None
        book, listed = self._rules[0] if self._rules else (new.book, new.listed)
        spread = any(one.code == SPREAD for one in new.messages)
        return BookPair(old.book, book, old.reserve, new.reread, listed, spread)

    @property
    def judged(self) -> Book | None:
        """Today's book, under the old treaty."""
        return self._rules[1].book if self._rules else self.new.book

    @property
    def changes_source(self) -> bool:
        """Whether claims are set aside in a run with a listing, and the other run has none."""
        books = (self.old.book, self.new.book)
        return not self.listings and any(book and book.set_aside for book in books)

    @property
    def joined(self) -> tuple[str, ...]:
        """The causes that cannot be told from those of the data."""
        return self.listings.joined if self.listings else ()

    @property
    def swaps_gross_and_net(self) -> bool:
        kinds = [line.reinsurance for line in (self.old, self.new) if line.book]
        return len(kinds) == 2 and kinds.count("net_triangles") == 1 and not self._rules

    @cached_property
    def developed(self) -> Line:
        if self.books is None:
            return self.old
        if not self.books.moved_on:
            return self._restated
        return changed(self.old, book=self.books.developed)

    @cached_property
    def _restated(self) -> Line:
        return changed(self.old, book=self.books.restated) if self.books else self.old

    def restated(self, _: Line) -> Line:
        return self._restated

    def run_off(self, _: Line) -> Line:
        return self.developed

    def new_origins(self, line: Line) -> Line:
        return changed(line, book=self.books.today) if self.books else line

    def judgement(self, line: Line) -> Line:
        line = changed(line, expense_share=self.new.expense_share)
        if self.swaps_gross_and_net:
            return line
        data = data_of(self._rules[1].book) if self._rules else {}
        return self._rebooked(
            line, lambda book, new: changed(book, judgement=new.judgement, basis=new.basis, **data)
        )

    def method(self, line: Line) -> Line:
        new = self.new
        if (line.book is None) != (new.book is None):  # from the formula to a model, or back
            return replace(new, segment=line.segment, inputs=line.inputs)
        line = self._rebooked(
            line, lambda book, new: changed(book, **{key: getattr(new, key) for key in _OF_METHOD})
        )
        used = new.selected_method, new.estimator
        if all(line.settings.get(name) == new.settings.get(name) for name in used if name):
            return changed(line, selected_method=new.selected_method)
        return replace(line, selected_method=new.selected_method, settings=new.settings)

    def rates(self, line: Line) -> Line:
        return self._rebooked(line, lambda book, new: changed(book, discount=new.discount))

    def reinsurance(self, line: Line) -> Line:
        book = self.new.book if self.swaps_gross_and_net else line.book
        if book and self.new.book and self._rules:
            book = changed(book, **data_of(self.new.book))
        return changed(line, book=book, retained=self.new.retained)

    def booked(self, line: Line) -> Line:
        new = self.new
        return changed(
            line, booked=new.booked, estimator=new.estimator, scale_to_booked=new.scale_to_booked
        )

    def formula_inputs(self, line: Line) -> Line:
        return changed(line, segment=self.new.segment, inputs=self.new.inputs)

    def exchange_rates(self, line: Line) -> Line:
        return line if self.new is self.closing else self.closing

    def keeping_margin(self, line: Line) -> Line:
        """A booked amount that was revised moves with the reserve, until its own step.

        Otherwise that step would take the whole movement in the best estimate, and explain none.
        """
        then = self.old.booked
        if then is None or self.new.booked in (None, then) or self.new.book is None:
            return line
        with suppress(InputError):  # the step is refused when it is valued
            before, now = self.old.net_value, line.net_value
            if before is not None and now is not None:
                return changed(line, booked=then + (now - before))
        return line

    def _rebooked(self, line: Line, alter: Callable[[Book, Book], Book]) -> Line:
        if line.book is None or self.new.book is None:
            return line
        return changed(line, book=alter(line.book, self.new.book))


def pairs(old: Portfolio, new: Portfolio) -> dict[str, LinePair]:
    current = {line.name: line for line in new.lines}
    return {one.name: LinePair(one, current[one.name]) for one in old.lines if one.name in current}


def stages(
    old: Portfolio, new: Portfolio, shared: dict[str, LinePair]
) -> Iterator[tuple[str, Portfolio]]:
    """A portfolio for each of `CAUSES`: the very one before it, where that cause plays no part.

    There is none for exchange rates unless a line has one.
    """
    portfolio, booked = old, False
    for cause in CAUSES:
        booked = booked or cause == "booked"
        if cause == "exchange_rates" and not any(one.currency for one in (*old.lines, *new.lines)):
            continue
        if cause == "closed_lines":
            portfolio = changed(old, lines=tuple(pair.old for pair in shared.values()))
        elif cause == "new_lines":
            portfolio = _with_new_lines(portfolio, new)
        elif cause == "simulation":
            portfolio = changed(portfolio, seed=new.seed, simulations=new.simulations)
        elif cause in ("rules", "dependence"):
            portfolio = changed(portfolio, **{cause: getattr(new, cause)})
        else:
            lines = tuple(
                _moved(shared[line.name], line, cause, booked) if line.name in shared else line
                for line in portfolio.lines
            )
            portfolio = changed(portfolio, lines=lines)
        yield cause, portfolio


def _moved(pair: LinePair, line: Line, cause: str, booked: bool) -> Line:
    moved: Line = getattr(pair, cause)(line)
    if cause == "run_off" and moved.book is line.book:  # no time has passed
        return line
    if moved.book == pair.new.book:  # the gross book is not stepped through, so it follows the net
        moved = changed(moved, ceded_value=pair.new.ceded_value)
    return moved if booked else pair.keeping_margin(moved)


def _with_new_lines(portfolio: Portfolio, new: Portfolio) -> Portfolio:
    """They enter as they are today, and bring their own rows of the user's correlations."""
    known = [line.name for line in portfolio.lines]
    added = tuple(line for line in new.lines if line.name not in known)
    if not added:
        return portfolio
    wider = replace(portfolio, lines=(*portfolio.lines, *added))
    if not isinstance(portfolio.dependence.correlations, dict):
        return wider
    matrix = replace(wider, dependence=new.dependence).correlations.copy()
    matrix[: len(known), : len(known)] = portfolio.correlations
    rows = {line.name: tuple(row) for line, row in zip(wider.lines, matrix.tolist(), strict=True)}
    dependence = portfolio.dependence.model_copy(update={"correlations": rows})
    return replace(wider, dependence=dependence)
