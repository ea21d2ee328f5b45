import numpy as np
import pytest
import scipy.sparse as sp
from graphs import graph_of, grid, random_pattern

from pathfollow_cli.linalg.gpu.separators import separator_tree
from pathfollow_cli.linalg.ordering.elimination import by_minimum_degree, eliminate

PATTERNS = {
    "one node": lambda rng: np.ones((1, 1)),
    "no edges": lambda rng: np.eye(40),
    "full": lambda rng: np.ones((40, 40)),
    "forest": lambda rng: random_pattern(rng, 500, 0.002),
    "grid": lambda rng: grid(30),
}


@pytest.mark.parametrize("levels", [1, 3, 10])
@pytest.mark.parametrize("name", PATTERNS)
def test_a_block_meets_only_its_ancestors_and_descendants(name, levels, rng):
    pattern = sp.coo_array(PATTERNS[name](rng))
    graph = graph_of(pattern.tocsr())
    elimination = by_minimum_degree(graph)
    columns, sizes = separator_tree(elimination, levels)
    order = elimination.order[columns]

    assert sorted(columns) == list(range(graph.nodes))
    assert eliminate(graph, order, "").nonzeros == elimination.nonzeros
    # Numbered as a heap, block k has the children 2k and 2k + 1.
    blocks = [k for level in reversed(range(levels)) for k in range(2**level, 2 ** (level + 1))]
    block_of = dict(zip(order, np.repeat(blocks, sizes).tolist(), strict=True))
    for i, j in zip(pattern.row, pattern.col, strict=True):
        above, below = sorted((block_of[i], block_of[j]))
        assert bin(below).startswith(bin(above))
    used = set(block_of.values())
    assert all(k // 2 in used for k in used - {1})


def test_the_sides_of_a_grid_are_balanced():
    _, (left, right, separator) = separator_tree(by_minimum_degree(graph_of(grid(60))), 2)
    assert min(left, right) > 900
    assert separator < 300
