"""Times the start of the command beside the imports that it cannot avoid.

    python -m benchmarks startup FOLDER/afiro.mps.gz

The commands take turns, so that a change in the machine's load falls on all alike, and medians are
compared. Exits with 1 if a target is missed.
"""

import argparse
import compileall
import sys
from pathlib import Path
from statistics import median

import pathfollow_cli
from benchmarks.harness.process import find_program, measure
from benchmarks.harness.table import markdown, verdict

HELP_TARGET, SOLVE_TARGET = 4.0, 1.3
DEADLINE_SECONDS = 60


def milliseconds(command):
    finished = measure(command, DEADLINE_SECONDS)
    if finished.code:
        raise SystemExit(f"error: {' '.join(map(str, command))}: {finished.error_message}")
    return 1000 * finished.seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model", type=Path, help="a tiny model, such as Netlib's afiro")
    parser.add_argument("--repeats", type=int, default=20, help="default: %(default)s")
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats must be above 0")
    if not (program := find_program("pathfollow")):
        raise SystemExit("error: the program pathfollow is not installed")
    # An installed package has its bytecode, as the imports beside it do. A source tree may not.
    compileall.compile_dir(Path(pathfollow_cli.__file__).parent, quiet=1)

    rows, met = [], True
    for words, code, target in (
        (["--help"], "import click", HELP_TARGET),
        (["solve", arguments.model], "import scipy.sparse, scipy.linalg", SOLVE_TARGET),
    ):
        pair = [program, *words], [sys.executable, "-c", code]
        _, *turns = [[*map(milliseconds, pair)] for _ in range(1 + arguments.repeats)]
        ours, bare = map(median, zip(*turns, strict=True))
        ratio = ours / bare
        figures = f"{ours:.1f}", code, f"{bare:.1f}", f"{ratio:.2f}", verdict(ratio, target)
        rows.append([words[0], *figures])
        met &= ratio <= target
    print(markdown(["pathfollow", "ms", "python -c", "ms", "ratio", "target"], rows))
    return 0 if met else 1
