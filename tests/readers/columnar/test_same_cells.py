"""The queries must read each amount, date and row as the reader of small files does."""

import csv
import io
import math
import random
from datetime import date, timedelta
from itertools import product

import pytest

from solvency.readers.columnar.amounts import Form, StoredAmounts, amount_cells
from solvency.readers.columnar.engine import started
from solvency.readers.columnar.scan import Headings, scanned
from solvency.readers.columnar.sources import TextFile
from solvency.readers.options import FileOptions
from solvency.readers.sheets.amounts import readings
from solvency.readers.sheets.cells import Remarks, to_cell
from solvency.readers.sheets.delimited import read_delimited
from solvency.readers.sheets.periods import meanings

NUMBERS = [
    "0", "7", "007", "1234", "1.5", "1,5", ".5", ",5", "1.", "1.234", "1,234", "0.123", "0,123",
    "1234.567", "12.3456", "123,456.78", "123.456,78", "1,234,567", "1.234.567", "1 234",
    "1 234,5", "1\xa0234\xa0567,89", "1\u202f234.5", "1'234.50", "1’234", "1 234.567",
    "12,34,567.8", "12.34.567", "1,23", "1,2345", "1,234 567", "12 34", "1e3", "1.5E+06", "1,5e-2",
    "1.234e2", "1.5e1", "1.2e+2", "1_000", "0.1000000000000000055511",
    "１２", "-", "–", "--", "nil",
    "", "NA", "NULL", "n/a", "inf", "1²", "0x10", "5%",
]  # fmt: skip
DRESSES = [
    "{}", "-{}", "+{}", "−{}", "- {}", "({})", "( {} )", "{}-", "{} -", "-{}-", "(-{})", "€{}",
    "€ {}", "{} €", "{}\xa0zł", "-${}", "$-{}", "(£{})", "£({})", "({}) EUR", "{}- EUR", "{} EUR-",
    "kr. {}", "{} kr.", "Fr.{}-", "-{} Kč", "US$ {}", " {} ", "'{}", "={}", "{} CR", "€{}€",
    "eur {}",
]  # fmt: skip


def write(folder, rows):
    path = folder / "cells.csv"
    with path.open("w", encoding="utf-8", newline="") as out:
        csv.writer(out).writerows(rows)
    return path


def stored(engine, path):
    rows = TextFile(path, FileOptions(separator=","), Remarks()).rows(engine, 0, 10**6)
    return rows, rows.store(*amount_cells(rows, 1, "paid"))


@pytest.mark.parametrize("mark", [".", ","])
def test_amounts(tmp_path, mark):
    draw = random.Random(1)
    cells = [dress.format(number) for dress, number in product(DRESSES, NUMBERS)]
    cells += [
        "".join(draw.choices("0112345.,.,-() €e'", k=draw.randint(1, 8))) for _ in range(20_000)
    ]
    path = write(tmp_path, [["row", "paid"], *enumerate(cells)])

    def expected(cell):
        value = readings(cell).get(mark)
        return math.nan if value is None else None if math.isnan(value) else value

    with started([path]) as engine:
        rows, table = stored(engine, path)
        amounts = StoredAmounts(rows, 1, table, "paid", "true").read(mark, expected)
        found = engine.rows(f"SELECT {amounts}, paid_form FROM {table} ORDER BY rowid")

    marks = {Form.POINT: {"."}, Form.COMMA: {","}}
    for cell, (amount, form) in zip(cells, found, strict=True):
        read = readings(to_cell(cell))
        value = expected(to_cell(cell))
        assert amount == value or repr(amount) == repr(value), cell
        assert form == Form.ODD or set(read) == marks.get(form, {".", ","}), cell
        assert form != Form.EITHER or read["."] == read[","], cell


def test_usual_amounts_never_reach_python(tmp_path):
    cells = [
        "1.234,56",
        "(1,234.56)",
        "1\u202f234,56 €",
        "12.50-",
        "$1,234",
        " -  ",
        "1.2E+06",
        "NULL",
    ]
    path = write(tmp_path, [["row", "paid"], *enumerate(cells)])
    with started([path]) as engine:
        _, table = stored(engine, path)
        assert engine.rows(f"SELECT rowid FROM {table} WHERE paid_form = {Form.ODD}") == []


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y", ""]
)
def test_dates(tmp_path, form):
    times = ["", " 23:59", "T00:00:00Z", " 1:02:03 PM", "T23:30:00.123-05:00", " 00:10:00+01"]
    times += ["  9:05\u202fam", " 10:00:00 UTC ", "*"]
    days = [date(2019, 12, 25) + timedelta(7 * i) for i in range(90)]
    texts = [f"{day:{form}}" if form else str((day - date(1899, 12, 30)).days) for day in days]
    texts = [text + times[i % len(times)] for i, text in enumerate(texts)]
    path = write(tmp_path, [["a", "b", "c"], *([text, text, 1] for text in texts)])
    headings = Headings(origin="a", valuation="b", paid="c")

    with scanned([path], FileOptions(separator=","), headings, Remarks()) as scan:
        found = scan.db.execute(
            "SELECT origin, valuation FROM movements ORDER BY file_row"
        ).fetchall()

    assert found == [(day, day) for day in days]
    for text, day in zip(texts, days, strict=True):
        assert meanings(day)[""] in meanings(to_cell(text)).values()


@pytest.mark.parametrize("seed", range(40))
def test_rows(tmp_path, seed):
    draw = random.Random(seed)
    cells = ["", " ", "a", "é b", '"a"', '""', '"a,b"', '"a""b"', '5"', 'a"b"', '="7"', "#x", "\\"]
    odd = [' "a,b"', '"a" ', '"a\nb"', '"a"b', "a,b", "\n"]
    cells = draw.sample(cells, 4) + draw.sample(odd, seed % 2)
    out = io.StringIO(newline=draw.choice(["\n", "\r\n"]))
    out.write("a,b,c\n" + "1,2,3\n" * 30)
    out.writelines(",".join(draw.choices(cells, k=3)) + "\n" for _ in range(20))
    (path := tmp_path / "rows.csv").write_bytes(out.getvalue().encode())
    options = FileOptions(separator=",")
    expected = read_delimited(path.read_bytes(), options, Remarks()).rows[1:]

    with started([path]) as engine:
        rows = TextFile(path, options, Remarks()).rows(engine, 0, 10**6)
        found = rows.fetch(range(rows.count))

    padded = ([*row, "", "", ""][:3] for row in expected)
    assert list(found.values()) == [[cell.replace("\n", " ") for cell in row] for row in padded]
