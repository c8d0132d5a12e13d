"""The workbook as an independent reader sees it, against results.json."""

import json
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pytest

from solvency.report.workbook import write_workbook
from solvency.report.workbook.templates import claims
from solvency.results.change import Change, ChangeStep, Experience, Figures, LineChange
from solvency.results.data import TriangleData
from tests.portfolio import files
from tests.regulation import insurer
from tests.support import triangle

SUMS_OF_STORED = ("S.17.01", "S.18.01", "S.19.01", "Chosen reserve", "Reserve workings")


def opened(results, folder):
    write_workbook(results, folder / "results.xlsx")
    return openpyxl.load_workbook(folder / "results.xlsx")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    before, after = (
        Figures(capital=x, standard_formula=x + 0.25, best_estimate=x + 0.5) for x in (10, 13)
    )
    movement = Figures(capital=3, standard_formula=3, best_estimate=3)
    change = Change(
        previous_run="abc",
        previous_valuation_date=date(2026, 9, 30),
        previous_rules="eu2020",
        previous=before,
        current=after,
        noise=0.125,
        steps=(ChangeStep(key="rates", label="Rates", movement=movement),),
        lines=(LineChange(name="Motor", previous=None, current=after),),
        experience=Experience(expected_payments=7.5),
    )
    found = insurer.run(tmp_path_factory.mktemp("insurer"), methods=["mack", "mack_bootstrap"])
    return found.model_copy(update={"change": change})


@pytest.fixture(scope="module")
def book(results, tmp_path_factory):
    return opened(results, tmp_path_factory.mktemp("book"))


@pytest.fixture(scope="module")
def stored(results):
    return json.loads(results.to_json())


def numbers(item):
    if isinstance(item, dict | list):
        for part in item.values() if isinstance(item, dict) else item:
            yield from numbers(part)
    elif isinstance(item, int | float):
        yield item


def cell(sheet, row, column):
    """By the labels of its row and its column: the first table that has both."""
    heading = []
    for values in sheet.iter_rows(values_only=True):
        if column in values:
            heading = values
        elif heading and row in values[:2]:
            return values[heading.index(column)]
    raise KeyError((row, column))


def test_every_number_is_in_results_json(book, stored):
    known = {f"{value:.16g}" for value in numbers(stored)}
    cells = [
        (sheet.title, item.coordinate, item.value)
        for sheet in book
        if sheet.title not in SUMS_OF_STORED
        for row in sheet.iter_rows()
        for item in row
        if isinstance(item.value, int | float)
    ]

    assert len(cells) > 2000
    assert [entry for entry in cells if f"{entry[2]:.16g}" not in known] == []


def test_figures_stand_under_their_own_labels(book, stored):
    motor, total = stored["lines"][1], stored["total"]
    position = stored["regulation"]["positions"][0]
    non_life, health = (total["standard_formula"][key] for key in ("non_life", "health"))
    expected = {
        ("Summary", "Total", "One-year VaR 99.5%"): total["selected"]["one_year"]["value_at_risk"],
        ("Summary", "Motor", "Standard formula"): motor["standard_formula"]["capital"],
        ("Methods", "Motor", "Ultimate standard deviation"): motor["mack_se"],
        ("Cash flows", "Motor", "Payments"): motor["cash_flows"][0]["amount"],
        ("Change", "Rates", "Model capital"): 3,
        ("Change", "Total", "Expected payments"): 7.5,
        ("S.26.05", "R0100", "C0060"): 3e6,
        ("S.26.05", "R0100", "C0070"): motor["best_estimate"],
        ("S.26.05", "R0190", "C0090"): 7e5,
        ("S.26.05", "R0220", "C0090"): non_life["volume"],
        ("S.26.05", "R0230", "C0020"): non_life["sigma"],
        ("S.26.05", "R0300", "C0100"): non_life["premium_and_reserve"],
        ("S.26.05", "R0700", "C0160"): position["scr"]["non_life"],
        ("S.26.05 with USP", "R0100", "C0050"): motor["usp"]["method_2"]["sigma"],
        ("S.26.04", "R1000", "C0150"): 3e5,
        ("S.26.04", "R1100", "C0180"): health["premium_and_reserve"],
        ("S.25.01", "R0100", "C0040"): position["scr"]["bscr"],
        ("S.25.01", "R0150", "C0100"): -3e5,
        ("S.25.01", "R0220", "C0100"): position["scr"]["total"],
        ("S.28.01", "R0170", "C0020"): 5.4e5,
        ("S.28.01", "R0400", "C0070"): position["mcr"]["total"],
        ("S.17.01", "R0250", "C0180"): total["best_estimate"],
        ("S.17.01", "R0240", "C0090"): stored["lines"][0]["best_estimate"] / 3,
        ("S.19.01", "R0160", "C0010"): 357_848,
        ("S.19.01", "R0160", "C0170"): 67_948,
        ("S.19.01", "R0260", "C0180"): 34_358_090,
    }

    found = {place: cell(book[place[0]], *place[1:]) for place in expected}

    assert found == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    "place",
    [
        ("S.26.05", "R0100", "C0050"),  # no USP is approved
        ("S.26.05", "R0110", "C0070"),  # no such line
        ("S.17.01", "R0160", "C0180"),  # a gross total, with some lines' gross unknown
        ("S.17.01", "R0060", "C0050"),
        ("S.28.01", "R0200", "C0040"),
        ("S.19.01", "R0100", "C0160"),
        ("S.19.01", "R0250", "C0020"),
    ],
)
def test_what_is_unknown_is_empty(book, place):
    assert cell(book[place[0]], *place[1:]) is None


