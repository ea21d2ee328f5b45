import numpy as np
import pytest
import scipy.sparse as sp
from random_models import oracle, random_model

from pathfollow_cli import Model, Options, verify
from pathfollow_cli.continuous import solver, vertex
from pathfollow_cli.events import Pivoted, Reformulated
from pathfollow_cli.linalg.ordering._graph import Rows
from pathfollow_cli.presolve import fold, folding
from pathfollow_cli.presolve._colours import Colouring


@pytest.fixture(autouse=True)
def _however_small(monkeypatch):
    monkeypatch.setattr(folding, "LEAST_ENTRIES", 1)


def symmetric(model, rng, copies=3):
    """Copies in a ring, each with its neighbour's columns in some entries, and shuffled."""
    A = model.A.toarray()
    passed = A * (rng.random(A.shape) < 0.4)
    A = np.kron(np.eye(copies), A - passed) + np.kron(np.roll(np.eye(copies), 1, 0), passed)
    rows, columns = map(rng.permutation, A.shape)
    return Model(
        np.tile(model.c, copies)[columns],
        A[rows][:, columns],
        *(np.tile(bounds, copies)[rows] for bounds in (model.row_lower, model.row_upper)),
        *(np.tile(bounds, copies)[columns] for bounds in (model.lower, model.upper)),
        maximize=model.maximize,
    )


def numbered(keys):
    numbers = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def plain_refinement(model):
    graph = sp.block_array([[None, model.A.T], [model.A, None]]).toarray()
    colours = numbered(
        [
            *zip(model.c, model.lower, model.upper, strict=True),
            *zip(model.row_lower, model.row_upper, strict=True),
        ]
    )
    for _ in colours:
        colours = numbered(
            (own, *sorted((colours[k], line[k]) for k in np.flatnonzero(line)))
            for own, line in zip(colours, graph, strict=True)
        )
    return colours


def test_colours_match_plain_refinement(rng):
    for _ in range(60):
        m, n = rng.integers(1, 9, 2)
        A = rng.choice([0, 0, 0, 1, 1, 2], (m, n))
        model = symmetric(Model(rng.choice([0.0, -0.0, 1], n), A, row_upper=1), rng, 2)
        colouring, right = Colouring(model), plain_refinement(model)
        assert colouring.refine(model.A, Rows(model.A), np.inf, np.inf)
        assert (numbered(colouring.colours), colouring.classes) == (right, max(right) + 1)


def test_a_long_chain_folds_in_the_middle():
    A = sp.diags_array([1.0, 1.0], offsets=[0, 1], shape=(3000, 3001))
    model = Model(np.ones(3001), A, row_lower=1)
    colouring = Colouring(model)
    assert colouring.refine(model.A, Rows(model.A), np.inf, 12 * model.A.nnz)
    assert colouring.classes == 3001


def test_one_different_number_breaks_a_symmetry():
    A = np.array([[1, 2], [2, 1.0]])
    assert fold(Model([1, 1], A, row_lower=1))
    assert not fold(Model([1, 1 + 1e-15], A, row_lower=1))
    assert not fold(Model([1, 1], A, row_lower=1, upper=[5, 6]))
    assert not fold(Model([1, 1], A + np.diag([0, 1e-15]), row_lower=1))


def test_entries_that_cancel_leave_nothing():
    A = sp.csr_array([[0.1, 0.2, -0.3, 1e-20]])
    assert folding._summed(A, np.array([0, 0, 0, 1])).toarray().tolist() == [[0, 1e-20]]


@pytest.mark.parametrize("crossover", ["on", "off"])
def test_every_verdict_unfolds(rng, crossover):
    statuses = []
    cones = [Model(-np.ones(12), rng.normal(size=(5, 12)), 1, 1) for _ in range(10)]
    for part in [*cones, *(random_model(rng) for _ in range(100))]:
        model, events = symmetric(part, rng), []
        solution = solver.run(model, Options(crossover=crossover), events.append)
        status, objective = oracle(model)
        assert solution.status == status
        assert objective is None or solution.objective == pytest.approx(objective, abs=1e-6)
        assert verify(model, solution).passed
        if any(isinstance(event, Reformulated) and "folded" in event.how for event in events):
            statuses.append(status)
    assert set(statuses) == {"optimal", "infeasible", "unbounded"}


def test_a_push_on_the_folded_model_moves_a_whole_class(rng, monkeypatch):
    part = Model(np.zeros(30), rng.random((5, 30)), 1, 1)

    def pushes():
        model, events = symmetric(part, np.random.default_rng(0), copies=8), []
        assert verify(model, solver.run(model, Options(), events.append)).passed
        return sum(event.pushes for event in events if isinstance(event, Pivoted))

    with_the_folded_model = pushes()
    monkeypatch.setattr(vertex, "WELL_FOLDED", 0)
    assert with_the_folded_model < pushes() / 4
