"""What a listing gives, to the cent of a calculation in pandas."""

import numpy as np
import pytest

import solvency
from tests.listing.claims import (
    COLUMNS,
    balances,
    by_pandas,
    ceded,
    codes,
    ever_over,
    listed,
    loaded,
    rows_of,
    typed_rows,
    written,
)

CENT = {"abs": 0.005, "rel": 0, "nan_ok": True}
LAYERS = [(60_000, 90_000, 0, 2021), (100_000, 150_000, 2022, 9999), (250_000, np.inf, 0, 9999)]
TREATY = [
    {"retention": 60_000, "limit": 90_000, "origins": {"to": 2021}},
    {"retention": 100_000, "limit": 150_000, "origins": {"from": 2022}},
    {"retention": 250_000},
]


@pytest.mark.parametrize("file", ["claims.csv", "claims.parquet"])
@pytest.mark.parametrize(
    ("day", "origin_period", "development_period"),
    [
        ("2025-12-31", "year", "year"),
        ("2026-03-31", "year", "year"),
        ("2026-05-31", "year", "quarter"),
        ("2026-09-30", "quarter", "quarter"),
    ],
)
def test_triangles_set_asides_and_net_amounts(
    tmp_path, file, day, origin_period, development_period
):
    rows = rows_of("Motor liability")
    rows.loc[rows.claim_id % 17 == 0, "event"] = "Hail"
    aside = [
        {"name": "Very large", "above": 400_000, "uplift": "10%"},
        {"name": "Hail", "where": {"event": "hail"}, "uplift": "-5%"},
        {"name": "Large", "above": 150_000},
    ]
    line = listed(
        claims={"first_origin": {"origin": 2019, "uplift": "20%"}, "set_aside": aside},
        net={"excess_of_loss": TREATY},
    )
    periods = {"origin_period": origin_period, "development_period": development_period}

    (found,) = loaded(tmp_path, rows, line, day=day, file=file, listing=periods).lines

    fits = [
        (rows.accident_date.dt.year < 2019, 1.2),
        (ever_over(rows, 400_000, day), 1.1),
        (rows.event == "Hail", 0.95),
        (ever_over(rows, 150_000, day), 1.0),
    ]
    left, gross, net = rows.claim_id > 0, [], []
    for fit, factor in fits:
        claims, left = balances(rows[left & fit], day), left & ~fit
        cost = claims.paid + factor * claims.case
        gross.append(factor * claims.case.sum())
        net.append(
            gross[-1] - (ceded(claims, cost, LAYERS) - ceded(claims, claims.paid, LAYERS)).sum()
        )
    assert min(gross) > 0 and net[1] < gross[1]
    assert [one.amount for one in found.book.additions] == pytest.approx(gross, **CENT)
    assert [one.amount for one in found.net_book.additions] == pytest.approx(net, **CENT)
    months = [{"year": 12, "quarter": 3}[name] for name in periods.values()]
    for book, layers in ((found.book, ()), (found.net_book, LAYERS)):
        for role in ("paid", "incurred"):
            expected = by_pandas(rows[left], day, role, 2019, *months, layers)
            assert getattr(book, role).values == pytest.approx(expected, **CENT)
            assert str(getattr(book, role).valuation_date) == day
    counts = by_pandas(rows[left], day, "count", 2019, *months)
    assert np.array_equal(found.listed.today.counts().values, counts, equal_nan=True)


def test_every_row_and_amount_is_accounted_for(tmp_path):
    rows, day = rows_of(), "2026-03-31"
    storm = {"set_aside": [{"name": "Storm", "where": {"event": "STORM25"}}]}
    lines = listed("Property", storm), listed("General liability", {"first_origin": 2010})

    results = solvency.run(written(tmp_path, rows, *lines, day=day, methods=["mack"]), workers=1)

    known = rows[rows.transaction_date <= day]
    liability, old = known.line == "General liability", known.accident_date.dt.year < 2010
    expected = {
        ("triangles", "Property", None): known[(known.line == "Property") & (known.event == "")],
        ("set_aside", "Property", "Storm"): known[known.event != ""],
        ("triangles", "General liability", None): known[liability & ~old],
        ("set_aside", "General liability", "Origins before 2010"): known[liability & old],
        ("after_date", None, None): rows[rows.transaction_date > day],
    }
    for name in ("Motor liability", "Motor damage", "Cyber", "Poland"):
        expected["unused", None, f"line {name!r}"] = known[known.line == name]
    parts = {(one.kind, one.line, one.name): one for one in results.listing.parts}
    assert parts.keys() == expected.keys()
    for found, own in [(results.listing.total, rows), *((parts[k], expected[k]) for k in parts)]:
        assert found.rows == len(own)
        sums = own.paid.sum(), own.change_in_reserve.sum()
        assert (found.paid, found.case_movement) == pytest.approx(sums, **CENT)
    assert {"listing_rows_unused", "listing_rows_later"} <= {one.code for one in results.messages}
    line, own = results.line("General liability"), known[liability]
    (before,) = line.listing.set_aside
    assert before.claims == known[liability & old].claim_id.nunique()
    assert line.reserve == pytest.approx(
        sum(o.reserve for o in line.reserving.origins) + before.reserve
    )
    year_ends = np.array(line.listing.all_claims["paid"].values, dtype=float)
    assert year_ends == pytest.approx(by_pandas(own, "2026-12-31", "paid", 1998), **CENT)


