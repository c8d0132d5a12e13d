"""Both bootstraps against England (2010), R ChainLadder and the closed forms."""

import math

import numpy as np
import pytest

import solvency
from solvency.models.bootstrap.odp_fit import fit_odp
from solvency.reserving.book import Book
from solvency.risk.line import assess_book
from solvency.sampling.pool import Inline
from tests.support import fitted, reference, simulated_triangle, triangle

DRAWS = 200_000
# Four standard errors of a standard deviation, for a kurtosis of up to 5.
SD_ERROR = 4 * math.sqrt((5 - 1) / (4 * DRAWS))
ENGLAND = reference("england_2010")
PREMIUM = reference("exposure_methods")["taylor_ashe"]["exposure"]


def run(name, method, **settings):
    paid = triangle(name) if isinstance(name, str) else name
    return solvency.assess(paid, method, simulations=DRAWS, **settings)


def test_odp_scales_match_england():
    reserve = fitted("taylor_ashe")
    constant, varying = (fit_odp(reserve.fit, by_development=flag) for flag in (False, True))

    assert constant.scales[0] == pytest.approx(reference("odp_glm")["taylor_ashe"]["scale"])
    exact = ENGLAND["taylor_ashe_odp_residuals"]["exact_varying_sqrt_scale"]
    assert np.sqrt(varying.scales) == pytest.approx(exact)


@pytest.mark.parametrize("pseudo_data", ["residuals", "gamma", "lognormal"])
@pytest.mark.parametrize(
    ("scale", "key"), [("constant", "constant_scale_se"), ("by_development", "varying_scale_se")]
)
def test_odp_errors_match_england(scale, key, pseudo_data):
    """England's figures are themselves simulated, with an unstated count: hence 3%."""
    result = run("taylor_ashe", "odp_bootstrap", scale=scale, pseudo_data=pseudo_data)

    published = ENGLAND["taylor_ashe_odp_bootstrap"]["published"][key]
    assert result.ultimate.sd == pytest.approx(published["total"], rel=0.03)
    assert result.flags == ()


@pytest.mark.parametrize("name", ["taylor_ashe", "mw2008"])
def test_odp_one_year_view_matches_r(name):
    result = run(name, "odp_bootstrap", scale="constant")

    for ours, key in ((result.ultimate, "reserve"), (result.one_year, "next_year_cost")):
        theirs = reference("odp_bootstrap")[name][key]
        for found, figure in ((ours.mean, "mean"), (ours.sd, "sd"), (ours.quantile, "q995")):
            error = theirs["mc_error"][figure] * math.sqrt(1 + 20_000 / DRAWS)
            assert found == pytest.approx(theirs[figure], abs=4 * error)


@pytest.mark.parametrize("process", ["gamma", "normal"])
def test_mack_bootstrap_matches_englands_one_year_tables(process):
    result = run("mw2008", "mack_bootstrap", process=process)

    published = ENGLAND["mw2008_mack_bootstrap"]["published"]
    assert result.one_year.value_at_risk == pytest.approx(published["var_995"], rel=0.03)
    assert result.cdr_sd_by_year == pytest.approx(published["total_runoff_se_by_year"], rel=0.02)
    by_origin = [origin.cdr_sd_by_year for origin in result.by_origin]
    assert np.array(by_origin) == pytest.approx(
        np.array(published["runoff_se_by_origin_and_year"]), rel=0.02, abs=1
    )
    assert result.cascade_variance_ratio == pytest.approx(1, abs=2 * SD_ERROR)


JUDGEMENTS = {
    "none": {},
    "exclusion": {"exclude": [{"link_ratio": {"origin": 4, "development": 3}}, {"diagonal": 5}]},
    "latest years": {"latest_years": 4},
    "selected": {"selected_factors": [{"development": 2, "factor": 1.1}]},
    "given tail": {"tail": {"factor": 1.05, "standard_error": 0.01, "sigma": 20}},
    "inflation": {"inflation": {"future_rate": "6%", "index": {y: 1.03**y for y in range(1, 10)}}},
    "cape cod": {"exposure": {"method": "cape_cod", "origins": [7, 8, 9]}},
    "bornhuetter-ferguson with a tail": {
        "exposure": {"method": "bornhuetter_ferguson", "loss_ratio": 0.9, "loss_ratio_cv": "5%"},
        "tail": {"factor": 1.02},
    },
}


