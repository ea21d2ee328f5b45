"""The promises of the names that the package exports."""

import gc
import io
import os
import pkgutil
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_array_equal
from threadpoolctl import threadpool_info, threadpool_limits

import pathfollow_cli as pf
from pathfollow_cli.runtime import threads

ROOT = Path(__file__).parents[1]


def packing(rng, m=30, n=40):
    return pf.Model(rng.uniform(1, 2, n), rng.uniform(size=(m, n)), row_upper=1, maximize=True)


def test_importing_the_package_loads_no_numpy():
    code = (
        "import sys; from pathfollow_cli import Options, Status; sys.exit('numpy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=60)


def test_exports_exist_and_no_submodule_can_shadow_them():
    assert [getattr(pf, name).__name__ for name in pf.__all__] == pf.__all__
    assert not {module.name for module in pkgutil.iter_modules(pf.__path__)} & set(pf.__all__)
    assert not hasattr(pf, "missing")


@pytest.mark.parametrize("writeable", [False, True])
@pytest.mark.parametrize("tidy", [False, True])
def test_arguments_are_unchanged_and_nothing_is_printed(writeable, tidy, tmp_path, capfd):
    untidy = [1.0, 1, 1, 0, 1, 3], np.int32([1, 0, 0, 0, 0, 1]), np.int32([0, 3, 6])
    A = sp.csc_array([[2.0, 1], [1, 3]]) if tidy else sp.csc_array(untidy)
    c, b = np.array([-1.0, -1]), np.array([4.0, 5])
    arrays = [c, b, A.data, A.indices, A.indptr]
    before = [array.copy() for array in arrays]
    for array in arrays:
        array.flags.writeable = writeable
    model = pf.Model(c, A, row_upper=b)
    for options in (None, pf.Options(presolve=False), pf.Options(method="textbook")):
        solution = pf.solve(model, options)
        assert solution.objective == pytest.approx(-2.6)
        assert pf.verify(model, solution, exact=True).passed
    pf.write(model, tmp_path / "model.lp")
    assert pf.solve(pf.read(tmp_path / "model.lp")).objective == pytest.approx(-2.6)
    assert pf.linprog(c, A, b).fun == pytest.approx(-2.6)
    assert pf.lcp(A, c).x == pytest.approx([0.4, 0.2])
    assert pf.l1(A, b).coefficients == pytest.approx([1.4, 1.2])
    for now, then in zip([c, b, A.data, A.indices, A.indptr], before, strict=True):
        assert_array_equal(now, then)
    assert capfd.readouterr() == ("", "")


@pytest.fixture(autouse=True)
def nothing_frozen():
    """The command line freezes objects, and their count falls as they die."""
    gc.unfreeze()


def global_state():
    return (
        [pool["num_threads"] for pool in threadpool_info()],
        np.geterr(),
        np.random.get_state()[1].tolist(),
        dict(os.environ),
        [signal.getsignal(number) for number in signal.valid_signals()],
        (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()),
        list(warnings.filters),
    )


@pytest.fixture
def no_collector():
    """Threads must end without waiting for a collection of cycles."""
    gc.disable()
    yield
    gc.enable()


@pytest.mark.usefixtures("no_collector")
@pytest.mark.parametrize("fails", [False, True])
def test_no_state_is_changed_and_no_thread_is_left(fails, rng, monkeypatch):
    monkeypatch.setattr(threads, "WORK_PER_THREAD", 1)
    model, options, seen = packing(rng), pf.Options(threads=2), set()

    def watch(step):
        seen.update(threading.enumerate())
        assert np.geterr()["over"] == "raise"
        if fails and step.iteration == 2:
            raise KeyboardInterrupt

    pf.solve(model, options)  # The first call imports libraries.
    with threadpool_limits(2), np.errstate(all="raise"):
        before, running = global_state(), set(threading.enumerate())
        if fails:
            with pytest.raises(KeyboardInterrupt):
                pf.solve(model, options, callback=watch)
        else:
            pf.solve(model, options, callback=watch)
        assert seen > running
        for thread in seen - running:
            thread.join(3)  # Told to end as the solve returns, it may take a moment.
        assert set(threading.enumerate()) == running
        assert global_state() == before


def test_concurrent_solves_match_solves_in_turn(rng):
    models = [packing(rng) for _ in range(4)] * 3
    expected, gate = [pf.solve(model).x for model in models], threading.Barrier(4, timeout=60)

    def solve(model):
        return pf.solve(model, callback=lambda step: step.iteration == 1 and gate.wait()).x

    with threadpool_limits(2), ThreadPoolExecutor(4) as pool:
        before = global_state()
        assert_array_equal(list(pool.map(solve, models)), expected)
        assert global_state() == before


def test_the_callback_hears_each_iteration_and_only_true_stops(rng):
    model, steps = packing(rng), []
    solution = pf.solve(model, callback=lambda step: steps.append(step) or 17)
    assert solution.status is pf.Status.OPTIMAL
    assert [step.iteration for step in steps] == list(range(solution.iterations + 1))

    def stop(step):
        return np.int64(step.iteration) >= 1

    for result in (
        pf.solve(model, callback=stop),
        pf.lcp(model.A.T @ model.A, -model.c, callback=stop),
        pf.l1(model.A.T, model.c, callback=stop),
    ):
        assert (result.status, result.iterations) == (pf.Status.INTERRUPTED, 2)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: pf.Model([np.nan]), ValueError, "objective holds NaN"),
        (lambda: pf.Model([1], [[np.nan]]), ValueError, "A holds NaN"),
        (lambda: pf.Model([1], upper=[None]), ValueError, "upper holds NaN"),
        (lambda: pf.Model([1], [[1, 2]]), ValueError, "A must have 1 columns"),
        (lambda: pf.Model([1], [[1]], [0, 0]), ValueError, "row_lower must have 1"),
        (lambda: pf.Model(["one"]), ValueError, "c is not an array"),
        (lambda: pf.Options(tol=np.nan), ValueError, "tol must be"),
        (lambda: pf.solve("model.mps"), TypeError, "model must be of type Model, not str"),
        (lambda: pf.solve(pf.Model([1]), {}), TypeError, "options must be"),
        (lambda: pf.solve(pf.Model([1]), callback=1), TypeError, "callback must be"),
        (lambda: pf.verify(pf.Model([1]), [0]), TypeError, "solution must be"),
        (lambda: pf.lcp([[1, 2]], [1]), ValueError, "M must be 1 by 1"),
        (lambda: pf.l1([[1]], [np.nan]), ValueError, "b holds NaN"),
        (
            lambda: pf.l1([[1]], np.ma.masked_equal([-99], -99)),
            ValueError,
            "b is not .* it has masked",
        ),
        (lambda: pf.read(None), TypeError, "source must be a path"),
        (lambda: pf.write("model.lp", pf.Model([1])), TypeError, "model must be"),
        (lambda: pf.read(ROOT / "missing.mps"), pf.InputError, "missing.mps"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_nan_written_into_a_shared_array_is_noticed():
    c = np.ones(2)
    model = pf.Model(c)
    c[0] = np.nan
    with pytest.raises(ValueError, match="NaN"):
        pf.solve(model)


@pytest.mark.filterwarnings("ignore:the matrix subclass")  # From within pysmps.
def test_the_second_reader_can_be_chosen(tmp_path):
    bakery = ROOT / "netlib_samples" / "bakery.mps"
    pf.write(pf.Model([2.0], [[1.0]], row_lower=3), tmp_path / "plain.mps")
    assert pf.solve(pf.read(tmp_path / "plain.mps", reader="pysmps")).objective == pytest.approx(6)
    with pytest.raises(pf.InputError, match="pysmps"):
        pf.read(bakery, reader="pysmps")  # It would drop the maximisation.
    with pytest.raises(ValueError, match="reader must be one of"):
        pf.read(bakery, reader="other")


def test_the_log_on_request(capfd):
    model, stream = (
        pf.Model([3, 5], [[3, 2], [1, 2]], row_upper=[18, 12], maximize=True),
        io.StringIO(),
    )
    steps = []
    pf.solve(model, log=stream, callback=steps.append)
    assert steps
    assert all(words in stream.getvalue() for words in ("2 rows", "‖ρ‖₁", "Objective  31.5"))
    assert capfd.readouterr() == ("", "")
    pf.solve(model, log=True)
    assert "Objective" in capfd.readouterr().err


def test_values_by_name_and_the_repr():
    names = {"column_names": ["bread", "cake"], "row_names": ["oven"]}
    solution = pf.solve(pf.Model([3, 5], [[3, 2]], row_upper=18, maximize=True, **names))
    assert (solution.value("cake"), solution.reduced_cost("bread")) == (9, -4.5)
    assert (solution.activity("oven"), solution.dual("oven")) == (18, 2.5)
    assert repr(solution).startswith("<Solution optimal: objective 45, ")
    with pytest.raises(KeyError, match="no row named 'cake'"):
        solution.dual("cake")
    with pytest.raises(ValueError, match="infeasible"):
        pf.solve(pf.Model([1], [[1]], row_upper=-1)).value("x1")
