from math import inf

import pytest
from formats.reading import bounds, discrete, parse, refusal, rows, warned

ORDERED = [("x", 1), ("y", 2)]


def lp(rest):
    """The rest starts on line 5, among the constraints."""
    return f"Minimize\n x + y + b\nSubject To\n r: x + y >= 1\n{rest}\nEnd\n"


def lpsolve(rest):
    """The rest starts on line 3."""
    return f"min: x + y + b;\nr: x + y >= 1;\n{rest}\n"


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (["gen", "Generals", "gens", "INTEGERS", "ints"], (["x"], [])),
        (["Semi-Continuous", "semi continuous", "Semis", "semi", "s.c."], ([], ["x"])),
        (["Semi-Integer", "semi-integers", "semi integers", "s.i."], (["x"], ["x"])),
        (["bin\ngen\nsemi\nintegers"], (["x"], [])),
    ],
)
def test_each_heading(headings, expected):
    for heading in headings:
        model = parse(lp(f"Bounds\n 2 <= x <= 5\n{heading}\n x"))
        assert (discrete(model)[:2], bounds(model)["x"]) == (expected, (2, 5))
        assert (model.column_names, model.warnings) == (["x", "y", "b"], ())


def test_bins_is_a_heading_unless_it_is_a_variable():
    assert bounds(parse(lp("bins\n x")))["x"] == (0, 1)
    model = parse("min\nbins\nst\nbins + x >= 1\ngen\nbins\nx\nend")
    assert (discrete(model)[0], model.c.tolist()) == (["bins", "x"], [1, 0])


@pytest.mark.parametrize(
    ("rest", "expected", "warnings"),
    [
        ("Bounds\n 0 <= x <= 5\nSemis\n x >= 2", (2, 5), []),
        ("Semis\n x", (0, inf), [":6: warning: semi-continuous column 'x' has a lower bound of 0"]),
        ("Bounds\n x <= -2\nSemis\n x", (0, -2), ["0 or less", "so it is 0"]),
    ],
)
def test_semicontinuous_bounds(rest, expected, warnings):
    model = parse(lp(rest))
    assert bounds(model)["x"] == expected
    assert warned(model, *warnings)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("SOS\n a: S2:: x:1 y:2", "a"),
        ("SOS\n a: S2 :: y : 2 x : +1", "a"),
        ("SOS\na:S2:: x:1.0 y:2e0", "a"),
        ("sos\nS2:: \n x: 1\n y: 2", ""),
        ("SOS\n S1: s2::\n x:1\n y:2\n empty: S1::\nBounds\n x <= 4", "S1"),
        (" a: S2:: x:1 y:2\n x: +1 x +2 y\n <= 3", "a"),
        (" a: S2:: x:1\n   y:2\n 2 x <= 3", "a"),
        (" S2::\n x : 1 y : 2\n c: 2\n x <= 3", ""),
        (" a: 2 y + x = S2\n x <= 3", "a"),
    ],
)
def test_each_spelling_of_a_set(text, name):
    model = parse(lp(text))
    assert (discrete(model)[2], model.warnings) == ([(name, 2, ORDERED)], ())
    assert len(rows(model)) == 1 + ("<= 3" in text)


@pytest.mark.parametrize(
    ("text", "value", "row"),
    [
        (" c2: b = 1 -> x + 2 y <= 3", 1, (-inf, {"x": 1, "y": 2}, 3)),
        (" b=0->-x=3", 0, (3, {"x": -1}, 3)),
        (" c2: +1 b = 1\n -> 1 <= x + b <= 3", 1, (1, {"x": 1, "b": 1}, 3)),
        (" b = 1 -> 0 >= 1", 1, (1, {}, inf)),
        ("General Constraints\n c2: b = 0 -> x >= 3", 0, (3, {"x": 1}, inf)),
        ("User Cuts\n b = 1 -> y <= 0\nLazy Constraints\n b = 0 -> x >= 3", 0, (3, {"x": 1}, inf)),
    ],
)
def test_each_spelling_of_an_indicator(text, value, row):
    model = parse(lp(f"{text}\nBinary\n b"))
    assert (discrete(model)[3], rows(model)["c2"]) == ({"c2": ("b", value)}, row)


