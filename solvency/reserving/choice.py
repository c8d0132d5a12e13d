"""The reserve that a book's judgement chooses."""

from solvency.errors import InputError
from solvency.reserving.book import Book
from solvency.reserving.development import Development
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.exposure import OnPremium


def reserve_of(book: Book) -> ChainLadder:
    """Raises `InputError` for judgement that does not fit, `NotApplicable` for a missing factor."""
    judgement = book.judgement
    if judgement.inflation and book.basis == "incurred":
        raise InputError(
            "inflation applies to payments, and case reserves already allow for it. "
            "Use basis: paid, or remove inflation."
        )
    fit = Development.of(book.triangle, judgement)
    return OnPremium(book, fit) if judgement.exposure else ChainLadder(book, fit)
