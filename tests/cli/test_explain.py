import json
import signal
import time
from pathlib import Path

import pytest

from pathfollow_cli import formats
from pathfollow_cli.cli.screen import Screen
from pathfollow_cli.explanation import budget, search

MIXED = (
    "Minimize\n x\nSubject To\n mix: - x + 2.5 y - z = 9\n idle: x + y >= 1\nBounds\n y <= 2\nEnd\n"
)


@pytest.fixture(autouse=True)
def mixed(workplace):
    Path("mixed.lp").write_text(MIXED)


def test_constraints_are_readable(pathfollow):
    outcome = pathfollow("explain", "mixed.lp")
    assert outcome.code == 0
    assert outcome.out.endswith(
        "Rows\n  mix: -x + 2.5 y - z >= 9 (half of =)\n\n"
        "Column bounds\n  x >= 0\n  y <= 2\n  z >= 0\n"
    )
    assert "4 members, 4 shown to be needed" in outcome.err


def test_a_row_breaks_between_terms(pathfollow, monkeypatch):
    monkeypatch.setattr(Screen, "width", 16)
    assert "  mix: -x\n     + 2.5 y - z\n     >= 9\n" in pathfollow("explain", "mixed.lp").out


def test_json(pathfollow):
    outcome = pathfollow("explain", "mixed.lp", "--json", "-q")
    assert (outcome.answer["status"], outcome.answer["irreducible"]) == ("infeasible", True)
    terms = {"x": -1, "y": 2.5, "z": -1}
    assert outcome.answer["members"][::2] == [
        {"kind": "row", "name": "mix", "side": "lower", "value": 9, "terms": terms},
        {"kind": "column", "name": "y", "side": "upper", "value": 2, "terms": None},
    ]
    assert outcome.err == ""


@pytest.mark.parametrize("path", ["set.lp", "set.mps.gz", "-"])
def test_the_written_model_holds_the_members_only(pathfollow, path):
    outcome = pathfollow("explain", "mixed.lp", "-o", path)
    if path == "-":
        Path(path := "piped.lp").write_text(outcome.out)
    model, inf = formats.read(path), float("inf")
    assert (model.row_lower.tolist(), model.row_upper.tolist()) == ([9], [inf])
    assert (model.lower.tolist(), model.upper.tolist()) == ([0, -inf, 0], [inf, 2, inf])
    assert pathfollow("solve", path).code == 3


@pytest.mark.parametrize(
    "flags", [("-o", "set.json"), ("-o", "mixed.lp"), ("-o", "-", "--json"), ("--time-limit", -1)]
)
def test_wrong_usage(pathfollow, flags):
    assert pathfollow("explain", "mixed.lp", *flags).code == 2


def test_a_feasible_model(pathfollow):
    outcome = pathfollow("explain", "bakery.mps", "-o", "set.lp")
    assert (outcome.code, Path("set.lp").exists()) == (0, False)
    assert "feasible, with an optimum" in outcome.out
    assert "set.lp: warning: not written" in outcome.err


def test_an_unbounded_model(pathfollow):
    Path("open.lp").write_text("Maximize\n x\nSubject To\n x + 2 y <= 1\nBounds\n y free\nEnd\n")
    assert "y has no lower bound, and falls at the rate 0.5" in pathfollow("explain", "open.lp").out
    ray = pathfollow("explain", "open.lp", "--json").answer["ray"]
    assert [(entry["name"], entry["missing"]) for entry in ray] == [("x", "upper"), ("y", "lower")]


def test_the_time_limit_gives_the_set_so_far(pathfollow, monkeypatch):
    outcome = pathfollow("explain", "mixed.lp", "--time-limit", 0, "--json")
    assert (outcome.code, outcome.answer["status"]) == (5, "time_limit")

    def stop_the_clock_a_day_late(*_):
        monkeypatch.setattr(budget, "perf_counter", lambda: time.perf_counter() + 86400)

    monkeypatch.setattr(search.Search, "_report", stop_the_clock_a_day_late)
    outcome = pathfollow("explain", "mixed.lp", "--time-limit", 1000, "-o", "set.lp")
    assert outcome.code == 5
    assert "not yet irreducible; the time limit was reached" in outcome.out
    assert "not yet irreducible" in Path("set.lp").read_text()


def test_ctrl_c_gives_the_set_so_far(spawn):
    prelude = (
        "import sys; from pathfollow_cli.explanation import search\n"
        "search.vertex_conflict = lambda lp, budget: sys.stdin.read() or budget.solve(lp)"
    )
    process = spawn("explain", "mixed.lp", "--json", prelude=prelude)
    assert any(b"(certificate)" in line for line in process.stderr)
    process.send_signal(signal.SIGINT)
    assert b"Stopping" in process.stderr.readline()
    answer = json.loads(process.communicate()[0])
    assert (process.returncode, answer["status"], answer["irreducible"]) == (
        130,
        "infeasible",
        False,
    )
    assert answer["members"]
