"""Two jobs that share a pool of threads."""

import threading
import time

import pytest

from solvency.sampling.pool import open_pool
from solvency.sampling.turns import in_turns

PATIENCE = 60  # seconds, after which a test fails rather than hangs


def silent(label):
    pass


def test_one_job_works_while_the_other_waits_for_its_tasks():
    started, answered, found = threading.Event(), threading.Event(), []

    def task(_):
        started.set()
        return answered.wait(PATIENCE)

    def waits(pool, step):
        found.extend(pool.map(task, [0]))

    def answers(pool, step):
        found.extend(pool.map(started.wait, [PATIENCE]))
        answered.set()

    with open_pool(2) as pool:
        in_turns(waits, answers, pool, silent)

    assert found == [True, True]


@pytest.mark.parametrize("workers", [1, 3])
def test_the_jobs_never_run_at_once_and_each_gets_its_own_results(workers):
    running, crowds, found, steps = [], [], {}, []

    def job(name):
        def run(pool, step):
            for number in range(20):
                step(name)
                running.append(name)
                time.sleep(0.001)  # lets any other thread run
                crowds.append(len(running))
                running.remove(name)
                found[name, number] = list(pool.map(name.__mul__, range(number)))

        return run

    with open_pool(workers) as pool:
        in_turns(job("a"), job("b"), pool, steps.append)

    assert set(crowds) == {1} and sorted(steps) == ["a"] * 20 + ["b"] * 20
    assert found == {(x, n): [x * k for k in range(n)] for x in "ab" for n in range(20)}


def test_the_error_of_the_second_jobs_first_bad_task_is_raised():
    def second(pool, step):
        list(pool.map(int, ["1", "one", "two"]))

    with open_pool(2) as pool, pytest.raises(ValueError, match="one"):
        in_turns(lambda pool, step: None, second, pool, silent)


def test_ctrl_c_is_answered_at_once_and_ends_the_other_job_and_its_waiting_tasks():
    release, ended, begun, went_on = threading.Event(), threading.Event(), [], []

    def task(number):
        begun.append(number)
        release.wait(PATIENCE)

    def second(pool, step):
        try:
            list(pool.map(task, range(10)))
            went_on.append("with its results")
        except Exception:
            went_on.append("as if a method had failed")
        finally:
            ended.set()

    def interrupted(pool, step):
        while not begun:
            step("")
        raise KeyboardInterrupt

    with open_pool(2) as pool:
        with pytest.raises(KeyboardInterrupt):
            in_turns(interrupted, second, pool, silent)
        assert not ended.is_set()
        release.set()

    assert ended.wait(PATIENCE) and not went_on and set(begun) <= {0, 1}
