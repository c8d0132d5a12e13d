"""Every method that `select` may name, each on its own triangle and prior."""

from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from solvency.arrays import Mask, Vector
from solvency.errors import InputError
from solvency.reserving.book import Book
from solvency.reserving.development import Development
from solvency.reserving.methods.benktander import benktander
from solvency.reserving.methods.case_reserves import CaseReserves
from solvency.reserving.methods.chain_ladder import ChainLadder, ladder_in
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.methods.expected_loss import ExpectedLoss
from solvency.reserving.methods.exposure import OnPremium
from solvency.reserving.methods.jab import Jab
from solvency.reserving.methods.munich import Munich
from solvency.reserving.methods.prior import loss_ratios
from solvency.reserving.methods.rolled import Rolled, RolledEstimate
from solvency.reserving.reserve import Reserve
from solvency.reserving.uses import USES, Role
from solvency.reserving.year_end import at_year_end

_PAIRED: dict[str, type[Estimate]] = {kind.__name__.lower(): kind for kind in (Munich, Jab)}


class Menu:
    """A method is worked out when it is first asked for. All of one triangle share its fit."""

    def __init__(self, book: Book) -> None:
        self.book, self._exposure = book, book.judgement.exposure
        if self._exposure:
            method = self._exposure.method or "bornhuetter_ferguson"
            self._exposure = self._exposure.model_copy(update={"origins": None, "method": method})
        self._fits: dict[Role, Development] = {}
        self._reserves: dict[str, Reserve] = {}

    @cached_property
    def fitted(self) -> Self:
        """The same on the whole diagonals."""
        if not self.book.triangle.partial_months:
            return self
        return type(self)(at_year_end(self.book.judged(exposure=self._exposure)))

    def book_on(self, role: Role, *, prior: bool = False) -> Book:
        book = self.book.ladder_on(role)
        return book.judged(exposure=self._exposure) if prior else book

    def fit(self, role: Role) -> Development:
        if self.fitted is not self:
            return self.fitted.fit(role)
        if role not in self._fits:
            book = self.book_on(role)
            try:
                self._fits[role] = Development.of(book.triangle, book.judgement)
            except InputError as error:
                key = error.key if role == self.book.basis else f"factors.{role}"
                raise InputError(*error.problems, key=key) from None
        return self._fits[role]

    def lacks(self, name: str) -> str | None:
        """What the line would need for this method, and does not have."""
        use = USES[name]
        for role in ("paid", "incurred"):
            if (use.role == role or use.kind == "paired") and getattr(self.book, role) is None:
                return f"the {role} triangle"
        return "a prior under `exposure`" if use.needs_prior and not self._exposure else None

    def covers(self, name: str) -> Mask:
        """The origins that it has a figure for: loss ratios may be given for only some."""
        if USES[name].needs_prior:
            return ~self.blind(name) & loss_ratios(self.book_on(self.book.basis, prior=True))[0]
        return ~self.blind(name)

    def blind(self, name: str) -> Mask:
        """The origins for which it would need a factor that is undefined.

        The basis's chain ladder has none, since it is refused as a whole.
        """
        use, origins = USES[name], len(self.book.triangle.origins)
        if use.role is None or name == self.book.basis:
            return np.zeros(origins, dtype=np.bool_)
        fit = self.fit(use.role)
        blind = fit.triangle.latest <= np.flatnonzero(fit.steps.undefined).max(initial=-1)
        blind &= use.needs_prior | (fit.triangle.latest_amounts != 0)
        return np.pad(blind, (0, origins - len(blind)), mode="edge")

    def loss_ratios(self, role: Role) -> Vector:
        """The prior's, by origin. Cape Cod finds its own on each triangle."""
        on_prior = self.reserve(f"{role}_bf")
        assert isinstance(on_prior, OnPremium | Rolled)
        return on_prior.prior_ratios

    def reserve(self, name: str) -> Reserve:
        """Raises `NotApplicable` where the data do not suit the method."""
        if name not in self._reserves:
            self._reserves[name] = self._made(name)
        return self._reserves[name]

    def _made(self, name: str) -> Reserve:
        use = USES[name]
        role = use.role or self.book.basis
        if use.kind == "case":
            return CaseReserves(self.reserve(role))
        if use.kind == "expected":
            return ExpectedLoss(self.reserve(role), self.loss_ratios(role))
        if use.kind == "paired":
            return self._paired(name)
        book = self.book_on(role, prior=use.needs_prior)
        if self.fitted is not self:
            return Rolled(book, ladder_in(self.fitted.reserve(name)))
        if (blind := self.blind(name)).any():
            book = replace(
                book, covered=np.where(blind, 0.0, 1.0 if book.covered is None else book.covered)
            )
        if book.judgement.exposure is None:  # at the year end, where only the new origin has one
            return ChainLadder(book, self.fit(role))
        return (OnPremium if use.kind == "bf" else benktander)(book, self.fit(role))

    def _paired(self, name: str) -> Reserve:
        kind = _PAIRED[name]
        # JAB projects payments on either basis, so it takes the paid tail.
        plain = self.reserve("paid" if kind is Jab else self.book.basis)
        if isinstance(plain, Rolled):
            fitted = self.fitted.reserve(name)
            assert isinstance(fitted, Estimate)
            return RolledEstimate(plain, fitted)
        return kind(ladder_in(plain), kind.Settings.checked(self.book.settings.get(name, {}), name))
