"""Peers confirm each set, rebuilt from the model by the names of its members."""

import re
import shutil
import subprocess
import tempfile
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from highs import loaded, outcome
from random_models import disguised, oracle, random_model

from pathfollow_cli import Options, dispatch, formats
from pathfollow_cli.explanation import search
from pathfollow_cli.explanation.budget import Budget
from pathfollow_cli.explanation.conflict import Conflict
from pathfollow_cli.explanation.explain import explain
from pathfollow_cli.explanation.irreducibility import proven_necessary
from pathfollow_cli.model import Model
from pathfollow_cli.proof.certificates import ray_evidence
from pathfollow_cli.proof.optimality import Evaluator
from pathfollow_cli.solution import Solution, Status

INF = np.inf
# x1 + x2 <= 1 conflicts with each of the other two rows.
TWO_CONFLICTS = Model([0, 0], [[1, 1], [1, 0], [0, 1]], [-INF, 2, 3], [1, INF, INF])
# cplex2 is left out, as it is feasible within HiGHS's tolerance.
NETLIB = """bgdbg1 bgetam bgindy bgprtr box1 ceria3d chemcom cplex1 ex72a ex73a forest6 galenet gosh
gran greenbea itest2 itest6 klein1 klein2 klein3 mondou2 pang pilot4i qual reactor refinery vol1
woodinfe"""


class Peer:
    def __init__(self, model, members):
        where = {("row", name): i for i, name in enumerate(model.row_names)}
        where |= {("column", name): j for j, name in enumerate(model.column_names)}
        A, unit = model.A.tocsr(), sp.eye_array(len(model.c), format="csr")
        normals, self.limits = [], []
        for member in members:
            at, is_row = where[member.kind, member.name], member.kind == "row"
            value = getattr(model, "row_" * is_row + member.side)[at]
            assert value == member.value
            normals.append((A if is_row else unit)[[at], :])
            self.limits.append((value, INF) if member.side == "lower" else (-INF, value))
        G = sp.vstack(normals, format="csc")
        self.G = G[:, np.diff(G.indptr) > 0]

    def confirms(self, *, is_feasible, without=None):
        """Where the points lie far out HiGHS can miss them, so exact arithmetic decides."""
        (_, n), (lower, upper) = self.G.shape, np.array(self.limits).T.copy()
        if without is not None:
            lower[without], upper[without] = -INF, INF
        if n == 0:
            return ((lower <= 0) & (upper >= 0)).all() == is_feasible
        system = Model(np.zeros(n), self.G, lower, upper, lower=-INF)
        if outcome(loaded(system))[0] == ("Optimal" if is_feasible else "Infeasible"):
            return True
        return is_exactly_feasible(system) == is_feasible


def is_exactly_feasible(model):
    if not shutil.which("glpsol"):
        pytest.skip("glpsol is not installed")
    with tempfile.TemporaryDirectory() as folder:
        formats.write(model, path := Path(folder, "system.mps"))
        command = ["glpsol", "--freemps", path, "--nopresol", "--xcheck"]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    verdicts = re.findall("OPTIMAL SOLUTION FOUND|PROBLEM HAS NO FEASIBLE SOLUTION", log)
    return verdicts[-1].startswith("OPTIMAL")


def assert_irreducible(model, found):
    assert (found.status, found.irreducible) == (Status.INFEASIBLE, True), found.message
    peer = Peer(model, found.members)
    assert peer.confirms(is_feasible=False)
    assert all(peer.confirms(is_feasible=True, without=k) for k in range(len(found.members)))


@pytest.mark.parametrize("name", NETLIB.split())
def test_netlib(name, models):
    model = formats.read(models / "infeasible" / f"{name}.mps.gz")
    assert_irreducible(model, explain(model, threads=1))


@pytest.mark.parametrize("name", ["qual", "vol1"])
def test_a_shallow_conflict_in_any_order(name, models, rng):
    model = formats.read(models / "infeasible" / f"{name}.mps.gz")
    rows, columns = map(rng.permutation, model.A.shape)
    bounds = (
        model.row_lower[rows],
        model.row_upper[rows],
        model.lower[columns],
        model.upper[columns],
    )
    shuffled = Model(model.c[columns], model.A[rows][:, columns], *bounds)
    assert_irreducible(shuffled, explain(shuffled, threads=1))


def test_a_conflict_below_the_usual_tolerance(models):
    model = formats.read(models / "infeasible" / "cplex2.mps.gz")
    found = explain(model, threads=1)
    assert (found.status, found.irreducible) == (Status.INFEASIBLE, True), found.message


def check_random_model(rng, disguise):
    plain = random_model(rng)
    model = disguised(rng, plain, digits=2) if disguise else plain
    found = explain(model)
    assert found.status == oracle(plain)[0]
    if found.status is Status.INFEASIBLE:
        assert_irreducible(model, found)
    elif found.status is Status.UNBOUNDED:
        d = np.array([found.ray.get(name, 0) for name in model.column_names])
        assert ray_evidence(Evaluator(model), d).is_proof
    return found.status


