"""The user's own data as a panel: portfolios, files of paid claims and files of outcomes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from solvency.backtest.cas import DEVELOPMENT_YEARS
from solvency.backtest.outcomes import NEEDED, doubts_on, is_outcomes, read_outcomes
from solvency.backtest.panel import Panel
from solvency.backtest.windows import (
    Filing,
    Window,
    complete_squares,
    cut,
    known_for_a_year,
    measured,
    squares_of,
)
from solvency.errors import InputError
from solvency.messages import listed
from solvency.portfolio.load import load_portfolio
from solvency.readers.read import read_triangle
from solvency.reserving.book import Book
from solvency.reserving.year_end import at_year_end

_CAVEAT = (
    "These rates rest on {whose} {{claims}}, and on a mechanical chain ladder with no actuary's "
    "judgement. Windows of one line overlap, and a few outcomes cannot prove a 1-in-200."
)
_FEWEST_YEARS = 4  # Mack's rule for the last sigma needs two before it
_USUAL_YEARS = 7  # the fewest that every method can use
_NOT_POSITIVE = "as the reserve or a paid amount in the upper triangle is not above zero"


def own_panel(paths: Sequence[Path], cumulative: bool | None, size: int | None) -> Panel:
    """`size` is in years: by default, up to ten."""
    notes: list[str] = []
    windows: list[Window] = []
    companies: set[str] = set()
    for path in paths:
        outcomes = is_outcomes(path)
        filings = _outcomes(path, cumulative, notes) if outcomes else _own(path, cumulative, notes)
        for filing in filings:
            if filing.company in companies:
                raise InputError(
                    "Two of the files have the same name. Leave one out, or rename it."
                )
            companies.add(filing.company)
            by_diagonal = outcomes or filing.months < 12
            windows += (_diagonals if by_diagonal else _squares)(filing, size, notes)
    if not windows:
        raise InputError("There is no window to test.", *notes)
    if len({window.book.currency for window in windows}) > 1:
        notes.append("Currencies are mixed: size bands and the error by amount are not converted.")
    source = ", ".join(path.name for path in paths[:5]) + (" and others" if paths[5:] else "")
    caveat = _CAVEAT.format(whose="these files'" if any(map(is_outcomes, paths)) else "your own")
    return Panel(source=source, rests_on=caveat, windows=tuple(windows), notes=tuple(notes))


def _squares(filing: Filing, size: int | None, notes: list[str]) -> list[Window]:
    years = size or max(min(DEVELOPMENT_YEARS, filing.paid.shape[1]), _FEWEST_YEARS)
    squares, kept = len(complete_squares(filing, years)), list(squares_of(filing, years))
    if not squares:
        notes.append(f"{filing.line} has no complete square of {years} years. {_hint(filing)}")
    elif lost := squares - len(kept):
        notes.append(f"{filing.line}: {lost} of {squares} squares are left out, {_NOT_POSITIVE}.")
    return kept


def _hint(filing: Filing) -> str:
    sizes = range(filing.paid.shape[1], _FEWEST_YEARS - 1, -1)
    if largest := next((size for size in sizes if complete_squares(filing, size)), None):
        return f"Its largest needs --years {largest}."
    return f"It needs {_FEWEST_YEARS} origin years that are each known for {_FEWEST_YEARS} years."


def _diagonals(filing: Filing, size: int | None, notes: list[str]) -> list[Window]:
    """The newest years at each past valuation that a year of claims has followed."""
    per_year, (origins, ages) = 12 // filing.months, filing.paid.shape
    most = min(per_year * (size or DEVELOPMENT_YEARS), ages)
    spans = [(max(end - most, 0), min(end, most)) for end in range(1, origins + 1)]
    spans = [span for span in spans if known_for_a_year(filing.paid, *span, filing.months)]
    longest = max((length for _, length in spans), default=0)
    years = size or (_USUAL_YEARS if longest >= per_year * _USUAL_YEARS else _FEWEST_YEARS)
    found = [measured(cut(filing, *span)) for span in spans if span[1] >= per_year * years]
    if not found:
        notes.append(
            f"{filing.line} is left out: it needs a triangle of {years} years with no cell "
            "missing, and the year after it."
        )
    elif lost := found.count(None):
        notes.append(f"{filing.line}: {lost} of {len(found)} dates are left out, {_NOT_POSITIVE}.")
    return list(filter(None, found))


def _outcomes(path: Path, cumulative: bool | None, notes: list[str]) -> Iterator[Filing]:
    if cumulative is False:
        raise InputError(
            f"{path}: a file of outcomes holds cumulative amounts, and --incremental was given. "
            "If yours are incremental, add them up first; if not, leave the flag out."
        )
    notes.append(f"{path.name} gives no unit or currency: sizes are its amounts as they stand.")
    for filing in read_outcomes(path):
        notes += (f"{filing.line}: {doubt}" for doubt in doubts_on(filing))
        yield filing


def _own(path: Path, cumulative: bool | None, notes: list[str]) -> Iterator[Filing]:
    if path.suffix.lower() not in (".yaml", ".yml"):
        if cumulative is None:
            raise InputError(
                f"{path}: say whether it is --cumulative or --incremental. If it is a file of "
                f"outcomes, give it commas and the columns {listed(NEEDED)}."
            )
        book = Book(name=path.stem, paid=read_triangle(path, cumulative=cumulative).whole)
        yield from _filing(path, book, notes)
        return
    notes.append(f"{path.name} gives data only: its judgement and method settings are not used.")
    for line in load_portfolio(path).lines:
        book = at_year_end(line.book) if line.book else Book(name=line.name)
        for filing in _filing(path, book, notes):
            yield replace(filing, insurer=path.name, segment=line.segment.key)


def _filing(path: Path, book: Book, notes: list[str]) -> Iterator[Filing]:
    paid = book.paid
    lengths = {paid.origin_months, paid.development_months, paid.first_age} if paid else set()
    if paid is None or lengths not in ({12}, {3}, {1}):
        notes.append(
            f"{book.name} is left out: it needs paid claims whose origins and development are "
            "both by whole years, quarters or months."
        )
        return
    year, month = (paid.start.year, paid.start.month) if paid.start else (1, 1)
    yield Filing(
        company=f"{path.name} {book.name}",
        line=book.name,
        # A fiscal year goes by the calendar year in which it starts.
        first_month=12 * year + (month - 1) // paid.origin_months * paid.origin_months,
        months=paid.origin_months,
        paid=paid.values,
        incurred=book.incurred.values if book.incurred else None,
        premium=book.premium,
        unit=book.unit,
        currency=book.currency,
    )
