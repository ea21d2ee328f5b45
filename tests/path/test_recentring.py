"""When short steps lead to recentring."""

import numpy as np
import pytest

from pathfollow_cli import Model
from pathfollow_cli.linalg.kkt.newton import NewtonSystem
from pathfollow_cli.path.default.kernels import Kernels
from pathfollow_cli.path.default.recentring import STEPS, Recentring
from pathfollow_cli.path.default.scaled import ScaledProblem
from pathfollow_cli.path.default.states import States
from pathfollow_cli.path.point import Point, Step


@pytest.mark.parametrize(
    ("left", "theta", "moves"), [(1e-2, 0.1, 1), (1e-6, 0.1, 1), (1e-12, 0.1, 0), (1e-2, 0.9, 0)]
)
def test_a_run_is_recentred_once_if_it_creeps_and_has_not_come_far(left, theta, moves):
    problem = ScaledProblem(Model([1, 1], [[1, 1]], 0, 0))
    states = States(problem, kernels := Kernels(problem, NewtonSystem(problem.A)))

    def state(share):
        """This share of both γ and the residual of x₁ + x₂ = 0 is left."""
        return states.evaluate(Point(np.full(2, share), np.full(2, share), np.zeros(1), np.ones(2)))

    told = []
    rule = Recentring(
        lambda at, _: Step(at.point, 0, theta, theta),
        state(1.0),
        kernels.vectors,
        lambda: told.append(1),
    )
    steps = [rule(state(left), None) for _ in range(3 * STEPS)]
    assert sum(step.point.s.min() > left for step in steps) == len(told) == moves
