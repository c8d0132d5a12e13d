"""A column of amounts, read by a query as `sheets.amounts` would read each cell.

The decimal mark is not known until the whole file is read. So each cell is stored with its form,
which says what marks suit it. The usual forms are matched in SQL, and the distinct cells that are
left over go to `readings`.
"""

from collections.abc import Callable
from enum import IntEnum

from solvency.readers.columnar.engine import literal
from solvency.readers.columnar.sources import FileRows
from solvency.readers.sheets.amounts import CURRENCY, readings
from solvency.readers.sheets.cells import Datum, to_cell


class Form(IntEnum):
    EITHER = 0  # 12, or a number that was never text
    POINT = 1  # 1,234.5
    COMMA = 2  # 1.234,5
    POINT_OR_GROUPED = 3  # 1.234, which is stored as the smaller reading
    COMMA_OR_GROUPED = 4  # 1,234, likewise
    BLANK = 5
    ODD = 6
    DASH = 7  # which is zero


_GAP, _MINUS = "[ \u00a0\u202f]", "[-−–]"
_POWER = r"(?:[eE][-+]?\d\d?)?"
_DOUBTFUL = r"[1-9]\d{0,2}[.,]\d{3}"
_LONGEST = 50  # bytes
_DRESSED = 8  # added to the form of a cell that has more than digits and a decimal mark
_BATCH = 100_000


def _dressed(number: str) -> str:
    """With a sign, brackets or a currency mark."""
    money = f"(?:{number}|{CURRENCY}{_GAP}?{number}|{number}{_GAP}?{CURRENCY})"
    signed = rf"(?:{_MINUS}{number}|\({number}\)|{number}{_MINUS})"
    return (
        rf" *(?:(?:{_MINUS}|\+)?{money}|\({money}\)|{money}{_MINUS}|{CURRENCY}{_GAP}?{signed}"
        rf"|{signed}{_GAP}?{CURRENCY}) *"
    )


