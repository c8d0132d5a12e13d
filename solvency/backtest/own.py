"""The user's own data as a panel: every complete square that lies within them."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from solvency.backtest.cas import DEVELOPMENT_YEARS
from solvency.backtest.formula import formula_capital
from solvency.backtest.windows import Filing, Panel, complete_squares, windows_of
from solvency.errors import InputError
from solvency.portfolio.load import load_portfolio
from solvency.readers.read import read_triangle
from solvency.reserving.book import Book
from solvency.reserving.year_end import at_year_end

_CAVEAT = (
    "These rates rest on your own paid claims, and on a mechanical chain ladder with no actuary's "
    "judgement. Windows of one line overlap, and a few outcomes cannot prove a 1-in-200."
)
_FEWEST_YEARS = 4  # Mack's rule for the last sigma needs two before it


def own_panel(paths: Sequence[Path], cumulative: bool | None, size: int | None) -> Panel:
    """From portfolio files and files of paid claims. `size` is by default up to ten years."""
    notes: list[str] = []
    histories = [each for path in paths for each in _histories(path, cumulative, notes)]
    if len({history.company for history in histories}) < len(histories):
        raise InputError("Two of the files have the same name. Leave one out, or rename it.")
    windows = []
    for history in histories:
        years = size or max(min(DEVELOPMENT_YEARS, history.paid.shape[1]), _FEWEST_YEARS)
        squares, kept = len(complete_squares(history, years)), list(windows_of(history, years))
        windows += kept
        if not squares:
            notes.append(
                f"{history.line} has no complete square of {years} years. {_hint(history)}"
            )
        elif len(kept) < squares:
            notes.append(
                f"{history.line}: {squares - len(kept)} of {squares} squares are left out, as the "
                "reserve or a paid amount in the upper triangle is not above zero."
            )
    if not windows:
        raise InputError("There is no window to test.", *notes)
    if len({window.book.currency for window in windows}) > 1:
        notes.append("Currencies are mixed: size bands and the error by amount are not converted.")
    source = ", ".join(path.name for path in paths[:5]) + (" and others" if paths[5:] else "")
    return Panel(source=source, caveat=_CAVEAT, windows=tuple(windows), notes=tuple(notes))


def _hint(history: Filing) -> str:
    sizes = range(history.paid.shape[1], _FEWEST_YEARS - 1, -1)
    if largest := next((size for size in sizes if complete_squares(history, size)), None):
        return f"Its largest needs --years {largest}."
    return f"It needs {_FEWEST_YEARS} origin years that are each known for {_FEWEST_YEARS} years."


def _histories(path: Path, cumulative: bool | None, notes: list[str]) -> Iterator[Filing]:
    if path.suffix.lower() not in (".yaml", ".yml"):
        if cumulative is None:
            raise InputError(f"{path}: say whether it is --cumulative or --incremental.")
        book = Book(name=path.stem, paid=read_triangle(path, cumulative=cumulative).whole)
        yield from _history(path, book, None, notes)
        return
    notes.append(f"{path.name} gives data only: its judgement and method settings are not used.")
    for line in load_portfolio(path).lines:
        book = at_year_end(line.book) if line.book else Book(name=line.name)
        yield from _history(path, book, formula_capital(line.segment.key), notes)


def _history(path: Path, book: Book, capital: float | None, notes: list[str]) -> Iterator[Filing]:
    paid = book.paid
    if paid is None or {paid.origin_months, paid.development_months, paid.first_age} != {12}:
        notes.append(f"{book.name} is left out: it needs paid claims by whole years.")
        return
    yield Filing(
        company=f"{path.name} {book.name}",
        line=book.name,
        first_year=paid.start.year if paid.start else 1,
        paid=paid.values,
        incurred=book.incurred.values if book.incurred else None,
        premium=book.premium,
        formula_capital=capital,
        unit=book.unit,
        currency=book.currency,
    )
