"""A town cut into districts, on executors that work and that fail."""

import multiprocessing
import os
from concurrent.futures import Executor, Future, ProcessPoolExecutor

import pytest

from tests.solver.fleet.cases import CITY, case, walks
from tests.towns import grid

STREETS = case(grid(13, 13), shift_hours=0.8).marked(range(12), frequency=2)


def cut(**control):
    return STREETS.solve(2000, params=CITY, workers=2, **control)


@pytest.fixture(scope="module")
def in_threads():
    return cut()


def test_districts_improve_the_first_plan(in_threads):
    assert STREETS.rank(in_threads) < STREETS.rank(STREETS.solve(0))


def test_a_dask_cluster_gives_the_same_plan(in_threads, caplog, tmp_path):
    from dask.distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    local["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster, Client(cluster) as to:
        assert walks(cut(executor=to.get_executor())) == walks(in_threads)
    assert "The executor failed" not in caplog.text


def test_a_killed_worker_costs_nothing(in_threads, caplog):
    class Dying(ProcessPoolExecutor):
        def submit(self, function, *arguments):
            return super().submit(os._exit, 1)

    with Dying(1, multiprocessing.get_context("spawn")) as executor:
        assert walks(cut(executor=executor)) == walks(in_threads)
    assert "The executor failed" in caplog.text


def test_an_executor_that_refuses_tasks_costs_nothing(in_threads):
    class Closed(Executor):
        def submit(self, function, *arguments):
            raise RuntimeError("cannot schedule new futures after shutdown")

    assert walks(cut(executor=Closed())) == walks(in_threads)


def test_stopping_does_not_wait_for_an_executor_that_hangs():
    futures = []

    class Hanging(Executor):
        def submit(self, function, *arguments):
            futures.append(Future())
            return futures[-1]

    solution = cut(executor=Hanging(), stop=lambda: bool(futures))
    assert STREETS.rank(solution) <= STREETS.rank(STREETS.solve(0))
    assert all(future.cancelled() for future in futures)
