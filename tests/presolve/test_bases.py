"""Postsolve turns an optimal basis of the reduced model into one of the original.

It needs no pivot, but for the two cases that `journal.pyx` names.
"""

import numpy as np
import pytest
from presolve.oracle import errors, mirrored, random_model, rescaled
from presolve.test_reductions import CASES
from vertices import assert_is_basis, assert_is_vertex

from pathfollow_cli.continuous.solver import run
from pathfollow_cli.model import Model
from pathfollow_cli.options import Options
from pathfollow_cli.presolve import presolve


def assert_restores_a_basis(model):
    presolved = presolve(model)
    reduced = run(Model(**vars(presolved.model)), Options(method="simplex", presolve=False))
    basic = np.append(reduced.basis.columns, reduced.basis.rows) == "basic"
    x, y, basic = presolved.restore_vertex(reduced.x, reduced.duals, basic)
    assert max(errors(model, x, y)) < 1e-9
    made = presolved.counts.keys()
    if not ("tightened bound" in made or {"duplicate column", "releasing column"} <= made):
        assert_is_basis(model, x, y, basic)
    assert_is_vertex(model, run(model, Options()))


@pytest.mark.parametrize("reduction", CASES)
def test_a_basis_is_restored_through_each_reduction(reduction, rng):
    model = CASES[reduction]
    scales = (rng.uniform(0.3, 3, count) for count in model.A.shape)
    for variant in (model, mirrored(model), rescaled(model, *scales)):
        assert_restores_a_basis(variant)


def test_a_basis_is_restored_through_chains_of_reductions():
    for seed in range(400):
        assert_restores_a_basis(random_model(np.random.default_rng(seed))[0])
