import io

import numpy as np
import pytest
import scipy.sparse as sp

import pathfollow_cli as pf
from pathfollow_cli.analysis.patterns import family
from pathfollow_cli.explanation.conflict import Conflict
from pathfollow_cli.explanation.explain import explain
from pathfollow_cli.explanation.irreducibility import proven_necessary

INF = np.inf


def test_a_remedy_gives_what_the_whole_model_needs():
    """Each floor conflicts with the cap, which must rise to the highest."""
    found = pf.explain(pf.Model([0], np.ones((3, 1)), [-INF, 5, 9], [4, INF, INF]))
    remedies = {each.name: (each.to, each.is_enough) for each in found.remedies}
    assert remedies.pop("r1") == (9, True)
    assert list(remedies.values()) == [(pytest.approx(4), False)]


def test_a_lone_member_stands_out_from_a_family_of_larger_ones():
    names = [*(f"demand[{k}]" for k in range(6)), "cap"]
    A = np.vstack([np.eye(6), np.ones(6)])
    model = pf.Model(np.zeros(6), A, [*[10] * 6, -INF], [*[INF] * 6, 8], -INF, row_names=names)
    assert [each.name for each in pf.explain(model).remedies][1] == "cap"


@pytest.mark.parametrize(
    ("name", "pattern"), [("flow[a,3]", "flow*"), ("c12_3_up", "c*_up"), ("cap(x)#7", "cap*")]
)
def test_a_family_is_a_name_without_its_indices(name, pattern):
    assert family(name) == pattern


def chain(n, shortcut=False):
    """x[t + 1] - x[t] >= 1 within 0 <= x <= n - 1.5, perhaps with one row given twice."""
    A = (sp.eye_array(n - 1, n, k=1) - sp.eye_array(n - 1, n)).tocsr()
    y = np.ones(n - 1 + shortcut)
    if shortcut:
        A, y[[7, -1]] = sp.vstack([A, A[[7]]]), 0.5
    return Conflict.proven_by(pf.Model(np.zeros(n), A, 1, upper=n - 1.5), y)


def test_a_long_conflict_is_proven_irreducible_in_one_step():
    conflict = chain(30_000)
    (proven,) = proven_necessary(conflict, conflict.members)
    assert len(proven) == len(conflict.members) == 30_001


def test_random_sums_see_one_needless_member_among_many():
    conflict = chain(1500, shortcut=True)
    proven = np.concatenate(list(proven_necessary(conflict, conflict.members)))
    twins = conflict.members[[2 + 7, -1]]
    assert not np.isin(twins, proven).any()


def test_the_search_can_be_logged():
    pf.explain(pf.Model([0], [[1]], 2, upper=1), log=(log := io.StringIO()))
    assert "2 members, 2 shown to be needed" in log.getvalue()


def test_the_bounds_of_a_binary_are_no_remedy():
    found = pf.explain(pf.Model([0, 0], [[1, 1]], 3, upper=1, integer=True))
    assert [(each.name, each.to) for each in found.remedies] == [("r1", 2)]


def test_either_of_two_crossed_bounds_can_move():
    found = pf.explain(pf.Model([0], lower=5, upper=3))
    assert [(each.side, each.to) for each in found.remedies] == [("lower", 3), ("upper", 5)]


@pytest.mark.parametrize(
    ("step", "known"), [("certificate", []), ("irreducibility test", [None] * 2)]
)
def test_a_stopped_search_claims_no_more_than_it_knows(step, known):
    steps, model = [], pf.Model([0], [[1]], 2, upper=1)
    found = explain(
        model, progress=steps.append, should_stop=lambda: step in [s.step for s in steps]
    )
    assert [each.is_enough for each in found.remedies] == known
