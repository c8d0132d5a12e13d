"""The workbook of `solvency reserve`, recalculated, against the engine."""

import re

import pytest

import solvency
from solvency.report.workbook.reserving.live import reserves_workbook
from solvency.results.reserving import METHOD_TITLES, Reserves
from tests.portfolio import files
from tests.report.workbook.books import BLEND, CAPE_COD, CASES, write_case, write_line
from tests.report.workbook.spreadsheet import Spreadsheet

CLOSE = {"rel": 1e-10, "abs": 1e-8}  # rounding, in amounts of some thousands
# The columns and rows whose figures no plain formula gives.
HELD = {
    "typed": {"Chosen factor"},
    "paired": {"Munich", "JAB"},
    "partial": {"Adjustment"},
    "partial cape cod": {"Adjustment"},
    "given elapsed": {"Whole-period premium"},
    "inflation": {"Adjustment", "Whole-period premium"},
    "partial inflation": {"Adjustment", "Whole-period premium"},
    "trapezoid": {"Adjustment", "Chosen factor"},
    "paid only": {"Chosen factor"},
}


def close_to(value):
    return value if isinstance(value, str | None) else pytest.approx(value, **CLOSE)


def opened(path):
    return Spreadsheet(reserves_workbook(solvency.reserve(path)))


def total(sheets, label="Total"):
    return sheets.value(sheets.find("Summary", "by line", label, "Reserve"))


def held(sheets):
    for cell in sheets.cells():
        if cell.fill.fgColor.rgb == "FFFFE9B3":
            label = cell.parent.cell(cell.row, 1).value
            above = (cell.offset(-up, 0) for up in range(1, cell.row))
            heading = next(one.value for one in above if one.data_type == "s")
            yield heading if label[0].isdigit() else label


@pytest.mark.parametrize("case", CASES)
def test_recalculated_it_has_the_stored_figures(tmp_path, case):
    reserves = solvency.reserve(write_case(tmp_path, case))
    sheets, (line,) = Spreadsheet(reserves_workbook(reserves)), reserves.lines

    formulas = sheets.formulas()
    cached = [sheets.cached[cell.parent.title][cell.coordinate].value for cell in formulas]
    assert [sheets.value(cell) for cell in formulas] == list(map(close_to, cached))
    assert total(sheets) == pytest.approx(line.reserve, **CLOSE)
    for origin in line.reserving.origins:
        stored = {("by method", METHOD_TITLES[k]): one for k, one in origin.ultimates.items()}
        stored |= {("reserve", "IBNR"): origin.ibnr, ("reserve", "Reserve"): origin.reserve}
        found = {k: sheets.value(sheets.find("1 Motor", k[0], origin.origin, k[1])) for k in stored}
        assert found == {key: close_to(one) for key, one in stored.items()}
    assert set(held(sheets)) == HELD.get(case, set())


@pytest.mark.parametrize(
    ("case", "edits", "keys"),
    [
        (
            "blend",
            {("", "the prior", "Loss ratio", "Value"): 0.9},
            {"exposure": {"loss_ratio": 0.9}},
        ),
        (
            "partial",
            {("", "the prior", "Loss ratio", "Value"): 0.9},
            {"exposure": {"loss_ratio": 0.9}},
        ),
        (
            "by origin",
            {("", "exposure", "2025", "Prior loss ratio"): 0.5},
            {"exposure": {"loss_ratio": {2024: 0.6, 2025: 0.5}}},
        ),
        (
            "quarters",
            {
                ("", "the prior", "Cape Cod's trend, a year", "Value"): 0.1,
                ("", "the prior", "Its decay, a year", "Value"): 0.5,
            },
            {"exposure": CAPE_COD | {"trend": 0.1, "decay": 0.5}},
        ),
        (
            "cape cod",
            {(" paid", "factors", "Chosen factor", "24 to 36"): 1.6},
            {"selected_factors": [{"ages": [24, 36], "factor": 1.6}]},
        ),
        (
            "cape cod",
            {(" incurred", "factors", "Chosen factor", "Tail"): 1.1},
            {"factors": {"incurred": {"tail": {"factor": 1.1}}}},
        ),
        (
            "inflation",
            {
                ("", "weights", "2022", "Paid chain ladder"): 0,
                ("", "weights", "2022", "Incurred Benktander"): 0.5,
            },
            {
                "select": [
                    *BLEND,
                    {"origins": [2022], "use": {"incurred": 0.5, "incurred_benktander": 0.5}},
                ]
            },
        ),
    ],
)
def test_a_changed_choice_gives_what_the_engine_gives(tmp_path, case, edits, keys):
    sheets = opened(write_case(tmp_path, case))
    before = total(sheets)

    for (sheet, *place), value in edits.items():
        sheets.type_in(sheets.find(f"1 Motor{sheet}", *place), value)

    (line,) = solvency.reserve(write_case(tmp_path, case, **keys)).lines
    assert total(sheets) == pytest.approx(line.reserve, **CLOSE)
    assert abs(line.reserve - before) > 1


