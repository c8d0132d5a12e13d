"""The chain ladder, Mack and Merz-Wüthrich against R ChainLadder and published tables."""

import numpy as np
import pytest

from solvency.reserving.errors.mack import mack_errors
from solvency.triangles.triangle import Triangle
from tests.support import fitted, reference, triangle

NAMES = [name for name in reference("chain_ladder") if name != "source"]


def close(expected):
    """The reference figures carry ten significant digits."""
    return pytest.approx(np.array(expected), rel=1e-7, abs=1e-6)


def assert_matches(reserve, expected):
    """Compare every figure that a reference block gives."""
    errors, inside = mack_errors(reserve), slice(reserve.fit.tail_start)
    ours = {
        "factors": reserve.fit.factors[inside],
        "ultimate": reserve.ultimates,
        "reserve": reserve.by_origin,
        "total_reserve": reserve.total,
        "sigma": reserve.fit.sigmas[inside],
        "last_sigma": reserve.fit.sigmas[-1],
        "factor_se": reserve.fit.factor_errors[inside],
        "tail": reserve.fit.tail_factors.prod(),
        "se": errors.by_origin,
        "total_se": errors.total,
        "total_mack_se": mack_errors(reserve, reserve.whole).total,
        "total_process_se": errors.process,
        "total_parameter_se": errors.parameter,
        "one_year_se": errors.by_origin_year[:, 0],
        "total_one_year_se": errors.by_year[0],
        "total_runoff_se_by_year": errors.by_year,
        "runoff_se_by_origin_and_year": errors.by_origin_year,
    }
    compared = [key for key in expected if key in ours]
    assert len(compared) >= 2
    for key in compared:
        assert ours[key] == close(expected[key]), key


@pytest.mark.parametrize("block", ["chain_ladder", "mack", "merz_wuthrich"])
@pytest.mark.parametrize("name", NAMES)
def test_reserves_and_errors_match_r(block, name):
    assert_matches(fitted(name), reference(block)[name])


@pytest.mark.parametrize("name", NAMES)
def test_log_linear_last_sigma_matches_r(name):
    assert_matches(fitted(name, last_sigma="log_linear"), reference("mack_log_linear")[name])


def test_trapezoid_matches_r():
    trapezoid = Triangle.from_array(triangle("taylor_ashe").values[:, :7])
    assert_matches(fitted(trapezoid), reference("trapezoid")["taylor_ashe_first_7_columns"])


@pytest.mark.parametrize(
    "exclusion",
    [{"link_ratio": {"origin": 4, "development": 3}}, {"cell": {"origin": 4, "development": 4}}],
)
def test_excluded_link_ratio_matches_r(exclusion):
    expected = reference("mack_excluded_link_ratio")["taylor_ashe"]
    assert_matches(fitted("taylor_ashe", exclude=[exclusion]), expected)


TAILS = [
    (name, case)
    for name, cases in reference("mack_with_tail").items()
    if name != "source"
    for case in cases
]


@pytest.mark.parametrize(("name", "case"), TAILS)
def test_tail_matches_r(name, case):
    expected = reference("mack_with_tail")[name][case]
    tail = {"curve": "exponential"} if case == "fitted" else {"factor": expected["tail"]}
    if case == "given":
        tail |= {"standard_error": expected["tail_se"], "sigma": expected["tail_sigma"]}
    reserve = fitted(name, tail=tail)

    assert_matches(reserve, expected)
    errors = mack_errors(reserve)
    assert (errors.by_year**2).sum() == pytest.approx(errors.total**2)


@pytest.mark.parametrize("curve", ["exponential", "inverse_power"])
@pytest.mark.parametrize("name", [name for name in reference("tail_curves") if name != "source"])
def test_tail_curves_match_least_squares(name, curve):
    for years, key in ((10, "tail_10_periods"), (None, "tail_100_periods")):
        reserve = fitted(name, tail={"curve": curve, "years": years})
        assert reserve.fit.tail_factors.prod() == close(reference("tail_curves")[name][curve][key])


@pytest.mark.parametrize("method", ["bornhuetter_ferguson", "cape_cod"])
def test_exposure_methods_match_chainladder_python(method):
    expected = reference("exposure_methods")["taylor_ashe"]
    exposure = {"method": method} | ({} if method == "cape_cod" else {"loss_ratio": "50%"})

    reserve = fitted("taylor_ashe", premium=expected["exposure"], exposure=exposure)

    assert reserve.by_origin == close(expected[method]["reserve"])
