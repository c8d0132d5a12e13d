"""The one link ratio on which the portfolio's one-year risk rests most."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solvency.errors import InputError, NotApplicable
from solvency.portfolio.line import Line
from solvency.reserving.chain_ladder import ChainLadder, chain_ladder
from solvency.reserving.factors import quotient, ratio_ends
from solvency.reserving.judgement import Exclusion, Position
from solvency.reserving.mack import mack_errors

_SHORTLIST = 6  # a line's ratios that are tried in full


def most_influential(lines: Sequence[Line]) -> tuple[str, Position] | None:
    """The line and ratio whose exclusion moves a Merz-Wüthrich error by the most money."""
    effects = [
        (line.retained * effect, line.name, ratio)
        for line in lines
        if line.net_fit
        for effect, ratio in _effects(line.net_fit)
    ]
    best = max(effects, key=lambda found: found[:2], default=None)
    return (best[1], best[2]) if best and best[0] > 0 else None


def _effects(fit: ChainLadder) -> Iterator[tuple[float, Position]]:
    judgement = fit.book.judgement
    try:
        before = mack_errors(fit).by_year[0]
    except NotApplicable:
        return
    for ratio in _shortlist(fit):
        exclude = (*judgement.exclude, Exclusion(link_ratio=ratio))
        book = replace(fit.book, judgement=judgement.model_copy(update={"exclude": exclude}))
        try:
            yield float(abs(mack_errors(chain_ladder(book)).by_year[0] - before)), ratio
        except (NotApplicable, InputError):  # the factor cannot do without it
            continue


def _shortlist(fit: ChainLadder) -> list[Position]:
    """Ranked by a ratio's part in its sigma, times that sigma's part in next year's variance."""
    triangle, inside = fit.triangle, slice(fit.tail_start)
    before, after = ratio_ends(triangle, fit.ratios_used)
    factors, others = fit.factors[inside], fit.ratios_used.sum(axis=0) - 1
    in_sigma = quotient((after - factors * before) ** 2, np.abs(before) * np.maximum(others, 0))
    ahead = np.arange(fit.tail_start) - triangle.latest[:, None]
    next_year = (ahead >= 0) & (ahead < triangle.periods_per_year)
    ultimates = np.abs(fit.projected[:, -1:])
    exposed = quotient(next_year * ultimates**2, np.abs(fit.bases[:, inside]) * factors**2)
    scores = in_sigma * exposed.sum(axis=0)
    best = np.argsort(-scores, axis=None, kind="stable")[:_SHORTLIST]
    return [
        Position(origin=triangle.origins[row], development=step + 1)
        for row, step in (divmod(int(place), fit.tail_start) for place in best)
        if scores[row, step] > 0
    ]
