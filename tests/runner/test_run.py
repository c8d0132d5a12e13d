"""A run from the file to its results."""

import json
import math

import numpy as np
import pytest

import solvency
from solvency.models.bootstrap.mack import MackBootstrap
from solvency.models.bootstrap.odp import OdpBootstrap
from tests.portfolio.files import (
    legal_line,
    line,
    motor,
    property_line,
    run,
    source,
    write,
    write_triangle,
)

THREE = ["mack", "mack_bootstrap", "odp_bootstrap"]
RISK = {"mean", "sd", "quantile", "value_at_risk", "tail_value_at_risk", "simulation_error"}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    lines = line(), property_line(), legal_line()
    return run(tmp_path_factory.mktemp("run"), *lines, methods=THREE)


def figures(results):
    return results.model_dump(exclude={"record"})


def test_the_promised_keys_are_in_strict_json(results):
    stored = json.loads(results.to_json(), parse_constant=pytest.fail)

    first, total = stored["lines"][0], stored["total"]
    assert stored["format_version"] == 1
    assert first.keys() >= {"name", "segment", "chain_ladder_reserve", "mack_se", "best_estimate"}
    assert first["standard_formula"].keys() >= {"sigma", "volume", "capital"}
    assert first["usp"]["method_2"].keys() >= {"sigma", "credibility"}
    for method in first["methods"].values():
        assert method.keys() >= {"status", "reason", "warnings", "reserve", "opening_reserve"}
        assert method.keys() >= {"cdr_sd_by_year", "diagnostics"}
    for risks in (*first["methods"].values(), *total["methods"].values(), total["selected"]):
        assert risks["ultimate"].keys() == risks["one_year"].keys() == RISK
    assert list(first["methods"]) == list(total["methods"]) == THREE
    for module in ("non_life", "health"):
        assert total["standard_formula"][module].keys() >= {"reserve", "premium_and_reserve"}
    assert total["standard_formula"]["capital"] > 0


def test_published_figures_come_through(tmp_path):
    found = run(tmp_path, line(file="taylor_ashe"), line("MW", "merz_wuthrich"), methods=["mack"])

    taylor_ashe, merz_wuthrich = found.lines
    assert taylor_ashe.chain_ladder_reserve == pytest.approx(18_680_856, abs=0.5)
    assert taylor_ashe.mack_se == pytest.approx(2_447_095, abs=0.5)
    assert taylor_ashe.standard_formula.capital == pytest.approx(0.27 * 18_680_856, abs=0.5)
    assert merz_wuthrich.selected.one_year.sd == pytest.approx(81_080.55, abs=0.005)
    assert merz_wuthrich.projection.by_origin[1].one_year_se == pytest.approx(566, abs=1)


def test_the_figures_do_not_depend_on_the_workers(results, tmp_path):
    path = write(tmp_path, line(), property_line(), legal_line(), methods=THREE)
    again = solvency.run(path, workers=2)
    assert figures(again) == figures(results)
    assert again.record.identifier == results.record.identifier


def test_nothing_depends_on_whether_the_chains_run_beside_the_other_methods(tmp_path):
    methods = ["rjmcmc", "calibrated", *THREE]
    path = write(tmp_path, line(), property_line(), legal_line(), methods=methods)

    in_order, in_turns = (solvency.run(path, workers=count) for count in (1, 3))

    # As text, so that the order of keys counts too.
    assert repr(figures(in_turns)) == repr(figures(in_order))


def test_a_line_is_the_same_alone_and_the_total_of_one_line_is_that_line(results, tmp_path):
    alone = run(tmp_path, property_line(), methods=THREE)

    assert alone.lines[0] == results.line("Property")
    for name, method in alone.lines[0].methods.items():
        total = alone.total.methods[name]
        assert (total.one_year, total.ultimate) == (method.one_year, method.ultimate)
        assert total.cdr_sd_by_year == pytest.approx(method.cdr_sd_by_year)
        assert total.cdr_value_at_risk_by_year == method.cdr_value_at_risk_by_year


