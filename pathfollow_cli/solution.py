"""What a solve returns. Everything is in the model's own order, units and sense."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from fractions import Fraction

    from .arrays import Vector, Words


class Status(StrEnum):
    """How a solve ended. The first three are verdicts, each checked on the original model."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    ITERATION_LIMIT = "iteration_limit"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    MEMORY_LIMIT = "memory_limit"
    """The factor, or the tree of a search, does not fit."""
    STALLED = "stalled"
    """The iterates stopped improving."""
    DIVERGED = "diverged"
    """The iterates grew without limit, yet gave no certificate."""
    INTERRUPTED = "interrupted"
    """Ctrl-C, or a callback, asked to stop."""

    @property
    def is_verdict(self) -> bool:
        return self in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)


@dataclass(frozen=True)
class Residuals:
    """Relative distances from optimality, as `proof.optimality` defines them."""

    primal: float
    dual: float
    gap: float

    @property
    def worst(self) -> float:
        return max(self.primal, self.dual, self.gap)


@dataclass(frozen=True, eq=False)
class Farkas:
    """Row multipliers y that prove infeasibility.

    With d = -A'y, pair each positive y or d with its lower bound and each negative one with its
    upper bound: every bound used is finite, and the products sum to more than 0.
    """

    rows: Vector


