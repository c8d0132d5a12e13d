"""The rows of a large text file, put in a form that leaves DuckDB nothing to guess or pass over.

DuckDB skips blank lines and has its own view of stray quotes. So it is only shown UTF-8 with one
row on each line and as many cells in each. A row's position then gives its number in the file.
Blocks of lines are tested whole, and only an odd row is split in Python.
"""

import codecs
import csv
import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import BinaryIO

from solvency.errors import InputError
from solvency.readers.columnar.limits import check_rows
from solvency.readers.sheets.delimited import split_rows
from solvency.readers.sheets.text import MEGABYTE

_LONGEST_ROW = MEGABYTE


@dataclass
class OddRows:
    """By position under the header, from 0."""

    ragged: "array[int]" = field(default_factory=lambda: array("q"))
    counts: "array[int]" = field(default_factory=lambda: array("q"))  # of the ragged rows' cells
    overflow: dict[int, str] = field(default_factory=dict)  # the first cell that had no column
    unclosed: list[int] = field(default_factory=list)  # these are left blank


@dataclass(frozen=True)
class Records:
    separator: str
    width: int  # cells in a usual row
    headed: int  # cells in the header, which is as good a number
    most: int  # rows

    @property
    def delimiter(self) -> str:
        """The separator that DuckDB is shown."""
        return self.separator if self.separator in ",;|\t" else ","

    def count_if_plain(self, blocks: Iterable[bytes]) -> int | None:
        """The rows under a header on the first line, if DuckDB can read the file as it is."""
        lines, ending = 0, b""
        for block in _whole_lines(blocks):
            if not ending:
                block = block.removeprefix(codecs.BOM_UTF8)
                ending = b"\r\n" if block.partition(b"\n")[0].endswith(b"\r") else b"\n"
            block += b"" if block.endswith(b"\n") else ending
            if not _is_utf8(block) or (found := self._plain_lines(block, ending)) is None:
                return None
            lines += found
            check_rows(lines - 1, self.most)
        return lines - 1

    def rewrite(self, texts: Iterable[str], skipped: int, out: BinaryIO) -> tuple[int, OddRows]:
        """Write the rows that follow the first `skipped`, and count them."""
        odd, row, rest = OddRows(), -skipped, b""
        for block in chain(_whole_lines(text.encode() for text in texts), [b""]):
            data, at = rest + block, 0
            data += b"\n" if data and not data.endswith(b"\n") else b""
            # A quoted cell may run on into the next block.
            end = data.rfind(b"\n", 0, max(len(data) - _LONGEST_ROW, 0)) + 1 if block else len(data)
            plain = row >= 0 and self._plain_lines(data[:end], b"\n") is not None
            while at < end:
                stop = end if plain else at if row < 0 else self._next_odd(data, at, end)
                out.write(data[at:stop])
                row, at = row + data.count(b"\n", at, stop), stop
                if at < end:
                    cells, at = self._split(data, at)
                    if row >= 0:
                        out.write(self._line(cells, row, odd))
                    row += 1
            rest = data[at:]
            check_rows(row, self.most)
        return max(row, 0), odd

    @cached_property
    def _patterns(self) -> tuple[re.Pattern[bytes], re.Pattern[bytes]]:
        """A plain row, and the line end before any other."""
        mark = re.escape(self.delimiter)
        cell = rf'(?:[^{mark}"\n ][^{mark}\n]*+|"[^"\n]*+(?:""[^"\n]*+)*"| ++[^"\n{mark}]*+|)'
        row = mark.join([cell] * self.width) + r"\r?\n"
        return re.compile(row.encode()), re.compile(rf"\n(?!{row})".encode())

    def _next_odd(self, data: bytes, at: int, end: int) -> int:
        plain, before_odd = self._patterns
        if self.separator != self.delimiter or not plain.match(data, at, end):
            return at
        found = before_odd.search(data, at, end)
        return found.end() if found else end

    def _plain_lines(self, block: bytes, ending: bytes) -> int | None:
        if self.separator != self.delimiter:
            return None
        mark = self.delimiter.encode()
        outline = block.translate(None, bytes(set(range(256)) - {*mark, *b'"\r\n\x00\x1a'}))
        lines = outline.count(b"\n")
        if ending != b"\n" and block.count(ending) != lines:
            return None
        if outline == (mark * (self.width - 1) + ending) * lines:
            return lines
        if outline.translate(None, mark + b'"') != ending * lines:
            return None
        return lines if self._next_odd(block, 0, len(block)) == len(block) else None

    def _split(self, data: bytes, start: int) -> tuple[list[str] | None, int]:
        """The row that starts here, or None if a quote is left open; and where the next starts."""
        lines: list[str] = []
        at = start

        def following() -> Iterator[str]:
            nonlocal at
            while at < len(data):
                begin, at = at, data.index(b"\n", at) + 1
                lines.append(data[begin:at].decode())
                yield lines[-1]

        if self.separator == " ":
            return split_rows(next(following()), " ", strict=False)[0], at
        try:
            rows = csv.reader(
                following(), delimiter=self.separator, skipinitialspace=True, strict=True
            )
            cells = next(rows)
            # Two stray quotes would make one cell of all the rows between them.
            if not lines[1:] or any(line.count(self.separator) < self.width - 1 for line in lines):
                return cells, at
        except csv.Error:
            pass
        at = data.index(b"\n", start) + 1
        try:
            cells = split_rows(lines[0], self.separator, strict=False)[0]
        except csv.Error:
            return None, at
        return (None if any("\n" in cell for cell in cells) else cells), at

    def _line(self, cells: list[str] | None, row: int, odd: OddRows) -> bytes:
        if cells is None:
            odd.unclosed.append(row)
            cells = []
        if len(cells) not in (self.width, self.headed) and "".join(cells).strip():
            odd.ragged.append(row)
            odd.counts.append(len(cells))
            if len(cells) > self.width and cells[self.width]:
                odd.overflow[row] = cells[self.width]
        cells = cells[: self.width] + [""] * (self.width - len(cells))
        texts = (cell.replace('"', '""').replace("\n", " ") for cell in cells)
        return ('"' + f'"{self.delimiter}"'.join(texts) + '"\n').encode()


def _whole_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        data = rest + block
        end = data.rfind(b"\n") + 1
        if end:
            yield data[:end]
        rest = data[end:]
        if len(rest) > _LONGEST_ROW:
            if b"\r" in rest:  # the line ends of old Macs, which have yet to be changed
                yield rest
                return
            raise InputError("a row is over the size limit of 1 MB. Check the file's line ends.")
    if rest:
        yield rest


def _is_utf8(block: bytes) -> bool:
    try:
        return block.isascii() or bool(block.decode())
    except UnicodeError:
        return False
