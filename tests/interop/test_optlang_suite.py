"""optlang's own tests of integer variables."""

import pytest
from optlang.tests import abstract_test_cases as suite

from pathfollow_cli.interop import optlang as ours

OF_MODELS = (
    *("add_integer_var", "is_integer", "binary_variables"),
    *("integer_variable_dual", "integer_constraint_dual", "integer_batch_duals"),
    "implicitly_convert_milp_to_lp",
)


@pytest.mark.parametrize("name", OF_MODELS)
def test_as_optlang_does(name):
    """The model that they would load is not installed with them."""
    parts = {"interface": ours, "model": ours.Model(), "setUp": lambda _: None}
    parts["model"].add([ours.Variable(name) for name in "xyz"])
    owner = type("Tests", (suite.AbstractModelTestCase,), parts)
    owner.__abstractmethods__ = frozenset()
    owner(f"test_{name}").debug()
