"""What a line's other triangle says of the reserve on its basis."""

from dataclasses import dataclass, replace

import numpy as np

from solvency.arrays import Matrix, Vector, quotient
from solvency.errors import NotApplicable
from solvency.models.calibrated import views
from solvency.reserving.book import Book
from solvency.reserving.choice import ladder_of
from solvency.reserving.choices.exclusions import excluded_ratios, excluding
from solvency.reserving.errors.mack import mack_errors
from solvency.reserving.judgement import Judgement
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.uses import other

# Of what is paid. A case reserve this small is left by rounding, and nothing is learnt from it.
_CRUMB = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class SecondOpinion:
    case_view: Matrix
    incurred_error: float | None = None  # on the paid basis
    paid_gaps: Vector | None = None  # on the incurred basis, by origin


def second_opinion(reserve: ChainLadder) -> SecondOpinion:
    """For a book with both triangles. Raises `NotApplicable` where the other is of no use."""
    book, fit = reserve.book, reserve.fit
    assert book.paid and book.incurred
    paid = fit.triangle if book.basis == "paid" else book.paid
    case_reserves = book.incurred.values - paid.values
    case_reserves[np.abs(case_reserves) <= _CRUMB * np.abs(paid.values)] = 0.0
    if np.isnan(case_reserves).sum() > np.isnan(fit.triangle.values).sum():
        raise NotApplicable(f"It lacks cells that the {book.basis} triangle has.")
    if _open(reserve, case_reserves[np.arange(len(case_reserves)), paid.latest]).sum() <= 0:
        raise NotApplicable(
            "It shows no case reserves: incurred is not above paid on open origins."
        )
    second = ladder_of(_plain(book))
    if book.basis == "paid":
        error = mack_errors(second).total
        return SecondOpinion(
            case_view=views.case_view(reserve, case_reserves), incurred_error=error
        )
    return SecondOpinion(
        case_view=views.case_view(reserve, case_reserves, second.fit),
        paid_gaps=_paid_gaps(reserve, second),
    )


def case_size(reserve: ChainLadder) -> float:
    """The case reserves of the origins that can still develop; or their reserves, if larger."""
    book = reserve.book
    if book.incurred is None or book.payments is None:
        return 0.0
    held = reserve.covered * _open(reserve, book.incurred.latest_amounts - book.payments)
    if book.basis == "paid":
        return float(held.sum())
    return float(max(np.abs(one).sum() for one in (held, _open(reserve, reserve.by_origin))))


def _open(reserve: ChainLadder, by_origin: Vector) -> Vector:
    return np.where(reserve.triangle.latest < len(reserve.fit.factors), by_origin, 0.0)


def _plain(book: Book) -> Book:
    """The other triangle with no judgement, but for the cells that either triangle excludes."""
    second = book.on(other(book.basis))
    out = excluded_ratios(second.triangle, (*book.judgement.exclude, *second.judgement.exclude))
    # A step with none left has a selected factor, which is no use to the other triangle.
    left = (second.triangle.linked & ~out).any(axis=0)
    exclude = excluding(second.triangle, out & left)
    judgement = Judgement(exclude=exclude, elapsed=book.judgement.elapsed)
    return replace(second, judgement=judgement, set_aside=(), discount=None)


def _paid_gaps(reserve: ChainLadder, paid: ChainLadder) -> Vector:
    """The paid ultimate less the incurred one, both at the last column.

    An origin on premium does not gross up its own claims, so there the payments to date count
    only for what they are above or below those expected.
    """
    incurred = reserve.triangle.latest_amounts + views.chain_ladder_view(reserve).sum(axis=1)
    developed = paid.fit.pattern.shares[paid.triangle.latest]
    trust = reserve.credibility + (1 - reserve.credibility) * developed
    gaps = trust * (quotient(paid.triangle.latest_amounts, developed) - incurred)
    still_open = paid.triangle.latest < paid.fit.tail_start
    return np.asarray(still_open * reserve.covered * reserve.elapsed * gaps)
