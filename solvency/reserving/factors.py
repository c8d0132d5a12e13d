"""Development factors, with the sigmas and standard errors of Mack (1993)."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from solvency.arrays import Mask, Matrix, Vector, column_sums, quotient
from solvency.errors import InputError
from solvency.messages import listed
from solvency.reserving.choices.averages import averages, extremes
from solvency.reserving.choices.benchmark import with_benchmark
from solvency.reserving.choices.selected import overlaps, with_selections
from solvency.reserving.judgement import Judgement
from solvency.reserving.trends import log_line
from solvency.triangles.triangle import Triangle


@dataclass(frozen=True, eq=False, kw_only=True)
class Steps:
    """One entry for each step from a development period to the next."""

    factors: Vector
    sigmas: Vector  # not squared; 0 where `sigma_unknown`
    errors: Vector  # standard errors of the factors
    volumes: Vector  # the amounts a factor rests on, against which new ratios are weighed
    undefined: Mask  # x/0; the factor is held as 1 and may be applied to zero amounts only
    sigma_unknown: Mask
    selected: Mask  # set or moved by any choice of the actuary's
    typed: Mask  # of those, by a selected factor or a benchmark

    def from_step(self, first: int) -> Self:
        return type(self)(**{one.name: getattr(self, one.name)[first:] for one in fields(self)})

    def followed_by(self, tail: Self) -> Self:
        names = [field.name for field in fields(self)]
        return type(self)(**{n: np.append(getattr(self, n), getattr(tail, n)) for n in names})


def numbered(steps: Iterable[int]) -> str:
    """Steps as the user counts them, for a message."""
    return listed((step + 1 for step in steps), 8)


def named(triangle: Triangle, rows: Mask) -> str:
    """Origins by their labels, for a message."""
    return ", ".join(triangle.origins[row] for row in np.flatnonzero(rows))


def span(triangle: Triangle, rows: Mask) -> str:
    """The first and last of these origins, for a message."""
    first, last = (triangle.origins[row] for row in np.flatnonzero(rows)[[0, -1]])
    return first if first == last else f"{first} to {last}"


def ratio_ends(triangle: Triangle, used: Mask) -> tuple[Matrix, Matrix]:
    """The cumulative amounts before and after each link ratio; zero where it does not count."""
    return np.where(used, triangle.values[:, :-1], 0.0), np.where(used, triangle.values[:, 1:], 0.0)


def ratio_residuals(triangle: Triangle, used: Mask) -> tuple[Matrix, Mask]:
    """Link ratios less their column's average, times the root of their volume; and which exist."""
    before, after = ratio_ends(triangle, used)
    misses = after - quotient(column_sums(after), column_sums(before), 1.0) * before
    misses[np.abs(misses) <= 1e-13 * np.abs(after)] = 0.0  # equal ratios have no spread
    return quotient(misses, np.sqrt(np.abs(before))), before != 0


def own_factors(triangle: Triangle, used: Mask, judgement: Judgement) -> Vector:
    """The actuary's average of the ratios in use, or of all of a step's where none is.

    Infinite where undefined.
    """
    counted = np.where(used.any(axis=0), used, triangle.linked)
    counted &= ~extremes(*ratio_ends(triangle, counted), judgement.drop)
    before, after = ratio_ends(triangle, counted)
    if (
        judgement.mean == "geometric"
        and (bad := np.argwhere((before != 0) & (before * after <= 0))).size
    ):
        row, step = bad[0]
        raise InputError(
            f"average: a geometric average needs link ratios above zero, and that of origin "
            f"{triangle.origins[row]} from {triangle.ages[step]} to {triangle.ages[step + 1]} "
            "months is not. Choose another average."
        )
    return averages(before, after, judgement.mean)


def estimate_steps(triangle: Triangle, used: Mask, judgement: Judgement) -> Steps:
    """Sigmas and errors are those of the volume-weighted factors, whichever are chosen."""
    before, after = ratio_ends(triangle, used)
    volumes, ends = column_sums(before), column_sums(after)
    factors, undefined = quotient(ends, volumes, 1.0), (volumes == 0) & (ends != 0)
    given = overlaps(judgement.selected_factors, triangle).sum(axis=0) > 1 - 1e-9
    if judgement.pattern and judgement.benchmark_weight == 1:
        given |= triangle.ages[:-1] >= min(judgement.pattern.shares)
    if empty := np.flatnonzero(~used.any(axis=0) & ~given).tolist():
        raise InputError(
            f"No link ratio is left at development {numbered(empty)}. Exclude fewer ratios, take "
            "more years, or give that factor under selected_factors."
        )
    residuals, exists = ratio_residuals(triangle, used)
    counts = exists.sum(axis=0)
    variances = (residuals**2).sum(axis=0) / np.maximum(counts - 1, 1)
    variances, unknown = _extrapolated(variances, counts > 1, factors, judgement)
    chosen, benchmarked = with_benchmark(
        own_factors(triangle, used, judgement), triangle, judgement
    )
    chosen, typed = with_selections(chosen, triangle, judgement)
    typed |= benchmarked
    selected = typed | bool(judgement.choices & {"average", "drop"})
    for step in np.flatnonzero(selected & np.isfinite(chosen)):
        factors[step], undefined[step] = chosen[step], False
        if not used[:, step].any():
            observed = ~np.isnan(triangle.increments[:, step + 1])
            before[observed, step] = triangle.values[observed, step]
            volumes[step] = column_sums(before)[step]
    lost = selected & ~np.isfinite(chosen)
    factors[lost], undefined[lost] = 1.0, True
    sigmas = np.sqrt(variances)
    return Steps(
        factors=factors,
        sigmas=sigmas,
        errors=sigmas * quotient(np.sqrt(np.abs(before).sum(axis=0)), np.abs(volumes)),
        volumes=volumes,
        undefined=undefined,
        sigma_unknown=unknown,
        selected=selected,
        typed=typed,
    )


def _extrapolated(
    variances: Vector, measured: Mask, factors: Vector, judgement: Judgement
) -> tuple[Vector, Mask]:
    """Fill in the variances of steps with fewer than two ratios, and say which cannot be."""
    variances, known = np.where(measured, variances, 0.0), measured.copy()
    if judgement.last_sigma == "log_linear" and not measured.all():
        if (line := log_line(np.sqrt(variances), factors)) is None:
            raise InputError(
                "last_sigma: log_linear needs two sigmas above zero, and this triangle has "
                f"{np.count_nonzero(variances)}. Use last_sigma: mack."
            )
        variances[~measured] = np.exp(line[0] + line[1] * np.flatnonzero(~measured)) ** 2
        return variances, np.zeros_like(known)
    for step in np.flatnonzero(~measured):
        if step >= 1 and known[step - 1]:
            b = variances[step - 1]
            a = variances[step - 2] if step >= 2 and known[step - 2] else b
            variances[step], known[step] = min(b * (b / a), a, b) if a else 0.0, True
    return variances, ~known
