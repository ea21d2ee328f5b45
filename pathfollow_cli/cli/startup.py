"""Keeps start-up short: on a small model, importing takes far longer than solving."""

import gc
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import PathFinder

from ..runtime.address_space import is_limited

BLAS_THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# SciPy's `from numpy import *` loads these, which are seldom used, for a fifth of all import time.
UNUSED_NUMPY_PARTS = ("f2py", "testing", "ma", "polynomial", "random")
BLAS = "scipy.linalg.cython_blas"


def limit_blas_threads() -> None:
    """Call before NumPy loads, or each BLAS starts a pool of threads that spin and get no work.

    The solver runs its own threads over single-threaded BLAS.
    """
    os.environ.update(dict.fromkeys(BLAS_THREAD_VARIABLES, "1"))


@contextmanager
def heavy_imports() -> Iterator[None]:
    """Import SciPy, and what needs it, inside this.

    The cycle collector is kept away from the new modules, which live until the process ends.
    """
    gc.disable()
    try:
        for part in UNUSED_NUMPY_PARTS:
            _load_on_first_use("numpy", part)
        yield
    finally:
        gc.freeze()
        gc.enable()


def load_blas_alone() -> None:
    """It is all that the solver needs of `scipy.linalg`, which takes ten times as long whole."""
    package = importlib.util.find_spec("scipy.linalg")
    if BLAS in sys.modules or is_limited() or not package:
        return
    spec = PathFinder.find_spec(BLAS, package.submodule_search_locations)
    if spec and spec.loader:
        with suppress(ImportError):  # The usual way may still work.
            module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            sys.modules[BLAS] = module


def _load_on_first_use(package: str, part: str) -> None:
    name = f"{package}.{part}"
    if name not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(sys.modules[package], part, module)
