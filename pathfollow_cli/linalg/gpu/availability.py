"""Whether a GPU can be used. This module can be imported without the extra `gpu`."""

from contextlib import suppress
from functools import cache
from importlib.util import find_spec

from ...errors import OptionError
from ...runtime.forks import after_fork

NO_EXTRA = "the extra gpu: run pip install '.[gpu]' in a clone"


@cache
def is_installed() -> bool:
    """Imports nothing."""
    return all(find_spec(name) for name in ("cupy", "nvmath"))


@cache
def what_is_missing() -> str | None:
    """Loads the libraries and tries them, which takes about a second."""
    if not is_installed():
        return NO_EXTRA
    lack = "the extra gpu, which cannot be loaded"
    try:
        import cupy
        from cupyx import cusparse  # noqa: F401  (It loads a library of its own.)
        from nvmath.bindings import cudss

        lack = "an NVIDIA GPU, and CUDA finds none that works"
        float(cupy.ones(1).sum() + 1)
        lack = "the extra gpu, whose cuDSS does not start"
        cudss.destroy(cudss.create())
    except Exception as error:  # The libraries share no class of error.
        return f"{lack} ({' '.join(str(error).split()) or type(error).__name__})"
    return None


after_fork(what_is_missing.cache_clear)  # A child cannot use a GPU that its parent has started.


def require_for(linear_solver: str) -> None:
    if linear_solver == "cudss" and (missing := what_is_missing()):
        raise OptionError("linear_solver", f"cudss needs {missing}")


def release_memory() -> None:
    """CuPy keeps what is freed, where neither cuDSS nor another process can use it."""
    if what_is_missing.cache_info().currsize and not what_is_missing():
        import cupy

        with suppress(RuntimeError):  # The GPU may have failed since.
            cupy.get_default_memory_pool().free_all_blocks()
