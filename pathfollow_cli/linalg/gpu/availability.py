"""Whether a GPU can be used."""

from functools import cache
from importlib.util import find_spec

from ...errors import OptionError

NO_EXTRA = "the extra gpu: run pip install '.[gpu]' in a clone"


@cache
def is_installed() -> bool:
    """Imports nothing."""
    return all(find_spec(name) for name in ("cupy", "nvmath"))


def require_for(linear_solver: str) -> None:
    if linear_solver == "cudss" and (missing := what_is_missing()):
        raise OptionError("linear_solver", f"cudss needs {missing}")


@cache
def what_is_missing() -> str | None:
    """Loads the libraries and starts the driver, which takes a second or more."""
    try:
        import cupy
        from nvmath.bindings import cudss
    except ImportError:
        return NO_EXTRA
    try:
        cupy.cuda.runtime.getDeviceCount()
    except cupy.cuda.runtime.CUDARuntimeError as error:
        return f"an NVIDIA GPU and its driver, and CUDA finds none ({error})"
    try:
        cudss.config_destroy(cudss.config_create())
    except RuntimeError:  # Its library could not be loaded.
        return NO_EXTRA
    return None