def test_a_portfolio_with_no_triangle_and_no_position(tmp_path):
    lines = [{"name": "Legal", "segment": "legal_expenses", "best_estimate": 100}]

    book = opened(insurer.run(tmp_path, lines=lines, solvency_position=None), tmp_path)

    assert cell(book["S.26.05"], "R0160", "C0060") is None
    assert cell(book["S.26.05"], "R0300", "C0100") == 16.5
    for name in ("S.25.01", "S.28.01", "S.26.04"):
        assert not list(numbers([list(row) for row in book[name].values]))


@pytest.mark.parametrize(("columns", "prior", "total"), [(18, 3, 18), (10, None, None)])
def test_years_beyond_the_template_become_prior(results, tmp_path, columns, prior, total):
    """Eighteen accident years that each pay 1 a year."""
    data = TriangleData(
        source="ones.csv",
        origins=tuple(map(str, range(2009, 2027))),
        ages=tuple(range(12, 12 * columns + 1, 12)),
        values=[[j + 1 if i + j < 18 else None for j in range(columns)] for i in range(18)],
        origin_months=12,
        development_months=12,
        valuation_date=date(2026, 12, 31),
    )
    line = results.lines[0].model_copy(update={"triangles": {"paid": data, "net_paid": data}})

    sheet = opened(results.model_copy(update={"lines": (line,)}), tmp_path)["S.19.01"]

    assert [cell(sheet, "R0100", code) for code in ("C0160", "C0170", "C0180")] == [prior] * 3
    assert cell(sheet, "R0260", "C0170") == total
    assert cell(sheet, "N-14 (2012)", "C0010") == cell(sheet, "R0650", "C1200") == 1


def test_the_triangle_is_as_it_was_read(book):
    rows = list(book["Triangles"].values)
    top = next(place for place, row in enumerate(rows) if row[0] == "Origin") + 1

    found = np.array([row[1:11] for row in rows[top : top + 10]], dtype=float)

    np.testing.assert_array_equal(found, triangle("taylor_ashe").values)


def test_text_stays_text(tmp_path):
    names = ["=1+1", "{=A1}", "+1", "@SUM(A1)", "http://example.invalid", "007", "<r>a & b</r>"]
    lines = [{"name": name, "segment": "assistance", "best_estimate": 1} for name in names]

    book = opened(insurer.run(tmp_path, name="=A1", lines=lines, solvency_position=None), tmp_path)

    assert set(names) <= {row[0] for row in book["Summary"].values}
    with zipfile.ZipFile(tmp_path / "results.xlsx") as archive:
        sheets = [archive.read(part) for part in archive.namelist() if "worksheets" in part]
    assert not any(b"<f" in sheet or b"hyperlink" in sheet for sheet in sheets)


def test_the_same_results_give_the_same_bytes(results, tmp_path):
    for name in ("a.xlsx", "b.xlsx"):
        write_workbook(results, tmp_path / name)

    assert (tmp_path / "a.xlsx").read_bytes() == (tmp_path / "b.xlsx").read_bytes()


def test_totals_are_empty_where_a_part_year_is_in_no_row(tmp_path):
    def totals(first):
        rows = [["origin", *range(1, 13 - first)]]
        rows += [[f"{2023 + q // 4}Q{q % 4 + 1}", *range(1, 13 - q)] for q in range(first, 12)]
        (tmp_path / "quarters.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
        found = files.run(tmp_path, files.line(file="quarters"), methods=["mack"])
        return next(claims.templates(found)).forms[0].area.rows[-1][-2:]

    assert None not in totals(0)
    assert totals(2) == (None, None)
