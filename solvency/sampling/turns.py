"""Two jobs on one pool of threads, so that one measures its draws while the other's are drawn.

They take turns: a job runs until it waits for the pool or ends a step. So they never run Python
side by side, and may share whatever they could share one after the other.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from threading import Condition, get_ident
from typing import Any, TypeVar

from solvency.sampling.pool import Pool, Progress, Threads

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
Job = Callable[[Pool, Progress], None]


def in_turns(first: Job, second: Job, pool: Pool, step: Progress) -> None:
    """Where both raise, the error is the first's. Any other kind of pool takes them in order.

    They must not both wait for the pool within one `cached_property`, which Python 3.11 locks.
    """
    if not isinstance(pool, Threads):
        first(pool, step)
        second(pool, step)
        return
    turns, helper = _Turns(pool, step), ThreadPoolExecutor(1, thread_name_prefix="solvency-turns")
    try:
        beside = helper.submit(turns.run, second)
        turns.run(first)
        beside.result()
    finally:
        # After Ctrl-C or an error, the second job ends when it next asks for its turn.
        turns.stop()
        helper.shutdown(wait=False)


class _Stopped(BaseException):
    """Not an `Exception`, which a job might take for a failed method and carry on."""


class _Turns:
    """The pool as the jobs see it."""

    def __init__(self, pool: Threads, step: Progress) -> None:
        self._executor, self._step = pool.executor, step
        self._changed, self._stopped = Condition(), False
        self._queue: deque[int] = deque()  # of threads; the first has the turn
        self._in_hand: dict[int, list[Future[Any]]] = {}  # each thread's tasks

    def run(self, job: Job) -> None:
        self._take()
        try:
            job(self, self._next_step)
        finally:
            self._give()

    def map(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[_Result]:
        """All tasks are handed over at once, since the next turn may be long in coming."""
        with self._changed:
            self._end_if_stopped()
            futures: list[Future[_Result]] = self._in_hand.setdefault(get_ident(), [])
            futures.extend(self._executor.submit(function, task) for task in tasks)
        self._give()
        wait(futures, return_when=FIRST_EXCEPTION)
        self._take()
        try:
            yield from (future.result() for future in futures)
        finally:
            with self._changed:
                _cancel(self._in_hand.pop(get_ident()))

    def stop(self) -> None:
        with self._changed:
            self._stopped = True
            for futures in self._in_hand.values():
                _cancel(futures)
            self._changed.notify_all()

    def _next_step(self, label: str) -> None:
        self._give()
        self._take()
        self._step(label)

    def _take(self) -> None:
        with self._changed:
            self._queue.append(get_ident())
            self._changed.wait_for(lambda: self._stopped or self._queue[0] == get_ident())
            self._end_if_stopped()

    def _give(self) -> None:
        with self._changed:
            if get_ident() in self._queue:  # not if it was interrupted while it waited
                self._queue.remove(get_ident())
            self._changed.notify_all()

    def _end_if_stopped(self) -> None:
        if self._stopped:
            raise _Stopped


def _cancel(futures: list[Future[Any]]) -> None:
    for future in futures:
        future.cancel()
