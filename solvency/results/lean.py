"""Whether past results fell to one side of their predicted medians more often than chance would."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from solvency.results.line import LineResult

SIGNIFICANT_LEAN = 0.05  # the p-value below which a lean is reported


@dataclass(frozen=True)
class Lean:
    """Over all lines, since one line's five years could never show a lean."""

    results: int
    breaches: int
    worse: int
    better: int

    @classmethod
    def of(cls, lines: Iterable[LineResult]) -> Self:
        tests = [line.hold_out for line in lines if line.hold_out]
        return cls(
            results=sum(len(test.years) for test in tests),
            breaches=sum(test.breaches for test in tests),
            worse=sum(test.worse_than_median for test in tests),
            better=sum(test.better_than_median for test in tests),
        )

    @property
    def ties(self) -> int:
        return self.results - self.worse - self.better

    @property
    def p_value(self) -> float:
        """Of the two-sided sign test, which leaves ties out and takes the rest as independent."""
        count = self.worse + self.better
        as_uneven = sum(math.comb(count, k) for k in range(min(self.worse, self.better) + 1))
        return min(1.0, 2 * as_uneven / (1 << count))

    @property
    def is_significant(self) -> bool:
        return self.p_value < SIGNIFICANT_LEAN

    @property
    def meaning(self) -> str:
        """What a significant lean says of the reserve."""
        return f"the reserve may be too {'low' if self.worse > self.better else 'high'}"
