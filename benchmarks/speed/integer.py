"""Runs pathfollow, HiGHS and SCIP, one after another, on the integer models of a folder.

    python -m benchmarks integer FOLDER -o out/small

FOLDER/expected.json lists the models and their optima. Each solve is a whole process, and is
appended to OUTPUT.jsonl, where it takes the place of an earlier one. Every third model is held out
from tuning, and is reported apart. Exits with 1 if pathfollow gives a wrong answer.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from statistics import fmean, geometric_mean

from benchmarks.harness import results
from benchmarks.harness.process import find_program, measure
from benchmarks.harness.scores import OBJECTIVE_TOLERANCE, VERDICTS, shifted_mean
from benchmarks.harness.solvers import BENCHMARKS, GRACE_SECONDS
from benchmarks.harness.table import MEGABYTE, OURS, markdown

SOLVERS = OURS, "highs", "scip"
SHIFT, NODE_SHIFT = 1.0, 100
KEYS = "status", "objective", "bound", "nodes"


def parse_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=Path)
    add("-o", "--output", type=Path, default=Path("build/integer"), help="default: %(default)s")
    add("--solvers", nargs="*", choices=SOLVERS, default=SOLVERS, help="none, to tabulate again")
    add("--time-limit", type=float, default=60.0, metavar="SECONDS", help="default: 60")
    add("--threads", type=int, default=2, help="default: 2")
    add("--gap", type=float, default=1e-4, help="default: 1e-4")
    add("--seeds", type=int, nargs="+", default=[0], help="default: 0")
    add("--tuning", action="store_true", help="leave out the models that are held out")
    return parser.parse_args()


def solve(solver, path, seed, given):
    limit, threads, gap = given.time_limit, given.threads, given.gap
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "adapters.integer", solver, path, Path(folder, "solution")]
        command += [limit, threads, gap, seed]
        if solver == OURS:
            command = [find_program(OURS), "solve", path, "--json", "-q", "--time-limit", limit]
            command += ["--threads", threads, "--gap", gap, "--seed", seed]
        finished = measure(command, limit + GRACE_SECONDS, cwd=BENCHMARKS)
    failed = {"status": "overran" if finished.timed_out else finished.error_message}
    _, brace, rest = finished.stdout.partition(b"{")  # HiGHS may print a banner first.
    if not (brace or finished.timed_out or solver == OURS):
        raise SystemExit(f"{solver} gave no answer on {path}: {finished.error_message}")
    answer = json.loads(brace + rest) if brace else failed
    measured = {"seconds": finished.seconds, "peak_bytes": finished.peak_bytes}
    return {key: answer.get(key) for key in KEYS} | measured


def is_wrong(record, expected):
    """Whether its verdict is, or the known optimum lies outside its bound and its solution."""
    status, optimum = record["status"], expected.get("objective")
    if status in VERDICTS and status != expected["status"]:
        return status not in expected.get("also", ())
    ends = record["objective"], record["bound"]
    if optimum is None or None in ends:
        return False
    slack = max(expected.get("tolerance", 0), OBJECTIVE_TOLERANCE) * (1 + abs(optimum))
    return not min(ends) - slack <= optimum <= max(ends) + slack


def distance(objective, optimum):
    """Relative, and 1 at most."""
    if objective is None:
        return 1.0
    return min(abs(objective - optimum) / max(abs(optimum), 1e-9), 1.0)


def judged(record, expected, limit):
    wrong, optimum = is_wrong(record, expected), expected.get("objective")
    solved = record["status"] in VERDICTS and not wrong and record["seconds"] <= limit
    return record | {
        "wrong": wrong,
        "solved": solved,
        "seconds": record["seconds"] if solved else limit,
        "distance": 0.0 if optimum is None else distance(record["objective"], optimum),
    }


def means(label, runs):
    """`runs` is {solver: its records}."""
    seconds = {s: shifted_mean((r["seconds"] for r in runs[s]), SHIFT) for s in runs}
    for solver, records in runs.items():
        yield [
            f"{label}: {solver}",
            f"{sum(r['solved'] for r in records)} of {len(records)}",
            f"{seconds[solver]:.2f}",
            f"{seconds[solver] / seconds['highs']:.2f}" if "highs" in runs else "-",
            f"{shifted_mean((r['nodes'] or 0 for r in records), NODE_SHIFT):.0f}",
            f"{geometric_mean(r['peak_bytes'] for r in records) / MEGABYTE:.0f}",
            sum(r["objective"] is not None for r in records),
            f"{fmean(r['distance'] for r in records):.3f}",
            sum(r["wrong"] for r in records),
        ]


def cell(record):
    outcome = f"{record['seconds']:.2f}"
    if not record["solved"]:
        outcome = "WRONG" if record["wrong"] else f"{record['status']}, {record['distance']:.1%}"
    return f"{outcome} / {record['nodes']} / {record['peak_bytes'] / MEGABYTE:.0f}"


def report(table, solvers, held_out):
    """`table` is {(model, seed): {solver: record}}."""
    rows = [[f"{m}, seed {seed}", *(cell(r[s]) for s in solvers)] for (m, seed), r in table.items()]
    print("Seconds, or distance from the optimum / nodes / peak MB:\n")
    print(markdown(["model", *solvers], rows), end="\n\n")
    rows = []
    for label, kinds in (("all", {False, True}), ("tuning", {False}), ("held out", {True})):
        if part := [row for (model, _), row in table.items() if (model in held_out) in kinds]:
            rows += means(label, {s: [row[s] for row in part] for s in solvers})
    headings = "solved", "seconds", "to highs", "nodes", "peak MB", "solutions", "distance", "wrong"
    print(markdown(["models", *headings], rows))


def models_in(folder):
    """The path and the expected answer of each, by name."""
    listed = json.loads((folder / "expected.json").read_bytes())
    paths = {name: (folder / name).absolute() for name in listed}
    return {path.name.split(".mps")[0]: (path, listed[name]) for name, path in paths.items()}


def held_out_of(names):
    return set(sorted(names)[::3])


def main():
    given = parse_arguments()
    models = models_in(given.folder)
    held_out = held_out_of(models)
    names = sorted(models.keys() - held_out if given.tuning else models)
    raw = Path(f"{given.output}.jsonl")
    raw.parent.mkdir(parents=True, exist_ok=True)
    settings = {key: getattr(given, key) for key in ("time_limit", "threads", "gap")}
    cases = [(name, seed) for name in names for seed in given.seeds]
    for name, seed in cases:
        for solver in given.solvers:
            record = solve(solver, models[name][0], seed, given)
            results.append(raw, {"model": name, "seed": seed, "solver": solver} | settings | record)
            print(f"{name:24} {solver:10} {record['seconds']:7.2f} s", file=sys.stderr)
    table = {case: {} for case in cases}
    for record in map(json.loads, raw.read_bytes().splitlines()):
        case = record["model"], record["seed"]
        if case in table and settings.items() <= record.items():
            expected = models[record["model"]][1]
            table[case][record["solver"]] = judged(record, expected, given.time_limit)
    solvers = [solver for solver in SOLVERS if all(solver in row for row in table.values())]
    report(table, solvers, held_out)
    return int(any(row[OURS]["wrong"] for row in table.values() if OURS in row))
