"""HiGHS through highspy. The argument is ipx, hipo or simplex; or choose, its default."""

import highspy

STATUSES = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
    highspy.HighsModelStatus.kTimeLimit: "time_limit",
}
RAW_STYLE = 0


def open_model(path, **options):
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "solve_relaxation": True, **options}.items():
        # A refused option is only a return value, after which HiGHS runs another method.
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SystemExit(f"HiGHS refuses {name}={value}")
    if highs.readModel(path) == highspy.HighsStatus.kError:
        raise SystemExit(f"HiGHS cannot read {path}")
    return highs


class Solver:
    def __init__(self, path, limit, threads, crossover, method):
        self.method = method
        self.highs = open_model(
            path, solver=method, run_crossover=crossover, time_limit=limit, threads=threads
        )
        self.used = False

    def reset(self):
        # A new object, because the clock of the time limit runs on from solve to solve.
        if self.used:
            old, self.highs = self.highs, highspy.Highs()
            for status in (
                self.highs.passOptions(old.getOptions()),
                self.highs.passModel(old.getModel()),
            ):
                if status == highspy.HighsStatus.kError:
                    raise SystemExit("HiGHS refuses a copy of its own model or options")
        self.used = True

    def solve(self):
        self.highs.run()

    def outcome(self):
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        word = STATUSES.get(status) or self.highs.modelStatusToString(status).lower()
        is_simplex = self.method == "simplex"
        iterations = info.simplex_iteration_count if is_simplex else info.ipm_iteration_count
        iterations += info.qp_iteration_count
        return word, info.objective_function_value, iterations

    def write(self, path):
        if self.highs.writeSolution(path, RAW_STYLE) == highspy.HighsStatus.kError:
            raise SystemExit(f"HiGHS cannot write {path}")
