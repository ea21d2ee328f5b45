"""linopy and PyPSA, beside HiGHS."""

import subprocess
import sys

import linopy
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pathfollow_cli as pf
from pathfollow_cli.interop.linopy import Pathfollow

pypsa = pytest.importorskip("pypsa", reason="PyPSA is not installed")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")
QUIET = {"log_to_console": False}


def network(quadratic=0.0):
    """Three buses in a ring, with wind, gas and a battery to be built."""
    n, rng = pypsa.Network(), np.random.default_rng(3)
    n.set_snapshots(pd.date_range("2030-01-01", periods=24, freq="h"))
    n.add("Carrier", "AC")
    n.add("Bus", buses := ["a", "b", "c"])
    n.add("Line", ["ab", "bc", "ca"], bus0=buses, bus1=["b", "c", "a"], x=0.1, r=0.01, s_nom=40)
    for k, bus in enumerate(buses):
        n.add("Load", bus, bus=bus, p_set=rng.uniform(40, 90, 24))
        wind = {"p_nom_extendable": True, "capital_cost": 300 + 40 * k, "p_max_pu": rng.random(24)}
        n.add("Generator", f"wind {bus}", bus=bus, marginal_cost=0.1 * (k + 1), **wind)
        gas = {"marginal_cost": 50 + 7 * k, "marginal_cost_quadratic": quadratic}
        n.add("Generator", f"gas {bus}", bus=bus, p_nom=95, **gas)
    battery = {"p_nom_extendable": True, "capital_cost": 100, "efficiency_store": 0.9}
    n.add("StorageUnit", "battery", bus="a", max_hours=4, marginal_cost=0.5, **battery)
    return n


def blend(sense="min"):
    m, sign = linopy.Model(), 1 if sense == "min" else -1
    index = pd.RangeIndex(3, name="i")
    x = m.add_variables(0, 4, coords=[index], name="x", mask=pd.Series([True, False, True], index))
    first, last = x.isel(i=0, drop=True), x.isel(i=2, drop=True)
    m.add_constraints(first + last >= 6, name="need")
    m.add_constraints(first - last <= 9, name="slack")
    m.add_objective(sign * (2 * first + 3 * last), sense=sense)
    return m


@pytest.mark.parametrize("quadratic", [0.0, 0.2])
def test_a_network_beside_highs(quadratic, capfd):
    ours, theirs = network(quadratic), network(quadratic)
    outcome = ours.optimize(solver_name="pathfollow", solver_options={"tol": 1e-9}, **QUIET)
    assert (outcome, capfd.readouterr().out) == (("ok", "optimal"), "")
    theirs.optimize(solver_name="highs", **QUIET)
    assert_allclose(ours.objective, theirs.objective, 1e-7)
    assert_allclose(ours.generators.p_nom_opt, theirs.generators.p_nom_opt, atol=0.05)
    assert_allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, atol=0.05)


@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
@pytest.mark.parametrize("io_api", [None, "direct"])
def test_values_duals_and_the_log(sense, sign, io_api, tmp_path, capfd, monkeypatch):
    monkeypatch.setattr(linopy.Model, "to_file", lambda *_, **__: pytest.fail("a file was written"))
    m = blend(sense)
    assert m.solve("pathfollow", io_api=io_api, log_fn=tmp_path / "log") == ("ok", "optimal")
    assert_allclose(m.solution.x, [4, np.nan, 2])
    assert (m.objective.value, m.dual.need, m.dual.slack) == (14 * sign, 3 * sign, 0)
    assert "optimal" in (log := capfd.readouterr().out)
    assert (tmp_path / "log").read_text(encoding="utf-8") == log


def test_a_warm_start(tmp_path):
    n, basis = network(), tmp_path / "basis"
    n.optimize(solver_name="pathfollow", basis_fn=basis, **QUIET)
    n.generators.loc["gas a", "marginal_cost"] = 70
    n.optimize(solver_name="pathfollow", warmstart_fn=basis, **QUIET)
    objective, report = n.objective, n.model.solver.report
    assert (report.barrier_iterations, report.simplex_iterations > 0) == (0, True)
    n.optimize(solver_name="highs", **QUIET)
    assert_allclose(objective, n.objective, 1e-9)


def test_the_conflict_of_an_infeasible_network():
    n = network()
    n.generators.loc[n.generators.p_nom_extendable, "p_nom_max"] = 0
    n.storage_units["p_nom_max"] = 0.0
    n.loads_t.p_set.iloc[5, 1] = 400
    assert n.optimize(solver_name="pathfollow", **QUIET) == ("warning", "infeasible")
    assert 0 < len(n.model.compute_infeasibilities()) < 20
    assert "nodal_balance" in n.model.format_infeasibilities()


def test_the_search_for_a_conflict_has_the_log_and_the_limit_of_the_solve(capsys):
    m = linopy.Model()
    x = m.add_variables(upper=1, name="x")
    m.add_constraints(x >= 2)
    m.add_objective(1 * x)
    m.solve("pathfollow", time_limit=60)
    assert m.compute_infeasibilities() == [0]
    assert "shown to be needed" in capsys.readouterr().out
    m.solver.options["time_limit"] = 0
    with pytest.warns(UserWarning, match="the time limit was reached"):
        m.compute_infeasibilities()


