"""When the GPU is asked for, and what is said when it cannot be had."""

import os
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp

import pathfollow_cli as pf
from pathfollow_cli.linalg.gpu import availability
from pathfollow_cli.linalg.kkt.newton import NewtonSystem
from pathfollow_cli.runtime.threads import ThreadPool


def command(*arguments, prelude="", **environment):
    code = f"{prelude}\nfrom pathfollow_cli.cli import main\nmain()"
    return subprocess.run(
        [sys.executable, "-c", code, *arguments, "--linear-solver", "cudss"],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize("absent", ["cupy", "nvmath"])
@pytest.mark.parametrize("words", [["solve", "unread.mps"], ["batch", "unread.mps"]])
def test_without_the_extra_it_is_wrong_usage(words, absent):
    finished = command(*words, prelude=f"import sys; sys.modules[{absent!r}] = None")
    assert finished.returncode == 2
    assert "--linear-solver cudss needs the extra gpu" in finished.stderr


@pytest.mark.skipif(not availability.is_installed(), reason="needs the extra gpu")
def test_without_a_gpu_it_is_wrong_usage():
    finished = command("solve", "unread.mps", CUDA_VISIBLE_DEVICES="")
    assert finished.returncode == 2
    assert "--linear-solver cudss needs an NVIDIA GPU" in finished.stderr


@pytest.mark.parametrize("integer", [False, True])
def test_python_is_told_too(integer, monkeypatch):
    monkeypatch.setattr(availability, "what_is_missing", lambda: "something")
    with pytest.raises(pf.OptionError, match="cudss needs something"):
        pf.solve(pf.Model([1], integer=integer), pf.Options(linear_solver="cudss"))


def filling(rng, rows):
    """Its factor is nearly dense."""
    scattered = sp.random_array((rows, 3 * rows), density=4 / rows, random_state=rng)
    return pf.Model(np.zeros(4 * rows), sp.hstack([scattered, sp.eye_array(rows)])).A


def chain(rows):
    """Its tree is a path, along which a GPU can do nothing in parallel."""
    A = sp.diags_array([1.0] * 5, offsets=range(5), shape=(rows, rows + 4))
    return pf.Model(np.zeros(rows + 4), A).A


@pytest.mark.parametrize(
    ("name", "threads", "is_installed", "is_asked"),
    [
        ("small", 1, True, False),
        ("costly", 1, True, True),
        ("costly", 1, False, False),
        ("costly", 64, True, False),
        ("tall", 1, True, False),
    ],
)
def test_auto_looks_for_a_gpu_only_if_one_would_repay_its_start(
    name, threads, is_installed, is_asked, rng, monkeypatch
):
    asked = []
    monkeypatch.setattr(availability, "is_installed", lambda: is_installed)
    monkeypatch.setattr(availability, "what_is_missing", lambda: asked.append(1) or "a GPU")
    A = chain(400_000) if name == "tall" else filling(rng, 2500 if name == "costly" else 100)
    system = NewtonSystem(A, "auto", ThreadPool(threads))
    assert bool(asked) == is_asked
    assert not system.is_on_gpu
    assert not system.description.missed_gpu


@pytest.mark.gpu
def test_auto_gives_a_costly_factor_to_the_gpu(rng):
    assert NewtonSystem(filling(rng, 2500), "auto").description.solver == "cuDSS"
