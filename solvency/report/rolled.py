"""How a line that is rolled forward from the year end is marked, explained and laid out."""

from collections.abc import Callable, Iterable
from datetime import date

from solvency.messages import Message
from solvency.results.data import Grid, Projection, TriangleData
from solvency.results.line import LineResult

MARK = "†"
MEANING = "risk is measured at the last year end and carried to today's reserve"
_CODE = "rolled_forward"


def rolled(lines: Iterable[LineResult]) -> list[LineResult]:
    return [line for line in lines if line.rolled_forward]


def marked(line: LineResult) -> str:
    """A line's name beside its capital. The table needs `footnote`."""
    return f"{line.name}\u00a0{MARK}" if line.rolled_forward else line.name


def footnote(lines: Iterable[LineResult]) -> str:
    return f"{MARK}\u00a0Rolled forward from the year end." if rolled(lines) else ""


def says_rolled(message: Message) -> bool:
    """Whether it only tells what the mark does, so that the reader need not be told twice."""
    return message.code == _CODE


def year_end(line: LineResult, write: Callable[[date], str] = str) -> str:
    day = line.rolled_forward.year_end if line.rolled_forward else None
    return write(day) if day else "the last year end"


def as_fitted(line: LineResult, write: Callable[[date], str] = str) -> str:
    """What must follow the title of anything that rests on the whole diagonals alone."""
    return f", at {year_end(line, write)}" if line.rolled_forward else ""


def fitted_origins(projection: Projection) -> list[str]:
    """The rows of the link ratios and the projection, which lack an origin new since the fit."""
    return [origin.origin for origin in projection.by_origin[: len(projection.projected)]]


def partial_apart(triangle: TriangleData) -> tuple[tuple[int, ...], Grid]:
    """The ages of the whole diagonals, and each row at those ages and then on the partial one.

    As stored, a partial amount stands under an age that it has yet to reach.
    """
    rows = list(enumerate(triangle.values))
    seen = [(row, at) for row, values in rows for at, one in enumerate(values) if one is not None]
    last = max(row + column for row, column in seen)
    width = 1 + max(column for row, column in seen if row + column < last)
    return triangle.ages[:width], tuple(
        (
            *(one if row + column < last else None for column, one in enumerate(values[:width])),
            values[last - row] if 0 <= last - row < len(values) else None,
        )
        for row, values in rows
    )
