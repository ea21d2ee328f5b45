"""pathfollow: a primal-dual path-following solver. See docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING

from .runtime import forks as _forks  # noqa: F401  It guards the imports below against a fork.

__version__ = "0.2.0"

__all__ = [
    "SOS",
    "Basis",
    "Bound",
    "Change",
    "Check",
    "CrossedBounds",
    "Exact",
    "Explanation",
    "Farkas",
    "Indicator",
    "InputError",
    "Iterate",
    "Iteration",
    "L1Result",
    "LCPResult",
    "Model",
    "OptionError",
    "Options",
    "Progress",
    "Ranges",
    "Ray",
    "Remedy",
    "Repair",
    "Report",
    "Residuals",
    "Solution",
    "Solver",
    "Status",
    "TheoryCheck",
    "explain",
    "l1",
    "lcp",
    "linprog",
    "milp",
    "read",
    "repair",
    "solve",
    "verify",
    "write",
    "write_basis",
    "write_csv",
    "write_solution",
]

if TYPE_CHECKING:
    from .api import (
        explain,
        l1,
        lcp,
        read,
        repair,
        solve,
        verify,
        write,
        write_basis,
        write_csv,
        write_solution,
    )
    from .discrete import SOS, Indicator
    from .errors import InputError, OptionError
    from .events import Iterate, Iteration, Progress
    from .explanation.findings import Bound, Change, Explanation, Remedy, Repair
    from .interop.scipy import linprog
    from .interop.scipy_milp import milp
    from .model import Model
    from .options import Options
    from .problems.complementarity import LCPResult
    from .problems.regression import L1Result
    from .proof.checks import Check, Report
    from .solution import (
        Basis,
        CrossedBounds,
        Exact,
        Farkas,
        Ranges,
        Ray,
        Residuals,
        Solution,
        Status,
        TheoryCheck,
    )
    from .solver import Solver
else:
    # Every command imports this package, so a name loads its module, and NumPy, only on first use.
    # No submodule may share a name with an export: importing it would replace the export.
    _EXPORTS = {
        ".api": (
            "explain l1 lcp read repair solve verify write write_basis write_csv write_solution"
        ),
        ".discrete": "SOS Indicator",
        ".errors": "InputError OptionError",
        ".events": "Iterate Iteration Progress",
        ".explanation.findings": "Bound Change Explanation Remedy Repair",
        ".interop.scipy": "linprog",
        ".interop.scipy_milp": "milp",
        ".model": "Model",
        ".options": "Options",
        ".problems.complementarity": "LCPResult",
        ".problems.regression": "L1Result",
        ".proof.checks": "Check Report",
        ".solution": (
            "Basis CrossedBounds Exact Farkas Ranges Ray Residuals Solution Status TheoryCheck"
        ),
        ".solver": "Solver",
    }

    def __getattr__(name):
        for module, names in _EXPORTS.items():
            if name in names.split():
                return getattr(import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return [*__all__, "__version__"]
