"""A linear, quadratic or integer program: as the user stated it, and as the methods see it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
import scipy.sparse as sp

from .discrete import SOS, Indicator, checked_indicators, checked_sets
from .validation._checks import as_bounds, extremes, is_symmetric
from .validation.matrices import as_matrix

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .arrays import Mask, Matrix, Vector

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

    def objective_at(self, x: Vector) -> float:
        slopes = self.c if self.Q is None else self.c + np.asarray(self.Q @ x) / 2
        return float(slopes @ x) + self.constant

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
    `integer` marks the columns that must be whole, and `semicontinuous` those that may be 0 as well
    as between their bounds. Each is a mask, or None if there are no such columns.
    Arrays that already have the right type are shared with the caller, and never written to.
    Use `dataclasses.replace` for a changed copy. NaN, wrong shapes and indices that are out of
    range raise ValueError.
    """

    _: KW_ONLY
    integer: Mask | None
    semicontinuous: Mask | None
    sos: tuple[SOS, ...]
    indicators: tuple[Indicator, ...]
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
        integer: ArrayLike | None = None,
        semicontinuous: ArrayLike | None = None,
        sos: Iterable[SOS] = (),
        indicators: Iterable[Indicator] = (),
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
            integer=_mask("integer", integer, n),
            semicontinuous=_mask("semicontinuous", semicontinuous, n),
            sos=checked_sets(sos, n),
        )
        listed = tuple(indicators)
        is_binary = self.is_binary.tolist() if listed else []
        vars(self)["indicators"] = checked_indicators(listed, m, is_binary)

    @property
    def is_continuous(self) -> bool:
        """Whether it has no integer or semi-continuous column, no set and no indicator."""
        has_masks = self.integer is not None or self.semicontinuous is not None
        return not (has_masks or self.sos or self.indicators)

    @property
    def is_binary(self) -> Mask:
        return (self.lower > -1) & (self.upper < 2) & (self.integer is not None and self.integer)

    def relaxed(self) -> Model:
        """Without integrality and sets. Indicator rows are free, and semi-continuous columns have
        the least bounds that take in 0.
        """
        if self.is_continuous:
            return self
        lower, upper = self.lower.copy(), self.upper.copy()
        if (semi := self.semicontinuous) is not None:
            has_range = (lower <= upper) & (lower < np.inf) & (upper > -np.inf)
            lower[semi] = np.where(has_range, np.minimum(lower, 0), 0)[semi]
            upper[semi] = np.where(has_range, np.maximum(upper, 0), 0)[semi]
        row_lower, row_upper = self.row_lower.copy(), self.row_upper.copy()
        rows = [each.row for each in self.indicators]
        row_lower[rows], row_upper[rows] = -np.inf, np.inf
        bounds = {"row_lower": row_lower, "row_upper": row_upper, "lower": lower, "upper": upper}
        parts: dict[str, Any] = {"integer": None, "semicontinuous": None, **bounds}
        return replace(self, sos=(), indicators=(), **parts)

    def __repr__(self) -> str:
        m, n = self.A.shape
        more = "" if self.Q is None else f", {self.Q.nnz} in Q"
        more += "" if self.integer is None else f", {self.integer.sum()} integer"
        return f"<Model {self.name!r}: {m} rows, {n} columns, {self.A.nnz} nonzeros{more}>"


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


def _mask(label: str, values: ArrayLike | None, count: int) -> Mask | None:
    """A copy. Positions in place of a mask would be misread, so only 0 and 1 are allowed."""
    if values is None:
        return None
    numbers = reals(label, values)
    if numbers.shape not in ((), (count,)) or not np.isin(numbers, (0, 1)).all():
        raise ValueError(f"{label} must be a mask, with True or False for each of {count} columns")
    return np.full(count, numbers == 1) if count and numbers.any() else None


def _names(label: str, names: Sequence[str] | None, prefix: str, count: int) -> Sequence[str]:
    if names is None:
        return NumberedNames(prefix, count)
    if len(names) != count:
        raise ValueError(f"{label} must have {count} entries, but has {len(names)}")
    return names
