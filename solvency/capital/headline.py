"""The headline alone, for portfolios that differ a little from one another."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from solvency.capital.like_for_like import assess_line
from solvency.capital.methods import by_name, selected_methods
from solvency.capital.totals import Joining, Sum
from solvency.errors import NotApplicable
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.risk.assessment import Assessment
from solvency.risk.copula import Copula
from solvency.sampling.pool import Pool


@dataclass
class Headlines:
    """Runs the selected methods only, and simulates no book that the last portfolio also had.

    Streams are keyed by seed, line and method, so all portfolios are on common random numbers.
    """

    pool: Pool
    _known: dict[Hashable, Assessment] = field(default_factory=dict)
    _copula: Copula | None = None

    def new_sum(self, portfolio: Portfolio) -> Sum:
        """An empty total, on the last one's copula where that is the same."""
        joining = Joining(portfolio, self._copula)
        self._copula = joining.copula
        return Sum(joining, selected_methods(portfolio))

    def summed(self, portfolio: Portfolio, *, remember: bool = True) -> Sum:
        """The like-for-like total. Raises `NotApplicable` where a line lacks its method."""
        total, used = self.new_sum(portfolio), {}
        for line in by_name(portfolio):
            found = self.assessed(portfolio, line)
            total.add(line, found)
            if total.missing:
                raise NotApplicable(total.missing[0])
            if line.book:  # a line without one depends on the rules, and costs nothing
                used[_key(portfolio, line)] = found
        if remember:
            self._known.clear()
            self._known.update(used.items())
        return total

    def assessed(self, portfolio: Portfolio, line: Line) -> Assessment:
        """One line on its selected method, with only the draws that a headline needs."""
        known, method = self._known.get(_key(portfolio, line)), line.selected_method or ""
        found = known or assess_line(portfolio, line, method, self.pool, total_only=True)
        outlook = found.compared and replace(found.compared, later_years=())
        return replace(found, outlook=outlook, compared=outlook)


def _key(portfolio: Portfolio, line: Line) -> Hashable:
    method = line.selected_method or ""
    draws = (portfolio.seed, portfolio.simulations, portfolio.dependence.synchronous)
    return line.book, line.net_book, method, repr(line.settings.get(method)), draws
