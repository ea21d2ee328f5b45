"""PIQP's sparse solver. It has no reader, no threads and no time limit."""

import numpy as np
import piqp

from .matrices import read

STATUSES = {
    "PIQP_SOLVED": "optimal",
    "PIQP_PRIMAL_INFEASIBLE": "infeasible",
    "PIQP_DUAL_INFEASIBLE": "unbounded",
}


class Solver:
    def __init__(self, path, limit, threads, crossover):
        model = read(path)
        A, (lower, upper) = model.A.tocsr(), model.rows
        equal, self.objective = lower == upper, model.objective
        equations, others = (A[equal].tocsc(), lower[equal]), A[~equal].tocsc()
        self.problem = model.P, model.c, *equations, others, *model.rows[:, ~equal], *model.columns

    def reset(self):
        self.solver = piqp.SparseSolver()

    def solve(self):
        self.solver.setup(*self.problem)
        self.status = self.solver.solve().name

    def outcome(self):
        info = self.solver.result.info
        return STATUSES.get(self.status, self.status), self.objective(info.primal_obj), info.iter

    def write(self, path):
        with open(path, "wb") as file:
            np.savez(file, x=self.solver.result.x, y=self.solver.result.y)
