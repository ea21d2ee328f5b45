"""Solves from an earlier solution."""

import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose
from random_models import oracle, random_model
from vertices import assert_is_vertex

import pathfollow_cli as pf
from pathfollow_cli.candidates import Reply, Stop
from pathfollow_cli.continuous import linear
from pathfollow_cli.proof.checker import Checker


def named(model):
    return replace(model, row_names=list(model.row_names), column_names=list(model.column_names))


def changed(rng, model, serial):
    """One of: costs, bounds, an entry, the sense, and a row or column more or fewer."""
    (m, n), A = model.A.shape, model.A.toarray()
    rows, columns = np.arange(m), np.arange(n)
    match rng.integers(8):
        case 0:
            return replace(model, c=model.c + rng.integers(-1, 2, n))
        case 1:
            step = rng.integers(-1, 2, n)
            return replace(model, lower=model.lower + step, upper=model.upper + step)
        case 2:
            return replace(model, A=A + (rng.random((m, n)) < 0.1))
        case 3:
            return replace(model, maximize=not model.maximize, c=-model.c)
        case 4:
            rows = rng.permutation(m)[1:]
        case 5:
            columns = rng.permutation(n)[n > 1 :]
        case 6:
            return replace(
                model,
                A=np.vstack([A, rng.integers(-2, 3, n)]),
                row_lower=np.append(model.row_lower, -np.inf),
                row_upper=np.append(model.row_upper, 2),
                row_names=[*model.row_names, f"new{serial}"],
            )
        case 7:
            return replace(
                model,
                c=np.append(model.c, -1),
                A=np.column_stack([A, rng.integers(-2, 3, m)]),
                lower=np.append(model.lower, 0),
                upper=np.append(model.upper, 3),
                column_names=[*model.column_names, f"new{serial}"],
            )
    return pf.Model(
        model.c[columns],
        A[rows][:, columns],
        *(side[rows] for side in (model.row_lower, model.row_upper)),
        *(side[columns] for side in (model.lower, model.upper)),
        maximize=model.maximize,
        row_names=[model.row_names[i] for i in rows],
        column_names=[model.column_names[j] for j in columns],
    )


def test_every_kind_of_change_gets_the_verdict_of_highs(rng):
    statuses, restarts = set(), 0
    for _ in range(60):
        model = named(random_model(rng))
        start = pf.solve(model)
        for serial in range(6 if start.basis else 0):
            other = changed(rng, model, serial)
            solution, (status, objective) = pf.solve(other, start=start), oracle(other)
            assert solution.status == status
            assert pf.verify(other, solution).passed
            statuses.add(status)
            if status == "optimal":
                assert_allclose(solution.objective, objective, atol=1e-7)
                assert_is_vertex(other, solution)
                model, start, restarts = other, solution, restarts + (solution.iterations == 0)
    assert len(statuses) == 3
    assert restarts > 80


@pytest.fixture
def transport(rng):
    A = sp.vstack([sp.kron(sp.eye(20), np.ones(30)), sp.kron(np.ones(20), sp.eye(30))])
    bounds = np.append(np.zeros(20), np.full(30, 2.0)), np.append(np.full(20, 4.0), [np.inf] * 30)
    return pf.Model(rng.uniform(1, 9, 600), A, *bounds)


def test_a_start_is_not_changed_and_can_be_pickled(transport, rng):
    start = pf.solve(transport)
    before = pickle.dumps(start)
    other = replace(transport, c=transport.c * rng.uniform(0.8, 1.2, 600))
    first, second = (pf.solve(other, start=start) for _ in range(2))
    assert (first.iterations, first.pivots) == (0, second.pivots)
    assert first.pivots > 0
    assert (first.x == second.x).all()
    assert pickle.dumps(start) == before
    for twin in (pickle.loads(before), copy.deepcopy(start), start.basis):
        assert_allclose(pf.solve(other, start=twin).objective, first.objective)
    assert pf.solve(transport, start=start).pivots == 0


def test_remembered_factors_are_dropped_if_the_matrix_was_written_to(transport):
    start = pf.solve(transport)
    transport.A.data[::3] *= 1.5
    assert_allclose(pf.solve(transport, start=start).objective, oracle(transport)[1])


def test_a_poor_start_falls_back_on_the_barrier(transport, monkeypatch):
    start = replace(pf.solve(replace(transport, maximize=True)), memory=None)
    monkeypatch.setattr(linear, "START_SHARES", (0, 1e-9))
    solution = pf.solve(transport, start=start)
    assert solution.iterations > 0
    assert_allclose(solution.objective, oracle(transport)[1])


