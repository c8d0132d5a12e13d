"""Whether a sensitivity moves a line by more than makes sense for that line."""

from collections.abc import Mapping

from solvency.results.method import Horizons
from solvency.results.total import LineMove

_TIMES_ITS_SIZE = 2  # a line's size is its reserve, or its capital where that is larger
_OF_HEADLINE = 0.25  # a smaller move cannot mislead anyone about the total

Sizes = Mapping[str, tuple[float, float]]  # by line: the opening reserve and the one-year VaR


def sizes(lines: Mapping[str, Horizons]) -> Sizes:
    return {name: (one.opening_reserve, one.one_year.value_at_risk) for name, one in lines.items()}


def implausible(before: Sizes, after: Sizes, headline: Horizons) -> tuple[LineMove, ...]:
    least, moves = _OF_HEADLINE * abs(headline.one_year.value_at_risk), []
    for name, (reserve, capital) in sorted(after.items()):
        rise, change = reserve - before[name][0], capital - before[name][1]
        if max(abs(rise), abs(change)) > max(_TIMES_ITS_SIZE * max(map(abs, before[name])), least):
            moves.append(LineMove(line=name, change=change, reserve_change=rise))
    return tuple(moves)
