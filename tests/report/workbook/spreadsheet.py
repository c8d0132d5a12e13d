"""Works out a workbook's formulas afresh, without their cached values."""

import io
import re

import numpy as np
import openpyxl

_TOKEN = re.compile(r"\"[^\"]*\"|(?:'([^']+)'!)?\b([A-Z]{1,3}\d+(?::[A-Z]{1,3}\d+)?)\b|[=^]")


def _numbers(arguments):
    found = np.concatenate([np.ravel(one) for one in arguments])
    return found[~np.isnan(found)]


# An empty cell and text are both NaN, which these skip as a spreadsheet does.
_FUNCTIONS = {
    "ABS": np.abs,
    "AVERAGE": lambda *cells: _numbers(cells).mean(),
    "GEOMEAN": lambda *cells: np.exp(np.log(_numbers(cells)).mean()),
    "IF": lambda test, yes, no: yes if test else no,
    "ISNUMBER": lambda cells: ~np.isnan(cells),
    "SUM": lambda *cells: _numbers(cells).sum(),
    "SUMPRODUCT": lambda *cells: np.nansum(np.prod(cells, axis=0)),
    "SUMSQ": lambda *cells: (_numbers(cells) ** 2).sum(),
}


class Spreadsheet:
    def __init__(self, content):
        self.book = openpyxl.load_workbook(io.BytesIO(content))
        self.cached = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
        self._known = {}

    def cells(self):
        return [cell for sheet in self.book for row in sheet.iter_rows() for cell in row]

    def formulas(self):
        return [cell for cell in self.cells() if cell.data_type == "f"]

    def find(self, sheet, table, row, column):
        """By the end of its table's title, its row's label and its column's heading."""
        rows = list(self.book[sheet].iter_rows())
        top = next(n for n, one in enumerate(rows) if str(one[0].value).endswith(table) and n)
        top = next(n for n in range(top, len(rows)) if rows[n][1].value is not None)
        place = [cell.value for cell in rows[top]].index(column)
        return next(one for one in rows[top + 1 :] if one[0].value == row)[place]

    def type_in(self, cell, value):
        cell.value = value
        self._known.clear()

    def value(self, cell):
        if cell.data_type != "f":
            return cell.value
        if cell not in self._known:
            code = _TOKEN.sub(_as_python, cell.value[1:])
            names = _FUNCTIONS | {
                "at": lambda name, cells: self._at(name or cell.parent.title, cells)
            }
            with np.errstate(all="ignore"):  # both branches of an IF are worked out
                self._known[cell] = eval(code, names)
        return self._known[cell]

    def _at(self, sheet, address):
        found = self.book[sheet][address]
        cells = [cell for row in found for cell in row] if ":" in address else [found]
        values = [np.nan if isinstance(one, str | None) else one for one in map(self.value, cells)]
        return np.array(values, dtype=float) if ":" in address else np.float64(values[0])


def _as_python(token):
    if token[2]:
        return f"at({token[1]!r}, {token[2]!r})"
    return {"=": "==", "^": "**"}.get(token[0], token[0])
