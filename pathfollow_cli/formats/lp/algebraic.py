"""What the two LP dialects share: text as it is typed, and rows with optional labels."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np
import scipy.sparse as sp

from ...arrays import Matrix, Offsets, Vector
from ..text._lists import Entries, Integers, Reals
from ..text._names import Names
from ..text._spelling import unusual_names
from ..text.messages import Fault, Note, Notes, Problem
from ..text.spelling import is_arithmetic, note_typos, refuse_look_alikes, respellings

# Word processors substitute these. Left alone, −x would name a new variable.
_OPERATORS = {"−": "-", "≤": "<=", "≥": ">=", "–": "-", "—": "-"}
_TYPESET = re.compile(r"[−≤≥]|(?<!\w)[–—]")
_BETWEEN_NAMES = re.compile(rb"[-\s+*^<>=\\;]")
# That CPLEX allows, in bytes.
_LONGEST_NAME = 255


def with_plain_operators(blocks: Iterator[bytes]) -> Iterator[bytes]:
    for block in blocks:
        if not block.isascii():
            block = _TYPESET.sub(lambda match: _OPERATORS[match[0]], block.decode()).encode()
        yield block


def colon_in_name(block: bytes, offset: int, may_be_label: bool) -> str | None:
    """The word around the offset, if it has a colon inside, as staff_08:00 does.

    With `may_be_label`, one that starts its line at the offset is a label and a term, as c1:x is.
    """
    before = block[max(0, offset - _LONGEST_NAME) : offset].rpartition(b"\n")[2]
    if may_be_label and not before.strip():
        return None
    after = block[offset : offset + _LONGEST_NAME]
    word = (_BETWEEN_NAMES.split(before)[-1] + _BETWEEN_NAMES.split(after)[0]).strip(b":")
    return word.decode(errors="replace") if b":" in word else None


def check_variables(
    columns: Names, first_uses: Entries, uses: Integers, c: Vector, A: Matrix, notes: Notes
) -> None:
    """LP files declare no variables, so any slip in a term would make a new one."""
    names, lines = columns.names, first_uses.array()["line"]
    unusual = unusual_names(names)
    refuse_look_alikes(names, unusual, lines)
    for j in unusual:
        if is_arithmetic(names[j], columns):
            raise Fault(Problem.ARITHMETIC, int(lines[j]), names[j])

    def candidates(j: int) -> list[int]:
        return columns.numbers(respellings(names[j]))

    note_typos(names, lines, uses.array() == 1, candidates, c, A, notes)


def costs_and_matrix(
    values: Reals, indices: Integers, starts: Integers, columns: int
) -> tuple[Vector, Matrix]:
    """From compressed rows, of which the first is the objective and none repeats a column."""
    entries, places, ends = values.array(), indices.array(), starts.array()[1:]
    costs = ends[0]
    c = np.zeros(columns)
    c[places[:costs]] = entries[:costs]
    rows = entries[costs:], places[costs:], ends - costs
    A = sp.csr_array(rows, shape=(len(ends) - 1, columns)).tocsc()
    A.eliminate_zeros()
    return c, A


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
            notes.add(Note.REPEATED_LABEL, int(lines[row]), label, name)
    return names
