"""What the two LP dialects share: text as it is typed, and rows with optional labels."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import scipy.sparse as sp

from ...arrays import Indices, Matrix, Offsets, Vector
from ..text.messages import Doubt, Notes

# Word processors substitute these. Left alone, −x would name a new variable.
_OPERATORS = {"−": "-", "≤": "<=", "≥": ">=", "–": "-", "—": "-"}
_TYPESET = re.compile(r"[−≤≥]|(?<!\w)[–—]")


def with_plain_operators(blocks: Iterator[bytes]) -> Iterator[bytes]:
    for block in blocks:
        if not block.isascii():
            block = _TYPESET.sub(lambda match: _OPERATORS[match[0]], block.decode()).encode()
        yield block


def by_columns(values: Vector, indices: Indices, starts: Indices, columns: int) -> Matrix:
    """The matrix of the given compressed rows, none of which repeats a column."""
    A = sp.csr_array((values, indices, starts), shape=(len(starts) - 1, columns)).tocsc()
    A.eliminate_zeros()
    return A


def row_names(labels: Sequence[str | None], lines: Offsets, prefix: str, notes: Notes) -> list[str]:
    """A distinct name for each row. The first row with a label keeps it."""
    taken = set(labels)
    if None not in taken and len(taken) == len(labels):
        return [label for label in labels if label]
    names, kept = [], set()
    for row, label in enumerate(labels):
        if label is not None and label not in kept:
            kept.add(label)
            names.append(label)
            continue
        name = f"{prefix}{row + 1}" if label is None else f"{label}_{row + 1}"
        while name in taken:
            name += "_"
        taken.add(name)
        names.append(name)
        if label is not None:
            notes.add(Doubt.REPEATED_LABEL, int(lines[row]), label, name)
    return names
