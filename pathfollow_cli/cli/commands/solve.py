"""pathfollow solve."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from ...answers import answer
from ...errors import located
from ...linalg.gpu import availability
from ...options import CHAPTER_METHODS, SOLUTION_FORMATS
from .. import flags
from ..command import Command, Exit, exit_code
from ..files import Destination, input_file
from ..interrupts import Interrupts
from ..run import Run
from ..screen import Screen
from ..startup import heavy_imports, load_blas_alone
from ..views.plot import Plot, SearchPlot, picture_format

if TYPE_CHECKING:
    from ...answers.start_file import StartFile
    from ...model import Model
    from ...solution import Solution

EPILOG = """\b
A limit, or Ctrl-C, returns the best point or solution so far.
Exit codes: 0 optimal, 1 bad input or a failed check, 2 wrong usage,
            3 infeasible, 4 unbounded, 5 no verdict, 130 interrupted."""


WRITTEN_BY = {"answer": "-o", "solution": "--write-solution", "basis": "--write-basis"}


@click.command(cls=Command, epilog=EPILOG)
@flags.recording
@click.option("--trace-points", is_flag=True, help="Add the points themselves to the trace.")
@click.option("--plot", type=flags.FILE, metavar="FILE", help="Draw the run as PNG, SVG or PDF.")
@click.option("--csv", type=flags.FILE, metavar="FILE", help="Save the answer as a table.")
@click.option("--write-basis", type=flags.FILE, metavar="FILE", help="Save an MPS basis file.")
@click.option("--write-solution", type=flags.FILE, metavar="FILE", help="Save a solution file.")
@flags.choice("--solution-format", SOLUTION_FORMATS, "Save that file as {} (sol).")
@click.option("--report", type=flags.FILE, metavar="FILE", help="Save the whole answer as text.")
@click.option(
    "--start-from",
    type=flags.FILE,
    metavar="FILE",
    help="Start from an answer, solution or basis file.",
)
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
    csv: str | None,
    write_basis: str | None,
    write_solution: str | None,
    solution_format: str | None,
    report: str | None,
    start_from: str | None,
    source: str,
    format: str | None,
    reader: str | None,
    relax: bool,
    maximize: bool | None,
    **settings: Any,
) -> Exit:
    """Solve one linear, integer or convex quadratic program.

    MODEL is an MPS, LP or .nl file, plain or compressed, or - for standard input.
    """
    options = flags.solver_options(**settings)
    availability.require_for(options.linear_solver)
    if write_basis is not None:
        if options.crossover == "off":
            raise click.UsageError("--write-basis needs a vertex, so crossover cannot be off")
        options = replace(options, crossover="on")
    if start_from is not None and options.method in CHAPTER_METHODS:
        raise click.UsageError(f"--start-from is not used by method {options.method}")
    if start_from == source == "-":
        raise click.UsageError("only one of MODEL and --start-from can be standard input")
    if trace_points and trace is None:
        raise click.UsageError("--trace-points needs --trace FILE")
    if solution_format is not None and write_solution is None:
        raise click.UsageError("--solution-format needs --write-solution FILE")
    if plot is not None:
        picture_format(plot)
    run = Run(
        interrupts,
        [source],
        as_json=as_json,
        quiet=quiet,
        output=output,
        trace=trace,
        more_files={"--plot": (plot, "picture")},
        results={
            "--csv": (csv, "table"),
            "--report": (report, "report"),
            "--write-basis": (write_basis, "basis"),
            "--write-solution": (write_solution, "solution"),
        },
    )
    model, read_seconds = flags.read_model(source, format, reader, relax, maximize)
    with heavy_imports():
        load_blas_alone()
        from ... import dispatch
        from ...continuous.solver import LINEAR_ONLY
        from ...solution import amended
        from ..views.solution_summary import summary

    if (
        model.Q is not None
        and model.is_continuous
        and (write_basis is not None or start_from is not None)
    ):
        flag = "--start-from" if write_basis is None else "--write-basis"
        raise click.UsageError(f"{flag} {LINEAR_ONLY}")
    is_search = not model.is_continuous
    if options.method == "simplex" and not is_search and (trace is not None or plot is not None):
        flag = "--plot" if trace is None else "--trace"
        raise click.UsageError(f"{flag} records the barrier's path, and method simplex has none")
    start = None
    if start_from is not None:
        start, warnings, _ = _read_start(start_from, model, run)
        model = replace(model, warnings=model.warnings + warnings)
    plotter: Plot | SearchPlot | None = None
    if file := run.files["--plot"]:
        plotter = SearchPlot(file, model) if is_search else Plot(file, model)
    run.begin([plotter.hear] if plotter else [], trace_points=trace_points, is_search=is_search)
    run.log.begin(model, read_seconds)
    with flags.errors_located_in(source):
        # No solve follows, and the answer needs the room.
        solution = amended(dispatch.run(model, options, run.listen, start), memory=None)
    run.log.end()
    for cause in solution.warnings:
        Screen.stderr().alert(located("warning", cause))
    if solution.theory:
        run.log.show_theory(solution.theory)
    if start_from is not None:
        _preserve_start(start_from, start, model, solution, run)
    method = "branch and cut" if is_search else f"method {options.method}"
    run.deliver(
        lambda: answer.encode(model, solution, read_seconds),
        lambda screen: summary(screen, model, solution),
        lambda: _save_table(run.files["--csv"], model, solution),
        lambda: _save_report(run.files["--report"], model, solution),
        lambda: _save_basis(run.files["--write-basis"], model, solution),
        lambda: _save_solution(run.files["--write-solution"], model, solution, solution_format),
        lambda: plotter.save(f"{solution.status} ({method})") if plotter else None,
    )
    return _conclude(solution)


def _read_start(path: str, model: Model, run: Run) -> StartFile:
    """Only an output of the start's own kind may replace it."""
    from ...answers.start_file import read_start

    found = read_start(flags.origin(path), model)
    for flag in _replacing(path, run):
        if flag != WRITTEN_BY[found.kind]:
            raise click.UsageError(f"{flag} would overwrite the start, '{path}'")
    for warning in found.warnings:
        Screen.stderr().alert(warning)
    return found


