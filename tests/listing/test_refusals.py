"""Keys and listings that are refused, or that draw a warning."""

import shutil

import pandas as pd
import pytest

from solvency import InputError
from tests.listing.claims import COLUMNS, codes, listed, loaded, rows_of, written
from tests.portfolio.files import line, source

ROWS = rows_of("Motor liability", "Poland", to="2025-12-31")
LARGE = {"set_aside": [{"name": "Large", "above": 200_000}]}


def without(column):
    return {"listing": {"columns": {key: one for key, one in COLUMNS.items() if key != column}}}


def treaty(*layers):
    return listed(net={"excess_of_loss": list(layers)})


@pytest.mark.parametrize(
    ("lines", "keys", "words"),
    [
        ([listed("Motor")], {}, "asks for 'Motor' under 'line', but no row has it"),
        ([listed(), listed("All", {"where": {}})], {}, r"claims.csv, row \d+ is in line"),
        ([listed()], {"day": "2025-12-30"}, "valuation_date: .* last day of a month"),
        ([listed()], {"day": None}, "valuation_date: .* last day of a month"),
        ([listed()], {"claims": None}, r"lines\[0\].claims: name the listing too"),
        ([line()], {}, "claims: no line takes its claims from it"),
        ([listed(paid=source("motor_paid"))], {}, "paid: `claims` gives this already"),
        ([listed(claims=LARGE)], without("claim"), r"set_aside\[0\].above: this goes claim by"),
        ([treaty({"retention": 9})], without("claim"), "excess_of_loss: this goes claim by"),
        ([listed(claims=LARGE)], without("case_movement"), "at their case reserves"),
        ([listed(basis="incurred")], without("case_movement"), "as `case_movement`"),
        ([listed(claims={"first_origin": "2014Q3"})], {}, "first_origin: '2014Q3' is not an"),
        ([listed(claims={"first_origin": 2025})], {}, "too few origins"),
        ([listed(claims={"first_origin": 2031})], {}, "no row is left"),
        ([listed(claims={"set_aside": [{"name": "All"}]})], {}, "say which claims"),
        ([treaty({"retention": 9, "limit": 5}, {"retention": 12})], {}, "both cede the same"),
        ([treaty({"retention": 9, "origins": {"from": 2020, "to": 2019}})], {}, "Swap them"),
        ([listed(), line(net={"excess_of_loss": {"retention": 9}})], {}, "needs a listing"),
        ([listed(claims=LARGE, net={"paid": source("motor_paid")})], {}, "do not tell what is"),
        ([listed()], {"listing": {"where": {"line": "A"}}}, "each line chooses its own rows"),
        ([listed()], {"listing": {"file": ["claims.csv"] * 2}}, "named twice"),
        ([listed()], {"listing": {"year_end": 6}}, "calendar periods"),
        (
            [listed()],
            {"listing": {"origin_period": "quarter", "development_period": "year"}},
            "longer than origin_period",
        ),
    ],
)
def test_it_is_refused_once_and_says_where(tmp_path, lines, keys, words):
    with pytest.raises(InputError, match=f"portfolio.yaml, line .*{words}") as refusal:
        loaded(tmp_path, ROWS, *lines, **keys)

    assert len(refusal.value.problems) == 1


def test_one_export_under_two_names_is_refused(tmp_path):
    loaded(tmp_path, ROWS)
    shutil.copy(tmp_path / "claims.csv", tmp_path / "copy.csv")

    with pytest.raises(InputError, match="same content, so every row would count twice"):
        loaded(tmp_path, ROWS, listing={"file": ["claims.csv", "copy.csv"]})


def to_date(column):
    return ROWS.assign(**{column: ROWS.groupby("claim_id")[column].cumsum().round(2)})


def moved_origin():
    rows = ROWS.copy()
    last = rows[
        (rows.line != "Poland") & (rows.transaction_date.dt.year > rows.accident_date.dt.year)
    ]
    rows.loc[last.index[0], "accident_date"] = last.transaction_date.iloc[0]
    return rows


