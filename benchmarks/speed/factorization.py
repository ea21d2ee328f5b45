"""The flop rate of the supernodal factorisation beside dgemm's, on one thread and on two.

    python -m benchmarks factorization FOLDER/qap15.mps.gz FOLDER/pds-30.mps.gz ...

Each model is presolved and scaled, and its normal equations are factorised for one seeded diagonal.
The time includes forming A D A', though only the factor's flops count: the sum of the squared
column counts, without the zeros that supernodes add. Every rate is the best of the repeats.
Exits with 1 if a target is missed, or if two factorisations solve a system to different bits.
"""

import argparse
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dgemm
from threadpoolctl import threadpool_limits

from benchmarks.harness.table import markdown
from pathfollow_cli.errors import InputError
from pathfollow_cli.formats import read
from pathfollow_cli.linalg.kkt.newton import BlockNorms, NewtonSystem
from pathfollow_cli.linalg.kkt.plan import Shape
from pathfollow_cli.path.default.scaled import ScaledProblem
from pathfollow_cli.presolve import presolve
from pathfollow_cli.runtime.threads import ThreadPool

RATE_TARGET, SPEED_UP_TARGET = 0.5, 1.4
# Large enough for dgemm to reach its full rate.
DGEMM_ORDER = 2000
# OpenBLAS's threads spin for a while after a call, which would take a core from what is timed next.
SETTLE_SECONDS = 0.3
# Refinement would hide a difference between two factors.
UNREFINED = BlockNorms(np.inf, np.inf)


class Timing(NamedTuple):
    flops: float
    seconds: float
    threads: int
    """How many the factorisation chose to use."""
    repeats_exactly: bool


def seconds_of(call):
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def dgemm_rate(threads, repeats):
    """Flops a second, in the BLAS that the factorisation calls."""
    rng = np.random.default_rng(0)
    a, b, c = (np.asfortranarray(rng.random((DGEMM_ORDER, DGEMM_ORDER))) for _ in range(3))
    product = partial(dgemm, -1.0, a, b, 1.0, c, trans_b=True, overwrite_c=True)
    with threadpool_limits(threads):
        seconds = min(seconds_of(product) for _ in range(repeats))
    time.sleep(SETTLE_SECONDS)
    return 2 * DGEMM_ORDER**3 / seconds


def working_matrix(path):
    model = read(path, relax=True)
    presolved = presolve(model)
    return ScaledProblem(presolved.model if presolved else model).A


def time_factorization(A, threads, repeats):
    """Two systems are analysed apart, so that the ordering must repeat as well."""
    m, n = A.shape
    rng = np.random.default_rng(0)
    diagonal, dual_rhs, primal_rhs = 10 ** rng.uniform(-2, 2, n), rng.random(n), rng.random(m)
    times, answers = [], set()
    for count in (1, repeats):
        system = NewtonSystem(A, "cholesky", ThreadPool(threads), Shape.NORMAL)
        for _ in range(count):
            times.append(seconds_of(partial(system.factorize, diagonal)))
            answers.add(np.concatenate(system.solve(dual_rhs, primal_rhs, UNREFINED)).tobytes())
    chosen = system.description
    return Timing(chosen.flops, min(times), chosen.threads, len(answers) == 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--threads", type=int, default=2, help="to set beside one; default: 2")
    parser.add_argument("--repeats", type=int, default=5, help="default: %(default)s")
    arguments = parser.parse_args()
    if arguments.threads < 2 or arguments.repeats < 1:
        parser.error("--threads must be above 1, and --repeats above 0")

    peak = {threads: dgemm_rate(threads, arguments.repeats) for threads in (1, arguments.threads)}
    rows, met = [], True
    for path in arguments.models:
        try:
            A = working_matrix(path)
        except InputError as error:
            raise SystemExit(str(error)) from None
        with threadpool_limits(1):  # As in a solve, our own threads share the work.
            timings = {
                threads: time_factorization(A, threads, arguments.repeats) for threads in peak
            }
        for threads, (flops, seconds, used, repeats_exactly) in timings.items():
            share, speed_up = flops / seconds / peak[threads], timings[1].seconds / seconds
            checks = {
                "rate": share >= RATE_TARGET,
                "speed-up": threads == 1 or speed_up >= SPEED_UP_TARGET,
                "repetition": repeats_exactly,
            }
            missed = ", ".join(name for name, passed in checks.items() if not passed)
            met &= not missed
            rows.append(
                {
                    "model": path.name.partition(".mps")[0],
                    "threads": threads if used == threads else f"{used} of {threads}",
                    "Gflop": f"{flops / 1e9:.3g}",
                    "ms": f"{1000 * seconds:.1f}",
                    "Gflop/s": f"{flops / seconds / 1e9:.1f}",
                    "dgemm": f"{peak[threads] / 1e9:.1f}",
                    "share": f"{share:.2f}",
                    "speed-up": f"{speed_up:.2f}" if threads > 1 else "",
                    "repeats": "exactly" if repeats_exactly else "NO",
                    "targets": f"MISSED: {missed}" if missed else "met",
                }
            )
    print(markdown(rows[0], [row.values() for row in rows]))
    print(
        f"\nTargets: a share of at least {RATE_TARGET}, a speed-up of at least {SPEED_UP_TARGET}."
    )
    return 0 if met else 1
