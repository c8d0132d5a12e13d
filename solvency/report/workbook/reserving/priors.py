"""What a line's premium leads one to expect: the cells that both of its triangles share."""

import math
from collections.abc import Iterator, Sequence

from solvency.report.workbook.formulas import (
    ONE,
    Expression,
    Slot,
    Stretch,
    given,
    total,
    traced,
    worked,
)
from solvency.report.workbook.layout import Area, Items, columns
from solvency.results.reserving import Reserving


class PremiumCells:
    def __init__(self, stored: Reserving) -> None:
        self._stored, prior = stored, stored.prior
        self.earned = [given(origin.premium) for origin in stored.origins]
        self.total = total(self.earned)
        self.elapsed = [given(origin.elapsed) for origin in stored.origins]
        self.cape_cod = bool(prior and prior.method == "cape_cod")
        self.trend, self.decay = map(given, (prior.trend, prior.decay) if prior else (0.0, 1.0))
        by_triangle = (
            [row.loss_ratio for row in one.by_origin] for one in stored.triangles.values()
        )
        ratios = next((one for one in by_triangle if any(one) and not self.cape_cod), [])
        self._common = given(ratios[0]) if len(set(ratios)) == 1 else None
        self.loss_ratios = [worked(self._common) if self._common else given(one) for one in ratios]

    def tables(self, title: str) -> Iterator[Area]:
        settings: list[Items] = [("Loss ratio", self._common)] if self._common else []
        if self.cape_cod:
            settings = [("Cape Cod's trend, a year", self.trend), ("Its decay, a year", self.decay)]
        yield Area(f"{title}: the prior", [("Item", "text"), ("Value", "percent")], settings)
        shares = {"Elapsed": self.elapsed, "Prior loss ratio": self.loss_ratios}
        shares = {name: cells for name, cells in shares.items() if cells}
        labels = [origin.origin for origin in self._stored.origins]
        rows: list[Items] = list(zip(labels, self.earned, *shares.values(), strict=True))
        yield Area(
            f"{title}: exposure",
            [("Origin", "text"), ("Earned premium", "amount"), *columns("percent", *shares)],
            rows + [("Total", self.total)] * self.total.known,
            "Elapsed is the share of an origin's claims that has occurred.",
            strong=[-1] * self.total.known,
        )


class CapeCodCells:
    """One triangle's loss ratios: trended claims over used-up premium, the nearer counting more."""

    def __init__(
        self,
        shared: PremiumCells,
        origin_months: int,
        by_origin: Sequence[tuple[Slot, Slot, Slot]],
    ) -> None:
        """`by_origin` is the last amount, whole-period premium and developed share of each."""
        self._shared = shared
        self._years = [given(row * origin_months / 12) for row in range(len(by_origin))]
        self._levels = [worked((ONE + shared.trend) ** years) for years in self._years]
        self._claims, self._used_up = list[Slot](), list[Slot]()
        for (amount, premium, developed), level in zip(by_origin, self._levels, strict=True):
            claims = amount / level  # with no premium behind them, they are left out
            value = claims.value if premium.value else 0.0
            self._claims.append(
                worked(Expression(value, "IF(", premium, "=0,0,", *claims.parts, ")"))
            )
            self._used_up.append(worked(premium * developed))

    def loss_ratios(self, stored: Sequence[float | None]) -> list[Slot]:
        found = [
            traced(one, level * self._near(row, self._claims) / self._near(row, self._used_up))
            for row, (one, level) in enumerate(zip(stored, self._levels, strict=False))
        ]
        new = stored[len(found) :]  # the origin of a partial diagonal
        return [*found, *(traced(one, found[-1] * (ONE + self._shared.trend)) for one in new)]

    def _near(self, row: int, amounts: Sequence[Slot]) -> Expression:
        decay, own, years = self._shared.decay, self._years[row], Stretch(self._years)
        pairs = zip(self._years, amounts, strict=True)
        value = math.fsum(decay.value ** abs(a.value - own.value) * b.value for a, b in pairs)
        # The comparison keeps 0^0, which Excel refuses, out of an origin's own weight.
        weights = ("(", decay, "+(", years, "=", own, "))^ABS(", years, "-", own, ")")
        return Expression(value, "SUMPRODUCT(", *weights, ",", Stretch(amounts), ")")

    def table(self, title: str, origins: Sequence[str]) -> Area:
        headings = [("Origin", "text"), ("Years from the first", "number"), ("Trend", "factor")]
        cells = (self._years, self._levels, self._claims, self._used_up)
        return Area(
            f"{title}: Cape Cod",
            [*headings, *columns("amount", "Claims without trend", "Used-up premium")],
            list(zip(origins, *cells, strict=False)),
            "An origin's loss ratio is its trend times all the claims over all the used-up "
            "premium, each weighted by the decay for every year that it is away.",
        )
