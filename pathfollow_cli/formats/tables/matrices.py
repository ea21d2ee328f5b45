"""A square matrix or a vector, from Matrix Market, NumPy's .npz and .npy, or a text table."""

from __future__ import annotations

import io
import os
import re
from typing import Any, BinaryIO

import numpy as np
import scipy.sparse as sp

from ...arrays import Vector
from ...errors import InputError
from ..text.source import Source
from .cells import numbers, read_lines
from .matrix_market import read_matrix_market

_NUMPY_MAGIC = (b"PK\x03\x04", b"\x93NUMPY")
# What a spreadsheet saves for a failed formula, such as #N/A, #DIV/0! or #WERT!, is no comment.
_FAILED_FORMULA = r'#(N/[AD]|NV|[^\s,;"a-z]+[!?])([\s,;"]|$)'
# A line that holds no data: a blank row of a spreadsheet, or a comment.
_NO_DATA = re.compile(rf'[\s,;"]*($|(?!{_FAILED_FORMULA})[#%])')
# Above the data, so is a line that starts with a word, unless it ends in two cells of numbers.
_HEADING = re.compile(
    r'(?!.*([,;\t] *[-+.\d]+){2}\s*$)[\s,;"]*(?!(nan|inf)\b)[^\W\d]', re.IGNORECASE
)


def read_square(origin: str | os.PathLike[str] | BinaryIO) -> Any:
    """A square matrix, dense or sparse, or InputError."""
    path, matrix = _read(origin, None)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"M must be square, but its shape is {_shape(matrix)}", path)
    return matrix


def read_vector(origin: str | os.PathLike[str] | BinaryIO, length: int) -> Vector:
    """A column or a row of the given length, or InputError."""
    path, vector = _read(origin, length)
    if vector.shape not in ((length,), (length, 1), (1, length)):
        cause = f"q must hold {length} numbers, to match M, but its shape is {_shape(vector)}"
        raise InputError(cause, path)
    return np.ravel(vector.toarray() if hasattr(vector, "toarray") else vector).astype(np.float64)


def _shape(array: Any) -> str:
    return " by ".join(map(str, array.shape)) or "that of one number"


def _read(origin: str | os.PathLike[str] | BinaryIO, length: int | None) -> tuple[str, Any]:
    with Source(origin) as source:
        if (content := source.whole_if(_NUMPY_MAGIC)) is not None:
            return source.path, _from_numpy(source.path, content)
        path, lines = source.path, read_lines(source)
    if next(filter(str.strip, lines), "").lstrip().lower().startswith("%%matrixmarket"):
        return path, read_matrix_market(path, lines)
    return path, _from_table(path, lines, length)


def _from_numpy(path: str, content: bytes) -> Any:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
        if not isinstance(array, np.ndarray):
            if "format" in array:
                array = sp.load_npz(io.BytesIO(content))
                if hasattr(array, "check_format"):
                    array.check_format()  # Loading trusts the indices.
                array = sp.coo_array(array)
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
    return array


def _from_table(path: str, lines: list[str], length: int | None) -> Vector:
    rows = [(number, line) for number, line in enumerate(lines, 1) if not _NO_DATA.match(line)]
    rows = rows[next((k for k, row in enumerate(rows) if not _HEADING.match(row[1])), len(rows)) :]
    if not rows:
        raise InputError("the file holds no numbers", path)
    # The shape that is due tells a comma between cells from a decimal comma.
    due = len(rows) if length is None else length if len(rows) == 1 else 1
    first = rows[0][1]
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
        return InputError(f"column {k % width + 1}: {cause}", path, rows[k // width][0])

    return numbers(cells, refuse, doubt_points=delimiter == ";").reshape(len(rows), width)


def _cells(line: str, delimiter: str | None) -> list[str]:
    line = line.rstrip(" \t,;")
    if '"' not in line or delimiter is None:
        return line.replace('"', "").split(delimiter)
    outside_quotes = rf'{delimiter}(?=[^"]*(?:"[^"]*"[^"]*)*$)'
    return [cell.replace('"', "") for cell in re.split(outside_quotes, line)]
