"""A simulation from end to end: split it into tasks, run them, and measure the draws."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.findings import Findings
from solvency.messages import Message
from solvency.models.base import Part, Simulation
from solvency.models.outlook import Outlook
from solvency.reserving.blend.blend import legs_in
from solvency.reserving.development import Development
from solvency.reserving.reserve import Reserve
from solvency.results.method import Fan, OriginResult
from solvency.risk.assessment import Assessment, assessed
from solvency.risk.diagnostics import judge_rereserving, judge_stability, on_two_triangles
from solvency.risk.measures import measure, tail_size, upper_tail
from solvency.risk.tally import Tally, Task, run_part
from solvency.sampling.distributions import Draws, quantile
from solvency.sampling.pool import Pool
from solvency.sampling.streams import Stream

# None of these depends on the number of workers, so neither does any figure.
_LEAST_BLOCK, _MOST_BLOCK = 64, 2560
_LEAST_PARTS, _MOST_PARTS = 8, 64
_BLOCKS_A_PART = 16  # if there are enough: each part hands back every origin's worst draws
_DETAILED = 100_000  # draws behind the quantiles of later years and of single origins
_ORIGIN_VALUES = 2**22  # origins times draws
_FAN_DRAWS, _FAN_VALUES, _FAN_ORIGINS = 4000, 2**21, 12
_FAN_LEVELS = (0.005, 0.25, 0.5, 0.75, 0.995)
_FEW = 1000


def simulate(
    model: Simulation,
    stream: Stream,
    simulations: int,
    pool: Pool,
    shared: Stream | None,
    *,
    total_only: bool,
) -> Assessment:
    plain, fit = model.valued, model.fit
    for leg in legs_in(plain):
        leg.ladder.require_sigmas(fit.tail_start)
    own = model.prepare(stream)
    reserve = own or plain
    tasks = list(_tasks(model, reserve, stream, simulations, shared))
    if total_only:
        tasks = [replace(task, by_origin=0, by_cell=0) for task in tasks]
    tallies = list(pool.map(run_part, tasks))

    def draws(parts: Sequence[Matrix]) -> tuple[Draws, ...]:
        return tuple(Draws(row, model.finite_mean, model.chains) for row in _joined(parts))

    findings = model.diagnose([t.records for t in tallies], [t.totals[1] for t in tallies])
    one_year, ultimate = draws([tally.totals for tally in tallies])
    nominal = Outlook(reserve.total, one_year, ultimate, draws([t.later_years for t in tallies]))
    discounted = None
    if present := [tally.discounted for tally in tallies if tally.discounted is not None]:
        first, last = draws(present)
        discounted = Outlook(reserve.present_value, first, last)

    moments = np.sum([tally.moments for tally in tallies], axis=0)
    losses = moments[..., 0] / simulations
    variances = (moments[..., 1] - simulations * losses**2) / (simulations - 1)
    sds = np.sqrt(np.maximum(variances, 0.0))  # a certain amount can round to just below zero
    by_origin, opening = [], reserve.by_origin
    for row, origin in enumerate(() if total_only else fit.triangle.origins):
        tails = [_origin_draws(model, tasks, tallies, horizon, row) for horizon in (0, 1)]
        means = opening[row] + losses[:, row]
        by_origin.append(_origin(origin, model, tails, float(opening[row]), means, sds[:, row]))

    found = Findings(
        *plain.messages,
        on_two_triangles(plain),
        findings,
        judge_stability(plain, nominal) if model.near_chain_ladder else Findings(),
        *((own.findings(),) if own else judge_rereserving(plain, nominal, simulated=True)),
        *_caveats(simulations, tallies),
    )
    increments = [tally.increments for tally in tallies if tally.increments.shape[1]]
    fanned = model.reserve.book.basis == plain.book.basis and not total_only
    fans = _fans(fit, increments) if fanned else ()
    sd = [one_year.sd, *_finite(model, sds[1:-1, -1])]
    return assessed(found, nominal, discounted, by_origin, sd, simulations=simulations, fans=fans)


def _joined(parts: Sequence[Matrix]) -> Matrix:
    return np.concatenate(parts, axis=-1)


def _finite(model: Simulation, moments: Vector) -> list[float | None]:
    return [moment if model.finite_mean else None for moment in moments.tolist()]


def _tasks(
    model: Simulation, reserve: Reserve, stream: Stream, simulations: int, shared: Stream | None
) -> Iterator[Task]:
    cells = max(1, len(model.fit.future))
    block = _LEAST_BLOCK * max(1, min(_MOST_BLOCK, model.block_cells // cells) // _LEAST_BLOCK)
    if model.chains:
        edges = [simulations * chain // model.chains for chain in range(model.chains + 1)]
    else:
        blocks = math.ceil(simulations / block)
        wanted = min(_BLOCKS_A_PART, blocks // _LEAST_PARTS)
        size = block * max(2, wanted, math.ceil(blocks / _MOST_PARTS))
        edges = [*range(0, simulations, size), simulations]
    limits = (
        _DETAILED,
        min(_DETAILED, _ORIGIN_VALUES // len(reserve.by_origin)),
        min(_FAN_DRAWS, max(400, _FAN_VALUES // cells)),
    )
    for number, (first, end) in enumerate(pairwise(edges)):
        part = Part(
            stream=stream,
            number=number,
            first=first,
            count=end - first,
            block_size=block,
            shared=shared,
        )
        # Detail comes from the run's first draws, or from the first of every chain.
        kept = [limit // model.chains if model.chains else limit - first for limit in limits]
        detailed, by_origin, by_cell = (max(0, min(part.count, room)) for room in kept)
        worst = tail_size(min(simulations, limits[1])) if _tail_suffices(model) else by_origin
        yield Task(model, reserve, part, detailed, by_origin, by_cell, worst)


def _tail_suffices(model: Simulation) -> bool:
    """Not where a median stands for the mean, nor where the error depends on a chain's order."""
    return model.finite_mean and not model.chains


