"""Discounting, reinsurance and scaling, and the sensitivities built on them."""

import numpy as np
import pytest

from solvency.capital.influence import most_influential
from solvency.portfolio.load import load_portfolio
from solvency.reserving.errors.mack import mack_errors
from tests.portfolio.files import line, motor, property_line, run, source, write, write_triangle
from tests.support import fitted, triangle


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return run(tmp_path_factory.mktemp("plain"), line(), property_line())


def capital(figures):
    return figures.selected.one_year.value_at_risk


@pytest.mark.parametrize(
    "net", [{"quota_share": "25%"}, {"ratio": 0.75}, {"paid": source("net")}], ids=str
)
def test_three_ways_to_the_same_net_book(plain, tmp_path, net):
    write_triangle(tmp_path / "net.csv", 0.75 * motor().values)
    found = run(tmp_path, line(net=net), property_line())

    gross, own = plain.lines[0], found.lines[0]
    assert own.methods == gross.methods
    assert capital(own) == pytest.approx(0.75 * capital(gross))
    assert own.selected.share_of_reserve == pytest.approx(gross.selected.share_of_reserve)
    assert own.standard_formula.capital == pytest.approx(0.75 * gross.standard_formula.capital)
    assert own.adjustments.net_share == pytest.approx(0.75)
    assert found.total.selected.as_modelled.one_year == plain.total.selected.one_year
    assert capital(found.total) < capital(plain.total)


def test_a_line_that_is_wholly_ceded_adds_nothing(plain, tmp_path):
    found = run(tmp_path, line(net={"quota_share": 1}), property_line())
    assert capital(found.total) == pytest.approx(capital(plain.lines[1]))


def test_discounting_reaches_the_volume_the_capital_and_the_whole_cascade(plain, tmp_path):
    found = run(tmp_path, line(), property_line(), discount="4%")

    own, nominal = found.lines[0], plain.lines[0]
    present = sum(flow.amount * 1.04 ** (0.5 - flow.year) for flow in own.cash_flows)
    assert own.best_estimate == own.standard_formula.volume == pytest.approx(present)
    assert own.selected.opening_reserve == pytest.approx(present)
    assert own.methods["mack_bootstrap"].one_year == nominal.selected.one_year
    assert 0.8 < capital(own) / capital(nominal) < 1.04**-0.5
    for method, total in found.total.methods.items():
        ratios = np.divide(total.cdr_sd_by_year, plain.total.methods[method].cdr_sd_by_year)
        # The last year's loss is all paid in that year, so its discount factor is known.
        assert ratios[-1] == pytest.approx(1.04**-8.5)
        assert (np.diff(ratios) < 0).all()


@pytest.mark.parametrize(
    ("booked", "asked", "scale"),
    [(0.8, False, 1), (0.8, True, 1), (1.2, False, 1), (1.2, True, 1.2)],
)
def test_capital_is_scaled_up_on_request_and_never_down(plain, tmp_path, booked, asked, scale):
    reserve = plain.lines[0].reserve
    keys = {"best_estimate": booked * reserve, "scale_to_booked": asked}

    found = run(tmp_path, line(**keys), methods=["mack_bootstrap"])

    assert capital(found.total) == pytest.approx(scale * capital(plain.lines[0]))
    assert found.total.shortfall == pytest.approx(max(0, 1 - booked) * reserve)
    assert found.total.standard_formula.capital == pytest.approx(0.27 * booked * reserve)


def test_the_shortfall_counts_a_line_whose_selected_method_is_unavailable(plain, tmp_path):
    first, second = (own.reserve for own in plain.lines)
    lines = line(best_estimate=first - 500), property_line(best_estimate=second - 70)

    found = run(tmp_path, *lines, methods=["munich"])

    assert found.total.selected is None
    assert found.total.shortfall == pytest.approx(570)
    assert all(one.shortfall > 0 for one in found.lines if one.selected is None)


def test_the_incurred_basis_with_no_paid_triangle_is_not_discounted(tmp_path):
    paid = motor().latest_amounts.tolist()
    keys = {"incurred": source("motor_incurred"), "basis": "incurred", "paid_to_date": paid}

    own = run(tmp_path, line(file=None, **keys), discount="3%").lines[0]

    ultimate = sum(origin.ultimate for origin in own.projection.by_origin)
    assert own.best_estimate == pytest.approx(ultimate - sum(paid))
    assert (own.cash_flows, own.adjustments.discounted) == ((), False)
    assert "not discounted" in " ".join(own.warnings)


@pytest.mark.parametrize(
    ("kind", "own", "shared"),
    [
        ("tail", {"tail": {"factor": 1.02}}, {}),
        ("inflation", {"inflation": {"future_rate": 0.02}}, {}),
        ("discount", {}, {"discount": 0.01}),
        ("method", {}, {"selected_method": "mack"}),
        ("correlation", {}, {"dependence": {"correlations": 0}}),
    ],
)
def test_a_sensitivity_is_what_the_altered_file_would_give(plain, tmp_path, kind, own, shared):
    altered = run(tmp_path, line(**own), property_line(**own), **shared).total.selected

    stated = next(one for one in plain.sensitivities if one.kind == kind)
    assert stated.value_at_risk == pytest.approx(altered.one_year.value_at_risk)
    assert stated.change == pytest.approx(stated.value_at_risk - capital(plain.total))
    moved = altered.opening_reserve - plain.total.selected.opening_reserve
    assert stated.reserve_change == pytest.approx(moved)


@pytest.mark.parametrize("name", ["taylor_ashe", "raa"])
def test_the_shortlist_finds_the_link_ratio_that_trying_all_would(tmp_path, name):
    paid = triangle(name)

    def error(*exclude):
        return mack_errors(fitted(paid, exclude=[{"link_ratio": one} for one in exclude])).by_year[
            0
        ]

    ratios = [
        {"origin": paid.origins[row], "development": step + 1}
        for row in range(9)
        for step in range(min(8, 9 - row))
    ]
    before = error()
    expected = max(ratios, key=lambda ratio: abs(error(ratio) - before))

    *_, found = most_influential(load_portfolio(write(tmp_path, line(file=name))).lines)
    assert found.model_dump(exclude_none=True) == expected


def test_a_sensitivity_is_not_scaled_back_to_the_booked_amount(tmp_path):
    unscaled, scaled = (
        run(tmp_path, line(tail={"factor": 1.05}, best_estimate=3e5, scale_to_booked=choice))
        for choice in (False, True)
    )

    scale = scaled.lines[0].selected.scale
    assert scale > 1.1
    for plain, one in zip(unscaled.sensitivities, scaled.sensitivities, strict=True):
        expected = (scale * plain.change, scale * plain.reserve_change)
        assert (one.change, one.reserve_change) == pytest.approx(expected, abs=1e-6)


def test_a_higher_tail_names_the_fitted_curves_that_it_leaves(tmp_path):
    found = run(tmp_path, line(tail={"curve": "exponential"}), property_line(), methods=["mack"])

    labels = [one.label for one in found.sensitivities]
    assert "Tail factors 0.02 higher (except the fitted curve of Motor)" in labels
