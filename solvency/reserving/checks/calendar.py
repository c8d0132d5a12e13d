"""What the date and the grouping of a triangle do to its figures."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from solvency.messages import Message, failed_check, listed
from solvency.reserving.blend.blend import fit_of
from solvency.reserving.book import Book
from solvency.reserving.checks.effect import Effect, amount, reserve_or_none
from solvency.reserving.judgement import Judgement
from solvency.reserving.methods.chain_ladder import ladder_in
from solvency.reserving.reserve import Reserve

_FAR = 0.75  # of a year's claims: no origin moves so far from what is expected in a part of one
_MATERIAL = 0.05  # of the reserve


def on_date(book: Book, valuation_date: date | None) -> Iterator[Message]:
    triangle = book.triangle
    ends, following = triangle.valuation_date, triangle.diagonal_date(triangle.last_diagonal + 1)
    if ends and following and valuation_date and ends < valuation_date:
        text = (
            f"The data end on {ends}, before the valuation date of {valuation_date}. "
            "The reserve and its risk are those of the earlier date."
        )
        if following > valuation_date:
            yield Message("data_end_early", text)
        else:
            yield failed_check("data_end_early", f"{text} Check for a missing diagonal.")


def on_grouping(reserve: Reserve) -> Iterator[Message]:
    """Where the first column holds only a part of its origin's claims."""
    book, triangle = reserve.book, reserve.triangle
    if triangle.first_age >= triangle.origin_months:
        return
    if (triangle.ages_today < 2 * triangle.origin_months).any():
        shorter = "quarterly" if triangle.origin_months > 3 else "monthly"
        yield Message(
            "part_period_risk",
            f"The first column holds {triangle.first_age} of each origin's "
            f"{triangle.origin_months} months, so the first link ratios mix new claims with the "
            "development of earlier ones. The stated risk can then be well off, either way. "
            f"Use {shorter} origins if you can.",
        )
    for role in book.roles:
        fit = fit_of(reserve, role)
        if not (fit.judgement.tail and fit.curve) or fit.curve.first:
            continue
        later = fit.judgement.tail.model_copy(update={"fit_from": triangle.origin_months})
        effect = Effect(reserve, reserve_or_none(book.judged_on(role, tail=later)))
        if effect.meant and effect.moves_reserve(_MATERIAL):
            text = (
                f"The tail curve is also fitted to the factors before {triangle.origin_months} "
                f"months, which hold claims that have yet to occur.{effect.told('without them')} "
                f"Consider tail.fit_from: {triangle.origin_months}."
            )
            yield book.of_triangle(Message("tail_fitted_to_new_claims", text), role)


def on_partial_diagonal(book: Book) -> Iterator[Message]:
    """No factor rests on it, so no other check sees a slip in it."""
    for role in ("paid", "incurred"):
        triangle = getattr(book, role)
        if triangle is None or not triangle.partial_months:
            continue
        plain = reserve_or_none(replace(book, basis=role, judgement=Judgement()))
        if plain is None:
            continue
        then, rows = ladder_in(plain), len(ladder_in(plain).paid)
        seen = (triangle.ages_today == triangle.latest_ages)[:rows]
        ages = then.triangle.ages_today, triangle.ages_today[:rows]
        expected = then.priors * (then.fit.developed(ages[1]) - then.fit.developed(ages[0]))
        before = np.append(then.triangle.latest_amounts, 0.0)[: len(triangle.origins)]
        misses = triangle.latest_amounts - before
        misses[:rows] -= seen * expected
        usual = np.maximum(np.abs(then.priors), np.median(np.abs(then.priors)))
        limits = np.append(_FAR * usual, 2 * usual[-1])[: len(misses)]
        if not (triangle.latest_amounts - before).any():
            if np.abs(seen * expected).sum() > _MATERIAL * abs(then.total) > 0:
                text = (
                    "No origin has any movement since the year end. Check whether the latest "
                    "diagonal is a copy of the one before."
                )
                yield failed_check("calendar_period_empty", text).about(f"{role.title()} triangle")
        elif (far := np.flatnonzero((np.abs(misses) > limits) & (limits > 0))).size:
            found = (
                f"origin {triangle.origins[row]} (from {amount(before[row])} to "
                f"{amount(triangle.latest_amounts[row])})"
                for row in far
            )
            yield failed_check(
                "partial_diagonal_far",
                f"The movement since the year end is like a whole year's claims for "
                f"{listed(found, 3)}. Check its unit, and that it is not in the file twice. If it "
                "is real, the roll-forward does not develop it further.",
            ).about(f"{role.title()} triangle")
