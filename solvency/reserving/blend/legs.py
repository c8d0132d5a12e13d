"""A blend's methods gathered by triangle: each triangle has one future, whatever reads it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from solvency.arrays import Vector, quotient
from solvency.reserving.blend.menu import Menu
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.exposure import Mix, OnPremium
from solvency.reserving.uses import USES, other


@dataclass(frozen=True, eq=False)
class Leg:
    """One triangle's part in a reserve. Its amounts are weighted already."""

    ladder: ChainLadder  # its methods mixed, which is the future that is expected
    # By origin, the share of what is still to come that is reserved for. Case reserves hold none.
    held: Vector | None = None


def legs_of(menu: Menu, weights: Mapping[str, Vector]) -> Iterator[Leg]:
    """Those with any weight, the basis first. `menu` is on whole diagonals."""
    book, none = menu.book, np.zeros(len(menu.book.triangle.origins))
    for role in (book.basis, other(book.basis)):
        by_kind = {USES[name].kind: one for name, one in weights.items() if USES[name].role == role}
        if not by_kind:
            continue
        own, bf, mixed = (by_kind.get(kind, none) for kind in ("ladder", "bf", "benktander"))
        projected, total = own + bf + mixed, sum(by_kind.values(), none)
        on_prior = bool((bf + mixed).any())
        covered = total if book.covered is None else total * book.covered
        weighted = replace(menu.book_on(role, prior=on_prior), covered=covered)
        if on_prior:
            mix = Mix(quotient(own, projected, 1.0), quotient(mixed, projected))
            ladder: ChainLadder = OnPremium(weighted, menu.fit(role), mix)
        else:
            ladder = ChainLadder(weighted, menu.fit(role))
        yield Leg(ladder, quotient(projected, total, 1.0) if "case" in by_kind else None)
