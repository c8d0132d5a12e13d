"""Whether a sampler's chains can be trusted: R-hat and effective sample size.

Both are the rank-normalised, split-chain forms of Vehtari and others (2021), so they hold for
quantities with no finite mean.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.findings import Findings
from solvency.messages import failed_check
from solvency.models.rank_statistics import halves, normal_scores, sample_size, scale_reduction
from solvency.results.stored import Exhibit, exhibit

R_HAT_LIMIT = 1.01
LEAST_EFFECTIVE_SIZE = 400

_SHORTEST_CHAIN = 8
_MOST_DRAWS = 100_000  # ranked at once; more would add time and no insight
_WORST_R_HAT = 99.0  # stands for chains that are stuck apart, or too short to compare
_TRACE_POINTS = 200


def r_hat(chains: Sequence[Vector]) -> float:
    """Near 1 where the chains agree, and 99 at most. A single chain is compared with itself."""
    draws = _stacked(chains)
    if draws.shape[1] < _SHORTEST_CHAIN:
        return _WORST_R_HAT
    draws = draws[:, :: _stride(draws)]
    if draws.min() == draws.max():
        return 1.0
    if len(draws) == 1:
        draws = draws[0, : draws.size // 2 * 2].reshape(2, -1)
    split = halves(draws)
    value = max(scale_reduction(normal_scores(part)) for part in (split, _folded(split)))
    return value if value < _WORST_R_HAT else _WORST_R_HAT


def effective_size(chains: Sequence[Vector]) -> float:
    """How many independent draws the chains are worth, from one up to their own number."""
    draws = _stacked(chains)
    if draws.size and draws.min() == draws.max():
        return float(draws.size)
    if draws.shape[1] < _SHORTEST_CHAIN:
        return float(max(1, len(draws)))
    stride = _stride(draws)
    thinned = draws[:, ::stride]
    size = _bulk_size(thinned)
    if stride > 1 and size > thinned.size / 2:
        # Memory is shorter than the stride, so an unbroken stretch measures it better.
        size = max(size, _bulk_size(draws[:, -thinned.shape[1] :]) * draws.size / thinned.size)
    return min(max(size, 1.0), float(draws.size))


def judge_chains(quantities: Mapping[str, Sequence[Vector]]) -> Findings:
    """The verdict on named quantities, each a vector a chain. The first one is traced.

    The diagnostics are those of the worst quantity.
    """
    rows = [(name, r_hat(chains), effective_size(chains)) for name, chains in quantities.items()]
    least_mixed = max(rows, key=lambda row: row[1])
    least_sampled = min(rows, key=lambda row: row[2])
    faults = []
    if least_mixed[1] > R_HAT_LIMIT:
        faults.append(f"R-hat is {least_mixed[1]:.3f} ({least_mixed[0]}), above {R_HAT_LIMIT}")
    if least_sampled[2] < LEAST_EFFECTIVE_SIZE:
        faults.append(
            f"the effective sample is {least_sampled[2]:.0f} ({least_sampled[0]}), "
            f"below {LEAST_EFFECTIVE_SIZE}"
        )
    warning = (
        f"The chains have not converged: {' and '.join(faults)}. "
        "Run more simulations before relying on these figures."
    )
    return Findings(
        failed_check("not_converged", warning) if faults else None,
        _table(rows),
        _trace(*next(iter(quantities.items()))),
        r_hat=least_mixed[1],
        effective_sample_size=least_sampled[2],
        converged=not faults,
    )


def _stacked(chains: Sequence[Vector]) -> Matrix:
    """A row a chain, cut to the shortest. Chains that drew nothing are left out."""
    drawn = [chain for chain in chains if len(chain)] or [np.empty(0)]
    length = min(map(len, drawn))
    return np.array([chain[:length] for chain in drawn], dtype=np.float64)


def _folded(draws: Matrix) -> Matrix:
    """In the order of their distance from the median.

    The two middle draws are equally far from it. Subtracting the median would leave that tie to
    rounding, and so to the processor.
    """
    low, high = np.sort(draws, axis=None)[draws.size // 2 - 1 :][:2]
    with np.errstate(invalid="ignore"):  # where half the draws are infinite
        return np.asarray(np.maximum(draws - high, low - draws))


def _stride(draws: Matrix) -> int:
    return math.ceil(draws.size / _MOST_DRAWS)


def _bulk_size(draws: Matrix) -> float:
    size = sample_size(normal_scores(halves(draws)))
    return size if math.isfinite(size) else 1.0


def _table(rows: Sequence[tuple[str, float, float]]) -> Exhibit:
    return exhibit(
        "Convergence of the chains",
        {"Quantity": "text", "R-hat": "factor", "Effective sample": "count"},
        ((name, mixing, round(size)) for name, mixing, size in rows),
        f"Converged means R-hat at most {R_HAT_LIMIT} and an effective sample of at least "
        f"{LEAST_EFFECTIVE_SIZE} for every quantity.",
    )


def _trace(name: str, chains: Sequence[Vector]) -> Exhibit:
    draws = _stacked(chains)
    shown = range(0, draws.shape[1], max(1, math.ceil(draws.shape[1] / _TRACE_POINTS)))
    return exhibit(
        f"Trace: {name}",
        {"Draw": "count", **{f"Chain {number + 1}": "number" for number in range(len(draws))}},
        (
            (at + 1, *(float(f"{x:.6g}") if math.isfinite(x) else None for x in draws[:, at]))
            for at in shown
        ),
        "Chains that have converged overlap and show no trend.",
        chart="line",
    )
