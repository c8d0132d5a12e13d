"""What became of the claims that the previous run covered: net, undiscounted, on its judgement."""

from collections.abc import Mapping
from dataclasses import replace

from solvency.arrays import whole_sum
from solvency.capital.headline import Headlines
from solvency.change.data import changed
from solvency.change.origins import Emergence
from solvency.errors import NotApplicable
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.results.change import Experience
from solvency.sampling.distributions import Distribution


def experiences(
    old: Portfolio, emerged: Mapping[str, Emergence], headlines: Headlines | None
) -> tuple[dict[str, Experience], Experience | None]:
    """For each line that has developed since, and for those lines together."""
    by_line = {name: seen.experience for name, seen in emerged.items()}
    if not by_line:
        return {}, None
    total = Experience(
        **{
            key: whole_sum([getattr(seen, key) for seen in by_line.values()])
            for key in ("expected_payments", "actual_payments", "actual_result")
        },
        approximate=any(seen.approximate for seen in by_line.values()),
    )
    a_year_on = [_nominal(seen.pair.old) for seen in emerged.values() if seen.books.months == 12]
    if headlines is None or not a_year_on:
        return by_line, total
    try:
        then = headlines.summed(replace(old, lines=tuple(a_year_on)))
    except NotApplicable:  # the software has changed, which has a note of its own
        return by_line, total
    for name, outlook in then.outlooks.items():
        by_line[name] = _placed(by_line[name], outlook.one_year, outlook.opening_reserve)
    if len(a_year_on) == len(by_line):
        total = _placed(total, then.one_year.distribution, then.one_year.opening_reserve)
    return by_line, total


def _nominal(line: Line) -> Line:
    book = line.book and changed(line.book, discount=None)
    return changed(line, book=book, scale_to_booked=False, expense_share=0.0)


def _placed(seen: Experience, then: Distribution, opening_reserve: float) -> Experience:
    if seen.actual_result is None or then.sd == 0:  # a certain amount has no percentiles
        return seen
    return seen.model_copy(update={"percentile": then.cdf(opening_reserve + seen.actual_result)})
