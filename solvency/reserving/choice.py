"""The reserve that a book's judgement chooses."""

from solvency.errors import InputError, NotApplicable
from solvency.reserving.blend.additions import with_additions
from solvency.reserving.blend.blend import Blend
from solvency.reserving.blend.menu import Menu
from solvency.reserving.blend.stated import Stated
from solvency.reserving.book import Book
from solvency.reserving.choices.weights import Chosen
from solvency.reserving.factors import span
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.exposure import OnPremium
from solvency.reserving.methods.rolled import Rolled
from solvency.reserving.reserve import Reserve
from solvency.reserving.uses import USES
from solvency.reserving.year_end import at_year_end


def reserve_of(book: Book) -> Reserve:
    """Raises `InputError` for judgement that does not fit, `NotApplicable` for a missing factor."""
    return with_additions(_selected(book) if book.judgement.select else _unselected(book), book)


def _unselected(book: Book) -> ChainLadder | Rolled:
    ladder = ladder_of(book)
    return Rolled(book, ladder) if book.triangle.partial_months else ladder


def ladder_of(book: Book) -> ChainLadder:
    """That of a book with no `select`, on the whole diagonals."""
    _require_fitting_keys(book)
    whole = at_year_end(book)
    return (OnPremium if whole.judgement.exposure else ChainLadder).of(whole)


def _require_fitting_keys(book: Book) -> None:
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


def _selected(book: Book) -> Reserve:
    _require_fitting_keys(book)
    chosen, menu = Chosen.of(book), Menu(book)
    for place, entry in enumerate(book.judgement.select):
        for name in entry.use or ():
            if lacking := menu.lacks(name):
                text = f"{name} needs {lacking}. Add that, or use another method."
                raise InputError(text, key=f"select.{place}.use")
    try:
        menu.reserve(book.basis)
    except NotApplicable as reason:
        fix = "Or make the other triangle the basis, as only that must serve every origin."
        raise InputError(f"{reason} {fix}", key="basis") from None
    for name, shares in chosen.weights.items():
        if (blind := (shares > 0) & menu.blind(name)).any():
            raise InputError(
                f"origin {span(book.triangle, blind)} uses {name}, and needs a factor that is "
                "undefined, since the amounts before it sum to zero. Use another method there, or "
                f"give it under factors.{USES[name].role}.selected_factors.",
                key="select",
            )
        if (bare := (shares > 0) & ~menu.covers(name)).any():
            raise InputError(
                f"origin {span(book.triangle, bare)} uses {name}, and has no loss ratio here. Give "
                "one for each origin that uses the prior.",
                key="exposure.loss_ratio",
            )
        try:
            menu.reserve(name)
        except NotApplicable as reason:
            raise InputError(f"{name} cannot be used. {reason}", key="select") from None
    blend = Blend(menu, chosen.weights)
    return Stated(blend, chosen.stated) if chosen.stated else blend
