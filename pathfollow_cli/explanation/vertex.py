"""From an infeasible model to a conflict that is probably irreducible, by one linear program.

Write each finite bound as a row of G x >= b. The irreducible conflicts are the supports of the
vertices of the alternative polyhedron  {λ >= 0: G'λ = 0, w'λ = 1}  at which b'λ > 0, for any
weights w > 0 (Gleeson and Ryan, 1990). An interior-point certificate lies inside it, where the
support is largest. Maximising b'λ and crossing over gives a vertex, and for w near 1 about the
deepest one.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from ..arrays import where
from ..model import Model
from ..proof.optimality import Evaluator
from ..proof.purify import purify_farkas
from .budget import Budget
from .conflict import Conflict, keeping

# Weights are drawn from 1 to this. With equal weights, many vertices would tie.
HEAVIEST = 2.0


def vertex_conflict(model: Model, budget: Budget) -> Conflict | None:
    """None if the optimum is no proof, as when a multiplier is lost in the solver's tolerance."""
    evaluator, n = Evaluator(model), len(model.c)
    floors, caps = where(evaluator.lower > -np.inf), where(evaluator.upper < np.inf)
    normals = sp.hstack([sp.eye_array(n), model.A.T], format="csc")
    G = sp.hstack([normals[:, floors], -normals[:, caps]])
    b = np.append(evaluator.lower[floors], -evaluator.upper[caps])
    weights = np.random.default_rng(0).uniform(1, HEAVIEST, len(b))
    rhs = np.append(np.zeros(n), 1)
    alternative = Model(-b, sp.vstack([G, sp.csc_array(weights[None])]), rhs, rhs)
    optimum = budget.solve(alternative, crossover="on")
    if optimum.x is None:
        return None

    at_floor, at_cap = np.split(np.maximum(optimum.x, 0), [len(floors)])
    multipliers = np.zeros_like(evaluator.lower)
    multipliers[floors] += at_floor
    multipliers[caps] -= at_cap
    guess = keeping(model, floors[multipliers[floors] > 0], caps[multipliers[caps] < 0])
    found = purify_farkas(Evaluator(guess), multipliers[n:])
    return None if found is None else Conflict.proven_by(guess, found.vector)
