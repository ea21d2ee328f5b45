"""Seeded quadratic programs with a planted optimum, Farkas certificate or ray, in awkward units.

Each family is built from small whole numbers, so its answer is exact until the units are changed.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from scipy.optimize import nnls

from pathfollow_cli import Model

from .oracle import Case

INF = np.inf


def case(seed):
    """A name, and a `Case`."""
    rng = np.random.default_rng(seed)
    family = FAMILIES[seed % len(FAMILIES)]
    found = family(rng)
    # Rounding a stiff Q would move the optimum, so its units are powers of 2.
    found = _in_other_units(rng, found, exactly=family is stiff)
    return family.__name__, _maximising(found) if rng.random() < 0.3 else found


def optimum(rng, stiffness=1):
    """Often degenerate: a bound may be active with no multiplier, and rows may be dependent."""
    A, F, x = _parts(rng)
    if stiffness > 1 and rng.random() < 0.7:  # Q has no pull at x, so the small costs decide.
        F = _orthogonal(rng, F, x)
    Q, n = stiffness * (F.T @ F), len(x)
    lower, upper, multipliers = _bounds_around(rng, np.append(x, A @ x))
    c = multipliers[:n] + multipliers[n:] @ A - Q @ x
    model = Model(c, A, lower[n:], upper[n:], lower[:n], upper[:n], Q=Q)
    # Where the terms of the objective cancel, its error is relative to a share of the costs.
    floor = max(1, 1e-3 * (np.abs(c).max() or stiffness))
    return Case(model, "optimal", c @ x + x @ Q @ x / 2, floor)


def stiff(rng):
    """A singular Q that is up to 1e9 times the costs."""
    return optimum(rng, 10 ** rng.choice([3, 6, 9, 9]))


def huge_bounds(rng):
    found = optimum(rng)
    return found._replace(model=_with_huge_bounds(rng, found.model))


def infeasible(rng):
    """The last row is a combination of the active bounds, and asks for less than they allow."""
    A, F, x = _parts(rng)
    n = len(x)
    lower, upper, multipliers = _bounds_around(rng, np.append(x, A @ x))
    row = multipliers[:n] + multipliers[n:] @ A
    rows = np.append(lower[n:], -INF), np.append(upper[n:], row @ x - rng.integers(1, 4))
    c = rng.integers(-9, 10, n)
    model = Model(c, np.vstack([A, row]), *rows, lower[:n], upper[:n], Q=F.T @ F)
    return Case(_with_huge_bounds(rng, model) if rng.random() < 0.3 else model, "infeasible", 0, 1)


def unbounded(rng):
    A, F, x = _parts(rng)
    n = len(x)
    ray = rng.integers(-2, 3, n) * (rng.random(n) < 0.6)
    ray[rng.integers(n)] = 1
    F = _orthogonal(rng, F, ray)
    A = np.where(rng.random((len(A), 1)) < 0.5, _orthogonal(rng, A, ray), A)
    lower, upper, _ = _bounds_around(rng, np.append(x, A @ x))
    change = np.append(ray, A @ ray)
    lower[change < 0], upper[change > 0] = -INF, INF
    c = rng.integers(-9, 10, n)
    c[np.flatnonzero(ray == 1)[0]] -= c @ ray + rng.integers(1, 4)
    Q = 10 ** rng.choice([0, 0, 3, 6]) * (F.T @ F)
    return Case(Model(c, A, lower[n:], upper[n:], lower[:n], upper[:n], Q=Q), "unbounded", 0, 1)


def fit(rng):
    """Nonnegative least squares, with the residuals as free columns."""
    n = rng.integers(2, 8)
    m, size = n + rng.integers(1, 12), 10.0 ** rng.integers(0, 11)
    F, b = rng.integers(1, 100, (m, n)), rng.integers(1, 100, m)
    A, Q = np.hstack([size * F, -np.eye(m)]), np.diag([0] * n + [2] * m)
    model = Model(np.zeros(n + m), A, size * b, size * b, [0] * n + [-INF] * m, Q=Q)
    return Case(model, "optimal", (size * nnls(F, b)[1]) ** 2, size**2)


def growth(rng):
    """A state that is multiplied in each period, faster than a bounded control can reduce it."""
    periods, rate, start = rng.integers(4, 13), rng.integers(2, 8), rng.integers(3, 30)
    states = [float(start)]
    for _ in range(periods):
        states.append(rate * states[-1] - 1)
    shift = np.eye(periods, periods + 1, 1) - rate * np.eye(periods, periods + 1)
    lower = [start] + [-INF] * periods + [-1] * periods
    upper = [start] + [INF] * periods + [1] * periods
    n, A = 2 * periods + 1, np.hstack([shift, np.eye(periods)])
    model = Model(np.zeros(n), A, 0, 0, lower, upper, Q=2 * np.eye(n))
    return Case(model, "optimal", np.square(states).sum() + periods, 1)


FAMILIES = (*[optimum] * 2, *[stiff] * 2, *[huge_bounds] * 2, infeasible, unbounded, fit, growth)


def _parts(rng):
    """A, a factor F of Q = F'F, and a point."""
    n = rng.integers(2, 9) if rng.random() < 0.5 else rng.integers(9, 41)
    m, density = rng.integers(0, n + 2), rng.uniform(0.15, 0.8)
    A = rng.integers(-5, 6, (m, n)) * (rng.random((m, n)) < density)
    if m > 2 and rng.random() < 0.3:
        A[0] = A[1] - 2 * A[2]
    if rng.random() < 0.25:
        F = np.diag(rng.integers(0, 4, n))
    else:
        F = rng.integers(-3, 4, (rng.integers(1, n + 1), n)) * (rng.random(n) < 0.8)
    F[0, 0] += not F.any()
    x = rng.integers(-9, 10, n)
    x[rng.integers(n)] = 1
    return A, F, x