def _origin_draws(
    model: Simulation, tasks: Sequence[Task], tallies: Sequence[Tally], horizon: int, row: int
) -> Draws:
    values = _joined([tally.origins[horizon, row] for tally in tallies])
    if _tail_suffices(model):
        return upper_tail(values, sum(task.by_origin for task in tasks))
    return Draws(values, model.finite_mean, model.chains)


def _origin(
    name: str, model: Simulation, tails: Sequence[Draws], opening: float, means: Vector, sds: Vector
) -> OriginResult:
    """Means and standard deviations from every draw, so that the origins add up to the total."""
    one_year, ultimate = (
        measure(tail, opening).model_copy(update={"mean": mean, "sd": sd})
        for tail, mean, sd in zip(
            tails, _finite(model, means[[0, -1]]), _finite(model, sds[[0, -1]]), strict=True
        )
    )
    return OriginResult(
        origin=name,
        reserve=float(means[-1]) if model.finite_mean else quantile(tails[1], 0.5),
        opening_reserve=opening,
        one_year=one_year,
        ultimate=ultimate,
        cdr_sd_by_year=tuple(_finite(model, sds[:-1])),
    )


def _fans(fit: Development, increments: Sequence[Matrix]) -> tuple[Fan, ...]:
    """For the newest origins; in a triangle of shorter periods, for those a whole year apart."""
    triangle, future, fans = fit.triangle, fit.future, []
    stride = max(1, 12 // triangle.origin_months)
    for row in range(len(triangle.origins))[::-stride][:_FAN_ORIGINS][::-1]:
        if (own := future.rows == row).any():
            amounts = _joined([part[own] for part in increments])
            for before, now in pairwise(amounts):  # several times quicker than `cumsum` this way
                now += before
            amounts += triangle.latest_amounts[row]
            amounts.sort()
            ages = triangle.age_of(future.columns[own])
            quantiles = {
                str(level): tuple(amounts[:, round(level * (amounts.shape[1] - 1))].tolist())
                for level in _FAN_LEVELS
            }
            fans.append(
                Fan(origin=triangle.origins[row], ages=tuple(ages.tolist()), quantiles=quantiles)
            )
    return tuple(fans)


def _caveats(simulations: int, tallies: Sequence[Tally]) -> Iterator[Message]:
    if simulations < _FEW:
        yield Message(
            "few_simulations",
            f"With {simulations} simulations, fewer than five lie beyond the 99.5% point, which "
            "is therefore likely to be too low.",
        )
    if kept := sum(tally.curves_kept for tally in tallies):
        text = f"{kept:,} refitted tail curves did not decay; the previous curve was kept."
        yield Message("tail_curves_kept", text)
