"""Several methods' ultimates, weighted origin by origin."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

import numpy as np

from solvency.arrays import Mask, Matrix, Vector
from solvency.messages import Message
from solvency.reserving.blend.legs import Leg, legs_of
from solvency.reserving.blend.menu import Menu
from solvency.reserving.development import Development
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.methods.rolled import Rolled
from solvency.reserving.reserve import Block, Reserve, RunOff
from solvency.reserving.uses import USES, Role
from solvency.reserving.valuation import CashFlows


class Blend(Reserve):
    """`weights` are by method, and add up to 1 for each origin."""

    def __init__(self, menu: Menu, weights: Mapping[str, Vector]) -> None:
        self._basis = menu.reserve(menu.book.basis)
        super().__init__(menu.book, self._basis.fit)
        self.menu, self.weights, self.triangle = menu, weights, self._basis.triangle
        self._parts = [(shares, menu.reserve(name)) for name, shares in weights.items()]

    def _weighted(self, amounts: Callable[[Reserve], Vector]) -> Vector:
        return sum((shares * amounts(part) for shares, part in self._parts), np.zeros(1))

    @property
    def rests_on(self) -> Reserve:
        return self._basis

    @cached_property
    def fitted(self) -> "Blend":
        if self.menu.fitted is self.menu:
            return self
        rows = len(self.fit.triangle.origins)
        weights = {name: one[:rows] for name, one in self.weights.items() if one[:rows].any()}
        return Blend(self.menu.fitted, weights)

    @cached_property
    def at_risk(self) -> "Blend":
        """A method that cannot be applied again stands on the basis's chain ladder."""
        if all(USES[name].role for name in self.weights):
            return self
        weights: dict[str, Vector] = {}
        for name, shares in self.weights.items():
            key = name if USES[name].role else self.book.basis
            weights[key] = weights.get(key, 0.0) + shares
        return Blend(self.menu, weights)

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        """Of what is at risk on the whole diagonals."""
        modelled = self.at_risk.fitted
        return tuple(legs_of(self.menu, self.weights)) if modelled is self else modelled.legs

    @property
    def ultimates(self) -> Vector:
        return self._weighted(lambda part: part.ultimates)

    @cached_property
    def by_origin(self) -> Vector:
        return self._weighted(lambda part: part.by_origin)

    @cached_property
    def priors(self) -> Vector:
        return self._weighted(lambda part: part.priors)

    @cached_property
    def unseen(self) -> Vector:
        return self._weighted(lambda part: part.unseen)

    @cached_property
    def on_premium(self) -> Mask:
        on_prior = [one > 0 for name, one in self.weights.items() if USES[name].needs_prior]
        return np.asarray(np.any([np.zeros(len(self.paid)), *on_prior], axis=0))

    @cached_property
    def cash_flows(self) -> CashFlows | None:
        parts = [(shares, flows) for shares, part in self._parts if (flows := part.cash_flows)]
        return CashFlows.weighted(parts) if parts else None

    def again(self, block: Block) -> RunOff:
        blocks = filter(None, (block, block.partner))
        found = [
            leg.ladder.again(one, leg.held) for leg, one in zip(self.legs, blocks, strict=True)
        ]
        longest, *others = sorted(found, key=lambda one: -len(one.estimates))
        estimates, present = longest.estimates, longest.discounted
        for one in others:
            estimates[: len(one.estimates)] += one.estimates
            estimates[len(one.estimates) :] += one.estimates[-1]
            present = (
                None if present is None or one.discounted is None else present + one.discounted
            )
        return RunOff(estimates, estimates[0], present, sum(one.curves_kept for one in found))

    @cached_property
    def unreserved(self) -> Matrix:
        """By origin and year, the development that is expected of amounts held as case reserves."""
        found = np.zeros((len(self.paid), horizon_of(self)))
        for leg in self.legs:
            if leg.held is not None:
                ladder, cells = leg.ladder, leg.ladder.fit.future
                arising = (1 - leg.held)[cells.rows] * ladder.nominal.weights * ladder.expected
                np.add.at(found, (cells.rows, cells.years), arising)
        if found.any():  # the first year also brings the claims of a part-elapsed origin level
            expected = np.sum([leg.ladder.by_origin for leg in self.legs], axis=0)
            found[:, 0] = expected - self.by_origin - found[:, 1:].sum(axis=1)
        return found

    def expected_losses(self, *, discounted: bool = False) -> Vector:
        """`unreserved` by year, for all origins."""
        if not (discounted and self.cash_flows and self.book.discount):
            return np.asarray(self.unreserved.sum(axis=0))
        held = (leg.ladder.cash_flows for leg in self.legs if leg.held is not None)
        flows = next(held, None) or self.cash_flows
        return np.asarray(flows.average_discount(self.book.discount) @ self.unreserved)

    @cached_property
    def messages(self) -> tuple[Message, ...]:
        found: dict[Message, Message] = {}
        for leg in self.legs:
            for one in leg.ladder.messages:
                found.setdefault(one, self.book.of_triangle(one, leg.ladder.book.basis))
        return tuple(dict.fromkeys((*found.values(), *self._on_parts())))

    def _on_parts(self) -> Iterator[Message]:
        basis = self._basis
        if isinstance(basis, Rolled):
            yield from basis.on_rolling()
        for name, shares in self.weights.items():
            use, part = USES[name], self.menu.reserve(name)
            if use.kind == "paired" and isinstance(part, Estimate):
                for one in part.findings().messages:
                    about = one.about(f"Reserve by {name}")
                    yield Message(f"selected_{one.code}", about.text, one.severity)
            # The method whose prior a new origin takes.
            source = {"paired": self.book.basis, "expected": f"{self.book.basis}_bf"}
            rolled = self.menu.reserve(source.get(use.kind, name))
            if shares[-1] and isinstance(rolled, Rolled):
                yield from rolled.on_new_origin(blended=True)


def legs_in(reserve: Reserve) -> tuple[Leg, ...]:
    """The triangles whose futures a reserve's risk comes from."""
    if isinstance(reserve, Blend):
        return reserve.legs
    return (Leg(reserve),) if isinstance(reserve, ChainLadder) else legs_in(reserve.rests_on)


def menu_of(reserve: Reserve) -> Menu:
    """The methods that it was chosen from, or could have been."""
    return reserve.at_risk.menu if isinstance(reserve.at_risk, Blend) else Menu(reserve.book)


def fit_of(reserve: Reserve, role: Role) -> Development:
    return reserve.fit if role == reserve.book.basis else menu_of(reserve).fit(role)


def horizon_of(reserve: Reserve) -> int:
    """Years to the end of the longest run-off."""
    return max(leg.ladder.fit.future.horizon for leg in legs_in(reserve))
