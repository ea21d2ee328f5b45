"""The solve that every adapter makes."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TextIO

import numpy as np

from .. import dispatch
from ..continuous.starts import aligned
from ..log.transcript import logged
from ..model import Model
from ..options import CHAPTER_METHODS, Options
from ..solution import Solution, Status
from ..solver import Solver


def solve(
    model: Model,
    options: Options,
    log: Sequence[TextIO] = (),
    start: Solution | None = None,
    category: type[Warning] = UserWarning,
) -> Solution:
    """A start is only an offer: one that does not suit the model or options is passed over."""
    run = partial(dispatch.run, model, options, start=start and _suited(start, model, options))
    return _warned(logged(log, model, run), category)


def _suited(start: Solution, model: Model, options: Options) -> Solution | None:
    if not model.is_continuous:
        return None if start.x is None else start
    if model.Q is not None or options.method in CHAPTER_METHODS or options.crossover == "off":
        return None
    fitted, remarks = aligned(model, start)
    return None if remarks else fitted


def new_solver() -> Solver:
    return Solver(Model([]))


def solve_again(
    kept: Solver, options: Options, log: Sequence[TextIO], start: Solution | None = None
) -> Solution:
    kept.options = options
    return _warned(kept.solve(log=list(log), start=start), UserWarning)


def start_from(model: Model, values: Iterable[float | None]) -> Solution | None:
    """A start for an integer search, from a value for each column. None and NaN stand for none."""
    if model.is_continuous or np.isnan(x := np.array(list(values), np.float64)).all():
        return None
    return Solution(Status.OPTIMAL, x=x, column_names=model.column_names)


def has_solution(found: Solution) -> bool:
    """An optimum, or the best solution of a search that was stopped."""
    return found.has_feasible_point and found.status is not Status.UNBOUNDED


def bound_of(found: Solution) -> float | None:
    """What no solution can beat, if that is known. A continuous optimum is its own bound."""
    is_own_bound = found.nodes is None and found.status is Status.OPTIMAL
    return found.objective if is_own_bound else found.bound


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
