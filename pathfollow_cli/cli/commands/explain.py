"""pathfollow explain."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from ...answers import answer
from ...errors import located
from ...formats import writer
from ...log.iterations import Log
from .. import flags
from ..command import Command, Exit, exit_code
from ..files import Destination, destinations, write_each
from ..interrupts import Interrupts
from ..screen import Screen
from ..startup import heavy_imports

if TYPE_CHECKING:
    from ...explanation.findings import Explanation

EPILOG = """\b
The time limit, or Ctrl-C, returns the conflicting set so far.
Exit codes: 0 explained (or feasible), 1 bad input, 2 wrong usage,
            5 no verdict or not shown irreducible, 130 interrupted."""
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
@click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Stop after this long (no limit)."
)
@click.option("--threads", type=int, metavar="N", help="Use at most N threads (every core).")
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

    Names a set of row and column bounds that conflict, none of which can be left out. For an
    unbounded model, names the columns that run off and the bounds that they lack.
    """
    flags.solver_options(time_limit=time_limit, threads=threads)  # Wrong usage, before any work.
    (destination,) = destinations(reading["source"], {"-o": output})
    if destination:
        _check_destination(destination, as_json)
    model, read_seconds = flags.read_model(**reading)
    with heavy_imports():
        from ...explanation.explain import explain as find_explanation
        from ..views.explanation import ProgressLog, reasons

    screen = Screen(None) if quiet else Screen.stderr()
    interrupts.offer_to_stop(lambda: screen.alert(STOPPING))
    log = Log(screen)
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
    screen.show([[]])

    interrupts.claim_output()

    def show() -> None:
        stdout = Screen.stdout()
        if as_json:
            stdout.write_bytes(answer.encode_explanation(model, found))
        else:
            view = screen if destination and destination.is_stdout else stdout
            view.show(reasons(view, model, found))

    write_each(show, lambda: _save(found, destination) if destination else None)
    outcome = found.stopped or found.status
    return Exit.DONE if outcome.is_verdict else exit_code(outcome)


def _check_destination(destination: Destination, as_json: bool) -> None:
    if destination.is_stdout and as_json:
        raise click.UsageError("--json and -o cannot both write to standard output")
    if _format(destination) not in writer.WRITTEN_FORMATS:
        raise click.UsageError(
            f"-o writes a model, so '{destination.path}' must end in .lp or .mps"
        )


def _format(destination: Destination) -> str:
    return writer.suffixes(destination.path)[0] or ("lp" if destination.is_stdout else "")


def _save(found: Explanation, destination: Destination) -> None:
    warnings = ["not written, as no conflict was found"]
    if found.system is not None:
        remark = f"An infeasible set, {'' if found.irreducible else 'not yet '}irreducible."
        content, warnings = writer.encode(found.system, _format(destination), [remark])
        destination.write(writer.compress(content, writer.suffixes(destination.path)[1]))
    stderr = Screen.stderr()
    path = "<stdout>" if destination.path == "-" else stderr.printable(destination.path)
    for cause in warnings:
        stderr.alert(located("warning", cause, path))
