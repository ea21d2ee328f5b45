"""A model from a tool that states it row by row."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ..model import Model

Terms = Iterable[tuple[int, float]]
"""Pairs of a column's position and its coefficient."""
Products = Iterable[tuple[int, int, float]]
"""The positions of two columns, and the coefficient of their product."""
Bounds = tuple[float | None, float | None]
"""None is no bound."""


class Row(NamedTuple):
    """bounds[0] <= terms + constant <= bounds[1]."""

    terms: Terms
    constant: float
    bounds: Bounds = (None, None)


def assemble(
    objective: Row,
    rows: Sequence[Row],
    columns: Sequence[Bounds],
    products: Products = (),
    **about: Any,
) -> Model:
    """`about` holds further keywords of `Model`."""
    starts, positions, values = [0], [], []
    for row in (objective, *rows):
        for position, value in row.terms:
            positions.append(position)
            values.append(value)
        starts.append(len(values))
    parts = np.array(values, dtype=np.float64), np.array(positions, dtype=int), np.array(starts)
    matrix = sp.csr_array(parts, shape=(1 + len(rows), len(columns)))
    row_lower, row_upper = _sides(row.bounds for row in rows) - [row.constant for row in rows]
    return Model(
        matrix[:1].toarray()[0],
        matrix[1:],
        row_lower,
        row_upper,
        *_sides(columns),
        constant=objective.constant,
        Q=hessian(products, len(columns)),
        **about,
    )


def hessian(products: Products, n: int) -> Any:
    """The Q for which x'Qx/2 is the sum of the products; None if there are none."""
    if not (terms := list(products)):
        return None
    i, j, values = zip(*terms, strict=True)
    half = sp.csc_array((np.array(values, np.float64), (i, j)), shape=(n, n))
    return half + half.T


def _sides(bounds: Iterable[Bounds]) -> np.ndarray[tuple[int, ...], np.dtype[np.float64]]:
    """The lower bounds above the upper ones."""
    pairs = [(-math.inf if a is None else a, math.inf if b is None else b) for a, b in bounds]
    return np.array(pairs, dtype=np.float64).reshape(-1, 2).T
