"""optlang's own tests of integer variables."""

import pytest
from optlang.tests import abstract_test_cases as suite

from pathfollow_cli.interop import optlang as ours

OF_MODELS = (
    *("add_integer_var", "optimize_milp", "is_integer", "binary_variables"),
    *("integer_variable_dual", "integer_constraint_dual", "integer_batch_duals"),
    "implicitly_convert_milp_to_lp",
)


@pytest.mark.parametrize("name", OF_MODELS)
def test_as_optlang_does(name):
    owner = type("Tests", (suite.AbstractModelTestCase,), {"interface": ours})
    owner.__abstractmethods__ = frozenset()
    owner(f"test_{name}").debug()
