"""A worker process. For each pickled job on standard input it sends `None` once the model is read,
then the result, and then whether it is fit for another.
"""

import io
import os
import pickle
import queue
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import BinaryIO

from .. import formats
from ..answers import answer
from ..errors import InputError, OptionError
from ..runtime import background
from ..runtime.address_space import guard_process, is_out_of_memory
from ..solution import Status
from .results import Job, Result, spelled


def serve() -> None:
    guard_process()
    replies = open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(2, 1)  # Whatever a library prints must not be taken for a reply.
    # On Windows, loading SciPy's libraries hangs while a thread waits to read standard input.
    requests = open(os.dup(0), "rb")  # noqa: SIM115
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def send(reply: Result | bool | None) -> None:
        pickle.dump(reply, replies)
        replies.flush()

    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(requests, jobs), daemon=True).start()
    while True:
        send(solve(jobs.get(), lambda: send(None)))
        send(not background.is_busy())  # An abandoned call would slow the next model.


def solve(job: Job, announce_start: Callable[[], None]) -> Result:
    settings = job.settings
    file = io.BytesIO(job.content)
    file.name = job.path
    try:
        # Imported here, so that a lack of room for SciPy is the model's answer.
        from .. import dispatch

        started = time.perf_counter()
        model = formats.read(
            file, format=settings.format, relax=settings.relax, reader=settings.reader or "native"
        )
        read_seconds = time.perf_counter() - started
        if settings.maximize is not None:
            model = replace(model, maximize=settings.maximize)
        announce_start()
        solution = dispatch.run(model, settings.options)
        return job.answered(answer.encode(model, solution, read_seconds))
    except Exception as error:
        if is_out_of_memory(error):
            return job.answered(answer.encode_abandoned(Status.MEMORY_LIMIT, "ran out of memory"))
        if isinstance(error, InputError):
            return job.refused(error.about(spelled(job.path)))
        if isinstance(error, OptionError):
            return job.failed(f"--{error}")
        return job.failed(f"internal fault: {type(error).__name__}: {error}")


def _receive(requests: BinaryIO, jobs: queue.SimpleQueue[Job]) -> None:
    """The pipe closes however the parent ends, and the worker then ends too, even in a solve."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
