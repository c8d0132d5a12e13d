"""The over-dispersed Poisson model whose later columns lie on a curve, from a column it chooses."""

from collections.abc import Iterator, Sequence

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.models.base import Part, Simulation
from solvency.models.rjmcmc.settings import RjmcmcSettings
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.reserve import Block, Record
from solvency.sampling.streams import Stream


class Rjmcmc(Simulation):
    Settings = RjmcmcSettings
    honours = Simulation.honours | {"exclude", "latest_years"}
    chains = 4

    def __init__(self, reserve: ChainLadder, settings: RjmcmcSettings) -> None:
        # Imported here, so that checking a portfolio's settings does not load the compiler.
        from solvency.models.rjmcmc.predictive import Predictive

        if settings.tail_years and reserve.book.judgement.tail:
            raise NotApplicable(
                "tail_years carries the model's own curve past the triangle, and the line has a "
                "tail already. Remove one of them."
            )
        self._predictive = Predictive(reserve, settings)
        super().__init__(self._predictive.reserve, settings)
        self.near_chain_ladder = not (settings.tail_years or settings.prior_ultimates)

    def prepare(self, stream: Stream) -> Estimate | None:
        return self._predictive.nest(stream)

    def simulate(self, part: Part) -> Iterator[Block]:
        return self._predictive.blocks(part)

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        return self._predictive.findings(records, np.concatenate(totals))
