"""What the RJMCMC says beside its figures."""

from collections.abc import Iterator, Mapping

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.findings import Findings
from solvency.messages import Message, failed_check, note
from solvency.models.rjmcmc.comparison import CurveTrial
from solvency.models.rjmcmc.counts import Counts
from solvency.models.rjmcmc.nested import Audit
from solvency.models.rjmcmc.settings import RjmcmcSettings
from solvency.reserving.development import Development
from solvency.reserving.factors import named, numbered
from solvency.results.stored import exhibit

_TIGHT_PRIOR = 0.5
_LEAST_NET = 0.1  # of a column's absolute amounts
_MOST_NESTED_GAP = 0.05  # of the loss, in adverse scenarios
_ADVERSE = 0.99
_MOST_RELEASE = 0.25  # in standard deviations of the outstanding amount


def on_data(fit: Development, counts: Counts, settings: RjmcmcSettings) -> Findings:
    """How the amounts were treated, and where the result rests on a prior."""
    negatives = int((fit.cells_used & (fit.triangle.increments < 0)).sum())
    return Findings(
        *(_negatives(counts, settings, negatives) if negatives else ()),
        *_gaps(fit, counts),
        *_priors(settings),
        dispersion=counts.dispersion,
        row_prior_cv=settings.row_prior_cv,
        negatives=settings.negatives,
        negative_increments=negatives,
        rereserve=settings.rereserve,
    )


def _negatives(counts: Counts, settings: RjmcmcSettings, number: int) -> Iterator[Message]:
    if settings.negatives == "random_signs":
        yield Message(
            "random_signs",
            f"Negative increments ({number}) are fitted by their size, and future signs drawn at "
            "random. That biases the reserve where negatives are smaller or larger than the rest.",
        )
        return
    text = f"Negative increments ({number}) are used as they stand, with their signs."
    yield note("negative_increments", text)
    if (recoveries := np.flatnonzero(counts.negative_chances)).size:
        yield Message(
            "recoveries",
            f"Development {numbered(recoveries)} nets to a negative amount, so it is projected as "
            "one and kept off the curve.",
        )
    gross = np.abs(counts.cells).sum(axis=0)
    if (cancelled := np.flatnonzero(counts.column_totals < _LEAST_NET * gross)).size:
        yield Message(
            "increments_cancel",
            f"The amounts of development {numbered(cancelled)} nearly cancel. The model ties "
            "variance to the net amount, so it sees too little risk there, and may see far too "
            "much elsewhere. Consider excluding a pair of cells that reverse each other.",
        )


def _gaps(fit: Development, counts: Counts) -> Iterator[Message]:
    if counts.set_aside.any():
        yield Message(
            "origin_left_out",
            f"Origin {named(fit.triangle, counts.set_aside)} nets to nothing or runs against "
            "the rest, which a Poisson model cannot fit, so its amounts are left out.",
        )
    is_open = np.isin(np.arange(len(counts.sizes)), fit.future.rows)
    if (unseen := is_open & ~(counts.used | counts.lumped).any(axis=1)).any():
        yield Message(
            "origin_on_prior",
            f"Origin {named(fit.triangle, unseen)} has no amount in use, so its reserve and risk "
            "rest on its prior alone: see prior_ultimates and row_prior_cv.",
        )
    if (blind := np.intersect1d(np.flatnonzero(~counts.used.any(axis=0)), fit.cells.columns)).size:
        yield Message(
            "development_on_prior",
            f"Development {numbered(blind)} has no amount in use, so it rests on a prior around "
            "the chain ladder's pattern.",
        )


def _priors(settings: RjmcmcSettings) -> Iterator[Message]:
    if settings.prior_ultimates is not None:
        yield Message(
            "relative_priors",
            "prior_ultimates set the origins' sizes relative to each other. Their common level "
            "is still learnt from the triangle.",
        )
    elif settings.row_prior_cv < _TIGHT_PRIOR:
        yield Message(
            "tight_prior",
            f"A row_prior_cv of {settings.row_prior_cv:g} around the chain-ladder ultimates uses "
            "the data twice, which understates risk. Give prior_ultimates, or use 1.",
        )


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
    return Findings(Message("expected_release", warning))


def on_truncation(indices: Indices, models: Indices) -> Findings:
    """`indices` holds each model's truncation index; `models`, the model of each draw."""
    if not len(indices):
        text = "No development period can lie on the curve, so none is smoothed."
        return Findings(note("nothing_smoothed", text))
    chances = np.bincount(models, minlength=len(indices)) / len(models)
    rows = tuple(zip(indices.tolist(), chances.tolist(), strict=True))
    table = exhibit(
        "Where the curve takes over",
        {"Truncation index": "count", "Probability": "percent"},
        rows,
        "The truncation index is the number of development periods before the curve starts.",
        chart="bar",
    )
    return Findings(
        table,
        truncation_index={str(index): chance for index, chance in rows},
        modal_truncation_index=int(indices[chances.argmax()]),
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
    series = ("Unsmoothed", f"{curve.replace('_', ' ').capitalize()} curve", "Model")
    chart = exhibit(
        "The curve against the development pattern",
        {"Development period": "count"} | dict.fromkeys(series, "percent"),
        (
            (
                column + 1,
                float(own[column]) if column < width else None,
                float(fitted[column]) if column in smoothed else None,
                float(averaged[column]),
            )
            for column in range(patterns.shape[1])
        ),
        "Each period's share of the claims inside the triangle. The curve starts after the "
        "likeliest truncation index; the model averages over every index.",
        chart="line",
    )
    return Findings(chart)


def on_curve(curve: str, trials: Mapping[str, CurveTrial], indices: Indices) -> Findings:
    if not trials:
        return Findings(tail_curve=curve)
    table = exhibit(
        "Curves compared",
        {
            "Curve": "text",
            "1 − adjusted R²": "factor",
            "Reserve": "amount",
            "Likeliest truncation index": "count",
        },
        (
            (
                name.replace("_", " ").capitalize() + (" (chosen)" if name == curve else ""),
                1 - trial.adjusted_r_squared,
                trial.reserve,
                int(indices[trial.likeliest_model]),
            )
            for name, trial in trials.items()
        ),
        "Posterior means from a pilot run of each curve; the lowest misfit is chosen.",
    )
    fits = {name: trial.adjusted_r_squared for name, trial in trials.items()}
    return Findings(table, tail_curve=curve, adjusted_r_squared=fits)


def on_nesting(audit: Audit, dispersion: float) -> Findings:
    """Set the regression against nested chains, above all where the capital is read."""
    adverse = audit.levels >= _ADVERSE
    loss = float(np.abs(audit.losses[adverse]).mean())
    # A loss below one count is below the smallest payment that the model can make.
    gap = float((audit.regressed - audit.nested)[adverse].mean()) / max(loss, 1.0)
    amounts: Vector = dispersion * np.array([audit.losses, audit.regressed, audit.nested])
    table = exhibit(
        "Closing reserve, checked against nested chains",
        {"Percentile of the year's loss": "percent"}
        | dict.fromkeys(("Loss", "Closing reserve used", "By a nested chain"), "amount"),
        np.vstack([audit.levels, amounts]).T.tolist(),
        "A nested chain runs the whole sampler again on that scenario's triangle.",
    )
    side = "above" if gap > 0 else "below"
    warning = (
        f"In adverse scenarios the one-year loss is {abs(gap):.0%} {side} that of nested chains. "
        "Compare rereserve: chain_ladder before relying on it."
    )
    astray = abs(gap) > _MOST_NESTED_GAP
    return Findings(failed_check("unstable", warning) if astray else None, table, nested_gap=gap)
