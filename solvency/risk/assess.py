"""One method on one line."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, cast

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from solvency.arrays import Vector
from solvency.errors import InputError, NotApplicable
from solvency.models.base import Estimate, Formula, Simulation
from solvency.models.registry import method_class
from solvency.models.streams import Stream
from solvency.reserving.book import Book
from solvency.reserving.chain_ladder import chain_ladder
from solvency.reserving.judgement import Judgement
from solvency.results.method import MethodResult, OriginResult
from solvency.risk.assessment import Assessment, assessed, origin_result, reported, yearly_sds
from solvency.risk.drift import judge_rereserving
from solvency.risk.pool import Pool, open_pool
from solvency.schema import MOST_SIMULATIONS, Count, Number, Schema, nearest
from solvency.triangles.triangle import Triangle

_LEAST_DRAWS = 10
_Premium = ArrayLike | Mapping[Any, float]


class _Options(Schema):
    simulations: Annotated[Count, Field(ge=1, le=MOST_SIMULATIONS)]
    seed: Count
    unit: Annotated[Number, Field(gt=0)]


def assess(
    triangle: Triangle,
    method: str = "mack_bootstrap",
    *,
    simulations: int = 100_000,
    seed: int = 1,
    incurred: Triangle | None = None,
    premium: _Premium | None = None,
    unit: float = 1.0,
    **settings: Any,
) -> MethodResult:
    """Ultimate and one-year reserve risk of one triangle, on all cores.

    `settings` are the method's own, and the judgement that a line of a portfolio file may hold
    (`tail`, `exclude` and so on). `premium` is earned: oldest first, or labelled by origin.
    `incurred` informs the methods that use it and never changes the basis. Raises `InputError` for
    bad input, and `NotApplicable` where the method does not suit the triangle.
    """
    for name, given in (
        ("triangle", triangle),
        ("incurred", triangle if incurred is None else incurred),
    ):
        if not isinstance(given, Triangle):
            raise InputError(
                f"{name} is a {type(given).__name__}. Give a Triangle, from read_triangle, "
                "Triangle.from_array or Triangle.from_frame."
            )
    options = _Options.checked({"simulations": simulations, "seed": seed, "unit": unit}, "assess")
    keys = [*method_class(method).Settings.model_fields, *Judgement.model_fields]
    if unknown := [key for key in settings if key not in keys]:
        raise InputError(
            *(f"{method}: {key}: unknown setting. {nearest(key, keys)}" for key in unknown)
        )
    settings = _plain(settings)
    given_choices = {key: settings.pop(key, None) for key in Judgement.model_fields}
    choices = {key: choice for key, choice in given_choices.items() if choice is not None}
    dropped: list[str] = []
    book = Book(
        paid=triangle,
        incurred=_usable_incurred(triangle, incurred, dropped),
        premium=_usable_premium(triangle, premium, dropped),
        judgement=Judgement.checked(choices, "assess"),
        unit=options.unit,
    )
    with open_pool() as pool:
        found = assess_book(
            book, method, settings, simulations=options.simulations, seed=options.seed, pool=pool
        )
    result = found.result
    if found.outlook and result.ultimate and result.one_year:
        result.ultimate._law, result.one_year._law = found.outlook.ultimate, found.outlook.one_year
    return result.model_copy(update={"warnings": (*triangle.warnings, *dropped, *result.warnings)})


def _plain(value: Any) -> Any:
    """Numpy's numbers and arrays as Python's own, at any depth."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _usable_incurred(
    paid: Triangle, incurred: Triangle | None, dropped: list[str]
) -> Triangle | None:
    if incurred is None:
        return None
    dates = {paid.start, incurred.start} - {None}
    if np.array_equal(np.isnan(paid.values), np.isnan(incurred.values)) and len(dates) < 2:
        return incurred
    dropped.append("The incurred triangle is not used: its origins or cells differ from the paid.")
    return None


def _usable_premium(paid: Triangle, premium: _Premium | None, dropped: list[str]) -> Vector | None:
    if premium is None:
        return None
    try:
        labelled = _by_label(premium, paid)
        if labelled is not None and (missing := [o for o in paid.origins if o not in labelled]):
            dropped.append(f"Premium is not used: it has no amount for origin {missing[0]}.")
            return None
        listed = premium if labelled is None else [labelled[origin] for origin in paid.origins]
        amounts = np.array(listed, dtype=np.float64).squeeze()
    except (TypeError, ValueError):
        raise InputError("premium must be a list of numbers, one for each origin.") from None
    if amounts.shape != (len(paid.origins),):
        dropped.append(
            f"Premium is not used: {amounts.size} values for {len(paid.origins)} origins."
        )
    elif not all(math.isfinite(amount) and amount >= 0 for amount in amounts) or not amounts.any():
        dropped.append("Premium is not used: some of it is negative or missing, or all is zero.")
    else:
        return amounts
    return None


def _by_label(premium: Any, paid: Triangle) -> dict[str, float] | None:
    """None where the order counts: a list, or a pandas object whose index is not of origins."""
    if isinstance(premium, Mapping):
        return {str(label): amount for label, amount in premium.items()}
    if not hasattr(premium, "iloc"):
        return None
    labels = [str(label) for label in premium.index]
    shared = len(set(labels) & set(paid.origins))
    # Origins that are only numbered could share some labels with mere row numbers.
    named = shared > len(paid.origins) / 2 if paid.start else shared == len(paid.origins)
    if not named or len(set(labels)) < len(labels) or (not paid.start and shared < len(labels)):
        return None
    return dict(zip(labels, np.ravel(premium).tolist(), strict=True))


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
