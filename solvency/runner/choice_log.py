"""The choice between methods, in words: the prior, `select` and additions."""

from collections.abc import Iterator

from solvency.messages import percent
from solvency.reserving.blend.blend import legs_in
from solvency.reserving.book import Book
from solvency.reserving.checks.effect import amount
from solvency.reserving.choices.origins import labels, origins_named
from solvency.reserving.choices.weights import origins_of
from solvency.reserving.factors import span
from solvency.reserving.judgement import Exposure, OriginSpan, Selection
from solvency.reserving.methods.exposure import OnPremium
from solvency.reserving.reserve import Reserve
from solvency.reserving.uses import USES
from solvency.triangles.triangle import Triangle

Logged = tuple[str, str, str | None]  # key, description, reason


def on_exposure(book: Book, reserve: Reserve | None) -> Iterator[Logged]:
    if exposure := book.judgement.exposure:
        text = _cape_cod if exposure.method == "cape_cod" else _given
        yield "exposure", text(exposure, book, reserve), exposure.reason


def on_select(book: Book) -> Iterator[Logged]:
    judgement, triangle = book.judgement, book.triangle
    for place, entry in enumerate(judgement.select):
        rows = origins_of(entry, triangle)
        later = (origins_of(one, triangle) for one in judgement.select[place + 1 :])
        overridden = any((rows & one).any() for one in later)
        end = ", unless a later entry says otherwise." if overridden else "."
        yield "select", _selection(entry, triangle) + end, entry.reason
    for one in judgement.additions:
        yield "additions", f"{amount(one.amount)} is added for “{one.name}”.", one.reason


def _selection(entry: Selection, triangle: Triangle) -> str:
    rows = origins_of(entry, triangle)
    if entry.ultimate is not None:
        return (
            f"The ultimate of origin {span(triangle, rows)} is stated as {amount(entry.ultimate)}"
        )
    origins = "Every origin uses"
    if entry.origins != "all":
        in_turn = isinstance(entry.origins, OriginSpan)
        names = span(triangle, rows) if in_turn else ", ".join(labels(triangle, rows))
        origins = f"Origins {names} use" if rows.sum() > 1 else f"Origin {names} uses"
    *others, last = (
        f"{percent(weight)} {USES[name].title}" if weight < 1 else f"the {USES[name].title}"
        for name, weight in (entry.use or {}).items()
    )
    return f"{origins} {' and '.join(filter(None, (', '.join(others), last)))}"


def _reserved(exposure: Exposure, triangle: Triangle) -> str:
    if isinstance(exposure.origins, OriginSpan):
        return f"Origins {span(triangle, origins_named(triangle, exposure.origins, ''))} are"
    return f"Origins {', '.join(exposure.origins)} are" if exposure.origins else "Every origin is"


def _cape_cod(exposure: Exposure, book: Book, reserve: Reserve | None) -> str:
    text = f"{_reserved(exposure, book.triangle)} reserved by Cape Cod"
    if book.judgement.select:
        text = "The prior is Cape Cod's, on each triangle"
    if exposure.trend or exposure.decay != 1:
        text += (
            f", with a trend of {percent(exposure.trend)} and a decay of {exposure.decay:g} a year"
        )
    ladders = [leg.ladder for leg in legs_in(reserve)] if reserve else []
    if not (found := [one for one in ladders if isinstance(one, OnPremium)]):
        return f"{text}."
    if exposure.loss_ratio_cv is None and not any(one.loss_ratio_cv for one in found):
        return (
            f"{text}. The origins' loss ratios differ no more than their claims' own noise "
            "explains, so no error of the loss ratio is added to that noise."
        )
    size = "an estimated " + " and ".join(
        f"{one.loss_ratio_cv:.1%}" + f" on {one.book.basis} claims" * (len(found) > 1)
        for one in found
    )
    size = size if exposure.loss_ratio_cv is None else percent(exposure.loss_ratio_cv)
    return f"{text}. Each origin's loss ratio has a coefficient of variation of {size}."


def _given(exposure: Exposure, book: Book, _: Reserve | None) -> str:
    if isinstance(ratios := exposure.loss_ratio, dict):
        prior = ", ".join(f"{percent(ratio)} for {origin}" for origin, ratio in ratios.items())
    else:
        prior = percent(ratios or 0.0)
    start = f"{_reserved(exposure, book.triangle)} reserved by Bornhuetter-Ferguson on"
    start = "The prior is" if book.judgement.select else start
    spread = f"a coefficient of variation of {percent(exposure.loss_ratio_cv or 0.0)}"
    return f"{start} a loss ratio of {prior}, with {spread}."
