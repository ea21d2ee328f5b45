"""A linear or quadratic program: as the user stated it, and as the methods see it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
import scipy.sparse as sp

from .validation._checks import as_bounds, extremes, is_symmetric
from .validation.matrices import as_matrix

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .arrays import Matrix, Vector

# A bound of this size or more is infinite, by the convention of MPS files.
INFINITE_BOUND = 1e20
# One of this size usually stands in for infinity.
REMOTE_BOUND = 1e10
# The triangles of Q may differ by this share of its largest entry, which is rounding.
ASYMMETRY = 1e-12


@dataclass(frozen=True, eq=False)
class ContinuousModel:
    """The numbers of a `Model` and nothing else, which is all that the methods see.

    Nothing is checked here, so the parts must already have the types and shapes of a `Model`'s.
    """

    c: Vector
    A: Matrix
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    constant: float = 0.0
    maximize: bool = False
    Q: Matrix | None = None

    @property
    def sign(self) -> float:
        """The factor that turns the objective into one to minimise."""
        return -1.0 if self.maximize else 1.0

    def continuous(self) -> ContinuousModel:
        """The same numbers, without whatever a subclass adds."""
        bounds = self.row_lower, self.row_upper, self.lower, self.upper
        return ContinuousModel(self.c, self.A, *bounds, self.constant, self.maximize, self.Q)

    def without_objective(self) -> ContinuousModel:
        return replace(self.continuous(), c=np.zeros_like(self.c), constant=0.0, Q=None)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Model(ContinuousModel):
    """Minimise, or maximise,  c'x + x'Qx/2 + constant  subject to

        row_lower <= A x <= row_upper,    lower <= x <= upper.

    `A` may be dense, sparse, or None for no rows. A scalar bound applies to every row or column.
    `Q` is symmetric, with both triangles; it is None for a linear program.
    Arrays that already have the right type are shared with the caller, and never written to.
    Use `dataclasses.replace` for a changed copy. NaN, wrong shapes and indices that are out of
    range raise ValueError.
    """

    _: KW_ONLY
    name: str
    objective_name: str
    row_names: Sequence[str]
    column_names: Sequence[str]
    warnings: tuple[str, ...]
    """What the reader had to say about the file."""

    def __init__(
        self,
        c: ArrayLike,
        A: Any = None,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        *,
        Q: Any = None,
        constant: float = 0.0,
        maximize: bool = False,
        name: str = "",
        objective_name: str = "obj",
        row_names: Sequence[str] | None = None,
        column_names: Sequence[str] | None = None,
        warnings: Sequence[str] = (),
    ) -> None:
        costs = reals("c", c)
        if costs.ndim != 1:
            raise ValueError(f"c must be a vector, but has shape {costs.shape}")
        if not (extremes(costs)[1] < math.inf and np.isfinite(reals("constant", constant))):
            raise ValueError("the objective holds NaN or infinity")
        if maximize not in (True, False):
            raise ValueError(f"maximize must be True or False, not {maximize!r}")
        matrix = _matrix("A", A, len(costs))
        m, n = matrix.shape
        vars(self).update(
            c=np.ascontiguousarray(costs),
            A=matrix,
            row_lower=_bounds("row_lower", row_lower, m),
            row_upper=_bounds("row_upper", row_upper, m),
            lower=_bounds("lower", lower, n),
            upper=_bounds("upper", upper, n),
            constant=float(constant),
            maximize=bool(maximize),
            name=name,
            objective_name=objective_name,
            row_names=_names("row_names", row_names, "r", m),
            column_names=_names("column_names", column_names, "x", n),
            warnings=tuple(warnings),
            Q=None if Q is None else _symmetric(Q, n),
        )

    def __repr__(self) -> str:
        m, n = self.A.shape
        curved = "" if self.Q is None else f", {self.Q.nnz} in Q"
        return f"<Model {self.name!r}: {m} rows, {n} columns, {self.A.nnz} nonzeros{curved}>"


class Mirrored(NamedTuple):
    """A reader's Q, whose symmetry needs no check."""

    matrix: Matrix


class NumberedNames(Sequence[str]):
    """x1, x2, ..., made on demand."""

    def __init__(self, prefix: str, count: int) -> None:
        self._prefix, self._numbers = prefix, range(1, count + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[str]:
        return (f"{self._prefix}{number}" for number in self._numbers)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NumberedNames) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self._prefix, self._numbers))

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [f"{self._prefix}{number}" for number in self._numbers[index]]
        return f"{self._prefix}{self._numbers[index]}"


def reals(label: str, values: ArrayLike) -> Vector:
    if type(values) is np.ndarray and values.dtype == np.float64 and values.flags.aligned:
        return values
    try:
        if hasattr(values, "mask") and np.ma.is_masked(values):
            raise TypeError("it has masked entries")
        if np.iscomplexobj(values):
            raise TypeError("it is complex")
        return np.require(values, np.float64, ["ALIGNED", "ENSUREARRAY"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{label} is not an array of real numbers: {error}") from None


def _matrix(label: str, A: Any, n: int) -> Matrix:
    if not sp.issparse(A):
        A = np.zeros((0, n)) if A is None else reals(label, A)
    if A.ndim != 2 or A.shape[1] != n:
        raise ValueError(
            f"{label} must have {n} columns, one for each cost, but has shape {A.shape}"
        )
    return as_matrix(label, A if sp.issparse(A) else sp.csc_array(A))


def _symmetric(Q: Any, n: int) -> Matrix | None:
    is_mirrored = isinstance(Q, Mirrored)
    matrix = _matrix("Q", Q.matrix if is_mirrored else Q, n)
    if matrix.shape[0] != n:
        raise ValueError(f"Q must be square, but has shape {matrix.shape}")
    if not (is_mirrored or is_symmetric(matrix)):
        if abs(matrix - matrix.T).max() > ASYMMETRY * abs(matrix).max():
            raise ValueError("Q must be symmetric, with both of its triangles")
        matrix = _matrix("Q", matrix / 2 + matrix.T / 2, n)
    return matrix if matrix.nnz else None


def _bounds(label: str, values: ArrayLike, count: int) -> Vector:
    bounds = reals(label, values)
    if bounds.ndim == 0:
        bounds = np.full(count, bounds)
    if bounds.shape != (count,):
        raise ValueError(f"{label} must have {count} entries, but has shape {bounds.shape}")
    if (copy := as_bounds(bounds, INFINITE_BOUND)) is None:
        raise ValueError(f"{label} holds NaN; write an infinity for no bound")
    return copy


def _names(label: str, names: Sequence[str] | None, prefix: str, count: int) -> Sequence[str]:
    if names is None:
        return NumberedNames(prefix, count)
    if len(names) != count:
        raise ValueError(f"{label} must have {count} entries, but has {len(names)}")
    return names
