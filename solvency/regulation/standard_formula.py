"""Premium and reserve risk (Articles 115 to 117 and 146 to 148), and reserve risk alone.

The law has no separate charge for reserve risk. "Alone" sets every premium volume to zero.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np

from solvency.arrays import Vector
from solvency.regulation.cover import cover_factor, segment_cover
from solvency.regulation.law import Rules
from solvency.regulation.line import Lines, RegulatoryLine, by_segment
from solvency.regulation.segments import segments
from solvency.regulation.volumes import diversification, premium_volume, reserve_volume
from solvency.results.regulation import (
    LineStandardFormula,
    Module,
    ModuleResult,
    SegmentResult,
    TotalStandardFormula,
)


@dataclass(frozen=True, slots=True, kw_only=True)
class OwnSigmas:
    """A line's own parameters, from a USP or a model. They cost a segment its geographic credit."""

    reserve: float | None = None
    premium: float | None = None
    premium_basis: Literal["gross", "net"] | None = None
    is_usp: bool = True


_STANDARD = OwnSigmas()


def capital(rules: Rules, sigma: float, volume: float) -> float:
    """Article 115 or, under QIS5, a lognormal's quantile less its mean."""
    formula = rules.formula
    if formula.lognormal_level is None:
        return (formula.multiplier or 0.0) * sigma * volume
    spread = math.sqrt(math.log1p(sigma**2))
    quantile = NormalDist().inv_cdf(formula.lognormal_level)
    return volume * math.expm1(quantile * spread - spread**2 / 2)


def non_proportional_factor(rules: Rules, line: RegulatoryLine, peers: Lines) -> float:
    """Article 117(3). `peers` are all the lines of the segment: cover on one counts for all."""
    if line.inputs.sigma.non_proportional_factor is not None:
        return line.inputs.sigma.non_proportional_factor
    covered = any(peer.inputs.non_proportional_cover for peer in peers)
    if rules.non_proportional.needs_cover and not covered:
        return 1.0
    return rules.non_proportional.factors.get(line.segment.key, 1.0)


