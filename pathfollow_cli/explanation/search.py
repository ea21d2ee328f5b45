"""Shrinks a conflict until every member is shown to be needed."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Indices
from ..model import Model
from ..solution import Farkas, Status
from .budget import Budget
from .conflict import Conflict, keeping
from .findings import Progress
from .irreducibility import proven_necessary
from .vertex import vertex_conflict

# Most solvers take a violation of 1e-7 for none. If a conflict is not well clear of that, the whole
# model is searched for a deeper one, which costs more than a search within the conflict.
SHALLOW = 1e-5


class Search:
    """`conflict` is proven infeasible at all times, so the search can stop anywhere."""

    def __init__(
        self, model: Model, y: Farkas, budget: Budget, tell: Callable[[Progress], object]
    ) -> None:
        self.conflict = Conflict.proven_by(model, y.rows)
        self._model, self._budget, self._tell = model, budget, tell
        # By position in the whole model. What a set needs, any infeasible part of it needs too.
        self._needed = np.zeros(sum(model.A.shape), np.bool_)

    @property
    def system(self) -> Model:
        return self.conflict.system

    @property
    def undecided(self) -> Indices:
        """The members that are not shown to be needed."""
        members = self.conflict.members
        return members[~self._needed[self.conflict.origins[members]]]

    def run(self) -> None:
        self._report("certificate")
        self._go_to_vertex()
        if self.conflict.depth < SHALLOW:
            other = vertex_conflict(self._model, self._budget)
            if other and other.depth > self.conflict.depth:
                self.conflict = other
                self._report("deepest vertex")
        self._prove_necessary()
        while self.undecided.size and self._delete_some():
            self._go_to_vertex()
            self._prove_necessary()

    def _go_to_vertex(self) -> None:
        if part := vertex_conflict(self.conflict.system, self._budget):
            self._narrow(part, "vertex")

    def _prove_necessary(self) -> None:
        conflict = self.conflict
        for batch in proven_necessary(conflict, self.undecided):
            self._needed[conflict.origins[batch]] = True
            self._report("irreducibility test")
            if self.undecided.size:
                self._budget.check()

    def _delete_some(self) -> bool:
        """Solves without the faintest half, quarter, ... of the undecided, then each in turn."""
        conflict = self.conflict
        multipliers, undecided = conflict.multipliers, self.undecided
        undecided = undecided[np.argsort(np.abs(multipliers[undecided]))]
        count = len(undecided)
        blocks = [undecided[: count >> k] for k in range(1, count.bit_length() - 1)]
        for dropped in (*blocks, *undecided[:, None]):
            rest = np.setdiff1d(conflict.members, dropped)
            floors, caps = rest[multipliers[rest] > 0], rest[multipliers[rest] < 0]
            trial = keeping(conflict.system, floors, caps)
            solution = self._budget.decide(trial)
            if isinstance(solution.certificate, Farkas):
                self._narrow(Conflict.proven_by(trial, solution.certificate.rows), "deletion")
                return True
            if len(dropped) == 1 and solution.status is Status.OPTIMAL:
                self._needed[conflict.origins[dropped]] = True
            self._report("deletion")
        return False

    def _narrow(self, part: Conflict, step: str) -> None:
        self.conflict = self.conflict.narrowed(part)
        # A member that was needed only to within the tolerance may be gone after all.
        self._needed &= np.isin(np.arange(len(self._needed)), self.conflict.origins[part.members])
        self._report(step)

    def _report(self, step: str) -> None:
        self._tell(Progress(step, len(self.conflict.members), int(self._needed.sum())))
