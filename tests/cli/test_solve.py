"""The solve command, from its arguments to its output and exit code."""

import gzip
import io
import json
import re
from pathlib import Path

import highspy
import pytest

from pathfollow_cli import __version__
from pathfollow_cli.continuous import solver
from pathfollow_cli.solution import Solution, Status


def test_the_log_goes_to_stderr_and_the_summary_to_stdout(pathfollow):
    run = pathfollow("solve", "dispatch.mps")
    assert run.code == 0
    assert "8 rows, 17 columns, 30 nonzeros" in run.err
    assert re.search(r"^iter .*‖ρ‖₁ +‖σ‖₁ +γ +μ +θ", run.err, re.M)
    assert re.search(r"^Status +optimal$", run.out, re.M)
    assert re.search(r"^MW_EVE +lower +150 +80$", run.out, re.M)
    assert all(len(line) <= 80 and line.isprintable() for line in (run.err + run.out).split("\n"))


def test_the_answer_has_the_models_names_and_signs(pathfollow):
    answer = pathfollow("solve", "bakery.mps", "--json").answer
    assert (answer["model"], answer["sense"], answer["status"]) == ("BAKERY", "max", "optimal")
    assert answer["primal"] == pytest.approx({"BREAD": 2, "CAKE": 6})
    assert answer["duals"] == pytest.approx({"OVEN": 1, "FLOUR": 1.5})


@pytest.mark.parametrize(
    "name",
    [
        "bakery.mps",
        "dispatch.mps",
        "transport.lp",
        "overbooked.lp",
    ],
)
def test_a_sample_has_the_outcome_that_its_readme_states(pathfollow, name):
    entry = rf"`{name}` \|.*\| (\w+),? ?(\d*) \|"
    status, objective = re.search(entry, Path("README.md").read_text()).groups()
    answer = pathfollow("solve", name, "--json").answer  # Before HiGHS can print its banner.
    peer = highspy.Highs()
    peer.silent()
    peer.readModel(name)
    peer.run()
    assert answer["status"] == peer.modelStatusToString(peer.getModelStatus()).lower() == status
    if objective:
        assert answer["objective"] == pytest.approx(float(objective))
        assert peer.getObjectiveValue() == pytest.approx(float(objective))


def test_the_sense_can_be_overridden(pathfollow):
    answer = pathfollow("solve", "bakery.mps", "--json", "--minimize").answer
    assert (answer["sense"], answer["objective"]) == ("min", pytest.approx(0, abs=1e-6))
    assert pathfollow("solve", "transport.lp", "--json", "--maximize").answer["sense"] == "max"


def test_a_compressed_model_can_come_from_standard_input(pathfollow, monkeypatch):
    packed = gzip.compress(Path("bakery.mps").read_bytes())
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(packed)))
    assert pathfollow("solve", "-", "--json").answer["objective"] == pytest.approx(36)


def test_quiet_keeps_the_warnings(pathfollow, cases):
    run = pathfollow("solve", cases / "formats/mps_objective_rhs.mps", "-q", "--json")
    assert "warning" in run.err
    assert run.err.splitlines() == run.answer["warnings"]


def test_relax_drops_integrality(pathfollow, cases):
    model = cases / "formats/mps_marker_relaxed.mps"
    assert "nodes" in pathfollow("solve", model, "--json").answer
    assert "nodes" not in pathfollow("solve", model, "--json", "--relax").answer


def test_a_bad_input_names_its_line_in_both_streams(pathfollow):
    Path("bad.mps").write_text(Path("bakery.mps").read_text().replace("  18", "1.8."))
    run = pathfollow("solve", "bad.mps", "--json")
    assert run.code == 1
    assert run.err.startswith("bad.mps:16: error: ")
    assert run.answer == {"schema": 1, "status": "error", "message": run.err[:-1], "line": 16}


@pytest.mark.parametrize("arguments", [["missing.mps"], ["."], ["bakery.mps", "--format", "lp"]])
def test_an_unreadable_model_is_bad_input_not_wrong_usage(pathfollow, arguments):
    run = pathfollow("solve", *arguments, "--json")
    assert (run.code, run.answer["status"]) == (1, "error")
    assert run.err.startswith(f"{arguments[0]}:")


@pytest.mark.parametrize(
    ("limit", "status"), [("--max-iter=1", "iteration_limit"), ("--time-limit=0", "time_limit")]
)
def test_a_limit_returns_the_best_point(pathfollow, limit, status):
    run = pathfollow("solve", "dispatch.mps", "--json", limit)
    assert (run.code, run.answer["status"]) == (5, status)
    assert len(run.answer["primal"]) == 17
    assert run.answer["message"]


