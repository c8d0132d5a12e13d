"""A text file, a Parquet file or a sheet, as rows that a query can select from."""

import csv
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from solvency.errors import InputError
from solvency.readers.columnar.engine import Engine, literal
from solvency.readers.columnar.limits import check_rows
from solvency.readers.columnar.parquet import parquet_columns
from solvency.readers.columnar.records import OddRows, Records
from solvency.readers.options import FileOptions
from solvency.readers.sheets.cells import Datum, Remarks, Sheet, as_text, check_extent, to_cell
from solvency.readers.sheets.delimited import format_notes, separator_of, split_rows
from solvency.readers.sheets.text import blocks_of, decoded, encoding_of

_HEAD_ROWS = 1_000
_HEAD_SIZE = 1_000_000  # characters


@dataclass(frozen=True, eq=False, kw_only=True)
class FileRows:
    """All the rows under a header, blank ones too, in the file's order."""

    engine: Engine
    relation: str  # SQL
    bound: Mapping[str, object]
    count: int
    first: int  # the number of the first, as a spreadsheet would show it
    texts: list[str]  # SQL for each column's cell as text, never null
    numbers: dict[int, str] = field(default_factory=dict)  # SQL, null unless it is held as a number
    odd: OddRows = field(default_factory=OddRows)

    def store(self, cells: Mapping[str, str], first: Mapping[str, str] | None = None) -> str:
        """The name of a new table of these expressions, whose `rowid` is a row's position.

        They may refer to those in `first`, which are then worked out once a row.
        """
        name = self.engine.name("rows")
        inner, outer = (
            "".join(f"{v} AS {k}, " for k, v in c.items()) for c in (first or {}, cells)
        )
        query = (
            f"CREATE TABLE {name} AS SELECT {outer} FROM (SELECT {inner} * FROM {self.relation})"
        )
        ((stored,),) = self.engine.rows(query, **self.bound)
        if stored != self.count:
            raise InputError(
                f"{stored:,} rows were read where {self.count:,} were counted. If the file was "
                "still being written, run again."
            )
        return name

    @property
    def numbered(self) -> str:
        """The relation with each row's position, as `place`."""
        return f"(SELECT row_number() OVER () - 1 AS place, * FROM {self.relation})"

    def fetch(self, positions: Iterable[int]) -> dict[int, list[Datum]]:
        """A few whole rows, read again."""
        places, width = sorted(set(positions)), len(self.texts)
        if not places:
            return {}
        cells = ", ".join([*self.texts, *(self.numbers.get(i, "NULL") for i in range(width))])
        found = self.engine.rows(
            f"SELECT place, {cells} FROM (SELECT * FROM {self.numbered} LIMIT {places[-1] + 1}) "
            "WHERE list_contains($places, place)",
            places=places,
            **self.bound,
        )
        return {
            place: [
                to_cell(row[i] if row[width + i] is None else row[width + i]) for i in range(width)
            ]
            for place, *row in found
        }


class TextFile:
    """`head` holds its first rows, among which the header is to be found."""

    def __init__(self, path: Path, options: FileOptions, remarks: Remarks) -> None:
        self._path, self._stated = path, bool(options.encoding)
        self._encoding = options.encoding or encoding_of(blocks_of(path))
        text, whole = "", True
        for part in decoded(blocks_of(path, _HEAD_SIZE), self._encoding, stated=self._stated):
            if len(text := text + part) >= _HEAD_SIZE:
                whole = False
                break
        separator, start = separator_of(text, options)
        self._declared = start > 0
        lines = text[start:].split("\n")[: None if whole else -1][:_HEAD_ROWS]
        try:
            rows = split_rows("\n".join(lines), separator, strict=False)
        except csv.Error:
            raise InputError("a cell is too long to be read. Look for an unclosed quote.") from None
        check_extent(1, max(map(len, rows), default=0))
        remarks.notes += format_notes(self._encoding, separator)
        self.head = Sheet([[to_cell(cell) for cell in row] for row in rows], separator=separator)

    def rows(self, engine: Engine, header: int, most: int) -> FileRows:
        headed = len(self.head.rows[header])
        lengths = Counter(len(row) for row in self.head.rows[header + 1 :] if row)
        usual = max(lengths, key=lambda n: (lengths[n], n == headed), default=0)
        records = Records(self.head.separator, max(headed, usual), headed, most)
        count, odd, skipped = None, OddRows(), header + 1 + self._declared
        if self._encoding == "utf-8" and skipped == 1:
            count = records.count_if_plain(blocks_of(self._path))
        if plain := count is not None:
            name = engine.reach(self._path)
        if count is None:
            name = str(engine.folder / engine.name("text"))
            texts = decoded(blocks_of(self._path), self._encoding, stated=self._stated)
            with Path(name).open("wb") as out:
                count, odd = records.rewrite(texts, skipped, out)
        return FileRows(
            engine=engine,
            relation=_csv(records.width, records.delimiter, header=plain),
            bound={"path": name},
            count=count,
            first=header + 2,
            texts=[f"coalesce(c{i}, '')" for i in range(records.width)],
            odd=odd,
        )


def parquet_rows(engine: Engine, path: Path, most: int) -> tuple[list[Datum], FileRows, set[int]]:
    """The headings, the rows, and the columns of times whose zone is not known."""
    name = engine.reach(path)
    ((count,),) = engine.rows("SELECT sum(num_rows) FROM parquet_file_metadata($path)", path=name)
    check_rows(count, most)
    columns = parquet_columns(engine, name)
    aliases = ", ".join(f"c{i}" for i in range(len(columns)))
    rows = FileRows(
        engine=engine,
        relation=f"read_parquet($path, hive_partitioning = false) AS file({aliases})",
        bound={"path": name},
        count=count,
        first=1,
        texts=[f"coalesce({column.text}, '')" for column in columns],
        numbers={i: column.number for i, column in enumerate(columns) if column.number},
    )
    zoneless = {i for i, column in enumerate(columns) if column.zoneless}
    return [to_cell(column.heading) for column in columns], rows, zoneless


def sheet_rows(engine: Engine, sheet: Sheet, header: int) -> FileRows:
    """A workbook is small and already in memory. Its numbers need no decimal mark."""
    width, body = max(map(len, sheet.rows)), sheet.rows[header + 1 :]
    path = engine.folder / engine.name("sheet")
    with path.open("w", encoding="utf-8", newline="") as out:
        writer = csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n")
        for row in body:
            cells = row + [""] * (width - len(row))
            texts = (as_text(cell).replace("\r", " ").replace("\n", " ") for cell in cells)
            writer.writerow([*texts, *(cell if type(cell) is float else "" for cell in cells)])
    return FileRows(
        engine=engine,
        relation=_csv(2 * width, ",", header=False),
        bound={"path": str(path)},
        count=len(body),
        first=header + 2,
        texts=[f"coalesce(c{i}, '')" for i in range(width)],
        numbers={i: f"nullif(c{width + i}, '')::DOUBLE" for i in range(width)},
    )


def _csv(width: int, delimiter: str, *, header: bool) -> str:
    columns = ", ".join(f"c{i}: 'VARCHAR'" for i in range(width))
    return (
        f"read_csv($path, columns = {{{columns}}}, delim = {literal(delimiter)}, quote = '\"', "
        f"escape = '\"', header = {header}, auto_detect = false, compression = 'none', "
        "hive_partitioning = false)"
    )
