"""S.19.01 against pandas on a listing, and against hand sums on triangles."""

from collections import Counter

import numpy as np
import pytest

import solvency
from tests.listing import claims
from tests.portfolio import files
from tests.provisions import small
from tests.report.workbook import books
from tests.report.workbook.templates.filed import between, cells, csv_rows, notes

RATE, RETENTION, CENT = 4.25, 60_000, 0.005
QUICK = {"methods": ["mack"], "discount": "3%", "scale_other_methods": True}
# Of gross, reinsurance and net: the first row, and the first column of paid claims.
FIRST = {"gross": (100, 10), "reinsurance": (300, 600), "net": (500, 1200)}
# The same for the best estimate: its first column, and that of the discounted amounts.
ESTIMATES = {"gross": (200, "C0360"), "reinsurance": (800, "C0960"), "net": (1400, "C1560")}
RBNS = {"gross": 400, "reinsurance": 1000, "net": 1600}


def book(folder, day):
    lines = [
        claims.listed(
            claims={"set_aside": [{"name": "Large", "above": 300_000, "uplift": "10%"}]},
            net={"excess_of_loss": {"retention": RETENTION}},
            expenses="4%",
        ),
        claims.listed("Poland", currency="PLN", discount="5%", net="none"),
        claims.listed(
            "General liability",
            {"first_origin": 2013},
            segment="general_liability",
            net={"quota_share": "25%"},
        ),
    ]
    rows = claims.rows_of(*(line["name"] for line in lines))
    path = claims.written(folder, rows, *lines, day=day, exchange_rates={"PLN": RATE}, **QUICK)
    return solvency.run(path, workers=1)


@pytest.fixture(scope="module")
def december(tmp_path_factory):
    return book(tmp_path_factory.mktemp("december"), "2025-12-31")


@pytest.fixture(scope="module")
def june(tmp_path_factory):
    return book(tmp_path_factory.mktemp("june"), "2026-06-30")


def by_pandas(name, retained):
    """The paid and RBNS cells of a line, claim by claim, for year N = 2025."""
    rows, found = claims.rows_of(name), Counter()
    shares = {"gross": lambda x: x, "reinsurance": lambda x: x - retained(x), "net": retained}
    before = dict.fromkeys(shares, 0)
    for year in range(rows.accident_date.min().year, 2026):
        held = claims.balances(rows, f"{year}-12-31")
        for side, share in shares.items():
            (top, left), by = FIRST[side], held.origin.dt.year
            paid, incurred = (share(held[key]).groupby(by).sum() for key in ("paid", "incurred"))
            paid = paid.reindex(range(rows.accident_date.min().year, year + 1), fill_value=0)
            moved, before[side] = paid.sub(before[side], fill_value=0), paid
            for origin in paid.index:
                prior = origin < 2011
                if prior and year < 2025:
                    continue
                row, age = top + 10 * max(origin - 2010, 0), 10 * min(year - origin, 15)
                rbns = incurred.get(origin, 0) - paid[origin]
                found.update({(row, left + age): moved[origin], (row, RBNS[side] + age): rbns})
                for at in (row, top + 160):
                    found[at, left + 170] += moved[origin]
                    if year == 2025:
                        found.update(
                            {(at, left + 160): moved[origin], (at, RBNS[side] + 160): rbns}
                        )
    return {(f"R{row:04}", f"C{column:04}"): value for (row, column), value in found.items()}


def history(found):
    spans = (("C0010", "C0180"), ("C0400", "C0770"), ("C1000", "C1370"), ("C1600", "C1760"))
    return {key: value for span in spans for key, value in between(found, *span).items()}


@pytest.mark.parametrize("close", ["december", "june"])
def test_payments_and_case_reserves_are_those_of_the_listing(close, request):
    results = request.getfixturevalue(close)
    motor = by_pandas("Motor liability", lambda x: x.clip(upper=RETENTION))
    poland = by_pandas("Poland", lambda x: x)
    liability = by_pandas("General liability", lambda x: 0.75 * x)
    both = {key: motor.get(key, 0) + poland.get(key, 0) / RATE for key in motor | poland}

    assert liability["R0100", "C0160"] > 0 < motor["R0460", "C0770"]
    assert history(cells(results, "S.19.01", 4)) == pytest.approx(both, abs=CENT)
    assert history(cells(results, "S.19.01", 4, "EUR")) == pytest.approx(motor, abs=CENT)
    assert history(cells(results, "S.19.01", 4, "PLN")) == pytest.approx(poland, abs=CENT)
    assert history(cells(results, "S.19.01", 8)) == pytest.approx(liability, abs=CENT)


