"""The clock, the counters and the listener of one solve, across all its stages."""

from __future__ import annotations

from time import perf_counter

from ..events import Event, Listener, SystemChosen, Working
from ..options import Options
from ..solution import Status
from .checkpoints import LimitReached


class Monitor:
    def __init__(self, options: Options, listener: Listener | None = None) -> None:
        self.iterations = self.pivots = 0
        self.barrier_work = 0.0
        """The predicted nanoseconds of the iterations so far, on one thread."""
        self.warnings: tuple[str, ...] = ()
        self._options, self.listener = options, listener
        self._started = perf_counter()
        self._interrupted = False

    @property
    def has_listener(self) -> bool:
        return self.listener is not None

    @property
    def seconds(self) -> float:
        return perf_counter() - self._started

    def must_stop(self) -> Status | None:
        """What ends any work: a request, or the time limit."""
        if self._interrupted:
            return Status.INTERRUPTED
        if self._options.time_limit is not None and self.seconds >= self._options.time_limit:
            return Status.TIME_LIMIT
        return None

    def limit_reached(self) -> Status | None:
        """What ends the barrier."""
        if self.iterations >= self._options.max_iter and not self._interrupted:
            return Status.ITERATION_LIMIT
        return self.must_stop()

    def watch(self, phase: str, done: float | None) -> None:
        """The `Watcher` of the solve's checkpoints."""
        self.tell(Working(phase, done))
        if status := self.must_stop():
            raise LimitReached(status)

    def tell(self, event: Event) -> None:
        if isinstance(event, SystemChosen) and event.missed_gpu:
            self.warnings = (event.missed_gpu,)
        if self.listener is not None and self.listener(event):
            self._interrupted = True
