"""The functions that the package exports. They check what a caller passes, and hide the events."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, BinaryIO, TextIO

import numpy as np

from . import dispatch, formats, verifier
from .arguments import Callback, Log, checked, listener_for, require, streams_for
from .formats.suffixes import write_output
from .log import iterations
from .log.transcript import logged, page_for
from .model import Model
from .options import DEFAULT_GAP, DEFAULT_MAX_ITER, DEFAULT_VERIFY_TOLERANCE, Options, as_patterns
from .problems import complementarity, regression
from .proof.completeness import in_arrays
from .solution import Basis, Farkas, Ray, Solution, Status

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .explanation.findings import Explanation, Repair
    from .proof.checks import Report


def read(
    source: str | os.PathLike[str] | BinaryIO,
    *,
    format: str | None = None,
    relax: bool = False,
    reader: str = "native",
) -> Model:
    """Read an MPS, LP or .nl model from a path or a binary stream, or raise InputError.

    `format`, "mps", "lp", "lpsolve" or "nl", overrides what the content suggests. With `relax`, an
    integer model is read as its relaxation. See the model's `warnings`. The `reader` "pysmps" reads
    a small MPS file a second time, and refuses it unless the two readings agree.
    """
    if not (isinstance(source, str | os.PathLike) or hasattr(source, "read")):
        raise TypeError(f"source must be a path or a binary stream, not {type(source).__name__}")
    return formats.read(source, format=format, relax=relax, reader=reader)


def write(
    model: Model, path: str | os.PathLike[str], *, format: str | None = None
) -> tuple[str, ...]:
    """Write "mps" or "lp", by default as the suffix says, and return any warnings.

    A further .gz, .bz2 or .xz compresses the file.
    """
    return formats.write(_writable(model), path, format=format)


def solve(
    model: Model,
    options: Options | None = None,
    *,
    callback: Callback | None = None,
    start: Solution | Basis | str | os.PathLike[str] | None = None,
    log: bool | TextIO = False,
) -> Solution:
    """Solve a model. Infeasibility, unboundedness and limits are statuses, not errors.

    The callback gets each `Iteration` or, for an integer model, each `Progress`. If it returns
    True, the run ends as `interrupted`.
    `start` is an earlier solution, or the path of an answer, a .sol file or a basis file, all
    matched by name; or a basis in this model's order. `log` is a text stream for the log, or True
    for standard error.
    """
    options = Options() if options is None else options
    require("options", options, Options)
    model, warnings = checked(model), tuple[str, ...]()
    earlier: Solution | None
    if isinstance(start, str | os.PathLike):
        from .answers.start_file import read_start

        earlier, warnings, _ = read_start(start, model)
    elif isinstance(start, Basis):
        earlier = Solution(Status.OPTIMAL, basis=start)
    else:
        earlier = start
    if earlier is not None:
        require("start", earlier, Solution)
    run = partial(dispatch.run, model, options, start=earlier)
    listener = listener_for(callback, is_search=not model.is_continuous)
    solution = logged(streams_for(log), model, run, listener)
    return replace(solution, warnings=warnings + solution.warnings) if warnings else solution


def explain(
    model: Model, *, time_limit: float | None = None, threads: int | None = None, log: Log = False
) -> Explanation:
    """Why a model has no optimum: an irreducible set of bounds that conflict, or a ray.

    See its `status`, `members`, `remedies` and `ray`. At the time limit it holds the set so far.
    """
    from .explanation.explain import explain
    from .log.explanation import ProgressLog

    page = page_for(streams_for(log))
    listeners: dict[str, Any] = {
        "progress": ProgressLog(page).hear,
        "working": iterations.Log(page).hear,
    }
    return explain(checked(model), time_limit=time_limit, threads=threads, **listeners)


def repair(
    model: Model,
    *,
    bounds: bool = False,
    only: str | Iterable[str] = (),
    keep: str | Iterable[str] = (),
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Repair:
    """Move the limits of rows, and with `bounds` those of columns, by the least total that makes
    the model feasible; then find the best objective among such repairs.

    `only` and `keep` are shell patterns for the names whose limits may move, and may not. See the
    result's `status`, `changes` and `model`.
    """
    from .explanation.repair import repair

    options = Options(gap=gap, time_limit=time_limit, threads=threads)
    only, keep = as_patterns("only", only), as_patterns("keep", keep)
    return repair(checked(model), options, bounds=bounds, only=only, keep=keep)


def write_basis(model: Model, solution: Solution, path: str | os.PathLike[str]) -> None:
    """Write an MPS basis file, or raise ValueError if the solution has no basis."""
    from .answers.basis_file import encode_basis

    model, solution = _matched(model, solution)
    if solution.basis is None:
        raise ValueError(f"this solution has no basis: its status is {solution.status}")
    if not solution.basis.is_square:
        raise ValueError("a basis must have as many basic variables as rows")
    write_output(path, "basis", encode_basis(model, solution.basis))


def write_solution(
    model: Model, solution: Solution, path: str | os.PathLike[str], *, format: str = "sol"
) -> None:
    """Write MIPLIB's "sol", "highs" or "cbc", or raise ValueError if the solution has no values."""
    from .answers.solution_file import encode_solution

    model, solution = _matched(model, solution)
    if solution.x is None:
        raise ValueError(f"this solution has no values: its status is {solution.status}")
    if not np.isfinite(solution.x).all():
        raise ValueError("the solution's x holds NaN or infinity")
    write_output(path, "solution", encode_solution(model, solution, format))


