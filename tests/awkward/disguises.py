"""Other ways to write a case, whose answers follow from its own."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from random_models import INF

from pathfollow_cli import Model

from .oracle import Case

# Further out, a bound counts as infinite.
LARGEST = 1e19


def disguised(rng, case):
    for disguise in (split, dualised, rescaled):
        if rng.random() < 0.3:
            case = disguise(rng, case)
    return case


def rescaled(rng, case):
    """Other units for each row and column. Powers of 2 keep the answer exact."""
    model = case.model
    lower, upper = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
    size = np.maximum(*(np.where(np.isinf(bounds), 0, abs(bounds)) for bounds in (lower, upper)))
    units = 2.0 ** rng.integers(-20, 21, len(size))
    units[size * units > LARGEST] = 1
    n, lower, upper = len(model.c), lower * units, upper * units
    A = sp.diags_array(units[n:]) @ model.A @ sp.diags_array(1 / units[:n]) if model.A.nnz else None
    changed = replace(
        model,
        c=model.c / units[:n],
        A=model.A if A is None else A,
        row_lower=lower[n:],
        row_upper=upper[n:],
        lower=lower[:n],
        upper=upper[:n],
    )
    return case._replace(model=changed)


def split(rng, case):
    """Rows with two bounds become two rows, and free columns the difference of two."""
    model = case.model
    twice = np.isfinite(model.row_lower) & np.isfinite(model.row_upper)
    twice &= rng.random(len(twice)) < 0.7
    free = np.isinf(model.lower) & np.isinf(model.upper)
    A = sp.vstack([model.A, model.A[twice]], format="csc")
    changed = Model(
        np.append(model.c, -model.c[free]),
        sp.hstack([A, -A[:, free]]),
        np.append(model.row_lower, np.full(twice.sum(), -INF)),
        np.append(np.where(twice, INF, model.row_upper), model.row_upper[twice]),
        np.append(np.where(free, 0, model.lower), np.zeros(free.sum())),
        np.append(model.upper, np.full(free.sum(), INF)),
        constant=model.constant,
        maximize=model.maximize,
    )
    return case._replace(model=changed)


def dualised(rng, case):
    """A column for each finite bound. The dual of an infeasible model has no one status."""
    model = case.model
    lower, upper = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
    below, above = np.isfinite(lower), np.isfinite(upper)
    if case.status == "infeasible" or not (below | above).any():
        return case
    A = sp.hstack([sp.eye_array(len(model.c)), model.A.T], format="csc")
    dual = Model(
        model.sign * np.append(lower[below], -upper[above]),
        sp.hstack([A[:, below], -A[:, above]]),
        model.sign * model.c,
        model.sign * model.c,
        constant=model.constant,
        maximize=not model.maximize,
    )
    return case._replace(model=dual, status="optimal" if case.status == "optimal" else "infeasible")


def side_by_side(rng, family, count):
    """All blocks but the last have an optimum, so that every status is common."""
    cases = []
    while len(cases) < count - 1:
        if (case := family(rng)).status == "optimal":
            cases.append(case)
    cases.append(family(rng))
    models, status = [case.model for case in cases], cases[-1].status
    bounds = (
        np.concatenate([getattr(model, name) for model in models])
        for name in ("row_lower", "row_upper", "lower", "upper")
    )
    whole = Model(
        np.concatenate([model.sign * model.c for model in models]),
        sp.block_diag([model.A for model in models]),
        *bounds,
        constant=sum(model.sign * model.constant for model in models),
    )
    if status != "optimal":
        return Case(whole, status, None)
    # Where the blocks' optima cancel, their sum is known only beside their sizes.
    values = [int(case.model.sign) * case.objective for case in cases]
    return Case(
        whole, status, sum(values), max(cases[0].floor, 1e-6 * float(max(map(abs, values))))
    )
