"""Future payments of one triangle: a curve is chosen, then chains of draws become amounts."""

from collections.abc import Iterator, Sequence

import numpy as np

from solvency.arrays import Matrix, Vector
from solvency.errors import InputError, NotApplicable
from solvency.findings import Findings
from solvency.models.base import Part
from solvency.models.convergence import judge_chains
from solvency.models.rjmcmc import diagnostics
from solvency.models.rjmcmc.chain import States
from solvency.models.rjmcmc.comparison import CurveTrial, try_curve
from solvency.models.rjmcmc.counts import count
from solvency.models.rjmcmc.curves import CURVES
from solvency.models.rjmcmc.nested import NestedReserve
from solvency.models.rjmcmc.own_reserve import OwnReserve
from solvency.models.rjmcmc.poisson import draw_counts
from solvency.models.rjmcmc.settings import RjmcmcSettings
from solvency.models.rjmcmc.target import Target, build_target, curve_columns
from solvency.reserving.choices.origins import origin_row
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Block, Record
from solvency.reserving.valuation import columns_reached
from solvency.sampling.streams import Stream
from solvency.triangles.triangle import Triangle

_MOST_RECORDED = 250_000  # draws of a chain; a longer one is judged on every few


class Predictive:
    """`reserve` is the line's chain ladder, carried past the triangle where the curve is."""

    def __init__(self, reserve: ChainLadder, settings: RjmcmcSettings) -> None:
        self.reserve, self._settings, fit = reserve, settings, reserve.fit
        self._priors = _prior_ultimates(fit.triangle, settings)
        self._random_signs = settings.negatives == "random_signs"
        self._tail = settings.tail_years * fit.triangle.periods_per_year
        self.counts = count(reserve, random_signs=self._random_signs)
        self._columns = curve_columns(self.counts, random_signs=self._random_signs)
        self._negative_chances = np.pad(self.counts.negative_chances, (0, self._tail))
        self._signs = 1 - 2 * self._negative_chances
        reached = columns_reached(fit.triangle)[:, None]
        self._ahead = self._signs * (np.arange(len(self._signs)) > reached)

        self._trials: dict[str, CurveTrial] = {}
        self._curve: str = settings.tail_curve
        if self._curve == "auto":
            self._curve = self._best_curve()
        self.target = self._target(self._curve)
        if self._tail:
            self.reserve = reserve.with_tail(self._tail_factors())
        self._cells = self.reserve.fit.future if self._tail else fit.cells
        self.nested: NestedReserve | None = None

    def nest(self, stream: Stream) -> OwnReserve | None:
        """Learn to re-reserve by the model, where asked."""
        if self._settings.rereserve != "model":
            return None
        if self.reserve.fit.judgement.choices & {"tail", "inflation"}:
            raise NotApplicable(
                "The model's own closing reserve knows nothing of the line's tail or inflation. "
                "Use rereserve: chain_ladder."
            )
        self.nested = NestedReserve(self.target, self._cells, self._ahead, stream.child("nested"))
        return OwnReserve(self.reserve, self.nested, self.counts.dispersion)

    def blocks(self, part: Part) -> Iterator[Block]:
        stream, dispersion = part.stream.child(part.number), self.counts.dispersion
        random = stream.child("payments").generator()
        rows, columns = self._cells.rows, self._cells.columns
        stride = 1 + part.count // _MOST_RECORDED
        for states in self.target.chain(stream).batches(part.count, part.block_size):
            counts = draw_counts(states, rows, columns, random)
            amounts = dispersion * self._signs[columns, None]
            if self._random_signs:
                negative = random.random(counts.shape) < self._negative_chances[columns, None]
                amounts = np.where(negative, -dispersion, dispersion)
            yield Block(
                payments=np.multiply(counts, amounts, out=counts),
                factors=self._factors(states) if self.reserve.fit.curve else None,
                record=self._record(states, stride),
            )

    def _record(self, states: States, stride: int) -> Record:
        reserves = self.counts.dispersion * states.expected(self._ahead).sum(axis=0)
        return {
            "reserves": reserves[::stride].copy(),
            "models": states.models[::stride].astype(np.int16),
            "patterns": self._patterns(states, stride),
            "jumps": (np.count_nonzero(np.diff(states.models)), len(states.models) - 1),
        }

    def _patterns(self, states: States, stride: int) -> Matrix:
        """By model and column, the sum over draws of the column's share of the triangle's total."""
        shares, models = states.shares[:, ::stride], states.models[::stride]
        shares = self._signs[:, None] * shares / shares[: len(self.counts.shares)].sum(axis=0)
        count = max(self.target.posterior.models, 1)
        return np.array([np.bincount(models, column, count) for column in shares], np.float64).T

    def findings(self, records: Sequence[Sequence[Record]], totals: Vector) -> Findings:
        def chains(key: str) -> list[Vector]:
            drawn = filter(None, records)
            return [np.concatenate([r[key] for r in blocks], dtype=np.float64) for blocks in drawn]

        dispersion, models = self.counts.dispersion, chains("models")
        jumps, sweeps = np.sum([r["jumps"] for blocks in records for r in blocks], axis=0)
        indices = self._columns[: self.target.posterior.models]
        drawn = np.concatenate(models).astype(np.int64)
        patterns = np.sum([r["patterns"] for blocks in records for r in blocks], axis=0)
        return Findings(
            diagnostics.on_data(self.reserve.fit, self.counts, self._settings),
            diagnostics.on_curve(self._curve, self._trials, indices),
            diagnostics.on_truncation(indices, drawn),
            diagnostics.on_pattern(self._curve, self.counts, self._columns, patterns, drawn),
            Findings(jump_rate=float(jumps / max(sweeps, 1))),
            judge_chains({"Expected reserve": chains("reserves"), "Truncation index": models}),
            diagnostics.on_nesting(self.nested.audit(), dispersion)
            if self.nested
            else diagnostics.on_drift(self.reserve.total, totals),
        )

    def _target(self, curve: str) -> Target:
        return build_target(
            self.counts,
            self._columns,
            curve,
            prior_sizes=None if self._priors is None else self._priors / self.counts.dispersion,
            row_prior_cv=self._settings.row_prior_cv,
            tail_columns=self._tail,
        )

    def _best_curve(self) -> str:
        if not len(self._columns):
            return next(iter(CURVES))  # no column lies on it, so any will do
        for curve in CURVES:
            self._trials[curve] = try_curve(self.counts, self._target(curve), self._ahead)
        return max(CURVES, key=lambda curve: self._trials[curve].adjusted_r_squared)

    def _tail_factors(self) -> Vector:
        """The tail that the posterior expects, which chain-ladder re-reserving starts from."""
        by_column = sum(states.shares @ states.sizes.sum(axis=0) for states in self.target.pilot())
        developed = np.cumsum(self._signs * by_column)[-self._tail - 1 :]
        if developed[0] <= 0:
            raise NotApplicable("The amounts net to nothing or less, so no tail can follow them.")
        return np.asarray(developed[1:] / developed[:-1])

    def _factors(self, states: States) -> Matrix:
        """Each draw's development factors; 1 while nothing has emerged."""
        developed = np.cumsum(self._signs[:, None] * states.shares, axis=0)
        before, after = developed[:-1], developed[1:]
        emerged = np.abs(before) > 1e-12 * np.abs(after)
        return np.divide(after, before, out=np.ones_like(after), where=emerged)


def _prior_ultimates(triangle: Triangle, settings: RjmcmcSettings) -> Vector | None:
    given, key = settings.prior_ultimates, "rjmcmc: prior_ultimates"
    if given is None:
        return None
    if isinstance(given, dict):
        by_row = {origin_row(triangle, label, key): amount for label, amount in given.items()}
        given = tuple(by_row[row] for row in sorted(by_row))
    if len(given) != len(triangle.origins):
        raise InputError(
            f"{key}: {len(given)} are given for {len(triangle.origins)} origins. Give one for "
            f"every origin from {triangle.origins[0]} to {triangle.origins[-1]}."
        )
    return np.array(given)
