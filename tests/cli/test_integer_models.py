"""Integer models from the file to the checked answer, with the real search."""

import json
import signal
from pathlib import Path

import numpy as np
import pytest

import pathfollow_cli as pf

MODELS = {
    "shop.lp": "Max\n 5 a + 8 b\nst\n a + b <= 6\n 5 a + 9 b <= 45\nGeneral\n a b\nEnd\n",
    "odd.lp": "Min\n a\nst\n load: 4 a + 6 b = 21\n a + b - c <= 4\nGeneral\n a b\nEnd\n",
    "over.lp": "Min\n a\nst\n a + b >= 3\nBinary\n a b\nEnd\n",
    "open.lp": "Max\n a + b\nst\n 3 a - 2 b = 0\nGeneral\n a b\nEnd\n",
}


@pytest.fixture(autouse=True)
def models(workplace):
    for name, text in MODELS.items():
        Path(name).write_text(text)


@pytest.fixture
def split():
    """A market split problem: solutions are easy to find, and the bound is slow to move."""
    weights = np.random.default_rng(0).integers(0, 100, (5, 40))
    A, half = np.hstack([weights, np.eye(5), -np.eye(5)]), weights.sum(axis=1) // 2
    is_binary = np.arange(50) < 40
    upper = np.where(is_binary, 1, np.inf)
    pf.write(pf.Model(~is_binary, A, half, half, upper=upper, integer=is_binary), "split.mps")
    return "split.mps"


@pytest.mark.parametrize(
    ("model", "code"), [("shop.lp", 0), ("odd.lp", 3), ("over.lp", 3), ("open.lp", 4)]
)
@pytest.mark.parametrize("more", [[], ["--exact", "--ranging"]])
def test_each_verdict_verifies(pathfollow, model, code, more):
    assert pathfollow("solve", model, "-o", "a.json", "--csv=a.csv", *more).code == code
    report = pathfollow("verify", model, "a.json", "--json").answer
    assert (report["status"], report["message"]) == ("passed", "")
    assert bool(report["caveat"]) == (model in ("shop.lp", "odd.lp"))


@pytest.mark.parametrize("text", ['{"status": "infeasible"}', "=infeas=\n"])
def test_a_false_claim_of_infeasibility_is_rejected(pathfollow, text):
    Path("claim").write_text(text)
    run = pathfollow("verify", "shop.lp", "claim")
    assert run.code == 1
    assert "a new search finds a solution" in run.out


def test_a_search_with_nothing_to_show_is_drawn_too(pathfollow):
    assert pathfollow("solve", "odd.lp", "--plot=a.svg").code == 3


def test_a_stopped_search_goes_on_from_its_solution(pathfollow, split):
    outputs = "--json", "-o", "a.json", "--write-solution=a.sol"
    first = pathfollow("solve", split, "--node-limit=50", *outputs)
    assert (first.code, first.answer["status"]) == (5, "node_limit")
    for start in ("a.json", "a.sol"):
        assert pathfollow("verify", split, start).code == 0
        again = pathfollow("solve", split, "--node-limit=1", "--json", "--start-from", start)
        assert again.answer["objective"] <= first.answer["objective"] + 1e-9


def test_ctrl_c_keeps_the_best_solution(spawn, pathfollow, split):
    process = spawn("solve", split, "-o", "a.json")
    next(line for line in process.stderr if b"%  " in line)
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=10)
    assert process.returncode == 130
    assert pathfollow("verify", split, "a.json").code == 0


def test_a_batch_takes_both_kinds_and_resumes(pathfollow, split):
    arguments = "batch", "shop.lp", "bakery.mps", split, "-j1", "--resume=all.jsonl"
    run = pathfollow(*arguments, "--node-limit=50")
    statuses = {line["path"]: line["status"] for line in map(json.loads, run.out.splitlines())}
    assert statuses == {"shop.lp": "optimal", "bakery.mps": "optimal", split: "node_limit"}
    assert (run.code, pathfollow(*arguments, "--node-limit=50").out) == (5, "")
    assert pathfollow(*arguments, "--node-limit=60").answer["path"] == split


def test_explain_blames_the_discrete_parts_only_if_it_must(pathfollow):
    run = pathfollow("explain", "odd.lp", "-o", "conflict.lp")
    assert run.code == 0
    for words in ("the relaxation is feasible", "load: 4 a + 6 b = 21\n", "integer: a b"):
        assert words in run.out
    assert pathfollow("solve", "conflict.lp").code == 3
    assert pathfollow("explain", "odd.lp", "--json").answer["discrete"]["integer"] == ["a", "b"]
    assert "discrete" not in pathfollow("explain", "over.lp", "--json").answer
    assert "with an optimum" in pathfollow("explain", "shop.lp").out
    assert len(pathfollow("explain", "open.lp", "--json").answer["ray"]) == 2