def test_a_listing_in_whole_currency_serves_a_portfolio_in_thousands(tmp_path):
    def line(scale):
        aside = {"set_aside": [{"name": "Large", "above": 200 * scale}]}
        return listed(claims=aside, net={"excess_of_loss": {"retention": 80 * scale}})

    rows = rows_of("Motor liability")
    (whole,) = loaded(tmp_path / "a", rows, line(1000)).lines
    (small,) = loaded(tmp_path / "b", rows, line(1), unit=1000, listing={"unit": 1}).lines

    assert whole.net_reserve.added > 0
    assert 1000 * small.best_estimate == pytest.approx(whole.best_estimate, rel=1e-12)


SMALL = [
    (1, "2023-02-01", "2023-03-01", 10.0, 40.0),
    (1, "2023-02-01", "2025-12-31", 45.0, -40.0),
    (2, "2024-02-01", "2024-03-01", 10.0, 40.0),
]


@pytest.mark.parametrize(
    ("rows", "is_large"),
    [
        pytest.param([(0.1, 100.0), (0.2, -0.3)], False, id="exactly at it"),
        pytest.param([(0.0, 100.01)], True, id="a cent over"),
        pytest.param([(0.0, 90.0), (90.0, 0.0), (0.0, -90.0)], False, id="over within a day"),
    ],
)
def test_a_claim_is_large_by_its_incurred_at_the_end_of_a_day(tmp_path, rows, is_large):
    own = [(3, "2024-05-01", "2024-06-01", paid, change) for paid, change in rows]
    fallen = (3, "2024-05-01", "2024-06-02", 0.0, -70.0)
    line = listed(claims={"set_aside": [{"name": "Large", "above": 100}]})

    (found,) = loaded(tmp_path, typed_rows(*SMALL, *own, fallen), line).lines

    assert bool(found.book.set_aside[0].held) == is_large


def test_a_claim_flagged_late_takes_its_history_with_it(tmp_path):
    rows = typed_rows(
        *SMALL, (3, "2024-05-01", "2024-06-01", 7, 9), (3, "2024-05-01", "2025-06-01", 1, 0)
    )
    rows.loc[4, "event"] = "Flood"
    line = listed(claims={"set_aside": [{"name": "Flood", "where": {"event": "Flood"}}]})

    (found,) = loaded(tmp_path, rows, line).lines

    assert found.book.paid.latest_amounts.tolist() == [55, 10, 0]
    assert [held[1:] for held in found.book.set_aside[0].held] == [(8, 9, 9)]


def test_payments_alone_give_a_paid_triangle(tmp_path):
    rows = rows_of("Property")
    columns = {key: COLUMNS[key] for key in ("origin", "valuation", "paid")}

    path = written(
        tmp_path, rows, listed("Property"), listing={"columns": columns}, methods=["mack"]
    )
    results = solvency.run(path, workers=1)

    assert results.lines[0].triangles.keys() == {"paid"}
    assert results.listing.total.case_movement is None
    paid = np.array(results.lines[0].triangles["paid"].values, dtype=float)
    assert paid == pytest.approx(by_pandas(rows, "2025-12-31", "paid", 2016), **CENT)


def test_an_event_is_set_aside_by_row_with_no_claim_numbers(tmp_path):
    rows = rows_of("Property")
    line = listed("Property", {"set_aside": [{"name": "Storm", "where": {"event": "STORM25"}}]})
    columns = {key: name for key, name in COLUMNS.items() if key != "claim"}

    (by_row,) = loaded(tmp_path / "a", rows, line, listing={"columns": columns}).lines
    (by_claim,) = loaded(tmp_path / "b", rows, line).lines

    assert by_row.book == by_claim.book and by_row.reserve.added > 0


def test_a_settled_origin_has_no_case_reserve_at_all(tmp_path):
    """A residue of rounding would be a factor just over 1, whose logarithm wrecks a fitted tail."""
    (line,) = loaded(tmp_path, rows_of("Motor damage"), listed("Motor damage")).lines

    assert (line.book.incurred.latest_amounts == line.book.paid.latest_amounts)[:6].all()


def test_names_and_values_stay_text(tmp_path):
    name, value = 'line"; DROP TABLE movements; --', "O'Brien $v0 ?"
    rows = rows_of("Cyber").assign(line=value).rename(columns={"line": name})

    portfolio = loaded(tmp_path, rows, listed(claims={"where": {name: value}}))

    assert "listing_rows_unused" not in codes(portfolio)
    assert portfolio.lines[0].book.paid.values == pytest.approx(
        by_pandas(rows, "2025-12-31", "paid", 2023), **CENT
    )


def test_premium_by_year_is_spread_over_quarterly_origins(tmp_path):
    line = listed("Cyber", earned_premium={2023: 400, 2024: 800, 2025: 1200, 2026: 1000})
    keys = {
        "day": "2026-05-31",
        "listing": {"origin_period": "quarter", "development_period": "month"},
    }

    portfolio = loaded(tmp_path, rows_of("Cyber"), line | {"best_estimate": 1e6}, **keys)

    premium = portfolio.lines[0].book.premium
    assert premium[-10:] == pytest.approx([200] * 4 + [300] * 4 + [600, 400])
    assert "premium_spread" in codes(portfolio)
