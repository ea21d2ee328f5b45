"""Small degenerate models of every status and bound kind, and HiGHS as their oracle.

`python tests/random_models.py 20000` compares that many; the test suite runs a slice.
"""

import sys
from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from highs import loaded, outcome

from pathfollow_cli.continuous.solver import run
from pathfollow_cli.model import Model
from pathfollow_cli.options import Options

INF = np.inf


def random_bounds(rng, centre, kinds):
    """Bounds around a point that often touch it: lower, upper, both, fixed or none."""
    count = len(centre)
    kind = rng.choice(5, count, p=kinds)
    lower = centre - rng.choice([0, 0, 1, 3], count)
    upper = centre + rng.choice([0, 0, 1, 3], count)
    lower = np.select([kind == 3, (kind == 0) | (kind == 2)], [centre, lower], -INF)
    upper = np.select([kind == 3, (kind == 1) | (kind == 2)], [centre, upper], INF)
    return lower, upper


def random_model(rng, largest=12):
    m, n = rng.integers(0, largest + 1), rng.integers(1, largest + 1)
    A = rng.integers(-3, 4, (m, n)) * (rng.random((m, n)) < rng.uniform(0.15, 0.9))
    for lines in (A, A.T):  # dependent and parallel rows and columns
        while len(lines) > 2 and rng.random() < 0.3:
            i, j, k = rng.choice(len(lines), 3, replace=False)
            lines[i] = rng.choice([-2, -1, 1, 2]) * lines[j] + rng.integers(0, 2) * lines[k]
    x = rng.integers(-3, 4, n)
    lower, upper = random_bounds(rng, x, rng.dirichlet([4, 1, 2, 0.4, 1]))
    miss = rng.integers(-2, 3, m) * (rng.random(m) < rng.choice([0, 0, 0.3]))
    row_lower, row_upper = random_bounds(rng, A @ x + miss, rng.dirichlet([2, 2, 1, 2, 0.2]))

    def multipliers(low, high):
        size = rng.integers(-2, 3, len(low))
        return np.where(np.where(size > 0, low > -INF, high < INF), size, 0)

    c = A.T @ multipliers(row_lower, row_upper) + multipliers(lower, upper)  # dual feasible
    if rng.random() < 0.4:
        c = rng.integers(-3, 4, n)
    maximize = rng.random() < 0.3
    constant = rng.integers(-5, 6)
    bounds = row_lower, row_upper, lower, upper
    return Model(-c if maximize else c, A, *bounds, constant=constant, maximize=maximize)


def disguised(rng, model, digits=3):
    """The same model, its rows and columns permuted and rescaled by up to 10**digits each way."""
    m, n = model.A.shape
    rows, columns = rng.permutation(m), rng.permutation(n)
    R, S = 10 ** rng.uniform(-digits, digits, m), 10 ** rng.uniform(-digits, digits, n)
    return replace(
        model,
        A=sp.csc_array(R[:, None] * model.A.toarray()[rows][:, columns] * S),
        c=model.c[columns] * S,
        row_lower=model.row_lower[rows] * R,
        row_upper=model.row_upper[rows] * R,
        lower=model.lower[columns] / S,
        upper=model.upper[columns] / S,
    )


def oracle(model):
    """(status, objective). Feasibility is asked apart, as HiGHS may leave it open."""
    feasibility_problem = replace(model, c=np.zeros_like(model.c))
    if outcome(loaded(feasibility_problem, presolve="off"))[0] == "Infeasible":
        return "infeasible", None
    status, _, objective = outcome(loaded(model, presolve="off"))
    return ("optimal", objective) if status == "Optimal" else ("unbounded", None)


def disagreements(seed, largest=12):
    """What goes wrong on one seed's model: as it is, disguised, and with presolve on or off."""
    rng = np.random.default_rng(seed)
    model = random_model(rng, largest)
    status, objective = oracle(model)
    presolve = bool(seed % 2)
    for label, variant in (("plain", model), ("disguised", disguised(rng, model))):
        presolve = not presolve
        solution = run(variant, Options(presolve=presolve))
        if solution.status != status or (
            objective is not None
            and abs(solution.objective - objective) > 1e-7 * max(1, abs(objective))
        ):
            yield (
                f"seed {seed}, {label}, presolve={presolve}: "
                f"{solution.status} {solution.objective}, not {status} {objective}"
            )


if __name__ == "__main__":
    faults = [fault for seed in range(int(sys.argv[1])) for fault in disagreements(seed)]
    sys.exit("\n".join(faults) or 0)
