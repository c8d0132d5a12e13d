"""A listing's files become one table, or their bad rows are refused by name."""

import subprocess
import sys
import tempfile
from datetime import date, datetime
from decimal import Decimal

import pandas as pd
import pytest

from solvency import InputError
from solvency.readers.columnar import headed_file, limits
from solvency.readers.columnar.scan import Headings, check_size, scanned
from solvency.readers.options import FileOptions
from solvency.readers.sheets.cells import Remarks
from tests.readers.files import text_of, write_xlsx

HEADER = ["Claim", "Line", "Loss date", "Booked", "Paid", "Reserve"]
ROWS = [
    ["A1", "Motor", "2021-03-04", "2021-05-06", "1200.5", "300"],
    ["A1", "Motor", "2021-03-04", "2022-01-31", "-20", "-300"],
    ["B2", "Bâtiment", "2022-12-31", "2023-01-01", "0", "75.25"],
]
EXPECTED = [
    ("A1", date(2021, 3, 4), date(2021, 5, 6), 1200.5, 300),
    ("A1", date(2021, 3, 4), date(2022, 1, 31), -20, -300),
    ("B2", date(2022, 12, 31), date(2023, 1, 1), 0, 75.25),
]
HEADINGS = Headings(
    origin="loss_date",
    valuation="booked",
    paid="PAID",
    case_movement="reserve",
    claim="claim",
    keys=("line",),
    optional_keys=("currency",),
)
TEXT = text_of([HEADER, *ROWS])
COLUMNS = "claim, origin, valuation, paid, case_movement"


def write(folder, content, name="claims.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(*paths, remarks=None, columns=COLUMNS, **options):
    with scanned(paths, FileOptions(**options), HEADINGS, remarks or Remarks()) as scan:
        return scan.db.execute(
            f"SELECT {columns} FROM movements ORDER BY file, file_row"
        ).fetchall()


def problems(*paths, **options):
    with pytest.raises(InputError) as error:
        read(*paths, **options)
    return [text.replace(f"{paths[0].parent}/", "") for text in error.value.problems]


def frame():
    table = pd.DataFrame(ROWS, columns=HEADER)
    table[["Paid", "Reserve"]] = table[["Paid", "Reserve"]].astype(float)
    table["Loss date"] = pd.to_datetime(table["Loss date"])
    return table


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.rstrip(),
        TEXT + "\n\n\x1a",
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n", "\r\n", 2),
        TEXT.replace("\n", "\n\n"),
        TEXT.replace("\n", ",\n"),
        TEXT.replace("\n", ",\n").replace(",\n", "\n", 1),
        TEXT.replace(",", " , "),
        TEXT.replace(",", ";").replace(".", ","),
        TEXT.replace(",", "\t").encode("utf-16"),
        TEXT.replace(",", "|").encode("cp1252"),
        TEXT.encode("utf-8-sig"),
        "sep=^\n" + TEXT.replace(",", "^"),
        'Claims, "all" lines\n\nAs at 2023-12-31\n' + TEXT + ",,,,,\n",
        "".join('"' + '","'.join(row) + '"\r\n' for row in [HEADER, *ROWS]).encode("utf-8-sig"),
        TEXT.replace("Motor", '"Motor,\nprivate ""A"""'),
        TEXT.replace("Motor", ' "Motor, private"'),
        TEXT.replace("Motor", '5" pipe'),
        TEXT.replace("A1", '="A1"', 1).replace("B2", "'B2"),
        TEXT.replace("A1", "#1").replace("#1", "A1 "),
        TEXT.replace("-04,", "-04T23:59:59-05:00,").replace("-06,", "-06 1:05 PM,"),
    ],
)
def test_a_text_file_is_read_however_it_was_saved(tmp_path, content):
    assert read(write(tmp_path, content)) == EXPECTED


def test_files_of_any_format_and_order_of_columns_are_joined(tmp_path):
    text = write(tmp_path, text_of([HEADER[::-1], ROWS[0][::-1]]))
    frame()[1:2].to_parquet(tmp_path / "b.parquet")
    cells = ["B2", "x", datetime(2022, 12, 31, 23), date(2023, 1, 1), "", 75.25]
    book = write_xlsx(tmp_path, Notes=[["Read me"]], Claims=[["Title"], HEADER, cells])
    remarks = Remarks()

    assert read(text, tmp_path / "b.parquet", book, remarks=remarks) == EXPECTED
    assert "triangle.xlsx: Blank amounts under 'Paid', taken as 0: 1." in remarks.notes
    assert remarks.messages == []