def write_csv(model: Model, solution: Solution, path: str | os.PathLike[str]) -> None:
    """Write the solution as a table for a spreadsheet, with a line for each column and row."""
    from .answers.sheet import encode_sheet

    write_output(path, "table", encode_sheet(*_matched(model, solution)))


def verify(
    model: Model, solution: Solution, *, tol: float = DEFAULT_VERIFY_TOLERANCE, exact: bool = False
) -> Report:
    """Check a solution against the model alone: see the report's `passed`, `fault` and `caveat`.

    `tol` is relative. `exact` forms every sum in rational arithmetic.
    """
    require("solution", solution, Solution)
    solution = replace(solution, status=Status(solution.status))
    return verifier.verify(checked(model), solution, tol=tol, exact=exact)


def lcp(
    M: Any,
    q: ArrayLike,
    *,
    tol: float | None = None,
    max_iter: int = DEFAULT_MAX_ITER,
    time_limit: float | None = None,
    threads: int | None = None,
    callback: Callback | None = None,
) -> complementarity.LCPResult:
    """Find x, z >= 0 with z = M x + q and x'z = 0, for a monotone M, dense or sparse."""
    limits: dict[str, Any] = {"tol": tol, "max_iter": max_iter, "time_limit": time_limit}
    return complementarity.lcp(M, q, threads=threads, callback=listener_for(callback), **limits)


def l1(
    A: Any,
    b: ArrayLike,
    *,
    intercept: bool = False,
    method: str = "auto",
    tol: float | None = None,
    max_iter: int = DEFAULT_MAX_ITER,
    time_limit: float | None = None,
    callback: Callback | None = None,
) -> regression.L1Result:
    """Minimise ‖b - A x‖₁, with a constant term if `intercept`, by method "auto" or "affine"."""
    limits: dict[str, Any] = {"tol": tol, "max_iter": max_iter, "time_limit": time_limit}
    listener = listener_for(callback)
    return regression.l1(A, b, intercept=intercept, method=method, callback=listener, **limits)


def _matched(model: Model, solution: Solution) -> tuple[Model, Solution]:
    """Both, checked, if each part of the solution has the size that the model calls for."""
    require("solution", solution, Solution)
    model, solution = _writable(model), in_arrays(solution)
    (m, n), basis, ranges = model.A.shape, solution.basis, solution.ranges
    parts: list[tuple[Any, tuple[int, ...]]] = [(solution.x, (n,)), (solution.duals, (m,))]
    parts += [(solution.reduced_costs, (n,)), (solution.activities, (m,))]
    parts += [(basis.columns, (n,)), (basis.rows, (m,))] if basis else []
    parts += [(ranges.costs, (n, 2)), (ranges.rows, (m, 2))] if ranges else []
    match solution.certificate:
        case Farkas(y):
            parts.append((y, (m,)))
        case Ray(d):
            parts.append((d, (n,)))
    names = (solution.row_names, m), (solution.column_names, n)
    if any(part is not None and part.shape != shape for part, shape in parts) or any(
        each is not None and len(each) != size for each, size in names
    ):
        raise ValueError("the solution is for a model of another size")
    return model, solution


def _writable(model: Model) -> Model:
    model = checked(model)
    names = chain((model.name, model.objective_name), model.row_names, model.column_names)
    for name in names:
        require("each name in the model", name, str)
    return model
