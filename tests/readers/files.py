"""One small triangle, and ways to put tables in files."""

from datetime import date

import numpy as np
import openpyxl

from solvency import Triangle
from solvency.readers import series
from solvency.readers.options import SeriesOptions
from solvency.readers.sheets.cells import Remarks

ROWS = [[1100, 1900, 2300, 2400], [1200, 2150, 2500], [1350, 2200], [1500]]
YEARS = [2021, 2022, 2023, 2024]
EXPECTED = Triangle(
    values=np.array([row + [np.nan] * (4 - len(row)) for row in ROWS]),
    origins=tuple(map(str, YEARS)),
    start=date(2021, 1, 1),
)


def wide(origins=YEARS, headings=(1, 2, 3, 4), amount=lambda value: value, corner="origin"):
    body = ([origin, *map(amount, row)] for origin, row in zip(origins, ROWS, strict=True))
    return [[corner, *headings], *body]


def long(time=lambda year, column: column + 1, headings=("origin", "development", "value")):
    cells = ((year, j, v) for year, row in zip(YEARS, ROWS, strict=True) for j, v in enumerate(row))
    return [list(headings), *([year, time(year, j), value] for year, j, value in cells)]


def text_of(rows, separator=","):
    def field(cell):
        return f'"{cell}"' if separator in str(cell) else str(cell)

    return "".join(separator.join(map(field, row)) + "\n" for row in rows)


def write_text(folder, content, separator=",", encoding="utf-8"):
    path = folder / "triangle.csv"
    text = content if isinstance(content, str) else text_of(content, separator)
    path.write_bytes(text.encode(encoding))
    return path


def write_xlsx(folder, edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    if edit:
        edit(book)
    path = folder / "triangle.xlsx"
    book.save(path)
    return path


def same_amounts(triangle, expected=EXPECTED.values):
    return np.array_equal(triangle.values, expected, equal_nan=True)


def read_series(path, options=None):
    return series.read_series(path, options or SeriesOptions(), Remarks())