def test_a_claim_number_saved_as_a_float_is_the_same_claim(tmp_path):
    rows = [[claim, *ROWS[0][1:]] for claim in ("70", "70.0", "A7.0", "7.10")]
    found = read(write(tmp_path, text_of([HEADER, *rows])), columns="claim")
    assert found == [("70",), ("70",), ("A7.0",), ("7.10",)]


@pytest.mark.parametrize("kinds", [50, 11_000])
def test_where_takes_many_values_from_many(tmp_path, kinds):
    path = write(
        tmp_path, text_of([HEADER, *([i, f"L{i}", 2021, 2022, i, 0] for i in range(kinds))])
    )
    with scanned([path], FileOptions(), HEADINGS, Remarks()) as scan:
        for count in (3, 30):
            bound = {}
            test = scan.matching({"line": [f"l{i}" for i in range(count)]}, bound)
            found = scan.db.execute(f"SELECT sum(paid) FROM movements WHERE {test}", bound)
            assert found.fetchall() == [(sum(range(count)),)]


def test_a_workbooks_numbers_need_no_decimal_mark(tmp_path):
    book = write_xlsx(tmp_path, Claims=[HEADER, [7, "x", 44259, 20210506, 1.234, "1.000,5"]])
    assert read(book) == [("7", date(2021, 3, 4), date(2021, 5, 6), 1.234, 1000.5)]


@pytest.mark.parametrize("workbook", [True, False])
def test_rows_below_a_range_are_counted(tmp_path, workbook):
    rows = [[""] * 7, *(["x", *row] for row in [HEADER, *ROWS])]
    path = write_xlsx(tmp_path, Claims=rows) if workbook else write(tmp_path, text_of(rows))
    remarks = Remarks()

    assert read(path, range="B2") == EXPECTED
    assert read(path, range="B2:G4", remarks=remarks) == EXPECTED[:2]
    assert "not read: 1." in remarks.messages[0].text


def test_parquet_types(tmp_path):
    table = frame()
    table["Claim"] = [2.0**53, 2.0**53, 7.0]
    table["Paid"] = pd.Series([1.234, 0.1, None], dtype="Float32")
    table["Reserve"] = [Decimal("1.250"), Decimal("2.000"), Decimal("-3.125")]
    table["Loss date"] = table["Loss date"].dt.tz_localize("Europe/Paris")
    table.to_parquet(tmp_path / "a.parquet")

    assert read(tmp_path / "a.parquet", columns="claim, origin, paid, case_movement") == [
        (str(2**53), date(2021, 3, 4), 1.234, 1.25),
        (str(2**53), date(2021, 3, 4), 0.1, 2),
        ("7", date(2022, 12, 31), 0, -3.125),
    ]


def test_instants_with_no_zone_and_nan_in_parquet(tmp_path):
    import pyarrow as pa
    import pyarrow.parquet as pq

    table, path, remarks = frame(), tmp_path / "a.parquet", Remarks()
    table["Loss date"] = table["Loss date"].dt.tz_localize("UTC")
    bare = pa.Table.from_pandas(table).replace_schema_metadata()
    pq.write_table(bare, path)
    assert read(path, remarks=remarks) == EXPECTED
    assert [message.code for message in remarks.messages] == ["days_in_utc"]

    pq.write_table(bare.set_column(4, "Paid", pa.array([1, float("nan"), float("inf")])), path)
    assert [text[:40] for text in problems(path)] == [
        "a.parquet, row 2, column 'Paid' holds 'n",
        "a.parquet, row 3, column 'Paid' holds 'i",
    ]


