"""Under `ulimit`, a command gives its answer or `memory_limit`. It neither hangs nor crashes."""

import errno
import json
import sys
import threading

import numpy as np
import pytest
import scipy.sparse.linalg

from pathfollow_cli import Model, Options, solve, write
from pathfollow_cli.continuous import solver
from pathfollow_cli.linalg.lu import sparse_lu
from pathfollow_cli.runtime import address_space, threads

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs limits that are enforced")


@pytest.fixture
def model(rng):
    """Large enough for BLAS to need its buffers, on both threads."""
    A = rng.random((450, 900)) * (rng.random((450, 900)) < 0.02)
    return Model(-rng.random(900), A, row_upper=1, upper=np.ones(900))


def limited(kind, mebibytes):
    return f"import resource; resource.setrlimit(resource.{kind}, ({mebibytes} << 20,) * 2)"


@linux_only
@pytest.mark.parametrize(
    ("command", "kind", "limits"),
    [
        ("solve", "RLIMIT_AS", [20, *range(30, 400, 30)]),
        ("solve", "RLIMIT_DATA", range(30, 300, 60)),
        ("batch", "RLIMIT_AS", range(40, 400, 70)),
    ],
)
def test_every_limit_gives_a_status(spawn, model, command, kind, limits):
    write(model, "model.mps")
    arguments = command, "model.mps", "--threads", "2", "--json" if command == "solve" else "-q"
    seen = set()
    for mebibytes in (*limits, 2000):
        process = spawn(*arguments, prelude=limited(kind, mebibytes))
        out, err = process.communicate(timeout=60)
        assert b"Traceback" not in err
        if out or command == "solve":
            seen.add((process.returncode, json.loads(out)["status"]))
        else:
            assert (process.returncode, b"out of memory" in err) == (5, True)
    assert seen == {(5, "memory_limit"), (0, "optimal")}


@linux_only
def test_a_limit_lowers_the_number_of_threads(spawn, model):
    write(model, "model.mps")
    arguments = "solve", "model.mps", "--threads", "32", "--json"
    many = "import pathfollow_cli.runtime.threads as t; t.WORK_PER_THREAD = 1"
    prelude = f"import os; os.environ['OPENBLAS_NUM_THREADS'] = '1'; {many}; "
    out, _ = spawn(*arguments, prelude=prelude + limited("RLIMIT_AS", 600)).communicate(timeout=60)
    assert json.loads(out)["status"] == "optimal"


def wrapped(cause):
    error = ImportError("NumPy failed to load")
    error.__context__ = cause
    return error


@pytest.mark.parametrize(
    "fault",
    [
        wrapped(MemoryError()),
        OSError(errno.ENOMEM, "Cannot allocate memory"),
        RuntimeError("can't start new thread"),
    ],
)
def test_a_lack_of_memory_in_disguise_is_no_bug(pathfollow, monkeypatch, fault):
    def fail(*_):
        raise fault

    monkeypatch.setattr(solver, "run", fail)
    outcome = pathfollow("solve", "bakery.mps", "--json")
    assert (outcome.code, outcome.answer["status"]) == (5, "memory_limit")


def test_a_thread_that_cannot_start_is_a_status(model, monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threads, "WORK_PER_THREAD", 1)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert solve(model, Options(threads=2, linear_solver="cholesky")).status == "memory_limit"


@linux_only
def test_splu_is_not_called_without_room_for_its_factors(model, monkeypatch):
    monkeypatch.setattr(address_space, "is_limited", lambda: True)
    monkeypatch.setattr(sparse_lu, "ROOM_PER_FILL", 1 << 40)
    monkeypatch.setattr(scipy.sparse.linalg, "splu", pytest.fail)
    assert solve(model, Options(linear_solver="splu")).status == "memory_limit"
