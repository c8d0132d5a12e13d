"""A pool on a Dask scheduler. A task carries all its data, so workers need no shared disk."""

import logging
import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar

from solvency.errors import InputError
from solvency.extras import how_to_install

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
_Versions = dict[str, str]

_MUST_MATCH = ("solvency", "numpy", "numba", "scipy")  # another release could give other figures
_AHEAD = 4  # tasks in hand for each thread, which bounds the memory that unread results hold
# In seconds.
_CONNECTING = 5.0
_PATIENCE = 30.0  # with a silent scheduler, or with none of its workers left
_CHECK_EVERY = 1.0


class _Unusable(BaseException):
    """The cluster failed. No `except Exception` on the way out may blame a method for it."""


@contextmanager
def open_cluster(address: str) -> Iterator["_Cluster"]:
    """Raises `InputError` where the cluster cannot be used, at the start or later on."""
    try:
        import distributed
    except ImportError:
        raise InputError(f"A scheduler needs Dask. {how_to_install('cluster')}") from None
    with _quiet():
        client = _connect(distributed, address)
        try:
            cluster = _Cluster(client, _worker_side(), _versions())
            cluster.check_workers()
            yield cluster
        except _Unusable as failure:
            raise InputError(f"Scheduler {address}: {failure}") from None
        finally:
            with suppress(Exception):  # the scheduler may be gone
                client.close(timeout=_CONNECTING)


def _connect(distributed: Any, address: str) -> Any:
    if not address.strip():
        raise InputError("The scheduler's address is empty. Give it as tcp://HOST:PORT.")
    try:
        return distributed.Client(address, timeout=_CONNECTING, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"Scheduler {address}: it cannot be reached ({_brief(error)}). Start it with "
            "`dask scheduler`, and give the address that it prints, as tcp://HOST:PORT."
        ) from None


@dataclass(frozen=True)
class _Cluster:
    client: Any
    work: Callable[[_Versions, bytes], tuple[str, Any]]
    versions: _Versions

    def check_workers(self) -> None:
        """Each task checks again, since a worker may join later."""
        idle = pickle.dumps((str, ""))
        with _talking():
            answers = self.client.run(self.work, self.versions, idle, callback_timeout=_PATIENCE)
        if not answers:
            raise _Unusable("it has no workers. Start some with `dask worker ADDRESS`.")
        for worker, answer in answers.items():
            self._opened(answer, f"worker {worker}")

    def map(
        self, function: Callable[[_Task], _Result], tasks: Iterable[_Task]
    ) -> Iterator[_Result]:
        ahead = _AHEAD * max(1, self._threads())
        waiting: deque[Any] = deque()
        try:
            for task in tasks:
                # As bytes, Dask does not look inside, and the scheduler need not have Solvency.
                parcel = pickle.dumps((function, task))
                with _talking():
                    waiting.append(self.client.submit(self.work, self.versions, parcel, pure=False))
                if len(waiting) >= ahead:
                    yield self._opened(self._answer(waiting.popleft()), "a worker")
            while waiting:
                yield self._opened(self._answer(waiting.popleft()), "a worker")
        finally:
            for future in waiting:
                future.release()

    def _answer(self, future: Any) -> Any:
        """Dask gives a dead worker's task to another, and would wait for ever for that other."""
        from distributed import wait

        staffed = time.monotonic()
        while time.monotonic() - staffed < _PATIENCE:
            with _talking(), suppress(TimeoutError), self.client.as_current():
                wait(future, timeout=_CHECK_EVERY)
                return future.result(timeout=_PATIENCE)
            if self._threads():
                staffed = time.monotonic()
        raise _Unusable(
            f"it has had no workers for {_PATIENCE:g} seconds. Start some with "
            "`dask worker ADDRESS`, and run again."
        )

    def _threads(self) -> int:
        with _talking():
            return int(sum(self.client.nthreads(callback_timeout=_PATIENCE).values()))

    def _opened(self, answer: tuple[str, Any], who: str) -> Any:
        kind, content = answer
        if kind == "versions":
            differences = "; ".join(
                f"{name} {content[name]} there and {version} here"
                for name, version in self.versions.items()
                if content[name] != version
            )
            raise _Unusable(
                f"the versions on {who} differ: {differences}. Install the same on every "
                "machine, and restart the workers."
            )
        if kind == "error":
            raise pickle.loads(content)
        return pickle.loads(content)


def _versions() -> _Versions:
    return {name: import_module(name).__version__ for name in _MUST_MATCH}


def _worker_side() -> Callable[[_Versions, bytes], tuple[str, Any]]:
    """A nested function is sent as code, so it runs on a worker with another Solvency, or none."""

    def solvency_task(expected: dict[str, str], parcel: bytes) -> tuple[str, Any]:
        found = dict.fromkeys(expected, "missing")
        for name in expected:
            with suppress(ImportError, AttributeError):
                found[name] = import_module(name).__version__
        if found != expected:
            return "versions", found
        function, task = pickle.loads(parcel)
        try:
            result = function(task)
        except Exception as error:
            return "error", pickle.dumps(error)
        return "result", pickle.dumps(result)

    return solvency_task


@contextmanager
def _talking() -> Iterator[None]:
    """A task's own errors come back as answers, so any that is raised is the cluster's."""
    from asyncio import CancelledError

    try:
        yield
    except (Exception, CancelledError) as error:
        raise _Unusable(
            f"the cluster failed during the work ({_brief(error)}). Look at the logs of the "
            "scheduler and its workers, and run again."
        ) from None


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask would log a traceback for each fault that is reported here in a sentence."""
    logger = logging.getLogger("distributed")
    loggers = {one: one.level for one in (logger, logger.getChild("client"))}
    for one in loggers:
        one.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions|Sending large graph")
            yield
    finally:
        for one, level in loggers.items():
            one.setLevel(level)


def _brief(error: BaseException) -> str:
    """Dask's own words, as far as the end of their first sentence."""
    return " ".join(str(error).split()).split(". ")[0][:200].rstrip(".") or type(error).__name__
