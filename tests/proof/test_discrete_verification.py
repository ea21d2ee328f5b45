"""Answers to discrete models, made by hand, and each way in which one can be wrong."""

from dataclasses import replace

import numpy as np
import pytest

import pathfollow_cli as pf
from pathfollow_cli.proof.discrete import fixed_model
from pathfollow_cli.proof.discrete_verification import verify_values

INF = np.inf
# Its optimum is 40 at (0, 5), and that of its relaxation 41.25 at (2.25, 3.75).
SHOP = pf.Model([5, 8], [[1, 1], [5, 9]], row_upper=[6, 45], integer=True, maximize=True)
# A flow of at least 5 needs its arc to be open.
TRICKLE = pf.Model(
    [2, 1000], [[1, -1e9]], row_upper=0, lower=[5, 0], upper=[INF, 1], integer=[0, 1]
)
SEMI = pf.Model([1], lower=3, upper=9, semicontinuous=True)
SOS1, SOS2 = (pf.Model([1, 1, 1], upper=1, sos=[pf.SOS(kind, [0, 1, 2])]) for kind in (1, 2))
SWITCHED = pf.Model(
    [1, 1], [[1, 0]], row_upper=2, upper=[9, 1], integer=[0, 1], indicators=[pf.Indicator(0, 1)]
)


def stopped_at(model, x, **changes):
    x = np.array(x, float)
    parts = {"objective": float(model.c @ x), "x": x, "activities": model.A @ x, "nodes": 1}
    return pf.Solution(pf.Status.TIME_LIMIT, **parts | changes)


def optimal_at(model, x, **options):
    found = pf.solve(fixed_model(model, np.array(x, float)), pf.Options(**options))
    return replace(found, bound=found.objective, gap=0.0, nodes=1)


@pytest.mark.parametrize("options", [{}, {"ranging": True}, {"exact": True}])
@pytest.mark.parametrize("exact", [False, True])
def test_an_optimum_passes_with_a_caveat(options, exact):
    report = pf.verify(SHOP, optimal_at(SHOP, [0, 5], **options), exact=exact)
    assert report.passed
    assert "bound is not checked" in report.caveat


@pytest.mark.parametrize(
    ("model", "x"),
    [
        (SHOP, [3, 3]),
        (TRICKLE, [5, 1]),
        (SEMI, [0]),
        (SEMI, [3]),
        (SOS1, [0, 1, 0]),
        (SOS2, [0, 1, 1]),
        (SWITCHED, [9, 0]),
        (SWITCHED, [2, 1]),
    ],
)
def test_a_solution_without_a_verdict_passes(model, x):
    report = pf.verify(model, stopped_at(model, x))
    assert report.passed
    assert report.caveat


@pytest.mark.parametrize(
    ("model", "x", "fault"),
    [
        (SHOP, [2.25, 3.75], "not whole"),
        (SHOP, [1e-12, 4], "not whole"),
        (SHOP, [1, 5], "row 'r2' is 50"),
        (SHOP, [-1, 5], "is -1, outside [0, inf]"),
        (pf.Model([1], upper=1e9, integer=True), [1e9 + 1], "outside"),
        (TRICKLE, [5, 5e-9], "not whole"),
        (TRICKLE, [5, 0], "row 'r1' is 5"),
        (SEMI, [1], "outside [3, 9]"),
        (SOS1, [1, 1e-9, 0], "a set forbids"),
        (SOS2, [1, 0, 1], "a set forbids"),
        (replace(SOS1, lower=[0.5, 0, 0]), [0, 1, 0], "is 0, outside [0.5, 1]"),
        (SWITCHED, [9, 1], "row 'r1' is 9"),
        (SHOP, [np.nan, 0], "not a finite number"),
    ],
)
@pytest.mark.parametrize("status", [pf.Status.OPTIMAL, pf.Status.NODE_LIMIT])
def test_what_is_no_solution_is_rejected(model, x, fault, status):
    report = pf.verify(model, replace(stopped_at(model, x), status=status))
    assert fault in report.fault
    assert not report.caveat


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"objective": 41.0}, "the objective is stated as 41"),
        ({"activities": [5, 44]}, "has the activity 45"),
        ({"duals": [1, 0]}, "has a dual value"),
        ({"bound": 39.0}, "beats the bound"),
        ({"bound": 41.0}, "the stated gap"),
        ({"bound": "40"}, "cannot be of type str"),
        ({"x": [0, 5, 0]}, "one value for each column"),
        ({"duals": None}, "without duals cannot have"),
        ({"status": pf.Status.TIME_LIMIT}, "no verdict cannot have duals"),
        ({"status": pf.Status.INFEASIBLE}, "cannot have primal values"),
    ],
)
def test_a_changed_optimum_is_rejected(changes, fault):
    assert fault in pf.verify(SHOP, replace(optimal_at(SHOP, [0, 5]), **changes)).fault


def test_the_continuous_part_of_an_optimum_must_be_optimal():
    wasteful = replace(optimal_at(TRICKLE, [5, 1]), x=[6, 1], objective=1012.0)
    assert "not at the bound" in pf.verify(TRICKLE, wasteful).fault


def test_an_answer_with_neither_verdict_nor_solution_is_rejected():
    assert "holds no solution" in pf.verify(SHOP, pf.Solution(pf.Status.NODE_LIMIT)).fault


def test_a_certificate_must_be_one_of_the_relaxation():
    model = replace(SWITCHED, lower=[3, 0])
    plain = replace(model, indicators=())
    answer = pf.solve(plain.relaxed())
    assert (pf.verify(plain, answer).passed, pf.verify(plain, answer).caveat) == (True, "")
    assert not pf.verify(model, answer).passed


def test_a_ray_must_start_at_a_solution_and_keep_to_the_sets():
    model = pf.Model([-1, -1], [[3, -2]], row_lower=0, row_upper=0, integer=True)
    answer = pf.Solution(pf.Status.UNBOUNDED, x=[2, 3], certificate=pf.Ray([2, 3]))
    assert pf.verify(model, answer).passed
    assert "not whole" in pf.verify(model, replace(answer, x=[1, 1.5])).fault
    assert "blocks the ray" in pf.verify(model, replace(answer, certificate=pf.Ray([1, 1]))).fault
    in_a_set = replace(model, sos=[pf.SOS(1, [0, 1])])
    assert "a set forbids" in pf.verify(in_a_set, replace(answer, x=[0, 0])).fault


@pytest.mark.parametrize(
    ("model", "x", "fault"),
    [
        (SHOP, [1e-9, 4.999999], ""),
        (SHOP, [0, 4.999], "not whole"),
        (TRICKLE, [5, 5e-9], "after rounding values such as 'x2' from 5e-09 to 0"),
        (SEMI, [1e-9], ""),
        (SOS1, [1, 1e-9, 0], ""),
        (SOS1, [1, 1e-3, 0], "a set forbids"),
        (SHOP.relaxed(), [2.25, 3.75], ""),
        (SHOP.relaxed(), [2.25, 4], "outside"),
    ],
)
def test_bare_values_are_rounded_and_then_checked(model, x, fault):
    report = verify_values(model, np.array(x, float), None, tol=1e-6, exact=False)
    assert fault in report.fault
    assert report.passed == (not fault)
