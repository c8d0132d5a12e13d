"""The bootstrap of the over-dispersed Poisson model, after England and Verrall (1999, 2006)."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from solvency.arrays import Indices, Keys, Mask, Matrix, Vector, quotient
from solvency.compiled import kernel
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.messages import Message
from solvency.models.base import Part, Simulation
from solvency.models.bootstrap.odp_fit import fit_odp
from solvency.models.bootstrap.residuals import Noise
from solvency.models.mack_process import drawn_starts
from solvency.reserving.judgement import CHOICES
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.rereserving import project
from solvency.reserving.reserve import Block, Record
from solvency.results.stored import exhibit
from solvency.sampling.variates import gammas
from solvency.schema import Schema

# Pseudo data are drawn again where the amounts behind a factor fall below this share of their
# fitted size. The factor divides by them, and would otherwise have no finite variance.
_LEAST_VOLUME = 0.1
_ATTEMPTS = 200


@kernel
def _refit(
    noise: Matrix,
    centres: Vector,
    spreads: Vector,
    rows: Indices,
    steps: Indices,
    fitted: Matrix,
    latest: Matrix,
    factors: Matrix,
) -> Mask:
    """The chain ladder on pseudo increments `centres + spreads * noise`; and the draws it fails.

    `steps` is -1 for a cell whose link ratio does not count. `fitted` holds each step's factor
    and volume, the latter zero where the factor is not estimated again.
    """
    count = noise.shape[1]
    volumes, failed = np.zeros(factors.shape), np.zeros(count, dtype=np.bool_)
    for cell in range(len(rows)):
        row, step, centre, spread = rows[cell], steps[cell], centres[cell], spreads[cell]
        if step < 0:
            for draw in range(count):
                latest[row, draw] += centre + spread * noise[cell, draw]
        else:
            for draw in range(count):
                before, amount = latest[row, draw], centre + spread * noise[cell, draw]
                volumes[step, draw] += before
                factors[step, draw] += amount
                latest[row, draw] = before + amount
    for step in range(len(factors)):
        factor, volume = fitted[0, step], fitted[1, step]
        if volume == 0:
            for draw in range(count):
                factors[step, draw] = factor
        else:
            share = 1 / volume
            for draw in range(count):
                failed[draw] |= volumes[step, draw] * share < _LEAST_VOLUME
                factors[step, draw] = 1 + factors[step, draw] / volumes[step, draw]
    return failed


class OdpSettings(Schema):
    scale: Literal["by_development", "constant"] = "by_development"
    pseudo_data: Literal["residuals", "gamma", "lognormal"] = "residuals"


class OdpBootstrap(Simulation):
    Settings = OdpSettings
    honours = frozenset(CHOICES)
    near_chain_ladder = True
    block_cells = 2**17  # it holds the past cells too

    def __init__(self, reserve: ChainLadder, settings: OdpSettings) -> None:
        super().__init__(reserve, settings)
        fit = reserve.fit
        self._odp = odp = fit_odp(fit, by_development=settings.scale == "by_development")
        observed, inside = ~np.isnan(fit.triangle.values), slice(fit.tail_start)
        self._rows, self._columns = map(np.ascontiguousarray, np.nonzero(observed))
        self._means, self._scales = odp.means[observed], odp.scales[self._columns]
        self._spreads = np.sqrt(self._scales * np.abs(self._means))

        ratios = fit.triangle.linked
        counted = np.where(fit.ratios_used.any(axis=0), fit.ratios_used, ratios)
        leads = np.hstack([np.zeros_like(observed[:, :1]), counted])[observed]
        self._steps = np.where(leads, self._columns - 1, -1)
        volumes = (odp.means.cumsum(axis=1)[:, :-1] * counted).sum(axis=0)
        relevant = reserve.needed[inside] | (fit.curve is not None) | reserve.on_premium.any()
        self._fitted = np.array([fit.factors[inside], volumes * relevant])

    def simulate(self, part: Part) -> Iterator[Block]:
        cells = self.fit.cells
        attempts: list[Noise] = []
        future = Noise(part, self._odp.residuals, cells.rows, cells.columns, "future")
        scales = self._odp.scales[cells.columns]
        for draws in part.blocks():
            latest, factors, redrawn = self._pseudo_fits(part, attempts, draws, 0)
            if self.reserve.on_premium.any():
                factors = np.maximum(factors, self.fit.least_factors[: len(factors), None])
            means = np.empty((len(cells), len(draws)))
            starts, _ = drawn_starts(self.reserve, latest, factors, part.stream, draws)
            project(starts, factors, cells.rows, cells.columns, means)
            payments = gammas(future.gamma_keys, draws, means, scales, future.normals(draws))
            yield Block(payments=payments, factors=factors, record={"redrawn": redrawn})

    def _pseudo_fits(
        self, part: Part, attempts: list[Noise], draws: Keys, attempt: int
    ) -> tuple[Matrix, Matrix, int]:
        """Pseudo latest amounts and factors, and how many draws needed another attempt."""
        if attempt == _ATTEMPTS:
            raise NotApplicable(
                "Nearly every pseudo triangle has a column that sums to about zero, so its "
                "factors cannot be estimated. The data are too volatile for the ODP bootstrap."
            )
        if attempt == len(attempts):
            attempts.append(Noise(part, self._odp.residuals, self._rows, self._columns, attempt))
        noise, centres, spreads = self._pseudo_increments(attempts[attempt], draws)
        latest = np.zeros((len(self.reserve.paid), len(draws)))
        factors = np.zeros((self.fit.tail_start, len(draws)))
        failed = _refit(
            noise, centres, spreads, self._rows, self._steps, self._fitted, latest, factors
        )
        if failed.any():
            again = self._pseudo_fits(part, attempts, draws[failed], attempt + 1)
            latest[:, failed], factors[:, failed], _ = again
        return latest, factors, int(np.count_nonzero(failed))

    def _pseudo_increments(self, source: Noise, draws: Keys) -> tuple[Matrix, Vector, Vector]:
        """As noise, with the centre and spread of each cell."""
        means, none = self._means, np.zeros_like(self._means)
        if self.settings.pseudo_data == "residuals":
            return source.residuals(draws), means, self._spreads
        normal = source.normals(draws)
        if self.settings.pseudo_data == "gamma":
            drawn = gammas(source.gamma_keys, draws, means[:, None], self._scales, normal)
            return drawn, none, none + 1
        variances = np.log1p(quotient(self._scales, np.abs(means)))[:, None]
        return np.exp(np.sqrt(variances) * normal - variances / 2), none, means

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        redrawn = sum(record["redrawn"] for part in records for record in part)
        warning = (
            f"{redrawn:,} of {sum(map(len, totals)):,} pseudo triangles were drawn again, since "
            f"the amounts behind a factor fell below {_LEAST_VOLUME:.0%} of their fitted size."
        )
        odp, title = self._odp, "Root of the ODP scale by development period"
        columns = {"Development": "count", "Root of scale": "number"}
        return Findings(
            *odp.messages,
            Message("pseudo_data_redrawn", warning) if redrawn else None,
            exhibit(title, columns, enumerate(np.sqrt(odp.scales).tolist(), 1), chart="line"),
            **self.settings.model_dump(),
            scales=odp.scales.tolist(),
            degrees_of_freedom=odp.degrees_of_freedom,
            redrawn=redrawn,
        )
