"""Written files read back to the last bit, and to the same optimum in HiGHS and GLPK."""

import json
import os
import stat
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from formats.peers import glpsol_verdict, highs_verdict
from formats.reading import meaning, parse, rows
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.optimize import Bounds, LinearConstraint, milp

from pathfollow_cli.errors import OptionError
from pathfollow_cli.formats import read, write
from pathfollow_cli.formats.writer import encode
from pathfollow_cli.model import Model

INF = np.inf
CASES = Path(__file__).parents[1] / "cases/formats"
EXPECTED = json.loads((CASES / "expected.json").read_text())
each_format = pytest.mark.parametrize("format", ["mps", "lp"])

ANY_NUMBER = st.floats(allow_nan=False, allow_infinity=False)
ANY_LIMIT = st.floats(-9e19, 9e19)
SMALL = st.integers(-3, 3).map(float)
AWKWARD = """name NAME RHS BND RNG OBJSENSE QSECTION ENDATA 'MARKER' marker intorg $x *x obj
    constant end End st s.t. free bounds bin max subject to inf inflow NaN e1 1x .5 x[1] x(1) x_1
    a-b a:b a/b a; ; ( (a) , é e 水 u6c34 x x_2 x_upper _x −x
    x,x x,2 x(1),e x\u200b e\u0301""".split()  # noqa: SIM905
NAMES = st.sampled_from([*AWKWARD, "", "a b", "a\nb", "n" * 255, "n" * 256, "é" * 200]) | st.text()


def limits(numbers):
    ends = numbers | st.sampled_from([-INF, INF])
    usual = st.sampled_from([(0, INF), (-INF, INF)]) | numbers.map(lambda value: (value, value))
    ordered = st.tuples(numbers | st.just(-INF), numbers | st.just(INF)).map(sorted)
    # Most are ordered, or hardly any model would be feasible.
    return st.integers(0, 15).flatmap(
        lambda k: st.tuples(ends, ends) if k == 7 else ordered | usual
    )


@st.composite
def any_model(draw, numbers, ends, names=None):
    def several(strategy, count):
        return draw(st.lists(strategy, min_size=count, max_size=count))

    m, n = draw(st.integers(0, 4)), draw(st.integers(0, 5))
    numbers = numbers | st.just(0.0)
    model = Model(
        several(numbers, n),
        np.reshape(several(numbers, m * n), (m, n)),
        *np.reshape(several(limits(ends), m), (m, 2)).T,
        *np.reshape(several(limits(ends), n), (n, 2)).T,
        constant=draw(numbers),
        maximize=draw(st.booleans()),
    )
    if names is None:
        return model
    titles = {"name": draw(names), "objective_name": draw(names)}
    return replace(model, row_names=several(names, m), column_names=several(names, n), **titles)


def round_trip(model, format):
    content, warnings = encode(model, format)
    copy = parse(content)
    assert all("is used only once" in warning for warning in copy.warnings)
    return copy, warnings


def constraints(model):
    """Every one-sided limit as (terms by position, side, value), or None if one cannot hold."""
    lower, upper = np.append(model.row_lower, model.lower), np.append(model.row_upper, model.upper)
    if INF in lower or -INF in upper:
        return None
    forms = np.vstack([model.A.toarray(), np.eye(len(model.c))])
    terms = [tuple((j, a) for j, a in enumerate(form) if a) for form in forms]
    sides = [*zip(terms, ">" * len(terms), lower, strict=True)]
    sides += zip(terms, "<" * len(terms), upper, strict=True)
    return {side for side in sides if np.isfinite(side[2])} - {((), "<", 0)}


