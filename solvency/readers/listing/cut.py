"""What one line asks of a listing. Months count from the year 0, and amounts are as typed."""

from typing import Self

from solvency.results.stored import Stored

NEVER = 1_000_000  # later than any month

Where = tuple[tuple[str, tuple[str, ...]], ...]  # each heading, with the values that pass


class AsideRule(Stored):
    """Takes a claim from the first month by whose end it has met `where` and been over `above`."""

    name: str = ""
    where: Where = ()
    above: float | None = None
    uplift: float = 0.0


class Layer(Stored):
    retention: float
    limit: float | None
    spans: tuple[tuple[int, int], ...]  # the origins that it covers, from a month to before another


class Cut(Stored):
    where: Where
    origin_months: int
    first_month: int | None = None  # earlier origins are set aside, before any rule is tried
    first_uplift: float = 0.0
    rules: tuple[AsideRule, ...] = ()
    layers: tuple[Layer, ...] = ()

    @property
    def headings(self) -> tuple[str, ...]:
        wheres = (self.where, *(rule.where for rule in self.rules))
        return tuple(dict.fromkeys(heading for where in wheres for heading, _ in where))

    @property
    def thresholds(self) -> list[float]:
        """The amounts at which a claim must be followed by itself."""
        above = [rule.above for rule in self.rules if rule.above is not None]
        return [*above, *(layer.retention for layer in self.layers)]

    def serves(self, other: Self) -> bool:
        """Whether the sums of this cut hold all that the other needs."""
        ceded = bool(other.layers)
        return self._essence(ceded) == other._essence(ceded)

    def _essence(self, ceded: bool) -> tuple[object, ...]:
        # Names change no sum, and the first origin and the uplifts change only what is ceded.
        rules = [(rule.where, rule.above, ceded and rule.uplift) for rule in self.rules]
        uplifted = self.first_uplift or any(rule.uplift for rule in self.rules)
        old_years = (self.first_month, self.first_uplift) if uplifted else None
        return self.where, self.origin_months, rules, ceded and (self.layers, old_years)
