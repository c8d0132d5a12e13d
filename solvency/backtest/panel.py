"""The windows of a back-test, and the words that must go with any figure from them."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from solvency.backtest.calendars import in_part_years, in_quarters
from solvency.backtest.windows import Window, on_basis, own_triangle
from solvency.errors import InputError
from solvency.results.backtest import Calendar, TestedBasis

_CLAIMS: dict[TestedBasis, str] = {
    "paid": "paid claims",
    "incurred": "incurred claims",
    "blend": "paid and incurred claims, half each",
}
_SYNTHETIC = (
    "The years are real, but the quarters are synthetic: each year's payments were shared among "
    "accident and payment quarters at random."
)


@dataclass(frozen=True, kw_only=True)
class Panel:
    source: str
    rests_on: str  # the caveat, with {claims} for the basis
    windows: tuple[Window, ...]
    notes: tuple[str, ...] = ()
    basis: TestedBasis = "paid"
    synthetic: bool = False  # its quarters
    drawn_from: int | None = None  # the number of windows before sampling

    @property
    def caveat(self) -> str:
        said = self.rests_on.format(claims=_CLAIMS[self.basis])
        return f"{said} {_SYNTHETIC}" if self.synthetic else said

    @property
    def sample(self) -> str:
        years = [window.year for window in self.windows]
        drawn = f", drawn at random from {self.drawn_from:,}" if self.drawn_from else ""
        noun = "window" if len(years) == 1 else "windows"
        when = f"from {min(years)} to {max(years)}" if len(set(years)) > 1 else f"in {years[0]}"
        return f"{len(years):,} {noun} valued {when}{drawn}."

    @cached_property
    def portfolios(self) -> tuple[tuple[int, ...], ...]:
        """The places of an insurer's windows at one valuation, where it has two or more.

        A sample has none, as it holds only some of an insurer's lines.
        """
        groups: dict[tuple[str, int, int], list[int]] = defaultdict(list)
        for place, window in enumerate(() if self.drawn_from else self.windows):
            if window.insurer and window.segment:
                groups[window.insurer, window.year, window.month].append(place)
        return tuple(tuple(places) for places in groups.values() if len(places) > 1)

    def valued(self, first: int, last: int) -> Self:
        kept = tuple(window for window in self.windows if first <= window.year <= last)
        if not kept:
            raise InputError(f"No window is valued from {first} to {last}: there are {self.sample}")
        return replace(self, windows=kept)

    def sampled(self, count: int, seed: int) -> Self:
        """A random sample. With one seed, a smaller sample lies within a larger one."""
        if count >= len(self.windows):
            return self
        chosen = np.sort(np.random.default_rng(seed).permutation(len(self.windows))[:count])
        kept = tuple(self.windows[place] for place in chosen)
        said = ("Totals are not scored on a sample.",) if self.portfolios else ()
        notes = (*self.notes, *said)
        return replace(self, windows=kept, drawn_from=len(self.windows), notes=notes)

    def some_portfolios(self, count: int, seed: int) -> Self:
        """Whole portfolios at random, of about `count` windows in all."""
        order = np.random.default_rng(seed).permutation(len(self.portfolios))
        reached = np.cumsum([len(self.portfolios[one]) for one in order])
        places = sorted(place for one in order[reached <= count] for place in self.portfolios[one])
        return replace(self, windows=tuple(self.windows[place] for place in places))

    def alone(self) -> Self:
        """With the basis's own triangle, and nothing else."""
        books = (replace(own_triangle(window.book), premium=None) for window in self.windows)
        bare = (replace(one, book=book) for one, book in zip(self.windows, books, strict=True))
        withheld = {"paid": "Incurred claims and premium", "incurred": "Past payments and premium"}
        note = f"{withheld.get(self.basis, 'Premiums')} were withheld from every method."
        return replace(self, windows=tuple(bare), notes=(*self.notes, note))

    def on(self, basis: TestedBasis) -> Self:
        if basis == "paid":
            return self
        if self.synthetic:
            raise InputError("--layout splits paid claims alone. Leave out either it or --basis.")
        why = "have no incurred triangle, or an amount or a reserve that is not above zero"
        return replace(self._each(partial(on_basis, basis=basis), "--basis", why), basis=basis)

    def laid_out(self, calendar: Calendar | None) -> Self:
        if calendar is None:
            return self
        annual = any(window.book.triangle.origin_months == 12 for window in self.windows)
        why = "have no reserve above zero in that layout"
        if calendar == "part_years":
            why = f"are valued at a year end, or {why}"
        found = self._each(
            in_quarters if calendar == "quarters" else in_part_years, "--layout", why
        )
        return replace(found, synthetic=annual)

    def _each(self, changed: Callable[[Window], Window | None], flag: str, why: str) -> Self:
        kept = tuple(filter(None, map(changed, self.windows)))
        if not kept:
            raise InputError(f"{flag}: there is nothing to test, since all the windows {why}.")
        lost = len(self.windows) - len(kept)
        said = (f"{lost:,} of {len(self.windows):,} windows are left out: they {why}.",)
        return replace(self, windows=kept, notes=self.notes + said * bool(lost))
