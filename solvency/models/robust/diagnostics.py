"""The verdict on a run: convergence, what was done with the data, and how wild the draws are."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.messages import Message, failed_check, note
from solvency.models.convergence import effective_size, judge_chains, r_hat
from solvency.models.robust.exhibits import exhibits, shares
from solvency.models.robust.futures import Futures
from solvency.models.robust.state import CALENDAR, DEGREES, EXPOSURE, SD, SKEW, Problem, Trace
from solvency.reserving.development import Development
from solvency.reserving.factors import named
from solvency.reserving.reserve import Record, Reserve
from solvency.results.method import LEVEL

_RISING_TAIL = 0.1  # the probability above which a tail that never falls is pointed out
_WIDEST_SPREAD = 10.0  # of the 99.5% point over the median
_WIDEST_GAP = 0.25  # between the median and the chain ladder
_IGNORED_SHARE = 0.1  # of the positive increments' sum: more in negatives undoes the estimate


def judge(
    reserve: Reserve,
    futures: Futures,
    records: Sequence[Sequence[Record]],
    totals: Sequence[Vector],
) -> Findings:
    """A part's first record holds its chain."""
    blocks = [record for part in records for record in part]
    traces = [record["trace"] for record in blocks if "trace" in record]
    central = [record["central"] for record in blocks if "trace" in record]
    trace, draws = joined(traces), np.concatenate(totals)
    if all((chain > 0).all() for chain in central):  # a closed book has nothing to take logs of
        central = [np.log(chain) for chain in central]  # or a few spikes flatten the trace
    return Findings(
        judge_chains({"log central reserve": central, **_watched(futures.problem, traces)}),
        _ceiling(sum(record["capped"] for record in blocks), draws, futures.ceiling),
        *_spread(draws, reserve.total),
        *_treatment(reserve.fit, futures, trace),
        *exhibits(reserve.triangle, futures, trace),
        reserve_r_hat=r_hat(central),
        reserve_effective_sample_size=effective_size(central),
        **_estimates(reserve.fit, futures, trace),
    )


def joined(traces: Sequence[Trace]) -> Trace:
    return Trace(*(np.concatenate(parts) for parts in zip(*traces, strict=True)))


def _watched(problem: Problem, traces: Sequence[Trace]) -> dict[str, list[Vector]]:
    watched = {
        "degrees of freedom": [trace.shape[:, DEGREES] for trace in traces],
        "last scale": [trace.log_variances[:, -1] for trace in traces],
        "exposure volatility": [trace.walks[:, EXPOSURE, SD] for trace in traces],
        "calendar volatility": [trace.walks[:, CALENDAR, SD] for trace in traces],
        "number of knots": [trace.knot_counts.sum(axis=1, dtype=float) for trace in traces],
    }
    if problem.lowest_skew < problem.highest_skew:
        watched["skew"] = [trace.shape[:, SKEW] for trace in traces]
    if len(problem.candidates) > 1:
        watched["changepoint"] = [trace.changepoint.astype(float) for trace in traces]
    return watched


def _ceiling(capped: int, draws: Vector, ceiling: float) -> Findings:
    """Holding a payment at the ceiling changes no percentile below it, and every one above."""
    if capped >= (1 - LEVEL) * (len(draws) - 1) or np.quantile(draws, LEVEL) >= ceiling:
        raise NotApplicable(
            f"The robust model has no usable 99.5% point here: it lies above {ceiling:.3g}. The "
            "tail is longer with skew above 0, calendar_ar, a late scale_until, many tail_years "
            "or few diagonals."
        )
    warning = (
        f"In {capped} of {len(draws):,} simulations a payment was held at {ceiling:.3g}, to keep "
        "the arithmetic finite. No percentile below that amount is affected."
    )
    return Findings(note("payments_capped", warning) if capped else None, capped_draws=capped)


def _spread(draws: Vector, reserve: float) -> Iterator[Message]:
    median, far = np.quantile(draws, [0.5, LEVEL])
    if far > _WIDEST_SPREAD * median > 0:
        yield failed_check(
            "unstable",
            f"The 99.5% point is {far / median:,.0f} times the median. It reflects the model's "
            "vague priors and heavy tails more than the data: use the median, and set capital "
            "another way.",
        )
    if reserve > 0 and abs(gap := median / reserve - 1) > _WIDEST_GAP:
        yield Message(
            "median_far_from_reserve",
            f"The median is {abs(gap):.0%} {'above' if gap > 0 else 'below'} the chain-ladder "
            "reserve, from which capital is measured. The calendar effect and the consumption path "
            "show what the model carries forward.",
        )


def _treatment(fit: Development, futures: Futures, trace: Trace) -> Iterator[Message]:
    used = np.where(fit.cells_used, fit.triangle.increments, 0.0)
    negative = -used[used < 0].sum() / used[used > 0].sum()
    yield from futures.inflation.messages
    if missing := int((fit.cells_used & (used <= 0)).sum()):
        counted = fit.cells_used.sum()
        text = f"Increments at or below zero are treated as missing: {missing} of {counted}."
        if futures.curve is not None:
            text += " Zeros that follow a payment lower the probability of one instead."
        if negative:
            text += (
                f" The negative ones come to {negative:.2%} of the positive ones; the model "
                "predicts none, so it overstates the reserve where they recur."
            )
        grave = negative > _IGNORED_SHARE
        yield failed_check("unstable", text) if grave else Message("increments_missing", text)
    if dormant := named(fit.triangle, futures.dormant):
        text = f"Origins with no claims are projected at zero, with no risk: {dormant}."
        yield Message("origins_at_zero", text)
    rising = float(np.mean(trace.paths[:, 0, -1] >= trace.paths[:, 0, -2]))
    if futures.columns > futures.problem.width and rising > _RISING_TAIL:
        yield Message(
            "tail_not_falling",
            "The tail repeats the consumption path's last step, which with probability "
            f"{rising:.0%} is not a fall. Check that tail_years is no longer than payments "
            "can last.",
        )


def _estimates(fit: Development, futures: Futures, trace: Trace) -> dict[str, Any]:
    """Posterior medians and probabilities."""
    problem = futures.problem
    estimates: dict[str, Any] = {
        "degrees_of_freedom": float(np.median(trace.shape[:, DEGREES])),
        "skew": float(np.median(trace.shape[:, SKEW])),
        "scale_until": trace.log_variances.shape[1],
        "knot_probabilities": shares(trace.knot_counts[:, 0]).tolist(),
    }
    if problem.candidates[0] < problem.origins:
        odds = shares(trace.changepoint, problem.origins)
        estimates["knot_probabilities_after_changepoint"] = shares(trace.knot_counts[:, 1]).tolist()
        estimates["changepoint_probabilities"] = {
            fit.triangle.origins[row]: float(odds[row]) for row in problem.candidates
        }
    if futures.columns > problem.width:
        estimates["tail_factor"] = float(fit.tail_factors.prod())
    return estimates
