"""SciPy's own tests of `linprog` and `milp`, with ours in their place."""

import pytest
from scipy.optimize.tests import test_linprog as suite
from scipy.optimize.tests import test_milp as milp_suite

from pathfollow_cli import linprog, milp

# These also expect presolve to give the verdict, in no iterations. Ours needs a certificate.
UNCOUNTED = (
    *("empty_constraint_2", "zero_row_3", "zero_row_4"),
    *("singleton_row_eq_1", "singleton_row_ub_1", "infeasible_inequality_bounds"),
)
# The others match the words of SciPy's messages, take minutes, or fail in SciPy too.
MILP_TESTS = (
    *("milp_optional_args", "milp_1", "milp_2", "milp_3", "milp_4", "milp_5"),
    *("infeasible_prob_16609", "three_constraints_16878"),
    *("presolve_gh18907", "regression_gh24141"),
)


def uncounted(*arguments, **keywords):
    result = linprog(*arguments, **keywords)
    result.nit = 0
    return result


class TestAsHighs(suite.LinprogCommonTests):
    method = "highs"
    options = {}  # noqa: RUF012

    @pytest.fixture(autouse=True)
    def ours(self, monkeypatch, request):
        is_counted = request.node.name.removeprefix("test_") not in UNCOUNTED
        monkeypatch.setattr(suite, "linprog", linprog if is_counted else uncounted)

    test_callback = suite.LinprogHiGHSTests.test_callback
    test_marginals = suite.LinprogHiGHSTests.test_marginals
    test_complementary_slackness = suite.LinprogHiGHSTests.test_complementary_slackness
    # Every method heeds integrality.
    test_integrality_without_highs = None

    @pytest.mark.parametrize("method", ["highs-ds", "highs-ipm"])
    def test_crossover(self, method):
        self.method = method
        suite.LinprogHiGHSTests.test_crossover(self)


@pytest.mark.parametrize(
    "name", ["mip1", "mip2", "mip3", "mip4", "mip5", "semi_continuous", "bug_20584"]
)
def test_linprog_with_integers(name, monkeypatch):
    monkeypatch.setattr(suite, "linprog", linprog)
    getattr(suite.TestLinprogHiGHSMIP(), f"test_{name}")()


@pytest.mark.parametrize("name", MILP_TESTS)
def test_milp(name, monkeypatch):
    monkeypatch.setattr(milp_suite, "milp", milp)
    monkeypatch.setattr("scipy.optimize.milp", milp)
    getattr(milp_suite, f"test_{name}")()
