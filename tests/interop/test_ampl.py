"""Pyomo writes the .nl file, runs the installed command, and reads its .sol file."""

import os
import subprocess
import sysconfig

import pytest

import pathfollow_cli as pf

pyo = pytest.importorskip("pyomo.environ")


@pytest.fixture(autouse=True)
def command_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


def solve(m, **options):
    return pyo.SolverFactory("asl:pathfollow").solve(m, options=options, load_solutions=False)


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.bread, m.cake = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, None))
    m.profit = pyo.Objective(expr=3 * m.bread + 5 * m.cake + 1, sense=pyo.maximize)
    m.oven = pyo.Constraint(expr=3 * m.bread + 2 * m.cake <= 18)
    m.flour = pyo.Constraint(expr=(1, 2 * m.cake, 13))
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


@pytest.mark.parametrize("sign", [1, -1])
def test_values_and_duals(m, sign):
    if sign < 0:
        m.profit.expr, m.profit.sense = -m.profit.expr, pyo.minimize
    m.solutions.load_from(results := solve(m, method="simplex", outlev=1))
    assert pyo.check_optimal_termination(results)
    assert (m.bread.value, m.cake.value) == pytest.approx((5 / 3, 6.5))
    assert (m.dual[m.oven], m.dual[m.flour]) == pytest.approx((sign, 1.5 * sign))


def test_integer_columns_and_sets(m):
    m.cake.domain, m.extra = pyo.Integers, pyo.Var([1, 2, 3], bounds=(0, 1))
    m.profit.expr += 3 * m.extra[1] + m.extra[2] + 4 * m.extra[3]
    m.neighbours = pyo.SOSConstraint(var=m.extra, sos=2)
    m.solutions.load_from(solve(m, mip_rel_gap=0))
    assert (m.cake.value, pyo.value(m.profit)) == (6, pytest.approx(42))


def test_other_statuses(m):
    assert solve(m, time_limit=0).solver.termination_condition == "maxIterations"
    m.orders = pyo.Constraint(expr=m.cake >= 7)
    assert solve(m).solver.termination_condition == "infeasible"
    m.oven.deactivate()
    m.flour.deactivate()
    assert solve(m).solver.termination_condition == "unbounded"


def test_names_come_from_the_files_beside_the_model(m, tmp_path):
    m.write(str(path := tmp_path / "bakery.nl"), io_options={"symbolic_solver_labels": True})
    solution = pf.solve(pf.read(path))
    assert (solution.value("cake"), solution.dual("oven")) == pytest.approx((6.5, 1))


def test_refusals_write_no_answer(m, tmp_path):
    m.curve = pyo.Constraint(expr=m.bread * m.cake <= 3)
    m.write(str(tmp_path / "stub.nl"))
    for words, code, cause in ([], 1, "nonlinear constraints"), (["tl=3"], 2, "no setting 'tl'"):
        command = ["pathfollow", tmp_path / "stub", "-AMPL", *words]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert (done.returncode, cause in done.stderr) == (code, True)
    assert not (tmp_path / "stub.sol").exists()
