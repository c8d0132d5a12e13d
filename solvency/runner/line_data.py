"""What is stored of a line before anything is simulated."""

import math
from contextlib import suppress

import numpy as np

from solvency.arrays import Matrix, quotient
from solvency.errors import NotApplicable
from solvency.portfolio.line import Line
from solvency.reserving.development import Development
from solvency.reserving.errors.carry import Carry, added_scale
from solvency.reserving.errors.closed_form import MackErrors
from solvency.reserving.errors.mack import errors_of, mack_errors
from solvency.reserving.methods.chain_ladder import ladder_in
from solvency.reserving.reserve import Reserve
from solvency.results.data import CashFlow, Grid, OriginReserve, Projection, Step, TriangleData
from solvency.results.line import RolledForward
from solvency.results.reserving import ErrorParts, ReserveErrors


def _ladder_errors(reserve: Reserve, *, whole: bool = False) -> MackErrors | None:
    """On the whole diagonals. With `whole`, of every origin period projected whole."""
    ladder = ladder_in(reserve)
    with suppress(NotApplicable):
        return mack_errors(ladder, ladder.whole if whole else None)
    return None


def whole_periods(reserve: Reserve) -> tuple[float, float | None]:
    """The reserve with every origin period projected whole, and Mack's error of that."""
    errors, total = _ladder_errors(reserve, whole=True), ladder_in(reserve).whole.reserve
    if reserve.fitted is reserve:
        return total, errors.total if errors else None
    today = float((reserve.ultimates - reserve.paid).sum())
    scale = 1.0 if Carry.of(reserve).in_money else today / total
    return today, scale * errors.total if errors else None


def reserve_errors(reserve: Reserve) -> ReserveErrors | None:
    try:
        errors = errors_of(reserve)
    except NotApplicable:
        return None

    def parts(*amounts: float) -> ErrorParts:
        return ErrorParts(**dict(zip(ErrorParts.model_fields, amounts, strict=True)))

    scale = Carry.of(reserve).nominal * added_scale(reserve)
    total = (errors.process, errors.parameter, errors.total, errors.by_year[0])
    columns = (errors.process_by_origin, errors.parameter_by_origin, errors.by_origin)
    rows = map(parts, *columns, errors.by_origin_year[:, 0]) if reserve.fitted is reserve else ()
    return ReserveErrors(total=parts(*(scale * one for one in total)), by_origin=tuple(rows))


def rolled_forward(reserve: Reserve) -> RolledForward | None:
    if reserve.fitted is reserve:
        return None
    carry = Carry.of(reserve)
    return RolledForward(
        months=reserve.triangle.partial_months,
        year_end=reserve.fit.triangle.valuation_date,
        reserve=reserve.fitted.total,
        risk_scale=None if carry.in_money else carry.nominal,
    )


def triangles(line: Line) -> dict[str, TriangleData]:
    found = {
        prefix + role: triangle
        for prefix, book in (("", line.book), ("net_", line.net_book))
        for role in ("paid", "incurred")
        if book and (triangle := getattr(book, role))
    }
    if line.listed and line.listed.listing.spec.columns.claim:
        found["count"] = line.listed.today.counts()
    return {
        role: TriangleData(
            source=line.sources.get(role, ""),
            origins=triangle.origins,
            ages=triangle.ages.tolist(),
            values=grid(triangle.values),
            origin_months=triangle.origin_months,
            development_months=triangle.development_months,
            valuation_date=triangle.valuation_date,
            notes=triangle.notes,
            partial_months=triangle.partial_months,
        )
        for role, triangle in found.items()
    }


def projection(reserve: Reserve) -> Projection:
    fit, triangle, inflation = reserve.fit, reserve.fit.triangle, reserve.book.judgement.inflation
    errors, scale = _ladder_errors(reserve), Carry.of(reserve).nominal
    by_origin = errors if reserve.fitted is reserve else None
    ages = triangle.age_of(np.arange(len(fit.factors) + 1))
    ratios, excluded = link_ratios(fit)
    return Projection(
        link_ratios=ratios,
        excluded=excluded,
        steps=_steps(fit, ages.tolist()),
        tail_factor=float(fit.tail_factors.prod()),
        by_origin=tuple(_origin(reserve, by_origin, row) for row in range(len(reserve.paid))),
        mack_se=scale * errors.total if errors else None,
        one_year_se=scale * errors.by_year[0] if errors else None,
        restated=bool(inflation and inflation.index),
        inflated=bool(inflation and inflation.future_rate),
        ages=ages.tolist(),
        projected=grid(ladder_in(reserve).projected),
    )


def link_ratios(fit: Development) -> tuple[Grid, list[list[int]]]:
    """And the row and step of each that is left out."""
    before, after = fit.triangle.values[:, :-1], fit.triangle.values[:, 1:]
    left_out = ~np.isnan(after - before) & ~fit.ratios_used
    return grid(quotient(after, before, math.nan)), np.argwhere(left_out).tolist()


def cash_flows(reserve: Reserve) -> tuple[CashFlow, ...]:
    flows, discount, triangle = reserve.cash_flows, reserve.book.discount, reserve.triangle
    if flows is None:
        return ()
    present = flows.yearly(flows.amounts * discount(flows.times)) if discount else None
    return tuple(
        CashFlow(
            year=year,
            ends=triangle.diagonal_date(triangle.last_diagonal + year * flows.periods_per_year),
            amount=amount,
            discounted=None if present is None else present[year - 1],
        )
        for year, amount in enumerate(flows.by_year.tolist(), start=1)
    )


def _steps(fit: Development, ages: list[int]) -> tuple[Step, ...]:
    steps = fit.steps
    factors = np.where(steps.undefined, math.nan, steps.factors)
    to_ultimate = np.cumprod(factors[::-1])[::-1]
    unknown = steps.undefined | steps.sigma_unknown
    inside = dict.fromkeys(np.flatnonzero(steps.typed).tolist(), "selected")
    return tuple(
        Step(
            from_age=ages[step],
            to_age=ages[step + 1],
            factor=known(factors[step]),
            to_ultimate=known(to_ultimate[step]),
            sigma=None if unknown[step] else steps.sigmas[step],
            standard_error=None if unknown[step] else steps.errors[step],
            kind="tail" if step >= fit.tail_start else inside.get(step, "estimated"),
        )
        for step in range(len(factors))
    )


def _origin(reserve: Reserve, errors: MackErrors | None, row: int) -> OriginReserve:
    discounted = reserve.discounted_by_origin
    return OriginReserve(
        origin=reserve.triangle.origins[row],
        latest=reserve.book.triangle.latest_amounts[row],
        paid=reserve.paid[row],
        ultimate=reserve.ultimates[row],
        reserve=reserve.by_origin[row],
        elapsed=reserve.elapsed[row],
        earned_premium=None if reserve.book.premium is None else reserve.book.premium[row],
        discounted_reserve=None if discounted is None else discounted[row],
        mack_se=errors.by_origin[row] if errors else None,
        one_year_se=errors.by_origin_year[row, 0] if errors else None,
    )


def known(amount: float) -> float | None:
    return None if math.isnan(amount) else float(amount)


def grid(amounts: Matrix) -> Grid:
    return tuple(tuple(map(known, row)) for row in amounts.tolist())
