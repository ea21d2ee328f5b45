"""The same tests pass on PuLP 3 and on PuLP 4."""

import math

import pulp
import pytest

from pathfollow_cli.interop.pulp import Pathfollow

OPTIMAL, INFEASIBLE, UNBOUNDED = 1, -1, -2


def status(result):
    return getattr(result, "status", result)


def blend(sense=pulp.LpMinimize):
    """The optimum is x = 4, y = 6, z = -1, with a cost of 32."""
    lp = pulp.LpProblem("blend", sense)
    x, y, z = lp.add_variable("x", 0, 4), lp.add_variable("y", 0), lp.add_variable("z")
    lp += sense * (2 * x + 3 * y + z + 7)
    lp += x + y >= 10, "demand"
    lp += y - z == 7, "link"
    lp += x + 2 * y <= 20, "room"
    return lp, x, y, z


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_values_and_the_signs_of_duals(sense, capfd):
    lp, *variables = blend(sense)
    assert status(lp.solve(Pathfollow())) == OPTIMAL
    assert pulp.value(lp.objective) == pytest.approx(sense * 32)
    assert [v.varValue for v in variables] == pytest.approx([4, 6, -1])
    assert [sense * v.dj for v in variables] == pytest.approx([-2, 0, 0], abs=1e-6)
    assert [sense * row.pi for row in lp.constraints()] == pytest.approx([4, -1, 0], abs=1e-6)
    assert [row.slack for row in lp.constraints()] == pytest.approx([0, 0, 4], abs=1e-6)
    assert capfd.readouterr() == ("", "")


def test_infeasible_clears_the_earlier_answer():
    lp, x, y, _ = blend()
    lp.solve(Pathfollow())
    lp += x + y <= 9
    assert status(lp.resolve()) == INFEASIBLE
    row = lp.constraints()[0]
    assert all(v is None or math.isnan(v) for v in (x.varValue, x.dj, row.pi, row.slack))


def test_resolve_restarts_and_heeds_a_new_solver(capfd):
    lp, x, *_ = blend()
    lp.solve(Pathfollow(msg=True))
    x.upBound = 3
    assert status(lp.resolve()) == OPTIMAL
    assert "from the start" in capfd.readouterr().out
    lp.resolve(Pathfollow())
    assert (pulp.value(lp.objective), capfd.readouterr().out) == (34, "")


def test_unbounded():
    lp, x, *_ = blend()
    lp.setObjective(x + lp.add_variable("free"))
    assert status(lp.solve(Pathfollow())) == UNBOUNDED


def test_no_objective():
    lp = pulp.LpProblem("feasibility")
    x = lp.add_variable("x")
    lp += 2 * x == 3
    assert status(lp.solve(Pathfollow())) == OPTIMAL
    assert x.varValue == pytest.approx(1.5)


@pytest.mark.parametrize("limit", [{"timeLimit": 0}, {"max_iter": 0}])
def test_a_limit_is_no_verdict(limit):
    lp, x, *_ = blend()
    result = lp.solve(Pathfollow(presolve=False, **limit).copy())
    assert status(result) not in (OPTIMAL, INFEASIBLE, UNBOUNDED)
    assert x.varValue is None


def test_integers_and_their_relaxation():
    lp = pulp.LpProblem("integer")
    k, x = lp.add_variable("k", 0, 5, pulp.LpInteger), lp.add_variable("x", 0)
    lp += k + 3 * x
    lp += 2 * k + x >= 2.25, "need"
    assert status(lp.solve(Pathfollow())) == OPTIMAL
    assert (k.varValue, x.varValue, lp.constraints()[0].pi) == (1, 0.25, 3)
    lp.solve(Pathfollow(mip=False))
    assert k.varValue == pytest.approx(1.125)
    lp += 2 * k == 1
    assert status(lp.solve(Pathfollow())) == INFEASIBLE


def add_set(lp, kind, members):
    if hasattr(lp, "add_sos_group"):
        lp.add_sos_group(getattr(pulp._rustcore.SosKind, f"Sos{kind}"), "group", members)
    else:
        getattr(lp, f"sos{kind}")["group"] = members


@pytest.mark.parametrize(("kind", "weights"), [(1, (1, 3, 2)), (2, (1, 2, 3))])
def test_special_ordered_sets(kind, weights):
    lp, x, y, _ = blend()
    add_set(lp, kind, dict(zip((x, lp.add_variable("only_here", 0, 1), y), weights, strict=True)))
    assert status(lp.solve(Pathfollow())) == OPTIMAL
    assert (x.varValue, y.varValue) == (0, 10)
    lp.solve(Pathfollow(mip=False))
    assert (x.varValue, y.varValue) == (4, 6)