def test_totals_do_not_depend_on_the_order_of_lines_or_methods(results, tmp_path):
    turned = run(tmp_path, legal_line(), property_line(), line(), methods=THREE[::-1])
    for name, total in results.total.methods.items():
        same = {"diversification"}
        assert turned.total.methods[name].model_dump(exclude=same) == total.model_dump(exclude=same)


def test_contributions_add_up_and_the_total_lies_between_its_bounds(results):
    for total in results.total.methods.values():
        for horizon, spread in total.diversification.items():
            capital = getattr(total, horizon).value_at_risk
            assert sum(one.contribution for one in spread.lines) == pytest.approx(capital)
            assert spread.independent < capital < spread.undiversified
            assert spread.benefit == pytest.approx(spread.undiversified - capital)


def test_lines_with_no_triangle_give_the_standard_formula_again(tmp_path):
    lines = line(file=None, best_estimate=30_000), legal_line()
    found = run(tmp_path, *lines, line("Nil", None, 5, best_estimate=0), simulations=100_000)

    total = found.total.selected.one_year
    expected = math.sqrt(8100**2 + 2458.5**2 + 8100 * 2458.5)
    assert found.total.standard_formula.capital == pytest.approx(expected)
    assert total.value_at_risk == pytest.approx(expected, abs=4 * total.simulation_error)
    assert found.lines[1].selected.one_year.value_at_risk == pytest.approx(2458.5)
    assert (found.lines[1].basis, found.failures) == ("formula", ())


def test_each_line_may_select_its_own_method(results, tmp_path):
    lines = line(selected_method="mack"), property_line(), legal_line()
    found = run(tmp_path, *lines, methods=THREE)

    alone = [one.stand_alone for one in found.total.selected.diversification["one_year"].lines]
    assert alone[0] == results.lines[0].methods["mack"].one_year.value_at_risk
    assert alone[1:] == [one.selected.one_year.value_at_risk for one in results.lines[1:]]
    assert found.total.methods == results.total.methods


def break_on_property(monkeypatch, model):
    simulate = model.simulate

    def fragile(self, part):
        return 1 / 0 if self.reserve.book.name == "Property" else simulate(self, part)

    monkeypatch.setattr(model, "simulate", fragile)


def test_a_failure_takes_only_its_own_total_with_it(results, tmp_path, monkeypatch):
    break_on_property(monkeypatch, OdpBootstrap)
    found = run(tmp_path, line(), property_line(), legal_line(), methods=THREE)

    assert found.lines[1].methods["odp_bootstrap"].status == "failed"
    assert found.failures == (
        "Property: odp_bootstrap failed. ZeroDivisionError: division by zero",
    )
    assert found.total.methods["odp_bootstrap"] is None
    assert (found.lines[0], found.total.selected) == (results.lines[0], results.total.selected)


def test_no_headline_is_given_without_every_line(tmp_path, monkeypatch):
    break_on_property(monkeypatch, MackBootstrap)
    found = run(tmp_path, line(), property_line())

    assert (found.total.selected, found.sensitivities) == (None, ())
    assert "no headline" in found.failures[-1]
    assert found.total.methods["mack"].one_year.value_at_risk > 0


def test_a_method_that_does_not_apply_is_no_failure(tmp_path):
    paired = line(incurred=source("motor_incurred"), best_estimate="munich")
    found = run(tmp_path, paired, property_line(), methods=["munich", "mack"])

    assert [one.methods["munich"].status for one in found.lines] == ["ok", "not_applicable"]
    assert found.lines[0].best_estimate == pytest.approx(found.lines[0].methods["munich"].reserve)
    assert (found.total.methods["munich"], found.failures) == (None, ())
    assert [one.reason for one in found.sensitivities if one.change is None] == []


def test_an_undefined_factor_leaves_the_standard_formula_and_no_headline(tmp_path):
    values = motor().values.copy()
    values[:-1, 0] = 0
    write_triangle(tmp_path / "zero.csv", values)

    found = run(tmp_path, line(file="zero", best_estimate=1000))

    assert (found.lines[0].chain_ladder_reserve, found.total.selected) == (None, None)
    assert found.total.standard_formula.capital == pytest.approx(270)
    assert "undefined" in found.failures[0]