@pytest.mark.parametrize("name", JUDGEMENTS)
def test_mack_bootstrap_agrees_with_the_formula_under_judgement(name):
    settings = {"premium": [4e6] * 9, **JUDGEMENTS[name]}
    simulated, formula = (
        run("mw2008", "mack_bootstrap", **settings),
        run("mw2008", "mack", **settings),
    )

    assert simulated.opening_reserve == pytest.approx(formula.reserve)
    assert simulated.ultimate.sd == pytest.approx(formula.ultimate.sd, rel=SD_ERROR)
    assert simulated.cdr_sd_by_year == pytest.approx(formula.cdr_sd_by_year, rel=SD_ERROR)


@pytest.mark.parametrize("method", ["mack_bootstrap", "odp_bootstrap"])
@pytest.mark.parametrize("name", JUDGEMENTS)
def test_draws_centre_on_the_reserve_under_judgement(name, method):
    result = run("mw2008", method, premium=[4e6] * 9, **JUDGEMENTS[name])

    # Monte Carlo error, and the second-order bias of a ratio: the squared coefficient of variation.
    spread = result.ultimate.sd / result.opening_reserve
    assert result.reserve == pytest.approx(
        result.opening_reserve, rel=4 * spread / math.sqrt(DRAWS) + spread**2
    )
    assert sum(origin.reserve for origin in result.by_origin) == pytest.approx(result.reserve)


@pytest.mark.parametrize(
    "calendar",
    [
        {"origins": 16, "origin_months": 3, "development_months": 3},
        {"origins": 6, "origin_months": 12, "development_months": 3, "cut": 1},
    ],
)
def test_simulated_and_analytic_one_year_errors_agree_by_quarter(calendar):
    quarterly = simulated_triangle(**calendar)
    simulated, formula = run(quarterly, "mack_bootstrap"), run(quarterly, "mack")

    quarters_left = quarterly.latest[0] - quarterly.latest[-1]
    assert len(formula.cdr_sd_by_year) == math.ceil(quarters_left / 4)
    assert simulated.cdr_sd_by_year == pytest.approx(formula.cdr_sd_by_year, rel=SD_ERROR)


@pytest.mark.parametrize("curve", ["exponential", "inverse_power", "weibull"])
def test_a_refitted_curve_adds_risk_to_the_oldest_origin(curve):
    tail = {"curve": curve, "years": 8, "sigma": 0}
    result = solvency.assess(triangle("taylor_ashe"), "odp_bootstrap", simulations=5000, tail=tail)

    oldest = result.by_origin[0]  # with no process noise, only the refit can move it
    assert 0 < oldest.one_year.sd < oldest.ultimate.sd
    assert len(result.cdr_sd_by_year) > 9


def test_an_erratic_triangle_has_its_redraws_counted_and_is_flagged():
    _ = np.nan
    rows = [[1, 300, 310, 312], [200, 220, 400, _], [2, 3, _, _], [5, _, _, _]]

    result = run(solvency.Triangle.from_array(rows), "odp_bootstrap", scale="constant")

    (counted,) = (one.text for one in result.messages if one.code == "pseudo_data_redrawn")
    assert f"{result.diagnostics['redrawn']:,} of 200,000 pseudo triangles" in counted
    assert abs(result.reserve / result.opening_reserve - 1) > 0.2
    assert result.flags == ("unstable",)


@pytest.mark.parametrize("method", ["mack_bootstrap", "odp_bootstrap"])
def test_synchronous_lines_move_together_and_keep_their_own_risk(method):
    def draws(name, paid, synchronous):
        book = Book(name=name, paid=paid)
        found = assess_book(
            book, method, {}, simulations=20_000, seed=1, pool=Inline(), synchronous=synchronous
        )
        return found.outlook.ultimate.values

    paid = triangle("taylor_ashe")
    twin = solvency.Triangle.from_array(2 * paid.values)
    together, apart = draws("a", paid, True), draws("a", paid, False)

    assert np.corrcoef(together, draws("b", twin, True))[0, 1] > 0.95
    assert abs(np.corrcoef(apart, draws("b", twin, False))[0, 1]) < 4 / math.sqrt(20_000)
    assert together.std() == pytest.approx(apart.std(), rel=4 * math.sqrt(2 / 20_000))
