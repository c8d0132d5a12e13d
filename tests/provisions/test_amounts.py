"""Claims and premium provisions and their cash flows, against sums made by hand."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

import solvency
from solvency.portfolio.load import load_portfolio
from solvency.runner.provisions import technical_provisions
from tests.change import steady
from tests.portfolio import files
from tests.portfolio.files import source
from tests.provisions.small import (
    GROSS,
    NET,
    PREMIUM,
    UNEARNED,
    D,
    amounts,
    column,
    line,
    provisions,
    value,
    written,
)

QUOTA_SHARE, NET_TRIANGLE = {"quota_share": "20%"}, {"paid": source("net")}
CEDED = UNEARNED | {"ceded": "10%"}


@pytest.mark.parametrize(
    ("net", "kept"),
    [
        ("none", GROSS),
        (QUOTA_SHARE, 0.8 * GROSS),
        ({"ratio": 0.7}, 0.7 * GROSS),
        (NET_TRIANGLE, NET),
    ],
)
def test_expenses_are_the_same_gross_and_net(tmp_path, net, kept):
    found = provisions(tmp_path, net=net, expenses="4%")

    assert amounts(found.claims) == approx((1.04 * GROSS, GROSS - kept, kept + 0.04 * GROSS))
    assert found.expenses == approx(0.04 * GROSS)


def test_a_line_ceded_whole_keeps_its_expenses(tmp_path):
    found = provisions(tmp_path, net={"quota_share": 1}, expenses="4%")

    assert amounts(found.claims) == approx((1.04 * GROSS, GROSS, 0.04 * GROSS))
    assert column(found, "claims_recoverable") == approx([500, 200])


@pytest.mark.parametrize(
    ("keys", "expected", "fix"),
    [
        ({}, (None, None, GROSS), "`net: none`"),
        ({"net": QUOTA_SHARE, "best_estimate": 520}, (None, None, 520), "`gross_best_estimate`"),
        ({"paid": None, "best_estimate": 520}, (None, None, 520), "`gross_best_estimate`"),
        (
            {"net": QUOTA_SHARE, "gross_best_estimate": 700},
            (700, 700 - 0.8 * GROSS, 0.8 * GROSS),
            "",
        ),
        ({"best_estimate": 520, "gross_best_estimate": 700, "expenses": 0.04}, (700, 180, 520), ""),
        ({"paid": None, "best_estimate": 0, "gross_best_estimate": 0}, (0, 0, 0), ""),
    ],
)
def test_booked_claims_win(tmp_path, keys, expected, fix):
    found = provisions(tmp_path, **keys)

    assert amounts(found.claims) == approx(expected)
    assert fix in found.unavailable.get("claims.gross", "")


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, (None, None, None)),
        ({"unearned": UNEARNED}, (PREMIUM, 0, PREMIUM)),
        ({"unearned": CEDED, "expenses": "4%"}, (PREMIUM, 45 * D, PREMIUM - 45 * D)),
        ({"unearned": CEDED, "net": NET_TRIANGLE}, (PREMIUM, 45 * D, PREMIUM - 45 * D)),
        ({"unearned": CEDED, "premium_provision": 300}, (None, None, 300)),
        ({"unearned": CEDED, "gross_premium_provision": 400}, (400, 45 * D, 400 - 45 * D)),
        ({"gross_premium_provision": 400}, (400, None, None)),
        ({"unearned": CEDED, "gross_premium_provision": 0, "premium_provision": -5}, (0, 5, -5)),
        ({"unearned": UNEARNED | {"receivable": 600}}, (PREMIUM - 500, 0, PREMIUM - 500)),
    ],
)
def test_the_premium_provision(tmp_path, keys, expected):
    assert amounts(provisions(tmp_path, **keys).premium) == approx(expected)


@pytest.mark.parametrize(
    ("keys", "pattern"),
    [
        ({"tail": {"factor": 1.25, "years": 1}}, (0.4, 0.24, 0.16, 0.2)),
        ({"selected_factors": [{"development": 1, "factor": 2.0}]}, (0.4, 0.4, 0.2)),
        ({"incurred": source("incurred"), "basis": "incurred"}, (0.5, 0.3, 0.2)),
        (
            {"incurred": source("open"), "select": [{"origins": "all", "use": "incurred"}]},
            (0.5, 0.3, 0.2),
        ),
        (
            {"incurred": source("open"), "basis": "incurred"}
            | {"factors": {"paid": {"tail": {"factor": 1.25, "years": 1}}}},
            (0.4, 0.24, 0.16, 0.2),
        ),
        ({"inflation": {"future_rate": "10%"}}, np.array([500, 330, 242]) / 1072),
        ({"additions": [{"name": "Storm", "amount": 900}], "best_estimate": 5}, (0.5, 0.3, 0.2)),
        ({"paid": source("salvage")}, np.array([500, -50, -10]) / 440),
    ],
)
def test_unearned_claims_follow_the_paid_pattern_as_judged(tmp_path, keys, pattern):
    found = provisions(tmp_path, unearned=UNEARNED, **keys)

    assert found.unearned_discount == approx(value(*pattern))
    assert column(found, "unearned_claims")[: len(pattern)] == approx(450 * np.array(pattern))


@pytest.mark.parametrize("basis", ["paid", "incurred"])
@pytest.mark.parametrize("day", ["2026-03-31", "2026-09-30"])
@pytest.mark.parametrize("layout", steady.LAYOUTS)
def test_the_discount_is_the_closed_form_on_every_grid(tmp_path, layout, day, basis):
    """Claims occur evenly over the origin period, and wait an exponential time of mean 1.5."""
    force, length = np.log(1.04), 0.25 if layout == "quarterly" else 1.0
    exact = -np.expm1(-force * length) / (force * length) / (1 + 1.5 * force)
    own = steady.line(tmp_path, day, layout, basis=basis, unearned=UNEARNED)

    portfolio = load_portfolio(files.write(tmp_path, own, valuation_date=day, discount="4%"))

    found = technical_provisions(portfolio).lines["Steady"]
    # Payments are put at mid-period, which is out by under a week on average.
    assert found.unearned_discount == approx(exact, abs=force / 52)
    assert sum(column(found, "unearned_claims")) == approx(450)


@pytest.mark.parametrize(
    "keys",
    [
        {"paid": None, "best_estimate": 500},
        {"paid": None, "incurred": source("incurred"), "basis": "incurred"},
        {"paid": source("nothing")},
    ],
)
def test_with_no_paid_pattern_the_premium_provision_is_undiscounted_and_says_so(tmp_path, keys):
    found = provisions(tmp_path, unearned=UNEARNED, **keys)

    assert found.premium.gross == approx(450 + 60 - 100)
    assert any("premium provision is not discounted" in note for note in found.notes)
    assert "paid" in found.unavailable["cash_flows.unearned_claims"]


def test_with_no_curve_nothing_is_discounted(tmp_path):
    found = provisions(tmp_path, {"discount": None}, net="none", unearned=UNEARNED)

    assert (found.claims.gross, found.premium.gross) == approx((700, 410))
    assert any("no rate curve" in note for note in found.notes)


def test_the_cash_flows(tmp_path):
    found = provisions(tmp_path, net=NET_TRIANGLE, expenses="4%", unearned=CEDED)

    expected = {
        "year": [1, 2, 3],
        "claims": [500, 200, 0],
        "claims_expenses": [20, 8, 0],
        "unearned_claims": [225, 135, 90],
        "unearned_expenses": [60, 0, 0],
        "receivable": [100, 0, 0],
        "recoverable": [272.5, 163.5, 9],
    }
    for name, by_year in expected.items():
        assert column(found, name) == approx(by_year), name


def test_booked_claims_take_the_triangles_timing_and_say_so(tmp_path):
    booked = {"gross_best_estimate": 2 * GROSS, "best_estimate": 3 * NET}

    found = provisions(tmp_path, net=NET_TRIANGLE, **booked)

    assert column(found, "claims") == approx([1000, 400])
    assert column(found, "claims_recoverable") == approx([250, 250])
    assert column(found, "claims_expenses") == [None, None]
    assert found.booked == ("claims.gross", "claims.net")
    assert any("not the projection" in note for note in found.notes)


def test_a_negative_reserve_is_not_scaled_to_a_booked_amount(tmp_path):
    found = provisions(tmp_path, paid=source("salvage"), best_estimate=5, gross_best_estimate=9)

    assert found.cash_flows == ()
    assert "cannot be scaled" in found.unavailable["cash_flows"]


def starter(folder, **keys):
    """The starter's motor line, whose net triangles keep 90% of each gross amount."""
    for role in ("paid", "incurred"):
        gross = solvency.read_triangle(
            files.TEMPLATES / "starter" / f"motor_{role}.csv", cumulative=True
        )
        files.write_triangle(folder / f"net_{role}.csv", 0.9 * gross.values)
    own = files.line(incurred=source("motor_incurred"), **keys)
    return files.write(folder, own, discount="10%", methods=["mack"])


