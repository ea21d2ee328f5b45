"""A process may fork while another of its threads solves.

The child has only the thread that forked, so a lock that any other held is never released there.
"""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import Any, Generic, TypeVar

T = TypeVar("T")

# These hold a lock on each module that they import, and on the list of loaded libraries.
LOADERS = ("importlib._bootstrap", "threadpoolctl")
# A fork waits no longer than these seconds, since a callback's import may be waiting for it.
LONGEST_WAIT = 10.0
POLL = 1e-3


class cached_property(Generic[T]):
    """As in functools, but without the lock that Python 3.11 shares among all instances."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = vars(instance)[self._compute.__name__] = self._compute(instance)
        return value


def after_fork(reset: Callable[[], object]) -> None:
    """Have each child process make this call first."""
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=reset)


def _wait_for_loaders() -> None:
    """Modules are imported on first use, and one that is half done would hang the child."""
    deadline = time.monotonic() + LONGEST_WAIT
    while time.monotonic() < deadline:
        others = sys._current_frames()
        del others[threading.get_ident()]
        if not any(map(_is_loading, others.values())):
            return
        time.sleep(POLL)


def _is_loading(frame: FrameType | None) -> bool:
    """Whether a thread is in a loader that this package has called."""
    is_in_loader = False
    while frame is not None:
        module = str(frame.f_globals.get("__name__"))
        if is_in_loader and module.partition(".")[0] == __name__.partition(".")[0]:
            return True
        is_in_loader |= module.startswith(LOADERS)
        frame = frame.f_back
    return False


if sys.platform != "win32":
    os.register_at_fork(before=_wait_for_loaders)
