"""S.17.01, S.18.01 and S.28.01 against a book that is valued by hand."""

import numpy as np
import pytest

import solvency
from tests.portfolio import files
from tests.provisions import small
from tests.provisions.small import GROSS, NET, PREMIUM, UNEARNED, D
from tests.report.workbook.templates.filed import between, cells, csv_rows, notes

SHARED = {"written_premium": 1000, "unearned": UNEARNED | {"ceded": 0.2}}
LINES = [
    small.line(net={"quota_share": 0.2}, expenses="10%", risk_margin=30, **SHARED),
    small.line(name="Fleet", net={"paid": files.source("net")}, risk_margin=20, **SHARED),
    small.line(name="Health", segment="medical_expense", net="none", risk_margin=5, **SHARED),
]
LIFE = {
    "guaranteed": 400,
    "discretionary": 30,
    "unit_linked": 20,
    "other": 10,
    "capital_at_risk": 900,
}
POSITION = {"last_scr": 1500, "mcr": {"absolute_floor": 100, "life": LIFE}}


def run(folder, *lines, **keys):
    return solvency.run(small.written(folder, *lines, **keys), workers=1)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run(tmp_path_factory.mktemp("book"), *LINES, solvency_position=POSITION)


def column(found, code):
    return {row: value for (row, _), value in between(found, code, code).items()}


def test_all_fourteen_rows(results):
    found = cells(results, "S.17.01")
    health, motor, total = (column(found, code) for code in ("C0020", "C0050", "C0180"))

    assert len(found) == 3 * 14
    assert motor["R0060"] == pytest.approx(2 * PREMIUM)
    assert motor["R0140"] == pytest.approx(2 * 0.2 * 450 * D)
    assert motor["R0160"] == pytest.approx(2.1 * GROSS)
    assert motor["R0250"] == pytest.approx(0.9 * GROSS + NET)
    assert motor["R0280"] == 50
    assert total == pytest.approx({row: health[row] + motor[row] for row in motor})
    for r in (health, motor, total):
        assert r["R0150"] == pytest.approx(r["R0060"] - r["R0140"])
        assert r["R0250"] == pytest.approx(r["R0160"] - r["R0240"])
        assert r["R0260"] == pytest.approx(r["R0060"] + r["R0160"])
        assert r["R0270"] == pytest.approx(r["R0150"] + r["R0250"])
        assert r["R0320"] == pytest.approx(r["R0010"] + r["R0260"] + r["R0280"])
        assert r["R0330"] == pytest.approx(r["R0050"] + r["R0140"] + r["R0240"])
        assert r["R0340"] == pytest.approx(r["R0320"] - r["R0330"])


def test_one_line_with_no_gross_amount_empties_its_sums(tmp_path):
    fleet = small.line(name="Fleet", risk_margin=20, **SHARED)

    results = run(tmp_path, LINES[0], fleet, LINES[2])

    found, flows = cells(results, "S.17.01"), cells(results, "S.18.01")
    for code in ("C0050", "C0180"):
        empty = column(found, "C0020").keys() - column(found, code).keys()
        assert empty == {"R0160", "R0240", "R0260", "R0320", "R0330"}
    assert "Fleet: R0160, R0240, R0260, R0320 and R0330 are empty" in notes(results, "S.17.01")
    assert {code for _, code in flows} == {"C0010", "C0020", "C0030"}
    assert "Fleet: C0050, C0060 and C0090 are empty. No reins" in notes(results, "S.18.01")


def test_the_cash_flows_are_worth_the_provisions(results):
    found, total = cells(results, "S.18.01"), column(cells(results, "S.17.01"), "C0180")

    def worth(code):
        return small.value(*column(found, code).values())

    assert [*column(found, "C0050").values()] == pytest.approx([1500, 600, *[0] * 29])
    assert worth("C0050") + worth("C0060") == pytest.approx(total["R0160"])
    assert worth("C0090") == pytest.approx(total["R0330"])
    at_face_value = found["R0010", "C0020"] - found["R0010", "C0030"]
    assert worth("C0010") + at_face_value == pytest.approx(total["R0060"])
    assert [
        row["value"] for row in csv_rows(results) if row["column"] == "C1000" and not row["Z0010"]
    ] == ["1, 4"]


def test_the_last_row_of_cash_flows_has_all_later_years(tmp_path):
    ones = np.where(np.tri(35)[::-1], np.arange(1, 36), np.nan)
    files.write_triangle(tmp_path / "ones.csv", ones, first_year=1991)

    results = run(tmp_path, small.line(paid=files.source("ones"), net="none"))

    paid = column(cells(results, "S.18.01"), "C0050")
    assert [paid["R0010"], paid["R0300"], paid["R0310"]] == pytest.approx([34, 5, 4 + 3 + 2 + 1])


def test_the_mcr_follows_from_its_own_cells(results):
    found, provisions = cells(results, "S.28.01"), cells(results, "S.17.01")
    held, written, life, overall = (column(found, f"C00{n}0") for n in (2, 3, 5, 7))
    # Annex XIX and Article 251.
    non_life = 0.047 * (held["R0020"] + written["R0020"]) + 0.085 * held["R0050"] + 0.094 * 2000
    linear_life = np.dot([0.037, -0.052, 0.007, 0.021], [*life.values()]) + 0.0007 * 900

    assert held["R0050"] == pytest.approx(provisions["R0270", "C0050"])
    assert [*life.values(), found["R0250", "C0060"]] == [*LIFE.values()]
    assert found["R0010", "C0010"] == pytest.approx(non_life)
    assert found["R0200", "C0040"] == pytest.approx(linear_life)
    linear = non_life + linear_life
    assert [*overall.values()] == pytest.approx([linear, 1500, 675, 375, linear, 100, linear])
    assert overall["R0400"] == results.regulation.positions[0].mcr.total
    assert "R0310 is `last_scr`" in notes(results, "S.28.01")