def _orthogonal(rng, M, v):
    """M with one column changed so that Mv = 0. An entry of v must be 1."""
    M = M.copy()
    M[:, rng.choice(np.flatnonzero(v == 1))] -= M @ v
    return M


def _bounds_around(rng, values):
    """Bounds that the values meet, and multipliers that face only the active ones."""
    count = len(values)
    below, above = rng.choice([0, 1, 5, INF], (2, count), p=[0.3, 0.1, 0.15, 0.45])
    multipliers = rng.integers(-9, 10, count) * (rng.random(count) < 0.75)
    multipliers[np.where(multipliers > 0, below, above) > 0] = 0
    return values - below, values + above, multipliers


def _with_huge_bounds(rng, model):
    exponents = rng.integers(6, 16, rng.integers(1, 3))

    def finite(bounds):
        huge = 10.0 ** rng.choice(exponents, len(bounds))
        is_replaced = np.isinf(bounds) & (rng.random(len(bounds)) < 0.9)
        return np.where(is_replaced, np.sign(bounds) * huge, bounds)

    names = ("lower", "upper") + ("row_lower", "row_upper") * int(rng.random() < 0.4)
    return replace(model, **{name: finite(getattr(model, name)) for name in names})


def _in_other_units(rng, found, exactly):
    """Units from 1e-9 to 1e9: for the objective, and for all of x or each column and row."""
    model, (m, n) = found.model, found.model.A.shape

    def units(count):
        sizes = 10.0 ** rng.integers(-9, 10, count)
        return 2 ** np.round(np.log2(sizes)) if exactly else sizes

    kind, worth = rng.integers(5), units(1)[0]
    columns = rows = np.ones(1)
    if kind == 0:
        worth = 1.0
    elif kind == 1:
        columns = rows = units(1)
    elif kind == 2:
        columns, rows = units(1), units(1)
    elif kind == 3:
        columns, rows = units(n), units(m)
    columns, rows = columns * np.ones(n), rows * np.ones(m)
    if np.abs(np.nan_to_num(rows * model.row_upper, posinf=0)).max(initial=0) >= 1e19:
        rows = np.minimum(rows, 1)  # A bound of 1e20 would be read as infinite.
    inverse = sp.diags_array(1 / columns)
    model = Model(
        worth * model.c / columns,
        rows[:, None] * model.A.toarray() / columns,
        rows * model.row_lower,
        rows * model.row_upper,
        columns * model.lower,
        columns * model.upper,
        Q=None if model.Q is None else worth * (inverse @ model.Q @ inverse),
    )
    return Case(model, found.status, worth * found.objective, worth * found.floor)


def _maximising(found):
    model = found.model
    model = replace(model, c=-model.c, Q=None if model.Q is None else -model.Q, maximize=True)
    return found._replace(model=model, objective=-found.objective)
