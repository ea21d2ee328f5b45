"""pathfollow explain."""

from __future__ import annotations

from typing import Any

import click

from ...answers import answer
from ...log.explanation import ProgressLog
from .. import flags
from ..command import Command, Exit, exit_code
from ..files import destinations, write_each
from ..interrupts import Interrupts
from ..model_file import ModelFile
from ..run import stoppable_log
from ..screen import Screen
from ..startup import heavy_imports

EPILOG = """\b
The time limit, or Ctrl-C, returns the conflicting set so far.
Exit codes: 0 explained (or feasible), 1 bad input, 2 wrong usage,
            5 no verdict or not shown irreducible, 130 interrupted."""
NO_CONFLICT = "no conflict was found"
STOPPING = "Stopping with the set so far. Press Ctrl-C again to quit at once."


@click.command(cls=Command, epilog=EPILOG)
@flags.reporting
@click.option(
    "-o",
    "--output",
    type=click.Path(readable=False, allow_dash=True),
    metavar="FILE",
    help="Save the set as a model: FILE.lp or FILE.mps.",
)
@flags.budgeting
@flags.reading
@click.pass_obj
def explain(
    interrupts: Interrupts,
    /,
    *,
    as_json: bool,
    quiet: bool,
    output: str | None,
    time_limit: float | None,
    threads: int | None,
    **reading: Any,
) -> Exit:
    """Say why a model is infeasible or unbounded.

    Names a set of row and column bounds that conflict, none of which can be left out, and the
    values that the likeliest of them would need. For an unbounded model, names the columns that run
    off and the bounds that they lack.
    """
    flags.solver_options(time_limit=time_limit, threads=threads)  # Wrong usage, before any work.
    (destination,) = destinations(reading["source"], {"-o": (output, "model")})
    file = destination and ModelFile(destination, "-o", as_json=as_json)
    model, read_seconds = flags.read_model(**reading)
    with heavy_imports():
        from ...explanation.explain import explain as find_explanation
        from ..views.explanation import reasons

    screen, log = stoppable_log(interrupts, STOPPING, quiet=quiet)
    log.begin(model, read_seconds)
    with flags.errors_located_in(reading["source"]):
        found = find_explanation(
            model,
            time_limit=time_limit,
            threads=threads,
            progress=ProgressLog(screen).hear,
            should_stop=lambda: interrupts.requested,
            working=log.hear,
        )
    log.end()
    interrupts.claim_output()

    def show() -> None:
        stdout = Screen.stdout()
        if as_json:
            stdout.write_bytes(answer.encode_explanation(model, found))
        else:
            view = screen if destination and destination.is_stdout else stdout
            view.show(reasons(view, model, found))

    remark = f"An infeasible set, {'' if found.irreducible else 'not yet '}irreducible."
    write_each(show, lambda: file.save(found.system, NO_CONFLICT, [remark]) if file else None)
    outcome = found.stopped or found.status
    return Exit.DONE if outcome.is_verdict else exit_code(outcome)
