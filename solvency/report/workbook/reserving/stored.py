"""The same tables in results.xlsx, and the errors of the chosen reserve."""

from collections.abc import Sequence

from solvency.report.wording import joined
from solvency.report.workbook.layout import Area, Fields, Items, Tab, listing
from solvency.report.workbook.reserving import totals
from solvency.report.workbook.rolled import by_origin, fit_notes
from solvency.results.line import LineResult

_ERRORS: Fields = {
    "Process error": ("process", "amount"),
    "Parameter error": ("parameter", "amount"),
    "Error at ultimate": ("ultimate", "amount"),
    "One-year error": ("one_year", "amount"),
}
_MEANING = (
    "Mack's standard errors, gross and undiscounted. Process and parameter error add in squares to "
    "the error at ultimate. Origins do not add up to the total, which also covers additions."
)


def sheets(lines: Sequence[LineResult]) -> list[Tab]:
    if not (cells := totals.cells_of(lines)):
        return []
    choices = [table for line in cells for table in line.tables()]
    triangles = [
        table
        for line in cells
        for triangle in line.triangles.values()
        for table in triangle.tables(line.name, line.origins)
    ]
    return [
        Tab("Chosen reserve", [totals.table(lines, cells, checked=False), *choices]),
        Tab("Reserve workings", triangles, fit_notes(lines)),
        Tab("Reserve errors", [_errors(lines)]),
    ]


def _errors(lines: Sequence[LineResult]) -> Area:
    items: list[tuple[Items, object]] = []
    for line in lines:
        if line.reserving and (errors := line.reserve_errors):
            origins = zip(line.reserving.origins, errors.by_origin, strict=False)
            items += [((line.name, origin.origin), parts) for origin, parts in origins]
            items.append(((line.name, "Total"), errors.total))
    lacking = [
        f"{line.name} has none, as its sigmas cannot be estimated."
        for line in lines
        if line.reserving and not line.reserve_errors
    ]
    note = joined(_MEANING, by_origin(lines, {}, {})[1], *lacking)
    return listing("Errors of the chosen reserve", ["Line", "Origin"], _ERRORS, items, note)
