from math import inf

import pytest
from formats.reading import bounds, costs, meaning, parse, refusal, rows, warned


def lp(constraints="r: x + y >= 1", rest="", objective="x + y"):
    """The constraints start on line 4."""
    return f"Minimize\n {objective}\nSubject To\n {constraints}\n{rest}\nEnd\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("9 >= x + y >= 4", (4, {"x": 1, "y": 1}, 9)),
        ("4 =< x + 1 - y < 9", (3, {"x": 1, "y": -1}, 8)),
        ("-inf <= x <= +Infinity", (-inf, {"x": 1}, inf)),
        ("4 <= 2x", (4, {"x": 2}, inf)),
        ("2 + x + 3 >= - - 1e30", (inf, {"x": 1}, inf)),
        ("x - x + 2 * y == 3", (3, {"y": 2}, 3)),
        (">= -2", (-2, {}, inf)),
        ("0 <= 5", (-inf, {}, 5)),
        ("3e1e1 + 2ex + 1.5d1 <= 1", (-inf, {"e1": 30, "ex": 2, "d1": 1.5}, 1)),
        ("x[-1]-x(a-b,c:d)+y<=1", (-inf, {"x[-1]": 1, "x(a-b,c:d)": -1, "y": 1}, 1)),
        ("−x\xa0–\xa02 größe\xa0≤\xa01", (-inf, {"x": -1, "größe": -2}, 1)),
        ("end + 2 bounds - st + max >= 1", (1, {"end": 1, "bounds": 2, "st": -1, "max": 1}, inf)),
    ],
)
def test_row(text, expected):
    assert rows(parse(lp(f"r: {text}"))) == {"r": expected}


@pytest.mark.parametrize("name", ["x", "gen", "bin", "end", "max", "free", "subject", "sos"])
@pytest.mark.parametrize("gap", [" ", "\n ", " \\ note\n\n "])
def test_any_name_and_any_gap_between_tokens(name, gap):
    def spaced(text):
        return gap.join(text.replace("@", name).split())

    constraints = spaced("a : 0 <= 2 @ - y <= 9") + "\n " + spaced("@ + - 3 y >= - 1")
    model = parse(lp(constraints, f"Bounds\n {name} free\n {name} <= 7", spaced("o : y + 5 @")))

    assert meaning(model)[2:] == (
        {"y": 1, name: 5},
        {"a": (0, {name: 2, "y": -1}, 9), "c2": (-1, {name: 1, "y": -3}, inf)},
        {"y": (0, inf), name: (-inf, 7)},
    )
    assert warned(model)


def test_row_with_no_terms_does_not_swallow_the_next():
    model = parse(lp("0 <= 5\n x + y <= 3"))
    assert rows(model) == {"c1": (-inf, {}, 5), "c2": (-inf, {"x": 1, "y": 1}, 3)}


def test_constants_in_the_objective_add_up_and_stop_at_a_keyword():
    model = parse("maximise\n 2 + x - 7\nst\n -x >= -3\nbounds\n -1 <= x\nend")
    assert meaning(model) == (True, -5, {"x": 1}, {"c1": (-3, {"x": -1}, inf)}, {"x": (-1, inf)})


@pytest.mark.parametrize(
    "text",
    [
        "min x + y st r: x + y >= 1 end",
        "Minimize:\n x + y\nSubject To:\n r: x + y >= 1\nEnd",
        "  MINIMUM\n  x + y\n  SUCH\tTHAT\n  Lazy Constraints\n  r : x + y > 1\n  sos\n  END",
        "\\ max: x;\nmin\n x + y\nst.\n r: x + y >= 1\nUser Cuts\n x - y >= 5\nEnd\n x >= 9",
    ],
)
def test_layouts(text):
    assert meaning(parse(text)) == meaning(parse(lp()))


def test_every_row_gets_its_own_name():
    model = parse(lp("x >= 1\n c1: x >= 2\n c1: x >= 3\n c1_3: x >= 4\n 2nd-shift: x >= 5"))
    assert model.row_names == ["c1_", "c1", "c1_3_", "c1_3", "2nd-shift"]
    assert list(model.row_lower) == [1, 2, 3, 4, 5]
    assert warned(model, ":6: warning: an earlier row is also named 'c1'")


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        ("x <= 1\n x <= 5", (0, 5), []),
        ("x = 3\n x >= -1", (-1, 3), []),
        ("x <= 3\n x free", (-inf, inf), []),
        ("5 >= x >= 2", (2, 5), []),
        ("infinity >= x >= -1e20", (-inf, inf), []),
        ("x <= -2\n x >= -9", (-9, -2), []),
        ("x <= -2\n x <= 2", (0, 2), []),
        ("-2 >= x", (0, -2), [":6: warning: 'x' has a negative upper bound"]),
        ("-3 <= x <= 8\nBinary\n x", (0, 1), [":8: warning: 'x' is binary"]),
        ("x = 1\nBinary\n x", (1, 1), []),
        ("-3 <= x <= 8\nIntegers\n x y", (-3, 8), []),
    ],
)
def test_bounds(text, expected, warnings):
    model = parse(lp(rest=f"Bounds\n {text}"))
    assert bounds(model)["x"] == expected
    assert warned(model, *warnings)


