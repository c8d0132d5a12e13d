"""What is stored of how a line's reserve is chosen. Nothing here needs compiled code."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from solvency.arrays import Mask, Vector
from solvency.errors import InputError, NotApplicable
from solvency.reserving.blend.blend import menu_of
from solvency.reserving.blend.menu import Menu
from solvency.reserving.choices.averages import averages, extremes
from solvency.reserving.choices.exclusions import select
from solvency.reserving.choices.weights import Chosen
from solvency.reserving.development import Development
from solvency.reserving.factors import ratio_ends
from solvency.reserving.judgement import MEANS, Drop, Judgement, LatestYears, Mean
from solvency.reserving.reserve import Reserve
from solvency.reserving.uses import ROLES, USES, Role
from solvency.results.reserving import (
    STATED,
    AddedReserve,
    ChosenOrigin,
    OriginWorkings,
    PriorUsed,
    Reserving,
    TriangleWorkings,
)
from solvency.runner.line_data import grid, known, link_ratios

_USUAL_WINDOWS = (3, 5)  # years


def reserving(reserve: Reserve) -> Reserving:
    book, menu = reserve.book, menu_of(reserve)
    methods, exposure = dict(_allowed(menu)), book.judgement.exposure
    return Reserving(
        origins=tuple(_origins(reserve, menu, methods)),
        additions=tuple(
            AddedReserve(name=one.name, amount=one.amount) for one in menu.book.additions
        ),
        basis=book.basis,
        origin_months=book.triangle.origin_months,
        prior=exposure
        and PriorUsed(
            method=exposure.method or "bornhuetter_ferguson",
            trend=exposure.trend,
            decay=exposure.decay,
        ),
        triangles={role: _workings(menu, role, methods) for role in ROLES if role in methods},
    )


def _allowed(menu: Menu) -> Iterator[tuple[str, Reserve]]:
    named = menu.book.judgement.uses
    for name, use in USES.items():
        if not menu.lacks(name) and (use.kind != "paired" or name in named):
            with suppress(NotApplicable, InputError):  # one with any weight was refused before
                yield name, menu.reserve(name)


def _origins(
    reserve: Reserve, menu: Menu, methods: Mapping[str, Reserve]
) -> Iterator[ChosenOrigin]:
    book, chosen = menu.book, Chosen.of(menu.book)
    covers, paid = {name: menu.covers(name) for name in methods}, book.payments
    case = None if paid is None or not book.incurred else book.incurred.latest_amounts - paid
    for row, origin in enumerate(book.triangle.origins):
        ultimates = {
            name: one.paid[row] + one.by_origin[row]
            for name, one in methods.items()
            if covers[name][row]
        }
        weights, amount = chosen.at(row), reserve.by_origin[row]
        if row in chosen.stated:
            ultimates[STATED], weights = chosen.stated[row], {STATED: 1.0}
        elif not book.judgement.select and reserve.on_premium[row]:
            weights = {f"{book.basis}_bf": 1.0}
        yield ChosenOrigin(
            origin=origin,
            premium=None if book.premium is None else book.premium[row],
            paid=None if paid is None else paid[row],
            case_reserves=None if case is None else case[row],
            ultimates=ultimates,
            weights={name: weights[name] for name in ultimates if name in weights},
            ultimate=chosen.stated.get(row, reserve.paid[row] + amount),
            ibnr=amount if paid is None else None if case is None else amount - case[row],
            reserve=amount,
            elapsed=reserve.elapsed[row],
        )


def _workings(menu: Menu, role: Role, methods: Mapping[str, Reserve]) -> TriangleWorkings:
    fit = menu.fit(role)
    triangle, inside = fit.triangle, slice(fit.tail_start)
    ratios, excluded = link_ratios(fit)
    factors = np.where(fit.steps.undefined, math.nan, fit.factors)
    dropped = extremes(*ratio_ends(triangle, fit.ratios_used), fit.judgement.drop)
    return TriangleWorkings(
        ages=triangle.ages.tolist(),
        amounts=grid(triangle.values),
        link_ratios=ratios,
        excluded=excluded,
        dropped=np.argwhere(dropped).tolist(),
        averages={name: tuple(map(known, one)) for name, one in _averages(fit)},
        average=fit.judgement.mean,
        factors=tuple(map(known, factors[inside])),
        typed=fit.steps.typed[inside].tolist(),
        tail_factor=float(fit.tail_factors.prod()),
        by_origin=tuple(_by_origin(menu, role, methods)),
    )


def _averages(fit: Development) -> Iterator[tuple[str, Vector]]:
    triangle, used = fit.triangle, fit.ratios_used

    def average(counted: Mask, mean: Mean = "volume") -> Vector:
        with np.errstate(invalid="ignore", divide="ignore"):  # the logarithm of a ratio below zero
            found = averages(*ratio_ends(triangle, counted), mean)
        return np.where(counted.any(axis=0) & np.isfinite(found), found, math.nan)

    for mean in MEANS:
        yield mean, average(used, mean)
    yield (
        "without_extremes",
        average(used & ~extremes(*ratio_ends(triangle, used), Drop(use="high_low"))),
    )
    for years in _USUAL_WINDOWS:
        recent = Judgement(exclude=fit.judgement.exclude, latest_years=LatestYears(years=years))
        yield f"latest_{years}", average(select(triangle, recent)[0])


def _by_origin(menu: Menu, role: Role, methods: Mapping[str, Reserve]) -> Iterator[OriginWorkings]:
    own = {name: one for name, one in methods.items() if USES[name].role == role}
    own.pop("case_reserves", None)
    fit, latest = menu.fit(role), menu.book_on(role).triangle.latest_amounts
    developed = fit.pattern.shares[fit.triangle.latest]
    covers = {name: menu.covers(name) for name in own}
    ratios = menu.loss_ratios(role) if f"{role}_bf" in own else None
    for row in range(len(latest)):
        priors = {name: one.priors[row] for name, one in own.items() if covers[name][row]}
        shares = (
            (own[name].paid[row] + own[name].by_origin[row] - latest[row]) / prior
            for name, prior in sorted(priors.items(), key=lambda one: -abs(one[1]))
            if prior
        )
        yield OriginWorkings(
            latest=latest[row],
            developed=developed[row] if row < len(developed) else None,
            to_come=next(shares, 0.0),
            priors=priors,
            loss_ratio=ratios[row] if ratios is not None and f"{role}_bf" in priors else None,
        )
