"""Worker processes, each of which can fail or be killed at the cost of one model.

They are fresh interpreters. A fork would inherit the socket that Ctrl-C wakes, `multiprocessing`
may not start children inside a Dask worker, and its pools give up when one process dies.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from ..answers import answer
from ..runtime.sigterm import sigterm_held
from ..solution import Status
from .results import Job, Result

WORKER_COMMAND = (sys.executable, "-P", "-m", f"{__package__}.worker")
# The solver keeps to its time limit by itself, and returns its best point. It is killed only when
# it has taken twice its limit and this much more.
GRACE_SECONDS = 10.0
# A worker ends as soon as its pipe closes, unless it is stuck.
EXIT_SECONDS = 1.0


class ProcessPool:
    """Starts a worker whenever none is idle. Any number of threads may call `solve` at once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._is_shut_down = False

    def solve(self, job: Job) -> Result:
        try:
            worker = self._acquire()
        except OSError as error:
            return job.failed(f"cannot start a worker: {error.strerror or error}")
        try:
            return worker.solve(job)
        finally:
            with self._lock:
                self._busy.remove(worker)
                self._idle.append(worker)
                if self._is_shut_down:
                    worker.close()

    def shutdown(self) -> None:
        """Ends every worker at once. The calls of `solve` that are under way fail."""
        with self._lock:
            self._is_shut_down = True
            for worker in self._busy:
                worker.process.kill()
            for worker in self._idle:
                worker.close()

    def _acquire(self) -> "_Worker":
        with self._lock:
            if self._is_shut_down:
                raise OSError("the batch has ended")
            while self._idle and self._idle[-1].process.poll() is not None:
                self._idle.pop().close()
            with sigterm_held():  # A scheduler sends it to every process; it is the parent's.
                worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
            return worker


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            WORKER_COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            **_own_process_group(),
        )
        assert self.process.stdin
        assert self.process.stdout
        self._jobs, self._replies = self.process.stdin, self.process.stdout
        self._overran = False

    def solve(self, job: Job) -> Result:
        limit = job.settings.options.time_limit
        allowed = threading.TIMEOUT_MAX
        if limit is not None:
            allowed = min(2 * limit + GRACE_SECONDS, allowed)
        try:
            pickle.dump(job, self._jobs)
            self._jobs.flush()
            result = self._receive() or self._receive_within(allowed)
            # The result may have come just as the worker was killed.
            if self._overran or not self._is_reusable():
                self.close()
            return result
        except (OSError, EOFError, pickle.UnpicklingError):
            self.close()
        if self._overran:
            message = f"killed after {allowed:g} s, as it did not stop at the time limit"
            return job.answered(answer.encode_abandoned(Status.TIME_LIMIT, message))
        return job.failed(f"the worker {_describe_exit(self.process.returncode)}")

    def close(self) -> None:
        # One that has closed its pipe is already ending, and its own exit code says why.
        with suppress(OSError):
            self._jobs.close()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(EXIT_SECONDS)
        self.process.kill()
        self.process.wait()
        self._replies.close()

    def _is_reusable(self) -> bool:
        try:
            return bool(pickle.load(self._replies))
        except (OSError, EOFError, pickle.UnpicklingError):
            return False

    def _receive(self) -> Result | None:
        reply: Result | None = pickle.load(self._replies)
        return reply

    def _receive_within(self, seconds: float) -> Result:
        timer = threading.Timer(seconds, self._cut_off)
        timer.daemon = True
        timer.start()
        try:
            result = self._receive()
        finally:
            timer.cancel()
            timer.join()
        assert result
        return result

    def _cut_off(self) -> None:
        self._overran = True
        self.process.kill()


def _own_process_group() -> dict[str, Any]:
    """Arguments of `Popen` that leave Ctrl-C to the parent alone."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def _describe_exit(code: int) -> str:
    if code >= 0:
        return f"ended with code {code} and no answer"
    hint = ", perhaps for lack of memory" if -code == signal.SIGKILL else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){hint}"
