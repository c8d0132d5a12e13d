"""The total of one choice of methods, gathered a line at a time."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvency.capital.cascade_total import CascadeTotal
from solvency.capital.dependence import Joined, Margin, as_drawn, join
from solvency.capital.like_for_like import like_for_like, share_of_reserve
from solvency.messages import Message, rounded, sentences
from solvency.models.outlook import Outlook
from solvency.models.registry import METHODS
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.reserving.blend.blend import legs_in
from solvency.reserving.reserve import Reserve
from solvency.results.backtest import HORIZONS, Horizon
from solvency.results.line import LikeForLike
from solvency.results.total import Contribution, Dependence, Diversification, MethodTotal
from solvency.risk.assessment import Assessment
from solvency.risk.copula import Copula
from solvency.risk.measures import measured, percentiles
from solvency.sampling.distributions import Draws


@dataclass(frozen=True, eq=False)
class Joining:
    """How a portfolio's lines are joined. The copula's ranks serve every method."""

    portfolio: Portfolio
    earlier: Copula | None = None  # whose ranks are used again, if it is this portfolio's too

    @cached_property
    def copula(self) -> Copula:
        own = Copula(
            names=tuple(line.name for line in self.portfolio.lines),
            correlations=self.portfolio.correlations,
            degrees_of_freedom=self.portfolio.dependence.degrees_of_freedom,
            seed=self.portfolio.seed,
            draws=self.portfolio.simulations,
        )
        return self.earlier if self.earlier and self.earlier.is_like(own) else own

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


@dataclass(frozen=True)
class _StandIn:
    line: str
    method: str
    refused: str  # the total's own method
    reason: str


class Sum:
    """Give it every line, in the order of their names; then ask for `total`."""

    def __init__(self, joining: Joining, methods: set[str]) -> None:
        """`methods` are those of the lines with a triangle."""
        shared = len(methods) == 1 and METHODS[min(methods)].synchronous
        self._joining = joining
        self._together = tuple(joining.synchronous) if shared else ()
        self.copula = joining.synchronous_copula if self._together else joining.copula
        self.lines: dict[str, LikeForLike] = {}
        self.outlooks: dict[str, Outlook] = {}  # like for like, without the later years' draws
        self._as_modelled: dict[str, Outlook] = {}  # where that differs
        self.missing: list[str] = []  # for each line that is not there, why
        self._stand_ins: list[_StandIn] = []
        self._cascade = CascadeTotal(self.copula)

    def add(self, line: Line, found: Assessment) -> None:
        name = line.name
        if found.outlook is None or found.compared is None:
            self.leave_out(line, found.result.reason or "it gives a reserve and no range.")
            return
        outlook, self.lines[name] = like_for_like(line, found.compared)
        if name in self._together:
            self._cascade.add_as_drawn(outlook.later_years)
        else:
            self._cascade.add(name, outlook.later_years)
        self.outlooks[name] = replace(outlook, later_years=())
        if outlook is not found.outlook:
            self._as_modelled[name] = replace(found.outlook, later_years=())

    def add_stand_in(self, line: Line, found: Assessment, refused: str, reason: str) -> None:
        """`found` is of the line's selected method, as `refused` does not apply to it."""
        self.add(line, found)
        self._stand_ins.append(_StandIn(line.name, line.selected_method or "", refused, reason))

    def leave_out(self, line: Line, reason: str) -> None:
        self.missing.append(f"{line.name}: {reason}")

    def line_margins(self, horizon: Horizon, *, as_modelled: bool = False) -> dict[str, Margin]:
        outlooks = self.outlooks | self._as_modelled if as_modelled else self.outlooks
        return {
            name: Margin(distribution=getattr(one, horizon), opening_reserve=one.opening_reserve)
            for name, one in outlooks.items()
        }

    def margins(self, horizon: Horizon, *, as_modelled: bool = False) -> dict[str, Margin]:
        """By the copula's names: lines that were simulated together count as one."""
        margins = self.line_margins(horizon, as_modelled=as_modelled)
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

    @property
    def outlook(self) -> Outlook:
        return _outlook(self.one_year, self.ultimate)

    @cached_property
    def total(self) -> MethodTotal | None:
        """None where any line is missing: a partial total would read as a whole one."""
        if self.missing:
            return None
        if self._together:
            self._cascade.add_those_drawn_as(min(self._together))
        later, figures = self._cascade.measures(), measured(self.outlook)
        joined: dict[Horizon, Joined] = {"ultimate": self.ultimate, "one_year": self.one_year}
        unadjusted = (join(self.margins(one, as_modelled=True), self.copula) for one in HORIZONS)
        return MethodTotal(
            **dict(figures),
            reserve=math.fsum(line.reserve for line in self.lines.values()),
            share_of_reserve=share_of_reserve(figures),
            cdr_sd_by_year=(figures.one_year.sd, *(sd for sd, _ in later)),
            cdr_value_at_risk_by_year=(figures.one_year.value_at_risk, *(at for _, at in later)),
            as_modelled=measured(_outlook(*unadjusted)) if self._as_modelled else figures,
            distributions=percentiles(self.outlook),
            diversification={key: self._diversification(key, one) for key, one in joined.items()},
            synchronous=bool(self._together),
            stand_ins={one.line: one.method for one in self._stand_ins},
            warnings=sentences(self.messages()),
        )

    def _diversification(self, horizon: Horizon, joined: Joined) -> Diversification:
        lines = tuple(
            Contribution(
                line=line.name,
                stand_alone=getattr(self.lines[line.name], horizon).value_at_risk,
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

    def messages(self) -> Iterator[Message]:
        whole = math.fsum(line.opening_reserve for line in self.lines.values())
        for one in self._stand_ins:
            share = _part_of_reserve(self.lines[one.line].opening_reserve, whole)
            yield Message(
                "stand_in",
                f"{one.line}, with {share}, enters the {one.refused} total on its selected method, "
                f"{one.method}, as {one.refused} does not apply to it. {one.reason}",
            )
        if self._joining.synchronous and not self._together:
            able = (f"the {entry.title}" for entry in METHODS.values() if entry.synchronous)
            yield Message(
                "draws_not_shared",
                "The lines are joined by the copula: they can share draws only where all use "
                f"{', or all use '.join(able)}.",
            )
        beyond_data = [
            line.name
            for line in self._joining.portfolio.lines
            if line.name in self._together and line.reserve and _unseen_risk(line.reserve)
        ]
        if len(beyond_data) > 1:
            yield Message(
                "draws_partly_shared",
                "Shared draws do not reach a tail's payments or a prior loss ratio's error, which "
                f"are therefore independent between {', '.join(beyond_data)}.",
            )


def _outlook(one_year: Joined, ultimate: Joined) -> Outlook:
    return Outlook(one_year.opening_reserve, one_year.distribution, ultimate.distribution)


def _part_of_reserve(part: float, whole: float) -> str:
    """Beside a negative reserve, a percentage would mislead."""
    if not 0 <= part <= whole or not whole:
        own, total = ("-" * (amount < 0) + rounded(abs(amount)) for amount in (part, whole))
        return f"a reserve of {own} in a total of {total}"
    share = "under 0.1%" if 0 < part < 0.001 * whole else f"{part / whole:.1%}"
    return f"{share} of the reserve"


def _unseen_risk(reserve: Reserve) -> bool:
    return any(leg.ladder.fit.has_tail or leg.ladder.prior_errors.any() for leg in legs_in(reserve))


def _added_as_drawn(parts: Mapping[str, Margin], draws: int) -> Margin:
    values = np.zeros(draws)
    for part in parts.values():
        values += as_drawn(part.distribution)
    opening = math.fsum(part.opening_reserve for part in parts.values())
    return Margin(distribution=Draws(values), opening_reserve=opening, parts=parts)
