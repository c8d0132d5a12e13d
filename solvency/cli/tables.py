"""Tables of amounts on the terminal."""

import math
from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from solvency.cli.terminal import console, plain

MISSING = "n/a"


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
