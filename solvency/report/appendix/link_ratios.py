"""Each triangle's link ratios, with their averages and the chosen factors under them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from solvency.report.appendix.grids import grid_tables, observed
from solvency.report.blocks import Cell, Table
from solvency.report.charts import tracks
from solvency.report.chosen import triangles_in_use
from solvency.report.formats import MISSING, Formats
from solvency.report.reserve_words import to_ultimate
from solvency.report.rolled import as_fitted, fitted_origins
from solvency.report.wording import joined
from solvency.results.data import Grid, Projection
from solvency.results.line import LineResult
from solvency.results.reserving import TriangleWorkings

Rows = dict[str, Sequence[str]]  # by name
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
    "latest_3": "Latest 3 years",
    "latest_5": "Latest 5 years",
}
_MARKS = {"estimated": "", "selected": "selected", "tail": "tail"}


def link_ratio_tables(
    line: LineResult, projection: Projection, formats: Formats
) -> Iterator[Table]:
    workings = line.reserving.triangles if line.reserving else {}
    roles = triangles_in_use(line)
    for role in roles:
        title = f"{role.capitalize()} link ratios" if len(roles) > 1 else "Link ratios"
        title += as_fitted(line, formats.date)
        if role == line.basis:
            yield from _of_basis(title, line, projection, workings.get(role), formats)
        else:
            yield from _of_other(title, role, fitted_origins(projection), workings[role], formats)


def _of_basis(
    title: str,
    line: LineResult,
    projection: Projection,
    workings: TriangleWorkings | None,
    formats: Formats,
) -> list[Table]:
    """The heat map: only the basis has residuals, sigmas and the ages of its tail stored."""
    origins = fitted_origins(projection)
    rows = {origin: row for row, origin in enumerate(origins)}
    found = line.assumptions.residuals if line.assumptions else ()
    residuals = {(rows[one.origin], one.development - 1): one.value for one in found}
    inside = [step for step in projection.steps if step.kind != "tail"]
    steps = projection.steps[: len(inside) + 1]  # the tail's first step carries its whole factor
    factors: Rows = {
        "Chosen": [formats.factor(step.factor) for step in steps],
        "To ultimate": [formats.factor(step.to_ultimate) for step in steps],
        "Standard error": [formats.factor(step.standard_error) for step in steps],
        "Sigma": [formats.general(step.sigma) for step in steps],
        "Judgement": [_MARKS[step.kind] for step in steps],
    }
    tail = f"The tail factor is {formats.factor(projection.tail_factor)}, to {projection.ages[-1]}"
    dropped = workings.dropped if workings else ()
    restated = " restated by the price index" if projection.restated else ""
    return grid_tables(
        title,
        "Origin",
        origins,
        [f"{step.from_age}–{step.to_age}" for step in steps],
        _ratios(projection.link_ratios, projection.excluded, dropped, residuals, formats),
        basis=f"{line.basis.capitalize()} claims{restated} · by months of development",
        note=joined(
            "Shading shows standard deviations from the column's factor; bold is more than 2.",
            _on_ratios(projection.excluded, workings),
            "There is no tail." if projection.tail_factor == 1 else f"{tail} months.",
        ),
        legend=[tracks.key(text, colour) for _, colour, text in _SHADES],
        under={"Averages": _averages(workings, formats), "Factors": factors},
    )


def _of_other(
    title: str, role: str, origins: Sequence[str], workings: TriangleWorkings, formats: Formats
) -> list[Table]:
    tail = [workings.tail_factor] * (workings.tail_factor != 1)
    chosen = [*workings.factors, *tail]
    marks = [_MARKS["selected"] * typed for typed in workings.typed]
    factors: Rows = {
        "Chosen": list(map(formats.factor, chosen)),
        "To ultimate": list(map(formats.factor, to_ultimate(chosen))),
        "Judgement": [*marks, *[_MARKS["tail"]] * len(tail)],
    }
    return grid_tables(
        title,
        "Origin",
        origins,
        [*(f"{start}–{end}" for start, end in pairwise(workings.ages)), *["Later"] * len(tail)],
        _ratios(workings.link_ratios, workings.excluded, workings.dropped, {}, formats),
        basis=f"{role.capitalize()} claims · by months of development",
        note=joined(_on_ratios(workings.excluded, workings), "There is no tail." * (not tail)),
        under={"Averages": _averages(workings, formats), "Factors": factors},
    )


def _averages(workings: TriangleWorkings | None, formats: Formats) -> Rows:
    averages = workings.averages if workings else {}
    return {_AVERAGES[name]: list(map(formats.factor, row)) for name, row in averages.items()}


def _on_ratios(excluded: Sequence[Place], workings: TriangleWorkings | None) -> str:
    note = "A ratio struck out and in round brackets is excluded." * bool(excluded)
    if workings is None:
        return note
    kind = {"volume": "volume-weighted"}.get(workings.average, workings.average)
    return joined(
        note,
        "A ratio in square brackets is dropped from the chosen factor, but not from the averages."
        * bool(workings.dropped),
        "The last three averages are by volume.",
        f"A chosen factor is the {kind} average"
        + (", unless a selection or a benchmark has moved it." if any(workings.typed) else "."),
    )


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
