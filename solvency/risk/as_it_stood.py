"""A book as it was some years ago, with the judgement that could have been made then."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvency.errors import InputError, NotApplicable
from solvency.reserving.book import Book
from solvency.reserving.choice import ladder_of
from solvency.reserving.choices.origins import origins_named
from solvency.reserving.choices.weights import Chosen
from solvency.reserving.judgement import FACTOR_RULES, Exclusion, Exposure, Judgement, Selection
from solvency.reserving.uses import ROLES, USES


def as_it_stood(book: Book, back: int) -> Book:
    periods = back * book.triangle.periods_per_year
    earlier = book.triangle.cut_back(periods)
    rows = len(earlier.origins)
    earned = earlier.elapsed / book.triangle.elapsed[:rows]  # the share of today's premium, by then
    bare = replace(
        book,
        name=f"{book.name}, {back} back",
        paid=book.paid and book.paid.cut_back(periods),
        incurred=book.incurred and book.incurred.cut_back(periods),
        # Past payments are unknown without a paid triangle, so the reserve tested is the IBNR.
        paid_to_date=None if book.paid else earlier.latest_amounts,
        premium=None if book.premium is None else book.premium[:rows] * earned,
        set_aside=(),
        judgement=Judgement(),
        discount=None,
    )
    then = bare.judged(
        exposure=_exposure_then(book, rows),
        select=tuple(_select_then(book, rows)),
        elapsed=book.judgement.elapsed,
    )
    for role in ROLES:
        own = book.on(role).judgement
        exclude = tuple(one for one in own.exclude if _had_arisen(one, bare.on(role)))
        rules = {key: getattr(own, key) for key in FACTOR_RULES}
        then = then.judged_on(role, exclude=exclude, **rules)
    return then


def notes_on(book: Book) -> Iterator[str]:
    judgement, exposure = book.judgement, book.judgement.exposure
    each = [book.on(role).judgement for role in book.roles]
    hindsight = {
        "selected factors": any(one.selected_factors for one in each),
        "the benchmark pattern": any(one.benchmark_weight for one in each),
        "the tail": any(one.tail for one in each),
        "Bornhuetter-Ferguson loss ratios": exposure and exposure.method != "cape_cod",
        "the inflation assumption": judgement.inflation,
        "stated ultimates": any(entry.use is None for entry in judgement.select),
        "additions": judgement.additions,
    }
    if set_aside := [name for name, chosen in hindsight.items() if chosen]:
        yield f"Set aside, as chosen with today's knowledge: {', '.join(set_aside)}."
    if book.set_aside:
        yield "The claims that are set aside today are left out, though not all were known as such."
    if judgement.uses:
        yield (
            "Each origin takes the weights of the one that is as old today. A method that is set "
            "aside, or has no risk of its own, gives its weight to the chain ladder."
        )
    if any(one.exclude for one in each):
        yield "An exclusion applies only once it is past: it still counts in its own year."
    if book.paid is None:
        yield "With no paid triangle, the opening reserve leaves out case reserves."


def _had_arisen(exclusion: Exclusion, then: Book) -> bool:
    try:
        ladder_of(replace(then, judgement=Judgement(exclude=(exclusion,))))
    except (InputError, NotApplicable):
        return False
    return True


def _exposure_then(book: Book, rows: int) -> Exposure | None:
    """Cape Cod is a rule, so it can be applied to the origins that were as young at the time."""
    exposure = book.judgement.exposure
    if exposure is None or exposure.method != "cape_cod":
        return None
    if exposure.origins is None:
        return exposure
    labels = book.triangle.origins
    named = np.flatnonzero(origins_named(book.triangle, exposure.origins, "exposure.origins"))
    moved = [row - (len(labels) - rows) for row in named]
    origins = tuple(labels[row] for row in moved if row >= 0)
    return exposure.model_copy(update={"origins": origins}) if origins else None


def _select_then(book: Book, rows: int) -> Iterator[Selection]:
    chosen, labels, prior = Chosen.of(book), book.triangle.origins, _exposure_then(book, rows)
    for row in range(rows if book.judgement.select else 0):
        weights: dict[str, float] = {}
        for name, weight in chosen.at(row + len(labels) - rows).items():
            use = USES[name]
            kept = name if use.role and (prior or not use.needs_prior) else use.role or book.basis
            weights[kept] = weights.get(kept, 0.0) + weight
        yield Selection(origins=(labels[row],), use=weights)
