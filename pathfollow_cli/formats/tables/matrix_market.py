"""The Matrix Market exchange format, for real matrices. Every fault is given its line."""

from __future__ import annotations

import re

import numpy as np
import scipy.sparse as sp

from ...errors import InputError
from ...validation.matrices import MAX_INDEX
from .cells import numbers

_BANNER = re.compile(
    r"%%matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)"
    r"\s+(general|symmetric|skew-symmetric)"
)
# The factor between an entry and its mirror image, which is not stored.
_MIRROR = {"general": 0, "symmetric": 1, "skew-symmetric": -1}


def read_matrix_market(path: str, lines: list[str]) -> sp.coo_array[np.float64]:
    """Repeated entries add up."""
    (line, text), *rest = [(k, text.strip()) for k, text in enumerate(lines, 1) if text.strip()]
    if not (banner := _BANNER.fullmatch(text.lower())):
        remedy = "expected a banner such as: %%MatrixMarket matrix coordinate real general"
        raise InputError("this is not a real Matrix Market matrix", path, line, remedy=remedy)
    is_sparse, mirror = banner[1] == "coordinate", _MIRROR[banner[3]]
    (line, text), *entries = [row for row in rest if row[1][0] != "%"] or [(line, "")]
    sizes = text.split()
    if len(sizes) != 2 + is_sparse or not all(re.fullmatch(r"\d{1,10}", size) for size in sizes):
        wanted = "rows, columns and entries" if is_sparse else "rows and columns"
        raise InputError(f"expected the numbers of {wanted}", path, line)
    m, n, *stated = map(int, sizes)
    if max(m, n) > MAX_INDEX or (mirror and m != n):
        raise InputError(f"a {banner[3]} matrix cannot be {m} by {n}", path, line)
    count = stated[0] if is_sparse else n * (n + mirror) // 2 if mirror else m * n
    if len(entries) != count:
        raise InputError(f"{count} entries are due, but there are {len(entries)}", path, line)

    width = 1 if not is_sparse else 2 if banner[2] == "pattern" else 3
    cells: list[str] = []
    for line, text in entries:
        if len(words := text.split()) != width:
            raise InputError(f"expected {width} numbers, but found {len(words)}", path, line)
        cells += words
    table = numbers(cells, lambda k, cause: InputError(cause, path, entries[k // width][0]))
    table = table.reshape(count, width)
    values = np.ones(count) if width == 2 else table[:, -1]

    if is_sparse:
        at = table[:, :2]
        if (wrong := ((at < 1) | (at > (m, n)) | (at % 1 != 0)).any(axis=1)).any():
            cause = f"this is no position in a matrix of {m} by {n}, counting from 1"
            raise InputError(cause, path, entries[wrong.argmax()][0])
        i, j = at.T.astype(np.int64) - 1
    else:  # by columns
        j, i = np.triu_indices(n, mirror < 0) if mirror else np.divmod(np.arange(count), m)
    if mirror:
        off = i != j
        twice = np.where(off, np.isin(i * n + j, j * n + i), (mirror < 0) & (values != 0))
        if twice.any():
            cause = f"a {banner[3]} file stores one triangle, but this entry has a mirror image"
            raise InputError(cause, path, entries[twice.argmax()][0])
        i, j = np.append(i, j[off]), np.append(j, i[off])
        values = np.append(values, mirror * values[off])
    return sp.coo_array((values, (i, j)), shape=(m, n))
