"""The methods of one triangle. Each gives the latest amount, plus what is to come of its prior."""

from collections.abc import Iterator, Sequence

from solvency.report.workbook.formulas import ONE, Expression, Slot, given, gives, traced, worked
from solvency.report.workbook.layout import Area
from solvency.report.workbook.reserving.factors import FactorCells
from solvency.report.workbook.reserving.priors import CapeCodCells, PremiumCells
from solvency.results.reserving import METHOD_TITLES, Reserving

_MEANING = (
    "Each method's ultimate is latest + to come x its prior, and priors are of whole periods."
)
_AS_READ = " Latest is today's amount as it was read, and does not follow the triangle above."
_ADJUSTMENT = (
    " The adjustment is for future inflation, and for development that has passed since the last "
    "amount in the triangle."
)


class MethodCells:
    def __init__(self, stored: Reserving, role: str, shared: PremiumCells) -> None:
        workings = stored.triangles[role]
        self._role, self._shared, self._rows = role, shared, workings.by_origin
        self._factors = FactorCells(workings, stored.origin_months)
        ends = list(self._factors.ends())
        self._last = [worked(amount) for amount, _ in ends]
        self._to_ultimate = [worked(factor) if factor.known else Slot(None) for _, factor in ends]
        self._developed = [
            traced(row.developed, ONE / factor)
            for row, factor in zip(self._rows, self._to_ultimate, strict=False)
        ]
        # Beside a partial diagonal or an index, an amount that equals the triangle's is by chance.
        same = [row.latest for row in self._rows] == [amount.value for amount in self._last]
        self.latest = (
            [worked(one) for one in self._last] if same else [given(r.latest) for r in self._rows]
        )
        places = range(len(self._rows))
        self._adjustments = [self._adjustment(place) for place in places]
        self.adjusted = any(one.value for one in self._adjustments)
        self._to_come = [
            worked(self._undeveloped(place) + one if self.adjusted else self._undeveloped(place))
            for place, one in enumerate(self._adjustments)
        ]
        self.premium = [self._whole_premium(place) for place in places]
        self._cape_cod, ratios = None, [row.loss_ratio for row in self._rows]
        if shared.cape_cod and None not in ratios:
            fitted = list(zip(self._last, self.premium, self._developed, strict=False))
            self._cape_cod = CapeCodCells(shared, stored.origin_months, fitted)
            self.loss_ratios = self._cape_cod.loss_ratios(ratios)
        else:
            self.loss_ratios = [
                traced(one, *shared.loss_ratios[place : place + 1])
                for place, one in enumerate(ratios)
            ]
        self._priors: dict[str, list[Slot]] = {}
        for name in (role, f"{role}_bf", f"{role}_benktander"):
            found = self._priors[name] = []
            for place, row in enumerate(self._rows):
                found.append(traced(row.priors.get(name), self._prior(name, place)))

    def ultimate(self, name: str, place: int) -> Expression | None:
        """None for a method that is not one of this triangle's."""
        if name not in self._priors:
            return None
        return self.latest[place] + self._to_come[place] * self._priors[name][place]

    def _undeveloped(self, place: int) -> Expression:
        elapsed = self._shared.elapsed[place]
        return elapsed - self._developed[place] if place < len(self._developed) else elapsed

    def _adjustment(self, place: int) -> Slot:
        row, usual = self._rows[place], self._undeveloped(place)
        # With no prior, what is to come is stored as nothing, whatever the pattern says.
        needless = gives(usual, row.to_come, size=0.1) or not any(row.priors.values())
        return Slot(0.0 if needless else row.to_come - usual.value, "held")

    def _whole_premium(self, place: int) -> Slot:
        row = self._rows[place]
        usual = self._shared.earned[place] / self._shared.elapsed[place]
        if row.loss_ratio is None:
            return Slot(None)
        if not row.loss_ratio:
            return worked(usual)
        return traced(row.priors[f"{self._role}_bf"] / row.loss_ratio, usual)

    def _prior(self, name: str, place: int) -> Expression:
        new = place == len(self._last)
        if name == self._role:
            return self._priors[name][-1] if new else self._last[place] * self._to_ultimate[place]
        if name.endswith("_bf"):
            return self.premium[place] * self.loss_ratios[place]
        on_premium = self._priors[f"{self._role}_bf"][place]
        if new:
            return on_premium
        return self._last[place] + (ONE - self._developed[place]) * on_premium

    def tables(self, line: str, origins: Sequence[str]) -> Iterator[Area]:
        title = f"{line}, {self._role}"
        yield from self._factors.tables(title, origins)
        if self._cape_cod:
            yield self._cape_cod.table(title, origins)
        by_heading = {
            ("Last amount", "amount"): self._last,
            ("To ultimate", "factor"): self._to_ultimate,
            ("Developed", "percent"): self._developed,
            ("Adjustment", "percent"): self._adjustments if self.adjusted else [],
            ("To come", "percent"): self._to_come,
            ("Latest", "amount"): self.latest,
            ("Whole-period premium", "amount"): self.premium,
            ("Prior loss ratio", "percent"): self.loss_ratios,
            **{(f"Prior: {METHOD_TITLES[k]}", "amount"): one for k, one in self._priors.items()},
        }
        shown = {key: cells for key, cells in by_heading.items() if any(c.known for c in cells)}
        rows = [
            (origin, *(cells[place] if place < len(cells) else None for cells in shown.values()))
            for place, origin in enumerate(origins)
        ]
        note = (
            _MEANING + _AS_READ * (self.latest[0].source == "given") + _ADJUSTMENT * self.adjusted
        )
        yield Area(f"{title}: workings", [("Origin", "text"), *shown], rows, note)
