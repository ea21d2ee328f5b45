"""BLAS's threads during and after solves, whichever threads solve or hold a limit."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from queue import SimpleQueue
from types import SimpleNamespace

import pytest
import threadpoolctl
from threadpoolctl import threadpool_info, threadpool_limits

import pathfollow_cli as pf
from pathfollow_cli.runtime import threads
from pathfollow_cli.runtime.threads import ThreadPool, serial_blas

MODEL = pf.Model([3, 5], [[3, 2], [1, 2]], row_upper=[18, 12], maximize=True)


@contextmanager
def elsewhere():
    """Calls functions on one other thread, which stays alive between calls."""
    with ThreadPoolExecutor(1) as pool:
        yield lambda function, *arguments: pool.submit(function, *arguments).result(60)


def limits():
    """Of the libraries that NumPy and SciPy use; other packages bring a serial BLAS with them."""
    pools = (pool for pool in threadpool_info() if pool["user_api"] == "blas")
    return {pool["num_threads"] for pool in pools if pool.get("threading_layer") == "pthreads"}


def limits_in_a_solve():
    seen = set()
    pf.solve(MODEL, pf.Options(presolve=False), callback=lambda step: seen.update(limits()))
    return seen


@pytest.fixture
def two_threads():
    """BLAS has two threads, and no thread holds a limit."""
    pf.solve(MODEL)
    if not limits():
        pytest.skip("needs a BLAS with one limit for the whole process")
    with elsewhere() as call:  # Control of the limit ends with the thread.
        limit = call(threadpool_limits, 2, "blas")
    assert limits() == {2}
    yield
    with elsewhere() as call:
        call(limit.restore_original_limits)


@pytest.mark.usefixtures("two_threads")
class TestSharedLimit:
    def test_the_last_solve_to_end_restores_it(self):
        with elsewhere() as call, ExitStack() as first:
            call(first.enter_context, serial_blas())
            with serial_blas():
                call(first.close)
                assert limits() == {1}
            assert limits() == {2}

    def test_another_thread_can_set_it_after_a_solve(self):
        assert limits_in_a_solve() == {1}
        with elsewhere() as call, ExitStack() as block:
            call(lambda: block.enter_context(threadpool_limits(3, "blas")))
            during = limits()
            call(block.close)
        assert (during, limits()) == ({3}, {2})

    def test_a_limit_held_by_another_thread_gives_way_and_comes_back(self):
        with threadpool_limits(3, "blas"), elsewhere() as call:
            assert call(limits_in_a_solve) == {1}
            assert limits() == {3}
        assert limits() == {2}

    def test_a_limit_lifted_during_a_solve_does_not_come_back(self):
        with elsewhere() as call, ExitStack() as solve:
            with threadpool_limits(3, "blas"):
                call(solve.enter_context, serial_blas())
            call(solve.close)
        assert limits() == {2}


def test_the_first_solve_of_a_process_finds_every_blas():
    code = """if True:
        import pathfollow_cli as pf, threadpoolctl
        def watch(step):
            pools = threadpoolctl.threadpool_info()
            print(max((p["num_threads"] for p in pools if p["user_api"] == "blas"), default=1))
        model = pf.Model([1, 2], [[1, 1]], row_lower=1)
        pf.solve(model, pf.Options(presolve=False), callback=watch)
    """
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, timeout=60)
    assert set(done.stdout.split()) == {b"1"}


class PerThreadBlas(threading.local):
    """The calls of both MKL and OpenMP."""

    limit = 4

    def omp_get_max_threads(self):
        return self.limit

    def omp_set_num_threads(self, limit):
        self.limit = limit

    def MKL_Set_Num_Threads_Local(self, limit):
        previous, self.limit = self.limit, limit
        return previous


@pytest.mark.parametrize("kind", ["mkl", "openblas"])
def test_a_limit_per_thread_is_set_in_each_thread_that_solves(kind, monkeypatch):
    blas = PerThreadBlas()
    library = SimpleNamespace(internal_api=kind, threading_layer="openmp", dynlib=blas)
    found = SimpleNamespace(lib_controllers=[library])
    monkeypatch.setattr(threadpoolctl.ThreadpoolController, "select", lambda *_, **__: found)
    monkeypatch.setattr(threads, "_blas", threads._blas.__wrapped__)
    with elsewhere() as call, ExitStack() as first:
        call(first.enter_context, serial_blas())
        with serial_blas():
            call(first.close)
            of_helper = SimpleQueue()
            ThreadPool(2).start_helper(lambda _: of_helper.put(blas.omp_get_max_threads()), 0)
            assert (blas.omp_get_max_threads(), of_helper.get(timeout=60)) == (1, 1)
        assert (blas.limit, call(blas.omp_get_max_threads)) == (4, 4)
