"""What a model must provide. The rest, from re-reserving to the report, is shared."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from solvency.arrays import Keys, Vector
from solvency.errors import NotApplicable
from solvency.findings import Findings
from solvency.models.outlook import Outlook
from solvency.reserving.blend.blend import Blend
from solvency.reserving.development import Development
from solvency.reserving.judgement import Choice
from solvency.reserving.methods.chain_ladder import ChainLadder
from solvency.reserving.methods.estimate import Estimate
from solvency.reserving.reserve import Block, Record, Reserve
from solvency.sampling.streams import Stream, positions
from solvency.schema import Schema


class Unhonoured(NotApplicable):
    def __init__(self, keys: str) -> None:
        super().__init__(f"This method cannot honour the line's {keys}.")


class Method:
    """Built from the line's reserve and the method's settings; raises `NotApplicable`.

    A choice of the actuary's that is not in `honours` makes the method not applicable.
    Instances travel to cluster workers, so they must pickle.
    """

    Settings: ClassVar[type[Schema]] = Schema
    honours: ClassVar[frozenset[Choice]] = frozenset()

    blend: Blend | None = None  # where it has one, `reserve` is that blend's first triangle

    def __init__(self, reserve: ChainLadder, settings: Any) -> None:
        self.reserve, self.settings = reserve, settings

    @classmethod
    def on_blend(cls, blend: Blend, settings: Any) -> Self:
        """For a method that honours `select`."""
        model = cls(blend.legs[0].ladder, settings)
        model.blend = blend
        if len(blend.legs) > 1:
            model.join(blend.legs[1].ladder)
        return model

    def join(self, second: ChainLadder) -> None:
        """Take on a blend's second triangle."""
        raise Unhonoured("select, which rests on both paid and incurred claims")

    @property
    def valued(self) -> Reserve:
        """The reserve whose risk it states."""
        return self.blend or self.reserve

    @property
    def fit(self) -> Development:
        return self.reserve.fit


@dataclass(frozen=True, kw_only=True)
class Part:
    """One task: draws `first` to `first + count` of the run. For a sampler, one whole chain."""

    stream: Stream  # of (seed, line name, method)
    number: int
    first: int
    count: int
    block_size: int  # the most draws that a block should hold
    shared: Stream | None = None  # the same for all lines of a synchronous bootstrap
    correlation: float = 1.0  # of its normals with the stream's own: less, for a second triangle

    def blocks(self) -> Iterator[Keys]:
        """The positions of its draws, a block at a time."""
        end = self.first + self.count
        for first in range(self.first, end, self.block_size):
            yield positions(first, min(self.block_size, end - first))


class Simulation(Method, ABC):
    """A model that yields future incremental amounts of `fit.triangle`.

    The shared code adds the actuary's tail and inflation. A model with a tail of its own sets
    `self.reserve = reserve.with_tail(...)`, yields those cells too, and refuses the actuary's.
    """

    honours: ClassVar[frozenset[Choice]] = frozenset({"tail", "inflation"})
    partner: "Simulation | None" = None  # the model of a blend's second triangle
    correlation: float = 1.0  # of the partner's future with its own
    chains: int = 0  # 0 for independent draws; else the number of parts
    finite_mean: bool = True
    near_chain_ladder: bool = False  # if so, draws far from it and from Mack are flagged unstable
    # Cells times draws. Smaller blocks suit the cache, but threads then queue for the interpreter.
    block_cells: int = 2**18

    def prepare(self, stream: Stream) -> Estimate | None:
        """Random work that all parts share. It may give the model's own way to re-reserve."""
        return None

    @abstractmethod
    def simulate(self, part: Part) -> Iterator[Block]:
        """Yield exactly `part.count` draws."""

    def diagnose(self, records: Sequence[Sequence[Record]], totals: Sequence[Vector]) -> Findings:
        """Judge the run, from each part's block records and its draws of the total outstanding."""
        return Findings()


class Formula(Method, ABC):
    """A method that states its distributions and draws nothing."""

    @abstractmethod
    def outlook(self, *, discounted: bool = False) -> Outlook:
        """`discounted` is asked for only where the reserve is."""

    def by_origin(self) -> Sequence[Outlook]:
        return ()

    def findings(self) -> Findings:
        return Findings()
