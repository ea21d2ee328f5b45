"""The contract of a sparse factorisation, and the ways in which it can fail."""

from typing import Protocol

from ...arrays import Indices, Offsets, Vector


class FactorizationError(ArithmeticError):
    """The matrix could not be factorised, even with its diagonal perturbed."""


class FactorTooLargeError(MemoryError):
    """The memory for a factor could not be had."""

    def __init__(self, nonzeros: int) -> None:
        super().__init__(
            f"could not allocate the factor: {nonzeros:,} nonzeros, {8 * nonzeros / 2**30:.3g} GiB"
        )


class Factor(Protocol):
    """Solves K x = b for symmetric quasi-definite matrices K with one pattern.

    Everything is in the order of elimination: entry k belongs to node order[k] of the graph.
    Where K is singular to rounding, the solve is that of a nearby matrix.
    """

    name: str
    order: Indices
    matrix_start: Offsets
    """With matrix_rows, the lower triangle of K by columns, each diagonal entry first."""
    matrix_rows: Indices
    threads: int

    def factorize(self, matrix: Vector) -> None:
        """Take the values of the lower triangle, or raise FactorizationError."""

    def solve(self, rhs: Vector) -> Vector:
        """Overwrite the argument with x, and return it."""
