import numpy as np
import pytest
import scipy.sparse as sp

from pathfollow_cli.analysis.statistics import Kinds, Magnitudes, statistics
from pathfollow_cli.discrete import SOS, Indicator
from pathfollow_cli.model import Model

INF = np.inf
ARROW = sp.hstack([np.ones((300, 1)), sp.eye_array(300)])


def test_kinds_and_magnitudes():
    lower, upper = [-INF, 0, 0, -INF, -7, 3], [INF, INF, INF, 0.5, 1, 3]
    facts = statistics(Model([0, -2, 0, 0, 0, 4], -5 * np.eye(6), 0, 0, lower, upper))

    assert (facts.rows, facts.columns, facts.nonzeros, facts.objective_nonzeros) == (6, 6, 6, 2)
    assert facts.column_kinds == Kinds(free=1, lower=2, upper=1, both=1, fixed=1)
    assert facts.row_kinds == Kinds(free=0, lower=0, upper=0, both=0, fixed=6)
    assert facts.magnitudes == {
        "matrix": Magnitudes(5, 5),
        "objective": Magnitudes(2, 4),
        "rhs": None,
        "bounds": Magnitudes(0.5, 7),
    }
    assert facts.trouble == ()


@pytest.mark.parametrize(
    ("model", "kind", "words"),
    [
        (Model([1, 1], [[1, 1]], upper=[1, -1]), "crossed_bounds", "column 'x2' has"),
        (Model([1], [[1]], row_lower=INF), "crossed_bounds", "row 'r1' has"),
        (Model([1], [[1], [0], [0]], row_lower=1), "infeasible_rows", "'r2' and 1 more have"),
        (Model([1], [[1], [0]], row_lower=0), "empty_rows", "row 'r2'"),
        (Model([1]), "empty_columns", "column 'x1'"),
        (Model([1], maximize=True), "unbounded_columns", "no optimum"),
        (Model([1], lower=-INF), "unbounded_columns", "no optimum"),
        (Model(np.ones(301), ARROW), "dense_columns", "up to 300"),
        (Model([1, 1], [[1e-300, 1e300]]), "wide_matrix", "600 orders"),
        (Model([1e-5, 1e5], [[1, 1]]), "wide_objective", "10 orders"),
        (Model([1], [[1]], upper=1e15), "huge_bounds", "column 'x1'"),
        (Model([1], Q=[[1]], integer=True), "quadratic_integer", "--relax"),
        (Model([1], [[1]], lower=0.2, upper=0.8, integer=True), "no_whole_value", "infeasible"),
        (Model([1], [[1]], lower=-INF, integer=True), "free_integers", "no bounds"),
        (Model([1], [[1]], lower=2, upper=1, semicontinuous=True), "zero_semicontinuous", "be 0"),
        (Model([1], [[1]], semicontinuous=True), "idle_semicontinuous", "no gap"),
        (Model([1, 1], [[1, -1e7]], upper=[INF, 1], integer=[0, 1]), "big_m", "up to 1.0e+07"),
    ],
)
def test_each_trouble_is_found_alone(model, kind, words):
    (trouble,) = statistics(model).trouble
    assert trouble.kind == kind
    assert words in trouble.message


def test_sets_and_indicators_explain_what_looks_empty():
    parts = {"integer": [0, 0, 1], "sos": [SOS(1, [0, 1])], "indicators": [Indicator(1, 2)]}
    model = Model([-1, 0, 0], [[0, 1, 0], [0, 0, 0]], 1, upper=[INF, INF, 1], **parts)
    assert [trouble.kind for trouble in statistics(model).trouble] == ["empty_rows"]


def test_a_model_with_nothing_in_it():
    facts = statistics(Model([]))
    assert (facts.trouble, set(facts.magnitudes.values())) == ((), {None})
