"""Re-solves beside HiGHS's hot start: python -m benchmarks restarts MODEL...

Each model has five costs changed, 30 times in succession, and then five bounds. Both solvers get
the same changes, by turns. What is timed is making the change and solving; the best of three runs
counts. Exits with 1 if the solvers disagree.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter

import numpy as np

import pathfollow_cli as pf
from benchmarks.adapters.highs import STATUSES, open_model
from benchmarks.harness.table import markdown, verdict

TARGET, CHANGES, AT_ONCE, RUNS = 1.5, 30, 5, 3


def new_costs(rng, model, _):
    """Each is scaled by a half to one and a half."""
    priced = np.flatnonzero(model.c)
    at = np.sort(rng.choice(priced, min(AT_ONCE, len(priced)), replace=False)).astype(np.int32)
    return at, model.c[at] * rng.uniform(0.5, 1.5, len(at))


def new_bounds(rng, model, x):
    """Each cuts off the optimum, by up to a fifth of a column's distance from its lower bound."""
    loose = np.flatnonzero((x > model.lower + 1e-6) & np.isfinite(model.lower))
    at = np.sort(rng.choice(loose, AT_ONCE, replace=False)).astype(np.int32)
    return at, x[at] - (x - model.lower)[at] * rng.uniform(0, 0.2, len(at))


def change_ours(model, field, at, values):
    vector = getattr(model, field).copy()
    vector[at] = values
    return replace(model, **{field: vector})


def change_theirs(highs, model, field, at, values):
    if field == "c":
        highs.changeColsCost(len(at), at, values)
    else:
        highs.changeColsBounds(len(at), at, model.lower[at], values)


def run(path, field):
    """Our seconds and pivots, and theirs. A change that leaves no optimum is taken back."""
    rng, options = np.random.default_rng(0), pf.Options(threads=1)
    model, highs = pf.read(path), open_model(path, solver="simplex", threads=1)
    solution, totals = pf.solve(model, options), np.zeros(4)
    highs.run()
    for _ in range(CHANGES):
        at, values = (new_costs if field == "c" else new_bounds)(rng, model, solution.x)
        started = perf_counter()
        changed = change_ours(model, field, at, values)
        found = pf.solve(changed, options, start=solution)
        halfway = perf_counter()
        change_theirs(highs, model, field, at, values)
        highs.run()
        ended, info = perf_counter(), highs.getInfo()
        totals += halfway - started, found.pivots, ended - halfway, info.simplex_iteration_count
        if (status := STATUSES.get(highs.getModelStatus())) not in (None, found.status):
            sys.exit(f"{path}: {found.status}, but HiGHS says {status}")
        if found.status != "optimal":
            change_theirs(highs, model, field, at, getattr(model, field)[at])
            highs.run()
            continue
        if status and not np.isclose(found.objective, info.objective_function_value, 1e-6, 1e-6):
            sys.exit(f"{path}: {found.objective}, but HiGHS has {info.objective_function_value}")
        model, solution = changed, found
    return totals


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", metavar="MODEL")
    paths = parser.parse_args().models
    rows, ratios = [], []
    for path in paths:
        for field, label in (("c", "costs"), ("upper", "bounds")):
            ours, pivots, theirs, their_pivots = np.min([run(path, field) for _ in range(RUNS)], 0)
            ratios.append(ours / theirs)
            cells = f"{1e3 * ours:.0f} / {pivots:.0f}", f"{1e3 * theirs:.0f} / {their_pivots:.0f}"
            rows.append([Path(path).name, label, *cells, f"{ratios[-1]:.2f}"])
    print(markdown(["model", "changes", "ms / pivots", "HiGHS", "ratio"], rows))
    mean = geometric_mean(ratios)
    print(f"\nThe mean ratio is {mean:.2f};", verdict(mean, TARGET))
    print(f"The worst is {max(ratios):.2f};", verdict(max(ratios), TARGET))
