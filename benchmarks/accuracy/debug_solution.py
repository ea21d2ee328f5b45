"""Looks for a reduction, cut or bound that excludes a solution from HiGHS.

python -m benchmarks debug_solution FOLDER, where FOLDER/expected.json lists integer models.
"""

import argparse
import json
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import pathfollow_cli as pf
from benchmarks.adapters.highs import open_model
from pathfollow_cli.mip.debugging import DebugSolutionError
from pathfollow_cli.mip.solver import run
from pathfollow_cli.proof.discrete import fixed_model


def peers_solution(path, model, seconds):
    """With its integer columns made whole, and the others solved for again; or None."""
    highs = open_model(str(path), solve_relaxation=False, time_limit=seconds, threads=1)
    highs.run()
    if not highs.getSolution().value_valid:
        return None
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    x = np.array([values[name] for name in model.column_names])
    return pf.solve(fixed_model(model, np.where(model.integer, np.rint(x), x))).x


def check(path, seconds):
    model = pf.read(path)
    if (x := peers_solution(path, model, seconds)) is None:
        return False, f"{path.name}: HiGHS has no solution"
    try:
        solution = run(model, pf.Options(time_limit=seconds, threads=1), debug_solution=x)
    except DebugSolutionError as error:
        return True, f"{path.name}: FAILED: {error}"
    return False, f"{path.name}: passed, {solution.status} after {solution.nodes} nodes"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=20, help="for each solver")
    parser.add_argument("--jobs", type=int)
    given = parser.parse_args()
    paths = [
        given.folder / name for name in json.loads((given.folder / "expected.json").read_text())
    ]
    faults = 0
    with ProcessPoolExecutor(given.jobs) as pool:
        for is_fault, line in pool.map(partial(check, seconds=given.time_limit), paths):
            print(line, flush=True)
            faults += is_fault
    print(f"{faults} of {len(paths)} failed")
    return int(faults > 0)
