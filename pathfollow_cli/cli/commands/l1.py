"""pathfollow l1."""

from __future__ import annotations

import csv
import time
from collections.abc import Iterator
from typing import Any

import click

from ...errors import located
from ...log.page import Line
from ...log.quantities import counted
from ..command import Command, Exit, exit_code
from ..flags import FILE, limiting, origin, recording, take_limits
from ..interrupts import Interrupts
from ..run import Run
from ..screen import Screen
from ..startup import heavy_imports

EPILOG = """\b
A limit, or Ctrl-C, returns the best fit so far.
Exit codes: 0 optimal, 1 bad input, 2 wrong usage, 5 no verdict,
            130 interrupted."""
DECIMAL_MARKS = {"point": ".", "comma": ","}


@click.command(cls=Command, epilog=EPILOG)
@click.argument("source", metavar="TABLE", type=FILE)
@click.option("--response", required=True, metavar="NAME", help="The column to explain.")
@click.option("--columns", metavar="A,B,...", help="The predictors (every other column).")
@click.option("--no-intercept", is_flag=True, help="Fit no constant term.")
@click.option(
    "--decimal", type=click.Choice(list(DECIMAL_MARKS)), help="The decimal mark (by content)."
)
@click.option(
    "--method",
    type=click.Choice(["auto", "affine"]),
    default="auto",
    help="Centred steps (auto), or primal-dual affine scaling.",
)
@recording
@limiting
@click.pass_obj
def l1(
    interrupts: Interrupts,
    /,
    *,
    source: str,
    response: str,
    columns: str | None,
    no_intercept: bool,
    decimal: str | None,
    method: str,
    **settings: Any,
) -> Exit:
    """Fit a least-absolute-deviations regression.

    TABLE is a CSV file with a row of column names, or - for standard input.
    """
    chosen = None if columns is None else _predictors(columns, response)
    limits = take_limits(settings)
    run = Run(interrupts, [source], **settings)
    with heavy_imports():
        from ...formats.tables.table import read_table
        from ...problems import regression
        from ..views.table import table

    started = time.perf_counter()
    names, A, b, warnings = read_table(
        origin(source), response, chosen, DECIMAL_MARKS.get(decimal or "")
    )
    for warning in warnings:
        Screen.stderr().alert(warning)
    size = f"{counted(len(b), 'row')}, {counted(len(names), 'predictor')}"
    read_seconds = time.perf_counter() - started
    run.begin()
    run.log.begin_problem(f"L1 regression of {response}", size, read_seconds)
    result = regression.l1(
        A, b, intercept=not no_intercept, method=method, callback=run.listen, **limits
    )
    for j in result.collinear:
        cause = f"'{names[j]}' is collinear with the terms before it, so its coefficient is 0"
        warnings.append(located("warning", cause))
        Screen.stderr().alert(warnings[-1])

    def view(screen: Screen) -> Iterator[Line]:
        yield from screen.field("Objective", f"{result.objective:.10g}", "bold")
        yield from screen.field("Intercept", "" if no_intercept else f"{result.intercept:z.10g}")
        yield from table(screen, "Predictor", names, {"Coefficient": result.coefficients})

    findings = {
        "objective": result.objective,
        "gap": result.gap,
        "intercept": result.intercept,
        "coefficients": dict(zip(names, result.coefficients.tolist(), strict=True)),
        "basic_rows": result.basic_rows,
        "residuals": result.residuals.tolist(),
        "warnings": warnings,
    }
    run.conclude(result, read_seconds, findings, view)
    return exit_code(result.status)


def _predictors(columns: str, response: str) -> list[str]:
    """The names in a row of CSV, so one that holds a comma can be quoted."""
    cells = next(csv.reader([" ".join(columns.split())], skipinitialspace=True), [])
    names = [name for name in map(str.strip, cells) if name]
    if len({*names, response.strip()}) <= len(names):
        raise click.UsageError("--columns names a column twice, or names the response")
    return names
