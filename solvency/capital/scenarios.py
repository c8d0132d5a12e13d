"""The altered portfolios behind the sensitivities."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solvency.arrays import Vector
from solvency.capital.influence import most_influential, without
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.reserving.book import Book
from solvency.reserving.development import Development
from solvency.reserving.judgement import Inflation, SelectedFactor, Tail
from solvency.reserving.year_end import at_year_end
from solvency.results.total import SensitivityKind

_TAIL_STEP = 0.02
_LONGER_TAIL = f"Tail factors {_TAIL_STEP:g} higher"
_INFLATION_STEP = 0.02
_RATE_STEP = 0.01

Alteration = Callable[[Book], Book | None]  # None leaves the book as it is


@dataclass(frozen=True)
class Scenario:
    kind: SensitivityKind
    label: str
    portfolio: Portfolio


@dataclass(frozen=True)
class _ShiftedRates:
    """Every spot rate moved by the same amount. With no curve, rates start from zero."""

    curve: Callable[[Vector], Vector] | None
    shift: float

    def __call__(self, years: Vector) -> Vector:
        factors = self.curve(years) if self.curve else np.ones_like(years)
        growth = factors ** (-1 / np.where(years > 0, years, 1.0))
        return np.asarray((growth + self.shift) ** -years)


@dataclass(frozen=True)
class _GrowingPayments:
    """Discount factors that also let each payment grow, from the valuation date to its own."""

    curve: Callable[[Vector], Vector] | None

    def __call__(self, years: Vector) -> Vector:
        growth = (1 + _INFLATION_STEP) ** years
        return np.asarray(growth * self.curve(years) if self.curve else growth)


def scenarios(portfolio: Portfolio) -> Iterator[Scenario]:
    """Those that alter at least one line."""
    for kind, label, alter, names in _alterations(portfolio):
        lines = tuple(
            altered(line, alter) if names is None or line.name in names else line
            for line in portfolio.lines
        )
        same = [a.name for a, b in zip(lines, portfolio.lines, strict=True) if a is b and a.book]
        if same and kind in ("inflation", "discount"):
            label += f" (except {', '.join(same)}, for want of projected payments)"
        elif same and label == _LONGER_TAIL:
            label += f" (except the fitted curve of {', '.join(same)})"
        if lines != portfolio.lines:
            yield Scenario(kind, label, replace(portfolio, lines=lines))


def _alterations(
    portfolio: Portfolio,
) -> Iterator[tuple[SensitivityKind, str, Alteration, set[str] | None]]:
    yield "tail", _LONGER_TAIL, _each(_longer_tail), None
    yield "tail", "Inverse-power curves for fitted tails", _each(_heavier_curve), None
    yield "tail", "No tail", _each(_no_tail), None
    yield "inflation", "Inflation 2 points higher every year", _more_inflation, None
    if any(line.curve for line in portfolio.lines):
        yield "discount", "Interest rates 1 point lower", _rates(-_RATE_STEP), None
        yield "discount", "Interest rates 1 point higher", _rates(_RATE_STEP), None
    else:
        yield "discount", "Discounted at 1% a year", _rates(_RATE_STEP), None
    if found := most_influential(portfolio.lines):
        name, role, ratio = found
        book = next(line.book for line in portfolio.lines if line.name == name)
        place, step = f"{name}, {role}" if book and book.roles[1:] else name, ratio.development or 0
        label = (
            f"Most influential link ratio left out ({place}, origin {ratio.origin}, "
            f"period {step} to {step + 1})"
        )
        yield "link_ratio", label, partial(without, role, ratio), {name}


def altered(line: Line, alter: Alteration) -> Line:
    """Only the book behind the like-for-like figures matters, so a net one takes its place."""
    book = line.net_book or line.book
    changed = book and alter(book)
    if changed is None:
        return line
    if line.estimator:  # it may not honour the alteration, and the model does not rest on it
        line = replace(line, booked=line.best_estimate, estimator=None)
    return replace(line.net_alone(), book=changed)


def _each(alter: Alteration) -> Alteration:
    """The same alteration of the factors, for each triangle that is in use."""

    def on_each(book: Book) -> Book | None:
        found = book
        for role in book.roles:
            found = one.on(book.basis) if (one := alter(found.on(role))) else found
        return None if found is book else found

    return on_each


def _as_typed(book: Book) -> Book:
    """A benchmark's tail cannot be altered by itself, so the factors are taken as selected."""
    if not book.judgement.benchmark_weight:
        return book
    whole = at_year_end(book.ladder_on(book.basis))
    fit, tail = (
        Development.of(whole.triangle, whole.judgement),
        book.judgement.tail or Tail(factor=1),
    )
    selected = (
        SelectedFactor(development=step + 1, factor=fit.factors[step])
        for step in np.flatnonzero(fit.steps.typed).tolist()
    )
    years = math.ceil(len(fit.tail_factors) / fit.triangle.periods_per_year) or None
    given = Tail(
        factor=fit.tail_factors.prod(),
        years=years,
        sigma=tail.sigma,
        standard_error=tail.standard_error,
    )
    return book.judged(
        pattern=None, selected_factors=tuple(selected), tail=given if fit.has_tail else None
    )


def _longer_tail(book: Book) -> Book | None:
    book = _as_typed(book)
    tail = book.judgement.tail or Tail(factor=1.0)
    if tail.factor is None:
        return None
    return book.judged(tail=tail.model_copy(update={"factor": tail.factor + _TAIL_STEP}))


def _heavier_curve(book: Book) -> Book | None:
    tail = book.judgement.tail
    if (
        tail is None
        or book.judgement.benchmark_weight == 1
        or tail.curve in (None, "inverse_power")
    ):
        return None
    return book.judged(tail=tail.model_copy(update={"curve": "inverse_power"}))


def _no_tail(book: Book) -> Book | None:
    book = _as_typed(book)
    return book.judged(tail=None) if book.judgement.tail else None


def _more_inflation(book: Book) -> Book | None:
    judgement = book.judgement
    if book.basis == "incurred" or judgement.select or book.additions:
        # Not all that is reserved is a projected payment, but every cash flow is a payment.
        return replace(book, discount=_GrowingPayments(book.discount)) if book.paid else None
    inflation = book.judgement.inflation or Inflation(future_rate=0.0)
    rate = inflation.future_rate + _INFLATION_STEP
    return book.judged(inflation=inflation.model_copy(update={"future_rate": rate}))


def _rates(shift: float) -> Alteration:
    def alter(book: Book) -> Book | None:
        return replace(book, discount=_ShiftedRates(book.discount, shift)) if book.paid else None

    return alter
