"""pathfollow, for warm runs. A whole process is the `pathfollow` program."""

from pathfollow_cli import Options, read, solve


class Solver:
    def __init__(self, path, limit, threads, crossover, method):
        self.model = read(path, relax=True)
        self.options = Options(
            method=method, crossover=crossover, time_limit=limit, threads=threads
        )

    def reset(self):
        self.solution = None

    def solve(self):
        self.solution = solve(self.model, self.options)

    def outcome(self):
        found, is_simplex = self.solution, self.options.method == "simplex"
        return found.status.value, found.objective, found.pivots if is_simplex else found.iterations
