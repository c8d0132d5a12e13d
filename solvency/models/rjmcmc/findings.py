"""What the RJMCMC says beside its figures."""

from collections.abc import Mapping

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.models.base import Findings
from solvency.models.rjmcmc.comparison import Trial
from solvency.models.rjmcmc.counts import Counts
from solvency.models.rjmcmc.nested import Audit
from solvency.models.rjmcmc.settings import RjmcmcSettings
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.factors import listed, named
from solvency.results.stored import Column, Exhibit

_TIGHT_PRIOR = 0.5
_LEAST_NET = 0.1  # of a column's absolute amounts
_MOST_NESTED_GAP = 0.05  # of the loss, in adverse scenarios
_ADVERSE = 0.99
_MOST_RELEASE = 0.25  # in standard deviations of the outstanding amount


def on_data(fit: ChainLadder, counts: Counts, settings: RjmcmcSettings) -> Findings:
    """How the amounts were treated, and where the result rests on a prior."""
    negatives = int((fit.cells_used & (fit.triangle.increments < 0)).sum())
    return Findings(
        warnings=(
            *(_negatives(counts, settings, negatives) if negatives else ()),
            *_gaps(fit, counts),
            *_priors(settings),
        ),
        diagnostics={
            "dispersion": counts.dispersion,
            "row_prior_cv": settings.row_prior_cv,
            "negatives": settings.negatives,
            "negative_increments": negatives,
            "rereserve": settings.rereserve,
        },
    )


def _negatives(counts: Counts, settings: RjmcmcSettings, number: int) -> list[str]:
    if settings.negatives == "random_signs":
        return [
            f"Negative increments ({number}) are fitted by their size, and future signs drawn at "
            "random. That biases the reserve where negatives are smaller or larger than the rest."
        ]
    warnings = [f"Negative increments ({number}) are used as they stand, with their signs."]
    if (recoveries := np.flatnonzero(counts.negative_chances)).size:
        warnings.append(
            f"Development {listed(recoveries)} nets to a negative amount, so it is projected as "
            "one and kept off the curve."
        )
    gross = np.abs(counts.cells).sum(axis=0)
    if (cancelled := np.flatnonzero(counts.column_totals < _LEAST_NET * gross)).size:
        warnings.append(
            f"The amounts of development {listed(cancelled)} nearly cancel. The model ties "
            "variance to the net amount, so it sees too little risk there, and may see far too "
            "much elsewhere. Consider excluding a pair of cells that reverse each other."
        )
    return warnings


def _gaps(fit: ChainLadder, counts: Counts) -> list[str]:
    warnings = []
    if counts.set_aside.any():
        warnings.append(
            f"Origin {named(fit.triangle, counts.set_aside)} nets to nothing or runs against "
            "the rest, which a Poisson model cannot fit, so its amounts are left out."
        )
    is_open = np.isin(np.arange(len(counts.sizes)), fit.future.rows)
    if (unseen := is_open & ~(counts.used | counts.lumped).any(axis=1)).any():
        warnings.append(
            f"Origin {named(fit.triangle, unseen)} has no amount in use, so its reserve and risk "
            "rest on its prior alone: see prior_ultimates and row_prior_cv."
        )
    if (blind := np.intersect1d(np.flatnonzero(~counts.used.any(axis=0)), fit.cells.columns)).size:
        warnings.append(
            f"Development {listed(blind)} has no amount in use, so it rests on a prior around the "
            "chain ladder's pattern."
        )
    return warnings


def _priors(settings: RjmcmcSettings) -> list[str]:
    if settings.prior_ultimates is not None:
        return [
            "prior_ultimates set the origins' sizes relative to each other. Their common level "
            "is still learnt from the triangle."
        ]
    if settings.row_prior_cv < _TIGHT_PRIOR:
        return [
            f"A row_prior_cv of {settings.row_prior_cv:g} around the chain-ladder ultimates uses "
            "the data twice, which understates risk. Give prior_ultimates, or use 1."
        ]
    return []


def on_drift(reserve: float, totals: Vector) -> Findings:
    """Capital is measured from the chain-ladder `reserve`, so a lower mean takes some away."""
    release = reserve - totals.mean()
    noise = 3 / np.sqrt(len(totals))
    if release <= (_MOST_RELEASE + noise) * totals.std() + 1e-9 * abs(reserve):
        return Findings()
    warning = (
        f"The model expects {release:,.0f} less than the chain ladder, and that expected release "
        "lowers the capital. With rereserve: model it is measured from the model's own reserve."
    )
    return Findings(warnings=(warning,))


