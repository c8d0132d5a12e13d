"""Inputs that are valid one by one, but together suggest a wrong unit, sign or file."""

from collections.abc import Iterator, Sequence

import numpy as np

from solvency.portfolio.line import Line
from solvency.regulation.line import RegulatoryLine
from solvency.reserving.book import Book
from solvency.reserving.chain_ladder import ChainLadder
from solvency.triangles.triangle import Triangle

# A slip in the unit is a factor of 1,000. No loss ratio or case reserve comes near a tenth of that.
_OUT_OF_SCALE = 100.0
_LARGEST_USUAL_TAIL = 3.0
_CHECK_UNIT = "Check that both are in the portfolio's unit."


def slips(line: Line, fit: ChainLadder) -> Iterator[str]:
    book = fit.book
    claims = float(fit.ultimates.sum())
    if book.premium is not None and _out_of_scale(float(book.premium.sum()), claims):
        yield (
            f"Earned premium of {book.premium.sum():,.0f} in all is out of scale with ultimate "
            f"claims of {claims:,.0f}. {_CHECK_UNIT}"
        )
    yield from _premium_volume(line.regulatory, fit)
    yield from _incurred(book)
    tail = book.judgement.tail
    if tail and tail.factor and tail.factor > _LARGEST_USUAL_TAIL:
        yield f"The tail factor is {tail.factor:g}. A tail that adds 5% is written 1.05."


def negative_estimate(line: Line) -> Iterator[str]:
    """Ledgers show a liability with a minus sign, which would here take away its capital."""
    if line.best_estimate < 0:
        yield (
            "The best estimate is negative: it has no standard-formula capital, and lowers that of "
            "any other line in its segment. A liability is given as a positive amount."
        )


def shared_triangles(lines: Sequence[Line]) -> Iterator[str]:
    """As after a line is copied, and its file or sheet is not changed."""
    names: dict[Triangle, list[str]] = {}
    for line in lines:
        if line.book and line.book.triangle.latest_amounts.any():
            names.setdefault(line.book.triangle, []).append(line.name)
    for group in names.values():
        if len(group) > 1:
            yield f"These lines have the same triangle: {', '.join(group)}. Check file and sheet."


def _premium_volume(line: RegulatoryLine, fit: ChainLadder) -> Iterator[str]:
    """Only too large a volume tells of a slip: a line in run-off rightly has almost none."""
    parts = line.inputs.premium
    volume = max(parts.next_year, parts.last_year) if parts else line.inputs.premium_volume
    yearly = float(fit.ultimates.max()) * 12 / fit.triangle.origin_months
    if volume and volume > yearly and _out_of_scale(volume, yearly):
        yield (
            f"The premium volume of {volume:,.0f} is out of scale with claims of at most "
            f"{yearly:,.0f} a year. {_CHECK_UNIT}"
        )


def _incurred(book: Book) -> Iterator[str]:
    to_date = book.paid.latest_amounts if book.paid else book.paid_to_date
    if to_date is None or book.incurred is None:
        return
    paid, incurred = float(to_date.sum()), float(book.incurred.latest_amounts.sum())
    if (
        paid
        and book.paid
        and np.array_equal(book.paid.values, book.incurred.values, equal_nan=True)
    ):
        yield "Paid and incurred are the same triangle. Check the file and sheet of each."
    elif incurred > paid and _out_of_scale(incurred, paid):
        yield (
            f"Incurred claims of {incurred:,.0f} are out of scale with paid claims of "
            f"{paid:,.0f}. {_CHECK_UNIT}"
        )


def _out_of_scale(first: float, second: float) -> bool:
    low, high = sorted((first, second))
    return low > 0 and high > _OUT_OF_SCALE * low
