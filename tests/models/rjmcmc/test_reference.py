"""The RJMCMC against an independent sampler and the paper's table."""

import numpy as np
import pytest
import yaml

import solvency
from solvency.models.rjmcmc.comparison import adjusted_r_squared
from solvency.models.rjmcmc.predictive import Predictive
from solvency.models.rjmcmc.settings import RjmcmcSettings
from solvency.sampling.streams import Stream
from tests.support import ROOT, fitted, reference, triangle

CASES = yaml.safe_load((ROOT / "tests" / "reference" / "rjmcmc.yaml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("rereserve", ["chain_ladder", "model"])
@pytest.mark.parametrize(
    ("name", "case"),
    [
        pytest.param(name, case, id=f"{name}-{case['row_prior_cv']}")
        for name, cases in CASES.items()
        for case in cases
    ],
)
def test_figures_match_a_sampler_that_makes_no_jumps(name, case, rereserve):
    """At 100,000 draws a mean is good to 0.07%, an sd to 0.4% and a probability to 0.003."""
    result = solvency.assess(
        triangle(name), "rjmcmc", row_prior_cv=case["row_prior_cv"], rereserve=rereserve
    )

    assert not result.flags
    assert result.reserve == pytest.approx(case["mean"], rel=0.003)
    assert result.ultimate.sd == pytest.approx(case["sd"], rel=0.02)
    assert result.one_year.sd == pytest.approx(case["one_year_sd"][rereserve], rel=0.02)
    if "quantile" in case:
        error = result.ultimate.simulation_error
        assert result.ultimate.quantile == pytest.approx(case["quantile"], abs=4 * error)
        chances = list(result.diagnostics["truncation_index"].values())
        assert chances == pytest.approx(case["truncation_index"], abs=0.02)
    if rereserve == "model":  # a posterior mean is expected neither to rise nor to fall
        assert result.opening_reserve == pytest.approx(case["mean"], rel=0.003)
        assert result.one_year.mean == pytest.approx(case["mean"], rel=0.003)


@pytest.mark.parametrize("curve", ["exponential", "power", "inverse_power", "weibull"])
def test_every_curve_matches_gremillet_table_2(curve):
    block = reference("verrall_wuthrich_rjmcmc")
    published = block["published"][curve]

    result = solvency.assess(
        triangle("verrall_wuthrich_incremental"),
        "rjmcmc",
        simulations=40_000,
        row_prior_cv=0.1,
        tail_curve=curve,
    )

    margin = 0.005 if curve == "exponential" else 0.01
    assert result.reserve == pytest.approx(published["mean"], rel=margin)
    assert result.ultimate.sd == pytest.approx(published["sd"], rel=0.02)
    assert result.diagnostics["modal_truncation_index"] == published["modal_truncation_index"]
    assert result.diagnostics["dispersion"] == pytest.approx(block["priors"]["dispersion"])


def test_adjusted_r_squared_is_that_of_section_3_2():
    model = Predictive(fitted("taylor_ashe"), RjmcmcSettings())
    states, amounts = model.target.chain(Stream((1,))).draw(50), triangle("taylor_ashe").increments
    means = model.counts.dispersion * np.einsum("id,jd->dij", states.sizes, states.shares)
    residual = np.nansum((means - amounts) ** 2, axis=(1, 2))
    total = np.nansum((amounts - np.nanmean(amounts)) ** 2)
    parameters = (states.models + 1) + 2 + 9

    found = adjusted_r_squared(model.counts, model.target, states)

    assert found == pytest.approx(1 - residual / total * (55 - 1) / (55 - parameters - 1))
