"""A chain: its start, its burn-in, and the draws that follow."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.models.rjmcmc.moves import sweep_many
from solvency.models.rjmcmc.posterior import Posterior, rough_heights
from solvency.models.rjmcmc.proposal import Proposal

BURN_IN = 1_000


def product(left: Matrix, right: Matrix) -> Matrix:
    """A matrix product on one thread, so that its last digits are the same on every worker."""
    return np.asarray(np.einsum("ij,jd->id", left, right))


@dataclass(frozen=True, eq=False)
class States:
    """Consecutive draws of the parameters, one to a column."""

    sizes: Matrix
    shares: Matrix
    lines: Matrix  # level and slope
    models: Indices

    def expected(self, weights: Matrix) -> Matrix:
        """By origin and draw, the weighted sum of the cells' expected counts."""
        return self.sizes * product(weights, self.shares)


class Chain:
    """Chains start apart, in a model drawn from the proposal and with sizes off their estimates."""

    def __init__(
        self, posterior: Posterior, proposal: Proposal, sizes: Vector, random: np.random.Generator
    ) -> None:
        self._posterior = posterior._replace(  # these two move as the lumps are dealt out
            column_counts=posterior.column_counts.copy(), imputed=posterior.imputed.copy()
        )
        self._proposal, self._random = proposal, random
        self._sizes = sizes * random.uniform(0.8, 1.2, len(sizes))
        self._model = int(np.searchsorted(proposal.cumulative[:-1], random.random()))
        heights = np.empty(len(posterior.ranks))
        rough_heights(posterior, self._sizes @ posterior.used, heights)
        self._line = proposal.offsets[self._model] + proposal.gains[self._model] @ heights
        if posterior.must_decay:
            self._line[1] = -abs(self._line[1])
        self.draw(BURN_IN)

    def draw(self, count: int) -> States:
        rows, columns = self._posterior.used.shape
        states = States(
            np.empty((rows, count)),
            np.empty((columns, count)),
            np.empty((2, count)),
            np.empty(count, dtype=np.int64),
        )
        self._model = sweep_many(
            self._posterior,
            self._proposal,
            self._random,
            self._sizes,
            self._line,
            self._model,
            states.sizes,
            states.shares,
            states.lines,
            states.models,
            np.empty((4, columns)),
        )
        return states

    def batches(self, count: int, size: int) -> Iterator[States]:
        for first in range(0, count, size):
            yield self.draw(min(size, count - first))
