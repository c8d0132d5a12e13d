"""A partial diagonal: the rule worked by hand, and its crossings with the other keys."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import solvency
from solvency.models.registry import METHODS
from solvency.reserving.book import Book
from solvency.reserving.checks import check
from solvency.reserving.choice import reserve_of
from solvency.reserving.judgement import Judgement
from tests.portfolio.files import line, run, write_triangle
from tests.support import ROOT, fitted

N = np.nan
# Shares of 50%, 80%, 90% and 100%, with ultimates of 100, 200, 300 and 400; then 30 June.
SMALL = solvency.Triangle(
    values=[
        [50, 80, 90, 100, 101],
        [100, 160, 180, 185, N],
        [150, 240, 270, N, N],
        [200, 250, N, N, N],
        [70, N, N, N, N],
    ],
    origins=("2021", "2022", "2023", "2024", "2025"),
    start=date(2021, 1, 1),
    partial_months=6,
)
# Undeveloped half a year on: linear to nothing, and otherwise the geometric mean of the two ends.
LEFT = np.array([0, 0.05, (0.2 * 0.1) ** 0.5, (0.5 * 0.2) ** 0.5])
BALANCE = 0.1 + 0.2 + 0.5 - LEFT.sum()
BF = {"method": "bornhuetter_ferguson", "origins": {"latest": 1}, "loss_ratio": 0.5}
PREMIUM = [200, 400, 600, 900, 500]


def starter(role):
    return solvency.read_triangle(ROOT / f"templates/starter/motor_{role}.csv", cumulative=True)


def in_march(whole):
    """With a quarter of the last year's movements again."""
    values = np.pad(whole.values, (0, 1), constant_values=N)
    rows = np.arange(len(whole.origins))
    moves = np.append(0.0, whole.increments[rows, whole.latest]) / 4
    values[np.arange(len(values)), np.append(whole.latest + 1, 0)] = (
        np.append(whole.latest_amounts, 0.0) + moves
    )
    origins = (*whole.origins, str(int(whole.origins[-1]) + 1))
    return replace(whole, values=values, origins=origins, partial_months=3)


def test_the_dates_of_a_partial_diagonal():
    assert (SMALL.valuation_date, SMALL.whole.valuation_date) == (
        date(2025, 6, 30),
        date(2024, 12, 31),
    )
    assert SMALL.ages_today.tolist() == [54, 42, 30, 18, 6]
    assert SMALL.diagonal_date(SMALL.last_diagonal + 1) == date(2026, 6, 30)
    assert replace(SMALL, partial_months=3) != SMALL


def test_each_origin_has_its_prior_times_what_is_left():
    reserve = fitted(SMALL)

    assert reserve.by_origin == pytest.approx([*LEFT * [100, 200, 300, 400], 400 * BALANCE])
    assert reserve.ultimates[-1] == pytest.approx(70 + 400 * (BALANCE + 0.5))
    assert [one.code for one in reserve.messages][-2:] == [
        "rolled_forward",
        "prior_from_year_before",
    ]


def test_the_latest_years_count_from_the_year_end():
    reserve = fitted(SMALL, PREMIUM, exposure=BF)

    assert reserve.by_origin[2:] == pytest.approx([300 * LEFT[2], 450 * LEFT[3], 500 * BALANCE])
    assert "prior_from_year_before" not in {one.code for one in reserve.messages}


def test_cape_cod_takes_its_ratio_from_the_whole_diagonals():
    reserve = fitted(SMALL, PREMIUM, exposure={"method": "cape_cod", "origins": [2025]})

    ratio = (100 + 180 + 240 + 200) / (200 + 360 + 480 + 450)
    assert reserve.by_origin[-2:] == pytest.approx([400 * LEFT[3], 1000 * ratio * BALANCE])


def test_elapsed_scales_the_new_origin_in_proportion():
    plain, seasonal = (fitted(SMALL, PREMIUM, exposure=BF, elapsed=one) for one in (None, "60%"))

    assert seasonal.by_origin == pytest.approx(plain.by_origin * [1, 1, 1, 1, 1.2])


def test_cash_flows_start_at_the_valuation_date():
    reserve = fitted(SMALL, discount=lambda years: 1.1**-years)

    # The new origin pays in each later year what the one before has paid early.
    first = np.diff(LEFT, prepend=0.0) @ [0, 200, 300, 400] + 400 * (0.5 - LEFT[3])
    flows = reserve.cash_flows.by_year
    assert (flows[0], flows.sum()) == pytest.approx((first, reserve.total))
    assert reserve.present_value == pytest.approx(flows @ 1.1 ** -(np.arange(3) + 0.5))


def test_future_inflation_runs_from_today():
    flows = fitted(SMALL).cash_flows.by_year
    grown = 1.1 ** (np.arange(3) + 0.5)

    assert fitted(SMALL, inflation={"future_rate": 0.1}).total == pytest.approx(flows @ grown)
    level = {"future_rate": 0.1, "index": dict.fromkeys(range(2021, 2025), 100)}
    # An index leaves the amounts at the middle of 2024, a year before 30 June 2025.
    assert fitted(SMALL, inflation=level).total == pytest.approx(1.1 * flows @ grown)


def test_a_tail_passes_with_the_months_in_a_trapezoid_too():
    tail = {"factor": 1.1, "years": 1}
    trapezoid = replace(SMALL, values=SMALL.values[:, :4])

    for triangle in (SMALL, trapezoid):
        assert fitted(triangle, tail=tail).by_origin[0] == pytest.approx(5)
    assert fitted(trapezoid, tail=tail).unseen[0] == pytest.approx(5)