def verdict(model):
    """By SciPy, from the arrays. A spare column lets it take a model that has none."""
    if constraints(model) is None:
        return "infeasible", None
    A = np.column_stack([model.A.toarray(), np.zeros(len(model.row_lower))])
    given = {
        "constraints": LinearConstraint(A, model.row_lower, model.row_upper),
        "bounds": Bounds(np.append(model.lower, 0), np.append(model.upper, 0)),
    }
    if not milp(np.zeros(A.shape[1]), **given).success:
        return "infeasible", None
    result = milp(np.append(model.sign * model.c, 0), **given)
    if not result.success:
        return "unbounded", None
    return "optimal", pytest.approx(model.sign * result.fun + model.constant, abs=1e-9)


def assert_peers_find(expected, model, path):
    warnings = write(model, path)
    assert highs_verdict(path) == expected
    if model.maximize and ".mps" in path.suffixes:
        assert any("GLPK refuses" in warning for warning in warnings)
        write(replace(model, c=-model.c, constant=-model.constant, maximize=False), path)
        status, objective = glpsol_verdict(path)
        assert (status, objective and -objective) == expected
    else:
        assert glpsol_verdict(path) == expected


@each_format
@given(any_model(ANY_NUMBER, ANY_LIMIT, NAMES))
@settings(max_examples=120)
def test_no_digit_is_lost(format, model):
    copy, warnings = round_trip(model, format)
    n = len(model.c)
    has_constant = bool(model.constant) or n == 0

    assert (copy.maximize, copy.constant) == (model.maximize, 0)
    assert_array_equal(copy.c, [*model.c, model.constant][: n + has_constant])
    if (expected := constraints(model)) is None:
        assert any("nothing meets" in warning for warning in warnings)
    else:
        fixing = {(((n, 1),), side, 1) for side in "<>" if has_constant}
        assert constraints(copy) == expected | fixing
    if not warnings and np.isfinite([model.row_lower, model.row_upper]).any(axis=0).all():
        assert meaning(copy) == meaning(model)


@each_format
@given(any_model(SMALL, SMALL, NAMES))
@settings(max_examples=80)
def test_peers_find_the_optimum_of_any_model(format, model):
    with tempfile.TemporaryDirectory() as folder:
        assert_peers_find(verdict(model), model, Path(folder, f"m.{format}"))


@each_format
def test_peers_read_every_awkward_name(format, tmp_path):
    names = [*AWKWARD, *(f"{a}{chr(c)}{a}" for c in range(128) for a in ("", "a")), "n" * 300]
    weights = np.arange(1.0, len(names) + 1)
    # Each row has a range and each column two bounds, and any that is lost moves the optimum.
    model = Model(
        np.append(-weights, -np.ones(len(names))),
        np.hstack([np.eye(len(names))] * 2),
        row_lower=1,
        row_upper=5,
        lower=np.repeat([-1, 0], len(names)),
        upper=np.repeat([2, INF], len(names)),
        row_names=names,
        column_names=[*names, *(f"slack{k}" for k in range(len(names)))],
    )
    expected = "optimal", -2 * weights.sum() - 3 * len(names)
    assert_peers_find(expected, model, tmp_path / f"m.{format}")
    assert verdict(read(tmp_path / f"m.{format}")) == expected


@each_format
def test_peers_find_the_optimum_of_every_case(format, tmp_path):
    for name, expected in EXPECTED.items():
        if expected["status"] != "error":
            objective = expected.get("objective")
            answer = expected["status"], objective and pytest.approx(objective, rel=1e-9)
            assert_peers_find(answer, read(CASES / name, relax=True), tmp_path / f"m.{format}")


@each_format
@pytest.mark.parametrize("name", ["afiro", "boeing1", "capri", "e226", "forplan", "standgub"])
def test_peers_find_the_optimum_of_netlib(format, name, models, tmp_path):
    folder = models / "netlib"
    objective = json.loads((folder / "expected.json").read_text())[f"{name}.mps.gz"]["objective"]
    expected = "optimal", pytest.approx(objective, rel=1e-8)
    assert_peers_find(expected, read(folder / f"{name}.mps.gz"), tmp_path / f"m.{format}")


