"""A library call with no checkpoints runs on a thread of its own, so that we can stop waiting.

The call must release the GIL. It cannot be stopped: once abandoned, it runs to its end.
"""

import atexit
import threading
import weakref
from collections.abc import Callable
from contextvars import copy_context
from queue import SimpleQueue
from typing import Generic, TypeVar

from .address_space import require_room_for_threads
from .checkpoints import INTERVAL, checkpoint
from .forks import after_fork
from .sigterm import sigterm_held

T = TypeVar("T")

# A call that cannot take more than these nanoseconds is simply made.
BRIEF = 3e8

_under_way: set[threading.Event] = set()
after_fork(_under_way.clear)


class BackgroundCall(Generic[T]):
    """The `value` of a call, which may take `work` nanoseconds.

    The thread lives as long as this object, and is the last to let go of the value: SciPy frees a
    SuperLU factor only on the thread that made it.
    """

    def __init__(self, call: Callable[[], T], phase: str, work: float) -> None:
        self._values: list[T] = []
        checkpoint(phase, work=work)
        if work <= BRIEF:
            self._values.append(call())
            return
        faults: list[BaseException] = []
        finished, released = threading.Event(), SimpleQueue[None]()
        weakref.finalize(self, released.put, None)
        arguments = _serve, call, self._values, faults, finished, released
        require_room_for_threads(1)
        with sigterm_held():
            threading.Thread(target=copy_context().run, args=arguments, daemon=True).start()
        while not finished.wait(INTERVAL / 1e9):
            checkpoint(phase)
        if faults:
            raise faults.pop()

    @property
    def value(self) -> T:
        return self._values[0]


def is_busy() -> bool:
    """Whether a call is still running. Between solves, it is one that was abandoned."""
    return bool(_under_way)


def _serve(
    call: Callable[[], T],
    values: list[T],
    faults: list[BaseException],
    finished: threading.Event,
    released: SimpleQueue[None],
) -> None:
    _under_way.add(finished)
    try:
        values.append(call())
    except BaseException as fault:
        faults.append(fault)
    finally:
        _under_way.discard(finished)
        finished.set()
    released.get()
    values.clear()


@atexit.register
def _wait_for_calls() -> None:
    """BLAS frees its buffers as the process ends, which would crash a call that is using them."""
    for finished in list(_under_way):
        finished.wait()
