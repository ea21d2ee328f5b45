"""Whether a solution has the parts that its status calls for, each of the right size."""

from __future__ import annotations

from collections.abc import Iterator, Set
from dataclasses import replace
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Vector
from ..model import Model, reals
from ..solution import (
    Basis,
    Certificate,
    CrossedBounds,
    Exact,
    Farkas,
    Ranges,
    Ray,
    Residuals,
    Solution,
    Status,
)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# The parts that each verdict must state, and those that it may.
_PARTS = {
    Status.OPTIMAL: (
        {"objective", "x", "duals"},
        {"activities", "reduced_costs", "residuals", "basis", "ranges"},
    ),
    Status.INFEASIBLE: ({"certificate"}, set()),
    Status.UNBOUNDED: ({"certificate", "x"}, {"activities"}),
}
_PART_NAMES = {
    "certificate": "a certificate",
    "x": "primal values",
    "duals": "duals",
    "objective": "an objective",
    "activities": "activities",
    "reduced_costs": "reduced costs",
    "residuals": "residuals",
    "basis": "a basis",
    "ranges": "ranges",
}
_CLASSES: dict[str, Any] = {
    "objective": Real,
    "bound": Real,
    "gap": Real,
    "certificate": Certificate,
    "residuals": Residuals,
    "basis": Basis,
    "ranges": Ranges,
    "exact": Exact,
}


def in_arrays(solution: Solution) -> Solution:
    """A caller may state an answer in lists, or in real numbers of any precision. Anything else
    raises ValueError.
    """

    def doubles(values: ArrayLike) -> Vector:
        return np.asarray(reals("a part of the answer", values), order="C")

    for name, kind in _CLASSES.items():
        if not isinstance(part := getattr(solution, name), kind | None):
            raise ValueError(f"the answer's {name} cannot be of type {type(part).__name__}")
    vectors = ("x", "activities", "duals", "reduced_costs")
    stated = {name: getattr(solution, name) for name in vectors}
    parts: dict[str, Any] = {name: doubles(v) for name, v in stated.items() if v is not None}
    match solution.certificate:
        case Farkas(y):
            parts["certificate"] = Farkas(doubles(y))
        case Ray(d):
            parts["certificate"] = Ray(doubles(d))
        case CrossedBounds(rows, columns):
            parts["certificate"] = CrossedBounds(_positions(rows), _positions(columns))
    if exact := solution.exact:
        parts["exact"] = Exact(
            None if exact.objective is None else _fractions([exact.objective])[0],
            *(v if v is None else _fractions(v) for v in (exact.x, exact.duals, exact.certificate)),
        )
    if basis := solution.basis:
        parts["basis"] = Basis(basis.columns, basis.rows)
    if ranges := solution.ranges:
        parts["ranges"] = Ranges(doubles(ranges.costs), doubles(ranges.rows))
    return replace(solution, **parts)


def _positions(values: Any) -> tuple[int, ...]:
    if not (np.iterable(values) and all(isinstance(k, Integral) for k in values)):
        raise ValueError("a certificate of crossed bounds must list whole numbers")
    return tuple(map(int, values))


def _fractions(values: Any) -> tuple[Fraction, ...]:
    if not (np.iterable(values) and all(isinstance(v, Rational) for v in values)):
        raise ValueError("the exact part must list fractions")
    return tuple(
        v if isinstance(v, Fraction) else Fraction(int(v.numerator), int(v.denominator))
        for v in values
    )


def faults_of_form(model: Model, solution: Solution) -> Iterator[str]:
    status, certificate = solution.status, solution.certificate
    if not status.is_verdict:
        yield f"the status {status} is no verdict, so the answer proves nothing"
        return
    yield from faults_of_parts(solution, f"an {status} answer", *_PARTS[status])
    if isinstance(certificate, Ray) != (status is Status.UNBOUNDED):
        yield f"this kind of certificate cannot show that a model is {status}"
    yield from faults_of_size(model, solution)
    if solution.exact:
        yield from _faults_of_exact(model, solution, solution.exact)


def faults_of_parts(
    solution: Solution, subject: str, required: Set[str], optional: Set[str]
) -> Iterator[str]:
    for part, words in _PART_NAMES.items():
        is_stated = getattr(solution, part) is not None
        if part in required and not is_stated:
            yield f"{subject} needs {words}"
        if is_stated and part not in required | optional:
            yield f"{subject} cannot have {words}"


def faults_of_size(model: Model, solution: Solution) -> Iterator[str]:
    certificate, basis = solution.certificate, solution.basis
    rows, columns = ("row", model.row_names), ("column", model.column_names)
    for label, vector, (kind, names) in (
        ("value", solution.x, columns),
        ("reduced cost", solution.reduced_costs, columns),
        ("activity", solution.activities, rows),
        ("dual", solution.duals, rows),
        ("multiplier", certificate.rows if isinstance(certificate, Farkas) else None, rows),
        ("direction", certificate.columns if isinstance(certificate, Ray) else None, columns),
    ):
        if vector is not None and vector.shape != (len(names),):
            yield f"the answer does not give one {label} for each {kind} of the model"
        elif vector is not None and not (finite := np.isfinite(vector)).all():
            yield f"the {label} of {kind} '{names[int(finite.argmin())]}' is not a finite number"
    if isinstance(certificate, CrossedBounds):
        for positions, (kind, names) in ((certificate.rows, rows), (certificate.columns, columns)):
            if not all(0 <= k < len(names) for k in positions):
                yield f"the certificate names a {kind} that the model does not have"
    if model.Q is not None and (solution.basis or solution.exact):
        yield "a basis or an exact part is for a linear program, and this objective is quadratic"
    if basis:
        for statuses, (kind, names) in ((basis.columns, columns), (basis.rows, rows)):
            if np.shape(statuses) != (len(names),):
                yield f"the basis does not give one status for each {kind} of the model"
    if ranges := solution.ranges:
        if not basis:
            yield "ranges need a basis"
        for pairs, (kind, names) in ((ranges.costs, columns), (ranges.rows, rows)):
            if np.shape(pairs) != (len(names), 2):
                yield f"the answer does not give one range for each {kind} of the model"


def _faults_of_exact(model: Model, solution: Solution, exact: Exact) -> Iterator[str]:
    m, n = model.A.shape
    sizes: dict[str, int] = {
        Status.OPTIMAL: {"objective": 1, "x": n, "duals": m},
        Status.INFEASIBLE: {"certificate": m},
        Status.UNBOUNDED: {"x": n, "certificate": n},
    }[solution.status]
    if isinstance(solution.certificate, CrossedBounds):
        sizes = {}
    for part, stated in vars(exact).items():
        if (stated is None) == (part in sizes):
            verb = "needs" if stated is None else "cannot have"
            yield f"the exact part of this answer {verb} {_PART_NAMES[part]}"
        elif stated is not None and part != "objective" and len(stated) != sizes[part]:
            yield f"the exact part has {_PART_NAMES[part]} of the wrong length"
