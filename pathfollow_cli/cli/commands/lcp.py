"""pathfollow lcp."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any

import click

from ...log.page import Line
from ...log.quantities import sizes
from ...solution import Status
from ..command import Command, Exit, exit_code
from ..flags import FILE, limiting, origin, recording, take_limits
from ..interrupts import Interrupts
from ..run import Run
from ..screen import Screen
from ..startup import heavy_imports

EPILOG = """\b
A limit, or Ctrl-C, returns the best point so far.
Exit codes: 0 solved, 1 bad input, 2 wrong usage, 3 infeasible,
            5 no verdict, 130 interrupted."""


@click.command(cls=Command, epilog=EPILOG)
@click.argument("matrix", metavar="M", type=FILE)
@click.argument("vector", metavar="Q", type=FILE)
@recording
@limiting
@click.pass_obj
def lcp(interrupts: Interrupts, /, *, matrix: str, vector: str, **settings: Any) -> Exit:
    """Solve a linear complementarity problem.

    Finds x, z >= 0 with z = Mx + q and x'z = 0. M is a square matrix and Q a column of numbers,
    each as Matrix Market, .npz, .npy or a text table. One may be - for standard input.
    """
    if matrix == vector == "-":
        raise click.UsageError("only one of M and Q can be standard input")
    limits = take_limits(settings)
    run = Run(interrupts, [matrix, vector], **settings)
    with heavy_imports():
        from ...formats.tables.matrices import read_square, read_vector
        from ...model import NumberedNames
        from ...problems import complementarity
        from ..views.table import table

    started = time.perf_counter()
    M = read_square(origin(matrix))
    q = read_vector(origin(vector), M.shape[0])
    size = sizes(len(q), len(q), int((M != 0).sum()))
    read_seconds = time.perf_counter() - started
    run.begin()
    run.log.begin_problem("linear complementarity", size, read_seconds)
    result = complementarity.lcp(M, q, callback=run.listen, **limits)

    def view(screen: Screen) -> Iterator[Line]:
        if result.certificate is None:
            yield from screen.field("Residual", f"{result.residual:.1e}")
        else:
            yield from screen.field("Proof", "y >= 0 has M'y <= 0 and q'y < 0")
        vectors = {"x": result.x, "z": result.z, "y": result.certificate}
        yield from table(screen, "Index", NumberedNames("", len(q)), vectors)

    findings: dict[str, object] = {"residual": result.residual, "x": result.x, "z": result.z}
    if result.certificate is not None:
        findings = {"certificate": {"kind": "farkas", "y": result.certificate.ravel()}}
    run.conclude(result, read_seconds, findings, view)
    return exit_code(result.status) if isinstance(result.status, Status) else Exit.DONE