def test_a_set_with_no_order_is_refused():
    lp, x, y, z = blend()
    add_set(lp, 2, {x: 1, y: 1, z: 2})
    with pytest.raises(pulp.PulpSolverError, match=r"group: .*same weight"):
        lp.solve(Pathfollow())


def splitting(market):
    lp = pulp.LpProblem("split")
    x = [lp.add_variable(f"x{j:02}", cat=pulp.LpBinary) for j in range(market.n)]
    lp += pulp.lpDot(market.c.tolist(), x)
    for row, side in zip(market.A.tolist(), market.b.tolist(), strict=True):
        lp += pulp.lpDot(row, x) == side
    return lp, x


@pytest.mark.parametrize("limit", [{"maxNodes": 1}, {"mip_max_nodes": 1}])
def test_a_stopped_search_with_and_without_a_start(market, limit):
    lp, x = splitting(market)
    assert status(lp.solve(Pathfollow(**limit))) not in (OPTIMAL, INFEASIBLE)
    assert x[0].varValue is None
    for variable, value in zip(x, market.x.tolist(), strict=True):
        variable.setInitialValue(value)
    result = lp.solve(Pathfollow(warmStart=True, **limit))
    assert [variable.varValue for variable in x] == market.x.tolist()
    if hasattr(pulp, "LpSolveStats"):
        assert (result.status, result.has_solution) == (pulp.LpSolveStatus.NodeLimit, True)
        assert result.best_bound < result.objective == market.objective
    else:
        assert (result, lp.sol_status) == (OPTIMAL, pulp.LpSolutionIntegerFeasible)
    result = lp.solve(Pathfollow(warmStart=True, gapRel=1, **limit))
    assert status(result) == getattr(lp, "sol_status", OPTIMAL) == OPTIMAL


def test_keywords_that_cannot_be_heeded_are_reported(market):
    lp, _ = splitting(market)
    with pytest.warns(UserWarning, match="gapAbs is not used"):
        lp.solve(Pathfollow(gapAbs=5, maxNodes=0))
    with pytest.warns(UserWarning, match="timeMode is not used"):
        lp.solve(Pathfollow(timeMode="cpu", timeLimit=0))
    with pytest.raises(ValueError, match="gap is given twice"):
        Pathfollow(gapRel=0.1, gap=0.2)


def test_two_variables_of_one_name_are_refused():
    lp, x, *_ = blend()
    lp += x + lp.add_variable("x") >= 1
    with pytest.raises(pulp.PulpError, match="x"):
        lp.solve(Pathfollow())


def test_a_wrong_option_is_refused_at_once():
    with pytest.raises(TypeError, match=r"tolerance is not an option.* tol, "):
        Pathfollow(tolerance=0.1)


def test_the_usual_keywords(tmp_path, capfd):
    lp, x, *_ = blend()
    usual = {"warmStart": True, "logPath": tmp_path / "log", "gapRel": 0.1, "threads": 1}
    lp.solve(pulp.getSolver("Pathfollow", msg=True, **usual))
    assert "from the start" not in (log := capfd.readouterr().out)
    assert "optimal" in log
    x.upBound = 3
    lp.solve(Pathfollow(**usual))
    assert pulp.value(lp.objective) == 34
    assert "from the start" in (tmp_path / "log").read_text(encoding="utf-8")
    assert pulp.getSolverFromDict(Pathfollow(tol=1e-9).toDict()).optionsDict == {"tol": 1e-9}


def test_actual_resolve_records_its_solver():
    lp, *_ = blend()
    lp.solve(Pathfollow())
    assert status((second := Pathfollow()).actualResolve(lp)) == OPTIMAL
    assert lp.solver is second


@pytest.mark.skipif(hasattr(pulp, "LpSolveStats"), reason="PuLP 4 checks these itself")
@pytest.mark.parametrize("mip", [True, False])
def test_an_unknown_category_or_sense_is_refused(mip):
    for owner, name, word in (
        (lambda lp: lp.variables()[0], "cat", "SemiContinuous"),
        (lambda lp: lp.variables()[0], "cat", pulp.LpBinary),
        (lambda lp: lp.constraints()[0], "sense", ">="),
        (lambda lp: lp, "sense", "max"),
    ):
        lp, *_ = blend()
        setattr(owner(lp), name, word)
        with pytest.raises(pulp.PulpSolverError, match=word):
            lp.solve(Pathfollow(mip=mip))
