"""Whether the dependence that the user asks for can hold between these lines."""

from collections.abc import Sequence

import numpy as np

from solvency.messages import nearest
from solvency.portfolio.line import Line
from solvency.portfolio.problems import Problems
from solvency.portfolio.spec import DependenceSpec
from solvency.risk.copula import ROUNDING, smallest_eigenvalue
from solvency.triangles.triangle import extent, same_cells

_KEY = ("dependence", "correlations")


def check_correlations(spec: DependenceSpec, names: Sequence[str], problems: Problems) -> None:
    given, before = spec.correlations, len(problems)
    if given is None:
        return
    if isinstance(given, float):
        matrix = given + (1 - given) * np.eye(len(names))
    else:
        _check_rows(given, names, problems)
        if len(problems) > before:
            return
        matrix = np.array(list(given.values()))
        _check_entries(given, problems)
    if len(problems) == before and (lowest := smallest_eigenvalue(matrix)) < -ROUNDING:
        problems.add(
            _KEY,
            "these correlations contradict one another: the matrix is not positive semi-definite "
            f"(its smallest eigenvalue is {lowest:.3g}). Move the largest of them towards 0.",
        )


def check_synchronous(lines: Sequence[Line], problems: Problems) -> None:
    """Sharing a residual's place makes sense only where the triangles have the same places."""
    triangles = [
        (line.name, book.triangle) for line in lines for book in (line.book, line.net_book) if book
    ]
    for name, triangle in triangles[1:]:
        first_name, first = triangles[0]
        if not same_cells(first, triangle):
            problems.add(
                ("dependence", "synchronous"),
                f"the triangles must cover the same cells. {first_name} has {extent(first)}, but "
                f"{name} has {extent(triangle)}. Trim them alike, or remove this key.",
            )


def _check_rows(
    rows: dict[str, tuple[float, ...]], names: Sequence[str], problems: Problems
) -> None:
    for name, row in rows.items():
        if name not in names:
            problems.add((*_KEY, name), f"there is no such line. {nearest(name, names)}")
        elif len(row) != len(rows):
            problems.add((*_KEY, name), f"give {len(rows)} figures, one for each row.")
    if rows.keys() <= set(names) and (missing := [name for name in names if name not in rows]):
        problems.add(_KEY, f"add a row, and a column, for {', '.join(missing)}.")


def _check_entries(rows: dict[str, tuple[float, ...]], problems: Problems) -> None:
    for place, (name, row) in enumerate(rows.items()):
        if row[place] != 1:
            problems.add((*_KEY, name), f"figure {place + 1} is the line with itself: make it 1.")
        for column, other in enumerate(list(rows)[:place]):
            if row[column] != rows[other][place]:
                problems.add(
                    (*_KEY, name),
                    f"it is {row[column]:g} with {other} here, but {rows[other][place]:g} in that "
                    "line's row. Make the matrix symmetric.",
                )
