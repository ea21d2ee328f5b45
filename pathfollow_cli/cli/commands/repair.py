"""pathfollow repair."""

from __future__ import annotations

from typing import Any

import click

from ...answers import answer
from .. import flags
from ..command import Command, Exit, exit_code
from ..files import destinations, write_each
from ..interrupts import Interrupts
from ..model_file import ModelFile
from ..run import stoppable_log
from ..screen import Screen
from ..startup import heavy_imports

EPILOG = """\b
A PATTERN is a shell pattern, such as 'demand_*', and may be given again.
Exit codes: 0 repaired (or feasible), 1 bad input, 2 wrong usage,
            3 no repair exists, 4 unbounded, 5 no verdict, 130 interrupted."""
STOPPING = "Stopping with the best repair so far. Press Ctrl-C again to quit at once."


@click.command(cls=Command, epilog=EPILOG)
@flags.reporting
@click.option("--bounds", is_flag=True, help="Let the bounds of columns move too.")
@click.option("--only", multiple=True, metavar="PATTERN", help="Move only the limits of these.")
@click.option("--keep", multiple=True, metavar="PATTERN", help="Keep the limits of these.")
@click.option("--write", type=flags.FILE, metavar="FILE", help="Save the repaired model.")
@flags.budgeting
@flags.gap
@flags.reading
@click.pass_obj
def repair(
    interrupts: Interrupts,
    /,
    *,
    as_json: bool,
    quiet: bool,
    bounds: bool,
    only: tuple[str, ...],
    keep: tuple[str, ...],
    write: str | None,
    time_limit: float | None,
    threads: int | None,
    gap: float | None,
    **reading: Any,
) -> Exit:
    """Find the least change that makes a model feasible.

    Moves the limits of rows by the least total distance, and then finds the best objective among
    such repairs.
    """
    options = flags.solver_options(time_limit=time_limit, threads=threads, gap=gap)
    (destination,) = destinations(reading["source"], {"--write": (write, "model")})
    file = destination and ModelFile(destination, "--write", as_json=as_json)
    model, read_seconds = flags.read_model(**reading)
    with heavy_imports():
        from ...explanation.repair import repair as find_repair
        from ..views.changes import repair_summary

    screen, log = stoppable_log(interrupts, STOPPING, quiet=quiet)
    log.begin(model, read_seconds)
    with flags.errors_located_in(reading["source"]):
        found = find_repair(
            model,
            options,
            bounds=bounds,
            only=only,
            keep=keep,
            should_stop=lambda: interrupts.requested,
            working=log.hear,
        )
    log.end()
    interrupts.claim_output()

    def show() -> None:
        if as_json:
            Screen.stdout().write_bytes(answer.encode_repair(model, found))
        else:
            view = screen if destination and destination.is_stdout else Screen.stdout()
            view.show(repair_summary(view, found))

    write_each(show, lambda: file.save(found.model, "no repair was found") if file else None)
    return exit_code(found.status)
