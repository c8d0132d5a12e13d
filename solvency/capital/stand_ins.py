"""A line that a method does not apply to may enter that method's total on its selected one."""

from dataclasses import dataclass
from functools import cached_property

from solvency.capital.like_for_like import assess_line
from solvency.capital.totals import Sum
from solvency.models.registry import METHODS
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.risk.assessment import Assessment
from solvency.sampling.pool import Pool


@dataclass(eq=False)
class StandIns:
    """Adds lines to one method's total, where need be on their selected methods."""

    portfolio: Portfolio
    method: str
    pool: Pool
    _unasked: int = 0  # lines that are missing only for want of `scale_other_methods`

    def add(self, total: Sum, line: Line, found: Assessment) -> None:
        selected, why = line.selected_method or "", found.result.reason or ""
        if line.book is None or selected == self.method or not self._lacks(found):
            total.add(line, found)
        elif not line.book.scale_other_methods:
            total.leave_out(line, why)
            self._unasked += 1
        else:
            # Drawn again rather than kept: the stream is the same, and no draws wait in memory.
            other = assess_line(self.portfolio, line, selected, self.pool, total_only=True)
            if other.outlook:
                total.add_stand_in(line, other, self.method, why)
            else:
                total.leave_out(line, f"{why} Its selected method, {selected}, gives no capital.")

    def advice(self, total: Sum) -> str | None:
        """Where the key is all that stands between these lines and a total."""
        if not self._unasked or self._unasked < len(total.missing):
            return None
        return (
            f"`scale_other_methods: true` would give a {self.method} total, with any line that it "
            "does not apply to on its selected method."
        )

    def _lacks(self, found: Assessment) -> bool:
        """A failure is never covered up, and a total of stand-ins alone is not this method's."""
        refused = found.result.status == "not_applicable"
        return METHODS[self.method].takes_stand_ins and refused and self._applies_somewhere

    @cached_property
    def _applies_somewhere(self) -> bool:
        lines = (line for line in self.portfolio.lines if line.book)
        return any(
            assess_line(self.portfolio, one, self.method, self.pool).outlook for one in lines
        )
