"""One line: each method's ultimate, the weights, and the reserve that they come to."""

from collections.abc import Iterator, Mapping, Sequence

from solvency.report.reserve_words import methods_in, reserve_notes
from solvency.report.wording import joined
from solvency.report.workbook.formulas import (
    Expression,
    Slot,
    Stretch,
    given,
    ratio,
    sum_of,
    sum_of_products,
    total,
    traced,
    worked,
)
from solvency.report.workbook.layout import Area, Items, columns
from solvency.report.workbook.reserving.methods import MethodCells
from solvency.report.workbook.reserving.priors import PremiumCells
from solvency.results.reserving import METHOD_TITLES, STATED, Reserving

_TOTAL = "Total"


class ChoiceCells:
    def __init__(self, name: str, stored: Reserving, reserve: float) -> None:
        self.name, self._stored = name, stored
        self.origins = [origin.origin for origin in stored.origins]
        self._premium = PremiumCells(stored)
        self.triangles = {
            role: MethodCells(stored, role, self._premium) for role in stored.triangles
        }
        self._methods, places = methods_in(stored), range(len(self.origins))
        self._ultimates = [
            [self._ultimate(one, place) for one in self._methods] for place in places
        ]
        self._weights = [
            [
                given(o.weights.get(one, 0.0) if one in o.ultimates else None)
                for one in self._methods
            ]
            for o in stored.origins
        ]
        self._weight_sums = list(map(_weight_in_use, self._weights, self._ultimates))
        rows = [self._origin(place) for place in places]
        self._by_origin = {heading: [row[heading] for row in rows] for heading in rows[0]}
        self.totals = {heading: total(cells) for heading, cells in self._by_origin.items()}
        self._additions = [given(one.amount) for one in stored.additions]
        self.added = total(self._additions) if self._additions else given(0.0)
        self.reserve = traced(
            reserve,
            self.totals["Reserve"] + self.added,
            size=sum(abs(origin.ultimate) + abs(origin.reserve) for origin in stored.origins),
        )

    def _ultimate(self, name: str, place: int) -> Slot:
        stored = self._stored.origins[place].ultimates.get(name)
        if name == STATED:
            return given(stored)
        formulas = [one.ultimate(name, place) for one in self.triangles.values()]
        if name == "case_reserves" and "incurred" in self.triangles:
            formulas = [self.triangles["incurred"].latest[place]]
        elif name == "expected_loss":
            basis, shared = self.triangles[self._stored.basis], self._premium
            premiums = (shared.elapsed[place] * basis.premium[place], shared.earned[place])
            formulas = [premium * basis.loss_ratios[place] for premium in premiums]
        return traced(stored, *formulas, size=self._size(place))

    def _size(self, place: int) -> float:
        origin = self._stored.origins[place]
        return max(map(abs, [origin.paid or 0.0, *origin.ultimates.values()]))

    def _origin(self, place: int) -> dict[str, Slot]:
        stored, size = self._stored.origins[place], self._size(place)
        latest = {role: one.latest[place] for role, one in self.triangles.items()}
        paid = worked(latest["paid"]) if "paid" in latest else given(stored.paid)
        case = given(stored.case_reserves)
        if "incurred" in latest:
            case = traced(stored.case_reserves, latest["incurred"] - paid, size=size)
        blend = sum_of_products(self._weights[place], self._ultimates[place])
        ultimate = traced(stored.ultimate, blend, size=size)
        to_date = paid if paid.known else latest["incurred"]
        reserve = traced(stored.reserve, ultimate - to_date, size=size)
        ibnr = traced(stored.ibnr, reserve - case if case.known else reserve, size=size)
        amounts = {"Ultimate": ultimate, "Paid": paid, "Case reserves": case, "IBNR": ibnr}
        return amounts | {"Reserve": reserve}

    def weights_check(self) -> Slot:
        """For a reader who changes one weight and forgets another."""
        sums = Stretch(self._weight_sums)
        test = ("IF(SUMPRODUCT(ABS(", sums, '-1))<0.000001,"yes","NO")')
        return worked(Expression(float("nan"), *test), "yes")

    def tables(self) -> Iterator[Area]:
        titles = [METHOD_TITLES[name] for name in self._methods]
        yield self._reserves()
        yield Area(
            f"{self.name}: weights",
            [("Origin", "text"), *columns("percent", *titles, "Sum")],
            [
                (origin, *row, whole)
                for origin, row, whole in zip(
                    self.origins, self._weights, self._weight_sums, strict=True
                )
            ],
        )
        by_method = dict(zip(titles, zip(*self._ultimates, strict=True), strict=True))
        by_method = {title: (*cells, total(cells)) for title, cells in by_method.items()}
        yield self._by_method("ultimate by method", "amount", by_method)
        if self._premium.total.known:
            by_method["Chosen"] = (*self._by_origin["Ultimate"], self.totals["Ultimate"])
            earned = [*self._premium.earned, self._premium.total]
            ratios = {title: [*map(ratio, one, earned)] for title, one in by_method.items()}
            yield self._by_method("loss ratio by method", "percent", ratios)
        yield from self._premium.tables(self.name)

    def _by_method(self, title: str, kind: str, cells: Mapping[str, Sequence[Slot]]) -> Area:
        rows = list(zip([*self.origins, _TOTAL], *cells.values(), strict=True))
        headings = [("Origin", "text"), *columns(kind, *cells)]
        return Area(f"{self.name}: {title}", headings, rows, strong=[-1])

    def _reserves(self) -> Area:
        rows: list[Items] = list(zip(self.origins, *self._by_origin.values(), strict=True))
        rows.append(("All origins", *self.totals.values()))

        def last_column(label: str, amount: Slot) -> Items:
            return (label, *(Slot(None) for _ in range(len(self.totals) - 1)), amount)

        named = zip(self._stored.additions, self._additions, strict=True)
        rows += [last_column(f"Addition: {one.name}", amount) for one, amount in named]
        rows += [last_column("All additions", self.added), last_column(_TOTAL, self.reserve)]
        return Area(
            f"{self.name}: the chosen reserve",
            [("Origin", "text"), *columns("amount", *self.totals)],
            rows,
            joined(*reserve_notes(self._stored)),
            strong=[len(self.origins), -1],
        )


def _weight_in_use(weights: Sequence[Slot], ultimates: Sequence[Slot]) -> Slot:
    """A weight on a method that has no figure for the origin does not count."""
    parts = ("SUMPRODUCT(", Stretch(weights), "*ISNUMBER(", Stretch(ultimates), "))")
    return worked(Expression(sum_of(Stretch(weights)).value, *parts))
