"""Which heuristic runs next, and when.

The heuristics earn a share of the search's work, and a call that finds a better solution is charged
little. The one that has been charged least goes next. With several threads, one of them is theirs
throughout the root, and for their share of the tree.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Self

from ...runtime.threads import threads_for
from .._worker import State
from ..jobs import Job
from ..run import Run
from ..task import Search
from .dive import Dive
from .gins import Gins
from .heuristic import Heuristic
from .rens import Rens
from .rins import Rins
from .without_relaxation import Backtrack, Jump

# Work is in counted nanoseconds. The heuristics have this much to begin with.
FIRST_CREDIT = 2e6
# A call that succeeds is charged this share of its work.
SUCCESS = 0.2
# Another thread is used only once the search has had this much work.
LEAST_FOR_A_THREAD = 4e7
# A job's results are taken when the main thread has had this multiple of its work.
LAG = 1.1


class Schedule:
    """A context, which leaves no thread behind."""

    def __init__(self, run: Run, search: Search) -> None:
        self._run = run
        self._threads = threads_for(run.task.tally.options.threads) if run.task.is_main else 1
        self._heuristics: list[Heuristic] = [Dive()]
        if not run.task.is_heuristic:
            self._heuristics += [kind(search, run.seed) for kind in (Rens, Rins, Gins)]
            self._heuristics += [Jump(), Backtrack()]
        self._charges = dict.fromkeys(self._heuristics, 0.0)
        self._credit, self._own_work, self._credited_work = FIRST_CREDIT, 0.0, 0.0
        self._job: Job | None = None
        self._in_job: Heuristic | None = None
        self._job_start = self._root_work = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        if self._job is not None:
            self._job.abandon(self._run)

    @property
    def free_threads(self) -> int:
        return self._threads - (self._job is not None)

    @property
    def others_work(self) -> float:
        """What the main thread has done apart from heuristics."""
        return self._run.work - self._own_work

    def before_the_relaxation(self) -> None:
        """If a brief look finds no solution, another thread looks on while that is solved."""
        run = self._run
        for heuristic in self._heuristics:
            if heuristic.is_possible(run, is_at_root=False):
                self._call(heuristic)
        self._credit = FIRST_CREDIT
        if run.task.incumbent.x is None and self._can_start_a_job():
            self._job, self._job_start = Job(run.fork(1), _look_until_found), run.work

    def after_the_relaxation(self) -> None:
        if self._job is not None:
            if self._job.ends_within((self._run.work - self._job_start) / LAG):
                self._job.deliver(self._run)
            self._job.cancel()
            self._job = None

    def keep_pace(self, share: float, *, is_at_root: bool) -> None:
        """Earn a share of the work since the last call, and spend it."""
        earned = share * (self.others_work - self._credited_work)
        self._credited_work = self.others_work
        self._collect()
        if self._job is None and not self._can_start_a_job():
            self._credit += earned
            self._spend(is_at_root, lambda: False)
            return
        # Beside a job two threads are at work, and both earn.
        self._credit = max(self._credit, 0) if is_at_root else self._credit + 2 * earned
        self._start_a_job(is_at_root)

    def catch_up(self, share: float, is_enough: Callable[[], bool]) -> None:
        """At the end of the root, the main thread spends this share of its work there."""
        earned, self._root_work = share * (self.others_work - self._root_work), self.others_work
        self._credit = max(self._credit, 0) + earned + FIRST_CREDIT
        self._spend(True, is_enough)

    def _spend(self, is_at_root: bool, is_enough: Callable[[], bool]) -> None:
        run = self._run
        while (heuristic := self._next(is_at_root)) and heuristic.least_work(run) < self._credit:
            if is_at_root and (run.solve() is not State.SOLVED or is_enough()):
                return
            if run.is_closed:
                return
            self._call(heuristic)
            self._collect()
            if is_at_root:
                self._start_a_job(is_at_root)

    def _next(self, is_at_root: bool) -> Heuristic | None:
        run, charges = self._run, self._charges
        ready = [h for h in charges if h is not self._in_job and h.is_possible(run, is_at_root)]
        return min(ready, key=lambda h: (charges[h] + h.least_work(run)) / h.weight, default=None)

    def _call(self, heuristic: Heuristic) -> None:
        run, work, best = self._run, self._run.work, self._run.shared.best
        heuristic(run)
        self._own_work += run.work - work
        self._credit -= self._charge(heuristic, run.work - work, run.shared.best < best)

    def _charge(self, heuristic: Heuristic, work: float, has_succeeded: bool) -> float:
        charge = max(work, heuristic.least_work(self._run)) * (SUCCESS if has_succeeded else 1)
        self._charges[heuristic] += charge
        return charge

    def _can_start_a_job(self) -> bool:
        is_long = self._run.task.work > LEAST_FOR_A_THREAD
        return self._job is None and self._threads > 1 and is_long

    def _start_a_job(self, is_at_root: bool) -> None:
        run = self._run
        if self._can_start_a_job() and (is_at_root or self._credit > 0):
            self._in_job = self._next(is_at_root)
            if self._in_job is not None:
                number = int(run.work) % 1000  # It gives each job another seed.
                self._job = Job(run.fork(number), self._in_job)
                self._job_start = run.work

    def _collect(self) -> None:
        run, job, heuristic = self._run, self._job, self._in_job
        if job and heuristic and job.ends_within((run.work - self._job_start) / LAG):
            best, self._job, self._in_job = run.shared.best, None, None
            job.deliver(run)
            self._credit -= self._charge(heuristic, job.work, run.shared.best < best)


def _look_until_found(run: Run) -> None:
    heuristics = Jump(), Backtrack()
    while ready := [each for each in heuristics if each.is_possible(run, is_at_root=False)]:
        for heuristic in ready:
            heuristic(run)
            run.report()