@pytest.mark.parametrize("status", Status)
def test_each_status_has_its_exit_code(pathfollow, monkeypatch, status):
    monkeypatch.setattr(solver, "run", lambda *_: Solution(status))
    run = pathfollow("solve", "bakery.mps")
    codes = {"optimal": 0, "infeasible": 3, "unbounded": 4, "interrupted": 130}
    assert run.code == codes.get(status, 5)
    assert status in run.out


@pytest.mark.parametrize(
    ("fault", "code", "status"), [(MemoryError(), 5, "memory_limit"), (KeyError("k"), 1, "error")]
)
def test_a_fault_in_the_solver_still_gives_an_answer(pathfollow, monkeypatch, fault, code, status):
    def fail(*_):
        raise fault

    monkeypatch.setattr(solver, "run", fail)
    run = pathfollow("solve", "bakery.mps", "--json", "-q")
    assert (run.code, run.answer["status"]) == (code, status)
    assert run.err.startswith("error: ")


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("--tol 0", "--tol"),
        ("--tol nan", "--tol"),
        ("--max-iter -1", "--max-iter"),
        ("--max-iter many", "--max-iter"),
        ("--time-limit -1", "--time-limit"),
        ("--threads 0", "--threads"),
        ("--big-m 10", "--big-m is not used by method auto"),
        ("--method textbook --r 1", "--r "),
        ("--method affine --delta 0.2", "--delta is not used by method affine"),
        ("--method textbook --order 2", "--order is not used by method textbook"),
        ("--method higher-order --order 0", "--order must be"),
        ("--check-theory", "--check-theory is not used by method auto"),
        ("--plot run.gif", ".png, .svg or .pdf"),
        ("--plot nowhere/run.png", "--plot cannot write"),
        ("--method ellipsoid", "textbook"),
        ("--method simplex --crossover off", "--crossover"),
        ("--method simplex --max-iter 5", "--max-iter"),
        ("--method simplex --trace t.jsonl", "--trace"),
        ("--trace-points", "--trace FILE"),
        ("\x1b[2J", "\\x1b[2J"),
    ],
)
def test_wrong_usage_names_the_flag(pathfollow, arguments, named):
    run = pathfollow("solve", "bakery.mps", *arguments.split())
    assert (run.code, run.out) == (2, "")
    assert run.err.startswith("pathfollow solve: error: ")
    assert named in run.err


def test_every_option_reaches_the_solver(pathfollow, monkeypatch):
    seen = []
    monkeypatch.setattr(solver, "run", lambda _, o, *__: seen.append(o) or Solution(Status.STALLED))
    given = {"method": "textbook", "tol": 0.5, "max_iter": 0, "time_limit": 2, "threads": 3}
    given |= {"linear_solver": "splu", "delta": 0.2, "r": 0.8, "start": 4, "big_m": 9}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]
    pathfollow("solve", "bakery.mps", *flags, "--no-presolve")
    pathfollow("solve", "bakery.mps")
    options = type(seen[0])
    assert seen == [options(**given, presolve=False), options()]


def test_the_trace_holds_the_chapters_iterates(pathfollow, cases):
    model = cases / "textbook/two_rows.lp"
    run = pathfollow("solve", model, "--json", "--method=textbook", "--trace=t", "--trace-points")
    rows = [json.loads(line) for line in Path("t").read_text().splitlines()]
    expected = json.loads((cases / "textbook/traces.json").read_text())[model.name]["textbook"]
    assert len(rows) == run.answer["iterations"] + 1 > len(expected)
    for row, reference in zip(rows, expected, strict=False):
        assert row == {key: pytest.approx(value, abs=1e-9) for key, value in reference.items()}
    assert (rows[-1]["mu"], rows[-1]["theta"]) == (None, None)


def test_the_group_lists_its_commands_and_version(pathfollow):
    assert pathfollow("--version").out == f"pathfollow {__version__}\n"
    assert "Solve one linear, integer or convex quadratic program." in pathfollow("--help").out
    assert pathfollow().code == 2
    mistake = pathfollow("bakery.mps")
    assert mistake.code == 2
    assert "try: pathfollow solve bakery.mps" in mistake.err
    assert "choose from: solve" in pathfollow("slove").err


def test_the_manual_and_the_help_name_the_same_options(pathfollow):
    manual = (Path(__file__).parents[2] / "docs/command-line.md").read_text(encoding="utf-8")
    shown = pathfollow("solve", "--help").out
    assert shown.isascii()
    flag = re.compile(r"--[a-z][a-z-]*")
    assert set(flag.findall(shown)) <= set(flag.findall(manual))
