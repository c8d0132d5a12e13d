"""Where tasks run. Results come back in order, so the figures never depend on the pool."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from solvency.errors import InputError

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
Progress = Callable[[str], None]  # told the name of each piece of work
_REUSED_BYTES = 31 * 2**20  # just under the most that glibc will adapt to


class Pool(Protocol):
    def map(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[_Result]:
        """Lazy and ordered. The function and the tasks must pickle."""


class Inline:
    """Runs each task in the caller's thread."""

    def map(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[_Result]:
        return map(function, tasks)


@dataclass(frozen=True)
class Threads:
    executor: ThreadPoolExecutor
    ahead: int  # tasks in hand, which bounds the memory that unread results hold

    def map(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[_Result]:
        waiting: deque[Future[_Result]] = deque()
        try:
            for task in tasks:
                waiting.append(self.executor.submit(function, task))
                if len(waiting) >= self.ahead:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _reuse_memory() -> None:
    """Spare each block of draws from fetching its pages from the system afresh.

    glibc hands back any array larger than the largest that was freed before. So free a large one:
    it is never written to, and costs nothing under any other allocator.
    """
    np.empty(_REUSED_BYTES, dtype=np.uint8)


@contextmanager
def open_pool(workers: int | None = None, scheduler: str | None = None) -> Iterator[Pool]:
    """Threads on every core by default, or the Dask scheduler at an address."""
    if workers is not None and workers < 1:
        raise InputError(f"workers is {workers}. Give 1 or more, or leave it out for all cores.")
    _reuse_memory()
    if scheduler is not None:
        from solvency.sampling.cluster import open_cluster

        with open_cluster(scheduler) as cluster:
            yield cluster
    elif (threads := workers or _cores()) == 1:
        yield Inline()
    else:
        with ThreadPoolExecutor(threads, thread_name_prefix="solvency") as executor:
            yield Threads(executor, ahead=4 * threads)
