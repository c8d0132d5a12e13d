"""Model 2 of the dissertation: increments are exponential, with the effects on the log mean."""

from collections.abc import Sequence

import numpy as np

from solvency.arrays import Keys, Matrix
from solvency.models.loglinear.bayes import BayesModel, Sample, Sampler
from solvency.models.loglinear.samplers import exponential_sweeps
from solvency.reserving.reserve import Record
from solvency.sampling.variates import gammas


class BayesExponential(BayesModel):
    """An effect that rests on one increment makes the mean of its cells infinite.

    Normal priors bound that mean only by their own variance, so it is treated as infinite too.
    """

    def start(self, rng: np.random.Generator) -> Sampler:
        data, split = self.data, len(self.data.origins)
        amounts = np.zeros((split, len(data.developments)))
        amounts[data.observed[0], data.observed[1] - split] = np.exp(data.logs)
        transposed = np.ascontiguousarray(amounts.T)
        counts = data.totals(np.ones(len(data.logs)))
        state = data.least_squares + rng.standard_normal(data.size)

        def advance(count: int) -> Sample:
            effects = np.empty((count, data.size))
            accepted = exponential_sweeps(
                rng,
                state[:split],
                state[split:],
                amounts,
                transposed,
                counts,
                self.prior_precision,
                effects,
            )
            moves = {"accepted": accepted, "proposed": effects.size}
            return Sample(effects=np.ascontiguousarray(effects.T), record=moves)

        return advance

    def errors(self, normal: Matrix, keys: Keys, draws: Keys, sample: Sample) -> Matrix:
        ones = np.ones(len(keys))
        return np.log(gammas(keys, draws, ones[:, None], ones, normal))

    def log_density(self, errors: Matrix, sample: Sample) -> Matrix:
        return errors - np.exp(errors)

    def sampler_diagnostics(self, records: Sequence[Record]) -> Record:
        accepted, proposed = (sum(r[key] for r in records) for key in ("accepted", "proposed"))
        return {"acceptance_rate": accepted / proposed}
