"""Long vectors whose memory is used again.

The C library gives a long vector back to the system when it is freed, so each new one must have its
pages mapped and cleared. That can be a sixth of an iteration on a model of a million rows.
"""

import weakref
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from ..arrays import Vector

# Shorter vectors than this are reused by the C library.
LONG = 1 << 20

_spare: ContextVar[dict[int, list[memoryview]] | None] = ContextVar("spare", default=None)


def recycled(size: int) -> Vector:
    """As `np.empty`. Its memory is spare again when it and every view of it are gone."""
    if size < LONG or (by_size := _spare.get()) is None:
        return np.empty(size)
    spare = by_size[size]
    memory = spare.pop() if spare else np.empty(size).data
    vector = np.frombuffer(memory)
    weakref.finalize(vector, spare.append, memory)
    return vector


@contextmanager
def recycling() -> Iterator[None]:
    """Within this block, spare memory is kept."""
    by_size = defaultdict[int, list[memoryview]](list)
    token = _spare.set(by_size)
    try:
        yield
    finally:
        _spare.reset(token)
        for spare in by_size.values():
            spare.clear()
