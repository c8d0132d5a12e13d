"""From one close to the next, where the claims come from a listing."""

import json
from unittest.mock import patch

import pytest

from solvency.portfolio.load import load_portfolio
from tests.change.runs import between, moved, stored
from tests.listing.claims import (
    balances,
    ceded,
    ever_over,
    keys_for,
    listed,
    rows_of,
    written,
)

ROWS = rows_of("Motor liability")
DECEMBER, MARCH, JUNE = "2025-12-31", "2026-03-31", "2026-06-30"
ABOVE = 70_000


def motor(above=ABOVE, retention=100_000, first=2016, **keys):
    claims = {
        "first_origin": first,
        "set_aside": [{"name": "Large", "above": above, "uplift": 0.1}],
    }
    net = {"excess_of_loss": {"retention": retention}} if retention else "none"
    return listed(claims=claims, net=net, basis="incurred", **keys)


def close(folder, day, line, previous=None, rows=ROWS):
    keys = keys_for(folder / day, rows[rows.transaction_date <= day], day, discount=0.03)
    with patch(
        "tests.change.runs.load_portfolio",
        lambda path: load_portfolio(path, None, previous and previous.portfolio),
    ):
        return stored(folder / day, line, methods=["mack"], **keys)


def net_paid(then, now, occurred_by="2200-01-01"):
    def to_date(day):
        claims = balances(ROWS[ROWS.accident_date <= occurred_by], day)
        return (claims.paid - ceded(claims, claims.paid, [(100_000, None, 0, 9999)])).sum()

    return to_date(now) - to_date(then)


@pytest.mark.parametrize(
    ("then", "now"), [(DECEMBER, MARCH), (MARCH, JUNE), ("2024-12-31", DECEMBER)]
)
def test_crossing_is_experience_and_every_payment_counts(tmp_path, then, now):
    old, new = (close(tmp_path, day, motor(expenses="4%")) for day in (then, now))
    crossed = ROWS[ever_over(ROWS, ABOVE, now) & ~ever_over(ROWS, ABOVE, then)]
    assert ((crossed.transaction_date <= then) & (crossed.accident_date >= "2016")).any()

    change = between(old, new)

    assert moved(change).keys() == {"run_off", "new_origins"}
    assert not any("restated" in note for note in change.notes)
    walk, (line,) = change.walk, change.lines
    assert -walk.payments == pytest.approx(net_paid(then, now), abs=0.005)
    assert walk.other == 0
    assert walk.expenses == pytest.approx(
        new.portfolio.lines[0].expenses - old.portfolio.lines[0].expenses
    )
    shared = net_paid(then, now, f"{then[:4]}-12-31")
    assert line.experience.actual_payments == pytest.approx(shared, abs=0.005)
    older = net_paid(then, now, "2015-12-31")
    assert sum(one.actual_paid for one in line.origins) == pytest.approx(shared - older, abs=0.005)


def test_the_result_is_payments_and_the_reserve_now_less_the_reserve_then(tmp_path):
    old, new = (close(tmp_path, day, motor()) for day in ("2024-12-31", DECEMBER))

    (line,) = between(old, new).lines

    then, now = (run.portfolio.lines[0].net_reserve for run in (old, new))
    of_2025 = now.by_origin[-1] + sum(
        one.reserve for one in now.book.set_aside[1].held if one.month >= 12 * 2025
    )
    paid = net_paid("2024-12-31", DECEMBER, "2024-12-31")
    assert line.experience.actual_result == pytest.approx(paid + now.total - of_2025 - then.total)
    assert line.experience.expected_payments == pytest.approx(then.cash_flows.by_year[0], rel=0.02)


CHANGES = [
    ({"above": 120_000}, "judgement"),
    ({"first": 2019}, "judgement"),
    ({"first": 2013}, "judgement"),
    ({"retention": 50_000}, "reinsurance"),
    ({"retention": None}, "reinsurance"),
]


@pytest.mark.parametrize(("keys", "cause"), CHANGES)
def test_new_terms_move_their_own_step_and_no_other(tmp_path, keys, cause):
    old = close(tmp_path, DECEMBER, motor())
    same = between(old, close(tmp_path / "same", MARCH, motor(), old))

    change = between(old, close(tmp_path / "new", MARCH, motor(**keys), old))

    assert moved(change).keys() == {"run_off", "new_origins", cause}
    assert {key: one for key, one in moved(change).items() if key != cause} == moved(same)
    assert change.experience == same.experience
    assert change.walk.payments == same.walk.payments