def _replacing(path: str, run: Run) -> dict[str, Destination]:
    """The outputs that go to this input's file, by flag."""
    source = input_file(path)
    return {flag: file for flag, file in run.files.items() if file and file.overwrites(source)}


def _preserve_start(
    path: str, start: Solution | None, model: Model, solution: Solution, run: Run
) -> None:
    from ...answers.start_file import supersedes

    files = _replacing(path, run)
    if not files or supersedes(model, solution, start):
        return
    for flag, file in files.items():
        run.files[flag] = None
        cause = f"this start is left as it was, since the status is {solution.status}"
        file.warn(cause)


def _save_table(file: Destination | None, model: Model, solution: Solution) -> None:
    if file:
        from ...answers.sheet import encode_sheet

        file.write(encode_sheet(model, solution))


def _save_report(file: Destination | None, model: Model, solution: Solution) -> None:
    if file:
        from ..views.solution_summary import report

        file.write(report(model, solution).encode())


def _save_basis(file: Destination | None, model: Model, solution: Solution) -> None:
    if file and solution.basis:
        from ...answers.basis_file import encode_basis

        file.write(encode_basis(model, solution.basis))
    elif file:
        cause = f"there is no basis to write, as the status is {solution.status}"
        file.warn(cause)


def _save_solution(
    file: Destination | None, model: Model, solution: Solution, format: str | None
) -> None:
    cause = ""
    if file and solution.x is not None:
        from ...answers.solution_file import encode_solution

        file.write(encode_solution(model, solution, format or "sol"))
        if model.is_continuous and not solution.status.is_verdict:
            cause = f"this point need not be feasible, as the status is {solution.status}"
    elif file:
        cause = f"there is no solution to write, as the status is {solution.status}"
    if file and cause:
        file.warn(cause)


def _conclude(solution: Solution) -> Exit:
    """A failed theory check outranks every status but an interruption."""
    code = exit_code(solution.status)
    failed = [f"{c.name} at iteration {c.iteration}" for c in solution.theory if c.failures]
    if failed:
        Screen.stderr().alert(located("error", f"the theory check failed: {', '.join(failed)}"))
    return Exit.FAILED if failed and code is not Exit.INTERRUPTED else code
