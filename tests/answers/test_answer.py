import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pathfollow_cli.answers import answer
from pathfollow_cli.events import Iterate, Iteration
from pathfollow_cli.model import Model
from pathfollow_cli.solution import CrossedBounds, Farkas, Ray, Residuals, Solution, Status

BAKERY = Model(
    [3, 5],
    [[3, 2], [0, 2]],
    row_upper=[18, 12],
    maximize=True,
    name="BAKERY",
    row_names=["OVEN", "FLOUR"],
    column_names=["BREAD", "CAKE"],
)
OPTIMUM = Solution(
    Status.OPTIMAL,
    objective=36.0,
    x=np.array([2.0, 6.0]),
    activities=np.array([18.0, 12.0]),
    duals=np.array([1.0, 1.5]),
    reduced_costs=np.zeros(2),
    residuals=Residuals(1e-12, 3e-13, 2e-10),
    iterations=6,
    seconds=0.004,
)


def parse(line):
    """Reads with the standard library, which shares no code with the writer."""
    text = line.decode()
    assert text.endswith("\n")
    assert len(text.splitlines()) == 1
    return json.loads(text, parse_constant=pytest.fail)


def written(solution, model=BAKERY):
    return parse(answer.encode(model, solution, 0.001))


def test_an_optimum_has_exactly_the_documented_keys():
    assert written(OPTIMUM) == {
        "schema": 1,
        "model": "BAKERY",
        "status": "optimal",
        "sense": "max",
        "objective": 36.0,
        "iterations": 6,
        "pivots": 0,
        "residuals": {"primal": 1e-12, "dual": 3e-13, "gap": 2e-10},
        "seconds": {"read": 0.001, "solve": 0.004},
        "primal": {"BREAD": 2.0, "CAKE": 6.0},
        "reduced_costs": {"BREAD": 0.0, "CAKE": 0.0},
        "activities": {"OVEN": 18.0, "FLOUR": 12.0},
        "duals": {"OVEN": 1.0, "FLOUR": 1.5},
        "warnings": [],
    }


AWKWARD = st.lists(st.sampled_from(["%", "%b", ",", '"', "\\", "\n", "  ", "[", "]"])).map("".join)


@given(st.dictionaries(st.text() | AWKWARD, st.floats(allow_nan=False, allow_infinity=False)))
def test_any_names_and_numbers_read_back_exactly_and_in_order(values):
    x = np.array(list(values.values()), dtype=float)
    model = Model(np.zeros(len(x)), column_names=list(values))
    primal = written(Solution(Status.STALLED, x=x), model)["primal"]
    assert list(primal) == list(values)
    assert np.array(list(primal.values()), dtype=float).tobytes() == x.tobytes()


def test_numpy_scalars_strided_vectors_and_default_names_are_written():
    solution = Solution(
        Status.STALLED, np.float64(1.5), x=np.arange(4.0)[::2], iterations=np.int64(3)
    )
    document = written(solution, Model([1, 1]))
    assert (document["objective"], document["iterations"]) == (1.5, 3)
    assert document["primal"] == {"x1": 0.0, "x2": 2.0}


def test_numbers_that_are_not_finite_become_null():
    solution = replace(
        OPTIMUM,
        status=Status.DIVERGED,
        message="x grew",
        objective=np.inf,
        x=np.array([np.nan, -np.inf]),
        residuals=Residuals(np.nan, 1.0, np.inf),
    )
    document = written(solution)
    assert (document["message"], document["objective"]) == ("x grew", None)
    assert document["primal"] == {"BREAD": None, "CAKE": None}
    assert document["residuals"] == {"primal": None, "dual": 1.0, "gap": None}


def test_letters_stay_readable_and_controls_are_escaped():
    names = ["Bröt麦", "\x1b\x7f\x9b\u2028\u202e"]
    line = answer.encode(replace(BAKERY, column_names=names), OPTIMUM, 0.0)
    assert names[0] in line.decode()
    assert line.decode().rstrip("\n").isprintable()
    assert list(parse(line)["primal"]) == names


def test_a_farkas_certificate_leaves_zeros_out():
    document = written(Solution(Status.INFEASIBLE, certificate=Farkas(np.array([0.0, -2.0]))))
    assert document["certificate"] == {"kind": "farkas", "rows": {"FLOUR": -2.0}}
    assert document["objective"] is None
    assert "primal" not in document


def test_a_ray_comes_with_its_feasible_point():
    ray = Ray(np.array([1.0, 0.0]))
    document = written(Solution(Status.UNBOUNDED, x=np.array([0.0, 1.0]), certificate=ray))
    assert document["certificate"] == {"kind": "ray", "columns": {"BREAD": 1.0}}
    assert document["primal"] == {"BREAD": 0.0, "CAKE": 1.0}


def test_crossed_bounds_keep_the_sign_of_an_infinity():
    model = replace(BAKERY, row_lower=[0, 13], lower=[np.inf, 0], upper=[np.inf, -np.inf])
    solution = Solution(Status.INFEASIBLE, certificate=CrossedBounds((1,), (0, 1)))
    assert written(solution, model)["certificate"] == {
        "kind": "bounds",
        "rows": {"FLOUR": [13.0, 12.0]},
        "columns": {"BREAD": ["inf", "inf"], "CAKE": [0.0, "-inf"]},
    }


def test_an_undecodable_path_can_be_reported():
    document = parse(answer.encode_error("caf\udce9.mps:12: error: bad", 12))
    message = "caf\\udce9.mps:12: error: bad"
    assert document == {"schema": 1, "status": "error", "message": message, "line": 12}


def test_a_trace_row_computes_its_point_only_on_request():
    row = Iteration(3, 0.0, 0.0, 1.0, np.inf, 2.0, None, None, None, iterate=pytest.fail)
    plain = {"iteration": 3, "rho": 1.0, "sigma": None, "gamma": 2.0, "mu": None, "theta": None}
    assert parse(answer.encode_iteration(row, point=False)) == plain

    point = Iterate(np.array([1.0, np.nan]), np.empty(0), np.ones(1), np.ones(4)[::2])
    row = replace(row, theta=0.5, theta_dual=0.25, iterate=lambda: point)
    steps = {"theta": 0.5, "theta_dual": 0.25}
    vectors = {"x": [1.0, None], "w": [], "y": [1.0], "z": [1.0, 1.0]}
    assert parse(answer.encode_iteration(row, point=True)) == plain | steps | vectors


@pytest.mark.parametrize("names", [["a"], ["a,b", '"', "%b", "100%", '",\n  "', "é"]])
def test_any_name_is_paired_with_its_value(names):
    x = np.arange(len(names)) - 1.5
    model = Model(x, np.zeros((0, len(x))), column_names=names)
    solution = Solution(Status.OPTIMAL, x=x, duals=np.zeros(0))
    document = json.loads(answer.encode(model, solution, 0))
    assert list(document["primal"].items()) == list(zip(names, x, strict=True))
    assert document["duals"] == {}
