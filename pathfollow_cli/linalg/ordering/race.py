"""Rival orderings run side by side. Which is taken depends on predicted costs, never on time."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ...runtime.address_space import is_limited
from ...runtime.checkpoints import INTERVAL, LimitReached, checkpoint, watching
from ...runtime.sigterm import sigterm_held
from ...solution import Status

T = TypeVar("T")

# A call must be predicted to take these nanoseconds, to repay starting a thread.
LEAST_WORK = 2e7
# A call that holds the GIL, as METIS does, may take these nanoseconds; a longer one gets a process,
# which costs a fifth as much to start. So a rival must be able to go as long without the GIL.
LONGEST_CALL = 1e9


def is_worth_a_thread(work: float, threads: int) -> bool:
    return threads > 1 and work > LEAST_WORK


@contextmanager
def racing(call: Callable[[], T], is_wanted: bool = True) -> Iterator[Callable[[], T]]:
    """Make a call on another thread meanwhile, and yield a function that waits for its value.

    Leaving the block ends the call at its next checkpoint. If no thread is wanted, or none can be
    had, it is made when its value is asked for.
    """
    values: list[T] = []
    faults: list[BaseException] = []
    abandoned = threading.Event()

    def stop_if_abandoned(phase: str, done: float | None) -> None:
        if abandoned.is_set():
            raise LimitReached(Status.INTERRUPTED)

    def run() -> None:
        try:
            with watching(stop_if_abandoned):
                values.append(call())
        except BaseException as fault:
            faults.append(fault)

    def value() -> T:
        if thread is None:
            return call()
        while thread.is_alive():
            checkpoint("ordering")
            thread.join(INTERVAL / 1e9)
        if faults:
            raise faults.pop()
        return values.pop()

    thread = _started(run) if is_wanted else None
    try:
        yield value
    finally:
        abandoned.set()
        if thread:
            thread.join()
        faults.clear()  # Their tracebacks hold what the call had built.


def _started(run: Callable[[], None]) -> threading.Thread | None:
    if is_limited():
        return None
    thread = threading.Thread(target=run, daemon=True)
    try:
        with sigterm_held():
            thread.start()
    except RuntimeError:
        return None
    return thread
