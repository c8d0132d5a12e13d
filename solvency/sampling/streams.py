"""Keyed random streams: the same key gives the same numbers on any thread or machine."""

import hashlib
from dataclasses import dataclass

import numpy as np

from solvency.arrays import Keys

GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # the step of SplitMix64


@dataclass(frozen=True)
class Stream:
    """A source of random numbers named by a path such as (seed, line, method, chain)."""

    path: tuple[int | str, ...]

    def child(self, *names: int | str) -> "Stream":
        return Stream((*self.path, *names))

    @property
    def key(self) -> int:
        """64 bits that depend on the whole path, and on nothing else."""
        text = "\0".join(map(str, self.path)).encode(errors="backslashreplace")
        return int.from_bytes(hashlib.blake2b(text, digest_size=8).digest(), "little")

    def generator(self) -> np.random.Generator:
        """A sequential generator, for samplers. It can be passed into a kernel."""
        return np.random.Generator(np.random.PCG64(self.key))


def positions(first: int, count: int) -> Keys:
    """Where draws `first` to `first + count` lie in every key's sequence."""
    return np.arange(first, first + count, dtype=np.uint64) * GOLDEN
