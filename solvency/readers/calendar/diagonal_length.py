"""Whether the amounts bear out the length that the options give the latest diagonal.

Under headings 1, 2, 3, year ends followed by a short diagonal have the same outline as diagonals
that are all a year apart. Only the amounts tell them apart, and the wrong reading can halve the
reserve.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.messages import Message, failed_check
from solvency.triangles.triangle import Triangle

# The logs of the odds at which the other reading is put to the user. A slow year is a commoner
# cause of a small diagonal than any is of a part year as large as a whole one.
_EVIDENCE_OF_PARTIAL, _EVIDENCE_OF_WHOLE = 2.5, 1.5
_YEARS = 8  # of history that show what is usual
_STEPS = 4  # later steps move too erratically to tell
_FREEDOM = 4  # of Student's t, so that one large claim decides nothing
_LEAST_GROWTH_SPREAD = 0.12  # of the first column's log growth from one origin to the next
_LEAST_STEP_SPREAD = 0.15  # of a step's movement, as a share of its mean
_FASTEST_DECAY = 0.02  # of one year's movement to the next


def looks_partial(triangle: Triangle, months: Sequence[int], remedy: str) -> Iterator[Message]:
    """For a triangle read with every diagonal a year apart. `months` are the lengths to try."""
    if max(odds_of_partial(triangle.values, each) for each in months) > _EVIDENCE_OF_PARTIAL:
        yield failed_check(
            "looks_partial",
            "Every diagonal was taken to be a year after the one before, but the latest is as "
            "small as part of a year would be. If the earlier diagonals are at year ends, the "
            f"reserve is wrong: {remedy}.",
        )


def looks_whole(triangle: Triangle) -> Iterator[Message]:
    months = triangle.partial_months
    if odds_of_partial(triangle.values, months) < -_EVIDENCE_OF_WHOLE:
        yield failed_check(
            "looks_not_partial",
            f"The latest diagonal was taken to cover {months} of 12 months, but is as large as "
            "the others, which cover a year. If every diagonal is valued at this time of year, "
            f"replace `last_diagonal: partial` with `first_age: {months}`. If the latest is at a "
            "year end, check the file and `valuation_date`.",
        )


def odds_of_partial(values: Matrix, months: int) -> float:
    """The log of the odds that the latest diagonal covers `months`, and not a year as others do."""
    diagonals = np.add.outer(*map(np.arange, values.shape))
    latest = diagonals == diagonals[~np.isnan(values)].max()
    share = months / 12
    odds = _from_new_origin(values[:, 0], share) if latest[-1, 0] else 0.0
    return odds + sum(_from_movements(values, latest[:, 1:].nonzero(), share))


def _from_new_origin(firsts: Vector, share: float) -> float:
    """Part of a year has its share of the claims, and they have had less time to develop.

    So its amount is from `share` of a year's, where claims are settled at once, down to the cube.
    """
    earlier = firsts[:-1][-_YEARS:]
    earlier = earlier[~np.isnan(earlier)]
    if len(earlier) < 3 or (earlier <= 0).any():  # a thin book's first column shows nothing
        return 0.0
    logs = np.log(earlier)
    growth = np.diff(logs)
    spread = max(growth.std(ddof=1), _LEAST_GROWTH_SPREAD) * np.sqrt(1 + 2 / len(growth))
    # The median passes over a storm in one of the last years.
    usual = np.median(logs[-3:] + np.median(growth) * np.array([3, 2, 1]))
    found = np.log(max(firsts[-1] / np.exp(usual), share**3))
    partial = np.clip(found, 3 * np.log(share), np.log(share))
    return _log_density(found - partial, spread) - _log_density(found, spread)


def _from_movements(values: Matrix, cells: tuple[np.ndarray, ...], share: float) -> Iterator[float]:
    """Each early step's latest movement against its earlier ones. `cells` are rows and steps."""
    before = np.where(values[:, :-1] > 0, values[:, :-1], np.nan)
    moves = np.diff(values, axis=1) / before
    history = {step: moves[:row, step][-_YEARS:] for row, step in zip(*cells, strict=True)}
    history = {step: past[~np.isnan(past)] for step, past in history.items()}
    usual = {step: float(np.median(past)) for step, past in history.items() if len(past)}
    for row, step in zip(*cells, strict=True):
        past, found = history[step], moves[row, step]
        if step >= _STEPS or len(past) < 3 or np.isnan(found) or not usual[step]:
            continue
        mean = usual[step]
        # Where development dies away fast, most of a year's falls in its first months.
        decay = np.clip(usual.get(step + 1, 0.0) * (1 + mean) / mean, _FASTEST_DECAY, 0.99)
        part = (1 - decay**share) / (1 - decay)
        spread = max(past.std(ddof=1), _LEAST_STEP_SPREAD * abs(mean)) * np.sqrt(1 + 2 / len(past))
        yield _log_density(found - part * mean, spread) - _log_density(found - mean, spread)


def _log_density(miss: float, spread: float) -> float:
    return float(-(_FREEDOM + 1) / 2 * np.log1p((miss / spread) ** 2 / _FREEDOM))