def test_a_book_that_has_run_off_has_no_risk(tmp_path):
    write_triangle(tmp_path / "flat.csv", np.where(np.isnan(motor().values), np.nan, 5.0))
    found = run(tmp_path, line(file="flat"), legal_line(0), discount="2%")
    assert found.total.selected.one_year.value_at_risk == 0
    assert found.total.selected.share_of_reserve is None


def test_synchronous_twins_move_together_whatever_the_copula_says(tmp_path):
    twins = line(), line("Twin")
    dependence = {"synchronous": True, "correlations": 0}
    found = run(tmp_path, *twins, legal_line(), methods=THREE, dependence=dependence)

    for method in THREE[1:]:
        total, each = found.total.methods[method], found.lines[0].methods[method]
        # Independent twins would give 1.41 times one line's spread, and identical ones 2.
        assert total.ultimate.sd > 1.6 * each.ultimate.sd
        assert total.cdr_sd_by_year[1] > 1.5 * each.cdr_sd_by_year[1]
        shares = [one.contribution for one in total.diversification["one_year"].lines]
        assert sum(shares) == pytest.approx(total.one_year.value_at_risk)
    assert "joined by the copula" in found.total.methods["mack"].warnings[0]


def test_synchronous_lines_are_told_that_their_tails_stay_independent(tmp_path):
    twins = (line(name, tail={"factor": 1.05}) for name in ("Motor", "Twin"))
    found = run(tmp_path, *twins, dependence={"synchronous": True})

    assert "independent between Motor, Twin" in found.total.methods["mack_bootstrap"].warnings[0]


def test_the_judgement_log_gives_each_choice_with_its_reason(tmp_path):
    keys = {
        "exclude": [{"link_ratio": {"origin": 2019, "development": 2}, "reason": "One claim"}],
        "selected_factors": [{"development": 9, "factor": 1.01}],
        "tail": {"factor": 1.02, "reason": "Annuities"},
        "net": {"quota_share": "20%", "reason": "Treaty"},
        "sigma": {"reserve": "8.5%"},
    }
    found = run(tmp_path, line(**keys), methods=["mack"]).lines[0]

    assert [entry.key for entry in found.judgement] == list(keys)
    assert [entry.reason for entry in found.judgement][::2] == ["One claim", "Annuities", None]
    assert found.projection.excluded == ((3, 1),)
    assert [step.kind for step in found.projection.steps][7:10] == ["estimated", "selected", "tail"]
    assert found.projection.tail_factor == pytest.approx(1.02)


def test_results_come_back_from_their_file(results, tmp_path):
    (tmp_path / "results.json").write_text(results.to_json(), encoding="utf-8")
    assert solvency.Results.load(tmp_path) == results


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "cannot be read"),
        ('{"format_version": 1, "na', "not JSON"),
        ("[]", "no format_version"),
        ('{"format_version": 2}', "newer release"),
        ('{"format_version": 1}', "damaged at name"),
    ],
)
def test_a_file_that_cannot_be_loaded_says_why(tmp_path, text, words):
    if text:
        (tmp_path / "results.json").write_text(text)
    with pytest.raises(solvency.InputError, match=words):
        solvency.Results.load(tmp_path)


def test_tables(results):
    first = results.lines[0]
    summary, by_method = results.summary(), results.by_method()

    assert summary.loc["Total", "standard_formula"] == results.total.standard_formula.capital
    assert by_method.loc[("Motor", "mack"), "ultimate_sd"] == pytest.approx(first.mack_se)
    assert math.isnan(by_method.loc[("Legal", "mack"), "reserve"])
    by_origin = results.by_origin().xs(("Motor", "mack"))
    assert by_origin.reserve.sum() == pytest.approx(first.reserve)
    assert results.cash_flows().loc["Motor"].amount.sum() == pytest.approx(first.reserve)
