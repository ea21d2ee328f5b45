"""The `pathfollow` command: the only part of the package that prints.

Nothing here imports NumPy, or rich, until a command needs it.
"""

import gc
import os
import sys
from contextlib import suppress
from typing import NoReturn

from ..runtime.address_space import guard_process, is_out_of_memory
from .startup import limit_blas_threads

# What `command.py` would say, for when there is no room to import it.
EXIT_NO_MEMORY = 5
NO_MEMORY = "error: out of memory"
NO_MEMORY_JSON = f'{{"schema":1,"status":"memory_limit","objective":null,"message":"{NO_MEMORY}"}}'


def main() -> NoReturn:
    """The entry point. It takes over the whole process; `app.run` is the part that does not."""
    try:
        code = _run()
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        code = EXIT_NO_MEMORY
        with suppress(OSError):
            os.write(2, f"{NO_MEMORY}\n".encode())
            if "--json" in sys.argv:
                os.write(1, f"{NO_MEMORY_JSON}\n".encode())
    gc.freeze()  # Spares the interpreter a search of every object for cycles as it shuts down.
    sys.exit(code)


def _run() -> int:
    from .interrupts import Interrupts

    interrupts = Interrupts()
    interrupts.install()
    limit_blas_threads()
    guard_process()
    from ..runtime.background import is_busy
    from .app import run

    code = run(None, interrupts)
    if is_busy():  # The interpreter would wait for it. Every result is flushed already.
        os._exit(code)
    return code
