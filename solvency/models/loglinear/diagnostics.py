"""From kept draws to diagnostics and exhibits. Draws run along each array's last axis."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from solvency.arrays import Mask, Matrix, Vector
from solvency.findings import Findings
from solvency.messages import Message
from solvency.models.loglinear.log_triangle import LogTriangle
from solvency.reserving.development import Development
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Record
from solvency.results.method import LEVEL
from solvency.results.stored import exhibit

_SHORTEST_CHAIN = 50  # for batch means
_MISFIT = 0.025  # a p-value this near to 0 or 1 shows a misfit
_PAYMENT_LEVELS = {"median": 0.5, "q75": 0.75, "q975": 0.975, "q995": LEVEL}


def parameters(
    fit: Development, data: LogTriangle, chains: Sequence[Record]
) -> dict[str, list[Vector]]:
    """Each parameter's draws by chain, with both kinds of effect summing to zero."""
    split = len(data.origins)
    levels = [chain["effects"][:split].mean(axis=0) for chain in chains]
    named = {"Intercept": [level + data.centre for level in levels]}
    for place, row in enumerate(data.origins):
        named[f"Origin {fit.triangle.origins[row]}"] = [
            chain["effects"][place] - level for chain, level in zip(chains, levels, strict=True)
        ]
    for place, column in enumerate(data.developments, split):
        named[f"Development {column + 1}"] = [chain["effects"][place] for chain in chains]
    if "precision" in chains[0]:
        named["Variance"] = [1 / chain["precision"] for chain in chains]
    return named


def long_run_variance(draws: Vector) -> float:
    """The variance of a chain's mean times its length, from the means of root-n batches."""
    size = math.isqrt(len(draws))
    batches = draws[: len(draws) // size * size].reshape(-1, size)
    return size * float(batches.mean(axis=1).var(ddof=1))


def geweke(draws: Vector) -> float:
    """The z-score between the means of a chain's first tenth and last half (Geweke, 1992).

    Both variances come from the last half: a drifting start would inflate its own, and hide.
    """
    early, late = draws[: len(draws) // 10], draws[len(draws) // 2 :]
    variance = long_run_variance(late) * (1 / len(early) + 1 / len(late))
    return float(early.mean() - late.mean()) / math.sqrt(variance) if variance else 0.0


def posterior(named: Mapping[str, Sequence[Vector]]) -> Findings:
    found = {name: _summary(chains) for name, chains in named.items()}
    scores = [abs(row["geweke"]) for row in found.values() if row["geweke"] is not None]
    names = ("Mean", "Standard deviation", "2.5%", "97.5%", "Monte Carlo error", "Geweke z")
    table = exhibit(
        "Posterior of the parameters",
        {"Parameter": "text", **dict.fromkeys(names, "factor")},
        ((name, *row.values()) for name, row in found.items()),
        "On the log scale. Geweke's z compares the start of each chain with its end, pooled "
        "over the chains; about one parameter in twenty passes 2 in size by chance.",
    )
    return Findings(table, parameters=found, largest_geweke=max(scores, default=None))


def _summary(chains: Sequence[Vector]) -> dict[str, float | None]:
    draws = np.concatenate(chains)
    low, high = np.quantile(draws, [0.025, 0.975]).tolist()
    error = score = None
    if min(map(len, chains)) >= _SHORTEST_CHAIN:
        error = math.sqrt(sum(len(c) * long_run_variance(c) for c in chains)) / len(draws)
        score = sum(map(geweke, chains)) / math.sqrt(len(chains))
    return {
        "mean": float(draws.mean()),
        "sd": float(draws.std()),
        "q025": low,
        "q975": high,
        "monte_carlo_error": error,
        "geweke": score,
    }


def information_criterion(deviance: Vector, plug_in: float) -> Findings:
    """The deviance information criterion of Spiegelhalter and others (2002)."""
    mean = float(deviance.mean())
    figures = {
        "mean_deviance": mean,
        "deviance_at_mean": plug_in,
        "effective_parameters": mean - plug_in,
        "dic": 2 * mean - plug_in,
    }
    names = ("Mean deviance", "Deviance at the mean", "Effective parameters", "DIC")
    table = exhibit(
        "Deviance information criterion",
        dict.fromkeys(names, "number"),
        (tuple(figures.values()),),
        "Of the two Bayesian models, the one with the lower DIC fits this triangle better. "
        "A gap under about 5 decides little.",
    )
    return Findings(table, **figures)


def predictive_checks(fit: Development, data: LogTriangle, exceeds: Mask) -> Findings:
    """`exceeds` has a row for each origin and one for the total: was the replica the larger?"""
    *values, total = exceeds.mean(axis=1).tolist()
    labels = [fit.triangle.origins[row] for row in data.origins]
    rows = (*zip(labels, values, strict=True), ("Whole triangle", total))
    misfits = [f"{label} ({p:.3f})" for label, p in rows if min(p, 1 - p) < _MISFIT]
    warning = (
        "The model does not reproduce the amounts to date. Posterior predictive p-values: "
        f"{', '.join(misfits)}."
    )
    table = exhibit(
        "Posterior predictive p-values",
        {"Origin": "text", "p-value": "factor"},
        rows,
        "The chance that the model, run over the observed cells, gives a larger sum than "
        "the data. Near 0.5 is a good fit; near 1, the model runs high.",
    )
    return Findings(
        Message("poor_fit", warning) if misfits else None,
        table,
        p_value_by_origin=dict(rows[:-1]),
        p_value_of_total=total,
    )


def by_year(fit: Development, amounts: Matrix) -> Matrix:
    """From a row for each of `fit.cells` to a row for each future year."""
    years = fit.cells.years
    sums = np.zeros((years.max(initial=-1) + 1, amounts.shape[1]))
    for year in range(len(sums)):
        sums[year] = amounts[years == year].sum(axis=0)
    return sums


def calendar_years(reserve: ChainLadder, payments: Matrix) -> Findings:
    if not len(payments):
        return Findings()
    points = np.quantile(payments, list(_PAYMENT_LEVELS.values()), axis=1).tolist()
    expected = reserve.expected[: len(reserve.fit.cells)]
    series = (by_year(reserve.fit, expected[:, None])[:, 0].tolist(), *points)
    names = ("Chain ladder", "Median", "75%", "97.5%", "99.5%")
    kind = "Payments" if reserve.book.basis == "paid" else "Incurred movements"
    table = exhibit(
        f"{kind} by calendar year",
        {"Years ahead": "count", **dict.fromkeys(names, "amount")},
        ((year, *row) for year, row in enumerate(zip(*series, strict=True), 1)),
        f"From {payments.shape[1]:,} draws, for whole origin periods, before any tail or "
        "future inflation. Percentiles do not add up across years.",
    )
    return Findings(table, by_calendar_year=dict(zip(_PAYMENT_LEVELS, points, strict=True)))
