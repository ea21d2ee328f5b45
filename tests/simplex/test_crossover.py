"""From the barrier's optimum to a vertex, and what is left when that is cut short."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from last_bit import permuted
from random_models import oracle, random_model
from vertices import assert_is_vertex, highs_from_basis

from pathfollow_cli import verify
from pathfollow_cli.continuous import linear
from pathfollow_cli.continuous.solver import run
from pathfollow_cli.events import Pivoted, Pivoting, Restarted
from pathfollow_cli.formats import read
from pathfollow_cli.model import Model
from pathfollow_cli.options import CHAPTER_METHODS, Options
from pathfollow_cli.path.default import stopping
from pathfollow_cli.proof.optimality import Assessment
from pathfollow_cli.simplex import crossover
from pathfollow_cli.simplex._lp import LinearProgram
from pathfollow_cli.simplex._units import take_data
from pathfollow_cli.simplex.method import tighten
from pathfollow_cli.simplex.work_limit import WorkLimit
from pathfollow_cli.solution import Status


def transport(rng, p, q, prices=4):
    """Few distinct costs, so that the optimal face is large."""
    flows = rng.integers(0, 5, p * q)
    A = sp.vstack([sp.kron(sp.eye(p), np.ones((1, q))), sp.kron(np.ones((1, p)), sp.eye(q))])
    return Model(rng.integers(0, prices, p * q), A, A @ flows, A @ flows)


@pytest.mark.parametrize("presolve", [True, False])
def test_small_degenerate_models_end_on_a_vertex(presolve, rng):
    for _ in range(100):
        model = random_model(rng, largest=20)
        solution = run(model, Options(presolve=presolve))
        if solution.status == "optimal":
            assert_is_vertex(model, solution)
            assert highs_from_basis(model, solution.basis)[:2] == ("Optimal", 0)


@pytest.mark.parametrize("prices", [1, 4, 1000])
def test_a_network_has_a_whole_and_sparse_optimum(prices, rng):
    model = transport(rng, 40, 50, prices)
    solution = run(model, Options())
    assert solution.objective == round(oracle(model)[1])
    assert not (np.append(solution.x, solution.duals) % 1).any()
    assert np.count_nonzero(solution.x) < 90


@pytest.mark.parametrize(
    ("rounding_bounds", "steps_left", "more_steps", "crossovers"),
    [([2], 9, 1, 0), ([2, 2], 9, 1, 1), ([1e6], 9, 0, 1), ([2], 1, 1, 0), ([2], 0, 0, 1)],
)
def test_off_tries_one_step_on_a_point_that_is_nearly_certain(
    rounding_bounds, steps_left, more_steps, crossovers, rng, monkeypatch
):
    model, options, events = transport(rng, 10, 12), Options(crossover="off"), []
    plain, real, of_objective = run(model, options), Assessment.rounding_bounds, {}

    def planted(self, tol):
        if len(of_objective) < len(rounding_bounds):
            of_objective.setdefault(self.objective, rounding_bounds[len(of_objective)])
        return real(self, tol) + of_objective.get(self.objective, 0)

    monkeypatch.setattr(Assessment, "rounding_bounds", planted)
    solution = run(model, replace(options, max_iter=plain.iterations + steps_left), events.append)
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(plain.objective)
    assert solution.iterations == plain.iterations + more_steps
    assert sum(isinstance(event, Pivoted) for event in events) == crossovers


def test_off_gives_the_middle_of_a_tie():
    tie = Model([1, 1], [[1, 1]], 1, 1)
    interior = run(tie, Options(crossover="off", presolve=False))
    assert (interior.basis, interior.pivots) == (None, 0)
    assert interior.x == pytest.approx([0.5, 0.5], abs=0.1)
    assert sorted(run(tie, Options(presolve=False)).x) == [0, 1]


@pytest.mark.parametrize("method", CHAPTER_METHODS)
def test_the_chapters_methods_cross_over_only_when_asked(method):
    tie = Model([1, 1], [[1, 1]], row_upper=1, maximize=True)
    assert run(tie, Options(method=method)).basis is None
    assert_is_vertex(tie, run(tie, Options(method=method, crossover="on")))


def test_the_budget_leaves_the_interior_optimum(rng, monkeypatch):
    monkeypatch.setattr(linear, "BUDGET_RATIO", 0)
    monkeypatch.setattr(linear, "LEAST_BUDGET", 0)
    model = transport(rng, 10, 12)
    solution = run(model, Options())
    assert (solution.status, solution.basis) == ("optimal", None)
    assert "not a vertex" in solution.message
    assert verify(model, solution).passed
    assert_is_vertex(model, run(model, Options(crossover="on")))


@pytest.mark.parametrize(("crossover", "status"), [("auto", "optimal"), ("on", "interrupted")])
def test_an_interrupted_crossover_keeps_the_optimum(crossover, status, rng):
    model = transport(rng, 10, 12)
    solution = run(model, Options(crossover=crossover), lambda event: isinstance(event, Pivoting))
    assert (solution.status, solution.basis) == (status, None)
    assert verify(model, replace(solution, status=Status.OPTIMAL)).passed


def test_the_simplex_method_finishes_a_stalled_barrier(rng, monkeypatch):
    monkeypatch.setattr(stopping, "COLLAPSED", 1e6)
    model, events = transport(rng, 10, 12, prices=50), []
    solution = run(model, Options(), events.append)
    assert_is_vertex(model, solution)
    assert solution.objective == round(oracle(model)[1])
    (restart,) = (event for event in events if isinstance(event, Restarted))
    assert "simplex" in restart.reason


@pytest.mark.parametrize("method", ["auto", "simplex"])
def test_results_repeat_exactly(method, rng):
    model = transport(rng, 30, 30)
    first, second = (run(model, Options(method=method)) for _ in range(2))
    assert first.pivots == second.pivots
    assert (first.x.tobytes(), first.duals.tobytes()) == (
        second.x.tobytes(),
        second.duals.tobytes(),
    )


def testtightening_does_not_chase_the_rounding_of_its_updates(models, rng, monkeypatch):
    """ganges has hundreds of reduced costs of 0, and a few of 1e-15 that are not."""
    model, pivots = read(models / "netlib/ganges.mps.gz"), []

    def counted(simplex, check):
        before = simplex.tableau.pivots
        status = tighten(simplex, check)
        pivots.append(simplex.tableau.pivots - before)
        return status

    monkeypatch.setattr("pathfollow_cli.continuous.vertex.tighten", counted)
    for _ in range(12):
        assert run(permuted(rng, model), Options()).basis
    assert np.mean(pivots) < 50


@pytest.mark.parametrize("extra", [0, 1], ids=["primal pushes", "dual pushes"])
def test_the_work_on_a_chain_grows_with_its_length(extra, monkeypatch):
    spent, spend = [], WorkLimit.spend
    monkeypatch.setattr(WorkLimit, "spend", lambda *args: (spent.append(args[1]), spend(*args)))

    def work(n):
        A = sp.diags_array([1.0, 1.0], offsets=[0, 1], shape=(n - 1, n))
        spent.clear()
        solution = run(Model(np.ones(n), A, row_lower=1), Options(crossover="on"))
        assert solution.objective == n // 2
        return sum(spent)

    assert work(30_000 + extra) < 20 * work(3000 + extra)


def test_a_first_basis_is_not_left_nearly_singular():
    """Every pivot of this one is half of its column, and yet its inverse has an entry of 2⁵⁹."""
    A = sp.csc_array(sp.diags_array([1.0, -2.0], offsets=[0, 1], shape=(60, 60)))
    model, lp = Model(np.zeros(60), A, 0, 0, -1, 1), LinearProgram()
    lp.take_matrix(model.A, np.full(120, -1, np.int32), np.ones(120))
    take_data(lp, model)
    lp.begin(False)
    basic = lp.tableau.arrays().basic
    basic[:] = np.arange(60)
    lp.tableau.refactorize()
    crossover._condition(lp.tableau)
    assert np.linalg.cond(np.hstack([A.toarray(), -np.eye(60)])[:, basic]) < 100
    assert np.count_nonzero(basic < 60) == 59
