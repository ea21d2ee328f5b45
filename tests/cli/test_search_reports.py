"""What the commands make of a search, which is played back from a script."""

import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import pathfollow_cli as pf
from pathfollow_cli import dispatch
from pathfollow_cli.events import Iteration, Progress, Reformulated

SHOP = "Maximize\n 5 a + 8 b\nSubject To\n wood: 5 a + 9 b <= 45\nGeneral\n a b\nEnd\n"
X = np.array([0.0, 5.0])
FOUND = pf.Solution(pf.Status.NODE_LIMIT, 40.0, X, np.array([45.0]), bound=44.0, gap=0.1, nodes=999)
EMPTY = pf.Solution(pf.Status.TIME_LIMIT, bound=45.0, nodes=0)


def script():
    yield Reformulated("presolved", 1, 2, 2)
    yield Iteration(0, 1, 1, 1, 1, 1, None, None, None, list)
    yield Progress(0.0, 0, 1, None, None, None, 0, 0)
    yield Progress(0.001, 0, 1, 45.0, 37.0, 8 / 37, 0, 1, "RENS", np.array([1.0, 4.0]))
    yield Progress(0.002, 0, 1, 45.0, 40.0, 0.125, 2, 1, "diving", X)
    for nodes in range(1, 1000):
        yield Progress(
            0.002 + nodes / 300, nodes, 7, 45 if nodes < 999 else 44, 40.0, 0.1, 2, nodes
        )


@pytest.fixture
def solve(pathfollow, monkeypatch):
    Path("shop.lp").write_text(SHOP)

    def call(*arguments, ending=FOUND):
        def play(model, options, listener, start):
            list(map(listener, script()))
            return ending

        monkeypatch.setattr(dispatch, "run", play)
        return pathfollow("solve", "shop.lp", *arguments)

    return call


def test_the_log_has_each_solution_the_end_and_a_line_a_second(solve):
    run = solve()
    rows = [line.split() for line in run.err.splitlines() if re.match(r" *[\d.]+s ", line)]
    assert [row[1] for row in rows] == ["0", "0", "0", "300", "600", "900", "999"]
    assert rows[0] == ["0.0s", "0", "1", "0", "-", "-", "-"]
    assert rows[2] == ["0.0s", "0", "1", "2", "45", "40", "12.50%", "diving"]
    assert "Discrete   2 integer columns" in run.err
    assert max(map(len, run.err.splitlines())) < 80


def test_the_summary_has_the_bound_and_the_nodes(solve):
    run = solve("-q")
    assert run.code == 5
    for words in ("40 at the best solution found", "44, a gap of 10.00%", "999 nodes"):
        assert words in run.out
    assert "no solution was found" in solve("-q", ending=EMPTY).out
    optimum = replace(FOUND, status=pf.Status.OPTIMAL, duals=np.zeros(1))
    assert "when the integer columns" in solve("-q", ending=optimum).out
    assert "no certificate" in solve("-q", ending=pf.Solution(pf.Status.INFEASIBLE, nodes=3)).out


def test_only_a_search_has_its_keys(solve, pathfollow):
    assert not {"nodes", "bound", "gap"} & pathfollow("solve", "bakery.mps", "--json").answer.keys()
    answer = solve("--json", ending=EMPTY).answer
    assert [answer[key] for key in ("objective", "bound", "gap", "nodes")] == [None, 45, None, 0]
    assert "primal" not in answer


def test_the_trace_has_the_progress_alone(solve):
    solve("--trace=t.jsonl", "--trace-points", "--method=simplex")
    rows = [json.loads(line) for line in Path("t.jsonl").read_text().splitlines()]
    assert [(row["found_by"], row["x"]) for row in rows if "x" in row] == [
        ("RENS", [1, 4]),
        ("diving", [0, 5]),
    ]
    assert (rows[0]["bound"], rows[-1]["bound"], rows[-1]["nodes"]) == (None, 44, 999)
    assert 100 < len(rows) < 300


def test_the_plot_has_the_bound_and_the_solutions(solve, monkeypatch):
    lines, save = {}, Figure.savefig

    def keep(figure, *arguments, **keywords):
        lines.update((line.get_label(), line.get_ydata()) for line in figure.axes[0].lines)
        save(figure, *arguments, **keywords)

    monkeypatch.setattr(Figure, "savefig", keep)
    assert solve("--plot=a.svg").code == 5
    assert (lines["bound"][[1, -1]].tolist(), lines["best solution"][1]) == ([45, 44], 37)


def test_each_output_is_written_and_verifies(solve, pathfollow):
    solve("-o", "a.json", "--write-solution=a.sol", "--csv=a.csv")
    assert Path("a.sol").read_text() == "=obj= 40\nb 5\n"
    table = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    assert [(row["type"], row["value"]) for row in table[1:]] == [("integer", "5"), ("", "45")]
    for path, claim in (("a.json", "node_limit"), ("a.sol", "feasible")):
        report = pathfollow("verify", "shop.lp", path, "--json").answer
        assert (report["status"], report["claim"]) == ("passed", claim)
        assert "not shown to be optimal" in pathfollow("verify", "shop.lp", path).out
    Path("a.sol").write_text("=obj= 41\nb 5\n")
    assert pathfollow("verify", "shop.lp", "a.sol").code == 1


def test_a_start_is_kept_unless_it_is_matched(solve):
    arguments = "--start-from=a.sol", "--write-solution=a.sol"
    for text, ending in (("=obj= 37\na 1\nb 4\n", EMPTY), ("=obj= 45\na 9\n", FOUND)):
        Path("a.sol").write_text(text)
        assert "left as it was" in solve(*arguments, ending=ending).err
        assert Path("a.sol").read_text() == text
    Path("a.sol").write_text("=obj= 5\na 1\n")
    solve(*arguments)
    assert Path("a.sol").read_text() == "=obj= 40\nb 5\n"
    assert solve("--start-from=a.sol", "-o", "a.sol").code == 2
    assert solve("--write-solution=shop.lp").code == 2
    assert solve("--write-solution=-", "--json").code == 2


def test_no_file_is_written_without_a_solution(solve):
    assert "no solution to write" in solve("--write-solution=a.sol", ending=EMPTY).err
    assert not Path("a.sol").exists()


@pytest.mark.parametrize("model", ["bakery.mps", "portfolio.lp"])
def test_a_continuous_model_has_a_solution_file_too(pathfollow, model):
    assert pathfollow("solve", model, "--write-solution=a.sol").code == 0
    assert pathfollow("verify", model, "a.sol").code == 0
