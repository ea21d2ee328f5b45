"""A start from a file, which is told by its content to be an answer or a basis."""

from __future__ import annotations

import os
from typing import BinaryIO

from ..errors import located
from ..model import Model
from ..solution import Solution, Status
from .basis_file import parse_basis
from .saved_answer import parse_start, text_of


def read_start(
    origin: str | os.PathLike[str] | BinaryIO, model: Model
) -> tuple[Solution | None, tuple[str, ...]]:
    """The start, unless it is for another model, and warnings. Or raises InputError."""
    with text_of(origin) as (text, path):
        if text.lstrip().startswith("{"):
            return parse_start(text), ()
        basis, doubts = parse_basis(text, model)
    warnings = tuple(located("warning", cause, path, line) for cause, line in doubts)
    return None if basis is None else Solution(Status.OPTIMAL, basis=basis), warnings
