import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.util import IncompatibleModelError, NoOptimalSolutionError

from pathfollow_cli.interop.pyomo import Pathfollow


def blend(sense=pyo.minimize):
    """The optimum is x = 4, y = 6, z = -1, with a cost of 32."""
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = pyo.Var(bounds=(0, 4)), pyo.Var(within=pyo.NonNegativeReals), pyo.Var()
    m.fixed, m.price = pyo.Var(within=pyo.Integers), pyo.Param(initialize=3, mutable=True)
    m.fixed.fix(1)
    m.cost = pyo.Objective(expr=int(sense) * (2 * m.x + m.price * m.y + m.z + 7), sense=sense)
    m.demand = pyo.Constraint(expr=(11, m.fixed * m.x + m.y + 1, 50))
    m.part = pyo.Block()
    m.part.link = pyo.Constraint(expr=m.y - m.z == 7)
    m.off = pyo.Constraint(expr=m.x**2 <= -1)
    m.off.deactivate()
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return m


def solve(m, **settings):
    return pyo.SolverFactory("pathfollow").solve(m, **settings)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("deferred", [False, True])
def test_values_and_the_signs_of_duals(sense, deferred, capfd):
    m, sign = blend(sense), int(sense)
    results = solve(m, load_solutions=not deferred)
    pyo.assert_optimal_termination(results)
    if deferred:
        assert m.x.value is None
        m.solutions.load_from(results)
    assert results.problem.upper_bound == pytest.approx(sign * 32)
    assert [m.x.value, m.y.value, m.z.value] == pytest.approx([4, 6, -1])
    assert [m.dual[m.demand], m.dual[m.part.link], m.rc[m.x]] == pytest.approx(
        [4 * sign, -sign, -2 * sign]
    )
    assert capfd.readouterr() == ("", "")


def test_infeasible_and_unbounded():
    m = blend()
    m.y.setub(5)
    assert solve(m).solver.termination_condition == pyo.TerminationCondition.infeasible
    with pytest.raises(NoOptimalSolutionError):
        Pathfollow().solve(m)
    m = blend()
    m.part.deactivate()
    assert solve(m).solver.termination_condition == pyo.TerminationCondition.unbounded
    assert m.x.value is None


def test_limits():
    results = solve(blend(), options={"max_iter": 0, "presolve": False})
    assert results.solver.termination_condition == pyo.TerminationCondition.maxIterations
    results = solve(blend(), timelimit=0, options={"presolve": False})
    assert results.solver.termination_condition == pyo.TerminationCondition.maxTimeLimit


def test_the_newer_interface_with_no_objective():
    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    m.row = pyo.Constraint(expr=2 * m.x == 3)
    assert Pathfollow().solve(m).solution_loader.get_vars([m.x])[m.x] == pytest.approx(1.5)


def test_integers_and_nonlinear_constraints_are_refused():
    integer, nonlinear, logical, ordered = (blend() for _ in range(4))
    integer.x.domain = pyo.Binary
    nonlinear.off.activate()
    logical.flag = pyo.BooleanVar()
    logical.rule = pyo.LogicalConstraint(expr=~logical.flag)
    ordered.v = pyo.Var([1, 2], bounds=(0, 1))
    ordered.sos = pyo.SOSConstraint(var=ordered.v, sos=1)
    for m, words in (
        (integer, "x is not continuous"),
        (nonlinear, "off is nonlinear"),
        (logical, "LogicalConstraint"),
        (ordered, "SOSConstraint"),
    ):
        with pytest.raises(IncompatibleModelError, match=words):
            solve(m)


def test_sets_and_named_expressions_are_accepted():
    m = pyo.ConcreteModel()
    m.i = pyo.RangeSet(3)
    m.j = pyo.Set(initialize=[1])
    m.x = pyo.Var(m.i, bounds=(1, 2))
    m.total = pyo.Expression(expr=sum(m.x.values()))
    m.cost = pyo.Objective(expr=m.total)
    assert Pathfollow().solve(m).incumbent_objective == pytest.approx(3)


def test_a_changed_model_restarts_and_the_log_is_shown(capfd):
    m, solver = blend(), pyo.SolverFactory("pathfollow")
    solver.solve(m)
    m.price = 0.5
    m.more = pyo.Constraint(expr=m.y <= 9)
    solver.solve(m, tee=True, report_timing=True)
    assert (m.x.value, m.y.value) == (1, 9)
    shown = capfd.readouterr().out
    assert "from the start" in shown
    assert "translate" in shown


def test_a_quadratic_objective():
    m = blend()
    m.cost.expr += (m.x - m.y) ** 2 + m.x**2
    solve(m)
    assert [m.x.value, m.y.value, m.dual[m.demand]] == pytest.approx([4, 6, 8])
    m.cost.expr = m.x * m.y
    with pytest.raises(IncompatibleModelError, match=r"not convex.*column 'x'"):
        solve(m)
