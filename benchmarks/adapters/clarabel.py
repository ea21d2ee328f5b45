"""Clarabel. It has no reader, so HiGHS reads the file; its form is  Ax + s = b,  s in a cone."""

import clarabel
import highspy
import numpy as np
import scipy.sparse as sp

from .highs import open_model

STATUSES = {
    "Solved": "optimal",
    "PrimalInfeasible": "infeasible",
    "DualInfeasible": "unbounded",
    "MaxTime": "time_limit",
}


class Solver:
    def __init__(self, path, limit, threads, crossover):
        if crossover == "on":
            raise SystemExit("Clarabel gives no basis")
        lp = open_model(path).getLp()
        m, n, matrix = lp.num_row_, lp.num_col_, lp.a_matrix_
        A = sp.csc_matrix((matrix.value_, matrix.index_, matrix.start_), shape=(m, n))
        rows = sp.vstack([A, sp.identity(n)], format="csr")
        lower = np.concatenate([lp.row_lower_, lp.col_lower_])
        upper = np.concatenate([lp.row_upper_, lp.col_upper_])
        equal = lower == upper
        below, above = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal

        self.sign = -1.0 if lp.sense_ == highspy.ObjSense.kMaximize else 1.0
        self.constant = lp.offset_
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.time_limit, settings.max_threads = False, limit, threads
        self.problem = (
            sp.csc_matrix((n, n)),
            self.sign * np.array(lp.col_cost_),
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
        objective = self.sign * self.solution.obj_val + self.constant
        return STATUSES.get(status, status), objective, self.solution.iterations

    def write(self, path):
        with open(path, "wb") as file:
            np.savez(file, x=self.solution.x, z=self.solution.z)