@pytest.mark.parametrize("case", ["cape cod", "zeros", "no select", "part elapsed"])
@pytest.mark.parametrize("origin", ["2023", "2025"])
def test_a_changed_amount_gives_what_the_engine_gives(tmp_path, case, origin):
    path = write_case(tmp_path, case)
    sheets, file = opened(path), tmp_path / "paid.csv"
    before, first = total(sheets), "6 months" if case == "part elapsed" else "12 months"

    sheets.type_in(sheets.find("1 Motor paid", "amounts", origin, first), 250)

    file.write_text(re.sub(rf"(?m)^{origin},[^,]*", f"{origin},250", file.read_text()))
    assert total(sheets) == pytest.approx(solvency.reserve(path).lines[0].reserve, **CLOSE)
    assert total(sheets) != before or (case, origin) == ("no select", "2025")


def test_beside_an_adjustment_a_factor_still_flows_and_the_reader_is_told(tmp_path):
    sheets = opened(write_case(tmp_path, "partial"))
    before = total(sheets)

    sheets.type_in(sheets.find("1 Motor incurred", "factors", "Chosen factor", "12 to 24"), 2)

    assert total(sheets) > before + 1
    assert any("approximate" in str(row[0]) for row in sheets.book["Summary"].values)


def test_weights_that_no_longer_add_up_show_on_the_summary(tmp_path):
    sheets = opened(write_case(tmp_path, "by origin"))
    check = sheets.find("Summary", "by line", "Motor", "Weights add up")
    assert sheets.value(check) == "yes"

    sheets.type_in(sheets.find("1 Motor", "weights", "2020", "Paid chain ladder"), 0)
    sheets.type_in(sheets.find("1 Motor", "weights", "2020", "Paid BF"), 0.5)  # it has no prior

    assert sheets.value(check) == "NO"


def test_text_stays_text_and_sheet_names_are_safe(tmp_path):
    names = ["=1+1", "a/b:[c]*?\\'", "A" * 40, "a" * 40 + "b", "Summary", "'", "𝐀" * 20, "Ζημιές"]
    choice = {"additions": [{"name": "=2+2", "amount": 1, "reason": "=3+3"}]}
    lines = [write_line(tmp_path, name, **choice)[0] for name in names]
    reserves = solvency.reserve(files.write(tmp_path, *lines, name="=A1")).model_dump(mode="json")
    reserves["lines"][0]["reserving"]["origins"][0]["origin"] = "=4+4"

    sheets = Spreadsheet(reserves_workbook(Reserves.model_validate(reserves)))

    texts = {cell.value for cell in sheets.cells() if cell.data_type == "s"}
    assert {*names, "Addition: =2+2", "=3+3", "=4+4"} <= texts
    assert all(re.fullmatch(r"[\w ]{1,31}", name) for name in sheets.book.sheetnames)
    assert len({name.lower() for name in sheets.book.sheetnames}) == 3 * len(names) + 3
    assert total(sheets) == pytest.approx(sum(line["reserve"] for line in reserves["lines"]))


def test_the_total_names_the_line_that_it_leaves_out(tmp_path):
    sheets = opened(files.write(tmp_path, files.line(), files.legal_line()))

    assert total(sheets, "Total, 1 of 2 lines") == total(sheets, "Motor")
    assert any("to project: Legal." in str(row[0]) for row in sheets.book["Summary"].values)
