"""How long a solve goes without a chance to stop, in each phase.

A limit or Ctrl-C acts when the listener is next told something, so this times the silences.
"""

import argparse
from time import perf_counter

import numpy as np
import scipy.sparse as sp

import pathfollow_cli as pf
from pathfollow_cli.continuous import solver


def random_model(rows: int, length: int) -> pf.Model:
    """A packing model with columns of this length, whose factor is nearly dense."""
    rng, entries = np.random.default_rng(0), 2 * rows * length
    places = rng.integers(rows, size=entries), np.arange(entries) // length
    A = sp.csc_array((rng.uniform(1, 2, entries), places), (rows, 2 * rows))
    return pf.Model(rng.uniform(1, 2, 2 * rows), A, row_upper=1, maximize=True)


def report(model: pf.Model, options: pf.Options) -> None:
    longest: dict[str, float] = {}
    phase, heard_at = "start", perf_counter()
    started = heard_at

    def listen(event: object) -> None:
        nonlocal phase, heard_at
        longest[phase] = max(longest.get(phase, 0), perf_counter() - heard_at)
        phase, heard_at = getattr(event, "phase", type(event).__name__), perf_counter()

    solution = solver.run(model, options, listen)
    listen(None)
    print(f"{solution.status} after {perf_counter() - started:.2f} s; the longest silence after")
    for name, seconds in longest.items():
        print(f"  {name:<28}{seconds:6.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", nargs="?", help="a file; by default a random model")
    parser.add_argument("--rows", type=int, default=20_000)
    parser.add_argument("--length", type=int, default=8, help="of the random model's columns")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--linear-solver", default="auto")
    given = vars(parser.parse_args())
    path, rows, length = given.pop("model"), given.pop("rows"), given.pop("length")
    report(pf.read(path, relax=True) if path else random_model(rows, length), pf.Options(**given))
