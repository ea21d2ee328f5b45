"""Sensitivity ranges beside HiGHS's, from the same basis. Fractions settle each difference.

Basic rows are left out: HiGHS gives the range of their activity, and we that of their bound.
Exits with 1 if an end of ours is wrong. A difference on a dense basis can take very long to settle.
"""

import argparse
import math
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))

from vertices import highs_ranges

import pathfollow_cli as pf
from pathfollow_cli.errors import InputError, OptionError
from pathfollow_cli.linalg.rational.lu import RationalLU
from pathfollow_cli.linalg.rational.vectors import WorkBudget, dot, sparse_columns, subtract

TOLERANCE = 1e-6


def close(first, second):
    return np.isclose(first, second, TOLERANCE, TOLERANCE)


class Exact:
    """The basis of  [A  -I] x = 0  in fractions."""

    def __init__(self, model, words):
        (m, n), self.budget = model.A.shape, WorkBudget(math.inf)
        self.model, self.words = model, words
        self.columns = sparse_columns(model.A, np.arange(m), np.arange(n), Fraction, self.budget)
        self.columns += [{i: Fraction(-1)} for i in range(m)]
        self.lower = np.r_[model.lower, model.row_lower]
        self.upper = np.r_[model.upper, model.row_upper]
        self.x = np.select([words == "lower", words == "upper"], [self.lower, self.upper], 0.0)
        basic = np.flatnonzero(words == "basic").tolist()
        self.factors = RationalLU({j: self.columns[j] for j in basic}, self.budget)
        self.cost = [Fraction(model.sign * c) for c in model.c] + [0] * m
        self.y = self.factors.solve_transposed({j: self.cost[j] for j in basic if self.cost[j]})

    def end(self, j, way):
        """Of a cost, or of a binding row's bound, downwards (-1) or upwards (1)."""
        if j < len(self.model.c):
            steps = self._cost_steps(j, int(way * self.model.sign))
            return self.model.c[j] + way * float(min(steps, default=math.inf))
        return self.x[j] + way * float(min(self._bound_steps(j, way), default=math.inf))

    def _cost_steps(self, j, way):
        rho = self.factors.solve_transposed({j: Fraction(1)})
        for q in np.flatnonzero((self.words != "basic") & (self.lower < self.upper)):
            fall = way * (dot(self.columns[q], rho, self.budget) - (q == j))
            move = {"lower": 1, "upper": -1}.get(self.words[q], fall)
            if move * fall > 0:
                yield max((self.cost[q] - dot(self.columns[q], self.y, self.budget)) / fall, 0)

    def _bound_steps(self, j, way):
        rhs = {}
        for q in np.flatnonzero(self.x):
            subtract(rhs, Fraction(self.x[q]), self.columns[q], self.budget)
        values = self.factors.solve(rhs)
        for q, entry in self.factors.solve(self.columns[j]).items():
            if math.isfinite(bound := self.lower[q] if way * entry > 0 else self.upper[q]):
                yield max((values.get(q, 0) - Fraction(bound)) / (way * entry), 0)
        if self.lower[j] < self.upper[j] and (way > 0) == (self.words[j] == "lower"):
            yield self.upper[j] - self.lower[j]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    ends = differing = wrong = 0
    for path in parser.parse_args().models:
        try:
            model = pf.read(path)
            solution = pf.solve(model, pf.Options(ranging=True))
        except (InputError, OptionError) as error:
            parser.error(str(error))
        if solution.ranges is None:
            print(f"{path.name} has no ranges: it is {solution.status}")
            continue
        basis, names = solution.basis, [*model.column_names, *model.row_names]
        ours = np.r_[solution.ranges.costs, solution.ranges.rows]
        theirs = np.concatenate(highs_ranges(model, basis))
        counts = np.r_[np.ones(len(model.c), bool), basis.rows != "basic"]
        apart = np.argwhere(~close(ours, theirs) & counts[:, None]).tolist()
        ends, differing = ends + 2 * counts.sum(), differing + len(apart)
        exact = apart and Exact(model, np.append(basis.columns, basis.rows))
        for j, side in apart:
            true = exact.end(j, 2 * side - 1)
            wrong += not close(ours[j, side], true)
            figures = f"exact {true:.10g}, ours {ours[j, side]:.10g}, HiGHS {theirs[j, side]:.10g}"
            print(f"{path.name} {names[j]}: {figures}", flush=True)
    print(f"{differing} of {ends} ends differ from HiGHS's; {wrong} of those from the exact ones")
    return 1 if wrong else 0
