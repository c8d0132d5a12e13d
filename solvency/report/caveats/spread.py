"""The lowest and the highest capital that the methods and the two triangles give."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from solvency.report.caveats.flags import flagged, is_wild
from solvency.report.formats import Formats
from solvency.report.pack import Pack
from solvency.results.line import LineResult


@dataclass(frozen=True, slots=True)
class Spread:
    low: float
    high: float
    count: int  # of the figures that it covers, with the headline
    wild: int  # figures left out as unstable or implausible

    @classmethod
    def of(cls, figures: Iterable[float], wild: Iterable[float]) -> Self:
        sound = set(figures)
        return cls(min(sound), max(sound), len(sound), len(set(wild) - sound))

    def between(self, formats: Formats) -> str:
        low, high = map(formats.money, (self.low, self.high))
        return low if low == high else f"between {low} and {high}"


def in_total(pack: Pack) -> Spread | None:
    """The headline is always within it."""
    if pack.model is None:
        return None
    sound = [pack.model.one_year.value_at_risk]
    wild: list[float] = []
    for test in pack.results.sensitivities:
        if test.kind in ("method", "basis") and test.value_at_risk is not None:
            (wild if is_wild(pack, test) else sound).append(test.value_at_risk)
    return Spread.of(sound, wild)


def on_line(pack: Pack, line: LineResult) -> Spread | None:
    if line.selected is None or line.basis == "formula":
        return None
    out = {
        test.method or test.basis
        for test in pack.results.sensitivities
        if any(move.line == line.name for move in test.implausible)
    } | {name for name in line.like_for_like if line in flagged(pack, name, "unstable")}
    figures = {name: one.one_year.value_at_risk for name, one in line.like_for_like.items()}
    for role, one in line.by_basis.items():
        if one.value_at_risk is not None:
            figures[role] = one.value_at_risk
    sound = [amount for name, amount in figures.items() if name not in out]
    return Spread.of([line.selected.one_year.value_at_risk, *sound], figures.values())
