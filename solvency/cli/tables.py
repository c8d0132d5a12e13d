"""Tables of amounts on the terminal."""

import math
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from solvency.cli.terminal import console, plain

MISSING = "n/a"
_HEADING, _GAP = 10, 2  # characters: the least that a heading is wrapped to; between columns
_FIGURES, _LABEL = 40, 24  # characters that are kept for the figures, and allowed to any label


def show_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], words: int, last: Sequence[str] = ()
) -> None:
    """The first `words` columns are text. They fold in a narrow window; a figure is never cut."""
    cells = [[Text(plain(cell)) for cell in row] for row in (*rows, last) if row]
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(headings):
        if place < words:
            table.add_column(heading, overflow="fold")
        else:
            widest = max(*(len(row[place]) for row in cells), *map(len, heading.split()))
            table.add_column(heading, justify="right", overflow="fold", min_width=widest)
    for row in cells:
        table.add_row(*row, style="bold" if last and row is cells[-1] else None)
    console().print(table, crop=False)


def folded(rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of a table whose first row is headings, and whose first column is labels.

    A wide one is folded into blocks, each with the labels on its left, and without the rows that
    have nothing in it. A very long label gets a line to itself.
    """
    screen = shutil.get_terminal_size(fallback=(150, 0)).columns
    labels = [" ".join(row[0].split()) for row in rows]
    columns = [_column(heading, cells) for heading, *cells in list(zip(*rows, strict=True))[1:]]
    longest = max(screen - min(sum(len(one[0]) for one in columns), _FIGURES), _LABEL)
    margin = max((width for width in map(cell_len, labels) if width <= longest), default=0)
    lines = []
    for block in _blocks(columns, screen - margin):
        depth = max(map(len, block)) - len(rows)  # what wrapped headings add
        padded = [[" " * len(one[0])] * (depth + len(rows) - len(one)) + one for one in block]
        for label, *cells in zip([""] * depth + labels, *padded, strict=True):
            if figures := "".join(cells).rstrip():
                room = margin - cell_len(label)
                lines += (
                    [label + " " * room + figures] if room >= 0 else [label, " " * margin + figures]
                )
        lines.append("")
    return lines


def _column(heading: str, cells: Sequence[str]) -> list[str]:
    """The heading's lines and then the cells, all of one width."""
    room = max(_HEADING, *map(len, cells))
    wrapped = textwrap.wrap(heading, room, break_long_words=False, break_on_hyphens=False)
    texts = [*(wrapped if len(wrapped) > 1 else [heading]), *cells]
    width = _GAP + max(map(len, texts))
    return [text.rjust(width) for text in texts]


def _blocks(columns: Sequence[list[str]], room: int) -> Iterator[list[list[str]]]:
    block: list[list[str]] = []
    for column in columns:
        if block and sum(len(one[0]) for one in (*block, column)) > room:
            yield block
            block = []
        block.append(column)
    if block:
        yield block


def money(currency: str | None, unit: float) -> str:
    scale = {1: "", 1e3: "thousands", 1e6: "millions"}.get(unit, f"units of {unit:,g}")
    named = " of ".join(filter(None, (scale, currency)))
    return f"Amounts in {named}" if named else "Amounts as given"


def decimals(amounts: Iterable[float]) -> int:
    """Enough to show the largest amount to four figures."""
    largest = max(map(abs, amounts))
    return min(6, max(0, 3 - math.floor(math.log10(largest)))) if largest else 0


def shown(amount: float | None, digits: int) -> str:
    return MISSING if amount is None else f"{amount:z,.{digits}f}"
