"""Judgement that counts a triangle's columns, restated by age so that it keeps its meaning."""

from collections.abc import Iterator

from solvency.portfolio.problems import Problems
from solvency.refusals import Location
from solvency.reserving.judgement import Placed, Tail
from solvency.rolling import keys
from solvency.rolling.before import OldPortfolio
from solvency.rolling.rewriting import Rewrite
from solvency.triangles.triangle import Triangle


def by_age(old: OldPortfolio) -> list[Rewrite]:
    problems, rewrites = Problems(old.document), []
    for gross, *net in _on_each_triangle(old):
        rewrites.append(gross)
        if net and net[0] != gross:
            key = gross.renamed or gross.loc[-1]
            problems.add(
                gross.loc,
                f"this means `{key}: {gross.value}` on the gross triangle, but "
                f"`{key}: {net[0].value}` on the net. Type the `{key}` that you mean, or give "
                "both triangles the same ages, and roll again.",
            )
    problems.raise_any()
    return rewrites


def _on_each_triangle(old: OldPortfolio) -> Iterator[list[Rewrite]]:
    data = old.document.data
    # A factor leads from its column to the next. A cell arose since the column before its own.
    for patterns, back in ((keys.STEPS, 0), (keys.CELLS, 1)):
        for loc, typed in keys.find(data, patterns):
            place = Placed.checked({key: typed.get(key) for key in Placed.model_fields})
            if place.development:
                yield [_ages(loc, each, place.development - back) for each in old.calendars(loc)]
    for loc, typed in keys.find(data, keys.TAILS):
        tail = Tail.checked(typed)
        if tail.factor not in (None, 1) and tail.from_age is None:
            yield [
                Rewrite((*loc, "from_age"), int(each.whole.ages[-1]), after="factor")
                for each in old.triangles(loc)
            ]


def _ages(loc: Location, triangle: Triangle, column: int) -> Rewrite:
    return Rewrite((*loc, "development"), list(triangle.stretch_to(column)), renamed="ages")
