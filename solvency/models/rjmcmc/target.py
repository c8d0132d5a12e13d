"""The posterior of one triangle under one curve, ready to be sampled."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from solvency.arrays import Indices, Vector
from solvency.errors import NotApplicable
from solvency.models.rjmcmc.chain import Chain, States
from solvency.models.rjmcmc.counts import Counts, spread
from solvency.models.rjmcmc.curves import CURVES, positions
from solvency.models.rjmcmc.posterior import Posterior
from solvency.models.rjmcmc.proposal import Proposal, propose
from solvency.sampling.streams import Stream

# Fewer columns would leave a tail's rate of decay to the prior.
LEAST_COLUMNS_FOR_A_TAIL = 3
# The prior mean, in counts, of an empty origin or column: zero in effect, with no special case.
_NIL = 1e-30
_PILOT_DRAWS = 40_000
PILOT_BATCH = 2_500


@dataclass(frozen=True, eq=False)
class Target:
    posterior: Posterior
    proposal: Proposal
    sizes: Vector  # near the posterior's centre

    @classmethod
    def of(cls, posterior: Posterior, sizes: Vector) -> Self:
        """`sizes` is a first guess, which is drawn towards the priors."""
        rates = posterior.column_rates + sizes @ posterior.used
        shares = (posterior.column_counts + 1) / rates
        sizes = (posterior.row_shape + posterior.row_counts) / (
            posterior.row_rates + posterior.used @ shares
        )
        return cls(posterior, propose(posterior, sizes), sizes)

    def chain(self, stream: Stream) -> Chain:
        return Chain(self.posterior, self.proposal, self.sizes, stream.generator())

    def pilot(self) -> Iterator[States]:
        """A short run on a stream of its own, for choices that must not depend on the seed."""
        return self.chain(Stream(("rjmcmc", "pilot"))).batches(_PILOT_DRAWS, PILOT_BATCH)


def curve_columns(counts: Counts, *, random_signs: bool) -> Indices:
    """The columns that a curve may cover: past the first, with data, and not net recoveries."""
    eligible = counts.used[counts.sizes > 0].any(axis=0)
    eligible &= random_signs | (counts.negative_chances == 0)
    eligible[0] = False
    return np.flatnonzero(eligible)


def build_target(
    counts: Counts,
    columns: Indices,
    curve: str,
    *,
    prior_sizes: Vector | None,
    row_prior_cv: float,
    tail_columns: int,
) -> Target:
    """Centre the priors on the fit, or on the actuary's own `prior_sizes`.

    A tail's columns follow the triangle's: they hold no data, and are on the curve in every model.
    """
    has_tail = tail_columns > 0
    if has_tail and len(columns) < LEAST_COLUMNS_FOR_A_TAIL:
        raise NotApplicable(
            f"tail_years needs a curve through at least {LEAST_COLUMNS_FOR_A_TAIL} development "
            f"periods after the first, and only {len(columns)} can lie on one."
        )
    used = (counts.used | counts.lumped).astype(np.float64)
    totals = counts.column_totals + spread(counts.lumped, counts.lumps, counts.shares)
    # Only whole counts can be dealt out afresh; a lump's odd fraction stays where it is expected.
    whole, lumps = np.floor(counts.lumps), np.zeros(len(totals) + tail_columns, dtype=np.int64)
    np.add.at(lumps, counts.lumped.sum(axis=1) - 1, whole.astype(np.int64))
    sizes = np.maximum(counts.sizes, _NIL) if prior_sizes is None else prior_sizes
    shares = np.divide(totals, sizes @ used, out=counts.shares.copy(), where=used.any(axis=0))
    ranks = np.full(len(shares), -1, dtype=np.int64)
    ranks[columns] = np.arange(len(columns))
    row_shape, tail = row_prior_cv**-2, (0, tail_columns)
    posterior = Posterior(
        used=np.pad(used, ((0, 0), tail)),
        row_counts=counts.row_totals,
        column_counts=np.pad(totals, tail),
        lumps=lumps,
        imputed=np.pad(spread(counts.lumped, whole, counts.shares), tail),
        row_shape=row_shape,
        row_rates=row_shape / sizes,
        column_rates=1 / np.maximum(np.pad(shares, tail), _NIL),
        ranks=np.pad(ranks, tail, constant_values=len(columns)),
        models=max(1, len(columns) - (LEAST_COLUMNS_FOR_A_TAIL - 1) * has_tail),
        curve=CURVES[curve],
        positions=positions(CURVES[curve], len(shares) + tail_columns),
        must_decay=has_tail,
    )
    return Target.of(posterior, sizes)