def test_a_limit_loads_nothing():
    m = blend()
    assert m.solve("pathfollow", max_iter=0, presolve=False, **QUIET) == (
        "warning",
        "iteration_limit",
    )


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_quadratic_file_that_linopy_writes(tmp_path, suffix):
    m = linopy.Model()
    x, y = m.add_variables(name="x"), m.add_variables(name="y")
    m.add_constraints(x + y == 1)
    m.add_objective(x * x - x * y + 2 * y * y + x)
    m.to_file(path := tmp_path / f"m.{suffix}")
    m.solve("pathfollow", **QUIET)
    assert_allclose([pf.solve(pf.read(path)).objective, m.objective.value], 1)


def test_the_default_solver_stays_and_another_version_is_refused():
    assert linopy.available_solvers[-1] == "pathfollow" != linopy.available_solvers[0]
    assert Pathfollow.license_status().ok
    code = "import linopy; del linopy.solvers._SOLVER_PROBE_ORDER; import " + Pathfollow.__module__
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert "ImportError: pathfollow's adapter does not fit linopy" in done.stderr


def test_a_warm_start_that_does_not_exist_yet_is_a_cold_start(tmp_path):
    (tmp_path / "empty").touch()
    for name, is_cold in (("new", True), ("new", False), ("empty", True)):
        m, files = blend(), dict.fromkeys(("warmstart_fn", "basis_fn"), tmp_path / name)
        assert m.solve("pathfollow", presolve=False, **files, **QUIET) == ("ok", "optimal")
        assert (m.objective.value, m.solver.report.barrier_iterations > 0) == (14, is_cold)


def test_an_unknown_option_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"parallel is not an option.*log_to_console.* tol$"):
        blend().solve("pathfollow", parallel="on")


def test_unit_commitment_beside_highs():
    ours, theirs = networks = network(), network()
    for n in networks:
        gas = n.generators.index.str.startswith("gas")
        unit = {"p_min_pu": 0.4, "start_up_cost": 400, "min_up_time": 3, "min_down_time": 2}
        for name, value in {"committable": True, "stand_by_cost": 30, **unit}.items():
            n.generators.loc[gas, name] = value
        n.storage_units["p_nom_mod"] = 25.0
    for n, name in zip(networks, ("pathfollow", "highs"), strict=True):
        assert n.optimize(solver_name=name, mip_rel_gap=0, **QUIET) == ("ok", "optimal")
    assert_allclose([ours.objective, ours.model.solver.report.dual_bound], theirs.objective, 1e-7)
    assert set(ours.generators_t.status.filter(like="gas").to_numpy().flat) == {0, 1}
    assert ours.buses_t.marginal_price.to_numpy().max() >= 50


def with_sos(m, y):
    m.add_sos_constraints(y, sos_type=1, sos_dim="k")


def with_neighbours(m, y):
    m.add_sos_constraints(y, sos_type=2, sos_dim="k")


def with_indicator(m, y):
    on = m.add_variables(binary=True, name="on")
    m.add_indicator_constraints(on, 1, y.sum() <= 0.5)
    m.add_indicator_constraints(on, 0, y <= 0.25)


def with_semi_continuous(m, y):
    m.add_constraints(y.sum() == m.add_variables(3.5, 4, semi_continuous=True, scaling=10))


def with_integer(m, y):
    m.add_constraints(y.sum() == 2 * m.add_variables(0, 9, integer=True))


@pytest.mark.parametrize(
    ("change", "keywords", "expected"),
    [
        (with_sos, {}, [0, 0, 1]),
        (with_sos, {"reformulate_sos": True}, [0, 0, 1]),
        (with_neighbours, {}, [0, 1, 1]),
        (with_indicator, {}, [0.25] * 3),
        (with_semi_continuous, {}, [0, 0, 0]),
        (with_integer, {}, [1, 0, 1]),
    ],
)
def test_each_kind_of_discrete_part(change, keywords, expected):
    m = blend()
    change(m, y := m.add_variables(0, 1, coords=[pd.RangeIndex(3, name="k")], name="y"))
    m.add_constraints(y.sum() <= 9, name="last")
    m.objective -= (y * pd.Series([4, 3, 4.5], y.indexes["k"])).sum()
    assert m.solve("pathfollow", **keywords, **QUIET) == ("ok", "optimal")
    assert_allclose(y.solution, expected, atol=1e-9)
    assert (m.constraints["need"].dual, m.constraints["last"].dual) == (3, 0)


def test_a_stopped_search_with_and_without_a_start(market, tmp_path):
    m, index, path = linopy.Model(), pd.RangeIndex(market.n, name="j"), tmp_path / "start.sol"
    x = m.add_variables(coords=[index], binary=True, name="x")
    for row, side in zip(market.A, market.b, strict=True):
        m.add_constraints((x * pd.Series(row, index)).sum() == side)
    m.add_objective((x * pd.Series(market.c, index)).sum())
    limit = {"mip_max_nodes": 1, **QUIET}
    assert m.solve("pathfollow", **limit) == ("warning", "terminated_by_limit")
    x.update(lower=pd.Series(market.x, index))
    m.solve("pathfollow", solution_fn=path, keep_files=True, **QUIET)
    x.update(lower=0)
    assert m.solve("pathfollow", warmstart_fn=path, **limit) == ("ok", "terminated_by_limit")
    assert_allclose(x.solution, market.x)
    assert m.solver.report.dual_bound < m.objective.value == market.objective


def test_scaling_factors_leave_the_answer_as_it_was():
    m = linopy.Model()
    x, y = m.add_variables(0, 4, name="x", scaling=10), m.add_variables(0, name="y")
    m.add_constraints(x + y >= 6, name="need", scaling=100)
    m.add_objective(2 * x + 3 * y, scaling=0.5)
    m.solve("pathfollow", **QUIET)
    assert_allclose([m.objective.value, m.solution.x, m.dual.need], [14, 4, 3])
