"""A table's cells as money. Loss ratios are multiplied by their premium, or else refused."""

import re

import numpy as np

from solvency.arrays import Mask, Vector
from solvency.errors import InputError
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.amounts import amounts_and_mark, is_amount, is_error, read_amounts
from solvency.readers.sheets.cells import Datum, Remarks, Sheet, quoted
from solvency.readers.sheets.periods import plain_words
from solvency.readers.tables.entries import Entries
from solvency.readers.tables.where import find_column

_PREMIUM = re.compile(r"prem|pram|\bprim[ae]s?\b|beitr|\b[gn]?[ew]p\b")
_RATIOS = re.compile(
    r"(loss|claims?|paid|incurred) ratio|\b[uip]?lrs?\b|\bs/p\b|schadenquote|sinistralite"
    r"|\(%\)|\b(in|en|as a?) ?%|(?<![\d ]) ?% of|^% of|(?<!\d )per ?cent"
)
_MONEY = re.compile(r"thousand|million|000|[€£$]|\b(eur|usd|gbp|chf|mio|amounts?|and)\b")
_MILLIONS = re.compile(r"[mb]illion|(\b|[€£$])(m|mn|mio|bn|meur|musd)\b")
# A mature loss ratio is under the first as a fraction, and between the others in per cent.
_FRACTION, _POINTS = 3, (10, 200)


def money_in(entries: Entries, sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Vector:
    """Each entry's amount. Spreadsheet errors are NaN, until it is known where they fall."""
    written, index = entries.cells, entries.cells.index
    kinds = ["" if is_error(cell) else cell for cell in written.kinds]
    filled = np.array([cell != "" for cell in kinds], dtype=bool)[index]
    marked = written.passing(lambda cell: isinstance(cell, str) and cell.endswith("%"))
    if sheet.percentages:
        marked |= [entries.address(i) in sheet.percentages for i in range(len(written))]
    marked &= filled
    if options.premium:
        cells = ["" if is_error(cell) else cell for cell in written.fetch(np.arange(len(written)))]
        return _times_premium(entries, cells, marked, sheet, options, remarks)
    if not options.ratio_to and 2 * marked.sum() > filled.sum():
        raise InputError(f"the cells are percentages, not money. {_advice(entries)}")
    found, mark = amounts_and_mark(
        kinds,
        lambda kind: entries.place(int(written.firsts[kind])),
        options.decimal,
        sheet.separator,
        remarks,
    )
    amounts = found[index]
    if entries.amounts:
        own = entries.amounts(mark)
        np.copyto(amounts, own, where=~np.isnan(own))
    if not options.ratio_to:
        _check_not_ratios(entries, amounts, sheet, options, remarks)
    return amounts


def _mature_size(entries: Entries, amounts: Vector, cumulative: bool) -> float:
    """What the more developed origins have come to."""
    sizes = np.zeros(len(entries.origins.labels))
    (np.maximum if cumulative else np.add).at(sizes, entries.origins.index, np.nan_to_num(amounts))
    return float(np.percentile(sizes[sizes > 0], 75)) if (sizes > 0).any() else np.nan


def _premium_column(entries: Entries) -> int | None:
    words = (plain_words(heading).replace("_", " ") for heading in entries.headings)
    return next(
        (i for i, text in enumerate(words) if _PREMIUM.search(text) and not _RATIOS.search(text)),
        None,
    )


def _usual_premium(entries: Entries, sheet: Sheet, options: ReadOptions) -> float:
    """The median of a column of premium beside the amounts; 0 where there is none to be read."""
    column = _premium_column(entries)
    beside = [] if column is None else list(filter(is_amount, entries.beside(column).labels))
    if not beside:
        return 0.0
    cells = beside + list(filter(is_amount, entries.cells.kinds))  # which may show the decimal mark
    try:
        amounts = read_amounts(cells, str, options.decimal, sheet.separator, Remarks())
    except InputError:
        return 0.0
    return float(np.median(amounts[: len(beside)]))


def _advice(entries: Entries) -> str:
    column = _premium_column(entries)
    how = (
        "put each origin's premium in a column beside them, and set `ratio_to` to its heading"
        if column is None
        else f"set `ratio_to` to {quoted(entries.headings[column])} to multiply them out"
    )
    return f"If they are ratios to premium, {how}. If they are money, set `ratio_to: none`."


def _check_not_ratios(
    entries: Entries, amounts: Vector, sheet: Sheet, options: ReadOptions, remarks: Remarks
) -> None:
    size = _mature_size(entries, amounts, options.cumulative)
    if not size <= _POINTS[1]:
        return
    chosen = [value for values in options.where.values() for value in values]
    caption = plain_words(" ".join([entries.caption, *chosen])).replace("_", " ")
    titled = bool(_RATIOS.search(caption))
    hinted = titled or bool(_RATIOS.search(plain_words(sheet.name)))
    multiple = _usual_premium(entries, sheet, options) / size
    certain = titled and not _MONEY.search(caption)
    certain |= titled and size <= _FRACTION and multiple > 5
    if multiple > 20 and (titled or not _MILLIONS.search(caption)):
        # From a thousand times, the premium may be in units and the claims in thousands.
        certain |= size <= _FRACTION or (size >= _POINTS[0] and multiple < 1000)
    if certain:
        raise InputError(f"the cells look like loss ratios, not money. {_advice(entries)}")
    if hinted or (multiple > 5 and not _FRACTION < size < _POINTS[0]):
        remarks.warn(
            "may_be_loss_ratios",
            f"The cells were read as money, but may be loss ratios. {_advice(entries)}",
        )


def _times_premium(
    entries: Entries,
    cells: list[Datum],
    marked: Mask,
    sheet: Sheet,
    options: ReadOptions,
    remarks: Remarks,
) -> Vector:
    column = find_column(entries.headings, options.premium or "", "ratio_to")
    beside, count = entries.beside(column), len(cells)
    both = read_amounts(
        [*cells, *beside.labels],
        lambda i: entries.place(i) if i < count else beside.place(i - count),
        options.decimal,
        sheet.separator,
        remarks,
    )
    ratios, premiums = both[:count], both[count:][beside.index]
    if len(lacking := np.flatnonzero(~(premiums > 0) & (np.nan_to_num(ratios) != 0))):
        raise InputError(
            f"{beside.place(int(beside.index[lacking[0]]))} needs a premium above zero, for the "
            f"ratios of origin {entries.origins.text(int(lacking[0]))}."
        )
    if marked.any():  # a workbook holds 13.6% as 0.136, where text holds 13.6
        points = marked & [isinstance(cell, str) for cell in cells]
        if len(bare := np.flatnonzero(~marked & (np.abs(ratios) > _FRACTION))):
            raise InputError(f"{entries.place(int(bare[0]))} lacks the % sign of the others.")
    else:
        points = np.full(count, _in_points(_mature_size(entries, ratios, options.cumulative)))
    unit = "percentages" if (marked | points).any() else "fractions"
    remarks.notes.append(f"The cells were read as {unit} of {quoted(entries.headings[column])}.")
    return np.where(points, ratios / 100, ratios) * np.nan_to_num(premiums)


def _in_points(size: float) -> bool:
    if size > 5 * _POINTS[1]:
        raise InputError(f"the cells reach {size:,.0f}, so they are not ratios. Remove `ratio_to`.")
    if _FRACTION < size < _POINTS[0]:
        raise InputError(
            f"a ratio of {size:.1f} could be {size:.1f}% or {size:.0%}. Write the ratios with a "
            "% sign."
        )
    return size >= _POINTS[0]
