"""The solve call on many threads and on a GPU, by phase and beside HiPO, without crossover."""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import pathfollow_cli as pf
from benchmarks.harness import solvers
from benchmarks.harness.table import markdown, verdict
from benchmarks.models import classics, relaxations
from benchmarks.models.power_system import dimensions, power_system
from pathfollow_cli import dispatch
from pathfollow_cli.events import Reformulated, SystemChosen

# Eight threads beside one; the barrier on the GPU beside the most threads; and that solve beside
# HiPO's on its most.
THREADS_TARGET, BARRIER_TARGET, HIPO_TARGET = 0.33, 0.33, 0.1
# Two runs of the same solve can differ by this much.
NOISE = 1.05
HEADINGS = "run", "status", "objective", "iterations", "presolve", "analysis", "path", "seconds"


def from_family(family, *sizes):
    return family(np.random.default_rng(0), *sizes).model(family.__name__)


GENERATED = {
    **{f"power-{k}x": partial(power_system, *dimensions(k), 0) for k in (1, 10, 30, 100)},
    "assignment": partial(from_family, classics.assignment, 20),
    "network-design": partial(from_family, relaxations.network_design, 120, 250),
}


class Run(NamedTuple):
    status: str
    objective: float | None
    iterations: int | None
    seconds: float
    phases: tuple[float, ...] = ()
    """Presolve; the analysis of the Newton system; and the path, with its start and its check."""

    @property
    def barrier(self):
        return sum(self.phases[1:])

    def cells(self):
        phases = [f"{seconds:.2f}" for seconds in self.phases] or [""] * 3
        objective = "" if self.objective is None else f"{self.objective:.8g}"
        return self.status, objective, self.iterations or "", *phases, f"{self.seconds:.2f}"


def ours(model, **options):
    first = {}

    def listen(event):
        first.setdefault(type(event), time.perf_counter())

    began = time.perf_counter()
    found = dispatch.run(model, pf.Options(crossover="off", **options), listen)
    times = began, first.get(Reformulated, began), first[SystemChosen], time.perf_counter()
    return Run(
        found.status, found.objective, found.iterations, times[-1] - began, (*np.diff(times),)
    )


def hipo(model, threads, limit):
    with tempfile.TemporaryDirectory() as folder:
        pf.write(model, path := Path(folder, "model.mps"))
        (found,) = solvers.run("hipo", path, solvers.Settings(True, limit, threads, False), 1)
    return Run(*(found[key] for key in ("status", "objective", "iterations", "seconds")))


def findings(cores, gpu, peer):
    """Each of `cores` and `peer` maps a number of threads to a run."""
    if 1 in cores and 8 in cores:
        ratio = cores[8].seconds / cores[1].seconds
        yield f"Eight threads take {ratio:.2f} of the time of one; {verdict(ratio, THREADS_TARGET)}"
    if len(cores) > 1:
        seconds = np.array([run.seconds for run in cores.values()])
        ratio = max(seconds[1:] / seconds[:-1])
        yield f"More threads take up to {ratio:.2f} of the time of fewer; {verdict(ratio, NOISE)}"
    if gpu and cores:
        ratio = gpu.barrier / cores[max(cores)].barrier
        yield f"On the GPU the barrier takes {ratio:.2f}; {verdict(ratio, BARRIER_TARGET)}"
    if gpu and peer:
        ratio, is_bound = gpu.seconds / peer[max(peer)].seconds, peer[max(peer)].status != "optimal"
        share = f"{'under ' * is_bound}{ratio:.3f}"
        yield f"The solve on the GPU takes {share} of HiPO's time; {verdict(ratio, HIPO_TARGET)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    names = f"a file, or one of {', '.join(GENERATED)}"
    parser.add_argument("models", nargs="+", metavar="MODEL", help=names)
    counts = {"type": int, "nargs": "*", "metavar": "N"}
    parser.add_argument("--threads", default=[1, 2, 4, 8, 16], help="default: 1 2 4 8 16", **counts)
    parser.add_argument("--hipo", help="HiPO's threads; default: the same", **counts)
    parser.add_argument("--hipo-limit", type=float, default=600, help="seconds; default: 600")
    parser.add_argument("--gpu", action="store_true", help="also solve with cuDSS, once it is warm")
    parser.add_argument("--max-iter", type=int, default=500, help="of pathfollow; default: 500")
    given = parser.parse_args()
    solve = partial(ours, max_iter=given.max_iter)
    if given.gpu:
        solve(GENERATED["power-1x"](), linear_solver="cudss")
    for name in given.models:
        model = GENERATED[name]() if name in GENERATED else pf.read(name, relax=True)
        cores = {
            k: solve(model, linear_solver="cholesky", threads=k) for k in sorted(given.threads)
        }
        gpu = solve(model, linear_solver="cudss") if given.gpu else None
        threads = given.threads if given.hipo is None else given.hipo
        peer = {k: hipo(model, k, given.hipo_limit) for k in threads}
        runs = {f"pathfollow on {k}": run for k, run in cores.items()} | {"GPU": gpu}
        runs |= {f"HiPO on {k}": run for k, run in peer.items()}
        table = markdown(HEADINGS, [(label, *run.cells()) for label, run in runs.items() if run])
        print(
            f"## {Path(name).name}\n",
            table,
            "",
            *findings(cores, gpu, peer),
            "",
            sep="\n",
            flush=True,
        )
