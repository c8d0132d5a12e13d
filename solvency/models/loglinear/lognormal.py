"""Model 1 of the dissertation: increments are lognormal, with one variance for all."""

import math

import numpy as np

from solvency.arrays import Keys, Matrix
from solvency.errors import NotApplicable
from solvency.models.loglinear.bayes import BayesModel, BayesSettings, Sample, Sampler
from solvency.models.loglinear.samplers import lognormal_sweeps
from solvency.reserving.methods.chain_ladder import ChainLadder

# Shape and rate of the gamma prior on the precision. A flat prior is the gamma (1, 0).
_PRECISION_PRIORS = {"normal": (0.001, 0.001), "uniform": (1.0, 0.0)}
_ROUNDING = 1e-20  # a sum of squared log errors this small is an exact fit


class BayesLognormal(BayesModel):
    """The variance is uncertain, so a future log is Student-t and its amount has no mean."""

    def __init__(self, reserve: ChainLadder, settings: BayesSettings) -> None:
        super().__init__(reserve, settings)
        data = self.data
        data.require_freedom()
        shape, rate = _PRECISION_PRIORS[settings.priors]
        self.shape = shape + len(data.logs) / 2
        self.rate = rate + float(data.residuals @ data.residuals) / 2
        if self.rate < _ROUNDING:
            raise NotApplicable(
                "The model fits every increment exactly, which leaves uniform priors with no "
                "posterior. Use priors: normal."
            )
        self.information, vectors = np.linalg.eigh(data.information)
        self.axes = np.ascontiguousarray(vectors.T)
        self.estimates = self.axes @ data.coding.T @ data.totals(data.logs) / self.information

    def start(self, rng: np.random.Generator) -> Sampler:
        state = np.array([self.shape / self.rate * math.exp(rng.standard_normal())])

        def advance(count: int) -> Sample:
            terms, precision = np.empty((count, len(self.axes))), np.empty(count)
            lognormal_sweeps(
                rng,
                state,
                self.axes,
                self.information,
                self.estimates,
                self.prior_precision,
                self.shape,
                self.rate,
                terms,
                precision,
            )
            return Sample(effects=self.data.effects(terms.T), precision=precision)

        return advance

    def errors(self, normal: Matrix, keys: Keys, draws: Keys, sample: Sample) -> Matrix:
        assert sample.precision is not None
        return normal * sample.precision**-0.5

    def log_density(self, errors: Matrix, sample: Sample) -> Matrix:
        assert sample.precision is not None
        return (np.log(sample.precision / math.tau) - sample.precision * errors**2) / 2
