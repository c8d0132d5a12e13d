"""A chosen reserve from one quarter end to the next, on a book whose truth is known."""

import pytest

from tests.change import steady
from tests.change.runs import between, moved

DECEMBER, MARCH, JUNE = "2025-12-31", "2026-03-31", "2026-06-30"
WEIGHTS = {"paid": 0.2, "incurred": 0.2, "paid_benktander": 0.3, "incurred_bf": 0.3}
BLEND = [{"origins": "all", "use": "incurred"}, {"origins": {"latest": 2}, "use": WEIGHTS}]
LAYOUTS = pytest.mark.parametrize("layout", steady.LAYOUTS)


def close(folder, day, layout, **keys):
    given = {"select": BLEND, "exposure": {"loss_ratio": 0.75, "loss_ratio_cv": 0.1}} | keys
    return steady.closed(folder, day, layout, **given)


@LAYOUTS
@pytest.mark.parametrize("exposure", [{"loss_ratio": 0.75}, {"method": "cape_cod", "decay": 0.7}])
def test_every_method_finds_a_steady_books_claims_at_a_quarter_end(tmp_path, layout, exposure):
    found = close(tmp_path, MARCH, layout, exposure=exposure).results.lines[0]

    assert found.reserve == pytest.approx(steady.outstanding(18), rel=1e-3)
    newest = dict(found.reserving.origins[-1].ultimates)
    assert newest.pop("case_reserves") < 100
    assert list(newest.values()) == pytest.approx([steady.YEARLY / 4] * 7, rel=1e-3)


@LAYOUTS
def test_a_steady_quarter_is_as_expected_and_holds_no_judgement(tmp_path, layout):
    change = between(close(tmp_path, MARCH, layout), close(tmp_path, JUNE, layout))

    seen = change.experience
    assert seen.expected_payments == pytest.approx(seen.actual_payments, rel=0.01)
    assert seen.actual_result == pytest.approx(0, abs=0.01 * seen.actual_payments)
    assert moved(change).keys() <= {"run_off", "new_origins"}
    assert change.walk.new_claims == pytest.approx(steady.YEARLY / 4, rel=0.01)


@pytest.mark.parametrize("layout", ["partial", "same_age"])
def test_a_stated_ultimate_is_of_the_claims_that_have_occurred(tmp_path, layout):
    def stated(day, ultimate):
        entry = {"origins": [2026], "ultimate": ultimate}
        return close(tmp_path, day, layout, select=[*BLEND, entry])

    march = stated(MARCH, 330)

    newest = march.results.lines[0].reserving.origins[-1]
    assert newest.reserve == pytest.approx(330 - newest.paid)
    assert "judgement" not in moved(between(march, stated(JUNE, 660)))
    stale = between(march, stated(JUNE, 330))
    assert moved(stale)["judgement"].best_estimate == pytest.approx(-330)
    assert any("stated ultimate of origin 2026 is the same" in note for note in stale.notes)


def test_an_addition_moves_by_judgement_and_is_named_if_it_does_not(tmp_path):
    def added(day, amount):
        return close(tmp_path, day, "partial", additions=[{"name": "Storm", "amount": amount}])

    december = added(DECEMBER, 100)

    assert moved(between(december, added(MARCH, 60)))["judgement"].best_estimate == pytest.approx(
        -40
    )
    assert any(
        "“Storm” of 100 is the same" in one for one in between(december, added(MARCH, 100)).notes
    )


def test_the_other_triangles_selection_keeps_its_ages(tmp_path):
    def selecting(day, **place):
        factors = {"incurred": {"selected_factors": [{**place, "factor": 1.2}]}}
        return close(tmp_path, day, "same_age", factors=factors)

    change = between(selecting(DECEMBER, development=2), selecting(MARCH, ages=[24, 36]))

    assert "judgement" not in moved(change)


def test_a_benchmark_of_year_ends_serves_a_march_triangle(tmp_path):
    shares = {age: steady.developed(age, 12, 18) / steady.YEARLY for age in range(12, 240, 12)}
    pattern = {age: float(share) for age, share in shares.items()} | {240: 1}

    found = close(tmp_path, MARCH, "same_age", select=[], exposure=None, pattern=pattern)

    assert found.results.lines[0].reserve == pytest.approx(steady.outstanding(18), rel=0.01)
