"""Selected factors, which belong to ages, laid on the steps of one triangle."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solvency.arrays import Mask, Matrix, Vector
from solvency.errors import InputError
from solvency.reserving.judgement import Judgement, SelectedFactor
from solvency.reserving.pattern import Pattern
from solvency.triangles.triangle import Triangle


def ages_of(choice: SelectedFactor, triangle: Triangle) -> tuple[int, int]:
    """However it was typed. Raises `InputError` where the data do not reach them."""
    ages = triangle.ages.tolist()
    if choice.ages is None:
        if (step := choice.development or 0) >= len(ages):
            raise InputError(
                f"selected_factors: there is no factor from development {step}. Choose from 1 to "
                f"{len(ages) - 1} (periods counted from 1, not months), or give a tail."
            )
        return triangle.stretch_to(step)
    if choice.ages[0] < ages[0] or choice.ages[1] > ages[-1]:
        fix = "Development past the last of them is a tail."
        if choice.ages[0] < ages[0]:
            fix = "Select again from an age that the data have, in months."
        raise InputError(
            f"selected_factors: the data do not reach ages {list(choice.ages)}: their factors run "
            f"from {ages[0]} to {ages[-1]} months. {fix}"
        )
    return choice.ages


def overlaps(choices: Sequence[SelectedFactor], triangle: Triangle) -> Matrix:
    """By selection and step, the share of the step's months that lies between its ages."""
    spans = np.array([ages_of(choice, triangle) for choice in choices]).reshape(-1, 2)
    for first, second in pairwise(sorted(spans.tolist())):
        if second[0] < first[1]:
            raise InputError(
                f"selected_factors: development from {second[0]} to {min(first[1], second[1])} "
                "months is given twice. Keep one."
            )
    inside = np.clip(triangle.ages, spans[:, :1], spans[:, 1:])
    return np.asarray(np.diff(inside) / triangle.development_months)


def is_one_step(shares: Vector) -> bool:
    """Whether a row of `overlaps` is just one of the triangle's own steps."""
    return bool(shares.sum() == shares.max() == 1)


def with_selections(own: Vector, triangle: Triangle, judgement: Judgement) -> tuple[Vector, Mask]:
    """The factors once selected, and the steps that this moves. An undefined one is infinite.

    A selection between other ages than the triangle's is set against the data's own development
    between them. The difference goes to each step in proportion to its part in that development.
    """
    choices, factors = judgement.selected_factors, own.copy()
    shares = overlaps(choices, triangle)
    for choice, share in zip(choices, shares, strict=True):
        if is_one_step(share):
            factors[share == 1] = choice.factor
        else:
            logs = _logs(own, choice, triangle, judgement)
            weights = np.abs(logs) if logs.any() else share
            factors *= np.exp((np.log(choice.factor) - logs.sum()) * weights / weights.sum())
    return factors, np.asarray(shares.any(axis=0))


def own_factor(
    own: Vector, choice: SelectedFactor, triangle: Triangle, judgement: Judgement
) -> float:
    """What the data give between a selection's ages."""
    share = overlaps([choice], triangle)[0]
    if is_one_step(share):
        return float(own[share.argmax()])
    return float(np.exp(_logs(own, choice, triangle, judgement).sum()))


def _logs(own: Vector, choice: SelectedFactor, triangle: Triangle, judgement: Judgement) -> Vector:
    """By step, the logarithm of the data's development between the selection's ages."""
    ages = ages_of(choice, triangle)
    pattern = Pattern.of(triangle, own, judgement.elapsed)
    shares = pattern.between_grids(np.clip(triangle.ages, *ages))
    if not ((shares > 0).all() or (shares < 0).all()):
        raise InputError(
            f"selected_factors: ages {list(ages)} are not those of one step, and the data show no "
            "positive factor there to spread it over. Select each step by the triangle's own ages, "
            f"such as [{triangle.ages[0]}, {triangle.ages[1]}]."
        )
    return np.diff(np.log(np.abs(shares)))
