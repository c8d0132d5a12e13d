"""results.xlsx for a line whose reserve is chosen."""

import pytest

import solvency
from solvency.report.workbook import write_workbook
from tests.portfolio import files
from tests.report.workbook.books import CASES, write_line
from tests.report.workbook.spreadsheet import Spreadsheet


@pytest.fixture(scope="module", params=["blend", "partial"])
def run(request, tmp_path_factory):
    folder, (layout, keys) = tmp_path_factory.mktemp("run"), CASES[request.param]
    line, day = write_line(folder, layout=layout, **keys)
    options = {"methods": ["mack", "odp_bootstrap"], "scale_other_methods": True}
    results = solvency.run(files.write(folder, line, valuation_date=day, **options), workers=1)
    write_workbook(results, folder / "results.xlsx")
    return results.lines[0], Spreadsheet((folder / "results.xlsx").read_bytes())


def column(sheet, heading, *labels):
    rows = list(sheet.values)
    place = next(row for row in rows if heading in row).index(heading)
    return [row[place] for row in rows if row[: len(labels)] == labels]


def notes(sheet):
    return " ".join(str(row[0]) for row in sheet.values)


def test_every_sheet_adds_up_to_the_chosen_reserve_or_says_that_it_is_before_it(run):
    line, sheets = run
    book = sheets.book
    provisions = next(row for row in book["S.17.01"].values if "R0250" in row)

    found = [
        sheets.find("Chosen reserve", "by line", "Total", "Reserve").value,
        sheets.find("Chosen reserve", ": the chosen reserve", "Total", "Reserve").value,
        sum(column(book["Cash flows"], "Payments", "Motor")),
        sum(column(book["By origin"], "Opening reserve", "Motor", "mack")),
        sum(column(book["By origin"], "Opening reserve", "Motor", "odp_bootstrap")),
        column(book["Inputs"], "Outstanding claims", "Motor")[0],
        provisions[-1],
    ]

    assert found == pytest.approx([line.reserve] * len(found), rel=1e-12)
    assert sum(column(book["Reserves"], "Reserve", "Motor")) != pytest.approx(line.reserve)
    for name in ("Reserves", "Factors", "Triangles"):
        assert "before `select` and additions" in notes(book[name])
    assert sheets.formulas() == []


def test_process_and_parameter_error_are_apart(run):
    line, sheets = run
    errors = (*line.reserve_errors.by_origin, line.reserve_errors.total)

    for heading, key in {"Process error": "process", "Parameter error": "parameter"}.items():
        found = column(sheets.book["Reserve errors"], heading, "Motor")
        assert found == pytest.approx([getattr(one, key) for one in errors], rel=1e-14)


def test_a_scaled_method_is_marked(run):
    line, sheets = run
    found = column(sheets.book["Methods"], "Scaled to the chosen reserve by", "Motor")

    assert found[:2] == [None, pytest.approx(line.methods["odp_bootstrap"].scaled_by)]
    for name in ("Methods", "By origin", "Percentiles", "Cascade", "Dependence"):
        assert "Scaled (odp_bootstrap on Motor)" in notes(sheets.book[name])