def test_a_treaty_that_starts_is_reinsurance_alone(tmp_path):
    old = close(tmp_path, DECEMBER, motor(retention=None))

    change = between(old, close(tmp_path, MARCH, motor(), old))

    assert moved(change).keys() == {"run_off", "new_origins", "reinsurance"}
    assert moved(change)["reinsurance"].best_estimate < 0


@pytest.mark.parametrize("keys", [{"above": 120_000}, {"retention": 50_000}])
def test_without_sums_on_the_old_terms_the_steps_are_joined(tmp_path, keys):
    old, new = close(tmp_path, DECEMBER, motor()), close(tmp_path, MARCH, motor(**keys))

    change = between(old, new)

    cause = "judgement" if "above" in keys else "reinsurance"
    labels = {step.key: step.label for step in change.steps}
    assert not labels.keys() & {"restated", "run_off", "new_origins"}
    assert labels[cause].startswith("Restated history, with") and labels[cause].endswith(cause)
    assert not any("been restated" in note for note in change.notes)
    assert any("kept no sums" in note for note in change.notes)
    assert change.experience.actual_result is None


def test_premium_that_is_spread_afresh_is_not_restated(tmp_path):
    def at(day, earned):
        premium = dict.fromkeys(range(2011, 2026), 9e6) | {2026: earned}
        own = listed(
            earned_premium=premium, exposure={"method": "cape_cod", "origins": {"latest": 1}}
        )
        keys = keys_for(tmp_path / day, ROWS, day, listing={"origin_period": "quarter"})
        return stored(tmp_path / day, own, methods=["mack"], **keys)

    assert moved(between(at(MARCH, 2e6), at(JUNE, 5e6))).keys() == {"run_off", "new_origins"}


def test_booking_a_line_releases_no_expenses(tmp_path):
    old = close(tmp_path / "old", DECEMBER, motor(expenses="4%"))
    booked = motor(expenses="4%", best_estimate=old.results.total.best_estimate + 1_000)

    walk = between(old, close(tmp_path / "new", DECEMBER, booked)).walk

    assert (walk.expenses, walk.earlier_claims) == pytest.approx((0, 1_000))


def test_a_corrected_row_is_restated_history_and_no_payment(tmp_path):
    rows = ROWS.copy()
    small = rows[~ever_over(rows, 20_000, JUNE) & (rows.accident_date.dt.year == 2021)]
    rows.loc[small.index[0], "paid"] += 5_000
    old = close(tmp_path, DECEMBER, motor())

    change = between(old, close(tmp_path, MARCH, motor(), old, rows))

    assert "restated" in moved(change)
    assert -change.walk.payments == pytest.approx(net_paid(DECEMBER, MARCH), abs=0.005)


def test_a_run_folder_holds_sums_and_no_claim(tmp_path, command):
    def run(day, line, *more):
        rows = ROWS[ROWS.transaction_date <= day].assign(
            claim_id=lambda f: "C-" + f.claim_id.astype(str)
        )
        path = written(tmp_path / day, rows, line, day=day, methods=["mack"])
        out = tmp_path / f"run {day}"
        assert command("run", path, "--out", out, "--format", "html", *more)[0] == 0
        (path.parent / "claims.csv").unlink()
        return out

    old = run(DECEMBER, motor())
    new = run(MARCH, motor(above=120_000, retention=50_000), "--previous", old)

    assert not any(b"C-1000" in path.read_bytes() for path in new.rglob("*") if path.is_file())
    results = json.loads((new / "results.json").read_text())
    code, said, _ = command("verify", new)
    assert code == 0 and "listing was not read again" in said
    assert results["listing"]["files"][0]["sha256"] in said
    assert json.loads(command("compare", old, new, "--json")[1]) == results["change"]
    copy = new / "inputs" / "portfolio.yaml"
    copy.write_text(copy.read_text().replace("120000", "130000"))
    assert "keeps only the sums" in command("check", copy)[2]
    (old / "inputs" / "elsewhere" / "built" / "listing.json").write_text("{}")
    assert "listing.json has changed" in command("verify", old)[1]
