"""Our own threads share the work, so BLAS is held to one while a solve runs."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from ._pool import NogilPool
from .address_space import is_limited, require_room_for_threads, threads_with_room
from .blas_buffers import Buffers
from .forks import after_fork
from .machine import available_cores
from .sigterm import sigterm_held

T = TypeVar("T")

# Each thread must have this many nanoseconds of a job, to repay moving data between caches.
WORK_PER_THREAD = 3e4


class ThreadPool(NogilPool):
    """Threads that are started on first use, and end when the pool is dropped."""

    def __init__(self, size: int | None = None) -> None:
        super().__init__(threads_for(size), WORK_PER_THREAD)

    def start_helper(self, serve: Callable[[int], None], helper: int) -> None:
        start_thread(partial(serve, helper))


def threads_for(wanted: int | None) -> int:
    """With no number, every core."""
    return threads_with_room(wanted or available_cores())


def start_thread(call: Callable[[], object]) -> threading.Thread:
    require_room_for_threads(1)
    thread = threading.Thread(target=on_one_thread, args=[call], daemon=True)
    try:
        with sigterm_held():
            thread.start()
    except RuntimeError as error:  # No thread could be started.
        raise MemoryError from error
    return thread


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
    swaps, before = _blas().per_thread, _limit_this_thread()
    try:
        return call()
    finally:
        for swap, threads in zip(swaps, before, strict=True):
            swap(threads)


class _SerialBlas:
    """The first of overlapping solves sets the shared limits, and the last restores them."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders: list[int] = []
        """The thread of each solve."""
        self._before: list[int] = []
        """The shared limits that are to be restored, if any."""

    @contextmanager
    def __call__(self) -> Iterator[None]:
        thread = threading.get_ident()
        with self._lock:
            blas = _blas()
            reserve_blas_buffers(len(self._holders) + 1)
            if not self._holders:
                self._before = [limit.read() for limit in blas.shared]
                for limit in blas.shared:
                    limit.write(1)
            own_before = _limit_this_thread()
            self._holders.append(thread)
        try:
            yield
        finally:
            with self._lock:
                self._holders.remove(thread)
                for swap, threads in zip(blas.per_thread, own_before, strict=True):
                    swap(threads)
                self._restore_if_idle()

    def forget_other_threads(self) -> None:
        """In a child process their solves never end, and one of them may hold the lock."""
        self._lock = threading.Lock()
        self._holders = [thread for thread in self._holders if thread == threading.get_ident()]
        self._restore_if_idle()

    def _restore_if_idle(self) -> None:
        if self._before and not self._holders:
            for limit, threads in zip(_blas().shared, self._before, strict=True):
                # Any other number was set by the caller meanwhile, and is newer than ours.
                if limit.read() == 1:
                    limit.write(threads)
            self._before = []


serial_blas = _SerialBlas()
after_fork(serial_blas.forget_other_threads)