@pytest.mark.parametrize(("business", "column"), [(4, "C0050"), (8, "C0090")])
def test_the_discounted_years_add_up_to_the_provision(december, business, column):
    found, provisions = cells(december, "S.19.01", business), cells(december, "S.17.01")

    for (_, code), row in zip(ESTIMATES.values(), ("R0160", "R0240", "R0250"), strict=True):
        *years, total = between(found, code, code).values()
        assert sum(years) == pytest.approx(total, abs=CENT)
        assert total == pytest.approx(provisions[row, column], abs=CENT)


def test_each_origin_has_its_own_reserve_and_its_claims_that_are_set_aside(december):
    line, found = december.line("General liability"), cells(december, "S.19.01", 8)
    held = claims.balances(claims.rows_of(line.name), "2025-12-31")
    case = held.case.groupby(held.origin.dt.year).sum()
    expected = {("R0100", "C0350"): case.loc[:2010].sum()}
    reserves = {int(one.origin): one.reserve for one in line.reserving.origins}
    for year in range(2011, 2026):
        place = f"R{110 + 10 * (year - 2011):04}", f"C{200 + 10 * (2025 - year):04}"
        expected[place] = reserves.get(year, case[year])

    assert between(found, "C0200", "C0350") == pytest.approx(expected, abs=CENT)
    assert found["R0650", "C1400"] == pytest.approx(0.75 * reserves[2025])


def test_expenses_are_in_gross_and_net_alike(december):
    line, found = december.lines[0], cells(december, "S.19.01", 4, "EUR")
    gross, ceded, net = (
        sum(between(found, f"C{first:04}", f"C{first + 150:04}").values())
        for first, _ in ESTIMATES.values()
    )

    assert gross == pytest.approx(1.04 * line.reserve)
    assert net == pytest.approx((line.adjustments.net_share + 0.04) * line.reserve)
    assert ceded == pytest.approx(gross - net)


def test_between_year_ends_there_is_no_best_estimate(june):
    found = cells(june, "S.19.01", 4)

    assert found == history(found)
    assert {row["date"] for row in csv_rows(june) if row["Z0010"]} == {"2025-12-31"}
    assert "not at the end of year N" in notes(june, "S.19.01")


def test_the_sheet_keys(december):
    keys = ("Z0010", "Z0020", "Z0030", "Z0040", "unit")

    assert {tuple(map(row.get, keys)) for row in csv_rows(december) if row["Z0010"]} == {
        ("4", "1", "Total", "2", "EUR"),
        ("4", "1", "EUR", "1", "EUR"),
        ("4", "1", "PLN", "1", "PLN"),
        ("8", "1", "Total", "2", "EUR"),
    }


def run(folder, *lines, **keys):
    return solvency.run(small.written(folder, *lines, **keys), workers=1)


def test_a_small_book_by_hand(tmp_path):
    line = small.line(incurred=files.source("incurred"), net={"quota_share": 0.2}, expenses="10%")

    found = cells(run(tmp_path, line), "S.19.01", 4)

    expected = {
        ("R0240", "C0020"): 300,
        ("R0260", "C0170"): 1000,
        ("R0460", "C0770"): 0.2 * 2300,
        ("R0240", "C0400"): 400,
        ("R0660", "C1760"): 0.8 * 600,
        ("R0250", "C0200"): 550,
        ("R0250", "C0360"): 1.1 * small.value(300, 200),
        ("R0440", "C0810"): 40,
        ("R0640", "C1560"): 0.9 * small.value(200),
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "totals", "words"),
    [
        ({"additions": [{"name": "Storm", "amount": 70}]}, [1.1 * small.GROSS] * 2, "no origin"),
        ({"best_estimate": 600, "gross_best_estimate": 700}, [700, 600], "not split by origin"),
        ({"best_estimate": 600}, [None, 600], "booked best estimate is net"),
    ],
)
def test_an_amount_with_no_origin_leaves_only_the_total(tmp_path, keys, totals, words):
    results = run(tmp_path, small.line(**{"net": "none"} | keys))
    found = cells(results, "S.19.01", 4)

    assert [found.get(("R0260", "C0360")), found["R0660", "C1560"]] == pytest.approx(totals)
    assert {row for row, _ in found.keys() - history(found).keys()} <= {"R0260", "R0460", "R0660"}
    assert words in notes(results, "S.19.01")


