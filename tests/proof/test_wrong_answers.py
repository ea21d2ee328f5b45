"""Answers that are made to slip through, in whatever units, and right ones that look like them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pathfollow_cli import Model, Options, Solution, Status, read, solve, verify
from pathfollow_cli.answers.saved_answer import read_answer
from pathfollow_cli.proof import verification
from pathfollow_cli.solution import Farkas, Ray

INF = np.inf
WRONG = sorted((Path(__file__).parents[1] / "cases/wrong_answers").glob("*.lp"))


def in_other_units(rng, model, solution):
    """Of each row, each column and the objective."""
    rows, columns, (money,) = (2.0 ** rng.integers(-26, 27, size) for size in (*model.A.shape, 1))
    model = replace(
        model,
        c=money * model.c / columns,
        A=rows[:, None] * model.A.toarray() / columns,
        row_lower=model.row_lower * rows,
        row_upper=model.row_upper * rows,
        lower=model.lower * columns,
        upper=model.upper * columns,
    )
    factors = {"x": columns, "duals": money / rows, "objective": money}
    parts = {k: v * f for k, f in factors.items() if (v := getattr(solution, k)) is not None}
    match solution.certificate:
        case Farkas(y):
            parts["certificate"] = Farkas(y / rows)
        case Ray(d):
            parts["certificate"] = Ray(d * columns)
    return model, Solution(solution.status, **parts)


@pytest.mark.parametrize("path", WRONG, ids=lambda path: path.stem)
def test_a_wrong_answer_is_rejected_in_any_units(path, rng):
    model = read(path)
    wrong = read_answer(path.with_suffix(".json"), model).solution
    assert not verify(model, wrong).passed
    assert not verify(model, wrong, exact=True).passed
    right = solve(model)
    for _ in range(20):
        assert not verify(*in_other_units(rng, model, wrong)).passed
        assert verify(*in_other_units(rng, model, right)).passed


@pytest.mark.parametrize("far", [1e9, 1e13, 1e16, 1e19, 1e30])
def test_no_point_is_so_far_out_that_a_contradiction_vanishes(far):
    model = Model([0, 0], [[1, -1], [1, -1]], [1, -INF], [INF, 0])
    wrong = Solution(Status.OPTIMAL, 0.0, np.full(2, far), duals=np.zeros(2))
    assert not verify(model, wrong).passed


@pytest.mark.parametrize("upper", [1e7, INF])
@pytest.mark.parametrize("least", [5, 5e5])
def test_huge_multipliers_that_cancel_prove_no_infeasibility(least, upper):
    model = Model([0, 0], [[1, 0], [1, -1], [1, -1]], [least, 0, -INF], [INF, INF, 0], upper=upper)
    wrong = Solution(Status.INFEASIBLE, certificate=Farkas(np.array([1, 1e14, -1e14])))
    assert not verify(model, wrong).passed


def test_huge_directions_that_cancel_prove_no_unboundedness():
    model = Model([-5e5, 0, 0], [[1, 1, -1], [0, 1, -1]], [-INF, 0], [1, INF])
    wrong = Solution(Status.UNBOUNDED, x=np.zeros(3), certificate=Ray(np.array([1, 1e14, 1e14])))
    assert not verify(model, wrong).passed


def test_a_right_but_uncertain_answer_passes_by_being_solved_again():
    model = Model([1, 1], [[1, -1]], 1, 2, upper=1e19, maximize=True)
    right = solve(model)
    assert verification.verify(model, right).checks[-1].name == "rounding"
    assert not verification.verify(model, right).passed
    report = verify(model, right)
    assert (report.passed, report.checks[-1].name) == (True, "solved_again")


def test_ordinary_answers_are_certain(models):
    for name in ("afiro", "agg", "boeing2", "etamacro", "finnis", "pilot4", "sierra"):
        model = read(models / f"netlib/{name}.mps.gz")
        for crossover in ("on", "off"):
            assert verification.verify(model, solve(model, Options(crossover=crossover))).passed


@pytest.mark.parametrize("M", [1e7, 1e9, 1e11])
def test_a_small_violation_is_judged_by_what_a_big_m_makes_of_it(M):
    """z <= M b, b + w <= 1 and w >= 1 leave z nothing."""
    model = Model(
        [1, 0, 0],
        [[1, -M, 0], [0, 1, 1]],
        row_upper=[0, 1],
        lower=[0, 0, 1],
        upper=[10, 1, 1],
        maximize=True,
    )
    wrong = Solution(Status.OPTIMAL, 10.0, np.array([10, 10 / M, 1]), duals=np.zeros(2))
    assert not verify(model, wrong).passed


def test_a_small_margin_is_judged_by_how_far_it_can_go():
    model = Model([1 + 1e-10, -1], [[1, -1]], row_upper=0, upper=[1e12, INF], maximize=True)
    assert not verify(model, Solution(Status.OPTIMAL, 0.0, np.zeros(2), duals=np.ones(1))).passed
