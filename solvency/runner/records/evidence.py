"""Which of the shipped back-test records is the nearest to a book."""

import csv
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path
from typing import Literal

from solvency.bundled import CONFIGS, read_config
from solvency.results.backtest import SIZES, ComparableRecord, TestedBasis, size_band
from solvency.runner.track_record import RECORDS

_DOLLARS = CONFIGS / "backtest" / "dollars.yaml"
_FEWEST_WINDOWS = 30
_SMALLEST_TESTED = 1e6  # US$: a window needs a paid reserve of this much
_ALL = "all"
_KINDS = {"line": "single lines", "total": "totals"}
_SIZES = dict(zip(SIZES, ("under US$10m", "of US$10m to 100m", "over US$100m"), strict=True))
_BASES: dict[TestedBasis, str] = {
    "paid": "paid claims",
    "incurred": "incurred claims",
    "blend": "half paid and half incurred",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Likeness:
    """What a record must match."""

    method: str  # as the records name it
    kind: Literal["line", "total"]
    basis: TestedBasis
    reserve: float  # in single units of `currency`
    currency: str | None  # None is taken as US dollars
    differences: tuple[str, ...] = ()  # what holds of the tested books, and not of this one


def nearest_record(book: Likeness) -> ComparableRecord | None:
    """Widens to all sizes, and then to another basis. A line never stands for a total."""
    rate = _dollar_values().get(book.currency or "USD")
    band = _ALL if rate is None else size_band(book.reserve * rate)
    # Incurred claims have the worse records, so paid claims alone would flatter a blend.
    bases: tuple[TestedBasis, ...] = (
        ("blend", "incurred", "paid") if book.basis == "blend" else (book.basis, "paid")
    )
    for basis, size in product(bases, (band, _ALL)):
        row = _rows(RECORDS).get((book.method, book.kind, basis, size))
        if row is None or (windows := int(row["windows"])) < _FEWEST_WINDOWS:
            continue
        books = f"{_KINDS[book.kind]} {_SIZES.get(size, 'of all sizes')}"
        wanted = "a blend" if book.basis == "blend" else _BASES[book.basis]
        terms = {
            f"{books} ({_BASES[basis]}, {row['companies']} US insurers)": True,
            f"too few tested on {wanted}": basis != book.basis,
            "too few tested of this size": size != band,
            f"no size band for {book.currency}": rate is None,
            "hardly any under US$1m": rate and book.reserve * rate < _SMALLEST_TESTED,
        }
        return ComparableRecord(
            basis="; ".join([*(term for term, holds in terms.items() if holds), *book.differences]),
            windows=windows,
            breach_rate=int(row["breaches"]) / windows,
            breach_interval=(float(row["low"]), float(row["high"])),
        )
    return None


@cache
def _dollar_values() -> dict[str, float]:
    return dict(read_config(_DOLLARS))


@cache
def _rows(path: Path) -> dict[tuple[str, str, str, str], dict[str, str]]:
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return {(row["method"], row["kind"], row["basis"], row["size"]): row for row in rows}
