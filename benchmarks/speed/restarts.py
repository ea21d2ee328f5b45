"""A kept `Solver` beside one highspy object: python -m benchmarks restarts MODEL...

Each model goes through four loops of 50 changes. Both solvers get the same changes, by turns. What
is timed is making the change, solving and reading x; the best of three runs counts. A change that
leaves no optimum is timed, and then taken back. Exits with 1 if the solvers disagree.
"""

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter

import numpy as np
import scipy.sparse as sp

import pathfollow_cli as pf
from benchmarks.adapters.highs import STATUSES, open_model
from benchmarks.harness.table import markdown, verdict

MEAN_TARGET, WORST_TARGET, GROWTH_TARGET = 0.6, 1.2, 15
CHANGES, AT_ONCE, RUNS, KEPT_CUTS = 50, 3, 3, 5

# A loop yields a change and its undo. Each is a pair of functions, for our solver and for theirs.


def chosen(rng, mask, count=AT_ONCE):
    return np.sort(rng.permutation(np.flatnonzero(mask))[:count]).astype(np.int32)


def new_costs(rng, model, solution, first):
    """Each is its first value times a half to one and a half."""

    def change(values):
        return lambda s: s.set_costs(at, values), lambda h: h.changeColsCost(len(at), at, values)

    at = chosen(rng, first.c != 0)
    return change(first.c[at] * rng.uniform(0.5, 1.5, len(at))), change(model.c[at])


def new_bounds(rng, model, solution, first):
    """One cuts off the optimum, and an earlier one is lifted."""

    def change(upper):
        return (
            lambda s: s.set_column_bounds(at, lower, upper),
            lambda h: h.changeColsBounds(len(at), at, lower, upper),
        )

    x, is_cut = solution.x, model.upper < first.upper
    cut = chosen(rng, (x > model.lower + 1e-6) & np.isfinite(model.lower) & ~is_cut, 1)
    at = np.union1d(cut, chosen(rng, is_cut, int(is_cut.sum() >= AT_ONCE)))
    lower = model.lower[at]
    upper = np.where(is_cut[at], first.upper[at], x[at] - (x[at] - lower) * rng.uniform(0, 0.3))
    return change(upper), change(model.upper[at])


def new_row(rng, model, solution, first):
    """A cut on ten columns that the optimum misses by 2%. The oldest of five is deleted."""
    at, (m, n) = chosen(rng, solution.x > 1e-6, 10), model.A.shape
    values = rng.uniform(0.5, 1.5, len(at))
    row, upper = sp.csr_array((values, at, [0, len(at)]), (1, n)), 0.98 * values @ solution.x[at]
    old = np.arange(first.A.shape[0], m - KEPT_CUTS + 1, dtype=np.int32)
    last = np.array([m - len(old)], np.int32)

    def ours(solver):
        solver.add_rows(row, -np.inf, upper)
        if len(old):
            solver.delete_rows(old)

    def theirs(highs):
        highs.addRow(-np.inf, upper, len(at), at, values)
        if len(old):
            highs.deleteRows(len(old), old)

    return (ours, theirs), (lambda s: s.delete_rows(last), lambda h: h.deleteRows(1, last))


def new_column(rng, model, solution, first):
    """A basic column with other entries, at a cost that makes it attractive."""
    (j,), n = chosen(rng, solution.basis.columns == "basic", 1), len(model.c)
    column = model.A[:, [j]]
    column.data *= rng.uniform(0.9, 1.1, column.nnz)
    worth = float((solution.duals @ column)[0])
    cost, upper = worth - model.sign * (0.01 * abs(worth) + 1e-3), abs(solution.x[j]) + 1
    return (
        lambda s: s.add_columns(column, cost, 0, upper),
        lambda h: h.addCol(cost, 0, upper, column.nnz, column.indices, column.data),
    ), (lambda s: s.delete_columns(n), lambda h: h.deleteCols(1, np.array([n], np.int32)))


LOOPS = {"bounds": new_bounds, "costs": new_costs, "rows": new_row, "columns": new_column}


def run(path, loop):
    """Our seconds and pivots, and theirs."""
    rng, first = np.random.default_rng(0), pf.read(path)
    solver, highs = pf.Solver(first, pf.Options(threads=1)), open_model(path, threads=1)
    solution, totals = solver.solve(), np.zeros(4)
    highs.run()
    for _ in range(CHANGES):
        change, undo = loop(rng, solver.model, solution, first)
        started = perf_counter()
        change[0](solver)
        found = solver.solve()
        halfway = perf_counter()
        change[1](highs)
        highs.run()
        _ = highs.getSolution().col_value
        ended, info = perf_counter(), highs.getInfo()
        totals += halfway - started, found.pivots, ended - halfway, info.simplex_iteration_count
        if (status := STATUSES.get(highs.getModelStatus())) not in (None, found.status):
            sys.exit(f"{path}: {found.status}, but HiGHS says {status}")
        if found.status != "optimal":
            undo[0](solver)
            undo[1](highs)
            found = solver.solve()
            highs.run()
        elif status and not np.isclose(found.objective, info.objective_function_value, 1e-6, 1e-6):
            sys.exit(f"{path}: {found.objective}, but HiGHS has {info.objective_function_value}")
        solution = found
    return totals / CHANGES


def seconds_to_add(count):
    solver, row = pf.Solver(pf.Model(np.ones(100))), np.arange(100.0) % 7
    started = perf_counter()
    for k in range(count):
        solver.add_rows(row, k, np.inf, f"cut{k}")
    _ = solver.model
    return perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", metavar="MODEL")
    rows, ratios = [], []
    for path in parser.parse_args().models:
        for label, loop in LOOPS.items():
            ours, pivots, theirs, their_pivots = np.min([run(path, loop) for _ in range(RUNS)], 0)
            ratios.append(ours / theirs)
            cells = f"{1e6 * ours:.0f} / {pivots:.1f}", f"{1e6 * theirs:.0f} / {their_pivots:.1f}"
            rows.append([Path(path).name, label, *cells, f"{ratios[-1]:.2f}"])
    print(markdown(["model", "changes", "µs / pivots", "HiGHS", "ratio"], rows))
    many, few = (min(seconds_to_add(count) for _ in range(RUNS)) for count in (10_000, 1000))
    mean, growth = geometric_mean(ratios), many / few
    print(f"\nThe mean ratio is {mean:.2f};", verdict(mean, MEAN_TARGET))
    print(f"The worst is {max(ratios):.2f};", verdict(max(ratios), WORST_TARGET))
    print(f"10,000 rows take {growth:.1f} times as long as 1,000;", verdict(growth, GROWTH_TARGET))
