"""The lowest and the highest capital that the methods and the two triangles give."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from solvency.report.caveats.flags import flagged, wild_bases
from solvency.report.formats import Formats
from solvency.report.pack import Pack
from solvency.results.data import Role
from solvency.results.line import LineResult, OnBasis


@dataclass(frozen=True, slots=True)
class Spread:
    low: float
    high: float
    count: int  # of different figures in it, with the headline
    methods: int  # likewise, of those that differ by their method
    wild: int  # figures left out as unstable or implausible

    @classmethod
    def of(
        cls,
        pack: Pack,
        headline: float,
        methods: Mapping[str, float],
        bases: Mapping[Role, OnBasis],
        wild: Collection[str | None],
    ) -> Self:
        """The headline is always within it. `wild` names methods and bases."""
        figures = dict(methods)
        for role, one in bases.items():
            if one.value_at_risk is not None:
                figures[role] = one.value_at_risk
        figures = {name: pack.swept(amount) for name, amount in figures.items()}
        headline = pack.swept(headline)
        sound = {name: amount for name, amount in figures.items() if name not in wild}
        amounts = {headline, *sound.values()}
        by_method = {headline, *(amount for name, amount in sound.items() if name in methods)}
        left_out = set(figures.values()) - amounts
        return cls(min(amounts), max(amounts), len(amounts), len(by_method), len(left_out))

    def between(self, formats: Formats) -> str:
        low, high = map(formats.money, (self.low, self.high))
        return low if low == high else f"between {low} and {high}"


def in_total(pack: Pack) -> Spread | None:
    if pack.model is None:
        return None
    total = pack.results.total
    methods = {name: one.one_year.value_at_risk for name, one in total.methods.items() if one}
    wild = _wild(pack, methods, pack.modelled)
    return Spread.of(pack, pack.model.one_year.value_at_risk, methods, total.by_basis, wild)


def on_line(pack: Pack, line: LineResult) -> Spread | None:
    if line.selected is None or line.basis == "formula":
        return None
    methods = {name: one.one_year.value_at_risk for name, one in line.like_for_like.items()}
    wild = _wild(pack, methods, [line])
    return Spread.of(pack, line.selected.one_year.value_at_risk, methods, line.by_basis, wild)


def _wild(pack: Pack, methods: Iterable[str], lines: list[LineResult]) -> set[str | None]:
    names = {line.name for line in lines}
    unstable = (m for m in methods if names & {one.name for one in flagged(pack, m, "unstable")})
    tests = pack.results.sensitivities
    absurd = (test for test in tests if names & {move.line for move in test.implausible})
    return {*unstable, *(test.method for test in absurd), *wild_bases(pack, lines)}
