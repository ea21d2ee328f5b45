"""Clarabel. It has no reader, so HiGHS reads the file; its form is  Ax + s = b,  s in a cone."""

import clarabel
import numpy as np
import scipy.sparse as sp

from .matrices import read

STATUSES = {
    "Solved": "optimal",
    "PrimalInfeasible": "infeasible",
    "DualInfeasible": "unbounded",
    "MaxTime": "time_limit",
}


class Solver:
    def __init__(self, path, limit, threads, crossover):
        model = read(path)
        rows = sp.vstack([model.A, sp.identity(len(model.c))], format="csr")
        lower, upper = np.hstack([model.rows, model.columns])
        equal = lower == upper
        below, above = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal

        self.objective = model.objective
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.time_limit, settings.max_threads = False, limit, threads
        self.problem = (
            model.P,
            model.c,
            sp.vstack([rows[equal], rows[below], -rows[above]], format="csc"),
            np.concatenate([upper[equal], upper[below], -lower[above]]),
            [clarabel.ZeroConeT(equal.sum()), clarabel.NonnegativeConeT(below.sum() + above.sum())],
            settings,
        )

    def reset(self):
        self.solution = None

    def solve(self):
        # The constructor scales and orders, so it is part of the solve.
        self.solution = clarabel.DefaultSolver(*self.problem).solve()

    def outcome(self):
        status = str(self.solution.status)
        objective = self.objective(self.solution.obj_val)
        return STATUSES.get(status, status), objective, self.solution.iterations

    def write(self, path):
        with open(path, "wb") as file:
            np.savez(file, x=self.solution.x, z=self.solution.z)
