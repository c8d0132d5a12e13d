"""Rows that share a cell: claims and chosen covers add up, but lines and measures must not mix."""

import re
from dataclasses import replace

from solvency.arrays import Indices
from solvency.errors import InputError
from solvency.readers.options import ReadOptions
from solvency.readers.sheets.amounts import is_text
from solvency.readers.sheets.cells import Datum, Remarks, quoted, quotes
from solvency.readers.sheets.periods import is_dated, meanings, plain_words
from solvency.readers.tables.coded import Coded, count_distinct, joint
from solvency.readers.tables.entries import Entries, Labels
from solvency.readers.tables.roles import LongTable, Roles, words_of
from solvency.readers.tables.where import find_column, listed_columns, names_of_rows
from solvency.readers.tables.year_parts import is_part, part_unit

_MANY = 1_000  # more values than any spellings of a status, or of the parts of a year
_FEW = 20  # a column with no more values than this sorts rows into kinds
_STATUS = re.compile(
    r"(re-? ?)?(open|ouvert|ge?offnet|offen|eroffnet|abiert|apert)\w*|clos\w*|(un)?settled|pending"
    r"|finali[sz]ed|\w*geschlossen|erledigt|en cours|ferme|cerrad[oa]|chius[oa]|gesloten|"
)
_STATUS_HEADING = re.compile(r"\b(open|closed|settled)\b")
_POLICY = re.compile(
    r"\b(policy|invoice|voucher|cheque|transaction|payment) (id|no|nr|num\w*|ref\w*)\b"
)


def check_one_book(table: LongTable, rows: Indices, roles: Roles) -> None:
    """Books whose periods are written in different ways are no slip in a cell."""
    for axis in (roles.origin, roles.time):
        kinds = table.column(rows, axis, "day").merged(_kind_of)
        if len(kinds.firsts) == 1:
            continue
        for column in _other_columns(table, roles):
            cells = table.column(rows, column)
            count = len(cells.firsts)
            if count > min(_FEW, len(rows) / 3) or count_distinct(cells.codes, kinds.codes) > count:
                continue
            if _are_books(
                set(zip(cells.kinds, map(_kind_of, kinds.fetch(cells.firsts)), strict=True))
            ):
                raise InputError(
                    f"the file has several books, which write {quoted(table.headings[axis])} in "
                    f"different ways. Use `where` to choose a {quoted(table.headings[column])} "
                    f"from {quotes(cells.kinds)}."
                )


def _kind_of(label: Datum) -> str:
    return min((period.kind for period in meanings(label).values()), default="")


def _are_books(books: set[tuple[Datum, str]]) -> bool:
    return all(cell != "" and kind and not is_dated(cell) for cell, kind in books)


def _other_columns(table: LongTable, roles: Roles) -> list[int]:
    used = {roles.origin, roles.time, roles.value, roles.claim, *roles.parts.values()}
    return [i for i, heading in enumerate(table.headings) if heading != "" and i not in used]


def with_shares(
    entries: Entries,
    table: LongTable,
    rows: Indices,
    roles: Roles,
    options: ReadOptions,
    remarks: Remarks,
) -> Entries:
    """The entries, with the claim or cover of each where amounts to date are to be added up."""
    chosen = {find_column(table.headings, name, "where") for name in options.where}
    shares = listed_columns(table.headings, options.where)
    origins = _exact(entries.origins, table, rows, roles.origin)
    pairs = joint(origins, _exact(entries.times, table, rows, roles.time))
    claims = roles.claim is not None and (
        roles.claim in roles.stated or _recur(table.column(rows, roles.claim), origins)
    )
    if claims and roles.claim is not None:
        shares.append(roles.claim)
    keys = joint(pairs, *(table.column(rows, column).codes for column in shares))
    repeated = count_distinct(keys) < len(rows)
    # Dates of loss differ, and still fall in one origin.
    dated = any(period.kind == "day" for period in meanings(entries.origins.labels[0]).values())
    adding = not options.cumulative or (claims and (dated or count_distinct(pairs) < len(rows)))
    for column in _other_columns(table, roles):
        heading, cells = table.headings[column], table.column(rows, column)
        count = len(cells.firsts)
        if column in chosen or not 1 < count <= len(rows) / (2 if options.cumulative else 3):
            continue
        parts_cells = repeated and count_distinct(keys, cells.codes) == len(rows)
        if count > _MANY and not parts_cells:  # nothing below would be said of it
            continue
        kinds = cells.kinds
        status, own = _is_status(heading, kinds), _belong_to_origins(cells, origins)
        if options.cumulative and parts_cells:
            if not status:
                raise InputError(_several(heading, kinds, claims=own and not claims))
            shares.append(column)
        elif adding and _divides_years(heading, kinds) and (parts_cells or options.first_age):
            remarks.warn(
                "parts_of_year_ignored",
                f"{quoted(heading)} was not used, so the rows of each period were added up whole. "
                "If the data stop part way through a period, that is wrong: give each payment's "
                "date or quarter in one column, as 2024Q2.",
            )
        elif status or own or _POLICY.search(words_of(heading)) or all(map(is_dated, kinds)):
            continue
        elif adding and (parts_cells or (len(kinds) <= _FEW and any(map(is_text, kinds)))):
            remarks.warn(
                "mixed_rows",
                f"Rows of different kinds were added together: {quoted(heading)} holds "
                f"{quotes(kinds)}. That is right if all are amounts of this triangle. If some "
                "are of another line or measure, list the ones to keep under `where`.",
            )
    if not (options.cumulative and shares):
        return entries
    names = names_of_rows(
        [table.headings[i] for i in shares], [table.column(rows, i) for i in shares]
    )
    return replace(entries, shares=names, claims=claims)


def _exact(axis: Labels, table: LongTable, rows: Indices, column: int) -> Indices:
    """Each row's label, where two times of one day are two labels."""
    timed = any(":" in label for label in axis.labels if isinstance(label, str))
    return table.column(rows, column).codes if timed else axis.index


def _several(heading: Datum, kinds: list[Datum], *, claims: bool) -> str:
    if claims:
        return (
            f"rows of one origin and period differ by {quoted(heading)}. If those are claims, "
            "name that column as `columns: {claim: ...}` to add them up."
        )
    return (
        f"the file has several triangles. Use `where` to choose a {quoted(heading)} from "
        f"{quotes(kinds)}, or to list those that add up to this one."
    )


def _recur(cells: Coded, origins: Indices) -> bool:
    """A claim comes back at later dates; a count of claims, which may be headed alike, moves on."""
    return count_distinct(cells.codes, origins) <= 0.8 * len(cells)


def _belong_to_origins(cells: Coded, origins: Indices) -> bool:
    """A claim has one origin, where a line or a measure has many."""
    several = bool((origins != origins[0]).any())
    return several and count_distinct(cells.codes, origins) == len(cells.firsts)


def _divides_years(heading: Datum, kinds: list[Datum]) -> bool:
    return all(is_part(kind, part_unit(words_of(heading))) for kind in kinds)


def _is_status(heading: Datum, kinds: list[Datum]) -> bool:
    """Open and closed claims are one book."""
    if len(kinds) > _MANY:
        return False
    words = set(map(plain_words, kinds))
    flags = words <= {"", "y", "n", "yes", "no", "true", "false", "0", "1"}
    return (
        all(map(_STATUS.fullmatch, words))
        or {"o", "c"} <= words <= {"o", "c", "r", ""}
        or (flags and bool(_STATUS_HEADING.search(words_of(heading))))
    )
