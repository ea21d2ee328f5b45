"""How long work lets the limits act, and shows that it is alive.

Work calls `checkpoint` every few hundredths of a second; kernels use `_work_counter.pxd`.
Whoever is `watching` may raise there, which unwinds the work from any depth. A checkpoint never
changes a result, and what was under way when one raised must not be used again.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

from ..solution import Status

# The counted nanoseconds between checkpoints. Shorter work meets none, so that even with no time
# at all a small model gets its first point.
INTERVAL = 3e7

Watcher: TypeAlias = Callable[[str, float | None], object]
"""Is given the phase, and the share of it that is done if that is known."""

_watcher: ContextVar[Watcher] = ContextVar("watcher", default=lambda phase, done: None)


class LimitReached(Exception):  # An outcome, not a fault.
    """The time limit, or a request, has ended the work at a checkpoint."""

    def __init__(self, status: Status) -> None:
        self.status = status


def checkpoint(phase: str, done: float | None = None, *, work: float = INTERVAL) -> None:
    """`work` is roughly the nanoseconds until the next checkpoint."""
    if work >= INTERVAL:
        _watcher.get()(phase, done)


def paced(count: int, phase: str, work: float) -> Iterator[int]:
    """range(count), with checkpoints, for steps of about `work` nanoseconds each."""
    stride = math.ceil(INTERVAL / max(work, 1))
    for k in range(count):
        if (k + 1) % stride == 0:
            checkpoint(phase, k / count)
        yield k


@contextmanager
def watching(watcher: Watcher) -> Iterator[Watcher]:
    """Take over the checkpoints of this thread. Yields the watcher that had them."""
    previous = _watcher.get()
    token = _watcher.set(watcher)
    try:
        yield previous
    finally:
        _watcher.reset(token)
