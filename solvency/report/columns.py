"""Figures that stand in one column of a table: one precision, or else one decimal point."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Self

from solvency.report.blocks import Cell, Row

_FIGURE_SPACE = "\u2007"
_POINT_SPACE = "\u202f"


class Figure(str):
    """A written number that its column may round further, but never write more finely."""

    decimals: int
    coarser: Callable[[int], "Figure"] | None  # the same number, as near those decimals as it may

    def __new__(
        cls, text: str, decimals: int, coarser: Callable[[int], "Figure"] | None = None
    ) -> Self:
        figure = super().__new__(cls, text)
        figure.decimals, figure.coarser = decimals, coarser
        return figure


def lined_up(rows: Sequence[Row]) -> list[Row]:
    """Each column at the precision of its coarsest figure, padded where a figure needs more."""
    columns: dict[int, dict[int, Figure]] = defaultdict(dict)
    for down, row in enumerate(rows):
        for across, cell in enumerate(row.cells):
            if isinstance(text := cell.text if isinstance(cell, Cell) else cell, Figure):
                columns[across][down] = text
    grid = [list(row.cells) for row in rows]
    for across, figures in columns.items():
        for down, text in zip(figures, _levelled(list(figures.values())), strict=True):
            cell = grid[down][across]
            grid[down][across] = replace(cell, text=text) if isinstance(cell, Cell) else text
    return [Row(cells, row.style) for cells, row in zip(grid, rows, strict=True)]


def _levelled(figures: list[Figure]) -> list[str]:
    common = min(figure.decimals for figure in figures)
    figures = [
        figure.coarser(common) if figure.coarser and figure.decimals > common else figure
        for figure in figures
    ]
    shown = [0 if figure.startswith("≈") else figure.decimals for figure in figures]
    most = max(shown)
    return [
        figure + _POINT_SPACE * (decimals == 0 < most) + _FIGURE_SPACE * (most - decimals)
        for figure, decimals in zip(figures, shown, strict=True)
    ]
