"""One symmetric system in NVIDIA's cuDSS, through the bindings of nvmath-python.

nvmath's own `DirectSolver` cannot be given an ordering, and allocates at every solve.
"""

from __future__ import annotations

import weakref
from contextlib import ExitStack
from typing import Any

import cupy as cp
import numpy as np
from nvmath.bindings import cudss

from ...arrays import Indices
from .vectors import Array

INDEX, VALUE = 10, 1  # CUDA_R_32I and CUDA_R_64F


class System:
    """Solves K x = `rhs` into `solution`. It holds the upper triangle of K by rows, with `values`.

    K is eliminated in its own order, with no exchanges. `blocks` are the sizes of a tree of
    separators. A pivot that is smaller than `least_pivot` is raised to it.
    """

    def __init__(
        self, starts: Array, columns: Array, blocks: Indices, least_pivot: float, *, is_dense: bool
    ) -> None:
        size, entries = len(starts) - 1, len(columns)
        self.values, self.rhs, self.solution = cp.zeros(entries), cp.zeros(size), cp.zeros(size)
        self._pattern = starts.astype(np.int32), columns.astype(np.int32)
        self._order = np.arange(size, dtype=np.int32), blocks
        # On a stream of its own, a call that has been abandoned holds up no other work.
        self._stream = cp.cuda.Stream(non_blocking=True)
        self._device, self._callers_stream = cp.cuda.Device(), cp.cuda.get_current_stream()
        owned = ExitStack()
        weakref.finalize(self, owned.close).atexit = False
        self._handle = cudss.create()
        owned.callback(cudss.destroy, self._handle)
        cudss.set_stream(self._handle, self._stream.ptr)
        self._config = cudss.config_create()
        owned.callback(cudss.config_destroy, self._config)
        self._data = cudss.data_create(self._handle)
        owned.callback(cudss.data_destroy, self._handle, self._data)
        self._operands = self._matrix(), _vector(self.solution), _vector(self.rhs)
        for operand in self._operands:
            owned.callback(cudss.matrix_destroy, operand)
        self._configure(
            MATCHING_ALG=cudss.MatchingAlg.NONE,
            PIVOT_TYPE=cudss.PivotType.PIVOT_NONE,
            PIVOT_EPSILON_ALG=cudss.PivotEpsilonAlg.STATIC,
            PIVOT_EPSILON=least_pivot,
            ND_NLEVELS=len(blocks).bit_length(),
            # Each of these two is about twice as fast on the one kind of factor as on the other.
            USE_SUPERPANELS=is_dense,
            FACTORIZATION_ALG=cudss.FactorizationAlg["DEFAULT" if is_dense else "MULTIBLOCK"],
        )
        for name, array in zip(("USER_PERM", "USER_ND_PARTITION_TREE"), self._order, strict=True):
            key = cudss.DataParam[name]
            cudss.data_set(self._handle, self._data, key, array.ctypes.data, array.nbytes)

    def _matrix(self) -> Any:
        size, (starts, columns) = len(self.rhs), self._pattern
        return cudss.matrix_create_csr(
            *(size, size, len(columns)),
            *(starts.data.ptr, 0, columns.data.ptr, self.values.data.ptr),
            *(INDEX, INDEX, VALUE),
            *(cudss.MatrixType.SYMMETRIC, cudss.MatrixViewType.UPPER, cudss.IndexBase.ZERO),
        )

    def _configure(self, **settings: float) -> None:
        for name, setting in settings.items():
            key = cudss.ConfigParam[name]
            value = np.array([setting], cudss.get_config_param_dtype(key))
            cudss.config_set(self._config, key, value.ctypes.data, value.nbytes)

    def run(self, phase: str) -> None:
        """ANALYSIS, FACTORIZATION or SOLVE, to its end. Any thread may call it."""
        arguments = self._handle, cudss.Phase[phase], self._config, self._data, *self._operands
        with self._device:
            self._callers_stream.synchronize()
            try:
                cudss.execute(*arguments)
            except cudss.cuDSSError as error:
                if error.status == cudss.Status.ALLOC_FAILED:
                    raise MemoryError from error
                raise
            self._stream.synchronize()


def _vector(v: Array) -> Any:
    return cudss.matrix_create_dn(len(v), 1, len(v), v.data.ptr, VALUE, cudss.Layout.COL_MAJOR)
