"""A line's reserve today: the chain ladder under the actuary's judgement."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from solvency.arrays import Mask, Matrix, Vector
from solvency.errors import InputError, NotApplicable
from solvency.reserving.book import Book
from solvency.reserving.exposure import Priors, prior_warnings, read_priors
from solvency.reserving.factors import Steps, estimate_steps, listed, named, ratio_ends
from solvency.reserving.inflation import index_warnings, restated, uplifts
from solvency.reserving.selection import select
from solvency.reserving.tails import TailCurve, tail_steps
from solvency.reserving.valuation import CashFlows, Cells, Valuation, paid_pattern, payment_shares
from solvency.triangles.triangle import Triangle

_MATERIAL = 0.05  # of the reserve: a smaller part may go without risk and without a warning


@dataclass(frozen=True, eq=False, kw_only=True)
class ChainLadder:
    """The fit that every method starts from, and that re-reserving repeats each year."""

    book: Book
    triangle: Triangle  # of the basis, at the prices of the latest diagonal if there is an index
    ratios_used: Mask
    cells_used: Mask
    steps: Steps  # the triangle's, then the tail's
    curve: TailCurve | None = None
    priors: Priors | None = None
    warnings: tuple[str, ...] = ()

    @property
    def factors(self) -> Vector:
        return self.steps.factors

    @property
    def sigmas(self) -> Vector:
        return self.steps.sigmas

    @property
    def factor_errors(self) -> Vector:
        return self.steps.errors

    @property
    def tail_start(self) -> int:
        """The number of steps inside the triangle."""
        return int(self.triangle.values.shape[1]) - 1

    @cached_property
    def cells(self) -> Cells:
        """Future cells inside the triangle."""
        return Cells.ahead(self.triangle, self.tail_start + 1)

    @cached_property
    def future(self) -> Cells:
        """`cells`, then the tail's."""
        return Cells.ahead(self.triangle, len(self.factors) + 1)

    @cached_property
    def on_premium(self) -> Mask:
        """The origins reserved by Bornhuetter-Ferguson or Cape Cod."""
        return self.priors.chosen if self.priors else np.zeros(len(self.paid), dtype=np.bool_)

    def starts(self, latest: Matrix, factors: Matrix) -> Matrix:
        """The amounts to project from, by scenario, given the factors inside the triangle."""
        if self.priors is None or not len(self.factors):
            return latest
        tail = np.broadcast_to(
            self.factors[len(factors) :, None], (len(self.factors) - len(factors), latest.shape[1])
        )
        return self.priors.starts(latest, self.triangle.latest, np.vstack([factors, tail]))

    @cached_property
    def bases(self) -> Matrix:
        """By origin and step, the expected amount that the factor multiplies; zero in the past."""
        start = self.starts(self.triangle.latest_amounts[:, None], self.factors[:, None])
        ahead = np.arange(len(self.factors)) >= self.triangle.latest[:, None]
        grown = np.cumprod(np.where(ahead, self.factors, 1.0), axis=1)
        return np.asarray(ahead * start * np.hstack([np.ones_like(start), grown])[:, :-1])

    @cached_property
    def needed(self) -> Mask:
        """The steps that some amount other than zero has yet to take."""
        return np.asarray(self.bases.any(axis=0))

    @cached_property
    def expected(self) -> Vector:
        """The expected increment of each of `future`, before future inflation."""
        return np.asarray(
            (self.bases * (self.factors - 1))[self.future.rows, self.future.columns - 1]
        )

    @cached_property
    def projected(self) -> Matrix:
        """The cumulative square, tail included, before future inflation."""
        square = np.zeros((len(self.paid), len(self.factors) + 1))
        square[self.future.rows, self.future.columns] = self.expected
        square = self.triangle.latest_amounts[:, None] + square.cumsum(axis=1)
        past = np.arange(self.tail_start + 1) <= self.triangle.latest[:, None]
        square[:, : self.tail_start + 1][past] = self.triangle.values[past]
        return np.asarray(square)

    @cached_property
    def paid(self) -> Vector:
        """Paid to date by origin; the latest incurred amount where no payments are known."""
        if self.book.paid is not None:
            return self.book.paid.latest_amounts
        known = self.book.paid_to_date
        return self.book.triangle.latest_amounts if known is None else known

    @property
    def growth(self) -> float:
        """Future inflation, as a factor for one development period."""
        inflation = self.book.judgement.inflation
        rate = inflation.future_rate if inflation else 0.0
        return float((1 + rate) ** (1 / self.triangle.periods_per_year))

    @cached_property
    def whole(self) -> Valuation:
        """Ultimate less paid, with every origin period projected whole."""
        offsets = self.book.triangle.latest_amounts - self.paid
        weights = self.growth ** (self.future.periods + 1.0)
        return Valuation.of(self.future, self.expected, weights, offsets)

    @cached_property
    def nominal(self) -> Valuation:
        """The outstanding amount: the elapsed share of the ultimate, less paid."""
        elapsed = self.triangle.elapsed
        weights = self.whole.weights * elapsed[self.future.rows]
        offsets = elapsed * self.book.triangle.latest_amounts - self.paid
        return Valuation.of(self.future, self.expected, weights, offsets)

    @property
    def ultimates(self) -> Vector:
        return self.paid + self.whole.reserves

    @property
    def reserves(self) -> Vector:
        return self.nominal.reserves

    @property
    def reserve(self) -> float:
        return self.nominal.reserve

    @property
    def chain_ladder_reserve(self) -> float:
        return self.whole.reserve

    def outstanding(self, ultimates: Vector) -> Vector:
        return self.triangle.elapsed * ultimates - self.paid

    @cached_property
    def cash_flows(self) -> CashFlows | None:
        """None on the incurred basis with no paid triangle: movements are not payments."""
        future, paid = self.future, self.book.paid
        if paid is None:
            return None
        if self.book.basis == "incurred":
            tail = np.maximum(self.factors[self.tail_start :], 1.0)  # a release pays nothing
            shares = payment_shares(
                future, paid_pattern(paid, tail)[future.columns], len(self.paid)
            )
            return CashFlows(self.reserves @ shares, future.periods_per_year, shares)
        payments = self.nominal.weights * self.expected
        shares = payment_shares(future, payments, len(self.paid))
        dated = np.bincount(future.periods, payments, minlength=shares.shape[1])
        return CashFlows(dated + self.nominal.offsets @ shares, future.periods_per_year, shares)

    @cached_property
    def discounted(self) -> Valuation | None:
        """The outstanding amount at present value, where there are rates and cash flows."""
        flows, discount = self.cash_flows, self.book.discount
        if flows is None or discount is None:
            return None
        average = flows.average_discount(discount)
        if self.book.basis == "incurred":
            by_cell = average[self.future.rows]
        else:
            by_cell = discount(flows.times)[self.future.periods]
        weights, offsets = self.nominal.weights * by_cell, self.nominal.offsets * average
        return Valuation.of(self.future, self.expected, weights, offsets)

    def with_tail(self, step_factors: Vector) -> Self:
        """Carried past the triangle by a model's own tail.

        In re-reserving, each of its factors is as credible as the triangle's last.
        """
        none, unset = np.zeros(len(step_factors)), np.zeros(len(step_factors), dtype=np.bool_)
        volume = abs(self.steps.volumes[-1]) if self.tail_start else np.inf
        tail = Steps(
            factors=np.asarray(step_factors, dtype=np.float64),
            sigmas=none,
            errors=none,
            volumes=none + volume,
            undefined=unset,
            sigma_unknown=unset,
        )
        return replace(self, steps=self.steps.followed_by(tail))

    def require_sigmas(self, first_step: int = 0) -> None:
        """Refuse where a step that matters has too few ratios to show its spread."""
        unknown = np.flatnonzero(self.steps.sigma_unknown & self.needed)
        if (unknown >= first_step).any():
            raise NotApplicable(
                f"Development {listed(unknown[unknown >= first_step])} has fewer than two link "
                "ratios from amounts other than zero, and no earlier sigma to carry forward."
            )


