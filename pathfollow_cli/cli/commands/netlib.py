"""pathfollow netlib list, fetch and run."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import click

from ...answers import answer
from ...errors import InputError, OptionError, located
from ...linalg.gpu import availability
from ...log.quantities import counted
from ...runtime import atomic_file
from .. import flags
from ..command import Command, Exit
from ..interrupts import Interrupts
from ..screen import OutputError, Screen
from ..views import netlib_tables

if TYPE_CHECKING:
    from pathlib import Path

    from ...netlib.catalogue import Entry
    from ...netlib.folder import Folder
    from ...netlib.sources import Source

DEFAULT_FOLDER = "netlib_samples"
DEFAULT_TIMEOUT = 30.0
# A day. Sockets refuse a time-out that is much longer.
LONGEST_TIMEOUT = 86400
STOPPING = "Stopping. Press Ctrl-C again to quit at once."


def _complete_name(ctx: click.Context, param: click.Parameter, start: str) -> list[str]:
    from ...netlib.catalogue import select

    return [entry.name for entry in select(()) if entry.name.startswith(start.lower())]


_names = click.argument("names", nargs=-1, metavar="[NAME]...", shell_complete=_complete_name)
_folder = click.option(
    "--dir",
    "directory",
    type=click.Path(file_okay=False, readable=False),
    default=DEFAULT_FOLDER,
    metavar="DIR",
    help=f"The folder of models ({DEFAULT_FOLDER}).",
)


@click.group()
def netlib() -> None:
    """List, download and solve the Netlib test problems."""


@netlib.command("list", cls=Command)
@_names
@_folder
@click.option("--json", "as_json", is_flag=True, help="Print the catalogue as JSON.")
def list_models(names: tuple[str, ...], directory: str, as_json: bool) -> Exit:
    """Show the models' sizes and optimal values."""
    entries, folder = _choose(names, directory)
    fetched = set(filter(folder.good_file, entries))
    stdout = Screen.stdout()
    if as_json:
        models = [vars(entry) | {"fetched": entry in fetched} for entry in entries]
        stdout.write_bytes(answer.encode_report({"models": models}))
    else:
        stdout.show(netlib_tables.catalogue(stdout, entries, fetched))
    return Exit.DONE


@netlib.command(cls=Command)
@_names
@_folder
@click.option("--from", "origin", metavar="DIR|URL", help="Take them from here (the mirrors).")
@click.option(
    "--timeout",
    type=float,
    default=DEFAULT_TIMEOUT,
    metavar="SECONDS",
    help=f"Give up on a server that is silent for this long ({DEFAULT_TIMEOUT:g}).",
)
@click.option("-q", "--quiet", is_flag=True, help="Show no progress. Errors still appear.")
@click.pass_obj
def fetch(
    interrupts: Interrupts,
    /,
    *,
    names: tuple[str, ...],
    directory: str,
    origin: str | None,
    timeout: float,
    quiet: bool,
) -> Exit:
    """Download the named models, or all of them.

    Each is checked against the catalogue's SHA-256 before it is saved. Those that are already in
    the folder, and pass that check, are skipped.
    """
    from ...netlib.sources import open_source

    if not 0 < timeout <= LONGEST_TIMEOUT:
        raise OptionError("timeout", f"must be above 0 and at most {LONGEST_TIMEOUT}")
    entries, folder = _choose(names, directory)
    source = open_source(origin, timeout)
    wanted = [entry for entry in entries if not folder.good_file(entry)]
    fetched = 0
    if wanted:
        _prepare(folder)
        log = Screen(None) if quiet else Screen.stderr()
        # Quitting at once could leave behind the draft of a file.
        interrupts.offer_to_stop(lambda: log.alert(STOPPING))
        log.show(
            [[(f"Fetching {counted(len(wanted), 'model')} from {origin or 'the mirrors'}", "")]]
        )
        fetched = _fetch_each(wanted, source, folder, log, interrupts)

    interrupts.claim_output()
    skipped, lacking = len(entries) - len(wanted), len(wanted) - fetched
    total = f"{directory}: {fetched} fetched, {skipped} already there, {lacking} not fetched"
    Screen.stdout().show([[(total, "")]])
    if not lacking:
        return Exit.DONE
    return Exit.INTERRUPTED if interrupts.requested else Exit.FAILED


