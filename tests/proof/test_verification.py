import io
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from random_models import disguised, random_model

import pathfollow_cli as pf
from pathfollow_cli import formats
from pathfollow_cli.answers.answer import encode
from pathfollow_cli.answers.saved_answer import read_answer
from pathfollow_cli.continuous.solver import run
from pathfollow_cli.model import Model
from pathfollow_cli.options import METHODS, Options
from pathfollow_cli.proof.exact import ExactEvaluator, dot
from pathfollow_cli.proof.optimality import Evaluator, Position
from pathfollow_cli.solution import CrossedBounds, Farkas, Ray, Residuals, Solution, Status
from pathfollow_cli.verifier import verify

INF = np.inf
BAKERY = Model(
    [3, 5],
    [[3, 2], [0, 2], [1, 0]],
    row_upper=[18, 12, 4],
    constant=1,
    maximize=True,
    row_names=["oven", "flour", "shelf"],
    column_names=["bread", "cake"],
)
OPTIMUM = Solution(
    Status.OPTIMAL,
    objective=37.0,
    x=np.array([2.0, 6]),
    activities=np.array([18.0, 12, 2]),
    duals=np.array([1, 1.5, 0]),
    reduced_costs=np.zeros(2),
    residuals=Residuals(0, 0, 0),
)
CONFLICT = Model([0, 0], [[1, 1], [1, -1]], [-INF, 2], [1, INF])
OPEN = Model([-1, 0], [[1, -1]], row_upper=1)

either_arithmetic = pytest.mark.parametrize("exact", [False, True])


def infeasible(*y):
    return Solution(Status.INFEASIBLE, certificate=Farkas(np.array(y, float)))


def unbounded(x, d):
    return Solution(Status.UNBOUNDED, x=np.array(x, float), certificate=Ray(np.array(d, float)))


def failures(model, solution, **settings):
    report = verify(model, solution, **settings)
    assert report.passed == all(check.passed for check in report.checks)
    return {check.name: check.worst for check in report.checks if not check.passed}


def assert_saved_verdict_passes(model, options):
    solution = run(model, options)
    saved = read_answer(io.BytesIO(encode(model, solution, 0.0)), model).solution
    for exact in (False, True):
        report = verify(model, saved, exact=exact)
        assert report.passed == solution.status.is_verdict, (model, exact, report.fault)


@pytest.mark.parametrize("method", METHODS)
def test_exactly_the_verdicts_pass(method, cases, rng):
    files = sorted([*cases.glob("numerics/*.mps"), *cases.glob("textbook/*.lp")])
    models = [formats.read(path) for path in files]
    limits = {} if method == "simplex" else {"max_iter": 150}
    for model in models + [disguised(rng, random_model(rng)) for _ in range(20)]:
        assert_saved_verdict_passes(model, Options(method=method, **limits))


def test_the_certificates_of_the_reference_models_pass(models):
    for path in sorted(models.glob("infeasible/*.mps*")):
        assert_saved_verdict_passes(formats.read(path), Options(threads=1))


@either_arithmetic
@pytest.mark.parametrize("part", ["x", "activities", "duals", "reduced_costs"])
@pytest.mark.parametrize("change", [1e-5, -1e-5, 1e300, np.nan, INF])
def test_every_number_counts(part, change, exact):
    assert verify(BAKERY, OPTIMUM, exact=exact).passed
    for at in range(len(getattr(OPTIMUM, part))):
        vector = getattr(OPTIMUM, part).copy()
        vector[at] += change
        assert not verify(BAKERY, replace(OPTIMUM, **{part: vector}), exact=exact).passed


@either_arithmetic
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"objective": 37.00001}, {"objective": None}),
        ({"objective": np.nan}, {"objective": None}),
        ({"residuals": Residuals(0, 1e-3, 0)}, {"residuals": None}),
        ({"activities": np.array([18, 12, 2.1])}, {"activities": "shelf"}),
        ({"reduced_costs": np.array([0, -0.1])}, {"reduced_costs": "cake"}),
    ],
)
def test_a_restated_number_fails_only_its_own_check(changes, expected, exact):
    assert failures(BAKERY, replace(OPTIMUM, **changes), exact=exact) == expected


@either_arithmetic
@pytest.mark.parametrize(
    ("x", "duals", "check", "worst"),
    [
        ([0, 7.2], [1, 1.5, 0], "primal", "flour"),
        ([2, 6], [2, 0.5, -3], "dual", "shelf"),
        ([1, 6], [1, 1.5, 0], "gap", "oven"),
    ],
)
def test_a_consistent_answer_that_is_not_optimal(x, duals, check, worst, exact):
    x, duals = np.array(x, float), np.array(duals, float)
    solution = Solution(Status.OPTIMAL, BAKERY.c @ x + 1, x, duals=duals)
    assert failures(BAKERY, solution, exact=exact)[check] == worst
    assert f"row '{worst}'" in verify(BAKERY, solution, exact=exact).fault


def test_no_other_status_passes():
    proofs = (BAKERY, OPTIMUM), (CONFLICT, infeasible(-1, 1)), (OPEN, unbounded([0, 0], [1, 1]))
    for model, solution in proofs:
        passing = [s for s in Status if verify(model, replace(solution, status=s)).passed]
        assert passing == [solution.status]