@pytest.mark.parametrize("indent", ["", " "])
def test_binaries_named_like_keywords(indent):
    names = ["gen", "bin", "end", "max"]
    listed = "".join(f"\n{indent}{name}" for name in names)
    model = parse(lp(" + ".join(names) + " >= 1", f"Binaries{listed}", ""))
    assert bounds(model) == dict.fromkeys(names, (0, 1))


def test_heading_that_is_also_a_variable_is_a_warning():
    model = parse(lp(objective="gen", rest="bin\n x\ngen\n y"))
    assert bounds(model) == {"gen": (0, inf), "x": (0, 1), "y": (0, inf)}
    assert warned(model, ":7: warning: 'gen' is read as a keyword")


def test_a_file_cut_anywhere_is_refused():
    text = lp("r: x + 2 endive\n <= 12.5e1\n s: x >= -1", "Bounds\n y free\n 1 <= x <= 20").strip()
    assert rows(parse(text))["r"] == (-inf, {"x": 1, "endive": 2}, 125)
    for size in range(len("Minimize"), len(text)):
        assert "End" in str(refusal(text[:size])), text[:size]


def test_repeated_warnings_are_folded():
    model = parse(lp("x + 1 >= 2\n y + 2 >= 2\n y - 3 >= 2"))
    assert warned(model, ":4: warning: the constant 1 is moved")
    assert model.warnings[0].endswith("(and 2 more like it)")


def test_variables_are_in_order_of_first_mention():
    assert list(costs(parse(lp("b + a >= 1", "Bounds\n d <= 1", "0 c")))) == ["c", "b", "a", "d"]


@pytest.mark.parametrize(
    ("text", "line", "fragment"),
    [
        (lp("x >= 2 y"), 4, "'y' follows the right-hand side"),
        (lp("x >= 2 + y\n - z <= 3"), 4, "follows the right-hand side"),
        (lp("x >= y"), 4, "expected a number, but found 'y'"),
        (lp("x >= 2,75"), 4, "decimal point"),
        (lp("x >= NaN"), 4, "expected a number"),
        (lp("x y >= 1"), 4, "found 'y'"),
        (lp("x + 2 3y >= 1"), 4, "cannot start with a digit"),
        (lp("1 <= x >= 0"), 4, "both be <="),
        (lp("2(x+y) >= 1"), 4, "parentheses"),
        (lp("1e308 x + 1e308 x >= 1"), 4, "infinite"),
        (lp("x + inf >= 1"), 4, "infinite"),
        (lp("x +\n y * x >= 1"), 5, "quadratic"),
        (lp("x^2 >= 1"), 4, "quadratic"),
        (lp("q: [ x ^ 2 ] <= 1"), 4, "quadratic"),
        (lp("x + y\n s: x >= 1"), 5, "found 's:'"),
        (lp("x +"), 6, "found 'End'"),
        (lp(objective="x + nan"), 2, "not a number"),
        (lp(objective="inf x"), 2, "infinite"),
        (lp(objective="2,5x"), 2, "decimal point"),
        (lp(objective="1/2x"), 2, "not a number"),
        (lp(objective="1_000"), 2, "not a number"),
        (lp(objective="x + y;"), 2, "semicolon"),
        (lp(objective="x >= 1"), 2, "Subject To"),
        (lp(rest="Bounds\n 2 x <= 1"), 6, "no coefficient"),
        (lp(rest="Bounds\n x <= 1 + 2"), 6, "the end of the bound"),
        (lp(rest="Bounds\n x"), 7, "found 'End'"),
        (lp(rest="General Constraints\n g: x = ABS ( y )"), 5, "general constraints"),
        (lp(rest="Maximize\n x"), 5, "several objectives"),
        ("Minimize multi-objectives\n a: Priority=1\n x\nEnd", 1, "several objectives"),
        ("\\ no objective\nSubject To\n x >= 1\nEnd", 2, "Minimize or Maximize"),
        ("min\n x\nst\n x >=\n\n", 4, "stops before End"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals(text, line, fragment):
    error = refusal(text)
    assert error.line == line
    assert fragment in str(error)
