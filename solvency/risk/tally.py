"""One task of a simulation: draw blocks, re-reserve them, and keep only what is reported."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.compiled import summing_kernel
from solvency.errors import NotApplicable
from solvency.models.base import Part, Simulation
from solvency.models.tail import with_tail
from solvency.reserving.blend.blend import horizon_of
from solvency.reserving.reserve import Block, Record, Reserve
from solvency.risk.measures import largest
from solvency.sampling.streams import positions


@dataclass(frozen=True, eq=False)
class Task:
    model: Simulation
    reserve: Reserve  # the method that is applied again in each year
    part: Part
    detailed: int  # how many of the part's first draws keep the later years' losses
    by_origin: int  # how many keep each origin's outcomes; at most `detailed`
    by_cell: int  # how many keep every increment
    worst: int  # of each origin's outcomes, only this many of the largest are returned


@dataclass(eq=False, kw_only=True)
class Tally:
    """A part's draws. Pairs are one-year first, then ultimate."""

    totals: Matrix
    discounted: Matrix | None
    later_years: Matrix
    origins: Matrix  # by horizon, origin and draw
    increments: Matrix
    # The sum and the sum of squares of each year's loss, then of the ultimate loss. By origin,
    # and for the later years also in total.
    moments: Matrix
    records: list[Record] = field(default_factory=list)
    curves_kept: int = 0


@summing_kernel
def _add_moments(now: Vector, before: Vector, moments: Vector) -> None:
    total, squares = 0.0, 0.0
    for draw in range(len(now)):
        loss = now[draw] - before[draw]
        total += loss
        squares += loss * loss
    moments[0] += total
    moments[1] += squares


@summing_kernel
def _tally(one_year: Matrix, estimates: Matrix, opening: Vector, moments: Matrix) -> Matrix:
    """Add a block to the moments. Returns its totals: each year's estimate, then `one_year`."""
    years, origins, count = estimates.shape
    totals, start = np.zeros((years + 1, count)), np.empty(count)
    for row in range(origins):
        for draw in range(count):
            start[draw] = opening[row]
            totals[years, draw] += one_year[row, draw]
        _add_moments(one_year[row], start, moments[0, row])
        _add_moments(estimates[years - 1, row], start, moments[years, row])
        for draw in range(count):
            totals[0, draw] += estimates[0, row, draw]
        for year in range(1, years):
            # One pass for the moments and the total, since reading the estimates is the cost.
            total, squares = 0.0, 0.0
            for draw in range(count):
                now = estimates[year, row, draw]
                loss = now - estimates[year - 1, row, draw]
                total += loss
                squares += loss * loss
                totals[year, draw] += now
            moments[year, row, 0] += total
            moments[year, row, 1] += squares
    for year in range(1, years):
        _add_moments(totals[year], totals[year - 1], moments[year, origins])
    return totals


def run_part(task: Task) -> Tally:
    fit, part = task.model.fit, task.part
    years, origins = horizon_of(task.model.valued), len(task.reserve.by_origin)
    tally = Tally(
        totals=np.empty((2, part.count)),
        discounted=np.empty((2, part.count)) if task.model.valued.is_discounted else None,
        later_years=np.empty((years - 1, task.detailed)),
        origins=np.empty((2, origins, task.by_origin)),
        increments=np.empty((len(fit.future), task.by_cell)),
        moments=np.zeros((years + 1, origins + 1, 2)),
    )
    done = 0
    for block in _blocks(task.model, part, tally):
        _add_block(task, tally, block, done)
        done += block.payments.shape[1]
    if done != part.count:
        raise RuntimeError(f"The model gave {done} draws where {part.count} were asked for.")
    if not np.isfinite(tally.totals).all():
        raise NotApplicable(
            "Some simulated amounts are too large to hold: the fit is too volatile."
        )
    tally.origins = largest(tally.origins, task.worst, in_place=True)
    return tally


def _blocks(model: Simulation, part: Part, tally: Tally) -> Iterator[Block]:
    """The model's, with the actuary's tail, and with those of any second triangle."""
    first, partners = part.first, None
    if model.partner:
        partners = _blocks(model.partner, replace(part, correlation=model.correlation), tally)
    for block in model.simulate(part):
        payments = np.ascontiguousarray(block.payments)
        if len(payments) < len(model.fit.future):
            payments, kept = with_tail(
                model.reserve, block, part, positions(first, payments.shape[1])
            )
            tally.curves_kept += kept
        first += payments.shape[1]
        yield replace(block, payments=payments, partner=next(partners) if partners else None)


def _add_block(task: Task, tally: Tally, block: Block, done: int) -> None:
    run_off = task.reserve.again(block)
    tally.curves_kept += run_off.curves_kept
    tally.records.append(block.record)

    totals = _tally(run_off.one_year, run_off.estimates, task.reserve.by_origin, tally.moments)
    _keep(tally.totals, done, totals[:-3:-1])
    if tally.discounted is not None and run_off.discounted is not None:
        _keep(tally.discounted, done, run_off.discounted)
    if done < task.detailed:
        _keep(tally.later_years, done, totals[1:-1] - totals[:-2])
        _keep(tally.origins[0], done, run_off.one_year)
        _keep(tally.origins[1], done, run_off.estimates[-1])
    _keep(tally.increments, done, block.payments)


def _keep(store: Matrix, done: int, values: Matrix) -> None:
    """Write as many of a block's draws as `store` has room for."""
    if (room := store.shape[-1] - done) > 0:
        store[..., done : done + values.shape[-1]] = values[..., :room]
