"""Limits act within every long phase. Work is counted, so no test depends on a clock's speed."""

import os
import re
import signal
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path
from queue import SimpleQueue

import numpy as np
import pytest
import scipy.sparse as sp
import scipy.sparse.linalg
from graphs import graph_of, grid
from numpy.testing import assert_array_equal

import pathfollow_cli as pf
from pathfollow_cli.continuous import solver
from pathfollow_cli.events import Iteration, Working
from pathfollow_cli.linalg.kkt.newton import NewtonSystem
from pathfollow_cli.linalg.kkt.plan import Shape
from pathfollow_cli.linalg.lu._factors import BasisFactors
from pathfollow_cli.linalg.ordering import elimination, metis
from pathfollow_cli.linalg.sparse._scaled_matrix import ScaledMatrix
from pathfollow_cli.presolve import presolve
from pathfollow_cli.problems import complementarity, l1_form, l1_vertex, regression
from pathfollow_cli.proof import purify
from pathfollow_cli.runtime import background, checkpoints, monitor
from pathfollow_cli.runtime.checkpoints import LimitReached, checkpoint, watching
from pathfollow_cli.runtime.threads import ThreadPool
from pathfollow_cli.simplex import crossover
from pathfollow_cli.simplex.solve import Simplex


def sparse(rng, rows, columns, length):
    entries = columns * length
    places = rng.integers(rows, size=entries), np.arange(entries) // length
    A = sp.csc_array((rng.uniform(1, 2, entries), places), (rows, columns))
    return pf.Model(np.zeros(columns), A).A


def packing(rng, rows, length=8):
    A = sparse(rng, rows, 2 * rows, length)
    return pf.Model(rng.uniform(1, 2, 2 * rows), A, row_upper=1, maximize=True)


def during(phase):
    """A listener that asks to stop in this phase."""
    return lambda event: isinstance(event, Working) and event.phase == phase


def stop_in(wanted):
    def watch(phase, done):
        if phase == wanted:
            raise LimitReached(pf.Status.INTERRUPTED)

    return watching(watch)


def test_kernels_and_python_agree_on_the_interval():
    text = (Path(__file__).parents[2] / "pathfollow_cli/runtime/_work_counter.pxd").read_text(
        "utf-8"
    )
    assert int(re.search(r"INTERVAL = (\w+)", text)[1]) == checkpoints.INTERVAL


def test_presolve_stops(rng):
    with stop_in("presolving"), pytest.raises(LimitReached):
        presolve(packing(rng, 10_000, 60))


@pytest.mark.parametrize("phase", ["building the graph", "assembling"])
def test_forming_the_normal_equations_stops(rng, phase):
    A = pf.Model(np.zeros(1000), rng.random((300, 1000))).A
    with stop_in(phase), pytest.raises(LimitReached):
        NewtonSystem(A, shape=Shape.NORMAL).factorize(np.ones(1000))


def test_minimum_degree_stops(rng):
    A = sparse(rng, 5000, 5000, 20)
    with stop_in("ordering"), pytest.raises(LimitReached):
        elimination.by_minimum_degree(graph_of(A + A.T))


def test_symbolic_analysis_stops():
    n = 3000
    nodes = np.arange(n, dtype=np.int32)
    others = np.tile(nodes, (n, 1))[~np.eye(n, dtype=bool)]
    with stop_in("symbolic analysis"), pytest.raises(LimitReached):
        elimination.eliminate(
            elimination.Graph((n - 1) * np.arange(n + 1), others), nodes, "natural"
        )


def test_the_lu_of_a_basis_stops_and_can_be_used_again(rng):
    A = pf.Model(np.zeros(2000), sparse(rng, 2000, 2000, 10)).A
    factors = BasisFactors(ScaledMatrix(A))
    with stop_in("factorising the basis"), pytest.raises(LimitReached):
        factors.refactorize(np.arange(2000, dtype=np.int32))
    basic = np.append(np.arange(500), np.arange(2500, 4000)).astype(np.int32)
    factors.refactorize(basic)
    B = sp.hstack([A, -sp.eye_array(2000)], format="csc")[:, basic]
    x = factors.solved(np.ones(2000))
    assert np.abs(B @ x - 1).max() < 1e-9 * np.abs(x).max()


@pytest.mark.parametrize("threads", [1, 3])
def test_the_time_limit_acts_within_a_factorisation(rng, monkeypatch, threads):
    now, events = [0], []
    monkeypatch.setattr(monitor, "perf_counter", lambda: now[0])

    def listen(event):
        events.append(event)
        if during("factorising")(event) and any(isinstance(e, Iteration) for e in events):
            now[0] = 2

    model = packing(rng, 2600)
    solution = solver.run(model, pf.Options(time_limit=1, threads=threads), listen)
    assert (solution.status, len(solution.x)) == ("time_limit", len(model.c))
    assert isinstance(events[-2], Working)
    assert 0 <= events[-2].done < 1
    assert events[-1].theta is None


def test_a_signal_reaches_the_caller_from_within_a_kernel(rng):
    def listen(event):
        if during("factorising")(event):
            signal.raise_signal(signal.SIGINT)

    # A shell's background job starts with the signal ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solver.run(packing(rng, 2600), pf.Options(threads=2), listen)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_the_callback_gets_only_iterations(rng):
    events = []
    pf.solve(packing(rng, 2000), pf.Options(max_iter=0), callback=events.append)
    assert [type(event) for event in events] == [Iteration]


@pytest.fixture
def metis_processes(monkeypatch):
    """Every call of METIS gets a process, and these are they."""
    pytest.importorskip("pymetis")
    started, start = [], subprocess.Popen
    monkeypatch.setattr(metis, "LONGEST_CALL", 0)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1]
    )
    return started


