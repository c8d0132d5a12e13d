"""Against the vignette of lossDev (Laws and Schmid 2012), and an independent run of its model."""

import numpy as np
import pytest

from solvency.models.base import Part
from solvency.models.robust.diagnostics import joined
from solvency.models.robust.futures import projected_paths
from solvency.models.robust.model import Robust
from solvency.models.robust.settings import RobustSettings
from solvency.models.robust.zeros import payment_curve, probability
from solvency.sampling.streams import Stream
from tests.support import fitted, reference, shared_file

AS_PUBLISHED = {"coefficient_sd": 100, "scale_until": 18, "tail_years": 5}


def index(name, last):
    table = np.loadtxt(shared_file(f"reference/triangles/{name}.csv"), delimiter=",", skiprows=1)
    return {int(year): level for year, level in table if year <= last}


def sampled(name, chains, **settings):
    model = Robust(fitted(name), RobustSettings(**{**AS_PUBLISHED, **settings}))
    parts = (
        Part(stream=Stream((1,)), number=number, first=0, count=8_000, block_size=8_000)
        for number in range(chains)
    )
    blocks = [next(model.simulate(part)) for part in parts]
    trace = joined([block.record["trace"] for block in blocks])
    paths = projected_paths(model.problem, trace, model.problem.width) + model.futures.centre
    return model, trace, np.median(paths, axis=0), np.hstack([block.payments for block in blocks])


@pytest.fixture(scope="module")
def raa():
    return sampled("raa", 3, skew_range=(-10, 10), inflation_index=index("cpi", 1990))


@pytest.fixture(scope="module")
def auto_bi():
    changepoint = {"earliest": 1986, "latest": 1987, "prior": (2, 1)}
    prices = index("medical_cpi", 1994)
    return sampled(
        "auto_bi", 1, skew_range=(-5, 5), changepoint=changepoint, inflation_index=prices
    )


def test_raa_ultimates(raa):
    model, _, _, payments = raa
    values = reference("robust_model")["raa"]
    stated, rows = values["rerun"]["stated_model"], model.fit.future.rows
    ultimates = [
        paid + payments[rows == row].sum(axis=0) for row, paid in enumerate(model.reserve.paid)
    ]
    medians = np.median(ultimates, axis=1)
    batches = np.median(np.reshape(ultimates, (10, 12, -1)), axis=2)
    error = np.hypot(stated["ultimate_median_mc_error"], batches.std(axis=1, ddof=1) / 12**0.5)
    assert np.all(np.abs(medians - stated["ultimate_median"]) < 4 * error)
    assert np.median(payments.sum(axis=0)) == pytest.approx(
        stated["total_reserve_median"], abs=4 * 2**0.5 * stated["total_reserve_median_mc_error"]
    )
    # The independent run lies up to 1.2% from the printed medians.
    printed = np.array(values["published"]["ultimate_median"][:10])
    assert np.all(np.abs(medians - printed) < 0.012 * printed + 3 * error)


def test_raa_parameters(raa):
    """Tolerances are four standard errors at an effective sample of 1,000."""
    _, trace, paths, _ = raa
    stated = reference("robust_model")["raa"]["rerun"]["stated_model"]
    degrees, skew, _ = np.median(trace.shape, axis=0)
    assert degrees == pytest.approx(stated["df_median"], abs=0.5)
    assert skew == pytest.approx(stated["skewness_median"], abs=0.3)
    assert paths[0] == pytest.approx(stated["path_median"], abs=0.1)
    straight = np.mean(trace.knot_counts[:, 0] == 0)
    assert straight == pytest.approx(stated["knots_posterior_from_0"][0], abs=0.014)


def test_raa_index_process(raa):
    plotted = reference("robust_model")["raa"]["read_from_plots"]
    persistence, _ = raa[0].futures.inflation.process.posterior.medians
    assert persistence == pytest.approx(plotted["inflation_ar_mode"], abs=0.03)


def test_auto_bi_where_the_data_are_thick(auto_bi):
    """Read from plots. Later columns differ: the vignette's sampler accepts too many knots."""
    _, trace, paths, _ = auto_bi
    plotted = reference("robust_model")["auto_bi"]["read_from_plots"]
    later = np.mean(trace.changepoint == 1987 - 1974)
    assert later == pytest.approx(plotted["changepoint_posterior"][1987], abs=0.06)
    assert paths[0, :7] == pytest.approx(plotted["consumption_path_pre_break"][:7], abs=0.12)
    assert paths[1, :6] == pytest.approx(plotted["consumption_path_post_break"], abs=0.12)
    assert np.median(trace.knot_counts[:, 1]) == 1
    errors = np.diff(trace.calendar).mean(axis=0)
    assert errors == pytest.approx(plotted["calendar_error_1975_to_1991"], abs=0.12)


def test_auto_bi_probability_of_payment():
    values, curve = reference("robust_model")["auto_bi"], payment_curve(fitted("auto_bi").fit)
    inputs, plotted = values["zero_payment_inputs"], values["read_from_plots"]
    assert curve.shares == pytest.approx(inputs["empirical_payment_probability"], abs=5e-4)
    assert curve.centre == pytest.approx((inputs["scale"], inputs["fifty_fifty"]), abs=1e-3)
    steepness, midpoint = curve.posterior.medians
    assert steepness == pytest.approx(plotted["gompertz_scale_mode"], abs=0.01)
    assert midpoint == pytest.approx(plotted["gompertz_fifty_fifty_mode"], abs=0.15)
    assert probability(np.arange(11, 21), steepness, midpoint) == pytest.approx(
        plotted["payment_probability_development_11_to_20"], abs=0.02
    )
