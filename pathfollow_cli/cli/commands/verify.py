"""pathfollow verify."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from ...answers import answer
from ...errors import InputError, located
from ...log.page import Line
from ...options import DEFAULT_VERIFY_TOLERANCE
from ...solution import Solution
from .. import flags
from ..command import Command, Exit
from ..screen import Screen

if TYPE_CHECKING:
    from ...model import Model
    from ...proof.checks import Report

EPILOG = "Exit codes: 0 passed, 1 rejected or bad input, 2 wrong usage."
HEADING = f"{'Check':13}{'Value':>10}{'Limit':>12}{'':8}Worst"


@click.command(cls=Command, epilog=EPILOG)
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option(
    "--tol",
    type=float,
    default=DEFAULT_VERIFY_TOLERANCE,
    metavar="T",
    help=f"Relative tolerance for points ({DEFAULT_VERIFY_TOLERANCE:g}).",
)
@click.option("--exact", is_flag=True, help="Evaluate the residuals in rational arithmetic.")
@flags.reading
@click.argument("saved", metavar="SOLUTION", type=flags.FILE)
def verify(*, saved: str, as_json: bool, tol: float, exact: bool, **reading: Any) -> Exit:
    """Check a saved answer against its model.

    SOLUTION is the JSON that solve writes with -o or --json, or a solution file of MIPLIB,
    HiGHS, CBC, SCIP or Gurobi. Either file may be - for standard input. The answer is checked in
    the sense that it records, unless --maximize or --minimize is given.
    """
    if saved == "-" and reading["source"] == "-":
        raise click.UsageError("only one of MODEL and SOLUTION can be standard input")
    answer_origin = flags.origin(saved)
    model, _ = flags.read_model(**reading)
    from ... import verifier
    from ...answers.saved_answer import read_answer
    from ...proof.discrete_verification import verify_values

    stated = read_answer(answer_origin, model)
    if stated.maximize not in (None, model.maximize):
        ours, theirs = _sense(model.maximize), _sense(not model.maximize)
        if reading["maximize"] is not None:
            raise InputError(f"the answer was solved to {theirs}, not to {ours}", stated.path)
        cause = f"the model says to {ours}, but the answer was solved, and is checked, to {theirs}"
        model = replace(model, maximize=not model.maximize)
        model = replace(model, warnings=(*model.warnings, located("warning", cause, stated.path)))
        Screen.stderr().alert(model.warnings[-1])

    if isinstance(found := stated.solution, Solution):
        claim, is_rational = str(found.status), exact or bool(found.exact)
        report = verifier.verify(model, found, tol=tol, exact=exact)
    else:
        claim, is_rational = "feasible", exact
        report = verify_values(model, found.completed(), found.objective, tol=tol, exact=exact)
    stdout = Screen.stdout()
    if as_json:
        stdout.write_bytes(answer.encode_verification(model, claim, report, exact=exact))
    else:
        stdout.show(_view(stdout, model, claim, report, is_rational))
    return Exit.DONE if report.passed else Exit.FAILED


def _sense(maximize: bool) -> str:
    return "maximise" if maximize else "minimise"


def _view(screen: Screen, model: Model, claim: str, report: Report, exact: bool) -> Iterator[Line]:
    result, colour = ("passed", "green") if report.passed else ("rejected", "red")
    yield from screen.field("Result", result, f"bold {colour}")
    yield from screen.field("Reason", report.fault)
    yield from screen.field(
        "Claim", f"{model.name or 'unnamed'} ({_sense(model.maximize)}): {claim}"
    )
    yield from screen.field("Caveat", report.caveat, "yellow")
    if not report.checks:
        return
    yield from screen.field("Arithmetic", "rational" if exact else "floating point")
    yield []
    yield [(HEADING, "bold")]
    yield screen.rule(len(HEADING))
    for check in report.checks:
        limit = f"{'>' if check.name == 'margin' else '<='} {check.limit:.2g}"
        line = [(f"{check.name.replace('_', ' '):13}{check.value:z10.1e}{limit:>12}", "")]
        line.append(("  ok", "green") if check.passed else ("  FAIL", "bold red"))
        if check.worst is not None:
            line.append((f"{'    ' if check.passed else '  '}{check.kind} {check.worst}", "cyan"))
        yield line
