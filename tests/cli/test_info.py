from pathlib import Path

KILN = Path(__file__).parents[1] / "formats/samples/kiln.mps"
DISCRETE = ["binary", "integer", "semicontinuous", "semiinteger", "sos1", "sos2", "indicators"]


def test_the_overview(pathfollow):
    shown = pathfollow("info", "bakery.mps")
    assert (shown.code, shown.err) == (0, "")
    assert "Model      BAKERY\n" in shown.out
    assert "Objective  maximise" in shown.out
    assert shown.out.endswith("Trouble    none found\n")


def test_the_json(pathfollow):
    Path("m.lp").write_text("max\n 2 x + y + 7\nst\n 1 <= 4 x <= 3\nend\nnotes\n")
    answer = pathfollow("info", "m.lp", "--json").answer
    (trouble,), (warning,) = answer.pop("trouble"), answer.pop("warnings")
    assert (trouble["kind"], "after End" in warning) == ("unbounded_columns", True)
    assert answer == {
        "schema": 1,
        "model": "m",
        "sense": "max",
        "rows": 1,
        "columns": 2,
        "nonzeros": 1,
        "objective_nonzeros": 2,
        "quadratic_nonzeros": 0,
        "constant": 7,
        "row_kinds": {"free": 0, "lower": 0, "upper": 0, "both": 1, "fixed": 0},
        "column_kinds": {"free": 0, "lower": 2, "upper": 0, "both": 0, "fixed": 0},
        "discrete": dict.fromkeys(DISCRETE, 0),
        "magnitudes": {
            "matrix": {"smallest": 4, "largest": 4},
            "objective": {"smallest": 1, "largest": 2},
            "rhs": {"smallest": 1, "largest": 3},
            "bounds": None,
        },
    }


def test_discrete_parts(pathfollow):
    assert "Discrete   1 binary column, 1 integer column," in pathfollow("info", KILN).out
    assert pathfollow("info", KILN, "--json").answer["discrete"] == dict.fromkeys(DISCRETE, 1)
    assert "Discrete" not in pathfollow("info", KILN, "--relax").out


def test_names_stay_text(pathfollow):
    Path("m.mps").write_text("ROWS\n N c\nCOLUMNS\n x[red]\x1b c 1\nENDATA\n")
    assert "column 'x[red]\\x1b' has no entries" in pathfollow("info", "m.mps").out


def test_the_choice_of_reader(pathfollow):
    refused = pathfollow("info", "bakery.mps", "--reader", "pysmps", "--json")
    assert (refused.code, refused.answer["status"]) == (1, "error")
    assert "pysmps ignores the sense" in refused.err
    misused = pathfollow("solve", "transport.lp", "--reader", "pysmps", "--format", "lp")
    assert (misused.code, "--reader pysmps reads only MPS" in misused.err) == (2, True)
