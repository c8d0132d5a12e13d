"""A blend's stated errors against those that simulated books show, and against each other."""

from math import sqrt

import pytest

import solvency
from tests.reserving.blend import proofs
from tests.reserving.blend.proofs import BLENDS, CAPE_COD, GIVEN, HORIZONS, METHODS, ROLES
from tests.truth.pairs import SHARED, Pairs, as_triangle

SIMULATIONS = 20_000
# Some 1,000 standard deviations are compared, so each is allowed 4.5 of its standard errors.
SD_ERROR = 4.5 / sqrt(2 * SIMULATIONS)


@pytest.mark.parametrize("noise", SHARED)
def test_the_stated_error_is_the_realised_one(noise):
    """One book's stated error is about 20% out, so that of 40 is good to 3%."""
    found = proofs.stated_over_realised(SHARED[noise], stated=40, realised=4000, simulations=400)

    assert len(found) == 4
    assert {key: ratio for key, ratio in found.items() if not 0.8 < ratio < 1.25} == {}


@pytest.mark.parametrize("synchronous", [False, True], ids=["alone", "synchronous"])
@pytest.mark.parametrize("blend", BLENDS)
@pytest.mark.parametrize("noise", SHARED)
def test_the_bootstrap_agrees_with_the_closed_form(noise, blend, synchronous):
    """In total, discounted, by origin and in each year of the run-off."""
    formula, drawn = proofs.both_ways(SHARED[noise], blend, SIMULATIONS, synchronous=synchronous)

    gaps = proofs.disagreements(formula, drawn)
    assert len(gaps) >= 30
    assert {key: gap for key, gap in gaps.items() if abs(gap) > SD_ERROR} == {}
    error = formula.ultimate.sd / sqrt(SIMULATIONS)
    assert drawn.ultimate.mean == pytest.approx(formula.ultimate.mean, abs=4 * error)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("prior", [None, GIVEN, CAPE_COD], ids=["ladder", "bf", "cape cod"])
@pytest.mark.parametrize("basis", ROLES)
@pytest.mark.parametrize("role", ROLES)
def test_all_the_weight_on_one_method_gives_its_figures(role, basis, prior, method):
    pairs = Pairs(correlation=0.6)
    paid, incurred = (as_triangle(pairs.known(one)[0]) for one in ROLES)
    keys = {"incurred": incurred, "premium": pairs.premium, "simulations": 1000}
    keys["factors"] = {role: {"average": "simple", "tail": {"factor": 1.03}}}
    select = proofs.using(prior, **{f"{role}_bf" if prior else role: 1})
    exposure = prior and {"method": "bornhuetter_ferguson"} | prior

    found = solvency.assess(paid, method, basis=basis, **select, **keys)
    alone = solvency.assess(paid, method, basis=role, exposure=exposure, **keys)

    assert found.opening_reserve == pytest.approx(alone.opening_reserve, rel=1e-9)
    assert found.cdr_sd_by_year == pytest.approx(alone.cdr_sd_by_year, rel=1e-9)
    for horizon in HORIZONS:
        right = pytest.approx(getattr(alone, horizon).model_dump(), rel=1e-9)
        assert getattr(found, horizon).model_dump() == right
