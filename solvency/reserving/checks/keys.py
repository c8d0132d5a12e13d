"""Judgement keys that cannot stand together."""

from collections.abc import Iterator

from solvency.errors import InputError
from solvency.reserving.blend.menu import Menu
from solvency.reserving.book import Book
from solvency.reserving.judgement import OwnChoices
from solvency.reserving.methods.prior import loss_ratios
from solvency.reserving.uses import ROLES, other


def settled(book: Book) -> Book:
    """With `factors` of the basis moved to the line's own keys, where all methods look."""
    judgement, basis = book.judgement, book.basis
    moved = getattr(judgement.factors, basis).made
    if twice := [key for key in moved if key in judgement.made]:
        raise InputError(
            f"the line's own {twice[0]} serves the {basis} triangle too. Keep one of them.",
            key=f"factors.{basis}.{twice[0]}",
        )
    book = book.judged(**moved, factors=judgement.factors.model_copy(update={basis: OwnChoices()}))
    for key, problem in _problems(book):
        raise InputError(problem, key=key)
    return book


def require_fit(book: Book) -> None:
    """Judgement must fit the data even where no weight lies on it, since its figures are shown."""
    if book.judgement.exposure:
        loss_ratios(book)
    if book.on(role := other(book.basis)).judgement.made:
        Menu(book).fit(role)


def _problems(book: Book) -> Iterator[tuple[str, str]]:
    exposure, select = book.judgement.exposure, book.judgement.select
    for role in ROLES:
        own, place = book.on(role).judgement, f"factors.{role}" * (role != book.basis)
        if own.made and getattr(book, role) is None:
            yield place, f"the line has no {role} triangle. Add it, or remove these keys."
        if own.pattern_weight is not None and own.pattern is None:
            yield (
                f"{place}.pattern_weight",
                "this is the weight of a `pattern`. Add one, or remove it.",
            )
    if exposure and select and exposure.origins is not None:
        fix = f"Remove it, and name those origins in an entry such as `use: {book.basis}_bf`."
        yield "exposure.origins", f"beside `select`, exposure gives only the prior. {fix}"
    if exposure and not select and exposure.method is None:
        fix = "Give bornhuetter_ferguson, or say under `select` which origins use the prior."
        yield "exposure.method", f"with no `select`, this key is required. {fix}"
