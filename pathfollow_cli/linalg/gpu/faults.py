"""The ways in which a GPU can fail, after any of which the processor takes over."""

import cupy as cp
from nvmath.bindings.cudss import cuDSSError

FAULTS: tuple[type[Exception], ...] = (
    MemoryError,
    cp.cuda.runtime.CUDARuntimeError,
    cp.cuda.driver.CUDADriverError,
    cp.cuda.cusparse.CuSparseError,
    cuDSSError,
)
