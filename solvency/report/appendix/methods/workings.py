"""The tables that a method stores of its own workings, each with every line's rows in it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from solvency.report.appendix.rounding import line_formats
from solvency.report.blocks import Cell, Row, Table
from solvency.report.exhibits import exhibit_table, is_drawn
from solvency.report.pack import Pack
from solvency.report.rolled import as_fitted
from solvency.report.scaled import with_scaling
from solvency.report.wording import joined
from solvency.results.line import LineResult
from solvency.results.method import MethodResult
from solvency.results.stored import Exhibit

CONVERGENCE = "Convergence of the chains"  # the title of the exhibit
_PART = ": "  # in a title, before the part of a line that the exhibit is about


def workings_tables(pack: Pack) -> Iterator[Table]:
    for method in pack.results.method_titles:
        alike: dict[Exhibit, list[tuple[LineResult, Exhibit]]] = defaultdict(list)
        for line in pack.modelled:
            for one in _tabled(line.methods.get(method)):
                topic = one.title.partition(_PART)[0]
                bare = one.model_copy(update={"title": topic, "rows": (), "note": None})
                alike[bare].append((line, one))
        for found in alike.values():
            yield _together(pack, method, found)


def _tabled(result: MethodResult | None) -> Iterator[Exhibit]:
    """The diagnostics give the worst R-hat, which says enough of chains that have converged."""
    for one in result.exhibits if result else ():
        settled = result and result.diagnostics.get("converged") and one.title == CONVERGENCE
        if one.rows and not is_drawn(one) and not settled:
            yield one


def _together(pack: Pack, method: str, found: list[tuple[LineResult, Exhibit]]) -> Table:
    formats = min(
        (line_formats(pack, line) for line, _ in found), key=lambda one: (one.scale, -one.decimals)
    )
    every = tuple(row for _, one in found for row in one.rows)
    table = exhibit_table(found[0][1].model_copy(update={"rows": every}), formats)
    notes = [re.split(r"(?<=\.) ", one.note or "") for _, one in found]
    common = [text for text in notes[0] if all(text in own for own in notes)]
    written, rows = iter(table.rows), []
    for (line, one), own in zip(found, notes, strict=True):
        name = with_scaling(line.name, [line], method) + "".join(one.title.partition(_PART)[1:])
        name += as_fitted(line, formats.date)
        detail = joined(*(text for text in own if text not in common))
        rows.append(Row([Cell(name, "text", detail, span=len(table.heads))], "group"))
        rows += [next(written) for _ in one.rows]
    heads = [head.text for head in table.heads]
    meanings = (
        f"An effect is the amount times the {head.lower()}."
        for head in ("Weight", "Loading")
        if head in heads and "Effect" in heads
    )
    title = f"{pack.method(method)}: {table.title.partition(_PART)[0]}"
    return replace(table, title=title, rows=rows, note=joined(*meanings, *common))