NET_PAIR = {"paid": source("net_paid"), "incurred": source("net_incurred")}


@pytest.mark.parametrize("net", [{"quota_share": "10%"}, NET_PAIR])
def test_a_named_method_gives_the_gross_amount_too(tmp_path, net):
    plain = load_portfolio(starter(tmp_path, best_estimate="munich")).lines[0]
    path = starter(tmp_path, best_estimate="munich", net=net, expenses="4%")

    found = technical_provisions(load_portfolio(path)).lines["Motor"]

    assert plain.best_estimate != approx(plain.net_value, rel=1e-3)
    assert amounts(found.claims) == approx(plain.best_estimate * np.array([1.04, 0.1, 0.94]))


NETS = [None, "none", QUOTA_SHARE, NET_PAIR]
RESERVES = [
    {},
    {"basis": "incurred"},
    {"best_estimate": "munich", "additions": [{"name": "Storm", "amount": 9000}]},
    {"select": [{"origins": "all", "use": {"paid": 0.5, "incurred": 0.5}}]},
    {"best_estimate": 95_000, "scale_to_booked": True},
]
BOOKED = [{}, {"gross_best_estimate": 120_000}]


@pytest.mark.parametrize(("net", "reserve", "booked"), list(product(NETS, RESERVES, BOOKED)))
def test_cash_flows_are_worth_the_provisions_and_each_gap_has_a_reason(
    tmp_path, net, reserve, booked
):
    path = starter(tmp_path, net=net, expenses="4%", unearned=CEDED, **reserve, **booked)

    found = technical_provisions(load_portfolio(path)).lines["Motor"]

    figures = {"risk_margin": found.risk_margin, "expenses": found.expenses}
    for name in ("claims", "premium"):
        figures |= {f"{name}.{key}": amount for key, amount in getattr(found, name)}
    figures |= {f"cash_flows.{key}": amount for key, amount in found.cash_flows[0]}
    assert {path for path, one in figures.items() if one is None} == set(found.unavailable)
    assert value(*column(found, "unearned_claims")) + 60 - 100 == approx(found.premium.gross)
    if found.claims.gross is not None:
        outgo = value(*column(found, "claims")) + value(*column(found, "claims_expenses"))
        assert outgo == approx(found.claims.gross)
        recoverable = found.claims.recoverable + found.premium.recoverable
        assert value(*column(found, "recoverable")) == approx(recoverable)


@pytest.mark.parametrize("net", [QUOTA_SHARE, NET_PAIR])
def test_expenses_scale_capital_as_they_do_the_net_amount(tmp_path, net):
    without, loaded = (
        solvency.run(starter(tmp_path, net=net, expenses=share), workers=1).lines[0]
        for share in (None, "4%")
    )

    scale = loaded.provisions.claims.net / without.provisions.claims.net
    assert scale > 1.04
    assert loaded.reserve == without.reserve
    capital = without.selected.one_year.value_at_risk
    assert loaded.selected.one_year.value_at_risk == approx(scale * capital)


def test_a_segment_adds_its_lines_up_or_has_no_figure(tmp_path):
    lines = [
        line(net=QUOTA_SHARE, unearned=CEDED, risk_margin=30),
        line(name="Fleet", net="none", premium_provision=50, risk_margin=20),
    ]

    (found,) = solvency.run(written(tmp_path, *lines), workers=1).regulation.provisions

    assert (found.claims_gross, found.claims_net) == approx((2 * GROSS, 1.8 * GROSS))
    assert (found.premium_gross, found.premium_net) == approx((None, PREMIUM - 45 * D + 50))
    assert found.risk_margin == 50
