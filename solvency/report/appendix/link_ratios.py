"""Each triangle's link ratios, and then their averages and the chosen factors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from solvency.report.appendix.grids import grid_tables, observed, too_large
from solvency.report.appendix.origin_tables import OriginColumn, origin_tables
from solvency.report.blocks import Cell, Table
from solvency.report.charts import tracks
from solvency.report.chosen import triangles_in_use
from solvency.report.formats import MISSING, Formats, significant_decimals
from solvency.report.reserve_words import to_ultimate
from solvency.report.rolled import as_fitted, fitted_origins
from solvency.report.wording import joined
from solvency.results.data import Grid, Projection
from solvency.results.line import LineResult
from solvency.results.reserving import TriangleWorkings

_Factors = dict[str, Sequence[str]]  # by head
Place = tuple[int, int]  # row and step

# Cell classes by residual, with the colours that base.css gives them.
_SHADES = (
    ("low2", "#A9D0E8", "Over 2 below"),
    ("low1", "#E3F0F8", "1 to 2 below"),
    ("high1", "#FBE9DC", "1 to 2 above"),
    ("high2", "#F2BF99", "Over 2 above"),
)
_AVERAGES = {
    "volume": "By volume",
    "simple": "Simple",
    "geometric": "Geometric",
    "regression": "Regression",
    "without_extremes": "No high or low",
    "latest_3": "Latest 3",
    "latest_5": "Latest 5",
}
_TAIL = "Tail"
_MOVED = "*"  # beside the months of a factor that is not the plain average


def link_ratio_tables(
    line: LineResult, projection: Projection, formats: Formats
) -> Iterator[Table]:
    workings = line.reserving.triangles if line.reserving else {}
    roles, origins = triangles_in_use(line), fitted_origins(projection)
    for role in roles:
        ratios, factors = (
            (f"{role} {name}" if len(roles) > 1 else name).capitalize()
            + as_fitted(line, formats.date)
            for name in ("link ratios", "factors")
        )
        restated = " restated by the price index" * projection.restated
        basis = f"{role.capitalize()} claims{restated} · by months of development"
        if role == line.basis:
            if not too_large(line):
                yield from _heat_map(ratios, basis, line, projection, workings.get(role), formats)
            yield from _of_basis(factors, basis, projection, workings.get(role), formats)
            continue
        own = workings[role]
        steps = [f"{start}–{end}" for start, end in pairwise(own.ages)]
        if not too_large(line):
            cells = _ratios(own.link_ratios, own.excluded, own.dropped, {}, formats)
            yield from grid_tables(ratios, "Origin", origins, steps, cells, basis=basis)
        yield from _of_other(factors, basis, steps, own, formats)


def _heat_map(
    title: str,
    basis: str,
    line: LineResult,
    projection: Projection,
    workings: TriangleWorkings | None,
    formats: Formats,
) -> list[Table]:
    """Only the basis has residuals, sigmas and the ages of its tail stored."""
    origins = fitted_origins(projection)
    rows = {origin: row for row, origin in enumerate(origins)}
    found = line.assumptions.residuals if line.assumptions else ()
    residuals = {(rows[one.origin], one.development - 1): one.value for one in found}
    dropped = workings.dropped if workings else ()
    cells = _ratios(projection.link_ratios, projection.excluded, dropped, residuals, formats)
    shades = {cell.style for row in cells for cell in row if isinstance(cell, Cell)}
    return grid_tables(
        title,
        "Origin",
        origins,
        [f"{one.from_age}–{one.to_age}" for one in projection.steps if one.kind != "tail"],
        cells,
        basis=basis,
        legend=[tracks.key(text, colour) for style, colour, text in _SHADES if style in shades],
    )


def _of_basis(
    title: str,
    basis: str,
    projection: Projection,
    workings: TriangleWorkings | None,
    formats: Formats,
) -> list[Table]:
    inside = [step for step in projection.steps if step.kind != "tail"]
    steps = projection.steps[: len(inside) + 1]  # the tail's first step carries its whole factor
    names = [f"{one.from_age}–{one.to_age}" + _MOVED * (one.kind == "selected") for one in steps]
    widest = max((step.sigma or 0.0 for step in steps), default=0.0)
    decimals = min(max(significant_decimals(widest, 5), 0), 6)
    factors: _Factors = {
        "Factor": [formats.factor(step.factor) for step in steps],
        "To ultimate": [formats.factor(step.to_ultimate) for step in steps],
        "Error": [formats.factor(step.standard_error) for step in steps],
        "Sigma": [formats.number(step.sigma, decimals) for step in steps],
    }
    tail = (
        f"The last row is the first step of the tail, whose whole factor is "
        f"{formats.factor(projection.tail_factor)}, to {projection.ages[-1]} months."
    )
    note = tail if len(steps) > len(inside) else "There is no tail."
    return _factors(title, basis, names, workings, factors, note, formats)


def _of_other(
    title: str, basis: str, steps: Sequence[str], workings: TriangleWorkings, formats: Formats
) -> list[Table]:
    tail = [workings.tail_factor] * (workings.tail_factor != 1)
    chosen = [*workings.factors, *tail]
    names = [step + _MOVED * typed for step, typed in zip(steps, workings.typed, strict=True)]
    factors: _Factors = {
        "Factor": list(map(formats.factor, chosen)),
        "To ultimate": list(map(formats.factor, to_ultimate(chosen))),
    }
    note = "There is no tail." * (not tail)
    return _factors(title, basis, names + [_TAIL] * len(tail), workings, factors, note, formats)


def _factors(
    title: str,
    basis: str,
    steps: Sequence[str],
    workings: TriangleWorkings | None,
    factors: _Factors,
    on_tail: str,
    formats: Formats,
) -> list[Table]:
    """A row for each step, so that any number of them fits the page."""
    averages = workings.averages if workings else {}
    columns = [
        OriginColumn(
            _AVERAGES[name],
            [*map(formats.factor, row), *[""] * len(steps)][: len(steps)],
            "Averages of the link ratios",
        )
        for name, row in averages.items()
    ]
    columns += [OriginColumn(head, cells, "Chosen") for head, cells in factors.items()]
    note = ""
    if workings and workings.average != "volume":
        note = f"The chosen factor is the {workings.average} average."
    moved = f"{_MOVED}\u00a0Set or moved by a selection or a benchmark."
    note = joined(note, moved * any(step.endswith(_MOVED) for step in steps), on_tail)
    if not steps:
        return []
    names, columns = _finished_together(steps, columns, formats)
    return origin_tables(title, names, columns, basis, note, corner="Months", total=False)


def _finished_together(
    steps: Sequence[str], columns: list[OriginColumn], formats: Formats
) -> tuple[Sequence[str], list[OriginColumn]]:
    """The last steps share a row if there are several, all alike and with no development."""
    rows = list(zip(*(one.cells for one in columns), strict=True))
    factors = next(one.cells for one in columns if one.head == "Factor")
    start = len(steps)
    while start and rows[start - 1] == rows[-1] and not steps[start - 1].endswith((_MOVED, _TAIL)):
        start -= 1
    if len(steps) - start < 3 or factors[-1] != formats.factor(1):
        return steps, columns
    span = f"{steps[start].partition('–')[0]}–{steps[-1].partition('–')[2]}"
    return [*steps[:start], span], [replace(one, cells=one.cells[: start + 1]) for one in columns]


def _ratios(
    ratios: Grid,
    excluded: Sequence[Place],
    dropped: Sequence[Place],
    residuals: Mapping[Place, float],
    formats: Formats,
) -> list[list[str | Cell]]:
    out, extreme = set(excluded), set(dropped)

    def cell(place: Place, ratio: float | None) -> str | Cell:
        if ratio is None:
            return MISSING
        text, residual = formats.number(ratio, 3 if abs(ratio) < 100 else 0), residuals.get(place)
        if place in out:
            return Cell(f"({text})", "out")
        text = f"[{text}]" if place in extreme else text
        if residual is None or abs(residual) <= 1:
            return text
        return Cell(text, f"{'high' if residual > 0 else 'low'}{2 if abs(residual) > 2 else 1}")

    return [
        [cell((row, step), ratio) for step, ratio in enumerate(observed(values))]
        for row, values in enumerate(ratios)
    ]
