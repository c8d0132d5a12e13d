"""The reserve that a book's judgement chooses."""

from solvency.errors import InputError
from solvency.reserving.book import Book
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.exposure import OnPremium
from solvency.reserving.methods.rolled import Rolled
from solvency.reserving.year_end import at_year_end


def reserve_of(book: Book) -> ChainLadder | Rolled:
    """Raises `InputError` for judgement that does not fit, `NotApplicable` for a missing factor."""
    ladder = ladder_of(book)
    return Rolled(book, ladder) if book.triangle.partial_months else ladder


def ladder_of(book: Book) -> ChainLadder:
    """The same on the whole diagonals, which is what models are fitted to."""
    judgement, triangle = book.judgement, book.triangle
    if judgement.inflation and book.basis == "incurred":
        raise InputError(
            "inflation applies to payments, and case reserves already allow for it. "
            "Use basis: paid, or remove inflation."
        )
    if judgement.elapsed and judgement.elapsed.share < triangle.elapsed[-1] == 1:
        raise InputError(
            f"the period of the newest origin, {triangle.origins[-1]}, is over, so all of its "
            "claims have occurred. Remove this key.",
            key="elapsed",
        )
    whole = at_year_end(book)
    return (OnPremium if whole.judgement.exposure else ChainLadder).of(whole)
