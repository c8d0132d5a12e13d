"""A line's paid and incurred triangles side by side, for the methods that need both."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, quotient
from solvency.errors import InputError, NotApplicable
from solvency.reserving.book import Book
from solvency.reserving.choices.exclusions import select
from solvency.reserving.judgement import CellRef, Exclusion, Judgement
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.uses import other

NOTHING_TO_RELATE = "Too few link ratios and paid/incurred ratios vary to relate the two."
_FEWEST_ORIGINS = 4
_ROUNDING = 1e-10  # ratios this close are equal


@dataclass(frozen=True, eq=False)
class PaidIncurred:
    """The two chain ladders, under the same exclusions and with no tail."""

    paid: ChainLadder
    incurred: ChainLadder

    @cached_property
    def ahead(self) -> Mask:
        """(origins, steps): the steps that each origin has still to take."""
        triangle = self.paid.triangle
        return np.arange(triangle.values.shape[1] - 1) >= triangle.latest[:, None]

    @cached_property
    def levels(self) -> tuple[Matrix, Matrix]:
        """Paid and incurred at the start of each step, where their ratio counts; else zero.

        It counts where both are positive, and the cell opens a link ratio in use or is the latest.
        """
        paid, incurred = (one.triangle.values[:, :-1] for one in (self.paid, self.incurred))
        counts = (self.paid.fit.ratios_used | self.ahead) & (paid > 0) & (incurred > 0)
        return np.where(counts, paid, 0.0), np.where(counts, incurred, 0.0)

    @cached_property
    def average_ratios(self) -> Vector:
        """Paid over incurred at the start of each step (q); zero where no cell has a ratio."""
        paid, incurred = self.levels
        return quotient(paid.sum(axis=0), incurred.sum(axis=0))

    @cached_property
    def gaps(self) -> Matrix:
        """Each paid/incurred ratio less its step's average; zero where it does not count."""
        paid, incurred = self.levels
        gaps = quotient(paid, incurred) - self.average_ratios
        return np.where((paid > 0) & (np.abs(gaps) > _ROUNDING), gaps, 0.0)

    def check(self, square: Matrix, what: str) -> None:
        """Refuse a projection that is undefined or falls below zero."""
        bad = self.ahead & ~(np.isfinite(square[:, 1:]) & (square[:, 1:] >= 0))
        if bad.any():
            row, step = np.argwhere(bad)[0]
            fault = "falls below zero" if square[row, step + 1] < 0 else "is undefined"
            raise NotApplicable(
                f"The projected {what} amount of origin {self.paid.triangle.origins[row]} {fault} "
                f"at development {step + 2}: the paid/incurred ratios are too erratic to use."
            )


@dataclass(frozen=True, kw_only=True)
class PastForecast:
    """Payments of the latest `years`, against forecasts made without them."""

    years: int
    actual: float
    method: float
    chain_ladder: float
    method_error: float  # the sum over origins of the absolute errors
    chain_ladder_error: float


def pair_of(book: Book) -> PaidIncurred:
    if book.paid is None or book.incurred is None:
        lacking = "paid" if book.paid is None else "incurred"
        raise NotApplicable(f"It needs paid and incurred triangles, and there is no {lacking} one.")
    if len(book.paid.origins) < _FEWEST_ORIGINS:
        raise NotApplicable(f"It needs at least {_FEWEST_ORIGINS} origins.")
    # The two are related cell by cell, so what leaves one triangle leaves both.
    made, beside = book.judgement, book.on(other(book.basis)).judgement
    windows = filter(None, (made.latest_years, beside.latest_years))
    judgement = Judgement(
        exclude=made.exclude + beside.exclude,
        latest_years=min(windows, key=lambda one: one.years, default=None),
        last_sigma=made.last_sigma,
    )
    bare = Book(paid=book.paid, incurred=book.incurred, judgement=judgement)
    pair = PaidIncurred(_fitted(bare), _fitted(replace(bare, basis="incurred")))
    for one in (pair.paid, pair.incurred):
        negative = np.flatnonzero(pair.ahead.any(axis=1) & (one.triangle.latest_amounts < 0))
        if len(negative):
            raise NotApplicable(
                f"Origin {one.triangle.origins[negative[0]]} has a negative {one.book.basis} "
                "amount, so it has no paid/incurred ratio."
            )
    return pair


def _fitted(book: Book) -> ChainLadder:
    try:
        reserve = ChainLadder.of(book)
        reserve.require_sigmas()
    except (InputError, NotApplicable) as refusal:
        raise NotApplicable(f"In the {book.basis} triangle: {refusal}") from None
    return reserve


def hold_out(
    pair: PaidIncurred, project: Callable[[PaidIncurred], Matrix], years: int
) -> PastForecast:
    """Refit without the latest `years`; `project` gives the square of cumulative payments.

    Cells that the actuary excludes are neither fitted nor scored. Raises `NotApplicable` where
    the shorter triangles cannot be fitted.
    """
    book, paid, incurred = pair.paid.book, pair.paid.triangle, pair.incurred.triangle
    periods = years * paid.periods_per_year
    opening = paid.diagonals == paid.last_diagonal - periods
    if periods >= paid.last_diagonal or np.isnan(paid.values[opening]).any():
        raise NotApplicable("The triangles do not reach back so far.")
    # `latest_years` moves back with the valuation date; exclusions stay with their cells.
    cut = paid.cut_back(periods)
    rows, columns = cut.values.shape
    included = select(paid, Judgement(exclude=book.judgement.exclude))[0][:rows, : columns - 1]
    dropped = ~included & ~np.isnan(np.diff(cut.values))
    exclude = tuple(
        Exclusion(link_ratio=CellRef(origin=cut.origins[row], development=step + 1))
        for row, step in np.argwhere(dropped).tolist()
    )
    judgement = book.judgement.model_copy(update={"exclude": exclude})
    earlier = pair_of(Book(paid=cut, incurred=incurred.cut_back(periods), judgement=judgement))
    scored = earlier.ahead & included
    actual, method, plain = (
        np.diff(square[:rows, :columns]).sum(axis=1, where=scored)
        for square in (paid.values, project(earlier), earlier.paid.projected)
    )
    return PastForecast(
        years=years,
        actual=float(actual.sum()),
        method=float(method.sum()),
        chain_ladder=float(plain.sum()),
        method_error=float(np.abs(method - actual).sum()),
        chain_ladder_error=float(np.abs(plain - actual).sum()),
    )
