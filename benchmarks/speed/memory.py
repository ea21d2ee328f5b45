"""The peak memory of whole processes, and the estimates that choose a route. For Linux.

    python -m benchmarks memory FOLDER...

The barrier's estimate is set beside the peak of a run with no crossover, and the simplex method's
beside that of a run by that method, if it finishes in time. Each estimate includes what the process
holds when it is made, and each peak is counted from then on.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

from benchmarks.harness.process import find_program, measure
from benchmarks.harness.table import markdown, verdict
from benchmarks.speed.compare import find_models

TARGET, MOST_ERROR, SIMPLEX_SECONDS = 1.2, 0.15, 2
ESTIMATE = """
import sys, pathfollow_cli as pf
from pathlib import Path
from pathfollow_cli.continuous import linear
from pathfollow_cli.linalg.cholesky import ldl

def status(key):
    return 1024 * int(Path("/proc/self/status").read_text().split(key)[1].split()[0])

def note(size):
    global estimate
    estimate = status("VmRSS:") + size
    Path("/proc/self/clear_refs").write_text("5")  # This resets the peak.

def by_simplex(plans, usual=linear.LinearPlans.by_simplex):
    note(linear.simplex_bytes(model.A))
    return usual(plans)

ldl.require_memory, linear.LinearPlans.by_simplex = note, by_simplex
model = pf.read(sys.argv[1], relax=True)
if pf.solve(model, pf.Options(**eval(sys.argv[2]))).status == "optimal":
    print(estimate / status("VmHWM:"))
"""


def peak(path, crossover):
    command = ["solve", path, "--relax", "--json", "-q", "--crossover", crossover]
    return measure([find_program("pathfollow"), *command], 600).peak_bytes / 2**20


def estimate_over_peak(path, **options):
    printed = subprocess.check_output([sys.executable, "-c", ESTIMATE, path, repr(options)])
    return float(printed) if printed else None


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("models", type=Path, nargs="+", metavar="FOLDER|FILE")
    found = {
        name: (
            peak(path, "off"),
            peak(path, "auto"),
            estimate_over_peak(path, crossover="off"),
            estimate_over_peak(path, method="simplex", time_limit=SIMPLEX_SECONDS),
        )
        for name, path in find_models(parser.parse_args().models).items()
    }
    rows = [[name, *(f"{x:.3g}" if x else "" for x in row)] for name, row in found.items()]
    print(markdown(["model", "MB, interior", "MB, vertex", "barrier's", "simplex's"], rows))
    interior, vertex, *shares = zip(*found.values(), strict=True)
    interior, vertex = geometric_mean(interior), geometric_mean(vertex)
    print(f"\nThe mean peak is {vertex:.0f} MB with a vertex, and {interior:.0f} MB without.")
    print(f"The ratio is {vertex / interior:.2f};", verdict(vertex / interior, TARGET))
    worst = max(abs(share - 1) for column in shares for share in column if share)
    print(f"The worst estimate is off by {worst:.2f};", verdict(worst, MOST_ERROR))
