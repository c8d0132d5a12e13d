"""How a method that was run on the paid triangle, and scaled to the reserve, is marked."""

from collections.abc import Iterable

from solvency.results.line import LineResult

SCALED = "scaled"
_MEANING = (
    "Scaled: the method cannot honour a line's judgement, so it is run on the paid triangle and "
    "its loss is scaled up, never down, to the line's reserve."
)


def scaled_lines(lines: Iterable[LineResult], method: str | None = None) -> list[LineResult]:
    """Those on which a method is scaled. With none named, each line's selected method."""
    results = ((line, line.methods.get(method or line.selected_method or "")) for line in lines)
    return [line for line, result in results if result and result.scaled_by is not None]


def with_scaling(title: str, lines: Iterable[LineResult], method: str | None = None) -> str:
    """A method's title beside its figure for these lines. The table needs `scaling_note`."""
    return f"{title} ({SCALED})" if scaled_lines(lines, method) else title


def scaling_note(lines: Iterable[LineResult], methods: Iterable[str | None]) -> str:
    lines = list(lines)
    return _MEANING if any(scaled_lines(lines, one) for one in methods) else ""
