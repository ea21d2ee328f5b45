import csv
import gzip
import json
import lzma
from pathlib import Path

import numpy as np
import pytest

import pathfollow_cli as pf
from pathfollow_cli.cli.views.solution_summary import summary
from pathfollow_cli.log.page import Page
from pathfollow_cli.runtime.checkpoints import LimitReached


class Terminal(Page):
    width = 80


def test_at_80_columns_a_small_model_has_every_name_in_full():
    names = [f"demand_region{k:02}_of_widgets_week01" for k in range(24)]
    model = pf.Model(np.ones(24), np.eye(24), 1, row_names=names, column_names=names)
    page = Terminal((parts := []).append)
    page.show(summary(page, model, pf.solve(model, pf.Options(ranging=True))))
    lines = "".join(parts).splitlines()
    assert max(map(len, lines)) <= 80
    assert [line for line in lines if line.startswith("demand")] == names * 2


def test_a_report_has_every_line_and_the_slacks(pathfollow):
    pf.write(pf.Model(np.ones(80), np.eye(80), -np.arange(80.0), 1000, lower=1), "wide.lp")
    assert "The 8 largest of 80" in pathfollow("solve", "wide.lp", "--report", "all.txt").out
    lines = {
        words[0]: words
        for line in Path("all.txt").read_text().splitlines()
        if (words := line.split())
    }
    assert {f"x{k}" for k in range(1, 81)} <= lines.keys()
    assert dict(zip(lines["Row"], lines["r80"], strict=True))["Slack"] == "80"


def test_only_the_chosen_are_ranged(pathfollow):
    every = pathfollow("solve", "bakery.mps", "--ranging", "--json").answer["ranges"]
    chosen = "--ranging", "--only", "B*", "--only", "OVEN"
    run = pathfollow("solve", "bakery.mps", *chosen, "-o", "a.json", "--csv", "a.csv")
    assert json.loads(Path("a.json").read_text())["ranges"] == {
        "costs": {"BREAD": every["costs"]["BREAD"]},
        "rows": {"OVEN": every["rows"]["OVEN"]},
    }
    assert ("BREAD" in run.out, "CAKE" in run.out) == (True, False)
    assert Path("a.csv").read_text().count("not ranged") == 4
    assert pathfollow("verify", "bakery.mps", "a.json").code == 0
    assert pathfollow("solve", "bakery.mps", "--only", "B*").code == 2
    assert pathfollow("solve", "warehouses.lp", "--ranging", "--only", "B*").code == 2


@pytest.mark.parametrize("model", ["bakery.mps", "warehouses.lp"])
@pytest.mark.parametrize(
    ("flag", "work", "part"),
    [
        ("--ranging", "simplex.ranging.ranges", "ranges"),
        ("--exact", "continuous.exact.prove", "exact"),
    ],
)
def test_a_limit_on_an_extra_leaves_the_optimum(pathfollow, monkeypatch, model, flag, work, part):
    def run_out(*_):
        raise LimitReached(pf.Status.TIME_LIMIT)

    monkeypatch.setattr(f"pathfollow_cli.{work}", run_out)
    run = pathfollow("solve", model, flag, "--json", "-q")
    assert (run.code, run.answer["status"], part in run.answer) == (0, "optimal", False)
    assert f"the answer lacks the {part}" in run.err


def test_a_batch_has_a_line_for_each_model_resumed_or_not(pathfollow):
    pathfollow("batch", "bakery.mps", "--resume", "done.jsonl", "-j", 1)
    models = "overbooked.lp", "bakery.mps", "=gone.lp"
    run = pathfollow("batch", *models, "--resume", "done.jsonl", "--csv", "-", "-j", 1)
    lines = [
        (r["path"], r["status"], r["objective"]) for r in csv.DictReader(run.out.splitlines(True))
    ]
    assert lines == [
        ("overbooked.lp", "infeasible", ""),
        ("bakery.mps", "optimal", "36.0"),
        ("'=gone.lp", "error", ""),
    ]
    assert pathfollow("batch", "bakery.mps", "--resume", "done", "--csv", "done").code == 2


@pytest.mark.parametrize(
    "flag", ["-o", "--csv", "--report", "--trace", "--write-basis", "--write-solution"]
)
def test_every_output_can_be_compressed(pathfollow, flag):
    for name in ("plain", "a.gz", "a.xz"):
        assert pathfollow("solve", "bakery.mps", flag, name).code == 0
    plain = Path("plain").read_bytes()
    for text in (
        gzip.decompress(Path("a.gz").read_bytes()),
        lzma.decompress(Path("a.xz").read_bytes()),
    ):
        assert (text[:12], text.count(b"\n")) == (plain[:12], plain.count(b"\n"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve bakery.mps -o a.csv", "with --csv"),
        ("solve bakery.mps -o a.SOL.gz", "with --write-solution"),
        ("solve bakery.mps --csv a.xlsx", "cannot end in .xlsx"),
        ("solve bakery.mps --write-solution a.json", "with -o"),
        ("convert bakery.mps a.csv --to lp", "cannot end in .csv"),
        ("batch bakery.mps --resume a.jsonl.gz", "cannot be compressed"),
        ("batch bakery.mps --resume a.csv", "cannot end in .csv"),
    ],
)
def test_the_suffix_of_another_kind_of_file_is_refused(pathfollow, words, cause):
    run = pathfollow(*words.split())
    assert (run.code, cause in run.err, list(Path().glob("a.*"))) == (2, True, [])


def test_python_treats_suffixes_alike():
    solution = pf.solve(model := pf.read("bakery.mps"))
    pf.write_csv(model, solution, "a.csv.gz")
    assert gzip.decompress(Path("a.csv.gz").read_bytes()).startswith(b"kind,name")
    with pytest.raises(ValueError, match=r"cannot end in \.csv"):
        pf.write_solution(model, solution, "a.csv")


def test_barrier_is_a_name_for_the_default_method(pathfollow):
    assert pf.Options(method="barrier") == pf.Options()
    assert pathfollow("solve", "bakery.mps", "--method", "barrier", "--json").answer["iterations"]
