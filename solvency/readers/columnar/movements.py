"""Read the wanted columns of one file, check every row, and add the rows to `movements`."""

import math
from datetime import date
from functools import partial

import numpy as np

from solvency.errors import InputError
from solvency.readers.columnar.amounts import StoredAmounts, amount_cells
from solvency.readers.columnar.bad_rows import BadRows, Check, not_a_date, not_money
from solvency.readers.columnar.dates import (
    MOST_LABELS,
    RowLabels,
    is_usable,
    read_days,
    without_time,
)
from solvency.readers.columnar.engine import literal
from solvency.readers.columnar.headed_file import HeadedFile
from solvency.readers.columnar.limits import MAX_MOVEMENT
from solvency.readers.columnar.parquet import in_utc
from solvency.readers.options import FileOptions
from solvency.readers.sheets.amounts import decimal_mark, readings
from solvency.readers.sheets.cells import Datum, Remarks, Sheet, as_text, cell_name, quoted, to_cell
from solvency.readers.sheets.grouped_years import with_plain_years
from solvency.readers.tables.roles import words_of

_DATES = ("origin", "valuation")
_AMOUNTS = ("paid", "case_movement")
_NO_CLAIM = ("", "na", "n/a", "#n/a", "nan", "null", "none", "\\n", "-")
_TOTALS = ("total", "totals", "subtotal", "grand total", "sum")
_BLANK_ROW, _UNHEADED = 1, 2


