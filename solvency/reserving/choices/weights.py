"""What `select` comes to for each origin, once later entries have overridden earlier ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from solvency.arrays import Mask, Vector
from solvency.errors import InputError
from solvency.reserving.book import Book
from solvency.reserving.choices.origins import origins_named
from solvency.reserving.factors import span
from solvency.reserving.judgement import Selection
from solvency.triangles.triangle import Triangle


def origins_of(entry: Selection, triangle: Triangle) -> Mask:
    if entry.origins == "all":
        return np.ones(len(triangle.origins), dtype=np.bool_)
    return origins_named(triangle, entry.origins, "origins")


@dataclass(frozen=True, eq=False)
class Chosen:
    """An origin with a stated ultimate has the weights of what it would otherwise use."""

    weights: Mapping[str, Vector]  # by method, of those that have any
    stated: Mapping[int, float]  # by row

    @classmethod
    def of(cls, book: Book) -> Self:
        triangle, stated = book.triangle, dict[int, float]()
        weights: dict[str, Vector] = {book.basis: np.ones(len(triangle.origins))}
        for place, entry in enumerate(book.judgement.select):
            key = f"select.{place}"
            try:
                rows = origins_of(entry, triangle)
            except InputError as error:
                raise InputError(*error.problems, key=key) from None
            if entry.ultimate is not None and rows.sum() > 1:
                raise InputError(
                    f"an ultimate is one origin's, and this entry names {span(triangle, rows)}. "
                    "Give an entry for each origin.",
                    key=f"{key}.origins",
                )
            stated = {row: amount for row, amount in stated.items() if not rows[row]}
            if entry.ultimate is not None:
                stated[int(rows.argmax())] = entry.ultimate
            if use := entry.use:
                for name in {**weights, **use}:
                    weights[name] = np.where(rows, use.get(name, 0.0), weights.get(name, 0.0))
        return cls({name: shares for name, shares in weights.items() if shares.any()}, stated)

    def at(self, row: int) -> dict[str, float]:
        return {name: float(one[row]) for name, one in self.weights.items() if one[row]}

    def entries(self, labels: Sequence[str]) -> tuple[Selection, ...]:
        """The same choice for just the oldest origins, which have these labels."""
        found = [Selection(origins=(one,), use=self.at(row)) for row, one in enumerate(labels)]
        stated = ((one, self.stated[row]) for row, one in enumerate(labels) if row in self.stated)
        return (*found, *(Selection(origins=(one,), ultimate=amount) for one, amount in stated))
