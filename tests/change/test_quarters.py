"""A steady book through a year of closes: it stays level, and nothing surprises."""

from itertools import pairwise
from math import exp

import pytest

from solvency.change.analysis import with_change
from solvency.sampling.pool import Inline
from tests.change.runs import between, moved, stored
from tests.change.steady import LAYOUTS, MONTHS, YEARLY, closed, line, outstanding

DECEMBER, MARCH, JUNE, SEPTEMBER, NEXT = MONTHS
ON_PREMIUM = {"method": "bornhuetter_ferguson", "origins": {"latest": 2}, "loss_ratio": 0.75}
JUDGEMENTS = {
    "paid": {},
    "incurred": {"basis": "incurred"},
    "on premium": {"exposure": ON_PREMIUM},
    "Cape Cod": {"exposure": {"method": "cape_cod", "origins": {"latest": 1}}, "basis": "incurred"},
}


@pytest.mark.parametrize(
    ("layout", "judgement", "delay"),
    [
        *((layout, name, 18) for layout in LAYOUTS[:2] for name in JUDGEMENTS),
        *((layout, "paid", 5) for layout in LAYOUTS[:2]),
        *((layout, name, 18) for layout in LAYOUTS[2:] for name in ("paid", "incurred")),
    ],
)
def test_a_steady_book_is_level_and_shows_no_experience(tmp_path, layout, judgement, delay):
    runs = [closed(tmp_path, day, layout, delay, **JUDGEMENTS[judgement]) for day in MONTHS]

    true, quarter = outstanding(delay), YEARLY / 4
    for old, new in pairwise(runs):
        change = between(old, new)
        assert new.results.lines[0].reserve == pytest.approx(true, rel=0.002)
        assert sum(flow.amount for flow in new.results.lines[0].cash_flows) == pytest.approx(
            new.results.lines[0].reserve
        )
        assert moved(change).keys() == {"run_off", "new_origins"}
        assert change.experience.actual_result == pytest.approx(0, abs=0.002 * true)
        for origin in change.lines[0].origins:
            assert origin.expected_paid == pytest.approx(origin.actual_paid, abs=0.01 * quarter)
            assert origin.expected_incurred == pytest.approx(
                origin.actual_incurred, abs=0.01 * quarter
            )
            assert origin.ultimate == pytest.approx(origin.previous_ultimate, rel=0.002)
        walk = change.walk
        assert (walk.payments, walk.new_claims) == pytest.approx((-quarter, quarter), rel=0.01)
        assert (walk.earlier_claims, walk.other) == pytest.approx((0, 0), abs=0.002 * true)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_run_off_is_what_the_earlier_claims_pay(tmp_path, layout):
    change = between(closed(tmp_path, MARCH, layout), closed(tmp_path, SEPTEMBER, layout))

    paid = outstanding(18) * (1 - exp(-6 / 18))
    assert moved(change)["run_off"].best_estimate == pytest.approx(-paid, rel=0.002)
    assert change.experience.approximate == (layout in LAYOUTS[:2])


@pytest.mark.parametrize("layouts", [("same_age", "partial"), ("annual_by_quarter", "partial")])
def test_the_layout_may_change_between_two_runs(tmp_path, layouts):
    change = between(closed(tmp_path, MARCH, layouts[0]), closed(tmp_path, JUNE, layouts[1]))

    seen = change.experience
    assert seen.actual_payments == pytest.approx(YEARLY / 4, rel=1e-4)
    assert seen.expected_payments == pytest.approx(YEARLY / 4, rel=0.01)


@pytest.mark.parametrize("layout", ["partial", "quarterly"])
def test_the_walk_of_a_discounted_book(tmp_path, layout):
    old = closed(tmp_path, DECEMBER, layout, portfolio={"discount": 0.04})
    same, higher = (
        between(old, closed(tmp_path, MARCH, layout, portfolio={"discount": rate})).walk
        for rate in (0.04, 0.05)
    )

    assert same.closing == pytest.approx(same.opening, rel=1e-3)
    assert same.unwinding == pytest.approx(same.opening * (1.04**0.25 - 1), rel=0.1)
    assert same.earlier_claims == pytest.approx(0, abs=0.002 * same.opening)
    assert higher.rates == pytest.approx(higher.closing - same.closing)
    assert (higher.new_claims, higher.other) == (same.new_claims, 0)
    opening, *parts, closing = dict(higher).values()
    assert opening + sum(parts) == pytest.approx(closing)


