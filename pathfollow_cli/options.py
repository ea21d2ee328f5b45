"""The settings of a solve."""

import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

from .errors import OptionError

CHAPTER_METHODS = ("textbook", "short-step", "affine", "higher-order")
METHODS = ("auto", "barrier", "simplex", *CHAPTER_METHODS)
CROSSOVERS = ("auto", "on", "off")
LINEAR_SOLVERS = ("auto", "cholesky", "splu", "cudss")

DEFAULT_TOLERANCE = 1e-8
DEFAULT_EPSILON = 1e-7
# The round number above the loosest check that a method makes by default, 5ε.
DEFAULT_VERIFY_TOLERANCE = 1e-6
DEFAULT_MAX_ITER = 500
DEFAULT_DELTA = 0.1
DEFAULT_R = 0.9
DEFAULT_START = 1.0
DEFAULT_BIG_M = 1e12
DEFAULT_ORDER = 3
DEFAULT_GAP = 1e-4
# With this gap a search ends at about its first solution.
ANY_GAP = 1e12
# An objective this near its bound is optimal, whatever the gap.
ABSOLUTE_GAP = 1e-6

SOLUTION_FORMATS = ("sol", "highs", "cbc")
# HiGHS is the usual free solver behind a modelling tool, so scripts already have its names.
HIGHS_NAMES = {"mip_rel_gap": "gap", "mip_max_nodes": "node_limit", "random_seed": "seed"}

_CHOICES = {"method": METHODS, "linear_solver": LINEAR_SOLVERS, "crossover": CROSSOVERS}
# Options of the barrier, and their defaults.
_NOT_FOR_SIMPLEX = {"max_iter": DEFAULT_MAX_ITER, "linear_solver": "auto"}
# Options that only some methods can use.
_USED_BY = {
    "delta": tuple(method for method in CHAPTER_METHODS if method != "affine"),
    "order": ("higher-order",),
    **dict.fromkeys(("r", "start", "big_m", "check_theory"), CHAPTER_METHODS),
}
# Options that must lie strictly between 0 and a limit.
_BELOW = {"tol": 1.0, "delta": 1.0, "r": 1.0, "start": math.inf, "big_m": math.inf}
# Whole numbers, and the least value of each.
_AT_LEAST = {"max_iter": 0, "threads": 1, "order": 1, "node_limit": 0, "seed": 0}
# Options of the integer search, and their defaults.
_FOR_THE_SEARCH = {"gap": DEFAULT_GAP, "node_limit": None, "seed": 0}
_NEVER_NONE = ("max_iter", "gap", "seed")


@dataclass(frozen=True, kw_only=True)
class Options:
    """A value that is out of range, or that the method cannot use, raises OptionError."""

    method: str = "auto"
    """Another name for `auto` is `barrier`."""
    tol: float | None = None
    """Relative (1e-8) for `auto` and `simplex`; the absolute ε (1e-7) for the chapter's methods."""
    max_iter: int = DEFAULT_MAX_ITER
    time_limit: float | None = None
    """In seconds."""
    threads: int | None = None
    """The most to use; by default, every core that the process may run on."""
    presolve: bool = True
    """The chapter's methods never presolve."""
    linear_solver: str = "auto"
    delta: float | None = None
    """δ: each step aims at this fraction (0.1) of the average complementarity."""
    r: float | None = None
    """Each step goes this fraction (0.9) of the way to the boundary."""
    start: float | None = None
    """Every component of the first point (1)."""
    big_m: float | None = None
    """M: stop when ‖x‖∞ or ‖y‖∞ passes it (1e12)."""
    order: int | None = None
    """K: `higher-order` steps along a Taylor polynomial of at most this degree (3)."""
    check_theory: bool = False
    """Compare each step with the chapter's analysis; the results are `Solution.theory`."""
    crossover: str = "auto"
    """Go on to a vertex: "on", "off", or for method `auto` within a budget of work."""
    ranging: bool = False
    """Add `Solution.ranges`. Implies crossover "on", as does the next."""
    only: tuple[str, ...] = ()
    """Shell patterns for the rows and columns to range. The other ranges are then NaN."""
    exact: bool = False
    """Go on to a verdict that is proved in rational arithmetic, and add `Solution.exact`."""
    gap: float = DEFAULT_GAP
    """A search ends once its bound is within this share of its objective. 0 is allowed."""
    node_limit: int | None = None
    seed: int = 0
    """Breaks ties in a search. The same seed and number of threads give the same search."""

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                raise OptionError(name, f"must be one of {', '.join(choices)}")
        if self.method == "barrier":
            object.__setattr__(self, "method", "auto")
        object.__setattr__(self, "only", as_patterns("only", self.only))
        if self.only and not self.ranging:
            raise OptionError("only", "chooses what is ranged, so it needs ranging")
        for name in ("presolve", "check_theory", "ranging", "exact"):
            if getattr(self, name) not in (True, False):
                raise OptionError(name, "must be True or False")
        for name, methods in _USED_BY.items():
            value = getattr(self, name)
            if value is not None and value is not False and self.method not in methods:
                raise OptionError(
                    name, f"is not used by method {self.method}, only by {', '.join(methods)}"
                )
        for name in ("ranging", "exact"):
            if getattr(self, name) and self.crossover == "off":
                raise OptionError(name, "needs a vertex, so crossover cannot be off")
        if self.method == "simplex":
            for name, default in _NOT_FOR_SIMPLEX.items():
                if getattr(self, name) != default:
                    raise OptionError(name, "is for the barrier, and not used by method simplex")
            if self.crossover == "off":
                raise OptionError("crossover", "cannot be off: method simplex ends on a vertex")
        for name in (*_BELOW, *_AT_LEAST, "time_limit", "gap"):
            value = getattr(self, name)
            if not (isinstance(value, Real) or (value is None and name not in _NEVER_NONE)):
                raise OptionError(name, f"must be a number, not {value!r}")
        for name, limit in _BELOW.items():
            if (value := getattr(self, name)) is not None:
                if not 0 < (double := _as_double(value)) < limit:
                    bound = "finite" if math.isinf(limit) else f"below {limit:g}"
                    raise OptionError(name, f"must be above 0 and {bound}")
                object.__setattr__(self, name, double)
        for name, least in _AT_LEAST.items():
            if (value := getattr(self, name)) is not None:
                if not (value >= least and value % 1 == 0):
                    raise OptionError(name, f"must be a whole number, at least {least}")
                object.__setattr__(self, name, int(value))
        if self.time_limit is not None and not self.time_limit >= 0:
            raise OptionError("time_limit", "must be at least 0")
        if not 0 <= (gap := _as_double(self.gap)) < math.inf:
            raise OptionError("gap", "must be at least 0 and finite")
        object.__setattr__(self, "gap", gap)
        for name, default in _FOR_THE_SEARCH.items():
            if self.method in CHAPTER_METHODS and getattr(self, name) != default:
                raise OptionError(name, f"is not used by method {self.method}")


def as_patterns(option: str, given: str | Iterable[str]) -> tuple[str, ...]:
    patterns = (given,) if isinstance(given, str) or not isinstance(given, Iterable) else (*given,)
    if not all(isinstance(pattern, str) for pattern in patterns):
        raise OptionError(option, f"must be a pattern or a list of them, not {given!r}")
    return patterns


def _as_double(value: float) -> float:
    """An integer too large for one stands for the largest."""
    try:
        return float(value)
    except OverflowError:
        return sys.float_info.max * (1 if value > 0 else -1)
