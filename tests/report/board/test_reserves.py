"""The Reserves page, against sums made from the input files."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

import solvency
from solvency.report.ledgers import reserves as ledger
from solvency.report.view import render_html
from tests.portfolio import files
from tests.report import closes
from tests.report.packs import Page, table_rows, text, title
from tests.report.workbook.books import write_line

QUICK = {"methods": ["mack"], "simulations": 200, "currency": "EUR"}


def read(folder, name):
    return pd.read_csv(folder / f"{name}.csv", index_col=0).rename(index=str)


def latest(triangle):
    return triangle.ffill(axis=1).iloc[:, -1]


def chain_ladder(triangle):
    """Each origin's ultimate."""
    values = triangle.to_numpy().copy()
    for step in range(values.shape[1] - 1):
        seen = triangle.iloc[:, step + 1].notna().to_numpy()
        factor = values[seen, step + 1].sum() / values[seen, step].sum()
        values[~seen, step + 1] = factor * values[~seen, step]
    return pd.Series(values[:, -1], triangle.index)


def run(folder, **keys):
    line, day = write_line(folder, **keys)
    return files.run(folder, line, valuation_date=day, **QUICK)


def numbers(cells):
    return [float(cell.replace(",", "").replace("−", "-").rstrip("%")) for cell in cells if cell]


def test_case_reserves_ibnr_and_the_range_of_methods(tmp_path):
    additions = [{"name": "Old years", "amount": 45}]
    half = [{"origins": "all", "use": {"paid": 0.5, "incurred": 0.5}}]
    results = run(tmp_path, select=half, additions=additions)

    paid, incurred = read(tmp_path, "paid"), read(tmp_path, "incurred")
    case = (latest(incurred) - latest(paid)).sum()
    ends = sorted((chain_ladder(one) - latest(paid)).sum() + 45 for one in (paid, incurred))
    reserve = np.mean(ends)
    found = table_rows(results, "reserves", "Reserves by line")["Motor"][1:]
    assert numbers(found) == pytest.approx([case, reserve - case, reserve, *ends, reserve], abs=0.5)
    assert title(results, "reserves").startswith(f"Unpaid claims are put at €{reserve:,.0f}")
    assert f"€{case:,.0f}" in title(results, "reserves")
    assert "Additions count as IBNR" in text(results, "reserves")


@pytest.mark.parametrize(
    ("layout", "elapsed"), [({}, 1), ({"period": 3, "origins": 14}, 1), ({"months": 6}, 0.5)]
)
def test_loss_ratios_are_by_year_and_for_the_part_that_has_elapsed(tmp_path, layout, elapsed):
    results = run(tmp_path, layout=layout)

    ultimates, premium = chain_ladder(read(tmp_path, "paid")), read(tmp_path, "premium").premium
    ultimates.iloc[-1] *= elapsed
    ultimates, premium = (one.groupby(lambda name: name[:4]).sum() for one in (ultimates, premium))
    expected = (ultimates / premium).to_dict()
    assert ledger.loss_ratios(results.lines[0]) == pytest.approx(expected)
    found = table_rows(results, "reserves", "Ultimate loss ratio")["Motor"]
    assert numbers(found) == pytest.approx([100 * one for one in expected.values()], abs=0.5)
    assert ("the part that has elapsed" in text(results, "reserves")) == (elapsed < 1)


def test_a_rolled_lines_new_year_is_set_against_the_premium_earned_so_far(tmp_path):
    results = run(tmp_path, layout={"months": 3, "partial": True})

    new, premium = results.lines[0].reserving.origins[-1], read(tmp_path, "premium").premium
    cost = latest(read(tmp_path, "paid")).iloc[-1] + new.reserve
    assert ledger.loss_ratios(results.lines[0])["2026"] == pytest.approx(cost / premium.iloc[-1])
    assert "Its split from the year before is approximate" in text(results, "reserves")


@pytest.mark.parametrize("period", ["year", "quarter"])
def test_a_storm_that_is_set_aside_is_in_the_case_reserves_and_its_years_loss_ratio(
    tmp_path, period
):
    years = list(map(str, range(2019, 2026)))
    origins = years if period == "year" else [f"{y}Q{q}" for y in years for q in "1234"]
    premium = dict.fromkeys(origins, 8000 * len(years) / len(origins))
    aside = [{"name": "Storm", "where": {"event": "S"}, "uplift": "10%"}]
    claims = {"where": {"line": "Motor"}, "set_aside": aside}
    # On case reserves each year costs what is incurred, which the listing gives.
    chosen = [{"origins": "all", "use": "case_reserves"}]
    motor = {"earned_premium": premium, "claims": claims, "select": chosen}
    listing = {"file": "claims.csv", "columns": closes.COLUMNS, "origin_period": period}
    line = solvency.run(closes.write(tmp_path, motor=motor, claims=listing), workers=1).lines[0]

    costs, case = defaultdict(float), 0.0
    for _, name, event, accident, _, paid, moved in closes.movements():
        if name == "Motor":
            costs[accident[:4]] += paid + moved * (1.1 if event else 1)
            case += moved
    assert ledger.case_reserves(line) == pytest.approx(case)
    assert ledger.loss_ratios(line) == pytest.approx({y: one / 8000 for y, one in costs.items()})


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, "The other pages use the best estimate of €9,000. It is the booked amount on Motor."),
        ({"incurred": None}, "claims is €9,000 The best estimate is the booked amount on Motor."),
    ],
)
def test_a_booked_amount_is_told_apart_from_the_reserve(tmp_path, keys, expected):
    assert expected in text(run(tmp_path, best_estimate=9000, **keys), "reserves")


def test_incurred_claims_with_no_payments_are_not_called_the_whole_reserve(tmp_path):
    bare = run(tmp_path, paid=None, basis="incurred")
    whole = run(tmp_path, basis="incurred")

    incurred = read(tmp_path, "incurred")
    assert bare.lines[0].reserve == pytest.approx((chain_ladder(incurred) - latest(incurred)).sum())
    assert "they lack the case reserves of Motor" in text(bare, "summary")
    assert "The reserve of Motor is IBNR alone" in text(bare, "reserves")
    board = Page(render_html(whole, "board")).text
    assert "IBNR alone" not in board and "lack the case" not in board


@pytest.mark.parametrize(("basis", "late"), [("incurred", True), ("paid", False)])
def test_salvage_spoils_expected_payments_only_off_the_paid_chain_ladder(tmp_path, basis, late):
    noise = np.random.default_rng(1).uniform(0.99, 1.01, (2, 6, 6))
    patterns = {"paid": [30, 100, 110, 104, 101, 100], "incurred": [110, 118, 111, 104, 101, 100]}
    sources = {}
    for (role, pattern), spread in zip(patterns.items(), noise, strict=True):
        amounts = np.where(np.tri(6)[::-1], spread * pattern, np.nan)
        files.write_triangle(tmp_path / f"{role}.csv", amounts)
        sources[role] = {"file": f"{role}.csv", "cumulative": True}

    results = files.run(tmp_path, files.line(file="paid", basis=basis) | sources, **QUICK)

    assert ledger.recovers_late(results.lines[0]) == late