@pytest.mark.parametrize(
    ("text", "name", "warnings"),
    [
        ("sos2\na: x:1, y:2;", "a", []),
        ("sos2\na: y:2 x:1 <= 2;\nint x;", "a", []),
        ("SOS\na: x,y <= 2:7;", "a", []),
        ("sos1\nsos2\nx:1, y:2;", "", []),
        ("sos2\nSOS1: x:1, y:2, w:3;", "SOS1", [":4: warning: the declaration of 'w' is skipped"]),
    ],
)
def test_each_spelling_of_a_set_for_lpsolve(text, name, warnings):
    model = parse(lpsolve(text))
    assert discrete(model)[2] == [(name, 2, ORDERED)]
    assert warned(model, *warnings)


@pytest.mark.parametrize(
    ("text", "line", "fragment"),
    [
        (lp("Bounds\n x >= 1\nSemis\n x >= 2"), 8, "line 6 already gives 'x' a lower bound"),
        (lp("General\n x\nBinarys\n y"), 7, "did you mean 'binary'?"),
        (lp("General\n x\nSemicontinuous\n y"), 7, "did you mean 'semi-continuous'?"),
        (lp("Semis\n x <= 2"), 6, "expected a variable"),
        (lp("General\n x\nPartial Integers\n y >= 2"), 7, "partial integers"),
        (lp("SOS\n a: x:1 y:2"), 6, "S1:: or S2::"),
        (lp("SOS\n a: S3:: x:1 y:2"), 6, "type 3"),
        (lp("SOS\n a: S1:: x y"), 6, "a member with its weight"),
        (lp("SOS\n a: S1:: x:1 y:"), 7, "S1:: or S2::"),
        (lp("SOS\n a: S1:: x:1 y:2,5"), 6, "decimal point"),
        (lp("SOS\n a: S1:: x:1 y:1e999"), 6, "infinite"),
        (lp("SOS\n a: S1:: x:1\n x:2"), 7, "'x' twice"),
        (lp("SOS\n a: S1:: x:1 Y:2"), 6, "did you mean 'y'?"),
        (lp(" a: S1:: x:1 y"), 5, "a member with its weight"),
        (lp(" x + y = S1 + 2"), 5, "a new row"),
        (lp(" S1 <= 1\n x + y = S1"), 6, "expected a number"),
        (lp(" b = 1 -> x <= 1"), 5, "'b' switches a row on and off, but is not binary"),
        (lp(" b = 1 -> x <= 1\nGeneral\n b"), 5, "not binary"),
        (lp(" b = 2 -> x <= 1"), 5, "the condition before ->"),
        (lp(" b >= 1 -> x <= 1"), 5, "the condition before ->"),
        (lp(" 2 b = 1 -> x <= 1"), 5, "the condition before ->"),
        (lp(" b + y = 1 -> x <= 1"), 5, "the condition before ->"),
        (lp(" b -> x <= 1"), 5, "the condition before ->"),
        (lp(" b = 1 -> y = 1 -> x <= 1"), 5, "the condition before ->"),
        (lp(" b = 1 <-> x <= 1"), 5, "follows from its row"),
        (lp("General Constraints\n x + y <= 1"), 5, "general constraints"),
        (lpsolve("sos\na: x:1, y:2;"), 4, "the type of the set"),
        (lpsolve("sos\na: x:1, y:2 <= 3;"), 4, "type 3"),
        (lpsolve("sos1\na: x:1, y:2 <= 2;"), 4, "expected 1, the type of the set"),
        (lpsolve("sos2\na: x:5, y, b;"), 4, "'y' has no weight"),
        (lpsolve("sos2\na: x:1, y:b;"), 4, "expected a number"),
        (lpsolve("sos1\na: x:1, y:2;\nb <= 1;"), 5, "a constraint cannot come after sos1"),
        (lpsolve("sos1\na: x:1, y:2;\nc: x + b <= 1;"), 5, "a member of the set"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals(text, line, fragment):
    error = refusal(text)
    assert error.line == line
    assert fragment in str(error)
