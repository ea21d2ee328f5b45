"""Random sequences of every change to a `Solver`, beside a dense copy of the model and HiGHS."""

import copy
import pickle
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal
from random_models import oracle, random_bounds, random_model
from vertices import assert_is_vertex

import pathfollow_cli as pf

FORMATS = (np.array, sp.csr_array, sp.csc_array, sp.coo_matrix, sp.lil_array)
KINDS = [0.3, 0.15, 0.4, 0.05, 0.1]


class Mirror:
    """Makes each change to a solver, and to plain arrays. It begins with two separate blocks."""

    def __init__(self, rng):
        parts = [replace(random_model(rng, 6), maximize=False) for _ in range(2)]
        self.rng, self.serial = rng, 0
        self.A = sp.block_diag([part.A for part in parts]).toarray()
        for name in ("c", "lower", "upper", "row_lower", "row_upper"):
            setattr(self, name, np.concatenate([getattr(part, name) for part in parts]))
        self.c[: len(parts[0].c)] *= 2.0 ** rng.integers(0, 12)
        self.names = [self.new_names(count) for count in self.A.shape]
        self.maximize = rng.random() < 0.3
        self.solver = pf.Solver(self.model, pf.Options(method=rng.choice(["auto", "simplex"])))

    @property
    def model(self):
        sides = self.row_lower, self.row_upper, self.lower, self.upper
        names = {"row_names": self.names[0], "column_names": self.names[1]}
        return pf.Model(self.c, self.A, *sides, maximize=self.maximize, constant=3, **names)

    def new_names(self, count):
        self.serial += count
        return [f"n{k}" for k in range(self.serial - count, self.serial)]

    def some(self, axis):
        """Positions, and one of the ways to give them."""
        count = self.A.shape[axis]
        at = self.rng.permutation(count)[: self.rng.integers(1, 4)]
        ways = [at, at.tolist(), [self.names[axis][k] for k in at]]
        given = ways[self.rng.integers(3)]
        return at, given[0] if len(at) == 1 else given

    def numbers(self, *shape):
        return self.rng.integers(-3, 4, shape) * (self.rng.random(shape) < 0.6) * 1.0

    def bounds(self, count):
        return random_bounds(self.rng, self.rng.integers(-2, 3, count), KINDS)

    def set_costs(self):
        at, given = self.some(1)
        self.c[at] = self.numbers(len(at))
        self.solver.set_costs(given, self.c[at])

    def set_column_bounds(self):
        at, given = self.some(1)
        self.lower[at], self.upper[at] = sides = self.bounds(len(at))
        self.solver.set_column_bounds(given, *sides)

    def set_row_bounds(self):
        at, given = self.some(0)
        self.row_lower[at], self.row_upper[at] = sides = self.bounds(len(at))
        self.solver.set_row_bounds(given, *sides)

    def box_and_loosen(self):
        """This leads back to models with an optimum."""
        self.lower, self.upper = np.maximum(self.lower, -9), np.minimum(self.upper, 9)
        self.row_lower, self.row_upper = self.row_lower - 3, self.row_upper + 3
        self.solver.set_column_bounds(range(len(self.c)), self.lower, self.upper)
        self.solver.set_row_bounds(self.names[0], self.row_lower, self.row_upper)

    def set_entries(self):
        (rows, given), columns = self.some(0), self.some(1)[0]
        if len(rows) and len(columns):
            self.A[rows, columns[0]] = values = self.numbers(len(rows))
            self.solver.set_entries(given, columns[0], values)

    def add_rows(self):
        count = self.rng.integers(1, 3)
        A, sides, names = (
            self.numbers(count, len(self.c)),
            self.bounds(count),
            self.new_names(count),
        )
        self.solver.add_rows(FORMATS[self.rng.integers(5)](A), *sides, names)
        self.A, self.names[0] = np.vstack([self.A, A]), self.names[0] + names
        self.row_lower, self.row_upper = np.hstack([[self.row_lower, self.row_upper], sides])

    def add_columns(self):
        count = self.rng.integers(1, 3)
        A, sides, names = (
            self.numbers(len(self.A), count),
            self.bounds(count),
            self.new_names(count),
        )
        costs = self.numbers(count)
        self.solver.add_columns(FORMATS[self.rng.integers(5)](A), costs, *sides, names)
        self.A, self.names[1] = np.hstack([self.A, A]), self.names[1] + names
        self.lower, self.upper = np.hstack([[self.lower, self.upper], sides])
        self.c = np.append(self.c, costs)

    def delete_rows(self):
        at, given = self.some(0)
        self.solver.delete_rows(given)
        self.keep(0, np.delete(np.arange(len(self.A)), at))

    def delete_columns(self):
        if len(self.c) > 3:
            at, given = self.some(1)
            self.solver.delete_columns(given)
            self.keep(1, np.delete(np.arange(len(self.c)), at))

    def set_model(self):
        axis = self.rng.integers(2)
        self.keep(axis, self.rng.permutation(self.A.shape[axis]))
        self.maximize ^= self.rng.random() < 0.5
        self.solver.set_model(self.model)

    def keep(self, axis, at):
        self.A, self.names[axis] = self.A.take(at, axis), [self.names[axis][k] for k in at]
        for name in ("c", "lower", "upper") if axis else ("row_lower", "row_upper"):
            setattr(self, name, getattr(self, name)[at])

    def refused_change(self):
        (m, n), solver = self.A.shape, self.solver
        changes = [
            lambda: solver.set_costs([0, n], 1),
            lambda: solver.set_costs([0, 0], [1, 2]),
            lambda: solver.set_column_bounds(0, 7, np.nan),
            lambda: solver.add_rows(np.ones((2, n)), 0, [1, 2, 3]),
            lambda: solver.add_rows(np.ones((2, n)), 0, 1, ["twin", "twin"]),
            lambda: solver.add_columns(np.ones((m, 1)), np.inf),
            lambda: solver.add_columns(np.ones((m, 1)), 1, names=self.names[1][0]),
            lambda: solver.delete_columns([0, "nobody"]),
            lambda: solver.set_entries(m, 0, 1),
        ]
        with pytest.raises(ValueError, match=r"\w"):
            changes[self.rng.integers(len(changes))]()

    def interrupt(self):
        """By the clock, by Ctrl-C in the midst of the pivots, or by a request to the barrier."""
        options, kind = self.solver.options, self.rng.integers(3)
        if kind == 0:
            self.solver.options = replace(options, time_limit=0)
            self.solver.solve()
            self.solver.options = options
        elif kind == 1:
            with pytest.MonkeyPatch.context() as patch, suppress(KeyboardInterrupt):
                patch.setattr("pathfollow_cli.simplex.work_limit.SLICE", 1)
                patch.setattr("pathfollow_cli.simplex.work_limit.WorkLimit.check", ctrl_c(self.rng))
                self.solver.solve(callback=lambda step: False)
        else:
            self.solver.solve(callback=lambda step: True)

    def copy(self):
        self.solver = copy.deepcopy(self.solver)


