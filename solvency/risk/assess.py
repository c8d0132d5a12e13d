"""One method on one line."""

from collections.abc import Mapping
from typing import Any, cast

from solvency.errors import InputError, NotApplicable
from solvency.models.base import Estimate, Formula, Simulation
from solvency.models.registry import method_class
from solvency.models.streams import Stream
from solvency.reserving.book import Book
from solvency.reserving.chain_ladder import chain_ladder
from solvency.results.method import OriginResult
from solvency.risk.assessment import Assessment, assessed, origin_result, reported, yearly_sds
from solvency.risk.drift import judge_rereserving
from solvency.risk.pool import Pool

_LEAST_DRAWS = 10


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
    kind = method_class(method)
    checked = kind.Settings.checked(settings, method)
    if refused := sorted(book.judgement.choices - kind.honours):
        raise NotApplicable(f"This method cannot honour the line's {', '.join(refused)}.")
    model = kind(chain_ladder(book), checked)
    if isinstance(model, Simulation):
        from solvency.risk.simulate import simulate  # loads numba, which a formula does not need

        if simulations < _LEAST_DRAWS:
            raise InputError(f"simulations is {simulations}. Give at least {_LEAST_DRAWS}.")
        shared = Stream((seed, "synchronous")) if synchronous else None
        return simulate(model, Stream((seed, book.name, method)), simulations, pool, shared)
    return _stated(model) if isinstance(model, Formula) else _estimated(cast(Estimate, model))


def _stated(model: Formula) -> Assessment:
    fit, outlook = model.fit, model.outlook()
    by_origin = [
        origin_result(*pair) for pair in zip(fit.triangle.origins, model.by_origin(), strict=False)
    ]
    discounted = model.outlook(discounted=True) if fit.discounted else None
    words = reported(fit, model.findings(), judge_rereserving(fit, outlook, simulated=False))
    return assessed(words, outlook, discounted, by_origin, yearly_sds(outlook))


def _estimated(model: Estimate) -> Assessment:
    fit = model.fit
    reserves = fit.outstanding(model.ultimates())
    by_origin = tuple(
        OriginResult(origin=origin, reserve=reserve)
        for origin, reserve in zip(fit.triangle.origins, reserves.tolist(), strict=True)
    )
    figures = {"reserve": float(reserves.sum()), "by_origin": by_origin}
    return Assessment(reported(fit, model.findings()).model_copy(update=figures))
