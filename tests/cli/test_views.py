"""The log and the summary, on events and solutions that are hard to provoke."""

import io
from dataclasses import replace

import numpy as np
import pytest

from pathfollow_cli.cli.screen import Screen, cells
from pathfollow_cli.cli.views.solution_summary import summary
from pathfollow_cli.events import Iteration, Restarted, SystemChosen
from pathfollow_cli.log.iterations import Log
from pathfollow_cli.model import Model
from pathfollow_cli.solution import CrossedBounds, Farkas, Ray, Solution, Status

ROW = Iteration(7, -1234.5, 1234.5, 0.1, 0.2, 0.3, 0.4, 0.5, 0.25, iterate=pytest.fail)


def shown(draw, encoding="utf-8"):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    draw(Screen(stream))
    return stream.buffer.getvalue().decode(encoding).splitlines()


def logged(*events, encoding="utf-8"):
    return shown(lambda screen: list(map(Log(screen).hear, events)), encoding)


def summarised(model, solution):
    return shown(lambda screen: screen.show(summary(screen, model, solution)))


def words(lines):
    return [" ".join(line.split()) for line in lines]


def test_a_row_shows_each_quantity_under_its_heading():
    last = replace(ROW, mu=None, theta=None, theta_dual=None)
    _, heading, _, row, last_row = words(logged(ROW, last))
    assert heading == "iter primal obj dual obj ‖ρ‖₁ ‖σ‖₁ γ μ θp θd sec"
    point = "7 -1.234500e+03 1.234500e+03 1.0e-01 2.0e-01 3.0e-01"
    assert last_row.rpartition(" ")[0] == point
    assert row.rpartition(" ")[0] == f"{point} 4.0e-01 0.500 0.250"


@pytest.mark.parametrize(("seconds", "text"), [(0.26, "0.3"), (9.97, "10"), (754.2, "754")])
def test_a_row_ends_with_the_elapsed_time(seconds, text, monkeypatch):
    clock = iter([100, 100 + seconds])
    monkeypatch.setattr("pathfollow_cli.log.iterations.perf_counter", lambda: next(clock))
    _, heading, _, row = logged(ROW)
    assert (row.split()[-1], len(row)) == (text, len(heading))


def test_the_header_gives_the_range_of_each_kind_of_number():
    model = Model([0, -0.02], [[3, -4e5]], 1, 70, upper=[np.inf, 9])
    assert words(shown(lambda screen: Log(screen).begin(model)))[-2:] == [
        "Ranges matrix 3e+00 to 4e+05, costs 2e-02 to 2e-02",
        "row limits 1e+00 to 7e+01, bounds 9e+00 to 9e+00",
    ]


@pytest.mark.parametrize("value", [1e300, 9.99e99, 1e-300, 1e-5, 0.0, np.inf, np.nan])
def test_extreme_values_keep_the_columns_apart(value):
    step = min(value, 1.0)
    row = Iteration(499, -value, -value, value, value, value, value, step, step, pytest.fail)
    _, heading, _, line = logged(row)
    assert len(line) == len(heading) <= 80
    expected = [499, -value, -value, *[value] * 4]
    assert list(map(float, line.split()[:7])) == pytest.approx(expected, 0.01, 0, nan_ok=True)
    assert len(line.split()) == 10


def test_a_tiny_step_is_not_shown_as_zero():
    assert logged(replace(ROW, theta=3e-7))[-1].split()[-3] == "3e-07"


def test_a_restart_is_explained_and_begins_a_new_table():
    system = SystemChosen("augmented system", "splu", "COLAMD", 1200, 34567, 8.9e6, 1)
    lines = words(logged(ROW, Restarted("it stalled"), system, replace(ROW, theta_dual=None)))
    assert lines[4:10] == [
        "",
        "Restart it stalled",
        "System augmented system, order 1,200, splu, 1 thread",
        "Factor 34,567 nonzeros, 8.9e+06 flops (COLAMD)",
        "",
        "iter primal obj dual obj ‖ρ‖₁ ‖σ‖₁ γ μ θ sec",
    ]


@pytest.mark.parametrize("encoding", ["ascii", "latin-1", "cp437"])
def test_a_narrow_encoding_gets_spelled_out_headings(encoding):
    assert "|rho| |sigma| gamma mu" in words(logged(ROW, encoding=encoding))[1]


def test_control_characters_are_shown_not_sent():
    model = Model([1.0], column_names=["a\x1b[2J\x9b\n\u202eb"])
    lines = summarised(model, Solution(Status.STALLED, x=np.ones(1), message="ring\a"))
    lines += shown(lambda screen: screen.alert("m\r.mps:1: error: bad\n    \x1b]0;title\a"))
    assert all(line.isprintable() for line in lines)
    assert "a\\x1b[2J\\x9b\\n\\u202eb 1" in words(lines)
    assert lines[-2:] == ["m\\r.mps:1: error: bad", "    \\x1b]0;title\\x07"]


def test_wide_and_combining_characters_keep_the_table_straight():
    assert (cells("小麦"), cells("e\u0301")) == (4, 1)
    model = Model(np.ones(3), column_names=["小麦" * 4, "e\u0301", "x"])
    table = summarised(model, Solution(Status.OPTIMAL, x=np.ones(3)))[-5:]
    assert len(set(map(cells, table))) == 1


def test_a_long_solution_shows_its_largest_entries_in_order():
    x = np.zeros(5000)
    x[100:1100:100] = [10, 1, -9, 8, 2, 7, 6, 5, 4, 3]
    *table, note = summarised(Model(np.ones(5000)), Solution(Status.OPTIMAL, x=x))[-9:]
    assert [float(line.split()[1]) for line in table] == [10, -9, 8, 7, 6, 5, 4, 3]
    assert "of 5,000" in note


def test_an_objective_without_a_verdict_carries_a_caveat():
    lines = words(summarised(Model([1.0]), Solution(Status.TIME_LIMIT, objective=2.0)))
    assert "Objective 2 at the best point so far, not known to be optimal" in lines


@pytest.mark.parametrize(
    ("certificate", "entries"),
    [
        (Farkas(np.array([0.0, -2.0])), ["r2 -2"]),
        (Ray(np.array([3.0, 0.0])), ["x1 3 1"]),
        (CrossedBounds((0,), (1,)), ["x2 inf inf", "r1 5 4"]),
    ],
)
def test_a_certificate_lists_only_its_support(certificate, entries):
    model = Model([1, 1], np.eye(2), [5, 0], 4, lower=[0, np.inf])
    lines = summarised(model, Solution(Status.INFEASIBLE, x=np.ones(2), certificate=certificate))
    assert [line for line in words(lines) if line.startswith(("x", "r"))] == entries


@pytest.mark.parametrize("missed", [False, True])
def test_the_log_says_when_metis_was_missed(missed):
    system = SystemChosen("normal equations", "cholesky", "minimum degree", 9, 9, 9.0, 1, missed)
    assert ("pip install '.[metis]'" in logged(system)[-1]) == missed
