"""A start from a file, which is told by its content to be an answer or a basis."""

from __future__ import annotations

import os
from typing import BinaryIO, NamedTuple

from ..errors import located
from ..model import Model
from ..solution import Solution, Status
from .basis_file import parse_basis
from .highs_basis import is_highs_basis, parse_highs_basis
from .saved_answer import parse_start, text_of


class StartFile(NamedTuple):
    start: Solution | None
    """None if the file has nothing for this model."""
    warnings: tuple[str, ...]
    is_answer: bool
    """Otherwise it is a basis file."""


def read_start(origin: str | os.PathLike[str] | BinaryIO, model: Model) -> StartFile:
    """Read a path or a binary stream, or raise InputError."""
    with text_of(origin) as (text, path):
        if text.lstrip().startswith("{"):
            return StartFile(parse_start(text), (), is_answer=True)
        if is_highs_basis(text):
            start, remarks = parse_highs_basis(text, model)
        else:
            basis, remarks = parse_basis(text, model)
            start = None if basis is None else Solution(Status.OPTIMAL, basis=basis)
    warnings = tuple(located("warning", cause, path, line) for cause, line in remarks)
    return StartFile(start, warnings, is_answer=False)
