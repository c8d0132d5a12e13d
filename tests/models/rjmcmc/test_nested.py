"""Re-reserving by the model, against brute force."""

import numpy as np
import pytest

import solvency
from solvency.models.base import Part
from solvency.models.rjmcmc.diagnostics import on_nesting
from solvency.models.rjmcmc.nested import Audit
from solvency.models.rjmcmc.predictive import Predictive
from solvency.models.rjmcmc.settings import RjmcmcSettings
from solvency.models.rjmcmc.target import Target
from solvency.sampling.streams import Stream
from tests.support import fitted, simulated_triangle, triangle

LEVELS = np.concatenate([np.linspace(0.005, 0.98, 18), np.linspace(0.99, 0.9995, 18)])


def brute_force(target, cells, counts, dispersion, seed):
    """Add the year to the triangle, run the sampler, and average the later cells' means."""
    now, today = cells.years == 0, target.posterior
    new, used = np.zeros_like(today.used), today.used.copy()
    new[cells.rows[now], cells.columns[now]] = counts
    used[cells.rows[now], cells.columns[now]] = 1
    posterior = today._replace(
        used=used,
        row_counts=today.row_counts + new.sum(axis=1),
        column_counts=today.column_counts + new.sum(axis=0),
    )
    states = Target.of(posterior, target.sizes).chain(Stream((seed,))).draw(8_000)
    later = states.sizes[cells.rows[~now]] * states.shares[cells.columns[~now]]
    return dispersion * later.sum(axis=0).mean()


@pytest.mark.parametrize(
    ("paid", "settings"),
    [
        ("taylor_ashe", {}),
        ("raa", {"tail_years": 3}),
        (simulated_triangle(3, origin_months=12, development_months=3), {}),
    ],
    ids=["taylor_ashe", "raa with a tail", "developed by quarter"],
)
def test_closing_reserves_match_nested_chains(paid, settings):
    """Within 10% of the one-year sd in each scenario, and 2% of the loss where capital is read."""
    model = Predictive(fitted(paid), RjmcmcSettings(rereserve="model", **settings))
    reserve = model.nest(Stream((1,)))
    opening, cells = reserve.total, reserve.fit.future
    part = Part(stream=Stream((2,)), number=0, first=0, count=20_000, block_size=20_000)
    block = next(model.blocks(part))
    dispersion = model.counts.dispersion
    new = block.payments[cells.years == 0]
    closing = reserve.again(block).one_year.sum(axis=0) - new.sum(axis=0)
    losses = new.sum(axis=0) + closing - opening
    chosen = np.argsort(losses)[(LEVELS * len(losses)).astype(int)]

    gaps = closing[chosen] - [
        brute_force(model.target, cells, new[:, at] / dispersion, dispersion, int(at))
        for at in chosen
    ]

    adverse = LEVELS >= 0.99
    assert np.sqrt(np.mean(gaps**2)) < 0.1 * losses.std()
    assert abs(gaps[adverse].mean()) < 0.02 * losses[chosen][adverse].mean()


def test_random_signs_keep_the_reserve_a_martingale():
    result = solvency.assess(
        triangle("raa"), "rjmcmc", simulations=40_000, rereserve="model", negatives="random_signs"
    )

    error = result.ultimate.sd / np.sqrt(result.diagnostics["effective_sample_size"])
    assert result.one_year.mean == pytest.approx(result.opening_reserve, abs=4 * error)
    assert result.ultimate.mean == pytest.approx(result.opening_reserve, abs=4 * error)
    assert abs(result.diagnostics["nested_gap"]) < 0.05


def test_a_regression_that_strays_from_nested_chains_is_flagged():
    audit = Audit(*np.array([[0.5, 0.995], [0, 100], [500, 560], [500, 570]]))

    findings = on_nesting(audit, dispersion=1_000)

    assert findings.flags == ("unstable",)
    assert "10% below" in findings.messages[0].text
