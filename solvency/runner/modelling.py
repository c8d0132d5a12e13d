"""One method on one line: as modelled, and like for like with the standard formula."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from solvency.errors import InputError, NotApplicable, describe
from solvency.models.base import Outlook
from solvency.models.laws import Law, Normal, Shifted, quantile
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import SYNCHRONOUS_METHODS, Portfolio
from solvency.reserving.book import Book
from solvency.results.line import LikeForLike
from solvency.results.method import LEVEL, Horizons, MethodResult, Risk
from solvency.risk.assess import assess_book
from solvency.risk.assessment import Assessment, central, horizons
from solvency.risk.dependence import Margin
from solvency.risk.pool import Pool

_NO_TRIANGLE = "The line has no triangle: it enters the total at its standard-formula capital."


@dataclass(frozen=True, eq=False, kw_only=True)
class View:
    """Both horizons of a line or a total, on one basis, with the distributions themselves."""

    ultimate: Margin
    one_year: Margin


@dataclass(frozen=True, eq=False, kw_only=True)
class Distributions:
    """What a line brings to a total. It holds the draws, so it is let go once that is measured."""

    like_for_like: LikeForLike
    adjusted: View
    as_modelled: View  # `adjusted` itself where there is nothing to adjust
    later_years: tuple[Law, ...]  # like for like


def model_line(
    portfolio: Portfolio, line: Line, method: str, pool: Pool
) -> tuple[MethodResult, Distributions | None]:
    """A method that breaks is reported as failed, and takes nothing else with it."""
    try:
        return _modelled(portfolio, line, method, pool)
    except NotApplicable as reason:
        return MethodResult(status="not_applicable", reason=str(reason)), None
    except InputError as error:
        where = f"{portfolio.copies[0].name}: {line.name}: {method}"
        raise InputError(*(f"{where}: {problem}" for problem in error.problems)) from None
    except Exception as error:
        return MethodResult(status="failed", reason=describe(error)), None


def formula_line(line: Line, capital: float) -> tuple[MethodResult, Distributions]:
    """A line with no triangle is a normal whose VaR is its standard-formula capital."""
    law = Normal(line.best_estimate, capital / NormalDist().inv_cdf(LEVEL))
    outlook = Outlook(opening_reserve=line.best_estimate, ultimate=law, one_year=law)
    figures = horizons(outlook)
    view = _view(outlook, figures, 1.0)
    return MethodResult(status="not_applicable", reason=_NO_TRIANGLE), Distributions(
        like_for_like=_like_for_like(line, outlook, figures, (), 1.0),
        adjusted=view,
        as_modelled=view,
        later_years=(),
    )


def share_of_reserve(one_year: Risk, opening_reserve: float) -> float | None:
    return one_year.value_at_risk / opening_reserve if opening_reserve > 0 else None


def _modelled(
    portfolio: Portfolio, line: Line, method: str, pool: Pool
) -> tuple[MethodResult, Distributions | None]:
    def assessed(book: Book) -> Assessment:
        return assess_book(
            book,
            method,
            line.settings.get(method, {}),
            simulations=portfolio.simulations,
            seed=portfolio.seed,
            pool=pool,
            synchronous=portfolio.dependence.synchronous and method in SYNCHRONOUS_METHODS,
        )

    assert line.book is not None  # the others go to `formula_line`
    gross = assessed(line.book)
    if gross.outlook is None:
        return gross.result, None
    if line.net_book is None:
        return gross.result, _distributions(line, gross, gross)
    try:
        net = assessed(line.net_book)
    except NotApplicable as reason:
        raise NotApplicable(f"Net of reinsurance: {reason}") from None
    return _with_net_findings(gross.result, net.result), _distributions(line, gross, net)


def _with_net_findings(gross: MethodResult, net: MethodResult) -> MethodResult:
    own = [f"Net of reinsurance: {text}" for text in net.warnings if text not in gross.warnings]
    flags = tuple(dict.fromkeys(gross.flags + net.flags))
    return gross.model_copy(update={"warnings": (*gross.warnings, *own), "flags": flags})


def _distributions(line: Line, gross: Assessment, net: Assessment) -> Distributions:
    outlook = net.discounted or net.outlook
    assert outlook is not None and gross.outlook is not None
    figures = net.result.discounted or _horizons(net.result)
    factor = line.retained * _scale(line, line.retained * outlook.opening_reserve)
    adjusted = _view(outlook, figures, factor)
    later_years = tuple(_scaled(law, factor) for law in _later_years(line, net))
    unadjusted = outlook is gross.outlook and factor == 1
    return Distributions(
        like_for_like=_like_for_like(line, outlook, figures, later_years, factor),
        adjusted=adjusted,
        as_modelled=adjusted if unadjusted else _view(gross.outlook, _horizons(gross.result), 1.0),
        later_years=later_years,
    )


def _later_years(line: Line, net: Assessment) -> tuple[Law, ...]:
    """At present value where the line is discounted.

    A simulation discounts only its two horizons draw by draw. A later year's loss takes the
    average discount factor of the payments that are outstanding when that year begins.
    """
    assert net.outlook is not None and line.net_fit is not None
    flows, discount = line.net_fit.cash_flows, line.net_fit.book.discount
    if net.discounted is None or flows is None or discount is None:
        return net.outlook.later_years
    if net.discounted.later_years:
        return net.discounted.later_years
    sizes, factors, laws = np.abs(flows.amounts), discount(flows.times), []
    for year, law in enumerate(net.outlook.later_years, start=1):
        left = slice(min(year * flows.periods_per_year, len(sizes) - 1), None)
        weights = sizes[left] if sizes[left].any() else None
        laws.append(_scaled(law, float(np.average(factors[left], weights=weights))))
    return tuple(laws)


def _scale(line: Line, opening_reserve: float) -> float:
    """Capital may go up to a higher booked reserve. It never comes down to a lower one."""
    if line.fixed_scale is not None:
        return line.fixed_scale
    if line.scale_to_booked and 0 < opening_reserve < line.best_estimate:
        return line.best_estimate / opening_reserve
    return 1.0


def _like_for_like(
    line: Line, outlook: Outlook, figures: Horizons, later_years: tuple[Law, ...], factor: float
) -> LikeForLike:
    unscaled = line.retained * figures.opening_reserve
    one_year = _scaled_risk(figures.one_year, factor)
    return LikeForLike(
        opening_reserve=factor * figures.opening_reserve,
        reserve=factor * central(outlook),
        ultimate=_scaled_risk(figures.ultimate, factor),
        one_year=one_year,
        share_of_reserve=share_of_reserve(one_year, factor * figures.opening_reserve),
        cdr_sd_by_year=(one_year.sd, *(law.sd for law in later_years)),
        cdr_value_at_risk_by_year=(one_year.value_at_risk, *map(quantile, later_years)),
        scale=_scale(line, unscaled),
        shortfall=line.shortfall(unscaled),
    )


def _horizons(result: MethodResult) -> Horizons:
    return Horizons.model_validate(result, from_attributes=True)


def _view(outlook: Outlook, figures: Horizons, factor: float) -> View:
    def margin(law: Law, risk: Risk) -> Margin:
        return Margin(
            law=_scaled(law, factor),
            opening_reserve=factor * outlook.opening_reserve,
            error=factor * risk.simulation_error,
        )

    return View(
        ultimate=margin(outlook.ultimate, figures.ultimate),
        one_year=margin(outlook.one_year, figures.one_year),
    )


def _scaled(law: Law, factor: float) -> Law:
    if factor == 0:  # all is ceded
        return Normal(0.0, 0.0)
    return law if factor == 1 else Shifted(law, scale=factor)


def _scaled_risk(risk: Risk, factor: float) -> Risk:
    return Risk(**{key: value and factor * value for key, value in risk.model_dump().items()})
