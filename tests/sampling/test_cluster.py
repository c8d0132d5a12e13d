"""The Dask pool, on a real scheduler and workers in processes of their own on loopback."""

import os
import socket
import subprocess
import sys
import time
from functools import partial
from itertools import count, islice

import pytest

import solvency
from solvency import InputError, NotApplicable
from solvency.portfolio.load import load_portfolio
from solvency.runner.run import run_portfolio
from solvency.sampling import cluster
from solvency.sampling.pool import open_pool
from tests.portfolio.files import line, motor, property_line, write

distributed = pytest.importorskip("distributed")

_SCHEDULER = """
import asyncio, distributed
async def serve():
    async with distributed.Scheduler(
        host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0"
    ) as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()
asyncio.run(serve())
"""
_WORKER = """
import asyncio, sys, distributed, solvency
solvency.__version__ = sys.argv[2]
async def serve():
    async with distributed.Worker(
        sys.argv[1], host="127.0.0.1", nthreads=1, dashboard_address="127.0.0.1:0"
    ) as worker:
        print(worker.address, flush=True)
        await worker.finished()
asyncio.run(serve())
"""


class Machines:
    """A scheduler and its workers, in a folder that holds no data."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, script, *arguments):
        process = subprocess.Popen(
            [sys.executable, "-c", script, *arguments],
            cwd=self.folder,
            env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)},
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        self.processes.append(process)
        address = process.stdout.readline().strip()
        assert address.startswith("tcp://127.0.0.1:")
        return process, address

    def add_worker(self, version=solvency.__version__):
        return self.start(_WORKER, self.address, version)[0]


@pytest.fixture
def machines(tmp_path_factory):
    started = Machines(tmp_path_factory.mktemp("machines"))
    try:
        started.scheduler, started.address = started.start(_SCHEDULER)
        yield started
    finally:
        for process in started.processes:
            process.kill()
            process.communicate()


@pytest.fixture
def portfolio(tmp_path):
    return write(tmp_path, line(), property_line(), methods=["odp_bootstrap"], simulations=20_000)


def figures(results):
    return results.model_dump(exclude={"record": {"created"}})


def killing(process, pool, after):
    """The pool, with a process killed once that many tasks have been sent."""
    sent = count()

    def counted(tasks):
        for task in tasks:
            yield task
            if next(sent) == after:
                process.kill()

    class Killing:
        def map(self, function, tasks):
            return pool.map(function, counted(tasks))

    return Killing()


def test_two_workers_give_the_local_figures_even_if_one_is_killed(machines, portfolio):
    first, _ = machines.add_worker(), machines.add_worker()
    local = figures(solvency.run(portfolio))

    assert figures(solvency.run(portfolio, scheduler=machines.address)) == local
    with open_pool(scheduler=machines.address) as pool:
        results = run_portfolio(load_portfolio(portfolio), killing(first, pool, 6)).results

        assert first.poll() is not None and figures(results) == local
        assert list(pool.map(time.sleep, [1.2])) == [None]  # past a check on the workers
        numbers = count()
        assert list(islice(pool.map(abs, numbers), 20)) == list(range(20))
        assert next(numbers) < 30  # tasks are drawn only as results are read
        with pytest.raises(InputError, match="rows of numbers"):
            list(pool.map(solvency.Triangle.from_array, ["text"]))
        with pytest.raises(NotApplicable, match="incurred"):
            list(pool.map(partial(solvency.assess, method="munich"), [motor()]))


def test_a_cluster_without_workers_or_with_another_version_is_refused(machines):
    with pytest.raises(InputError, match="it has no workers"), open_pool(None, machines.address):
        pass

    first = machines.add_worker()
    differ = rf"solvency 0\.0\.1 there and {solvency.__version__} here"
    with pytest.raises(InputError, match=differ), open_pool(None, machines.address) as pool:
        machines.add_worker("0.0.1")  # it joins late, and is left with all the work
        first.kill()
        list(pool.map(abs, range(10)))
    with pytest.raises(InputError, match=f"worker tcp:.*{differ}"):
        open_pool(None, machines.address).__enter__()


def test_losing_every_worker_or_the_scheduler_ends_the_run(machines, portfolio, monkeypatch):
    def lose(process, message):
        with pytest.raises(InputError, match=message), open_pool(None, machines.address) as pool:
            monkeypatch.setattr(cluster, "_PATIENCE", 3.0)
            run_portfolio(load_portfolio(portfolio), killing(process, pool, 0))
        monkeypatch.undo()

    lose(machines.add_worker(), "has had no workers")
    machines.add_worker()
    lose(machines.scheduler, "the cluster failed")


def test_a_scheduler_that_cannot_be_reached(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECTING", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"

        with pytest.raises(InputError, match="it cannot be reached"), open_pool(None, address):
            pass
    with pytest.raises(InputError, match="address is empty"), open_pool(None, " "):
        pass


def test_without_the_extra_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)

    with pytest.raises(InputError, match=r"\.\[cluster\]"), open_pool(None, "unused"):
        pass
