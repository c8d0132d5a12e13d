"""The columns that a `where` may name, and the SQL that tests them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from solvency.readers.columnar.engine import Engine
from solvency.readers.sheets.cells import as_text, folded

_MOST_LISTED = 10_000  # distinct cells; a column with more, such as claim numbers, stays text
_FEW = 8  # cells, up to which a row is compared with each in turn


@dataclass(frozen=True, eq=False)
class KeyColumn:
    engine: Engine
    name: str  # in `movements`
    kind: str  # its type there
    cells: str  # the table of its distinct cells
    numeric: bool  # some file holds it as numbers

    def matching(self, values: Sequence[str], bind: Callable[[object], str]) -> str:
        wanted = {folded(value) for value in values}
        for value in values if self.numeric else ():
            with suppress(ValueError):
                wanted.add(value if value.isdecimal() else as_text(float(value)))
        cells = sorted(cell for name in wanted for cell in self._spellings.get(name, ()))
        if len(cells) > _FEW:
            return f"{self.name}::VARCHAR IN (SELECT unnest({bind(cells)}))"
        equal = (f"{self.name} = {bind(cell)}::{self.kind}" for cell in cells)
        return f"({' OR '.join(equal) or 'false'})"

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        """Each distinct cell is folded once, in Python, so that both readers match alike."""
        found: dict[str, list[str]] = {}
        for (cell,) in self.engine.rows(f"SELECT cell FROM {self.cells}"):
            found.setdefault(folded(cell), []).append(cell)
        return found


def key_column(engine: Engine, name: str, tables: Sequence[str], *, numeric: bool) -> KeyColumn:
    """`tables` hold it as text. As an enum it takes a byte a row, and each line tests it sooner."""
    cells, kind = engine.name("cells"), "VARCHAR"
    each = "".join(f" UNION SELECT DISTINCT {name} FROM {table}" for table in tables)
    ((count,),) = engine.rows(f"CREATE TABLE {cells} AS SELECT '' AS cell{each}")
    if count <= _MOST_LISTED:
        kind = engine.name("kind")
        engine.rows(f"CREATE TYPE {kind} AS ENUM (SELECT cell FROM {cells} ORDER BY cell)")
    return KeyColumn(engine, name, kind, cells, numeric)
