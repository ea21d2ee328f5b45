"""What each part of the integer search is worth: the time with that part switched off.

    python -m benchmarks components FOLDER... --time-limit 15

The product has no such switches. Each row comes from a copy of the clone in which one line is
changed, so run `make build` first. The solves are calls on one thread, two at a time, on the models
that are not held out from tuning. They are appended to OUTPUT.jsonl, and are not repeated.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean

from benchmarks.harness import results
from benchmarks.harness.scores import VERDICTS, shifted_mean
from benchmarks.harness.table import markdown
from benchmarks.speed.integer import SHIFT, distance, held_out_of, is_wrong, models_in

ROOT = Path(__file__).parents[2]
NOTHING = "nothing"
CUTS, SCHEDULE = "cuts/separators.py", "heuristics/schedule.py"
# The file under pathfollow_cli/mip/, some text in it, and what takes the place of that.
SWITCHES = {
    "probing": ("presolving.py", "PROBING_WORK = 5e6, 500", "PROBING_WORK = 0, 0"),
    "implied integers": ("implied_integers.py", "MOST_PASSES = 5", "MOST_PASSES = 0"),
    "symmetry": ("presolving.py", "symmetry_rows(reduced.program)", "[]"),
    "restarts": ("search.py", "MOST_RESTARTS = 0.12, 15", "MOST_RESTARTS = 0.12, 0"),
    "Gomory cuts": (CUTS, "Gomory(combination)", "ImpliedBounds(implications)"),
    "aggregation": (CUTS, "Aggregation(combination),", ""),
    "covers": ("cuts/_combination.pyx", "self.rows <= MOST_COVER_ROWS", "False"),
    "dicuts": (CUTS, "Dicuts(combination),", ""),
    "clique cuts": (CUTS, "Cliques(implications),", ""),
    "implied-bound cuts": (CUTS, "ImpliedBounds(implications),", ""),
    "prices by rows": ("propagation/_row_prices.pyx", "0.0) + most", "0.0)"),
    "strong branching": ("branching/_reliability.pyx", "RELIABLE = 4", "RELIABLE = 0"),
    "conflict analysis": (
        "_analysis.pyx",
        "FEW_BOUNDS = 15, COLUMN_SHARE = 0.1",
        "FEW_BOUNDS = -1, COLUMN_SHARE = 0",
    ),
    "feasibility jump": (SCHEDULE, "[Jump(), Backtrack()]", "[Backtrack()]"),
    "backtracking": (SCHEDULE, "[Jump(), Backtrack()]", "[Jump()]"),
    "diving at the root": (SCHEDULE, "[Dive()]", "[]"),
    "RENS": (SCHEDULE, "(Rens, Rins, Gins)", "(Rins, Gins)"),
    "RINS": (SCHEDULE, "(Rens, Rins, Gins)", "(Rens, Gins)"),
    "GINS": (SCHEDULE, "(Rens, Rins, Gins)", "(Rens, Rins)"),
}
SOLVE = """
import json, sys, pathfollow_cli as pf
for line in sys.stdin:
    path, limit, gap, seed = json.loads(line)
    s = pf.solve(pf.read(path), pf.Options(threads=1, time_limit=limit, gap=gap, seed=seed))
    print(json.dumps({key: getattr(s, key) for key in ("status", "objective", "bound", "seconds")}))
"""


def parse_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folders", type=Path, nargs="+")
    add("-o", "--output", type=Path, default=Path("build/components"), help="default: %(default)s")
    add("--parts", nargs="*", choices=SWITCHES, default=SWITCHES, metavar="PART")
    add("--time-limit", type=float, default=15.0, metavar="SECONDS", help="default: 15")
    add("--gap", type=float, default=1e-4, help="default: 1e-4")
    add("--seeds", type=int, nargs="+", default=[0], help="default: 0")
    return parser.parse_args()


def build_without(part, folder):
    for name in ("pathfollow_cli", "build/fast"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy2(ROOT / name, folder)
    if part != NOTHING:
        name, old, new = SWITCHES[part]
        path = folder / "pathfollow_cli/mip" / name
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        if path.suffix == ".pyx":
            command = sys.executable, "setup.py", "-q", "build_ext", "--inplace"
            subprocess.run(command, cwd=folder, check=True, capture_output=True)


def solve_without(part, cases):
    """A case is a path, a time limit, a gap and a seed."""
    with tempfile.TemporaryDirectory() as folder:
        build_without(part, Path(folder))
        done = subprocess.run(
            [sys.executable, "-c", SOLVE],
            input="\n".join(map(json.dumps, cases)),
            env=os.environ | {"PYTHONPATH": folder},
            cwd=folder,
            text=True,
            stdout=subprocess.PIPE,
            check=True,
        )
    lines = zip(cases, done.stdout.splitlines(), strict=True)
    return [{"part": part, "case": case} | json.loads(line) for case, line in lines]


def cell(records, usual, expected, limit):
    """The time as a share of the usual, the number solved, and the distance from the optimum."""

    def mean(runs):
        return shifted_mean((min(r["seconds"], limit) for r in runs), SHIFT)

    pairs = list(zip(records, expected, strict=True))
    if any(is_wrong(*pair) for pair in pairs):
        return "WRONG"
    far = fmean(distance(r["objective"], e["objective"]) for r, e in pairs if e.get("objective"))
    solved = sum(r["status"] in VERDICTS for r in records)
    return f"{mean(records) / mean(usual):.2f} / {solved} / {far:.3f}"


def main():
    given = parse_arguments()
    sets = {}
    for folder in given.folders:
        models = models_in(folder)
        tuning = [models[name] for name in sorted(models.keys() - held_out_of(models))]
        sets[folder.name] = {
            (str(path), given.time_limit, given.gap, seed): expected
            for path, expected in tuning
            for seed in given.seeds
        }
    raw, parts = Path(f"{given.output}.jsonl"), [NOTHING, *given.parts]
    raw.parent.mkdir(parents=True, exist_ok=True)
    raw.touch()
    done = {(r["part"], *r["case"]): r for r in map(json.loads, raw.read_bytes().splitlines())}

    def finish(part):
        cases = [case for each in sets.values() for case in each if (part, *case) not in done]
        return solve_without(part, cases) if cases else []

    with ThreadPoolExecutor(2) as pool:
        for records in pool.map(finish, parts):
            for record in records:
                results.append(raw, record)
                done[record["part"], *record["case"]] = record

    def cells(part):
        for cases in sets.values():
            records, usual = ([done[each, *case] for case in cases] for each in (part, NOTHING))
            yield cell(records, usual, cases.values(), given.time_limit)

    print("Time as a share of the usual / models solved / mean distance from the optimum:\n")
    print(markdown(["switched off", *sets], [[part, *cells(part)] for part in parts]))
    return 0
