"""Quadratic objectives in files: ours, and those that other programs write."""

from dataclasses import replace

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from formats.reading import parse, refusal, warned

import pathfollow_cli as pf

Q = [[2, -1], [-1, 4]]


def mps(sections, other_rows=""):
    rows = f"ROWS\n N z\n L r\n{other_rows}"
    return f"NAME\n{rows}COLUMNS\n x z 1 r 1\n y r 1\n{sections}\nENDATA\n"


def lp(objective):
    return f"min\n {objective}\nst\n x + y <= 1\nend\n"


@pytest.mark.parametrize(
    "text",
    [
        mps("QUADOBJ\n x x 2\n x y -1\n y y 4"),
        mps("quadobj\n y x -1 y 4\n x x 2 $ a remark\nBOUNDS\n UP B x 1"),
        mps("QSECTION z\n x x 2\n y x -1\n y y 4\nQCMATRIX r"),
        mps("QSECTION w\n x x 9\nQMATRIX\n x x 2\n x y -1\n y x -1\n y y 4", " N w\n"),
        lp("x + [ 2 x ^ 2 - 2 x * y + 4 y ^2 ] / 2"),
        lp("[2x*x-x*y-y*x+4*y*y]/2+x"),
        lp("o: - [ -2 x^2\n + 2 x\n * y ]\n /\n 2 + x + [4 y^2]/2.0 + [ ] / 2"),
    ],
)
def test_the_spellings(text):
    model = parse(text)
    assert (model.Q.toarray().tolist(), model.c.tolist(), model.warnings) == (Q, [1, 0], ())


@pytest.mark.parametrize("order", ["by rows", "by columns", "at random", "from both triangles"])
def test_pairs_in_any_order(rng, order):
    T = np.triu(rng.integers(-2, 3, (9, 9)))
    pairs = np.argwhere(T.T)[:, ::-1] if order == "by columns" else np.argwhere(T)
    pairs = rng.permutation(pairs) if order == "at random" else pairs
    way = -1 if order == "from both triangles" else 1
    terms = [(*pair[:: way**k], T[tuple(pair)]) for k, pair in enumerate(pairs)]
    columns = "".join(f" x{j} z 1\n" for j in range(9))
    section = "".join(f" x{i} x{j} {value}\n" for i, j, value in terms)
    costs = "".join(f" + x{j}" for j in range(9))
    brackets = "".join(f" {value * (1 + (i != j)):+} x{i} * x{j}" for i, j, value in terms)
    for text in (
        f"NAME\nROWS\n N z\nCOLUMNS\n{columns}QUADOBJ\n{section}ENDATA\n",
        f"min\n{costs} + [{brackets} ] / 2\nst\nend\n",
    ):
        found = parse(text).Q
        assert found.has_canonical_format
        assert np.array_equal(found.toarray(), T + np.triu(T, 1).T)


def test_repeated_products_add_up_alike_on_both_sides(rng):
    pairs, values, expected = rng.integers(0, 4, (300, 2)), rng.normal(size=300), np.zeros((4, 4))
    np.add.at(expected, tuple(pairs.T), values / 2)
    brackets = "".join(f" {v:+} x{i} * x{j}" for (i, j), v in zip(pairs, values, strict=True))
    found = parse(f"min\n x0 + x1 + x2 + x3 + [{brackets} ] / 2\nst\nend\n").Q.toarray()
    assert np.array_equal(found, found.T)
    assert found == pytest.approx(expected + expected.T)


def test_names_with_brackets_or_blanks():
    assert parse("min\n [ x[1]^2 + 2 x[1] * y[a]]/2\nst\nend").column_names == ["x[1]", "y[a]"]
    fixed = "NAME\nROWS\n N  z\nCOLUMNS\n    a b       z         1\nQUADOBJ\n"
    assert parse(fixed + "    a b       a b       3\nENDATA\n").Q[0, 0] == 3


@pytest.mark.parametrize(
    "section",
    [
        "QUADOBJ\n x x 2\n x y 1\n x x 3\n y y 4\n x y 1",
        "QMATRIX\n x x 2\n x y 1\n y x 2\n x x 3\n y y 4\n x y 1",
    ],
)
def test_repeated_records_add_up_and_warn(section):
    model = parse(mps(section))
    assert model.Q.toarray().tolist() == [[5, 2], [2, 4]]
    assert warned(model, "second entry")


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (mps("QUADOBJ\n x y 1\n y x 1"), 10, "both orders of 'y' and 'x'"),
        (mps("QMATRIX\n x x 1\n x y 1"), 10, "not symmetric"),
        (mps("QUADOBJ\n x Y 1"), 9, "did you mean 'y'"),
        (mps("QUADOBJ\n x y"), 9, "two columns and a value"),
        (mps("QUADOBJ\n x y inf"), 9, "infinite"),
        (mps("QSECTION r\n x x 1"), 8, "quadratic rows"),
        (mps("QCMATRIX r\n x x 1"), 8, "quadratic rows"),
        (mps("QSECTION s\n x x 1"), 8, "row 's' is not declared"),
        (mps("QUADOBJ\n x x 1\nQMATRIX\n y y 1"), 10, "cannot come after"),
        (mps("ENDATA\nNAME\nQUADOBJ\n x x 1"), 10, "QUADOBJ cannot come after ENDATA"),
        (lp("[ x^2 ]"), 2, "followed by / 2"),
        (lp("[ x^2 ] / 4"), 2, "followed by / 2"),
        (lp("x^2"), 2, "belongs in brackets"),
        (lp("x * y"), 2, "belongs in brackets"),
        (lp("[ x^3 ] / 2"), 2, "the power 2"),
        (lp("[ x^2 + y ] / 2"), 2, "every term in brackets"),
        (lp("[ x * y * x ] / 2"), 2, "or ]"),
        (lp("[ x^2"), 3, "or ]"),
        (lp("[ 1e999 x^2 ] / 2"), 2, "infinite"),
        (lp("[ 1e308 x^2 + y^2 + 1e308 x^2 ] / 2"), 2, "infinite"),
    ],
)
def test_refusals(text, line, words):
    error = refusal(text)
    assert (error.line, words in str(error)) == (line, True)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.parametrize("sign", [1, -1])
def test_highs_reads_what_we_write_and_we_what_it_writes(tmp_path, rng, suffix, sign):
    F = rng.integers(-2, 3, (5, 5))
    model = pf.Model(
        rng.integers(-9, 9, 5), np.ones((1, 5)), 1, 1, Q=sign * F.T @ F, maximize=sign < 0
    )
    ours, theirs = tmp_path / f"ours.{suffix}", tmp_path / f"theirs.{suffix}"
    pf.write(replace(model, constant=3), ours)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(ours))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(pf.solve(model).objective + 3)
    highs.writeModel(str(theirs))
    for path in (ours, theirs):
        assert (pf.read(path).Q[:5, :5] != model.Q).nnz == 0


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_what_pyomo_writes(tmp_path, suffix):
    m, path = pyo.ConcreteModel(), tmp_path / f"m.{suffix}"
    m.x, m.y = pyo.Var(), pyo.Var()
    m.cost = pyo.Objective(expr=m.x**2 - m.x * m.y + 2 * m.y**2 + m.x)
    m.row = pyo.Constraint(expr=m.x + m.y == 1)
    m.write(str(path))
    assert pf.read(path).Q.toarray()[:2, :2].tolist() == Q
