"""MPS basis files. With no record, a column is at its lower bound and a row is basic.

XU column row    the column is basic, and the row is at its upper bound
XL column row    the same, at its lower bound
UL column        the column is at its upper bound
LL column        the same, at its lower bound
BS column        the column is basic; Clp writes this if it has no row left to pair
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import where
from ..errors import InputError
from ..formats.text.messages import LINE_WIDTH, excerpt
from ..formats.writing.names import mps_name, renamed
from ..model import Model
from ..solution import Basis

# What each record says of its column, and of its row.
_RECORDS = {
    "XU": ("basic", "upper"),
    "XL": ("basic", "lower"),
    "UL": ("upper", None),
    "LL": ("lower", None),
    "BS": ("basic", None),
}
# The name fields of the fixed layout, which may hold blanks.
_FIELDS, _WIDTH = (slice(4, 12), slice(14, 22)), 8
_WHAT = "a start is the JSON of an earlier solve, a .sol file, or a basis of HiGHS or in MPS form"


def encode_basis(model: Model, basis: Basis) -> bytes:
    """Names are as `convert` writes them, unless all fit the fixed layout. Then they only lose
    their blanks, as they do when Clp reads such a model.
    """
    columns, rows = (_squeezed(names) for names in (model.column_names, model.row_names))
    if not all(_fits(names) for names in (columns, rows)):
        model = renamed(model, mps_name, [])
        columns, rows = model.column_names, model.row_names
    lines = [f"NAME          {mps_name(model.name or 'model')}"]
    binding = iter(where(basis.rows != "basic").tolist())
    for name, status in zip(columns, basis.columns.tolist(), strict=True):
        if status == "basic":
            i = next(binding)
            lines.append(f" {'XU' if basis.rows[i] == 'upper' else 'XL'} {name:8}  {rows[i]}")
        elif status == "upper":
            lines.append(f" UL {name:8}  _dummy_")  # Clp skips a record that has no second name.
    return "\n".join([*lines, "ENDATA", ""]).encode()


def parse_basis(text: str, model: Model) -> tuple[Basis | None, list[tuple[str, int]]]:
    """The basis, or None if it names nothing of the model; and warnings, each with its line."""
    columns, rows = places_of(model)
    basis = Basis(np.full(len(model.c), "lower"), np.full(len(model.row_lower), "basic"))
    strangers, matches = list[tuple[str, int]](), 0
    for line, record in _records(text):
        code, *words = record.split()
        statuses = _RECORDS[code.upper()]
        fixed = [record[field].strip() for field in _FIELDS]
        kinds = [("column", columns, basis.columns), ("row", rows, basis.rows)]
        kinds = kinds if statuses[1] else kinds[:1]
        if len(words) < len(kinds):
            wanted = "a column and a row" if statuses[1] else "a column"
            raise InputError(f"expected {wanted} after {code}", line=line, text=_shown(record))
        fields = list(zip(fixed, kinds, strict=False))
        if " " in "".join(fixed) and all(name in places for name, (_, places, _) in fields):
            words = fixed
        for name, (kind, places, target), status in zip(words, kinds, statuses, strict=False):
            if name in places:
                target[places[name]] = status
                matches += 1
            else:
                strangers.append((f"the model has no {kind} '{_shown(name)}'", line))
    if not strangers:
        return basis, []
    (cause, line), more = strangers[0], len(strangers) - 1
    cause += f" (and {more} more like it)" if more else ""
    return (basis, [(cause, line)]) if matches else (None, [(f"{cause}; it is not used", line)])


def _records(text: str) -> list[tuple[int, str]]:
    records, line = list[tuple[int, str]](), 0
    for line, record in enumerate(text.removesuffix("\n").split("\n"), 1):
        words = record.split()
        if not words or record.startswith("*") or (words[0].upper() == "NAME" and not records):
            continue
        if words[0].upper() == "ENDATA":
            return records
        if words[0].upper() not in _RECORDS:
            cause = f"expected one of {', '.join(_RECORDS)}, but found '{_shown(words[0])}'"
            raise InputError(cause, line=line, text=_shown(record), remedy=_WHAT)
        records.append((line, record))
    if not text.strip():
        raise InputError("the file is empty", remedy=_WHAT)
    raise InputError("the file ends before ENDATA", line=line, remedy="check if it was cut short")


def places_of(model: Model) -> tuple[dict[str, int], dict[str, int]]:
    """The position of each column and of each row, under any name that a file may give it."""
    portable = renamed(model, mps_name, [])
    columns = _places(model.column_names, portable.column_names)
    return columns, _places(model.row_names, portable.row_names)


def _places(names: Sequence[str], portable: Sequence[str]) -> dict[str, int]:
    """Each name, and what other programs make of it: some drop or replace its blanks."""
    spellings = ([name.replace(" ", "_") for name in names], _squeezed(names), portable, names)
    return {name: k for each in spellings for k, name in enumerate(each)}


def _squeezed(names: Sequence[str]) -> Sequence[str]:
    return [name.replace(" ", "") for name in names]


def _fits(names: Sequence[str]) -> bool:
    is_short = all(0 < len(name) <= _WIDTH and name.isprintable() for name in names)
    return is_short and len(set(names)) == len(names)


def _shown(text: str) -> str:
    return excerpt(text.strip(), LINE_WIDTH)
