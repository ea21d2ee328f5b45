from math import inf

import pytest
from formats.reading import bounds, discrete, parse, refusal, warned

COLUMNS = " x z 1 r 1\n y z 1 s 1\n S1 r 1"
ORDERED = [("x", 1), ("y", 2)]


def mps(rest="", columns=COLUMNS):
    """The columns start on line 7. With the default ones, the rest starts on line 10."""
    return f"NAME t\nROWS\n N z\n L r\n G s\nCOLUMNS\n{columns}\n{rest}\nENDATA\n"


@pytest.mark.parametrize(
    ("records", "expected", "is_integer", "warnings"),
    [
        ("LO B x 2\n SC B x 5", (2, 5), False, []),
        ("SC x 1e30\n LO x 2", (2, inf), False, []),
        ("LO B x 2\n SI B x 5", (2, 5), True, []),
        ("LI B x 2\n sc B x 5", (2, 5), True, []),
        ("LO B x 2\n UP B x 5\n SC B x 5", (2, 5), False, []),
        ("LO B x 2\n SC B x", (2, inf), False, [":12: warning: the semi-continuous bound of 'x'"]),
        ("LO B x 2\n SC B x\n UP B x 5", (2, 5), False, ["has no value"]),
        ("SC B x 5", (0, 5), False, ["lower bound of 0 or less"]),
        ("LO B x -5\n SC B x -2", (-5, -2), False, ["lower bound of 0 or less"]),
        ("LO B x 7\n SC B x 5", (7, 5), False, ["so it is 0"]),
    ],
)
def test_semicontinuous_bounds(records, expected, is_integer, warnings):
    model = parse(mps(f"BOUNDS\n {records}"))
    assert bounds(model)["x"] == expected
    assert discrete(model)[:2] == (["x"] * is_integer, ["x"])
    assert warned(model, *warnings)


def test_a_marked_column_with_a_semicontinuous_bound_is_semi_integer():
    columns = " m 'MARKER' 'INTORG'\n x z 1\n m 'MARKER' 'INTEND'\n y z 1"
    model = parse(mps("BOUNDS\n LO B x 2\n SC B x 5", columns))
    assert (discrete(model)[:2], bounds(model)["x"]) == ((["x"], ["x"]), (2, 5))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("SOS\n S2 a\n    x 1\n    y 2", "a"),
        ("SOS\n S2\n   y 2.\n   x 1.", ""),
        ("SOS\n S2 a 7\n x\n y", "a"),
        ("SOS\n S2 SOS a 1\n    SOS x 1\n    SOS y 2", "a"),
        ("SOS\n S2 SOS a 1\n    a x:1\n    a y:2", "a"),
        ("SOS\n S2 a\n    x:1\n    y:2 $ the last", "a"),
        ("SETS\n S2 a\n    a x 1 y 2", "a"),
        ("SETS\n S2 a\n S1 empty\n    a x\n    a y", "a"),
        ("sos\ns2 a\nx 1\n* remark\ny 2", "a"),
        ("SOS\n S2 S1\n    S1 x 1\n    S1 y 2", "S1"),
    ],
)
def test_each_spelling_of_a_set(text, name):
    model = parse(mps(text))
    assert (discrete(model)[2], model.warnings) == ([(name, 2, ORDERED)], ())


def test_a_member_named_like_a_kind_is_told_by_its_indent():
    model = parse(mps("SOS\n S1 1\n    x 1\n    S1 2\n S1 2\n    y 1"))
    assert discrete(model)[2] == [("1", 1, [("x", 1), ("S1", 2)]), ("2", 1, [("y", 1)])]


def test_tied_weights_keep_the_order_of_the_file():
    model = parse(mps("SOS\n S2 a\n y 5\n x 5"))
    assert discrete(model)[2] == [("a", 2, [("y", 1), ("x", 2)])]
    assert warned(model, ":13: warning: 'x' has the weight of an earlier member")


@pytest.mark.parametrize(
    ("start", "name", "kind"), [(" S2 a", "a", 2), ("    a", "a", 1), ("    S2", "S2", 1)]
)
def test_set_between_markers(start, name, kind):
    columns = f" w z 1\n{start} 'MARKER' 'SOSORG'\n x z 1\n y z 1\n a 'MARKER' 'SOSEND'\n v z 1"
    assert discrete(parse(mps(columns=columns)))[2] == [(name, kind, ORDERED)]


def test_fixed_names_with_blanks():
    model = parse(
        """
        ROWS
         N  COST
         L  MY ROW
        COLUMNS
            COL 1     MY ROW               1
            COL 2     COST                 1
        BOUNDS
         BV BND       COL 2
        SETS
         S1 MY SET
            MY SET    COL 1                1
            COL 2     2
        INDICATORS
         IF MY ROW    COL 2                0
        ENDATA
        """
    )
    sets = [("MY SET", 1, [("COL 1", 1), ("COL 2", 2)])]
    assert discrete(model)[2:] == (sets, {"MY ROW": ("COL 2", 0)})


def test_indicators_may_come_before_the_bounds():
    model = parse(mps("INDICATORS\n IF s x 0\n if r x 1.0\nBOUNDS\n UI B x 1"))
    assert discrete(model)[3] == {"s": ("x", 0), "r": ("x", 1)}


@pytest.mark.parametrize(
    ("rest", "line", "fragment"),
    [
        ("BOUNDS\n SC B x 0", 11, "1e30 for no upper bound"),
        ("BOUNDS\n UP B x 4\n SC B x 5", 12, "line 11 already gives 'x' an upper bound"),
        ("BOUNDS\n PI B x 4", 11, "partial integers"),
        ("SOS\n x 1", 11, "S1 or S2"),
        ("SOS\n S3 a", 11, "type 3"),
        ("SOS\n S1 a\n Y 1", 12, "did you mean 'y'?"),
        ("SOS\n S1 a\n b x 1", 12, "set 'b' is not declared"),
        ("SOS\n S1 a\n x 1,5", 12, "decimal point"),
        ("SOS\n S1 a\n x inf", 12, "infinite"),
        ("SOS\n S1 a\n x 1\n x 2", 13, "'x' twice"),
        ("SOS\n S1 a\n x 1\n S1 2", 13, "indent the members"),
        ("SOS\n S2 a\n x 5\n y", 13, "'y' has no weight"),
        ("SOS\n S1 a\n a x 1 y 2 S1 3", 12, "a member of the set and its weight"),
        ("SOS\n S1 a\n x 1\nBUONDS", 13, "did you mean 'BOUNDS'?"),
        ("REFROW\n r", 10, "weights from a row"),
        (" a 'MARKER' 'SOSORG'", 10, "in pairs"),
        (" a 'MARKER' 'SOSEND'\n a 'MARKER' 'SOSORG'", 10, "in pairs"),
        ("INDICATORS\n IF r x 1", 11, "'x' switches a row on and off, but is not binary"),
        ("INDICATORS\n IF r x 2", 11, "expected 0 or 1"),
        ("INDICATORS\n IF r x", 11, "IF, a row, a column"),
        ("INDICATORS\n IF q x 1", 11, "row 'q' is not declared"),
        ("INDICATORS\n IF r w 1", 11, "column 'w' is not declared"),
        ("INDICATORS\n IF z x 1", 11, "not a constraint"),
        ("INDICATORS\n IFF r x 1", 11, "follows from its row"),
        ("INDICATORS\n IF r x 1\n IF r y 1", 12, "already has an indicator"),
    ],
)
def test_refusals(rest, line, fragment):
    error = refusal(mps(rest))
    assert error.line == line
    assert fragment in str(error)