def test_naming_the_next_origin_is_judgement_but_not_a_change_in_earlier_claims(tmp_path):
    def on(*origins):
        return {"exposure": ON_PREMIUM | {"origins": origins, "loss_ratio": 0.9}}

    old = closed(tmp_path, DECEMBER, "quarterly", **on("2025Q4"))
    change = between(old, closed(tmp_path, MARCH, "quarterly", **on("2025Q4", "2026Q1")))

    assert moved(change)["judgement"].best_estimate > 0
    assert change.walk.earlier_claims == pytest.approx(change.experience.actual_result)


def test_a_selection_and_a_tail_held_by_age_are_no_change_of_judgement(tmp_path):
    typed = {"selected_factors": [{"development": 2, "factor": 1.3}], "tail": {"factor": 1.05}}
    typed["exclude"] = [{"link_ratio": {"origin": 2015, "development": 3}}]
    rolled = {"selected_factors": [{"ages": [24, 36], "factor": 1.3}]}
    rolled["tail"] = {"factor": 1.05, "from_age": 240}
    rolled["exclude"] = [{"link_ratio": {"origin": 2015, "ages": [36, 48]}}]
    old = closed(tmp_path, DECEMBER, "same_age", **typed)

    for day in (JUNE, NEXT):
        assert "judgement" not in moved(between(old, closed(tmp_path, day, "same_age", **rolled)))


def test_a_restated_year_end_is_no_payment_of_the_quarter(tmp_path):
    old, new = closed(tmp_path, MARCH, "partial"), tmp_path / "new"
    new.mkdir()
    closed(new, JUNE, "partial")
    rows = [row.split(",") for row in (new / f"paid-{JUNE}.csv").read_text().splitlines()]
    rows[-3][1:] = [cell and str(float(cell) + 40) for cell in rows[-3][1:]]
    (new / "restated.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    paid = {"file": "restated.csv", "cumulative": True, "last_diagonal": "partial"}

    change = between(old, closed(new, JUNE, "partial", paid=paid))

    assert change.experience.actual_payments == pytest.approx(YEARLY / 4, rel=1e-4)
    assert "restated" in moved(change) and "2 earlier amounts" in change.notes[0]


def test_what_was_not_brought_up_to_date_is_named(tmp_path):
    keys = {"best_estimate": 1800, "elapsed": 0.25, "exposure": ON_PREMIUM}
    keys |= {"portfolio": {"discount": 0.03}, "earned_premium": [1600] * 20 + [400]}
    old = closed(tmp_path, MARCH, "partial", **keys)
    stale = {"file": f"paid-{MARCH}.csv", "cumulative": True, "last_diagonal": "partial"}
    new = closed(tmp_path, JUNE, "partial", paid=stale, **keys)

    def codes(later):
        results = with_change(old, later.portfolio, later.results, Inline(), lambda _: None)
        return {one.code for one in results.messages if one.code.endswith("_unchanged")}

    assert codes(new) == {
        f"{name}_unchanged" for name in ("rates", "booked", "data", "elapsed", "premium")
    }
    assert "premium_looks_short" in {one.code for one in new.results.messages}
    assert codes(old) == set()
    assert codes(closed(tmp_path, JUNE, "partial", portfolio={"discount": 0.031})) == set()


def test_a_trapezoid_that_now_ends_at_a_younger_age_shows_no_negative_payments(tmp_path):
    def cut(day):
        own = line(tmp_path, day, "same_age")
        for role in ("paid", "incurred"):
            rows = (file := tmp_path / own[role]["file"]).read_text().splitlines()
            file.write_text("".join(",".join(row.split(",")[:7]) + "\n" for row in rows))
        return stored(tmp_path, own, valuation_date=day, methods=["mack"])

    change = between(cut("2025-12-31"), cut("2026-03-31"))

    origins = change.lines[0].origins
    assert (origins[0].actual_paid, origins[0].actual_incurred) == (0, 0)
    assert min(one.actual_paid for one in origins) == 0 < origins[-1].actual_paid
