"""What each line and total is like, and so which record stands beside it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from solvency.models.registry import method_class
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.reserving.blend.blend import legs_in
from solvency.results.backtest import STANDARD_FORMULA, TestedBasis
from solvency.results.line import LineResult
from solvency.results.stored import Stored
from solvency.results.total import MethodTotal, Total
from solvency.runner.records.evidence import Likeness, nearest_record

_CALIBRATED = "calibrated"
_ALONE = "calibrated_alone"  # with no triangle but that of the basis
_Figures = TypeVar("_Figures", bound=Stored)


def line_with_records(portfolio: Portfolio, line: Line, result: LineResult) -> LineResult:
    compared = {
        method: _with_record(figures, _on_method(portfolio, line, result, method))
        for method, figures in result.like_for_like.items()
    }
    formula = _with_record(result.standard_formula, _on_formula(portfolio, line, result))
    selected = compared.get(result.selected_method or "", result.selected)
    return result.model_copy(
        update={"like_for_like": compared, "selected": selected, "standard_formula": formula}
    )


def total_with_records(portfolio: Portfolio, results: Sequence[LineResult], total: Total) -> Total:
    lines = list(zip(portfolio.lines, results, strict=True))

    def recorded(method: str, figures: MethodTotal | None) -> MethodTotal | None:
        return figures and _with_record(figures, _total(portfolio, lines, method, figures))

    methods = {method: recorded(method, figures) for method, figures in total.methods.items()}
    chosen = {result.selected_method for result in results if result.selected_method}
    # No mixture of methods was back-tested.
    selected = recorded(min(chosen), total.selected) if len(chosen) == 1 else total.selected
    parts = [_on_formula(portfolio, line, result) for line, result in lines]
    known = [part.basis for part, (line, _) in zip(parts, lines, strict=True) if line.book]
    on_formula = replace(_added(parts, len(lines)), basis=_mixed(known or ["paid"]))
    formula = _with_record(total.standard_formula, on_formula)
    return total.model_copy(
        update={"methods": methods, "selected": selected, "standard_formula": formula}
    )


def _with_record(figures: _Figures, book: Likeness | None) -> _Figures:
    return figures.model_copy(update={"record": book and nearest_record(book)})


def _likeness(portfolio: Portfolio, line: Line, method: str) -> Likeness:
    """A quota share or an addition changes a triangle's amounts, and not how steady it is."""
    book, reserve = line.net_book or line.book, line.net_reserve
    roles = [leg.ladder.book.basis for leg in legs_in(reserve)] if reserve else []
    size = reserve.total - reserve.added if reserve else line.best_estimate
    annual = book is None or (
        book.triangle.origin_months == book.triangle.development_months == 12
        and book.triangle.first_age == 12
        and not book.triangle.partial_months
    )
    return Likeness(
        method=method,
        kind="line",
        basis=_mixed(roles or [book.basis if book else "paid"]),
        reserve=size * portfolio.unit,
        currency=portfolio.currency,
        differences=() if annual else ("annual triangles at year ends only",),
    )


def _on_formula(portfolio: Portfolio, line: Line, result: LineResult) -> Likeness:
    formula = result.standard_formula
    altered = formula.sigma != formula.standard_sigma
    book = _likeness(portfolio, line, STANDARD_FORMULA)
    return _differing(book, {"the law's volatilities only": altered})


def _on_method(portfolio: Portfolio, line: Line, result: LineResult, method: str) -> Likeness:
    book, found = _likeness(portfolio, line, method), result.methods[method]
    if scaled := found.scaled_by is not None:
        book = replace(book, basis="paid")
    if method == _CALIBRATED and not _had_both_triangles(line, found.diagnostics.get("data_used")):
        book = replace(book, method=_ALONE)
    settings = method_class(method).Settings.model_validate
    own = settings(line.settings.get(method, {})).model_dump() != settings({}).model_dump()
    return _differing(
        book,
        {
            "from 2003 only": method == _CALIBRATED,  # it was fitted on the years before
            "unscaled, whereas this is run on paid claims and scaled": scaled,
            "default settings only": own,
        },
    )


def _had_both_triangles(line: Line, used: object) -> bool:
    """`used` speaks of the gross triangles, and the net ones may be fewer."""
    net = line.net_book
    in_net = net is None or (net.paid is not None and net.incurred is not None)
    return in_net and isinstance(used, list) and "paid" in used and "incurred" in used


def _total(
    portfolio: Portfolio, lines: Sequence[tuple[Line, LineResult]], method: str, total: MethodTotal
) -> Likeness | None:
    """None where the method gave no line's figure."""
    parts = [
        _on_method(portfolio, line, result, method)
        for line, result in lines
        if line.book and line.name not in total.stand_ins
    ]
    if not parts:
        return None
    name = _ALONE if any(part.method == _ALONE for part in parts) else method
    parts += [_likeness(portfolio, line, name) for line, _ in lines if line.name in total.stand_ins]
    joined, dependence = len(lines) > 1, portfolio.dependence
    return _differing(
        replace(_added(parts, len(lines)), method=name),
        {
            "every line on the one method": bool(total.stand_ins) or len(parts) < len(lines),
            "the law's correlations only": joined and dependence.correlations is not None,
            "no t copula": joined and dependence.copula == "student_t",
            "no shared draws": total.synchronous,
        },
    )


def _added(parts: Sequence[Likeness], lines: int) -> Likeness:
    return replace(
        parts[0],
        kind="total" if lines > 1 else "line",
        basis=_mixed(part.basis for part in parts),
        reserve=math.fsum(part.reserve for part in parts),
        differences=tuple(dict.fromkeys(term for part in parts for term in part.differences)),
    )


def _mixed(bases: Iterable[TestedBasis]) -> TestedBasis:
    first, *others = set(bases)
    return "blend" if others else first


def _differing(book: Likeness, terms: Mapping[str, bool]) -> Likeness:
    found = (term for term, holds in terms.items() if holds)
    return replace(book, differences=(*book.differences, *found))
