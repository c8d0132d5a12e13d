"""Crossings that are known to fail, each for one cause. A correction removes its entry."""

from collections.abc import Callable
from typing import NamedTuple


class Limit(NamedTuple):
    reason: str
    invariants: tuple[str, ...]
    applies: Callable[..., bool]


def _straddles(case):
    """Whether a diagonal runs across a year end."""
    return case.month % case.cut.step != 0


_CALM = ("reserve", "cash_flows", "sensitivities", "a_year_on")
_AMOUNTS = (*_CALM, "realised_error", "any_layout")
LIMITS = (
    Limit(
        "An excluded year takes the diagonals that end in it, not all that overlap it.",
        _AMOUNTS,
        lambda case: "exclude_years" in case.keys and _straddles(case),
    ),
    Limit(
        "A tail curve is fitted on columns, not ages, and to exposure that is still being earned.",
        _AMOUNTS,
        lambda case: case.has_curve and case.cut.ages[0] < case.cut.length,
    ),
    Limit(
        "On premium, a part-elapsed origin's reserve falls by what it pays.",
        ("worse_diagonal", "realised_error"),
        lambda case: "exposure" in case.judgement and case.cut.part_elapsed,
    ),
    Limit(
        "Mack's error is off where the first column holds only part of an origin period.",
        ("realised_error", "any_layout"),
        lambda case: case.cut.ages[0] < case.cut.length,
    ),
    Limit(
        "On incurred claims, an origin past the last column keeps its case reserves of that age.",
        (*_CALM, "sound_run"),
        lambda case: (case.shape, case.basis) == ("trapezoid", "incurred") and case.cut.world.tail,
    ),
)


def excused(invariant, case):
    return any(invariant in limit.invariants and limit.applies(case) for limit in LIMITS)
