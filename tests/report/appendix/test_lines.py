"""A line's section: what stands once for all lines, one rounding, and grids that are left out."""

import re

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvency.messages import Message
from solvency.report.appendix.rounding import SharedRounding
from solvency.report.blocks import Heading
from solvency.report.formats import Formats
from solvency.report.view import render_html
from solvency.report.workbook import write_workbook
from solvency.results.line import OnBasis
from solvency.results.stored import exhibit
from tests.portfolio import files
from tests.report.packs import Page, altered, line, run, section, text, title, two_lines
from tests.report.test_chosen import columns, figure, rows, tables, widest

HUNDREDS = SharedRounding(Formats(currency="EUR").as_entered(1e5), -2)


@pytest.mark.parametrize(
    ("amount", "error", "written"),
    [
        (30_515, 0, "30,500"),
        (163_374, 40, "163,400"),
        (-442, 3, "−440"),
        (0, 0, "0"),
        (0.2, 0, "≈0"),
        (8_123_456, 900_000, "8,000,000"),
    ],
)
def test_exact_and_simulated_figures_stop_at_one_digit(amount, error, written):
    assert HUNDREDS.amount(amount, error) == written


@given(st.floats(10, 1e9))
def test_shared_rounding_moves_no_figure_by_more_than_a_twentieth(amount):
    assert figure(HUNDREDS.amount(amount)) == pytest.approx(amount, rel=0.0501)


def test_methods_side_by_side_share_the_selected_methods_rounding():
    error = 30_000.0
    results = two_lines()
    for horizon in ("one_year", "ultimate"):
        path = f"lines.0.methods.mack_bootstrap.{horizon}.simulation_error"
        results = altered(results, path, error)

    (table,) = tables(results, "Methods side by side")

    # Mack (1993): a reserve of 18,680,856 with a standard error of 2,447,095.
    exact = rows(table)["Mack and Merz-Wüthrich"]
    assert (exact[0], exact[5], exact[3]) == (
        "18,680",
        "2,450",
        "n/a",
    ) and "thousand" in table.basis
    simulated = rows(table)["Mack bootstrap"]
    assert all(figure(cell) % 10 == 0 for cell in simulated)
    assert rows(tables(results, "Results by origin")[0])["Total"][-2] == simulated[2] + ",000"


def test_a_lines_title_and_facts_share_their_decimals_and_give_the_range():
    bases = {"paid": OnBasis(value_at_risk=9.13e6), "incurred": OnBasis(reason="Too few.")}
    results = altered(two_lines(), "lines.0.selected.one_year.value_at_risk", 5.578e6)
    results = altered(results, "lines.0.like_for_like.mack.one_year.value_at_risk", 3.01e6)
    results = altered(results, "lines.0.by_basis", bases)

    facts = dict(section(results, "line-1").blocks[0].items)

    assert title(results, "line-1") == "Motor: one-year risk €5.6m, reserve €18.7m"
    assert facts["On one triangle alone"] == "€9.1m on paid and no figure on incurred"
    assert facts["Range"].startswith("€3.0m to €9.1m")
    assert facts["Standard formula"].startswith("€5.0m")  # 3 x 9% of the reserve


def test_one_method_has_no_range_and_no_heading_stands_bare():
    results = run(line("Motor", "taylor_ashe"), methods=["mack"])
    blocks = section(results, "line-1").blocks

    assert "Range" not in dict(blocks[0].items)
    assert [one.text for one in blocks if isinstance(one, Heading)] == [
        "Data and development",
        "Charts",
    ]
    assert not tables(results, "From the triangles", "totals")


def test_the_bridge_has_a_column_for_each_adjustment_that_is_made():
    results = run(line("Motor", "taylor_ashe"), methods=["mack"], discount=0.03)

    (table,) = tables(results, "From the triangles", "totals")

    assert "Discounted" in columns(table)
    assert not {"Net share", "Scaled to booked", "Expenses in it"} & columns(table).keys()
    assert "–" not in table.rows[0].cells


@pytest.mark.parametrize(
    "words",
    [
        "do not add up",
        "in bold beyond 2",
        "The bands hold 50% and 99%",
        "Each development period is taken to be a year",
        "Process: gamma",
        "record on other insurers' lines",
    ],
)
def test_what_holds_for_every_line_is_said_once(words):
    sections = Page(render_html(two_lines())).sections
    appendix = (sections[key] for key in ("notes", "line-1", "line-2", "methods"))
    assert " ".join(appendix).count(words) == 1


def test_a_warning_stands_once_and_its_line_points_to_it():
    message = Message("any", "The third diagonal is odd.", "warning", "Motor")
    page = Page(render_html(altered(two_lines(), "messages", (message,))))

    assert page.text.count(message.text) == 1
    assert "for its warnings" in page.sections["line-1"]
    assert "See also" not in page.sections["line-2"]


def test_what_was_measured_behind_a_failed_flag_is_not_lost():
    message = Message(
        "not_converged", "R-hat is 1.3.", "failed_check", "Motor", ("mack_bootstrap",)
    )
    page = Page(render_html(altered(two_lines(), "messages", (message,))))

    assert "Mack bootstrap: R-hat is 1.3." in page.sections["line-1"]


