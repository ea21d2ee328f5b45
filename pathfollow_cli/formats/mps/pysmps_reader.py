"""Reads MPS through pysmps, a reader that shares no code with ours.

pysmps 1.5.6 knows a part of the format, and passes over the rest in silence or crashes on it. So a
file goes to it only if it keeps to that part, and the result must equal the native reading.
"""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator

import numpy as np
from pysmps.smps_loader import load_mps

from ...model import Model
from ..text.messages import Fault, Problem
from ..text.source import Source
from .pysmps_limitations import refuse_unsupported

# pysmps copies its dense matrix for every column, and finds every name by linear search. At these
# sizes that takes up to half a minute.
MAX_DENSE_ENTRIES = 2_000_000
MAX_NAMES = 10_000


def read_with_pysmps(source: Source, native: Model) -> Model:
    m, n = native.A.shape
    if m * n > MAX_DENSE_ENTRIES or max(m, n) > MAX_NAMES:
        sizes = (f"{size:,}" for size in (m, n, MAX_DENSE_ENTRIES, MAX_NAMES))
        raise Fault(Problem.PYSMPS_SIZE, None, *sizes)
    refuse_unsupported(_lines(source), native)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "model.mps")
        try:
            with open(path, "w") as file:  # In the encoding that pysmps will assume.
                file.writelines(f"{line}\n" for line in _lines(source))
            model = _load(path, native)
        except (ValueError, LookupError) as error:
            raise Fault(Problem.PYSMPS, None, f"fails on this file: {error}") from None
    _require_agreement(model, native)
    return model


def _lines(source: Source) -> Iterator[str]:
    for block in source.blocks():
        yield from block.decode().split("\n")[:-1]


def _load(path: str, native: Model) -> Model:
    """Only the title, which pysmps cuts at a blank, and the warnings are the native reader's."""
    _, objective, rows, columns, kinds, types, c, A, *sections = load_mps(path)
    rhs_sets, rhs, bound_sets, bounds = sections
    b = rhs[rhs_sets[0]] if rhs_sets else np.zeros(len(rows))
    sides = bounds[bound_sets[0]] if bound_sets else {"LO": 0.0, "UP": np.inf}
    types = np.array(types, str)
    return Model(
        c,
        np.asarray(A).reshape(len(rows), len(columns)),
        np.where(types == "L", -np.inf, b),
        np.where(types == "G", np.inf, b),
        sides["LO"],
        sides["UP"],
        integer=[kind == "integral" for kind in kinds],
        name=native.name,
        objective_name=objective or native.objective_name,
        row_names=rows,
        column_names=columns,
        warnings=native.warnings,
    )


def _require_agreement(model: Model, native: Model) -> None:
    def parts(model: Model) -> dict[str, list[object]]:
        A = model.A
        return {
            "names": [list(model.row_names), list(model.column_names)],
            "objective": [model.maximize, model.constant, model.c.tolist()],
            "matrix": [A.indptr.tolist(), A.indices.tolist(), A.data.tolist()],
            "row limits": [model.row_lower.tolist(), model.row_upper.tolist()],
            "bounds": [model.lower.tolist(), model.upper.tolist()],
            "integer columns": [] if model.integer is None else model.integer.tolist(),
            "sets and indicators": [*model.sos, *model.indicators],
        }

    expected = parts(native)
    for part, found in parts(model).items():
        if found != expected[part]:
            raise Fault(Problem.PYSMPS, None, f"and the native reader disagree about the {part}")