def on_truncation(indices: Indices, models: Indices) -> Findings:
    """`indices` holds each model's truncation index; `models`, the model of each draw."""
    if not len(indices):
        return Findings(
            warnings=("No development period can lie on the curve, so none is smoothed.",)
        )
    chances = np.bincount(models, minlength=len(indices)) / len(models)
    rows = tuple(zip(indices.tolist(), chances.tolist(), strict=True))
    table = Exhibit(
        title="Where the curve takes over",
        columns=(
            Column(name="Truncation index", format="count"),
            Column(name="Probability", format="percent"),
        ),
        rows=rows,
        chart="bar",
        note="The truncation index is the number of development periods before the curve starts.",
    )
    return Findings(
        diagnostics={
            "truncation_index": {str(index): chance for index, chance in rows},
            "modal_truncation_index": int(indices[chances.argmax()]),
        },
        exhibits=(table,),
    )


def on_pattern(
    curve: str, counts: Counts, columns: Indices, patterns: Matrix, models: Indices
) -> Findings:
    """The curve against the triangle's own pattern.

    `columns` may lie on the curve. `patterns` holds, by model, the sum of its draws' shares.
    """
    if not len(columns):
        return Findings()
    draws = np.bincount(models, minlength=len(patterns))
    likeliest, width = int(draws.argmax()), len(counts.shares)
    smoothed = {*columns[likeliest:].tolist(), *range(width, patterns.shape[1])}
    own = (1 - 2 * counts.negative_chances) * counts.shares / counts.shares.sum()
    averaged, fitted = patterns.sum(axis=0) / len(models), patterns[likeliest] / draws[likeliest]
    chart = Exhibit(
        title="The curve against the development pattern",
        columns=(
            Column(name="Development period", format="count"),
            Column(name="Unsmoothed", format="percent"),
            Column(name=f"{curve.replace('_', ' ').capitalize()} curve", format="percent"),
            Column(name="Model", format="percent"),
        ),
        rows=tuple(
            (
                column + 1,
                float(own[column]) if column < width else None,
                float(fitted[column]) if column in smoothed else None,
                float(averaged[column]),
            )
            for column in range(patterns.shape[1])
        ),
        chart="line",
        note="Each period's share of the claims inside the triangle. The curve starts after the "
        "likeliest truncation index; the model averages over every index.",
    )
    return Findings(exhibits=(chart,))


def on_curve(curve: str, trials: Mapping[str, Trial], indices: Indices) -> Findings:
    if not trials:
        return Findings(diagnostics={"tail_curve": curve})
    table = Exhibit(
        title="Curves compared",
        columns=(
            Column(name="Curve", format="text"),
            Column(name="1 − adjusted R²", format="factor"),
            Column(name="Reserve", format="amount"),
            Column(name="Likeliest truncation index", format="count"),
        ),
        rows=tuple(
            (
                name.replace("_", " ").capitalize() + (" (chosen)" if name == curve else ""),
                1 - trial.adjusted_r_squared,
                trial.reserve,
                int(indices[trial.likeliest_model]),
            )
            for name, trial in trials.items()
        ),
        note="Posterior means from a pilot run of each curve; the lowest misfit is chosen.",
    )
    fits = {name: trial.adjusted_r_squared for name, trial in trials.items()}
    return Findings(
        diagnostics={"tail_curve": curve, "adjusted_r_squared": fits}, exhibits=(table,)
    )


def on_nesting(audit: Audit, dispersion: float) -> Findings:
    """Set the regression against nested chains, above all where the capital is read."""
    adverse = audit.levels >= _ADVERSE
    loss = float(np.abs(audit.losses[adverse]).mean())
    # A loss below one count is below the smallest payment that the model can make.
    gap = float((audit.regressed - audit.nested)[adverse].mean()) / max(loss, 1.0)
    amounts: Vector = dispersion * np.array([audit.losses, audit.regressed, audit.nested])
    table = Exhibit(
        title="Closing reserve, checked against nested chains",
        columns=(
            Column(name="Percentile of the year's loss", format="percent"),
            Column(name="Loss", format="amount"),
            Column(name="Closing reserve used", format="amount"),
            Column(name="By a nested chain", format="amount"),
        ),
        rows=tuple(map(tuple, np.vstack([audit.levels, amounts]).T.tolist())),
        note="A nested chain runs the whole sampler again on that scenario's triangle.",
    )
    side = "above" if gap > 0 else "below"
    warning = (
        f"In adverse scenarios the one-year loss is {abs(gap):.0%} {side} that of nested chains. "
        "Compare rereserve: chain_ladder before relying on it."
    )
    astray = abs(gap) > _MOST_NESTED_GAP
    return Findings(
        warnings=(warning,) if astray else (),
        flags=("unstable",) if astray else (),
        diagnostics={"nested_gap": gap},
        exhibits=(table,),
    )