def test_metis_gives_one_order_wherever_it_runs(metis_processes, monkeypatch):
    dissect = partial(metis.nested_dissection, *graph_of(grid(40)), 400)
    apart = dissect()
    assert [process.returncode for process in metis_processes] == [0]
    for command in ([sys.executable, "-c", "import absent"], [os.devnull]):
        monkeypatch.setattr(metis, "COMMAND", command)
        assert_array_equal(dissect(), apart)


def test_metis_is_killed_at_a_limit(metis_processes, monkeypatch):
    monkeypatch.setattr(metis, "COMMAND", [sys.executable, "-c", "import time; time.sleep(600)"])

    def watch(phase, done):
        if metis_processes:
            raise LimitReached(pf.Status.TIME_LIMIT)

    with watching(watch), pytest.raises(LimitReached):
        metis.nested_dissection(*graph_of(grid(100)), 400)
    assert metis_processes[0].returncode


@pytest.mark.skipif(sys.platform == "win32", reason="has no masks")
def test_metis_does_not_see_sigterm(monkeypatch):
    pytest.importorskip("pymetis")
    mask = partial(signal.pthread_sigmask, signal.SIG_BLOCK, [])
    monkeypatch.setattr(metis.metis_call, "dissect", lambda *_: sorted(mask()))
    assert signal.SIGTERM in metis.nested_dissection(*graph_of(grid(3)), 400)
    masks = SimpleQueue()
    ThreadPool(2).start_helper(lambda _: masks.put(mask()), 0)
    assert signal.SIGTERM in masks.get(timeout=60)
    assert signal.SIGTERM not in mask()


@pytest.fixture
def stuck_splu(monkeypatch):
    """Tells whether `splu` has been called. It does not return until the test is over."""
    called, released = threading.Event(), threading.Event()
    monkeypatch.setattr(background, "BRIEF", 0)
    monkeypatch.setattr(
        scipy.sparse.linalg, "splu", lambda *_, **__: called.set() or released.wait()
    )
    yield lambda *_: called.is_set()
    released.set()


def test_splu_is_abandoned(rng, stuck_splu):
    solution = solver.run(packing(rng, 30), pf.Options(linear_solver="splu"), stuck_splu)
    assert solution.status == "interrupted"
    assert background.is_busy()


def test_lcp_abandons_splu(stuck_splu):
    result = complementarity.lcp([[1, 1], [-1, 1]], [-1, -3], callback=stuck_splu)
    assert (result.status, len(result.x)) == ("interrupted", 2)


def test_a_value_is_freed_on_the_thread_that_made_it():
    freed_on, freed = [], threading.Event()

    class Factor:
        def __init__(self):
            self.made_on = threading.get_ident()

        def __del__(self):
            freed_on.append(threading.get_ident())
            freed.set()

    made_on = background.BackgroundCall(Factor, "factorising", np.inf).value.made_on
    assert freed.wait(60)
    assert freed_on == [made_on] != [threading.get_ident()]


def test_lcp_stops_before_its_first_point(rng):
    A = sparse(rng, 5000, 5000, 20)
    M = A + A.T + 100 * sp.eye_array(5000)
    result = complementarity.lcp(M, -np.ones(5000), time_limit=0)
    assert (result.status, result.x.any()) == ("time_limit", False)


@pytest.mark.parametrize(
    ("phase", "status"),
    [
        ("orthogonalising", "interrupted"),
        ("factorising", "interrupted"),
        ("going to a vertex", "optimal"),
    ],
)
def test_l1_stops(rng, monkeypatch, phase, status):
    monkeypatch.setattr(l1_form, "PER_VECTOR_TERM", 1e9)
    monkeypatch.setattr(l1_form, "PER_MATRIX_TERM", 1e9)
    monkeypatch.setattr(l1_vertex, "PER_TERM", 1e9)
    A, b = rng.random((30, 3)), rng.random(30)
    fit = regression.l1(A, b, intercept=True, callback=during(phase))
    assert (fit.status, fit.basic_rows) == (status, None)
    assert fit.objective == pytest.approx(np.abs(b - fit.intercept - A @ fit.coefficients).sum())


def test_purification_stops_with_the_best_point(monkeypatch):
    monkeypatch.setattr(purify, "PER_ENTRY", 1e9)
    model = pf.Model([1, 1], [[1, 1], [1, 2]], [3, -np.inf], [np.inf, 1])
    solution = solver.run(model, pf.Options(presolve=False), during("purifying a certificate"))
    assert (solution.status, len(solution.x)) == ("interrupted", 2)


@pytest.mark.parametrize(("when", "status"), [("auto", "optimal"), ("on", "interrupted")])
def test_a_first_basis_that_is_cut_short_leaves_the_optimum(rng, monkeypatch, when, status):
    monkeypatch.setattr(crossover, "_first_basis", lambda *_: checkpoint("basis"))
    model = packing(rng, 30)
    solution = solver.run(model, pf.Options(crossover=when), during("basis"))
    assert (solution.status, solution.basis) == (status, None)
    assert solution.residuals.worst <= 1e-8


def test_factors_that_were_cut_short_are_not_used(rng, monkeypatch):
    monkeypatch.setattr(Simplex, "optimize", lambda *_: checkpoint("basis"))
    monkeypatch.setattr(Simplex, "vertex", pytest.fail)
    options = pf.Options(method="simplex", presolve=False)
    solution = solver.run(packing(rng, 30), options, during("basis"))
    assert (solution.status, len(solution.x)) == ("interrupted", 60)
