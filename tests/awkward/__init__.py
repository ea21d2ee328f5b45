"""Seeded models that are awkward in floating point, with answers from exact arithmetic.

`fault(seed)` solves one. The tests take a sample, and the robustness benchmark takes thousands.
"""

import numpy as np

from pathfollow_cli import Options, solve, verify

from .disguises import disguised, side_by_side
from .families import FAMILIES

TOLERANCE = 1e-6


def case(seed):
    """A name, and a `Case`. One in eight has several blocks, and one in 500 has hundreds."""
    rng = np.random.default_rng(seed)
    family = FAMILIES[seed % len(FAMILIES)]
    if seed % 8 < 7:
        return family.__name__, disguised(rng, family(rng))
    count = rng.integers(100, 250) if seed % 504 == 7 else rng.integers(2, 9)
    blocks = side_by_side(rng, family, count)
    return f"{count} of {family.__name__}", disguised(rng, blocks)


def fault(seed, generate=case, **options):
    """What is wrong with the answer, or None."""
    name, (model, status, objective, floor) = generate(seed)
    solution = solve(model, Options(threads=1, **options))
    if not solution.status.is_verdict:
        found = f"gave up: {solution.message}"
    elif solution.status != status:
        found = f"wrong: {solution.status}, not {status}"
    elif status == "optimal" and not _is_close(solution.objective, float(objective), floor):
        found = f"wrong: {solution.objective}, not {float(objective)}"
    elif not (report := verify(model, solution)).passed:
        found = f"rejected: {report.fault}"
    else:
        return None
    return f"seed {seed}, {name}, {found}"


def _is_close(found, right, floor):
    return abs(found - right) <= TOLERANCE * max(abs(right), floor)
