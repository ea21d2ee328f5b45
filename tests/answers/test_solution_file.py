import io
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import pathfollow_cli as pf
from pathfollow_cli.answers.saved_answer import read_answer
from pathfollow_cli.answers.start_file import read_start, supersedes

MODEL = pf.Model([5, 8], [[5, 9]], row_upper=45, integer=True, maximize=True, column_names="ab")
MIPLIB = "=obj= 40\nb 5\n"
SCIP = (
    "solution status: optimal solution found\nobjective value:                   40\n"
    "b                       5 \t(obj:8)\nindslack_r1             2 \t(obj:0)\n"
)
GUROBI = "# Solution for model 7\r\n# Objective value = 4.0e+01\r\na -0\r\nb 5\r\n"


def stream(text):
    return io.BytesIO(text.encode())


def stopped_at(*x):
    return pf.Solution(pf.Status.TIME_LIMIT, x=np.array(x, float), column_names=MODEL.column_names)


@pytest.mark.parametrize("text", [MIPLIB, SCIP, GUROBI])
def test_each_dialect_is_read(text):
    stated = read_answer(stream(text), MODEL).solution
    assert (stated.completed().tolist(), stated.objective) == ([0, 5], 40)
    start, warnings, kind = read_start(stream(text), MODEL)
    assert (start.x.tolist(), warnings, kind) == ([0, 5], (), "solution")


@pytest.mark.parametrize(
    "text",
    [
        "b 5",
        "# Objective value = 40\nb 5",
        "a unknown\nb 5",
        '{"primal": {"a": null, "b": 5}}',
    ],
)
def test_a_start_is_partial_unless_its_format_omits_zeros(text):
    assert_array_equal(read_start(stream(text), MODEL).start.x, [np.nan, 5])


def test_any_name_and_number_comes_back(tmp_path):
    names = ["=obj=", "#1", "two words", "two_words", "NAME", "ENDATA", "é\n", "same", "same", "0"]
    model = pf.Model(np.ones(len(names)), column_names=names)
    x = np.arange(1, len(names) + 1) / 3
    pf.write_solution(model, pf.Solution(pf.Status.UNBOUNDED, x=x), tmp_path / "a.sol")
    stated = read_answer(tmp_path / "a.sol", model).solution
    assert_array_equal(stated.x, x)
    assert stated.objective == pytest.approx(x.sum())


def test_zeros_are_left_out(tmp_path):
    pf.write_solution(MODEL, stopped_at(0, 5), tmp_path / "a.sol")
    assert (tmp_path / "a.sol").read_text() == MIPLIB
    with pytest.raises(ValueError, match="no values"):
        pf.write_solution(MODEL, pf.Solution(pf.Status.INFEASIBLE), tmp_path / "a.sol")


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("=obj= 40\nc 5", "no column 'c'", 2),
        ("=obj= 40\nb 5\nb 4", "given twice", 3),
        ("=obj= 40\nb five", "expected a column and its value", 2),
        ("=obj= 40\nb", "expected a column and its value", 2),
        ("=obj=\nb 5", "the objective's value", 1),
        (MIPLIB + MIPLIB, "just one solution", 3),
        ("=infeas=\nb 5", "yet gives values", None),
        ("solution status: time limit reached\nno solution available", "no solution", None),
    ],
)
def test_a_bad_file_is_refused(text, cause, line):
    with pytest.raises(pf.InputError, match=cause) as caught:
        read_answer(stream(text), MODEL)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("text", "model", "warning", "is_used"),
    [
        ("b 5\nc 1\nd 1", MODEL, "no column 'c' (and 1 more", True),
        ("=obj= 1\nc 1", MODEL, "it is not used", False),
        ("=infeas=", MODEL, "no solution", False),
        ("NAME 25\n UL a 3\nENDATA", MODEL, "this basis is not used", False),
        (MIPLIB, MODEL.relaxed(), "these values are not used", False),
    ],
)
def test_a_start_that_does_not_fit_gets_a_warning(text, model, warning, is_used):
    start, (said,), _ = read_start(stream(text), model)
    assert warning in said
    assert (start is not None) == is_used


def test_a_stopped_search_supersedes_no_better_start():
    found = stopped_at(1, 4)
    assert not supersedes(MODEL, pf.Solution(pf.Status.TIME_LIMIT), found)
    assert not supersedes(MODEL, found, stopped_at(0, 5))
    assert not supersedes(MODEL, found, replace(found, status=pf.Status.OPTIMAL))
    for start in (found, stopped_at(0, 4), stopped_at(9, 9), stopped_at(np.nan, 5)):
        assert supersedes(MODEL, found, start)
