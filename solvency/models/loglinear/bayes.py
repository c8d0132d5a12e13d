"""What the two Bayesian models share: their settings, and the way from a chain to payments."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solvency.arrays import Indices, Keys, Matrix, Vector
from solvency.findings import Findings
from solvency.models.base import Part, Simulation
from solvency.models.convergence import judge_chains
from solvency.models.loglinear import diagnostics
from solvency.models.loglinear.log_triangle import log_triangle
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.reserve import Block, Record
from solvency.sampling.streams import Stream
from solvency.sampling.variates import cell_keys, normals
from solvency.schema import Count, Number, Schema

_MOST_KEPT = 5_000  # draws of one chain that the diagnostics use
_MOST_KEPT_CELLS = 5_000_000  # fewer draws on a large triangle, whose replicas cost more


class BayesSettings(Schema):
    priors: Literal["normal", "uniform"] = "normal"
    prior_variance: Annotated[Number, Field(ge=1)] = 100.0
    chains: Annotated[Count, Field(ge=1, le=16)] = 4
    burn_in: Annotated[Count, Field(ge=0, le=100_000)] = 1_000

    @model_validator(mode="after")
    def _variance_needs_normal_priors(self) -> Self:
        if self.priors == "uniform" and self.prior_variance != 100.0:
            raise ValueError("uniform priors have no variance: remove prior_variance")
        return self


@dataclass(frozen=True, kw_only=True)
class Sample:
    """Consecutive draws of the parameters, one to a column."""

    effects: Matrix
    precision: Vector | None = None  # of the log errors, where the model estimates one
    record: Record = field(default_factory=dict)

    def at(self, draws: slice) -> "Sample":
        precision = None if self.precision is None else self.precision[draws].copy()
        return Sample(effects=self.effects[:, draws].copy(), precision=precision)


Sampler = Callable[[int], Sample]  # gives that many more draws


class BayesModel(Simulation):
    """Log increment = intercept + origin effect + development effect + an error of some kind."""

    Settings = BayesSettings
    honours = Simulation.honours | {"exclude", "latest_years"}
    finite_mean = False

    def __init__(self, reserve: ChainLadder, settings: BayesSettings) -> None:
        super().__init__(reserve, settings)
        self.chains = settings.chains
        self.prior_precision = 1 / settings.prior_variance if settings.priors == "normal" else 0.0
        self.data = log_triangle(self.fit)

    @abstractmethod
    def start(self, rng: np.random.Generator) -> Sampler:
        """A new chain, from a point more scattered than the posterior."""

    @abstractmethod
    def errors(self, normal: Matrix, keys: Keys, draws: Keys, sample: Sample) -> Matrix:
        """Log errors from standard normals, a row a cell. `keys` start any further numbers."""

    @abstractmethod
    def log_density(self, errors: Matrix, sample: Sample) -> Matrix:
        """Of each log error."""

    def sampler_diagnostics(self, records: Sequence[Record]) -> Record:
        """From the records of every sample drawn after the burn-in."""
        return {}

    def simulate(self, part: Part) -> Iterator[Block]:
        chain = self.start(part.stream.child("chain", part.number).generator())
        process = self._noise(part.stream.child("process"), self.data.future)
        replicas = self._noise(part.stream.child("replicas"), self.data.observed)
        for done in range(0, self.settings.burn_in, part.block_size):
            chain(min(part.block_size, self.settings.burn_in - done))
        kept = min(_MOST_KEPT, max(500, _MOST_KEPT_CELLS // len(self.data.logs)))
        stride = max(1, math.ceil(part.count / kept))
        for number, draws in enumerate(part.blocks()):
            sample = chain(len(draws))
            payments = self.data.payments(sample.effects, process(draws, sample))
            thin = slice(-number * part.block_size % stride, None, stride)
            few = sample.at(thin)
            trace = self._trace(few, replicas(draws[thin].copy(), few), payments[:, thin])
            yield Block(payments=payments, record={"trace": trace, "sampler": sample.record})

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        chains = [_joined([block["trace"] for block in chain]) for chain in records if chain]
        pooled = _joined(chains)
        parameters = diagnostics.parameters(self.fit, self.data, chains)
        return Findings(
            self.data.findings(np.concatenate(totals), self.reserve.total),
            judge_chains({"Total outstanding": totals, **parameters}),
            diagnostics.posterior(parameters),
            diagnostics.information_criterion(pooled["deviance"], self._plug_in_deviance(pooled)),
            diagnostics.predictive_checks(self.fit, self.data, pooled["exceeds"]),
            diagnostics.calendar_years(self.reserve, pooled["by_year"]),
            **self.sampler_diagnostics([block["sampler"] for chain in records for block in chain]),
        )

    def _noise(self, stream: Stream, places: Indices) -> Callable[[Keys, Sample], Matrix]:
        """The source of log errors for some cells."""
        rows, columns = self.data.cells(places)
        # Counted from the newest origin, a cell keeps its numbers when the triangle grows.
        cells = (len(self.fit.triangle.origins) - 1 - rows, columns)
        keys, further = cell_keys(stream, *cells), cell_keys(stream.child("further"), *cells)

        def draw(draws: Keys, sample: Sample) -> Matrix:
            normal = np.empty((len(keys), len(draws)))
            normals(keys, draws, normal)
            return self.errors(normal, further, draws, sample)

        return draw

    def _trace(self, sample: Sample, errors: Matrix, payments: Matrix) -> Record:
        """What the diagnostics need of the kept draws, which run along each array's last axis."""
        data = self.data
        replica = data.fitted(sample.effects) + errors
        with np.errstate(over="ignore"):  # an infinite replica rightly exceeds the data
            excess = np.exp(replica) - np.exp(data.logs)[:, None]
        firsts = np.unique(data.observed[0], return_index=True)[1]
        by_origin = np.add.reduceat(excess, firsts)
        trace = {
            "effects": sample.effects,
            "deviance": self._deviance(sample),
            "exceeds": np.vstack([by_origin, by_origin.sum(axis=0)]) > 0,
            "by_year": diagnostics.by_year(self.fit, payments),
        }
        return trace if sample.precision is None else {**trace, "precision": sample.precision}

    def _deviance(self, sample: Sample) -> Vector:
        """On the scale of the amounts, so that the two models can be compared."""
        logs = self.data.logs
        errors = logs[:, None] - self.data.fitted(sample.effects)
        jacobian = (logs + self.data.centre).sum()
        return np.asarray(2 * (jacobian - self.log_density(errors, sample).sum(axis=0)))

    def _plug_in_deviance(self, trace: Record) -> float:
        means = {
            name: trace[name].mean(axis=-1, keepdims=True)
            for name in ("effects", "precision")
            if name in trace
        }
        return float(self._deviance(Sample(**means))[0])


def _joined(traces: Sequence[Record]) -> Record:
    return {name: np.concatenate([t[name] for t in traces], axis=-1) for name in traces[0]}
