"""Minimises the sum of x under x[t] + x[t+1] >= 1, with crossover: python -m benchmarks chain

An even number of columns leaves many optima, and an odd number many duals, so each of crossover's
two kinds of push is timed. A time is the least of five solve calls.
"""

import argparse

import numpy as np
import scipy.sparse as sp

import pathfollow_cli as pf
from benchmarks.harness.table import verdict

SHORT, LONG, TARGET = 10_000, 100_000, 15


def seconds(n):
    A = sp.diags_array([1.0, 1.0], offsets=[0, 1], shape=(n - 1, n))
    model = pf.Model(np.ones(n), A, row_lower=1)
    answers = [pf.solve(model, pf.Options(crossover="on")) for _ in range(5)]
    if any(each.basis is None or each.objective != n // 2 for each in answers):
        raise SystemExit(f"error: the chain of {n} columns did not end on its optimal vertex")
    return min(each.seconds for each in answers)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    for extra in (0, 1):
        short, long = seconds(SHORT + extra), seconds(LONG + extra)
        print(f"{SHORT + extra:,} columns take {short:.3f} s, and {LONG + extra:,} {long:.3f} s.")
        print(f"The ratio is {long / short:.1f};", verdict(long / short, TARGET))
