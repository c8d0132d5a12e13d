"""A book with a partial diagonal, as it stood on its whole diagonals."""

from dataclasses import replace

from solvency.errors import InputError
from solvency.reserving.book import Book
from solvency.reserving.choices.exclusions import excluded_cells
from solvency.reserving.choices.origins import labels
from solvency.reserving.choices.weights import Chosen
from solvency.reserving.judgement import Exclusion, Exposure
from solvency.reserving.methods.prior import loss_ratios
from solvency.reserving.uses import other
from solvency.triangles.triangle import Triangle


def at_year_end(book: Book) -> Book:
    """What every method is fitted to. Any other book is returned as it is."""
    triangle = book.triangle
    if not triangle.partial_months:
        return book
    rows = len(triangle.whole.origins)
    earlier = replace(
        book,
        paid=book.paid and book.paid.whole,
        incurred=book.incurred and book.incurred.whole,
        paid_to_date=None if book.paid_to_date is None else book.paid_to_date[:rows],
        premium=None if book.premium is None else book.premium[:rows],
        covered=None,
    )
    for role in (other(book.basis), book.basis):
        earlier = earlier.on(role)
        try:
            kept = [one for one in earlier.judgement.exclude if is_fitted(one, triangle)]
        except InputError as error:
            raise InputError(
                *error.problems, key=f"factors.{role}" * (role != book.basis)
            ) from None
        earlier = earlier.judged(exclude=tuple(kept))
    return earlier.judged(**of_first(book, rows))


def is_fitted(exclusion: Exclusion, triangle: Triangle) -> bool:
    """Not where it names only the partial diagonal, which is in no factor until the year ends."""
    whole = triangle.diagonals <= triangle.whole.last_diagonal
    return bool(excluded_cells(triangle, exclusion)[whole].any())


def of_first(book: Book, rows: int) -> dict[str, object]:
    """The choices that name origins, for the oldest `rows` alone. A rule counts from them all."""
    kept = book.triangle.origins[:rows]
    select = Chosen.of(book).entries(kept) if book.judgement.select else ()
    return {"exposure": _exposure_of_first(book, rows), "select": select, "elapsed": None}


def _exposure_of_first(book: Book, rows: int) -> Exposure | None:
    if (exposure := book.judgement.exposure) is None:
        return None
    chosen, ratios = loss_ratios(book)
    origins = labels(book.triangle, chosen[:rows])
    kept: dict[str, object] = {"origins": None if book.judgement.select else origins}
    if isinstance(exposure.loss_ratio, dict):
        kept["loss_ratio"] = dict(zip(origins, ratios[chosen].tolist(), strict=False))
    return exposure.model_copy(update=kept) if origins else None
