"""The headline alone, for portfolios that differ a little from one another."""

from dataclasses import dataclass, field, replace

from solvency.errors import NotApplicable
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.results.method import MethodResult
from solvency.risk.dependence import Joined
from solvency.risk.pool import Pool
from solvency.runner.methods import by_name, outcome, selected_methods
from solvency.runner.modelling import Distributions
from solvency.runner.totals import Joining, Sum

_Key = tuple[Line, int, int, bool]  # with the seed, the simulations and whether it is synchronous


@dataclass(frozen=True)
class Headlines:
    """Runs the selected methods only, and simulates no line that the last portfolio also had.

    Streams are keyed by seed, line and method, so all portfolios are on common random numbers.
    """

    pool: Pool
    _known: dict[_Key, tuple[MethodResult, Distributions | None]] = field(default_factory=dict)

    def one_year(self, portfolio: Portfolio, *, remember: bool = True) -> Joined:
        """The like-for-like total. Raises `NotApplicable` where a line lacks its method."""
        return self.summed(portfolio, remember=remember).one_year

    def summed(self, portfolio: Portfolio, *, remember: bool = True) -> Sum:
        """The same total, with the lines that make it up."""
        total = Sum(Joining(portfolio), selected_methods(portfolio))
        used = {}
        for line in by_name(portfolio):
            key = (line, portfolio.seed, portfolio.simulations, portfolio.dependence.synchronous)
            result, found = self._known.get(key) or outcome(
                portfolio, line, line.selected_method or "", self.pool
            )
            found = found and replace(found, later_years=())
            total.add(line.name, result, found)
            if total.missing:
                raise NotApplicable(total.missing[0])
            if line.book:  # a line without one depends on the rules, and costs nothing
                used[key] = (result, found)
        if remember:
            self._known.clear()
            self._known.update(used)
        return total
