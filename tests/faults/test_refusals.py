"""Ordinary files that are read, and their near relations that must not be."""

import json

import numpy as np
import pytest

from solvency import InputError
from solvency.cli import main
from solvency.portfolio.load import load_portfolio
from tests.faults.folders import case, changed

QUARTERLY, BALANCES = "quarterly-premium-annual-claims", "paid-and-case-reserves"
PAID, CASE = {"file": "paid.csv", "cumulative": False}, {"file": "case_reserves.csv"}
# Each month of 2022 to 2026 earns 1 more than the one before, so every span has its own sum.
MONTHS = {(2022 + i // 12, i % 12 + 1): 2000.0 + i for i in range(60)}


def first_line(path):
    return load_portfolio(path).lines[0]


def codes(line):
    return [message.code for message in line.messages]


@pytest.mark.parametrize(
    ("name", "reserve"),
    [("premium-beside-calendar-year", 16_719.12), (QUARTERLY, 13_871.43), (BALANCES, 38_646.51)],
)
def test_the_reserve(name, reserve):
    line = first_line(case(name))

    assert line.reserve.total == pytest.approx(reserve, abs=0.005)
    assert {message.severity for message in line.messages} <= {"note"}


def test_a_curve_under_a_title():
    curve = load_portfolio(case("curve-with-title")).curve

    assert (curve.maturities, curve.rates) == ((1, 5, 20), (0.021, 0.024, 0.027))


def earned(first, count):
    return sum(list(MONTHS.values())[first : first + count])


def by_period(months, label):
    return {
        label.format(year=year, month=month, part=(month - 1) // months + 1): earned(i, months)
        for i, (year, month) in enumerate(MONTHS)
        if i % months == 0
    }


QUARTERS = by_period(3, "{year}Q{part}")


def with_premium(folder, amounts, headings="period", day="2025-12-31", **reading):
    """In a file with these headings or, with none, in the portfolio itself."""
    line = {"paid": {"file": "paid.csv", "cumulative": True, **reading}}
    line |= {} if headings else {"earned_premium": amounts}
    path = changed(QUARTERLY, folder, line, valuation_date=day)
    rows = [f"{headings},earned", *(f"{label},{amount}" for label, amount in amounts.items())]
    (folder / "premium.csv").write_text("\n".join(rows))
    return first_line(path)


@pytest.mark.parametrize(
    ("months", "label", "headings"),
    [
        (3, "{year}Q{part}", None),
        (1, "{year}-{month:02}", None),
        (6, "H{part} {year}", "period"),
        (1, "{month}/{year}", "period"),
        (3, "{year}-{month:02}-01", "from"),
        (3, "{year},Q{part}", "Year,Quarter"),
        (3, "{part},{year}", "Accident quarter,Accident year"),
        (1, "{year},{month}", "year,month"),
        (3, "{year},{year}Q{part}", "Accident year,Period"),
    ],
)
def test_premium_is_added_up_to_the_origins(tmp_path, months, label, headings):
    line = with_premium(tmp_path, by_period(months, label), headings)

    assert line.book.premium.tolist() == [earned(12 * year, 12) for year in range(4)]
    assert codes(line) == ["premium_added_up"]


@pytest.mark.parametrize("headings", ["period", None])
def test_a_part_elapsed_origin_gets_the_premium_earned_by_the_valuation_date(tmp_path, headings):
    line = with_premium(tmp_path, QUARTERS, headings, "2025-09-30", first_age=9)

    assert line.book.premium[-2:].tolist() == [earned(24, 12), earned(36, 9)]


def test_fiscal_years_get_their_own_quarters(tmp_path):
    before = {f"2021Q{quarter}": 6000 for quarter in (3, 4)}

    line = with_premium(tmp_path, before | QUARTERS, day="2025-06-30", year_end=6)

    expected = [12_000 + earned(0, 6), *(earned(first, 12) for first in (6, 18, 30))]
    assert line.book.premium.tolist() == expected


@pytest.mark.parametrize("headings", ["period", None])
@pytest.mark.parametrize("gap", ["2022Q1", "2023Q3", "2025Q4"])
def test_a_gap_in_premium_is_refused(tmp_path, headings, gap):
    amounts = {label: one for label, one in QUARTERS.items() if label != gap and label < "2026"}

    with pytest.raises(InputError, match=f"no amount for {gap}, so origin {gap[:4]} cannot"):
        with_premium(tmp_path, amounts, headings)


@pytest.mark.parametrize(
    ("amounts", "keys", "words"),
    [
        (QUARTERS | {"2024Q2": ""}, {}, "no amount for 2024Q2"),
        (by_period(6, "{year}H{part}"), {"day": "2025-09-30", "first_age": 9}, "whole half-years"),
        (QUARTERS, {"day": "2025-05-31", "year_end": 5}, "whole quarters"),
        (by_period(3, "FY{year} Q{part}"), {"day": "2025-06-30", "year_end": 6}, "which months"),
    ],
)
def test_premium_that_does_not_fill_the_origins_is_refused(tmp_path, amounts, keys, words):
    with pytest.raises(InputError, match=words):
        with_premium(tmp_path, amounts, **keys)


def test_quarters_of_an_origin_that_the_triangle_lacks_are_noticed(tmp_path):
    path = changed(QUARTERLY, tmp_path)
    (tmp_path / "paid.csv").write_text((tmp_path / "paid.csv").read_text().partition("2025")[0])

    with pytest.raises(InputError, match="2025 has earned premium but is not in the triangle"):
        load_portfolio(path)


def test_premium_for_the_year_to_date_is_a_failed_check(tmp_path):
    running = {
        f"{2022 + i // 4}Q{i % 4 + 1}": earned(i // 4 * 12, i % 4 * 3 + 3) for i in range(16)
    }

    failed = [one.code for one in with_premium(tmp_path, running).messages if one.failed]

    assert "premium_looks_cumulative" in failed


@pytest.mark.parametrize("heading", ["Premium YTD", "Cumulative premium", "Earned to date"])
def test_premium_headed_as_a_running_total_is_not_added_up(tmp_path, heading):
    path = changed(QUARTERLY, tmp_path)
    rows = (f"{2022 + i // 4}Q{i % 4 + 1},{100 + i}" for i in range(16))
    (tmp_path / "premium.csv").write_text("\n".join([f"Quarter,{heading}", *rows]))
    with pytest.raises(InputError, match="is a running total"):
        first_line(path)


def test_a_years_premium_repeated_at_its_valuation_dates_counts_once(tmp_path):
    path, ends = changed(QUARTERLY, tmp_path), ("03-31", "06-30", "09-30", "12-31")
    rows = (f"{year},{year}-{end},{5 * year}" for year in range(2022, 2026) for end in ends)
    (tmp_path / "premium.csv").write_text(
        "\n".join(["Accident year,Valuation date,Premium", *rows])
    )
    assert first_line(path).book.premium.tolist() == [10_110, 10_115, 10_120, 10_125]


def test_one_amount_in_every_quarter_of_a_year_may_be_the_years(tmp_path):
    same = {f"{year},{quarter}": 6000 for year in range(2022, 2026) for quarter in (1, 2, 3, 4)}

    assert "same_in_every_part" in codes(with_premium(tmp_path, same, "year,quarter"))


def with_balances(folder, alter, **line):
    """The case's line, with other balances: `alter` takes its own and the amounts paid."""
    path, book = changed(BALANCES, folder, line), first_line(case(BALANCES)).book
    balances = alter(book.incurred.values - book.paid.values, book.paid.values)
    rows = [["origin", *range(1, balances.shape[1] + 1)]]
    rows += [[2020 + i, *row[~np.isnan(row)]] for i, row in enumerate(balances)]
    (folder / "case_reserves.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    return first_line(path)


def test_balances_may_run_off_to_zero(tmp_path):
    line = with_balances(tmp_path, lambda balances, _: balances * [1, 1, 1, 0, 0, 0])

    assert (line.book.incurred.latest_amounts[:3] == line.book.payments[:3]).all()
    assert not {"looks_incremental", "drop_to_zero"} & set(codes(line))
    assert line.book.incurred.warnings == ()


@pytest.mark.parametrize(
    ("alter", "code"),
    [
        (lambda balances, paid: balances + paid, "case_reserves_look_incurred"),
        (lambda balances, _: np.diff(balances, prepend=0), "case_reserves_negative"),
    ],
)
def test_other_amounts_given_as_balances_draw_a_warning(tmp_path, alter, code):
    assert code in codes(with_balances(tmp_path, alter))


@pytest.mark.parametrize("basis", ["paid", "incurred"])
def test_balances_of_other_cells_are_refused(tmp_path, basis):
    with pytest.raises(InputError, match=r"case_reserves: paid has .* 21 amounts, but .* 20"):
        with_balances(tmp_path, lambda balances, _: balances[:-1], basis=basis)


def test_gross_and_net_balances_from_one_long_file(tmp_path):
    def source(column, **keys):
        return {"file": "long.csv", "columns": {"value": column}, **keys}

    def claims(kind):
        paid = source(f"{kind} paid", cumulative=True)
        return {"paid": paid, "case_reserves": source(f"{kind} case")}

    book = first_line(case(BALANCES)).book
    rows = ["Accident year,Development,Gross paid,Gross case,Net paid,Net case"]
    for i, j in np.argwhere(np.isfinite(book.paid.values)):
        paid, held = book.paid.values[i, j], book.incurred.values[i, j] - book.paid.values[i, j]
        rows.append(f"{2020 + i},{j + 1},{paid},{held},{paid / 2},{held / 2}")
    path = changed(BALANCES, tmp_path, claims("Gross") | {"net": claims("Net")})
    (tmp_path / "long.csv").write_text("\n".join(rows))

    line = first_line(path)

    assert (line.reserve.total, 2 * line.net_value) == pytest.approx([38_646.51] * 2, abs=0.005)
    assert line.sources["net_incurred"] == "long.csv plus case reserves in long.csv"
    assert not line.messages


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ({"incurred": PAID}, "case_reserves: this is in place of `incurred`"),
        ({"paid": None}, "case_reserves: these are added to the paid triangle"),
        ({"paid": None, "basis": "paid"}, "case_reserves: these are added to the paid triangle"),
        ({"net": {"case_reserves": CASE}}, "net.case_reserves: these are added to the paid"),
        ({"net": {"paid": PAID, "incurred": PAID, "case_reserves": CASE}}, "in place of"),
        ({"case_reserves": CASE | {"cumulative": False}}, "not its movement"),
        ({"case_reserves": "absent.csv"}, "absent.csv"),
    ],
)
def test_case_reserves_that_cannot_stand_are_refused_once(tmp_path, line, words):
    with pytest.raises(InputError, match=words) as refusal:
        load_portfolio(changed(BALANCES, tmp_path, line))

    assert len(refusal.value.problems) == 1


def test_runs_on_case_reserves_are_kept_compared_and_verified(tmp_path):
    def command(*words):
        with pytest.raises(SystemExit) as leaving:
            main(list(map(str, words)))
        assert leaving.value.code == 0

    quick = ("--simulations", 200, "--format", "json", "--workers", 1)
    before = changed(BALANCES, tmp_path / "before", valuation_date="2024-12-31")
    command("run", before, "--out", tmp_path / "old", *quick)
    command(
        "run", case(BALANCES), "--out", tmp_path / "new", "--previous", tmp_path / "old", *quick
    )
    command("verify", tmp_path / "new")

    results = json.loads((tmp_path / "new" / "results.json").read_bytes())
    steps = {one["key"]: one["movement"]["best_estimate"] for one in results["change"]["steps"]}
    assert (steps["software"], steps["restated"]) == (0, 0)
    source = results["lines"][0]["triangles"]["incurred"]["source"]
    assert source == "paid.csv plus case reserves in case_reserves.csv"
    assert (tmp_path / "new" / "inputs" / "case_reserves.csv").is_file()
