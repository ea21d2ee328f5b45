"""What the solver tells whoever is watching. It prints nothing itself."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from .arrays import Vector


@dataclass(frozen=True)
class Reformulated:
    """The sizes of the model that the loop will work on."""

    how: str
    """Such as "presolved", "presolved and folded", "restarted" or "inequality form"."""
    rows: int
    columns: int
    nonzeros: int
    model_columns: Callable[[Iterate], Vector] | None = field(default=None, compare=False)
    """Turns an iterate of this model into the original's x."""


@dataclass(frozen=True)
class SystemChosen:
    """The Newton system and the predicted size of its factor."""

    system: str
    """Such as "normal equations" or "augmented system"."""
    solver: str
    ordering: str
    dimension: int
    factor_nonzeros: int
    flops: float
    threads: int
    missed_metis: bool = False
    """Whether the factor is costly enough to try METIS's ordering, which is not installed."""
    missed_gpu: str = ""
    """If the processor stands in for a GPU, a warning that says why."""


@dataclass(frozen=True)
class Restarted:
    """The loop begins again, from a new point. Iteration numbers carry on."""

    reason: str


@dataclass(frozen=True)
class Rerouted:
    """The simplex method goes ahead of the barrier, or gives way to it again."""

    reason: str


@dataclass(frozen=True, eq=False)
class Iterate:
    """A point in the chapter's notation: columns, row slacks, row duals and dual slacks."""

    x: Vector
    w: Vector
    y: Vector
    z: Vector


@dataclass(frozen=True, eq=False)
class Iteration:
    """One point of the path, and the step that leaves it (None at the last point)."""

    iteration: int
    primal_objective: float
    dual_objective: float
    rho: float
    """‖ρ‖₁, the primal infeasibility."""
    sigma: float
    """‖σ‖₁, the dual infeasibility."""
    gamma: float
    """The complementarity."""
    mu: float | None
    theta: float | None
    """The step length; the primal one if the method has two."""
    theta_dual: float | None
    """None also if the method has one step length."""
    iterate: Callable[[], Iterate]
    """Computes the point itself. Valid only while the callback runs."""


class Transient:
    """An `Iteration.iterate`, which reaches into the solver. A copy or a pickle of it is None."""

    def __init__(self, compute: Callable[[], Iterate]) -> None:
        self._compute = compute

    def __call__(self) -> Iterate:
        return self._compute()

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        return type(None), ()


@dataclass(frozen=True)
class StepChecked:
    """Whether the step of the next `Iteration` did what the theory says, if that was asked."""

    passed: bool


@dataclass(frozen=True)
class Pivoting:
    """Crossover or the simplex method is under way. This comes many times a second."""

    stage: str
    """Such as "dual pushes" or "primal simplex"."""
    pivots: int
    objective: float | None = None
    pushes_left: int | None = None


@dataclass(frozen=True)
class Pivoted:
    """Crossover or the simplex method has ended."""

    how: str
    """"crossover", "simplex" or "exact"."""
    pushes: int
    pivots: int
    seconds: float
    is_finished: bool


@dataclass(frozen=True)
class Working:
    """A long phase is under way. This comes many times a second."""

    phase: str
    """Such as "ordering" or "factorising"."""
    done: float | None
    """The share of it so far, if that is known."""


@dataclass(frozen=True, eq=False)
class Progress:
    """The state of an integer search, in the model's own sense and with its constant.

    One comes with each new solution, one at the end, and others many times a second.
    """

    seconds: float
    nodes: int
    open_nodes: int
    bound: float | None
    objective: float | None
    """That of the best solution so far."""
    gap: float | None
    cuts: int
    """How many are in the relaxation."""
    pivots: int
    found_by: str | None = None
    """What has just found a better solution, such as "diving"; otherwise None."""
    x: Vector | None = None
    """That solution."""


Event: TypeAlias = (
    Reformulated
    | SystemChosen
    | Restarted
    | Rerouted
    | Iteration
    | StepChecked
    | Pivoting
    | Pivoted
    | Working
    | Progress
)
Listener: TypeAlias = Callable[[Event], object]
"""Hears every event. Returning True stops the run soon after, as `interrupted`."""
