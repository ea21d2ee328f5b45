"""The solve call on two threads beside one: python -m benchmarks threads MODEL...

They take turns, at least twice and for at least two seconds. A model's ratio is the median of those
of its turns.
"""

import argparse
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
            found = pf.solve(model, pf.Options(crossover="off", threads=threads))
            seconds[threads].append(found.seconds)
    return seconds[1], seconds[2]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", metavar="MODEL")
    paths = parser.parse_args().models
    rows, ratios = [], []
    for path in paths:
        one, two = compare(pf.read(path, relax=True))
        ratios.append(median(b / a for a, b in zip(one, two, strict=True)))
        cells = f"{median(one):.4f}", f"{median(two):.4f}", f"{ratios[-1]:.2f}"
        rows.append([Path(path).name, *cells])
    print(markdown(["model", "seconds on one", "on two", "ratio"], rows))
    print(f"\nThe mean ratio is {geometric_mean(ratios):.2f}.")
    print(f"The worst is {max(ratios):.2f};", verdict(max(ratios), NOISE))
