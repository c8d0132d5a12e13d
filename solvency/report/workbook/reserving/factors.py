"""One triangle, from its amounts to its factors to ultimate."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import groupby, pairwise
from operator import add
from statistics import fmean, geometric_mean

from solvency.report.reserve_words import AVERAGE_TITLES, chosen_average
from solvency.report.workbook.formulas import (
    Expression,
    Slot,
    Stretch,
    given,
    over,
    ratio,
    sum_of,
    sum_of_products,
    traced,
    worked,
)
from solvency.report.workbook.layout import Area, Items, columns
from solvency.results.reserving import TriangleWorkings

_MARKS = (
    "A ratio that is struck out in red is excluded, or older than the years in use. One that is "
    "struck out on grey is dropped as an extreme, from the chosen factor alone."
)


class FactorCells:
    def __init__(self, stored: TriangleWorkings, origin_months: int) -> None:
        self._stored, self._origin_months = stored, origin_months
        self._amounts = [[given(amount) for amount in row] for row in stored.amounts]
        self._ratios = [[ratio(b, a) for a, b in pairwise(row)] for row in self._amounts]
        for row, step in stored.excluded:
            self._ratios[row][step].left_out = "excluded"
        for row, step in stored.dropped:
            self._ratios[row][step].left_out = "dropped"
        self._averages = {
            name: [traced(one, *self._usual(name, step)) for step, one in enumerate(by_step)]
            for name, by_step in stored.averages.items()
        }
        tail = Slot(stored.tail_factor, "given" if stored.tail_factor == 1 else "held")
        self._factors = [*map(self._chosen, range(len(stored.factors))), tail]
        self._to_ultimate = [worked(tail)]
        for factor in self._factors[-2::-1]:
            product = factor * self._to_ultimate[0]
            self._to_ultimate.insert(
                0, Slot(None) if math.isnan(product.value) else worked(product)
            )

    def ends(self) -> Iterator[tuple[Slot, Slot]]:
        """Each origin's last amount, and the factor to ultimate from there."""
        for row in self._amounts:
            last = max(column for column, amount in enumerate(row) if amount.known)
            yield row[last], self._to_ultimate[last]

    def tables(self, title: str, origins: Sequence[str]) -> Iterator[Area]:
        ages = self._stored.ages
        yield Area(
            f"{title}: cumulative amounts",
            [("Origin", "text"), *columns("amount", *(f"{age} months" for age in ages))],
            [(origin, *row) for origin, row in zip(origins, self._amounts, strict=False)],
            "The whole diagonals, at the latest prices where there is an index.",
        )
        rows: list[Items] = [(a, *row) for a, row in zip(origins, self._ratios, strict=False)]
        rows += [(AVERAGE_TITLES[name], *row) for name, row in self._averages.items()]
        rows += [("Chosen factor", *self._factors), ("To ultimate", *self._to_ultimate)]
        steps = [f"{start} to {end}" for start, end in pairwise(ages)]
        marked = bool(self._stored.excluded or self._stored.dropped)
        yield Area(
            f"{title}: link ratios and factors",
            [("Origin", "text"), *columns("factor", *steps, "Tail")],
            rows,
            chosen_average(self._stored) + f" {_MARKS}" * marked,
            strong=[-2],
        )

    def _chosen(self, step: int) -> Slot:
        stored = self._stored
        if (factor := stored.factors[step]) is None:
            return Slot(None, text="undefined")
        if stored.typed[step]:
            return Slot(factor, "held")
        kept = self._rows(step, "excluded", "dropped")
        if kept == self._rows(step, "excluded"):
            return traced(factor, self._averages[stored.average][step])
        return traced(factor, self._average(stored.average, step, kept))

    def _rows(self, step: int, *without: str) -> list[int]:
        """Those that have both amounts of the step."""
        return [
            row
            for row, amounts in enumerate(self._amounts)
            if amounts[step].known
            and amounts[step + 1].known
            and self._ratios[row][step].left_out not in without
        ]

    def _usual(self, name: str, step: int) -> Iterator[Expression | None]:
        """The formulas that one of the usual averages may have."""
        used = self._rows(step, "excluded")
        if name == "without_extremes":
            yield self._average("volume", step, self._without_extremes(step, used))
        elif name.startswith("latest_"):
            every = self._rows(step)
            recent = every[-int(name.removeprefix("latest_")) * 12 // self._origin_months :]
            yield self._average("volume", step, [row for row in recent if row in used])
            # A ratio that is merely older than `latest_years` counts in a longer window.
            older = [row for row in recent if row in used or row < min(used, default=0)]
            yield self._average("volume", step, older)
        else:
            yield self._average(name, step, used)

    def _without_extremes(self, step: int, rows: list[int]) -> list[int]:
        """As `drop: high_low` leaves them: all unless two remain, and of ties the newer."""
        ratios = {row: self._ratios[row][step] for row in rows}
        sizes = {row: round(one.value, 12) for row, one in ratios.items() if one.known}
        if len(sizes) < 4:
            return rows
        del sizes[highest := max(sizes, key=sizes.__getitem__)]
        return [row for row in rows if row not in (highest, min(sizes, key=sizes.__getitem__))]

    def _average(self, mean: str, step: int, rows: list[int]) -> Expression | None:
        runs = [[row for _, row in run] for _, run in groupby(enumerate(rows), _offset)]
        if not runs:
            return None
        if mean in ("simple", "geometric"):
            ratios = [Stretch([self._ratios[row][step] for row in run]) for run in runs]
            if mean == "simple":
                return over("AVERAGE", fmean, *ratios)
            positive = all(number > 0 for one in ratios for number in one.numbers)
            return over("GEOMEAN", geometric_mean, *ratios) if positive else None
        before, after = (
            [[self._amounts[row][column] for row in run] for run in runs]
            for column in (step, step + 1)
        )
        if mean == "volume":
            return sum_of(*map(Stretch, after)) / sum_of(*map(Stretch, before))
        products: Expression = reduce(add, map(sum_of_products, before, after))
        return products / over("SUMSQ", _sum_of_squares, *map(Stretch, before))


def _offset(numbered: tuple[int, int]) -> int:
    """The same throughout a run of adjacent rows."""
    return numbered[1] - numbered[0]


def _sum_of_squares(numbers: list[float]) -> float:
    return math.fsum(number * number for number in numbers)
