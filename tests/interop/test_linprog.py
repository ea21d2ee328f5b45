"""`linprog` beside SciPy's."""

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp
from numpy.testing import assert_allclose

from pathfollow_cli import linprog

BOUNDS = [
    None,
    [],
    (0, None),
    (None, 1),
    (None, None),
    (-np.inf, np.inf),
    [(-0.2, 0.6)],
    [[-0.2], [0.6]],
    [(0, 1), (None, 0.1), (0.5, None), (0.25, 0.25)],
    np.array([(0, 1), (np.nan, 0.1), (0.5, np.inf), (-1, 0)]),
    (2, 1),
    (np.inf, None),
]


def assert_as_scipy(*arguments, **keywords):
    ours = linprog(*arguments, **keywords)
    theirs = scipy.optimize.linprog(*arguments, **keywords)
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    assert set(theirs) <= set(ours)
    pairs = [(ours[key], theirs[key]) for key in ("x", "fun", "slack", "con")]
    for part in ("ineqlin", "eqlin", "lower", "upper"):
        pairs += [(ours[part][key], theirs[part][key]) for key in ("residual", "marginals")]
    for found, expected in pairs:
        if expected is None:
            assert found is None
        else:
            assert_allclose(found, expected, atol=1e-6, strict=True)
    return ours.status


@pytest.mark.parametrize("bounds", BOUNDS, ids=str)
@pytest.mark.parametrize("form", [np.ndarray.tolist, sp.csr_matrix, sp.coo_array])
def test_every_form_of_bounds_and_matrix(bounds, form, rng):
    A, b = rng.normal(size=(12, 4)), rng.uniform(1, 2, 12)
    assert_as_scipy(rng.normal(size=4), form(A), b, form(np.ones((1, 4))), 1, bounds)


def test_every_status():
    assert assert_as_scipy([[1, 2]]) == 0
    assert assert_as_scipy([1, 2], A_eq=[[1, 1]], b_eq=[[3]], method="highs-ds") == 0
    limit = {"maxiter": 0, "presolve": False}
    assert assert_as_scipy([-1, -2], [[1, 3], [2, 1]], [4, 5], options=limit) == 1
    assert assert_as_scipy([1, 2], [[1, 1]], [-1]) == 2
    assert assert_as_scipy([-1, 0], [[1, -1]], [1]) == 3
    diverged = linprog([-1], [[1]], [1e3], method="textbook", options={"big_m": 2})
    assert (diverged.status, diverged.success) == (4, False)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"c": [1, np.nan]}, "c holds NaN"),
        ({"A_ub": [[1, 2]]}, "to match b_ub"),
        ({"b_eq": [1]}, "A_eq must have shape"),
        ({"A_ub": sp.csr_array([[1, np.inf]]), "b_ub": [1]}, "A_ub holds"),
        ({"A_ub": [[1, 1]], "b_ub": [None]}, "b_ub holds"),
        ({"bounds": [(0, 1)] * 3}, "one pair or 2"),
        ({"bounds": [(0, 1), (0,)]}, "bounds must be pairs"),
        ({"bounds": np.array([0, 1 + 1j])}, "complex"),
        ({"integrality": [0, 1, 1]}, "integrality must be"),
        ({"integrality": 0.5}, "integrality must be"),
        ({"method": "magic"}, "method must be"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        linprog(**{"c": [1, 2], **arguments})


def test_matrices_type_errors_counts_and_the_log(capfd):
    c, A, b = (
        np.array([[-1, -2]]).view(np.matrix),
        np.array([[1, 3], [2, 1]]).view(np.matrix),
        [4, 5],
    )
    assert assert_as_scipy(c, A, b) == 0
    for arguments in (
        {"c": "costs"},
        {"c": [1], "A_ub": "A", "b_ub": [1]},
        {"c": [1], "bounds": {1}},
    ):
        for each in (linprog, scipy.optimize.linprog):
            with pytest.raises(TypeError):
                each(**arguments)
    pivoted = linprog(c, A, b, options={"method": "simplex", "presolve": False, "disp": True})
    assert (pivoted.nit, pivoted.crossover_nit) == (2, 0)
    assert "optimal" in capfd.readouterr().out


def test_unknown_options_warn_and_a_callback_is_refused():
    with pytest.warns(scipy.optimize.OptimizeWarning, match="options autoscale$"):
        assert linprog([1], options={"autoscale": True, "disp": True}).success
    with pytest.raises(NotImplementedError, match="callback"):
        linprog([1], callback=print)
