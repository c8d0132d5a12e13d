"""What a method must provide. The rest, from re-reserving to the report, is shared."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from solvency.arrays import Matrix, Vector
from solvency.models.laws import Law
from solvency.models.streams import Stream
from solvency.reserving.chain_ladder import ChainLadder
from solvency.reserving.judgement import Choice
from solvency.results.stored import Exhibit
from solvency.schema import Schema

Record = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What a method has to say beside its figures."""

    warnings: tuple[str, ...] = ()
    flags: tuple[Literal["unstable", "not_converged", "outside_calibration"], ...] = ()
    diagnostics: Mapping[str, Any] = field(default_factory=dict)  # plain, finite JSON values
    exhibits: tuple[Exhibit, ...] = ()


class Method:
    """Built from the line's chain ladder and the method's settings; raises `NotApplicable`.

    A choice of the actuary's that is not in `honours` makes the method not applicable.
    Instances travel to cluster workers, so they must pickle.
    """

    Settings: ClassVar[type[Schema]] = Schema
    honours: ClassVar[frozenset[Choice]] = frozenset()

    def __init__(self, fit: ChainLadder, settings: Any) -> None:
        self.fit = fit


@dataclass(frozen=True, kw_only=True)
class Part:
    """One task: draws `first` to `first + count` of the run. For a sampler, one whole chain."""

    stream: Stream  # of (seed, line name, method)
    number: int
    first: int
    count: int
    block_size: int  # the most draws that a block should hold
    shared: Stream | None = None  # the same for all lines of a synchronous bootstrap


@dataclass(frozen=True, kw_only=True)
class Block:
    """Consecutive draws, one to a column."""

    # A row for each of `fit.cells`, or for each of `fit.future` where the model has its own tail.
    payments: Matrix
    # Development factors of each draw, for refitting a tail curve.
    factors: Matrix | None = None
    # By origin, the model's own estimate in twelve months of the payments then still to come.
    closing_reserve: Matrix | None = None
    # Small summaries or thinned traces for `diagnose`: all of them are kept.
    record: Record = field(default_factory=dict)


class Simulation(Method, ABC):
    """A model that yields future incremental amounts of `fit.triangle`.

    The shared code adds the actuary's tail and inflation. A model with a tail of its own sets
    `self.fit = fit.with_tail(...)`, yields those cells too, and refuses the actuary's.
    """

    honours: ClassVar[frozenset[Choice]] = frozenset({"tail", "inflation"})
    chains: int = 0  # 0 for independent draws; else the number of parts
    finite_mean: bool = True
    near_chain_ladder: bool = False  # if so, draws far from it and from Mack are flagged unstable
    # By origin, today's future payments by the method that gives `Block.closing_reserve`.
    opening_reserve: Vector | None = None

    def prepare(self, stream: Stream) -> None:
        """Random work that all parts share, such as a pilot run. Called once, before them."""

    @abstractmethod
    def simulate(self, part: Part) -> Iterator[Block]:
        """Yield exactly `part.count` draws."""

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        """Judge the run, from each part's block records and its draws of the total outstanding."""
        return Findings()


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """Distributions of the outstanding amount, to be measured from `opening_reserve`."""

    opening_reserve: float
    ultimate: Law
    one_year: Law
    later_years: tuple[Law, ...] = ()  # the loss of each year after the first, around zero


class Formula(Method, ABC):
    """A method that states its distributions and draws nothing."""

    @abstractmethod
    def outlook(self, *, discounted: bool = False) -> Outlook:
        """`discounted` is asked for only where `fit.discounted` exists."""

    def by_origin(self) -> Sequence[Outlook]:
        return ()

    def findings(self) -> Findings:
        return Findings()


class Estimate(Method, ABC):
    """A method that gives a reserve and no distribution."""

    @abstractmethod
    def ultimates(self) -> Vector:
        """By origin, for whole origin periods."""

    def findings(self) -> Findings:
        return Findings()
