"""The solve call on two threads beside one: python -m benchmarks threads MODEL...

They take turns, at least twice and for at least two seconds. A model's ratio is the median of those
of its turns. With --busy they run beside a process that keeps one core busy.
"""

import argparse
import subprocess
import sys
from contextlib import contextmanager, nullcontext
from pathlib import Path
from statistics import geometric_mean, median

import pathfollow_cli as pf
from benchmarks.harness.table import markdown, verdict

LEAST_TURNS, LEAST_SECONDS = 2, 2.0
# Two series of runs on one thread can differ by this much.
NOISE = 1.05


def compare(model):
    """The seconds of each turn, on one thread and on two."""
    seconds = {1: [], 2: []}
    while len(seconds[1]) < LEAST_TURNS or sum(seconds[1] + seconds[2]) < LEAST_SECONDS:
        for threads in (1, 2) if len(seconds[1]) % 2 else (2, 1):
            found = pf.solve(model, pf.Options(threads=threads))
            seconds[threads].append(found.seconds)
    return seconds[1], seconds[2]


@contextmanager
def busy_process():
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as process:
        try:
            yield
        finally:
            process.kill()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", metavar="MODEL")
    parser.add_argument("--busy", action="store_true")
    given = parser.parse_args()
    rows, ratios = [], []
    for path in given.models:
        with busy_process() if given.busy else nullcontext():
            one, two = compare(pf.read(path, relax=True))
        ratios.append(median(b / a for a, b in zip(one, two, strict=True)))
        cells = f"{median(one):.4f}", f"{median(two):.4f}", f"{ratios[-1]:.2f}"
        rows.append([Path(path).name, *cells])
    print(markdown(["model", "seconds on one", "on two", "ratio"], rows))
    print(f"\nThe mean ratio is {geometric_mean(ratios):.2f}.")
    print(f"The worst is {max(ratios):.2f};", verdict(max(ratios), NOISE))
