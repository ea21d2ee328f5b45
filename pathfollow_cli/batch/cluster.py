"""A batch on a Dask cluster. This is the only module that imports `distributed`.

Each task hands its model to a `ProcessPool` beside the Dask worker, so that a crash or an overrun
costs no more than it does locally.
"""

import logging
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

import distributed

from ..errors import InputError
from .local import POLL_SECONDS
from .pool import ProcessPool
from .results import Job, Result, Settings, load

# Files on the cluster at once, for each of its threads: one being solved and one on its way.
FILES_PER_THREAD = 2
# How often the threads are counted again, as workers come and go.
RECOUNT_SECONDS = 2.0
# How long a worker that has fallen silent may delay the end of a run.
SHUTDOWN_SECONDS = 5.0

_pools: dict[str, ProcessPool] = {}
"""In a Dask worker: the pool of each run."""


def solve_on_cluster(
    address: str,
    paths: Sequence[str],
    settings: Settings,
    jobs: int | None,
    should_stop: Callable[[], bool],
    warn: Callable[[str], None],
) -> Generator[Result, None, None]:
    """Results as they finish, with at most `jobs` files on the cluster at once."""
    for handler in logging.getLogger("distributed").handlers:
        handler.setLevel(logging.CRITICAL)  # Faults are reported here, without tracebacks.
    try:
        client: Any = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach the scheduler: {error}", address) from None
    run = _Run(client, settings.sharing(1), jobs, warn)
    try:
        yield from run.results(paths, should_stop)
    except (OSError, CancelledError):
        raise InputError("lost the scheduler; the results so far are kept", address) from None
    finally:
        run.close()


class _Run:
    def __init__(
        self, client: Any, settings: Settings, jobs: int | None, warn: Callable[[str], None]
    ) -> None:
        self._client, self._settings, self._jobs, self._warn = client, settings, jobs, warn
        self._name = f"pathfollow-{uuid.uuid4().hex}"
        self._running: dict[Any, Job] = {}
        self._threads: int | None = None
        self._counted_at = 0.0

    def results(
        self, paths: Sequence[str], should_stop: Callable[[], bool]
    ) -> Generator[Result, None, None]:
        waiting = deque(paths)
        while (waiting or self._running) and not should_stop():
            if len(self._running) < self._capacity() and waiting:
                job = load(waiting.popleft(), self._settings)
                if isinstance(job, Job):
                    self._submit(job, key=f"{self._name}-{len(waiting)}")
                else:
                    yield job
            else:
                time.sleep(POLL_SECONDS)
            # What has finished is taken before what was cancelled, which ends the run.
            done = [future for future in self._running if future.done()]
            yield from map(self._collect, sorted(done, key=lambda future: future.cancelled()))

    def close(self) -> None:
        with suppress(Exception):  # Whatever became of the cluster, the results stand.
            if self._client.status == "running":
                self._client.cancel(list(self._running))
                self._client.run(
                    _shut_down, self._name, on_error="ignore", callback_timeout=SHUTDOWN_SECONDS
                )
        with suppress(Exception):
            self._client.close(timeout=SHUTDOWN_SECONDS)

    def _capacity(self) -> int:
        if self._client.status != "running":
            raise ConnectionError
        if self._threads is None or time.monotonic() - self._counted_at > RECOUNT_SECONDS:
            threads = sum(self._client.nthreads().values())
            if not threads and self._threads != 0:
                self._warn("the cluster has no workers; waiting for one")
            self._threads, self._counted_at = threads, time.monotonic()
        return self._jobs or FILES_PER_THREAD * self._threads

    def _submit(self, job: Job, key: str) -> None:
        # As part of its task a file outlives a worker; scattered, as Dask advises, it would not.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            self._running[self._client.submit(_solve, self._name, job, key=key)] = job

    def _collect(self, future: Any) -> Result:
        """If the worker that holds the result has just died, this waits for a second solve."""
        job = self._running.pop(future)
        try:
            result: Result = future.result()
        except (OSError, CancelledError):
            raise
        except distributed.KilledWorker:
            return job.failed("every Dask worker that took this model died")
        except Exception as error:
            return job.failed(f"the cluster failed: {type(error).__name__}: {error}")
        finally:
            future.release()
        return result


def _solve(run: str, job: Job) -> Result:
    return _pools.setdefault(run, ProcessPool()).solve(job)


def _shut_down(run: str) -> None:
    """The pool stays on the list, to turn away a task that was about to start."""
    _pools.setdefault(run, ProcessPool()).shutdown()
