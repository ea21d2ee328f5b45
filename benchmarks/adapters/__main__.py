"""One solver on one model, in a process of its own.

    python -m adapters once SOLUTION ADAPTER MODEL LIMIT THREADS CROSSOVER [ARGUMENT...]
    python -m adapters warm REPEATS  ADAPTER MODEL LIMIT THREADS CROSSOVER [ARGUMENT...]

Prints one line for each solve: "result", status, objective, iterations and seconds, between tabs.
"""

import sys
import time
from importlib import import_module

# The first solve pays for lazy imports and cold caches, some hundredths of a second.
# Beside a solve this long that is noise, and not worth a second solve.
LONG_SECONDS = 5.0


def timed(solver):
    solver.reset()
    started = time.perf_counter()
    solver.solve()
    seconds = time.perf_counter() - started
    return *solver.outcome(), seconds


def show(result):
    print("result", *result, sep="\t", flush=True)


def main(mode, target, adapter, path, limit, threads, *arguments):
    module = import_module(f".{adapter}", __package__)
    solver = module.Solver(path, float(limit), int(threads), *arguments)
    result = timed(solver)
    if mode == "once":
        solver.write(target)
        show(result)
        return
    if result[-1] < min(LONG_SECONDS, float(limit)):
        result = timed(solver)
    show(result)
    for _ in range(int(target) - 1):
        if result[0] != "time_limit":
            show(result := timed(solver))


main(*sys.argv[1:])
