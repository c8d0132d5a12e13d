"""A line with a partial diagonal, and the analysis of change, on the pages and in the workbook."""

from dataclasses import replace
from datetime import date

import pytest

import solvency
from solvency.cli import main
from solvency.report import movements
from solvency.report.blocks import Table
from solvency.report.caveats.failed import failed_checks
from solvency.report.caveats.warnings import warnings
from solvency.report.pack import Pack
from solvency.report.rolled import MEANING, partial_apart
from solvency.report.view import board_pack
from solvency.report.workbook import change, data, figures, templates, write_workbook
from tests.report import quarter_end
from tests.report.packs import altered, plain, section, text, title, with_change
from tests.report.quarter_end import MARCH, PAID


@pytest.fixture(scope="module")
def march(tmp_path_factory):
    folder = tmp_path_factory.mktemp("closes")
    for name, more in (("december", ()), ("march", ("--previous", folder / "december.run"))):
        portfolio = quarter_end.write(folder / name, march=name == "march")
        words = ("run", portfolio, "--out", folder / f"{name}.run", "--format", "json", *more)
        with pytest.raises(SystemExit, match="0"):
            main(list(map(str, words)))
    return solvency.Results.load(folder / "march.run")


def table(results, key, start):
    tables = (one for one in section(results, key).blocks if isinstance(one, Table))
    return next(one for one in tables if one.title.startswith(start))


def heads(one):
    return [head.text for head in one.heads]


def area(tabs, start):
    return next(one for tab in tabs for one in tab.tables if one.title.startswith(start))


def test_no_partial_amount_stands_under_an_age(march):
    printed = table(march, "line-1", "Cumulative paid")
    sheet = area(data.sheets(march), "Motor: cumulative paid")

    assert heads(printed)[-2:] == ["72", "Partial"] and "31 March 2026" in printed.basis
    assert list(printed.rows[-2].cells) == ["2025", "1,400", *[""] * 5, "1,733"]
    assert list(printed.rows[-1].cells) == ["2026", *[""] * 6, "111"]
    assert sheet.columns[-1][0] == "Partial diagonal, at 2026-03-31"
    assert tuple(row[-1] for row in sheet.rows) == MARCH
    assert [tuple(filter(None, row[1:-1])) for row in sheet.rows] == [*PAID, ()]


def test_an_origin_past_the_last_column_has_no_partial_amount(tmp_path):
    results = solvency.run(quarter_end.write(tmp_path / "in", march=True, columns=5))

    ages, rows = partial_apart(results.lines[0].triangles["paid"])

    assert ages == (12, 24, 36, 48, 60)
    assert rows[1] == (*PAID[1], None)
    assert rows[2] == (*PAID[2], None, MARCH[2])


def test_what_is_fitted_is_dated_and_lacks_the_new_origin(march, tmp_path):
    write_workbook(march, tmp_path / "results.xlsx")

    ratios = table(march, "line-1", "Link ratios, at 31 December 2025")
    assert [row.cells[0] for row in ratios.rows[4:]] == ["2024"]
    assert area(data.sheets(march), "Motor: as projected, at 2025-12-31").rows[-1][0] == "2025"


def test_no_column_is_kept_for_risk_by_origin(march):
    printed = table(march, "line-1", "Reserve by origin")
    page = text(march, "line-1")

    assert heads(printed)[:6] == ["Origin", "Ultimate", "Paid", "Case reserves", "IBNR", "Reserve"]
    assert printed.rows[-2].cells[0] == "2026*" and "25% of its claims" in printed.note
    assert f"{march.lines[0].projection.mack_se:,.0f} to ultimate" in page and "Risk by" not in page
    for sheet in (area(figures.sheets(march), "Every method"), area(data.sheets(march), "Chain")):
        assert not [name for name, _ in sheet.columns if "error" in name]


@pytest.mark.parametrize("key", ["movement", "lines", "standard_formula", "horizon", "totals"])
def test_a_rolled_line_is_marked_beside_its_capital(march, key):
    page = text(march, key)

    assert "Motor †" in page and "† Rolled forward from the year end" in page
    assert "Legal †" not in page


def test_rolling_is_explained_with_its_reserve_and_scale(march):
    rolled, page = march.lines[0].rolled_forward, text(march, "line-1")
    in_money = altered(march, "lines.0.rolled_forward.risk_scale", None)

    assert f"31 December 2025, when the reserve as modelled was €{rolled.reserve:,.0f}" in page
    assert f"multiplied by {rolled.risk_scale:.3f}" in page
    assert "in money, unscaled" in text(in_money, "line-1")
    assert "On 1 line the risk is rolled forward" in text(march, "summary")
    assert text(march, "reliance").count(MEANING) == 1
    assert not [one for one in warnings(Pack(march)) if "rolled forward" in one]
    assert area(figures.sheets(march), "Rolled forward").rows == [
        ("Motor", date(2025, 12, 31), 3, rolled.reserve, march.lines[0].reserve, rolled.risk_scale)
    ]


