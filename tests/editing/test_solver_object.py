"""`Solver`: its arguments, its names, and what it keeps."""

import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import pathfollow_cli as pf


@pytest.fixture
def bakery():
    return pf.Model([3, 5], [[3, 2], [0, 2]], row_upper=[18, 12], upper=[4, np.inf], maximize=True)


def test_the_first_solve_is_the_usual_one_and_the_next_starts_from_it(bakery):
    solver = pf.Solver(bakery, pf.Options(presolve=False))
    first = solver.solve()
    assert first.iterations == pf.solve(bakery, solver.options).iterations > 0
    solver.set_row_bounds("r2", -np.inf, 20)
    second = solver.solve()
    assert (second.objective, second.iterations, second.pivots) == (45, 0, 1)
    assert (solver.solve().pivots, first.objective, bakery.row_upper[1]) == (0, 36, 12)
    assert pf.solve(solver.model, start=second).pivots == 0


def test_it_shares_no_array_with_its_caller(bakery):
    solver, row, costs = pf.Solver(bakery), sp.csr_array([[1.0, 1.0]]), np.array([3.0, 5.0])
    solver.add_rows(row, upper=7)
    solver.set_costs([0, 1], costs)
    for array in (bakery.c, bakery.A.data, row.data, costs, solver.model.c, solver.model.A.data):
        array[:] = 0
    solver.solve().x[:] = 0
    assert solver.solve().objective == 33


def test_default_names_outlast_deletions_and_are_never_taken_twice():
    solver = pf.Solver(pf.Model([1], [[1], [1]], row_lower=[1, 2], row_names=["a", "r4"]))
    solver.add_rows([[1], [1]], [3, 4])
    before = solver.solve()
    solver.delete_rows(0)
    solver.add_rows([1], 5)
    assert list(before.row_names) == ["a", "r4", "r5", "r6"]
    assert list(solver.model.row_names) == ["r4", "r5", "r6", "r7"]
    solver.add_rows([1], 6, names="a")
    solver.add_rows([1], 7)
    assert solver.solve().dual("r9") == 1
    assert dataclasses.asdict(before)["row_names"] == pickle.loads(pickle.dumps(before)).row_names


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (2, "no column 2"),
        (np.array([0, -1]), "no column -1"),
        (1.0, "position or name"),
        (True, "position or name"),
        ([True], "needs 2 entries"),
        ([[0, 1]], "position or name"),
        (np.zeros((1, 1), int), "position or name"),
        ("x3", "no column named 'x3'"),
        (None, "position or name"),
    ],
)
def test_a_bad_selection(bakery, columns, message):
    with pytest.raises(ValueError, match=message):
        pf.Solver(bakery).set_costs(columns, 1)


def test_masks_and_empty_selections(bakery):
    solver = pf.Solver(bakery)
    solver.set_costs([False, True], 9)
    solver.set_costs([], [])
    solver.delete_rows(np.array([], int))
    solver.add_rows(np.empty((0, 2)))
    assert_array_equal(solver.model.c, [3, 9])
    assert solver.solve().objective == 60


def test_a_sparse_matrix_is_checked(bakery):
    for kind in (sp.csr_array, sp.csc_array):
        A = kind(np.eye(2))
        A.indices[1] = 50_000_000
        with pytest.raises(ValueError, match="outside the range"):
            pf.Solver(bakery).add_rows(A)


def test_a_model_built_from_nothing_and_taken_apart():
    solver = pf.Solver(pf.Model([]))
    assert solver.solve().objective == 0
    solver.add_rows(np.empty((2, 0)), [1e6, 1e-3])
    solver.add_columns([[1e-3, 0], [0, 1e5]], [1, 1e9])
    assert_allclose(solver.solve().x, [1e9, 1e-8])
    solver.delete_rows([0, 1])
    assert solver.solve().objective == 0
    solver.delete_columns([0, 1])
    assert len(solver.solve().x) == 0