@pytest.mark.parametrize(
    ("model", "solution", "fault"),
    [
        (BAKERY, replace(OPTIMUM, duals=None), "needs duals"),
        (BAKERY, replace(OPTIMUM, x=np.zeros(3)), "one value for each column"),
        (CONFLICT, replace(infeasible(-1, 1), objective=0.0), "cannot have an objective"),
        (OPEN, replace(unbounded([0, 0], [1, 1]), x=None), "needs primal values"),
        (OPEN, Solution(Status.INFEASIBLE, certificate=Ray(np.ones(2))), "kind of certificate"),
    ],
)
def test_a_verdict_has_its_own_parts(model, solution, fault):
    assert fault in verify(model, solution).fault


@either_arithmetic
@pytest.mark.parametrize(
    ("model", "solution", "expected"),
    [
        (CONFLICT, infeasible(-1e308, 1e308), {}),
        (CONFLICT, infeasible(-5e-324, 5e-324), {}),
        (CONFLICT, infeasible(-1, 1 + 1e-9), {"signs": "x1"}),
        (CONFLICT, infeasible(-2, 1), {"margin": None}),
        (CONFLICT, infeasible(0, 0), {"margin": None}),
        (OPEN, unbounded([0, 0], [1, 1 - 1e-9]), {"signs": "r1"}),
        (OPEN, unbounded([0, 0], [0, 1]), {"margin": None}),
        (OPEN, unbounded([2, 0], [1, 1]), {"primal": "r1"}),
        # Sizes that overflow, and products that underflow, must not hide an error.
        (OPEN, unbounded([1.5e308, 1e308], [1, 1]), {"primal": "r1"}),
        (Model([0], [[0], [0.01]], [0, 1]), infeasible(0.5, 5e-324), {"margin": None}),
    ],
)
def test_certificates(model, solution, expected, exact):
    assert failures(model, solution, exact=exact) == expected


def test_crossed_bounds():
    model = Model([0, 0], [[1, 1]], 0, 1, lower=[0, 2], upper=1)
    for rows, columns, expected in (
        ((), (1,), {}),
        ((), (0, 1), {"bounds": "x1"}),
        ((0,), (1,), {"bounds": "r1"}),
        ((), (), {"bounds": None}),
    ):
        solution = Solution(Status.INFEASIBLE, certificate=CrossedBounds(rows, columns))
        assert failures(model, solution) == expected


def test_exact_arithmetic_sees_what_rounding_hides():
    model, x = Model([0, 0], [[1, 1]], row_upper=1), np.array([1, 1e-20])
    assert Position(Evaluator(model), x).violations.tolist() == [0, 0, 0]
    assert Position(ExactEvaluator(model), x).violations.tolist() == [0, 0, 1e-20]


def test_exact_sums_agree_with_fractions(rng):
    def wild(*shape):
        numbers = rng.normal(size=shape) * 10.0 ** rng.integers(-30, 30, shape)
        return numbers * (rng.random(shape) < 0.7)

    A, c, x, y, bounds = wild(6, 8), wild(8), wild(8), wild(6), rng.normal(size=14)
    evaluator = ExactEvaluator(Model(c, A, bounds[8:], bounds[8:], bounds[:8], bounds[:8]))
    qA, qc, qx, qy, qb = map(np.vectorize(Fraction), (A, c, x, y, bounds))
    assert evaluator.values(x)[0][8:].tolist() == list(map(float, qA @ qx))
    assert evaluator.multipliers(c, y)[0][:8].tolist() == list(map(float, qc - qy @ qA))
    assert evaluator.farkas_margin(y, np.ones(14, bool)) == float(np.append(-qy @ qA, qy) @ qb)
    assert dot(c, x) == float(qc @ qx)
    assert dot(np.array([1e300]), np.array([-1e300])) == -INF


@pytest.mark.parametrize("convert", [np.ndarray.tolist, lambda part: part.astype(np.longdouble)])
def test_an_answer_may_be_stated_in_lists_or_long_doubles(convert):
    model = Model([1, 2], [[1, 1]], 3)
    found = pf.solve(model, pf.Options(ranging=True))
    parts = ("x", "duals", "activities", "reduced_costs")
    stated = replace(
        found,
        basis=pf.Basis(found.basis.columns.tolist(), found.basis.rows.tolist()),
        ranges=pf.Ranges(convert(found.ranges.costs), convert(found.ranges.rows)),
        **{name: convert(getattr(found, name)) for name in parts},
    )
    assert pf.verify(model, stated).passed
    assert not pf.verify(model, replace(stated, x=convert(found.x + 1))).passed
    for spoilt in (found.x + 5j, np.ma.array(found.x, mask=True), [10**400] * 2, {"x1": 3}):
        assert "real numbers" in pf.verify(model, replace(stated, x=spoilt)).fault
    clash = replace(model, upper=1)
    assert pf.verify(clash, pf.Solution(pf.Status.INFEASIBLE, certificate=Farkas([1]))).passed


@pytest.mark.parametrize("tol", [1e-4, 1e-9, 1e-10, 1e-12])
def test_an_optimum_that_misses_a_row_by_less_than_the_tolerance_passes_at_it(tol):
    model = pf.Model([1, 2], [[1, 1], [1, 1]], [1, -np.inf], [np.inf, 1 - tol / 2])
    solution = pf.solve(model, pf.Options(tol=tol))
    assert solution.status == "optimal"
    assert pf.verify(model, solution, tol=tol).fault == ""


@pytest.mark.parametrize(
    ("name", "tol"), [("infeasible/cplex2", 1e-10), ("netlib/israel", 1e-14), ("netlib/kb2", 1e-14)]
)
def test_an_optimum_passes_at_the_tolerance_of_its_solve(models, name, tol):
    model = pf.read(models / f"{name}.mps.gz")
    solution = pf.solve(model, pf.Options(tol=tol))
    assert solution.status == "optimal"
    assert pf.verify(model, solution, tol=tol).fault == ""
