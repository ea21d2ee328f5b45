"""Conflicts that only the discrete parts of a model cause."""

import itertools

import numpy as np
import pytest

import pathfollow_cli as pf
from pathfollow_cli.explanation.explain import explain


def members_of(found):
    return {(member.name, member.side) for member in found.members}


def test_a_set_conflicts_with_two_lower_bounds():
    sets = [pf.SOS(2, [1, 2, 3]), pf.SOS(1, [0, 4])]
    found = pf.explain(pf.Model(np.ones(5), [[0, 0, 0, 1, 0]], 1, lower=[0, 1, 0, 0, 0], sos=sets))
    assert members_of(found) == {("r1", "lower"), ("x2", "lower")}
    assert (found.irreducible, found.is_discrete, len(found.system.sos)) == (True, True, 1)


def test_a_semicontinuous_column_cannot_lie_in_its_hole():
    model = pf.Model([1, 1], [[0, 1]], 1, 2, lower=3, upper=9, semicontinuous=[0, 1])
    assert members_of(pf.explain(model)) == {("r1", "lower"), ("r1", "upper"), ("x2", "lower")}


def test_both_values_of_a_switch_can_be_ruled_out():
    indicators = [pf.Indicator(1, 2, 0), pf.Indicator(2, 2, 1)]
    A, limits = [[1, 0, 0], [0, 1, 0], [0, 1, 0]], {"row_lower": [1, 5, 6], "upper": [9, 4, 1]}
    found = pf.explain(pf.Model([1, 1, 1], A, **limits, integer=[0, 0, 1], indicators=indicators))
    assert members_of(found) == {("r2", "lower"), ("r3", "lower"), ("x2", "upper")}
    assert found.system.indicators == (pf.Indicator(0, 1, 0), pf.Indicator(1, 1, 1))


def test_a_stopped_filter_holds_a_set_that_is_infeasible():
    model = pf.Model([1, 1], [[2, 2], [1, 0]], [1, 0], [1, 5], upper=1, integer=True)
    steps = []
    found = explain(model, progress=steps.append, should_stop=lambda: bool(steps))
    assert (found.stopped, found.irreducible) == (pf.Status.INTERRUPTED, False)
    assert pf.solve(found.system).status is pf.Status.INFEASIBLE


@pytest.mark.parametrize("seed", range(5))
def test_enumeration_bears_out_a_binary_conflict(seed):
    A = np.random.default_rng(seed).integers(-5, 6, (6, 5))
    middle = A.sum(axis=1) / 2
    found = pf.explain(pf.Model(np.ones(5), A, middle - 1, middle + 1, upper=1, integer=True))
    assert found.irreducible
    system = found.system
    values = np.array([*itertools.product((0, 1), repeat=len(system.c))]) @ system.A.toarray().T
    misses = np.hstack([values < system.row_lower, values > system.row_upper])
    assert misses.any(axis=1).all()
    assert misses[misses.sum(axis=1) == 1].any(axis=0).sum() == len(found.members)
