"""The expected loss method: the prior is the ultimate, whatever claims have arisen."""

from solvency.arrays import Vector
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.reserve import Reserve


class ExpectedLoss(Estimate):
    def __init__(self, plain: Reserve, loss_ratios: Vector) -> None:
        super().__init__(plain)
        self._loss_ratios = loss_ratios

    @property
    def ultimates(self) -> Vector:
        assert self.book.premium is not None
        return self._loss_ratios * self.book.premium / self.book.triangle.elapsed
