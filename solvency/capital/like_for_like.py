"""One method on one line: as modelled, and like for like with the standard formula."""

from dataclasses import replace
from statistics import NormalDist

from solvency.errors import InputError, NotApplicable, describe
from solvency.models.outlook import Outlook
from solvency.models.registry import METHODS
from solvency.portfolio.checks import NET
from solvency.portfolio.line import Line
from solvency.portfolio.portfolio import Portfolio
from solvency.reserving.book import Book
from solvency.results.line import LikeForLike
from solvency.results.method import LEVEL, Horizons, MethodResult
from solvency.risk.assessment import Assessment
from solvency.risk.line import assess_book
from solvency.risk.measures import measured
from solvency.sampling.distributions import Normal, quantile
from solvency.sampling.pool import Pool

_NO_TRIANGLE = "The line has no triangle: it enters the total at its standard-formula capital."


def assess_line(
    portfolio: Portfolio, line: Line, method: str, pool: Pool, *, total_only: bool = False
) -> Assessment:
    """A method that breaks is reported as failed, and takes nothing else with it."""
    if line.book is None:
        return _on_formula(portfolio, line)

    def assessed(book: Book) -> Assessment:
        return assess_book(
            book,
            method,
            line.settings.get(method, {}),
            simulations=portfolio.simulations,
            seed=portfolio.seed,
            pool=pool,
            synchronous=portfolio.dependence.synchronous and METHODS[method].synchronous,
            total_only=total_only,
        )

    gross = None
    try:
        gross = assessed(line.book)
        if gross.outlook is None or line.net_book is None:
            return gross
        net = assessed(line.net_book)
    except NotApplicable as refusal:
        reason = f"{NET}: {refusal}" if gross else str(refusal)
        return Assessment(MethodResult(status="not_applicable", reason=reason))
    except InputError as error:
        where = f"{portfolio.copies[0].name}: {line.name}: {method}"
        raise InputError(*(f"{where}: {problem}" for problem in error.problems)) from None
    except Exception as error:
        return Assessment(MethodResult(status="failed", reason=describe(error)))
    own = (message.about(NET) for message in net.messages if message not in gross.messages)
    return replace(gross, compared=net.compared).saying(*gross.messages, *own)


def like_for_like(line: Line, compared: Outlook) -> tuple[Outlook, LikeForLike]:
    """The share that is retained, with expenses, scaled to the booked reserve; and its figures."""
    unscaled = line.loading * compared.opening_reserve
    scale = _scale(line, unscaled)
    outlook = compared.scaled(line.loading * scale)
    figures = measured(outlook)
    later = map(quantile, outlook.later_years)
    return outlook, LikeForLike(
        **dict(figures),
        reserve=outlook.central,
        share_of_reserve=share_of_reserve(figures),
        cdr_sd_by_year=outlook.sd_by_year,
        cdr_value_at_risk_by_year=(figures.one_year.value_at_risk, *later),
        scale=scale,
        shortfall=line.shortfall(unscaled),
    )


def share_of_reserve(figures: Horizons) -> float | None:
    opening = figures.opening_reserve
    return figures.one_year.value_at_risk / opening if opening > 0 else None


def _on_formula(portfolio: Portfolio, line: Line) -> Assessment:
    """A line with no triangle is a normal whose VaR is its standard-formula capital."""
    sd = portfolio.formula.line(line.regulatory).capital / NormalDist().inv_cdf(LEVEL)
    normal = Normal(line.best_estimate, sd)
    outlook = Outlook(line.best_estimate, normal, normal)
    return Assessment(MethodResult(status="not_applicable", reason=_NO_TRIANGLE), outlook, outlook)


def _scale(line: Line, opening_reserve: float) -> float:
    """Capital may go up to a higher booked reserve. It never comes down to a lower one."""
    if line.fixed_scale is not None:
        return line.fixed_scale
    if line.scale_to_booked and 0 < opening_reserve < line.best_estimate:
        return line.best_estimate / opening_reserve
    return 1.0
