"""--start-from: the files that it reads, and that none of them is lost."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from highs import loaded

import pathfollow_cli as pf

STOPPED = ("--time-limit", "1e-9")
NAMED = "HiGHS_basis_file v2\nValid\n# Columns 2\nCAKE 1\nBREAD 1\n# Rows 2\nOVEN 2\nFLOUR 2\n"
UNNAMED = "HiGHS v1\nValid\n# Columns 2\n1 1 \n# Rows 2\n2 2 \n"


def effort(answer):
    return answer["iterations"], answer["pivots"], answer["warnings"]


@pytest.mark.parametrize("flag", ["-o", "--write-basis"])
@pytest.mark.parametrize("target", ["start", "link"])
def test_a_stopped_run_leaves_its_start_alone(pathfollow, flag, target):
    pathfollow("solve", "dispatch.mps", "--ranging", flag, "start")
    os.symlink("start", "link")
    before = Path("start").read_bytes()
    run = pathfollow("solve", "dispatch.mps", "--start-from", "start", flag, target, *STOPPED)
    assert (run.code, Path("start").read_bytes()) == (5, before)
    assert f"{target}: warning: this start is left as it was" in run.err


@pytest.mark.parametrize("flag", ["-o", "--write-basis"])
def test_a_finished_run_replaces_its_start(pathfollow, flag):
    pathfollow("solve", "bakery.mps", "--minimize", flag, "start")
    assert pathfollow("solve", "bakery.mps", "--start-from", "start", flag, "start").code == 0
    run = pathfollow("solve", "bakery.mps", "--start-from", "start", "--json")
    assert effort(run.answer) == (0, 0, [])


def test_the_answer_of_a_stopped_run_holds_its_start(pathfollow):
    first = pathfollow("solve", "dispatch.mps", "-o", "a", "--json").answer
    for start in "ab":
        run = pathfollow("solve", "dispatch.mps", "--start-from", start, "-o", "b", *STOPPED)
        stopped = json.loads(Path("b").read_text())
        assert (run.code, stopped["status"]) == (5, "time_limit")
        assert all(stopped[key] == first[key] for key in ("primal", "duals", "basis"))
    run = pathfollow("solve", "dispatch.mps", "--start-from", "b", "--json")
    assert effort(run.answer) == (0, 0, [])


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(
    ("kind", "flag"),
    [
        (kind, flag)
        for kind in ("-o", "--write-basis")
        for flag in ("-o", "--write-basis", "--csv", "--trace")
        if flag != kind
    ],
)
def test_no_output_of_another_kind_replaces_the_start(pathfollow, kind, flag, link):
    pathfollow("solve", "bakery.mps", kind, "start")
    link("start", "link")
    before = Path("start").read_bytes()
    for target in ("start", "link"):
        run = pathfollow("solve", "bakery.mps", "--start-from", "start", flag, target)
        assert (run.code, Path("start").read_bytes()) == (2, before)
        assert f"{flag} would overwrite the start" in run.err


def test_nor_a_start_that_is_standard_input(pathfollow, spawn):
    pathfollow("solve", "bakery.mps", "-o", "start")
    with open("start") as file:
        process = spawn("solve", "bakery.mps", "--start-from", "-", "--csv", "start", stdin=file)
    assert b"--csv would overwrite the start" in process.communicate()[1]
    assert json.loads(Path("start").read_text())["objective"] == 36


@pytest.mark.parametrize("text", [NAMED, UNNAMED, NAMED.replace("\n", "\r\n")])
def test_both_versions_of_the_basis_of_highs(pathfollow, text):
    Path("start").write_bytes(text.encode())
    answer = pathfollow("solve", "bakery.mps", "--start-from", "start", "--json").answer
    assert (answer["objective"], effort(answer)) == (36, (0, 0, []))


@pytest.mark.parametrize(
    "text",
    [
        "HiGHS_basis_file v2\nNone\n",
        "HiGHS v1\nNone\n",
        "HiGHS v1\nValid\n# Columns 1\n0\n# Rows 0\n\n",
        NAMED.replace("CAKE", "x").replace("BREAD", "y"),
    ],
)
def test_a_basis_of_highs_that_is_of_no_use(pathfollow, text):
    Path("start").write_text(text)
    answer = pathfollow("solve", "bakery.mps", "--start-from", "start", "--json").answer
    assert answer["objective"] == 36
    assert "not used" in answer["warnings"][0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (NAMED.replace("v2", "v3"), "start:1: error: expected version 1 or 2"),
        (NAMED.replace("Valid", "Fine"), "start:2: error: expected Valid or None"),
        (NAMED.replace("OVEN 2", "OVEN 5"), "start:7: error: expected a name and a status"),
        (NAMED.removesuffix("FLOUR 2\n"), "start: error: the file ends before"),
        (NAMED + "MORE 1\n", "start:9: error: expected the end of the file"),
        (UNNAMED.replace("1 1", "1"), "start:4: error: expected 2 statuses"),
    ],
)
def test_a_damaged_basis_of_highs(pathfollow, text, words):
    Path("start").write_text(text)
    run = pathfollow("solve", "bakery.mps", "--start-from", "start")
    assert (run.code, run.err[: len(words)]) == (1, words)


def test_what_highs_writes_of_a_model_with_no_names(rng):
    model = pf.Model(-rng.uniform(1, 2, 12), rng.uniform(size=(9, 12)), row_upper=1)
    (highs := loaded(model)).run()
    highs.writeBasis("start")
    solution = pf.solve(model, start="start")
    assert (solution.iterations, solution.pivots, solution.warnings) == (0, 0, ())


def test_what_highs_writes_of_rows_with_no_labels(pathfollow):
    Path("m.lp").write_text("max\n x + 2 y\nst\n x + y <= 4\n a: x - y >= -7\n x + 3 y <= 6\nend")
    (highs := loaded(pf.Model(np.ones(1)))).readModel("m.lp")
    highs.run()
    highs.writeBasis("start")
    run = pathfollow("solve", "m.lp", "--start-from", "start", "--json")
    assert effort(run.answer) == (0, 0, [])


@pytest.mark.parametrize("labels", [("", "", ""), ("c1:", "c2:", "c3:")])
def test_deleting_a_row_shifts_only_default_names(pathfollow, labels):
    sums = ("x <= 9", "x + y <= 4", "x + 3 y <= 6")
    rows = [f" {label} {row}\n" for label, row in zip(labels, sums, strict=True)]
    Path("m.lp").write_text(f"max\n x + 2 y\nst\n{''.join(rows)}end")
    pathfollow("solve", "m.lp", "-o", "start")
    Path("m.lp").write_text(f"max\n x + 2 y\nst\n{''.join(rows[1:])}end")
    run = pathfollow("solve", "m.lp", "--start-from", "start", "--json")
    assert (run.answer["objective"], "shifted" in run.err) == (5, not labels[0])
