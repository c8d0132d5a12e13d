"""The total of one choice of methods, gathered a line at a time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvency.models.laws import Draws
from solvency.portfolio.portfolio import SYNCHRONOUS_METHODS, Portfolio
from solvency.reserving.judgement import Judgement
from solvency.results.backtest import Horizon
from solvency.results.method import Horizons, MethodResult, Risk
from solvency.results.total import Contribution, Dependence, Diversification, MethodTotal
from solvency.risk.cascade_total import CascadeTotal
from solvency.risk.copula import Copula
from solvency.risk.dependence import Joined, Margin, as_drawn, join
from solvency.risk.measures import distribution, measure, quantile_error
from solvency.runner.modelling import Distributions, View, share_of_reserve


@dataclass(frozen=True, eq=False)
class Joining:
    """How a portfolio's lines are joined. The copula's ranks serve every method."""

    portfolio: Portfolio

    @cached_property
    def copula(self) -> Copula:
        return Copula(
            names=tuple(line.name for line in self.portfolio.lines),
            correlations=self.portfolio.correlations,
            degrees_of_freedom=self.portfolio.dependence.degrees_of_freedom,
            seed=self.portfolio.seed,
            draws=self.portfolio.simulations,
        )

    @cached_property
    def synchronous(self) -> dict[str, float]:
        """The lines that share their bootstrap draws, weighted as the standard formula would."""
        lines = [line for line in self.portfolio.lines if line.book]
        if not self.portfolio.dependence.synchronous or len(lines) < 2:
            return {}
        sigma = self.portfolio.rules.sigmas
        sizes = {one.name: abs(one.best_estimate) * sigma(one.segment).reserve for one in lines}
        largest = max(sizes.values())
        return {name: size / largest if largest else 1.0 for name, size in sizes.items()}

    @cached_property
    def synchronous_copula(self) -> Copula:
        return self.copula.merged(self.synchronous)

    def stored(self) -> Dependence:
        spec = self.portfolio.dependence
        return Dependence(
            copula=spec.copula,
            degrees_of_freedom=spec.degrees_of_freedom,
            source="standard_formula" if spec.correlations is None else "user",
            synchronous=tuple(self.synchronous),
            lines=self.copula.names,
            correlations=self.copula.correlations.tolist(),
            reason=spec.reason,
        )


class Sum:
    """Give it every line, in the order of their names; then ask for `total`."""

    def __init__(self, joining: Joining, methods: set[str]) -> None:
        """`methods` are those of the lines with a triangle."""
        shared = len(methods) == 1 and methods <= set(SYNCHRONOUS_METHODS)
        self._joining = joining
        self._together = tuple(joining.synchronous) if shared else ()
        self.copula = joining.synchronous_copula if self._together else joining.copula
        self.lines: dict[str, Distributions] = {}
        self.missing: list[str] = []  # for each line that is not there, why
        self._cascade = CascadeTotal(self.copula)

    def add(self, name: str, result: MethodResult, line: Distributions | None) -> None:
        if line is None:
            self.missing.append(f"{name}: {result.reason or 'it gives a reserve and no range.'}")
            return
        if name in self._together:
            self._cascade.add_as_drawn(line.later_years)
        else:
            self._cascade.add(name, line.later_years)
        self.lines[name] = replace(line, later_years=())

    def margins(self, horizon: Horizon, *, as_modelled: bool = False) -> dict[str, Margin]:
        """By the copula's names: lines that were simulated together count as one."""
        margins: dict[str, Margin] = {
            name: getattr(line.as_modelled if as_modelled else line.adjusted, horizon)
            for name, line in self.lines.items()
        }
        if self._together:
            parts = {name: margins.pop(name) for name in sorted(self._together)}
            margins[min(parts)] = _added_as_drawn(parts, self.copula.draws)
        return margins

    @cached_property
    def ultimate(self) -> Joined:
        return join(self.margins("ultimate"), self.copula)

    @cached_property
    def one_year(self) -> Joined:
        return join(self.margins("one_year"), self.copula)

    @cached_property
    def total(self) -> MethodTotal | None:
        """None where any line is missing: a partial total would read as a whole one."""
        if self.missing:
            return None
        if self._together:
            self._cascade.add_those_drawn_as(min(self._together))
        later = self._cascade.measures()
        joined: dict[Horizon, Joined] = {"ultimate": self.ultimate, "one_year": self.one_year}
        figures = _measured(View(ultimate=self.ultimate, one_year=self.one_year))
        one_year = figures.one_year
        return MethodTotal(
            **dict(figures),
            reserve=math.fsum(line.like_for_like.reserve for line in self.lines.values()),
            share_of_reserve=share_of_reserve(one_year, figures.opening_reserve),
            cdr_sd_by_year=(one_year.sd, *(sd for sd, _ in later)),
            cdr_value_at_risk_by_year=(one_year.value_at_risk, *(loss for _, loss in later)),
            as_modelled=self._as_modelled() or figures,
            distributions={horizon: distribution(one.law) for horizon, one in joined.items()},
            diversification={key: self._diversification(key, one) for key, one in joined.items()},
            synchronous=bool(self._together),
            warnings=self._warnings(),
        )

    def _as_modelled(self) -> Horizons | None:
        if all(line.as_modelled is line.adjusted for line in self.lines.values()):
            return None
        ultimate = join(self.margins("ultimate", as_modelled=True), self.copula)
        one_year = join(self.margins("one_year", as_modelled=True), self.copula)
        return _measured(View(ultimate=ultimate, one_year=one_year))

    def _diversification(self, horizon: Horizon, joined: Joined) -> Diversification:
        lines = tuple(
            Contribution(
                line=line.name,
                stand_alone=getattr(self.lines[line.name].like_for_like, horizon).value_at_risk,
                contribution=joined.contributions[line.name],
            )
            for line in self._joining.portfolio.lines
        )
        undiversified = math.fsum(line.stand_alone for line in lines)
        benefit = undiversified - joined.value_at_risk
        # Lines that move as one leave only rounding error, which would print as a benefit of -0.
        negligible = abs(benefit) <= 1e-12 * abs(joined.opening_reserve)
        return Diversification(
            undiversified=undiversified,
            independent=joined.independent,
            benefit=0.0 if negligible else benefit,
            lines=lines,
        )

    def _warnings(self) -> tuple[str, ...]:
        if self._joining.synchronous and not self._together:
            return (
                "The lines are joined by the copula: they can share draws only where all use the "
                "Mack bootstrap, or all use the ODP bootstrap.",
            )
        beyond_data = [
            line.name
            for line in self._joining.portfolio.lines
            if line.name in self._together and line.book and _unseen_risk(line.book.judgement)
        ]
        if len(beyond_data) > 1:
            return (
                "Shared draws do not reach a tail's payments or a prior loss ratio's error, which "
                f"are therefore independent between {', '.join(beyond_data)}.",
            )
        return ()


def _unseen_risk(judgement: Judgement) -> bool:
    return bool(judgement.tail or (judgement.exposure and judgement.exposure.loss_ratio_cv))


def _added_as_drawn(parts: Mapping[str, Margin], draws: int) -> Margin:
    values = np.zeros(draws)
    for part in parts.values():
        values += as_drawn(part.law)
    law = Draws(values)
    opening = math.fsum(part.opening_reserve for part in parts.values())
    return Margin(law=law, opening_reserve=opening, error=quantile_error(law), parts=parts)


def _measured(view: View) -> Horizons:
    def risk(margin: Margin) -> Risk:
        figures = measure(margin.law, margin.opening_reserve)
        return figures.model_copy(update={"simulation_error": margin.error})

    return Horizons(
        opening_reserve=view.one_year.opening_reserve,
        ultimate=risk(view.ultimate),
        one_year=risk(view.one_year),
    )
