"""Pyomo's own tests of a solver, for the lists of solvers of LPs, QPs, MILPs and sets."""

import inspect
import re

import pytest
from pyomo import opt
from pyomo.contrib.solver.tests.solvers import test_solvers as suite

from pathfollow_cli.interop.pyomo import Pathfollow

LISTS = r"(?:all|dual|qp|mip|sos)_solvers"
TESTS = [
    (owner, name)
    for owner in (suite.TestDualSignConvention, suite.TestSolvers, suite.TestLegacySolverInterface)
    for name in re.findall(rf"\b{LISTS}\)+\s+def (test_\w+)", inspect.getsource(owner))
]


def test_the_tests_are_found():
    assert len(TESTS) > 35


@pytest.mark.parametrize(("owner", "name"), TESTS, ids=lambda part: getattr(part, "__name__", part))
def test_as_pyomo_does(owner, name, monkeypatch):
    monkeypatch.setattr(suite, "dual_solvers", [("pathfollow", Pathfollow)])
    # The tests of the classic interface ask for this name.
    monkeypatch.setitem(
        opt.SolverFactory._cls, "pathfollow_v2", opt.SolverFactory.get_class("pathfollow")
    )
    first = next(key for key in vars(owner) if re.fullmatch(rf"{name}_0+_\w+", key))
    test = getattr(owner, first).place_as
    arguments = owner(first), "pathfollow", Pathfollow, False
    arguments = arguments[: len(inspect.signature(test).parameters)]
    test(*arguments)
