"""Where the formulas and the simulations part company, both say so."""

from dataclasses import replace

import numpy as np
import pytest

import solvency
from solvency.risk.diagnostics import expected_drift
from tests.support import fitted, triangle

PRIOR = {"method": "bornhuetter_ferguson", "loss_ratio": 0.7, "loss_ratio_cv": 0.1}


@pytest.mark.parametrize(
    "judgement",
    [{}, {"latest_years": 3}, {"exposure": PRIOR}, {"exposure": {"method": "cape_cod"}}],
)
def test_the_drift_is_that_of_a_refit_on_the_expected_diagonal(judgement):
    premium = np.full(10, 8e6)
    today = fitted("taylor_ashe", premium, **judgement)
    values = np.where(today.triangle.diagonals <= 10, today.projected, np.nan)
    later = fitted(replace(today.triangle, values=values), premium, **judgement)

    moved = later.ultimates.sum() - today.ultimates.sum()
    assert expected_drift(today) == pytest.approx(moved, abs=1e-4)


@pytest.mark.parametrize(
    ("method", "words"),
    [
        ("mack", "This method ignores that."),
        ("mack_bootstrap", "That lowers the one-year capital."),
    ],
)
def test_a_material_drift_is_stated_with_its_amount(method, words):
    paid, premium = triangle("taylor_ashe"), [5e6] * 10  # a prior well below the experience
    drift = expected_drift(fitted(paid, premium, exposure=PRIOR))
    result = solvency.assess(paid, method, simulations=2000, premium=premium, exposure=PRIOR)

    assert f"exposure lowers the estimate by {-drift:,.0f}. {words}" in " ".join(result.warnings)


@pytest.mark.parametrize("method", ["mack", "calibrated", "mack_bootstrap"])
def test_a_formula_says_that_it_does_not_refit_a_tail_curve(method):
    result = solvency.assess(
        triangle("taylor_ashe"), method, simulations=1000, tail={"curve": "exponential"}
    )

    assert ("factor as given" in " ".join(result.warnings)) == (method != "mack_bootstrap")
