"""A start from a file, which is told by its content to be an answer, a solution or a basis."""

from __future__ import annotations

import os
from typing import BinaryIO, Literal, NamedTuple, TypeAlias

import numpy as np

from ..errors import located
from ..model import Model
from ..options import DEFAULT_VERIFY_TOLERANCE
from ..solution import Solution, Status
from .basis_file import parse_basis
from .highs_basis import is_highs_basis, parse_highs_basis
from .highs_solution import basis_part
from .saved_answer import parse_start, parse_values, text_of
from .solution_file import parse_solution
from .stated_values import StatedValues

Kind: TypeAlias = Literal["answer", "solution", "basis"]
Remarks: TypeAlias = list[tuple[str, int]]

_NOT_FOR_A_SEARCH = "an integer search starts from values, so this basis is not used"
_ONLY_FOR_A_SEARCH = "a continuous model starts from a basis or duals, so these values are not used"


class StartFile(NamedTuple):
    start: Solution | None
    """None if the file has nothing for this model."""
    warnings: tuple[str, ...]
    kind: Kind


def read_start(origin: str | os.PathLike[str] | BinaryIO, model: Model) -> StartFile:
    """Read a path or a binary stream, or raise InputError."""
    with text_of(origin) as (text, path):
        if text.lstrip().startswith("{"):
            parse = parse_start if model.is_continuous else parse_values
            return StartFile(parse(text), (), "answer")
        part = basis_part(text) if model.is_continuous else None
        values = parse_solution(text, model) if part is None else None
        start, remarks = _from_values(values, model) if values else _from_basis(part or text, model)
    kind: Kind = "solution" if part or values else "basis"
    if values and model.is_continuous:
        return StartFile(None, (located("warning", _ONLY_FOR_A_SEARCH, path),), kind)
    if not (values or model.is_continuous):
        return StartFile(None, (located("warning", _NOT_FOR_A_SEARCH, path),), kind)
    return StartFile(start, tuple(located("warning", c, path, line) for c, line in remarks), kind)


def supersedes(model: Model, solution: Solution, start: Solution | None) -> bool:
    """Whether the outcome of a run may take the place of its start.

    One with no verdict may only if it has a point, and the start has no verdict either and is not
    a better solution.
    """
    if solution.status.is_verdict:
        return True
    if start is None or start.status.is_verdict or solution.x is None:
        return False
    if model.is_continuous or start.x is None:
        return True
    from ..proof.discrete_verification import verify_values

    values = dict(zip(start.column_names or (), start.x.tolist(), strict=True))
    x = np.array([values.get(name, np.nan) for name in model.column_names])
    if not verify_values(model, x, None, tol=DEFAULT_VERIFY_TOLERANCE, exact=False).passed:
        return True
    loss = model.sign * model.c @ (solution.x - x)
    return bool(loss <= DEFAULT_VERIFY_TOLERANCE * (1 + abs(model.c @ x)))


def _from_basis(text: str, model: Model) -> tuple[Solution | None, Remarks]:
    if is_highs_basis(text):
        return parse_highs_basis(text, model)
    basis, remarks = parse_basis(text, model)
    return None if basis is None else Solution(Status.OPTIMAL, basis=basis), remarks


def _from_values(found: StatedValues, model: Model) -> tuple[Solution | None, Remarks]:
    """A column that is not listed is 0 if the format omits zeros, and otherwise left open."""
    remarks = Remarks()
    if found.verdict:
        return None, [("the file holds no solution, so it is not used", 1)]
    if found.strangers:
        (cause, line), more = found.strangers[0], len(found.strangers) - 1
        cause += f" (and {more} more like it)" if more else ""
        if np.isnan(found.x).all():
            return None, [(f"{cause}; it is not used", line)]
        remarks = [(cause, line)]
    x = found.completed() if found.omits_zeros else found.x
    return Solution(Status.INTERRUPTED, x=x, column_names=model.column_names), remarks
