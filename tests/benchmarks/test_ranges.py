import numpy as np
import pytest
from random_models import random_model

import pathfollow_cli as pf
from benchmarks.accuracy.ranges import Exact


def test_fractions_give_the_same_ends_as_doubles(rng):
    ends = 0
    for _ in range(60):
        model = random_model(rng, 6)
        solution = pf.solve(model, pf.Options(ranging=True))
        if solution.status != "optimal":
            continue
        words = np.append(solution.basis.columns, solution.basis.rows)
        exact, ours = Exact(model, words), np.r_[solution.ranges.costs, solution.ranges.rows]
        for j, word in enumerate(words):
            if j < len(model.c) or word in ("lower", "upper"):
                assert [exact.end(j, -1), exact.end(j, 1)] == pytest.approx(ours[j], abs=1e-9)
                ends += 2
    assert ends > 100
