import json
from pathlib import Path

import pytest


def save(pathfollow, *arguments):
    return pathfollow("solve", *arguments, "-o", "a.json", "--json").answer


@pytest.mark.parametrize("model", ["bakery.mps", "overbooked.lp"])
@pytest.mark.parametrize("flags", [(), ("--exact",)])
def test_an_answer_passes(pathfollow, model, flags):
    claim = save(pathfollow, model)["status"]
    outcome = pathfollow("verify", model, "a.json", *flags)
    assert (outcome.code, outcome.err) == (0, "")
    assert "passed" in outcome.out
    report = pathfollow("verify", model, "a.json", "--json", *flags).answer
    assert (report["status"], report["claim"], report["exact"]) == ("passed", claim, bool(flags))


def test_a_tampered_answer_is_rejected_by_name(pathfollow):
    answer = save(pathfollow, "bakery.mps")
    answer["primal"]["BREAD"] += 1e-3
    Path("a.json").write_text(json.dumps(answer))
    outcome = pathfollow("verify", "bakery.mps", "a.json")
    assert outcome.code == 1
    assert "Reason     row 'OVEN' is 18.00" in outcome.out
    report = pathfollow("verify", "bakery.mps", "a.json", "--json").answer
    assert (report["status"], report["checks"][0]["worst"]) == ("rejected", "OVEN")


def test_no_verdict_does_not_pass(pathfollow):
    save(pathfollow, "dispatch.mps", "--max-iter", 1)
    outcome = pathfollow("verify", "dispatch.mps", "a.json")
    assert outcome.code == 1
    assert "iteration_limit is no verdict" in outcome.out


def test_tolerance(pathfollow):
    save(pathfollow, "bakery.mps", "--method", "textbook", "--tol", 1e-2)
    codes = [pathfollow("verify", "bakery.mps", "a.json", "--tol", t).code for t in (0.1, 1e-6, 0)]
    assert codes == [0, 1, 2]


def test_the_sense_is_the_answers_unless_one_is_demanded(pathfollow):
    save(pathfollow, "bakery.mps", "--minimize")
    outcome = pathfollow("verify", "bakery.mps", "a.json", "--json")
    assert (outcome.code, outcome.answer["sense"]) == (0, "min")
    assert "a.json: warning: the model says to maximise" in outcome.err
    assert pathfollow("verify", "bakery.mps", "a.json", "--minimize").err == ""
    outcome = pathfollow("verify", "bakery.mps", "a.json", "--maximize")
    assert outcome.code == 1
    assert "solved to minimise" in outcome.err


def test_the_wrong_model(pathfollow):
    save(pathfollow, "bakery.mps")
    outcome = pathfollow("verify", "transport.lp", "a.json", "--json")
    assert (outcome.code, outcome.answer["status"]) == (1, "error")
    assert "a.json: error: \"primal\" names column 'BREAD'" in outcome.err
    assert pathfollow("verify", "-", "-").code == 2


def test_a_piped_answer_is_checked_with_no_iteration_code(pathfollow, spawn):
    save(pathfollow, "bakery.mps")
    parts = ("solver", "proof.checker", "path", "simplex", "linalg.newton", "presolve")
    prelude = f"import sys; sys.modules.update({ {f'pathfollow_cli.{p}': None for p in parts} })"
    process = spawn("verify", "bakery.mps", "-", "--exact", prelude=prelude)
    _, err = process.communicate(Path("a.json").read_bytes())
    assert (process.returncode, err) == (0, b"")


@pytest.mark.parametrize(
    ("columns", "rows", "check"),
    [
        ({"BREAD": "lower"}, {}, "basis"),
        ({"BREAD": "upper"}, {"FLOUR": "basic"}, "nonbasic"),
        ({}, {"OVEN": "lower"}, "nonbasic"),
        ({"CAKE": "zero"}, {"OVEN": "basic"}, "basis"),
    ],
)
def test_a_wrong_basis_is_rejected(pathfollow, columns, rows, check):
    answer = save(pathfollow, "bakery.mps")
    assert answer["basis"] == {
        "columns": {"BREAD": "basic", "CAKE": "basic"},
        "rows": {"OVEN": "upper", "FLOUR": "upper"},
    }
    answer["basis"]["columns"] |= columns
    answer["basis"]["rows"] |= rows
    Path("a.json").write_text(json.dumps(answer))
    report = pathfollow("verify", "bakery.mps", "a.json", "--json").answer
    assert next(found["name"] for found in report["checks"] if not found["passed"]) == check
