from itertools import combinations, permutations, product

import numpy as np
import pytest

import pathfollow_cli as pf
from pathfollow_cli.mip.automorphisms import Graph
from pathfollow_cli.mip.program import program_for
from pathfollow_cli.mip.symmetry import symmetry_rows


def independent_sets(edges, n, **changes):
    A = np.zeros((len(edges), n))
    np.put_along_axis(A, np.array(edges), 1, axis=1)
    return pf.Model(
        **{"c": -np.ones(n), "A": A, "row_upper": 2, "upper": 2, "integer": True} | changes
    )


def cycle(nodes):
    return list(zip(nodes, np.roll(nodes, 1), strict=True))


def are_kept(model, points):
    is_kept = np.ones(points.shape[:-1], bool)
    for row in symmetry_rows(program_for(model)):
        is_kept &= points[..., list(row.columns)] @ np.array(row.values) >= row.lower
    return is_kept


def automorphisms(edges, n):
    edges = set(map(frozenset, edges))
    return [p for p in permutations(range(n)) if all({p[i], p[j]} in edges for i, j in edges)]


def test_every_point_has_a_mirror_image_that_is_kept(rng):
    """Colours alone cannot tell the triangle of the first graph from its square."""
    pairs, points = list(combinations(range(7), 2)), np.array(list(product(range(3), repeat=7)))
    graphs = [cycle([0, 1, 2]) + cycle([3, 4, 5, 6]), cycle(range(7))]
    graphs += [rng.choice(pairs, rng.integers(4, 18), replace=False).tolist() for _ in range(20)]
    for edges in graphs:
        images = points[:, automorphisms(edges, 7)]
        is_kept = are_kept(independent_sets(edges, 7), images)
        assert is_kept.any(axis=1).all()
        assert is_kept.all() == (images.shape[1] == 1)


def test_columns_that_are_all_alike_are_sorted():
    points = np.array(list(permutations(range(6))))
    assert are_kept(independent_sets(list(combinations(range(6), 2)), 6), points).sum() == 1


@pytest.mark.parametrize(
    "change",
    [
        {"c": [-1, np.nextafter(-1, 0)]},
        {"upper": [1, 2]},
        {"lower": [0, 1]},
        {"integer": [True, False]},
        {"A": [[1, 2]]},
        {"A": np.eye(2), "row_upper": [1, 2]},
        {"sos": [pf.SOS(1, [0, 1])]},
    ],
)
def test_any_difference_forbids_a_swap(change):
    def swaps(**change):
        program = program_for(independent_sets([(0, 1)], 2, **change))
        image = np.r_[1, 0, 2 + np.arange(program.model.A.shape[0])[::-1]]
        return Graph(program).is_automorphism(image), len(symmetry_rows(program))

    assert swaps() == (True, 1)
    assert swaps(**change) == (False, 0)


def test_equal_bins_need_no_search_through_their_orders():
    """Nine items do not fit in eight bins, where each pair of them has its own row."""
    pairs = independent_sets(list(combinations(range(9), 2)), 9).A.toarray()
    A = np.vstack([np.kron(np.eye(9), np.ones(8)), np.kron(pairs, np.eye(8))])
    model = pf.Model(np.zeros(72), A, np.arange(len(A)) < 9, 1, upper=1, integer=True)
    solution = pf.solve(model)
    assert (solution.status, solution.nodes) == ("infeasible", 0)
