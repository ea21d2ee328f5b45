import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from random_models import oracle, random_model

from pathfollow_cli.analysis.inequality_form import inequality_form
from pathfollow_cli.continuous.solver import run
from pathfollow_cli.events import Iteration
from pathfollow_cli.formats import read
from pathfollow_cli.model import Model
from pathfollow_cli.options import CHAPTER_METHODS, Options

EXERCISES = ["negative_rhs.lp", "two_rows.lp", "three_rows.lp", "split_equality.lp"]


@pytest.mark.parametrize("method", ["textbook", "short-step"])
@pytest.mark.parametrize(
    "solver", ["cholesky", "splu", pytest.param("cudss", marks=pytest.mark.gpu)]
)
@pytest.mark.parametrize("name", EXERCISES)
def test_iterates_match_the_reference_traces(name, solver, method, cases):
    rows = []

    def listen(event):
        if isinstance(event, Iteration):
            rows.append(vars(event) | vars(event.iterate()))

    options = Options(method=method, linear_solver=solver)
    solution = run(read(cases / "textbook" / name), options, listen)

    reference = json.loads((cases / "textbook/traces.json").read_text())[name][method]
    for row, expected in zip(rows[: len(reference)], reference, strict=True):
        for key, value in expected.items():
            assert_allclose(row[key], value, rtol=1e-9, atol=1e-9)
    errors = [max(row["rho"], row["sigma"], row["gamma"]) for row in rows]
    assert solution.status == "optimal"
    assert errors[-1] < 1e-7 <= errors[-2]


def test_a_model_in_the_chapters_form_is_left_as_it_is(cases):
    model = read(cases / "textbook/three_rows.lp")
    form = inequality_form(model)
    assert_array_equal(form.A.toarray(), model.A.toarray())
    assert_array_equal(form.b, model.row_upper)
    assert_array_equal(form.c, model.c)


@pytest.mark.parametrize("method", CHAPTER_METHODS)
def test_any_model_gets_the_right_verdict_or_none(method):
    verdicts = []
    for seed in range(40):
        model = random_model(np.random.default_rng(seed), largest=6)
        solution, (status, objective) = run(model, Options(method=method)), oracle(model)
        if solution.status.is_verdict:
            verdicts.append(status)
            assert solution.status == status
            assert solution.objective == pytest.approx(objective, abs=1e-5)
    assert len(verdicts) >= 30
    assert set(verdicts) == {"optimal", "infeasible", "unbounded"}


def test_higher_order_steps_may_be_shorter_than_the_rounding_unit():
    model = Model([1.0], [[-1.0]], row_upper=1, maximize=True)
    assert run(model, Options(method="higher-order")).status == "unbounded"


def test_passing_big_m_is_only_a_suspicion():
    model = Model([1.0], [[1.0]], row_upper=1e6, maximize=True)
    solution = run(model, Options(method="textbook", big_m=100.0))
    assert solution.status == "diverged"
    assert "unbounded" in solution.message
