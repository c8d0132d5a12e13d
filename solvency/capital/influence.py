"""The one link ratio on which the portfolio's one-year risk rests most."""

from collections.abc import Iterator, Sequence

import numpy as np

from solvency.arrays import quotient
from solvency.errors import InputError, NotApplicable
from solvency.portfolio.line import Line
from solvency.reserving.blend.blend import legs_in
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.errors.carry import Carry, added_scale
from solvency.reserving.errors.mack import errors_of
from solvency.reserving.factors import ratio_ends
from solvency.reserving.judgement import CellRef, Exclusion
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Reserve
from solvency.reserving.uses import Role

_SHORTLIST = 6  # a line's ratios that are tried in full


def most_influential(lines: Sequence[Line]) -> tuple[str, Role, CellRef] | None:
    """The line, triangle and ratio whose exclusion moves a one-year error by the most money."""
    effects = [
        (
            line.loading * Carry.of(reserve).nominal * added_scale(reserve) * effect,
            line.name,
            *ratio,
        )
        for line in lines
        if (reserve := line.net_reserve)
        for effect, ratio in _effects(reserve.at_risk.fitted)
    ]
    best = max(effects, key=lambda found: found[:2], default=None)
    return best[1:] if best and best[0] > 0 else None


def without(role: Role, ratio: CellRef, book: Book) -> Book:
    exclude = (*book.on(role).judgement.exclude, Exclusion(link_ratio=ratio))
    return book.judged_on(role, exclude=exclude)


def _effects(reserve: Reserve) -> Iterator[tuple[float, tuple[Role, CellRef]]]:
    try:
        before = errors_of(reserve).by_year[0]
    except NotApplicable:
        return
    for leg in legs_in(reserve):
        role = leg.ladder.book.basis
        for ratio in _shortlist(leg.ladder):
            try:
                after = errors_of(reserve_of(without(role, ratio, reserve.book))).by_year[0]
            except (NotApplicable, InputError):  # the factor cannot do without it
                continue
            yield float(abs(after - before)), (role, ratio)


def _shortlist(reserve: ChainLadder) -> list[CellRef]:
    """Ranked by a ratio's part in its sigma, times that sigma's part in next year's variance."""
    fit, triangle, inside = reserve.fit, reserve.triangle, slice(reserve.fit.tail_start)
    before, after = ratio_ends(triangle, fit.ratios_used)
    factors, others = fit.factors[inside], np.count_nonzero(before, axis=0) - 1
    # One ratio has no spread: its sigma would be borrowed from another step, and be the effect.
    others[others < 2] = 0
    in_sigma = quotient((after - factors * before) ** 2, np.abs(before) * others)
    ahead = np.arange(fit.tail_start) - triangle.latest[:, None]
    next_year = (ahead >= 0) & (ahead < triangle.periods_per_year)
    ultimates = np.abs(reserve.projected[:, -1:]) * reserve.covered[:, None]
    exposed = quotient(next_year * ultimates**2, np.abs(reserve.bases[:, inside]) * factors**2)
    scores = in_sigma * exposed.sum(axis=0)
    best = np.argsort(-scores, axis=None, kind="stable")[:_SHORTLIST]
    return [
        CellRef(origin=triangle.origins[row], development=step + 1)
        for row, step in (divmod(int(place), fit.tail_start) for place in best)
        if scores[row, step] > 0
    ]
