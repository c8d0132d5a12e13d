"""The over-dispersed Poisson model whose later columns lie on a curve, from a column it chooses."""

from collections.abc import Iterator, Sequence

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.models.base import Block, Findings, Part, Record, Simulation
from solvency.models.rjmcmc.settings import RjmcmcSettings
from solvency.models.streams import Stream
from solvency.reserving.chain_ladder import ChainLadder


class Rjmcmc(Simulation):
    Settings = RjmcmcSettings
    honours = Simulation.honours | {"exclude", "latest_years"}
    chains = 4

    def __init__(self, fit: ChainLadder, settings: RjmcmcSettings) -> None:
        # Imported here, so that checking a portfolio's settings does not load the compiler.
        from solvency.models.rjmcmc.predictive import Predictive

        if settings.tail_years and fit.book.judgement.tail:
            raise NotApplicable(
                "tail_years carries the model's own curve past the triangle, and the line has a "
                "tail already. Remove one of them."
            )
        self._predictive = Predictive(fit, settings)
        super().__init__(self._predictive.fit, settings)
        self.near_chain_ladder = not (settings.tail_years or settings.prior_ultimates)

    def prepare(self, stream: Stream) -> None:
        self.opening_reserve = self._predictive.nest(stream)

    def simulate(self, part: Part) -> Iterator[Block]:
        return self._predictive.blocks(part)

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        return self._predictive.findings(records, np.concatenate(totals))
