"""A column as whole numbers, so that a test is run on each distinct cell and not on each row."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from solvency.arrays import Indices, Mask
from solvency.readers.sheets.cells import Datum


class Coded:
    """Entries with one code are of one kind. Cells are only fetched when they are asked for."""

    def __init__(self, codes: Indices, fetch: Callable[[Indices], list[Datum]]) -> None:
        """`codes` are small numbers from 0, and `fetch` gives the cells of some entries."""
        self.codes, self.fetch = codes, fetch

    @classmethod
    def of(cls, cells: Sequence[Datum]) -> Self:
        return cls(codes_of(cells), lambda entries: [cells[i] for i in entries.tolist()])

    def __len__(self) -> int:
        return len(self.codes)

    def cell(self, entry: int) -> Datum:
        return self.fetch(np.array([entry]))[0]

    def take(self, entries: Indices) -> "Coded":
        return Coded(self.codes[entries], lambda some: self.fetch(entries[some]))

    @cached_property
    def firsts(self) -> Indices:
        """The first entry of each kind, in order."""
        found = np.full(self.codes.max(initial=-1) + 1, len(self))
        np.minimum.at(found, self.codes, np.arange(len(self)))
        return np.sort(found[found < len(self)])

    @cached_property
    def kinds(self) -> list[Datum]:
        """The cells of those entries."""
        return self.fetch(self.firsts)

    @property
    def index(self) -> Indices:
        """Each entry's place among the kinds."""
        places = np.zeros(self.codes.max(initial=-1) + 1, dtype=np.int64)
        places[self.codes[self.firsts]] = np.arange(len(self.firsts))
        return places[self.codes]

    def passing(self, test: Callable[[Datum], object]) -> Mask:
        passed = np.zeros(self.codes.max(initial=-1) + 1, dtype=bool)
        passed[self.codes[self.firsts]] = [bool(test(cell)) for cell in self.kinds]
        return passed[self.codes]

    def blank(self) -> Mask:
        return self.passing(lambda cell: cell == "")

    def merged(self, key: Callable[[Datum], Hashable]) -> "Coded":
        """With one kind for the cells that have one key."""
        return Coded(codes_of(map(key, self.kinds))[self.index], self.fetch)


def codes_of(cells: Iterable[Hashable]) -> Indices:
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(cell, len(seen)) for cell in cells], dtype=np.int64)


def joint(*columns: Indices) -> Indices:
    """One number for each combination of codes, which sorts as the combinations do."""
    keys = columns[0].astype(np.int64)
    for codes in columns[1:]:
        size = int(codes.max(initial=0)) + 1
        if (int(keys.max(initial=0)) + 1) * size >= 2**63:
            keys = ranks(keys)
        keys *= size
        keys += codes
    return keys


def ranks(values: "np.ndarray") -> Indices:
    return np.asarray(np.unique(values, return_inverse=True)[1], dtype=np.int64)


def count_distinct(*columns: Indices) -> int:
    keys = joint(*columns)
    keys.sort()
    return int(np.count_nonzero(keys[1:] != keys[:-1])) + bool(len(keys))


def together(columns: Sequence[Coded], name: Callable[..., Datum]) -> Coded:
    """Several columns as one, whose cell is `name` of theirs."""

    def fetch(entries: Indices) -> list[Datum]:
        cells = zip(*(column.fetch(entries) for column in columns), strict=True)
        return [name(*each) for each in cells]

    codes = joint(*(column.codes for column in columns))
    return Coded(ranks(codes) if columns[1:] else codes, fetch)
