"""How the outstanding amount may turn out: of one origin, one line or a whole portfolio."""

from dataclasses import dataclass, replace

from solvency.sampling.distributions import Distribution, Shifted, quantile, scaled


@dataclass(frozen=True)
class Outlook:
    """Each horizon's distribution, with its simulation error, to be measured from the opening."""

    opening_reserve: float
    one_year: Distribution
    ultimate: Distribution
    later_years: tuple[Distribution, ...] = ()  # the loss of each year after the first

    @property
    def central(self) -> float:
        """The mean of the outstanding amount, or its median where the mean is infinite."""
        return quantile(self.ultimate, 0.5) if self.ultimate.mean is None else self.ultimate.mean

    @property
    def sd_by_year(self) -> tuple[float | None, ...]:
        return tuple(year.sd for year in (self.one_year, *self.later_years))

    def shifted(self, rise: float) -> "Outlook":
        """The same losses, from another opening reserve."""
        one_year, ultimate = Shifted(self.one_year, rise), Shifted(self.ultimate, rise)
        return Outlook(self.opening_reserve + rise, one_year, ultimate, self.later_years)

    def restated(self, opening_reserve: float, factor: float) -> "Outlook":
        """The losses times `factor`, from another opening reserve."""
        larger = self.scaled(factor)
        return replace(
            larger.shifted(opening_reserve - larger.opening_reserve),
            opening_reserve=opening_reserve,
        )

    def scaled(self, factor: float) -> "Outlook":
        if factor == 1:
            return self
        parts = (self.one_year, self.ultimate, *self.later_years)
        one_year, ultimate, *later = (scaled(part, factor) for part in parts)
        return Outlook(factor * self.opening_reserve, one_year, ultimate, tuple(later))
