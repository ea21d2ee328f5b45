"""Integer models read back as they were written, and mean the same to other solvers."""

import itertools
from dataclasses import replace

import highspy
import numpy as np
import pytest
from formats.peers import glpsol_verdict, highs_verdict
from formats.reading import discrete, meaning, parse

from pathfollow_cli.discrete import SOS, Indicator
from pathfollow_cli.formats import write
from pathfollow_cli.formats.writer import encode
from pathfollow_cli.model import Model

INF = np.inf
each_format = pytest.mark.parametrize("format", ["mps", "lp"])

PLAIN_BOUNDS = [(0, 1), (0, 1), (0, INF), (-INF, INF), (-INF, -2), (2, INF), (1, 1), (-3, 2.5)]
SEMI_BOUNDS = [(2, 2), (0.5, 1), (1.5, 3), (2, INF)]
ODD_LIMITS = [-INF, -2, -0.5, 0, 0, 0.5, 1, 1, 1.5, 2, INF]
AWKWARD = "S1 S2 s1 s2 SOS sos IF bins gens ints s.c. semi partial MARKER x:1 1 RHS x".split()  # noqa: SIM905


def with_sets_and_indicators(model, rng, least_members=1):
    m, n = model.A.shape
    sets = []
    for k in range(rng.integers(3)):
        members = rng.permutation(n)[: rng.integers(least_members, n + 1)]
        weights = (rng.permutation(len(members)) - 1) / 3
        sets.append(SOS(rng.integers(1, 3), members, weights, f"group{k}"))
    binaries = np.flatnonzero(model.is_binary)
    switched = np.flatnonzero(rng.random(m) < 0.5) if len(binaries) else []
    indicators = [Indicator(i, rng.choice(binaries), rng.integers(2)) for i in switched]
    return replace(model, sos=sets, indicators=indicators)


def plain_model(rng):
    """One that both formats can state directly."""
    m, n = rng.integers(1, 5), rng.integers(1, 7)
    semi = rng.random(n) < 0.3
    bounds = np.array([rng.choice(SEMI_BOUNDS if is_semi else PLAIN_BOUNDS) for is_semi in semi])
    limits = rng.choice([(-INF, 4), (-3, INF), (-INF, 0.5), (2, 2)], m)
    c, A = rng.integers(-3, 4, n), rng.integers(-2, 3, (m, n))
    return Model(c, A, *limits.T, *bounds.T, integer=rng.random(n) < 0.6, semicontinuous=semi)


def odd_model(rng):
    m, n = rng.integers(3), rng.integers(1, 4)

    def limits(count):
        pairs = rng.choice(ODD_LIMITS, (count, 2))
        return np.where(rng.random((count, 1)) < 0.85, np.sort(pairs), pairs).T

    model = Model(
        rng.integers(-3, 4, n),
        rng.integers(-1, 2, (m, n)),
        *limits(m),
        *limits(n),
        integer=rng.random(n) < 0.7,
        semicontinuous=rng.random(n) < 0.4,
        constant=rng.integers(2),
        row_names=rng.choice(AWKWARD, m).tolist(),
        column_names=rng.choice(AWKWARD, n).tolist(),
    )
    model = with_sets_and_indicators(model, rng, least_members=0)
    names = rng.choice([*AWKWARD, "", "a b"], len(model.sos)).tolist()
    sets = [replace(each, name=name) for each, name in zip(model.sos, names, strict=True)]
    return replace(model, sos=sets)


def values_at(model, points):
    """The objective at each point, or NaN where it is infeasible. Further columns are 1."""
    x = np.ones((len(points), len(model.c)))
    x[:, : points.shape[1]] = points
    allowed = (model.lower <= x) & (x <= model.upper)
    if model.semicontinuous is not None:
        allowed |= model.semicontinuous & (x == 0)
    if model.integer is not None:
        allowed &= ~model.integer | (x == x.round())
    activities = x @ model.A.T
    holds = (model.row_lower <= activities) & (activities <= model.row_upper)
    for each in model.indicators:
        holds[:, each.row] |= x[:, each.column] != each.value
    feasible = allowed.all(axis=1) & holds.all(axis=1)
    for each in model.sos:
        for (k, i), (far, j) in itertools.combinations(enumerate(each.columns), 2):
            feasible &= (far - k < each.kind) | (x[:, i] * x[:, j] == 0)
    return np.where(feasible, x @ model.c + model.constant, np.nan)


@each_format
def test_a_plain_model_reads_back_equal(format, rng):
    for _ in range(100):
        model = with_sets_and_indicators(plain_model(rng), rng)
        content, warnings = encode(model, format)
        copy = parse(content)
        assert (meaning(copy), discrete(copy)) == (meaning(model), discrete(model))
        assert (warnings, copy.warnings) == ([], ())


@each_format
def test_a_restated_model_has_the_same_points(format, rng):
    grid = [-3, -2, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3]
    for _ in range(200):
        model = odd_model(rng)
        points = np.array(list(itertools.product(grid, repeat=len(model.c))))
        copy = parse(encode(model, format)[0])
        np.testing.assert_array_equal(values_at(copy, points), values_at(model, points))


@each_format
def test_highs_reads_the_same_columns(format, rng, tmp_path):
    highs, path = highspy.Highs(), tmp_path / f"m.{format}"
    highs.setOptionValue("output_flag", False)
    for _ in range(50):
        model = plain_model(rng)
        write(model, path)
        assert highs.readModel(str(path)) != highspy.HighsStatus.kError
        lp, (integer, semi, *_) = highs.getLp(), discrete(model)
        kinds = [(name in integer) + 2 * (name in semi) for name in model.column_names]
        assert (list(map(int, lp.integrality_)) or [0] * len(kinds)) == kinds
        assert (lp.col_lower_, lp.col_upper_) == (model.lower.tolist(), model.upper.tolist())


@each_format
def test_glpk_and_highs_keep_the_bounds_of_integers(format, tmp_path):
    lower, upper = [0, 2, -INF, -INF, 1, 0], [INF, INF, INF, -2, 1, 1]
    model = Model([-1, -1, 1, 1, 1, -1], np.eye(6), -4.5, 4.5, lower, upper, integer=True)
    write(model, path := tmp_path / f"m.{format}")
    assert highs_verdict(path) == glpsol_verdict(path) == ("optimal", -16)


@each_format
@pytest.mark.parametrize(
    ("parts", "fragment"),
    [
        ({"lower": [0, 5], "upper": [1, 3], "semicontinuous": [0, 1]}, "can only be 0"),
        ({"lower": [0, -5], "semicontinuous": [0, 1]}, "written as ordinary"),
        ({"lower": [0, -5], "upper": [1, -3], "semicontinuous": [0, 1]}, "other solvers misread"),
        ({"row_lower": 1, "indicators": [Indicator(0, 0)]}, "written as two rows"),
        ({"row_upper": INF, "indicators": [Indicator(0, 0)]}, "its indicator is left out"),
        ({"upper": 1.5, "indicators": [Indicator(0, 0)]}, "within 0 and 1"),
        ({"sos": [SOS(1, [])]}, "no members"),
        ({"sos": [SOS(1, [0], name="a b")]}, "set 'a b' is written as 'a_b'"),
    ],
)
def test_each_restatement_warns(format, parts, fragment):
    model = Model([1, 1], [[0, 1]], **{"row_upper": 2, "upper": 1, **parts}, integer=[1, 0])
    assert fragment in encode(model, format)[1][0]