@pytest.mark.parametrize(
    ("origin", "valuation", "options", "days", "months"),
    [
        ("2021", "2022", {}, ("2021-01-01", "2022-12-31"), (12, 12)),
        ("2021Q3", "Feb 2024", {}, ("2021-07-01", "2024-02-29"), (3, 1)),
        ("2021H2", "2021-07-01", {}, ("2021-07-01", "2021-07-01"), (6, 0)),
        ("FY2021", "FY2021", {"year_end": 3}, ("2020-04-01", "2021-03-31"), (12, 12)),
        ("01/02/2021", "13/02/2021", {}, ("2021-02-01", "2021-02-13"), (0, 0)),
        ("03/02/2021", "04/02/2021", {"day_first": False}, ("2021-03-02", "2021-04-02"), (0, 0)),
    ],
)
def test_periods(tmp_path, origin, valuation, options, days, months):
    path = write(tmp_path, text_of([HEADER, ["A", "x", origin, valuation, 1, 2]]))
    with scanned([path], FileOptions(**options), HEADINGS, Remarks()) as scan:
        assert (
            scan.db.execute("SELECT origin::TEXT, valuation::TEXT FROM movements").fetchone()
            == days
        )
        assert (scan.origin_months, scan.valuation_months) == months


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (
            "C,x,2021-02-30,2022-01-01,1,2",
            ", column 'Loss date' holds '2021-02-30', which is not a",
        ),
        ("C,x,2021-01-01,,1,2", ", column 'Booked' is blank"),
        (
            "C,x,1900-01-01,2022-01-01,1,2",
            ", column 'Loss date' holds '1900-01-01', which is not in",
        ),
        ("C,x,2021-01-01,9999-12-31,1,2", ", column 'Booked' holds '9999-12-31', which is not in"),
        ("C,x,2021-01-02,2021-01-01,1,2", ", column 'Booked' holds '2021-01-01', which is before"),
        ("C,x,2021-01-01,2022-01-01,ten,2", ", column 'Paid' holds 'ten', which is not an amount"),
        ("C,x,2021-01-01,2022-01-01,1,NaN", ", column 'Reserve' holds 'NaN'"),
        ("C,x,2021-01-01,2022-01-01,inf,2", ", column 'Paid' holds 'inf'"),
        ("C,x,2021-01-01,2022-01-01,#N/A,2", ", column 'Paid' holds '#N/A', a spreadsheet error"),
        ("C,x,2021-01-01,2022-01-01,1e999,2", ", column 'Paid' holds '1e999', which is over"),
        ("C,x,2021-01-01,2022-01-01,-1e16,2", ", column 'Paid' holds '-1e16', which is over"),
        (" ,x,2021-01-01,2022-01-01,1,2", ", column 'Claim' has no claim number"),
        ("1.23E+11,x,2021-01-01,2022-01-01,1,2", ", column 'Claim' has a claim number that a"),
        ("Total,x,2021-01-01,2022-01-01,1,2", ", column 'Claim' marks a total"),
        ("C,x,2021-01-01,2022-01-01,1,234,", " has 7 cells, but the header has 6"),
        ("C,x,2021-01-01,2022-01-01,1", " has 5 cells"),
        ('C,"x,2021-01-01,2022-01-01,1,2', " has a quote that is not closed"),
        ("Grand total,,,,1,2", " is a total"),
        (",".join(HEADER), " repeats the header"),
    ],
)
@pytest.mark.parametrize("above", ["", 'Title\n\n"Two\nlines"\n'])
def test_a_bad_row_is_named_as_a_spreadsheet_numbers_it(tmp_path, row, said, above):
    path = write(tmp_path, f"{above}{TEXT}{row}\n{text_of(ROWS)}")
    (problem,) = problems(path)
    assert problem.startswith(f"claims.csv, row {8 if above else 5}{said}")


def test_two_stray_quotes_do_not_swallow_the_rows_between(tmp_path):
    text = TEXT.replace("Motor", '"Motor', 1).replace("Bâtiment", 'Bâtiment"')
    assert "row 2 has a quote that is not closed" in problems(write(tmp_path, text))[0]


def test_bad_rows_of_several_files_are_listed_and_the_rest_counted(tmp_path):
    bad = "C,x,soon,2022-01-01,1,2\n\nC,x\n"
    found = problems(
        write(tmp_path, TEXT + bad, "a.csv"), write(tmp_path, TEXT + bad * 20, "b.csv")
    )
    starts = ["a.csv, row 5,", "a.csv, row 7 ", "b.csv, row 5,"]
    assert [text[:13] for text in found[:3]] == starts
    assert found[10:] == ["32 more rows are bad too, and not listed."]


def test_rows_are_numbered_across_blocks_of_a_large_file(tmp_path):
    pair = text_of(ROWS[:1]) + 'A1,"two\nlines",2021-03-04,2021-05-06,1,2\n\n'
    plain = text_of(ROWS[:1]) * 100_000
    path = write(tmp_path, TEXT + pair * 30_000 + plain + "C,x,2021-01-01,2022-01-01,?,2\n")
    assert problems(path)[0].startswith("claims.csv, row 190005, column 'Paid'")


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("", {}, "the file is empty"),
        (text_of([HEADER]), {}, "there are no rows under the header"),
        (TEXT.replace("Paid", "Payd"), {}, "`columns.paid` names 'PAID', but the headings are"),
        (TEXT.replace("Line", "paid"), {}, "names 'line'"),
        (text_of(ROWS), {}, "no row among the first 60 has the headings"),
        (TEXT, {"sheet": "A"}, "Remove `sheet`"),
        (TEXT, {"decimal": ","}, "does not suit the decimal mark ','"),
        (TEXT.replace("-20", '"-2,5"'), {}, "they need different decimal marks"),
        (text_of([HEADER, ["A", "x", 2021, 2022, "1.234", 0]], ";"), {}, "Set `decimal`"),
        (text_of([HEADER, ["A", "x", "02/03/2021", "04/05/2021", 1, 0]]), {}, "Set `day_first`"),
        (text_of([HEADER, ["A", "x", "FY21", "FY22", 1, 0]]), {}, "a fiscal year"),
        (text_of([HEADER, ["A", "x", 1, 2, 1, 0]]), {}, "row 2, column 'Loss date' holds '1'"),
        (TEXT.replace("\n", ",\n").replace("75.25,", "75,25"), {}, "more cells than headings"),
        (b"PAR1\x15damaged", {}, "the file cannot be read"),
    ],
)
def test_faults_of_a_whole_file(tmp_path, text, options, said):
    first = problems(write(tmp_path, text), **options)[0]
    assert first.startswith("claims.csv")
    assert said in first


