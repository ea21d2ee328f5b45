import pyomo.environ as pyo
import pytest
from pyomo import dae, gdp, mpec, network
from pyomo.contrib.solver.common import util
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


def with_marked_sos(m):
    m.sosno = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.sosno[m.v[1]] = m.sosno[m.v[2]] = 1


def with_derivative(m):
    m.t = dae.ContinuousSet(bounds=(0, 1))
    m.level = pyo.Var(m.t)
    m.rate = dae.DerivativeVar(m.level)


def with_arc(m):
    m.source, m.sink = network.Port(initialize={"f": m.x}), network.Port(initialize={"f": m.y})
    m.pipe = network.Arc(source=m.source, destination=m.sink)


def with_domain(domain):
    return lambda m: setattr(m.x, "domain", domain)


def with_part(make):
    return lambda m: m.part.add_component("extra", make(m))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (with_domain(pyo.RangeSet(0, 0) | pyo.RangeSet(2, 3, 0)), "domain of x"),
        (with_domain(pyo.RangeSet(0, 4, 2)), "domain of x"),
        (with_domain(pyo.Any), "domain of x"),
        (lambda m: m.off.activate(), "off is nonlinear"),
        (lambda m: m.cost.set_value(m.x + abs(m.y)), "cost is nonlinear"),
        (lambda m: m.cost.set_value(m.x**3), "cost is nonlinear"),
        (with_part(lambda m: pyo.LogicalConstraint(expr=~m.flag)), "LogicalConstraint"),
        (with_part(lambda m: pyo.SOSConstraint(var=m.v, sos=3)), "extra .* must be 1 or 2"),
        (with_part(lambda m: gdp.Disjunction(expr=[[m.x <= 1], [m.y <= 1]])), "Disjunct"),
        (with_part(lambda _: gdp.Disjunct()), "Disjunct"),
        (
            with_part(lambda m: mpec.Complementarity(expr=mpec.complements(m.x >= 0, m.y >= 0))),
            "Complementarity",
        ),
        (with_marked_sos, "sosno declares special ordered sets"),
        (with_derivative, "DerivativeVar"),
        (with_arc, "pipe is of type Arc"),
    ],
)
@pytest.mark.parametrize("interface", [solve, Pathfollow().solve], ids=["classic", "newer"])
def test_what_a_model_cannot_state_is_refused(change, words, interface):
    m = blend()
    m.flag, m.v = pyo.BooleanVar(), pyo.Var([1, 2], bounds=(0, 1))
    change(m)
    with pytest.raises(IncompatibleModelError, match=words):
        interface(m)
    assert m.y.value is None


def test_two_objectives_and_an_abstract_model_are_refused():
    m = blend()
    m.part.second = pyo.Objective(expr=m.x)
    with pytest.raises(ValueError, match="Multiple active objectives"):
        solve(m)
    with pytest.raises(IncompatibleModelError, match="is abstract"):
        solve(pyo.AbstractModel())


def test_what_a_transformation_has_made_linear_is_accepted():
    m = blend()
    with_derivative(m)
    with_arc(m)
    m.growth = pyo.Constraint(m.t, rule=lambda m, t: m.rate[t] == m.x)
    m.level[0].fix(0)
    m.area = dae.Integral(m.t, wrt=m.t, rule=lambda m, t: m.level[t])
    m.choice = gdp.Disjunction(expr=[[m.x <= 1], [m.x >= 2]])
    m.choice.disjuncts[0].indicator_var.fix(False)
    m.choice.disjuncts[1].indicator_var.fix(True)
    m.x.setub(9)
    for name in ("network.expand_arcs", "dae.finite_difference", "gdp.bigm"):
        pyo.TransformationFactory(name).apply_to(m)
    pyo.assert_optimal_termination(solve(m))
    assert [m.x.value, m.y.value, m.level[1].value] == pytest.approx([5, 5, 5])


@pytest.mark.parametrize("interface", [solve, Pathfollow().solve], ids=["classic", "newer"])
def test_a_variable_whose_coefficients_are_all_zero_gets_a_value(interface):
    m = blend()
    m.idle, m.unused = pyo.Var(range(4), bounds=(2, 3)), pyo.Var()
    m.zero = pyo.Param(initialize=0, mutable=True)
    m.cost.expr += m.zero * m.idle[0] + m.zero * m.idle[1] ** 2
    m.more = pyo.Constraint(expr=m.x + 0 * m.idle[2] + m.idle[3] - m.idle[3] <= 9)
    interface(m)
    assert all(2 <= v.value <= 3 and m.rc[v] == 0 and not v.stale for v in m.idle.values())
    assert (pyo.value(m.cost), m.unused.value) == (32, None)
    m.idle[2].setlb(4)
    assert solve(m).solver.termination_condition == pyo.TerminationCondition.infeasible


@pytest.mark.parametrize("solver_io", ["lp", "nl", "python", None])
def test_solver_io_is_accepted(solver_io):
    """The first two lines are how oemof.solph makes its solver."""
    m, solver = blend(), pyo.SolverFactory("pathfollow", solver_io=solver_io)
    solver.options["tol"] = 1e-9
    assert solver.solve(m).problem.upper_bound == pytest.approx(32)
    assert solve(m, solver_io=solver_io).problem.upper_bound == pytest.approx(32)


def test_with_no_optimum_the_newer_interface_raises_and_the_classic_one_returns():
    m, lenient = blend(), {"raise_exception_on_nonoptimal_result": False}
    solve(m)
    m.y.setub(5)
    with pytest.raises(util.NoFeasibleSolutionError):
        Pathfollow().solve(m, **lenient)
    loader = Pathfollow().solve(m, load_solutions=False, **lenient).solution_loader
    for ask, error in (
        (loader.load_solution, util.NoSolutionError),
        (loader.get_duals, util.NoDualsError),
        (loader.load_import_suffixes, util.NoDualsError),
        (loader.get_reduced_costs, util.NoReducedCostsError),
    ):
        with pytest.raises(error) as caught:
            ask()
        assert caught.type is error
    m.dual[m.demand] = 4
    assert solve(m).solver.termination_condition == pyo.TerminationCondition.infeasible
    assert (len(m.dual), m.x.stale) == (0, True)


def test_an_unknown_option_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"mipgap is not an option.* time_limit, tol"):
        solve(blend(), options={"mipgap": 0.1})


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
