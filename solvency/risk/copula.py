"""The order in which each line's outcomes meet those of the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import Self

import numpy as np
from numpy.typing import NDArray

from solvency.arrays import Matrix, Vector
from solvency.sampling.streams import Stream

Ranks = NDArray[np.int32]
ROUNDING = 1e-9  # an eigenvalue, or a distance from 1, that is no more than rounding error


def smallest_eigenvalue(correlations: Matrix) -> float:
    """Below zero, no set of lines can have these correlations."""
    return float(np.linalg.eigvalsh(correlations)[0])


@dataclass(frozen=True, eq=False, kw_only=True)
class Copula:
    """A Gaussian copula, or a Student-t one with `degrees_of_freedom`.

    A line's normal scores are keyed by its name and mixed by the symmetric square root of the
    matrix. That root exists for a singular matrix, ignores the order of the lines, and moves
    little when a correlation does, so altered portfolios stay on common random numbers.
    """

    names: tuple[str, ...]
    correlations: Matrix
    degrees_of_freedom: float | None = None
    seed: int
    draws: int
    _ranks: dict[tuple[str, int], Ranks] = field(default_factory=dict, init=False, repr=False)
    _apart: dict[tuple[str, ...], Self] = field(default_factory=dict, init=False, repr=False)

    @property
    def comonotone(self) -> bool:
        """Whether all lines move as one, as a single line does."""
        return bool((self.correlations >= 1 - ROUNDING).all())

    def is_like(self, other: Self) -> bool:
        """Whether the two give the same ranks."""
        keys = attrgetter("names", "degrees_of_freedom", "seed", "draws")
        return keys(self) == keys(other) and np.array_equal(self.correlations, other.correlations)

    def apart(self, names: tuple[str, ...]) -> Self:
        """Independence between these lines, on the same random numbers."""
        if names not in self._apart:
            self._apart[names] = replace(
                self, names=names, correlations=np.eye(len(names)), degrees_of_freedom=None
            )
        return self._apart[names]

    def merged(self, weights: Mapping[str, float]) -> Self:
        """Treat these lines as one, under the first of their names in the alphabet.

        Its correlation with another line is that of the lines' weighted sum.
        """
        others = [name for name in self.names if name not in weights]
        rows = [[weights.get(name, 0.0) for name in self.names]]
        rows += [[float(name == other) for name in self.names] for other in others]
        covariances = np.array(rows) @ self.correlations @ np.array(rows).T
        # Lines that offset each other exactly are correlated with nothing.
        spreads = np.sqrt(np.maximum(np.diag(covariances), ROUNDING))
        correlations = covariances / np.outer(spreads, spreads)
        np.fill_diagonal(correlations, 1.0)
        return replace(self, names=(min(weights), *others), correlations=correlations)

    def ranks(self, name: str, count: int) -> Ranks:
        """Where each of the first `count` draws stands among that line's outcomes, from 0."""
        together = self.correlations[self.names.index(name)] >= 1 - ROUNDING
        leader = min(other for other, same in zip(self.names, together, strict=True) if same)
        if (leader, count) not in self._ranks:
            ranks = np.empty(count, dtype=np.int32)
            ranks[np.argsort(self._scores(leader, count))] = np.arange(count, dtype=np.int32)
            self._ranks[leader, count] = ranks
        return self._ranks[leader, count]

    def _scores(self, name: str, count: int) -> Vector:
        scores = np.zeros(count)
        for other, loading in self._loadings[name].items():
            if loading:
                scores += loading * self._normals(other, count)
        if self.degrees_of_freedom is None:
            return scores
        shared = Stream((self.seed, "copula", "mixing")).generator()
        # Ranks need only the order, so the constant of the t distribution is left out.
        return np.asarray(scores / np.sqrt(shared.chisquare(self.degrees_of_freedom, count)))

    def _normals(self, name: str, count: int) -> Vector:
        return Stream((self.seed, "copula", "line", name)).generator().standard_normal(count)

    @cached_property
    def _loadings(self) -> dict[str, dict[str, float]]:
        names = sorted(self.names)
        root = _square_root(self.correlations, [self.names.index(name) for name in names])
        return {
            name: dict(zip(names, row.tolist(), strict=True))
            for name, row in zip(names, root, strict=True)
        }


def _square_root(correlations: Matrix, order: Sequence[int]) -> Matrix:
    values, vectors = np.linalg.eigh(correlations[np.ix_(order, order)])
    return np.asarray((vectors * np.sqrt(np.where(values > ROUNDING, values, 0.0))) @ vectors.T)