@dataclass(frozen=True)
class CrossedBounds:
    """The rows and columns, by position, whose own two bounds admit no value."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Ray:
    """A direction that no bound blocks and along which the objective improves, with Qd = 0."""

    columns: Vector


Certificate: TypeAlias = Farkas | CrossedBounds | Ray


@dataclass(frozen=True, eq=False)
class Basis:
    """The status of each column, and of each row's activity, as an array of strings.

    "basic"            as many as there are rows; the reduced cost or dual is exactly 0
    "lower", "upper"   exactly at that bound
    "zero"             free, and at 0

    Lists will do for the arrays. Any other word raises ValueError.
    """

    columns: Words
    rows: Words

    def __post_init__(self) -> None:
        for kind in ("columns", "rows"):
            object.__setattr__(self, kind, _statuses(kind, getattr(self, kind)))

    @property
    def is_square(self) -> bool:
        """Whether as many are basic as there are rows. A start need not be."""
        return bool((self.columns == "basic").sum() == (self.rows != "basic").sum())


STATUS_WORDS = ("basic", "lower", "upper", "zero")


def _statuses(kind: str, given: Any) -> Words:
    import numpy as np  # The command line starts without it.

    from .validation._checks import first_unknown

    words = np.asarray(given)
    if words.ndim != 1:
        raise ValueError(f"the basis must have a vector of {kind}, but has shape {words.shape}")
    if words.dtype.kind != "U":
        words = np.array([str(word) for word in words.tolist()], np.str_)
    common = np.promote_types(words.dtype, "U5")
    words = np.ascontiguousarray(words, common)
    if (k := first_unknown(words, np.array(STATUS_WORDS, common))) >= 0:
        cause = f"the basis has the unknown status {str(words[k])!r} in {kind}[{k}]"
        raise ValueError(f"{cause}; a status is one of {', '.join(STATUS_WORDS)}")
    return words


@dataclass(frozen=True, eq=False)
class Ranges:
    """Pairs (least, greatest), over which the basis stays optimal if nothing else changes.

    For a column they hold its cost. For a row they hold its active bound, or both bounds of an
    equation; or, if it is basic, the values at which its nearer bound does not bind. Both ends
    are NaN for those that the option `only` leaves out.
    """

    costs: Vector
    rows: Vector


@dataclass(frozen=True, repr=False)
class Exact:
    """A proof with no tolerance, for the model whose numbers are the shortest decimals that read
    back as its doubles. Crossed bounds need none of its parts.

    optimal      objective, x and duals
    infeasible   a certificate: the multiplier of each row
    unbounded    x, and a certificate: the direction of each column
    """

    objective: Fraction | None = None
    x: tuple[Fraction, ...] | None = None
    duals: tuple[Fraction, ...] | None = None
    certificate: tuple[Fraction, ...] | None = None

    def __repr__(self) -> str:
        """Python refuses to print a very long integer."""
        parts = (name for name, part in vars(self).items() if part is not None)
        return f"<Exact: {', '.join(parts) or 'crossed bounds'}>"


@dataclass(frozen=True)
class TheoryCheck:
    """A claim of the convergence analysis, `observed <= limit`, tested `count` times in a run.

    The last three fields are those of its first failure or, with none, of its closest call.
    """

    name: str
    count: int
    failures: int
    iteration: int
    observed: float
    limit: float


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The outcome of a solve.

    optimal      x, activities, duals, reduced_costs, objective and residuals
    infeasible   a certificate only
    unbounded    a certificate, and a feasible x with its activities
    otherwise    a message, and the best point so far (if there is one) in the form of `optimal`

    A dual is the objective's rate of change with the row's active bound, and
    reduced_costs = c + Qx - A'duals, for minimising and maximising alike.

    The answer to a model that is not continuous has `nodes`. Its `optimal` is within the gap, and
    its duals, basis and ranges are those of the linear program that is left when the discrete
    choices are fixed. Without a verdict it has x only if a solution was found, and no duals. It is
    `infeasible` without a certificate unless the relaxation is infeasible too.
    """

    status: Status
    objective: float | None = None
    x: Vector | None = None
    activities: Vector | None = None
    duals: Vector | None = None
    reduced_costs: Vector | None = None
    residuals: Residuals | None = None
    certificate: Certificate | None = None
    message: str = ""
    iterations: int = 0
    seconds: float = 0.0
    theory: tuple[TheoryCheck, ...] = ()
    """What the option `check_theory` found."""
    basis: Basis | None = None
    """If the optimum is a vertex. If crossover ended short of one, the message says why.
    A run with no verdict may hold the basis of its start."""
    pivots: int = 0
    """Those of crossover and the simplex method. `iterations` counts only the barrier's steps."""
    warnings: tuple[str, ...] = ()
    """What the solver has to say about its verdict, or its start."""
    ranges: Ranges | None = None
    exact: Exact | None = None
    column_names: Sequence[str] | None = None
    row_names: Sequence[str] | None = None
    memory: object = None
    """The scaling, factors and weights that make a solve from this start cheap. Not for use."""
    bound: float | None = None
    """What no solution can beat, in the model's sense and with its constant, if that is known."""
    gap: float | None = None
    """abs(objective - bound) / abs(objective), if that is known and finite."""
    nodes: int | None = None

    @property
    def has_feasible_point(self) -> bool:
        """The x at which a continuous solve was stopped need not be feasible."""
        return self.x is not None and (self.status.is_verdict or self.nodes is not None)

    def value(self, column: str) -> float:
        return self._look_up("x", "column", column)

    def reduced_cost(self, column: str) -> float:
        return self._look_up("reduced_costs", "column", column)

    def activity(self, row: str) -> float:
        return self._look_up("activities", "row", row)

    def dual(self, row: str) -> float:
        return self._look_up("duals", "row", row)

    def _look_up(self, part: str, kind: str, name: str) -> float:
        if (values := getattr(self, part)) is None:
            raise ValueError(f"this solution has no {part}: its status is {self.status}")
        positions = vars(self).setdefault("_positions", {})
        if kind not in positions:
            positions[kind] = {n: k for k, n in enumerate(getattr(self, f"{kind}_names") or ())}
        if (position := positions[kind].get(name)) is None:
            raise KeyError(f"there is no {kind} named {name!r}")
        return float(values[position])

    def __repr__(self) -> str:
        facts = [] if self.objective is None else [f"objective {self.objective:.10g}"]
        facts += [] if self.nodes is None else [f"{self.nodes} nodes"]
        facts += [f"{self.iterations} iterations", f"{self.pivots} pivots", f"{self.seconds:.3g} s"]
        return f"<Solution {self.status}: {', '.join(facts)}>"


def amended(solution: Solution, **changes: Any) -> Solution:
    """As `dataclasses.replace`, which takes as long as an iteration on a small model."""
    assert changes.keys() <= vars(solution).keys()
    new = object.__new__(Solution)
    vars(new).update(vars(solution), **changes)
    vars(new).pop("_positions", None)
    return new
