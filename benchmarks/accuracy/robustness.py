"""Solves the awkward models of tests/awkward. Any wrong verdict or give-up is a failure."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))

from awkward import case, fault, integer, quadratic, structured


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--crossover", default="auto")
    parser.add_argument("--linear-solver", default="auto")
    parser.add_argument("--quadratic", action="store_true", help="solve quadratic programs")
    parser.add_argument("--integer", action="store_true", help="solve integer programs")
    parser.add_argument("--structured", action="store_true", help="solve larger integer programs")
    given = parser.parse_args()
    generate = quadratic.case if given.quadratic else case
    options = {name: vars(given)[name] for name in ("method", "crossover", "linear_solver")}
    check = partial(fault, generate=generate, **options)
    check = integer.fault if given.integer else structured.fault if given.structured else check
    seeds, faults = range(given.first, given.first + given.count), 0
    with ProcessPoolExecutor(given.jobs) as pool:
        for found in filter(None, pool.map(check, seeds, chunksize=20)):
            print(found, flush=True)
            faults += 1
    print(f"{given.count - faults} of {given.count} right")
    return int(faults > 0)
