"""METIS holds the GIL and has no checkpoints, so a long call is made in a process that we can kill.

It seeds its random numbers on each call, so the order is the same in either process.
"""

import math
import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from ...arrays import Indices, Offsets
from ...runtime.background import BackgroundCall
from ...runtime.checkpoints import checkpoint
from ...runtime.sigterm import sigterm_held
from . import metis_call

PHASE = "ordering"
# Nanoseconds for a node and an edge, on a graph that has no small ones.
PER_NODE, PER_EDGE = 10_000, 600
# A call in this process may take these nanoseconds. Another process costs a fifth as much to start.
LONGEST_CALL = 1e9
COMMAND = (sys.executable, "-S", "-P", metis_call.__file__)


def nested_dissection(indptr: Offsets, indices: Indices, imbalance: int) -> Indices:
    import pymetis

    if not len(indices):
        return np.arange(len(indptr) - 1, dtype=np.int32)
    index = pymetis.zero_copy_dtype()
    work = PER_NODE * len(indptr) + PER_EDGE * len(indices)
    checkpoint(PHASE, work=work)
    starts, neighbours = (a.astype(index).tobytes() for a in (indptr, indices))
    arguments = starts, neighbours, index.char, imbalance
    order = _in_a_process(arguments) if work > LONGEST_CALL else None
    if order is None:
        with sigterm_held():
            order = metis_call.dissect(*arguments)
    return np.array(order, np.int32)


def _in_a_process(arguments: tuple[object, ...]) -> Sequence[int] | None:
    """None where no interpreter can be started, as in a frozen application."""
    if not sys.executable or getattr(sys, "frozen", False):
        return None
    try:
        with sigterm_held():
            process = subprocess.Popen(
                COMMAND,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                # Either of these leaves Ctrl-C to us; each system ignores the other's.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
    except OSError:
        return None
    try:
        reply = BackgroundCall(partial(_exchange, process, arguments), PHASE, math.inf).value
    finally:
        process.kill()
        process.wait()
    if process.returncode == metis_call.EXIT_NO_MEMORY or process.returncode < 0:
        raise MemoryError
    order: Sequence[int] | None = None if process.returncode else pickle.loads(reply)
    return order


def _exchange(process: subprocess.Popen[bytes], arguments: tuple[object, ...]) -> bytes:
    assert process.stdin
    assert process.stdout
    with process:
        with suppress(OSError), process.stdin:  # If it has ended, its exit code says why.
            pickle.dump(arguments, process.stdin)
        return process.stdout.read()