def test_a_setting_that_differs_by_line_has_a_row():
    results = altered(two_lines(), "record.settings.Liability.mack_bootstrap.process", "normal")
    results = altered(results, "lines.1.methods.mack_bootstrap.diagnostics.process", "normal")

    for number, rate in enumerate((0.50012, -0.000039)):
        results = altered(results, f"lines.{number}.methods.mack.diagnostics.rate", rate)

    (table,) = tables(results, "Settings", "methods")

    assert rows(table)["Process"] == ["gamma", "normal"]
    assert rows(table)["Rate"] == ["0.5001", "0.0000"]


def test_a_methods_own_tables_are_joined_and_each_keeps_its_note():
    results = two_lines()
    for number, note in enumerate(("They add up.", "They add up. One is capped.")):
        name = "Parts" + ": the paid part" * number
        own = exhibit(name, {"Part": "text", "Size": "count"}, [("a", 7 + number)], note)
        results = altered(results, f"lines.{number}.methods.mack.exhibits", (own,))

    (table,) = tables(results, "Mack and Merz-Wüthrich: Parts", "methods")

    motor, first, liability, second = (row.cells for row in table.rows)
    assert (motor[0].text, motor[0].detail, first[1]) == ("Motor", "", "7")
    assert liability[0].text == "Liability: the paid part"
    assert (liability[0].detail, second[1], table.note) == ("One is capped.", "8", "They add up.")


@pytest.mark.parametrize(("flags", "drawn"), [((), False), (("not_converged",), True)])
def test_a_trace_is_drawn_where_the_chains_are_in_doubt(flags, drawn):
    heads = {"Draw": "count", "Chain 1": "number"}
    trace = exhibit("Trace: Reserve", heads, [(1, 2.0), (2, 3.0)], chart="line")
    results = altered(two_lines(), "lines.0.methods.mack.exhibits", (trace,))
    results = altered(results, "lines.0.methods.mack.flags", flags)

    assert ("Trace: Reserve" in text(results, "line-1")) == drawn


def test_a_triangle_too_wide_in_the_users_unit_is_shown_whole_in_thousands(tmp_path):
    files.write_triangle(tmp_path / "paid.csv", 20_000 * files.motor().values)
    results = files.run(tmp_path, files.line(file="paid"), methods=["mack"], unit=1)

    (table,) = tables(results, "Cumulative paid")

    assert "thousand" in table.basis
    assert figure(table.rows[0].cells[-1]) == round(20 * files.motor().values[0, -1])


def test_a_triangle_too_large_to_print_is_on_the_sheets_that_are_named(tmp_path):
    results = widest(40, 3)
    write_workbook(results, tmp_path / "results.xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx", read_only=True)

    named = re.search(r"on the sheets (.*?)\. ", text(results, "line-1"))[1]
    held = {
        f"{value:.8g}"
        for name in re.split(", | and ", named)
        for row in book[name].values
        for value in row
        if isinstance(value, int | float)
    }
    book.close()

    assert not tables(results, ("Cumulative", "Paid link", "Incurred link"))
    assert len(tables(results, "Paid factors")[0].rows) == 39
    for triangle in results.lines[0].reserving.triangles.values():
        grids = (*triangle.amounts, *triangle.link_ratios)
        assert {f"{value:.8g}" for row in grids for value in row if value} <= held


def test_settled_origins_share_a_row_that_still_adds_up(tmp_path):
    origins = [f"{year}Q{quarter}" for year in range(2019, 2026) for quarter in "1234"]
    for role, start in {"paid": 500, "incurred": 900}.items():
        cells = (
            [origin, start + 7 * (row % 5), *[1000 + row] * (27 - row)]
            for row, origin in enumerate(origins)
        )
        lines = (",".join(map(str, row)) for row in [["origin", *range(3, 85, 3)], *cells])
        (tmp_path / f"{role}.csv").write_text("\n".join(lines))
    motor = files.line(file="paid", incurred=files.source("incurred"))
    results = files.run(tmp_path, motor, methods=["mack"])

    reserve = columns(*tables(results, "Reserve by origin"))

    assert reserve["Origin"] == ["2019Q1 to 2025Q3", "2025Q4", "Total"]
    assert list(map(figure, reserve["Paid"])) == [27_351, 514, 27_865]
    assert list(rows(tables(results, "Risk by origin")[0])) == reserve["Origin"]
    assert list(rows(tables(results, "Factors")[0])) == ["3–6", "6–84"]


def test_later_years_are_added_up_so_that_payments_still_make_the_reserve():
    results = run(line("Motor", "taylor_ashe", tail={"curve": "exponential"}), methods=["mack"])

    (table,) = tables(results, "Future years")

    payments = list(map(figure, rows(table)["Expected payments"]))
    assert table.heads[-1].text.startswith("11 to ")
    assert sum(payments) == pytest.approx(results.lines[0].reserve, abs=len(payments) / 2)


def test_a_long_run_off_of_capital_keeps_the_sum_of_its_costs():
    years = [(year, 100.0 * year) for year in range(1, 31)]
    workings = (exhibit("Run-off", {"Year": "count", "Cost": "amount"}, years),)

    (table,) = tables(altered(two_lines(), "regulation.workings", workings), "Run-off", "workings")

    assert len(table.rows) == 16 and "has all 30 years" in table.note
    assert sum(figure(row.cells[1]) for row in table.rows) == 46_500
