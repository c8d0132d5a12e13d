"""How figures that `scale_other_methods` allows are marked: scaled methods, and mixed totals."""

from collections.abc import Iterable

from solvency.report.formats import Formats
from solvency.report.wording import in_prose, joined, shortened
from solvency.results.line import LineResult
from solvency.results.portfolio import Results

SCALED = "scaled"
MIXED = "mixed"
_MEANING = (
    "Scaled: the method cannot apply a line's judgement, so it is run on the paid triangle and "
    "its loss is scaled up, never down, to the line's reserve."
)


def scaled_lines(lines: Iterable[LineResult], method: str | None = None) -> list[LineResult]:
    """Those on which a method is scaled. With none named, each line's selected method."""
    results = ((line, line.methods.get(method or line.selected_method or "")) for line in lines)
    return [line for line, result in results if result and result.scaled_by is not None]


def with_scaling(title: str, lines: Iterable[LineResult], method: str | None = None) -> str:
    """A method's title beside its figure for these lines."""
    return f"{title} ({SCALED})" if scaled_lines(lines, method) else title


def stand_ins(results: Results, method: str | None) -> dict[str, str]:
    """The lines that enter a method's total on another method, and that method."""
    total = results.total.methods.get(method or "")
    return total.stand_ins if total else {}


def method_in_total(results: Results, method: str, line: LineResult) -> str:
    """That whose flags and scaling the line brings to this method's total."""
    return stand_ins(results, method).get(line.name, method)


def total_marks(results: Results, method: str | None) -> list[str]:
    """For a method's total, or with none named the headline. Explain the marks nearby."""
    others = stand_ins(results, method)
    scaled = any(scaled_lines([line], others.get(line.name, method)) for line in results.lines)
    return [SCALED] * scaled + [MIXED] * bool(others)


def with_marks(title: str, results: Results, method: str | None) -> str:
    marks = ", ".join(total_marks(results, method))
    return f"{title} ({marks})" if marks else title


def totals_note(results: Results, methods: Iterable[str | None]) -> str:
    methods = list(methods)
    scaled = any(SCALED in total_marks(results, method) for method in methods)
    return joined(_MEANING * scaled, *mixed_notes(results, methods))


def marks_pointer(results: Results, methods: Iterable[str | None]) -> str:
    """For a board page, in place of `totals_note`."""
    marks = [f"“{mark}”" for method in methods for mark in total_marks(results, method)]
    return f"Reliance explains {in_prose(marks)}." if marks else ""


def mixed_notes(results: Results, methods: Iterable[str | None]) -> list[str]:
    return [
        f"Mixed: {results.method_titles[method]} does not apply to every line, so its total has "
        f"{on_stand_ins(results, method)}."
        for method in methods
        if method and stand_ins(results, method)
    ]


def on_stand_ins(results: Results, method: str) -> str:
    """Such as "Cyber on Mack bootstrap (3% of the reserve)"."""
    others, total = stand_ins(results, method), results.total.methods[method]
    text = in_prose(
        f"{in_prose((shortened(name) for name in others if others[name] == other), 3)} on "
        + results.method_titles[other]
        for other in dict.fromkeys(others.values())
    )
    lines = (line.selected for line in results.lines if line.name in others)
    part = sum(capital.opening_reserve for capital in lines if capital)
    if total is None or not 0 < part <= total.opening_reserve:
        return text
    formats = Formats(results.report.locale, results.currency, results.unit)
    return f"{text} ({formats.portion(part / total.opening_reserve)} of the reserve)"
