"""Triangles, link ratios and other grids, cut into tables that fit the page."""

import math
from collections.abc import Sequence
from dataclasses import replace

from solvency.report.blocks import Cell, Head, Key, Row, Table
from solvency.report.charts import tracks
from solvency.report.formats import MISSING, Formats
from solvency.report.rolled import as_fitted, fitted_origins, partial_apart
from solvency.report.wording import counted, joined, spelled
from solvency.results.data import Projection, TriangleData
from solvency.results.line import LineResult

_PAGE = 114  # figures that fit across the page in small type
_GAP = 1.5  # between columns, likewise
# Cell classes by residual, with the colours that base.css gives them.
_SHADES = (
    ("low2", "#A9D0E8", "Over 2 below"),
    ("low1", "#E3F0F8", "1 to 2 below"),
    ("high1", "#FBE9DC", "1 to 2 above"),
    ("high2", "#F2BF99", "Over 2 above"),
)


def grid_tables(
    title: str,
    corner: str,
    names: Sequence[str],
    columns: Sequence[str],
    cells: Sequence[Sequence[str | Cell]],
    *,
    basis: str = "",
    note: str = "",
    legend: Sequence[Key] = (),
) -> list[Table]:
    """One table, or several of a few columns each. A row ends at its last cell with any text."""
    texts = (cell if isinstance(cell, str) else cell.text for row in cells for cell in row)
    width = max(map(_width, (*texts, *columns, "0000"))) + _GAP
    first = min(max(map(len, (corner, *names))), 30) + 2
    parts = math.ceil(len(columns) / max(int((_PAGE - first) // width), 1))
    tables = []
    for part in range(parts):
        size = math.ceil(len(columns) / parts)
        span = slice(part * size, (part + 1) * size)
        rows = [
            Row([name, *row[span]])
            for name, row in zip(names, cells, strict=True)
            if any(row[span])
        ]
        heads = [Head(corner, "text", round(100 * first / _PAGE, 1)), *map(Head, columns[span])]
        count = f" ({part + 1} of {parts})" if parts > 1 else ""
        last = note if part == parts - 1 else ""
        if rows:
            table = Table(title + count, heads, rows, basis, last, legend=legend, dense=True)
            tables.append(replace(table, ruled=False))
    return tables


def triangle_tables(role: str, triangle: TriangleData, formats: Formats) -> list[Table]:
    def written(row: Sequence[float | None]) -> list[str]:
        return [formats.amount(value) for value in _observed(row)]

    heads, cells = list(map(str, triangle.ages)), list(map(written, triangle.values))
    by, note = "By months of development", ""
    if triangle.partial_months:
        ages, values = partial_apart(triangle)
        heads, blanks = [*map(str, ages), "Partial"], [""] * len(ages)
        cells = [[*(written(row[:-1]) + blanks)[: len(ages)], *written(row[-1:])] for row in values]
        day = triangle.valuation_date
        by += f" at year ends, then at {formats.date(day) if day else 'the valuation date'}"
        months = counted(triangle.partial_months, "month")
        note = f"“Partial” is the amount to date, {months} after the last year end."
    return grid_tables(
        f"Cumulative {spelled(role)} claims",
        "Origin",
        triangle.origins,
        heads,
        cells,
        basis=f"{by} · {formats.units} · read from {triangle.source}",
        note=joined(note, *triangle.notes),
    )


def link_ratio_tables(line: LineResult, projection: Projection, formats: Formats) -> list[Table]:
    """The heat map: each ratio shaded by its residual, and struck out where it is excluded."""
    found = line.assumptions.residuals if line.assumptions else ()
    residuals = {(one.origin, one.development - 1): one.value for one in found}
    excluded = set(projection.excluded)
    origins = fitted_origins(projection)
    cells = []
    for row, (origin, ratios) in enumerate(zip(origins, projection.link_ratios, strict=True)):
        cells.append(
            [
                _ratio(ratio, (row, column) in excluded, residuals.get((origin, column)), formats)
                for column, ratio in enumerate(_observed(ratios))
            ]
        )
    steps = projection.steps[: max(map(len, cells), default=0)]
    note = "Shading shows standard deviations from the column's factor; bold is more than 2."
    if excluded:
        note += " A ratio struck out and in brackets is excluded."
    restated = " restated by the price index" if projection.restated else ""
    return grid_tables(
        f"Link ratios{as_fitted(line, formats.date)}",
        "Origin",
        origins,
        [f"{step.from_age}–{step.to_age}" for step in steps],
        cells,
        basis=f"{line.basis.capitalize()} claims{restated} · by months of development",
        note=note,
        legend=[tracks.key(text, colour) for _, colour, text in _SHADES],
    )


def _ratio(ratio: float | None, out: bool, residual: float | None, formats: Formats) -> str | Cell:
    if ratio is None:
        return MISSING
    text = formats.number(ratio, 3 if abs(ratio) < 100 else 0)
    if out:
        return Cell(f"({text})", "out")
    if residual is None or abs(residual) <= 1:
        return text
    return Cell(text, f"{'high' if residual > 0 else 'low'}{2 if abs(residual) > 2 else 1}")


def _observed(row: Sequence[float | None]) -> Sequence[float | None]:
    """A row without its future."""
    return row[: max((i + 1 for i, value in enumerate(row) if value is not None), default=0)]


def _width(text: str) -> float:
    """In figures: separators are half as wide."""
    return len(text) - 0.5 * sum(character in ".,’\u202f\u00a0" for character in text)
