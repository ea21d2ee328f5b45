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


def test_integers_are_refused_unless_relaxed():
    lp = pulp.LpProblem("integer")
    k = lp.add_variable("k", 0, 5, pulp.LpInteger)
    lp += k
    lp += 2 * k >= 1
    with pytest.raises(pulp.PulpSolverError, match="no integer programs"):
        lp.solve(Pathfollow())
    lp.solve(Pathfollow(mip=False))
    assert k.varValue == pytest.approx(0.5)


def test_special_ordered_sets_are_refused():
    lp, x, y, _ = blend()
    if hasattr(lp, "add_sos_group"):
        lp.add_sos_group(pulp._rustcore.SosKind.Sos1, "pair", {x: 1, y: 2})
    else:
        lp.sos1["pair"] = {x: 1, y: 2}
    with pytest.raises(pulp.PulpSolverError, match="special ordered sets"):
        lp.solve(Pathfollow())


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
