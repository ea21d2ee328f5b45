"""Arithmetic, hidden characters and typos do not make new variables in silence."""

import numpy as np
import pytest
from formats.reading import bounds, meaning, parse, refusal, rows, warned

from pathfollow_cli.formats import read
from pathfollow_cli.formats.writer import encode
from pathfollow_cli.model import Model


def lp(objective, row):
    """The row is on line 4, as in the other dialect."""
    return f"max\n {objective}\nst\n r: {row} <= 1\nend\n"


def lpsolve(objective, row):
    return f"max:\n {objective};\n\n r: {row} <= 1;\n"


def mps(first, second, rest=""):
    """The second name is on line 8."""
    columns = f" {first} z 1\n {first} r 1\n {second} s 1"
    return f"ROWS\n N z\n L r\n L s\nCOLUMNS\n{columns}\n{rest}ENDATA\n"


each_dialect = pytest.mark.parametrize("dialect", [lp, lpsolve])
ARITHMETIC = """y/2 y/2.5 y/1e-3 y/-2 y/x 3y/4 y/(1+2) 2×y y×2 y÷2 x·y y² ½y √y y–x y—2x y‐x ‑x x,y
    x;y (y) y^2 kg/day/2 z[1]/2"""


@each_dialect
@pytest.mark.parametrize("term", ARITHMETIC.split())
def test_arithmetic_on_variables_is_refused(dialect, term):
    assert refusal(dialect("x + y + kg/day + z[1]", term)).line == 4


@each_dialect
@pytest.mark.parametrize("name", ["kg/day", "area_m²", "x/day", "z[x,y]", "Bonn–Köln", "x.y", "x'"])
def test_a_name_whose_parts_are_not_variables_stands(dialect, name):
    model = parse(dialect(f"x + y + {name}", f"2 {name}"))
    assert (rows(model)["r"][1], model.warnings) == ({name: 2}, ())


@pytest.mark.parametrize("form", [lp, lpsolve, mps])
@pytest.mark.parametrize("mark", "\u200b\u200d\u200e\u2060\ufeff\xad\u202c\ufe0f")
@pytest.mark.parametrize("spelling", ["{}desk", "de{}sk", "desk{}"])
def test_an_invisible_character_is_no_part_of_a_name(form, mark, spelling):
    assert meaning(parse(form("desk", spelling.format(mark)))) == meaning(
        parse(form("desk", "desk"))
    )


@pytest.mark.parametrize(("form", "line"), [(lp, 4), (lpsolve, 4), (mps, 8)])
@pytest.mark.parametrize("name", ["cafe\u0301", "café\x1b[0m", "caf\x7fé", "café\x9d"])
def test_a_name_that_only_looks_the_same_is_refused(form, line, name):
    assert refusal(form("café", name)).line == line


def test_a_bound_on_a_look_alike_is_not_skipped():
    assert "looks the same" in refusal(mps("café", "y", "BOUNDS\n UP B cafe\u0301 1\n")).cause


@pytest.mark.parametrize("form", [lp, lpsolve, mps])
@pytest.mark.parametrize(
    ("meant", "typed"),
    [
        ("desks", "desk"),
        ("desks", "Desks"),
        ("chairs", "chiars"),
        ("tables", "tablles"),
        ("steel_2", "stael_2"),
        ("make[1]", "mkae[1]"),
        ("oak_desk", "oakdesk"),
    ],
)
def test_a_slip_warns_with_the_likely_name(form, meant, typed):
    model = parse(form(meant, typed))
    assert model.column_names == [meant, typed]
    assert warned(model, f"'{typed}' is used only once")
    assert model.warnings[0].endswith(f"did you mean '{meant}'?")


@pytest.mark.parametrize("form", [lp, lpsolve, mps])
@pytest.mark.parametrize(
    "pair",
    [
        "x1 x2",
        "desk desk1",
        "desk12 desk21",
        "ship[ab] ship[ac]",
        "xa xb",
        "x_jan x_jun",
        "PRODA PRODB",
        "fluxw fluxx",
        "H2SLAR H2LAR",
    ],
)
def test_digits_and_indices_are_no_slip(form, pair):
    assert warned(parse(form(*pair.split())))


@each_dialect
def test_names_in_one_row_are_meant_to_differ(dialect):
    assert warned(parse(dialect("desks", "desks + desk")))


@pytest.mark.parametrize(
    "text",
    [
        lp("desks", "desks").replace("end", "bounds\n desk <= 4\nend"),
        lpsolve("desks", "desks") + "desk <= 4;",
        lpsolve("desks", "desks") + "free desk;",
        mps("desks", "y", "BOUNDS\n UP B desk 4\n"),
    ],
)
def test_a_slip_in_a_bound_warns(text):
    model = parse(text)
    assert bounds(model)["desks"] == (0, np.inf)
    assert warned(model, "did you mean 'desks'?")


def test_a_slip_is_found_among_many_names_that_are_used_once():
    slacks = " + ".join(f"slack{k}" for k in range(1000))
    assert warned(parse(lp("desks", f"desk + {slacks}")), "did you mean 'desks'?")


def test_netlib_models_have_no_slips(models):
    paths = sorted((models / "netlib").glob("*.mps.gz"))
    assert paths
    assert not [text for path in paths for text in read(path).warnings if "only once" in text]


@pytest.mark.parametrize("format", ["lp", "mps"])
def test_written_names_stay_distinct_variables(format):
    names = ["x", "y", "x,y", "x_y", "y/2", "y–x", "x\u200b", "café", "cafe\u0301", "y,2"]
    c = np.arange(1.0, 11)
    copy = parse(encode(Model(c, [c], 1, column_names=names), format)[0])
    assert copy.c.tolist() == copy.A.toarray()[0].tolist() == c.tolist()
