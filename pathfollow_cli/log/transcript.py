"""The whole log of one solve, for streams that a caller in Python has supplied."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TextIO

from ..events import Event, Listener
from ..model import Model
from ..solution import Solution
from .iterations import Log
from .outcome import verdict
from .page import SYMBOLS, Page


def logged(
    streams: Sequence[TextIO],
    model: Model,
    solve: Callable[[Listener | None], Solution],
    listener: Listener | None = None,
) -> Solution:
    """Make the solve, and tell the streams of it as well as the listener."""
    if not streams:
        return solve(listener)

    def listen(event: Event) -> object:
        log.hear(event)
        return listener and listener(event)

    page = page_for(streams)
    log = Log(page)
    log.begin(model)
    solution = solve(listen)
    log.end()
    page.show(verdict(page, solution))
    for warning in solution.warnings:
        page.show(page.field("Warning", warning))
    return solution


def page_for(streams: Sequence[TextIO]) -> Page:
    def write(text: str) -> None:
        for stream in streams:
            stream.write(text)
            stream.flush()

    encodings = (getattr(stream, "encoding", None) or "utf-8" for stream in streams)
    is_plain = any(Page(write, encoding).printable(SYMBOLS) != SYMBOLS for encoding in encodings)
    return Page(write, "ascii" if is_plain else "utf-8")
