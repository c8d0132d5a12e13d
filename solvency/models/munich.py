"""The Munich chain ladder as a method."""

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.models.base import Findings
from solvency.models.paired import PairedEstimate
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.munich import munich
from solvency.reserving.paired import Pair
from solvency.results.stored import Column, Exhibit
from solvency.schema import Schema


class Munich(PairedEstimate):
    """Projects both triangles, and reserves on that of the line's basis."""

    def __init__(self, fit: ChainLadder, settings: Schema) -> None:
        super().__init__(fit, settings)
        result = munich(self.pair)
        self.sides = {"paid": result.paid_side, "incurred": result.incurred_side}
        self.paid, self.incurred = result.paid[:, -1], result.incurred[:, -1]

    def project_paid(self, pair: Pair) -> Matrix:
        return munich(pair).paid

    def before_tail(self) -> Vector:
        return self.paid if self.fit.book.basis == "paid" else self.incurred

    def coefficients(self) -> Findings:
        diagnostics: dict[str, object] = {}
        for name, side in self.sides.items():
            diagnostics[f"lambda_{name}"] = side.correlation
            diagnostics[f"lambda_{name}_error"] = side.correlation_error
            diagnostics[f"rho_{name}"] = side.spreads.tolist()
        return Findings(
            warnings=self._warnings(),
            diagnostics=diagnostics,
            exhibits=(self._correlations(), self._slopes()),
        )

    def _warnings(self) -> tuple[str, ...]:
        warnings = []
        for name, side in self.sides.items():
            if side.correlation_error is None:
                warnings.append(
                    f"Too few {name} link ratios vary to estimate their lambda, so that triangle "
                    "follows its chain ladder."
                )
            elif side.correlation < -side.correlation_error:
                warnings.append(
                    f"The {name} lambda is {side.correlation:.2f}. Below zero, it drives the paid "
                    "and incurred projections apart."
                )
        return tuple(warnings)

    def _correlations(self) -> Exhibit:
        return Exhibit(
            title="How link ratios answer to the other triangle",
            columns=(
                Column(name="Triangle", format="text"),
                Column(name="Lambda", format="factor"),
                Column(name="Standard error", format="factor"),
            ),
            rows=tuple(
                (name.capitalize(), side.correlation, side.correlation_error)
                for name, side in self.sides.items()
            ),
            note="A lambda of zero gives the chain ladder.",
        )

    def _slopes(self) -> Exhibit:
        paid, incurred = self.sides.values()
        figures = np.column_stack([self.pair.average_ratios, paid.slopes, incurred.slopes])
        return Exhibit(
            title="Corrections by development period",
            columns=(
                Column(name="Development", format="count"),
                Column(name="Average paid/incurred", format="percent"),
                Column(name="Paid slope", format="factor"),
                Column(name="Incurred slope", format="factor"),
            ),
            rows=tuple(
                (step, average or None, *slopes)
                for step, (average, *slopes) in enumerate(figures.tolist(), 1)
            ),
            note="A factor moves by its slope for each unit by which the other triangle's ratio "
            "to its own exceeds the average.",
        )
