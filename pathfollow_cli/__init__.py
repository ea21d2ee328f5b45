"""pathfollow: a primal-dual path-following solver. See docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING

from .runtime import forks as _forks  # noqa: F401  It guards the imports below against a fork.

__version__ = "0.2.0"

__all__ = [
    "Basis",
    "Exact",
    "Explanation",
    "InputError",
    "Iteration",
    "Model",
    "Options",
    "Ranges",
    "Solution",
    "Status",
    "explain",
    "l1",
    "lcp",
    "linprog",
    "read",
    "solve",
    "verify",
    "write",
    "write_basis",
    "write_csv",
]

if TYPE_CHECKING:
    from .api import explain, l1, lcp, read, solve, verify, write, write_basis, write_csv
    from .errors import InputError
    from .events import Iteration
    from .explanation.findings import Explanation
    from .interop.scipy import linprog
    from .model import Model
    from .options import Options
    from .solution import Basis, Exact, Ranges, Solution, Status
else:
    # Every command imports this package, so a name loads its module, and NumPy, only on first use.
    # No submodule may share a name with an export: importing it would replace the export.
    _HOMES = {
        **dict.fromkeys(("l1", "lcp", "read", "solve", "verify", "write"), ".api"),
        **dict.fromkeys(("explain", "write_basis", "write_csv"), ".api"),
        "Explanation": ".explanation.findings",
        "InputError": ".errors",
        "Iteration": ".events",
        "linprog": ".interop.scipy",
        "Model": ".model",
        "Options": ".options",
        **dict.fromkeys(("Basis", "Exact", "Ranges", "Solution", "Status"), ".solution"),
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name], __name__), name)

    def __dir__():
        return [*__all__, "__version__"]