def test_an_interior_point_is_a_start(transport):
    solution = pf.solve(transport, start=pf.solve(transport, pf.Options(crossover="off")))
    assert (solution.iterations, solution.warnings) == (0, ())
    assert_is_vertex(transport, solution)


@pytest.mark.parametrize("miss", [1e-13, 1e-10, 1e-9, 1e-6])
@pytest.mark.parametrize("tol", [None, 1e-4])
def test_a_start_does_not_change_a_verdict_on_the_edge(miss, tol):
    model, options = pf.Model([1, 2], [[1, 1], [1, 1]], [1, 0], [3, 2]), pf.Options(tol=tol)
    tight = replace(model, row_upper=[3, 1 - miss])
    assert pf.solve(tight, options, start=pf.solve(model)).status == pf.solve(tight, options).status


def test_a_start_that_does_not_fit(transport):
    stranger = pf.solve(pf.Model([1], column_names=["alone"]))
    infeasible = pf.solve(pf.Model([1], [[1]], row_upper=-1))
    for start, words in ((stranger, "no column of this model"), (infeasible, "neither")):
        solution = pf.solve(transport, start=start)
        assert solution.status == "optimal"
        assert words in solution.warnings[0]
    with pytest.raises(ValueError, match="1 columns for the model's 600"):
        pf.solve(transport, start=stranger.basis)
    with pytest.raises(ValueError, match="not used by method textbook"):
        pf.solve(transport, pf.Options(method="textbook"), start=stranger)
    with pytest.raises(TypeError, match="start must be"):
        pf.solve(transport, start=[0])


@pytest.mark.parametrize("miss", [1e-28, 1e-157])
def test_a_start_does_not_decide_whether_a_tiny_miss_is_forgiven(miss):
    model = pf.Model([-2, 2, 1], [[3, 1, 2], [2, -2, 2]], [-3, -1], [1, 0.2], upper=[9, 1, 3])
    changed = replace(model, row_upper=[-miss, 0.2])
    assert pf.solve(changed, start=pf.solve(model)).status == pf.solve(changed).status


def test_a_ray_from_updated_factors_that_fails_is_computed_afresh(monkeypatch):
    model = pf.Model([1, 2, 3], [[1, 1, 1], [1, -1, 0]], [3, -1], [np.inf, 1])
    start, check, offers = pf.solve(model), Checker.check, []

    def refuse_the_first(self, candidate):
        offers.append(candidate)
        return check(self, candidate) if len(offers) > 1 else Reply.REJECTED

    monkeypatch.setattr(Checker, "check", refuse_the_first)
    changed = replace(model, upper=0.5)
    found = pf.solve(changed, start=start)
    assert (found.status, found.iterations, len(offers)) == ("infeasible", 0, 2)
    assert pf.verify(changed, found).passed


def test_default_names_that_have_shifted(transport):
    start, A = pf.solve(transport), transport.A
    sides = transport.row_lower, transport.row_upper
    fewer_rows = pf.Model(transport.c, A[1:], *(side[1:] for side in sides))
    fewer_columns = pf.Model(transport.c[1:], A[:, 1:], *sides)
    for model, kind in ((fewer_rows, "rows"), (fewer_columns, "columns")):
        solution = pf.solve(model, start=start)
        assert_allclose(solution.objective, oracle(model)[1])
        (warning,) = solution.warnings
        assert "shifted" in warning
        assert warning.endswith(f"name the {kind}")
    assert pf.solve(transport, start=pf.solve(fewer_rows)).warnings == ()


@pytest.mark.parametrize("crossover", ["auto", "off"])
def test_a_stopped_run_keeps_its_start_and_measures_it_anew(transport, crossover):
    start = pf.solve(transport, pf.Options(crossover=crossover))
    dearer = replace(transport, c=2 * transport.c)
    stopped = pf.solve(dearer, pf.Options(time_limit=1e-9), start=start)
    assert stopped.status == "time_limit"
    assert (stopped.x == start.x).all()
    assert (stopped.basis is None) == (start.basis is None)
    assert_allclose(stopped.objective, 2 * start.objective)
    assert stopped.residuals.worst > 1e-3


def test_a_stopped_run_keeps_a_better_point_than_its_start(transport, monkeypatch):
    start = pf.solve(replace(transport, maximize=True), pf.Options(crossover="off"))
    monkeypatch.setattr(linear.LinearPlans, "from_start", lambda *_: [Stop(pf.Status.STALLED)])
    stopped = pf.solve(transport, pf.Options(max_iter=4), start=start)
    assert stopped.status == "iteration_limit"
    assert stopped.objective < start.objective / 2
