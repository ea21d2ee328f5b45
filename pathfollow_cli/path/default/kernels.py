"""The vector work of an iteration, which is done where the Newton system lies.

The method is written once, in terms of these kernels. Those here run on the processor's threads,
and those of `gpu_kernels.py` have the same methods.
"""

from __future__ import annotations

from functools import partial
from typing import cast

from ...arrays import Vector
from ...linalg.kkt.newton import NewtonSystem
from ...linalg.sparse._vectors import Vectors
from ...runtime.threads import ThreadPool
from ..point import Point
from ._equations import Equations
from ._line import Line
from ._norms import NormEvaluator
from .scaled import ScaledProblem


class StepKernels:
    """What a step rule needs, on any form."""

    def __init__(self, pool: ThreadPool | None = None) -> None:
        pool = pool or ThreadPool(1)
        self.vectors, self.line = Vectors(pool), partial(Line, pool)

    def affine_change(self, point: Point) -> Vector:
        return self.vectors.minus_product(point.s, point.z)


class Kernels(StepKernels):
    """With what the forms of a scaled problem need."""

    def __init__(self, problem: ScaledProblem, system: NewtonSystem) -> None:
        super().__init__(system.pool)
        self.equations = Equations(problem, system.by_rows, system.pool)
        self.norms = NormEvaluator(problem.b, problem.c, problem.h, system.pool)

    def place(self, point: Point) -> Point:
        """A point from the processor's memory, as these kernels hold it."""
        return point


def kernels_for(problem: ScaledProblem, system: NewtonSystem) -> Kernels:
    if not system.is_on_gpu:
        return Kernels(problem, system)
    from .gpu_kernels import GpuKernels

    return cast(Kernels, GpuKernels(problem))
