"""The kernels of `kernels.py` on a GPU, where the iterate stays for a whole run.

Each class has the methods of its namesake on the processor, which explains them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import cupy as cp

from ...linalg.gpu.vectors import Array, GpuVectors, from_entries, fused, moved, norm, transposed
from ..point import Point
from ._equations import BOUND_ROUNDING
from ._line import CORRECTOR_WEIGHTS
from ._norms import Norms, StateNorms
from .scaled import ScaledProblem


class GpuPoint(NamedTuple):
    x: Array
    s: Array
    y: Array
    z: Array

    @property
    def pairs(self) -> int:
        return len(self.s)

    def replace(self, **parts: Array) -> GpuPoint:
        return self._replace(**parts)

    def fetched(self) -> Point:
        return Point(*map(cp.asnumpy, self))

    def moved(self, d: GpuPoint, primal: float, dual: float) -> GpuPoint:
        return GpuPoint(*map(moved, self, (primal, primal, dual, dual), d))


class GpuResiduals:
    def __init__(self, primal: Array, bound: Array, dual: Array, curvature: float) -> None:
        self._parts, self.curvature = (primal, bound, dual), curvature

    def __iter__(self) -> Iterator[Array]:
        return iter(self._parts)


class GpuEquations:
    def __init__(self, problem: ScaledProblem) -> None:
        self.b, self.c, self.h = map(cp.asarray, (problem.b, problem.c, problem.h))
        self._transpose = transposed(problem.A)
        self._A = self._transpose.T.tocsr()
        self._Q = None if problem.Q is None else transposed(problem.Q)
        self._column, self._sign = cp.asarray(problem.side_column), cp.asarray(problem.side_sign)
        sides, shape = cp.arange(len(self.h)), (len(self.c), len(self.h))
        self._E_transpose = from_entries(self._sign, self._column, sides, shape)

    def _E_times(self, x: Array) -> Array:
        return self._sign * x[self._column]

    def residuals(self, point: GpuPoint) -> GpuResiduals:
        x, s, y, z = point.x, point.s[: len(self.h)], point.y, point.z[: len(self.h)]
        bound = self.h - self._E_times(x) + s
        bound *= abs(bound) > BOUND_ROUNDING * s
        dual, curvature = self.c - self._transpose @ y - self._E_transpose @ z, 0.0
        if self._Q is not None:
            pull = self._Q @ x
            dual, curvature = dual + pull, float((x * pull).sum())
        return GpuResiduals(self.b - self._A @ x, bound, dual, curvature)

    def linearize(
        self, state: Any, floor: float, typical_x: float, shift: float, typical_y: float
    ) -> tuple[Array, Array, Array]:
        self._state, (x, s, y, z) = state, state.point
        shifts = shift / cp.square(abs(y) + typical_y) if shift else cp.zeros(len(y))
        return self._E_transpose @ (self._sign * z / s), floor / (abs(x) + typical_x), shifts

    def condense(self, change: Array, primal: float, dual: float) -> tuple[Array, Array]:
        state, at = self._state, self._state.point
        self._change, self._bound = change, primal * state.bound
        pressure = self._E_transpose @ (_dual_step(change, at.z, -self._bound, at.s))
        return dual * state.dual - pressure, primal * state.primal

    def expand(self, answer: Array) -> GpuPoint:
        at, dx, dy = self._state.point, answer[: len(self.c)], answer[len(self.c) :]
        ds = self._E_times(dx) - self._bound
        return GpuPoint(dx, ds, dy, _dual_step(self._change, at.z, ds, at.s))


@fused
def _dual_step(change: Array, z: Array, ds: Array, s: Array) -> Array:
    """The dz for which Z ds + S dz = change."""
    return (change - z * ds) / s


class GpuLine:
    d: GpuPoint

    def __init__(
        self, at: GpuPoint, d: GpuPoint, older: GpuLine | None = None, common_step: bool = False
    ) -> None:
        if older is not None:
            old = older.d
            primal, dual = _best_weight(at.s, old.s, d.s), _best_weight(at.z, old.z, d.z)
            parts = zip(old, d, (primal, primal, dual, dual), strict=True)
            d = GpuPoint(*(new if w == 1 else _blend(was, new, w) for was, new, w in parts))
        self.at, self.d = at, d
        self.primal_limit, self.primal_blocker = _boundary(at.s, d.s)
        self.dual_limit, self.dual_blocker = _boundary(at.z, d.z)
        self.primal, self.dual = min(self.primal_limit, 1.0), min(self.dual_limit, 1.0)
        if common_step:
            self.primal = self.dual = min(self.primal, self.dual)

    def _products(self, primal: float, dual: float) -> Array:
        return moved(self.at.s, primal, self.d.s) * moved(self.at.z, dual, self.d.z)

    def complementarity(self) -> float:
        return float(self._products(self.primal, self.dual).sum())

    def blocking_products(self) -> tuple[float, float]:
        at, d, j, k = self.at, self.d, self.primal_blocker, self.dual_blocker
        return (
            float(at.s[j] * (at.z[j] + self.dual * d.z[j])) if j >= 0 else 0.0,
            float(at.z[k] * (at.s[k] + self.primal * d.s[k])) if k >= 0 else 0.0,
        )

    def moved(self, primal: float, dual: float) -> GpuPoint:
        return self.at.moved(self.d, primal, dual)

    def second_order_change(self, mu: float, weight: float) -> Array:
        return mu - self.at.s * self.at.z - weight * self.d.s * self.d.z

    def recentred_change(self, primal: float, dual: float, low: float, high: float) -> Array:
        at, d = self.at, self.d
        return _recentred(at.s, at.z, d.s, d.z, self._products(primal, dual), low, high)


@fused
def _recentred(
    s: Array, z: Array, ds: Array, dz: Array, products: Array, low: float, high: float
) -> Array:
    central = cp.minimum(cp.maximum(products, low), high)
    return z * ds + s * dz - cp.minimum(products - central, high)


def _boundary(v: Array, dv: Array) -> tuple[float, int]:
    if len(v):
        ratios = dv / v
        blocker = int(ratios.argmin())
        if (ratio := float(ratios[blocker])) < 0:
            return -1 / ratio, blocker
    return math.inf, -1


def _best_weight(v: Array, old: Array, new: Array) -> float:
    """The first that allows the longest step, up to 1."""
    k = _may_block(v, old, new, min(CORRECTOR_WEIGHTS), max(CORRECTOR_WEIGHTS)).nonzero()[0]
    if not len(k):
        return CORRECTOR_WEIGHTS[0]
    ratios = _blend(old[k], new[k], cp.asarray(CORRECTOR_WEIGHTS)[:, None]) / v[k]
    reciprocal_steps = (-ratios.min(axis=1).get()).clip(min=1)
    return CORRECTOR_WEIGHTS[int(reciprocal_steps.argmin())]


@fused
def _may_block(v: Array, old: Array, new: Array, least: float, most: float) -> Array:
    """A blend is linear in its weight, so two weights rule out all but a few entries."""
    return v + old + cp.minimum(least * (new - old), most * (new - old)) < 0


@fused
def _blend(old: Array, new: Array, weight: Array) -> Array:
    return old + weight * (new - old)


class GpuKernels:
    line = GpuLine

    def __init__(self, problem: ScaledProblem) -> None:
        self.vectors, self.equations = GpuVectors(), GpuEquations(problem)

    def affine_change(self, point: GpuPoint) -> Array:
        return -point.s * point.z

    def norms(self, point: GpuPoint, residuals: GpuResiduals) -> StateNorms:
        data, dot = self.equations, self.vectors.dot
        x, y, z = point.x, point.y, point.z[: len(data.h)]
        primal, bound, dual = map(_norms, residuals)
        products = dot(data.c, x), dot(data.b, y) + dot(data.h, z), dot(point.s, point.z)
        return StateNorms(_norms(x), _norms(y), _norms(z), primal, bound, dual, *products)

    def place(self, point: Point) -> GpuPoint:
        return GpuPoint(*map(self.vectors.place, point))


def _norms(v: Array) -> Norms:
    if not len(v):
        return Norms(0, 0, 0)
    sizes = abs(v)
    mean = float(sizes.sum()) / len(v)
    return Norms(mean if math.isnan(mean) else float(sizes.max()), mean, norm(v))
