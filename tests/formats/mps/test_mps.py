from math import inf

import pytest
from formats.reading import bounds, costs, meaning, parse, refusal, rows, warned


def mps(columns=" x z 1 r 2\n y z 3 s 4", rest="", head="NAME t", declared=" N z\n L r\n G s"):
    """With the defaults, the columns are on lines 7 and 8, and the rest starts on line 9."""
    return "\n".join(filter(None, [head, "ROWS", declared, "COLUMNS", columns, rest, "ENDATA"]))


def card(*fields):
    return " {:2} {:8}  {:8}  {:>12}   {:8}  {:>12}".format(*fields, *[""] * 6).rstrip()


FIXED = "\n".join(
    [
        "name          TWO WORDS  and a remark",
        "OBJNAME NET GAIN",
        "objsense maximize",
        "rows",
        card("n", "SPARE"),
        card("N", "NET GAIN", "$ a comment"),
        card("E", "CAFÉ 1"),
        card("G", "US $"),
        "columns",
        "    MARKER                 'MARKER'                 'INTORG'",
        card("", "A B C D", "NET GAIN", "1.5D+01", "CAFÉ 1", "2"),
        card("", "M 2", "'MARKER'", "", "'INTEND'"),
        card("", "COST $1", "US $", "3", "$ CAFÉ 1", "9"),
        card("", "", "NET GAIN", "-4").ljust(72) + "00000140",
        card("", "A B C D", "US $", "5"),
        "rhs",
        card("", "", "CAFÉ 1", "6"),
        card("", "MY SET", "NET GAIN", "7", "SPARE", "8"),
        card("", "MY OTHER", "US $", "99"),
        "ranges",
        card("", "", "CAFÉ 1", "-2"),
        "bounds",
        card("up", "B 1", "COST $1", "-1"),
        "endata",
    ]
)


def test_fixed_file_that_combines_the_rules():
    model = parse(FIXED)

    assert (model.name, model.objective_name) == ("TWO WORDS", "NET GAIN")
    assert meaning(model) == (
        True,
        -7,
        {"A B C D": 15, "COST $1": -4},
        {"CAFÉ 1": (4, {"A B C D": 2}, 6), "US $": (0, {"A B C D": 5, "COST $1": 3}, inf)},
        {"A B C D": (0, 1), "COST $1": (-inf, -1)},
    )
    lines = [int(warning.split(":")[1]) for warning in model.warnings]
    assert lines == [2, 11, 15, 18, 19, 23]


def test_fixed_columns_may_be_counted_in_bytes():
    by_bytes = FIXED.replace("CAFÉ 1 ", "CAFÉ 1")
    assert meaning(parse(by_bytes)) == meaning(parse(FIXED))


def test_dollar_after_a_space_in_a_column_name_is_not_a_comment():
    declared = card("N", "z")
    model = parse(mps(card("", "US $", "z", "5"), declared=declared))
    assert costs(model) == {"US $": 5}


def test_fault_in_a_file_with_spaces_is_reported_where_it_is():
    error = refusal(FIXED.replace(card("", "", "CAFÉ 1", "6"), card("", "", "CAFE 1", "6")))
    assert (error.line, error.remedy) == (17, "did you mean 'CAFÉ 1'?")


def test_record_off_the_fixed_columns_is_split_at_blanks():
    columns = card("", "A B", "z", "1") + "\n long_name z 2"
    model = parse(mps(columns, declared=card("N", "z")))
    assert costs(model) == {"A B": 1, "long_name": 2}
    assert warned(model, ":6: warning: this record is off the fixed columns that line 5 needs")


def test_free_record_that_happens_to_fit_the_fixed_columns_stays_free():
    model = parse(mps(card("", "x z 1", "r", "2")))
    assert (costs(model), rows(model)["r"][1]) == ({"x": 1}, {"x": 2})


def test_records_need_no_indent():
    rest = "RHS\n RHS r 5\nBOUNDS\n UP B x 4"
    assert meaning(parse(mps(rest=rest).replace("\n ", "\n"))) == meaning(parse(mps(rest=rest)))


def test_names_may_start_with_a_dollar():
    model = parse(mps(" $x $z 1 $r 2 $ note\n idle $ empty", declared=" N $z\n L $r $ note"))
    assert (costs(model), rows(model)) == ({"$x": 1, "idle": 0}, {"$r": (-inf, {"$x": 2}, 0)})


def test_the_parts_of_a_split_column_are_joined():
    model = parse(mps(" x z 1\n y s 4\n x r 7 s 5\n y z 3"))
    assert costs(model) == {"x": 1, "y": 3}
    assert rows(model) == {"r": (-inf, {"x": 7}, 0), "s": (0, {"x": 5, "y": 4}, inf)}
    assert warned(model, "resumes")


