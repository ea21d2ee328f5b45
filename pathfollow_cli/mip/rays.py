"""Unboundedness. With rational data, a solution and a ray of the relaxation prove it, unless the
ray breaks a set.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Vector, largest
from ..model import Model
from ..options import Options
from ..solution import Ray, Status
from . import verdicts
from .incumbent import Incumbent, Unbounded
from .program import IntegerProgram

# The search may overlook a ray whose gain is below this share of the largest cost and entry.
FAINT = 1e-6


def ray_of(program: IntegerProgram, incumbent: Incumbent) -> Vector | None:
    """Of the relaxation, in the model's columns. The rays are the cone whose bounds are all 0."""
    plain = program.model
    if not np.isinf(np.where(plain.c < 0, plain.upper, plain.lower)[plain.c != 0]).any():
        return None
    bounds = plain.row_lower, plain.row_upper, plain.lower, plain.upper
    cone = Model(plain.c, plain.A, *(np.where(np.isinf(each), each, 0) for each in bounds))
    ray = incumbent.solve_aside(cone, Options()).certificate
    return ray.columns[: len(incumbent.model.c)] if isinstance(ray, Ray) else None


def follow(ray: Vector, incumbent: Incumbent) -> None:
    """Raises Unbounded if there is a solution, and it can follow the ray."""
    x = incumbent.x
    if x is not None and verdicts.unbounded(incumbent.model, x, ray).status is Status.UNBOUNDED:
        raise Unbounded(x, ray)


def may_have_missed_one(program: IntegerProgram, incumbent: Incumbent) -> bool:
    """After a search, which takes a tiny reduced cost for 0. A linear program's check does not."""
    if incumbent.x is None or (ray := ray_of(program, incumbent)) is None:
        return False
    follow(ray, incumbent)
    c = incumbent.model.c
    return bool(abs(c @ ray) < FAINT * largest(c) * largest(ray))
