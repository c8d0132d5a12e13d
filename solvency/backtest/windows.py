"""Complete squares of paid claims: what a method sees, and what then happened."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.errors import InputError
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.results.backtest import Horizon
from solvency.risk.holdout import one_year_outcome
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, eq=False, kw_only=True)
class Filing:
    """One company's line by origin year and development year, with NaN where nothing is known."""

    company: str  # windows of one company overlap, so they are resampled together
    line: str
    first_year: int
    paid: Matrix  # cumulative
    incurred: Matrix | None = None
    premium: Vector | None = None
    formula_capital: float | None = None  # the standard formula's, as a share of the reserve
    unit: float = 1.0
    currency: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Window:
    company: str
    line: str
    year: int  # of the valuation
    book: Book  # the upper triangle, and nothing later
    reserve: float  # by the chain ladder
    outcomes: dict[Horizon, float]
    formula_capital: float | None


@dataclass(frozen=True, kw_only=True)
class Panel:
    """The windows of a back-test, and the words that must go with any figure from them."""

    source: str
    caveat: str
    windows: tuple[Window, ...]
    notes: tuple[str, ...] = ()
    drawn_from: int | None = None  # the number of windows before sampling

    def valued(self, first: int, last: int) -> Self:
        kept = tuple(window for window in self.windows if first <= window.year <= last)
        if not kept:
            raise InputError(f"No window is valued from {first} to {last}: there are {self.sample}")
        return replace(self, windows=kept)

    def sampled(self, count: int, seed: int) -> Self:
        """A random sample. With one seed, a smaller sample lies within a larger one."""
        if count >= len(self.windows):
            return self
        chosen = np.sort(np.random.default_rng(seed).permutation(len(self.windows))[:count])
        kept = tuple(self.windows[place] for place in chosen)
        return replace(self, windows=kept, drawn_from=len(self.windows))

    def paid_only(self) -> Self:
        bare = (
            replace(window, book=replace(window.book, incurred=None, premium=None))
            for window in self.windows
        )
        note = "Incurred claims and premium were withheld from every method."
        return replace(self, windows=tuple(bare), notes=(*self.notes, note))

    @property
    def sample(self) -> str:
        years = [window.year for window in self.windows]
        drawn = f", drawn at random from {self.drawn_from:,}" if self.drawn_from else ""
        noun = "window" if len(years) == 1 else "windows"
        return f"{len(years):,} {noun} valued from {min(years)} to {max(years)}{drawn}."


def complete_squares(history: Filing, size: int) -> list[int]:
    """The first row of each run of `size` origins that is known for `size` years."""
    if history.paid.shape[1] < size:
        return []
    complete = np.isnan(history.paid[:, :size]).sum(axis=1) == 0
    return [row for row in range(len(complete) - size + 1) if complete[row : row + size].all()]


def windows_of(history: Filing, size: int, least_reserve: float = 0.0) -> Iterator[Window]:
    """Each complete square with positive amounts in its upper triangle and a reserve to test.

    Whether a square is kept depends on its upper triangle alone, never on its outcome.
    """
    upper = np.add.outer(np.arange(size), np.arange(size)) < size
    for first in complete_squares(history, size):
        square = history.paid[first : first + size, :size]
        if (square[upper] <= 0).any():
            continue
        book = _upper_triangle(history, first, size)
        reserve = reserve_of(book).total
        if reserve <= 0 or reserve < least_reserve:
            continue
        yield Window(
            company=history.company,
            line=history.line,
            year=history.first_year + first + size - 1,
            book=book,
            reserve=reserve,
            outcomes={
                "one_year": one_year_outcome(book, square),
                "ultimate": float(square[:, -1].sum() - book.triangle.latest_amounts.sum()),
            },
            formula_capital=history.formula_capital,
        )


def _upper_triangle(history: Filing, first: int, size: int) -> Book:
    rows = slice(first, first + size)
    years = range(history.first_year + first, history.first_year + first + size)
    upper = np.add.outer(np.arange(size), np.arange(size)) < size

    def known(amounts: Matrix | None) -> Triangle | None:
        if amounts is None or np.isnan(amounts[rows, :size][upper]).any():
            return None
        values = np.where(upper, amounts[rows, :size], np.nan)
        return Triangle(values=values, origins=tuple(map(str, years)))

    return Book(
        name=f"{history.company} {history.line} {years[-1]}",
        paid=known(history.paid),
        incurred=known(history.incurred),
        premium=None if history.premium is None else history.premium[rows],
        unit=history.unit,
        currency=history.currency,
    )
