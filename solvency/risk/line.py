"""One method on one line."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np

from solvency.errors import InputError, NotApplicable
from solvency.findings import Findings
from solvency.models.base import Formula, Method, Simulation, Unhonoured
from solvency.models.outlook import Outlook
from solvency.models.registry import METHODS, method_class
from solvency.reserving.blend.additions import with_additions
from solvency.reserving.blend.blend import Blend
from solvency.reserving.book import Book
from solvency.reserving.choice import reserve_of
from solvency.reserving.methods.chain_ladder import ladder_in
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.methods.rolled import Rolled, RolledEstimate
from solvency.reserving.uses import other
from solvency.results.method import OriginResult
from solvency.risk.assessment import Assessment, assessed, reported
from solvency.risk.chosen import ADVICE, on_chosen_reserve, scaled_to, stand_in
from solvency.risk.diagnostics import judge_capital, judge_rereserving, on_two_triangles
from solvency.risk.measures import measured
from solvency.risk.rolled import rolled_forward
from solvency.sampling.distributions import Distribution, scaled
from solvency.sampling.pool import Pool
from solvency.sampling.streams import Stream

_LEAST_DRAWS = 10


def apply_method(book: Book, method: str, settings: Mapping[str, Any]) -> Method | Estimate:
    """A model of risk is fitted to the whole diagonals; a reserve is today's, before additions."""
    kind = method_class(method)
    checked = kind.Settings.checked(settings, method)
    choices = book.judgement.choices
    if issubclass(kind, Estimate):  # it reads both triangles
        choices |= book.ladder_on(other(book.basis)).judgement.choices - {"tail"}
    if refused := sorted(choices - kind.honours):
        raise Unhonoured(", ".join(refused))
    reserve = reserve_of(book).at_risk
    if isinstance(reserve, Blend) and issubclass(kind, Method):
        return kind.on_blend(reserve.fitted, checked)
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
    total_only: bool = False,
) -> Assessment:
    """With `synchronous`, the bootstraps of lines of one shape resample the same places.

    With `total_only`, a simulation saves the time of measuring each origin.
    """

    def modelled(book: Book) -> Assessment:
        model = apply_method(book, method, settings)
        if isinstance(model, Estimate):
            return _estimated(model, book)
        if isinstance(model, Simulation):
            key = (seed, book.name)
            found = _simulated(model, method, key, simulations, pool, synchronous, total_only)
        else:
            found = _stated(cast(Formula, model))
        if book.triangle.partial_months:
            return rolled_forward(found, reserve_of(book).at_risk)
        return found

    try:
        found = modelled(book)
        if found.outlook and (book.judgement.select or book.additions):
            found = on_chosen_reserve(found, reserve_of(book))
    except NotApplicable as refusal:
        if (plainer := stand_in(book, method_class(method).honours)) is None:
            raise
        if not book.scale_other_methods:
            unhonoured = book.judgement.select and isinstance(refusal, Unhonoured)
            raise NotApplicable(f"{refusal} {ADVICE}" if unhonoured else refusal) from None
        try:
            found = scaled_to(modelled(plainer), reserve_of(book), plainer)
        except NotApplicable as again:
            more = f" On the paid triangle alone: {again}" * (str(again) != str(refusal))
            raise NotApplicable(f"{refusal}{more}") from None
    if found.outlook and found.compared and found.result.discounted:
        later = found.compared.later_years or tuple(_discounted_years(book, found.outlook))
        found = replace(found, compared=replace(found.compared, later_years=later))
    return found


def _simulated(
    model: Simulation,
    method: str,
    key: tuple[int, str],
    count: int,
    pool: Pool,
    synchronous: bool,
    total_only: bool,
) -> Assessment:
    """`key` is the seed and the line's name."""
    from solvency.risk.simulate import simulate  # loads numba, which a formula does not need

    if count < _LEAST_DRAWS:
        raise InputError(f"simulations is {count}. Give at least {_LEAST_DRAWS}.")
    shared = Stream((key[0], "synchronous")) if synchronous else None
    found = simulate(model, Stream((*key, method)), count, pool, shared, total_only=total_only)
    if found.outlook and "unstable" not in found.result.flags:
        wild = judge_capital(model.valued, found.outlook, METHODS[method].title)
        return found.saying(*found.messages, *wild)
    return found


def _stated(model: Formula) -> Assessment:
    reserve, outlook = model.valued, model.outlook()
    by_origin = [
        OriginResult(
            origin=origin, reserve=own.central, cdr_sd_by_year=own.sd_by_year, **dict(measured(own))
        )
        for origin, own in zip(reserve.triangle.origins, model.by_origin(), strict=False)
    ]
    discounted = model.outlook(discounted=True) if reserve.is_discounted else None
    drift = judge_rereserving(reserve, outlook, simulated=False)
    findings = Findings(*reserve.messages, on_two_triangles(reserve), model.findings(), *drift)
    return assessed(findings, outlook, discounted, by_origin, outlook.sd_by_year)


def _estimated(estimate: Estimate, book: Book) -> Assessment:
    amounts = zip(estimate.triangle.origins, estimate.by_origin.tolist(), strict=True)
    by_origin = tuple(OriginResult(origin=origin, reserve=amount) for origin, amount in amounts)
    findings = Findings(*estimate.plain.messages, estimate.findings())
    return reported(findings, reserve=with_additions(estimate, book).total, by_origin=by_origin)


def _discounted_years(book: Book, nominal: Outlook) -> Iterator[Distribution]:
    """Each later year's loss at the average discount factor of the payments then outstanding."""
    flows = reserve_of(book).cash_flows  # not the model's, which may have a tail of its own
    assert flows is not None and book.discount is not None
    sizes, factors = np.abs(flows.amounts), book.discount(flows.times)
    for year, loss in enumerate(nominal.later_years, start=1):
        left = slice(min(year * flows.periods_per_year, len(sizes) - 1), None)
        weights = sizes[left] if sizes[left].any() else None
        yield scaled(loss, float(np.average(factors[left], weights=weights)))