@pytest.mark.parametrize(
    ("keys", "portfolio", "filled", "empty", "words"),
    [
        ({}, {}, "C0010 C1400 C1560", "C0200 C0360 C0600 C1200", "No reinsurance is stated"),
        ({"net": {"ratio": 0.8}}, {}, "C0200 C0800 C1400", "C0600 C1200", "`net.ratio`"),
        ({"net": "none"}, {}, "C0600 C1200", "C0400 C1000 C1600", "no incurred triangle"),
        ({"net": "none"}, {"discount": None}, "C0200", "C0360 C0960 C1560", "not discounted"),
        (
            {"incurred": files.source("incurred"), "net": {"paid": files.source("net")}},
            {},
            "C0400 C0600 C1200 C1400",
            "C1000 C1600",
            "no net incurred triangle",
        ),
        (
            {"paid": None, "incurred": files.source("incurred"), "basis": "incurred"},
            {},
            "C1400",
            "C0010 C0400 C1560",
            "no paid triangle",
        ),
    ],
)
def test_what_the_data_do_not_tell_is_empty(tmp_path, keys, portfolio, filled, empty, words):
    results = run(tmp_path, small.line(**keys), **portfolio)

    columns = {column for _, column in cells(results, "S.19.01", 4)}

    assert columns >= set(filled.split())
    assert not columns & set(empty.split())
    assert words in notes(results, "S.19.01")


def test_a_line_with_no_triangle_leaves_no_part_sum(tmp_path):
    booked = small.line(name="Fleet", paid=None, best_estimate=50)
    health = small.line(name="Health", segment="medical_expense")

    results = run(tmp_path, small.line(), booked, health)

    assert cells(results, "S.19.01", 4) == pytest.approx({("R0660", "C1560"): small.GROSS + 50})
    assert cells(results, "S.19.01", 1)["R0260", "C0180"] == 2300
    assert "Fleet has no payments here" in notes(results, "S.19.01")


def test_a_shorter_triangle_adds_to_its_own_years(tmp_path):
    files.write_triangle(
        tmp_path / "long.csv", np.where(np.tri(5)[::-1], np.arange(1, 6), np.nan), 2021
    )

    results = run(tmp_path, small.line(), small.line(name="Old", paid=files.source("long")))

    found = cells(results, "S.19.01", 4)
    assert [found[row, "C0010"] for row in ("R0210", "R0220", "R0230")] == [1, 1, 501]
    assert found["R0260", "C0170"] == 1005
    assert "Motor: Its triangle starts with 2023" in notes(results, "S.19.01")


def test_years_that_end_on_different_days_are_not_added(tmp_path):
    files.write_triangle(tmp_path / "stale.csv", small.TRIANGLES["net"], first_year=2022)
    stale = small.line(name="Stale", paid=files.source("stale"))

    results = run(tmp_path, small.line(), stale, valuation_date="2025-12-31")

    assert cells(results, "S.19.01", 4) == {}
    assert "does not end on one day" in notes(results, "S.19.01")


@pytest.mark.parametrize("case", ["blend", "paired", "quarters", "inflation", "trapezoid"])
def test_the_years_of_any_chosen_reserve_add_up(tmp_path, case):
    layout, keys = books.CASES[case]
    more = {"net": {"quota_share": 0.3}, "expenses": "5%"}
    line, day = books.write_line(tmp_path, layout=layout, **keys | more)

    found = files.run(tmp_path, line, valuation_date=day, **QUICK).lines[0]

    years, held = found.provisions.by_year, found.provisions.claims
    assert sum(one.undiscounted for one in years.gross) == pytest.approx(1.05 * found.reserve)
    assert sum(one.discounted for one in years.gross) == pytest.approx(held.gross)
    assert sum(one.discounted for one in years.net) == pytest.approx(held.net)


def test_quarters_are_added_up_and_a_part_year_is_unknown(tmp_path):
    line, day = books.write_line(tmp_path, layout={"period": 3, "origins": 14}, net="none")

    results = files.run(tmp_path, line, valuation_date=day, **QUICK)

    found, origins = cells(results, "S.19.01", 4), results.lines[0].reserving.origins
    latest = [one for one in origins if one.origin.startswith("2025")]
    assert found["R0250", "C0010"] == pytest.approx(sum(one.paid for one in latest))
    assert found["R0250", "C0400"] == pytest.approx(sum(one.case_reserves for one in latest))
    assert found["R0250", "C0200"] == pytest.approx(sum(one.reserve for one in latest))
    assert not {("R0220", "C0180"), ("R0260", "C0180"), ("R0260", "C0560")} & found.keys()
    assert "only some origin periods" in notes(results, "S.19.01")


def test_a_listing_that_starts_after_year_n_adds_nothing(tmp_path):
    rows = claims.rows_of("Motor liability", "Poland")
    rows = rows[rows.accident_date >= np.where(rows.line == "Poland", "2026", "2023").astype("M8")]
    periods = {"origin_period": "quarter", "development_period": "quarter"}
    lines = claims.listed(), claims.listed("Poland")
    path = claims.written(
        tmp_path, rows.assign(currency="EUR"), *lines, day="2026-09-30", listing=periods, **QUICK
    )

    found = cells(solvency.run(path, workers=1), "S.19.01", 4)

    paid = rows.paid[rows.transaction_date <= "2025-12-31"].sum()
    assert found["R0260", "C0180"] == pytest.approx(paid, abs=CENT)
