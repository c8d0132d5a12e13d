"""From a portfolio file to the regulatory figures, against a calculation made apart."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.regulation import insurer
from tests.support import triangle


def present_value(name, rate=0.03):
    """The plain chain ladder's payments, each made at mid-year."""
    square = triangle(name).values.copy()
    size, value = len(square), 0.0
    for j in range(1, size):
        factor = square[: size - j, j].sum() / square[: size - j, j - 1].sum()
        square[size - j :, j] = factor * square[size - j :, j - 1]
        payments = square[size - j :, j] - square[size - j :, j - 1]
        value += payments @ (1 + rate) ** -(np.arange(j) + 0.5)
    return value


def non_life(*deviations):
    """Annex IV for general liability, motor liability and non-proportional property."""
    matrix = np.array([[1, 0.5, 0.25], [0.5, 1, 0.25], [0.25, 0.25, 1]])
    return 3 * math.sqrt(deviations @ matrix @ deviations)


def both(premium, reserve):
    return math.sqrt(premium**2 + premium * reserve + reserve**2)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return insurer.run(tmp_path_factory.mktemp("insurer"))


@pytest.fixture(scope="module")
def volumes():
    return 0.75 * present_value("taylor_ashe"), present_value("mw2008")


def test_reserve_risk_is_on_net_discounted_volumes(results, volumes):
    liability, motor = volumes
    expected = math.hypot(non_life(0.11 * liability, 0.09 * motor, 0.2 * 5e5), 3 * 0.057 * 3e5)

    assert results.total.standard_formula.capital == pytest.approx(expected, rel=1e-9)


def test_the_scr_and_its_cover(results, volumes):
    liability, motor = volumes
    risk = non_life(
        both(0.112 * 4e6, 0.11 * liability), both(0.08 * 3e6, 0.09 * motor), both(0.17 * 2e5, 1e5)
    )
    module = math.sqrt(risk**2 + 0.5 * risk * 9e5 + 9e5**2 + 5e4**2)
    nslt = 3 * both(0.05 * 6e5, 0.057 * 3e5)
    health = math.sqrt(nslt**2 + 0.5 * nslt * 3e4 + 3e4**2)
    cross = 0.5 * (2e6 * (4e5 + health + module) + 4e5 * health) + 4e5 * module
    scr = math.sqrt(2e6**2 + 4e5**2 + health**2 + module**2 + cross) + 0.03 * 22e6 - 3e5

    position = results.regulation.positions[0]

    assert position.scr.total == pytest.approx(scr, rel=1e-9)
    assert position.scr_cover.ratio == pytest.approx(12e6 / scr, rel=1e-9)
    assert position.mcr.total == 2.7e6


def test_usps_and_the_illustration(results, volumes):
    motor, regulation = results.line("Motor"), results.regulation
    capital = [
        results.line(name).selected.one_year.value_at_risk for name in ("Liability", "Motor")
    ]

    assert motor.usp.method_2.sigma == pytest.approx(0.05397532961, rel=1e-9)
    assert regulation.with_usp.non_life.segments[0].reserve_sigma == motor.usp.method_2.sigma
    expected = non_life(capital[0] / 3, capital[1] / 3, 1e5)
    assert regulation.with_model.non_life.reserve == pytest.approx(expected, rel=1e-9)
    assert [p.basis for p in regulation.positions] == ["standard_formula", "usp", "model"]


def test_margins_of_one_undiscounted_line(tmp_path):
    """Mack's lognormal is a formula, so a one-line total has no simulation error."""
    results = insurer.run(tmp_path, lines=insurer.LINES[1:2], discount=None)
    mack, regulation = results.lines[0].methods["mack"], results.regulation
    spread = math.sqrt(math.log1p((108_401.3875 / 2_237_826.107) ** 2))
    law = stats.lognorm(spread, scale=2_237_826.107 * math.exp(-(spread**2) / 2))

    cascade = regulation.risk_margin.estimates[-1]

    assert cascade.amount == pytest.approx(0.06 * sum(mack.cdr_value_at_risk_by_year))
    assert regulation.risk_adjustment.amount == pytest.approx(law.ppf(0.75) - law.mean())


def test_a_discounted_cascade_runs_to_the_last_year(tmp_path):
    """Valued when it is held, each year's capital is a little under the undiscounted one."""
    results = insurer.run(tmp_path, lines=insurer.LINES[1:2])
    nominal = results.lines[0].methods["mack"].cdr_value_at_risk_by_year

    ratios = np.array(results.regulation.risk_margin.estimates[-1].capital_by_year) / nominal

    assert ((ratios > 1.03**-3) & (ratios < 1)).all()
    assert ratios[-1] == pytest.approx(1.03**-0.5)
