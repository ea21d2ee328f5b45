"""A square matrix or a vector, from Matrix Market, NumPy's .npz and .npy, or a text table."""

from __future__ import annotations

import io
import os
import re
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import scipy.sparse as sp

from ...arrays import Vector
from ...errors import InputError
from ...validation.matrices import rebuilt
from ..text.source import Source
from .cells import numbers, quoted, read_lines
from .headings import TextRow, completes_square, headings_and_data
from .matrix_market import read_matrix_market

_NUMPY_MAGIC = (b"PK\x03\x04", b"\x93NUMPY")


class _Read(NamedTuple):
    path: str
    array: Any
    skipped: TextRow | None = None
    """A line that was taken for a heading, and may have been meant as data."""

    def misshapen(self, demand: str) -> InputError:
        shape = " by ".join(map(str, self.array.shape)) or "that of one number"
        cause = f"{demand}, but its shape is {shape}"
        if self.skipped is None:
            return InputError(cause, self.path)
        remedy = f"{quoted(self.skipped.text.strip())} is not numbers, and is read as a heading"
        return InputError(cause, self.path, self.skipped.line, remedy=remedy)


def read_square(origin: str | os.PathLike[str] | BinaryIO) -> Any:
    """A square matrix, dense or sparse, or InputError."""
    read = _read(origin, None)
    if read.array.ndim != 2 or read.array.shape[0] != read.array.shape[1]:
        raise read.misshapen("M must be square")
    return read.array


def read_vector(origin: str | os.PathLike[str] | BinaryIO, length: int) -> Vector:
    """A column or a row of the given length, or InputError."""
    read = _read(origin, length)
    vector = read.array
    if vector.shape not in ((length,), (length, 1), (1, length)):
        raise read.misshapen(f"q must hold {length} numbers, to match M")
    return np.ravel(vector.toarray() if hasattr(vector, "toarray") else vector).astype(np.float64)


def _read(origin: str | os.PathLike[str] | BinaryIO, length: int | None) -> _Read:
    with Source(origin) as source:
        if (content := source.whole_if(_NUMPY_MAGIC)) is not None:
            return _Read(source.path, _from_numpy(source.path, content))
        path, lines = source.path, read_lines(source)
    if next(filter(str.strip, lines), "").lstrip().lower().startswith("%%matrixmarket"):
        return _Read(path, read_matrix_market(path, lines))
    headings, rows = headings_and_data(lines)
    if length is None and headings and completes_square(headings[-1], rows):
        rows.insert(0, headings.pop())
    table = _from_table(path, rows, length)
    lacks_a_row = len(rows) + 1 == (table.shape[1] if length is None else length)
    return _Read(path, table, headings[-1] if headings and lacks_a_row else None)


def _from_numpy(path: str, content: bytes) -> Any:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
        if not isinstance(array, np.ndarray):
            if "format" in array:
                _require_integers(array)
                array = sp.load_npz(io.BytesIO(content))
            else:
                (array,) = array.values()
        values = array if isinstance(array, np.ndarray) else array.data
        is_real = values.dtype.kind in "biuf" and np.isfinite(values).all()
    except MemoryError:
        raise
    except Exception:  # A damaged archive fails in zipfile, zlib, NumPy or SciPy, each its own way.
        remedy = "save one array with scipy.sparse.save_npz, numpy.savez or numpy.save"
        raise InputError("this is not a file of one NumPy array", path, remedy=remedy) from None
    if not is_real:
        raise InputError("the array holds something other than finite real numbers", path)
    if isinstance(array, np.ndarray):
        return array
    try:
        return sp.coo_array(rebuilt("the array", _as_row(array) if array.ndim == 1 else array))
    except ValueError as error:
        raise InputError(str(error), path) from None


def _require_integers(archive: Any) -> None:
    """Loading would round an index such as 0.5, and wrap a huge one round."""
    for key in {"indices", "indptr", "row", "col", "coords", "offsets", "shape"} & archive.keys():
        if (indices := archive[key]).size and not np.array_equal(indices, indices.astype(np.int32)):
            raise ValueError(key)


def _as_row(vector: Any) -> Any:
    """A sparse array of one dimension, built again from parts that are not yet checked."""
    shape = 1, vector.shape[0]
    if vector.format == "csr":
        return sp.csr_array((vector.data, vector.indices, vector.indptr), shape=shape)
    return vector.reshape(shape)


def _from_table(path: str, rows: list[TextRow], length: int | None) -> Vector:
    if not rows:
        raise InputError("the file holds no numbers", path)
    # The shape that is due tells a comma between cells from a decimal comma.
    due = len(rows) if length is None else length if len(rows) == 1 else 1
    first = rows[0].text
    delimiter = next((mark for mark in ";\t" if mark in first.strip()), None)
    by_blanks, by_commas = len(_cells(first, None)), len(_cells(first, ","))
    if delimiter is None and "," in first and (by_blanks != due or by_commas == due):
        delimiter = ","
    width, cells = len(_cells(first, delimiter)), []
    for number, line in rows:
        if len(row := _cells(line, delimiter)) != width:
            raise InputError(
                f"this row has {len(row)} cells, but the first has {width}", path, number
            )
        cells += row

    def refuse(k: int, cause: str) -> InputError:
        return InputError(f"column {k % width + 1}: {cause}", path, rows[k // width].line)

    return numbers(cells, refuse, ambiguous_points=delimiter == ";").reshape(len(rows), width)


def _cells(line: str, delimiter: str | None) -> list[str]:
    line = line.rstrip(" \t,;")
    if '"' not in line or delimiter is None:
        return line.replace('"', "").split(delimiter)
    outside_quotes = rf'{delimiter}(?=[^"]*(?:"[^"]*"[^"]*)*$)'
    return [cell.replace('"', "") for cell in re.split(outside_quotes, line)]
