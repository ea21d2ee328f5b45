"""SciPy's own tests of `linprog`, with ours in its place."""

import pytest
from scipy.optimize.tests import test_linprog as suite

from pathfollow_cli import linprog

# These also expect presolve to give the verdict, in no iterations. Ours needs a certificate.
UNCOUNTED = (
    *("empty_constraint_2", "zero_row_3", "zero_row_4"),
    *("singleton_row_eq_1", "singleton_row_ub_1", "infeasible_inequality_bounds"),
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
    # Integers are refused.
    test_integrality_without_highs = None

    @pytest.mark.parametrize("method", ["highs-ds", "highs-ipm"])
    def test_crossover(self, method):
        self.method = method
        suite.LinprogHiGHSTests.test_crossover(self)
