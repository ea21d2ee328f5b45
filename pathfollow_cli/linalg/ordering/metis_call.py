"""The call of METIS. As a script, it takes pickled arguments and writes the pickled result.

It imports neither the package nor NumPy, so that the script starts quickly.
"""

import pickle
import signal
import sys
from array import array
from typing import Any

EXIT_NO_MEMORY = 5
PR_SET_PDEATHSIG = 1


def dissect(indptr: bytes, indices: bytes, code: Any, imbalance: int) -> "array[int]":
    """The order of a graph whose arrays hold METIS's own integers, of this type code."""
    import pymetis

    adjacency = pymetis.CSRAdjacency(*(memoryview(a).cast(code) for a in (indptr, indices)))
    options = pymetis.Options(ufactor=imbalance)
    try:
        order: Any = pymetis.nested_dissection(adjacency, options=options)[0]
    except RuntimeError as error:  # The graph is valid, which leaves one way to fail.
        raise MemoryError from error
    return array("i", order)


def _serve() -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)  # End with the parent.
    try:
        pickle.dump(dissect(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    except MemoryError:
        sys.exit(EXIT_NO_MEMORY)


if __name__ == "__main__":
    _serve()
