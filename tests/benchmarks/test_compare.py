"""The benchmarks' arithmetic and checks. Nothing here asserts a speed."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

from benchmarks.harness import results, solvers, table
from benchmarks.harness.process import measure
from benchmarks.harness.scores import score, shifted_mean
from benchmarks.speed import compare

SAMPLES = Path(__file__).parents[2] / "netlib_samples"


def record(solver, objective=1.0, **changes):
    plain = {"model": "m", "solver": solver, "status": "optimal", "objective": objective}
    plain |= {"iterations": 5, "seconds": 1.0, "peak_bytes": 2**20, "expected": None}
    return plain | {"run": "first", "time_limit": 40.0} | changes


def scored(*records):
    return score({(each["model"], each["solver"]): [each] for each in records})


def test_the_shifted_mean():
    assert shifted_mean([1, 7], 1) == pytest.approx(3)


def test_a_known_answer_outvotes_the_solvers():
    expected = {"status": "optimal", "objective": 2.0}
    found = {"ipx": 1.0, "hipo": 1.0, "clp": 2.0}
    row = scored(*(record(*pair, expected=expected) for pair in found.items()))["m"]
    assert [each.seconds for each in row.values()] == [40, 40, 1]


def test_otherwise_the_majority_is_right():
    row = scored(record("pathfollow", 1.001), record("ipx"), record("hipo", 1 + 1e-8))["m"]
    assert [bool(each.failure) for each in row.values()] == [True, False, False]


@pytest.mark.parametrize("objectives", [[1], [1, 2], [1, 1, 2, 2]])
def test_with_no_majority_a_model_is_unchecked(objectives):
    row = scored(*map(record, solvers.SOLVERS, objectives))["m"]
    assert not any(each.checked for each in row.values())


def test_a_hedged_answer_counts_only_if_it_is_right():
    hedges = record("ipx", status="unknown"), record("hipo", 1.1, status="unknown")
    row = scored(record("pathfollow"), record("simplex"), *hedges)["m"]
    assert (row["ipx"].failure, row["ipx"].hedged) == (None, True)
    assert "objective off" in row["hipo"].failure
    assert scored(hedges[0])["m"]["ipx"].failure == "unknown"


def test_a_late_answer_is_a_failure():
    assert scored(record("ipx", seconds=41.0))["m"]["ipx"].failure == "time_limit"


def test_the_mean_is_set_beside_one_rival_and_each_model_beside_its_faster():
    seconds = {"a": (1, 1, 4), "b": (4, 16, 1)}
    names = ["pathfollow", "ipx", "hipo"]
    scores = scored(
        *(
            record(solver, model=model, seconds=time)
            for model, times in seconds.items()
            for solver, time in zip(names, times, strict=True)
        )
    )
    text = " ".join(table.report(scores, names, 0, warm=False).split())
    assert "mean time, to hipo | 1.00 | at most 0.33: MISSED" in text
    assert "worst time (b), to the faster there of ipx and hipo | 4.00" in text
    assert "at most 1.5: met" in table.report(scores, names, 0, warm=False, target=1.5)


def test_a_later_run_replaces_only_its_own_solver(tmp_path):
    raw = tmp_path / "raw.jsonl"
    for each in (record("ipx"), record("ipx"), record("clp"), record("clp", 2.0, run="second")):
        results.append(raw, each)
    latest = results.load([raw])
    assert [len(latest["m", "ipx"]), len(latest["m", "clp"])] == [2, 1]
    assert latest["m", "clp"][0]["objective"] == 2


def test_peak_memory_is_the_childs_alone():
    size = 100 * 2**20
    ballast = np.ones(size, np.uint8)
    small = measure([sys.executable, "-S", "-c", "pass"], 60)
    large = measure([sys.executable, "-S", "-c", f"b'x' * {size}"], 60)
    assert small.peak_bytes < ballast.nbytes / 2 < size < large.peak_bytes


def test_a_process_is_ended_at_its_deadline():
    assert measure([sys.executable, "-S", "-c", "import time; time.sleep(60)"], 0.1).timed_out


def test_a_refused_option_makes_a_peer_missing(monkeypatch, tmp_path, capsys):
    pytest.importorskip("highspy")
    monkeypatch.setitem(solvers.SOLVERS, "hipo", ("highs", "absent"))
    words = [SAMPLES / "bakery.mps", "--solvers", "hipo,ipx", "-o", tmp_path / "out"]
    monkeypatch.setattr(sys, "argv", ["compare.py", *map(str, words)])
    assert compare.main() == 1
    assert "MISSING: hipo: HiGHS refuses solver=absent" in capsys.readouterr().out
    missing, solved = map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())
    assert (missing["status"], solved["solver"]) == ("missing", "ipx")
    assert solved["objective"] == pytest.approx(36)


def test_every_solver_can_be_drawn():
    from benchmarks.harness import plot, solvers

    assert plot.STYLES.keys() == solvers.SOLVERS.keys()


@pytest.mark.parametrize(("flags", "crossover"), [([], True), (["--no-crossover"], False)])
def test_crossover_runs_unless_it_is_turned_off(monkeypatch, flags, crossover):
    monkeypatch.setattr(sys, "argv", ["compare", *flags])
    assert compare.parse_arguments().basis is crossover
