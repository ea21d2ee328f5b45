"""The compiled interface of `LinearProgram`, through a small search that is compiled here."""

import os
import subprocess
import sys
import threading
import time
from importlib.util import module_from_spec, spec_from_file_location
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from random_models import oracle

import pathfollow_cli as pf
from pathfollow_cli.linalg.sparse.matrix_scaling import MatrixScaling
from pathfollow_cli.simplex._tableau import Outcome
from pathfollow_cli.simplex._units import take_data
from pathfollow_cli.simplex.solve import new_program

ROOT = Path(__file__).parents[2]
BUILD = """
from Cython.Build import cythonize
from setuptools import setup
setup(script_args=["-q", "build_ext", "-i"], ext_modules=cythonize("*.pyx", include_path=[{!r}]))
"""


def compiled(folder):
    (folder / "toy_search.pyx").write_bytes(Path(__file__).with_name("toy_search.pyx").read_bytes())
    flags = {**os.environ, "CFLAGS": "-O0 -g0", "CXXFLAGS": "-O0 -g0"}
    subprocess.run(
        [sys.executable, "-c", BUILD.format(str(ROOT))], cwd=folder, env=flags, check=True
    )
    (library,) = (path for path in folder.iterdir() if path.suffix in (".so", ".pyd"))
    spec = spec_from_file_location("toy_search", library)
    spec.loader.exec_module(module := module_from_spec(spec))
    return module


def knapsacks(rng, m=6, n=14):
    """Rows of very different sizes, so that scaling matters."""
    A = rng.integers(-2, 12, (m, n)) * 4.0 ** rng.integers(0, 4, (m, 1))
    model = pf.Model(-rng.integers(100, 3000, n), A, row_upper=A.sum(axis=1) // 2, upper=1)
    lp = new_program(MatrixScaling(model.A))
    take_data(lp, model)
    return model, A, lp


def test_a_compiled_search(tmp_path, rng):
    """One test, so that the search is compiled once."""
    toy = compiled(tmp_path)
    outcomes = {outcome for _ in range(4) for outcome in search_on_two_clones(toy, rng)}
    assert outcomes == {Outcome.DONE, Outcome.PAUSED, Outcome.CUT_OFF, Outcome.DUAL_RAY}
    for _ in range(10):
        read_rows_and_rays(toy, rng)


def search_on_two_clones(toy, rng):
    model, A, lp = knapsacks(rng)
    root = toy.Search(lp, A, model.row_upper)
    assert root.solve() == (Outcome.DONE, pytest.approx(oracle(model)[1]))
    searches = [toy.Search(lp.clone(), A, model.row_upper) for _ in range(2)]
    threads = [threading.Thread(target=search.run) for search in searches]
    for thread in threads:
        thread.start()
    while not all(search.is_waiting for search in searches):
        time.sleep(0.001)
    assert toy.run_without_the_gil(*searches)
    for thread in threads:
        thread.join()

    points = np.array(list(product((0, 1), repeat=A.shape[1])))
    points = points[(points @ A.T <= model.row_upper).all(axis=1)]
    bits, costs = points @ (1 << np.arange(A.shape[1])), points @ model.c
    first, second = searches
    assert first.best == costs.min()
    assert first.added == first.deleted > 0
    assert (first.nodes, first.history) == (second.nodes, second.history)
    for trial in first.history:
        inside = (bits & trial["zeros"] == 0) & (bits & trial["ones"] == trial["ones"])
        assert -np.inf < trial["bound"] <= trial["optimum"] + 1e-6
        assert trial["optimum"] <= costs[inside].min(initial=2**62) + 1e-6 or not inside.any()
    return {trial["outcome"] for trial in first.history}


def read_rows_and_rays(toy, rng):
    model, A, lp = knapsacks(rng)
    search, (m, n) = toy.Search(lp, A, model.row_upper), A.shape
    search.solve()
    for row in (A[0] + A[1], np.full(n, 1000.0)):
        search.add_row(row, row.sum() // 3)
    assert search.delete_rows(np.arange(m + 2) == 2) == [0, 1, *range(3, m + 2)]
    rows = np.vstack([np.delete(A, 2, axis=0), A[0] + A[1], np.full(n, 1000.0)])
    upper = np.append(np.delete(model.row_upper, 2), rows[-2:].sum(axis=1) // 3)
    optimum = oracle(pf.Model(model.c, rows, row_upper=upper, upper=1))[1]
    outcome, bound = search.solve(stop=True)
    assert outcome == Outcome.PAUSED
    assert bound <= optimum
    assert search.solve() == (Outcome.DONE, pytest.approx(optimum))

    B = np.hstack([rows, -np.eye(m + 1)])[:, lp.tableau.arrays().basic]
    assert_allclose([search.multipliers(p) for p in range(m + 1)] @ B, np.eye(m + 1), atol=1e-9)

    for j in range(n - 2):
        search.set_bounds(j, 1, 1)
    assert search.solve() == (Outcome.DUAL_RAY, np.inf)
    crowded = pf.Model(model.c, rows, row_upper=upper, lower=np.arange(n) < n - 2, upper=1)
    ray = pf.Solution(pf.Status.INFEASIBLE, certificate=pf.Farkas(search.multipliers()))
    assert pf.verify(crowded, ray).passed