@pytest.mark.parametrize("reader", ["native", "pysmps"])
@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        (mps(" x r 1 r 2"), 7, 7),
        (mps(" x r 1\n x s 1\n x r 1"), 7, 9),
        (mps(" x z 1\n x z 2"), 7, 8),
        (mps(" x r 0\n y s 4\n x r 7"), 7, 9),
        (mps(" x z 1\n y s 4\n x r 7\n y z 1\n x r 8"), 9, 11),
        (mps(rest="RHS\n b r 1\n b s 1 r 2"), 10, 11),
        (mps(rest="RHS\n b z 1\n b z 2"), 10, 11),
        (mps(rest="RANGES\n r 1\n r 2"), 10, 11),
        (mps(rest="BOUNDS\n UP B x 4\n UP B x 2"), 10, 11),
        (mps(rest="BOUNDS\n LO B x 1\n UP B x 9\n lo B x 2"), 10, 12),
        (mps(rest="BOUNDS\n FX B x 1\n FX B x 2"), 10, 11),
        (mps(rest="BOUNDS\n UP B x 1\n FX B x 2"), 10, 11),
        (mps(rest="BOUNDS\n FX B x 1\n LO B x 2"), 10, 11),
        (mps(rest="BOUNDS\n BV B x\n FX B x 2"), 10, 11),
        (FIXED.replace("rhs", card("", "A B C D", "CAFÉ 1", "3") + "\nrhs"), 11, 16),
    ],
    ids=lambda value: "" if isinstance(value, str) else None,
)
def test_conflicting_records_are_refused_with_both_lines(text, first, second, reader):
    error = refusal(text, reader=reader)
    assert error.line == second
    assert f"line {first} " in error.cause


@pytest.mark.parametrize(
    ("records", "expected", "warnings"),
    [
        ("UP B x -2\n LO B x -5", (-5, -2), []),
        ("UP B x -2\n MI B x", (-inf, -2), []),
        ("UP B x 0", (0, 0), []),
        ("UI B x -2", (-inf, -2), ["negative upper bound"]),
        ("UP B x 4\n UP B x 4", (0, 4), []),
        ("UP B x 1e30\n UP B x inf", (0, inf), []),
        ("FR B x\n UP B x 4", (-inf, 4), []),
        ("MI B x\n LO B x 2", (2, inf), []),
        ("UP B x 5\n FX B x 1", (1, 1), []),
        ("LO B x -5\n UP B x 5\n FX B x -1", (-1, -1), []),
        ("BV B x\n FX B x 0", (0, 0), []),
        ("LO B x 5\n UP B x 3", (5, 3), []),
        ("FX B x 1\n UP B x 5", (1, 1), [":11: warning: "]),
        ("UP B x 4\n FR B x", (-inf, 4), [":11: warning: "]),
        ("UP B x -2\n LO C x -5", (-inf, -2), ["negative upper bound", "set 'C' is ignored"]),
        ("LO B x 1\n UP C x 2\n UP B x 3", (1, 3), ["set 'C' is ignored"]),
        ("UP B w 1\n UP B v 1", (0, inf), ["'w' is skipped, as COLUMNS has no such column (and 1"]),
        ("BV x 1", (0, 1), []),
        ("BV B x 1.0", (0, 1), []),
        ("MI x $ no floor", (-inf, inf), []),
        ("LO B x -1D20\n UP B x 1e999", (-inf, inf), []),
        ("UP B x 9.9e19", (0, 9.9e19), []),
    ],
)
def test_bounds(records, expected, warnings):
    model = parse(mps(rest=f"BOUNDS\n {records}"))
    assert bounds(model)["x"] == expected
    assert warned(model, *warnings)


@pytest.mark.parametrize(("record", "expected"), [("LO B x 2", (2, inf)), ("PL B x", (0, inf))])
def test_any_bound_cancels_the_unit_interval_of_a_marked_column(record, expected):
    model = parse(mps(" m 'marker' 'intorg'\n x z 1\n y z 1", f"BOUNDS\n {record}"))
    assert bounds(model) == {"x": expected, "y": (0, 1)}


@pytest.mark.parametrize(
    ("kind", "rest", "expected"),
    [
        ("L", "RANGES\n r 3", (-3, 0)),
        ("E", "RANGES\n r -3\nRHS\n r 5", (2, 5)),
        ("E", "RHS\n r 5\nRANGES\n r 0", (5, 5)),
        ("E", "RHS\n r 5\nRANGES\n r -1e30", (-inf, 5)),
        ("L", "RHS\n r inf\nRANGES\n r inf", (-inf, inf)),
        ("G", "RHS\n r -1e30", (-inf, inf)),
        ("G", "RHS\n r 1 r 1\nRANGES\n r 3\n r 3", (1, 4)),
    ],
)
def test_row_limits(kind, rest, expected):
    lower, _, upper = rows(parse(mps(" x r 1", rest, declared=f" N z\n {kind} r")))["r"]
    assert (lower, upper) == expected


