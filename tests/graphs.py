"""Symmetric patterns for the tests of the factorisation."""

import numpy as np
import scipy.sparse as sp

from pathfollow_cli.linalg.ordering.elimination import Graph


def graph_of(matrix):
    matrix = sp.csr_array(matrix, dtype=float)
    off_diagonal = sp.csr_array(sp.triu(matrix, 1) + sp.tril(matrix, -1))
    return Graph(off_diagonal.indptr.astype(np.int64), off_diagonal.indices.astype(np.int32))


def random_pattern(rng, n, density):
    upper = np.triu(rng.random((n, n)) < density, 1)
    return upper | upper.T


def grid(side):
    """The five-point Laplacian, which is positive definite."""
    line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    return sp.csr_array(sp.kronsum(line, line))