def test_random_models(rng):
    statuses = [check_random_model(rng, disguise=k % 2) for k in range(150)]
    assert min(map(statuses.count, ("optimal", "infeasible", "unbounded"))) >= 5


def test_the_deletion_filter_alone_suffices(rng, monkeypatch):
    monkeypatch.setattr(search, "vertex_conflict", lambda *_: None)
    monkeypatch.setattr(search, "proven_necessary", lambda *_: ())
    assert_irreducible(TWO_CONFLICTS, explain(TWO_CONFLICTS))
    assert [check_random_model(rng, disguise=False) for _ in range(120)].count("infeasible") >= 5


def test_a_member_without_a_verdict_is_not_called_needed(monkeypatch):
    first = iter([search.Budget.solve])

    def solve(*arguments, **_):
        return next(first, lambda *_: Solution(Status.STALLED))(*arguments)

    monkeypatch.setattr(search.Budget, "solve", solve)
    monkeypatch.setattr(search, "proven_necessary", lambda *_: ())
    found = explain(TWO_CONFLICTS)
    assert (found.irreducible, found.stopped) == (False, Status.STALLED)


def test_the_barrier_decides_what_the_simplex_method_leaves_open(monkeypatch):
    run, methods = dispatch.run, []

    def without_simplex(model, options, *more):
        methods.append(options.method)
        if options.method == "simplex":
            return Solution(Status.STALLED)
        return run(model, options, *more)

    monkeypatch.setattr(dispatch, "run", without_simplex)
    monkeypatch.setattr(search, "proven_necessary", lambda *_: ())
    assert_irreducible(TWO_CONFLICTS, explain(TWO_CONFLICTS))
    assert "simplex" in methods


def test_tied_conflicts_need_no_deletion():
    """Each of 30 equal floors conflicts with the one cap."""
    model = Model([0], np.ones((30, 1)), 2, upper=1)
    steps = []
    assert_irreducible(model, explain(model, progress=steps.append))
    assert "deletion" not in {progress.step for progress in steps}


def test_a_member_that_is_not_needed_is_never_proven_necessary():
    """x1 - x2 >= 1 is stated twice, once with a rounded factor, against x1 - x2 <= 0."""
    model = Model([0, 0], [[0.3, -0.1 * 3], [1, -1], [1, -1]], [0.3, 1, -INF], [INF, INF, 0], -INF)
    for y, needed in (([1, 0.7, -1], []), ([0, 1, -1], [2, 3])):
        conflict = Conflict.proven_by(model, np.array(y, float))
        doubtful = conflict.members[:2]
        assert np.concatenate(list(proven_necessary(conflict, doubtful))).tolist() == needed


def test_a_shallow_conflict_gives_way_to_a_deep_one():
    model = Model([0, 0], np.eye(2), [1 + 1e-7, 5], upper=1)
    budget = Budget(Options(), lambda: False)
    shrinking = search.Search(model, search.Farkas(np.array([1.0, 0])), budget, lambda _: None)
    shrinking.run()
    assert shrinking.conflict.system.row_names == ["r2"]


def test_a_long_chain_needs_no_solve_for_each_member():
    n = 2000
    A = sp.eye_array(n - 1, n, k=1) - sp.eye_array(n - 1, n)
    steps = []
    found = explain(Model(np.zeros(n), A, 1, upper=n - 1.5), progress=steps.append)
    assert (len(found.members), found.irreducible) == (n + 1, True)
    assert "deletion" not in {progress.step for progress in steps}


def test_stopping_anywhere_claims_only_what_is_shown():
    outcomes = set()
    for patience in count():
        polls = count()
        found = explain(TWO_CONFLICTS, should_stop=lambda: next(polls) >= patience)  # noqa: B023
        if found.irreducible:
            break
        outcomes.add((found.status, found.stopped))
        assert not found.members or Peer(TWO_CONFLICTS, found.members).confirms(is_feasible=False)
    assert outcomes == {(Status.INTERRUPTED, None), (Status.INFEASIBLE, Status.INTERRUPTED)}
    assert_irreducible(TWO_CONFLICTS, found)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"lower": [0, 2], "upper": 1}, ["x2 lower", "x2 upper"]),
        ({"lower": [INF, 0], "upper": 1}, ["x1 lower"]),
        ({"upper": [1, -INF]}, ["x2 upper"]),
        ({"row_lower": [2, 0], "row_upper": 1}, ["r1 lower", "r1 upper"]),
        ({"row_lower": [0, 2], "row_upper": 1}, ["r2 lower"]),
        ({"row_lower": -1, "row_upper": [0, -2]}, ["r2 upper"]),
    ],
)
def test_crossed_bounds(changes, expected):
    found = explain(replace(Model([1, 1], [[1, 2], [0, 0]]), **changes))
    assert found.irreducible
    assert [f"{member.name} {member.side}" for member in found.members] == expected


def test_a_ray_is_shortened():
    """Any of x1 to x3 can rise together with x4."""
    found = explain(Model([1, 2, 9, 0], [[1, 1, 1, -1]], row_upper=1, maximize=True))
    assert found.ray == pytest.approx({"x3": 1, "x4": 1})
