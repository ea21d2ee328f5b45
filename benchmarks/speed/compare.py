"""Runs pathfollow and its peers, one after another, on model files or folders of them.

    python -m benchmarks compare FOLDER -o out/large           whole processes
    python -m benchmarks compare FOLDER -o out/netlib --warm   the solve call alone
    python -m benchmarks compare -o out/large                  only tabulate again

Each solve is appended to OUTPUT.jsonl, from which OUTPUT.md and OUTPUT.png are made. A later run
of a solver on a model takes the place of the earlier one, so one solver can be run again alone.
Exits with 1 if a solver is missing or pathfollow fails on a model.
"""

import argparse
import json
import sys
from dataclasses import asdict, fields
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.harness import results, solvers, table
from benchmarks.harness.process import available_cores
from benchmarks.harness.scores import score

MODEL_SUFFIXES = (".mps", ".lp", ".mps.gz", ".lp.gz")
# A shift keeps the shortest solves from ruling a geometric mean.
SHIFT, WARM_SHIFT = 1.0, 0.01


def parse_arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("models", nargs="*", type=Path, metavar="FOLDER|FILE")
    add("-o", "--output", type=Path, default=Path("build/compare"), help="default: %(default)s")
    add("--solvers", default=",".join(solvers.USUAL), help="to run; default: %(default)s")
    add("--time-limit", type=float, default=40.0, metavar="SECONDS", help="default: 40")
    add("--threads", type=int, default=available_cores(), help="default: every core")
    add("--repeats", type=int, default=1, help="solves of each model, of which the median counts")
    add("--warm", action="store_true", help="time only the solve call, in a warm process")
    add("--no-crossover", dest="basis", action="store_false", help="stop at an interior point")
    add("--shift", type=float, metavar="SECONDS", help="of the mean; default: 1, or 0.01 if warm")
    add("--target", type=float, metavar="RATIO", help="for the mean time; default: the large set's")
    add("--merge", type=Path, action="append", default=[], metavar="FILE", help="earlier results")
    arguments = parser.parse_args()
    arguments.solvers = list(dict.fromkeys(arguments.solvers.split(",")))
    if unknown := set(arguments.solvers) - set(solvers.SOLVERS):
        parser.error(f"no solver {min(unknown)!r}; choose from {', '.join(solvers.SOLVERS)}")
    if not (arguments.time_limit > 0 and arguments.threads > 0 and arguments.repeats > 0):
        parser.error("--time-limit, --threads and --repeats must be above 0")
    for path in arguments.models + arguments.merge:
        if not path.exists():
            parser.error(f"{path} does not exist")
    return arguments


def find_models(paths):
    """{name: path}. The name is the file's, less .gz and .mps."""
    models = {}
    for given in paths:
        files = [given]
        if given.is_dir():
            files = sorted(f for f in given.iterdir() if f.name.lower().endswith(MODEL_SUFFIXES))
        if not files:
            raise SystemExit(f"error: {given} holds no MPS or LP file")
        for file in files:
            name = file.name.removesuffix(".gz").removesuffix(".mps")
            if not models.setdefault(name, file.absolute()).samefile(file):
                raise SystemExit(f"error: {models[name]} and {file} have the same name")
    return models


def expected_answer(path):
    listing = path.with_name("expected.json")
    entry = json.loads(listing.read_bytes()).get(path.name) if listing.exists() else None
    return entry and {key: entry[key] for key in ("status", "objective", "also") if key in entry}


def common_settings(records):
    """Results that were measured in different ways are never set side by side."""
    keys = [field.name for field in fields(solvers.Settings)]
    found = {solvers.Settings(*(r[key] for key in keys)) for r in records}
    if len(found) > 1:
        listed = " and ".join(sorted(map(str, found)))
        raise SystemExit(f"error: cannot compare {listed}; choose another --output")
    return found.pop()


def run(models, names, settings, repeats, raw):
    common = {"run": datetime.now(UTC).isoformat(), **asdict(settings)}
    versions = {}
    for solver in names:
        try:
            versions[solver] = solvers.probe(solver, settings)
        except solvers.MissingSolverError as error:
            print(f"{solver} is missing: {error}", file=sys.stderr)
            missing = {"model": None, "solver": solver, "status": "missing", "message": str(error)}
            results.append(raw, missing | common)
    for number, (model, path) in enumerate(models.items(), 1):
        expected = expected_answer(path)
        for solver, version in versions.items():
            for result in solvers.run(solver, path, settings, repeats):
                pair = {"model": model, "solver": solver, "version": version}
                results.append(raw, pair | result | {"expected": expected} | common)
            outcome = f"{result['seconds']:9.4f} s  {result['status']}"
            print(f"{number}/{len(models)} {model:16} {solver:10} {outcome}", file=sys.stderr)


def tabulate(latest, shift, target, output):
    """Prints and saves the report. Returns whether all solvers ran and pathfollow never failed."""
    settings = common_settings(records[0] for records in latest.values())
    versions = {}
    for (model, solver), records in latest.items():
        if model is not None:
            versions.setdefault(solver, set()).add(records[0]["version"])
    present = [solver for solver in solvers.SOLVERS if solver in versions]
    missing = [
        f"MISSING: {solver}: {records[0]['message']}."
        for (_, solver), records in latest.items()
        if solver not in present
    ]
    every = score(latest)
    scores = {model: row for model, row in every.items() if len(row) == len(present)}

    mode = "Warm solve call" if settings.warm else "Whole process"
    mode += ", with crossover" if settings.basis else ", without crossover"
    title = f"{mode}; models: {len(scores)}, threads: {settings.threads}"
    title += f", limit: {settings.time_limit:g} s"
    listed = ", ".join(f"{solver} {' and '.join(sorted(versions[solver]))}" for solver in present)
    parts = [f"{title}.\nVersions: {listed}.", *missing]
    if partial := [model for model in every if model not in scores]:
        parts.append(f"Left out, as not every solver has run on them: {', '.join(partial)}.")
    if scores:
        if shift is None:
            shift = WARM_SHIFT if settings.warm else SHIFT
        warm, basis = settings.warm, settings.basis
        parts.append(table.report(scores, present, shift, warm=warm, basis=basis, target=target))
    text = "\n\n".join(parts) + "\n"
    print(text, end="")
    Path(f"{output}.md").write_text(text, encoding="utf-8")
    if scores:
        try:
            from benchmarks.harness.plot import performance_profile
        except ImportError as error:
            print(f"no plot: {error}", file=sys.stderr)
        else:
            performance_profile(scores, present, title, f"{output}.png")
    ours = [row[name] for row in every.values() for name in row if name.startswith(table.OURS)]
    return not missing and not any(each.failure for each in ours)


def main():
    arguments = parse_arguments()
    raw = Path(f"{arguments.output}.jsonl")
    raw.parent.mkdir(parents=True, exist_ok=True)

    def load():
        return results.load(path for path in [*arguments.merge, raw] if path.exists())

    if models := find_models(arguments.models):
        settings = solvers.Settings(
            arguments.warm, arguments.time_limit, arguments.threads, arguments.basis
        )
        common_settings([asdict(settings), *(records[0] for records in load().values())])
        run(models, arguments.solvers, settings, arguments.repeats, raw)
    if not (latest := load()):
        raise SystemExit(f"error: name some models, as {raw} holds no results to tabulate")
    return 0 if tabulate(latest, arguments.shift, arguments.target, arguments.output) else 1
