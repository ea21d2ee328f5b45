"""The `pathfollow` command: the only part of the package that prints.

Nothing here imports NumPy, or rich, until a command needs it.
"""

import gc
import sys
from typing import NoReturn

from .interrupts import Interrupts
from .startup import limit_blas_threads


def main() -> NoReturn:
    """The entry point. It takes over the whole process; `app.run` is the part that does not."""
    interrupts = Interrupts()
    interrupts.install()
    limit_blas_threads()
    from .app import run

    code = run(None, interrupts)
    gc.freeze()  # Spares the interpreter a search of every object for cycles as it shuts down.
    sys.exit(code)
