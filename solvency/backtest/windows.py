"""What a method sees of a line at one valuation, and what then happened."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.errors import InputError, NotApplicable
from solvency.readers.calendar.origins import period_label
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.judgement import Selection
from solvency.reserving.uses import ROLES, Role
from solvency.results.backtest import Horizon, TestedBasis
from solvency.risk.holdout import one_year_outcome
from solvency.triangles.triangle import Triangle

_HALVES = Selection(origins="all", use=dict.fromkeys(ROLES, 0.5))


@dataclass(frozen=True, eq=False, kw_only=True)
class Filing:
    """One line by origin and development, in periods of `months`. NaN is not known."""

    company: str  # windows of one company overlap, so they are resampled together
    line: str
    first_month: int  # of the oldest origin, counted from January of the year 0
    months: int = 12
    paid: Matrix  # cumulative
    incurred: Matrix | None = None
    premium: Vector | None = None
    insurer: str | None = None  # whose total it belongs to
    segment: str | None = None
    unit: float = 1.0
    currency: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Window:
    company: str
    line: str
    year: int  # of the valuation
    month: int = 12
    book: Book  # the upper triangle, and nothing later
    later: Mapping[Role, Matrix] = field(default_factory=dict)  # the same cells, as they turned out
    reserve: float = 0.0  # by the chain ladder, on the book's basis
    outcomes: Mapping[Horizon, float] = field(default_factory=dict)  # those that are known
    insurer: str | None = None
    segment: str | None = None


def measured(window: Window, least_reserve: float = 0.0) -> Window | None:
    """With its book's reserve and outcomes. None where that has no reserve above zero.

    Whether a window is kept depends on its upper triangle alone, never on how it turned out.
    """
    book, triangle = window.book, window.book.triangle
    annual = triangle.development_months == triangle.first_age == 12
    if annual and any((book.on(role).triangle.values <= 0).any() for role in book.roles):
        return None
    later = [window.later[role] for role in book.roles]
    try:
        if (reserve := reserve_of(book)).total <= 0 or reserve.total < least_reserve:
            return None
        outcomes: dict[Horizon, float] = {"one_year": one_year_outcome(book, *later)}
    except (NotApplicable, InputError):
        return None
    last = np.mean([amounts[:, -1] for amounts in later], axis=0)
    if not np.isnan(last).any():
        outcomes["ultimate"] = float(reserve.outstanding(last).sum())
    return replace(window, reserve=reserve.total, outcomes=outcomes)


def on_basis(window: Window, basis: TestedBasis) -> Window | None:
    """A paid window on incurred claims, or on a blend."""
    book = window.book
    if book.incurred is None:
        return None
    chosen = book.on("incurred") if basis == "incurred" else book.judged(select=(_HALVES,))
    return measured(replace(window, book=chosen))


def own_triangle(book: Book) -> Book:
    """Without the triangle that its reserve does not rest on."""
    if book.basis == "incurred":
        return replace(book, paid=None, paid_to_date=book.payments)
    return book if book.roles[1:] else replace(book, incurred=None)


def complete_squares(filing: Filing, size: int) -> list[int]:
    """The first row of each run of `size` origins that is known for `size` periods."""
    if filing.paid.shape[1] < size:
        return []
    complete = np.isnan(filing.paid[:, :size]).sum(axis=1) == 0
    return [row for row in range(len(complete) - size + 1) if complete[row : row + size].all()]


def squares_of(filing: Filing, size: int, least_reserve: float = 0.0) -> Iterator[Window]:
    """Each complete square with positive amounts in its upper triangle and a reserve to test."""
    for first in complete_squares(filing, size):
        # Most squares of a market's filings are empty, and this spares making their books.
        started = filing.paid[first : first + size, 0].min() > 0
        if started and (window := measured(cut(filing, first, size), least_reserve)):
            yield window


def known_for_a_year(amounts: Matrix | None, first: int, size: int, months: int) -> bool:
    """Whether the triangle of `size` origins from row `first` is there, and the year after it."""
    if amounts is None or amounts[first : first + size, :size].shape != (size, size):
        return False
    needed = np.add.outer(np.arange(size), np.arange(size)) < size + 12 // months
    return not np.isnan(amounts[first : first + size, :size][needed]).any()


def cut(filing: Filing, first: int, size: int) -> Window:
    """The triangle of `size` origins from row `first`, not yet `measured`."""
    rows, months = slice(first, first + size), filing.months
    starts = filing.first_month + months * np.arange(first, first + size)
    origins = tuple(period_label(start, months) for start in starts.tolist())
    upper = np.add.outer(np.arange(size), np.arange(size)) < size
    given: dict[Role, Matrix | None] = {"paid": filing.paid, "incurred": filing.incurred}
    later = {
        role: amounts[rows, :size]
        for role, amounts in given.items()
        if amounts is not None and known_for_a_year(amounts, first, size, months)
    }
    triangles = {
        role: Triangle(
            values=np.where(upper, amounts, np.nan),
            origins=origins,
            origin_months=months,
            development_months=months,
            first_age=months,
        )
        for role, amounts in later.items()
    }
    book = Book(
        name=f"{filing.company} {filing.line} {origins[-1]}",
        paid=triangles["paid"],
        incurred=triangles.get("incurred"),
        premium=None if filing.premium is None else filing.premium[rows],
        unit=filing.unit,
        currency=filing.currency,
    )
    year, month = divmod(int(starts[-1]) + months - 1, 12)
    return Window(
        company=filing.company,
        line=filing.line,
        year=year,
        month=month + 1,
        book=book,
        later=later,
        insurer=filing.insurer,
        segment=filing.segment,
    )