def test_on_incurred_claims_todays_case_reserves_count():
    paid = replace(SMALL, values=SMALL.values * [0.5, 0.7, 0.9, 1, 1])
    reserve = reserve_of(Book(paid=paid, incurred=SMALL, basis="incurred"))

    case = SMALL.latest_amounts - paid.latest_amounts
    assert reserve.by_origin == pytest.approx(case + fitted(SMALL).by_origin)
    assert reserve.cash_flows.amounts.sum() == pytest.approx(reserve.total)


def test_an_exclusion_on_the_partial_diagonal_waits_for_the_year_end():
    waiting = [{"diagonal": 2025}, {"link_ratio": {"origin": 2024, "ages": [12, 24]}}]

    assert fitted(SMALL, exclude=waiting).total == fitted(SMALL).total
    with pytest.raises(solvency.InputError, match="no diagonal '2026'"):
        fitted(SMALL, exclude=[{"diagonal": 2026}])


@pytest.mark.parametrize(
    "method", [name for name in METHODS if METHODS[name].has_risk and name != "robust"]
)
def test_risk_is_the_year_ends_share_of_the_reserve(method):
    keys = {"simulations": 200}
    now, then = (
        solvency.assess(one, method, **keys) for one in (in_march(starter("paid")), starter("paid"))
    )

    scale = fitted(in_march(starter("paid"))).total / fitted(starter("paid")).total
    assert now.opening_reserve == pytest.approx(scale * then.opening_reserve)
    assert now.one_year.value_at_risk == pytest.approx(scale * then.one_year.value_at_risk)
    assert now.ultimate.quantile == pytest.approx(scale * then.ultimate.quantile)
    if now.by_origin:
        assert sum(one.opening_reserve for one in now.by_origin) == pytest.approx(
            now.opening_reserve
        )
    assert "rolled_forward" in {one.code for one in now.messages}


@pytest.mark.parametrize("method", ["munich", "jab"])
def test_a_paired_method_keeps_its_distance_from_the_chain_ladder(method):
    paid, incurred = starter("paid"), starter("incurred")
    then = solvency.assess(paid, method, incurred=incurred).reserve
    now = solvency.assess(in_march(paid), method, incurred=in_march(incurred))

    assert len(now.by_origin) == len(paid.origins) + 1
    assert now.reserve / fitted(in_march(paid)).total == pytest.approx(
        then / fitted(paid).total, rel=0.01
    )


@pytest.mark.parametrize("late", [[-40, -45, -50], [-30, 40, 2]])
def test_a_reserve_that_is_negative_or_mostly_error_carries_its_loss_in_money(late):
    values = np.full((5, 5), N)
    for row in range(5):
        values[row, : 5 - row] = (
            100 * (row + 1) + np.minimum(np.arange(5 - row), 1) * [*late, 0, 0][row]
        )
    partial = replace(SMALL, values=values)

    now, then = (solvency.assess(one, "mack") for one in (partial, partial.whole))

    assert now.opening_reserve == pytest.approx(fitted(partial).total)
    assert now.one_year.value_at_risk == pytest.approx(then.one_year.value_at_risk)
    assert "risk_carried_in_money" in {one.code for one in now.messages}


@pytest.mark.parametrize(
    ("slip", "code"),
    [
        (lambda now, before: now, None),
        (lambda now, before: before, "calendar_period_empty"),
        (lambda now, before: 2 * now, "partial_diagonal_far"),
        (lambda now, before: now / 1000, "partial_diagonal_far"),
    ],
)
def test_a_slip_in_the_partial_diagonal_fails_a_check(slip, code):
    paid = in_march(starter("paid"))
    values, before = paid.values.copy(), np.append(paid.whole.latest_amounts, 0.0)
    values[np.arange(len(values)), paid.latest] = slip(paid.latest_amounts, before)

    _, found = check(Book(paid=replace(paid, values=values), judgement=Judgement()))

    assert [one.code for one in found if one.failed] == [code] * bool(code)


def test_a_run_gives_the_year_ends_hold_out_and_closed_forms_at_todays_scale(tmp_path):
    for name, share in (("gross", 1), ("net", 0.8)):
        write_triangle(tmp_path / f"{name}.csv", share * in_march(starter("paid")).values)
    gross, net = (
        {"file": f"{name}.csv", "cumulative": True, "last_diagonal": "partial"}
        for name in ("gross", "net")
    )
    own = line(paid=gross, net={"paid": net}, tail={"factor": 1.02})
    now = run(tmp_path, own, valuation_date="2026-03-31", discount=0.03).lines[0]
    at_year_end = line(tail={"factor": 1.02}, net={"ratio": 0.8})
    then = run(tmp_path, at_year_end, valuation_date="2025-12-31", discount=0.03).lines[0]

    scale = now.reserve / then.reserve
    assert (now.rolled_forward.reserve, now.rolled_forward.risk_scale) == pytest.approx(
        (then.reserve, scale)
    )
    assert now.projection.one_year_se == pytest.approx(scale * then.projection.one_year_se)
    assert now.selected.share_of_reserve == pytest.approx(then.selected.share_of_reserve)
    assert now.selected.opening_reserve == pytest.approx(now.best_estimate)
    assert now.hold_out == then.hold_out
    assert now.usp.method_2.sigma == pytest.approx(then.usp.method_2.sigma)
    assert now.cash_flows[0].ends == date(2027, 3, 31)
