"""The solve that every adapter makes."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from functools import partial
from typing import Any, TextIO

from ..continuous import solver
from ..continuous.starts import aligned
from ..errors import OptionError
from ..log.transcript import logged
from ..model import Model
from ..options import CHAPTER_METHODS, Options
from ..solution import Solution
from ..solver import Solver


class UnknownOptionError(OptionError, TypeError):
    """Most hosts take options as keywords, and an unknown keyword is a TypeError in Python."""


def options_from(given: Mapping[str, Any], of_host: Sequence[str] = ()) -> Options:
    """The names in `of_host` are allowed too, and are left to the adapter."""
    known = {field.name for field in fields(Options)}.union(of_host)
    for name in given:
        if name not in known:
            listing = ", ".join(sorted(known))
            raise UnknownOptionError(name, f"is not an option of pathfollow, which has {listing}")
    return Options(**{name: value for name, value in given.items() if name not in of_host})


def solve(
    model: Model,
    options: Options,
    log: Sequence[TextIO] = (),
    start: Solution | None = None,
    category: type[Warning] = UserWarning,
) -> Solution:
    """A start is only an offer: one that does not suit the model or options is passed over."""
    if model.Q is not None or options.method in CHAPTER_METHODS or options.crossover == "off":
        start = None
    if start:
        fitted, remarks = aligned(model, start)
        start = None if remarks else fitted
    return _warned(logged(log, model, partial(solver.run, model, options, start=start)), category)


def new_solver() -> Solver:
    return Solver(Model([]))


def solve_again(kept: Solver, options: Options, log: Sequence[TextIO]) -> Solution:
    kept.options = options
    return _warned(kept.solve(log=list(log)), UserWarning)


def _warned(solution: Solution, category: type[Warning]) -> Solution:
    """A host's result has no place for the solver's warnings, so they become Python's."""
    for text in solution.warnings:
        warnings.warn(text, category, stacklevel=4)
    return solution


@contextmanager
def log_streams(
    is_shown: object, path: str | os.PathLike[str] | None = None
) -> Iterator[list[TextIO]]:
    """Standard output, where the hosts' other solvers log, and a file."""
    with ExitStack() as stack:
        streams: list[TextIO] = [sys.stdout] if is_shown and sys.stdout else []
        if path:
            streams.append(stack.enter_context(open(path, "w", encoding="utf-8")))
        yield streams