def chain_ladder(book: Book) -> ChainLadder:
    """Raises `InputError` where the judgement does not fit the data."""
    judgement, triangle, premium = book.judgement, book.triangle, book.premium
    if judgement.inflation and book.basis == "incurred":
        raise InputError(
            "inflation applies to payments, and case reserves already allow for it. "
            "Use basis: paid, or remove inflation."
        )
    if judgement.inflation and judgement.inflation.index is not None:
        uplift = uplifts(triangle, judgement.inflation.index)
        middle = (
            triangle.diagonals[:, 0] + triangle.origin_months // triangle.development_months // 2
        )
        if premium is not None:
            premium = premium * uplift[np.minimum(middle, triangle.last_diagonal)]
        triangle = restated(triangle, uplift)
    ratios, cells = select(triangle, judgement)
    steps, curve, warnings = estimate_steps(triangle, ratios, judgement), None, tuple[str, ...]()
    if judgement.tail:
        tail, curve, warnings = tail_steps(steps, judgement.tail, triangle.periods_per_year)
        steps = steps.followed_by(tail)
    fit = ChainLadder(
        book=book,
        triangle=triangle,
        ratios_used=ratios,
        cells_used=cells,
        steps=steps,
        curve=curve,
        priors=read_priors(judgement.exposure, triangle, premium) if judgement.exposure else None,
    )
    _refuse_undefined(fit)
    return replace(fit, warnings=(*warnings, *_warnings(fit), *_riskless(fit)))


