"""Kinds of model that people write and solvers get wrong. Each returns a `Case`."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from random_models import INF, random_model

from pathfollow_cli import Model

from .oracle import exactly


def _extended(model, c, columns, lower=0.0, upper=INF):
    return Model(
        np.append(model.c, model.sign * np.asarray(c, float)),
        np.hstack([model.A.toarray(), columns]),
        model.row_lower,
        model.row_upper,
        np.append(model.lower, np.full(len(c), lower)),
        np.append(model.upper, np.full(len(c), upper)),
        maximize=model.maximize,
    )


def _with_switches(rng, model):
    """Some columns are capped by M times a switch, which has a price."""
    (m, n), M = model.A.shape, 10.0 ** rng.integers(4, 11)
    capped = np.flatnonzero(rng.random(n) < 0.5)
    k = len(capped)
    taller = Model(
        model.c,
        np.vstack([model.A.toarray(), np.eye(n)[capped]]),
        np.append(model.row_lower, np.full(k, -INF)),
        np.append(model.row_upper, np.zeros(k)),
        model.lower,
        model.upper,
        maximize=model.maximize,
    )
    prices = rng.integers(1, 100, k) * rng.choice([1, M])
    return _extended(taller, prices, np.vstack([np.zeros((m, k)), -M * np.eye(k)]), upper=1)


def _with_penalties(rng, model):
    m = model.A.shape[0]
    stretches = np.hstack([np.eye(m), -np.eye(m)])[:, rng.random(2 * m) < 0.7]
    return _extended(model, np.full(stretches.shape[1], 10.0 ** rng.integers(6, 14)), stretches)


def _with_huge_bounds(rng, model):
    huge = 10.0 ** rng.integers(9, 20)
    return replace(model, lower=np.maximum(model.lower, -huge), upper=np.minimum(model.upper, huge))


def big_m(rng):
    return exactly(_with_switches(rng, random_model(rng, 9)))


def penalties(rng):
    return exactly(_with_penalties(rng, random_model(rng, 9)))


def huge_bounds(rng):
    return exactly(_with_huge_bounds(rng, random_model(rng)))


def combined(rng):
    model = random_model(rng, 7)
    changes = [_with_switches, _with_penalties, _with_huge_bounds]
    for k in rng.choice(3, 2, replace=False):
        model = changes[k](rng, model)
    return exactly(model)


def two_scales(rng):
    """Dust beside boulders, in the bounds or in the costs."""
    model = random_model(rng)
    scale = 10.0 ** rng.integers(4, 9)
    if rng.random() < 0.5:
        return exactly(replace(model, c=model.c * rng.choice([1, scale], len(model.c))))
    rows, columns = (rng.choice([1, scale], count) for count in model.A.shape)
    bounds = model.row_lower * rows, model.row_upper * rows
    bounds += model.lower * columns, model.upper * columns
    return exactly(Model(model.c, model.A, *bounds, maximize=model.maximize))


def no_deadline(rng):
    """Dates with least and greatest lags, pulled toward a horizon that stands for none."""
    n = rng.integers(2, 9)
    pairs = [rng.choice(n, 2, replace=False) for _ in range(rng.integers(2, 2 * n + 1))]
    A = np.array([np.eye(n)[i] - np.eye(n)[j] for i, j in pairs])
    least = A @ rng.integers(0, 30, n) - rng.integers(-1, 6, len(A))
    most = np.where(rng.random(len(A)) < 0.5, least + rng.integers(0, 9, len(A)), INF)
    horizon = 10.0 ** rng.integers(13, 20)
    return exactly(Model(rng.integers(-2, 2, n), A, least, most, upper=horizon))


def barred_routes(rng):
    p, q = rng.integers(2, 6, 2)
    A = np.vstack([np.kron(np.eye(p), np.ones(q)), np.kron(np.ones(p), np.eye(q))])
    is_barred = rng.random(p * q) < 0.4
    b = A @ (rng.integers(0, 20, p * q) * ~is_barred)
    costs = np.where(is_barred, 10.0 ** rng.integers(9, 19), rng.integers(1, 30, p * q))
    return exactly(Model(costs, A, b, b))


def negligible_entries(rng):
    """A covering model in which some zeros came out as rounding errors."""
    m, n = rng.integers(3, 10, 2)
    A = rng.integers(1, 9, (m, n)) * (rng.random((m, n)) < 0.4) + 0.0
    A[np.arange(m), rng.integers(0, n, m)] += 1
    known = exactly(Model(rng.integers(1, 20, n), A, rng.integers(1, 30, m)))
    dust = rng.choice([-1, 1], (m, n)) * 10.0 ** rng.integers(-30, -13, (m, n))
    A += dust * (A == 0) * (rng.random((m, n)) < 0.3)
    return known._replace(model=replace(known.model, A=sp.csc_array(A)))


def trend(rng):
    """Least absolute deviations on Unix time, or on powers of the year up to the sixth.

    From the fourth power on, the optimum turns on the 14th digit of the data.
    """
    m = rng.integers(5, 12)
    if rng.random() < 0.3:
        return exactly(fit(rng, np.vander(1.7e9 + rng.choice([1, 60, 3600]) * np.arange(m), 2)))
    return exactly(fit(rng, np.vander(2000.0 + np.arange(m), rng.integers(2, 8))))


def fit(rng, X):
    (m, k), b = X.shape, rng.integers(0, 200, len(X)) / 10
    c, lower = np.repeat([0, 1], [k, 2 * m]), np.repeat([-INF, 0], [k, 2 * m])
    return Model(c, np.hstack([X, np.eye(m), -np.eye(m)]), b, b, lower)


def rare_event(rng):
    """The best chance of reaching the top of a ladder, with two moves on each rung."""
    n = rng.integers(4, 13)
    up, down = rng.integers(2, 20, (2, 2 * n)) / 100
    rung = np.repeat(np.arange(n), 2)
    A = np.eye(n)[rung] - up[:, None] * np.eye(n, k=1)[rung] - down[:, None] * np.eye(n, k=-1)[rung]
    return exactly(Model(np.eye(n)[0], A, np.where(rung == n - 1, up, 0)), floor=0)


def arbitrage(rng):
    """Currencies of very different worth, whose cycles lose or gain a hair."""
    n = rng.integers(3, 6)
    worth = 10.0 ** rng.integers(-4, 5, n)
    trades = [(i, j) for i in range(n) for j in range(n) if i != j]
    A = np.zeros((n, len(trades)))
    for k, (i, j) in enumerate(trades):
        A[i, k] = -1
        A[j, k] = float(f"{worth[i] / worth[j] * (1 - rng.integers(-2, 20) / 1e5):.6g}")
    return exactly(Model(A[0], A, -100.0 * rng.integers(0, 3, n), maximize=True))


FAMILIES = [
    big_m,
    penalties,
    huge_bounds,
    combined,
    two_scales,
    no_deadline,
    barred_routes,
    negligible_entries,
    trend,
    rare_event,
    arbitrage,
]
