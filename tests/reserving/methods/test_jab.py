"""The paper's data are not public, so the JAB chain is checked by identities and simulation."""

import math

import numpy as np
import pytest

from solvency import Triangle
from solvency.reserving.book import Book
from solvency.reserving.methods.jab import jab
from solvency.reserving.methods.paired import pair_of
from tests.support import triangle

ALPHAS = np.array([2.0, 1.4, 1.2, 1.1, 1.03])
BETAS = np.array([-2.0, -1.2, -0.7, -0.3, 0.0])


def real(name):
    return pair_of(Book(paid=triangle(f"{name}_paid"), incurred=triangle(f"{name}_incurred")))


def simulated(rng, origins=40):
    paid, incurred = np.empty((2, origins, 6))
    incurred[:] = rng.uniform(900, 1100, (origins, 1)) * rng.normal(1, 0.03, (origins, 6))
    paid[:, 0] = incurred[:, 0] * rng.uniform(0.15, 0.35, origins)
    for step in range(5):
        opening, seen = paid[:, step], slice(origins - step)
        gaps = opening / incurred[:, step] - opening[seen].sum() / incurred[seen, step].sum()
        mean = opening * (ALPHAS[step] + BETAS[step] * gaps)
        paid[:, step + 1] = rng.normal(mean, 0.4 * np.sqrt(opening))
    known = np.add(*np.indices(paid.shape)) < origins
    paid, incurred = (Triangle.from_array(np.where(known, s, np.nan)) for s in (paid, incurred))
    return pair_of(Book(paid=paid, incurred=incurred))


@pytest.mark.parametrize("name", ["mcl", "usaa"])
def test_free_alphas_and_zero_betas_give_the_chain_ladder(name):
    pair = real(name)

    fit = jab(pair, "cross_validation", math.inf, 0.0)

    assert fit.paid == pytest.approx(pair.paid.projected)
    assert fit.alpha_errors == pytest.approx(pair.paid.fit.factor_errors)
    assert fit.effective_parameters == pytest.approx(len(fit.alphas))


def test_the_fit_solves_the_papers_penalised_least_squares():
    """Equation 1.5 as one stacked regression: a row for each link ratio, then the penalties."""
    pair, steps, sigma_alpha, sigma_beta = real("mcl"), 6, 0.05, 0.3
    paid, incurred = pair.paid.triangle.values, pair.incurred.triangle.values
    row, step = np.nonzero(~np.isnan(paid[:, 1:]))
    gaps = (paid / incurred - np.nansum(paid, axis=0) / np.nansum(incurred, axis=0))[row, step]
    roots = np.sqrt(paid[row, step]) / pair.paid.fit.sigmas[step]
    picks, walk = np.eye(steps)[step] * roots[:, None], np.diff(np.eye(steps), axis=0)
    design = np.block(
        [
            [picks, picks * gaps[:, None]],
            [walk / sigma_alpha, 0 * walk],
            [0 * walk, walk / sigma_beta],
        ]
    )[:, :-1]
    target = np.append(roots * paid[row, step + 1] / paid[row, step], np.zeros(10))
    solver, count = np.linalg.pinv(design), len(row)
    hat = (design @ solver)[:count, :count]
    residuals = target[:count] - hat @ target[:count]

    fit = jab(pair, "cross_validation", sigma_alpha, sigma_beta)

    assert [*fit.alphas, *fit.betas] == pytest.approx([*(solver @ target), 0])
    assert [*fit.alpha_errors, *fit.beta_errors[:-1]] == pytest.approx(
        np.linalg.norm(solver, axis=1)
    )
    assert fit.criteria["cross_validation"] == pytest.approx(
        count * residuals @ residuals / (count - hat.trace()) ** 2
    )
    assert fit.criteria["paid_incurred_ratio"] == pytest.approx(
        np.arange(7, 0, -1) @ (fit.paid[:, -1] / pair.incurred.ultimates - 1) ** 2
    )


def test_known_slopes_are_recovered_within_their_standard_errors():
    rng, runs = np.random.default_rng(1), 100
    fits = [jab(simulated(rng), "cross_validation", math.inf, 1e3) for _ in range(runs)]
    betas = np.array([fit.betas[:-1] for fit in fits])
    errors = np.array([fit.beta_errors[:-1] for fit in fits])

    assert (np.abs(betas.mean(axis=0) - BETAS[:-1]) < 4 * betas.std(axis=0) / np.sqrt(runs)).all()
    # The weights use Mack's sigmas, which count the slope's effect as noise: errors run high.
    assert (np.abs(betas - BETAS[:-1]) < 1.96 * errors).mean() > 0.95


def test_cross_validation_finds_the_slopes():
    fit = jab(simulated(np.random.default_rng(2)), "cross_validation")

    assert fit.betas == pytest.approx(BETAS, abs=0.3)
    assert fit.alphas == pytest.approx(ALPHAS, abs=0.03)


@pytest.mark.parametrize("criterion", ["paid_incurred_ratio", "cross_validation"])
def test_no_other_smoothing_does_noticeably_better(criterion):
    pair = real("usaa")
    others = 10 ** np.random.default_rng(3).uniform((-2, -3), (1, 2), (100, 2))

    best = jab(pair, criterion).criteria[criterion]

    fits = (jab(pair, criterion, *sigmas) for sigmas in others)
    assert best < 1.01 * min(fit.criteria[criterion] for fit in fits if fit.fits_data)


def test_steps_with_no_development_stay_at_one():
    values = [triangle(f"usaa_{kind}").values.copy() for kind in ("paid", "incurred")]
    values[0][:, 7:] = values[0][:, 6:7] + 0 * values[0][:, 7:]
    paid, incurred = map(Triangle.from_array, values)

    fit = jab(pair_of(Book(paid=paid, incurred=incurred)), "paid_incurred_ratio")

    assert (fit.alphas[6:] == 1).all()
    assert not fit.betas[6:].any()
    assert fit.betas[0] < 0
