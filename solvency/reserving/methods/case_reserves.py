"""The case reserves as they stand, with nothing for their development or for late claims."""

from solvency.arrays import Vector
from solvency.reserving.methods.estimate import Estimate


class CaseReserves(Estimate):
    """It rests on the incurred chain ladder, which tells when they are paid."""

    @property
    def ultimates(self) -> Vector:
        return self.book.triangle.latest_amounts / self.elapsed
