"""From a method's distributions to its result."""

from collections.abc import Sequence
from dataclasses import dataclass

from solvency.models.base import Findings, Outlook
from solvency.models.findings import merged
from solvency.models.laws import quantile
from solvency.reserving.chain_ladder import ChainLadder
from solvency.results.method import Horizons, MethodResult, OriginResult
from solvency.risk.measures import capital_quantile, distribution, measure


@dataclass(frozen=True, eq=False)
class Assessment:
    """A result, and the distributions behind it, from which lines are joined."""

    result: MethodResult
    outlook: Outlook | None = None
    discounted: Outlook | None = None


def central(outlook: Outlook) -> float:
    """The mean of the outstanding amount, or its median where the mean is infinite."""
    law = outlook.ultimate
    return quantile(law, 0.5) if law.mean is None else law.mean


def yearly_sds(outlook: Outlook) -> tuple[float | None, ...]:
    return tuple(law.sd for law in (outlook.one_year, *outlook.later_years))


def horizons(outlook: Outlook) -> Horizons:
    opening = outlook.opening_reserve
    return Horizons(
        opening_reserve=opening,
        ultimate=measure(outlook.ultimate, opening),
        one_year=measure(outlook.one_year, opening),
    )


def origin_result(origin: str, outlook: Outlook) -> OriginResult:
    return OriginResult(
        origin=origin,
        reserve=central(outlook),
        cdr_sd_by_year=yearly_sds(outlook),
        **dict(horizons(outlook)),
    )


def reported(fit: ChainLadder, *findings: Findings) -> MethodResult:
    """A result that holds what the fit and the method have to say, and no figures yet."""
    found = merged(Findings(warnings=fit.warnings), *findings)
    return MethodResult(
        warnings=tuple(dict.fromkeys(found.warnings)),
        flags=tuple(dict.fromkeys(found.flags)),
        diagnostics=dict(found.diagnostics),
        exhibits=found.exhibits,
    )


def assessed(
    words: MethodResult,
    outlook: Outlook,
    discounted: Outlook | None,
    by_origin: Sequence[OriginResult],
    sds: Sequence[float | None],
) -> Assessment:
    """Add the figures to `words`. `sds` are those of each year's claims development result."""
    nominal = horizons(outlook)
    later = map(capital_quantile, outlook.later_years)
    ultimate_sd, ratio = nominal.ultimate.sd, None
    if ultimate_sd and None not in sds:
        ratio = sum((sd / ultimate_sd) ** 2 for sd in sds if sd)
    figures = {
        "reserve": central(outlook),
        "cdr_sd_by_year": tuple(sds),
        "cdr_value_at_risk_by_year": (nominal.one_year.value_at_risk, *later),
        "cascade_variance_ratio": ratio,
        "discounted": horizons(discounted) if discounted else None,
        "by_origin": tuple(by_origin),
        "distributions": {
            "ultimate": distribution(outlook.ultimate),
            "one_year": distribution(outlook.one_year),
        },
    }
    return Assessment(
        MethodResult(**{**dict(words), **dict(nominal), **figures}), outlook, discounted
    )