@dataclass(frozen=True, kw_only=True)
class StandardFormula:
    """The formula on one portfolio. `own` is by line name."""

    rules: Rules
    lines: Lines
    own: Mapping[str, OwnSigmas]

    def line(self, line: RegulatoryLine) -> LineStandardFormula:
        alone, given = self._segment([line], premium=False), line.inputs.sigma
        return LineStandardFormula(
            sigma=alone.reserve_sigma,
            volume=alone.reserve_volume,
            capital=capital(self.rules, alone.reserve_sigma, alone.volume),
            segment_name=line.segment.name,
            module=line.segment.module,
            standard_sigma=self.rules.sigmas(line.segment).reserve,
            overridden=given.reserve is not None,
            premium_overridden=(given.premium, given.non_proportional_factor) != (None, None),
            div=alone.div,
            premium_volume=premium_volume(self.rules, [line]),
        )

    def total(self) -> TotalStandardFormula:
        non_life, health = self._module("non_life"), self._module("health")
        total = math.hypot(non_life.reserve, health.reserve)
        shares = self._shares("non_life", non_life.reserve) | self._shares("health", health.reserve)
        return TotalStandardFormula(
            capital=total,
            volume=sum(segment.reserve_volume for segment in non_life.segments + health.segments),
            undiversified=sum(self.line(line).capital for line in self.lines),
            contributions={
                line.name: shares[line.name] / total if total else 0.0 for line in self.lines
            },
            non_life=non_life,
            health=health,
        )

    def _module(self, module: Module) -> ModuleResult:
        alone, full = self._segments(module, premium=False), self._segments(module, premium=True)
        sigma, volume = self._combined(full)
        return ModuleResult(
            reserve=capital(self.rules, *self._combined(alone)),
            premium_and_reserve=capital(self.rules, sigma, volume),
            volume=volume,
            sigma=sigma,
            segments=full,
        )

    def _combined(self, results: Sequence[SegmentResult]) -> tuple[float, float]:
        """Article 117(1): the module's sigma and volume."""
        volume = sum(result.volume for result in results)
        return math.sqrt(self._covariances(results).sum()) / volume if volume else 0.0, volume

    def _covariances(self, results: Sequence[SegmentResult]) -> Vector:
        """Each segment's covariance with the module's total."""
        members = [segments()[result.segment] for result in results]
        matrix = np.array([[self.rules.correlation(a, b) for b in members] for a in members])
        deviations = np.array([result.sigma * result.volume for result in results])
        return np.asarray(deviations * (matrix @ deviations))

    def _shares(self, module: Module, module_capital: float) -> dict[str, float]:
        """The module's squared capital, split among its lines by covariance (Euler's rule)."""
        results = self._segments(module, premium=False)
        covariances = self._covariances(results)
        shares = {}
        for result, covariance in zip(results, covariances, strict=True):
            part = module_capital**2 * covariance / covariances.sum() if covariance else 0.0
            peers = by_segment(self.lines)[result.segment]
            sizes = [self._reserve_sigma(line) * reserve_volume([line]) for line in peers]
            for line, size in zip(peers, sizes, strict=True):
                shares[line.name] = float(part * size / sum(sizes)) if size else 0.0
        return shares

    def _segments(self, module: Module, *, premium: bool) -> tuple[SegmentResult, ...]:
        groups = by_segment(self.lines).values()
        return tuple(
            self._segment(lines, premium=premium)
            for lines in groups
            if lines[0].segment.module == module
        )

    def _segment(self, lines: Lines, *, premium: bool) -> SegmentResult:
        """Articles 116(2) and 117(2). Lines with different sigmas are weighted by volume."""
        rules, segment, peers = self.rules, lines[0].segment, self._peers(lines[0])
        premiums = [premium_volume(rules, [line]) for line in lines]
        reserves = [reserve_volume([line]) for line in lines]
        v_premium = premium_volume(rules, lines) if premium else 0.0
        v_reserve = reserve_volume(lines)
        s_premium = _mean([self._premium_sigma(line) for line in lines], premiums)
        s_reserve = _mean([self._reserve_sigma(line) for line in lines], reserves)
        factor = _mean([non_proportional_factor(rules, line, peers) for line in lines], premiums)
        a, b, size = s_premium * v_premium, s_reserve * v_reserve, v_premium + v_reserve
        deviation = math.sqrt(a * a + 2 * rules.formula.premium_reserve_correlation * a * b + b * b)
        div = diversification(rules, lines, premium=premium) if self._spread(peers) else 1.0
        usps = [own for own in map(self._own, lines) if own.is_usp]
        bases = {own.premium_basis for own in usps if own.premium is not None}
        gross = bases == {"gross"} and factor > 0
        return SegmentResult(
            segment=segment.key,
            name=segment.name,
            lines=tuple(line.name for line in lines),
            premium_given=any(line.has_premium for line in lines),
            premium_volume=v_premium,
            reserve_volume=v_reserve,
            div=div,
            volume=size * (1 - rules.formula.geographic_weight * (1 - div)),
            premium_sigma=s_premium,
            reserve_sigma=s_reserve,
            sigma=deviation / size if size else 0.0,
            non_proportional_factor=1.0 if bases == {"net"} else factor,
            adverse_development_factor=_mean([self._cover(line) for line in lines], reserves),
            usp_premium_sigma=(s_premium / factor if gross else s_premium) if bases else None,
            usp_premium_basis=("gross" if gross else "net") if bases else None,
            usp_reserve_sigma=s_reserve if any(own.reserve is not None for own in usps) else None,
        )

    def _spread(self, peers: Lines) -> bool:
        """Whether a segment may take geographic credit (Annex III(5) to (7))."""
        return peers[0].segment.key not in self.rules.geographic.no_credit and all(
            line.inputs.regions and self._own(line) == _STANDARD for line in peers
        )

    def _reserve_sigma(self, line: RegulatoryLine) -> float:
        standard = self.rules.sigmas(line.segment).reserve
        sigma = _first(self._own(line).reserve, line.inputs.sigma.reserve, standard)
        return sigma * self._cover(line)

    def _cover(self, line: RegulatoryLine) -> float:
        """A line's own sigma rests on net data, so only a factor given outright applies to it."""
        cover, own = segment_cover(self._peers(line)), self._own(line)
        if cover and own.reserve is not None and (cover.factor is None or not own.is_usp):
            return 1.0
        return cover_factor(self.rules, cover, self.rules.sigmas(line.segment).reserve)

    def _premium_sigma(self, line: RegulatoryLine) -> float:
        own, standard = self._own(line), self.rules.sigmas(line.segment).premium
        sigma = _first(own.premium, line.inputs.sigma.premium, standard)
        if own.premium_basis == "net":
            return sigma
        return sigma * non_proportional_factor(self.rules, line, self._peers(line))

    def _own(self, line: RegulatoryLine) -> OwnSigmas:
        return self.own.get(line.name, _STANDARD)

    def _peers(self, line: RegulatoryLine) -> Lines:
        return [peer for peer in self.lines if peer.segment == line.segment]


def _first(*choices: float | None) -> float:
    return next(choice for choice in choices if choice is not None)


def _mean(values: Sequence[float], weights: Sequence[float]) -> float:
    if len(set(values)) == 1:  # a sigma from the Annex stays exactly as printed
        return values[0]
    return float(np.average(values, weights=weights if any(weights) else None))
