"""Our own threads share the work, so BLAS is held to one while a solve runs."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache, cached_property, partial
from typing import Any, NamedTuple, TypeVar

from ..address_space import is_limited, require_room_for_threads
from ..checkpoints import INTERVAL, checkpoint, watching
from ..machine import available_cores
from ..sigterm import block_sigterm
from .blas_buffers import Buffers

T = TypeVar("T")

# Each thread must have this many nanoseconds of work to repay its waking.
WORK_PER_THREAD = 3e5


class _CalledOff(Exception):
    """Ends a job whose result is no longer wanted."""


class Team:
    """Threads that are started on first use, and end when the team is dropped."""

    def __init__(self, size: int | None = None) -> None:
        self.size = size or available_cores()
        self._most_jobs = 1

    def worthwhile(self, nanoseconds: float) -> int:
        """How many of the threads a piece of work can keep busy."""
        return max(1, min(self.size, int(nanoseconds // WORK_PER_THREAD)))

    def run(self, jobs: Sequence[Callable[[], T]]) -> list[T]:
        """Run the jobs at once, the last of them on this thread.

        If one raises, the others end at their next checkpoint, and are waited for.
        """
        if len(jobs) == 1:
            return [jobs[0]()]
        if len(jobs) > self._most_jobs:
            require_room_for_threads(len(jobs) - self._most_jobs)
            self._most_jobs = len(jobs)
        others: list[Future[T]] = []
        is_called_off = False

        def watch_helper(phase: str, done: float | None) -> None:
            if is_called_off:
                raise _CalledOff

        def help_with(job: Callable[[], T]) -> T:
            with watching(watch_helper):
                return job()

        def watch_own(phase: str, done: float | None) -> None:
            for future in filter(Future.done, others):
                future.result()
            watch_solve(phase, done)

        try:
            others.extend(self._submit(partial(help_with, job)) for job in jobs[:-1])
            with watching(watch_own) as watch_solve:
                last = jobs[-1]()
                return [*map(_result, others), last]
        except BaseException:
            is_called_off = True
            wait(others)
            raise

    def _submit(self, job: Callable[[], T]) -> Future[T]:
        try:
            return self._pool.submit(job)
        except RuntimeError as error:  # No thread could be started.
            raise MemoryError from error

    @cached_property
    def _pool(self) -> ThreadPoolExecutor:
        return ThreadPoolExecutor(self.size - 1, initializer=_prepare_helper)


def _prepare_helper() -> None:
    block_sigterm()
    _limit_this_thread()


def _result(future: Future[T]) -> T:
    while True:
        try:
            return future.result(INTERVAL / 1e9)
        except TimeoutError:
            checkpoint("waiting for other threads")


def reserve_blas_buffers(threads: int) -> None:
    """Make sure that this many threads can call BLAS at once, or raise MemoryError."""
    if is_limited():
        for buffers in _blas().buffers:
            buffers.reserve(threads)


class _SharedLimit(NamedTuple):
    """A library's number of threads, where it has one for the whole process."""

    read: Callable[[], int]
    write: Callable[[int], object]


class _Blas(NamedTuple):
    shared: list[_SharedLimit]
    per_thread: list[Callable[[int], int]]
    """Each sets a limit for the thread that calls it, and returns what undoes that."""
    buffers: list[Buffers]


@cache
def _blas() -> _Blas:
    """threadpoolctl finds the libraries, but OpenBLAS and MKL are called directly.

    Its setters differ between versions. In 3.8 the first thread to limit OpenBLAS gets control of
    it, and every other thread is ignored: either ours or the caller's would be.
    """
    from threadpoolctl import ThreadpoolController

    blas = _Blas([], [], [])
    for library in ThreadpoolController().select(user_api="blas").lib_controllers:
        calls = library.dynlib
        if hasattr(calls, "blas_memory_alloc"):
            blas.buffers.append(Buffers(library))
        if library.internal_api == "mkl":
            blas.per_thread.append(calls.MKL_Set_Num_Threads_Local)
        elif library.internal_api != "openblas":
            blas.shared.append(_SharedLimit(library.get_num_threads, library.set_num_threads))
        elif library.threading_layer == "openmp" and hasattr(calls, "omp_set_num_threads"):
            blas.per_thread.append(partial(_swap_openmp_limit, calls))
        else:
            # Builds put their own prefix and suffix on each name.
            getter = next(name for name in library.check_symbols if hasattr(calls, name))
            setter = getter.replace("_get_", "_set_")
            blas.shared.append(_SharedLimit(getattr(calls, getter), getattr(calls, setter)))
    return blas


def _swap_openmp_limit(calls: Any, threads: int) -> int:
    previous: int = calls.omp_get_max_threads()
    calls.omp_set_num_threads(threads)
    return previous


def _limit_this_thread() -> list[int]:
    return [swap(1) for swap in _blas().per_thread]


def on_one_thread(call: Callable[[], T]) -> T:
    """Make a call, from a thread that is not the solve's own, with BLAS held as it is there."""
    before = _limit_this_thread()
    try:
        return call()
    finally:
        for swap, threads in zip(_blas().per_thread, before, strict=True):
            swap(threads)


class _SerialBlas:
    """The first of overlapping solves sets the shared limits, and the last lifts them."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0
        self._before: list[int] = []

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            blas = _blas()
            reserve_blas_buffers(self._holders + 1)
            if self._holders == 0:
                self._before = [limit.read() for limit in blas.shared]
                for limit in blas.shared:
                    limit.write(1)
            own_before = _limit_this_thread()
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                for swap, threads in zip(blas.per_thread, own_before, strict=True):
                    swap(threads)
                for limit, threads in zip(blas.shared, self._before, strict=True):
                    # Any other number was set by the caller meanwhile, and is newer than ours.
                    if self._holders == 0 and limit.read() == 1:
                        limit.write(threads)


serial_blas = _SerialBlas()
