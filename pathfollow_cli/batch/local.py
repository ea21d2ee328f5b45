"""A batch on this machine."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

from ..runtime.address_space import require_room_for_threads
from ..runtime.machine import available_cores, available_memory
from .pool import ProcessPool
from .results import Job, Result, Settings, load

# How often `should_stop` is asked: too short a wait to notice.
POLL_SECONDS = 0.05
# By default there are no more workers than can each have this many bytes: half for the interpreter
# and its libraries, and half for a small model.
MEMORY_PER_JOB = 1 << 27


def solve_locally(
    paths: Sequence[str], settings: Settings, jobs: int | None, should_stop: Callable[[], bool]
) -> Generator[Result, None, None]:
    """Results as they finish, from `jobs` workers (one for each core) that share the cores.

    Once `should_stop` says so, the models under way are dropped.
    """
    cores = available_cores()
    jobs = jobs or int(min(cores, available_memory() / MEMORY_PER_JOB))
    jobs = max(1, min(jobs, len(paths)))
    settings = settings.sharing(max(1, cores // jobs))
    pool, waiting = ProcessPool(), iter(paths)

    def solve(path: str) -> Result:
        job = load(path, settings)
        return pool.solve(job) if isinstance(job, Job) else job

    require_room_for_threads(2 * jobs)  # Each has a timer.
    running: list[Future[Result]] = []
    with ThreadPoolExecutor(jobs) as threads:
        try:
            while not should_stop():
                # A few wait their turn, so that no worker idles while a result is written.
                room = 2 * jobs - len(running)
                running += [threads.submit(solve, path) for path in islice(waiting, room)]
                if not running:
                    return
                done, _ = wait(running, POLL_SECONDS, FIRST_COMPLETED)
                yield from (future.result() for future in running if future in done)
                running = [future for future in running if future not in done]
            yield from (future.result() for future in running if future.done())
        finally:
            pool.shutdown()
            threads.shutdown(cancel_futures=True)
