"""Every public result can be copied, pickled and turned into a dictionary."""

import copy
import dataclasses
import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_equal

import pathfollow_cli as pf

SAMPLES = Path(__file__).parents[1] / "netlib_samples"


def bakery():
    return pf.read(SAMPLES / "bakery.mps")


def solved(**options):
    solution = pf.solve(bakery(), pf.Options(**options))
    solution.value("CAKE")  # This caches the positions of the names.
    return solution


def iteration():
    pf.solve(bakery(), pf.Options(presolve=False), callback=(steps := []).append)
    return steps[0]


RESULTS = {
    "vertex": solved,
    "interior": lambda: solved(crossover="off"),
    "ranges and fractions": lambda: solved(ranging=True, exact=True),
    "theory": lambda: solved(method="textbook", check_theory=True),
    "restart": lambda: pf.solve(bakery(), start=solved()),
    "stopped": lambda: pf.solve(bakery(), pf.Options(time_limit=1e-9), start=solved()),
    "infeasible": lambda: pf.solve(pf.read(SAMPLES / "overbooked.lp")),
    "crossed": lambda: pf.solve(pf.Model([1], upper=-1)),
    "unbounded": lambda: pf.solve(pf.Model([-1])),
    "quadratic": lambda: pf.solve(pf.Model([-1], Q=[[2]])),
    "conflict": lambda: pf.explain(pf.read(SAMPLES / "overbooked.lp")),
    "ray": lambda: pf.explain(pf.Model([-1])),
    "report": lambda: pf.verify(bakery(), solved()),
    "lcp": lambda: pf.lcp([[2, 1], [1, 2]], [-1, -1]),
    "l1": lambda: pf.l1([[1], [2], [3]], [1, 2, 9]),
    "linprog": lambda: pf.linprog([-1], [[1]], [2]),
    "iteration": iteration,
    "model": bakery,
    "options": pf.Options,
}


def contents(value):
    """In a form that NumPy can compare."""
    if dataclasses.is_dataclass(value):
        value = dataclasses.asdict(value)
    if isinstance(value, dict):
        return {key: contents(part) for key, part in value.items()}
    return value.toarray() if sp.issparse(value) else value


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_a_copy_has_the_same_contents(make):
    result = make()
    for twin in (copy.copy(result), copy.deepcopy(result), pickle.loads(pickle.dumps(result))):
        assert type(twin) is type(result)
        assert_equal(contents(twin), contents(result))


def test_the_dictionary_of_a_vertex_holds_no_factors():
    found = dataclasses.asdict(solved())
    assert (found["objective"], found["memory"]) == (36, None)
    assert_equal(found["basis"], {"columns": np.full(2, "basic"), "rows": np.full(2, "upper")})