@netlib.command(cls=Command)
@_names
@_folder
@flags.jobs("1")
@flags.reporting
@flags.solving
@click.pass_obj
def run(
    interrupts: Interrupts,
    /,
    *,
    names: tuple[str, ...],
    directory: str,
    jobs: int | None,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> Exit:
    """Solve fetched models and score them against the optima.

    Solves the named models, or all that are in the folder. Limits apply to each model.
    The exit code is 0 if every one is optimal with the known value, and 1 if not.
    """
    from ...netlib.scoring import score, solve_each

    options = flags.solver_options(**settings)
    availability.require_for(options.linear_solver)
    files = _files_to_solve(names, directory)

    stdout, log = Screen.stdout(), Screen(None) if quiet else Screen.stderr()
    table = log if as_json else stdout
    interrupts.offer_to_stop(lambda: log.alert(STOPPING))
    table.show(netlib_tables.score_heading(table))
    scores = []
    for entry, found in solve_each(files, options, jobs or 1, lambda: interrupts.requested):
        scores.append(score(entry, found))
        table.show([netlib_tables.score_row(scores[-1])])
        if found["status"] == "error":
            Screen.stderr().alert(found["message"])
    order = [entry.name for entry in files]
    scores.sort(key=lambda each: order.index(each.name))

    interrupts.claim_output()
    table.show(netlib_tables.score_total(scores, len(files)))
    passed = sum(each.passed for each in scores)
    if passed == len(files):
        status, code = "passed", Exit.DONE
    elif interrupts.requested:
        status, code = "interrupted", Exit.INTERRUPTED
    else:
        status, code = "failed", Exit.FAILED
    if as_json:
        totals = {"status": status, "passed": passed, "total": len(files)}
        stdout.write_bytes(answer.encode_report(totals | {"models": scores}))
    return code


def _choose(names: tuple[str, ...], directory: str) -> tuple[list[Entry], Folder]:
    from pathlib import Path

    from ...netlib.catalogue import UnknownModelError, select
    from ...netlib.folder import Folder

    try:
        return select(names), Folder(Path(directory))
    except UnknownModelError as error:
        raise click.UsageError(str(error)) from None


def _prepare(folder: Folder) -> None:
    """Finds out before any download whether the folder takes files."""
    try:
        folder.path.mkdir(parents=True, exist_ok=True)
        with atomic_file.draft_beside(os.path.join(folder.path, "trial")):
            pass
    except OSError as error:
        raise OutputError(str(folder.path), error) from None


def _fetch_each(
    wanted: list[Entry], source: Source, folder: Folder, log: Screen, interrupts: Interrupts
) -> int:
    """Returns how many were saved. One bad copy does not stop the rest; a dead server does."""
    from ...netlib.checksum import BadCopyError
    from ...netlib.sources import UnreachableError

    stderr, fetched = Screen.stderr(), 0
    for number, entry in enumerate(wanted, 1):
        if interrupts.requested:
            break
        path = folder.path / entry.file_name
        is_replacement = path.exists()
        try:
            folder.save(entry, source(entry))
        except UnreachableError as error:
            stderr.alert(
                f"{error}\n  Run this again to resume, or name another source with --from."
            )
            break
        except BadCopyError as error:
            stderr.alert(str(error))
            continue
        except OSError as error:
            raise OutputError(str(path), error) from None
        fetched += 1
        if is_replacement:
            stderr.alert(located("warning", "failed its checksum, and was replaced", str(path)))
        count = f"{number}/{len(wanted)}"
        log.show(
            [[(f"{count:>5}  ", "dim"), (f"{entry.name:<9}{entry.bytes / 1000:>7,.0f} kB", "")]]
        )
    return fetched


def _files_to_solve(names: tuple[str, ...], directory: str) -> dict[Entry, Path]:
    """A known optimum means nothing for another text, so every file is checked first."""
    from ...netlib.checksum import BadCopyError

    entries, folder = _choose(names, directory)
    chosen = entries if names else list(filter(folder.has_file_for, entries))
    remedy = "Get good copies with 'pathfollow netlib fetch', or name their folder with --dir."
    if not chosen:
        raise InputError("there are no Netlib models here", directory, remedy=remedy)
    try:
        files = {entry: folder.find(entry)[0] for entry in chosen}
    except BadCopyError as error:
        raise InputError(error.cause, error.path, remedy=remedy) from None
    if len(chosen) < len(entries):
        cause = f"holds only {len(chosen)} of the {len(entries)} models"
        Screen.stderr().alert(located("warning", cause, directory))
    return files
