"""Keeping SIGTERM away from METIS.

While it runs, METIS takes that signal for a fault of its own, and jumps out of whichever thread
receives it. So our threads never receive it, and the main one holds it back during the call.
"""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def sigterm_held() -> Iterator[None]:
    """The signal waits until this ends. A thread or process that starts inside never gets it."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
