"""Integers and special ordered sets, under both of Pyomo's interfaces."""

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import IncompatibleModelError, NoDualsError

from pathfollow_cli.interop.pyomo import Pathfollow

LENIENT = {"raise_exception_on_nonoptimal_result": False}


@pytest.fixture(params=["classic", "newer"])
def solver(request):
    return pyo.SolverFactory("pathfollow") if request.param == "classic" else Pathfollow()


def splitting(market):
    """It maximises, and its variables hold the solution."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(market.n), within=pyo.Binary, initialize=dict(enumerate(market.x.tolist())))
    m.gain = pyo.Objective(expr=-sum(market.c[j] * m.x[j] for j in m.x), sense=pyo.maximize)
    m.rows = pyo.ConstraintList()
    for row, side in zip(market.A, market.b, strict=True):
        m.rows.add(sum(row[j] * m.x[j] for j in m.x) == side)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def test_duals_are_those_with_the_integers_fixed(solver):
    m = pyo.ConcreteModel()
    m.k, m.x = pyo.Var(within=pyo.NonNegativeIntegers), pyo.Var(bounds=(0, None))
    m.cost = pyo.Objective(expr=m.k + 3 * m.x)
    m.need = pyo.Constraint(expr=2 * m.k + m.x >= 2.25)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solver.solve(m)
    assert (m.k.value, m.x.value, m.dual[m.need]) == (1, 0.25, 3)
    m.cost.expr += m.x**2
    with pytest.raises(IncompatibleModelError, match="quadratic"):
        solver.solve(m)


@pytest.mark.parametrize("form", ["SOS2", "DCC", "LOG", "BIGM_SOS1"])
@pytest.mark.filterwarnings("ignore")
def test_a_piecewise_function(solver, form):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, 9))
    shape = {"pw_pts": [0, 1, 2, 3, 4], "f_rule": [0, 4, 1, 5, 2], "pw_constr_type": "EQ"}
    m.curve = pyo.Piecewise(m.y, m.x, pw_repn=form, **shape)
    m.place, m.height = pyo.Constraint(expr=m.x == 2.5), pyo.Objective(expr=m.y)
    solver.solve(m)
    assert m.y.value == pytest.approx(3)


@pytest.mark.parametrize(("middle", "kind", "total"), [(0, 1, 3), (0, 2, 3), (1, 1, 1), (1, 2, 4)])
def test_a_fixed_member_keeps_its_place_in_a_set(solver, middle, kind, total):
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2, 3], bounds=(0, 1))
    m.x[2].fix(middle)
    m.total = pyo.Objective(expr=m.x[1] + m.x[2] + 3 * m.x[3], sense=pyo.maximize)
    m.group = pyo.SOSConstraint(var=m.x, sos=kind)
    m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solver.solve(m)
    assert (pyo.value(m.total), m.x[2] in m.rc) == (total, False)


def test_a_stopped_search_in_the_newer_interface(market):
    m, limit = splitting(market), {"solver_options": {"mip_max_nodes": 1}, **LENIENT}
    results = Pathfollow().solve(m, load_solutions=False, **limit)
    assert results.termination_condition is TerminationCondition.iterationLimit
    assert results.solution_status is SolutionStatus.noSolution
    assert results.incumbent_objective is None
    results = Pathfollow().solve(m, warmstart_discrete_vars=True, **limit)
    assert (results.solution_status, m.x[0].stale) == (SolutionStatus.feasible, False)
    assert results.objective_bound > results.incumbent_objective == -market.objective
    with pytest.raises(NoDualsError):
        results.solution_loader.get_duals()
    with pytest.warns(UserWarning, match="abs_gap is not used"):
        results = Pathfollow().solve(m, warmstart_discrete_vars=True, rel_gap=1, abs_gap=1, **limit)
    assert results.solution_status is SolutionStatus.optimal


@pytest.mark.parametrize("load", [True, False])
def test_a_stopped_search_in_the_classic_interface(market, load):
    m, solver = splitting(market), pyo.SolverFactory("pathfollow", options={"node_limit": 1})
    m.dual[m.rows[1]] = 7
    results = solver.solve(m, warmstart=True, load_solutions=load)
    assert results.solver.termination_condition == pyo.TerminationCondition.maxIterations
    assert results.problem.upper_bound > results.problem.lower_bound == -market.objective
    if not load:
        m.x.set_values(dict.fromkeys(m.x))
        m.solutions.load_from(results)
    assert (pyo.value(m.gain), m.x[0].stale, len(m.dual)) == (-market.objective, False, 0)
