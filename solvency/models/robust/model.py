"""Schmid's robust model as a method: its chains, its tail and what it refuses."""

from collections.abc import Iterator, Sequence

import numpy as np

from solvency.arrays import Vector
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.models.base import Part, Simulation
from solvency.models.robust.futures import Futures
from solvency.models.robust.inflation import ExpectedInflation
from solvency.models.robust.problem import pose
from solvency.models.robust.settings import RobustSettings
from solvency.models.robust.state import Trace
from solvency.reserving.development import Development
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Block, Record
from solvency.reserving.valuation import Cells, columns_reached
from solvency.sampling.streams import Stream

FEWEST_SWEEPS = 4_000  # of each chain, after its burn-in
_DRAWS_A_SWEEP = 4
_MOST_STATES = 4_000  # kept from each chain
_PILOT_DRAWS, _PILOT_BLOCK = 8_000, 250


class Robust(Simulation):
    Settings = RobustSettings
    honours = frozenset({"exclude", "latest_years", "tail", "inflation"})
    chains = 4
    finite_mean = False

    def __init__(self, reserve: ChainLadder, settings: RobustSettings) -> None:
        super().__init__(reserve, settings)
        fit, triangle = reserve.fit, reserve.triangle
        _refuse_double_counting(fit, settings)
        self._tail_steps = settings.tail_years * triangle.periods_per_year
        cells = Cells.ahead(triangle, triangle.values.shape[1] + self._tail_steps)
        inflation = ExpectedInflation(triangle, settings, int(cells.periods.max(initial=0)) + 1)
        self.problem, centre = pose(fit, settings, inflation.past)
        self.futures = Futures(fit, self.problem, centre, inflation, cells)
        if self._tail_steps:
            # The tail enters the opening reserve, which must not move with the seed.
            random = Stream(("robust", "tail")).generator()
            self.reserve = reserve.with_tail(self._tail_factors(random))

    def simulate(self, part: Part) -> Iterator[Block]:
        stream = part.stream.child("chain", part.number)
        trace = self._chain(max(FEWEST_SWEEPS, part.count // _DRAWS_A_SWEEP), stream.generator())
        record = {"trace": trace, "central": self.futures.central_reserves(trace)}
        random = stream.child("futures").generator()
        states = np.arange(part.count) * len(trace.growth) // max(part.count, 1)
        for first in range(0, part.count, part.block_size):
            payments = self.futures.payments(trace, states[first : first + part.block_size], random)
            capped = int((payments >= self.futures.ceiling).any(axis=0).sum())
            yield Block(
                payments=payments, record={"capped": capped, **(record if not first else {})}
            )

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        from solvency.models.robust.diagnostics import judge

        return judge(self.reserve, self.futures, records, totals)

    def _chain(self, sweeps: int, random: np.random.Generator) -> Trace:
        # Imported here so that reading the settings does not wait for numba.
        from solvency.models.robust.chain import run_chain

        kept = min(sweeps, _MOST_STATES)
        return run_chain(self.problem, burn_in=sweeps // 4, sweeps=sweeps, kept=kept, random=random)

    def _tail_factors(self, random: np.random.Generator) -> Vector:
        """Steps between the medians of the origins' cumulative growth past the last column."""
        trace, futures = self._chain(FEWEST_SWEEPS, random), self.futures
        states = np.arange(_PILOT_DRAWS) * len(trace.growth) // _PILOT_DRAWS
        fit, inside, growth = self.fit, len(self.fit.cells), []
        young = columns_reached(fit.triangle) <= fit.tail_start  # these have the whole tail to come
        whole = young[futures.cells.rows[inside:]]
        for block in np.split(states, _PILOT_DRAWS // _PILOT_BLOCK):
            payments = futures.payments(trace, block, random)
            reached = fit.triangle.latest_amounts[young].sum() + payments[:inside].sum(axis=0)
            if (reached <= 0).any():
                raise NotApplicable("The amounts sum to zero or less, so no tail factor exists.")
            tail = payments[inside:][whole].reshape(-1, self._tail_steps, len(block)).sum(axis=0)
            growth.append(1 + tail.cumsum(axis=0) / reached)
        medians = np.median(np.hstack(growth), axis=1)
        return np.asarray(medians / np.concatenate([[1.0], medians[:-1]]))


def _refuse_double_counting(fit: Development, settings: RobustSettings) -> None:
    judgement = fit.judgement
    if judgement.tail and settings.tail_years:
        raise NotApplicable(
            "The line's tail and the robust model's tail_years would count the same payments "
            "twice. Remove one of them."
        )
    if judgement.inflation and (settings.inflation_rate or settings.inflation_index is not None):
        raise NotApplicable(
            "The line's inflation and the robust model's inflation_rate or inflation_index would "
            "count inflation twice. Remove one of them."
        )
