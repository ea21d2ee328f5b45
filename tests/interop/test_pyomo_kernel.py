"""Models built with `pyomo.kernel`, under both of Pyomo's interfaces."""

import numpy as np
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.contrib.solver.common.util import IncompatibleModelError

from pathfollow_cli.interop.pyomo import Pathfollow


@pytest.fixture(params=["classic", "newer"])
def solver(request):
    return pyo.SolverFactory("pathfollow") if request.param == "classic" else Pathfollow()


def square():
    """Maximise x + y over the unit square."""
    m = pmo.block()
    m.x, m.y = pmo.variable(lb=0, ub=1), pmo.variable(lb=0, ub=1)
    m.total = pmo.objective(m.x + m.y, sense=pmo.maximize)
    m.parts = pmo.block_list([pmo.block()])
    return m


def test_each_kind_of_linear_constraint(solver):
    m = square()
    m.dual, m.rc = (pmo.suffix(direction=pmo.suffix.IMPORT) for _ in range(2))
    m.z, m.limit = pmo.variable(), pmo.parameter(0.25)
    m.total.expr += 3 * m.z
    m.plain = pmo.constraint(m.x <= m.limit)
    m.parts[0].linear = pmo.linear_constraint([m.y], [2], ub=1)
    m.matrix = pmo.matrix_constraint(np.array([[1.0, 2.0]]), rhs=4, x=[m.x, m.z], sparse=False)
    m.total.expr += m.x
    m.off = pmo.sos1([m.x, m.y])
    m.off.deactivate()
    solver.solve(m)
    assert [m.x.value, m.y.value, m.z.value] == pytest.approx([0.25, 0.5, 1.875])
    duals = [m.dual[row] for row in (m.plain, m.parts[0].linear, m.matrix[0])]
    assert duals == pytest.approx([0.5, 0.5, 1.5])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda m: pmo.sos([m.x, m.y], level=3), "extra .* must be 1 or 2"),
        (lambda m: pmo.conic.quadratic(m.x, [m.y]), "is of type quadratic"),
        (lambda m: pmo.conic.rotated_quadratic(m.x, m.one, [m.one]), "rotated_quadratic"),
        (lambda m: pmo.conic.svec_psdcone([m.x, m.y, m.one]), "svec_psdcone"),
        (lambda m: pmo.constraint(m.x * m.y <= 0), "extra is nonlinear"),
    ],
)
@pytest.mark.parametrize("load", [True, False])
def test_anything_else_is_refused(solver, make, words, load):
    m = square()
    m.one = pmo.variable(value=1, fixed=True)
    m.parts[0].extra = make(m)
    with pytest.raises(IncompatibleModelError, match=words):
        solver.solve(m, load_solutions=load)


@pytest.mark.parametrize(
    ("make", "total"),
    [
        (lambda m: pmo.sos1([m.x, m.y]), 1),
        (lambda m: pmo.sos_dict({1: pmo.sos2([m.x, m.spare, m.y], [1, pmo.parameter(2), 3])}), 1),
        (lambda m: pmo.sos2([m.x, m.spare, m.y], [1, 3, 2]), 2),
        (lambda m: pmo.piecewise([0, 0.5, 1], [1, 0, 0.5], m.x, m.y), 1.5),
        (lambda m: pmo.piecewise([0, 0.5, 1], [1, 0, 0.5], m.x, m.y, repn="inc"), 1.5),
        (lambda m: pmo.constraint(m.x + m.y == 0.75 * m.whole), 1.5),
    ],
)
def test_sets_and_integers(solver, make, total):
    m = square()
    m.spare, m.whole = pmo.variable(), pmo.variable(domain=pmo.Integers)
    m.parts[0].extra = make(m)
    solver.solve(m)
    assert m.total() == pytest.approx(total)


def test_a_second_objective_is_refused(solver):
    m = square()
    m.parts[0].second = pmo.objective(m.x)
    with pytest.raises(ValueError, match="Multiple active objectives"):
        solver.solve(m)


def test_a_deactivated_model_is_refused(solver):
    for m in (square(), pyo.ConcreteModel()):
        m.deactivate()
        with pytest.raises(IncompatibleModelError, match="is deactivated"):
            solver.solve(m)


def test_only_suffixes_that_import_are_overwritten(solver):
    m = square()
    m.rc, m.notes = pmo.suffix(direction=pmo.suffix.EXPORT), pmo.suffix()
    m.rc[m.x] = m.notes[m.x] = 7
    solver.solve(m)
    assert (m.x.value, m.rc[m.x], m.notes[m.x]) == (1, 7, 7)
