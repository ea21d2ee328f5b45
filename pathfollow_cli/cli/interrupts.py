"""Ctrl-C, and SIGTERM, which job schedulers send and which means the same here.

Python runs a signal handler only between bytecodes, so not during a long factorisation, and an
exception raised from one can be swallowed by an import. Here the signal only wakes a thread, which
can act whatever the main thread is doing.
"""

import math
import os
import signal
import socket
import threading
import time
from collections.abc import Callable

from ..runtime.address_space import require_room_for_threads
from ..runtime.sigterm import sigterm_held

SIGNALS = (signal.SIGINT, signal.SIGTERM)
EXIT_INTERRUPTED = 130
# Wrappers such as `timeout` deliver one interrupt twice: to the process, then to its group.
DEBOUNCE_SECONDS = 0.1
# How long a result that is being written may take to finish; its reader may have stopped reading.
FLUSH_SECONDS = 2.0


class Interrupts:
    """Ctrl-C ends the process at once, unless the command has offered to stop by itself."""

    def __init__(self) -> None:
        self.requested = False
        """Whether the command has been asked to stop."""
        self._acknowledge: Callable[[], None] | None = None
        self._output_lock = threading.Lock()
        self._owns_output = False
        self._sockets: tuple[socket.socket, socket.socket] | None = None

    def install(self) -> None:
        """From now on Ctrl-C raises nothing. It is kept until `watch` is called."""
        _, writer = self._sockets = socket.socketpair()
        writer.setblocking(False)
        signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
        for number in SIGNALS:
            signal.signal(number, lambda number, frame: None)

    def watch(self, on_abort: Callable[[], None]) -> None:
        """Start acting on Ctrl-C. `on_abort` runs just before the process is ended."""
        if self._sockets:
            reader, _ = self._sockets
            require_room_for_threads(1)
            with sigterm_held():
                threading.Thread(target=self._listen, args=(reader, on_abort), daemon=True).start()

    def offer_to_stop(self, acknowledge: Callable[[], None]) -> None:
        """The next Ctrl-C only sets `requested` and calls `acknowledge`."""
        self._acknowledge = acknowledge

    def claim_output(self) -> None:
        """Call before writing a result, so that `on_abort` cannot write a second one."""
        if not self._owns_output:
            self._owns_output = self._output_lock.acquire()

    def _listen(self, reader: socket.socket, on_abort: Callable[[], None]) -> None:
        previous = -math.inf
        while received := reader.recv(1):
            if received[0] not in SIGNALS or time.monotonic() - previous < DEBOUNCE_SECONDS:
                continue
            previous = time.monotonic()
            if self._acknowledge is None or self.requested:
                self._quit(on_abort)
            else:
                self.requested = True
                self._acknowledge()

    def _quit(self, on_abort: Callable[[], None]) -> None:
        try:
            if self._output_lock.acquire(timeout=FLUSH_SECONDS):
                on_abort()
        finally:
            os._exit(EXIT_INTERRUPTED)
