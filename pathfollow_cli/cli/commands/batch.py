"""pathfollow batch."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, suppress
from importlib.util import find_spec
from typing import Any

import click

from ... import formats
from ...batch.inputs import find_models, listed
from ...batch.results import ERROR, Result, Settings
from ...batch.results_file import ResultsFile
from ...batch.sheet import encode_results, line_of
from ...errors import InputError, OptionError, located
from ...formats.suffixes import mismatch, suffixes
from ...linalg.gpu import availability
from ...solution import Status
from .. import flags
from ..command import Command, Exit
from ..files import STDOUT, Destination, destinations, same_file, write_each
from ..interrupts import Interrupts
from ..screen import OutputError, Screen
from ..views.batch_progress import Progress

EPILOG = """\b
Limits apply to each model, and --threads is by default a worker's share.
Exit codes: 0 every model has a verdict, 1 some model or the run failed,
            2 wrong usage, 5 some model has no verdict, 130 interrupted."""


@click.command(cls=Command, epilog=EPILOG)
@click.argument("sources", metavar="MODEL...", nargs=-1, required=True, type=flags.FILE)
@flags.jobs("one for each core")
@click.option(
    "--resume", type=flags.FILE, metavar="FILE", help="Skip what FILE has, and add to it."
)
@click.option("--csv", type=flags.FILE, metavar="FILE", help="Save a table, a line to a model.")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress. Errors still appear.")
@flags.interpreting
@flags.solving
@click.pass_obj
def batch(
    interrupts: Interrupts,
    /,
    *,
    sources: tuple[str, ...],
    jobs: int | None,
    resume: str | None,
    csv: str | None,
    scheduler: str | None,
    quiet: bool,
    format: str | None,
    reader: str | None,
    relax: bool,
    maximize: bool | None,
    **given: Any,
) -> Exit:
    """Solve many models in parallel, one JSON line each.

    MODEL is a file, a folder of .mps, .qps and .lp files, or - for a list of paths on standard
    input.
    """
    settings = Settings(flags.solver_options(**given), format, reader, relax, maximize)
    _check_usage(settings, resume, scheduler)
    paths = find_models(_expanded(sources))
    if not paths:
        raise InputError("the list of models is empty", "<stdin>")
    table = _table_file(csv, [*paths, *filter(None, [resume])])

    stderr = Screen.stderr()
    with ExitStack() as stack:
        results_file = stack.enter_context(closing(_open_results(resume))) if resume else None
        earlier = {path: results_file and results_file.finished(path, settings) for path in paths}
        waiting = [path for path, entry in earlier.items() if not entry]
        lines = {path: entry.line for path, entry in earlier.items() if entry}
        # `--resume FILE >> FILE` must not write each line twice.
        is_taken = (resume and same_file(resume, STDOUT)) or (table and table.is_stdout)
        stdout = Screen(None) if is_taken else Screen.stdout()
        log = Screen(None) if quiet else stderr
        progress = Progress(log, len(paths), [entry.status for entry in earlier.values() if entry])

        outputs = _Outputs(stdout, results_file)

        def should_stop() -> bool:
            return interrupts.requested or (outputs.are_closed and not table)

        def warn(cause: str) -> None:
            progress.erase()
            stderr.alert(located("warning", cause, scheduler))

        interrupts.offer_to_stop(lambda: None)
        stack.callback(progress.summarise)
        progress.draw()
        results = _solve(waiting, settings, jobs, scheduler, should_stop, warn)
        for result in stack.enter_context(closing(results)):
            progress.erase()
            outputs.add(result.line)
            lines[result.path] = line_of(result.answer)
            _show_faults(stderr, result)
            progress.count(result.path, result.answer["status"])
            progress.draw()

    if table:
        table.write(encode_results(lines[path] for path in paths if path in lines))
    if outputs.has_failed:
        return Exit.FAILED
    if progress.statuses.total() < len(paths):
        return Exit.INTERRUPTED
    if ERROR in progress.statuses:
        return Exit.FAILED
    return Exit.DONE if all(Status(s).is_verdict for s in progress.statuses) else Exit.NO_VERDICT


class _Outputs:
    """Where the lines go. One that fails is reported and dropped, and the other carries on."""

    def __init__(self, stdout: Screen, results_file: ResultsFile | None) -> None:
        self._stdout, self._results_file = stdout, results_file
        self.has_failed = False

    @property
    def are_closed(self) -> bool:
        return self._stdout.closed and not self._results_file

    def add(self, line: bytes) -> None:
        try:
            write_each(lambda: self._record(line), lambda: self._stdout.write_bytes(line))
        except OutputError as error:
            self.has_failed = True
            Screen.stderr().alert(str(error))

    def _record(self, line: bytes) -> None:
        if self._results_file:
            try:
                self._results_file.add(line)
            except OSError as error:
                path, self._results_file = self._results_file.path, None
                raise OutputError(path, error) from None


def _check_usage(settings: Settings, resume: str | None, scheduler: str | None) -> None:
    if resume in ("", "-"):
        raise OptionError("resume", "needs the name of a file")
    if resume and suffixes(resume)[1]:
        raise OptionError("resume", "adds to its file line by line, so that cannot be compressed")
    if resume and (cause := mismatch(resume, "lines")):
        raise OptionError("resume", cause)
    if settings.reader and settings.format:
        with suppress(InputError):  # Only whether the two go together is of interest.
            formats.read(io.BytesIO(), format=settings.format, reader=settings.reader)
    if scheduler is None:  # A cluster may have GPUs, though this machine has none.
        availability.require_for(settings.options.linear_solver)
    else:
        scheme, _, place = scheduler.rpartition("://")
        host, _, port = place.rpartition(":")
        if scheme not in ("", "tcp", "tls") or not host or not port.isdecimal():
            raise OptionError("scheduler", "must be HOST:PORT, after tcp:// or tls:// if you like")
        if not find_spec("distributed"):
            raise OptionError("scheduler", "needs Dask: run pip install '.[dask]' in a clone")


def _table_file(path: str | None, others: list[str]) -> Destination | None:
    (file,) = destinations("-", {"--csv": (path, "table")})
    if file and (lost := next(filter(file.overwrites, others), None)):
        raise click.UsageError(f"--csv would overwrite '{lost}'")
    return file


def _expanded(sources: tuple[str, ...]) -> Iterator[str]:
    for source in sources:
        if source != "-":
            yield source
        elif sys.stdin is None:
            raise InputError("standard input is closed")
        else:
            yield from listed(sys.stdin.buffer.read())


def _open_results(path: str) -> ResultsFile:
    try:
        results_file = ResultsFile(path)
    except OSError as error:
        raise OutputError(path, error) from None
    for warning in results_file.warnings:
        Screen.stderr().alert(warning)
    return results_file


def _solve(
    paths: list[str],
    settings: Settings,
    jobs: int | None,
    scheduler: str | None,
    should_stop: Callable[[], bool],
    warn: Callable[[str], None],
) -> Generator[Result, None, None]:
    if scheduler and paths:
        from ...batch.cluster import solve_on_cluster

        return solve_on_cluster(scheduler, paths, settings, jobs, should_stop, warn)
    from ...batch.local import solve_locally

    return solve_locally(paths, settings, jobs, should_stop)


def _show_faults(stderr: Screen, result: Result) -> None:
    for warning in result.answer.get("warnings", ()):
        stderr.alert(warning)
    if result.answer["status"] == ERROR:
        stderr.alert(result.answer["message"])
