"""The time of `explain` and `repair`, as whole processes and as the least of three runs.

    python -m benchmarks infeasible FEASIBLE INFEASIBLE...

Each infeasible model is set beside the solve of a feasible model like it. Then an inventory chain
of 100,000 periods is explained beside one of 10,000. Exits with 1 if a target is missed.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import pathfollow_cli as pf
from benchmarks.harness.process import find_program, measure
from benchmarks.harness.table import OURS, markdown

TARGETS, CHAIN_TARGET = {"repair": 3, "explain": 10}, 15
PERIODS, RUNS, LIMIT = (10_000, 100_000), 3, 120


def chain(periods):
    """Stock is carried forward, and all that can be made falls 5 short of the last demand."""
    demand = np.random.default_rng(0).integers(5, 10, periods).astype(float)
    demand[-1] = 10 * periods - demand[:-1].sum() + 5
    identity = sp.eye_array(periods)
    A = sp.hstack([identity, sp.eye_array(periods, k=-1) - identity])
    costs, upper = np.repeat([[1, 0.01], [10, np.inf]], periods, axis=1)
    return pf.Model(costs, A, demand, demand, upper=upper)


def seconds(command, path):
    runs = [measure([find_program(OURS), command, path, "-q"], LIMIT) for _ in range(RUNS)]
    if failed := [run for run in runs if run.code]:
        raise SystemExit(f"{command} failed on {path}: {failed[0].error_message}")
    return min(run.seconds for run in runs)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("feasible", type=Path)
    parser.add_argument("infeasible", type=Path, nargs="+")
    given = parser.parse_args()
    solve = seconds("solve", given.feasible)
    rows = [
        (f"{command} {path.name}", seconds(command, path), solve, target)
        for path in given.infeasible
        for command, target in TARGETS.items()
    ]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{periods}.mps") for periods in PERIODS]
        for periods, path in zip(PERIODS, paths, strict=True):
            pf.write(chain(periods), path)
        short, long = (seconds("explain", path) for path in paths)
    rows.append(("explain the long chain", long, short, CHAIN_TARGET))
    cells = [[run, f"{a:.2f}", f"{b:.2f}", f"{a / b:.2f}", most] for run, a, b, most in rows]
    print(markdown(["run", "seconds", "beside", "ratio", "target"], cells))
    return int(any(a > most * b for _, a, b, most in rows))
