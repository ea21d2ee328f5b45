"""A peer's integer search with its own defaults, in a process of its own.

    python -m adapters.integer highs|scip MODEL SOLUTION LIMIT THREADS GAP SEED

It prints the keys of pathfollow's JSON answer that the benchmark reads.
"""

import json
import sys


def highs(path, solution, limit, threads, gap, seed):
    from .highs import STATUSES, open_model

    options = {"time_limit": limit, "threads": threads, "mip_rel_gap": gap, "random_seed": seed}
    solver = open_model(path, solve_relaxation=False, **options)
    solver.run()
    solver.writeSolution(solution, 0)
    info, status = solver.getInfo(), STATUSES.get(solver.getModelStatus(), "unknown")
    objective = info.objective_function_value if solver.getSolution().value_valid else None
    return status, objective, info.mip_dual_bound, info.mip_node_count


def scip(path, solution, limit, threads, gap, seed):
    """Its search uses one thread."""
    from pyscipopt import Model

    solver = Model()
    solver.hideOutput()
    solver.readProblem(path)
    solver.setParams(
        {"limits/time": limit, "limits/gap": gap, "randomization/randomseedshift": seed}
    )
    solver.optimize()
    objective = solver.getObjVal() if solver.getNSols() else None
    if objective is not None:
        solver.writeBestSol(solution)
    status = {"gaplimit": "optimal", "timelimit": "time_limit"}.get(*[solver.getStatus()] * 2)
    return status, objective, solver.getDualbound(), solver.getNTotalNodes()


def main(name, path, solution, limit, threads, gap, seed):
    search = {"highs": highs, "scip": scip}[name]
    found = search(path, solution, float(limit), int(threads), float(gap), int(seed))
    print(json.dumps(dict(zip(("status", "objective", "bound", "nodes"), found, strict=True))))


main(*sys.argv[1:])
