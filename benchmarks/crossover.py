"""What crossover adds to the solve call: python benchmarks/crossover.py FOLDER [THREADS]

Both times come from one run, so the machine's drift hardly touches their ratio.
"""

import sys
from pathlib import Path

from harness.scores import shifted_mean
from harness.table import markdown, verdict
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


def main(folder, threads=None):
    paths = sorted(path for path in Path(folder).iterdir() if {".mps", ".lp"} & {*path.suffixes})
    times = {path.name: seconds(path, threads and int(threads)) for path in paths}
    times["mean"] = [shifted_mean(column, SHIFT) for column in zip(*times.values(), strict=True)]
    rows = [[name, f"{a:.2f}", f"{b:.2f}", f"{b / a:.2f}"] for name, (a, b) in times.items()]
    print(markdown(["model", "interior", "vertex", "ratio"], rows))
    print("\nThe mean ratio:", verdict(times["mean"][1] / times["mean"][0], TARGET))


if __name__ == "__main__":
    main(*sys.argv[1:])
