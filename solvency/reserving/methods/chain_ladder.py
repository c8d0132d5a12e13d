"""The chain ladder: each origin's latest amount, carried to ultimate by the factors."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from solvency.arrays import Mask, Matrix, Vector
from solvency.errors import NotApplicable
from solvency.messages import Message, note
from solvency.reserving.book import Book
from solvency.reserving.choices.inflation import index_warnings
from solvency.reserving.development import Development
from solvency.reserving.factors import named, numbered, ratio_ends, span
from solvency.reserving.reserve import Block, PriorRule, Reserve, RunOff
from solvency.reserving.settlement import Settlement
from solvency.reserving.valuation import CashFlows, Valuation, by_period, payment_shares

if TYPE_CHECKING:
    from solvency.reserving.rereserving import Rereserving

_MATERIAL = 0.05  # of the reserve: a smaller part may go without risk and without a warning


class ChainLadder(Reserve):
    """A method that applies the factors to other amounts overrides `starts` and `on_premium`."""

    def __init__(self, book: Book, fit: Development) -> None:
        super().__init__(book, fit)
        if (missing := np.flatnonzero(fit.steps.undefined & self.needed)).size:
            origin = fit.triangle.origins[
                np.flatnonzero(self.covered * self.bases[:, missing[0]])[0]
            ]
            raise NotApplicable(
                f"The factor at development {numbered(missing)} is undefined, since the amounts "
                f"before it sum to zero, and origin {origin} needs it. Give it under "
                "selected_factors."
            )

    @classmethod
    def of(cls, book: Book) -> Self:
        return cls(book, Development.of(book.triangle, book.judgement))

    @property
    def rests_on(self) -> Reserve:
        return self

    def refitted(self, fit: Development) -> Self:
        return type(self)(self.book, fit)

    @cached_property
    def prior_errors(self) -> Matrix:
        """By origin and independent source, the standard error of the prior, as a share of it."""
        return np.zeros((len(self.paid), 0))

    @cached_property
    def credibility(self) -> Vector:
        """By origin, the share of its own claims, and of any surprise in them, that develops."""
        return np.ones(len(self.paid))

    def starts(self, latest: Matrix, factors: Matrix) -> Matrix:
        """By origin and scenario, the amounts to project from."""
        return latest

    def start_parts(self, latest: Matrix, factors: Matrix) -> tuple[Matrix, Matrix]:
        """`starts`, as the part that is the origin's own claims and the part that is the prior."""
        own = self.credibility[:, None] * latest
        return own, self.starts(latest, factors) - own

    @cached_property
    def rule(self) -> PriorRule | None:
        """How `starts` is found again in a later year, if not from the latest amounts alone."""
        return None

    @cached_property
    def priors(self) -> Vector:
        factors = self.fit.factors
        start = self.starts(self.triangle.latest_amounts[:, None], factors[:, None])[:, 0]
        return np.asarray(
            start * np.append(factors[::-1].cumprod()[::-1], 1.0)[self.triangle.latest]
        )

    @cached_property
    def bases(self) -> Matrix:
        """By origin and step, the expected amount that the factor multiplies; zero in the past."""
        factors = self.fit.factors
        start = self.starts(self.triangle.latest_amounts[:, None], factors[:, None])
        steps = np.arange(len(factors))
        grown = np.cumprod(np.where(steps >= self.triangle.latest[:, None], factors, 1.0), axis=1)
        ahead = steps >= self.fit.reached[:, None]
        return np.asarray(ahead * start * np.hstack([np.ones_like(start), grown])[:, :-1])

    @cached_property
    def unseen(self) -> Vector:
        start = self.starts(self.triangle.latest_amounts[:, None], self.fit.factors[:, None])
        return np.asarray(start[:, 0] * (self.fit.unseen - 1))

    @cached_property
    def _to_date(self) -> Vector:
        """The unseen counts as paid, and so is left out, unless today's payments are given."""
        latest = self.book.triangle.latest_amounts
        return latest if self.book.paid_to_date is None else latest + self.unseen

    @cached_property
    def needed(self) -> Mask:
        """The steps that some amount other than zero has yet to take, in an origin that counts."""
        return np.asarray(self.bases[self.covered != 0].any(axis=0))

    @cached_property
    def expected(self) -> Vector:
        """The expected increment of each of `fit.future`, before future inflation."""
        future = self.fit.future
        return np.asarray((self.bases * (self.fit.factors - 1))[future.rows, future.columns - 1])

    @cached_property
    def projected(self) -> Matrix:
        """The cumulative square, tail included, before future inflation."""
        fit = self.fit
        square = np.zeros((len(self.paid), len(fit.factors) + 1))
        square[fit.future.rows, fit.future.columns] = self.expected
        square = self.triangle.latest_amounts[:, None] + square.cumsum(axis=1)
        past = np.arange(fit.tail_start + 1) <= self.triangle.latest[:, None]
        square[:, : fit.tail_start + 1][past] = self.triangle.values[past]
        return np.asarray(square)

    @cached_property
    def whole(self) -> Valuation:
        """Ultimate less paid, with every origin period projected whole."""
        offsets = self._to_date - self.paid
        prices = self.fit.price_levels(self.fit.future.periods)
        return Valuation.of(self.fit.future, self.expected, prices, offsets)

    @cached_property
    def nominal(self) -> Valuation:
        """The outstanding amount: the elapsed share of the ultimate, less paid."""
        weights = self.whole.weights * (self.covered * self.elapsed)[self.fit.future.rows]
        offsets = self.outstanding(self._to_date)
        return Valuation.of(self.fit.future, self.expected, weights, offsets)

    @cached_property
    def discounted(self) -> Valuation | None:
        """The outstanding amount at present value, where there are rates and cash flows."""
        flows, discount, future = self.cash_flows, self.book.discount, self.fit.future
        if flows is None or discount is None:
            return None
        average = flows.average_discount(discount)
        if self.book.basis == "incurred":
            by_cell = average[future.rows]
        else:
            by_cell = discount(flows.times)[future.periods]
        weights, offsets = self.nominal.weights * by_cell, self.nominal.offsets * average
        return Valuation.of(future, self.expected, weights, offsets)

    @property
    def ultimates(self) -> Vector:
        return self.paid + self.whole.reserves

    @cached_property
    def by_origin(self) -> Vector:
        return self.nominal.reserves

    @cached_property
    def discounted_by_origin(self) -> Vector | None:
        return self.discounted.reserves if self.discounted else None

    @cached_property
    def cash_flows(self) -> CashFlows | None:
        """None on the incurred basis with no paid triangle: movements are not payments."""
        per_year = self.triangle.periods_per_year
        if self.book.paid is None:
            return None
        if self.settlement:
            shares = payment_shares(self.settlement.amounts, per_year)
            return CashFlows(self.by_origin[:, None] * shares, per_year, shares)
        dated = by_period(self.fit.future, self.nominal.weights * self.expected, len(self.paid))
        shares = payment_shares(dated, per_year)
        return CashFlows(dated + self.nominal.offsets[:, None] * shares, per_year, shares)

    @cached_property
    def settlement(self) -> Settlement | None:
        book = self.book
        if book.paid is None or book.basis == "paid":
            return None
        on_paid = book.ladder_on("paid").judgement
        judged = Development.of(book.paid, on_paid) if on_paid.choices else None
        return Settlement(book.paid, self.fit, judged)

    def again(self, block: Block, held: Vector | None = None) -> RunOff:
        """`held` is the share of what is still to come that is reserved for, if not all."""
        payments, discounted = block.payments, self.discounted
        estimates, first_year, kept = self._rereserving.run(
            payments, held, by_cell=bool(discounted)
        )
        present = None
        if discounted and first_year is not None:
            present = np.array([discounted.totals(first_year), discounted.totals(payments)])
        return RunOff(estimates, estimates[0], present, kept)

    @cached_property
    def _rereserving(self) -> "Rereserving":
        from solvency.reserving.rereserving import Rereserving  # loads numba

        return Rereserving(self.fit, self.nominal, self.rule)

    def with_tail(self, step_factors: Vector) -> Self:
        """Carried past the triangle by a model's own tail, of which that model tells."""
        longer = self.refitted(self.fit.with_tail(step_factors))
        longer.messages = self.messages
        return longer

    def require_sigmas(self, first_step: int = 0) -> None:
        """Refuse where a step that matters has too few ratios to show its spread."""
        unknown = np.flatnonzero(self.fit.steps.sigma_unknown & self.needed)
        if (unknown >= first_step).any():
            raise NotApplicable(
                f"Development {numbered(unknown[unknown >= first_step])} has fewer than two link "
                "ratios from amounts other than zero, and no earlier sigma to carry forward."
            )

    @cached_property
    def messages(self) -> tuple[Message, ...]:
        return (*self.fit.messages, *self._cautions(), *self._riskless(), *self._late())

    def _cautions(self) -> Iterator[Message]:
        fit, triangle, inside = self.fit, self.triangle, slice(self.fit.tail_start)
        before, after = ratio_ends(triangle, fit.ratios_used)
        if self.book.payments is None:
            yield Message(
                "no_payments",
                "No payments are given, so the reserve is ultimate less incurred: it leaves out "
                "case reserves.",
            )
        if jumps := int(((before == 0) & (after != 0) & self.needed[inside]).sum()):
            yield Message(
                "ratios_from_zero",
                f"Link ratios that start from zero ({jumps}) count in the factors, but Mack's "
                "model gives them no variance, so they are left out of the sigmas."
                if fit.judgement.mean == "volume"
                else f"Link ratios that start from zero ({jumps}) have no value, so a "
                f"{fit.judgement.mean} average leaves them out, and may be too low.",
            )
        if (before < 0).any() or (self.bases < 0).any():
            text = "Some cumulative amounts are negative; variances use their size."
            yield Message("negative_amounts", text)
        if (blind := np.flatnonzero((self.needed & (fit.steps.volumes == 0))[inside])).size:
            yield Message(
                "factor_without_data",
                f"Development {numbered(blind)} has only zero amounts behind it, so its factor "
                "(1, unless selected) carries no estimation error.",
            )
        open_origins = (triangle.latest < fit.tail_start) & ~self.on_premium & (self.covered > 0)
        if (idle := open_origins & (triangle.latest_amounts == 0)).any():
            yield Message(
                "nothing_emerged",
                f"Nothing has emerged for origin {named(triangle, idle)}, "
                "so the chain ladder projects nothing and sees no risk there. Consider exposure.",
            )
        if (overpaid := (self.by_origin < 0) & (self.whole.reserves >= 0)).any():
            yield Message(
                "paid_above_elapsed_share",
                f"Origin {named(triangle, overpaid)} has paid more than the elapsed share of its "
                "ultimate, so its reserve is negative. Its claims may not occur evenly over the "
                "period: `elapsed` gives the share that has.",
            )
        if fit.judgement.inflation and fit.judgement.inflation.index:
            yield from index_warnings(fit.judgement.inflation.index)

    def _late(self) -> Iterator[Message]:
        """On what happens past the last column, where the data show nothing."""
        if self.unseen.any():
            yield note(
                "tail_partly_passed",
                f"Origin {span(self.triangle, self.unseen != 0)} is older than the last column, "
                "so only the tail beyond its real age is still to come. The tail before that is "
                f"{self.unseen.sum():,.0f}.",
            )
        if self.settlement:
            yield from self.settlement.messages(self.total)

    def _riskless(self) -> Iterator[Message]:
        """Parts of the reserve that the data's lack of variation would pass off as certain."""
        fit, steps, least = self.fit, self.fit.steps, _MATERIAL * np.abs(self.by_origin).sum()
        arising = np.abs(self.bases * (fit.factors - 1)).sum(axis=0)
        flat = (arising > 0) & (steps.sigmas == 0) & (steps.errors == 0) & ~steps.sigma_unknown
        if arising[flat].sum() > least:
            inside = np.flatnonzero(flat[: fit.tail_start])
            where = [f"at development {numbered(inside)}"] if inside.size else []
            where += ["in the tail"] if flat[fit.tail_start :].any() else []
            yield Message(
                "zero_sigma",
                f"Mack's sigma is zero {' and '.join(where)}, so that model takes a material "
                "part of the reserve as certain.",
            )
        closed = (fit.reached == len(fit.factors)) & (self.by_origin > 0)
        if self.by_origin[closed].sum() > least:
            yield Message(
                "riskless_case_reserves",
                "A material part of the reserve is case reserves of origins that have reached the "
                "last column, where no method sees any risk. Consider a tail with a sigma.",
            )


def ladder_in(reserve: Reserve) -> ChainLadder:
    """The chain ladder that a reserve rests on, which is on the whole diagonals."""
    return reserve if isinstance(reserve, ChainLadder) else ladder_in(reserve.rests_on)