def test_case_reserves_are_said_to_be_included_only_beside_payments(march):
    incurred = altered(altered(march, "lines.0.reserving", None), "lines.0.basis", "incurred")
    beside = altered(incurred, "lines.0.projection.by_origin.3.paid", 2000.0)

    assert "includes case reserves" in text(beside, "line-1")
    assert "includes case reserves" not in text(incurred, "line-1")


def test_the_claims_template_ends_at_the_year_end(march):
    claims = next(one for one in templates.sheets(march) if one.name == "S.19.01").tables[0]

    assert claims.rows[-2][:4] == ("N (2025)", "R0250", 1400, None)
    assert claims.rows[-1][-1] == sum(row[-1] for row in PAID)
    assert "Year N ends on 2025-12-31" in claims.note


def test_the_walk_leaves_out_steps_that_moved_no_line(march):
    walk, printed = march.change.walk, table(march, "change", "The best estimate")
    paid = sum(MARCH) - sum(row[-1] for row in PAID)
    steps = {row.cells[0]: row.cells[-1] for row in printed.rows}

    assert steps == {
        "At 31 December 2025": f"{walk.opening:,.0f}",
        "Payments": f"−{paid}",
        "Unwinding of discount": f"+{walk.unwinding:.0f}",
        "Change in estimate of earlier claims": f"{walk.earlier_claims:+.0f}".replace("-", "−"),
        "Cost of new claims": f"+{walk.new_claims:.0f}",
        "Now": f"{walk.closing:,.0f}",
    }
    assert table(march, "movement", "From opening").rows[-1].cells[1:] == list(steps.values())
    total = area([change.sheet(march.change)], "The best estimate").rows[-1]
    assert sum(total[1:-1]) == pytest.approx(total[-1])


def test_a_step_that_cancels_between_lines_is_kept(march):
    offset = altered(march, "change.lines.0.walk.other", 5.0)
    offset = altered(offset, "change.lines.1.walk.other", -5.0)

    assert "Other" in heads(table(offset, "movement", "From opening"))


@pytest.mark.parametrize(
    ("moved", "words"), [(100, "rose by €100"), (-100, "fell by €100"), (0, "is level")]
)
def test_the_title_says_which_way_the_best_estimate_went(march, moved, words):
    results = altered(march, "change.current.best_estimate", march.change.walk.opening + moved)

    assert title(results, "change").startswith(f"The best estimate {words};")
    assert title(results, "summary").startswith(f"Reserves {words if moved else 'are'} ")


def test_actual_against_expected_by_origin(march):
    printed = table(march, "line-1", "Actual against expected by origin (approximate)")
    sheet = area([change.sheet(march.change)], "Actual against expected")
    paid = [now - row[-1] for now, row in zip(MARCH, PAID, strict=False)]

    assert [group for group, _ in printed.groups] == [
        "",
        "Paid since",
        "Incurred since",
        "Ultimate",
    ]
    assert [row.cells[2] for row in printed.rows] == list(map(str, [*paid, sum(paid)]))
    assert [(row[1], row[4]) for row in sheet.rows] == [("yes", amount) for amount in paid]


def test_approximate_is_said_only_where_it_is_flagged(march):
    exact = altered(march, "change.experience.approximate", False)
    exact = altered(exact, "change.lines.0.experience.approximate", False)

    for key in ("summary", "reserves", "line-1"):
        assert "approximate" in text(march, key).lower()
        assert "approximate" not in text(exact, key).lower()
    assert "by about €" in text(march, "change") and "by about" not in text(exact, "change")


def test_a_change_stored_without_a_walk_has_no_page_for_it():
    keys = {one.key for one in board_pack(with_change(1e5, 1e5)).sections}

    assert "change" in keys
    assert "from opening to closing" not in text(with_change(1e5, 1e5), "change")


def test_a_sentence_on_several_lines_is_said_once(march):
    said = ("Motor: it is stale.", "Rates: unchanged.", "Legal: it is stale.")
    stale = replace(
        march.messages[0], code="data_unchanged", text="Stale.", severity="failed_check"
    )
    results = altered(march, "messages", (stale.on("Motor"), stale.on("Legal")))

    assert list(movements.notes(altered(march.change, "notes", said))) == [
        "Motor, Legal: it is stale.",
        "Rates: unchanged.",
    ]
    (check,) = failed_checks(Pack(results))
    assert plain(check.what) == "Motor and Legal: Stale." and "Agree the data" in check.action
