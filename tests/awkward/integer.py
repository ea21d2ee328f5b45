"""Small models of every discrete kind, with their answers by enumeration in exact arithmetic."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import ceil, floor

import numpy as np

import pathfollow_cli as pf

from .oracle import Case, exactly

INF = np.inf


def case(seed):
    rng = np.random.default_rng(seed)
    return (mixed, whole, mixed, fixed_charges, mixed, whole)[seed % 6](rng)


def sides_near(rng, activity, spread):
    """Mostly inequalities that the point just meets."""
    m = len(activity)
    kind = rng.choice(4, m, p=[0.45, 0.25, 0.2, 0.1])
    below, above = (activity + way * spread * rng.integers(-1, 6, m) for way in (-1, 1))
    lower = np.select([kind == 0, kind == 2], [-INF, activity], np.minimum(below, above))
    upper = np.select([kind == 1, kind == 2], [INF, activity], above)
    return np.round(lower, 6), np.round(upper, 6)


def whole(rng):
    """Up to 14 integer columns, and so a real tree. Some have their bounds only as rows."""
    n, m = rng.integers(5, 15), rng.integers(1, 7)
    upper = np.where(np.arange(n) < (14 - n) // 2, rng.integers(1, 5, n), 1)
    lower = -rng.integers(0, 2, n) * (upper > 1)
    size = rng.choice([2, 9, 60, 5000])
    A = rng.integers(-size // rng.choice([1, 9]), size, (m, n)) * (
        rng.random((m, n)) < rng.uniform(0.3, 1)
    )
    A *= rng.choice([1, 1, 2, 6], (m, 1))
    row_lower, row_upper = sides_near(rng, A @ rng.integers(lower, upper + 1), max(size // 5, 1))
    row_lower[0] += rng.random() < 0.1
    row_upper[0] = max(row_lower[0], row_upper[0])
    c = rng.integers(-30, 10, n) + rng.integers(2) * -A[0]
    points = np.stack(np.meshgrid(*map(np.arange, lower, upper + 1)), -1).reshape(-1, n)
    values = points @ A.T
    costs = (points @ c)[((row_lower <= values) & (values <= row_upper)).all(axis=1)]
    if n > 6 and rng.random() < 0.3:
        A = np.vstack([A, 3 * np.eye(2, n, dtype=int)])
        row_lower, row_upper = (
            np.r_[row_lower, 3 * lower[:2] - 2],
            np.r_[row_upper, 3 * upper[:2] + 1],
        )
        lower, upper = np.r_[-INF, -INF, lower[2:]], np.r_[INF, 2**31 - 1, upper[2:]]
    row_unit, unit = rng.choice([1, 10, 1000], (len(A), 1)), int(rng.choice([1, 1, 4, 100]))
    sides = row_lower / row_unit[:, 0], row_upper / row_unit[:, 0]
    model = pf.Model(c / unit, A / row_unit, *sides, lower, upper, integer=True, constant=7)
    if not len(costs):
        return Case(model, "infeasible", None)
    return Case(model, "optimal", Fraction(int(costs.min()), unit) + 7)


def fixed_charges(rng):
    """Flows that need their switches on, some through a big M."""
    k, m = rng.integers(2, 6), rng.integers(1, 4)
    capacity = np.where(rng.random(k) < 0.3, 10.0 ** rng.integers(3, 10, k), rng.integers(2, 20, k))
    balance = rng.choice([-1, 0, 1, 1, 2], (m, k))
    row_lower, row_upper = sides_near(rng, balance @ rng.integers(0, 9, k), 0.5)
    A = np.block(
        [
            [balance, rng.integers(-4, 5, (m, k)) * (rng.random((m, k)) < 0.15)],
            [np.eye(k), -np.diag(capacity)],
        ]
    )
    c = np.r_[rng.integers(-1, 6, k), rng.integers(1, 50, k)]
    upper = np.r_[
        np.where((c[:k] < 0) | (rng.random(k) < 0.3), 25, INF),
        np.where(np.arange(k), 1, rng.integers(1, 3)),
    ]
    sides = np.r_[row_lower, np.full(k, -INF)], np.r_[row_upper, np.zeros(k)]
    return enumerated(pf.Model(c, A, *sides, 0, upper, integer=np.arange(2 * k) >= k))


def mixed(rng):
    """Continuous columns may be unbounded, also as members of sets and in indicator rows."""
    n, m = rng.integers(2, 8), rng.integers(0, 5)
    integer = (np.arange(n) < 4) & (rng.random(n) < 0.6)
    lower = rng.choice([0, 0, 0, -1, -2.5, 1, 1.5], n)
    upper = lower + np.where(
        integer, rng.choice([1, 1, 2, 2.5], n), rng.choice([1, 4.5, 1e6, INF, INF], n)
    )
    lower[~integer & (rng.random(n) < 0.15)] = -INF
    A = (
        rng.integers(-4, 5, (m, n))
        * (rng.random((m, n)) < 0.7)
        * rng.choice([1, 1, 0.1, 1.5], (m, n))
    )
    A = np.round(A, 6)
    x = np.clip(rng.integers(-1, 3, n) * (rng.random(n) < 0.6), np.ceil(lower), np.floor(upper))
    sides = sides_near(rng, A @ x, rng.choice([0.3, 1]))
    c = rng.integers(-5, 6, n) * rng.choice([1, 1, 0.25])
    model = pf.Model(c, A, *sides, lower, upper, integer=integer, maximize=rng.random() < 0.3)
    parts = {"semicontinuous": (np.arange(n) % 3 == 0) & (rng.random(n) < 0.35)}
    if rng.random() < 0.45:
        members = (rng.permutation(n)[: rng.integers(2, 5)] for _ in range(rng.integers(1, 3)))
        parts["sos"] = [pf.SOS(rng.integers(1, 3), each) for each in members]
    if len(binaries := np.flatnonzero(model.is_binary & (lower == 0))):
        rows = np.flatnonzero(rng.random(m) < 0.4)
        parts["indicators"] = [pf.Indicator(i, rng.choice(binaries), rng.integers(2)) for i in rows]
    model = replace(model, **parts)
    return mixed(rng) if model.is_continuous else enumerated(model)


def choices(model, j):
    """The intervals that make up the values of a column."""
    lower, upper = model.lower[j], model.upper[j]
    if model.integer is not None and model.integer[j]:
        intervals = {(value, value) for value in range(ceil(lower), floor(upper) + 1)}
    else:
        intervals = {(lower, upper)}
    is_semi = model.semicontinuous is not None and model.semicontinuous[j]
    return sorted(intervals | {(0, 0)} if is_semi else intervals)


def enumerated(model):
    """One linear program for each box, and each choice of the members that may be nonzero."""
    best, sign, boxes = None, int(model.sign), set()
    windows = [range(max(len(each.columns) - each.kind, 0) + 1) for each in model.sos]
    for box in product(*(choices(model, j) for j in range(len(model.c)))):
        for firsts in product(*windows):
            zeros = set()
            for each, first in zip(model.sos, firsts, strict=True):
                zeros |= set(each.columns) - set(each.columns[first : first + each.kind])
            if all(box[j][0] <= 0 <= box[j][1] for j in zeros):
                boxes.add(tuple((0, 0) if j in zeros else pair for j, pair in enumerate(box)))
    for box in sorted(boxes):
        (lower, upper), sides = np.array(box, float).T, np.array([model.row_lower, model.row_upper])
        for each in model.indicators:
            if lower[each.column] != each.value:
                sides[:, each.row] = -INF, INF
        found = exactly(pf.Model(sign * model.c, model.A, *sides, lower, upper))
        if found.status == "unbounded":
            return Case(model, "unbounded", None)
        if found.status == "optimal":
            best = found.objective if best is None else min(best, found.objective)
    return Case(model, "infeasible", None) if best is None else Case(model, "optimal", sign * best)


def fault(seed):
    """What is wrong with either answer to a seed's model, with presolve and without; or None."""
    model, status, objective, _ = case(seed)
    for presolve in (True, False):
        solution = pf.solve(model, pf.Options(gap=0, presolve=presolve, seed=seed, time_limit=60))
        is_right = solution.status == status
        if is_right and status == "optimal":
            errors = solution.objective - objective, solution.bound - objective
            is_right = max(map(abs, errors)) <= 1e-6 + 1e-9 * abs(objective)
        if not is_right:
            found = f"{solution.status} {solution.objective} (bound {solution.bound})"
            right = f"{status} {objective and float(objective)}"
            return f"seed {seed}, presolve={presolve}: {found}, not {right}"
        is_checkable = solution.x is not None or solution.certificate is not None
        if is_checkable and not (report := pf.verify(model, solution)).passed:
            return f"seed {seed}, presolve={presolve}: {report.fault}"
    return None
