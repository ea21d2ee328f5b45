"""Least-absolute-deviations regression: minimise ‖b - A x‖₁."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from ..arrays import Vector, largest
from ..errors import OptionError
from ..events import Listener
from ..options import DEFAULT_MAX_ITER, DEFAULT_R, DEFAULT_TOLERANCE, Options
from ..path.chapter.arcs import TextbookStep
from ..path.default.kernels import StepKernels
from ..path.default.predictor_corrector import PredictorCorrector
from ..path.loop import follow
from ..path.point import State, StepRule
from ..runtime.checkpoints import LimitReached, watching
from ..runtime.monitor import Monitor
from ..runtime.threads import serial_blas
from ..solution import Status
from ..validation.matrices import as_matrix
from .common import ROUNDING, FiniteProgress, finite_array
from .l1_form import Basis, L1Form, orthonormalize
from .l1_vertex import Walk, interpolate

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

RULES: dict[str, Callable[[], StepRule]] = {
    "auto": lambda: PredictorCorrector(StepKernels(), correctors=2),
    "affine": lambda: TextbookStep(delta=0.0, r=DEFAULT_R),
}
NOT_OPTIMAL = "this is the best fit so far, not known to be optimal"


@dataclass(frozen=True, eq=False)
class L1Result:
    """The best fit that was found: b ≈ intercept + A coefficients."""

    status: Status
    objective: float
    """The sum of the absolute residuals."""
    intercept: float
    coefficients: Vector
    duals: Vector
    """y with |y| <= 1 and A'y = 0, so that no fit has an objective below b'y."""
    gap: float
    """How far the objective may be above the least, as a fraction of it."""
    collinear: tuple[int, ...]
    """The columns that are combinations of earlier ones. Their coefficients are 0."""
    message: str
    iterations: int
    seconds: float
    residuals: Vector
    """b minus the fitted values."""
    basic_rows: tuple[int, ...] | None
    """Rows that determine the fit, as many as the rank, with residuals of exactly 0. None if the
    fit is not a vertex."""


def l1(
    A: Any,
    b: ArrayLike,
    *,
    intercept: bool = False,
    method: str = "auto",
    tol: float | None = None,
    max_iter: int = DEFAULT_MAX_ITER,
    time_limit: float | None = None,
    callback: Listener | None = None,
) -> L1Result:
    """Minimise ‖b - A x‖₁, with a constant term as well if `intercept`.

    The method is "auto", a predictor-corrector, or "affine", primal-dual affine scaling. A is held
    dense. An optimal fit goes on to a vertex, where it passes through as many points as the rank.
    Wrong shapes, NaN and infinity raise ValueError.
    """
    if method not in RULES:
        raise OptionError("method", f"must be one of {', '.join(RULES)}")
    monitor = Monitor(Options(tol=tol, max_iter=max_iter, time_limit=time_limit), callback)
    A = finite_array("A", as_matrix("A", A).toarray() if sp.issparse(A) else A, 2)
    b = finite_array("b", b, 1).copy()
    if not len(A) == len(b) > 0:
        raise ValueError(f"A and b need the same rows, at least one, but have {len(A)}, {len(b)}")
    first = int(intercept)
    A = np.column_stack([np.ones((len(b), first)), A])
    # Powers of two change no digit, and keep the squares of any column in range.
    units = np.ldexp(1.0, np.frexp(np.abs(A).max(axis=0))[1] - 1)
    A /= units
    with serial_blas(), np.errstate(all="ignore"), watching(monitor.watch):
        try:
            basis = orthonormalize(A)
        except LimitReached as stop:
            return _no_fit(stop.status, b, A.shape[1] - first, monitor.seconds)
        form, best = L1Form(basis.Q, b), _BestFit(A, b, basis, tol or DEFAULT_TOLERANCE)
        status = follow(form, form.start(), RULES[method](), best, monitor)
        if best.is_optimal or status is Status.STALLED:
            with suppress(LimitReached):
                best.go_to_vertex(monitor)
        fit, objective = best.fit, best.fit.objective
    message = NOT_OPTIMAL
    if best.is_optimal:
        status = Status.OPTIMAL
        message = "this optimum is not a vertex" if fit.basic_rows is None else ""
    x = fit.x / units + 0.0  # Adding 0 turns -0 into 0.
    return L1Result(
        status,
        objective,
        float(x[0]) if intercept else 0.0,
        x[first:],
        fit.y,
        fit.gap / objective if objective else 0.0,
        tuple(j - first for j in range(len(x)) if j not in basis.kept),
        message,
        monitor.iterations,
        monitor.seconds,
        fit.residuals,
        fit.basic_rows,
    )


def _no_fit(status: Status, b: Vector, terms: int, seconds: float) -> L1Result:
    """Every coefficient is 0. So is y, which shows only that no objective is below 0."""
    objective, x, y = float(np.abs(b).sum()), np.zeros(terms), np.zeros_like(b)
    gap = 1.0 if objective else 0.0
    return L1Result(status, objective, 0.0, x, y, gap, (), NOT_OPTIMAL, 0, seconds, b.copy(), None)


@dataclass(frozen=True, eq=False)
class _Fit:
    """For r = b - A x and any y with |y| <= 1 and A'y = 0, no fit is better by over ‖r‖₁ - r'y."""

    x: Vector
    y: Vector
    residuals: Vector
    gap: float
    """That bound."""
    noise: float = 0.0
    """The rounding error of the fitted values, in all."""
    basic_rows: tuple[int, ...] | None = None

    @property
    def objective(self) -> float:
        return float(np.abs(self.residuals).sum())


class _BestFit:
    """The stopping rule, which keeps the fit with the least duality gap on the user's own data."""

    def __init__(self, A: Vector, b: Vector, basis: Basis, tolerance: float) -> None:
        self._A, self._b, self._basis, self._tolerance = A, b, basis, tolerance
        self._column_sizes, self._progress = np.abs(A).sum(axis=0), FiniteProgress(1)
        self.fit = _Fit(np.zeros(A.shape[1]), np.zeros_like(b), b.copy(), math.inf)
        self.is_optimal = False

    def __call__(self, state: State) -> Status | None:
        Q, R, _ = self._basis
        fit = self._assess(np.linalg.solve(R, state.point.x), state.point.y + Q @ state.dual)
        if fit.gap < self.fit.gap and self._is_dual_feasible(fit.y):
            self.fit, self.is_optimal = fit, self._is_within_tolerance(fit, fit.objective)
            # One wild outlier can be most of the objective, and must not blur the coefficients.
            typical = len(fit.y) * float(np.median(np.abs(fit.residuals)))
            if self.is_optimal and self._is_within_tolerance(fit, typical):
                return Status.OPTIMAL
        return Status.STALLED if self._progress.has_stalled(fit.gap) else None

    def go_to_vertex(self, monitor: Monitor) -> None:
        """Replace the fit by a vertex, if one is found that is optimal and no worse."""
        (Q, _, kept), inner = self._basis, self.fit
        if not math.isfinite(inner.gap):
            return
        noise = ROUNDING * largest(np.abs(self._A) @ np.abs(inner.x))
        walk = Walk(Q, inner.residuals, inner.y, noise)
        if not walk.reach_vertex(monitor.must_stop):
            return
        walk.descend(monitor.must_stop)
        rows = np.sort(walk.rows)
        if (x := interpolate(self._A[rows][:, kept], self._b[rows])) is None:
            return
        # Where ties leave the vertex's own duals short of a proof, the interior ones give it.
        fits = (self._assess(x, y) for y in (inner.y, walk.duals()))
        fit = min((fit for fit in fits if self._is_dual_feasible(fit.y)), key=lambda fit: fit.gap)
        rounding = max(fit.noise, inner.noise) + ROUNDING * inner.objective
        is_no_worse = fit.objective <= inner.objective + rounding
        if is_no_worse and self._is_within_tolerance(fit, fit.objective):
            residuals = fit.residuals.copy()
            residuals[rows] = 0  # `interpolate` has shown that these are rounding error.
            gap, basic_rows = _gap(residuals, fit.y), tuple(rows.tolist())
            self.fit = replace(fit, residuals=residuals, gap=gap, basic_rows=basic_rows)
            self.is_optimal = True

    def _assess(self, kept_coefficients: ArrayLike, y: Vector) -> _Fit:
        x = np.zeros_like(self.fit.x)
        x[self._basis.kept] = kept_coefficients
        residuals, y = self._b - self._A @ x, y / max(largest(y), 1)
        noise = ROUNDING * float(self._column_sizes @ np.abs(x))
        return _Fit(x, y, residuals, _gap(residuals, y), noise)

    def _is_dual_feasible(self, y: Vector) -> bool:
        return bool((np.abs(y @ self._A) <= self._tolerance * self._column_sizes).all())

    def _is_within_tolerance(self, fit: _Fit, size: float) -> bool:
        return fit.gap <= self._tolerance * size + fit.noise


def _gap(residuals: Vector, y: Vector) -> float:
    return float((np.abs(residuals) - residuals * y).sum())
