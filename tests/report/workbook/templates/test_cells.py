"""templates.csv beside the sheets, and in the run folder."""

import csv
import shutil
from pathlib import Path

import openpyxl
import pytest

from solvency.report.workbook import write_workbook
from tests.portfolio import files
from tests.provisions import small
from tests.regulation import insurer
from tests.report.workbook.templates.filed import csv_rows, notes, on_sheet
from tests.support import ROOT


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """In thousands, with a second line of one segment in another currency."""
    branch = insurer.LINES[0] | {"name": "=Branch", "currency": "PLN", "net": "none"}
    keys = {"lines": [*insurer.LINES, branch], "unit": 1000, "exchange_rates": {"PLN": 4}}
    return insurer.run(tmp_path_factory.mktemp("insurer"), **keys)


def opened(results, folder):
    write_workbook(results, folder / "results.xlsx")
    return openpyxl.load_workbook(folder / "results.xlsx")


def test_the_file_has_the_cells_of_the_sheets_in_units_of_currency(results, tmp_path):
    book, rows = opened(results, tmp_path), csv_rows(results)
    apart = {"S.26.04 with USP", "S.26.05 with USP", "S.19.01 by line"}
    sheets = [sheet for sheet in book if sheet.title[:2] == "S." and sheet.title not in apart]
    shown = [cell for sheet in sheets for cell in on_sheet(sheet)]

    def as_shown(row):
        scale = {"EUR": 1000, "PLN": 1000, "ratio": 1}
        return row["value"] if row["unit"] == "code" else float(row["value"]) / scale[row["unit"]]

    keys = [
        (row["template"][:7], *map(row.get, ("row", "column", "Z0010", "Z0030"))) for row in rows
    ]
    assert apart < set(book.sheetnames)
    assert len(rows) == len(set(keys)) == len(shown) > 1000
    filed, shown = dict(zip(keys, map(as_shown, rows), strict=True)), dict(shown)
    scope = ("S.18.01", "R1000", "C1000", "", "")
    assert filed.pop(scope) == shown.pop(scope) == "1, 4, 8, 28"
    assert filed == pytest.approx(shown, rel=1e-14)
    assert shown["S.26.05", "R0230", "C0020", "", ""] < 1
    assert "times 1,000" in notes(results, "S.17.01")


def test_the_file_holds_only_codes_and_plain_numbers(results):
    rows = csv_rows(results)

    assert set("".join(row["value"] for row in rows)) <= set("0123456789.-, ")
    assert "Branch" not in str(rows)
    assert rows[0]["template"] == "S.17.01.02"


def test_cells_keep_the_addresses_that_other_workbooks_link_to(tmp_path):
    first = small.line(net={"paid": files.source("net")})
    second = small.line(name="Fire", segment="fire_property")
    for name, values in small.TRIANGLES.items():
        files.write_triangle(tmp_path / f"{name}.csv", values, first_year=2023)
    alone = opened(files.run(tmp_path, first, second, methods=["mack"]), tmp_path)
    second["segment"] = first["segment"]
    added = opened(files.run(tmp_path, first, second, methods=["mack"]), tmp_path)

    assert [alone["S.17.01"][at].value for at in ("B11", "B19", "S10")] == [
        "R0060",
        "R0280",
        "C0180",
    ]
    for sheet in (alone["S.19.01"], added["S.19.01 by line"]):
        assert sheet["A6"].value == "Motor (Z0010: 4): gross claims paid"
        assert sheet["A27"].value == "Motor (Z0010: 4): net claims paid"
        assert [sheet[at].value for at in ("T25", "D44", "B67", "T67")] == [
            2300,
            200,
            "R0260",
            2300,
        ]
    assert added["S.19.01"]["A6"].value == "Sum of Motor and Fire (Z0010: 4): gross claims paid"


def test_it_is_written_vouched_for_and_replaced_with_the_workbook(command, tmp_path):
    path, file = small.written(tmp_path, small.line()), Path("out/templates.csv")

    assert command("run", path, "--out", "out", "--format", "json")[0] == 0
    assert not file.exists()
    file.write_text("stray")
    assert "templates.csv is not listed" in command("verify", "out")[1]
    assert command("report", "out", "--format", "xlsx")[0] == 0
    assert command("verify", "out")[0] == 0
    reported = file.read_bytes()
    assert command("run", path, "--out", "out", "--format", "xlsx", "--force")[0] == 0
    assert file.read_bytes() == reported
    file.write_bytes(reported.replace(b"500", b"501"))
    assert "templates.csv has changed" in command("verify", "out")[1]


def test_an_old_run_gives_what_it_stored(command):
    shutil.copytree(ROOT / "tests" / "stored" / "1", "old")

    assert command("report", "old", "--format", "xlsx")[0] == 0

    rows = list(csv.DictReader(Path("old/templates.csv").read_text().splitlines()))
    assert {"R0250", "C0170"} <= {row[key] for row in rows for key in ("row", "column")}
    assert not [row for row in rows if row["column"] in ("C0360", "C1560")]
    assert "did not store it" in str(
        [*openpyxl.load_workbook("old/results.xlsx")["S.18.01"].values]
    )
