"""pathfollow STUB -AMPL."""

from __future__ import annotations

import math
import os
import re
import sys
from functools import partial
from typing import Any

import click

from ... import __version__
from ...errors import OptionError, located
from ...options import HIGHS_NAMES, Options
from ...solution import Solution, Status
from ..command import Command, Exit
from ..files import destinations
from ..interrupts import Interrupts
from ..run import STOPPING
from ..screen import Screen
from ..startup import heavy_imports

VARIABLE = "pathfollow_options"
_SETTING = re.compile(r"""([^\s=]+)\s*=?\s*["']?([^\s"']*)["']?""")
_TRUTHS = {"true": True, "false": False}


@click.command(cls=Command, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("-AMPL", is_flag=True, expose_value=False, help="Answer as AMPL's solvers do.")
@click.argument("stub")
@click.argument("words", metavar="[NAME=VALUE]...", nargs=-1)
@click.pass_obj
def ampl(interrupts: Interrupts, /, stub: str, words: tuple[str, ...]) -> Exit:
    """Read STUB.nl and write STUB.sol.

    Settings come from the variable pathfollow_options and then from the arguments. They are the
    fields of Options, and outlev=1 for the log. The exit code is 0 whenever STUB.sol is written.
    """
    stub = stub.removesuffix(".nl")
    options, has_log = _settings(" ".join([os.environ.get(VARIABLE, ""), *words]))
    (file,) = destinations(f"{stub}.nl", {"STUB": (f"{stub}.sol", "solution")})
    assert file is not None
    with heavy_imports():
        from ... import dispatch
        from ...answers.ampl_solution import encode_ampl_solution
        from ...formats.reader import read_stub
        from ...log.transcript import logged

    (model, header, guess), stderr = read_stub(stub), Screen.stderr()
    start = None
    if not model.is_continuous and not all(map(math.isnan, guess)):
        start = Solution(Status.INTERRUPTED, x=guess, column_names=model.column_names)
    interrupts.offer_to_stop(lambda: stderr.alert(STOPPING))
    solve = partial(dispatch.run, model, options, start=start)
    streams = [sys.stdout] if has_log else []
    solution = logged(streams, model, solve, lambda _: interrupts.requested)
    interrupts.claim_output()
    for warning in *model.warnings, *(located("warning", cause) for cause in solution.warnings):
        stderr.alert(warning)
    file.write(encode_ampl_solution(header, solution, _message(solution)))
    return Exit.DONE


def _settings(text: str) -> tuple[Options, bool]:
    given = {HIGHS_NAMES.get(name, name): _value(word) for name, word in _SETTING.findall(text)}
    given.pop("wantsol", None)  # A solution is always written.
    has_log, known = bool(given.pop("outlev", 0)), vars(Options())
    if unknown := [name for name in given if name not in known]:
        raise click.UsageError(
            f"there is no setting {unknown[0]!r}, only outlev, {', '.join(known)}"
        )
    try:
        return Options(**given), has_log
    except OptionError as error:
        raise click.UsageError(str(error)) from None


def _value(word: str) -> Any:
    try:
        return float(word)
    except ValueError:
        return _TRUTHS.get(word.lower(), word)


def _message(solution: Solution) -> str:
    is_known = solution.objective is not None and solution.has_feasible_point
    objective = f"objective {solution.objective:z.15g}" if is_known else ""
    parts = filter(None, [solution.status, solution.message, objective])
    return f"pathfollow {__version__}: {'; '.join(parts)}"
