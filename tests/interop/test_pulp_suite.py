"""PuLP's own tests of an integer solver."""

import pytest
from pulp.tests import test_pulp as suite

from pathfollow_cli.interop.pulp import Pathfollow

if not hasattr(suite, "BaseSolverTest"):  # PuLP 4
    from pulp.tests import solver_common as suite

TESTS = (
    *("mip", "mip_floats_objective", "initial_value", "fixed_value", "relaxed_mip"),
    *("feasibility_only", "integer_infeasible", "integer_infeasible_2"),
)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name", TESTS)
def test_as_pulp_does(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    owner = type("Tests", (suite.BaseSolverTest.PuLPTest,), {"solveInst": Pathfollow})
    owner(f"test_{name}").debug()