@given(st.floats(-1e19, 1e19), st.floats(-1e19, 1e19))
@example(0.1, 0.2)
@example(1e-9, -1e9)
def test_a_range_that_mps_can_state_stays_one_row(b, R):
    model = Model([1], [[1]], *sorted([b, b + R]))
    copy, warnings = round_trip(model, "mps")
    assert (rows(copy), warnings) == (rows(model), [])


def test_a_short_range_stays_short():
    content, _ = encode(Model([1], [[1]], 0.1, 0.1 + 0.2), "mps")
    assert b"RANGES\n    RNG       r1        0.2\n" in content


@pytest.mark.parametrize("name", ["RHS", "RNG", "BND"])
def test_sets_are_not_named_like_the_objective_or_a_column(name, tmp_path):
    model = Model([-2, -1], [[1, 1]], 1, 3, upper=2, objective_name=name, column_names=[name, "y"])
    assert_peers_find(("optimal", -5), model, tmp_path / "m.mps")


def test_a_range_that_mps_would_round_becomes_two_rows():
    lower, upper = -(1 + 2**-52), 1 + 2**-51
    copy, warnings = round_trip(Model([1], [[1]], lower, upper), "mps")
    assert rows(copy) == {"r1": (lower, {"x1": 1}, INF), "r1_upper": (-INF, {"x1": 1}, upper)}
    assert warnings == ["row 'r1' is written as two rows, since no range gives both limits exactly"]


@pytest.mark.parametrize(
    ("format", "names", "written"),
    [
        ("lp", ["x[1]", "x(1)", "café", "水", "2x", "end"], "x(1)_2 x(1) cafe u6c34 _2x _end"),
        ("mps", ["a b", "a_b", "café", "x[1]", "$x", "café"], "a_b_2 a_b café x[1] _$x café_2"),
    ],
)
def test_only_names_that_must_change_do(format, names, written):
    copy, (warning,) = round_trip(Model(np.ones(6), np.ones((1, 6)), 1, column_names=names), format)
    assert copy.column_names == written.split()
    assert warning.startswith(f"column '{names[0]}' is written as '{written.split()[0]}'")


@pytest.mark.parametrize(("length", "limit"), [(8, 100), (255, 510)])
def test_lp_lines_are_short(length, limit, rng):
    names = [f"x{j}".ljust(length, "_") for j in range(50)]
    A = rng.normal(size=(50, 50)) * (1e-100 if length > 8 else 1)
    model = Model(A[0], A, A[1], row_names=names, column_names=names, lower=-abs(A[2]), upper=1)
    content, _ = encode(model, "lp")
    assert max(map(len, content.splitlines())) <= limit
    assert meaning(parse(content)) == meaning(model)


@pytest.mark.parametrize(
    ("name", "start"),
    [("m.MPS", b"NAME"), ("m.lp.gz", b"\x1f\x8b"), ("m.mps.bz2", b"BZh"), ("a.b.lp.XZ", b"\xfd7z")],
)
def test_suffixes_choose_format_and_compression(name, start, tmp_path):
    model = Model([1, 2], [[1, 1]], 3)
    assert write(model, tmp_path / name) == ()
    assert (tmp_path / name).read_bytes().startswith(start)
    assert meaning(read(tmp_path / name, format="lp" if "lp" in name else "mps")) == meaning(model)


def test_an_unknown_suffix_needs_a_format(tmp_path):
    model, path = Model([1], constant=2), tmp_path / "m.txt"
    with pytest.raises(OptionError, match="mps or lp"):
        write(model, path)
    assert not path.exists()
    (warning,) = write(model, path, format="mps")
    assert warning.startswith(f"{path}: warning: the objective's constant, 2,")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError("the disk is full")

    path = tmp_path / "m.lp"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="full"):
        write(Model([1]), path)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["m.lp"])


def test_a_pipe_is_written_in_place(tmp_path):
    os.mkfifo(path := tmp_path / "m.mps")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        write(Model([1]), path)
        assert pipe.read().endswith(b"ENDATA\n")
    assert stat.S_ISFIFO(path.stat().st_mode)
