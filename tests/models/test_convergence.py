"""R-hat and effective sample size, against autoregressions whose answers are known."""

import json

import numpy as np
import pytest
from scipy.signal import lfilter

from solvency.models.convergence import effective_size, judge_chains, r_hat


def autoregression(correlation, length, chains=4):
    noise = np.random.default_rng(1).standard_normal((chains, length))
    return list(lfilter([1.0], [1.0, -correlation], noise, axis=1))


@pytest.mark.parametrize(
    ("correlation", "length"), [(0.0, 5_000), (0.8, 20_000), (0.5, 400_000), (0.99, 400_000)]
)
def test_effective_size_matches_the_closed_form(correlation, length):
    exact = 4 * length * (1 - correlation) / (1 + correlation)

    assert effective_size(autoregression(correlation, length)) == pytest.approx(exact, rel=0.1)


def test_chains_of_unequal_length_with_no_mean_converge():
    random = np.random.default_rng(2)

    findings = judge_chains({"Reserve": [random.standard_cauchy(n) for n in (2001, 2001, 2000)]})

    assert findings.diagnostics["converged"]
    assert not findings.flags and not findings.messages


def test_a_stray_chain_is_flagged_and_named():
    settled = autoregression(0.0, 2_000)

    findings = judge_chains({"Reserve": settled, "Decay": [settled[0] + 1, *settled[1:]]})

    assert findings.flags == ("not_converged",)
    assert "Decay" in findings.messages[0].text


def test_one_drifting_chain_disagrees_with_itself():
    assert r_hat([np.linspace(0, 1, 1_001)]) > 1.5


@pytest.mark.parametrize(
    ("chains", "converged"),
    [
        ([np.ones(500)] * 4, True),
        ([np.zeros(500), np.ones(500)], False),
        ([np.array([1.0]), np.array([2.0]), np.empty(0)], False),
        ([np.empty(0)], False),
    ],
)
def test_degenerate_chains_get_a_finite_verdict(chains, converged):
    findings = judge_chains({"Reserve": chains})

    assert json.loads(json.dumps(findings.diagnostics, allow_nan=False))["converged"] is converged
