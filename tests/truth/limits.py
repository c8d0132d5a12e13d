"""Crossings that are known to fail, each for one cause. A correction removes its entry."""

from collections.abc import Callable
from typing import NamedTuple


class Limit(NamedTuple):
    reason: str
    invariants: tuple[str, ...]
    applies: Callable[..., bool]


_CALM = ("reserve", "cash_flows", "sensitivities", "a_year_on")
LIMITS = (
    Limit(
        "With steps shorter than the origins, a curve is by default fitted to new claims too.",
        _CALM,
        lambda case: (
            case.has_curve and "fit_from" not in case.keys and case.cut.step < case.cut.length
        ),
    ),
    Limit(
        "Mack's error is off where the first column holds only part of an origin period. It warns.",
        ("realised_error", "any_layout"),
        lambda case: case.cut.ages[0] < case.cut.length,
    ),
    Limit(
        "On incurred claims, an origin past the last column keeps its case reserves of that age.",
        (*_CALM, "sound_run"),
        lambda case: (
            case.shape == "trapezoid"
            and case.cut.world.tail
            and any(use.startswith(("incurred", "case")) for use in case.uses)
        ),
    ),
)


def excused(invariant, case):
    return any(invariant in limit.invariants and limit.applies(case) for limit in LIMITS)
