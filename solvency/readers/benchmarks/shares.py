"""A pattern's shares, told from the factors and increments that are often kept beside them."""

import math
import re

from solvency.errors import InputError
from solvency.messages import note
from solvency.readers.benchmarks.locate import names_shares, without_percent, words_of
from solvency.readers.benchmarks.table import PatternTable
from solvency.readers.sheets.amounts import UNCALCULATED, not_an_amount, readings
from solvency.readers.sheets.cells import Remarks, as_text, quoted

_ROUNDING = 1e-6  # of the last share
_SUM_ROUNDING = 0.025  # of increments that were each rounded to a whole percent
_LARGEST = 5  # a bare number above this is no fraction of the ultimate
_FIRST_INCURRED = 1.25  # case estimates are seldom so far above the ultimate
_LOWEST_FACTOR = 0.75
_FACTORS = re.compile(
    r"fa[ck]tor|facteur|coefficient|\b(c?ldfs?|cdfs?|dfs?|ata|atu|link|ladder ratios?)\b"
    r"|age.to.(age|ult)|^to ult|(development|dev) ratio"
)
_INVERTED = re.compile(r"\b1 ?/|invers|reciprocal")
_TO_SHARES = (
    "A pattern is the share developed by each age: 1 divided by the factor to ultimate. If these "
    "are such shares, head them 'Share developed'."
)


def read_shares(
    table: PatternTable, rows: list[int], decimal: str | None, remarks: Remarks
) -> dict[int, float]:
    """By row. `rows` are in order of age; blanks after the pattern is complete are left out."""
    figures = {row: _figure(table, row, decimal) for row in (*rows, *table.open_ended)}
    given = [row for row in rows if figures[row] and not math.isnan(figures[row])]
    if given and _is_whole(figures[given[-1]], 1, 100):
        # A short line in a table of several leaves its later ages empty.
        end = rows.index(given[-1]) + 1
        rows = rows[:end] + [row for row in rows[end:] if _has_digit(table, row)]
    for row in rows:
        if math.isnan(figures[row]):
            raise InputError(f"{table.share_cell(row)}. Give that age's share, or remove the age.")
    scale = _scale(table, {row: figures[row] for row in (*rows, *table.open_ended)}, remarks)
    shares = {row: figures[row] / scale for row in rows}
    _refuse_factors(table, shares, remarks)
    _require_complete(table, shares, {row: figures[row] / scale for row in table.open_ended})
    for row, share in shares.items():
        if not 0 < share <= _LARGEST:
            fix = "Start at the first age with a share above zero." if share <= 0 else "Mend it."
            raise InputError(f"{table.share_cell(row)}, a share of {share:.0%}. {fix}")
    return shares


def _has_digit(table: PatternTable, row: int) -> bool:
    return any(map(str.isdigit, as_text(table.share(row))))


def _is_whole(figure: float, *wholes: int) -> bool:
    return any(abs(figure / whole - 1) <= _ROUNDING for whole in wholes)


def _is_marked(table: PatternTable, row: int) -> bool:
    address = table.sheet.address(row, table.share_column)
    return "%" in as_text(table.share(row)) or address in table.sheet.percentages


def _figure(table: PatternTable, row: int, decimal: str | None) -> float:
    """NaN for a blank. No share runs to thousands, so the mark in 1.000 or 1,000 is decimal."""
    cell = table.share(row)
    text = as_text(bare := without_percent(cell))
    values = readings(bare)
    if cell == UNCALCULATED or text.startswith("#"):
        raise InputError(not_an_amount(cell, table.share_cell(row)))
    mark = "," if "," in text else "."
    if mark not in values:
        raise InputError(f"{table.share_cell(row)}, which is not a share. Write 55% or 0.55.")
    if decimal and isinstance(cell, str) and re.search(r"\d[.,]\d", text) and mark != decimal:
        raise InputError(f"{table.share_cell(row)}, which does not suit `decimal: {decimal!r}`.")
    return values[mark] / (100 if bare != cell else 1)


def _scale(table: PatternTable, figures: dict[int, float], remarks: Remarks) -> int:
    """100 where the figures are percentages with no sign."""
    large = [row for row, one in figures.items() if one > _LARGEST and not _is_marked(table, row)]
    if not large:
        return 1
    if any(_is_marked(table, row) for row in figures):
        raise InputError(f"{table.share_cell(large[0])}, which lacks the % sign of the others.")
    *earlier, last = figures.values()
    if _is_whole(last, 1) and abs(sum(earlier) / 100 - 1) > _SUM_ROUNDING:
        return 1  # large factors, or a slip
    # A percentage may start below 1, but does not fall back there, or leap from there to 100.
    since = list(figures)[list(figures).index(large[0]) if max(earlier, default=0) > 1 else 0 :]
    if _is_whole(last, 100) and (fractions := [row for row in since if 0 < figures[row] <= 1]):
        raise InputError(
            f"{table.share_cell(fractions[0])}, among percentages. Write all the shares one way."
        )
    text = "The shares end at 100, so they were read as percentages."
    remarks.messages.append(note("pattern_in_percent", text))
    return 100


def _names_factors(text: str) -> bool:
    words = words_of(text)
    return bool(_FACTORS.search(words)) and not (names_shares(text) or _INVERTED.search(words))


def _refuse_factors(table: PatternTable, shares: dict[int, float], remarks: Remarks) -> None:
    """Factors end at 1 too, and taken for shares would give a reserve of the wrong sign."""
    row, first = next(iter(shares.items()))
    declared = names_shares(table.share_heading)
    texts = [table.share_heading]
    # A title may only say where the shares came from, so the figures must bear it out.
    if not declared and min(shares.values()) >= _LOWEST_FACTOR:
        texts += table.titles
    if named := next(filter(_names_factors, texts), None):
        raise InputError(
            f"{table.share_cell(row)}, and {quoted(named)} speaks of factors. {_TO_SHARES}"
        )
    if first <= 1 or first < max(shares.values()):
        return
    falling = f"{table.share_cell(row)}, and the figures fall from there, as factors do."
    if first > _FIRST_INCURRED and not declared:
        raise InputError(f"{falling} {_TO_SHARES}")
    if first > _FIRST_INCURRED or not (declared or _is_marked(table, row)):
        remarks.warn(
            "pattern_falls",
            f"{falling[0].upper()}{falling[1:]} They were read as shares developed, so the "
            "ultimate is below the claims to date. If they are factors to ultimate, give 1 divided "
            "by each.",
        )


def _require_complete(
    table: PatternTable, shares: dict[int, float], open_ended: dict[int, float]
) -> None:
    row, last = list(shares.items())[-1]
    total = math.fsum([*shares.values(), *open_ended.values()])
    if not _is_whole(last, 1) and abs(total - 1) <= _SUM_ROUNDING and _ever_falls(shares):
        raise InputError(
            f"the shares up to cell {table.sheet.address(row, table.share_column)} add up to "
            f"{total:.0%}, so each seems to be one period's. Give their running total."
        )
    for beyond, share in open_ended.items():
        if not (_is_whole(last, 1) and _is_whole(share, 1)):  # or else it adds nothing
            raise InputError(
                f"{table.age_cell(beyond)}, which does not say when development ends. Put in its "
                "place the age at which the share reaches 100%."
            )
    if not _is_whole(last, 1):
        raise InputError(
            f"{table.share_cell(row)}, the share at the last age, but a pattern ends at 100%. "
            "Give the share developed by each age, up to the age at which it is complete."
        )


def _ever_falls(shares: dict[int, float]) -> bool:
    return list(shares.values()) != sorted(set(shares.values()))
