"""Work on another thread, whose results come at a point that does not depend on the clock.

A job works on a fork of the main run. The main thread takes its results once it has itself counted
as much work as the job took, and waits if it cannot yet tell. So a search repeats exactly.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable

import numpy as np

from ..runtime.checkpoints import INTERVAL, checkpoint, watching
from ..runtime.threads import start_thread
from .run import Run


class Job:
    def __init__(self, fork: Run, call: Callable[[Run], object]) -> None:
        self.fork, self.work = fork, 0.0
        """In counted nanoseconds, as far as the job has said."""
        self._first_work, self._changed = fork.work, threading.Condition()
        self._has_ended = self._is_cancelled = False
        self._fault: BaseException | None = None
        self._thread = start_thread(lambda: self._serve(call))

    def ends_within(self, work: float) -> bool:
        """If it does, it has ended."""
        while True:
            with self._changed:
                if self._changed.wait_for(
                    lambda: self._has_ended or self.work > work, INTERVAL / 1e9
                ):
                    return self._has_ended and self.work <= work
            checkpoint("searching")

    def deliver(self, run: Run) -> None:
        """Wait for its end, and give the run its solution, or raise what it raised."""
        self.ends_within(math.inf)
        self._thread.join()
        monitor = self.fork.task.tally.monitor
        run.task.tally.monitor.pivots += monitor.pivots
        monitor.pivots = 0
        run.adopt(self.fork)
        if self._fault is not None:
            raise self._fault

    def cancel(self) -> None:
        self._is_cancelled = True
        self._thread.join()

    def abandon(self, run: Run) -> None:
        """How far it has come depends on the clock, so its solution counts only at a limit."""
        self.cancel()
        if run.task.tally.monitor.must_stop():
            run.adopt(self.fork)

    def _serve(self, call: Callable[[Run], object]) -> None:
        monitor = self.fork.task.tally.monitor
        monitor.listener = self._hear
        try:
            with np.errstate(all="ignore"), watching(monitor.watch):
                call(self.fork)
                self.fork.report()
        except BaseException as fault:
            self._fault = fault
        finally:
            monitor.listener = None
            self._say_how_far(has_ended=True)

    def _hear(self, event: object) -> bool:
        self._say_how_far(has_ended=False)
        return self._is_cancelled

    def _say_how_far(self, *, has_ended: bool) -> None:
        with self._changed:
            self.work, self._has_ended = self.fork.work - self._first_work, has_ended
            self._changed.notify()
