"""What crossover adds to the solve call: python -m benchmarks crossover FOLDER [THREADS]

Both times come from one run, so the machine's drift hardly touches their ratio.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.harness.scores import shifted_mean
from benchmarks.harness.table import markdown, verdict
from pathfollow_cli import Options, read
from pathfollow_cli.continuous.solver import run
from pathfollow_cli.events import Pivoted

TARGET, SHIFT = 1.3, 1.0


def seconds(path, threads):
    """Without crossover, and with it."""
    pivoting = []

    def listen(event):
        if isinstance(event, Pivoted):
            pivoting.append(event.seconds)

    solution = run(read(path, relax=True), Options(crossover="on", threads=threads), listen)
    if solution.basis is None:
        sys.exit(f"{path.name}: {solution.status}, with no basis")
    return solution.seconds - pivoting[-1], solution.seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("threads", type=int, nargs="?")
    given = parser.parse_args()
    paths = sorted(path for path in given.folder.iterdir() if {".mps", ".lp"} & {*path.suffixes})
    times = {path.name: seconds(path, given.threads) for path in paths}
    times["mean"] = [shifted_mean(column, SHIFT) for column in zip(*times.values(), strict=True)]
    rows = [[name, f"{a:.2f}", f"{b:.2f}", f"{b / a:.2f}"] for name, (a, b) in times.items()]
    print(markdown(["model", "interior", "vertex", "ratio"], rows))
    print("\nThe mean ratio:", verdict(times["mean"][1] / times["mean"][0], TARGET))