def ctrl_c(rng):
    countdown = iter(range(rng.integers(1, 9)))

    def check(_):
        if next(countdown, None) is None:
            raise KeyboardInterrupt

    return check


CHANGES = [
    *("set_costs", "set_column_bounds", "set_row_bounds", "box_and_loosen", "set_entries") * 3,
    *("add_rows", "add_columns", "delete_rows", "delete_columns") * 3,
    *("set_model", "refused_change", "interrupt", "copy", "box_and_loosen"),
]


def run_sequence(seed, steps):
    """Returns how many solves had each status, and how many optima needed no barrier."""
    rng, counts, earlier = np.random.default_rng(seed), Counter(), []
    mirror = Mirror(rng)
    for _ in range(steps):
        for change in rng.choice(CHANGES, rng.integers(1, 4)):
            getattr(mirror, change)()
        model, ours, solution = mirror.model, mirror.solver.model, mirror.solver.solve()
        assert_array_equal(ours.A.toarray(), mirror.A)
        for part in ("c", "lower", "upper", "row_lower", "row_upper", "row_names", "column_names"):
            assert_array_equal(getattr(ours, part), getattr(model, part))
        fresh, (status, objective) = pf.solve(model), oracle(model)
        assert solution.status == fresh.status == status
        assert pf.verify(model, solution, tol=1e-8).passed
        if status == "optimal":
            assert_allclose(solution.objective, [fresh.objective, objective], 1e-8, 1e-7)
            assert_is_vertex(model, solution)
            counts["warm"] += solution.iterations == 0
        counts[status] += 1
        earlier.append((solution, copy.deepcopy(solution)))
    for solution, twin in earlier:
        assert pickle.dumps(copy.deepcopy(solution)) == pickle.dumps(copy.deepcopy(twin))
    return counts


def test_every_sequence_agrees_with_a_fresh_solve_and_with_highs():
    counts = sum((run_sequence(seed, 25) for seed in range(30)), Counter())
    assert min(counts["infeasible"], counts["unbounded"]) > 30
    assert counts["warm"] > 0.8 * counts["optimal"] > 150
