"""The separators that a search uses, in their order."""

from .._problem import Problem
from ._aggregation import Aggregation
from ._cliques import Cliques
from ._combination import Combination
from ._dicuts import Dicuts
from ._gomory import Gomory
from ._implications import Implications
from ._implied_bounds import ImpliedBounds
from ._rounds import Separation


def separation_for(problem: Problem) -> Separation:
    combination = Combination(problem)
    implications = Implications(combination, problem.n)
    separators = [
        ImpliedBounds(implications),
        Cliques(implications),
        Dicuts(combination),
        Aggregation(combination),
    ]
    return Separation(combination, separators, Gomory(combination))
