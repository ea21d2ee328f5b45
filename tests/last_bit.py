"""The same problem as another processor, or another author, might have rounded it."""

from dataclasses import replace

import numpy as np

from pathfollow_cli.model import Model

ULPS = 3


def wobble(rng, shape):
    """Factors within a few units in the last place of 1. They keep zeros and infinities."""
    return 1 + np.finfo(float).eps * rng.integers(-ULPS, ULPS + 1, shape)


def permuted(rng, model):
    """Exactly the same model, whose sums are taken in another order."""
    rows, columns = map(rng.permutation, model.A.shape)
    return Model(
        model.c[columns],
        model.A[rows][:, columns],
        model.row_lower[rows],
        model.row_upper[rows],
        model.lower[columns],
        model.upper[columns],
        constant=model.constant,
        maximize=model.maximize,
    )


def nudged(rng, model):
    """Every number moves, and the two bounds of a pair move together so that they never cross.

    In exact arithmetic this can change the verdict: dependent rows come apart, a region with no
    interior vanishes, a level ray tilts. Within the tolerance, the old answer still holds.
    """
    (m, n), A = model.A.shape, model.A.copy()
    A.data *= wobble(rng, A.nnz)
    rows, columns = wobble(rng, m), wobble(rng, n)
    return replace(
        model,
        c=model.c * wobble(rng, n),
        A=A,
        row_lower=model.row_lower * rows,
        row_upper=model.row_upper * rows,
        lower=model.lower * columns,
        upper=model.upper * columns,
    )


def shaken_lcp(rng, M, q):
    """Permuted and nudged. M[i, j] and M[j, i] move together, which keeps M symmetric or skew."""
    order, factors = rng.permutation(len(q)), wobble(rng, np.shape(M))
    M = np.asarray(M) * (np.triu(factors) + np.triu(factors, 1).T)
    return M[order][:, order], (q * wobble(rng, len(q)))[order]