def _refuse_undefined(fit: ChainLadder) -> None:
    undefined = fit.steps.undefined
    if fit.priors:
        relevant = fit.priors.amounts != 0
        relevant &= True if fit.priors.cape_cod else fit.priors.chosen
        crossed = np.arange(len(undefined)) >= fit.triangle.latest[relevant].min()
        if (unusable := np.flatnonzero(crossed & (undefined | (fit.factors <= 0)))).size:
            raise NotApplicable(
                f"The factor at development {listed(unusable)} is undefined or not above zero, so "
                "there is no pattern to apply to premium. Give it under selected_factors."
            )
    if (missing := np.flatnonzero(undefined & fit.needed)).size:
        origin = fit.triangle.origins[np.flatnonzero(fit.bases[:, missing[0]])[0]]
        raise NotApplicable(
            f"The factor at development {listed(missing)} is undefined, since the amounts before "
            f"it sum to zero, and origin {origin} needs it. Give it under selected_factors."
        )


def _warnings(fit: ChainLadder) -> list[str]:
    book, warnings, inside = fit.book, [], slice(fit.tail_start)
    before, after = ratio_ends(fit.triangle, fit.ratios_used)
    if book.paid is None and book.paid_to_date is None:
        warnings.append(
            "No payments are given, so the reserve is ultimate less incurred: it leaves out "
            "case reserves."
        )
    if jumps := int(((before == 0) & (after != 0) & fit.needed[inside]).sum()):
        warnings.append(
            f"Link ratios that start from zero ({jumps}) count in the factors, but Mack's model "
            "gives them no variance, so they are left out of the sigmas."
        )
    if (before < 0).any() or (fit.bases < 0).any():
        warnings.append("Some cumulative amounts are negative; variances use their size.")
    if (blind := np.flatnonzero((fit.needed & (fit.steps.volumes == 0))[inside])).size:
        warnings.append(
            f"Development {listed(blind)} has only zero amounts behind it, so its factor "
            "(1, unless selected) carries no estimation error."
        )
    open_origins = (fit.triangle.latest < fit.tail_start) & ~fit.on_premium
    if (idle := open_origins & (fit.triangle.latest_amounts == 0)).any():
        warnings.append(
            f"Nothing has emerged for origin {named(fit.triangle, idle)}, "
            "so the chain ladder projects nothing and sees no risk there. Consider exposure."
        )
    if (overpaid := (fit.reserves < 0) & (fit.whole.reserves >= 0)).any():
        warnings.append(
            f"Origin {named(fit.triangle, overpaid)} has paid more than the elapsed share of its "
            "ultimate, so its reserve is negative. Its claims may not occur evenly over the period."
        )
    if book.judgement.inflation and book.judgement.inflation.index:
        warnings.extend(index_warnings(book.judgement.inflation.index))
    if fit.priors:
        warnings.extend(prior_warnings(fit.priors, fit.triangle, fit.factors))
    return warnings


def _riskless(fit: ChainLadder) -> Iterator[str]:
    """Parts of the reserve that the data's lack of variation would pass off as certain."""
    least, steps = _MATERIAL * np.abs(fit.reserves).sum(), fit.steps
    arising = np.abs(fit.bases * (fit.factors - 1)).sum(axis=0)
    flat = (arising > 0) & (steps.sigmas == 0) & (steps.errors == 0) & ~steps.sigma_unknown
    if arising[flat].sum() > least:
        inside = np.flatnonzero(flat[: fit.tail_start])
        where = [f"at development {listed(inside)}"] if inside.size else []
        where += ["in the tail"] if flat[fit.tail_start :].any() else []
        yield (
            f"Mack's sigma is zero {' and '.join(where)}, so that model takes a material "
            "part of the reserve as certain."
        )
    closed = (fit.triangle.latest == len(fit.factors)) & (fit.reserves > 0)
    if fit.reserves[closed].sum() > least:
        yield (
            "A material part of the reserve is case reserves of origins that have reached the "
            "last column, where no method sees any risk. Consider a tail with a sigma."
        )