class StagedFile:
    """One pass stores the columns. All that follows works on what was stored."""

    def __init__(self, file: HeadedFile, roles: dict[str, int], keys: list[int | None]) -> None:
        """`roles` gives the column of each of `movements`' own. A key that is lacking is None."""
        self.file, self._roles, self.keys, self._engine = file, roles, keys, file.rows.engine
        self._unheaded = [i for i in file.columns if not any(map(as_text, file.headings[i:]))]
        self.table = file.rows.store(*self._cells())
        self._among = f"rowid < {file.end} AND state <> {_BLANK_ROW}"
        self._relation, self._amounts = "", dict[str, str]()
        self.months = dict.fromkeys(_DATES, 0)

    def check(self, options: FileOptions, bad: BadRows, remarks: Remarks) -> None:
        """A fault of the whole file is raised, and those of single rows are added to `bad`."""
        self._count_rows(remarks)
        origins, valuations = self._read_dates(options, remarks)
        mark = self._read_amounts(options, remarks)
        self._relation = (
            f"(SELECT s.rowid AS place, s.*, o.day AS origin, v.day AS valuation FROM "
            f"{self.table} s LEFT JOIN {origins} o ON origin_label = o.label LEFT JOIN "
            f"{valuations} v ON valuation_label = v.label WHERE s.{self._among})"
        )
        bad.add(self.file, self._relation, self._checks(mark), [self._roles[d] for d in _DATES])
        self._count_blanks(remarks)

    def _count_blanks(self, remarks: Remarks) -> None:
        file = self.file
        for name, amount in self._amounts.items():
            query = f"SELECT count(*) FROM {self.table} WHERE {self._among} AND {amount} IS NULL"
            ((blanks,),) = self._engine.rows(query)
            if blanks:
                heading = quoted(file.headings[self._roles[name]])
                remarks.notes.append(f"Blank amounts under {heading}, taken as 0: {blanks:,}.")

    def insert(self, number: int, keys: list[int]) -> None:
        cells = [
            *(str(number), f"place + {self.file.rows.first}", *_DATES),
            *(f"coalesce({self._amounts.get(name, '0')}, 0)" for name in _AMOUNTS),
            *(["claim"] if "claim" in self._roles else []),
            *("''" if self.keys[at] is None else f"key_{at}" for at in keys),
        ]
        self._engine.rows(f"INSERT INTO movements SELECT {', '.join(cells)} FROM {self._relation}")
        self._engine.rows(f"DROP TABLE {self.table}")

    def _cells(self) -> tuple[dict[str, str], dict[str, str]]:
        rows, roles, first = self.file.rows, self._roles, dict[str, str]()
        cells = {f"{name}_label": without_time(rows.texts[roles[name]]) for name in _DATES}
        for name in roles.keys() & _AMOUNTS:
            stored, found = amount_cells(rows, roles[name], name)
            cells, first = cells | stored, first | found
        if "claim" in roles:
            cells["claim"] = _unpadded(rows.texts[roles["claim"]])
        cells |= {f"key_{at}": rows.texts[i] for at, i in enumerate(self.keys) if i is not None}
        cells["state"] = f"({self._state()})::TINYINT"
        return cells, first

    def _state(self) -> str:
        file, texts = self.file, self.file.rows.texts
        if not (file.sheet.separator or file.sheet.name):  # Parquet has no blank lines
            return "0"
        dated = f"strlen({texts[self._roles['origin']]}) BETWEEN 8 AND 30"
        dated += f" AND NOT starts_with({texts[self._roles['origin']]}, ' ')"
        whole = f"concat({', '.join(texts[i] for i in file.columns)})"
        filled = f"regexp_matches({whole}, '[^\\s\u00a0]')"
        extra = " OR ".join(["false", *(f"trim({texts[i]}) <> ''" for i in self._unheaded)])
        # In a workbook nothing can have moved, so a remark beside the table does no harm.
        extra = extra if file.sheet.separator else "false"
        return (
            f"CASE WHEN {extra} THEN {_UNHEADED} WHEN {dated} THEN 0 WHEN {filled} THEN 0 "
            f"ELSE {_BLANK_ROW} END"
        )

    def _count_rows(self, remarks: Remarks) -> None:
        file = self.file
        ((inside, after),) = self._engine.rows(
            f"SELECT count(*) FILTER (rowid < {file.end}), count(*) FILTER (rowid >= {file.end}) "
            f"FROM {self.table} WHERE state <> {_BLANK_ROW}"
        )
        if not inside and not file.rows.odd.unclosed:
            raise InputError("there are no rows under the header.")
        if after:
            remarks.warn(
                "table_past_range",
                f"Rows below `range`, which were not read: {after:,}. If the listing has grown, "
                "widen the range, or give only its first cell.",
            )

    def _read_dates(self, options: FileOptions, remarks: Remarks) -> list[str]:
        """A table of labels and their days, for each column. It leaves out unusable labels."""
        texts, axes = zip(*map(self._labels, _DATES), strict=True)
        days: list[list[date]] = [[date.min] * len(texts[0]), [date.max] * len(texts[1])]
        if all(texts):  # otherwise every row is bad
            found = read_days(axes, options, remarks)
            days = [each.days for each in found]
            self.months = {name: each.months for name, each in zip(_DATES, found, strict=True)}
        for column in sorted({self._roles[name] for name in _DATES} & self.file.zoneless):
            remarks.warn("days_in_utc", in_utc(self.file.headings[column]))
        return [
            self._engine.table({"label": "VARCHAR", "day": "DATE"}, list(zip(*pair, strict=True)))
            for pair in zip(texts, days, strict=True)
        ]

    def _labels(self, name: str) -> tuple[list[str], RowLabels]:
        file, column = self.file, self._roles[name]
        found = self._engine.rows(
            f"SELECT {name}_label, min(rowid) AS place FROM {self.table} WHERE {self._among} "
            f"GROUP BY ALL ORDER BY place LIMIT {MOST_LABELS}"
        )
        typed = {str(day): day for day in file.typed_dates(column)}
        cells = with_plain_years(Sheet([[typed.get(text, to_cell(text)) for text, _ in found]]))
        usable = [
            (t, at, c) for (t, at), c in zip(found, cells.rows[0], strict=True) if is_usable(c)
        ]
        labels = RowLabels(
            [cell for _, _, cell in usable],
            [file.cell(place, column) for _, place, _ in usable],
            np.arange(len(usable)),
            words_of(file.headings[column]),
        )
        return [text for text, _, _ in usable], labels

    def _read_amounts(self, options: FileOptions, remarks: Remarks) -> str:
        """The decimal mark, which is one for both columns."""
        file, roles, places = self.file, self._roles, dict[Datum, str]()
        stored = {
            name: StoredAmounts(file.rows, roles[name], self.table, name, self._among)
            for name in _AMOUNTS
            if name in roles
        }
        for name, amounts in stored.items():
            for cell, place in amounts.examples().items():
                places.setdefault(cell, file.cell(place, roles[name]))
        mark = options.decimal or decimal_mark(
            {cell: found for cell in places if (found := readings(cell))},
            lambda cell: f"{places[cell]} holds {quoted(cell)}",
            file.sheet.separator,
            remarks,
        )
        for name, amounts in stored.items():
            self._amounts[name] = amounts.read(mark, partial(_odd_amount, mark=mark))
        return mark

    def _checks(self, mark: str) -> list[Check]:
        roles, origin = self._roles, quoted(self.file.headings[self._roles["origin"]])
        checks = [Check(f"{name} IS NULL", roles[name], not_a_date) for name in _DATES]
        checks.append(
            Check(
                "valuation < origin",
                roles["valuation"],
                lambda cell: (
                    f"holds {quoted(cell)}, which is before the row's {origin}. Correct "
                    "one of the two dates. If many rows are so, check `columns` and `day_first`."
                ),
            )
        )
        for name, amount in self._amounts.items():
            # To DuckDB, NaN is greater than any number.
            failing = f"abs({amount}) > {MAX_MOVEMENT}"
            checks.append(Check(failing, roles[name], partial(not_money, mark=mark)))
        for words, said in ((_NO_CLAIM, _no_claim), (_TOTALS, _total)) if "claim" in roles else ():
            listed = ", ".join(map(literal, words))
            checks.append(Check(f"lower(claim) IN ({listed})", roles["claim"], said))
        if "claim" in roles:
            rounded = "contains(claim, '+') AND regexp_full_match(claim, '\\d[.,]?\\d*[eE]\\+\\d+')"
            checks.append(Check(rounded, roles["claim"], _rounded_claim))
        if self._unheaded:
            letters = cell_name(0, self._unheaded[0])[:-1]
            said_of = f"is on a row with more cells than headings, from column {letters} on."
            fix = "Put quotes around cells that contain the separator, or head the column."
            checks.append(
                Check(f"state = {_UNHEADED}", roles["paid"], lambda _: f"{said_of} {fix}")
            )
        return checks


