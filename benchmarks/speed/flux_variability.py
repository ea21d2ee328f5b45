"""Flux variability on cobra's iJO1366, beside GLPK: python -m benchmarks flux_variability"""

import argparse
from time import perf_counter

import numpy as np
from cobra.flux_analysis import flux_variability_analysis
from cobra.io import load_model

import pathfollow_cli.interop.optlang  # noqa: F401
from benchmarks.harness.table import verdict

TARGET = 0.3


def timed(solver):
    model = load_model("iJO1366")
    model.solver = solver
    started = perf_counter()
    ranges = flux_variability_analysis(model, processes=1)
    print(f"{solver}: {(seconds := perf_counter() - started):.1f} s")
    return seconds, ranges.to_numpy()


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    (ours, found), (theirs, expected) = timed("pathfollow"), timed("glpk")
    print(f"The ratio is {ours / theirs:.2f};", verdict(ours / theirs, TARGET))
    print(f"The ends differ by at most {np.abs(found - expected).max():.1e}")
    return 0 if np.allclose(found, expected, atol=1e-3) else 1
