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
    r"|\.undiversified|\.independent|\.stand_alone|\.contribution|\.benefit|_by_year\[\d+\])$"
)
# Under this judgement Mack's errors are finite differences, which magnify that rounding.
_BY_SHOCKS = {"exposure", "latest_years"}
# A lognormal USP is found at a flat maximum, whose place holds half the digits of its height.
_ON_USPS = re.compile(r"\.usp\.|^\.?regulation\.(with_usp|positions|workings)")
_AT_A_MAXIMUM = 1e-6


@dataclass(frozen=True)
class Rounding:
    relative: float
    of_differences: float  # an amount
    of_usps: float

    @classmethod
    def of(cls, results: Results) -> Self:
        reserves = sum(abs(line.reserve or 0.0) for line in results.lines)
        fitted = any(line.usp.method_1 or line.usp.premium for line in results.lines)
        of_usps = _AT_A_MAXIMUM * fitted
        if "robust" in results.record.methods:
            # A few of its draws solve nearly singular equations, and keep only eight digits.
            return cls(1e-7, 1e-8 * reserves, of_usps)
        shocked = any(entry.key in _BY_SHOCKS for line in results.lines for entry in line.judgement)
        return cls(_TOLERANCE, (1e-10 if shocked else 1e-12) * reserves, of_usps)

    def explains(self, path: str, stored: object, found: object) -> bool:
        """`path` is the values' place in results.json."""
        if not isinstance(stored, float) or not isinstance(found, float):
            return False
        allowed = _TOLERANCE + (self.of_differences if _DIFFERENCE.search(path) else 0.0)
        loose = self.of_usps if _ON_USPS.search(path) else 0.0
        return math.isclose(stored, found, rel_tol=self.relative + loose, abs_tol=allowed + loose)