def test_where_matches_as_in_a_triangle_file(tmp_path):
    odd = "x'); DROP TABLE movements; --"
    lines = ["Motor  Liability", " motor_liability", "STRASSE", odd, "", "7"]
    rows = [["A", line, 2021, 2022, 2**i, 0] for i, line in enumerate(lines)]
    table = frame().assign(Line=[7.0, 7.5, None], Paid=[64, 128, 256])
    table.to_parquet(tmp_path / "b.parquet")
    paths = [write(tmp_path, text_of([HEADER, *rows])), tmp_path / "b.parquet"]

    with scanned(paths, FileOptions(), HEADINGS, Remarks()) as scan:

        def paid(*values):
            bound = {}
            query = (
                f"SELECT sum(paid) FROM movements WHERE {scan.matching({'LINE': values}, bound)}"
            )
            return scan.db.execute(query, bound).fetchone()[0]

        assert [paid("motor liability"), paid("Straße"), paid(odd), paid("")] == [3, 4, 8, 272]
        assert [paid("7"), paid("7.0"), paid("7.50"), paid("none")] == [96, 96, 128, None]
        assert (scan.has("Line"), scan.has("currency")) == (True, False)
        assert scan.places("paid IN (2, 128)", {}) == [f"{paths[0]}, row 3", f"{paths[1]}, row 2"]


def test_overlapping_exports_draw_a_warning(tmp_path):
    first, remarks = write(tmp_path, TEXT, "a.csv"), Remarks()
    second = write(tmp_path, text_of([HEADER, ["C", *ROWS[0][1:]], *ROWS[1:]]), "b.csv")

    assert len(read(first, second, remarks=remarks)) == 6
    (message,) = remarks.messages
    assert message.text.startswith("Rows of b.csv that are also in a.csv")
    assert ": 2, such as its row 3." in message.text
    assert "listed twice" in problems(first, first)[0]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such names")
@pytest.mark.parametrize("name", ["c*.csv", "c[1].csv", "c?.csv", "paid=9/it's.csv.gz"])
def test_a_file_name_is_only_a_name(tmp_path, name):
    (tmp_path / "paid=9").mkdir()
    write(tmp_path, TEXT.replace("300", "999"), "c1.csv")
    assert read(write(tmp_path, TEXT, name)) == EXPECTED


def test_the_engine_is_shut_in_and_leaves_nothing(tmp_path, monkeypatch, capfd):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    path, other = write(tmp_path, TEXT.encode("utf-16")), write(tmp_path, TEXT, "other.csv")

    with (
        pytest.raises(InputError, match="Permission"),
        scanned([path], FileOptions(), HEADINGS, Remarks()) as scan,
    ):
        for name in ("enable_external_access", "autoload_known_extensions"):
            assert scan.db.execute("SELECT current_setting(?)", [name]).fetchone() == (False,)
        assert list(temporary.iterdir())
        scan.db.execute("SELECT * FROM read_csv(?)", [str(other)])

    assert list(temporary.iterdir()) == []
    assert capfd.readouterr() == ("", "")


def test_limits(tmp_path, monkeypatch):
    path = write(tmp_path, TEXT)
    frame().to_parquet(tmp_path / "a.parquet")
    assert check_size(path) == len(TEXT.encode())
    assert "Did you mean 'claims.csv'?" in problems(tmp_path / "claim.csv")[0]
    assert "this is a folder" in problems(tmp_path)[0]
    monkeypatch.setattr(headed_file, "MAX_ROWS", 2)
    for each in (path, tmp_path / "a.parquet", write(tmp_path, "Title\n" + TEXT, "b.csv")):
        assert "over the limit of 2 rows" in problems(each)[0]
    monkeypatch.setattr(limits, "MAX_LARGE_BYTES", 10)
    assert "over the size limit" in problems(path)[0]


def test_duckdb_is_not_imported_until_it_is_used():
    code = "import sys, solvency.readers.read, solvency.readers.columnar.scan\n"
    code += "print('duckdb' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