def test_a_quadratic_objective_follows_its_columns():
    solver = pf.Solver(pf.Model([-2, -4], Q=[[2, 0], [0, 2]]))
    assert_allclose(solver.solve().x, [1, 2])
    solver.add_columns(np.empty((0, 1)), -1, upper=3)
    solver.add_rows([1, 1, 0], upper=1)
    assert_allclose(solver.solve().x, [0, 1, 3], atol=1e-7)
    solver.delete_columns([0, 1])
    assert solver.solve().basis is not None


def test_ranges_and_exact_answers_after_a_change(bakery):
    solver = pf.Solver(bakery, pf.Options(ranging=True, exact=True))
    solver.solve()
    solver.set_row_bounds(1, -np.inf, 13)
    solution = solver.solve()
    assert str(solution.exact.objective) == "75/2"
    assert_allclose(solution.ranges.rows[1], [6, 18])


def test_an_integer_model_starts_from_its_last_solution():
    solver = pf.Solver(pf.Model([5, 4], [[6, 4], [1, 2]], row_upper=[24, 6], maximize=True))
    assert solver.solve().objective == 21
    solver.add_columns([7, 1], 9, upper=2.5, integer=True)
    assert (solver.solve().value("x3"), solver.model.integer.tolist()) == (2, [False, False, True])
    found = []
    solver.solve(callback=lambda progress: found.append(progress.found_by))
    assert found[0] == "start"
    solver.set_row_bounds(0, -np.inf, 6)
    assert (solver.solve().objective, solver.solve().warnings) == (6, ())
    solver.delete_columns(2)
    assert solver.solve().nodes is None


def test_sets_and_indicators_follow_deletions():
    parts = {"sos": [pf.SOS(1, [0, 1, 2])], "indicators": [pf.Indicator(1, 3)]}
    A, integer = [[1, 1, 1, 0], [0, 1, 1, 0]], [0, 0, 0, 1]
    model = pf.Model([-1, -2, -3, -9], A, row_upper=[5, 0.5], upper=1, integer=integer, **parts)
    solver = pf.Solver(model)
    for change in (lambda: solver.delete_columns(3), lambda: solver.set_column_bounds(3, 0, 2)):
        with pytest.raises(ValueError, match="switches"):
            change()
    solver.delete_columns(0)
    solver.delete_rows(0)
    assert solver.model.sos == (pf.SOS(1, [0, 1], [2, 3]),)
    assert solver.model.indicators == (pf.Indicator(0, 2),)
    assert solver.solve().objective == -10.5


def test_a_callback_cannot_change_the_model(bakery):
    solver = pf.Solver(bakery, pf.Options(presolve=False))
    with pytest.raises(RuntimeError, match="in use"):
        solver.solve(callback=lambda step: solver.delete_columns(0))
    assert solver.solve().objective == 36


LONG_LOOP = """
import resource, sys
import numpy as np
import pathfollow_cli as pf

rng = np.random.default_rng(0)
solver = pf.Solver(pf.Model(-rng.random(9), rng.random((6, 9)), row_upper=1, upper=1))
peaks = []
for k in range(100_000):
    if k % 10:
        solver.set_column_bounds(k % 9, 0, rng.random())
    else:
        solver.add_rows(rng.random(9), upper=1, names=f"cut{k}")
        solver.delete_rows(0)
    solution = solver.solve()
    assert solution.status == "optimal" and not (k and solution.iterations)
    if k % 5000 == 4999:
        assert pf.verify(solver.model, solution, tol=1e-12).passed
        peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
assert peaks[-1] < 1.01 * peaks[0], peaks
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs the module resource")
def test_a_hundred_thousand_solves_neither_grow_nor_drift():
    subprocess.run([sys.executable, "-c", LONG_LOOP], check=True)


def test_deleting_a_tight_row_needs_no_driver(monkeypatch):
    """Every point of the first row is optimal, so the column that leaves the basis has no price."""
    model = pf.Model([1, 1], [[1, 1], [1, -1]], [-np.inf, 1], [4, 1], upper=10, maximize=True)
    solver = pf.Solver(model, pf.Options(presolve=False))
    assert solver.solve().x.tolist() == [2.5, 1.5]
    solver.delete_rows(1)
    monkeypatch.delattr("pathfollow_cli.dispatch.run")
    assert sorted(solver.solve().x) == [0, 4]