def _number(decimal: str, thousands: str) -> str:
    marks = (f"[{thousands}]", _GAP, "['’]")
    grouped = "|".join(rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+" for mark in marks)
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return rf"(?:\d+|{grouped}|{lakhs})(?:[{decimal}]\d+)?"


def _form(text: str) -> str:
    """The first test that passes counts, so the commonest and quickest come first."""

    def whole(pattern: str) -> str:
        return f"regexp_full_match({text}, {literal(pattern)})"

    def holds(pattern: str) -> str:
        return f"regexp_matches({text}, {literal(pattern)})"

    def plain(mark: str, certain: Form, doubtful: Form) -> str:
        pattern, powered = rf"-?(?:\d+|\d*[{mark}]\d+){_POWER}", f"^-?{_DOUBTFUL}[eE]"
        return f"""WHEN {whole(pattern)} THEN CASE
            WHEN NOT contains({text}, '{mark}') THEN {Form.EITHER}
            WHEN strlen({text}) - strpos({text}, '{mark}') < 3 THEN {certain}
            WHEN {whole(f"-?{_DOUBTFUL}")} THEN {doubtful}
            WHEN {holds(powered)} THEN {Form.ODD} ELSE {certain} END"""

    point, marked = holds(r"\d\.\d"), holds(r"\d[.,]\d")
    return f"""WHEN {text} = '' THEN {Form.BLANK}
        WHEN strlen({text}) > {_LONGEST} THEN {Form.ODD}
        {plain(".", Form.POINT, Form.POINT_OR_GROUPED)}
        {plain(",", Form.COMMA, Form.COMMA_OR_GROUPED)}
        WHEN {whole(_dressed(_DOUBTFUL))} THEN {_DRESSED} +
            if({point}, {Form.POINT_OR_GROUPED}, {Form.COMMA_OR_GROUPED})
        WHEN {whole(_dressed(_number(".", ",")))} THEN {_DRESSED} +
            if({marked}, {Form.POINT}, {Form.EITHER})
        WHEN {whole(_dressed(_number(",", ".")))} THEN {_DRESSED + Form.COMMA}
        WHEN {whole(f" *{_MINUS} *")} THEN {Form.DASH}
        WHEN {whole(" *(?:NA|NULL|null)? *")} THEN {Form.BLANK}
        ELSE {Form.ODD}"""


def amount_cells(rows: FileRows, column: int, name: str) -> tuple[dict[str, str], dict[str, str]]:
    """What `FileRows.store` is to keep of a column, and what it is to work out first."""
    text, number, found = rows.texts[column], rows.numbers.get(column), f"{name}_found"
    digits = f"regexp_extract({text}, {literal(r'[0-9](?:.*[0-9])?')})"
    digits = f"""CASE WHEN regexp_matches({text}, '[0-9][^0-9.,]+[0-9]')
        THEN regexp_replace({digits}, '[^0-9.,]', '', 'g') ELSE {digits} END"""
    sign = f"if(regexp_matches({text}, '[-−–(]'), -1, 1)"
    value = f"""CASE
        WHEN {found} IN ({Form.EITHER}, {Form.POINT}, {Form.POINT_OR_GROUPED}) THEN {text}::DOUBLE
        WHEN {found} < {Form.BLANK} THEN replace({text}, ',', '.')::DOUBLE
        WHEN {found} = {Form.BLANK} THEN NULL
        WHEN {found} = {Form.ODD} THEN 'NaN'::DOUBLE
        WHEN {found} = {Form.DASH} THEN 0
        WHEN {found} - {_DRESSED} IN ({Form.COMMA}, {Form.COMMA_OR_GROUPED})
            THEN {sign} * replace(replace({digits}, '.', ''), ',', '.')::DOUBLE
        ELSE {sign} * replace({digits}, ',', '')::DOUBLE END"""
    held = f"WHEN {number} IS NOT NULL THEN {Form.EITHER}" if number else ""
    cells = {
        name: f"coalesce({number}, {value})" if number else value,
        f"{name}_form": f"({found} % {_DRESSED})::TINYINT",
    }
    return cells, {found: f"CASE {held} {_form(text)} END"}


def under_mark(name: str, mark: str) -> str:
    """SQL for a stored amount: null for a blank, and NaN if it is odd or does not suit the mark."""
    unsuited = Form.COMMA if mark == "." else Form.POINT
    grouped = Form.COMMA_OR_GROUPED if mark == "." else Form.POINT_OR_GROUPED
    return (
        f"(CASE {name}_form WHEN {unsuited} THEN 'NaN'::DOUBLE "
        f"WHEN {grouped} THEN round(1000 * {name}) ELSE {name} END)"
    )


class StoredAmounts:
    """A column that was stored by `amount_cells`, on the rows that pass the condition `among`."""

    def __init__(self, rows: FileRows, column: int, table: str, name: str, among: str) -> None:
        self._rows, self._column, self._table, self._name = rows, column, table, name
        self._form = f"{name}_form"
        query = f"SELECT {self._form}, min(rowid) FROM {table} WHERE {among} GROUP BY ALL"
        self._firsts: dict[int, int] = dict(rows.engine.rows(query))
        self._odd = rows.engine.name("odd")
        self._distinct: list[tuple[int, Datum]] = []
        if Form.ODD in self._firsts:
            self._find_odd(among)

    def examples(self) -> dict[Datum, int]:
        """The first cell of each usual form and each odd cell, with its position, in order."""
        usual = self._rows.fetch(at for form, at in self._firsts.items() if form != Form.ODD)
        found: dict[Datum, int] = {}
        cells = [(at, row[self._column]) for at, row in usual.items()]
        for at, cell in sorted([*cells, *self._distinct], key=lambda pair: pair[0]):
            found.setdefault(cell, at)
        return found

    def read(self, mark: str, odd: Callable[[Datum], float | None]) -> str:
        """As `under_mark`, once `odd` has given the amounts of the cells of no usual form."""
        name, engine = self._name, self._rows.engine
        if self._distinct:
            # Bound as a number, NaN would become null.
            values = [(at, None if (v := odd(c)) is None else repr(v)) for at, c in self._distinct]
            lookup = engine.table({"earliest": "BIGINT", "amount": "VARCHAR"}, values)
            engine.rows(
                f"UPDATE {self._table} SET {name} = amount::DOUBLE FROM {self._odd} "
                f"JOIN {lookup} USING (earliest) WHERE {self._table}.rowid = place"
            )
        return under_mark(name, mark)

    def _find_odd(self, among: str) -> None:
        """They are rare, so the file is read again for them, and their text is not stored."""
        rows = self._rows
        rows.engine.rows(
            f"CREATE TABLE {self._odd} AS SELECT place, {rows.texts[self._column]} AS cell, "
            f"min(place) OVER (PARTITION BY cell) AS earliest FROM {rows.numbered} WHERE place IN "
            f"(SELECT rowid FROM {self._table} WHERE {self._form} = {Form.ODD} AND {among})",
            **rows.bound,
        )
        query = f"SELECT place, cell FROM {self._odd} WHERE place = earliest ORDER BY place"
        cursor = rows.engine.db.execute(query)
        while batch := cursor.fetchmany(_BATCH):
            self._distinct += [(at, to_cell(cell)) for at, cell in batch]
            # This is the wrong column, or one of percentages: the rest need not be fetched.
            if len(batch) == _BATCH and not any(readings(c) for _, c in self._distinct[-100:]):
                break
