"""pathfollow solve."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from ...answers import answer
from ...errors import located
from .. import flags
from ..command import Command, Exit, exit_code
from ..interrupts import Interrupts
from ..run import Run
from ..screen import Screen
from ..startup import heavy_imports, load_blas_alone
from ..views.plot import Plot, picture_format

if TYPE_CHECKING:
    from ...solution import Solution

EPILOG = """\b
A limit, or Ctrl-C, returns the best point so far.
Exit codes: 0 optimal, 1 bad input or a failed check, 2 wrong usage,
            3 infeasible, 4 unbounded, 5 no verdict, 130 interrupted."""


@click.command(cls=Command, epilog=EPILOG)
@flags.recording
@click.option("--trace-points", is_flag=True, help="Add x, w, y and z to each line of the trace.")
@click.option("--plot", type=flags.FILE, metavar="FILE", help="Draw the run as PNG, SVG or PDF.")
@flags.reading
@flags.solving
@click.option(
    "--check-theory", is_flag=True, help="Test each step of a textbook method against its theory."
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
    if options.method == "simplex" and (trace is not None or plot is not None):
        flag = "--plot" if trace is None else "--trace"
        raise click.UsageError(f"{flag} records the barrier's path, and method simplex has none")
    if plot is not None:
        picture_format(plot)
    run = Run(
        interrupts,
        [source],
        as_json=as_json,
        quiet=quiet,
        output=output,
        trace=trace,
        more_files={"--plot": plot},
    )
    model, read_seconds = flags.read_model(source, format, reader, relax, maximize)
    with heavy_imports():
        load_blas_alone()
        from ... import solver
        from ..views.solution_summary import summary

    plotter = Plot(file, model) if (file := run.files["--plot"]) else None
    run.begin([plotter.hear] if plotter else [], trace_points=trace_points)
    run.log.begin(model, read_seconds)
    solution = solver.run(model, options, run.listen)
    run.log.end()
    for cause in solution.warnings:
        Screen.stderr().alert(located("warning", cause))
    if solution.theory:
        run.log.show_theory(solution.theory)
    run.deliver(
        lambda: answer.encode(model, solution, read_seconds),
        lambda screen: summary(screen, model, solution),
    )
    if plotter:
        plotter.save(f"{solution.status} (method {options.method})")
    run.close()
    return _conclude(solution)


def _conclude(solution: Solution) -> Exit:
    """A failed theory check outranks every status but an interruption."""
    code = exit_code(solution.status)
    failed = [f"{c.name} at iteration {c.iteration}" for c in solution.theory if c.failures]
    if failed:
        Screen.stderr().alert(located("error", f"the theory check failed: {', '.join(failed)}"))
    return Exit.FAILED if failed and code is not Exit.INTERRUPTED else code
