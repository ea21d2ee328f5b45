"""What can be said of a model without solving it: its kinds, its magnitudes and likely trouble."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Vector, lengths_of
from ..model import INFINITE_BOUND, Model
from .diagnostic import Diagnostic, count, found
from .discrete_parts import DiscreteParts, discrete_diagnostics, discrete_parts
from .magnitudes import Magnitudes, magnitudes_of

# A double has 16 digits and the default tolerance asks for 8, which leaves about this spread.
WIDE_RATIO = 1e9
# Beside a number this large, rounding alone passes an absolute tolerance of 1e-6.
HUGE_BOUND = 1e10
# A column with k entries puts a k by k block in A A'. It is called dense if that block is too large
# to be cheap, and has this many times more entries than the whole of A.
DENSE_LENGTH = 200
DENSE_FILL = 10


@dataclass(frozen=True)
class Kinds:
    """How many rows, or columns, have each kind of limits. The counts add up to all of them."""

    free: int
    lower: int
    upper: int
    both: int
    """Two finite limits that differ."""
    fixed: int


@dataclass(frozen=True)
class Statistics:
    rows: int
    columns: int
    nonzeros: int
    objective_nonzeros: int
    quadratic_nonzeros: int
    """Of Q, in both triangles."""
    constant: float
    row_kinds: Kinds
    column_kinds: Kinds
    discrete: DiscreteParts
    magnitudes: dict[str, Magnitudes | None]
    """Of "matrix", "objective", "rhs" and "bounds", and "quadratic" if there is a Q; None where
    there is no such number."""
    trouble: tuple[Diagnostic, ...]


def statistics(model: Model, not_convex: str = "") -> Statistics:
    """`not_convex` is what the test of the objective has found against it."""
    magnitudes = magnitudes_of(model)
    trouble = [Diagnostic("not_convex", not_convex)] if not_convex else []
    return Statistics(
        rows=len(model.row_lower),
        columns=len(model.c),
        nonzeros=int(model.A.nnz),
        objective_nonzeros=count(model.c != 0),
        quadratic_nonzeros=0 if model.Q is None else int(model.Q.nnz),
        constant=model.constant,
        row_kinds=_kinds(model.row_lower, model.row_upper),
        column_kinds=_kinds(model.lower, model.upper),
        discrete=discrete_parts(model),
        magnitudes=magnitudes,
        trouble=(
            *trouble,
            *_structural_diagnostics(model),
            *discrete_diagnostics(model),
            *_numerical_diagnostics(model, magnitudes),
        ),
    )


def _kinds(lower: Vector, upper: Vector) -> Kinds:
    floored, capped = lower > -np.inf, upper < np.inf
    return Kinds(
        free=count(~floored & ~capped),
        lower=count(floored & ~capped),
        upper=count(~floored & capped),
        both=count(floored & capped & (lower != upper)),
        fixed=count(lower[floored & capped] == upper[floored & capped]),
    )


def _structural_diagnostics(model: Model) -> Iterator[Diagnostic]:
    """Only the relaxation's limits are sure to hold. A set or an indicator counts as an entry."""
    in_sets = [j for each in model.sos for j in each.columns]
    in_use, model = [*in_sets, *(each.column for each in model.indicators)], model.relaxed()
    for noun, names, lower, upper in _rows_and_columns(model):
        crossed = (lower > upper) | (lower == np.inf) | (upper == -np.inf)
        claim = "limits that no value meets, so the model is infeasible"
        yield from found("crossed_bounds", crossed, noun, names, claim)

    rows, columns = model.row_names, model.column_names
    empty = np.bincount(model.A.indices, minlength=len(rows)) == 0
    unmet = (model.row_lower > 0) | (model.row_upper < 0)
    claim = "no entries and limits that exclude 0, so the model is infeasible"
    yield from found("infeasible_rows", empty & unmet, "row", rows, claim)
    yield from found("empty_rows", empty & ~unmet, "row", rows, "no entries")

    lengths = lengths_of(model.A).astype(np.int64)
    costs = model.sign * model.c
    runs_off = ((costs < 0) & (model.upper == np.inf)) | ((costs > 0) & (model.lower == -np.inf))
    is_empty = lengths == 0 if model.Q is None else lengths + lengths_of(model.Q) == 0
    is_empty[in_use] = False
    claim = "no entries and a cost that improves without limit, so the model has no optimum"
    yield from found("unbounded_columns", is_empty & runs_off, "column", columns, claim)
    yield from found("empty_columns", is_empty & ~runs_off, "column", columns, "no entries")
    dense = (lengths >= DENSE_LENGTH) & (lengths**2 >= DENSE_FILL * model.A.nnz)
    claim = f"enough entries, up to {lengths.max(initial=0):,}, to fill the normal equations"
    yield from found("dense_columns", dense, "column", columns, claim)


def _numerical_diagnostics(
    model: Model, magnitudes: dict[str, Magnitudes | None]
) -> Iterator[Diagnostic]:
    for part in ("matrix", "objective"):
        if (span := magnitudes[part]) and span.largest > WIDE_RATIO * span.smallest:
            orders = np.log10(span.largest) - np.log10(span.smallest)
            message = f"the {part} spans {orders:.0f} orders of magnitude; other units may help"
            yield Diagnostic(f"wide_{part}", message)
    for noun, names, lower, upper in _rows_and_columns(model):
        sizes = np.abs([lower, upper])
        huge = np.logical_or(*((sizes >= HUGE_BOUND) & (sizes < np.inf)))
        claim = f"a limit of {HUGE_BOUND:.0e} or more; only {INFINITE_BOUND:.0e} means no limit"
        yield from found("huge_bounds", huge, noun, names, claim)


def _rows_and_columns(model: Model) -> Iterator[tuple[str, Sequence[str], Vector, Vector]]:
    yield "row", model.row_names, model.row_lower, model.row_upper
    yield "column", model.column_names, model.lower, model.upper
