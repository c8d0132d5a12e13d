"""Future amounts drawn from the states of a chain, as many from each as are wanted."""

import numpy as np

from solvency.arrays import Indices, Matrix, Vector
from solvency.models.robust.inflation import ExpectedInflation, autoregression
from solvency.models.robust.state import CALENDAR, DEGREES, PERSISTENCE, SD, SKEW, Problem, Trace
from solvency.models.robust.zeros import dormant_origins, payment_curve
from solvency.reserving.development import Development
from solvency.reserving.valuation import Cells

_NEGLIGIBLE_LOG = -700.0


def projected_paths(problem: Problem, trace: Trace, columns: int) -> Matrix:
    """Log paths by state, regime and column, carried on to `columns`.

    The newer regime is never extrapolated: past its own cells it takes the older one's steps. Past
    the triangle, both keep the older one's last step.
    """
    steps = np.diff(trace.paths, axis=2)
    reach = np.array(
        [problem.columns[problem.rows >= row].max(initial=0) for row in range(problem.origins + 1)]
    )
    own = np.arange(1, problem.width) <= reach[trace.changepoint][:, None]
    steps[:, 1] = np.where(own, steps[:, 1], steps[:, 0])
    tail = np.broadcast_to(steps[:, :1, -1:], (len(steps), 2, columns - problem.width))
    return np.concatenate([trace.paths[:, :, :1], steps, tail], axis=2).cumsum(axis=2)


class Futures:
    """Turns states into amounts of `cells`, in the triangle's unit.

    A log-t amount can be too large for any arithmetic, so none goes above `ceiling`. Draws that
    reach it are counted, and the run is refused if the 99.5% point could be among them.
    """

    def __init__(
        self,
        fit: Development,
        problem: Problem,
        centre: float,
        inflation: ExpectedInflation,
        cells: Cells,
    ) -> None:
        self.problem, self.inflation, self.cells = problem, inflation, cells
        self.columns = max(problem.width, int(cells.columns.max(initial=0)) + 1)
        self.curve, self.dormant = payment_curve(fit), dormant_origins(fit)
        opening = (np.abs(fit.triangle.values) > 0).any(axis=0).argmax()
        self._live = ~self.dormant[cells.rows] & (cells.columns >= opening)
        self.centre, self._level = centre, centre + inflation.past[-1]
        # Re-reserving multiplies one factor for each column, so wide triangles leave less room.
        multiple = 10 ** min(6.0, max(1.0, 120 / problem.width))
        self.ceiling = multiple * float(np.nanmax(np.abs(fit.triangle.values), axis=1).sum())

    def payments(self, trace: Trace, states: Indices, random: np.random.Generator) -> Matrix:
        """A row a cell, and a column for each of `states`, which may repeat."""
        distinct, which = np.unique(states, return_inverse=True)
        chosen = Trace._make(part[distinct] for part in trace)
        logs = self._locations(chosen)[:, which]
        logs += self._calendar(chosen, which, random)[self.cells.periods]
        degrees, skew = chosen.shape[which, DEGREES], chosen.shape[which, SKEW]
        variances = self._squared_scales(chosen)[:, which] * degrees
        variances /= random.chisquare(degrees, logs.shape)
        logs += skew * variances + np.sqrt(variances) * random.standard_normal(logs.shape)
        if self.curve is not None:
            logs += np.log(self.curve.draw(self.columns, len(states), random))[self.cells.columns]
        return self._amounts(logs)

    def central_reserves(self, trace: Trace) -> Vector:
        """Each state's total before noise and future calendar effects, for judging convergence."""
        totals = []
        for first in range(0, len(trace.growth), 256):
            chosen = Trace._make(part[first : first + 256] for part in trace)
            logs = self._locations(chosen) + chosen.shape[:, SKEW] * self._squared_scales(chosen)
            totals.append(self._amounts(logs).sum(axis=0))
        return np.concatenate(totals)

    def _locations(self, trace: Trace) -> Matrix:
        """By cell and state, the log amount at the prices of the latest diagonal, before noise."""
        rows, columns = self.cells.rows, self.cells.columns
        paths = projected_paths(self.problem, trace, self.columns).T
        path = np.where(rows[:, None] >= trace.changepoint, paths[columns, 1], paths[columns, 0])
        return np.asarray(path + trace.exposure.T[rows] + (trace.calendar[:, -1] + self._level))

    def _squared_scales(self, trace: Trace) -> Matrix:
        by_column = np.exp(trace.log_variances.T)
        return np.asarray(by_column[np.minimum(self.cells.columns, len(by_column) - 1)])

    def _calendar(self, trace: Trace, which: Indices, random: np.random.Generator) -> Matrix:
        """By future period, the log level above the latest diagonal's, shared by its cells."""
        expected = self.inflation.future(len(which), random)
        last = trace.calendar[which, -1] - trace.calendar[which, -2]
        walk = trace.walks[which, CALENDAR]
        errors = autoregression(last, walk[:, PERSISTENCE], walk[:, SD], len(expected), random)
        return np.asarray(expected + errors.cumsum(axis=0))

    def _amounts(self, logs: Matrix) -> Matrix:
        amounts = np.exp(np.clip(logs, _NEGLIGIBLE_LOG, np.log(self.ceiling) + 1))
        return np.asarray(np.minimum(amounts, self.ceiling) * self._live[:, None])