@pytest.mark.parametrize(
    ("head", "maximize", "warnings"),
    [
        ("OBJSENSE\nMAX\nNAME t", True, []),
        ("NAME t\nOBJSENSE\n* remark\n  Minimize $ of course", False, []),
        ("*SENSE:Maximize\nNAME t\nOBJSENSE MIN", False, []),
        ("*SENSE:Maximize\nNAME t\nOBJSENSE MAX", True, []),
        ("*SENSE:Minimize\nNAME t", False, []),
        ("*SENSE:Maximize", True, [":1: warning: maximising"]),
    ],
)
def test_sense(head, maximize, warnings):
    model = parse(mps(head=head))
    assert model.maximize is maximize
    assert warned(model, *warnings)


def test_constant_comes_from_the_row_that_objname_picks():
    model = parse(mps(" x a 1 b 2", "RHS\n a 3 b 4\nOBJNAME\n b", declared=" N a\n N b"))
    assert (costs(model), model.constant, rows(model)) == ({"x": 2}, -4, {})


def test_lazy_constraints_are_kept_and_user_cuts_are_not():
    model = parse(mps(declared=" N z\nLAZYCONS\n L r\nUSERCUTS\n G s"))
    assert list(rows(model)) == ["r"]
    assert warned(model, "user cuts")


def test_empty_unsupported_sections_and_text_after_endata_change_nothing():
    text = mps(rest="QUADOBJ\n* none\nSOS\nINDICATORS\nCSECTION k 0 QUAD") + "\nROWS\n\0"
    assert meaning(parse(text)) == meaning(parse(mps()))


def test_model_with_no_objective_rows_or_columns():
    model = parse("ROWS\nCOLUMNS\nENDATA")
    assert model.A.shape == (0, 0)
    assert warned(model, "no N row")


@pytest.mark.parametrize(
    ("text", "line", "fragment"),
    [
        (mps(" x z nan"), 7, "'nan' is not a number"),
        (mps(" x z 1e"), 7, "'1e' is not a number"),
        (mps(" x z 1,5"), 7, "decimal point"),
        (mps(" x r 1e999"), 7, "infinite"),
        (mps(" x z 1 r"), 7, "pairs of a row and a value"),
        (mps(" x"), 7, "pairs of a row and a value"),
        (mps(" x z 1 r 2 s 3"), 7, "pairs of a row and a value"),
        (mps(" x Z 1"), 7, "did you mean 'z'?"),
        (mps(rest="BOUNDS\n BV B x\nQCMATRIX r\n x x 1"), 11, "quadratic"),
        (mps(rest="CSECTION k 0 QUAD\n x"), 9, "cones"),
        (mps(rest="RHS\n B q 1"), 10, "row 'q' is not declared"),
        (mps(rest="RHS\n B r"), 10, "a value after each row"),
        (mps(rest="RHS\n B z inf"), 10, "infinite"),
        (mps(rest="RANGES\n B q 1"), 10, "row 'q' is not declared"),
        (mps(rest="BOUNDS\n XX B x 1"), 10, "unknown bound type 'XX'"),
        (mps(rest="BOUNDS\n UP B x"), 10, "'x' is not a number"),
        (mps(rest="BUONDS"), 9, "did you mean 'BOUNDS'?"),
        (mps(rest=" RHS\n B r 1"), 9, "column 1"),
        (mps(rest="NAME again"), 9, "NAME cannot come after ROWS"),
        (mps(declared=" N z\n L r\n G r"), 5, "declared twice"),
        (mps(declared=" Q z"), 3, "unknown row type 'Q'"),
        (mps(declared=" N z\nBOUNDS\n UP B x 1"), 6, "COLUMNS cannot come after BOUNDS"),
        (mps(head="OBJSENSE UP"), 1, "expected MAX or MIN"),
        (mps(head="OBJSENSE"), 2, "the value of OBJSENSE"),
        (mps(head="OBJSENSE MAX\nOBJSENSE MIN"), 2, "given twice"),
        (mps(head="OBJNAME r"), 1, "not an N row"),
        ("NAME          TINY\n   3   4   1   9   1   2   0   0\n   0   0   7\n", 2, "emps"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals(text, line, fragment):
    error = refusal(text)
    assert error.line == line
    assert fragment in str(error)
