"""How far two machines' figures for one run may differ. A smaller edit still breaks a checksum."""

import math
import re
from dataclasses import dataclass
from typing import Self

from solvency.results.portfolio import Results

_TOLERANCE = 1e-9  # another processor may add up in another order
# These are differences of larger amounts, and keep the rounding of those. Where the true figure is
# nil, as the effect of unchanged software is, nothing else is left.
_DIFFERENCE = re.compile(
    r"(value_at_risk|[._]change|\.sd|\.simulation_error|\.movement\.\w+|\.noise|\.actual_result"
    r"|\.undiversified|\.independent|\.stand_alone|\.contribution|\.benefit)$"
)
# Release 0.1.0 took Mack's errors by origin and year from finite differences, good to eight digits.
_FINITE_DIFFERENCES = 1e-7


@dataclass(frozen=True)
class Rounding:
    relative: float
    of_differences: float  # an amount
    release: str  # that made the stored figures

    @classmethod
    def of(cls, results: Results, release: str) -> Self:
        reserves = sum(abs(line.reserve or 0.0) for line in results.lines)
        if "robust" in results.record.methods:
            # A few of its draws solve nearly singular equations, and keep only eight digits.
            return cls(1e-7, 1e-8 * reserves, release)
        return cls(_TOLERANCE, 1e-12 * reserves, release)

    def explains(self, path: str, stored: object, found: object) -> bool:
        """`path` is the values' place in results.json."""
        if not isinstance(stored, float) or not isinstance(found, float):
            return False
        noisy = self.release == "0.1.0" and ".cdr_sd_by_year[" in path
        return math.isclose(
            stored,
            found,
            rel_tol=_FINITE_DIFFERENCES if noisy else self.relative,
            abs_tol=_TOLERANCE + (self.of_differences if _DIFFERENCE.search(path) else 0.0),
        )
