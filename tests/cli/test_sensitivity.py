"""--ranging, --exact, --csv, --write-basis and --start-from."""

import csv
import gzip
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import pathfollow_cli as pf

needs_clp = pytest.mark.skipif(not shutil.which("clp"), reason="Clp is not installed")


def sheet(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_ranges_and_fractions_in_the_answer(pathfollow):
    answer = pathfollow(
        "solve", "bakery.mps", "--ranging", "--exact", "--json", "-o", "a.json"
    ).answer
    assert answer["ranges"] == {
        "costs": {"BREAD": [0, 7.5], "CAKE": [2, None]},
        "rows": {"OVEN": [12, 24], "FLOUR": [6, 18]},
    }
    assert answer["exact"] == {
        "objective": "36",
        "primal": {"BREAD": "2", "CAKE": "6"},
        "duals": {"OVEN": "1", "FLOUR": "3/2"},
    }
    assert pathfollow("verify", "bakery.mps", "a.json").code == 0
    text = Path("a.json").read_text()
    for old, new in (("7.5", "8.5"), ('"3/2"', '"5/3"'), ('"3/2"', '"3/0"'), ("[6.0,18.0]", "[6]")):
        Path("b.json").write_text(text.replace(old, new))
        outcome = pathfollow("verify", "bakery.mps", "b.json")
        assert (outcome.code, "internal" in outcome.err) == (1, False)


def test_the_report(pathfollow):
    lines = pathfollow("solve", "bakery.mps", "--ranging", "--exact").out.splitlines()
    assert ["FLOUR", "upper", "12", "3/2", "6", "18"] in [line.split() for line in lines]
    assert "degenerate" not in "".join(lines)
    Path("tie.lp").write_text("max\n x + y\nst\n a: x + y <= 2\n b: x + y <= 2\nend")
    assert "vertex is degenerate" in pathfollow("solve", "tie.lp", "--ranging").out


def test_an_exact_certificate(pathfollow):
    outcome = pathfollow("solve", "overbooked.lp", "--exact", "--json", "-o", "a.json")
    assert (outcome.code, outcome.answer["exact"]["certificate"]["kind"]) == (3, "farkas")
    assert pathfollow("verify", "overbooked.lp", "a.json").code == 0


def test_the_table(pathfollow):
    assert pathfollow("solve", "bakery.mps", "--ranging", "--exact", "--csv", "a.csv").code == 0
    bread, cake, _, flour = sheet("a.csv")
    assert [bread[key] for key in ("kind", "value", "cost", "range_to")] == [
        "column",
        "2",
        "3",
        "7.5",
    ]
    assert (cake["range_to"], flour["dual"], flour["exact_dual"]) == ("", "1.5", "'3/2")
    assert pathfollow("solve", "bakery.mps", "--csv", "-").out.startswith("kind,name,status,")
    assert pathfollow("solve", "bakery.mps", "--csv", "-", "--json").code == 2
    assert pathfollow("solve", "overbooked.lp", "--csv", "a.csv").code == 3
    assert any(line["certificate"] not in ("", "0") for line in sheet("a.csv"))


def test_names_stay_text_in_the_table():
    marked = ["=A1", "+x", "-x", "@x", "'x", "007", "1E5", "1-2", "MAR1", "true", " =x"]
    plain = ["x", "12", 'a,"b"', "水", "a\nb"]
    model = pf.Model([1] * len(marked + plain), column_names=marked + plain)
    pf.write_csv(model, pf.solve(model), "a.csv")
    assert [line["name"] for line in sheet("a.csv")] == [f"'{name}" for name in marked] + plain


@pytest.mark.parametrize("flag", ["-o", "--write-basis"])
@pytest.mark.parametrize("saved", [bytes, gzip.compress, lambda b: b.decode().encode("utf-16")])
def test_a_restart_from_a_file(pathfollow, flag, saved):
    pathfollow("solve", "dispatch.mps", flag, "start")
    Path("start").write_bytes(saved(Path("start").read_bytes()))
    answer = pathfollow("solve", "dispatch.mps", "--start-from", "start", "--json").answer
    assert [answer[key] for key in ("objective", "iterations", "pivots")] == [7750, 0, 0]
    assert pf.solve(pf.read("dispatch.mps"), start="start").iterations == 0
    other = pathfollow("solve", "bakery.mps", "--start-from", "start", "--json").answer
    assert other["objective"] == 36
    assert "not used" in other["warnings"][-1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "start: error: the file is empty"),
        ("NAME\n XU BREAD OVEN\n", "start:2: error: the file ends before ENDATA"),
        ("NAME\n XU BREAD\nENDATA\n", "start:2: error: expected a column and a row"),
        ("NAME\nROWS\nENDATA\n", "start:2: error: expected one of XU"),
        ('{"status": "optimal", "basis": {"columns": {"x": "up"}, "rows": {}}}', "unknown status"),
    ],
)
def test_a_bad_start_is_named(pathfollow, text, words):
    Path("start").write_text(text)
    outcome = pathfollow("solve", "bakery.mps", "--start-from", "start")
    assert (outcome.code, words in outcome.err) == (1, True)


def test_no_basis_leaves_the_file_alone(pathfollow):
    Path("old.bas").write_text("old")
    outcome = pathfollow("solve", "overbooked.lp", "--write-basis", "old.bas")
    assert (outcome.code, Path("old.bas").read_text()) == (3, "old")
    assert "no basis to write" in outcome.err
    assert pathfollow("solve", "bakery.mps", "--write-basis", "b", "--crossover", "off").code == 2


def test_batch_takes_the_options(pathfollow):
    line = json.loads(pathfollow("batch", "bakery.mps", "--ranging", "--exact").out)
    assert (line["exact"]["objective"], line["options"]) == ("36", {"ranging": True, "exact": True})


@needs_clp
@pytest.mark.parametrize("name", ["afiro", "boeing2", "forplan", "recipe", "capri"])
def test_bases_are_exchanged_with_clp(pathfollow, models, name):
    def clp(*words):
        command = ["clp", "m.mps", "-presolve", "off", *words]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return int(re.search(r"Optimal objective \S+ - (\d+) iterations", said)[1])

    Path("m.mps").write_bytes(gzip.decompress((models / f"netlib/{name}.mps.gz").read_bytes()))
    pathfollow("solve", "m.mps", "--write-basis", "ours.bas")
    assert clp("-basisIn", "ours.bas", "-primalS") == 0
    assert clp("-dualS", "-basisOut", "theirs.bas") > 0
    answer = pathfollow("solve", "m.mps", "--start-from", "theirs.bas", "--json").answer
    assert (answer["iterations"], answer["pivots"], answer["warnings"]) == (0, 0, [])
