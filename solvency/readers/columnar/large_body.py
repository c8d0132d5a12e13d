"""The columns of a large long file, kept in DuckDB and handed out as codes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvency.arrays import Indices, Vector
from solvency.readers.columnar.amounts import Form, amount_cells, under_mark
from solvency.readers.columnar.dates import without_time
from solvency.readers.columnar.sources import FileRows
from solvency.readers.sheets.amounts import MAX_AMOUNT
from solvency.readers.sheets.cells import Datum, to_cell
from solvency.readers.tables.body import Alike
from solvency.readers.tables.coded import Coded, codes_of

_MOST_TIDIED = 100_000  # distinct cells; more are told apart as they are written, but for spaces
_FEW = 8  # rows, up to which each is looked up by itself


class LargeBody:
    """Whatever is worked out is kept, for the next line that reads this file."""

    def __init__(self, rows: FileRows, left: int) -> None:
        """`left` columns of the file lie before the table."""
        table = rows.store({f"c{i}": f"c{i}" for i in range(len(rows.texts))})
        self._rows = replace(rows, relation=table, bound={})
        self._engine, self._left = rows.engine, left
        self._codes: dict[tuple[int, Alike], Indices] = {}
        self._amounts: dict[int, str] = {}
        self.count, self.width = rows.count, len(rows.texts) - left + bool(rows.odd.overflow)

    def codes(self, column: int, alike: Alike) -> Indices:
        at = column + self._left
        if (at, alike) not in self._codes:
            self._codes[at, alike] = self._coded(column, alike).astype(np.int32)
        return self._codes[at, alike]

    def cells(self, column: int, positions: Indices) -> list[Datum]:
        rows, at = self._rows, column + self._left
        if at >= len(rows.texts):
            overflow = rows.odd.overflow if at == len(rows.texts) else {}
            return [to_cell(overflow.get(place, "")) for place in positions.tolist()]
        places, index = np.unique(positions, return_inverse=True)
        if len(places) <= _FEW:
            among = " OR ".join(["false", *(f"rowid = {place}" for place in places.tolist())])
        else:
            among = "rowid IN (SELECT unnest(string_split($places, ',')::BIGINT[]))"
        found = self._engine.rows(
            f"SELECT {rows.texts[at]}, {rows.numbers.get(at, 'NULL')} FROM {rows.relation} "
            f"WHERE {among} ORDER BY rowid",
            # A list is bound a number at a time, which is far slower.
            **({"places": ",".join(map(str, places.tolist()))} if len(places) > _FEW else {}),
        )
        cells = [typed_cell(text, number) for text, number in found]
        return [cells[i] for i in index.tolist()]

    def amounts(self, column: int, positions: Indices) -> Callable[[str], Vector]:
        def read(mark: str) -> Vector:
            amount = f"coalesce({under_mark('amount', mark)}, 'NaN'::DOUBLE)"
            table = self._stored_amounts(column + self._left)
            return np.asarray(self._array(f"SELECT {amount} AS x FROM {table}")[positions])

        return read

    def _array(self, query: str) -> "np.ndarray":
        return np.asarray(self._engine.db.execute(query).fetchnumpy()["x"])

    def _stored_amounts(self, at: int) -> str:
        if at not in self._amounts:
            self._amounts[at] = self._rows.store(*amount_cells(self._rows, at, "amount"))
        return self._amounts[at]

    def _coded(self, column: int, alike: Alike) -> Indices:
        rows, at = self._rows, column + self._left
        if at >= len(rows.texts):
            codes = np.zeros(self.count, dtype=np.int64)
            if at == len(rows.texts):
                codes[list(rows.odd.overflow)] = 1 + codes_of(rows.odd.overflow.values())
            return codes
        if alike == "form":
            return self._forms(column)
        if alike == "cell":
            return self._distinct(column, rows.texts[at])
        timed = f"SELECT 1 FROM {rows.relation} WHERE contains({rows.texts[at]}, ':') LIMIT 1"
        if not self._engine.rows(timed):
            return self.codes(column, "cell")
        return self._distinct(column, without_time(rows.texts[at]))

    def _forms(self, column: int) -> Indices:
        table = self._stored_amounts(column + self._left)
        # Those over the limit are read in Python, which has the words to refuse them.
        forms = self._array(
            f"SELECT if(abs(amount) > {MAX_AMOUNT}, {Form.ODD}, amount_form) AS x FROM {table}"
        ).astype(np.int64)
        if (odd := forms == Form.ODD).any():
            forms[odd] = len(Form) + self.codes(column, "cell")[odd]
        return forms

    def _distinct(self, column: int, text: str) -> Indices:
        """Each row's code is at first the position of the first row like it."""
        table = self._rows.relation
        unpadded = "if(prefix(cell, ' ') OR suffix(cell, ' '), trim(cell), cell)"
        found = self._engine.db.execute(
            f"""WITH cells AS NOT MATERIALIZED (
                SELECT place, {unpadded} AS bare
                FROM (SELECT rowid::INTEGER AS place, {text} AS cell FROM {table}))
            SELECT place, earliest FROM cells
            JOIN (SELECT bare, min(place) AS earliest FROM cells GROUP BY bare) USING (bare)"""
        ).fetchnumpy()
        earliest = np.empty(self.count, dtype=np.int32)
        earliest[np.asarray(found["place"])] = found["earliest"]
        places = np.cumsum(earliest == np.arange(self.count, dtype=np.int32), dtype=np.int32) - 1
        coded = Coded(places[earliest].astype(np.int64), lambda some: self.cells(column, some))
        few = self.count and places[-1] < _MOST_TIDIED
        return (coded.merged(lambda cell: cell) if few else coded).codes


def typed_cell(text: str, number: float | None) -> Datum:
    """Long claim numbers stay text, which keeps all their digits."""
    exact = number is not None and not (1e15 <= abs(number) < MAX_AMOUNT or number != number)
    return to_cell(number if exact else text)
