"""How each solver is started, and how its answer is read."""

import math
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from importlib import metadata
from pathlib import Path

import orjson

from .process import find_program, measure

BENCHMARKS = Path(__file__).resolve().parents[1]
# Each solver's adapter, and the adapter's arguments.
SOLVERS = {
    "pathfollow": ("pathfollow", "auto"),
    "pathfollow-simplex": ("pathfollow", "simplex"),
    "ipx": ("highs", "ipx"),
    "hipo": ("highs", "hipo"),
    "simplex": ("highs", "simplex"),
    "clp": ("clp",),
    "clarabel": ("clarabel",),
    "piqp": ("piqp",),
    "highs": ("highs", "choose"),
}
# The last two are meant for quadratic programs.
USUAL = tuple(SOLVERS)[:-2]
# Solvers look at the clock only now and then. One that overruns by this much is ended.
GRACE_SECONDS = 5.0
CLP_STATUSES = {
    "Optimal": "optimal",
    "PrimalInfeasible": "infeasible",
    "DualInfeasible": "unbounded",
    "Stopped": "time_limit",
}
CLP_LAST_LINE = re.compile(r"^(\w[\w ]*) objective (\S+) - (\d+) iterations", re.MULTILINE)
TRIAL_MODEL = """\
NAME          TRIAL
ROWS
 N  COST
 G  NEED
COLUMNS
    X         COST      1.0            NEED      1.0
RHS
    RHS       NEED      1.0
ENDATA
"""


class MissingSolverError(Exception):
    """The solver is not installed, or does not work."""


@dataclass(frozen=True)
class Settings:
    warm: bool
    time_limit: float
    threads: int
    basis: bool
    """Whether the solvers that have a crossover run it, as they do by default."""


def probe(solver, settings):
    """The solver's version, once it has solved a trial model, which also warms the disk cache."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trial.mps")
        path.write_text(TRIAL_MODEL)
        (trial,) = run(solver, path, replace(settings, time_limit=60.0), 1)
    if trial["status"] != "optimal":
        hint = "; highspy-extras must have exactly highspy's version" if solver == "hipo" else ""
        raise MissingSolverError(trial.get("message", trial["status"]) + hint)
    if (adapter := SOLVERS[solver][0]) != "clp":
        return metadata.version("highspy" if adapter == "highs" else adapter)
    banner = subprocess.getoutput("clp -quit")
    return found[1] if (found := re.search(r"version ([\d.]+)", banner)) else "unknown"


def run(solver, path, settings, repeats):
    """Yields the status, objective, iterations, seconds and peak_bytes of each solve."""
    if settings.warm:
        yield from _warm(solver, path, settings, repeats)
        return
    for _ in range(repeats):
        yield (result := _whole_process(solver, path, settings))
        if result["status"] in ("time_limit", "error"):
            return


def _warm(solver, path, settings, repeats):
    deadline = (repeats + 1) * (settings.time_limit + GRACE_SECONDS)
    finished = _measure(_adapter("warm", repeats, solver, path, settings), deadline, settings)
    # The peak of a process that has solved several times says nothing about one solve.
    yield from (result | {"peak_bytes": None} for result in _adapter_results(finished))
    if finished.code:
        yield _no_answer(finished) | {"seconds": finished.seconds, "peak_bytes": None}


def _whole_process(solver, path, settings):
    limit, threads = settings.time_limit, settings.threads
    adapter, crossover = SOLVERS[solver][0], _crossover(solver, settings)
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder, "solution")
        if adapter == "pathfollow":
            command = [_program(adapter), "solve", path, "--json", "-q", "--time-limit", limit]
            command += ["--threads", threads, "--crossover", crossover]
            command += ["--method", SOLVERS[solver][1], "--relax"]
            parse = _pathfollow_results
        elif solver == "clp":
            command = [_program(solver), path, "-seconds", limit, "-crossover", crossover]
            command += ["-barrier", "-printingOptions", "all", "-solution", solution]
            parse = _clp_results
        else:
            command, parse = _adapter("once", solution, solver, path, settings), _adapter_results
        finished = _measure(command, limit + GRACE_SECONDS, settings)
    results = parse(finished) if finished.code >= 0 else []
    result = results[-1] if results else _no_answer(finished)
    return result | {"seconds": finished.seconds, "peak_bytes": finished.peak_bytes}


def _program(name):
    if not (program := find_program(name)):
        raise MissingSolverError(f"the program {name} is not on the PATH")
    return program


def _crossover(solver, settings):
    if not settings.basis and "simplex" not in SOLVERS[solver]:
        return "off"
    # These are the defaults of pathfollow, and of HiGHS and Clp.
    return "auto" if SOLVERS[solver][0] == "pathfollow" else "on"


def _adapter(mode, target, solver, path, settings):
    adapter, *arguments = SOLVERS[solver]
    limits = [settings.time_limit, settings.threads, _crossover(solver, settings)]
    return [sys.executable, "-m", "adapters", mode, target, adapter, path, *limits, *arguments]


def _measure(command, deadline, settings):
    # A peer's BLAS would otherwise take every core, whatever the peer itself was told.
    blas = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), str(settings.threads))
    is_ours = "pathfollow" in (Path(command[0]).name, *command)
    return measure(command, deadline, cwd=BENCHMARKS, environment=None if is_ours else blas)


def _result(status, objective=None, iterations=None, **more):
    value = None if objective in (None, "None") else float(objective)
    return {
        "status": status,
        "objective": value if value is not None and math.isfinite(value) else None,
        "iterations": None if iterations is None else int(iterations),
        **more,
    }


def _no_answer(finished):
    if finished.timed_out:
        return _result("time_limit")
    return _result("error", message=finished.error_message)


def _adapter_results(finished):
    lines = (line.split("\t") for line in finished.stdout.decode(errors="replace").splitlines())
    return [_result(*line[1:4], seconds=float(line[4])) for line in lines if line[0] == "result"]


def _pathfollow_results(finished):
    answer = orjson.loads(finished.stdout) if finished.stdout else {"status": "error"}
    if answer["status"] == "error":
        return []
    return [
        _result(answer["status"], answer["objective"], answer["iterations"] or answer["pivots"])
    ]


def _clp_results(finished):
    lines = CLP_LAST_LINE.findall(finished.stdout.decode(errors="replace"))
    return [_result(CLP_STATUSES.get(word, word), *numbers) for word, *numbers in lines]
