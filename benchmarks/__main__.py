"""The one entry point: python -m benchmarks NAME [ARGUMENT...]"""

import sys
from importlib import import_module

# Each benchmark is the module FOLDER/NAME.py. Only the chosen one is imported, since several need
# optional packages.
FOLDERS = {
    "speed": {
        "compare": "Time and memory beside other solvers",
        "chain": "How crossover's time grows on a chain",
        "components": "What each part of the integer search is worth",
        "crossover": "What crossover adds to a solve",
        "factorization": "The factorisation's flop rate beside dgemm's",
        "flux_variability": "Flux variability analysis through cobra, beside GLPK",
        "infeasible": "Explaining and repairing large infeasible models",
        "integer": "Integer programs beside HiGHS and SCIP",
        "memory": "The peak with a basis and without, and the estimates of it",
        "orders": "Iterations of each path-following method, and of each order",
        "presolved": "The size of each presolved model, beside HiGHS's",
        "reading": "The file readers beside HiGHS's",
        "restarts": "A kept solver beside one highspy object",
        "scaling": "Many threads and a GPU, by phase, beside HiPO",
        "startup": "How long the command takes to start",
        "stopping": "How long a limit or Ctrl-C can take to act",
        "threads": "Two threads beside one",
    },
    "accuracy": {
        "debug_solution": "Whether the integer search ever excludes a peer's solution",
        "exact": "How many optima --exact proves within a time limit",
        "ranges": "Sensitivity ranges beside HiGHS's and the exact ones",
        "robustness": "Verdicts on generated, badly conditioned models",
    },
    "models": {
        "power_system": "Write capacity-expansion models of any size",
        "unseen": "Write 28 models on which no rule was tuned",
    },
}


def usage():
    lines = ["usage: python -m benchmarks NAME [ARGUMENT...]; each NAME takes --help"]
    for folder, summaries in FOLDERS.items():
        lines += ["", f"{folder}:", *(f"  {name:18}{text}" for name, text in summaries.items())]
    return "\n".join(lines)


def main(name="--help", *arguments):
    if name in ("-h", "--help"):
        print(usage())
        return 0
    for folder, names in FOLDERS.items():
        if name in names:
            sys.argv = [f"benchmarks {name}", *arguments]
            return import_module(f"benchmarks.{folder}.{name}").main()
    print(f"error: no benchmark is named {name!r}\n{usage()}", file=sys.stderr)
    return 2


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
