import shutil
import subprocess
from math import inf

import pytest
from formats.reading import bounds, costs, meaning, parse, refusal, rows, warned

START = "min: x + y;\nc: x + y >= 1;\n"

ROWS = [
    ("r: 3 x + 2 >= 2 y - x + 11", (9, {"x": 4, "y": -2}, inf)),
    ("r: 3 >= x - y + 1", (-inf, {"x": 1, "y": -1}, 2)),
    ("r: 5 >= x + y + 1 >= 2", (1, {"x": 1, "y": 1}, 4)),
    ("r: x + y + 2 >= 1; r: <= 4", (-1, {"x": 1, "y": 1}, 4)),
    ("r: 2 * x - - y = - - 2e1", (20, {"x": 2, "y": 1}, 20)),
    ("r: x /* ; */ + z[1] < 1e30", (-inf, {"x": 1, "z[1]": 1}, inf)),
    ("r: x >= -3", (-3, {"x": 1}, inf)),
    ("r: 3 x 4 y >= 2", (2, {"x": 3, "y": 4}, inf)),
    ("x + x >= 4", (4, {"x": 2}, inf)),
    ("3 x >= x + 4", (4, {"x": 2}, inf)),
    ("int: int + x >= 1", (1, {"int": 1, "x": 1}, inf)),
]
BOUNDS = [
    ("2 x + 1 >= 4", (1.5, inf), []),
    ("-2 <= -x <= 4", (-4, 2), []),
    ("x = -3", (-3, -3), []),
    ("x >= -Inf", (-inf, inf), []),
    ("x >= -1e30; 4 >= x", (-inf, 4), []),
    ("0 x <= 3", (0, inf), []),
    ("x <= 7; x <= 5", (0, 5), []),
    ("x >= -2; x >= -3", (-2, inf), ["tighter bound"]),
    ("x <= 5;\nfree x, y", (-inf, inf), ["replaces the bounds"]),
    ("x <= 5;\nbin x", (0, 1), ["replaces the bounds"]),
    ("x <= 5;\nint x y q", (0, 5), ["'q' is skipped"]),
    ("sec ", (0, inf), []),
]


@pytest.mark.parametrize(("text", "expected"), ROWS)
def test_row(text, expected):
    assert list(rows(parse(f"{START}{text};")).values())[1:] == [expected]


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        *BOUNDS,
        ("x <= -3", (0, -3), ["negative upper bound"]),
        ("-2 x >= -1e20", (0, inf), []),
        ("x >= 5; x <= 3", (5, 3), []),
    ],
)
def test_bound(text, expected, warnings):
    model = parse(f"{START}{text};")
    assert (bounds(model)["x"], model.row_names) == (expected, ["c"])
    assert warned(model, *warnings)


@pytest.mark.skipif(not shutil.which("lp_solve"), reason="lp_solve is not installed")
@pytest.mark.parametrize("text", [case[0] for case in ROWS + BOUNDS])
def test_lp_solve_reads_the_same_model(text, tmp_path):
    text = f"{START}{text};\n"
    command = ["lp_solve", "-parse_only", "-noint", "-wfmps", tmp_path / "out.mps"]
    subprocess.run(command, input=text.encode(), check=True, capture_output=True)
    theirs = parse((tmp_path / "out.mps").read_bytes())
    assert meaning(parse(text)) == meaning(theirs)


@pytest.mark.parametrize("format", [None, "lp", "lpsolve"])
@pytest.mark.parametrize(
    ("objective", "expected"),
    [
        ("Minimise : 2x + 3 + x - 1;", (False, 2, 3)),
        ("// min\nMAX:\n;", (True, 0, 0)),
        ("/* Subject To\nEnd\n*/ -x;", (True, 0, -1)),
        ("max.x\n- x;", (True, 0, -1)),
    ],
)
def test_objective(objective, expected, format):
    model = parse(f"{objective}\nc: x >= 1;", format=format)
    assert (model.maximize, model.constant, costs(model)["x"]) == expected


@pytest.mark.parametrize("gap", [" ", "\n", " /* a\nb */ ", " // c\n"])
def test_a_row_is_the_same_on_one_line_or_over_many_blocks(gap):
    terms = {f"x[{j},1]": j % 9 + 1 for j in range(30_000)}
    row = gap.join(f"{value}{gap}{name}" for name, value in terms.items())
    model = parse(f"min: ;\nr: {row} >= 1;".encode())
    assert rows(model) == {"r": (1, terms, inf)}
    assert warned(model, "and 29998 more")


def test_every_row_gets_its_own_name():
    assert parse("min: ;R2: x >= 1; x + y >= 2; R2: y >= 3;").row_names == ["R2", "R2_", "R2_3"]


@pytest.mark.parametrize(
    ("text", "line", "fragment"),
    [
        ("x + y >= 2", 3, "the file ends"),
        ("x + y >= 2\nd: x <= 1;", 4, "expected a semicolon, but found 'd'"),
        ("x + y >= 2\nx - y <= 1;", 3, "both be <="),
        ("x + y >= 2\nx - y >= 1;", 3, "only the middle"),
        ("x + y >= 2\nint x;", 4, "expected a semicolon, but found 'int'"),
        ("x + y;", 3, "expected a relation"),
        ("x >= ;", 3, "expected a number"),
        ("x >= 2,75;", 3, "decimal point"),
        ("// a\n\n  // b\n x >= y z w: 1;", 6, "found 'w'"),
        ("x >= 1.2.3;", 3, "not a number"),
        ("x >= nan;", 3, "not a number"),
        ("3 >= 2;", 3, "no variable"),
        ("0 x >= 3;", 3, "coefficient of 0"),
        ("C: <= 3;", 3, "did you mean 'c'?"),
        ("c: >= 3;", 3, "already has a limit"),
        ("3 (x + y) >= 1;", 3, "parentheses"),
        ("x * y >= 1;", 3, "quadratic"),
        ("x^2 + y >= 1;", 3, "quadratic"),
        ("/* open\nx >= 1;", 3, "never closed"),
    ],
)
def test_refusals(text, line, fragment):
    error = refusal(START + text)
    assert error.line == line
    assert fragment in str(error)