def _unpadded(text: str) -> str:
    """SQL for a claim number, without the marks that keep it as text, or the .0 of a float."""
    padding = literal("^[\\s\u00a0]*(?:=\"|')?|[\"']?[\\s\u00a0]*$")
    return (
        f"CASE WHEN suffix({text}, '.0') THEN regexp_replace(trim({text}), '^(\\d+)\\.0$', '\\1') "
        f"WHEN regexp_full_match({text}, '\\w(?:.*\\w)?') THEN {text} "
        f"ELSE regexp_replace({text}, {padding}, '', 'g') END"
    )


def _odd_amount(cell: Datum, mark: str) -> float | None:
    """NaN and #N/A are sums that went wrong, and are not taken for blanks."""
    value = readings(cell).get(mark)
    if value is None or as_text(cell).lower().startswith(("nan", "#")):
        return math.nan
    return None if math.isnan(value) else value


def _no_claim(cell: Datum) -> str:
    return "has no claim number. Enter it, or leave `claim` out of `columns`."


def _rounded_claim(cell: Datum) -> str:
    return (
        "has a claim number that a spreadsheet has rounded, as in 1.23E+11, so different claims "
        "would count as one. Use the original export."
    )


def _total(cell: Datum) -> str:
    return "marks a total, which would count its rows twice. Remove the row."
