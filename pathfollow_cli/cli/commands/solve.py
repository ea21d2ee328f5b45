"""pathfollow solve."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from ...answers import answer
from ...errors import located
from .. import flags
from ..command import Command, Exit, exit_code
from ..files import Destination, destinations, save_answer, stdout_is_stderr
from ..interrupts import Interrupts
from ..screen import Screen
from ..startup import heavy_imports
from ..views.iteration_log import Log
from ..views.plot import Plot, picture_format
from ..views.trace import Trace

if TYPE_CHECKING:
    from ...events import Event
    from ...model import Model
    from ...solution import Solution

EPILOG = """\b
A limit, or Ctrl-C, returns the best point so far.
Exit codes: 0 optimal, 1 bad input or a failed check, 2 wrong usage,
            3 infeasible, 4 unbounded, 5 no verdict, 130 interrupted."""
STOPPING = "Stopping at the next point. Press Ctrl-C again to quit at once."


@click.command(cls=Command, epilog=EPILOG)
@flags.reporting
@click.option("-o", "--output", type=flags.FILE, metavar="FILE", help="Save the answer as JSON.")
@click.option("--trace", type=flags.FILE, metavar="FILE", help="Save the log as JSON Lines.")
@click.option("--trace-points", is_flag=True, help="Add x, w, y and z to each line of the trace.")
@click.option("--plot", type=flags.FILE, metavar="FILE", help="Draw the run as PNG, SVG or PDF.")
@flags.reading
@flags.solving
@click.option(
    "--check-theory", is_flag=True, help="Test each step against the theory. Not for auto."
)
@click.pass_obj
def solve(
    interrupts: Interrupts,
    /,
    *,
    as_json: bool,
    quiet: bool,
    output: str | None,
    trace: str | None,
    trace_points: bool,
    plot: str | None,
    source: str,
    format: str | None,
    reader: str | None,
    relax: bool,
    maximize: bool | None,
    **settings: Any,
) -> Exit:
    """Solve one linear program.

    MODEL is an MPS or LP file, plain or compressed, or - for standard input.
    """
    options = flags.solver_options(**settings)
    if trace_points and trace is None:
        raise click.UsageError("--trace-points needs --trace FILE")
    if plot is not None:
        picture_format(plot)
    paths = {"-o": output, "--trace": trace, "--plot": plot}
    answer_file, trace_file, plot_file = destinations(source, paths)
    if answer_file and answer_file.is_stdout:
        as_json, answer_file = True, None

    model, read_seconds = flags.read_model(source, format, reader, relax, maximize)
    with heavy_imports():
        from ... import solver

    screen = Screen(None) if quiet else Screen.stderr()
    log = Log(screen)
    tracer = Trace(trace_file, points=trace_points) if trace_file else None
    plotter = Plot(plot_file, model) if plot_file else None
    # As in `2>&1 | head`: once the log's reader has left, nobody is waiting for the answer.
    one_reader = not (quiet or answer_file or trace_file or plot_file) and stdout_is_stderr()

    def listen(event: Event) -> bool:
        log.hear(event)
        if tracer:
            tracer.hear(event)
        if plotter:
            plotter.hear(event)
        return interrupts.requested or (one_reader and screen.closed)

    interrupts.offer_to_stop(lambda: screen.alert(STOPPING))
    log.begin(model, read_seconds)
    solution = solver.run(model, options, listen)
    log.end()
    if solution.theory:
        log.show_theory(solution.theory)

    interrupts.take_last_word()
    _deliver(model, solution, read_seconds, answer_file, as_json=as_json)
    if plotter:
        plotter.save(f"{solution.status} (method {options.method})")
    if tracer:
        tracer.close()
    return _conclude(solution)


def _conclude(solution: Solution) -> Exit:
    """A failed theory check outranks every status but an interruption."""
    code = exit_code(solution.status)
    failed = [f"{c.name} at iteration {c.iteration}" for c in solution.theory if c.failures]
    if failed:
        Screen.stderr().alert(located("error", f"the theory check failed: {', '.join(failed)}"))
    return Exit.FAILED if failed and code is not Exit.INTERRUPTED else code


def _deliver(
    model: Model,
    solution: Solution,
    read_seconds: float,
    answer_file: Destination | None,
    *,
    as_json: bool,
) -> None:
    stdout = Screen.stdout()
    document = answer.encode(model, solution, read_seconds) if as_json or answer_file else b""
    if answer_file:
        save_answer(answer_file, document)
    if as_json:
        stdout.write_bytes(document)
    else:
        from ..views.solution_summary import summary

        stdout.show(summary(stdout, model, solution))
