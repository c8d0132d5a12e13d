"""One method on one line."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np

from solvency.errors import InputError, NotApplicable
from solvency.findings import Findings
from solvency.models.base import Formula, Method, Simulation
from solvency.models.outlook import Outlook
from solvency.models.registry import METHODS, method_class
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.methods.chain_ladder import ladder_in
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.methods.rolled import Rolled, RolledEstimate
from solvency.results.method import OriginResult
from solvency.risk.assessment import Assessment, assessed, reported
from solvency.risk.diagnostics import judge_capital, judge_rereserving
from solvency.risk.measures import measured
from solvency.risk.rolled import rolled_forward
from solvency.sampling.distributions import Distribution, scaled
from solvency.sampling.pool import Pool
from solvency.sampling.streams import Stream

_LEAST_DRAWS = 10


def apply_method(book: Book, method: str, settings: Mapping[str, Any]) -> Method | Estimate:
    """A model of risk is fitted to the whole diagonals; a reserve is today's."""
    kind = method_class(method)
    checked = kind.Settings.checked(settings, method)
    if refused := sorted(book.judgement.choices - kind.honours):
        raise NotApplicable(f"This method cannot honour the line's {', '.join(refused)}.")
    reserve = reserve_of(book)
    model = kind(ladder_in(reserve), checked)
    if isinstance(model, Estimate) and isinstance(reserve, Rolled):
        return RolledEstimate(reserve, model)
    return model


def assess_book(
    book: Book,
    method: str,
    settings: Mapping[str, Any],
    *,
    simulations: int,
    seed: int,
    pool: Pool,
    synchronous: bool = False,
) -> Assessment:
    """With `synchronous`, the bootstraps of lines of one shape resample the same places."""
    model = apply_method(book, method, settings)
    if isinstance(model, Estimate):
        return _estimated(model)
    if isinstance(model, Simulation):
        from solvency.risk.simulate import simulate  # loads numba, which a formula does not need

        if simulations < _LEAST_DRAWS:
            raise InputError(f"simulations is {simulations}. Give at least {_LEAST_DRAWS}.")
        shared = Stream((seed, "synchronous")) if synchronous else None
        found = simulate(model, Stream((seed, book.name, method)), simulations, pool, shared)
        if found.outlook and "unstable" not in found.result.flags:
            wild = judge_capital(model.reserve, found.outlook, METHODS[method].title)
            found = found.saying(*found.messages, *wild)
    else:
        found = _stated(cast(Formula, model))
    if book.triangle.partial_months:
        found = rolled_forward(found, reserve_of(book))
    if found.outlook and found.compared and found.result.discounted:
        later = found.compared.later_years or tuple(_discounted_years(book, found.outlook))
        found = replace(found, compared=replace(found.compared, later_years=later))
    return found


def _stated(model: Formula) -> Assessment:
    reserve, outlook = model.reserve, model.outlook()
    by_origin = [
        OriginResult(
            origin=origin, reserve=own.central, cdr_sd_by_year=own.sd_by_year, **dict(measured(own))
        )
        for origin, own in zip(reserve.triangle.origins, model.by_origin(), strict=False)
    ]
    discounted = model.outlook(discounted=True) if reserve.discounted else None
    drift = judge_rereserving(reserve, outlook, simulated=False)
    findings = Findings(*reserve.messages, model.findings(), *drift)
    return assessed(findings, outlook, discounted, by_origin, outlook.sd_by_year)


def _estimated(estimate: Estimate) -> Assessment:
    amounts = zip(estimate.triangle.origins, estimate.by_origin.tolist(), strict=True)
    by_origin = tuple(OriginResult(origin=origin, reserve=amount) for origin, amount in amounts)
    findings = Findings(*estimate.plain.messages, estimate.findings())
    return reported(findings, reserve=estimate.total, by_origin=by_origin)


def _discounted_years(book: Book, nominal: Outlook) -> Iterator[Distribution]:
    """Each later year's loss at the average discount factor of the payments then outstanding."""
    flows = reserve_of(book).cash_flows  # not the model's, which may have a tail of its own
    assert flows is not None and book.discount is not None
    sizes, factors = np.abs(flows.amounts), book.discount(flows.times)
    for year, loss in enumerate(nominal.later_years, start=1):
        left = slice(min(year * flows.periods_per_year, len(sizes) - 1), None)
        weights = sizes[left] if sizes[left].any() else None
        yield scaled(loss, float(np.average(factors[left], weights=weights)))
