"""Number formats, encodings and workbooks, and the limits on them."""

import zipfile
from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

from solvency import InputError, read_triangle
from solvency.readers.sheets import source, workbook
from solvency.readers.sheets.amounts import readings
from tests.readers.files import EXPECTED, YEARS, long, same_amounts, wide, write_text, write_xlsx

WORKBOOKS = Path(__file__).parent / "workbooks"


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,234,567.5", ".", 1234567.5),
        ("12,34,567.5", ".", 1234567.5),
        ("1.234.567,5", ",", 1234567.5),
        ("1’234.5", ".", 1234.5),
        ("1 234,567", ",", 1234.567),
        ("0.123", ".", 0.123),
        ("(£1,234.50)", ".", -1234.5),
        ("$(1,234.50)", ".", -1234.5),
        ("-1.234,50 €", ",", -1234.5),
        ("EUR 12,5", ",", 12.5),
        ("−12.5", ".", -12.5),
        ("12,5-", ",", -12.5),
        ("1.2E+06", ".", 1.2e6),
    ],
)
def test_an_amount_has_one_reading(text, mark, value):
    assert readings(text) == {mark: value}


@pytest.mark.parametrize("text", ["1,2,3", "1.234.56", "12 34", "--5", "(-5)", "5k", "inf", "1_0"])
def test_malformed_amounts_have_none(text):
    assert readings(text) == {}


def test_decimal_settles_ambiguous_amounts(read, refusal):
    rows = wide(amount=lambda value: f"{value:,}")

    assert "`decimal`" in refusal(rows, separated_by=";")
    assert read(rows, separated_by=";", decimal=".") == EXPECTED
    assert same_amounts(read(rows, separated_by=";", decimal=","), EXPECTED.values / 1000)
    assert "`decimal`" in read(rows).warnings[0]


def test_mixed_decimal_marks_are_refused(refusal):
    rows = wide(amount=lambda value: f"{value},5" if value == 2200 else f"{value}.5")

    assert "'2200,5'" in refusal(rows, separated_by=";")
    assert "does not suit" in refusal(rows, separated_by=";", decimal=".")


@pytest.mark.parametrize(
    ("encoding", "line"),
    [
        ("cp1252", "Responsabilité"),
        ("utf-16-le", "Łódź"),
        ("utf-16-be", "Łódź"),
        ("utf-32", "Łódź"),
        ("cp1251", "Страхование ответственности"),
        ("cp932", "自動車保険の支払い"),
    ],
)
def test_encodings(read, tmp_path, encoding, line):
    header, *body = long()
    path = write_text(tmp_path, [["line", *header], *([line, *row] for row in body)], ";", encoding)

    assert read(path, where={"line": line}) == EXPECTED


def test_a_missing_file_and_an_unknown_option_are_input_errors(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: the file does not exist"):
        read_triangle(tmp_path / "gone.csv", cumulative=True)
    with pytest.raises(InputError, match="folder"):
        read_triangle(tmp_path, cumulative=True)
    with pytest.raises(InputError, match="layout"):
        read_triangle(tmp_path, cumulative=True, layout="tall")


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_a_spreadsheet(suffix):
    path = WORKBOOKS / f"claims.{suffix}"

    assert read_triangle(path, cumulative=True, sheet="paid") == EXPECTED
    with pytest.raises(InputError, match=r"'Broken': cell D3 \(origin 2022.*#DIV/0!"):
        read_triangle(path, cumulative=True, sheet="Broken")
    with pytest.raises(InputError, match="`sheet` to one of 'Paid', 'Broken'"):
        read_triangle(path, cumulative=True)


def test_hidden_sheets_and_notes_are_passed_over(read, tmp_path):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    dates = [datetime(year, 1, 1) for year in YEARS]
    path = write_xlsx(tmp_path, hide, Notes=[["Read me"]], Old=wide(), Paid=wide(dates))

    assert read(path) == read(path, sheet="Old") == EXPECTED


def test_a_wrong_sheet_is_refused_with_the_right_ones(refusal, tmp_path):
    assert "'Paid'" in refusal(write_xlsx(tmp_path, Paid=wide()), sheet="Payd")
    assert "no sheets" in refusal(wide(), sheet="Paid")


def test_formulas_that_were_never_calculated_are_refused(refusal, tmp_path):
    rows = wide(amount=lambda value: "=1+1" if value == 2500 else value)
    with xlsxwriter.Workbook(tmp_path / "zeros.xlsx") as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)

    assert "let it calculate" in refusal(write_xlsx(tmp_path, Paid=rows))
    assert "let it calculate" in refusal(tmp_path / "zeros.xlsx")


def test_one_far_away_cell_is_refused_before_memory_is_taken(refusal, tmp_path):
    path = write_xlsx(tmp_path, lambda book: book["Paid"].cell(1048576, 16384, 1), Paid=wide())

    assert "XFD1048576" in refusal(path)


def test_repeated_ods_cells_are_refused_before_they_are_expanded(refusal, tmp_path):
    with zipfile.ZipFile(tmp_path / "wide.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="999999"><table:table-cell '
            'table:number-columns-repeated="9999" office:value="1"/>'
            "</table:table-row></table:table>",
        )

    assert "5,000,000 cells" in refusal(tmp_path / "wide.ods")


def test_size_limits(refusal, tmp_path, monkeypatch):
    assert "5,000,000 cells" in refusal("1,2\n" + "," * 5_000_000)
    monkeypatch.setattr(workbook, "MAX_UNPACKED", 1000)
    assert "unpacked" in refusal(write_xlsx(tmp_path, Paid=wide()))
    monkeypatch.setattr(source, "MAX_BYTES", 20)
    assert "size limit" in refusal(wide())


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_truncated_workbook_is_refused(refusal, tmp_path, suffix):
    path = tmp_path / f"half.{suffix}"
    path.write_bytes((WORKBOOKS / f"claims.{suffix}").read_bytes()[:2000])

    assert "damaged" in refusal(path)