@pytest.mark.parametrize(
    ("code", "rows", "own"),
    [
        ("listing_ends_early", ROWS[ROWS.transaction_date < "2025-12-10"], listed()),
        ("listing_starts_late", ROWS[ROWS.transaction_date >= "2015-01-01"], listed()),
        ("listing_holds_balances", to_date("paid"), listed()),
        ("listing_holds_balances", to_date("change_in_reserve"), listed()),
        ("listing_currency", ROWS, listed("Poland")),
        ("no_ibnr_for_large_claims", ROWS, listed(claims=LARGE)),
        ("origins_not_covered", ROWS, treaty({"retention": 1e5, "origins": {"to": 2024}})),
        ("nothing_set_aside", ROWS, listed(claims={"set_aside": [{"name": "L", "above": 2e9}]})),
        ("nothing_ceded", ROWS, treaty({"retention": 1e9})),
        ("claims_in_several_origins", moved_origin(), treaty({"retention": 1e5})),
        (
            "most_claims_set_aside",
            ROWS,
            listed(claims={"set_aside": [{"name": "L", "above": 2e4}]}),
        ),
        (
            "nothing_set_aside",
            ROWS,
            listed(claims={"set_aside": [{"name": "Storm", "where": {"event": "STROM"}}]}),
        ),
    ],
)
def test_a_slip_draws_its_warning_and_sound_data_do_not(tmp_path, code, rows, own):
    assert code in codes(loaded(tmp_path / "slip", rows, own))
    assert code not in codes(loaded(tmp_path / "sound", ROWS, treaty({"retention": 1e5})))


def test_an_export_of_quarter_ends_that_lacks_the_last_one_fails_its_check(tmp_path):
    rows = ROWS.assign(transaction_date=ROWS.transaction_date + pd.offsets.QuarterEnd(0))

    assert "listing_ends_early" not in codes(loaded(tmp_path / "a", rows))
    for day in ("2025-09-30", "2026-03-31"):
        stale = rows[rows.transaction_date < day]
        assert "listing_ends_early" in codes(loaded(tmp_path / day, stale, day=day))


def test_dates_too_coarse_for_the_triangles_fail_a_check(tmp_path):
    year_ends = ROWS.transaction_date + pd.offsets.YearEnd(0)
    yearly = ROWS.assign(transaction_date=year_ends.clip(upper="2025-09-30"))
    yearly = yearly[ROWS.transaction_date <= "2025-09-30"]
    by_year = ROWS.assign(accident_date=ROWS.accident_date.dt.to_period("Y").dt.start_time)
    quarters = {"origin_period": "quarter"}
    booked = listed(best_estimate=1e7)  # its first column is empty, so there is no chain ladder

    assert "listing_too_coarse" in codes(loaded(tmp_path, yearly, booked, day="2025-09-30"))
    assert "listing_too_coarse" not in codes(loaded(tmp_path, yearly, day="2024-12-31"))
    assert "listing_too_coarse" in codes(loaded(tmp_path, by_year, listing=quarters))
    assert "listing_too_coarse" not in codes(loaded(tmp_path, ROWS, listing=quarters))


def test_a_workbook_of_reserves_does_not_replace_the_listing(tmp_path, command):
    rows = ROWS[(ROWS.accident_date >= "2023") & (ROWS.line != "Poland")]
    rows.to_excel(tmp_path / "claims.xlsx", index=False)
    path = written(tmp_path, rows, listing={"file": "claims.xlsx"})

    code, _, complaint = command("reserve", path, "--out", tmp_path / "claims.xlsx")

    assert code == 2 and "the portfolio's input claims.xlsx" in complaint


@pytest.mark.parametrize(("earned", "warned"), [(0.75 * 3375, False), (3375, True)])
def test_steady_growth_is_not_taken_for_a_whole_years_premium(tmp_path, earned, warned):
    premium = [1000 * one for one in (1000, 1500, 2250, earned)]
    exposure = {"method": "cape_cod", "origins": {"latest": 1}}
    own = listed("Cyber", earned_premium=premium, exposure=exposure)

    portfolio = loaded(tmp_path, rows_of("Cyber"), own, day="2026-09-30")

    assert ("premium_looks_whole" in codes(portfolio)) == warned


def test_a_young_book_labelled_by_year_cannot_give_quarters(tmp_path):
    rows = rows_of("Cyber", to="2025-12-31")
    booked, quarters = listed("Cyber", best_estimate=1e6), {"origin_period": "quarter"}

    for column in ("accident_date", "transaction_date"):
        by_year = rows.assign(**{column: rows[column].dt.year})
        assert "listing_too_coarse" in codes(loaded(tmp_path, by_year, booked, listing=quarters))
        assert "listing_too_coarse" not in codes(loaded(tmp_path, by_year, booked))
